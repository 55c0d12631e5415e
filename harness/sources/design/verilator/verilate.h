/* Runs Verilator to preprocess Verilog and to translate it to C++. */
#ifndef LCDSIM_VERILATOR_VERILATE_H
#define LCDSIM_VERILATOR_VERILATE_H

#include "sources/design/verilator/context.h"
#include "sources/design/verilator/shim/model.h"

/* Runs Verilator with `options`, or the build options if nullptr, and `arguments`. Returns success.
 * The caller frees `output` in either case. */
bool verilator_run_command(const build_context *build, const char *options,
                           const lcd_string_list *arguments, char **output, lcd_problem *error);
/* Runs the preprocessor with `arguments`, and returns success. On success, sets `text`, which the
 * caller frees. */
bool verilator_preprocess(const build_context *build, const lcd_string_list *arguments, char **text,
                          lcd_problem *error);
/* Returns a cache key for `text`, the tools and their options. */
uint64_t verilator_hash_text(const build_context *build, const char *text);

/* The design inside its wrapper. */
typedef struct {
    char *design;
    char *wrapper;
    char *config;   /* a .vlt file */
    bool uses_time; /* it has a delay or reads the time, so timescales matter */
} wrapped_design;

typedef struct {
    const char *directory; /* in the build cache */
    lcd_string_list files;
    bool has_delays;
    bool rounds_delays; /* delays are rounded to 1 ns */
} generated_code;

/* Translates `wrapped` to C++, and describes the output in `code`. Returns success. The caller
 * frees code->files in either case. */
bool verilate_design(const build_context *build, const wrapped_design *wrapped,
                     generated_code *code, lcd_problem *error);

/* Builds `wrapped` unless it is cached, and sets `model`, which stays loaded until the program
 * exits. Returns success. */
bool load_model(const build_context *build, const wrapped_design *wrapped,
                const model_functions **model, lcd_problem *error);

/* Adds to `error` the errors in Verilator's `output`, with suggestions derived from lcdsim's own
 * parse of the sources. */
void explain_verilator_error(const build_context *build, const char *output, lcd_problem *error);

/* Returns whether Verilator's `output` names a module that the design lacks. */
bool has_missing_module_error(const build_context *build, const char *output);
/* Appends to `error` a line of options that leave the module `name` of `build` empty, and put a
 * clock on each net that it would drive with one. */
void append_black_box_options(const build_context *build, const char *name, lcd_problem *error);

#endif

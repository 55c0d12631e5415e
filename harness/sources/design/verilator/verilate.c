#include "sources/design/verilator/verilate.h"

#include "base/memory.h"
#include "base/strings.h"

#include <stdlib.h>
#include <string.h>

/* The first version that does not truncate a delay to 32 bits. */
constexpr int WIDE_DELAYS_SINCE = 5020;

/* Registers start at 0, as on an FPGA. */
static const char common_options[] =
    "--cc --prefix Vdesign --timing --timescale 1ns/1ps --x-assign 0 --x-initial 0 -Wno-fatal "
    "-Wno-lint -Wno-style -Wno-BLKANDNBLK -Wno-PROCASSWIRE -Wno-ASSIGNIN -Wno-ZERODLY "
    "--output-split 0 --no-skip-identical";

bool verilator_run_command(const build_context *build, const char *options,
                           const lcd_string_list *arguments, char **output, lcd_problem *error) {
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list argv = {};
    LCD_STRING_LIST_ADD(&argv, "%s", build->tools.verilator);
    lcd_string_list_split(&argv, options ? options : common_options);
    for (size_t i = 0; i < arguments->count; i++)
        LCD_STRING_LIST_ADD(&argv, "%s", arguments->items[i]);
    bool ok = build_cache_run(build->cache, &argv, output, error);
    if (!ok)
        explain_verilator_error(build, *output, error);
    return ok;
}

/* Warnings are disabled, since they would be mixed into the preprocessed text. */
bool verilator_preprocess(const build_context *build, const lcd_string_list *arguments, char **text,
                          lcd_problem *error) {
    if (verilator_run_command(build, "-Wno-fatal -Wno-lint -Wno-style -Wno-REDEFMACRO --timing",
                              arguments, text, error))
        return true;
    free(*text);
    return false;
}

/* Returns the text of the generated file `name`, which the caller frees; or nullptr. */
static char *read_generated_file(const build_context *build, const generated_code *code,
                                 const char *name, lcd_problem *error) {
    LCD_AUTO_FREE char *path = lcd_format("%s/%s", code->directory, name);
    char *text = build_cache_read(build->cache, path);
    if (!text)
        lcd_problem_set(error, "Verilator did not generate %s; remove %s and try again", path,
                        build->cache->directory);
    return text;
}

uint64_t verilator_hash_text(const build_context *build, const char *text) {
    return hash_text(hash_text(build->tools.identity, common_options), text);
}

/* Delays
 *
 * Verilator 5.006 scales a delay to the precision in 32 bits, so at 1 ps a delay of over 4.29 ms
 * wraps silently. With that version, a design whose generated code may contain such a delay is
 * built at 1 ns precision. Unrecognized code is assumed to contain one. */

typedef struct {
    unsigned count;
    double constant_ticks; /* the sum of the constant delays */
    bool narrow_variable;
} delay_summary;

static void scan_delays(const char *code, delay_summary *summary) {
    static const char call[] = "VdlySched.delay(";
    for (const char *cursor = code; (cursor = strstr(cursor, call)); summary->count++) {
        cursor += strlen(call);
        LCD_AUTO_FREE char *argument = lcd_format("%.*s", (int)strcspn(cursor, ";"), cursor);
        if (lcd_starts_with(cursor, "0x"))
            summary->constant_ticks += (double)strtoull(cursor, nullptr, 16);
        else
            summary->narrow_variable |= strstr(argument, "(IData)(0x") || strstr(argument, "_I_D(");
    }
}

/* The directory may contain stale files, so the makefile's list is used. */
static bool read_code(const build_context *build, generated_code *code, delay_summary *summary,
                      lcd_problem *error) {
    LCD_AUTO_FREE char *text = read_generated_file(build, code, "Vdesign_classes.mk", error);
    if (!text)
        return false;
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list tokens = {};
    lcd_string_list_split(&tokens, text);
    code->has_delays = strstr(text, "VM_TIMING = 1") != nullptr;
    for (size_t i = 0; i < tokens.count; i++) {
        if (!lcd_starts_with(tokens.items[i], "Vdesign") || strchr(tokens.items[i], '.'))
            continue;
        LCD_STRING_LIST_ADD(&code->files, "%s.cpp", tokens.items[i]);
        LCD_AUTO_FREE char *cpp =
            read_generated_file(build, code, code->files.items[code->files.count - 1], error);
        if (!cpp)
            return false;
        scan_delays(cpp, summary);
    }
    return true;
}

static bool verilate_with_precision(const build_context *build, const wrapped_design *wrapped,
                                    const char *precision, generated_code *code,
                                    delay_summary *summary, lcd_problem *error) {
    *code = (generated_code){.directory = precision};
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list arguments = {};
    /* Inlining would give a module its parent's `timescale. */
    LCD_AUTO_FREE char *options =
        lcd_format("design.vlt design.sv wrapper.sv --top-module lcdsim_top --Mdir %s "
                   "--timescale-override /%s %s",
                   precision, precision, wrapped->uses_time ? "-fno-inline" : "");
    lcd_string_list_split(&arguments, options);
    LCD_AUTO_FREE char *output = nullptr;
    return verilator_run_command(build, nullptr, &arguments, &output, error) &&
           read_code(build, code, summary, error);
}

bool verilate_design(const build_context *build, const wrapped_design *wrapped,
                     generated_code *code, lcd_problem *error) {
    *code = (generated_code){};
    delay_summary fine = {};
    if (!build_cache_write(build->cache, "design.sv", wrapped->design, error) ||
        !build_cache_write(build->cache, "design.vlt", wrapped->config, error) ||
        !build_cache_write(build->cache, "wrapper.sv", wrapped->wrapper, error) ||
        !verilate_with_precision(build, wrapped, "1ps", code, &fine, error))
        return false;
    if (!code->has_delays || build->tools.version >= WIDE_DELAYS_SINCE)
        return true;

    generated_code other;
    delay_summary coarse = {};
    bool ok = verilate_with_precision(build, wrapped, "1ns", &other, &coarse, error);
    if (fine.count == 0 || fine.narrow_variable ||
        coarse.constant_ticks * LCD_NS > fine.constant_ticks + INT32_MAX) {
        lcd_string_list_free(&code->files);
        *code = other;
        code->rounds_delays = true;
    } else {
        lcd_string_list_free(&other.files);
    }
    return ok;
}

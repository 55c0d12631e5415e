/* Runs Yosys on Verilog text. The script is fixed, so nothing in a design becomes a command. */
#ifndef LCDSIM_RUN_NETLIST_YOSYS_H
#define LCDSIM_RUN_NETLIST_YOSYS_H

#include "netlist/netlist.h"
#include "sources/design/simulator.h"

typedef struct {
    const char *text; /* preprocessed; it may have `line directives */
    const char *top;
    const lcd_string_list *parameters; /* NAME=VALUE */
    bool is_system_verilog;
} yosys_input;

typedef enum {
    YOSYS_SUCCEEDED,
    YOSYS_SYNTAX_ERROR,
    YOSYS_REJECTED,    /* other text might be accepted */
    YOSYS_UNAVAILABLE, /* it is missing, or took too long */
} yosys_status;

/* Synthesises `input` in the cache of `project`. On success sets *design, which the caller frees;
 * otherwise sets `error` to one line that has the file names of the text. */
yosys_status yosys_synthesize(const design_project *project, const yosys_input *input,
                              netlist **design, lcd_problem *error);

/* Returns the name of the memory file that `error`, from yosys_synthesize, says cannot be opened;
 * or nullptr. The name is within `error`, and ends at a backquote. */
const char *yosys_find_missing_file(const char *error);

#endif

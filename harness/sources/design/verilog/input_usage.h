/* Infers which inputs a Verilog design uses as clocks and resets. */
#ifndef LCDSIM_VERILOG_INPUT_USAGE_H
#define LCDSIM_VERILOG_INPUT_USAGE_H

#include "sources/design/ports.h"
#include "sources/design/verilog/expressions.h"

/* Sets the hints and pull-ups of `ports`, the ports of the top of `design`. */
void verilog_infer_input_usage(const hierarchy *design, port_list *ports);

/* A condition that resets the registers of a block. */
typedef struct {
    span test;
    bool active_level; /* the value of `test` that resets */
    int block;
    bool is_async;
    size_t weight; /* the number of assignments that it controls */
} reset_test;

typedef LCD_ARRAY(reset_test) reset_list;

/* Returns the reset conditions of `module`. A synchronous one is only a candidate; confirm it with
 * has_reset_name. The caller frees the items. */
reset_list find_reset_tests(const hdl_module *module);
/* Returns whether `test` refers to a net that is named like a reset. */
bool has_reset_name(span test);

#endif

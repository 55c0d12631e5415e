/* A VHDL design, with the state that its simulation and its synthesis share. */
#ifndef LCDSIM_GHDL_ELABORATION_H
#define LCDSIM_GHDL_ELABORATION_H

#include "sources/design/ghdl/analysis.h"
#include "sources/design/ghdl/bench.h"

typedef struct {
    design_project *project;
    vhdl_library library;
    driver_map drivers;
    source_adapter adapter;
    bench_target target;
    vhdl_analyzer analyzer;
    bool may_repair;         /* enables vhdl_design_repair */
    lcd_string_list repairs; /* a description of each */
} vhdl_design;

/* Reads the files of `project` into `self`, which must not move. Returns success. Call
 * vhdl_design_free in either case. */
bool vhdl_design_read(vhdl_design *self, design_project *project, lcd_problem *error);
/* Frees the members of `self`. */
void vhdl_design_free(vhdl_design *self);

/* Selects the entity `top`, finds the edits and the standard with which it compiles, and appends
 * its ports to `ports`. Returns success. */
bool vhdl_design_elaborate(vhdl_design *self, const char *top, port_list *ports,
                           lcd_problem *error);
/* Calls `edit` on the unedited sources of `self`, and makes its edits permanent. Returns whether it
 * made any, which invalidates all tokens. */
bool vhdl_design_rewrite(vhdl_design *self, bool (*edit)(const vhdl_library *));
/* Repairs the statements of `self` that the lines of `errors` locate. Returns whether it changed
 * any, which invalidates all tokens. */
bool vhdl_design_repair(vhdl_design *self, const char *errors);
/* Adds to the project's notes how the sources of `self` were read. */
void vhdl_design_add_notes(const vhdl_design *self);

#endif

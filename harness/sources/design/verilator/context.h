/* State shared by the files of the Verilator back end. */
#ifndef LCDSIM_VERILATOR_CONTEXT_H
#define LCDSIM_VERILATOR_CONTEXT_H

#include "sources/design/simulator.h"
#include "sources/design/verilator/links.h"
#include "sources/design/verilator/tools.h"
#include "sources/design/verilog/file_index.h"
#include "sources/design/verilog/hierarchy.h"

/* A preprocessed and parsed design. */
typedef struct {
    syntax_tree source;
    hdl_module *top;
    hierarchy instances;
    lcd_string_list missing; /* modules that are instantiated but not defined */
} design_text;

typedef struct {
    design_project *project;
    const build_cache *cache;
    toolchain tools;
    link_set links;
    file_index index;
    char *library; /* the directory of the unpacked embedded files */

    bool is_for_netlist; /* the text goes to Yosys */
    design_text original;
} build_context;

/* Loads the user's sources, and the files of any modules that they lack, into the `original` text
 * of `build`. Returns success. */
bool load_design_sources(build_context *build, lcd_problem *error);
/* Searches for the memory file `name`, which the design computes or lacks, and replaces `*text`
 * with a copy that reads the file that is found. Returns false if there is none. */
bool redirect_memory_file(const build_context *build, const char *name, char **text,
                          lcd_problem *error);
/* Frees the members of `build`. */
void build_context_free(build_context *build);
/* Sets `found` to the internal net of clock `index` of `plan`. Returns whether `text` has it. */
bool find_clock_net(const design_text *text, const bench_plan *plan, unsigned index,
                    scoped_net *found, lcd_problem *error);
/* Frees the members of `text`. */
void design_text_free(design_text *text);
/* Returns whether `link_name`, a file name as Verilator sees it, is an embedded file. */
bool is_library_file(const build_context *build, const char *link_name);
/* If `scope` is inside lcdsim's own RTL, returns the location of the user's instance that contains
 * it; otherwise nullptr. */
const token *find_user_instance(const build_context *build, const instance_scope *scope);
/* Returns whether `candidate` is an embedded model of a vendor primitive. */
bool is_primitive_model(const build_context *build, const hdl_module *candidate);

/* Checks that the design compiles, falling back to Verilog-2005, and appends the
 * top's ports to `ports`. Returns success. */
bool elaborate_ports(build_context *build, port_list *ports, lcd_problem *error);

#endif

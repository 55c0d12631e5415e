/* Parses the netlist that `ghdl --synth --out=raw` prints. That format is complete, whereas the
 * Verilog of GHDL 2.0 omits the default of each case and misprints wide constants. */
#ifndef LCDSIM_VHDL_NETLIST_GATES_H
#define LCDSIM_VHDL_NETLIST_GATES_H

#include "base/array.h"
#include "base/string_list.h"
#include "sources/design/ports.h"

#define BUFFER_GATES "signal isignal output ioutput port nop mark"
#define CONCATENATION_GATES "concat2 concat3 concat4 concatn"

typedef struct ghdl_gate ghdl_gate;

typedef struct {
    size_t id;
    unsigned width;
    char *port_name;   /* the output of `driver`, or the input port of the module */
    ghdl_gate *driver; /* nullptr for an input port */
} ghdl_net;

struct ghdl_gate {
    /* A gate type such as "mux2", or the name of a module. All constants are "const". */
    char *kind;
    bool is_module;
    char *name; /* hierarchical within the module, with dots; a generated name has a % */
    LCD_ARRAY(ghdl_net *) inputs; /* nullptr where unconnected */
    lcd_string_list input_names;
    LCD_ARRAY(ghdl_net *) outputs;
    unsigned offset;    /* of an "extract", "dyn_extract" or "dyn_insert"; the step of a "memidx" */
    unsigned max_index; /* of a "memidx" */
    char *bits;         /* of a "const": one of 01zx for each bit, the most significant first */
    size_t index;       /* in the order of parsing, over all modules */
};

typedef struct {
    char *name;
    port_direction direction;
    unsigned width;
    ghdl_net *value; /* of an output or inout */
} ghdl_port;

typedef struct {
    char *name;
    LCD_ARRAY(ghdl_port) ports;
    LCD_ARRAY(ghdl_gate *) gates;
    LCD_ARRAY(ghdl_net *) input_nets;
} ghdl_module;

typedef struct {
    LCD_ARRAY(ghdl_module) modules;
    LCD_ARRAY(ghdl_net *) nets; /* by id; nullptr for an unused id */
    size_t gate_count;
} ghdl_netlist;

/* Parses `text`, GHDL's output, into `self`. Returns false if it has an unknown construct. Call
 * ghdl_netlist_free in either case. */
bool ghdl_netlist_parse(ghdl_netlist *self, const char *text, lcd_problem *error);
/* Frees the modules, gates and nets of `self`. */
void ghdl_netlist_free(ghdl_netlist *self);

/* Returns the module of `self` called `name`, or nullptr. */
ghdl_module *ghdl_find_module(const ghdl_netlist *self, const char *name);
/* Adds a gate of type `kind` with no input to `module`, and returns its new output of `width`
 * bits. */
ghdl_net *ghdl_add_gate(ghdl_netlist *self, ghdl_module *module, const char *kind, unsigned width);
/* Returns whether `net`, which may be nullptr, is driven by one of the space-separated `kinds`. */
bool is_driven_by(const ghdl_net *net, const char *kinds);
/* Adds a constant to `module`, and returns its output, all `width` bits of which are `bit`. */
ghdl_net *ghdl_add_constant(ghdl_netlist *netlist, ghdl_module *module, unsigned width, char bit);

/* A range of bits of a net. */
typedef struct {
    ghdl_net *net;
    unsigned offset;
    unsigned width;
} net_slice;

/* Returns the bits that drive `slice`, tracing through signals, extractions, concatenations and
 * marks. It stops at a concatenation if the bits come from several inputs. */
net_slice trace_wiring(net_slice slice);
/* Returns the input of the concatenation `slice.net` that has the lowest bit of `slice`, with the
 * width reduced to what that input has. */
net_slice select_concatenation_input(net_slice slice);

#endif

/* Finds the assignments behind the outputs of a top entity, so that a finding can name its source
 * line. An output is traced back through port maps and unclocked wiring, as far as a register. */
#ifndef LCDSIM_GHDL_DRIVERS_H
#define LCDSIM_GHDL_DRIVERS_H

#include "base/array.h"
#include "sources/design/ghdl/parser.h"
#include "sources/design/simulator.h"

#define VHDL_MARK_PREFIX "lcdsim_vhdl_mark_"

typedef struct {
    const vhdl_unit *architecture;
    const token *name;
    span type; /* empty unless it is a port, or is declared outside any generate */
    bool is_port;
    bool is_undriven; /* it has neither a driver nor an initial value */
} traced_signal;

/* An assignment to a traced signal, or its association with an output of an instance. */
typedef struct {
    size_t signal_index;
    token *target;
    span value;                /* empty for an association */
    span process;              /* empty unless the assignment is sequential */
    LCD_ARRAY(size_t) sources; /* the traced signals that it passes on */
} signal_driver;

typedef struct {
    const vhdl_library *library;
    LCD_ARRAY(traced_signal) signals; /* the first are the top's outputs */
    LCD_ARRAY(signal_driver) drivers;
    lcd_string_list strings; /* referenced by line_driver results */
} driver_map;

/* Traces the outputs of `top`, an entity of `library`, into the zeroed `self`. */
void driver_map_build(driver_map *self, const vhdl_library *library, const vhdl_unit *top);
/* Frees the members of `self`, and zeroes it. */
void driver_map_free(driver_map *self);

/* Edits the sources so that each undriven signal of `self` is 'X'. */
void drive_unknown_levels(const driver_map *self);
/* Edits the sources for synthesis. Driver N gets a condition on the undriven signal
 * VHDL_MARK_PREFIX<first_mark + N>, which vhdl_netlist/rewrite.h turns into a mark. */
void add_driver_marks(const driver_map *self, size_t first_mark);
/* Edits the sources for simulation, so that each sequential assignment, and each change of a traced
 * signal, calls lcdsim_link.record_event. */
void add_driver_events(const driver_map *self);

/* Returns the driver that changed bit `index` of the output `port_name`, or nullptr. `events` is
 * the list of recorded numbers for this time, in order and each between spaces. */
const signal_driver *find_active_driver(const driver_map *self, const char *port_name,
                                        int64_t index, const char *events);
/* Returns the file, line, text and clock name of `driver`. `self` owns the strings. */
line_driver describe_driver(driver_map *self, const signal_driver *driver);
/* Returns the signal on which the last case statement before `driver` selects, or nullptr. */
const token *find_case_selector(const signal_driver *driver);
/* Returns the name of `value` if the signal `name` of `architecture` has an enumerated type, or
 * nullptr. `self` owns it. */
const char *find_enumeration_literal(driver_map *self, const vhdl_unit *architecture,
                                     const token *name, uint64_t value);
/* Returns "FILE:LINE" of an assignment to the signal or variable with the dotted `path` below
 * `top`, or nullptr. An assignment that reads its own target is preferred. `self` owns the string.
 */
const char *locate_assignment(driver_map *self, const vhdl_unit *top, const char *path);

#endif

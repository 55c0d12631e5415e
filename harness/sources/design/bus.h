/* Connects the LCD's pins to the design's lines, in both directions. */
#ifndef LCDSIM_RUN_BUS_H
#define LCDSIM_RUN_BUS_H

#include "session/pin_selection.h"
#include "sources/design/inputs.h"

typedef struct {
    lcd_pin_map map; /* a wire's id is a port index, and its bit is as in port_bit */
    lcd_source source;
    bench_plan *plan;
    bool is_two_state;
    bool is_order_known; /* from the pins of a board */
    bool is_inferred;    /* the map was inferred from traffic */

    unsigned lines[LCD_PIN_COUNT];
    unsigned enable_lines[2]; /* the output enables of SCL and SDA */
    uint8_t inout;            /* the DB lines that are inout ports */
    uint32_t port_width;      /* the width of the widest such port */
    uint8_t ones;             /* DB lines driven high, which mask the design's drive */
    uint16_t last_high;
    bool has_strobed; /* E or SCL has fallen */
    bool has_floated;
    bool assumed_release; /* a line was assumed released although it appeared driven */
} design_bus;

/* Returns the port bit of `wire`. */
port_bit wire_to_port_bit(lcd_wire wire);
/* Adds each of `ports` to `finder` as a candidate signal. With `skips_tied`, outputs that are tied
 * high are left out. */
void bus_add_candidate_ports(lcd_finder *finder, const port_list *ports, bool skips_tied);

/* Watches the lines in bus->map, and reserves the `inputs` that the LCD drives. `is_two_state`
 * describes the simulator. Returns success. */
bool bus_connect(design_bus *bus, design_inputs *inputs, bool is_two_state, lcd_problem *error);

/* Writes the design's `lines` at `now` to the pins of `session`. */
void bus_write_session(design_bus *bus, lcd_session *session, lcd_ps now, const line_levels *lines);
/* Sets in `reply`, and in the plan's inputs, the levels that the LCD of `session` drives. */
void bus_fill_reply(design_bus *bus, const lcd_session *session, peer_reply *reply);

/* Adds to `notes` what was assumed about the bit order and contention, unless `settings` specifies
 * it. */
void bus_note_assumptions(const design_bus *bus, const lcd_settings *settings, lcd_notes *notes);

/* Returns the bit index of the lcd_pins mask `pin`, such as LCD_E. */
static inline unsigned get_pin_index(unsigned pin) {
    return (unsigned)__builtin_ctz(pin);
}

#endif

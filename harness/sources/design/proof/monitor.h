/* The module's rules as logic in a transition system (netlist/prover/unroller.h). One step of the
 * system is one clock: the falling edge is its phase 0, and the rising edge its phase 1. */
#ifndef LCDSIM_PROOF_MONITOR_H
#define LCDSIM_PROOF_MONITOR_H

#include "model.h"
#include "netlist/netlist.h"

/* DB0 to DB7, RS, R/W, E and OE, by their bit indexes in lcd_pins. */
constexpr unsigned MONITOR_PIN_COUNT = 12;

/* Like lcd_pins, with a 1-bit node for each pin. */
typedef struct {
    netlist_id level[MONITOR_PIN_COUNT], x[MONITOR_PIN_COUNT], z[MONITOR_PIN_COUNT];
} monitor_pins;

typedef struct {
    /* The rules must hold on each of these ICs. The first gives the wiring and the power-on time.
     */
    const lcd_config *configs;
    size_t config_count;
    int64_t clock_hz;
    bool starts_with_e_high;
} monitor_setup;

/* Each node has one bit, and refers to the current step. */
typedef struct {
    netlist_id violations[LCD_RULE_COUNT];
    netlist_id has_write;
    netlist_id is_powering_up;  /* power-on can be broken in this step or a later one */
    netlist_id matches_c_model; /* the busy flag is as the C model would give it */
    lcd_rule_set rules;         /* those that apply to this host */
} monitor_outputs;

typedef struct rule_monitor rule_monitor;

/* Returns the rules that the monitor checks for a host that reads, or for one that does not. */
lcd_rule_set monitor_get_rules(bool may_read);

/* Adds a monitor to `system`, and returns it. `pins` are the levels as a step begins. */
[[nodiscard]] rule_monitor *monitor_create(netlist *system, const monitor_setup *setup,
                                           const monitor_pins *pins);
/* Checks the change of the host's pins to `pins`, in `phase`. Phases must not decrease. */
void monitor_observe(rule_monitor *self, const monitor_pins *pins, unsigned phase);
/* Returns the 8-bit word that the host reads on DB just before the edge of `phase`. All but a valid
 * busy flag is a free input. */
netlist_id monitor_add_read_data(rule_monitor *self, unsigned phase);
/* Ends the step, frees `self`, and returns its outputs. */
monitor_outputs monitor_finish(rule_monitor *self);

#endif

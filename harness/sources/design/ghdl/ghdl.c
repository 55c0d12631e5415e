/* The simulator back end for VHDL, which runs GHDL as a subprocess. */
#include "base/memory.h"
#include "sources/design/ghdl/elaboration.h"
#include "sources/design/ghdl/link.h"
#include "sources/design/ghdl/signals.h"

#include <stddef.h>

typedef struct {
    simulator base;
    design_project *project;
    vhdl_design design;
    link_listener listener;
    signal_recorder signals;
    bool shows_signals;
    char *events; /* of drivers.h, for the current exchange */
} ghdl;

static design_unit describe_entity(const vhdl_library *library, const vhdl_unit *entity) {
    design_unit unit = {.name = token_copy_text(entity->name),
                        .file = lcd_format("%s", entity->file->path)};
    vhdl_object port;
    for (span rest = find_interface_clause(entity->name, "port");
         parse_next_object(&rest, &port);) {
        lcd_string_list_append(&unit.ports, token_copy_text(port.name));
        if (port.direction != PORT_INPUT)
            lcd_string_list_append(&unit.outputs, token_copy_text(port.name));
    }
    const vhdl_unit *architecture = vhdl_find_architecture(library, entity);
    vhdl_instance instance;
    for (span rest = architecture->body; parse_next_instance(&rest, &instance);)
        lcd_string_list_append(&unit.uses, token_copy_text(instance.name));
    return unit;
}

static bool scan_units(simulator *base, unit_list *units, lcd_problem *error) {
    ghdl *self = (ghdl *)base;
    const vhdl_library *library = &self->design.library;
    if (!vhdl_design_read(&self->design, self->project, error))
        return false;
    *units = (unit_list){.items = lcd_allocate(library->count + 1, sizeof *units->items)};
    for (const vhdl_unit *unit = library->units; unit < library->units + library->count; unit++)
        if (unit->kind == UNIT_ENTITY && vhdl_find_architecture(library, unit))
            units->items[units->count++] = describe_entity(library, unit);
    return true;
}

static bool elaborate_top(simulator *base, const char *top, port_list *ports, lcd_problem *error) {
    ghdl *self = (ghdl *)base;
    self->signals.top = top;
    return vhdl_design_elaborate(&self->design, top, ports, error);
}

static bool build_bench(simulator *base, const bench_plan *plan, lcd_problem *error) {
    ghdl *self = (ghdl *)base;
    self->signals.plan = plan;
    for (unsigned i = 0; i < plan->clock_count; i++)
        self->design.adapter.clock_nets[i] = plan->clocks[i].net;
    if (!adapt_sources(&self->design.adapter, error))
        return false;
    base->is_self_timed = self->design.adapter.is_self_timed;
    vhdl_design_add_notes(&self->design);
    return true;
}

static void declare_signals(simulator *base, lcd_session *session) {
    ghdl *self = (ghdl *)base;
    signals_attach(&self->signals, session);
    self->shows_signals = true;
}

static void receive_message(link_listener *listener, char kind, lcd_ps time, char *content) {
    ghdl *self = (ghdl *)((char *)listener - offsetof(ghdl, listener));
    if (kind == 'D') {
        free(self->events);
        self->events = lcd_format("%s", content);
    } else if (self->shows_signals) {
        signals_record_message(&self->signals, kind, time, content);
    }
}

static bool run_simulation(simulator *base, design_peer *peer, bool is_trial,
                           design_run_result *result, lcd_problem *error) {
    ghdl *self = (ghdl *)base;
    const bench_plan *plan = self->signals.plan;
    LCD_AUTO_FREE char *bench =
        vhdl_generate_run_bench(&self->design.target, plan, self->signals.probes.keep_all);
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list command = {};
    link_config config = {&self->design.analyzer,
                          &command,
                          plan,
                          peer,
                          &self->listener,
                          is_trial ? nullptr : self->project->notes,
                          self->project};
    return analyze_design(&self->design.analyzer, bench, &command, error) &&
           link_run_simulation(&config, result, error);
}

static line_driver get_line_driver(simulator *base, unsigned line) {
    ghdl *self = (ghdl *)base;
    port_bit pin = self->signals.plan->lines[line];
    const design_port *port = &self->signals.plan->ports->items[pin.port];
    const signal_driver *driver = find_active_driver(&self->design.drivers, port->name,
                                                     (int64_t)port->lowest + pin.bit, self->events);
    return driver ? describe_driver(&self->design.drivers, driver) : (line_driver){};
}

static inactivity_evidence diagnose_inactivity(simulator *base, unsigned) {
    const char *counter = ((ghdl *)base)->signals.fast_counter;
    return (inactivity_evidence){.counter = counter ? lcd_format("%s", counter) : nullptr};
}

static void destroy_simulator(simulator *base) {
    ghdl *self = (ghdl *)base;
    signals_free(&self->signals);
    vhdl_design_free(&self->design);
    free(self->events);
    free(self);
}

simulator *ghdl_create_simulator(design_project *project) {
    ghdl *self = lcd_allocate(1, sizeof *self);
    self->base = (simulator){.ignores_case = true,
                             .scan_units = scan_units,
                             .elaborate = elaborate_top,
                             .build = build_bench,
                             .declare_signals = declare_signals,
                             .run = run_simulation,
                             .get_line_driver = get_line_driver,
                             .diagnose_inactivity = diagnose_inactivity,
                             .destroy = destroy_simulator};
    self->project = project;
    self->listener.receive_message = receive_message;
    return &self->base;
}

/* Selects the signals to record, and those to show in the default waveform view. */
#include "base/memory.h"
#include "base/string_builder.h"
#include "sources/design/names.h"
#include "sources/design/verilator/instrumentation.h"
#include "sources/design/verilator/wrapper.h"

#include <stdlib.h>
#include <string.h>

/* A public signal prevents the optimization of its logic. A large design therefore records only its
 * inputs and the registers in the lines' fan-in. */
constexpr int MAX_RECORDED = 256;
constexpr int MAX_SMALL_DESIGN_SIGNALS = 64;

static bool is_locally_driven(scoped_net reference) {
    LCD_AUTO_FREE driver_list drivers = find_drivers(reference);
    bool found = false;
    FOR_EACH (driver, item, drivers) {
        found |= item->assignment && item->assignment->kind != OPAQUE;
        /* Verilator splits a tri-state net into other variables. */
        for (const token *t = item->value.from; t < item->value.to; t++)
            if (t->kind == TOKEN_NUMBER && strcspn(t->text, "zZ") < t->length)
                return false;
    }
    return found;
}

/* Returns whether `name` is an interface port, as in `bus_if b`, `bus_if.host b` or `interface
 * b`. */
static bool is_interface(const design_instrumentation *self, const token *name) {
    return token_equals(name - 1, "interface") || token_equals(name - 2, ".") ||
           (name[-1].kind == TOKEN_NAME &&
            syntax_tree_find_module(&self->build->original.source, name - 1));
}

static bool is_recordable(const design_instrumentation *self, scoped_net reference,
                          const char *name) {
    const net *declared = get_net(reference);
    if (declared->is_array || declared->is_parameter || declared->is_routine ||
        declared->direction == NET_INOUT || strpbrk(name, "\"*?\\") ||
        is_primitive_model(self->build, reference.scope->module) ||
        is_interface(self, declared->name))
        return false;
    if (!reference.scope->parent && declared->direction == NET_INPUT) {
        for (unsigned i = 0; i < self->plan->clock_count; i++)
            if (!self->plan->clocks[i].net &&
                strcmp(self->plan->ports->items[self->plan->clocks[i].pin.port].name, name) == 0)
                return false;
        return true;
    }
    return is_locally_driven(reference) &&
           (classify_signal_name(name) != NAME_KIND_CLOCK || is_register(reference));
}

static void add_config_line(const design_instrumentation *self, scoped_net reference,
                            lcd_string_list *lines) {
    LCD_AUTO_FREE char *name = token_copy_name(get_net(reference)->name);
    LCD_AUTO_FREE char *owner = token_copy_name(reference.scope->module->name);
    LCD_AUTO_FREE char *line = lcd_format("public_flat_rd -module \"%s\" -var \"%s\"", owner, name);
    if (!strpbrk(owner, "\"\\") && is_recordable(self, reference, name))
        lcd_string_list_add_unique(lines, line);
}

char *instrumentation_format_config(design_instrumentation *self) {
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list lines = {};
    FOR_EACH (instance_scope *, item, self->design->scopes)
        for (int32_t i = 0;
             (size_t)i < (*item)->module->nets.count && lines.count <= MAX_SMALL_DESIGN_SIGNALS;
             i++)
            add_config_line(self, (scoped_net){*item, i}, &lines);
    if (lines.count > MAX_SMALL_DESIGN_SIGNALS) {
        lcd_string_list_free(&lines);
        FOR_EACH (scoped_net, item, self->fanin)
            if (lines.count < MAX_RECORDED &&
                (is_register(*item) ||
                 (!item->scope->parent && get_net(*item)->direction == NET_INPUT)))
                add_config_line(self, *item, &lines);
    }
    lcd_string_builder text = {};
    lcd_string_append(&text, "`verilator_config\n");
    for (size_t i = 0; i < lines.count; i++)
        lcd_string_append(&text, "%s\n", lines.items[i]);
    return lcd_string_release(&text);
}

typedef struct {
    design_instrumentation *owner;
    net_list in_view;
    net_list nets; /* the net of each recorded signal, in probe order */
    size_t first_probe;
} signal_collector;

static bool is_in_default_view(const signal_collector *self, scoped_net reference,
                               const char *name) {
    FOR_EACH (scoped_net, item, self->in_view)
        if (item->scope == reference.scope && item->net == reference.net)
            return true;
    const port_list *ports = self->owner->plan->ports;
    for (size_t i = 0; !reference.scope->parent && i < ports->count; i++)
        if (strcmp(ports->items[i].name, name) == 0 && ports->items[i].hints[0].use >= USE_RESET)
            return true;
    return false;
}

static void add_signal(void *context, const char *path, const char *name, const void *value,
                       unsigned width) {
    signal_collector *self = context;
    design_instrumentation *owner = self->owner;
    const char *inner = strstr(path, WRAPPER_INSTANCE);
    if (!inner || width == 0 || width > LCD_PROBE_MAX_WIDTH ||
        self->nets.count == 4 * (size_t)MAX_RECORDED)
        return;
    inner += strlen(WRAPPER_INSTANCE);
    instance_scope *scope = find_scope_by_path(owner->design->scopes.items[0], inner);
    scoped_net reference = {scope, module_find_net_by_name(scope->module, name)};
    if (reference.net == NO_NET)
        return;
    LCD_AUTO_FREE char *full =
        lcd_format("%s%s.%s", owner->build->project->request->top, inner, name);
    lcd_probe_info info = {
        .name = full, .width = width, .in_view = is_in_default_view(self, reference, name)};
    *LCD_ARRAY_APPEND(owner->values.signals) =
        (recorded_signal){.value = value,
                          .width = width,
                          .probe = lcd_probes_add(&owner->probes, info),
                          .in_view = info.in_view};
    *LCD_ARRAY_APPEND(self->nets) = reference;
}

void instrumentation_start_recording(design_instrumentation *self, const model_functions *model,
                                     const clock_set *clocks) {
    self->marks = model->marks;
    self->clocks = clocks;
    signal_collector list = {.owner = self, .first_probe = self->probes.count};
    for (unsigned line = 0; line < self->plan->line_count; line++)
        if (self->plan->strobes == 0 || (self->plan->strobes >> line & 1))
            add_view_registers(self->design, self->traces[line], &list.in_view);
    if (!model->list_signals(add_signal, &list))
        lcd_add_note(self->build->project->notes,
                     "this Verilator does not show the design's own signals, "
                     "so the waveform and the findings lack them");
    recorder_start(&self->values, &self->probes);
    for (size_t i = 0; i < list.nets.count; i++) {
        recorded_signal *signal = &self->values.signals.items[i];
        scoped_net reference = list.nets.items[signal->probe - list.first_probe];
        reference.scope->nets[reference.net].signal = signal;
    }
    free(list.in_view.items);
    free(list.nets.items);
}

/* Describes the assignment that last drove a line, for a finding. */
#include "base/memory.h"
#include "sources/design/source_text.h"
#include "sources/design/verilator/instrumentation.h"

/* The constant part of a line_driver, cached when a step is first active. */
typedef struct {
    line_driver driver;
    const recorded_signal *registers[MAX_STATES];
    size_t labels[MAX_STATES]; /* indices into the instrumentation's `labels` */
    const model_tick *ticks;
    bool is_rising;
    const char *clock;
} step_description;

static const recorded_signal *get_recorded_signal(scoped_net reference) {
    const recorded_signal *signal = reference.scope->nets[reference.net].signal;
    return signal && signal->width <= 64 ? signal : nullptr;
}

bool read_current_value(void *, scoped_net reference, uint64_t *value) {
    *value = get_recorded_signal(reference) ? get_current_value(get_recorded_signal(reference)) : 0;
    return get_recorded_signal(reference) != nullptr;
}

static bool read_previous_value(void *context, scoped_net reference, uint64_t *value) {
    const design_instrumentation *self = context;
    *value = get_recorded_signal(reference)
                 ? get_previous_value(&self->values, get_recorded_signal(reference))
                 : 0;
    return get_recorded_signal(reference) != nullptr;
}

static uint64_t get_last_run(void *context, const assignment *assigned) {
    return ((const design_instrumentation *)context)->marks->last_run[assigned->mark];
}

static void describe_registers(design_instrumentation *self, const trace_step *step,
                               step_description *description) {
    LCD_AUTO_FREE net_list registers = find_step_registers(self->design, step, MAX_STATES);
    FOR_EACH (scoped_net, item, registers) {
        size_t n = description->driver.state_count;
        if (!(description->registers[n] = get_recorded_signal(*item)))
            continue;
        description->driver.states[description->driver.state_count++].name =
            lcd_string_list_append(&self->texts, format_net_path(*item));
        description->labels[n] = self->labels.count;
        *LCD_ARRAY_APPEND(self->labels) = find_state_labels(*item);
    }
}

static step_description *describe_step(design_instrumentation *self, const trace_step *step) {
    step_description *description = lcd_allocate(1, sizeof *description);
    const token *user_instance = find_user_instance(self->build, step->scope);
    const token *location = user_instance ? user_instance : step->location;
    description->driver.file = lcd_string_list_append(
        &self->texts, links_restore_names(&self->build->links, location->file));
    description->driver.line = location->line;
    description->driver.text = lcd_string_list_append(
        &self->texts, read_source_line(description->driver.file, description->driver.line));
    if (!user_instance)
        describe_registers(self, step, description);
    instance_scope *scope = nullptr;
    int index = NONE;
    if (find_step_block(self->design, step, &scope, &index)) {
        const edge *clock = get_block_clock(scope->module, index);

        description->ticks = instrumentation_get_ticks(self, scope, index);
        description->is_rising = clock->rising;
        description->clock = lcd_string_list_append(&self->texts, span_copy_text(clock->signal));
    }
    return description;
}

static void add_clock(const design_instrumentation *self, const step_description *description,
                      line_driver *found) {
    const model_tick *ticks = description->ticks;
    lcd_ps period = ticks && ticks->count >= 2 ? ticks->last - ticks->before : 0;
    if (period <= 0 || period > LCD_S)
        return;
    const running_clock *known = clocks_find_by_period(self->clocks, period);
    found->clock = description->clock;
    found->clock_hz = known ? known->hz : (LCD_S + period / 2) / period;
    found->clock_rise = ticks->last - (description->is_rising ? 0 : period / 2);
}

line_driver instrumentation_get_driver(design_instrumentation *self, unsigned line) {
    trace_step *step = trace_find_active_step(
        self->traces[line],
        &(runtime_reader){self, read_current_value, read_previous_value, get_last_run});
    if (!step)
        return (line_driver){};
    if (!step->cache)
        step->cache = describe_step(self, step);
    const step_description *description = step->cache;
    line_driver found = description->driver;
    for (size_t i = 0; i < found.state_count; i++) {
        register_state *state = &found.states[i];
        state->values[0] = get_previous_value(&self->values, description->registers[i]);
        state->values[1] = get_current_value(description->registers[i]);
        for (size_t phase = 0; phase < 2; phase++)
            state->labels[phase] =
                find_state_label(&self->labels.items[description->labels[i]], state->values[phase]);
    }
    add_clock(self, description, &found);
    return found;
}

#include "sources/design/verilator/instrumentation.h"

#include "base/memory.h"
#include "base/string_builder.h"
#include "sources/design/verilator/wrapper.h"

#include <stdlib.h>
#include <string.h>

scoped_net get_line_net(const design_instrumentation *self, unsigned line) {
    instance_scope *top = self->design->scopes.items[0];
    const design_port *port = &self->plan->ports->items[self->plan->lines[line].port];
    return (scoped_net){top, module_find_net_by_name(top->module, port->name)};
}

static net_list find_line_fanin(design_instrumentation *self, bool stop_at_registers) {
    net_list nets = {};
    /* Strobes come first, so that their fan-in is listed first. */
    for (int pass = 0; pass < 2; pass++)
        for (unsigned line = 0; line < self->plan->line_count; line++)
            if ((self->plan->strobes >> line & 1) != (unsigned)pass &&
                !(self->plan->optional >> line & 1) && get_line_net(self, line).net != NO_NET)
                *LCD_ARRAY_APPEND(nets) = get_line_net(self, line);
    hierarchy_add_fanin(self->design, &nets, stop_at_registers);
    return nets;
}

void instrumentation_init(design_instrumentation *self, build_context *build,
                          const bench_plan *plan) {
    *self = (design_instrumentation){
        .build = build, .design = &build->original.instances, .plan = plan};
    for (unsigned line = 0; line < plan->line_count; line++)
        if (!(plan->optional >> line & 1) && get_line_net(self, line).net != NO_NET)
            self->traces[line] = trace_build((net_bit){
                get_line_net(self, line), port_get_bit_position(plan->ports, plan->lines[line])});
    self->fanin = find_line_fanin(self, false);
}

void instrumentation_free(design_instrumentation *self) {
    for (unsigned line = 0; line < MAX_LINES; line++)
        trace_free(self->traces[line]);
    FOR_EACH (label_list, list, self->labels)
        free_state_labels(list);
    free(self->labels.items);
    free(self->fanin.items);
    free(self->clock_monitors.items);
    lcd_string_list_free(&self->texts);
    recorder_free(&self->values);
    lcd_probes_free(&self->probes);
}

bool instrumentation_is_clock_used(const design_instrumentation *self, const char *path) {
    const char *inner = strstr(path, WRAPPER_INSTANCE);
    instance_scope *found =
        inner ? find_scope_by_path(self->design->scopes.items[0], inner + strlen(WRAPPER_INSTANCE))
              : nullptr;
    if (!found || !token_has_name(found->module->name, "lcdsim_clock"))
        return true;
    FOR_EACH (scoped_net, item, self->fanin)
        if (item->scope == found)
            return true;
    return false;
}

static void mark_step(void *context, trace_step *step) {
    design_instrumentation *self = context;
    assignment *assigned = step->assignment;
    if (!assigned || assigned->kind != PROCEDURAL || assigned->mark != 0 ||
        assigned->last->is_removed || self->mark_count + 1 == MODEL_MAX_MARKS)
        return;
    assigned->mark = ++self->mark_count;
    TOKEN_PREPEND(assigned->target.from, "begin $c(\"lcdsim_record_assignment(%d);\");",
                  assigned->mark);
    TOKEN_APPEND(assigned->last, "end");
}

static bool is_same_edge(const edge *a, const edge *b) {
    size_t count = (size_t)(a->signal.to - a->signal.from);
    bool same = a->rising == b->rising && b->signal.from + count == b->signal.to;
    for (size_t i = 0; same && i < count; i++)
        same = is_same_identifier(a->signal.from + i, b->signal.from + i);
    return same;
}

static size_t find_clock_monitor(const design_instrumentation *self, const hdl_module *module,
                                 const edge *clock) {
    size_t i = 0;
    while (i < self->clock_monitors.count &&
           (self->clock_monitors.items[i].module != module ||
            !is_same_edge(self->clock_monitors.items[i].clock, clock)))
        i++;
    return i;
}

static void add_clock_monitor(design_instrumentation *self, const hdl_module *module,
                              const edge *clock) {
    if (!clock || find_clock_monitor(self, module, clock) < self->clock_monitors.count ||
        self->clock_monitors.count == MODEL_MAX_TICKS)
        return;
    LCD_CLEANUP(lcd_string_free) lcd_string_builder expression = {};
    for (const token *t = clock->signal.from; t < clock->signal.to; t++) {
        if (t->kind == TOKEN_NAME && (t->net == NO_NET || module->nets.items[t->net].is_nested))
            return;
        lcd_string_append(&expression, "%.*s ", TOKEN_PRINTF_ARGS(t));
    }
    TOKEN_PREPEND(module_get_end_token(module), "always @(%s %s) $c(\"lcdsim_record_edge(%zu);\");",
                  clock->rising ? "posedge" : "negedge", lcd_string_get(&expression),
                  self->clock_monitors.count);
    *LCD_ARRAY_APPEND(self->clock_monitors) = (clock_monitor){module, clock};
}

void instrumentation_insert_marks(design_instrumentation *self) {
    for (unsigned line = 0; line < self->plan->line_count; line++)
        trace_visit_steps(self->traces[line], mark_step, self);
    LCD_AUTO_FREE net_list user_path = find_line_fanin(self, true);
    FOR_EACH (scoped_net, item, user_path) {
        LCD_AUTO_FREE driver_list drivers = find_drivers(*item);
        FOR_EACH (driver, from, drivers)
            if (from->assignment)
                add_clock_monitor(self, item->scope->module,
                                  get_block_clock(item->scope->module, from->assignment->block));
    }
}

const model_tick *instrumentation_get_ticks(const design_instrumentation *self,
                                            const instance_scope *scope, int block_index) {
    size_t i = find_clock_monitor(self, scope->module, get_block_clock(scope->module, block_index));
    return i < self->clock_monitors.count ? &self->marks->ticks[i] : nullptr;
}

#include "sources/design/verilog/driver_trace.h"

#include "base/memory.h"

#include <stdlib.h>

constexpr int MAX_DEPTH = 24;
constexpr int MAX_STEPS = 4000; /* bounds the size of one trace */

static driver_trace *trace_bit(net_bit pin, int depth, int *budget);

static driver_trace *trace_expression(instance_scope *scope, span value, int64_t bit, int depth,
                                      int *budget) {
    value = select_concatenation_part(scope, value, &bit);
    while (value.to > value.from && token_matches(value.from, "! ~") && !find_root_operator(value))
        value = select_concatenation_part(scope, (span){value.from + 1, value.to}, &bit);
    net_bit next;
    if (!resolve_reference_bit(scope, value, bit, &next) || get_net(next.signal)->is_array ||
        get_net(next.signal)->is_parameter)
        return nullptr;
    /* The assignment that selects a counter bit is the driver, not the counter's increment. */
    if (value.to > value.from + 1 && get_expression_width(scope, value) == 1 &&
        is_counter(next.signal))
        return nullptr;
    return trace_bit(next, depth + 1, budget);
}

static void add_step(driver_trace *self, const driver *from, int64_t bit, int depth, int *budget) {
    trace_step step = {.scope = from->value_scope, .assignment = from->assignment};
    step.location = from->assignment || from->value_scope->parent == from->target_scope
                        ? from->target.from
                        : from->value.from;
    const assignment *assigned = from->assignment;
    bool is_combinational =
        !assigned || assigned->kind == CONTINUOUS ||
        (assigned->block != NONE && !step.scope->module->blocks.items[assigned->block].is_initial &&
         !get_block_clock(step.scope->module, assigned->block));
    span value = select_concatenation_part(step.scope, from->value, &bit);
    for (span parts[3]; is_combinational && split_conditional(value, parts); value = parts[2])
        *LCD_ARRAY_APPEND(step.branches) =
            (trace_branch){parts[0], trace_expression(step.scope, parts[1], bit, depth, budget)};
    if (is_combinational)
        *LCD_ARRAY_APPEND(step.branches) =
            (trace_branch){{0}, trace_expression(step.scope, value, bit, depth, budget)};
    *LCD_ARRAY_APPEND(self->steps) = step;
}

static bool is_branch_disabled(instance_scope *scope, const branch *self) {
    uint64_t test = 0;
    if (!self->test.from || !evaluate_expression(scope, self->test, nullptr, nullptr, &test))
        return false;
    bool is_true = !self->labels.from && test != 0;
    for (token *t = self->labels.from, *comma; t && t < self->labels.to; t = comma + 1) {
        comma = span_find((span){t, self->labels.to}, ",");
        uint64_t label = 0;
        if (!evaluate_expression(scope, (span){t, comma}, nullptr, nullptr, &label))
            return false;
        is_true |= label == test;
    }
    return is_true == self->is_default;
}

/* Returns false if the parameters disable the generate branch that contains `self`. */
static bool is_elaborated(const driver *self) {
    const token *location = self->value_scope->parent == self->target_scope
                                ? self->value_scope->instance->name
                                : self->target.from;
    FOR_EACH (branch, item, self->target_scope->module->branches)
        if (location >= item->text.from && location < item->text.to &&
            is_branch_disabled(self->target_scope, item))
            return false;
    return true;
}

static driver_trace *trace_bit(net_bit pin, int depth, int *budget) {
    driver_trace *self = lcd_allocate(1, sizeof *self);
    LCD_AUTO_FREE driver_list drivers = find_drivers(pin.signal);
    FOR_EACH (driver, item, drivers) {
        int64_t bit = find_bit_in_target(item->target_scope, item->target, pin);
        /* The trace entered through this inout port, and must not leave through it. */
        bool goes_back = get_net(pin.signal)->direction == NET_INOUT &&
                         item->value_scope == pin.signal.scope->parent;
        if (bit != NO_BIT && !goes_back && is_elaborated(item) && depth < MAX_DEPTH &&
            --*budget > 0 &&
            !(item->assignment && item->assignment->kind == OPAQUE && item->assignment->last))
            add_step(self, item, bit, depth, budget);
    }
    return self;
}

driver_trace *trace_build(net_bit pin) {
    return trace_bit(pin, 0, &(int){MAX_STEPS});
}

void trace_visit_steps(driver_trace *self, void (*visit)(void *context, trace_step *step),
                       void *context) {
    for (size_t i = 0; self && i < self->steps.count; i++) {
        visit(context, &self->steps.items[i]);
        FOR_EACH (trace_branch, option, self->steps.items[i].branches)
            trace_visit_steps(option->source, visit, context);
    }
}

void trace_free(driver_trace *self) {
    if (!self)
        return;
    for (size_t i = 0; i < self->steps.count; i++) {
        FOR_EACH (trace_branch, option, self->steps.items[i].branches)
            trace_free(option->source);
        free(self->steps.items[i].branches.items);
        free(self->steps.items[i].cache);
    }
    free(self->steps.items);
    free(self);
}

/* Returns the trace of the selected input; or nullptr if the selection is unknown, or has just
 * changed. */
static const driver_trace *find_active_branch(const trace_step *step,
                                              const runtime_reader *runtime) {
    FOR_EACH (trace_branch, option, step->branches) {
        uint64_t now = 0;
        uint64_t before = 0;
        if (!option->test.from)
            return option->source;
        if (!evaluate_expression(step->scope, option->test, runtime->now, runtime->context, &now) ||
            (evaluate_expression(step->scope, option->test, runtime->before, runtime->context,
                                 &before) &&
             !before != !now))
            return nullptr;
        if (now)
            return option->source;
    }
    return nullptr;
}

trace_step *trace_find_active_step(const driver_trace *self, const runtime_reader *runtime) {
    trace_step *selected = nullptr;
    uint64_t latest = 0;
    for (size_t i = 0; self && i < self->steps.count; i++) {
        trace_step *step = &self->steps.items[i];
        bool is_procedural = step->assignment && step->assignment->kind == PROCEDURAL;
        uint64_t run = is_procedural ? runtime->last_run(runtime->context, step->assignment) : 1;
        if (run > latest || self->steps.count == 1)
            selected = step, latest = run;
    }
    trace_step *deeper =
        selected ? trace_find_active_step(find_active_branch(selected, runtime), runtime) : nullptr;
    return deeper && (deeper->assignment || !selected->assignment) ? deeper : selected;
}

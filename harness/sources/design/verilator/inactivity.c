/* Diagnoses why a line never changed, from the design's state at the end of the run. */
#include "base/memory.h"
#include "sources/design/verilator/instrumentation.h"
#include "sources/design/verilog/input_usage.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    design_instrumentation *owner;
    inactivity_evidence evidence;
    net_list blockers; /* the nets that block the line */
} diagnosis;

static char *record_blocker(diagnosis *self, instance_scope *scope, span text) {
    for (const token *t = text.from; t < text.to; t++)
        if (t->net != NO_NET)
            *LCD_ARRAY_APPEND(self->blockers) = (scoped_net){scope, t->net};
    const token *first = text.from + token_matches(text.from, "! ~");
    const token *last = text.to - 1;
    LCD_AUTO_FREE char *file = links_restore_names(&self->owner->build->links, first->file);
    return lcd_format("%.*s (%s:%u)", (int)(last->text + last->length - first->text), first->text,
                      file, first->line);
}

static void inspect_block(diagnosis *self, instance_scope *scope, int index) {
    LCD_AUTO_FREE reset_list resets = find_reset_tests(scope->module);
    FOR_EACH (reset_test, item, resets) {
        uint64_t value = 0;
        if (!self->evidence.reset && item->block == index &&
            (item->is_async || has_reset_name(item->test)) &&
            evaluate_expression(scope, item->test, read_current_value, nullptr, &value) &&
            (value != 0) == item->active_level)
            self->evidence.reset = record_blocker(self, scope, item->test);
    }
    const model_tick *ticks = instrumentation_get_ticks(self->owner, scope, index);
    if (!self->evidence.reset && !self->evidence.clock && ticks && ticks->count < 2)
        self->evidence.clock =
            record_blocker(self, scope, get_block_clock(scope->module, index)->signal);
}

/* Inspects the blocks of the nearest registers in the fan-in of `nets`. */
static void inspect_fanin(diagnosis *self, const net_list *nets) {
    LCD_AUTO_FREE net_list user_path = {};
    FOR_EACH (scoped_net, item, *nets)
        *LCD_ARRAY_APPEND(user_path) = *item;
    hierarchy_add_fanin(self->owner->design, &user_path, true);
    FOR_EACH (scoped_net, item, user_path) {
        LCD_AUTO_FREE driver_list drivers = find_drivers(*item);
        FOR_EACH (driver, from, drivers)
            if (from->assignment && get_block_clock(item->scope->module, from->assignment->block))
                inspect_block(self, item->scope, from->assignment->block);
    }
}

/* Returns whether the counter is monotonic, except for one load or wrap, and changed in the second
 * half of the run. */
static bool is_still_counting(const diagnosis *self, scoped_net reference) {
    const recorded_signal *signal = reference.scope->nets[reference.net].signal;
    return signal && signal->width > 1 && signal->last_change_time > self->owner->marks->now / 2 &&
           (signal->falls <= 1 || signal->rises <= 1) && is_counter(reference);
}

inactivity_evidence instrumentation_diagnose_inactivity(design_instrumentation *owner,
                                                        unsigned line) {
    diagnosis self = {owner, {0}, {0}};
    scoped_net pin = get_line_net(owner, line);
    if (pin.net == NO_NET || owner->values.signals.count == 0)
        return self.evidence;
    self.evidence.is_analyzed = true;
    net_list start = {&pin, 1};
    inspect_fanin(&self, &start);
    /* A clock may be stopped because its divider is in reset. */
    if (self.evidence.clock && !self.evidence.reset)
        inspect_fanin(&self, &self.blockers);
    if (self.blockers.count == 0)
        *LCD_ARRAY_APPEND(self.blockers) = pin;
    hierarchy_add_fanin(owner->design, &self.blockers, false);
    FOR_EACH (scoped_net, item, self.blockers) {
        LCD_AUTO_FREE char *name = format_net_path(*item);
        uint64_t value = 0;
        if (!item->scope->parent && get_net(*item)->direction == NET_INPUT)
            lcd_string_list_add_unique(&self.evidence.inputs, name);
        if (!self.evidence.counter && is_still_counting(&self, *item) &&
            read_current_value(nullptr, *item, &value))
            self.evidence.counter = lcd_format("%s is at %" PRIu64, name, value);
    }
    free(self.blockers.items);
    return self.evidence;
}

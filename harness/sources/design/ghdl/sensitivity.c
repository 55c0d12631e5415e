#include "sources/design/ghdl/edits.h"

#include "base/memory.h"
#include "sources/design/names.h"

#include <stdlib.h>

typedef struct {
    span list;
    span body;
    lcd_string_list missing;
    /* it reads a signal that it assigns, so a longer list could make it oscillate */
    bool has_feedback;
    bool allows_feedback;
} process;

/* Returns whether the process tests an edge, or implies one, as in `process (clk) ... if clk =
 * '1'`. A clock that is listed but never read implies none. */
static bool is_clocked(const process *self) {
    bool named = false;
    for (const token *t = self->list.from; !named && t < self->list.to; t++) {
        LCD_AUTO_FREE char *name = token_copy_text(t);
        named = classify_signal_name(name) == NAME_KIND_CLOCK && span_contains(self->body, name);
    }
    token *first = span_find(self->body, "begin") + 1;
    while (token_matches(first, "if ("))
        first++;
    return named || span_contains(self->body, "rising_edge falling_edge event stable") ||
           (self->list.to == self->list.from + 1 && is_same_identifier(first, self->list.from) &&
            token_matches(first + 1, "=") && token_matches(first + 2, "'0' '1'") &&
            !span_contains(self->body, "else elsif"));
}

static void check_signal(process *self, const vhdl_object *signal) {
    bool is_read = false;
    bool is_assigned = false;
    for (token *t = self->body.from; t < self->body.to; t++) {
        if (!is_same_identifier(t, signal->name) || token_matches(t - 1, ". '"))
            continue;
        bool is_target = token_matches(t - 1, "; begin then else => loop");
        is_assigned |= is_target;
        is_read |= !is_target;
    }
    bool is_listed = false;
    for (const token *t = self->list.from; t < self->list.to; t++)
        is_listed |= is_same_identifier(t, signal->name) && !token_matches(t + 1, "( .");
    self->has_feedback |= is_read && is_assigned && !self->allows_feedback;
    if (is_read && !is_listed && signal->direction != PORT_OUTPUT)
        lcd_string_list_append(&self->missing, token_copy_text(signal->name));
}

static void complete_process(process *self, const vhdl_unit *entity,
                             const vhdl_unit *architecture) {
    vhdl_object signal;
    span names = find_interface_clause(entity->name, "port");
    while (parse_next_object(&names, &signal))
        check_signal(self, &signal);
    span rest = {architecture->body.from, span_find(architecture->body, "generate block")};
    while (parse_next_declaration(&rest, &names))
        for (bool is_signal = token_matches(names.from - 1, "signal");
             is_signal && parse_next_object(&names, &signal);)
            check_signal(self, &signal);
    for (size_t i = 0; !self->has_feedback && i < self->missing.count; i++)
        TOKEN_APPEND(self->list.to - 1, ", %s", self->missing.items[i]);
    lcd_string_list_free(&self->missing);
}

void complete_sensitivity(const vhdl_library *library, const vhdl_unit *architecture,
                          bool allows_feedback) {
    const vhdl_unit *entity = vhdl_find_unit(library, UNIT_ENTITY, architecture->name);
    token *limit = architecture->body.to;
    for (token *t = architecture->body.from; entity && t < limit; t++) {
        if (!token_matches(t, "process") || !t[1].partner || t[1].partner >= limit ||
            token_matches(t + 2, "all"))
            continue;
        process found = {.list = {t + 2, t[1].partner}, .allows_feedback = allows_feedback};
        found.body = (span){found.list.to + 1, span_find((span){t + 1, limit}, "process")};
        if (!is_clocked(&found) ||
            (allows_feedback && span_contains(found.body, "rising_edge falling_edge event")))
            complete_process(&found, entity, architecture);
    }
}

#include "sources/design/ghdl/input_usage.h"

#include "base/memory.h"
#include "sources/design/ghdl/primitives.h"
#include "sources/design/ghdl/processes.h"
#include "sources/design/names.h"

#include <stdlib.h>
#include <string.h>

constexpr int MAX_NETS = 200;      /* bounds the trace of one input bit */
constexpr int MAX_PORT_WIDTH = 32; /* a wider input is not a clock or a reset */
constexpr int NO_INDEX = INT32_MIN;

/* A signal that carries the input within one entity. */
typedef struct {
    const vhdl_unit *entity;
    const token *name;
    long index;
    bool inverted;
} net;

typedef struct {
    const vhdl_library *library;
    net nets[MAX_NETS];
    size_t count;
    input_hint hint;
    input_hint name_hint; /* a reset inferred from a name; used only if `hint` is USE_DATA */
} usage_search;

static void add_net(usage_search *self, net next) {
    for (size_t i = 0; i < self->count; i++)
        if (self->nets[i].entity == next.entity &&
            is_same_identifier(self->nets[i].name, next.name))
            return;
    if (self->count < MAX_NETS)
        self->nets[self->count++] = next;
}

static void record_usage(usage_search *self, input_use use, bool active_low) {
    if (use > self->hint.use)
        self->hint = (input_hint){use, active_low};
}

/* Resets */

/* Returns the elsif, else or end that closes the branch starting at `t`. */
static token *find_branch_end(token *t, const token *limit) {
    for (unsigned depth = 0; t < limit; t++) {
        bool ends_if = token_matches(t, "end") && token_matches(t + 1, "if");
        if (depth == 0 && (ends_if || token_matches(t, "elsif else")))
            break;
        depth += token_matches(t, "if");
        depth -= ends_if;
        t += ends_if;
    }
    return t;
}

static bool has_edge(token *from, token *limit) {
    return span_contains((span){from, span_find((span){from, limit}, "then ;")},
                         "rising_edge falling_edge event");
}

static bool is_signal(const vhdl_unit *entity, span body, const token *name) {
    span names = find_interface_clause(entity->name, "port");
    do {
        if (find_object(names, name, &(vhdl_object){}))
            return true;
    } while (parse_next_declaration(&body, &names));
    return false;
}

static bool is_constant_branch(const vhdl_unit *entity, span body, span branch) {
    bool in_value = false;
    for (const token *t = branch.from; t < branch.to; t++) {
        if (token_matches(t, "if case") ||
            (in_value && is_vhdl_identifier(t) && is_signal(entity, body, t)))
            return false;
        in_value = token_matches(t, "<= :=") || (in_value && !token_matches(t, ";"));
    }
    return span_contains(branch, "<= :=");
}

static bool is_after_clock_edge(token *keyword) {
    token *start = keyword;
    while (start->length > 0 && !token_matches(start - 1, "; begin"))
        start--;
    return (token_matches(keyword - 1, "then") && has_edge(start, keyword)) ||
           (token_matches(keyword - 1, ";") && token_matches(keyword - 2, "'1' )") &&
            span_contains((span){keyword - 7, keyword}, "until"));
}

static bool has_reset_name(const token *name) {
    LCD_AUTO_FREE char *text = token_copy_text(name);
    return classify_signal_name(text) >= NAME_KIND_RESET;
}

/* Checks whether `use` is the condition of a reset, as in `if NAME = '1' then` or `if not NAME or
 * ... then`. */
static void detect_reset(usage_search *self, const net *input, span body, span use, bool inverted) {
    token *keyword = use.from - 1;
    while (token_matches(keyword, "("))
        keyword--;
    bool compares =
        token_matches(use.to, "= /=") && token_matches(use.to + 1, "'0' '1' true false");
    token *next = use.to + (compares ? 2 : 0);
    while (token_matches(next, ")"))
        next++;
    if (!token_matches(keyword, "if elsif") || !token_matches(next, "then or"))
        return;
    bool is_active_low = inverted != (compares && token_matches(use.to + 1, "'0' false") !=
                                                      token_matches(use.to, "/="));
    span branch = {span_find((span){keyword, body.to}, "then") + 1, nullptr};
    branch.to = find_branch_end(branch.from, body.to);
    /* Covers a reset at the end of its process, which overrides the earlier assignments. */
    if (self->name_hint.use != USE_RESET && is_constant_branch(input->entity, body, branch) &&
        (has_reset_name(input->name) || has_reset_name(self->nets[0].name)))
        self->name_hint = (input_hint){USE_RESET, is_active_low};
    if (token_matches(keyword, "elsif") || branch.to >= body.to || token_matches(branch.to, "end"))
        return;
    span other = {branch.to + 1, find_branch_end(branch.to + 1, body.to)};
    if (has_edge(other.from, body.to))
        record_usage(self, USE_ASYNC_RESET, is_active_low);
    else if (is_after_clock_edge(keyword) && is_constant_branch(input->entity, body, branch))
        record_usage(self, USE_RESET, is_active_low);
    else if (is_after_clock_edge(keyword) && token_matches(branch.to, "else") &&
             is_constant_branch(input->entity, body, other))
        record_usage(self, USE_RESET, !is_active_low);
}

/* Returns the `when` or `end` that closes the case alternative starting at `t`. */
static token *find_alternative_end(token *t, const token *limit) {
    while (t < limit && !(token_matches(t - 1, "; =>") && token_matches(t, "when")) &&
           !(token_matches(t, "end") && token_matches(t + 1, "case")))
        t++;
    return t;
}

/* Checks whether `use` selects a reset, as in `case NAME is when '0' => ...`. */
static void detect_reset_alternative(usage_search *self, const net *input, span body, span use,
                                     bool inverted) {
    bool is_bracketed = token_matches(use.from - 1, "(");
    token *keyword = use.from - 1 - is_bracketed, *first = use.to + is_bracketed + 1;
    if (!token_matches(keyword, "case") || !token_matches(first - 1, "is") ||
        !token_matches(first + 1, "'0' '1'") || !token_matches(first + 2, "=>") ||
        !(has_reset_name(input->name) || has_reset_name(self->nets[0].name)))
        return;
    span branch = {first + 3, find_alternative_end(first + 3, body.to)};
    span other = {branch.to + 1, find_alternative_end(branch.to + 1, body.to)};
    bool is_first_constant = is_constant_branch(input->entity, body, branch);
    /* The end of an alternative with a nested case is not known, so the second is then unread. */
    if (span_contains(branch, "case") ||
        is_first_constant == is_constant_branch(input->entity, body, other))
        return;
    record_usage(self, USE_RESET,
                 inverted != (token_matches(first + 1, "'0'") == is_first_constant));
}

/* Tracing */

/* Returns the reference to `input` at `t`, with its index; or an empty span. */
static span match_reference(const net *input, token *t) {
    if (!is_same_identifier(t, input->name) || token_matches(t - 1, ". '") ||
        token_matches(t + 1, "=> :"))
        return (span){t, t};
    if (!t[1].partner)
        return (span){t, t + 1};
    char *end = nullptr;
    bool is_other =
        strtol(t[2].text, &end, 10) != input->index && end == t[3].text && t[1].partner == t + 3;
    return (span){t, is_other ? t : t[1].partner + 1};
}

static void trace_instance(usage_search *self, const net *input, const vhdl_instance *instance) {
    const vhdl_unit *entity = vhdl_find_unit(self->library, UNIT_ENTITY, instance->name);
    vhdl_association association;
    span map = instance->ports;
    for (size_t index = 0; parse_next_association(&map, &association); index++) {
        bool inverts = token_matches(association.actual.from, "not");
        span use = match_reference(input, association.actual.from + inverts);
        if (use.from == use.to || use.to != association.actual.to)
            continue;
        net next = {entity, nullptr, use.to == use.from + 1 ? input->index : NO_INDEX,
                    input->inverted != inverts};
        vhdl_object port;
        if (entity && find_associated_port(entity, &association, index, &port)) {
            next.name = port.name;
        } else if (!entity && is_pll_input(association.formal.from)) {
            record_usage(self, USE_CLOCK, false);
        } else if (!entity) {
            next.entity = input->entity;
            next.name = find_buffer_output(instance, association.formal.from);
        }
        if (next.name)
            add_net(self, next);
    }
}

static void trace_net(usage_search *self, const net *input) {
    const vhdl_unit *architecture = vhdl_find_architecture(self->library, input->entity);
    if (!architecture)
        return;
    span body = architecture->body;
    for (token *t = body.from; t < body.to; t++) {
        span use = match_reference(input, t);
        if (use.from == use.to)
            continue;
        record_usage(self, USE_DATA, false);
        if (token_matches(t - 2, "rising_edge falling_edge") || token_matches(t - 1, "until") ||
            (token_matches(use.to, "'") && token_matches(use.to + 1, "event")))
            record_usage(self, USE_CLOCK, false);
        bool inverts = token_matches(t - 1, "not");
        bool bracketed =
            token_matches(t - 1, "(") && token_matches(t - 2, "not") && t[-1].partner == use.to;
        use = (span){use.from - inverts - 2 * bracketed, use.to + bracketed};
        bool inverted = input->inverted != (inverts || bracketed);
        detect_reset(self, input, body, use, inverted);
        detect_reset_alternative(self, input, body, use, inverted);
        /* Intel's PLL wizard passes the input through a concatenation, which the second branch
         * handles. */
        if (token_matches(use.to, ";") && token_matches(use.from - 1, "<=") &&
            is_vhdl_identifier(use.from - 2))
            add_net(self, (net){input->entity, use.from - 2, input->index, inverted});
        else if (token_matches(use.to, ";") && token_matches(use.from - 1, "&"))
            for (token *target = use.from; !token_matches(target, ";") && target > body.from;
                 target--)
                if (token_matches(target, "<=") && is_vhdl_identifier(target - 1))
                    add_net(self, (net){input->entity, target - 1, NO_INDEX, inverted});
    }
    vhdl_instance instance;
    for (span rest = body; parse_next_instance(&rest, &instance);)
        trace_instance(self, input, &instance);
}

void vhdl_infer_input_usage(const vhdl_library *library, const vhdl_unit *entity,
                            design_port *port) {
    const token name = {.text = port->name, .length = strlen(port->name)};
    for (uint32_t bit = 0; bit < port->width && port->width <= MAX_PORT_WIDTH; bit++) {
        usage_search self = {.library = library, .hint.use = USE_NONE};
        add_net(&self, (net){entity, &name, port->lowest + (long)bit, false});
        for (size_t i = 0; i < self.count; i++)
            trace_net(&self, &self.nets[i]);
        bool is_named_reset = self.hint.use == USE_DATA && self.name_hint.use == USE_RESET;
        port->hints[bit] = is_named_reset ? self.name_hint : self.hint;
    }
}

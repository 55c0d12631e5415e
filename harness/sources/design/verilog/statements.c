/* Parses always and initial blocks, tasks and functions. */
#include "sources/design/verilog/syntax_tree.h"

constexpr int MAX_STATEMENT_DEPTH = 2000; /* bounds the recursion */

typedef struct {
    hdl_module *owner;
    int block;
    int depth;
} statement_parser;

static token *parse_statement(statement_parser *self, token *t, int parent_guard);

static bool is_block_end(const token *t) {
    return t->kind == TOKEN_END ||
           token_matches(t, "end join join_any join_none endcase endtask endmodule module");
}

static int add_guard(statement_parser *self, span test, int parent, bool is_if) {
    *LCD_ARRAY_APPEND(self->owner->guards) = (guard){test, parent, self->block, is_if, {0}};
    return (int)self->owner->guards.count - 1;
}

static token *parse_if(statement_parser *self, token *t, int parent_guard) {
    hdl_module *owner = self->owner;
    int added = add_guard(self, get_bracket_contents(t + 1), parent_guard, true);
    size_t first = owner->assignments.count;
    t = parse_statement(self, token_skip(t + 1), added);
    size_t middle = owner->assignments.count;
    if (token_equals(t, "else"))
        t = parse_statement(self, t + 1, added);
    size_t *bounds = owner->guards.items[added].bounds;
    bounds[0] = first;
    bounds[1] = middle;
    bounds[2] = owner->assignments.count;
    return t;
}

static token *parse_case(statement_parser *self, token *t, int parent_guard) {
    span selector = get_bracket_contents(t + 1);
    int added = add_guard(self, selector, parent_guard, false);
    t = token_skip(t + 1);
    for (t += token_equals(t, "inside"); !is_block_end(t);) {
        token *colon = token_equals(t, "default")
                           ? t + token_equals(t + 1, ":")
                           : span_find((span){t, find_statement_end(t)}, ":");
        for (token *label = t; label < colon && selector.to == selector.from + 1; label++)
            if (label->kind == TOKEN_NAME && token_matches(label + 1, ", :"))
                *LCD_ARRAY_APPEND(self->owner->labels) = (case_label){selector.from, label};
        /* In `case (1'b1)`, the case items are the conditions. */
        bool is_reverse_case = selector.from->kind == TOKEN_NUMBER;
        t = parse_statement(self, token_skip(colon),
                            is_reverse_case ? add_guard(self, (span){t, colon}, added, false)
                                            : added);
    }
    return t + token_equals(t, "endcase");
}

/* Returns the operator after the target at `t`, or nullptr if the statement is not an assignment.
 */
static token *find_assignment_operator(token *t) {
    if (t->kind != TOKEN_NAME && !token_equals(t, "{"))
        return nullptr;
    for (t = token_skip(t); token_matches(t, "[ ."); t = token_skip(t + token_equals(t, ".")))
        continue;
    return token_matches(t, "= <= += -= |= &= ^= ++ --") ? t : nullptr;
}

static token *parse_simple_statement(statement_parser *self, token *t, int parent_guard) {
    token *symbol = find_assignment_operator(t);
    token *end = find_statement_end(t);
    if (!token_equals(end, ";"))
        return end > t ? end : token_skip(t);
    assignment added = {OPAQUE, {t, end}, {t, end}, end, parent_guard, self->block, 0};
    if (symbol) {
        added.kind = PROCEDURAL;
        added.target.to = symbol;
        if (token_matches(symbol, "= <="))
            added.value.from = token_equals(symbol + 1, "#") ? token_skip(symbol + 2) : symbol + 1;
    }
    if (symbol || (t->kind == TOKEN_NAME && token_matches(t + 1, "( ;")))
        *LCD_ARRAY_APPEND(self->owner->assignments) = added;
    return end + 1;
}

static token *dispatch_statement(statement_parser *self, token *t, int parent_guard) {
    if (is_block_end(t))
        return t;
    if (find_assignment_operator(t))
        return parse_simple_statement(self, t, parent_guard);
    if (token_matches(t, "begin fork")) {
        for (t += token_equals(t + 1, ":") ? 3 : 1; !is_block_end(t);)
            t = parse_statement(self, t, parent_guard);
        if (!token_matches(t, "end join join_any join_none"))
            return t;
        return t + (token_equals(t + 1, ":") ? 3 : 1);
    }
    if (token_equals(t, "if"))
        return parse_if(self, t, parent_guard);
    if (token_matches(t, "case casez casex"))
        return parse_case(self, t, parent_guard);
    if (token_matches(t, "for while repeat foreach wait @"))
        return parse_statement(
            self, token_skip(t + 1),
            add_guard(self, (span){t + 1, token_skip(t + 1)}, parent_guard, false));
    if (token_equals(t, "#") || (t->kind == TOKEN_NAME && token_equals(t + 1, ":")))
        return parse_statement(self, token_skip(t + 1), parent_guard);
    if (token_matches(t, "forever do unique unique0 priority else"))
        return parse_statement(self, t + 1, parent_guard);
    return parse_simple_statement(self, t, parent_guard);
}

static token *parse_statement(statement_parser *self, token *t, int parent_guard) {
    t = ++self->depth < MAX_STATEMENT_DEPTH ? dispatch_statement(self, t, parent_guard)
                                            : token_skip(t);
    self->depth--;
    return t;
}

/* Marks as resets the edges that the leading `if` statements test, and then others that the
 * body reads. The remaining edge is the clock. */
static void mark_reset_edges(const hdl_module *owner, block *parsed, size_t first_guard) {
    size_t remaining = parsed->edge_count;
    for (size_t i = first_guard; i < owner->guards.count && remaining > 1; i++) {
        for (edge *item = parsed->edges; item < parsed->edges + parsed->edge_count && remaining > 1;
             item++) {
            if (!item->is_reset && owner->guards.items[i].is_if &&
                span_contains_sequence(owner->guards.items[i].test, item->signal)) {
                item->is_reset = true;
                remaining--;
            }
        }
    }
    for (edge *item = parsed->edges; item < parsed->edges + parsed->edge_count && remaining > 1;
         item++) {
        if (!item->is_reset && span_contains_sequence(parsed->body, item->signal)) {
            item->is_reset = true;
            remaining--;
        }
    }
}

void parse_process(hdl_module *self, token **cursor) {
    token *t = *cursor;
    block parsed = {.is_initial = token_matches(t++, "initial final")};
    if (token_equals(t, "@") && !parsed.is_initial) {
        span events = parsed.events = get_bracket_contents(t + 1);
        for (token *e = events.from, *next; e < events.to; e = next + 1) {
            next = span_find((span){e, events.to}, "or ,");
            if (token_matches(e, "posedge negedge") && next > e + 1 &&
                parsed.edge_count < MAX_EDGES)
                parsed.edges[parsed.edge_count++] = (edge){
                    {e + 1, span_find((span){e, next}, "iff")}, token_equals(e, "posedge"), false};
        }
        t = token_skip(t + 1);
    }
    size_t first_guard = self->guards.count;
    *cursor = parse_statement(&(statement_parser){self, (int)self->blocks.count, 0}, t, NONE);
    parsed.body = (span){t, *cursor};
    mark_reset_edges(self, &parsed, first_guard);
    *LCD_ARRAY_APPEND(self->blocks) = parsed;
}

/* A function's name depends on every net that it reads. A task's assignments depend on the task's
 * name. */
void parse_routine(hdl_module *self, token **cursor) {
    token *t = *cursor;
    token *body = find_statement_end(t);
    token *name = span_find((span){t, body}, "(") - 1;
    token *end = body;
    while (end->kind != TOKEN_END && !token_matches(end, "endfunction endtask endmodule"))
        end++;
    *cursor =
        end + (token_matches(end, "endfunction endtask") ? token_equals(end + 1, ":") ? 3 : 1 : 0);
    if (name <= t || name->kind != TOKEN_NAME)
        return;
    module_declare_net(self, name)->is_routine = true;
    span name_span = {name, name + 1};
    if (token_equals(t, "function")) {
        *LCD_ARRAY_APPEND(self->assignments) =
            (assignment){OPAQUE, name_span, {body, end}, nullptr, NONE, NONE, 0};
        return;
    }
    statement_parser task = {self, NONE, 0};
    int parent_guard = add_guard(&task, name_span, NONE, false);
    for (t = body; t < end && !is_block_end(t);)
        t = parse_statement(&task, t, parent_guard);
}

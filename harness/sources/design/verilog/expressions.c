#include "sources/design/verilog/expressions.h"

#include "base/memory.h"
#include "sources/design/literal.h"

#include <stdlib.h>
#include <string.h>

constexpr int MAX_DEPTH = 64; /* bounds the recursion */

typedef struct {
    net_reader *reader;
    void *context;
    int depth;
} evaluator;

static bool evaluate_span(evaluator *self, instance_scope *scope, span text, uint64_t *value);

span strip_parentheses(span text) {
    while (text.to - text.from >= 2 && token_equals(text.from, "(") &&
           text.from->partner == text.to - 1)
        text = (span){text.from + 1, text.to - 1};
    return text;
}

bool split_conditional(span text, span parts[3]) {
    token *question_mark = span_find(text, "?");
    int open = 0;
    for (token *t = question_mark; t < text.to; t = token_skip(t)) {
        open += token_equals(t, "?") - token_equals(t, ":");
        if (open == 0) {
            parts[0] = strip_parentheses((span){text.from, question_mark});
            parts[1] = strip_parentheses((span){question_mark + 1, t});
            parts[2] = strip_parentheses((span){t + 1, text.to});
            return true;
        }
    }
    return false;
}

token *find_root_operator(span text) {
    static const char *const precedence[] = {
        "||",  "&&",    "|", "^ ~^ ^~", "&", "== != === !==", "< > <= >=", "<< >> <<< >>>",
        "+ -", "* / %", "**"};
    token *last = nullptr;
    size_t lowest = LCD_COUNT_OF(precedence) - 1;
    for (token *t = token_skip(text.from); t < text.to; t = token_skip(t)) {
        if (t->kind != TOKEN_SYMBOL || t->partner || (t[-1].kind == TOKEN_SYMBOL && !t[-1].partner))
            continue;
        for (size_t rank = 0; rank <= lowest; rank++)
            if (token_matches(t, precedence[rank]))
                last = t, lowest = rank;
    }
    return last;
}

bool is_constant(const hdl_module *module, span text) {
    for (const token *t = text.from; t < text.to; t++)
        if (t->net != NO_NET && !module->nets.items[t->net].is_parameter)
            return false;
    return true;
}

static bool evaluate_literal(const char *text, size_t length, uint64_t *value) {
    literal info;
    return literal_parse(text, length, value, 1, &info) && info.used <= 64;
}

static span find_override(const instance_scope *scope, int32_t index) {
    size_t position = 0;
    for (int32_t i = 0; i < index; i++)
        position +=
            scope->module->nets.items[i].is_parameter && !scope->module->nets.items[i].is_local;
    const connection_list *overrides = &scope->instance->parameters;
    for (size_t i = 0; i < overrides->count; i++)
        if (overrides->items[i].name ? is_same_identifier(overrides->items[i].name,
                                                          scope->module->nets.items[index].name)
                                     : i == position)
            return overrides->items[i].value;
    return (span){};
}

static bool evaluate_parameter(evaluator *self, instance_scope *scope, int32_t index,
                               uint64_t *value) {
    const net *parameter = &scope->module->nets.items[index];
    span overrides = scope->parent && !parameter->is_local ? find_override(scope, index) : (span){};
    if (overrides.to > overrides.from)
        return evaluate_span(self, scope->parent, overrides, value);
    for (size_t i = 0; scope->overrides && i < scope->overrides->count; i++) {
        const char *text = scope->overrides->items[i];
        size_t length = strcspn(text, "=");
        if (is_same_identifier(parameter->name, TOKEN_VIEW(text, length)))
            return evaluate_literal(text + length + 1, strlen(text + length + 1), value);
    }
    uint64_t steps = 0;
    for (; !parameter->value.from && parameter->previous_member != NONE &&
           steps < scope->module->nets.count;
         steps++)
        parameter = &scope->module->nets.items[parameter->previous_member];
    *value = 0;
    bool known = parameter->value.from ? evaluate_span(self, scope, parameter->value, value)
                                       : parameter->is_enum;
    *value += steps;
    return known;
}

static bool evaluate_net(evaluator *self, scoped_net reference, uint64_t *value) {
    if (get_net(reference)->is_parameter)
        return evaluate_parameter(self, reference.scope, reference.net, value);
    if (!self->reader)
        return false;
    if (self->reader(self->context, reference, value))
        return true;
    /* An unrecorded net may be a continuous copy of a recorded one. */
    LCD_AUTO_FREE driver_list drivers = find_drivers(reference);
    const driver *only = drivers.count == 1 ? drivers.items : nullptr;
    return only && (!only->assignment || only->assignment->kind == CONTINUOUS) &&
           only->target.to == only->target.from + 1 &&
           evaluate_span(self, only->value_scope, only->value, value);
}

static uint64_t truncate_to_width(uint64_t value, uint32_t width) {
    return width > 0 && width < 64 ? value & ((UINT64_C(1) << width) - 1) : value;
}

static bool evaluate_operand(evaluator *self, instance_scope *scope, span text, uint64_t *value) {
    token *t = text.from;
    span rest = {t + 1, text.to};
    if (token_matches(t, "! ~ - |") || token_equals(t, "$clog2")) {
        uint64_t inner = 0;
        bool known = evaluate_span(self, scope, rest, &inner);
        uint32_t width = token_equals(t, "~") ? get_expression_width(scope, rest) : 64;
        *value = token_equals(t, "!")   ? !inner
                 : token_equals(t, "~") ? truncate_to_width(~inner, width)
                 : token_equals(t, "-") ? 0 - inner
                 : token_equals(t, "|") ? inner != 0
                 : inner < 2            ? 0
                                        : 64 - (unsigned)__builtin_clzll(inner - 1);
        return known && width > 0;
    }
    if (t->kind == TOKEN_NUMBER || t->kind == TOKEN_STRING)
        return rest.from == rest.to && evaluate_literal(t->text, t->length, value);
    net_bit lowest;
    if (t->net == NO_NET || !evaluate_net(self, (scoped_net){scope, t->net}, value))
        return false;
    if (rest.from == rest.to)
        return true;
    if (!resolve_reference_bit(scope, text, 0, &lowest) || lowest.bit < 0 || lowest.bit >= 64)
        return false;
    *value = truncate_to_width(*value >> lowest.bit, get_expression_width(scope, text));
    return true;
}

static bool apply_operator(const token *symbol, uint64_t a, uint64_t b, uint64_t *value) {
    const struct {
        const char *operators;
        uint64_t result;
    } rows[] = {
        {"== ===", a == b},
        {"!= !==", a != b},
        {"&&", a && b},
        {"||", a || b},
        {"+", a + b},
        {"-", a - b},
        {"*", a * b},
        {"/", b != 0 ? a / b : 0},
        {"%", b != 0 ? a % b : 0},
        {"&", a & b},
        {"|", a | b},
        {"^", a ^ b},
        {"<", a < b},
        {">", a > b},
        {"<=", a <= b},
        {">=", a >= b},
        {"<< <<<", b < 64 ? a << b : 0},
        {">>", b < 64 ? a >> b : 0},
    };
    for (size_t i = 0; i < LCD_COUNT_OF(rows); i++) {
        *value = rows[i].result;
        if (token_matches(symbol, rows[i].operators))
            return true;
    }
    return false;
}

static bool evaluate_operation(evaluator *self, instance_scope *scope, span text, uint64_t *value) {
    span parts[3];
    uint64_t a = 0;
    uint64_t b = 0;
    if (text.to == text.from + 1)
        return evaluate_operand(self, scope, text, value);
    if (split_conditional(text, parts))
        return evaluate_span(self, scope, parts[0], &a) &&
               evaluate_span(self, scope, parts[a ? 1 : 2], value);
    token *symbol = find_root_operator(text);
    if (!symbol)
        return evaluate_operand(self, scope, text, value);
    return evaluate_span(self, scope, (span){text.from, symbol}, &a) &&
           evaluate_span(self, scope, (span){symbol + 1, text.to}, &b) &&
           apply_operator(symbol, a, b, value);
}

static bool evaluate_span(evaluator *self, instance_scope *scope, span text, uint64_t *value) {
    text = strip_parentheses(text);
    bool known = ++self->depth < MAX_DEPTH && text.to > text.from &&
                 evaluate_operation(self, scope, text, value);
    self->depth--;
    return known;
}

bool evaluate_expression(instance_scope *scope, span text, net_reader *reader, void *context,
                         uint64_t *value) {
    /* Limits the recursion through a range that refers to its own net. */
    static int nesting;
    bool known = ++nesting < MAX_DEPTH / 8 &&
                 evaluate_span(&(evaluator){reader, context, 0}, scope, text, value);
    nesting--;
    return known;
}

constexpr int MAX_INDEX = 1 << 24; /* a larger index is treated as unknown */

typedef struct {
    int64_t left;
    int64_t right;
} bounds;

static bool evaluate_index(instance_scope *scope, span text, int64_t *index) {
    uint64_t value = 0;
    bool known = evaluate_expression(scope, text, nullptr, nullptr, &value);
    *index = (int64_t)value;
    return known && *index > -MAX_INDEX && *index < MAX_INDEX;
}

static bool get_net_bounds(scoped_net reference, bounds *found) {
    const net *declared = get_net(reference);
    span range = declared->range;
    *found = (bounds){(int64_t)declared->width - 1, 0};
    if (!range.from)
        return declared->width > 0 && !declared->is_parameter;
    token *colon = span_find(range, ":");
    return colon < range.to &&
           evaluate_index(reference.scope, (span){range.from, colon}, &found->left) &&
           evaluate_index(reference.scope, (span){colon + 1, range.to}, &found->right);
}

bool net_is_ascending(scoped_net reference) {
    bounds found;
    const token *left = get_net(reference)->range.from;
    return get_net_bounds(reference, &found)
               ? found.left < found.right
               : left && token_equals(left, "0") && token_equals(left + 1, ":");
}

/* Sets `lowest` and `width` to the bits that the reference `text` selects, counted from the right.
 * If only the width is known, `lowest` is ANY_BIT. */
static void get_selected_bits(instance_scope *scope, span text, int64_t *lowest, uint32_t *width) {
    scoped_net reference = {scope, text.from->net};
    bounds whole;
    bool has_bounds = !get_net(reference)->is_array && get_net_bounds(reference, &whole);
    bool is_whole = text.to == text.from + 1;
    *lowest = is_whole ? 0 : ANY_BIT;
    *width = is_whole && has_bounds ? (uint32_t)llabs(whole.left - whole.right) + 1 : 0;
    if (is_whole || !has_bounds || text.from[1].partner != text.to - 1)
        return;
    span select = {text.from + 2, text.to - 1};
    token *symbol = span_find(select, ": +: -:");
    bounds part = {};
    bool has_left = evaluate_index(scope, (span){select.from, symbol}, &part.left);
    if (symbol == select.to)
        part.right = part.left;
    else if (!evaluate_index(scope, (span){symbol + 1, select.to}, &part.right) ||
             (token_equals(symbol, ":") && !has_left))
        return;
    else if (!token_equals(symbol, ":"))
        part.right = part.left + (token_equals(symbol, "+:") ? part.right - 1 : 1 - part.right);
    *width = (uint32_t)llabs(part.left - part.right) + 1;
    int64_t a = llabs(part.left - whole.right);
    int64_t b = llabs(part.right - whole.right);
    if (has_left)
        *lowest = a < b ? a : b;
}

static bool is_reference(span text) {
    token *t = text.from;
    if (text.to == t || t->net == NO_NET)
        return false;
    for (t++; t < text.to && token_matches(t, "[ ."); t = token_skip(t + token_equals(t, ".")))
        continue;
    return t == text.to;
}

/* Returns whether `text` is a concatenation other than a replication. */
static bool is_concatenation(span text) {
    return text.to - text.from > 2 && token_equals(text.from, "{") &&
           text.from->partner == text.to - 1 && !token_equals(token_skip(text.from + 1), "{");
}

/* Returns the element of the concatenation `whole` that ends at `end`. */
static span get_part_before(span whole, token *end) {
    token *t = end - 1;
    while (t > whole.from && !token_equals(t, ","))
        t = t->partner && t->partner < t ? t->partner - 1 : t - 1;
    return (span){t + 1, end};
}

#define FOR_EACH_PART_FROM_THE_RIGHT(part, whole)                                                  \
    for (span part = get_part_before(whole, (whole).to - 1); (part).to > (whole).from;             \
         (part) = get_part_before(whole, (part).from - 1))

uint32_t get_expression_width(instance_scope *scope, span text) {
    text = strip_parentheses(text);
    uint32_t width = 0;
    if (is_reference(text)) {
        get_selected_bits(scope, text, &(int64_t){}, &width);
    } else if (is_concatenation(text)) {
        FOR_EACH_PART_FROM_THE_RIGHT (part, text) {
            uint32_t part_width = get_expression_width(scope, part);
            if (part_width == 0)
                return 0;
            width += part_width;
        }
    } else if (text.to == text.from + 1 && text.from->kind == TOKEN_NUMBER) {
        literal info;
        literal_parse(text.from->text, text.from->length, &(uint64_t){}, 1, &info);
        width = info.size;
    } else if (text.to > text.from && span_find(text, "?") == text.to) {
        const token *symbol = find_root_operator(text);
        if (symbol ? token_matches(symbol, "|| && == != < > <= >=")
                   : token_matches(text.from, "! & |"))
            width = 1;
        else if (symbol ? token_matches(symbol, "| & ^") : token_equals(text.from, "~"))
            width = get_expression_width(
                scope, (span){symbol ? (token *)symbol + 1 : text.from + 1, text.to});
    }
    return width;
}

int64_t find_bit_in_target(instance_scope *scope, span target, net_bit query) {
    target = strip_parentheses(target);
    if (is_concatenation(target)) {
        int64_t below = 0;
        FOR_EACH_PART_FROM_THE_RIGHT (part, target) {
            int64_t bit = find_bit_in_target(scope, part, query);
            if (bit != NO_BIT)
                return bit == ANY_BIT || below == ANY_BIT ? ANY_BIT : below + bit;
            uint32_t width = get_expression_width(scope, part);
            below = width == 0 || below == ANY_BIT ? ANY_BIT : below + width;
        }
        return NO_BIT;
    }
    if (!is_reference(target) || target.from->net != query.signal.net)
        return NO_BIT;
    int64_t lowest = 0;
    uint32_t width = 0;
    get_selected_bits(scope, target, &lowest, &width);
    if (query.bit == ANY_BIT || lowest == ANY_BIT)
        return ANY_BIT;
    int64_t bit = query.bit - lowest;
    return bit >= 0 && (width == 0 || bit < width) ? bit : NO_BIT;
}

span select_concatenation_part(instance_scope *scope, span text, int64_t *bit) {
    text = strip_parentheses(text);
    if (!is_concatenation(text) || *bit == ANY_BIT)
        return text;
    int64_t left = *bit;
    FOR_EACH_PART_FROM_THE_RIGHT (part, text) {
        uint32_t width = get_expression_width(scope, part);
        if (left < width || part.from == text.from + 1) {
            *bit = left;
            return select_concatenation_part(scope, part, bit);
        }
        if (width == 0)
            break;
        left -= width;
    }
    return text;
}

bool resolve_reference_bit(instance_scope *scope, span text, int64_t bit, net_bit *found) {
    if (!is_reference(text))
        return false;
    int64_t lowest = 0;
    get_selected_bits(scope, text, &lowest, &(uint32_t){});
    *found = (net_bit){{scope, text.from->net},
                       bit == ANY_BIT || lowest == ANY_BIT ? ANY_BIT : lowest + bit};
    return true;
}

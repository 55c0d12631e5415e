/* Parses declarations. A name is identified by its position, since older designs use SystemVerilog
 * keywords as names. */
#include "sources/design/verilog/syntax_tree.h"

/* The direction and type before a name, which also apply to the following names. */
typedef struct {
    net_direction direction;
    span range;
    uint32_t width;
    bool is_typed;
    bool is_variable;
    bool is_parameter;
    bool is_local;
} declared_type;

static void parse_enum(hdl_module *self, token *open) {
    int32_t last = NONE;
    for (token *t = open + 1, *comma; t < open->partner; t = comma + 1) {
        comma = span_find((span){t, open->partner}, ",");
        if (t->kind != TOKEN_NAME)
            continue;
        net *member = module_declare_net(self, t);
        member->is_parameter = member->is_local = member->is_enum = true;
        member->previous_member = last;
        if (token_equals(t + 1, "="))
            member->value = (span){t + 2, comma};
        last = t->net;
    }
}

static declared_type parse_declared_type(hdl_module *self, span text, declared_type before,
                                         bool in_header) {
    declared_type parsed = {.width = 1, .direction = in_header ? before.direction : NET_INTERNAL};
    bool is_enum = false;
    for (token *t = text.from; t < text.to; t = token_skip(t)) {
        if (token_matches(t, "input output inout")) {
            parsed.direction = token_equals(t, "input")    ? NET_INPUT
                               : token_equals(t, "output") ? NET_OUTPUT
                                                           : NET_INOUT;
        } else if (token_matches(t, "parameter localparam")) {
            parsed.is_parameter = true;
            parsed.is_local = token_equals(t, "localparam");
        } else if (token_equals(t, "[") && t->partner) {
            parsed.width = 0;
            parsed.range = t[-1].partner ? (span){} : (span){t + 1, t->partner};
        } else if (token_equals(t, "{") && is_enum && t->partner) {
            parse_enum(self, t);
        } else if (token_matches(t, "wire tri tri0 tri1 wand wor uwire supply0 supply1")) {
            parsed.is_typed = true;
        } else if (t->kind == TOKEN_NAME && !token_matches(t, "signed unsigned")) {
            is_enum |= token_equals(t, "enum");
            parsed.is_variable = !parsed.is_typed || parsed.is_variable;
            parsed.is_typed = true;
            parsed.width = token_matches(t, "reg logic bit var") ? 1
                           : token_matches(t, "integer int")     ? 32
                                                                 : 0;
        }
    }
    return parsed;
}

static void declare_name(hdl_module *self, token *name, const declared_type *kind, span statement,
                         bool in_header, bool nested) {
    bool is_new = module_find_net(self, name) == NO_NET;
    net *declared = module_declare_net(self, name);
    if (in_header)
        *LCD_ARRAY_APPEND(self->ports) = name->net;
    if (!is_new && (nested || declared->is_nested))
        return;
    if (declared->is_typed && kind->is_typed && kind->direction == NET_INTERNAL &&
        !kind->is_parameter) {
        *LCD_ARRAY_APPEND(self->redeclarations) =
            (redeclaration){name, statement.to, kind->is_variable};
        return;
    }
    declared->is_nested = nested;
    declared->is_typed |= kind->is_typed || (in_header && kind->direction != NET_INTERNAL);
    declared->is_parameter = kind->is_parameter;
    declared->is_local = kind->is_local;
    declared->is_array |= token_equals(name + 1, "[");
    if (kind->direction != NET_INTERNAL)
        declared->direction = kind->direction;
    if (!declared->range.from) {
        declared->range = kind->range;
        declared->width = kind->width;
    }
}

void parse_declaration(hdl_module *self, span text, bool in_header, bool nested) {
    if (token_equals(text.from, "import"))
        return;
    declared_type kind = {.width = 1};
    for (token *t = text.from, *comma; t < text.to; t = comma + 1) {
        comma = span_find((span){t, text.to}, ",");
        token *equals = span_find((span){t, comma}, "=");
        token *name = equals - 1;
        while (name > t && token_equals(name, "]") && name->partner)
            name = name->partner - 1;
        if (name < t || name->kind != TOKEN_NAME || (name == text.from && !in_header))
            continue;
        if (name > t)
            kind = parse_declared_type(self, (span){t, name}, kind, in_header);
        declare_name(self, name, &kind, text, in_header, nested);
        if (equals == comma)
            continue;
        self->nets.items[name->net].value = (span){equals + 1, comma};
        if (!kind.is_parameter && !kind.is_variable)
            *LCD_ARRAY_APPEND(self->assignments) = (assignment){
                CONTINUOUS, {name, name + 1}, {equals + 1, comma}, nullptr, NONE, NONE, 0};
    }
}

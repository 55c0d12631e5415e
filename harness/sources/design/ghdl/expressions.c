#include "sources/design/ghdl/edits.h"

#include "base/strings.h"
#include "sources/design/ghdl/processes.h"
#include "sources/design/ghdl/types.h"

#include <ctype.h>
#include <string.h>

/* Returns the token after the name or literal that starts at `t`. */
static token *skip_primary(token *t) {
    for (t = token_skip(t); token_matches(t, "( . '");)
        t = t->partner ? token_skip(t) : t + 2;
    return t;
}

void conform_expressions(const vhdl_unit *unit) {
    for (token *t = unit->body.from; t < unit->body.to; t++) {
        if (t->is_removed)
            continue;
        if (token_matches(t, "-") && token_matches(t - 1, "* / + - mod rem")) {
            TOKEN_PREPEND(t, "(");
            TOKEN_APPEND(skip_primary(t + 1) - 1, ")");
        } else if (token_matches(t, "others") && token_matches(t - 1, "(") &&
                   token_matches(t - 2, "= /=") && is_vhdl_identifier(t - 3) &&
                   !token_matches(t - 4, ".")) {
            TOKEN_REPLACE(t, "%.*s'range", TOKEN_PRINTF_ARGS(t - 3));
        } else if (token_matches(t, "unaffected") && token_matches(t - 1, "else") &&
                   token_matches(t + 1, ";")) {
            span_erase((span){t - 1, t + 1});
        }
    }
}

static void unquote_name(const vhdl_library *library, const token *name) {
    for (const vhdl_unit *unit = library->units; unit < library->units + library->count; unit++)
        for (token *t = unit->context.from; t < unit->body.to; t++)
            if (is_same_identifier(t, name) &&
                (token_matches(t - 1, "function end .") || token_matches(t + 1, "(")))
                TOKEN_REPLACE(t, " %.*s ", (int)t->length - 2, t->text + 1);
}

bool unquote_function_names(const vhdl_library *library) {
    bool has_edits = false;
    for (const vhdl_unit *unit = library->units; unit < library->units + library->count; unit++) {
        for (const token *t = unit->context.from; unit->is_needed && t < unit->body.to; t++) {
            if (*t->text != '"' || !isalpha((unsigned char)t->text[1]) ||
                !token_matches(t - 1, "function .") ||
                lcd_is_in_token_list(t->text + 1, t->length - 2, VHDL_OPERATOR_NAMES))
                continue;
            unquote_name(library, t);
            has_edits = true;
        }
    }
    return has_edits;
}

/* Qualifies each concatenation that is an element of an aggregate in `value` with `type_name`. */
static void qualify_elements(span value, const token *type_name) {
    for (token *t = value.from; t < value.to; t = token_skip(t)) {
        if (!t->partner || (is_vhdl_identifier(t - 1) && !token_matches(t - 1, "else")))
            continue;
        span elements = get_bracket_contents(t);
        if (span_find(elements, ", =>") == elements.to)
            continue;
        for (vhdl_association element; parse_next_association(&elements, &element);) {
            span operands = element.actual;
            if (operands.from->partner == operands.to - 1)
                operands = get_bracket_contents(operands.from);
            if (span_find(operands, ", =>") < operands.to) {
                qualify_elements(element.actual, type_name);
            } else if (span_find(operands, "&") < operands.to) {
                TOKEN_PREPEND(element.actual.from, "%.*s'(", TOKEN_PRINTF_ARGS(type_name));
                TOKEN_APPEND(element.actual.to - 1, ")");
            }
        }
    }
}

static void qualify_value(const vhdl_library *library, const vhdl_unit *unit, span subtype,
                          span value) {
    vhdl_type type = resolve_type(library, unit, subtype);
    if (type.kind != TYPE_ARRAY)
        return;
    vhdl_type element = resolve_type(library, unit, type.element);
    if (element.kind == TYPE_ARRAY)
        element = resolve_type(library, unit, element.element);
    if (element.kind == TYPE_VECTOR)
        qualify_elements(value, element.name);
}

void qualify_concatenations(const vhdl_library *library, const vhdl_unit *unit) {
    vhdl_object object;
    for (token *t = unit->body.from; t < unit->body.to; t = token_skip(t))
        if (token_matches(t, "signal variable constant") &&
            parse_next_object(&(span){t + 1, unit->body.to}, &object))
            qualify_value(library, unit, object.type, object.value);
    vhdl_assignment assignment;
    for (span rest = unit->body;
         unit->kind == UNIT_ARCHITECTURE && parse_next_assignment(&rest, &assignment);)
        if (find_visible_object(library, unit, assignment.target, &object))
            qualify_value(library, unit, object.type, assignment.value);
}

void qualify_selectors(const vhdl_library *library, const vhdl_unit *unit) {
    for (token *t = unit->body.from; t < unit->body.to; t++) {
        if (!token_matches(t, "case with") || token_matches(t - 1, "end"))
            continue;
        span selector = {t + 1, span_find((span){t, unit->body.to}, "is select ;")};
        if (selector.from->partner == selector.to - 1)
            selector = get_bracket_contents(selector.from);
        if (span_find(selector, "&") == selector.to)
            continue;
        token type_name = {.text = "std_logic_vector", .length = strlen("std_logic_vector")};
        vhdl_object object;
        for (token *name = selector.from; name < selector.to; name = token_skip(name)) {
            if (unit->kind != UNIT_ARCHITECTURE ||
                !find_visible_object(library, unit, name, &object))
                continue;
            vhdl_type type = resolve_type(library, unit, object.type);
            if (type.kind == TYPE_BIT || type.kind == TYPE_BIT_VECTOR)
                type_name = (token){.text = "bit_vector", .length = strlen("bit_vector")};
            else if (type.kind == TYPE_VECTOR &&
                     (!name[1].partner ||
                      span_contains(get_bracket_contents(name + 1), "to downto")))
                type_name = *type.name;
        }
        TOKEN_PREPEND(selector.from, " %.*s'(", TOKEN_PRINTF_ARGS(&type_name));
        TOKEN_APPEND(selector.to - 1, ")");
    }
}

#include "sources/design/ghdl/types.h"

#include "base/memory.h"
#include "base/string_builder.h"

#include <ctype.h>
#include <stdlib.h>

constexpr int MAX_SUBTYPE_DEPTH = 16;
constexpr int MAX_ELEMENTS = 1000; /* ends the expansion of a recursive type */

static const struct {
    const char *names;
    type_kind kind;
} standard_types[] = {
    {"std_logic std_ulogic", TYPE_LOGIC},
    {"std_logic_vector std_ulogic_vector unsigned signed u_unsigned u_signed", TYPE_VECTOR},
    {"bit_vector", TYPE_BIT_VECTOR},
    {"bit", TYPE_BIT},
    {"boolean", TYPE_BOOLEAN},
    {"character", TYPE_CHARACTER},
    {"string", TYPE_STRING},
    {"integer natural positive", TYPE_INTEGER},
    {"real", TYPE_REAL},
};

/* Returns the tokens after `type NAME is` or `subtype NAME is` in `unit`, or an empty span. */
static span find_unit_definition(const vhdl_unit *unit, const token *name) {
    FOR_EACH (token *, declared, unit->type_names)
        if (is_same_identifier(*declared, name))
            return (span){*declared + 2, span_find((span){*declared, unit->body.to}, ";")};
    return (span){nullptr, nullptr};
}

static span find_definition(const vhdl_library *library, const vhdl_unit *unit, const token *name) {
    span found = find_unit_definition(unit, name);
    for (size_t i = 0; i < library->count && !found.from; i++)
        if (library->units[i].kind == UNIT_PACKAGE && library->units[i].is_needed)
            found = find_unit_definition(&library->units[i], name);
    return found;
}

static void parse_composite_type(span definition, vhdl_type *type) {
    token *list = definition.from + token_matches(definition.from, "array");
    if (!list->partner)
        return;
    unsigned commas = 0;
    for (span rest = {list + 1, list->partner}; (rest.from = span_find(rest, ",") + 1) < rest.to;)
        commas++;
    if (list == definition.from) {
        type->kind = TYPE_ENUMERATION;
        type->element = get_bracket_contents(list);
        for (type->bit_count = 1; commas >> type->bit_count;)
            type->bit_count++;
    } else if (commas == 0) {
        type->kind = TYPE_ARRAY;
        type->element = (span){list->partner + 2, definition.to};
        type->is_constrained |= !span_contains((span){list, list->partner}, "<>");
    }
}

type_kind get_standard_type_kind(const token *name) {
    for (size_t i = 0; i < LCD_COUNT_OF(standard_types); i++)
        if (token_matches(name, standard_types[i].names))
            return standard_types[i].kind;
    return TYPE_OTHER;
}

vhdl_type resolve_type(const vhdl_library *library, const vhdl_unit *unit, span subtype) {
    vhdl_type type = {.kind = TYPE_OTHER};
    for (unsigned depth = 0; depth < MAX_SUBTYPE_DEPTH && subtype.from && subtype.from < subtype.to;
         depth++) {
        if (type.name && token_matches(subtype.from, "( array")) {
            parse_composite_type(subtype, &type);
            break;
        }
        if (type.name && token_matches(subtype.from, "record")) {
            type.kind = TYPE_RECORD;
            for (type.element = (span){subtype.from + 1, subtype.from + 1};
                 type.element.to->length > 0 && !token_matches(type.element.to, "end");)
                type.element.to++;
            break;
        }
        for (type.name = subtype.from; token_matches(type.name + 1, ".");)
            type.name += 2;
        type.is_constrained |= type.name + 1 < subtype.to;
        for (const token *t = type.name + 1; t + 1 < subtype.to; t++)
            type.has_negative_bound |=
                token_matches(t, "range downto") && token_matches(t + 1, "-");
        subtype = find_definition(library, unit, type.name);
        if (!subtype.from)
            type.kind = get_standard_type_kind(type.name);
    }
    return type;
}

bool type_is_writable(vhdl_type type) {
    return type.kind >= TYPE_LOGIC && type.kind <= TYPE_INTEGER;
}

bool type_is_readable(vhdl_type type) {
    return type_is_writable(type) || type.kind == TYPE_ENUMERATION;
}

/* Initial values */

typedef struct {
    const vhdl_library *library;
    const vhdl_unit *unit;
    char level;
    bool differs; /* some element differs from VHDL's default */
    unsigned element_count;
} initializer;

static char *format_subtype_value(initializer *self, span subtype);

/* Returns VHDL's default for `subtype`. The name is qualified, since the unit may not use its
 * package. */
static char *format_default_value(const initializer *self, span subtype) {
    const token *mark = subtype.from;
    while (token_matches(mark + 1, "."))
        mark += 2;
    if (token_matches(mark + 1, "range"))
        return isdigit((unsigned char)*mark[2].text) && token_matches(mark + 3, "to downto")
                   ? token_copy_text(mark + 2)
                   : nullptr;
    const vhdl_library *library = self->library;
    for (const vhdl_unit *unit = library->units;
         unit < library->units + library->count && !find_unit_definition(self->unit, mark).from;
         unit++)
        if (unit->kind == UNIT_PACKAGE && unit->is_needed && find_unit_definition(unit, mark).from)
            return lcd_format("work.%.*s.%.*s'left", TOKEN_PRINTF_ARGS(unit->name),
                              TOKEN_PRINTF_ARGS(mark));
    return lcd_format("%.*s'left", TOKEN_PRINTF_ARGS(mark));
}

static char *format_record_value(initializer *self, span fields) {
    LCD_CLEANUP(lcd_string_free) lcd_string_builder text = {};
    lcd_string_append(&text, "(");
    for (vhdl_object field; parse_next_object(&fields, &field);) {
        LCD_AUTO_FREE char *value = format_subtype_value(self, field.type);
        if (!value)
            return nullptr;
        lcd_string_append(&text, "%.*s => %s%s", TOKEN_PRINTF_ARGS(field.name), value,
                          fields.from < fields.to ? ", " : ")");
    }
    return lcd_string_release(&text);
}

static char *format_subtype_value(initializer *self, span subtype) {
    vhdl_type type = resolve_type(self->library, self->unit, subtype);
    if (++self->element_count > MAX_ELEMENTS || type.kind == TYPE_OTHER)
        return nullptr;
    bool is_integer =
        type.kind == TYPE_INTEGER && !type.is_constrained && token_matches(type.name, "integer");
    self->differs |= is_integer || type.kind == TYPE_LOGIC || type.kind == TYPE_VECTOR;
    LCD_AUTO_FREE char *element = nullptr;
    switch (type.kind) {
    case TYPE_LOGIC:
        return lcd_format("'%c'", self->level);
    case TYPE_RECORD:
        return format_record_value(self, type.element);
    case TYPE_VECTOR:
    case TYPE_BIT_VECTOR:
        element = lcd_format("'%c'", type.kind == TYPE_VECTOR ? self->level : '0');
        break;
    case TYPE_STRING:
        element = lcd_format("character'left");
        break;
    case TYPE_ARRAY:
        element = format_subtype_value(self, type.element);
        break;
    default:
        return is_integer ? lcd_format("0") : format_default_value(self, subtype);
    }
    return element && type.is_constrained ? lcd_format("(others => %s)", element) : nullptr;
}

char *format_initial_value(const vhdl_library *library, const vhdl_unit *unit, span subtype,
                           char level) {
    /* GHDL's synthesis ignores the implicit initial value of an integer, which is its left bound.
     */
    vhdl_type type = resolve_type(library, unit, subtype);
    token *range = span_find(subtype, "range");
    token *direction = span_find(subtype, "to downto");
    if (type.kind == TYPE_INTEGER && direction < subtype.to)
        return span_copy_text((span){range + 1, direction});
    if (type.kind == TYPE_INTEGER && subtype.from + 1 == subtype.to &&
        !token_matches(subtype.from, "integer natural"))
        return lcd_format("%.*s'left", TOKEN_PRINTF_ARGS(subtype.from));
    initializer search = {library, unit, level, false, 0};
    char *value = format_subtype_value(&search, subtype);
    if (search.differs)
        return value;
    free(value);
    return nullptr;
}

/* Bits */

char *format_to_bits(vhdl_type type, const char *value) {
    if (type.kind == TYPE_ENUMERATION)
        return lcd_format("work.lcdsim_link.to_bits(%.*s'pos(%s), %u)",
                          TOKEN_PRINTF_ARGS(type.name), value, type.bit_count);
    return lcd_format("work.lcdsim_link.%sbits(%s)", type.kind == TYPE_VECTOR ? "" : "to_", value);
}

char *format_from_bits(vhdl_type type, const char *subtype_name, const char *bits) {
    if (type.kind == TYPE_VECTOR)
        return lcd_format("%s(%s)", subtype_name, bits);
    if (type.kind == TYPE_INTEGER)
        return lcd_format("work.lcdsim_link.to_clamped_integer(%s, %s'low, %s'high)", bits,
                          subtype_name, subtype_name);
    return lcd_format("work.lcdsim_link.from_bits(%s)", bits);
}

char *format_probe_process(vhdl_type type, const char *signal, const char *label) {
    LCD_AUTO_FREE char *bits = format_to_bits(type, signal);
    return lcd_format(
        "postponed process variable lcdsim_change_rate : work.lcdsim_link.change_rate := "
        "work.lcdsim_link.initial_change_rate; begin "
        "work.lcdsim_link.report_signal(lcdsim_change_rate, '%c', %s, %s); "
        "if lcdsim_change_rate.too_fast then wait; end if; wait on %s; end process;",
        type.kind == TYPE_ENUMERATION ? 'E' : 'S', label, bits, signal);
}

/* Declares the top's generics as constants of the bench, so that the subtypes of its ports can be
 * copied. */
#include "base/memory.h"
#include "base/string_builder.h"
#include "sources/design/ghdl/bench.h"

#include "base/units.h"
#include "sources/design/ghdl/types.h"
#include "sources/stimulus/script.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static token get_setting_name(const char *setting) {
    return (token){.text = setting, .length = strcspn(setting, "=")};
}

static const char *find_setting(const bench_target *target, const token *name) {
    for (size_t i = 0; i < target->generics->count; i++) {
        token set = get_setting_name(target->generics->items[i]);
        if (is_same_identifier(&set, name))
            return set.text + set.length + 1;
    }
    return nullptr;
}

static char *format_bit_value(uint64_t number, vhdl_type type, const char *subtype) {
    char digits[65] = "";
    for (unsigned i = 0; i < 64; i++)
        digits[i] = number >> (63 - i) & 1 ? '1' : '0';
    bool is_vector = type.kind == TYPE_VECTOR || type.kind == TYPE_BIT_VECTOR;
    if (!type.is_constrained && is_vector)
        return lcd_format("\"%s\"", digits + strspn(digits, "0") - (number == 0));
    LCD_AUTO_FREE char *bits = is_vector
                                   ? lcd_format("resize_bits(\"%s\", %s'length)", digits, subtype)
                                   : lcd_format("bits'(\"%s\")", digits + 63);
    LCD_AUTO_FREE char *full = lcd_format("work.lcdsim_link.%s", bits);
    return is_vector || number <= 1 ? format_from_bits(type, subtype, full) : nullptr;
}

/* Returns the unquoted `text` as a VHDL expression of `type`, or nullptr if it is invalid for that
 * type. */
static char *format_vhdl_value(const char *text, bool quoted, vhdl_type type, const char *subtype) {
    lcd_problem ignored;
    uint64_t number = 0;
    lcd_ps time = 0;
    bool negative = *text == '-';
    bool is_integer = script_parse_value(text + negative, &number, &ignored);
    char *end = nullptr;
    double real = strtod(text, &end);
    bool is_real = end != text && !*end && isdigit((unsigned char)text[negative]);
    token identifier = {.ignores_case = true,
                        .text = text,
                        .length = strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789_"
                                               "ABCDEFGHIJKLMNOPQRSTUVWXYZ")};
    switch (type.kind) {
    case TYPE_STRING:
        return lcd_format("\"%s\"", text);
    case TYPE_REAL:
        return is_real ? lcd_format("%.17e", real) : nullptr;
    case TYPE_INTEGER:
        if (is_integer)
            return lcd_format("%s%" PRIu64, negative ? "-" : "", number);
        return is_real && real < INT32_MAX && real > INT32_MIN && real == (int32_t)real
                   ? lcd_format("%.0f", real)
                   : nullptr;
    case TYPE_CHARACTER:
        return strlen(text) == 1 ? lcd_format("'%s'", text) : nullptr;
    default:
        break;
    }
    if (quoted && *text && !text[strspn(text, "01")] && type.kind <= TYPE_BIT_VECTOR &&
        type.kind >= TYPE_VECTOR)
        return lcd_format("\"%s\"", text);
    if (type_is_writable(type) && is_integer && !negative)
        return format_bit_value(number, type, subtype);
    if (type.name && token_matches(type.name, "time delay_length"))
        return lcd_parse_time(text, &time, &ignored)
                   ? lcd_format("%" PRId64 " ms + %" PRId64 " ps", time / LCD_MS, time % LCD_MS)
                   : nullptr;
    bool accepts_identifier =
        type.kind == TYPE_ENUMERATION || type.kind == TYPE_OTHER ||
        (type.kind == TYPE_BOOLEAN && token_matches(&identifier, "true false"));
    return accepts_identifier && is_vhdl_identifier(&identifier) && !text[identifier.length]
               ? lcd_format("%s", text)
               : nullptr;
}

static char *format_generic_value(const bench_target *target, const vhdl_object *generic,
                                  const char *subtype) {
    const char *setting = find_setting(target, generic->name);
    if (!setting)
        return generic->value.from < generic->value.to ? span_copy_text(generic->value) : nullptr;
    bool quoted = *setting == '"';
    LCD_AUTO_FREE char *text =
        lcd_format("%.*s", (int)strlen(setting) - 2 * quoted, setting + quoted);
    return format_vhdl_value(text, quoted,
                             resolve_type(target->library, target->top, generic->type), subtype);
}

static bool check_setting(const bench_target *target, const char *setting, lcd_problem *error) {
    const token *top = target->top->name;
    token name = get_setting_name(setting);
    lcd_problem_set(error,
                    "-G: %.*s has no generic %.*s; its generics are:", TOKEN_PRINTF_ARGS(top),
                    (int)name.length, name.text);
    vhdl_object generic;
    size_t count = 0;
    for (span rest = find_interface_clause(target->top->name, "generic");
         parse_next_object(&rest, &generic);) {
        if (is_same_identifier(generic.name, &name))
            return true;
        lcd_problem_append(error, "%s %.*s", count++ ? "," : "", TOKEN_PRINTF_ARGS(generic.name));
    }
    if (count == 0)
        lcd_problem_append(error, " none");
    return false;
}

bool vhdl_bench_check_generics(const bench_target *target, lcd_problem *error) {
    for (size_t i = 0; i < target->generics->count; i++)
        if (!check_setting(target, target->generics->items[i], error))
            return false;
    vhdl_object generic;
    for (span rest = find_interface_clause(target->top->name, "generic");
         parse_next_object(&rest, &generic);) {
        LCD_AUTO_FREE char *value = format_generic_value(target, &generic, "");
        if (value)
            continue;
        LCD_AUTO_FREE char *name = token_copy_text(generic.name);
        LCD_AUTO_FREE char *type = span_copy_text(generic.type);
        return LCD_FAIL(error, "%s:%u: the generic %s %s; give -G %s=VALUE a value of %s",
                        target->top->file->path, generic.name->line, name,
                        find_setting(target, generic.name) ? "cannot take that value"
                                                           : "has no default",
                        name, type);
    }
    return true;
}

void emit_generics(const bench_target *target, lcd_string_builder *out) {
    vhdl_object generic;
    span rest = find_interface_clause(target->top->name, "generic");
    for (unsigned i = 0; parse_next_object(&rest, &generic); i++) {
        LCD_AUTO_FREE char *subtype = lcd_format("lcdsim_g%u", i);
        LCD_AUTO_FREE char *type = span_copy_text(generic.type);
        LCD_AUTO_FREE char *value = format_generic_value(target, &generic, subtype);
        lcd_string_append(out, "  subtype %s is %s;\n  constant %.*s : %s := %s;\n", subtype, type,
                          TOKEN_PRINTF_ARGS(generic.name), subtype, value);
    }
}

#include "sources/design/schematic/net_names.h"

#include "base/string_builder.h"
#include "base/strings.h"
#include "sources/design/source_text.h"
#include "sources/design/unit_graph.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdckdint.h>
#include <string.h>
#include <strings.h>

constexpr int64_t MAX_BIT_INDEX = 4095;
/* Bounds the recursion of one evaluation, as parameters can refer to each other in a cycle. */
constexpr unsigned MAX_EVALUATION_STEPS = 1000;

typedef struct {
    const schematic *sheet;
    const symbol *part; /* whose parameters take precedence, or nullptr */
    const char *cursor;
    unsigned *step_count;
} expression;

typedef enum { VALUE_FOUND, VALUE_UNDEFINED, VALUE_INVALID } value_status;

/* Parameters */

static const symbol_parameter *find_parameter(const parameter_list *list, const bit_name *name) {
    FOR_EACH (symbol_parameter, parameter, *list)
        if (*parameter->value &&
            has_same_base(name,
                          &(bit_name){.base = parameter->name, .length = strlen(parameter->name)}))
            return parameter;
    return nullptr;
}

static int get_radix(const symbol_parameter *parameter) {
    return strstr(parameter->type, "_BIN")   ? 2
           : strstr(parameter->type, "_OCT") ? 8
           : strstr(parameter->type, "_HEX") ? 16
                                             : 10;
}

static bool evaluate_sum(expression *self, int64_t *value);

static bool evaluate_parameter(expression scope, const symbol_parameter *parameter,
                               int64_t *value) {
    if (get_radix(parameter) != 10) {
        char *end = nullptr;
        *value = strtoll(parameter->value, &end, get_radix(parameter));
        return !*end;
    }
    scope.cursor = parameter->value;
    return evaluate_sum(&scope, value) && !*scope.cursor;
}

/* A schematic inherits the parameters of its instances, which must agree. */
static value_status look_up_value(expression scope, const bit_name *name, int64_t *value) {
    if (++*scope.step_count > MAX_EVALUATION_STEPS)
        return VALUE_INVALID;
    const symbol_parameter *parameter =
        scope.part ? find_parameter(&scope.part->parameters, name) : nullptr;
    scope.part = nullptr;
    value_status status = VALUE_UNDEFINED;
    for (size_t i = 0; !parameter && i < scope.sheet->instances.count; i++) {
        const symbol *use = scope.sheet->instances.items[i];
        int64_t inherited = 0;
        value_status found =
            look_up_value((expression){use->owner, use, "", scope.step_count}, name, &inherited);
        if (found == VALUE_UNDEFINED)
            continue;
        if (found == VALUE_INVALID || (status == VALUE_FOUND && inherited != *value))
            return VALUE_INVALID;
        status = VALUE_FOUND;
        *value = inherited;
    }
    if (!parameter && status == VALUE_UNDEFINED)
        parameter = find_parameter(&scope.sheet->parameters, name);
    return !parameter                                    ? status
           : evaluate_parameter(scope, parameter, value) ? VALUE_FOUND
                                                         : VALUE_INVALID;
}

static bool accept_text(expression *self, const char *text) {
    self->cursor += strspn(self->cursor, " ");
    bool is_found = lcd_starts_with(self->cursor, text);
    self->cursor += is_found ? strlen(text) : 0;
    return is_found;
}

static bool evaluate_operand(expression *self, int64_t *value) {
    if (++*self->step_count > MAX_EVALUATION_STEPS)
        return false;
    if (accept_text(self, "("))
        return evaluate_sum(self, value) && accept_text(self, ")");
    if (accept_text(self, "-"))
        return evaluate_operand(self, value) && !ckd_sub(value, 0, *value);
    bit_name name = {.base = self->cursor};
    while (is_identifier_character(*self->cursor))
        self->cursor++, name.length++;
    if (!isdigit((unsigned char)*name.base))
        return name.length > 0 && look_up_value(*self, &name, value) == VALUE_FOUND;
    char *end = nullptr;
    errno = 0;
    *value = strtoll(name.base, &end, 10);
    return end == self->cursor && errno == 0;
}

static bool evaluate_product(expression *self, int64_t *value) {
    bool ok = evaluate_operand(self, value);
    for (int64_t operand = 0; ok;) {
        if (accept_text(self, "*"))
            ok = evaluate_operand(self, &operand) && !ckd_mul(value, *value, operand);
        else if (!accept_text(self, "/"))
            break;
        else if ((ok = evaluate_operand(self, &operand) && operand > 0 && *value % operand == 0))
            *value /= operand;
    }
    return ok;
}

static bool evaluate_sum(expression *self, int64_t *value) {
    bool ok = evaluate_product(self, value);
    for (int64_t operand = 0; ok;) {
        if (accept_text(self, "+"))
            ok = evaluate_product(self, &operand) && !ckd_add(value, *value, operand);
        else if (accept_text(self, "-"))
            ok = evaluate_product(self, &operand) && !ckd_sub(value, *value, operand);
        else
            break;
    }
    return ok;
}

static bool has_only_characters(const char *text, const char *characters) {
    return *text && !text[strspn(text, characters)];
}

/* Returns `text`, without the quotes that enclose it, as a Verilog string. */
static char *format_string(const char *text) {
    size_t length = strlen(text);
    bool is_quoted = length >= 2 && strchr("\"'", *text) && text[length - 1] == *text;
    lcd_string_builder out = {};
    lcd_string_append(&out, "\"");
    for (size_t i = is_quoted; i < length - is_quoted; i++) {
        unsigned char byte = (unsigned char)text[i];
        lcd_string_append(&out, isprint(byte) && !strchr("\"\\`", byte) ? "%c" : "\\%03o", byte);
    }
    lcd_string_append(&out, "\"");
    return lcd_string_release(&out);
}

char *format_parameter_value(const symbol *part, const symbol_parameter *parameter,
                             lcd_problem *error) {
    const char *text = parameter->value, *type = parameter->type;
    bool is_vhdl = part->unit && get_unit_language(part->unit) == VHDL;
    int radix = get_radix(parameter);
    const char *sign = strstr(type, "_SIGNED") ? "s" : "";
    if (radix == 2 && has_only_characters(text, "01"))
        return is_vhdl ? format_string(text) : lcd_format("%zu'%sb%s", strlen(text), sign, text);
    if (radix == 16 && has_only_characters(text, "0123456789abcdefABCDEF"))
        return lcd_format("%zu'%sh%s", 4 * strlen(text), sign, text);
    /* The type of a VHDL generic decides whether untyped digits are binary. */
    if (strstr(type, "STRING") || strstr(type, "ENUM") ||
        (is_vhdl && !*type && has_only_characters(text, "01")))
        return format_string(text);
    int64_t value = 0;
    if (evaluate_parameter((expression){part->owner, nullptr, "", &(unsigned){0}}, parameter,
                           &value))
        return lcd_format(is_vhdl && value < 0 ? "\"%" PRId64 "\"" : "%" PRId64, value);
    char *end = nullptr;
    double real = strtod(text, &end);
    if (!*end && strchr(text, '.'))
        return lcd_format("%.17e", real);
    /* An untyped value is a string if it is quoted, or a word or a file name for a vendor's part.
     */
    if (!*type && (strchr("\"'", *text) || ((is_vhdl || !part->unit) && !strpbrk(text, "\"+*^("))))
        return format_string(text);
    lcd_problem_set(error,
                    "the parameter %s of %s is %s, which is not one number for all instances of "
                    "the schematic; give it a literal value",
                    parameter->name, part->name, text);
    return nullptr;
}

/* Names */

bool has_same_base(const bit_name *a, const bit_name *b) {
    return a->length == b->length && strncasecmp(a->base, b->base, a->length) == 0;
}

static bool evaluate_index(expression *self, int64_t *index) {
    return evaluate_sum(self, index) && *index >= 0 && *index <= MAX_BIT_INDEX;
}

static bool expand_segment(expression *self, bit_name_list *bits) {
    self->cursor += strspn(self->cursor, " ");
    bit_name bit = {.base = self->cursor, .length = strcspn(self->cursor, "[,")};
    self->cursor += bit.length;
    while (bit.length > 0 && bit.base[bit.length - 1] == ' ')
        bit.length--;
    int64_t left = NO_INDEX, right = NO_INDEX;
    if (accept_text(self, "[")) {
        if (!evaluate_index(self, &left))
            return false;
        right = left;
        bool is_range = accept_text(self, "..") || accept_text(self, ":");
        if ((is_range && !evaluate_index(self, &right)) || !accept_text(self, "]"))
            return false;
    }
    bit.is_ascending = left < right;
    for (int64_t i = 0; i <= llabs(left - right); i++) {
        bit.index = (int32_t)(bit.is_ascending ? left + i : left - i);
        *LCD_ARRAY_APPEND(*bits) = bit;
    }
    return bit.length > 0 && bits->count <= MAX_BIT_INDEX + 1;
}

bool expand_name(const schematic *sheet, const symbol *part, const char *name, bit_name_list *bits,
                 lcd_problem *error) {
    expression self = {sheet, part, name, &(unsigned){0}};
    bool ok = expand_segment(&self, bits);
    while (ok && accept_text(&self, ","))
        ok = expand_segment(&self, bits);
    return (ok && !*self.cursor) ||
           LCD_FAIL(error,
                    "cannot evaluate the name '%s'; lcdsim supports nodes and one-dimensional "
                    "buses with constant indices up to %" PRId64 ", such as a[7..0],b",
                    name, MAX_BIT_INDEX);
}

/* Ports */

typedef struct {
    bit_name name;
    port_member member;
    bool is_merged;
} terminal_bit;

typedef LCD_ARRAY(terminal_bit) terminal_bit_list;

/* Appends to `ports` the port of `first`, with the other `bits` of its bus. */
static void merge_bus(schematic *sheet, const terminal_bit_list *bits, const terminal_bit *first,
                      merged_port_list *ports) {
    const bit_name *name = &first->name;
    port_direction direction = first->member.source->direction;
    int32_t low = name->index, high = name->index;
    bool is_ascending = false, is_uniform = name->index != NO_INDEX;
    FOR_EACH (terminal_bit, bit, *bits) {
        if (!has_same_base(&bit->name, name))
            continue;
        low = bit->name.index < low ? bit->name.index : low;
        high = bit->name.index > high ? bit->name.index : high;
        is_ascending |= bit->name.is_ascending;
        is_uniform &= bit->member.source->direction == direction && bit->name.index != NO_INDEX;
    }
    merged_port *port = LCD_ARRAY_APPEND(*ports);
    *port = (merged_port){.name = SCHEMATIC_FORMAT(sheet, "%.*s", (int)name->length, name->base),
                          .direction = direction,
                          .left = is_ascending ? low : high,
                          .right = is_ascending ? high : low};
    if (!is_uniform) {
        if (name->index != NO_INDEX)
            port->name = SCHEMATIC_FORMAT(sheet, "%s_%d", port->name, name->index);
        port->left = port->right = NO_INDEX;
        *LCD_ARRAY_APPEND(port->members) = first->member;
        return;
    }
    port->members.count = (size_t)(high - low) + 1;
    port->members.items = lcd_allocate(port->members.count, sizeof(port_member));
    FOR_EACH (terminal_bit, bit, *bits) {
        if (!has_same_base(&bit->name, name))
            continue;
        port->members.items[abs(bit->name.index - port->left)] = bit->member;
        bit->is_merged = true;
    }
}

bool merge_ports(schematic *sheet, const symbol *part, merged_port_list *ports,
                 lcd_problem *error) {
    LCD_AUTO_FREE terminal_bit_list bits = {};
    const terminal_list *terminals = part ? &part->ports : &sheet->pins;
    FOR_EACH (terminal, source, *terminals) {
        LCD_AUTO_FREE bit_name_list names = {};
        if (!expand_name(sheet, part, source->name, &names, error))
            return SCHEMATIC_FAIL_AT(sheet, source->line, error);
        for (size_t i = 0; i < names.count; i++)
            *LCD_ARRAY_APPEND(bits) = (terminal_bit){names.items[i], {source, i}, false};
    }
    FOR_EACH (terminal_bit, bit, bits)
        if (!bit->is_merged)
            merge_bus(sheet, &bits, bit, ports);
    return true;
}

void free_merged_ports(merged_port_list *ports) {
    FOR_EACH (merged_port, port, *ports)
        free(port->members.items);
    free(ports->items);
}

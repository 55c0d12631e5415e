#include "tests/frontends/reference_formatter.h"

#include <stdio.h>
#include <stdlib.h>

enum { FIELD_SIZE = 128, DOTS_PER_CELL = 5, FIRST_BAR_GLYPH = 3, GLYPH_ROWS = 8 };

/* The print functions write one field to `out` and return its length. */

/* `*spec` points to the opening brace, and is advanced to the closing one. */
static int print_choice(char *out, const char **spec, uint64_t value) {
    int width = 0;
    int selected_length = 0;
    const char *selected = nullptr;
    for (uint64_t index = 0; **spec != '}'; index++) {
        int length = (int)strcspn(++*spec, "|}");
        if (index == value)
            selected = *spec, selected_length = length;
        width = length > width ? length : width;
        *spec += length;
    }
    memset(out, '#', (size_t)width);
    return selected ? snprintf(out, FIELD_SIZE, "%-*.*s", width, selected_length, selected) : width;
}

static int print_string(char *out, int width, uint64_t value) {
    for (int cell = width - 1; cell >= 0; cell--, value >>= 8)
        out[cell] = (char)(value & 0xFF ? value : ' ');
    return width;
}

static int print_bar(char *out, int width, uint64_t value) {
    memset(out, ' ', (size_t)width);
    for (uint64_t dot = 0; dot < value && dot < (uint64_t)width * DOTS_PER_CELL; dot++)
        out[dot / DOTS_PER_CELL] = (char)(FIRST_BAR_GLYPH + dot % DOTS_PER_CELL);
    return width;
}

typedef struct {
    bool pads_with_zeros;
    int width;
    int decimals;
    char conversion;
} field_spec;

/* A fixed-point field is printed as a long double, which holds every 64-bit integer exactly. */
static int print_number(char *out, field_spec spec, unsigned long long bits, long long number) {
    long double real = spec.conversion == 'd' ? (long double)number : (long double)bits;
    for (int i = 0; i < spec.decimals; i++)
        real /= 10;
    char binary[65] = "";
    for (int bit = 63 - __builtin_clzll(bits | 1), length = 0; bit >= 0; bit--)
        binary[length++] = bits >> bit & 1 ? '1' : '0';

#define PRINT(format, ...)                                                                         \
    snprintf(out, FIELD_SIZE, spec.pads_with_zeros ? "%0*" format : "%*" format, spec.width,       \
             __VA_ARGS__)
    int length = spec.decimals > 0        ? PRINT(".*Lf", spec.decimals, real)
                 : spec.conversion == 'd' ? PRINT("lld", number)
                 : spec.conversion == 'u' ? PRINT("llu", bits)
                 : spec.conversion == 'x' ? PRINT("llx", bits)
                 : spec.conversion == 'X' ? PRINT("llX", bits)
                                          : snprintf(out, FIELD_SIZE, "%*s", spec.width, binary);
    if (spec.pads_with_zeros && spec.conversion == 'b')
        memset(out, '0', strspn(out, " "));
    if (spec.width > 0 && length > spec.width)
        memset(out, '#', (size_t)(length = spec.width));
    return length;
}

/* `*text` points to the character after the %, and is advanced to the field's last character. */
static int print_field(char *out, const char **text, uint64_t value) {
    field_spec spec = {.pads_with_zeros = **text == '0', .width = (int)strtol(*text, nullptr, 10)};
    *text += strspn(*text, "0123456789");
    spec.decimals = **text == '.' ? (int)strtol(*text + 1, nullptr, 10) : 0;
    *text += strspn(*text, ".0123456789");
    spec.conversion = **text;

    unsigned unused_bits = 64 - bench.parameters.arg_bits;
    uint64_t bits = value << unused_bits >> unused_bits;
    switch (spec.conversion) {
    case '{':
        return print_choice(out, text, bits);
    case 's':
        return print_string(out, spec.width, bits);
    case 'B':
        return print_bar(out, spec.width, bits);
    case 'c':
        return snprintf(out, FIELD_SIZE, "%*c", spec.width, (int)(bits & 0xFF));
    default:
        return print_number(out, spec, bits, (long long)(value << unused_bits) >> unused_bits);
    }
}

reference_screen format_reference(uint32_t page, const uint64_t values[static MAX_ARGS]) {
    reference_screen screen = {.page_count = 1};
    memset(screen.cells, ' ', sizeof screen.cells);
    int row_start = 0;
    int cell = 0;
    for (const char *format = bench_get_text(); *format; format++) {
        if (*format == '\n' || *format == '\f') {
            screen.page_count += *format == '\f';
            cell = row_start = *format == '\f' ? 0 : row_start + (int)bench.parameters.columns;
            continue;
        }
        bool is_shown = screen.page_count == page + 1;
        char text[FIELD_SIZE] = {*format};
        int length = 1;
        if (*format == '%' && *++format != '%') {
            length = print_field(text, &format, values[screen.field_count]);
            screen.last_cells[screen.field_count++] = is_shown ? cell + length - 1 : NO_CELL;
        }
        if (is_shown)
            memcpy(screen.cells + cell, text, (size_t)length);
        cell += length;
    }
    return screen;
}

uint64_t get_random_value(void) {
    uint64_t bits = (uint64_t)bench_get_random(UINT32_MAX) << 32 | bench_get_random(UINT32_MAX);
    bits >>= 63 - bench_get_random(bench.parameters.arg_bits);
    return bench_get_random(3) ? bits : -bits;
}

void drive_values(const uint64_t values[static MAX_ARGS]) {
    for (size_t i = 0; i < MAX_ARGS; i++)
        bench_set_arg(i, values[i]);
}

void expect_reference_glyphs(void) {
    /* No format in sim/frontends/bench.sv has a B outside a bar field. */
    bool has_bar = strchr(bench_get_text(), 'B');
    if (!has_bar && !bench.parameters.has_glyphs)
        return;
    for (unsigned address = 0; address < LCD_CGRAM_SIZE; address++) {
        unsigned code = address / GLYPH_ROWS;
        unsigned expected = 0;
        if (has_bar && code >= FIRST_BAR_GLYPH)
            expected = 0x1F & ~(0x0FU >> (code - FIRST_BAR_GLYPH));
        else if (bench.parameters.has_glyphs && code < FIRST_BAR_GLYPH)
            expected = address + 1;
        REQUIRE(bench.lcd.chip.core.cgram[address] == expected,
                "CGRAM[%u] is 0x%02x, expected 0x%02x", address, bench.lcd.chip.core.cgram[address],
                expected);
    }
}

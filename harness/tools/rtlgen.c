/* Prints rtl/lcd_timing.vh from the IC tables that are named on the command line. */
#include "base/escape.h"
#include "base/memory.h"
#include "tables/tables.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* Limits of 10 s and 10^5 periods; larger values overflow the RTL's 64-bit products at 400 MHz. */
static const int64_t max_ns = 10000000000;
static const int64_t max_ns_khz = 100000000000;
/* A period, as a time multiplied by its frequency. */
static const int64_t period_ns_khz = 1000000;

enum { HZ_PER_KHZ = 1000, MIN_OSC_KHZ = 10, MAX_OSC_KHZ = 10000 };

typedef enum { FIXED_TIME, OSCILLATOR_TIME, MILLIPERIODS, FREQUENCY } constant_kind;

typedef struct {
    const char *name;
    size_t offset;
    constant_kind kind;
} timing_constant;

#define OFFSET(member) offsetof(lcd_ic, member)

/* The worst case of each constant is the longest time or the lowest frequency. */
static const timing_constant constants[] = {
    {"E_CYCLE_NS", OFFSET(e_cycle), FIXED_TIME},
    {"E_WIDTH_NS", OFFSET(e_width), FIXED_TIME},
    {"E_WIDTH_READ_NS", OFFSET(e_width_read), FIXED_TIME},
    {"E_LOW_NS", OFFSET(e_low), FIXED_TIME},
    {"ADDR_SETUP_NS", OFFSET(addr_setup), FIXED_TIME},
    {"ADDR_SETUP_4BIT_NS", OFFSET(addr_setup_4bit), FIXED_TIME},
    {"ADDR_HOLD_NS", OFFSET(addr_hold), FIXED_TIME},
    {"DATA_SETUP_NS", OFFSET(data_setup), FIXED_TIME},
    {"DATA_HOLD_NS", OFFSET(data_hold), FIXED_TIME},
    {"READ_DELAY_NS", OFFSET(read_delay), FIXED_TIME},
    {"READ_HOLD_NS", OFFSET(read_hold), FIXED_TIME},
    {"BF_HOLDOFF_NS", OFFSET(bf_holdoff), FIXED_TIME},
    {"POWER_ON_NS", OFFSET(power_on), FIXED_TIME},
    {"RESET_FIRST_NS", OFFSET(reset_wait_1), FIXED_TIME},
    {"RESET_SECOND_NS", OFFSET(reset_wait_2), FIXED_TIME},
    {"SHORT_NS_KHZ", OFFSET(exec_short), OSCILLATOR_TIME},
    {"LONG_NS_KHZ", OFFSET(exec_long), OSCILLATOR_TIME},
    {"ADDRESS_LAG_NS_KHZ", OFFSET(address_lag_milliperiods), MILLIPERIODS},
    {"READY_DELAY_NS_KHZ", OFFSET(ready_delay_milliperiods), MILLIPERIODS},
    {"FOSC_MIN_KHZ", OFFSET(fosc_min_hz), FREQUENCY},
};

typedef struct {
    lcd_ic *items;
    size_t count;
} ic_list;

/* Returns `value` × `multiplier` / `divisor` rounded up, or INT64_MAX on overflow. */
static int64_t scale_rounding_up(int64_t value, int64_t multiplier, int64_t divisor) {
    int64_t product = 0;
    if (__builtin_mul_overflow(value, multiplier, &product))
        return INT64_MAX;
    return product / divisor + (product % divisor != 0);
}

static int64_t get_constant_value(const timing_constant *row, const lcd_ic *ic) {
    int64_t value = 0;
    memcpy(&value, (const char *)ic + row->offset, sizeof value);
    if (row->kind == FREQUENCY)
        return value / HZ_PER_KHZ;
    if (row->kind == OSCILLATOR_TIME)
        return scale_rounding_up(value, ic->fosc_hz, LCD_NS * 1000);
    if (row->kind == MILLIPERIODS)
        return scale_rounding_up(value, period_ns_khz, 1000);
    return scale_rounding_up(value, 1, LCD_NS);
}

/* Loading */

static bool is_valid_name(const char *name) {
    for (; *name; name++)
        if (!isalnum((unsigned char)*name) && !strchr("-_.", *name))
            return false;
    return true;
}

static bool add_table(ic_list *ics, const char *path, lcd_problem *error) {
    lcd_ic *ic = &ics->items[ics->count];
    if (!lcd_load_ic(path, ic, error))
        return false;
    if (!is_valid_name(ic->name))
        return LCD_FAIL(error,
                        "%s: '%s' cannot be a value of IC; use only letters, digits, '-', '_' "
                        "and '.' in the name",
                        path, ic->name);
    bool is_duplicate = strcmp(ic->name, "ANY") == 0;
    for (size_t i = 0; i < ics->count; i++)
        is_duplicate |= strcmp(ics->items[i].name, ic->name) == 0;
    if (is_duplicate)
        return LCD_FAIL(error, "%s: the name %s is taken; choose another", path, ic->name);

    /* The core's first write is a reset by instruction. */
    ic->power_on = MAX(ic->power_on, ic->reset_power_on);
    /* The core uses one wait for everything except Clear and Home. */
    ic->exec_short = MAX(ic->exec_short, lcd_ic_get_data_time(ic));
    ic->e_width_read = lcd_ic_get_read_width(ic);
    if (ic->fosc_min_hz / HZ_PER_KHZ < MIN_OSC_KHZ || ic->fosc_min_hz / HZ_PER_KHZ > MAX_OSC_KHZ)
        return LCD_FAIL(error, "%s: the controller needs a fosc-min of %d to %d kHz", path,
                        MIN_OSC_KHZ, MAX_OSC_KHZ);
    for (const timing_constant *row = constants; row < constants + LCD_COUNT_OF(constants); row++)
        if (get_constant_value(row, ic) > (row->kind == FIXED_TIME ? max_ns : max_ns_khz))
            return LCD_FAIL(error, "%s: %s is too long for the controller; check its unit", path,
                            row->name);
    ics->count++;
    return true;
}

/* The power-on wait depends on the supply, which the IC parameter does not specify, so every IC
 * gets the longest. */
static void apply_longest_power_on(ic_list *ics) {
    lcd_ps longest = 0;
    for (size_t i = 0; i < ics->count; i++)
        longest = MAX(longest, ics->items[i].power_on);
    for (size_t i = 0; i < ics->count; i++)
        ics->items[i].power_on = longest;
}

/* Printing */

static void print_selector(const ic_list *ics) {
    printf("localparam IC_KNOWN =\n");
    for (size_t i = 0; i < ics->count; i++)
        printf("    IC_NAME == \"%s\" ||\n", ics->items[i].name);
    printf("    IC_NAME == \"ANY\";\n\nfunction [63:0] by_ic(input [63:0] any");
    for (size_t i = 0; i < ics->count; i++)
        printf(", ic%zu", i);
    printf(");\n  by_ic =\n");
    for (size_t i = 0; i < ics->count; i++)
        printf("      IC_NAME == \"%s\" ? ic%zu :\n", ics->items[i].name, i);
    printf("      any;\nendfunction\n\n");
}

static void print_number(const char *before, int64_t value) {
    printf("%s%s%" PRId64, before, value > INT32_MAX ? "64'd" : "", value);
}

static void print_constant(const timing_constant *row, const ic_list *ics) {
    int64_t worst = get_constant_value(row, ics->items);
    for (size_t i = 1; i < ics->count; i++) {
        int64_t value = get_constant_value(row, &ics->items[i]);
        if (row->kind == FREQUENCY ? value < worst : value > worst)
            worst = value;
    }
    printf("localparam [63:0] %s = by_ic", row->name);
    print_number("(", worst);
    for (size_t i = 0; i < ics->count; i++)
        print_number(", ", get_constant_value(row, &ics->items[i]));
    printf(");\n");
}

static bool print_file(const ic_list *ics, lcd_problem *error) {
    printf(
        "// Generated from vectors/ic/ by `make rtl-constants`. Edit the tables, not this file.\n"
        "//\n"
        "// The figures for IC_NAME, which the including module defines. \"ANY\" gets the worst\n"
        "// of each. A figure in _NS_KHZ scales with the oscillator: divide it by kHz for ns.\n"
        "\n");
    print_selector(ics);
    for (size_t i = 0; i < LCD_COUNT_OF(constants); i++)
        print_constant(&constants[i], ics);
    return (fflush(stdout) == 0 && !ferror(stdout)) || LCD_FAIL(error, "cannot write the output");
}

int main(int argc, char **argv) {
    lcd_problem error;
    LCD_AUTO_FREE ic_list ics = {lcd_allocate((size_t)argc, sizeof(lcd_ic)), 0};
    bool ok = argc > 1 || LCD_FAIL(&error, "usage: rtlgen TABLE.ic...");
    for (int i = 1; ok && i < argc; i++)
        ok = add_table(&ics, argv[i], &error);
    apply_longest_power_on(&ics);
    ok = ok && print_file(&ics, &error);
    if (ok)
        return 0;
    lcd_problem_prefix(&error, "rtlgen: ");
    lcd_problem_append(&error, "\n");
    lcd_print_escaped_lines(stderr, error.text);
    return 2;
}

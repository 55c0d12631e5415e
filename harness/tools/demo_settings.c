/* Prints demo_settings.vh, which configures rtl/boards/lcd_demo.v for a module and a greeting. The
 * options of `make bitstream` arrive in the environment. */
#include "base/escape.h"
#include "tables/characters.h"
#include "tables/tables.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { HEART = 0x01, BACKSPACE = 0x7F, HZ_PER_KHZ = 1000, MIN_OSC_KHZ = 10, MAX_OSC_KHZ = 10000 };

/* The counter's initial text, at the end of the last row. */
static const char counter[] = {HEART, ' ', '0', '0', '0', '0'};

typedef struct {
    lcd_module module;
    int64_t osc_khz;
    uint8_t cells[LCD_ONE_LINE_CELLS];
    size_t cell_count;
    bool has_counter;
} demo_settings;

static const char *get_option(const char *name) {
    const char *value = getenv(name);
    return value && *value ? value : nullptr;
}

/* Timing. The demo uses IC="ANY", which is as slow as the slowest of the built-in ICs. */

static bool is_covered_by_any(const lcd_ic *ic, lcd_problem *error) {
    static const size_t limits[] = {
        offsetof(lcd_ic, e_cycle),        offsetof(lcd_ic, e_width),
        offsetof(lcd_ic, addr_setup),     offsetof(lcd_ic, addr_setup_4bit),
        offsetof(lcd_ic, addr_hold),      offsetof(lcd_ic, data_setup),
        offsetof(lcd_ic, data_hold),      offsetof(lcd_ic, power_on),
        offsetof(lcd_ic, reset_power_on), offsetof(lcd_ic, reset_wait_1),
        offsetof(lcd_ic, reset_wait_2)};
    for (size_t limit = 0; limit < LCD_COUNT_OF(limits); limit++) {
        lcd_ps required = *(const lcd_ps *)((const char *)ic + limits[limit]);
        bool covered = false;
        for (size_t i = 0; i < lcd_get_ic_count() && !covered; i++) {
            lcd_ic known;
            if (!lcd_get_builtin_ic(i, &known, error))
                return false;
            covered = *(const lcd_ps *)((const char *)&known + limits[limit]) >= required;
        }
        if (!covered)
            return LCD_FAIL(error,
                            "the IC %s asks for %s where no built-in IC asks for as much; put its "
                            "table in vectors/ic and run `make rtl-constants`",
                            ic->name, lcd_describe_time(required).text);
    }
    return true;
}

static bool has_sufficient_waits(const lcd_ic *known, int64_t osc_khz, const lcd_ic *ic) {
    int64_t hz = osc_khz * HZ_PER_KHZ;
    return lcd_scale_time(known, known->exec_short, hz) >=
               lcd_scale_time(ic, ic->exec_short, ic->fosc_min_hz) &&
           lcd_scale_time(known, known->exec_long, hz) >=
               lcd_scale_time(ic, ic->exec_long, ic->fosc_min_hz);
}

/* Selects the IC's minimum oscillator frequency, or a lower one if its instructions take more
 * periods than those of the built-in ICs. */
static bool choose_oscillator(demo_settings *demo, lcd_problem *error) {
    const lcd_ic *ic = &demo->module.ic;
    int64_t khz = ic->fosc_min_hz / HZ_PER_KHZ;
    for (khz = khz < MAX_OSC_KHZ ? khz : MAX_OSC_KHZ; khz >= MIN_OSC_KHZ; khz--) {
        for (size_t i = 0; i < lcd_get_ic_count(); i++) {
            lcd_ic known;
            if (!lcd_get_builtin_ic(i, &known, error))
                return false;
            demo->osc_khz = khz;
            if (has_sufficient_waits(&known, khz, ic))
                return true;
        }
    }
    return LCD_FAIL(error, "the IC %s is slower than lcd_ctrl can wait for; check its table",
                    ic->name);
}

/* The screen */

static const char *get_default_text(const demo_settings *demo) {
    static const char *const texts[] = {"Hello, world!", "Hello!", "Hi"};
    const lcd_glass *glass = &demo->module.glass;
    size_t counter_width = glass->rows == 1 ? sizeof counter : 0;
    for (size_t i = 0; i < LCD_COUNT_OF(texts); i++)
        if (strlen(texts[i]) + counter_width <= glass->columns)
            return texts[i];
    return "";
}

static bool lay_out_row(demo_settings *demo, const char **text, uint8_t *cells,
                        lcd_problem *error) {
    uint32_t row[LCD_MAX_COLUMNS];
    unsigned length = 0;
    if (!lcd_parse_row(text, &demo->module, row, &length, error))
        return false;
    for (unsigned column = 0; column < length; column++) {
        if (!lcd_encode_character(&demo->module, row[column], &cells[column], error))
            return false;
        if (cells[column] == BACKSPACE || (cells[column] >= '\b' && cells[column] < ' '))
            return LCD_FAIL(error,
                            "the demo's terminal takes 0x%02X for a control code; leave "
                            "that character out",
                            cells[column]);
    }
    return true;
}

static bool lay_out_text(demo_settings *demo, const char *text, lcd_problem *error) {
    const lcd_glass *glass = &demo->module.glass;
    demo->cell_count = (size_t)glass->rows * glass->columns;
    memset(demo->cells, ' ', sizeof demo->cells);
    for (size_t row = 0; *text; row++) {
        if (row == glass->rows)
            return LCD_FAIL(error, "TEXT has more rows than the %u of %s; shorten it", glass->rows,
                            demo->module.name);
        if (!lay_out_row(demo, &text, demo->cells + row * glass->columns, error))
            return LCD_FAIL_IN(error, "TEXT: ");
    }
    demo->has_counter = glass->columns >= sizeof counter;
    for (size_t i = 1; i <= sizeof counter && demo->has_counter; i++)
        demo->has_counter = demo->cells[demo->cell_count - i] == ' ';
    if (demo->has_counter)
        memcpy(demo->cells + demo->cell_count - sizeof counter, counter, sizeof counter);
    return true;
}

static void print_settings(const demo_settings *demo) {
    const lcd_glass *glass = &demo->module.glass;
    printf("// For ");
    lcd_print_escaped(stdout, demo->module.name);
    printf("%s\n", demo->has_counter ? "" : ", with no space for the counter");
    printf("localparam COLUMNS = %u, ROWS = %u, SPLIT = %d, OSC_KHZ = %" PRId64 ";\n",
           glass->columns, glass->rows, glass->split, demo->osc_khz);
    printf("localparam COUNTS = 1'b%d;\n", demo->has_counter);
    printf("localparam GREETING = %zu'h", 8 * demo->cell_count);
    for (size_t i = 0; i < demo->cell_count; i++)
        printf("%02x", demo->cells[i]);
    printf(";\n");
}

int main(void) {
    static lcd_problem error;
    demo_settings demo = {0};
    const char *name = get_option("LCDSIM_MODULE");
    const char *size = get_option("LCDSIM_SIZE");
    const char *text = getenv("LCDSIM_TEXT");
    if (lcd_choose_module(name, get_option("LCDSIM_IC"), size, &demo.module, &error) &&
        is_covered_by_any(&demo.module.ic, &error) && choose_oscillator(&demo, &error) &&
        lay_out_text(&demo, text ? text : get_default_text(&demo), &error)) {
        print_settings(&demo);
        return fflush(stdout) == 0 ? EXIT_SUCCESS : 2;
    }
    lcd_print_escaped_lines(stderr, error.text);
    (void)fputc('\n', stderr);
    return 2;
}

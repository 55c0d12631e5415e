/* Parses an IC table. */
#include "base/units.h"
#include "tables/builtin.h"
#include "tables/fields.h"
#include "tables/tables.h"

#include <string.h>
#include <strings.h>

static bool parse_oscillator(const char *text, void *value, lcd_problem *error) {
    int64_t *hz = value;
    if (!lcd_parse_frequency(text, nullptr, hz, error))
        return false;
    return (*hz >= 1000 && *hz <= LCD_MAX_FOSC_HZ) ||
           LCD_FAIL(error, "'%s' is out of range; give 1 kHz to 100 MHz", text);
}

/* Parses a number followed by `unit`, with an optional space, into thousandths. */
static bool parse_with_unit(const char *text, const char *unit, const char *description,
                            int64_t *value, lcd_problem *error) {
    char number[32] = "";
    size_t length = strspn(text, "+-.0123456789eE");
    if (length >= sizeof number || strcasecmp(text + length + (text[length] == ' '), unit) != 0)
        return LCD_FAIL(error, "'%s' is not %s %s", text, description, unit);
    memcpy(number, text, length);
    return lcd_parse_thousandths(number, value, error);
}

static bool parse_periods(const char *text, void *value, lcd_problem *error) {
    return parse_with_unit(text, "periods", "a count of periods; write one such as 1.5", value,
                           error);
}

static bool parse_volts(const char *text, void *value, lcd_problem *error) {
    const int64_t *mv = value;
    return parse_with_unit(text, "V", "a voltage; write one such as 2.2", value, error) &&
           ((*mv > 0 && *mv <= 15000) ||
            LCD_FAIL(error, "'%s' is out of range; give more than 0 and at most 15 V", text));
}

static bool parse_blink_periods(const char *text, void *value, lcd_problem *error) {
    return parse_periods(text, value, error) &&
           (*(int64_t *)value > 0 || LCD_FAIL(error, "a blink takes time; give more than 0"));
}

static bool parse_allow_or_warn(const char *text, void *value, lcd_problem *error) {
    return lcd_parse_boolean(text, "allow", "warn", value, error);
}

static bool parse_select_4bit(const char *text, void *value, lcd_problem *error) {
    return lcd_parse_boolean(text, "wait", "no-wait", value, error);
}

#define OFFSET(member) offsetof(lcd_ic, member)

enum { ADDR_SETUP_4BIT, FOSC, VIH };

static const lcd_field fields[] = {
    [ADDR_SETUP_4BIT] = {"addr-setup-4bit", lcd_parse_time_field, OFFSET(addr_setup_4bit), false},
    [FOSC] = {"fosc", parse_oscillator, OFFSET(fosc_hz), true},
    [VIH] = {"vih", parse_volts, OFFSET(vih_mv), false},
    {"vdd", parse_volts, OFFSET(vdd_mv), false},
    {"fosc-min", parse_oscillator, OFFSET(fosc_min_hz), true},
    {"fosc-max", parse_oscillator, OFFSET(fosc_max_hz), true},
    {"name", lcd_parse_name_field, OFFSET(name), true},
    {"e-cycle", lcd_parse_time_field, OFFSET(e_cycle), true},
    {"e-width", lcd_parse_time_field, OFFSET(e_width), true},
    {"e-width-read", lcd_parse_time_field, OFFSET(e_width_read), false},
    {"e-low", lcd_parse_time_field, OFFSET(e_low), false},
    {"e-edge", lcd_parse_time_field, OFFSET(e_edge), true},
    {"addr-setup", lcd_parse_time_field, OFFSET(addr_setup), true},
    {"addr-hold", lcd_parse_time_field, OFFSET(addr_hold), true},
    {"data-setup", lcd_parse_time_field, OFFSET(data_setup), true},
    {"data-hold", lcd_parse_time_field, OFFSET(data_hold), true},
    {"read-delay", lcd_parse_time_field, OFFSET(read_delay), true},
    {"read-hold", lcd_parse_time_field, OFFSET(read_hold), true},
    {"exec-long", lcd_parse_time_field, OFFSET(exec_long), true},
    {"exec-short", lcd_parse_time_field, OFFSET(exec_short), true},
    {"exec-data", lcd_parse_time_field, OFFSET(exec_data), false},
    {"address-lag", parse_periods, OFFSET(address_lag_milliperiods), true},
    {"blink", parse_blink_periods, OFFSET(blink_milliperiods), true},
    {"bf-holdoff", lcd_parse_time_field, OFFSET(bf_holdoff), true},
    {"e-held", parse_allow_or_warn, OFFSET(warns_e_held), true},
    {"ready-delay", parse_periods, OFFSET(ready_delay_milliperiods), false},
    {"early-status-read", parse_allow_or_warn, OFFSET(warns_early_status_read), false},
    {"power-on", lcd_parse_time_field, OFFSET(power_on), true},
    {"reset-power-on", lcd_parse_time_field, OFFSET(reset_power_on), true},
    {"reset-wait-1", lcd_parse_time_field, OFFSET(reset_wait_1), true},
    {"reset-wait-2", lcd_parse_time_field, OFFSET(reset_wait_2), true},
    {"select-4bit", parse_select_4bit, OFFSET(has_short_4bit_start_up), false},
};

bool lcd_parse_ic(const char *name, const char *bytes, size_t size, lcd_ic *ic,
                  lcd_problem *error) {
    static const lcd_schema schema = {"an IC table", fields, LCD_COUNT_OF(fields)};
    unsigned field_lines[LCD_COUNT_OF(fields)];
    *ic = (lcd_ic){0};
    if (!lcd_parse_record(&schema, name, bytes, size, ic, field_lines, error))
        return false;
    if (field_lines[ADDR_SETUP_4BIT] == 0)
        ic->addr_setup_4bit = ic->addr_setup;
    if (ic->fosc_hz < ic->fosc_min_hz || ic->fosc_hz > ic->fosc_max_hz)
        return LCD_FAIL(error, "%s:%u: fosc is not between fosc-min and fosc-max; correct one",
                        name, field_lines[FOSC]);
    if (ic->vdd_mv != 0 && ic->vih_mv > ic->vdd_mv)
        return LCD_FAIL(error, "%s:%u: vih is above vdd; correct one", name, field_lines[VIH]);
    return true;
}

bool lcd_load_ic(const char *name, lcd_ic *ic, lcd_problem *error) {
    lcd_table_text text;
    bool ok = lcd_table_open("IC", ".ic", name, &text, error) &&
              lcd_parse_ic(text.path, text.bytes, text.size, ic, error);
    lcd_table_close(&text);
    return ok;
}

bool lcd_get_builtin_ic(size_t index, lcd_ic *ic, lcd_problem *error) {
    const lcd_builtin *file = lcd_get_builtin(".ic", index);
    return file ? lcd_parse_ic(file->path, (const char *)file->bytes, file->size, ic, error)
                : LCD_FAIL(error, "no built-in IC has index %zu", index);
}

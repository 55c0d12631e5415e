#include "format.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void lcd_append_format(char *text, size_t size, const char *format, ...) {
    size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text + used, size - used, format, arguments);
    va_end(arguments);
}

lcd_short_text lcd_describe_time(lcd_ps time) {
    /* Bus times stay in ns up to 10 µs, as the datasheets print them. */
    static const struct {
        lcd_ps from;
        lcd_ps unit;
        const char *name;
    } units[] = {{10 * LCD_S, LCD_S, "s"},
                 {LCD_MS, LCD_MS, "ms"},
                 {10 * LCD_US, LCD_US, "µs"},
                 {0, LCD_NS, "ns"}};
    lcd_ps magnitude = time < 0 ? -time : time;
    size_t i = 0;
    while (magnitude < units[i].from)
        i++;
    /* The value is truncated, so that a measurement just below its limit never prints as the
     * limit. */
    int64_t thousandths = magnitude % units[i].unit / (units[i].unit / 1000);
    int digits = 3;
    for (; digits > 0 && thousandths % 10 == 0; digits--)
        thousandths /= 10;

    lcd_short_text out = {""};
    APPEND(&out, "%s%" PRId64, time < 0 ? "-" : "", magnitude / units[i].unit);
    if (digits > 0)
        APPEND(&out, ".%0*" PRId64, digits, thousandths);
    APPEND(&out, " %s", units[i].name);
    return out;
}

const char *lcd_op_get_name(lcd_op op) {
    static const char *const names[LCD_OP_COUNT] = {
        "No instruction",    "Clear Display",           "Return Home",  "Entry Mode Set",
        "Display On/Off",    "Cursor or Display Shift", "Function Set", "Set CGRAM Address",
        "Set DDRAM Address", "Read Busy Flag",          "Write Data",   "Read Data"};
    return names[op];
}

static void append_data(lcd_short_text *out, const char *verb, const lcd_transaction *transaction) {
    uint8_t byte = transaction->byte;
    if (transaction->in_cgram)
        APPEND(out, "%s CGRAM 0x%02X", verb, byte);
    else if (byte >= 0x20 && byte <= 0x7D && byte != 0x5C)
        /* Most transactions take this branch, in which printf would dominate a run with --waves. */
        memcpy(stpcpy(out->text, verb), (char[]){' ', '\'', (char)byte, '\'', '\0'}, sizeof " 'c'");
    else
        APPEND(out, "%s 0x%02X", verb, byte);
}

lcd_short_text lcd_describe_transaction(const lcd_transaction *transaction) {
    lcd_short_text out = {""};
    uint8_t byte = transaction->byte;
    switch (transaction->op) {
    case LCD_OP_CLEAR:
        APPEND(&out, "Clear");
        break;
    case LCD_OP_HOME:
        APPEND(&out, "Home");
        break;
    case LCD_OP_ENTRY_MODE:
        APPEND(&out, "Entry Mode %s%s", byte & 2 ? "increment" : "decrement",
               byte & 1 ? ", shift" : "");
        break;
    case LCD_OP_DISPLAY:
        APPEND(&out, "Display %s%s%s", byte & 4 ? "on" : "off", byte & 2 ? ", cursor" : "",
               byte & 1 ? ", blink" : "");
        break;
    case LCD_OP_SHIFT:
        APPEND(&out, "Shift %s %s", byte & 8 ? "display" : "cursor", byte & 4 ? "right" : "left");
        break;
    case LCD_OP_FUNCTION_SET:
        APPEND(&out, "Function Set %d-bit, %s%s", byte & 0x10 ? 8 : 4,
               byte & 8 ? "2 lines" : "1 line", (byte & 0x0C) == 0x04 ? ", tall" : "");
        break;
    case LCD_OP_SET_CGRAM:
        APPEND(&out, "Set CGRAM 0x%02X", byte & 0x3F);
        break;
    case LCD_OP_SET_DDRAM:
        APPEND(&out, "Set DDRAM 0x%02X", byte & 0x7F);
        break;
    case LCD_OP_READ_STATUS:
        APPEND(&out, "Status %s 0x%02X", byte & LCD_BUSY_FLAG ? "busy" : "ready", byte & 0x7F);
        break;
    case LCD_OP_WRITE_DATA:
        append_data(&out, "Write", transaction);
        break;
    case LCD_OP_READ_DATA:
        append_data(&out, "Read", transaction);
        break;
    default:
        APPEND(&out, "No instruction (0x00)");
        break;
    }
    if (transaction->dropped)
        APPEND(&out, " (dropped)");
    return out;
}

void lcd_append_pins(lcd_message *out, int64_t pins) {
    static const char *const names[] = {"DB0", "DB1", "DB2", "DB3", "DB4", "DB5",
                                        "DB6", "DB7", "RS",  "R/W", "E",   "the host's enable"};
    const char *separator = "";
    for (int pin = 11; pin >= 0; pin--) {
        if (pins >> pin & 1) {
            APPEND(out, "%s%s", separator, names[pin]);
            separator = ", ";
        }
    }
}

void lcd_append_kilohertz(lcd_message *out, int64_t hz) {
    APPEND(out, "%" PRId64 " kHz", (hz + 999) / 1000);
}

static lcd_ps get_limit(const lcd_ic *ic, lcd_rule rule) {
    const lcd_ps limits[LCD_RULE_COUNT] = {
        [LCD_RULE_E_CYCLE] = ic->e_cycle,
        [LCD_RULE_E_WIDTH] = ic->e_width,
        [LCD_RULE_E_EDGE] = ic->e_edge,
        [LCD_RULE_ADDR_SETUP] = ic->addr_setup,
        [LCD_RULE_ADDR_HOLD] = ic->addr_hold,
        [LCD_RULE_DATA_SETUP] = ic->data_setup,
        [LCD_RULE_DATA_HOLD] = ic->data_hold,
        [LCD_RULE_BUSY] = ic->exec_short,
        [LCD_RULE_POWER_ON] = ic->power_on,
        [LCD_RULE_BUSY_MARGIN] = lcd_scale_time(ic, ic->exec_short, ic->fosc_min_hz),
        [LCD_RULE_BF_HOLDOFF] = ic->bf_holdoff,
        [LCD_RULE_E_HELD] = ic->warns_e_held ? ic->exec_short : 0,
        [LCD_RULE_E_LOW] = ic->e_low,
        [LCD_RULE_READY_DELAY] =
            lcd_milliperiods_to_time(ic->ready_delay_milliperiods, ic->fosc_hz),
    };
    return limits[rule];
}

lcd_message lcd_describe_limit(const lcd_ic *ic, lcd_rule rule) {
    lcd_ps limit = get_limit(ic, rule);
    if (limit == 0 && rule != LCD_RULE_ADDR_SETUP)
        return (lcd_message){"none"};
    lcd_message out = {""};
    APPEND(&out, "at %s %s", lcd_rule_get_info(rule)->limit == LCD_MAXIMUM ? "most" : "least",
           lcd_describe_time(limit).text);
    if (rule == LCD_RULE_ADDR_SETUP && ic->addr_setup_4bit != limit)
        APPEND(&out, ", or %s on the 4-bit bus", lcd_describe_time(ic->addr_setup_4bit).text);
    if (rule == LCD_RULE_E_WIDTH && lcd_ic_get_read_width(ic) != limit)
        APPEND(&out, ", or %s on a read", lcd_describe_time(ic->e_width_read).text);
    if (rule == LCD_RULE_BUSY || rule == LCD_RULE_BUSY_MARGIN) {
        int64_t hz = rule == LCD_RULE_BUSY ? ic->fosc_hz : ic->fosc_min_hz;
        if (lcd_ic_get_data_time(ic) != ic->exec_short)
            APPEND(&out, ", or %s after data",
                   lcd_describe_time(lcd_scale_time(ic, ic->exec_data, hz)).text);
        APPEND(&out, ", or %s after Clear and Home, at ",
               lcd_describe_time(lcd_scale_time(ic, ic->exec_long, hz)).text);
        lcd_append_kilohertz(&out, hz);
    }
    return out;
}

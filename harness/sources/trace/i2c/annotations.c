#include "sources/trace/i2c/internal.h"

#include <strings.h>

/* Parses a Saleae Logic 1 annotation: "Setup Write to [0x27] + ACK" or "0x08 + NAK". */
static bool parse_saleae_annotation(i2c_events *bus, lcd_i2c_event event, char *text, char *plus) {
    *plus = '\0';
    bus->has_acknowledges = true;
    if (!i2c_parse_flag(bus, plus + strlen(" + "), &event.acknowledged))
        return false;
    char *bracket = strchr(text, '[');
    if (!csv_has_prefix(text, "Setup ") || !bracket || plus[-1] != ']') {
        event.kind = LCD_I2C_DATA;
        return i2c_read_byte(bus, text, NO_RADIX, &event.byte) && i2c_emit_event(bus, event);
    }
    plus[-1] = '\0';
    event.kind = LCD_I2C_ADDRESS;
    event.is_read = csv_has_prefix(text, "Setup Read");
    return i2c_read_byte(bus, bracket + 1, NO_RADIX, &event.address) && i2c_emit_event(bus, event);
}

bool i2c_parse_annotation_text(i2c_events *bus, lcd_ps start, char *text) {
    static const struct {
        const char *label;
        lcd_i2c_kind kind;
        bool is_read;
    } bytes[] = {{"Address write: ", LCD_I2C_ADDRESS, false},
                 {"Address read: ", LCD_I2C_ADDRESS, true},
                 {"Data write: ", LCD_I2C_DATA, false},
                 {"Data read: ", LCD_I2C_DATA, true}};
    lcd_i2c_event event = {.start = start, .end = start};
    for (size_t i = 0; i < LCD_COUNT_OF(bytes); i++) {
        if (!csv_has_prefix(text, bytes[i].label))
            continue;
        event.kind = bytes[i].kind;
        event.is_read = bytes[i].is_read;
        return i2c_read_byte(bus, text + strlen(bytes[i].label), 16,
                             event.kind == LCD_I2C_DATA ? &event.byte : &event.address) &&
               i2c_defer_event(bus, event);
    }
    if (strcmp(text, "ACK") == 0 || strcmp(text, "NACK") == 0)
        return i2c_acknowledge(bus, start, *text == 'A');
    event.kind = strcasecmp(text, "Stop") == 0 ? LCD_I2C_STOP : LCD_I2C_START;
    if (event.kind == LCD_I2C_STOP || csv_has_prefix(text, "Start"))
        return i2c_emit_event(bus, event);
    char *plus = *text ? strstr(text + 1, " + ") : nullptr;
    return !plus || parse_saleae_annotation(bus, event, text, plus);
}

bool i2c_is_heading(const char *line) {
    static const char *const pairs[][2] = {
        {"Read/Write", "Packet"},  {"Read/Write", "ACK/NA"}, {"start_time", "address"},
        {"Start Time", "address"}, {"Time", "Address/Data"}, {"Analyzer Name", "Protocol Result"}};
    for (size_t i = 0; i < LCD_COUNT_OF(pairs); i++)
        if (csv_find_after(line, pairs[i][0]) && csv_find_after(line, pairs[i][1]))
            return true;
    return false;
}

/* Annotations without sample numbers also match, so that the error names that cause. */
bool i2c_is_annotation(const char *line) {
    line += strspn(line, "0123456789- ");
    return csv_has_prefix(line, "i2c-1: ") || csv_has_prefix(line, "I²C: ") ||
           csv_has_prefix(line, "I2C: Address/Data: ") || strstr(line, "\"pid\": \"i2c-");
}

#include "messages/describe.h"
#include "sources/trace/i2c/internal.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

/* Numbers */

static bool parse_digits(const char *text, int radix, const char *suffix, uint8_t *byte) {
    char *end = nullptr;
    unsigned long value = strtoul(text, &end, radix);
    *byte = (uint8_t)value;
    return isxdigit((unsigned char)*text) && end > text && !strcmp(end, suffix) &&
           value <= UINT8_MAX;
}

/* Parses the digits of a binary value such as "0b  0010  0111". */
static bool parse_binary(const char *text, uint8_t *byte) {
    unsigned count = 0;
    unsigned value = 0;
    for (text += strspn(text, " "); (*text | 1) == '1'; text += 1 + strspn(text + 1, " "), count++)
        value = value << 1 | (*text == '1');
    *byte = (uint8_t)value;
    return !*text && count > 0 && count <= 8;
}

/* Parses Saleae's ASCII format, which prints a non-printable code as '12' or \x0C. */
static bool parse_character(const char *text, uint8_t *byte) {
    static const struct {
        const char *text;
        char code;
    } names[] = {{"COMMA", ','}, {"' '", ' '},  {"", ' '},     {"\\0", '\0'},
                 {"\\a", '\a'},  {"\\b", '\b'}, {"\\t", '\t'}, {"\\n", '\n'},
                 {"\\v", '\v'},  {"\\f", '\f'}, {"\\r", '\r'}, {"\\\\", '\\'}};
    for (size_t i = 0; i < LCD_COUNT_OF(names); i++) {
        *byte = (uint8_t)names[i].code;
        if (strcmp(text, names[i].text) == 0)
            return true;
    }
    *byte = (uint8_t)*text;
    return !text[1] || (*text == '\'' && parse_digits(text + 1, 10, "'", byte)) ||
           (csv_has_prefix(text, "\\x") && parse_digits(text + 2, 16, "", byte));
}

static bool parse_byte(i2c_style *style, const char *text, unsigned radix, uint8_t *byte) {
    const char *bracket = strstr(text, "(0x");
    size_t length = strlen(text);
    if (bracket)
        return parse_digits(bracket + 1, 16, ")", byte);
    if (length > 2 && csv_has_prefix(text, "0x"))
        return parse_digits(text, 16, "", byte);
    if (length > 2 && csv_has_prefix(text, "0b"))
        return parse_binary(text + 2, byte);
    bool is_decimal = strspn(text, "0123456789") == length && (*text != '0' || length != 2);
    bool is_hex = !is_decimal && length == 2 && strspn(text, "0123456789abcdefABCDEF") == length;
    if (style->pass == I2C_FIND_RADIX && radix == NO_RADIX) {
        style->has_hex |= is_hex;
        style->has_decimal |= is_decimal && length > 1;
    }
    if (radix == NO_RADIX)
        radix = style->has_hex ? 16 : style->has_decimal ? 10 : RADIX_ASCII;
    return radix == RADIX_ASCII ? parse_character(text, byte)
                                : parse_digits(text, (int)radix, "", byte);
}

bool i2c_read_byte(i2c_events *bus, const char *text, unsigned radix, uint8_t *byte) {
    radix = radix != NO_RADIX ? radix : bus->reader->options->radix;
    if (parse_byte(bus->style, text, radix, byte))
        return true;
    if (strchr(text, ' ') && csv_has_prefix(text, "0x"))
        return LCD_FAIL(bus->reader->error,
                        "'%.40s' is more than one byte, so the table lacks their times; export it "
                        "with a row for each byte, or export SCL and SDA themselves",
                        text);
    return LCD_FAIL(bus->reader->error,
                    "'%.40s' is not a byte; set the analyser to show hex, and export it again",
                    text);
}

bool i2c_parse_flag(const i2c_events *bus, const char *text, bool *is_set) {
    static const char *const names[] = {"ack",  "true",  "read",  "r", "1", "nak",
                                        "nack", "false", "write", "w", "0", "Missing ACK/NAK"};
    enum { TRUE_NAME_COUNT = 5 };
    for (size_t i = 0; i < LCD_COUNT_OF(names); i++) {
        *is_set = i < TRUE_NAME_COUNT;
        if (strcasecmp(text, names[i]) == 0)
            return true;
    }
    return LCD_FAIL(bus->reader->error,
                    "'%.40s' is not a direction or an acknowledge; export the table again", text);
}

/* Events */

static void record_address_evidence(i2c_style *style, const trace_sink *sink,
                                    const lcd_i2c_event *event) {
    style->has_high_address |= event->address > INT8_MAX;
    style->has_wrong_read_bit |= (event->address & 1) != event->is_read;
    style->matches_as_7bit |= event->acknowledged && sink->is_backpack_address(event->address);
    style->matches_as_8bit |= sink->is_backpack_address(event->address / 2U);
}

static bool deliver_event(i2c_events *bus, lcd_i2c_event event) {
    trace_reader *reader = bus->reader;
    bool is_address = event.kind == LCD_I2C_ADDRESS;
    /* A capture may begin within a transfer. */
    bus->has_address = is_address || (bus->has_address && event.kind == LCD_I2C_DATA);
    if (event.kind == LCD_I2C_DATA && !bus->has_address)
        return true;
    if (is_address && bus->style->pass == I2C_FIND_WIDTH)
        record_address_evidence(bus->style, reader->sink, &event);
    if (bus->style->pass != I2C_PLAY)
        return true;
    if (event.start < bus->last_start)
        return LCD_FAIL(
            reader->error,
            "time runs backwards, from %s to %s; sort the lines by time, as with sort -n",
            lcd_describe_time(bus->last_start).text, lcd_describe_time(event.start).text);
    event.address = bus->style->has_8bit_addresses ? event.address / 2 : event.address;
    if (event.address > INT8_MAX)
        return LCD_FAIL(reader->error,
                        "the address 0x%02X has eight bits, but those before it had "
                        "seven; set the analyser to show seven, and export it again",
                        event.address);
    bus->last_start = event.start;
    reader->now = event.end = event.end > reader->now ? event.end : reader->now;
    bus->transfers += is_address;
    reader->is_stopped = !reader->sink->i2c_event(reader->sink, &event);
    return !reader->is_stopped;
}

bool i2c_flush(i2c_events *bus) {
    bool is_complete = bus->has_pending && !bus->has_acknowledges;
    bus->has_pending = false;
    return !is_complete || deliver_event(bus, bus->pending);
}

bool i2c_emit_event(i2c_events *bus, lcd_i2c_event event) {
    return i2c_flush(bus) && deliver_event(bus, event);
}

bool i2c_defer_event(i2c_events *bus, lcd_i2c_event event) {
    bool ok = i2c_flush(bus);
    bus->pending = event;
    bus->pending.acknowledged = bus->has_pending = true;
    return ok;
}

bool i2c_acknowledge(i2c_events *bus, lcd_ps time, bool acknowledged) {
    bool had_pending = bus->has_pending;
    bus->has_pending = false;
    bus->has_acknowledges = true;
    bus->pending.acknowledged = acknowledged;
    bus->pending.end = time > bus->pending.start ? time : bus->pending.start;
    return !had_pending || deliver_event(bus, bus->pending);
}

/* Parses the table layouts: Saleae's three, DSView's, and sigrok's annotations. */
#include "base/memory.h"
#include "sources/trace/csv/units.h"
#include "sources/trace/i2c/internal.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

enum { SECONDS = 12, NAME_SIZE = 128 };
typedef enum {
    TIME,
    DURATION,
    ANALYSER,
    TYPE,
    PACKET,
    ADDRESS,
    DATA,
    READ,
    ACK,
    ANNOTATION,
    ROLE_COUNT
} role;

typedef struct {
    i2c_events *bus;
    csv_lines lines;
    csv_fields row;
    size_t column_count;
    size_t columns[ROLE_COUNT]; /* One-based column of each role; 0 if absent. */
    lcd_decimal unit;
    lcd_int128 origin;        /* The first date; 0 until there is one. */
    char analyser[NAME_SIZE]; /* Name of the selected analyser. */
    char separator;

    /* For a table with only the data bytes. */
    bool packets_differ;
    char transfer[NAME_SIZE];
    char packet[NAME_SIZE];
    lcd_ps last_byte;
    lcd_ps min_gap;
} i2c_table;

static role get_column_role(const char *heading) {
    static const struct {
        const char *heading;
        role role;
    } known[] = {{"start_time", TIME},
                 {"Start Time", TIME},
                 {"duration", DURATION},
                 {"name", ANALYSER},
                 {"Analyzer Name", ANALYSER},
                 {"type", TYPE},
                 {"Packet ID", PACKET},
                 {"address", ADDRESS},
                 {"data", DATA},
                 {"read", READ},
                 {"Read/Write", READ},
                 {"ack", ACK},
                 {"ACK/NAK", ACK},
                 {"ACK/NACK", ACK},
                 {"Decoded Protocol Result", ANNOTATION}};
    for (size_t i = 0; i < LCD_COUNT_OF(known); i++)
        if (strcasecmp(heading, known[i].heading) == 0)
            return known[i].role;
    return csv_find_after(heading, "Address/Data") ? ANNOTATION
           : csv_has_prefix(heading, "time")       ? TIME
                                                   : ROLE_COUNT;
}

static void parse_time_heading(i2c_table *table, const char *heading) {
    trace_reader *reader = table->bus->reader;
    if (csv_parse_heading_unit(heading, true, &table->unit))
        return;
    reader->metadata.assumes_seconds = reader->options->timescale == 0;
    if (!reader->metadata.assumes_seconds)
        table->unit = csv_make_unit(reader->options->timescale, 0);
}

static bool parse_headings(i2c_table *table) {
    const size_t *columns = table->columns;
    table->separator = csv_detect_separator(table->lines.text);
    csv_split(table->lines.text, table->separator, &table->row);
    table->column_count = table->row.count;
    table->unit = (lcd_decimal){1, SECONDS};
    for (size_t i = 0; i < table->row.count && i < TRACE_MAX_COLUMNS; i++) {
        role found = get_column_role(table->row.texts[i]);
        if (found == ROLE_COUNT || columns[found])
            continue;
        table->columns[found] = i + 1;
        if (found == TIME)
            parse_time_heading(table, table->row.texts[i]);
    }
    return (columns[TIME] && (columns[ANNOTATION] || (columns[ADDRESS] && columns[DATA]))) ||
           LCD_FAIL(table->bus->reader->error,
                    "this table of I²C traffic lacks a column of times, addresses or data; export "
                    "it with all its columns");
}

static char *get_field(const i2c_table *table, role column_role) {
    static char none[] = "";
    size_t column = table->columns[column_role];
    return column > 0 && column <= table->row.total_count ? table->row.texts[column - 1] : none;
}

static bool fail_invalid_time(const i2c_table *table, const char *text) {
    return LCD_FAIL(
        table->bus->reader->error,
        "'%.40s' is not a time within 46 days; correct the row, or export the table again", text);
}

static bool parse_time(i2c_table *table, const char *text, lcd_ps *time) {
    lcd_decimal number = {0};
    lcd_int128 date = 0;
    const char *rest = parse_trace_number(text, &number);
    lcd_decimal unit = rest && *rest ? (lcd_decimal){1, 0} : table->unit;
    rest = rest && *rest == ' ' ? rest + 1 : rest;
    number.digits *= unit.digits;
    if (!parse_iso_date(text, &date))
        return (rest && (!*rest || parse_time_unit(rest, strlen(rest), &unit.exponent)) &&
                lcd_decimal_scale(number, unit.exponent, LCD_TIME_MAX / 2, time)) ||
               fail_invalid_time(table, text);
    table->origin = table->origin != 0 ? table->origin : date;
    return lcd_decimal_scale((lcd_decimal){date - table->origin, 0}, 0, LCD_TIME_MAX / 2, time) ||
           fail_invalid_time(table, text);
}

/* Returns whether `name` is the selected analyser, which is the first in the table to report an
 * address. */
static bool is_selected_bus(i2c_table *table, const char *name, bool has_address) {
    if (!table->analyser[0] && has_address)
        (void)snprintf(table->analyser, NAME_SIZE, "%s", name);
    bool is_same = strncmp(table->analyser, name, NAME_SIZE - 1) == 0;
    if (!is_same && has_address && table->bus->style->pass == I2C_PLAY)
        reader_add_note(
            table->bus->reader,
            "the table has more than one I²C bus, and only '%s' is read; export another by "
            "itself",
            table->analyser);
    return is_same;
}

static bool parse_flags(i2c_table *table, lcd_i2c_event *event) {
    i2c_events *bus = table->bus;
    const char *ack = get_field(table, ACK);
    const char *read = get_field(table, READ);
    bus->has_acknowledges = table->columns[ACK];
    event->acknowledged = !table->columns[ACK];
    /* Logic 2 omits the acknowledge of an incomplete byte, and the direction of a data row. */
    bool may_lack = table->columns[TYPE];
    return (!table->columns[ACK] || (!*ack && may_lack) ||
            i2c_parse_flag(bus, ack, &event->acknowledged)) &&
           (!table->columns[READ] || (!*read && may_lack) ||
            i2c_parse_flag(bus, read, &event->is_read));
}

/* Logic 2 has a row for each START, address, byte and STOP. */
static bool parse_logic2_row(i2c_table *table, lcd_i2c_event event) {
    static const char *const types[] = {[LCD_I2C_START] = "start",
                                        [LCD_I2C_ADDRESS] = "address",
                                        [LCD_I2C_DATA] = "data",
                                        [LCD_I2C_STOP] = "stop"};
    size_t kind = 0;
    while (kind < LCD_COUNT_OF(types) && strcasecmp(get_field(table, TYPE), types[kind]) != 0)
        kind++;
    if (!is_selected_bus(table, get_field(table, ANALYSER), kind == LCD_I2C_ADDRESS))
        return true;
    if (kind == LCD_COUNT_OF(types))
        return LCD_FAIL(table->bus->reader->error,
                        "'%.40s' is not start, address, data or stop; export the table again",
                        get_field(table, TYPE));
    event.kind = (lcd_i2c_kind)kind;
    if (kind == LCD_I2C_START || kind == LCD_I2C_STOP)
        return i2c_emit_event(table->bus, event);
    lcd_ps duration = 0;
    if (*get_field(table, DURATION) && !parse_time(table, get_field(table, DURATION), &duration))
        return false;
    event.end += duration > 0 ? duration : 0;
    return parse_flags(table, &event) &&
           i2c_read_byte(table->bus, get_field(table, kind == LCD_I2C_DATA ? DATA : ADDRESS),
                         NO_RADIX, kind == LCD_I2C_DATA ? &event.byte : &event.address) &&
           i2c_emit_event(table->bus, event);
}

/* Returns whether the row starts a transfer. If packet numbers never change, a gap long enough for
 * an address byte indicates it. */
static bool starts_transfer(i2c_table *table, lcd_ps time) {
    char transfer[NAME_SIZE];
    (void)snprintf(transfer, NAME_SIZE, "%.60s,%.60s", get_field(table, ADDRESS),
                   get_field(table, READ));
    const char *packet = get_field(table, PACKET);
    bool is_first = !table->transfer[0];
    bool is_new_packet = strncmp(packet, table->packet, NAME_SIZE - 1) != 0;
    lcd_ps gap = is_first ? LCD_TIME_MAX : time - table->last_byte;
    table->packets_differ |= is_new_packet && *packet && *table->packet;
    table->min_gap = is_first || gap < table->min_gap ? gap : table->min_gap;
    bool opens = is_new_packet || strcmp(transfer, table->transfer) != 0 ||
                 ((!table->packets_differ || !*packet) && gap / 7 > table->min_gap / 4);
    table->last_byte = time;
    memcpy(table->transfer, transfer, NAME_SIZE);
    (void)snprintf(table->packet, NAME_SIZE, "%s", packet);
    return opens;
}

/* Logic 1 exports one row per byte, and a row without data for an unacknowledged address. */
static bool parse_logic1_row(i2c_table *table, lcd_i2c_event event) {
    i2c_events *bus = table->bus;
    if (!parse_flags(table, &event) ||
        !i2c_read_byte(bus, get_field(table, ADDRESS), NO_RADIX, &event.address))
        return false;
    bool has_data = *get_field(table, DATA);
    lcd_i2c_event address = event;
    address.kind = LCD_I2C_ADDRESS;
    address.acknowledged |= has_data;
    if ((starts_transfer(table, event.start) || !has_data) && !i2c_emit_event(bus, address))
        return false;
    event.kind = LCD_I2C_DATA;
    event.address = 0;
    return !has_data || (i2c_read_byte(bus, get_field(table, DATA), NO_RADIX, &event.byte) &&
                         i2c_emit_event(bus, event));
}

static bool parse_row(i2c_table *table) {
    csv_split(table->lines.text, table->separator, &table->row);
    lcd_i2c_event event = {0};
    /* The digits of a last field may have been truncated. */
    if (table->row.total_count < table->column_count ||
        (table->lines.may_be_truncated && table->columns[DATA] == table->row.count &&
         strlen(get_field(table, DATA)) < strlen("0x00")))
        return LCD_FAIL(
            table->bus->reader->error,
            "the row has %zu values for %zu columns; correct it, or export the table again",
            table->row.total_count, table->column_count);
    if (!parse_time(table, get_field(table, TIME), &event.start))
        return false;
    event.end = event.start;
    if (!table->columns[ANNOTATION])
        return table->columns[TYPE] ? parse_logic2_row(table, event)
                                    : parse_logic1_row(table, event);
    char *text = get_field(table, ANNOTATION);
    return !is_selected_bus(table, get_field(table, ANALYSER), csv_has_prefix(text, "Setup ")) ||
           i2c_parse_annotation_text(table->bus, event.start, text);
}

/* Parses a line such as "200712-200992 i2c-1: Address write: 27", or PulseView's "I²C:
 * Address/Data:" form. */
static bool parse_annotation_line(i2c_table *table) {
    trace_reader *reader = table->bus->reader;
    char *rest = nullptr;
    char *line = table->lines.text;
    for (size_t length = strlen(line); length > 0 && isspace((unsigned char)line[length - 1]);)
        line[--length] = '\0';
    long long sample = strtoll(line, &rest, 10);
    char *name = strchr(rest, ' ');
    char *text = name ? strstr(name, ": ") : nullptr;
    if (!isdigit((unsigned char)*line) || *rest != '-' || !text)
        return LCD_FAIL(reader->error,
                        "the line is not an annotation with its sample numbers; run sigrok-cli "
                        "with --protocol-decoder-samplenum, or check the capture itself");
    if (reader_get_sample_hz(reader) == 0)
        return LCD_FAIL(reader->error, "the annotations count samples; add --sample-rate HZ with "
                                       "the capture's rate, or check the capture itself");
    lcd_ps time = lcd_tick_to_time(sample, reader_get_sample_hz(reader));
    if (time >= LCD_TIME_MAX)
        return fail_invalid_time(table, line);
    *text = '\0';
    text += strlen(": ");
    if (csv_has_prefix(text, "Address/Data: "))
        text += strlen("Address/Data: ");
    return !is_selected_bus(table, name + 1, csv_has_prefix(text, "Address ")) ||
           i2c_parse_annotation_text(table->bus, time, text);
}

static bool parse_line(i2c_table *table, bool is_first) {
    const char *line = table->lines.text;
    if (is_first && i2c_is_heading(line))
        return parse_headings(table);
    return table->separator ? parse_row(table) : parse_annotation_line(table);
}

bool i2c_read_rows(i2c_events *bus, uint64_t max_line_count) {
    trace_reader *reader = bus->reader;
    LCD_AUTO_FREE i2c_table *table = lcd_allocate(1, sizeof *table);
    table->bus = bus;
    table->lines = csv_open_lines(reader);
    bool ok = true;
    /* The inference passes do not block on a live pipe. */
    bool may_wait = bus->style->pass == I2C_PLAY;
    for (uint64_t count = 0; ok && count < max_line_count &&
                             (may_wait || !reader_would_block(reader)) &&
                             csv_read_line(&table->lines);) {
        const char *line = table->lines.text;
        if (count == 0 ? !i2c_is_heading(line) && !i2c_is_annotation(line)
                       : csv_has_no_values(line) && table->lines.length == strlen(line))
            continue;
        ok = csv_check_line(&table->lines) && parse_line(table, count++ == 0);
        reader->is_truncated =
            !ok && table->lines.may_be_truncated && !reader->is_stopped && count > 2;
    }
    return (ok || reader->is_truncated) && !reader->input.failed && i2c_flush(bus);
}

/* Declarations shared by the files of the I²C table reader. rows.c parses the table layouts,
 * annotations.c the decoders' textual annotations, and events.c converts both to events. */
#ifndef LCDSIM_I2C_INTERNAL_H
#define LCDSIM_I2C_INTERNAL_H

#include "sources/trace/csv/lines.h"
#include "sources/trace/number.h"

/* The first rows are read three times: to infer the radix, to infer the address width, and to emit
 * events. */
typedef enum { I2C_FIND_RADIX, I2C_FIND_WIDTH, I2C_PLAY } i2c_pass;

typedef struct {
    i2c_pass pass;
    bool has_hex;     /* A value such as 0C or 08 was seen. */
    bool has_decimal; /* A value such as 12 was seen. */

    /* Evidence on whether addresses include the read bit as an eighth bit. */
    bool has_high_address;
    bool has_wrong_read_bit;
    bool matches_as_7bit;
    bool matches_as_8bit;
    bool has_8bit_addresses;
} i2c_style;

typedef struct {
    trace_reader *reader;
    i2c_style *style;
    uint64_t transfers;
    lcd_ps last_start;
    lcd_i2c_event pending; /* a byte that waits for its acknowledge */
    bool has_pending;
    bool has_address;
    bool has_acknowledges;
} i2c_events;

/* Unless stated otherwise, these functions return false on an error or if the sink stops. */

/* Parses `text` into `byte`. `radix` is 16 for a decoder that always prints hexadecimal, and
 * otherwise NO_RADIX. */
bool i2c_read_byte(i2c_events *bus, const char *text, unsigned radix, uint8_t *byte);
/* Emits `event`, whose address is as the table prints it, after any deferred event. */
bool i2c_emit_event(i2c_events *bus, lcd_i2c_event event);
/* Defers `event` until i2c_acknowledge, for decoders that report the acknowledge separately. */
bool i2c_defer_event(i2c_events *bus, lcd_i2c_event event);
/* Completes the deferred event with its acknowledge at `time`, and emits it. */
bool i2c_acknowledge(i2c_events *bus, lcd_ps time, bool acknowledged);
/* Discards the deferred event as incomplete, or emits it if the table has no acknowledges. */
bool i2c_flush(i2c_events *bus);
/* Parses an acknowledge or direction, such as "ACK", "NAK" or "true", into `is_set`. */
bool i2c_parse_flag(const i2c_events *bus, const char *text, bool *is_set);

/* Parses an annotation such as "Address write: 27" or "Setup Write to [0x27] + ACK". Bit
 * annotations and comments are ignored. */
bool i2c_parse_annotation_text(i2c_events *bus, lcd_ps start, char *text);

/* Returns whether `line` is the heading row of a known table layout. */
bool i2c_is_heading(const char *line);
/* Returns whether `line` is an annotation from sigrok's I²C decoder. */
bool i2c_is_annotation(const char *line);

/* Parses up to `max_line_count` lines from the start of the input. */
bool i2c_read_rows(i2c_events *bus, uint64_t max_line_count);

#endif

#include "sources/trace/reader.h"

#include "base/memory.h"
#include "sources/trace/i2c/internal.h"

enum { INFERENCE_LINE_COUNT = 4096 };

static void resolve_address_width(const trace_reader *reader, i2c_style *style) {
    style->has_8bit_addresses =
        style->has_high_address ||
        (!style->has_wrong_read_bit && !style->matches_as_7bit && style->matches_as_8bit);
    if (style->has_8bit_addresses)
        reader_add_note(reader,
                        "the table's addresses are taken to have the read bit as their eighth");
}

static bool read_table(trace_reader *reader) {
    i2c_style style = {0};
    const i2c_events initial = {.reader = reader, .style = &style, .last_start = -LCD_TIME_MAX};
    i2c_events bus = initial;
    reader->metadata.is_capture = reader->metadata.is_decoded = true;
    reader->now = -LCD_TIME_MAX;
    for (; style.pass < I2C_PLAY; style.pass++, bus = initial)
        if (!i2c_read_rows(&bus, INFERENCE_LINE_COUNT) || !input_restart(&reader->input))
            return false;
    resolve_address_width(reader, &style);
    reader_commit(reader);
    if (!i2c_read_rows(&bus, UINT64_MAX))
        return false;
    reader->input.line = 0;
    if (bus.transfers == 0)
        return LCD_FAIL(reader->error, "this table of I²C traffic has no transfer with its "
                                       "address; export the addresses and the data");
    if (!bus.has_acknowledges)
        reader_add_note(reader,
                        "the table has no acknowledges: each byte is taken as acknowledged");
    return reader_finish(reader, reader->now);
}

static bool is_table(trace_prefix head) {
    LCD_AUTO_FREE char *text = lcd_format("%s", head.bytes);
    char *rest = nullptr;
    const char *line = strtok_r(text, "\r\n", &rest);
    while (line && (csv_is_comment(line) || !(i2c_is_heading(line) || i2c_is_annotation(line))))
        line = strtok_r(nullptr, "\r\n", &rest);
    bool found = line != nullptr;
    return found && is_text_prefix(head);
}

const trace_format i2c_format = {is_table, read_table, true};

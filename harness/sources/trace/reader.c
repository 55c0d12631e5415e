#include "sources/trace/reader.h"

#include "base/memory.h"

#include <stdarg.h>

bool is_text_prefix(trace_prefix head) {
    for (size_t i = 0; i < head.size; i++)
        if ((unsigned char)head.bytes[i] < '\t')
            return false;
    return true;
}

bool reader_select_channels(trace_reader *reader) {
    if (reader->sink->select_channels(reader->sink, &reader->selection))
        return true;
    reader->input.line = 0;
    return false;
}

void reader_commit(trace_reader *reader) {
    if (!reader->selection.is_trial)
        input_commit(&reader->input);
}

bool reader_emit_gap(trace_reader *reader, lcd_ps time) {
    reader->is_stopped = !reader->sink->gap(reader->sink, time);
    return !reader->is_stopped;
}

bool reader_finish(trace_reader *reader, lcd_ps end) {
    reader->input.line = 0;
    return reader->sink->finish(reader->sink, end);
}

void reader_add_note(const trace_reader *reader, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    LCD_AUTO_FREE char *note = lcd_format_list(format, arguments);
    va_end(arguments);
    reader->sink->add_note(reader->sink, note);
}

bool reader_read_block(trace_reader *reader) {
    trace_input *input = &reader->input;
    if (!input->is_live)
        lcd_progress_show(reader->progress, reader->now, input->offset, input->size);
    if (input_has_stalled(input) && !reader->sink->idle(reader->sink))
        reader->is_stopped = input->failed = true;
    return input_read_block(input);
}

bool reader_would_block(trace_reader *reader) {
    trace_input *input = &reader->input;
    return input->is_live && !memchr(input->next, '\n', (size_t)(input->end - input->next)) &&
           input_has_stalled(input);
}

int64_t reader_get_sample_hz(const trace_reader *reader) {
    return reader->options->sample_hz != 0 ? reader->options->sample_hz : reader->metadata.file_hz;
}

bool reader_fail_missing_rate(trace_reader *reader) {
    reader->input.line = 0;
    return LCD_FAIL(reader->error,
                    "this export of an FPGA's logic analyser only counts its samples; give the "
                    "frequency of the analyser's clock, as in --sample-rate 50MHz");
}

bool reader_check_name(const trace_reader *reader, size_t length) {
    return length <= TRACE_MAX_NAME_BYTES ||
           LCD_FAIL(reader->error, "a name is longer than the limit of %d bytes; shorten it",
                    TRACE_MAX_NAME_BYTES);
}

bool set_level(trace_levels *levels, unsigned channel, char level) {
    uint64_t bit = UINT64_C(1) << channel;
    levels->level &= ~bit;
    levels->x &= ~bit;
    levels->z &= ~bit;
    switch (level >= 'A' && level <= 'Z' ? level | 0x20 : level) {
    case '1':
    case 'h':
        levels->level |= bit;
        return true;
    case 'x':
    case 'u':
    case 'w':
    case '-':
        levels->x |= bit;
        return true;
    case 'z':
        levels->z |= bit;
        return true;
    case '0':
    case 'l':
        return true;
    default:
        return false;
    }
}

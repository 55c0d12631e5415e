/* Determines the duration of a VCD tick. */
#include "sources/trace/number.h"
#include "sources/trace/vcd/internal.h"

enum { FS_PER_PS = 1000, MAX_SAMPLE_TICKS = 10000000, TIMES_BEFORE_START = 2 };

typedef struct {
    int64_t ticks;
    int64_t sample;
} sample_mark;

/* Finds up to two of SignalTap's `$comment Sample -16 (Start) $end` marks, which follow a
 * timestamp. Returns how many it found. */
static size_t find_marks(vcd_reader *vcd, sample_mark marks[2]) {
    size_t count = 0;
    int64_t ticks = 0;
    for (size_t times = 0;
         count < 2 && (count > 0 || times <= TIMES_BEFORE_START) && vcd_read_token(vcd);) {
        char text[64];
        size_t length = 0;
        lcd_decimal number;
        if (vcd->token[0] == '#' && parse_trace_number(vcd->token + 1, &number))
            times += lcd_decimal_scale(number, 0, INT64_MAX, &ticks);
        else if (vcd_token_equals(vcd, "$comment") &&
                 vcd_read_section(vcd, text, sizeof text, &length) &&
                 strncmp(text, "Sample ", 7) == 0 && parse_trace_number(text + 7, &number) &&
                 lcd_decimal_scale(number, 0, INT32_MAX, &marks[count].sample))
            marks[count++].ticks = ticks;
    }
    return count;
}

/* Derives the ticks per sample from SignalTap's marks, and rewinds. Quartus's simulator writes the
 * same $version, but no marks. */
static bool measure_signaltap(vcd_reader *vcd) {
    trace_input *input = &vcd->reader->input;
    sample_mark marks[2];
    if (find_marks(vcd, marks) == 2 && marks[1].sample > marks[0].sample) {
        int64_t ticks = (marks[1].ticks - marks[0].ticks) / (marks[1].sample - marks[0].sample);
        vcd->sample_ticks = ticks > 0 && ticks <= MAX_SAMPLE_TICKS ? ticks : 0;
    }
    if (input->failed || !input_restart(input))
        return false;
    while (vcd_read_token(vcd) && !vcd_token_equals(vcd, "$enddefinitions"))
        continue;
    return !input->failed;
}

/* An FPGA analyser reports 1 ps or 1 ns per sample unless its clock is configured, so those periods
 * require --sample-rate. */
static bool apply_sample_rate(vcd_reader *vcd) {
    trace_reader *reader = vcd->reader;
    reader->metadata.is_capture = reader->metadata.is_embedded_analyser = true;
    reader->metadata.is_four_state = false;
    if (reader->options->sample_hz != 0)
        return true;
    lcd_int128 period_fs = (lcd_int128)vcd->sample_ticks * vcd->tick_fs;
    vcd->sample_ticks = 0;
    return period_fs > LCD_NS * FS_PER_PS || reader_fail_missing_rate(reader);
}

static bool apply_timescale(vcd_reader *vcd) {
    const trace_reader *reader = vcd->reader;
    lcd_ps specified_ps = reader->options->timescale;
    bool is_default = vcd->tick_fs == LCD_S * FS_PER_PS;
    if (specified_ps != 0 && (vcd->tick_fs == 0 || is_default))
        vcd->tick_fs = specified_ps * FS_PER_PS;
    else if (specified_ps != 0 && vcd->tick_fs != specified_ps * FS_PER_PS)
        reader_add_note(reader, "--timescale is not used, as the file has a $timescale of its own");
    return vcd->tick_fs != 0 ||
           LCD_FAIL(reader->error, "there is no $timescale, so the times mean nothing; give the "
                                   "length of a tick, as in --timescale 1ns");
}

bool vcd_resolve_timescale(vcd_reader *vcd) {
    if (vcd->from_quartus && vcd->reader->input.line > 0 && !measure_signaltap(vcd))
        return false;
    if (vcd->sample_ticks != 0)
        return apply_sample_rate(vcd);
    if (!apply_timescale(vcd))
        return false;
    lcd_int128 zero = (lcd_int128)vcd->zero_ticks * vcd->tick_fs / FS_PER_PS;
    vcd->zero = (lcd_ps)zero;
    return (zero > -LCD_TIME_MAX && zero < LCD_TIME_MAX) ||
           LCD_FAIL(vcd->reader->error, "$timezero is past the limit of 46 days; remove it");
}

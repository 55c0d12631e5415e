#include "sources/trace/play/period.h"

static int64_t get_stated_rate(const trace_options *options, const trace_metadata *metadata) {
    return options->sample_hz != 0 ? options->sample_hz : metadata->file_hz;
}

static bool is_exact(const trace_options *options, const trace_metadata *metadata) {
    return options->exact || metadata->is_embedded_analyser || metadata->is_decoded;
}

bool period_needs_timestamps(const trace_options *options, const trace_metadata *metadata) {
    return metadata->is_capture && !is_exact(options, metadata) &&
           get_stated_rate(options, metadata) == 0;
}

/* Rounded timestamps can shorten an interval by one unit of their last digit. */
static lcd_ps get_rounded_period(const trace_grid *grid, int64_t hz) {
    lcd_ps period = LCD_S / hz;
    lcd_ps digit = grid_get_resolution(grid);
    return digit < period && period % digit != 0 ? period + digit : period;
}

static lcd_ps infer_period(const trace_grid *grid, lcd_notes *notes) {
    int64_t hz = grid_find_rounded_rate(grid);
    lcd_ps divisor = grid->divisor < LCD_S ? grid->divisor : LCD_S;
    if (hz == 0) {
        lcd_add_note(
            notes,
            "the file states no sample rate: the sample period is taken as %s, the greatest "
            "common divisor of its timestamps; --sample-rate overrides that",
            lcd_describe_time(divisor).text);
        return divisor;
    }
    lcd_add_note(
        notes,
        "the file states no sample rate: taken as %g MHz, whose sample times its timestamps "
        "are, rounded to a common divisor of %s; --sample-rate overrides that",
        (double)hz / 1e6, lcd_describe_time(divisor).text);
    return get_rounded_period(grid, hz);
}

lcd_ps determine_sample_period(const trace_options *options, const trace_metadata *metadata,
                               lcd_ps last, lcd_notes *notes) {
    const trace_grid *grid = &metadata->grid;
    int64_t hz = get_stated_rate(options, metadata);
    if (is_exact(options, metadata) || (hz == 0 && !metadata->is_capture))
        return 0;
    lcd_ps period = hz != 0 ? get_rounded_period(grid, hz) : infer_period(grid, notes);
    lcd_ps resolution = grid_get_resolution_at(grid, last);
    if (resolution <= period || resolution <= grid->divisor)
        return period;
    lcd_add_note(notes,
                 "the times have so few digits that by %s the last one is %s: that is taken as the "
                 "sample period",
                 lcd_describe_time(last).text, lcd_describe_time(resolution).text);
    return resolution;
}

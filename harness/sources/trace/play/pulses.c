#include "sources/trace/play/pulses.h"

#include "messages/describe.h"

#include <inttypes.h>

/* Below these, a unit 1000 times smaller would give pulses that no host produces. */
constexpr lcd_ps MAX_TYPICAL_E_PULSE = 8 * LCD_US;
constexpr lcd_ps MAX_TYPICAL_SCL_PULSE = 200 * LCD_US;

/* In a dump, occasional zero-width pulses are glitches that the model reports. An analyser cannot
 * record one. */
static bool has_collapsed_edges(const trace_pulses *pulses, const trace_metadata *metadata,
                                bool is_sampled) {
    if (pulses->collapsed == 0)
        return false;
    if (!is_sampled)
        return pulses->collapsed > 4 * pulses->count;
    return pulses->count == 0 || pulses->collapsed > 1 ||
           grid_get_resolution_at(&metadata->grid, pulses->first_collapse) >= pulses->shortest;
}

/* Returns whether seconds are a plausible unit for the pulse widths and the waits. */
static bool is_plausible_in_seconds(const trace_pulses *pulses, bool is_i2c) {
    if (pulses->count == 0 ||
        pulses->shortest < (is_i2c ? MAX_TYPICAL_SCL_PULSE : MAX_TYPICAL_E_PULSE))
        return true;
    return !is_i2c && pulses->shortest < PULSES_LONG_WAIT && !pulses->starts_slowly &&
           4 * pulses->long_waits < pulses->count;
}

bool pulses_check(const trace_pulses *pulses, const trace_metadata *metadata,
                  const trace_options *options, bool is_i2c, lcd_ps period, lcd_problem *error) {
    const char *line = is_i2c ? "SCL" : "E";
    bool is_sampled = metadata->is_capture && !options->exact;
    if (metadata->assumes_seconds && !is_plausible_in_seconds(pulses, is_i2c))
        return LCD_FAIL(error,
                        "the times have no unit, and may not be seconds: the shortest pulse of %s "
                        "would last %s; give the unit, as in --timescale 1us",
                        line, lcd_describe_time(pulses->shortest).text);
    /* With such a unit, every wait would pass. */
    if (pulses->count > 0 && pulses->shortest >= LCD_S && options->timescale != LCD_S)
        return LCD_FAIL(error,
                        "the unit of the times cannot be right: the shortest pulse of %s would "
                        "last %s; %s, or add --timescale 1s if the host is that slow",
                        line, lcd_describe_time(pulses->shortest).text,
                        metadata->is_capture
                            ? "correct the unit or the sample rate"
                            : "a simulator takes 1 s for a source with no `timescale, "
                              "so add one, or give the unit, as in --timescale 1ns");
    if (has_collapsed_edges(pulses, metadata, is_sampled))
        return LCD_FAIL(error,
                        "the times are too coarse to put the edges in order: %s goes up and down "
                        "within one timestamp %" PRIu64 " time%s, first at %s; %s",
                        line, pulses->collapsed, pulses->collapsed == 1 ? "" : "s",
                        lcd_describe_time(pulses->first_collapse).text,
                        metadata->is_capture
                            ? "they were printed with too few digits, so export them "
                              "with more, and not through a spreadsheet"
                            : "dump with a finer `timescale, and put a delay between them");
    lcd_ps resolution = grid_get_resolution_at(&metadata->grid, pulses->last_edge);
    if (is_sampled && period > 0 && resolution > period && resolution > metadata->grid.divisor)
        return LCD_FAIL(error,
                        "the times are too coarse: they were printed with so few digits that by %s "
                        "the last one is %s; export them with more",
                        lcd_describe_time(pulses->last_edge).text,
                        lcd_describe_time(resolution).text);
    return true;
}

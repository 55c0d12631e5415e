/* Finds the second enable of a two-chip module from the traffic. */
#include "base/memory.h"
#include "inference/traffic/infer.h"

#include "inference/scoring/scorer.h"
#include "inference/traffic/correlation.h"

constexpr size_t MIN_EXCLUSIVE_STROBES = 2;
/* Thresholds in bits, tuned on the wiring sweep. */
constexpr float MIN_LINE_CORRELATION_BITS = 3;
constexpr float MIN_PROGRAM_BITS = 8;

/* Counts the strobes of `second` whose bus levels differ from those at the adjacent strobes of
 * `first`. A skewed copy of E has none. */
static size_t count_exclusive_strobes(lcd_strobes first, lcd_strobes second, uint64_t bus) {
    size_t count = 0;
    size_t next = 0;
    for (const lcd_sample *strobe = second.items; strobe < second.items + second.count; strobe++) {
        while (next < first.count && first.items[next].time < strobe->time)
            next++;
        bool is_before = next < first.count && !((first.items[next].levels ^ strobe->levels) & bus);
        bool is_after = next > 0 && !((first.items[next - 1].levels ^ strobe->levels) & bus);
        count += !is_before && !is_after && next < MAX_STROBES;
    }
    return count;
}

static bool is_correlated_with_bus(const edge_record *record, unsigned channel,
                                   const lcd_wiring *wiring) {
    correlation correlations = measure_correlation(record, channel);
    unsigned line_count = 0;
    for (unsigned line = lcd_get_lowest_line(wiring); line < 8; line++)
        line_count += correlations.bits[wiring->channels[line]] > MIN_LINE_CORRELATION_BITS;
    return 2 * line_count > 8 - lcd_get_lowest_line(wiring);
}

uint8_t find_second_enable(const edge_record *record, const lcd_wiring *wiring,
                           bool *is_clock_like) {
    unsigned e = wiring->channels[PIN_E];
    LCD_AUTO_FREE lcd_sample *strobes = lcd_allocate(2 * MAX_STROBES, sizeof *strobes);
    LCD_AUTO_FREE lcd_scorer *scorer = lcd_scorer_new();
    lcd_strobes first = {strobes, latch_strobes(record, e, strobes)};
    lcd_ps width = get_median_pulse_width(record, e);
    uint8_t found = LCD_NO_CHANNEL;
    float best_bits = MIN_PROGRAM_BITS;
    for (unsigned channel = 0; channel < record->channel_count; channel++) {
        lcd_ps other_width = get_median_pulse_width(record, channel);
        if (lcd_get_level(get_used_channels(wiring), channel) || other_width > 2 * width ||
            width > 2 * other_width)
            continue;
        lcd_strobes second = {strobes + MAX_STROBES,
                              latch_strobes(record, channel, strobes + MAX_STROBES)};
        if (count_exclusive_strobes(first, second,
                                    get_used_channels(wiring) & ~get_channel_mask(e)) <
                MIN_EXCLUSIVE_STROBES ||
            !is_correlated_with_bus(record, channel, wiring))
            continue;
        lcd_scorer_set_strobes(scorer, second);
        lcd_wiring trial = *wiring;
        for (unsigned phase = 0; phase < 2; phase++) {
            trial.starts_mid_byte = phase;
            lcd_analysis analysis = lcd_score_wiring(scorer, &trial);
            if (analysis.bits <= best_bits)
                continue;
            found = (uint8_t)channel;
            best_bits = analysis.bits;
            *is_clock_like = is_periodic(second);
        }
    }
    return found;
}

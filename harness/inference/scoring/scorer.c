#include "inference/scoring/scorer.h"

#include "base/memory.h"

#include <stdlib.h>

/* The minimum scores of a plausible program, in bits, tuned on the wiring sweep. */
constexpr float MIN_BITS_WITH_START_UP = 14;
constexpr float MIN_BITS_IN_MID_STREAM = 25;
/* During one poll loop, the busy flag falls and the address may change. Each further change of the
 * status byte has a cost. */
constexpr int EXPECTED_STATUS_CHANGES = 2;
constexpr int STATUS_CHANGE_BITS = 3;

lcd_scorer *lcd_scorer_new(void) {
    lcd_scorer *scorer = lcd_allocate(1, sizeof *scorer);
    lcd_priors_init(&scorer->priors);
    return scorer;
}

void lcd_scorer_set_strobes(lcd_scorer *scorer, lcd_strobes strobes) {
    scorer->strobes = strobes;
    scorer->noisy_channels = 0;
    scorer->has_frame = false;
}

void lcd_scorer_build_frame(lcd_scorer *scorer, const lcd_wiring *wiring) {
    const lcd_wiring *last = &scorer->framed_wiring;
    if (scorer->has_frame && last->channels[PIN_RS] == wiring->channels[PIN_RS] &&
        last->channels[PIN_RW] == wiring->channels[PIN_RW] &&
        lcd_get_lowest_line(last) == lcd_get_lowest_line(wiring) &&
        last->starts_mid_byte == wiring->starts_mid_byte)
        return;
    lcd_frame_strobes(scorer->strobes, wiring, &scorer->frame);
    scorer->has_frame = true;
    scorer->framed_wiring = *wiring;
    scorer->cached_columns = 0;
}

const uint8_t *lcd_scorer_get_column(lcd_scorer *scorer, unsigned channel) {
    uint8_t *column = scorer->columns[channel];
    if (scorer->cached_columns >> channel & 1)
        return column;
    const lcd_frame *frame = &scorer->frame;
    unsigned shift = lcd_get_lowest_line(&scorer->framed_wiring);
    for (size_t i = 0; i < frame->count; i++) {
        unsigned first = frame->writes[i].first >> channel & 1;
        unsigned second = frame->writes[i].second >> channel & 1;
        column[i] = (uint8_t)(first << shift | second);
    }
    scorer->cached_columns |= (uint64_t)1 << channel;
    return column;
}

uint8_t lcd_decode_transfer(const lcd_transfer *transfer, const lcd_wiring *wiring) {
    unsigned lowest = lcd_get_lowest_line(wiring);
    unsigned byte = 0;
    for (unsigned line = lowest; line < 8; line++)
        byte |= (unsigned)lcd_get_level(transfer->first, wiring->channels[line]) << line |
                (unsigned)lcd_get_level(transfer->second, wiring->channels[line])
                    << (line - lowest);
    return (uint8_t)byte;
}

static float get_status_change_cost(const lcd_frame *frame, uint64_t data_channels) {
    int changes = -EXPECTED_STATUS_CHANGES;
    for (const lcd_transfer *poll = frame->polls + 1; poll < frame->polls + frame->poll_count;
         poll++)
        changes += (((poll->first ^ poll[-1].first) | (poll->second ^ poll[-1].second)) &
                    data_channels) != 0;
    return changes > 0 ? (float)(changes * STATUS_CHANGE_BITS) : 0;
}

lcd_analysis lcd_score_wiring(lcd_scorer *scorer, const lcd_wiring *wiring) {
    lcd_scorer_build_frame(scorer, wiring);
    size_t count = scorer->frame.count;
    unsigned lowest = lcd_get_lowest_line(wiring);
    lcd_bytes values = {.is_4bit = lowest > 0};
    uint8_t *bytes = values.writes;
    uint64_t data_channels = 0;
    for (unsigned line = 8; line-- > lowest;) {
        const uint8_t *column = lcd_scorer_get_column(scorer, wiring->channels[line]);
        for (size_t i = 0; i < LCD_FRAME_BYTES; i++)
            bytes[i] = (uint8_t)(2 * bytes[i] + column[i]);
        data_channels |= (uint64_t)1 << wiring->channels[line];
    }
    /* The last two nibbles of a reset are separate strobes, so they are never swapped. */
    for (size_t i = 0; i < count && wiring->low_nibble_first; i++)
        if (bytes[i] != 0x32 || scorer->frame.writes[i].is_data)
            bytes[i] = (uint8_t)(bytes[i] << 4 | bytes[i] >> 4);
    lcd_transfer trusted = {.first = ~scorer->noisy_channels, .second = ~scorer->noisy_channels};
    values.trusted_bits = lcd_decode_transfer(&trusted, wiring);
    for (size_t i = 0; i < scorer->frame.read_count; i++)
        values.reads[i] = lcd_decode_transfer(&scorer->frame.reads[i].read, wiring);
    lcd_analysis analysis = lcd_analyze_program(&scorer->priors, &scorer->frame, &values);
    analysis.bits -= get_status_change_cost(&scorer->frame, data_channels);
    return analysis;
}

bool lcd_is_plausible(const lcd_analysis *analysis) {
    return analysis->bits >=
               (analysis->has_start_up ? MIN_BITS_WITH_START_UP : MIN_BITS_IN_MID_STREAM) &&
           analysis->anomaly_count <= 1 + analysis->novel_count / 6;
}

/* An E that is high from the start is floating during the host's reset, so its first fall is no
 * strobe. */
size_t lcd_find_strobes(const lcd_sample *changes, size_t count, const lcd_wiring *wiring,
                        lcd_sample *strobes) {
    size_t found = 0;
    bool has_risen = false;
    for (size_t i = 1; i < count; i++) {
        bool is_high =
            lcd_get_level(changes[i].levels, wiring->channels[PIN_E]) != wiring->e_inverted;
        if (!lcd_get_level(changes[i].levels ^ changes[i - 1].levels, wiring->channels[PIN_E]))
            continue;
        if (has_risen && !is_high)
            strobes[found++] = (lcd_sample){changes[i].time, changes[i - 1].levels};
        has_risen |= is_high;
    }
    return found;
}

int lcd_score_changes(const lcd_change *changes, size_t count, uint16_t wired) {
    LCD_AUTO_FREE lcd_sample *samples = lcd_allocate(count + count / 2 + 1, sizeof *samples);
    for (size_t i = 0; i < count; i++)
        samples[i] = (lcd_sample){changes[i].time, changes[i].level & wired};
    lcd_wiring wiring = lcd_create_identity_wiring(wired & LCD_DB_LOW ? 0 : 4);
    LCD_AUTO_FREE lcd_scorer *scorer = lcd_scorer_new();
    lcd_scorer_set_strobes(
        scorer,
        (lcd_strobes){samples + count, lcd_find_strobes(samples, count, &wiring, samples + count)});
    float aligned_bits = lcd_score_wiring(scorer, &wiring).bits;
    wiring.starts_mid_byte = true;
    float shifted_bits = lcd_score_wiring(scorer, &wiring).bits;

    return (int)(aligned_bits > shifted_bits ? aligned_bits : shifted_bits);
}

#include "inference/traffic/beam.h"

#include "inference/scoring/log_ratio.h"
#include "inference/traffic/edges.h"

#include <string.h>

/* The writes that are sampled: enough for an initialization sequence and one row of text. */
constexpr size_t MAX_INSTRUCTIONS = 9;
constexpr size_t MAX_DATA_WRITES = 16;
constexpr size_t MAX_SAMPLES = MAX_INSTRUCTIONS + MAX_DATA_WRITES;

typedef struct {
    lcd_wiring wiring;
    uint64_t used;
    float noise;
    float bits;
    uint8_t prefixes[MAX_SAMPLES];
} beam_entry;

/* Distinct writes, instructions first, as the bits of each channel in the pool. */
typedef struct {
    size_t count;
    uint8_t kinds[MAX_SAMPLES];
    uint8_t columns[LCD_MAX_CHANNELS][MAX_SAMPLES];
    float noise[LCD_MAX_CHANNELS];
} sample_set;

typedef struct {
    beam_entry guesses[BEAM_WIDTH];
    size_t count;
} beam;

static float convert_cost_to_probability(float cost) {
    unsigned integer_part = (unsigned)cost;
    return (1 - (cost - (float)integer_part) / 2) / (float)(1U << integer_part);
}

static float get_byte_probability(const lcd_priors *priors, bool is_4bit, beam_kind kind,
                                  uint8_t byte) {
    static const lcd_text_style styles[BEAM_TEXTS][2] = {
        [AS_ASCII] = {LCD_STYLE_LETTERS, LCD_STYLE_LETTERS},
        [AS_UPPER_HALF] = {LCD_STYLE_KATAKANA, LCD_STYLE_RUSSIAN},
        [AS_DOT_ROWS] = {LCD_STYLE_DOT_ROWS, LCD_STYLE_DOT_ROWS},
        [AS_UNKNOWN] = {LCD_STYLE_ANY, LCD_STYLE_ANY}};
    if (kind >= BEAM_TEXTS)
        return convert_cost_to_probability(priors->costs[is_4bit][kind == AS_START_UP][byte]);
    return 0.47F * (lcd_get_style_probability(&priors->language, styles[kind][0], byte) +
                    lcd_get_style_probability(&priors->language, styles[kind][1], byte)) +
           0.06F / LCD_CODES;
}

void beam_tables_init(beam_tables *tables, const lcd_priors *priors) {
    for (unsigned i = 0; i < 2 * BEAM_KINDS; i++) {
        bool is_4bit = i % 2;
        beam_kind kind = (beam_kind)(i / 2);
        for (unsigned lines = 1, width = is_4bit ? 4 : 8; lines <= width; lines++) {
            float probabilities[LCD_CODES] = {0};
            unsigned mask = ((1U << lines) - 1) * (is_4bit ? 0x11 : 1);
            for (unsigned byte = 0; byte < LCD_CODES; byte++)
                probabilities[byte >> (width - lines) & mask] +=
                    get_byte_probability(priors, is_4bit, kind, (uint8_t)byte);
            for (unsigned top = 0; top < LCD_CODES; top++)
                tables->costs[is_4bit][lines - 1][kind][top] =
                    -lcd_approximate_log2(probabilities[top] + 1e-9F);
        }
    }
}

static size_t select_writes(const lcd_frame *frame, bool is_data, bool from_end, uint64_t channels,
                            size_t *selected) {
    size_t count = 0;
    for (size_t step = 0;
         step < frame->count && count < (is_data ? MAX_DATA_WRITES : MAX_INSTRUCTIONS); step++) {
        size_t i = from_end ? frame->count - 1 - step : step;
        const lcd_transfer *write = &frame->writes[i];
        bool is_new = write->is_data == is_data && !write->is_unpaired;
        for (size_t j = 0; j < count && is_new; j++) {
            const lcd_transfer *other = &frame->writes[selected[j]];
            is_new = ((write->first ^ other->first) | (write->second ^ other->second)) & channels;
        }
        if (is_new)
            selected[count++] = i;
    }
    return count;
}

static void collect_samples(const beam_request *request, uint64_t channels, sample_set *samples) {
    lcd_scorer *scorer = request->scorer;
    size_t selected[MAX_SAMPLES];
    size_t first = select_writes(&scorer->frame, false, false, channels, selected);
    /* Custom characters are defined before the text that uses them. */
    size_t count = first + select_writes(&scorer->frame, true, request->text != AS_DOT_ROWS,
                                         channels, selected + first);
    size_t first_text = 0;
    while (first_text < scorer->frame.count && !scorer->frame.writes[first_text].is_data)
        first_text++;
    samples->count = request->text == AS_UNKNOWN ? first : count;
    for (size_t i = 0; i < samples->count; i++)
        samples->kinds[i] =
            (uint8_t)(i >= first                                   ? request->text
                      : selected[i] < first_text && first_text > 1 ? AS_START_UP
                                                                   : AS_INSTRUCTION);
    bool is_4bit = lcd_get_lowest_line(&scorer->framed_wiring) > 0;
    for (; channels != 0; channels &= channels - 1) {
        unsigned channel = get_first_channel(channels);
        const uint8_t *column = lcd_scorer_get_column(scorer, channel);
        unsigned highs = 0;
        for (size_t i = 0; i < samples->count; i++) {
            samples->columns[channel][i] = column[selected[i]];
            highs += (column[selected[i]] & 1U) + (column[selected[i]] >> 4);
        }
        samples->noise[channel] =
            lcd_get_noise_cost((float)((samples->count << is_4bit) - highs), (float)highs) -
            request->penalties[channel];
    }
}

static void extend_entry(const float costs[BEAM_KINDS][LCD_CODES], const sample_set *samples,
                         const beam_entry *from, unsigned line, uint8_t channel, beam *next) {
    const uint8_t *column = samples->columns[channel];
    float bits = from->noise + samples->noise[channel];
    for (size_t i = 0; i < samples->count; i++)
        bits -= costs[samples->kinds[i]][2 * from->prefixes[i] + column[i]];
    if (next->count == BEAM_WIDTH && bits <= next->guesses[BEAM_WIDTH - 1].bits)
        return;
    size_t index = next->count < BEAM_WIDTH ? next->count++ : BEAM_WIDTH - 1;
    for (; index > 0 && next->guesses[index - 1].bits < bits; index--)
        next->guesses[index] = next->guesses[index - 1];
    beam_entry *entry = &next->guesses[index];
    *entry = *from;
    entry->wiring.channels[line] = channel;
    entry->used |= get_channel_mask(channel);
    entry->noise += samples->noise[channel];
    entry->bits = bits;
    for (size_t i = 0; i < samples->count; i++)
        entry->prefixes[i] = (uint8_t)(2 * from->prefixes[i] + column[i]);
}

size_t search_data_lines(const beam_request *request, const lcd_wiring *specified,
                         lcd_wiring guesses[BEAM_WIDTH]) {
    unsigned lowest_line = lcd_get_lowest_line(&request->scorer->framed_wiring);
    uint64_t pool = request->pool & ~get_used_channels(specified);
    uint64_t channels = pool;
    for (unsigned line = lowest_line; line < 8; line++)
        channels |= get_channel_mask(specified->channels[line]);
    sample_set samples;
    collect_samples(request, channels, &samples);

    beam current = {.guesses = {{.wiring = *specified}}, .count = 1};
    for (unsigned line = 8; line-- > lowest_line;) {
        beam next;
        next.count = 0;
        for (const beam_entry *from = current.guesses; from < current.guesses + current.count;
             from++) {
            uint64_t remaining = specified->channels[line] != LCD_NO_CHANNEL
                                     ? get_channel_mask(specified->channels[line])
                                     : pool & ~from->used & (line < 6 ? request->varying : pool);
            for (; remaining != 0; remaining &= remaining - 1)
                extend_entry(request->tables->costs[lowest_line > 0][7 - line], &samples, from,
                             line, get_first_channel(remaining), &next);
        }
        current.count = next.count;
        memcpy(current.guesses, next.guesses, next.count * sizeof *next.guesses);
    }
    for (size_t i = 0; i < current.count; i++)
        guesses[i] = current.guesses[i].wiring;
    return current.count;
}

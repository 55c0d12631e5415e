#include "inference/traffic/infer.h"

#include "base/memory.h"
#include "base/problem.h"
#include "inference/scoring/log_ratio.h"
#include "inference/traffic/correlation.h"
#include "inference/traffic/search.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

constexpr size_t MIN_STROBES = 5;
constexpr unsigned MAX_ENABLE_CANDIDATES = 6;
constexpr unsigned BUS_LINE_COUNT = 10; /* DB, RS and R/W */
constexpr int MIN_ANOMALY_REDUCTION = 3;
constexpr unsigned MIN_UNEXPLAINED_ANOMALIES = 2;
constexpr int MIN_UNUSED_LINES_4BIT = 2;

/* Margins and thresholds in bits, tuned on the wiring sweep. */
constexpr float MARGIN_IN_MID_STREAM_BITS = 20; /* of the best wiring over the next */
constexpr float MARGIN_4BIT_BITS = 7;
/* On eight lines, indexed by [the upper pins differ][the text is words]. */
static constexpr float MARGIN_8BIT_BITS[2][2] = {{7, 5}, {14, 10}};
constexpr float MARGIN_PER_ANOMALY_BITS = 3;
constexpr float MIN_LISTED_BITS = 5;
constexpr float MAX_PIN_PENALTY_BITS = 6;
constexpr float CORRELATION_SCALE_BITS = 8;

/* With fewer strobes and at least this many unrelated channels, one may match a line by chance,
 * unless the text has this many letters. */
constexpr size_t MIN_STROBES_AMONG_NOISE = 24;
constexpr int MIN_NOISE_CHANNELS = 8;
constexpr float MIN_LETTERS_AMONG_NOISE = 7;

typedef struct {
    search_result results[MAX_ENABLE_CANDIDATES];
    size_t count;
    const search_result *best;
} enable_searches;

/* Returns the mask of the candidates for E, and adds to their `weights`. The other channels
 * correlate with an enable more than it does with them. */
static uint64_t score_enable_candidates(const edge_record *record, const lcd_wiring *specified,
                                        float *weights) {
    if (specified->channels[PIN_E] != LCD_NO_CHANNEL)
        return count_pulses(record, specified->channels[PIN_E]) < MIN_STROBES
                   ? 0
                   : get_channel_mask(specified->channels[PIN_E]);
    correlation correlations[LCD_MAX_CHANNELS] = {0};
    uint64_t candidates = 0;
    for (unsigned e = 0; e < record->channel_count; e++) {
        if (count_pulses(record, e) < MIN_STROBES)
            continue;
        correlations[e] = measure_correlation(record, e);
        candidates |= is_duplicate_channel(record, e) ? 0 : get_channel_mask(e);
    }
    for (unsigned e = 0; e < record->channel_count; e++) {
        float advantages[LCD_MAX_CHANNELS];
        uint64_t followers = 0;
        for (unsigned other = 0; other < record->channel_count; other++) {
            advantages[other] = correlations[e].bits[other] - MAX(correlations[other].bits[e], 0);
            followers |= advantages[other] > 0 ? get_channel_mask(other) : 0;
        }
        /* The logarithm favours many correlated lines over a few very active ones. */
        for (followers = select_top_channels(followers, advantages, BUS_LINE_COUNT); followers != 0;
             followers &= followers - 1)
            weights[e] += lcd_approximate_log2(1 + advantages[get_first_channel(followers)] /
                                                       CORRELATION_SCALE_BITS);
    }
    return candidates & ~get_used_channels(specified);
}

static const lcd_fit *get_best_fit(const search_result *result) {
    return &result->ranking.fits[0];
}

/* Searches the candidates for E in order of weight. Once one is plausible, those with a much lower
 * weight are skipped. */
static void search_enables(const edge_record *record, const lcd_wiring *specified,
                           enable_searches *searches) {
    LCD_AUTO_FREE lcd_scorer *scorer = lcd_scorer_new();
    LCD_AUTO_FREE search_context *context = lcd_allocate(1, sizeof *context);
    context->record = record;
    context->specified = *specified;
    context->scorer = scorer;
    beam_tables_init(&context->tables, &context->scorer->priors);
    float weights[LCD_MAX_CHANNELS] = {0};
    float best_weight = 0;
    uint64_t remaining = select_top_channels(score_enable_candidates(record, specified, weights),
                                             weights, MAX_ENABLE_CANDIDATES);
    while (remaining != 0) {
        uint8_t e = get_first_channel(select_top_channels(remaining, weights, 1));
        remaining &= ~get_channel_mask(e);
        const lcd_fit *best = searches->best ? get_best_fit(searches->best) : nullptr;
        if (best && lcd_is_plausible(&best->analysis) && 3 * weights[e] < best_weight)
            break;
        /* A bus line that is used as E latches fragments of text, but no initialization. */
        bool is_initialized =
            best && best->analysis.is_initialized && lcd_is_plausible(&best->analysis);
        if (is_initialized &&
            lcd_get_level(get_used_channels(&best->wiring) | searches->best->counters, e))
            continue;
        search_result *result = &searches->results[searches->count];
        search_wirings(context, e, result);
        if (result->ranking.count == 0 ||
            (is_initialized && !get_best_fit(result)->analysis.is_initialized))
            continue;
        searches->count++;
        if (!best || get_best_fit(result)->score > best->score) {
            searches->best = result;
            best_weight = weights[e];
        }
    }
}

static void add_fit(inference *result, lcd_fit fit, uint8_t e2) {
    if (!lcd_get_level(get_used_channels(&fit.wiring), e2))
        fit.wiring.channels[PIN_E2] = e2;
    if (result->count < LCD_MAX_FITS)
        result->fits[result->count++] = fit;
}

/* Returns the total penalty of the channels that are in `wiring` but not in `other`. */
static float sum_exclusive_penalties(const search_result *result, const lcd_wiring *wiring,
                                     const lcd_wiring *other) {
    float penalty = 0;
    for (uint64_t remaining = get_used_channels(wiring) & ~get_used_channels(other); remaining != 0;
         remaining &= remaining - 1)
        penalty += result->penalties[get_first_channel(remaining)];
    return penalty;
}

/* Returns the additional margin over `alternative`. One of many unrelated channels may improve the
 * text by chance, so its penalty is counted twice. */
static float get_noise_margin(const search_result *result, const lcd_wiring *alternative) {
    const lcd_wiring *best = &get_best_fit(result)->wiring;
    return MAX(sum_exclusive_penalties(result, best, alternative) -
                   sum_exclusive_penalties(result, alternative, best),
               0);
}

static bool has_long_text(const lcd_fit *fit) {
    return fit->analysis.has_words && fit->analysis.letter_count >= MIN_LETTERS_AMONG_NOISE;
}

/* Returns the lead that `best` needs over `alternative`. On eight lines, DB7-DB5, RS and R/W select
 * the class of each byte, so another order of them is another program that the priors may favour by
 * error. The priors are least accurate for text that is not words. */
static float get_margin(const lcd_fit *best, const lcd_fit *alternative) {
    constexpr unsigned FIRST_UPPER_PIN = 5;
    bool has_words = best->analysis.has_words;
    bool has_other_upper_pins =
        memcmp(best->wiring.channels + FIRST_UPPER_PIN,
               alternative->wiring.channels + FIRST_UPPER_PIN, PIN_E + 1 - FIRST_UPPER_PIN) != 0;
    /* Long text needs the wider margin only over another order of the same channels. */
    bool is_widened = has_other_upper_pins &&
                      (!has_long_text(best) ||
                       get_used_channels(&best->wiring) == get_used_channels(&alternative->wiring));
    float margin = MARGIN_IN_MID_STREAM_BITS;
    if (best->analysis.has_start_up)
        margin = lcd_get_lowest_line(&best->wiring) > 0 ? MARGIN_4BIT_BITS
                                                        : MARGIN_8BIT_BITS[is_widened][has_words];
    /* A byte with unusual levels on several lines costs more as noise than as text, so anomalies
     * can raise a wiring's score. */
    int reduction = (int)best->analysis.anomaly_count - (int)alternative->analysis.anomaly_count;
    if (reduction >= MIN_ANOMALY_REDUCTION && (has_other_upper_pins || !has_words) &&
        lcd_is_plausible(&alternative->analysis))
        margin += MARGIN_PER_ANOMALY_BITS * (float)reduction;
    return margin;
}

/* Adds the wirings within the margin of the best. A second module is added whatever its score. */
static void collect_alternatives(const enable_searches *searches, uint8_t e2, inference *result) {
    const lcd_fit *best = get_best_fit(searches->best);
    lcd_ranking alternatives = searches->best->ranking;
    for (const search_result *other = searches->results;
         other < searches->results + searches->count; other++) {
        lcd_fit fit = *get_best_fit(other);
        if (other == searches->best || fit.wiring.channels[PIN_E] == e2)
            continue;
        uint64_t shared =
            get_used_channels(&fit.wiring) & get_used_channels(&best->wiring) & other->varying;
        if (shared == 0 && lcd_is_plausible(&fit.analysis))
            fit.score = best->score;
        lcd_ranking_insert(&alternatives, &fit);
    }
    for (const lcd_fit *fit = alternatives.fits; fit < alternatives.fits + alternatives.count;
         fit++)
        if (fit->score + get_margin(best, fit) + get_noise_margin(searches->best, &fit->wiring) >
            best->score)
            add_fit(result, *fit, e2);
}

/* Adds the swap of each two pins whose channels never differ. */
static void add_indistinguishable_swaps(const search_result *best, const lcd_wiring *specified,
                                        inference *result) {
    const lcd_fit first = result->fits[0];
    const uint8_t *channels = first.wiring.channels;
    for (unsigned a = 0; a < PIN_RW; a++) {
        for (unsigned b = a + 1; b < PIN_RW && lcd_get_level(best->varying, channels[a]); b++) {
            if (specified->channels[a] != LCD_NO_CHANNEL ||
                specified->channels[b] != LCD_NO_CHANNEL ||
                best->ranking.classes[channels[a]] != best->ranking.classes[channels[b]])
                continue;
            lcd_fit duplicate = first;
            lcd_swap_pins(&duplicate.wiring, a, b);
            add_fit(result, duplicate, channels[PIN_E2]);
        }
    }
}

/* Adds the wiring with a rarely active R/W, since a few reads may score better as writes. */
static void add_rare_reads(const search_result *best, inference *result) {
    lcd_fit fit = result->fits[0];
    uint64_t channels = best->rare_reads & ~get_used_channels(&fit.wiring);
    if (result->count > 1 || channels == 0 || fit.wiring.channels[PIN_RW] != LCD_NO_CHANNEL)
        return;
    fit.wiring.channels[PIN_RW] = get_first_channel(channels);
    add_fit(result, fit, fit.wiring.channels[PIN_E2]);
}

/* The traffic does not show which chip has the top rows, so both orders of the enables are listed.
 * If E2 may be a clock, so is the wiring without it. */
static void add_enable_alternatives(bool may_be_clock, inference *result) {
    lcd_fit swapped = result->fits[0];
    lcd_swap_pins(&swapped.wiring, PIN_E, PIN_E2);
    add_fit(result, swapped, swapped.wiring.channels[PIN_E2]);
    if (may_be_clock)
        add_fit(result, result->fits[0], LCD_NO_CHANNEL);
}

/* Returns the mask of the inferred pins that are constant at all strobes. */
static unsigned get_idle_pins(const search_result *best, const lcd_wiring *specified) {
    const lcd_wiring *wiring = &get_best_fit(best)->wiring;
    unsigned idle = 0;
    for (unsigned pin = lcd_get_lowest_line(wiring); pin <= PIN_RS; pin++)
        if (specified->channels[pin] == LCD_NO_CHANNEL &&
            !lcd_get_level(best->varying, wiring->channels[pin]))
            idle |= 1U << pin;
    return idle;
}

/* Adds the wiring with R/W as DB7. If DB7 is mistaken for R/W and an idle channel for a top line,
 * each Set DDRAM Address decodes as a poll. */
static void add_rw_as_db7(const search_result *best, const lcd_wiring *specified,
                          inference *result) {
    lcd_fit fit = result->fits[0];
    uint8_t *channels = fit.wiring.channels;
    unsigned idle = get_idle_pins(best, specified);
    if (result->count > 1 || channels[PIN_RW] == specified->channels[PIN_RW] || !(idle & 0xC0) ||
        specified->channels[7] != LCD_NO_CHANNEL)
        return;
    if (!(idle & 0x80))
        channels[6] = channels[7];
    channels[7] = channels[PIN_RW];
    channels[PIN_RW] = LCD_NO_CHANNEL;
    add_fit(result, fit, channels[PIN_E2]);
}

/* Returns whether a pin has a high penalty, as an unrelated channel does that replaces an
 * unrecorded line. */
static bool has_uncorrelated_pin(const search_result *best, const lcd_wiring *specified) {
    const lcd_fit *fit = get_best_fit(best);
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++)
        if (lcd_get_level(best->varying & ~get_used_channels(specified),
                          fit->wiring.channels[pin]) &&
            get_pin_penalty(best, fit, pin) > MAX_PIN_PENALTY_BITS)
            return true;
    return false;
}

/* Returns the mask of the channels that behave like bus lines, have at least `min_pulse_count`
 * pulses, and are not in the best wiring. */
static uint64_t find_unused_bus_lines(const edge_record *record, const search_result *best,
                                      size_t min_pulse_count) {
    uint64_t unused = best->varying & ~get_used_channels(&get_best_fit(best)->wiring);
    for (unsigned channel = 0; channel < record->channel_count; channel++)
        if (best->penalties[channel] != 0 || count_pulses(record, channel) < min_pulse_count ||
            is_duplicate_channel(record, channel))
            unused &= ~get_channel_mask(channel);
    return unused;
}

/* Returns whether the best wiring omits lines of the bus. With eight lines and no R/W, polls may
 * then be decoded as anomalous writes; with four in mid-stream, bytes may be decoded as nibbles. */
static bool has_unexplained_line(const edge_record *record, const search_result *best) {
    const lcd_fit *fit = get_best_fit(best);
    if (lcd_get_lowest_line(&fit->wiring) > 0)
        return !fit->analysis.has_start_up &&
               __builtin_popcountll(find_unused_bus_lines(record, best, MIN_STROBES)) >=
                   MIN_UNUSED_LINES_4BIT;
    uint64_t unused = find_unused_bus_lines(record, best, MIN_STROBES_AMONG_NOISE);
    return fit->analysis.anomaly_count >= MIN_UNEXPLAINED_ANOMALIES &&
           fit->wiring.channels[PIN_RW] == LCD_NO_CHANNEL && unused != 0;
}

/* Adds each plausible wiring that has all channels of the best one and another bus line, whatever
 * its score, as it explains more of the traffic. */
static void add_superset_wirings(const edge_record *record, const search_result *best, uint8_t e2,
                                 inference *result) {
    uint64_t used = get_used_channels(&get_best_fit(best)->wiring);
    uint64_t unused = find_unused_bus_lines(record, best, MIN_STROBES_AMONG_NOISE);
    for (size_t i = 0; i < best->ranking.count && result->count == 1; i++) {
        const lcd_fit *fit = &best->ranking.fits[i];
        uint64_t channels = get_used_channels(&fit->wiring);
        if ((channels & used) == used && (channels & unused) && lcd_is_plausible(&fit->analysis))
            add_fit(result, *fit, e2);
    }
}

/* Returns whether the best E counts the strobes of another channel. It then latches a subset of the
 * bytes, which may score better than all of them. A real E may be divided from a clock, so periodic
 * strobes count only if they latch an initialization sequence. */
static bool is_enable_a_counter(const edge_record *record, const enable_searches *searches) {
    unsigned e = get_best_fit(searches->best)->wiring.channels[PIN_E];
    for (size_t i = 0; i < searches->count; i++)
        if (get_best_fit(&searches->results[i])->analysis.is_initialized &&
            lcd_get_level(searches->results[i].counters, e))
            return true;
    LCD_AUTO_FREE lcd_sample *buffer = lcd_allocate(MAX_STROBES, sizeof *buffer);
    for (unsigned channel = 0; channel < record->channel_count; channel++) {
        if (count_pulses(record, channel) <= count_pulses(record, e))
            continue;
        lcd_strobes strobes = {buffer, latch_strobes(record, channel, buffer)};
        if (is_strobe_counter(strobes, e) && !is_periodic(strobes))
            return true;
    }
    return false;
}

static void infer_parallel(const edge_record *record, const lcd_wiring *specified, bool is_complete,
                           inference *result) {
    enable_searches searches = {0};
    search_enables(record, specified, &searches);
    if (!searches.best || get_best_fit(searches.best)->score < MIN_LISTED_BITS)
        return;
    const lcd_fit *best = get_best_fit(searches.best);
    bool may_be_clock = false;
    uint8_t e2 = specified->channels[PIN_E2] != LCD_NO_CHANNEL
                     ? specified->channels[PIN_E2]
                     : find_second_enable(record, &best->wiring, &may_be_clock);
    collect_alternatives(&searches, e2, result);
    add_indistinguishable_swaps(searches.best, specified, result);
    add_superset_wirings(record, searches.best, e2, result);
    add_rare_reads(searches.best, result);
    add_rw_as_db7(searches.best, specified, result);
    if (e2 != specified->channels[PIN_E2] && specified->channels[PIN_E] == LCD_NO_CHANNEL)
        add_enable_alternatives(may_be_clock, result);

    /* Short text that sets no address leaves DB7 of eight lines low, and digits DB6 too. */
    unsigned idle = get_idle_pins(searches.best, specified);
    bool is_fully_scored = is_complete && e2 == LCD_NO_CHANNEL &&
                           count_pulses(record, best->wiring.channels[PIN_E]) <= MAX_STROBES;
    unsigned may_idle =
        is_fully_scored && best->analysis.has_start_up && lcd_get_lowest_line(&best->wiring) == 0
            ? 0xC0
            : 0;
    bool is_plausible = lcd_is_plausible(&best->analysis);
    result->idle_lines = (uint8_t)idle;
    result->is_final = is_plausible && idle == 0 && best->analysis.is_full;
    bool may_match_noise =
        count_pulses(record, best->wiring.channels[PIN_E]) < MIN_STROBES_AMONG_NOISE &&
        specified->channels[7] == LCD_NO_CHANNEL && !has_long_text(best) &&
        __builtin_popcountll(searches.best->varying & ~get_used_channels(&best->wiring)) >=
            MIN_NOISE_CHANNELS;
    if (!is_plausible || may_match_noise || (idle & ~may_idle) ||
        has_uncorrelated_pin(searches.best, specified) ||
        (specified->channels[7] == LCD_NO_CHANNEL && has_unexplained_line(record, searches.best)) ||
        (specified->channels[PIN_E] == LCD_NO_CHANNEL && is_enable_a_counter(record, &searches)))
        result->verdict = INFERRED_INSUFFICIENT;
    else
        result->verdict = result->count > 1 ? INFERRED_AMBIGUOUS : INFERRED_UNIQUE;
}

void infer_wiring(const edge_record *record, const lcd_wiring *specified, bool is_complete,
                  inference *result) {
    uint64_t serial = get_channel_mask(specified->channels[PIN_SCL]) |
                      get_channel_mask(specified->channels[PIN_SDA]);
    *result = (inference){.verdict = INFERRED_NOTHING};
    if (serial == 0)
        infer_parallel(record, specified, is_complete, result);
    if (result->verdict > INFERRED_INSUFFICIENT || get_used_channels(specified) != serial)
        return;
    inference by_backpack = {.verdict = INFERRED_NOTHING};
    infer_i2c_bus(record, specified, &by_backpack);
    if (by_backpack.verdict > result->verdict)
        *result = by_backpack;
}

/* beam.c seeds the data lines for each likely RS and R/W. Hill climbing then improves the best
 * seeds one wire at a time over all channels, which also measures the margin over their
 * neighbours. */
#include "inference/traffic/search.h"

#include "base/problem.h"
#include "inference/traffic/correlation.h"

#include <float.h>
#include <string.h>
#include <sys/param.h>

/* Bounds on the search, tuned on the wiring sweep. */
constexpr unsigned POOL_CHANNELS = 14;
constexpr unsigned MAX_PENALIZED_GAPS = 10;
constexpr unsigned MIN_BUS_LINES = 5; /* RS and DB7-DB4 */
constexpr unsigned IDLE_CHANNELS_PER_LEVEL = 2;
constexpr unsigned RW_CANDIDATES = 2;
constexpr size_t SCORED_BEAM_RESULTS = 2;
constexpr size_t CLIMB_COUNT = 2;
constexpr unsigned MAX_CLIMB_STEPS = 12;
constexpr unsigned MIN_POLLS = 4;

/* The Set CGRAM instructions for one glyph after its first row, without the cursor row. */
constexpr unsigned MIN_ROW_ADDRESSES = 6;
/* Unused channels that permute_upper_lines adds to the 4 or 5 in use, for up to 840 assignments. */
constexpr unsigned UNUSED_CHANNELS_TRIED = 2;
/* The margin that a wiring needs if it decodes text as glyphs that are never shown. */
constexpr float UNUSED_GLYPHS_LEAD_BITS = 24;

/* Penalties and thresholds in bits, tuned on the wiring sweep. */
constexpr float UNCORRELATED_RW_BITS = 16; /* reduced by the correlation of R/W with E */
constexpr float MAX_UNCORRELATED_BITS = 24;
constexpr float IDLE_LINE_BITS = 4;
constexpr float COUNTER_BITS = 16;
constexpr float LOW_NIBBLE_FIRST_BITS = 10;
constexpr float RARE_READ_MARGIN_BITS = 14;
constexpr float MIN_FRAME_BITS = -40;
constexpr float MIN_RW_FRAME_BITS = -12;

typedef struct {
    search_context *context;
    search_result *result;
    correlation correlations;
    float line_penalties[LCD_MAX_CHANNELS]; /* the penalties for use as a data line */
    uint64_t unassigned;                    /* channels available to unspecified pins */
    uint64_t pool;                          /* the likeliest of `unassigned` */
    /* The best fit with an address for each glyph row; valid if its row_address_count is not 0. */
    lcd_fit row_addressed;
} search_state;

static bool is_unspecified(const search_state *search, unsigned pin) {
    return search->context->specified.channels[pin] == LCD_NO_CHANNEL;
}

static bool is_rare_rw(const search_state *search, unsigned channel, unsigned rs) {
    return is_rare_read_candidate(search->context->record, search->context->scorer->strobes,
                                  channel, rs);
}

/* Returns the part of the counter penalty that does not apply to `pin`. RS alternates if each
 * character has its own address, and R/W if each write is followed by exactly one poll. If DB7 is
 * mistaken for R/W, those addresses decode as such polls. */
static float get_counter_discount(const search_result *result, const lcd_fit *fit, unsigned pin) {
    const lcd_analysis *analysis = &fit->analysis;
    bool is_polled = analysis->idle_polls >= MIN_POLLS ||
                     (analysis->matching_polls >= MIN_POLLS &&
                      lcd_get_level(result->varying, fit->wiring.channels[7]));
    bool is_clean = analysis->is_initialized && analysis->anomaly_count == 0 &&
                    fit->wiring.channels[PIN_RW] == LCD_NO_CHANNEL;
    bool addresses_rows = analysis->row_address_count >= MIN_ROW_ADDRESSES;
    bool is_expected =
        pin == PIN_RW ? is_polled : pin == PIN_RS && (is_polled || is_clean || addresses_rows);
    return is_expected && lcd_get_level(result->counters, fit->wiring.channels[pin]) ? COUNTER_BITS
                                                                                     : 0;
}

float get_pin_penalty(const search_result *result, const lcd_fit *fit, unsigned pin) {
    return result->penalties[fit->wiring.channels[pin]] - get_counter_discount(result, fit, pin);
}

static float get_rw_penalty(const search_state *search, const lcd_fit *fit) {
    unsigned channel = fit->wiring.channels[PIN_RW];
    if (is_rare_rw(search, channel, fit->wiring.channels[PIN_RS]))
        return 0;
    return MAX(UNCORRELATED_RW_BITS - MAX(search->correlations.bits[channel], 0), 0) +
           get_pin_penalty(search->result, fit, PIN_RW);
}

static lcd_fit try_wiring(search_state *search, lcd_wiring wiring) {
    lcd_fit fit = {wiring, lcd_score_wiring(search->context->scorer, &wiring), 0};
    fit.score = fit.analysis.bits - (wiring.low_nibble_first ? LOW_NIBBLE_FIRST_BITS : 0);
    if (is_unspecified(search, PIN_RW) && wiring.channels[PIN_RW] != LCD_NO_CHANNEL)
        fit.score -= get_rw_penalty(search, &fit);
    if (is_unspecified(search, PIN_RS))
        fit.score -= get_pin_penalty(search->result, &fit, PIN_RS);
    for (unsigned line = lcd_get_lowest_line(&wiring); line < 8; line++)
        fit.score -=
            is_unspecified(search, line) ? search->line_penalties[wiring.channels[line]] : 0;
    lcd_ranking_insert(&search->result->ranking, &fit);
    if (fit.analysis.row_address_count >= MIN_ROW_ADDRESSES && fit.analysis.is_initialized &&
        (search->row_addressed.analysis.row_address_count == 0 ||
         fit.score > search->row_addressed.score))
        search->row_addressed = fit;
    return fit;
}

/* Channel classification */

/* Computes the penalties, and returns the pool. A bus line must have at least half the correlation
 * of the fifth most correlated channel. */
static uint64_t penalize_channels(search_state *search, lcd_strobes strobes, uint64_t varying) {
    const correlation *correlations = &search->correlations;
    float typical = MAX_UNCORRELATED_BITS;
    for (uint64_t remaining =
             select_top_channels(search->result->varying, correlations->bits, MIN_BUS_LINES);
         remaining != 0; remaining &= remaining - 1)
        typical = MIN(typical, correlations->bits[get_first_channel(remaining)] /
                                   (float)MAX(correlations->gaps[get_first_channel(remaining)], 1));
    float priorities[LCD_MAX_CHANNELS];
    for (unsigned channel = 0; channel < search->context->record->channel_count; channel++) {
        search->result->counters |=
            is_strobe_counter(strobes, channel) ? get_channel_mask(channel) : 0;
        float deficit =
            MAX(typical, 0) / 2 * (float)MIN(correlations->gaps[channel], MAX_PENALIZED_GAPS) -
            correlations->bits[channel];
        search->result->penalties[channel] =
            MIN(MAX(deficit, 0), MAX_UNCORRELATED_BITS) +
            (lcd_get_level(search->result->counters, channel) ? COUNTER_BITS : 0);
        if (!lcd_get_level(search->result->varying, channel))
            search->result->penalties[channel] = IDLE_LINE_BITS;
        if (correlations->bits[channel] < typical / 2 * (float)correlations->gaps[channel] ||
            search->result->penalties[channel] > 0 ||
            correlations->gaps[channel] < MIN_TRUSTED_GAPS)
            search->context->scorer->noisy_channels |= get_channel_mask(channel);
        priorities[channel] = MIN(correlations->bits[channel], MAX_UNCORRELATED_BITS) / 8 -
                              search->result->penalties[channel];
    }
    return select_top_channels(varying, priorities, POOL_CHANNELS);
}

/* Constant channels of one level are equivalent, so those with the fewest edges represent them
 * all. */
static void classify_channels(search_state *search, uint8_t e, lcd_strobes strobes) {
    const edge_record *record = search->context->record;
    uint64_t first = strobes.items[0].levels;
    uint64_t varying = get_varying_channels(strobes);
    uint64_t known = 0;
    float stability[LCD_MAX_CHANNELS];
    uint8_t *classes = search->result->ranking.classes;
    for (unsigned channel = 0; channel < record->channel_count; channel++) {
        if (record->channels[channel].horizon >= strobes.items[strobes.count - 1].time &&
            !are_channels_identical(record, channel, e))
            known |= get_channel_mask(channel);
        stability[channel] = -(float)record->channels[channel].count;
        classes[channel] = 0;
        while (!are_channels_identical(record, classes[channel], channel))
            classes[channel]++;
        if (lcd_get_level(known & ~varying, channel))
            classes[channel] = get_first_channel(known & ~varying &
                                                 (lcd_get_level(first, channel) ? first : ~first));
    }
    known &= ~get_used_channels(&search->context->specified);
    uint64_t idle =
        select_top_channels(known & ~varying & first, stability, IDLE_CHANNELS_PER_LEVEL) |
        select_top_channels(known & ~varying & ~first, stability, IDLE_CHANNELS_PER_LEVEL);
    search->result->varying = varying;
    search->unassigned = (known & varying) | idle;
    search->pool = penalize_channels(search, strobes, known & varying) | idle;
}

/* Seeding */

/* Returns the frame of `wiring` for a bus from line `lowest`. Any channel for DB0 selects the 8-bit
 * bus. */
static const lcd_frame *build_frame(search_state *search, lcd_wiring wiring, unsigned lowest) {
    wiring.channels[0] = lowest == 0 ? 0 : LCD_NO_CHANNEL;
    lcd_scorer_build_frame(search->context->scorer, &wiring);
    return &search->context->scorer->frame;
}

static void seed_data_lines(search_state *search, lcd_wiring wiring, unsigned lowest) {
    search_context *context = search->context;
    do {
        const lcd_frame *frame = build_frame(search, wiring, lowest);
        bool has_two_phases = frame->is_single_run && lowest > 0;
        beam_request request = {&context->tables, context->scorer,         search->line_penalties,
                                search->pool,     search->result->varying, AS_ASCII};
        for (; request.text < BEAM_TEXTS &&
               (frame->bits > MIN_FRAME_BITS || !is_unspecified(search, PIN_RS));
             request.text++) {
            lcd_wiring guesses[BEAM_WIDTH];
            size_t count = search_data_lines(&request, &wiring, guesses);
            for (size_t i = 0; i < MIN(count, SCORED_BEAM_RESULTS); i++)
                try_wiring(search, guesses[i]);
        }
        wiring.starts_mid_byte ^= has_two_phases;
    } while (wiring.starts_mid_byte);
}

static void seed_rw(search_state *search, lcd_wiring wiring, unsigned lowest) {
    seed_data_lines(search, wiring, lowest);
    float bits[LCD_MAX_CHANNELS];
    uint64_t likely = 0;
    uint64_t remaining = is_unspecified(search, PIN_RW)
                             ? search->pool & search->result->varying & ~get_used_channels(&wiring)
                             : 0;
    for (; remaining != 0; remaining &= remaining - 1) {
        wiring.channels[PIN_RW] = get_first_channel(remaining);
        const lcd_frame *frame = build_frame(search, wiring, lowest);
        bits[get_first_channel(remaining)] = frame->bits;
        if (frame->bits > MIN_RW_FRAME_BITS && frame->poll_count > 0)
            likely |= get_channel_mask(get_first_channel(remaining));
    }
    for (remaining = select_top_channels(likely, bits, RW_CANDIDATES); remaining != 0;
         remaining &= remaining - 1) {
        wiring.channels[PIN_RW] = get_first_channel(remaining);
        seed_data_lines(search, wiring, lowest);
    }
}

/* A specified line below DB4 implies the 8-bit bus; exactly DB7-DB4 implies the 4-bit bus. */
static bool is_width_allowed(const lcd_wiring *specified, unsigned lowest) {
    unsigned lines = 0;
    for (unsigned line = 0; line < 8; line++)
        lines |= (unsigned)(specified->channels[line] != LCD_NO_CHANNEL) << line;
    return lowest == 0 ? lines != LCD_DB_HIGH : !(lines & LCD_DB_LOW);
}

/* Hill climbing */

static void update_best(search_state *search, lcd_wiring wiring, lcd_fit *best) {
    lcd_fit fit = try_wiring(search, wiring);
    if (fit.score > best->score)
        *best = fit;
}

/* Tries `channel` for `pin`. If another pin has that channel, the two are swapped. */
static void try_channel(search_state *search, lcd_wiring wiring, unsigned pin, uint8_t channel,
                        lcd_fit *best) {
    bool takes_rw = pin < PIN_RW && channel == wiring.channels[PIN_RW];
    for (unsigned other = 0; other < PIN_E && channel != LCD_NO_CHANNEL; other++) {
        if (wiring.channels[other] != channel)
            continue;
        if (other <= pin)
            return;
        wiring.channels[other] = wiring.channels[pin];
    }
    wiring.channels[pin] = channel;
    if (wiring.channels[PIN_RW] == LCD_NO_CHANNEL || !is_unspecified(search, PIN_RW) ||
        lcd_get_level(search->result->varying, wiring.channels[PIN_RW]))
        update_best(search, wiring, best);
    if (takes_rw) {
        wiring.channels[PIN_RW] = LCD_NO_CHANNEL;
        update_best(search, wiring, best);
    }
}

static bool has_specified_lines(const search_state *search, const lcd_wiring *wiring) {
    for (unsigned line = 0; line < 8; line++)
        if (!is_unspecified(search, line) &&
            wiring->channels[line] != search->context->specified.channels[line])
            return false;
    return true;
}

static lcd_fit find_best_neighbour(search_state *search, const lcd_fit *from) {
    lcd_fit best = *from;
    unsigned lowest = lcd_get_lowest_line(&from->wiring);
    for (unsigned variant = 0; variant < 4 * LCD_NIBBLE_ORDERS && lowest > 0; variant++) {
        lcd_wiring wiring = lcd_permute_nibble(from->wiring, variant % LCD_NIBBLE_ORDERS);
        wiring.low_nibble_first = variant / LCD_NIBBLE_ORDERS % 2;
        wiring.starts_mid_byte = variant >= 2 * LCD_NIBBLE_ORDERS;
        if (wiring.starts_mid_byte && !build_frame(search, wiring, lowest)->is_single_run)
            break;
        if (has_specified_lines(search, &wiring))
            update_best(search, wiring, &best);
    }
    for (unsigned pin = lowest; pin < PIN_E; pin++)
        for (uint64_t remaining = is_unspecified(search, pin) ? search->unassigned : 0;
             remaining != 0; remaining &= remaining - 1)
            try_channel(search, from->wiring, pin, get_first_channel(remaining), &best);
    if (is_unspecified(search, PIN_RW))
        try_channel(search, from->wiring, PIN_RW, LCD_NO_CHANNEL, &best);
    return best;
}

/* Climbs from `fit` to a local maximum, or to `visited_score`, whose neighbours are already
 * scored. */
static void run_hill_climbing(search_state *search, lcd_fit fit, float visited_score) {
    for (unsigned step = 0; step < MAX_CLIMB_STEPS && fit.score != visited_score; step++) {
        lcd_fit next = find_best_neighbour(search, &fit);
        if (next.score <= fit.score)
            return;
        fit = next;
    }
}

/* On eight lines, RS, R/W and DB5-DB7 can imitate each other in a way that no single swap undoes:
 * with an address for each glyph row, RS is the inverse of DB6. This tries every assignment of
 * their channels, and of the likeliest unused ones, and then climbs from the best. */
static void permute_upper_lines(search_state *search) {
    static const unsigned pins[] = {PIN_RS, 7, 6, 5};
    const lcd_fit start = search->result->ranking.fits[0];
    uint64_t unused = search->pool & search->result->varying & ~get_used_channels(&start.wiring);
    uint64_t set = select_top_channels(unused, search->correlations.bits, UNUSED_CHANNELS_TRIED);
    for (size_t i = 0; i < LCD_COUNT_OF(pins); i++)
        set |= get_channel_mask(start.wiring.channels[pins[i]]);
    if (is_unspecified(search, PIN_RW))
        set |= get_channel_mask(start.wiring.channels[PIN_RW]);
    uint8_t channels[LCD_MAX_CHANNELS];
    unsigned count = 0;
    for (; set != 0; set &= set - 1)
        channels[count++] = get_first_channel(set);
    lcd_fit best = {.score = -FLT_MAX};
    for (unsigned index = 0; index < count * count * count * count; index++) {
        lcd_wiring wiring = start.wiring;
        uint64_t used = 0;
        bool is_valid = true;
        /* RS is the most significant digit, so that its frame is reused. */
        for (unsigned i = LCD_COUNT_OF(pins), rest = index; i-- > 0; rest /= count) {
            uint8_t channel = wiring.channels[pins[i]] = channels[rest % count];
            is_valid &=
                !lcd_get_level(used, channel) &&
                (is_unspecified(search, pins[i]) || channel == start.wiring.channels[pins[i]]);
            used |= get_channel_mask(channel);
        }
        if (lcd_get_level(used, wiring.channels[PIN_RW]))
            wiring.channels[PIN_RW] = LCD_NO_CHANNEL;
        if (is_valid && wiring.channels[PIN_RS] != start.wiring.channels[PIN_RS])
            update_best(search, wiring, &best);
    }
    if (best.score > -FLT_MAX && best.analysis.has_start_up)
        run_hill_climbing(search, best, start.score);
}

static void search_width(search_state *search, uint8_t e, unsigned lowest) {
    lcd_wiring wiring = search->context->specified;
    wiring.channels[PIN_E] = e;
    uint64_t remaining =
        is_unspecified(search, PIN_RS) ? search->pool : get_channel_mask(wiring.channels[PIN_RS]);
    for (; remaining != 0; remaining &= remaining - 1) {
        wiring.channels[PIN_RS] = get_first_channel(remaining);
        seed_rw(search, wiring, lowest);
    }
    const lcd_ranking seeds = search->result->ranking;
    for (size_t i = 0; i < MIN(seeds.count, CLIMB_COUNT); i++)
        run_hill_climbing(search, seeds.fits[i],
                          i > 0 ? search->result->ranking.fits[0].score : -1e9F);
    if (lowest == 0 && seeds.count > 0 && search->result->ranking.fits[0].score > 0)
        permute_upper_lines(search);
}

/* A candidate for R/W is excluded only if its reads mismatch or break the initialization, and it
 * scores far below `best`. */
static void find_rare_reads(search_state *search, lcd_fit best) {
    for (uint64_t remaining = search->unassigned & ~get_used_channels(&best.wiring); remaining != 0;
         remaining &= remaining - 1) {
        lcd_wiring wiring = best.wiring;
        wiring.channels[PIN_RW] = get_first_channel(remaining);
        if (!is_rare_rw(search, get_first_channel(remaining), wiring.channels[PIN_RS]))
            continue;
        lcd_analysis analysis = lcd_score_wiring(search->context->scorer, &wiring);
        bool is_contradicted =
            analysis.mismatched_reads > 0 || analysis.is_initialized < best.analysis.is_initialized;
        if (!is_contradicted || analysis.bits + RARE_READ_MARGIN_BITS > best.analysis.bits)
            search->result->rare_reads |= get_channel_mask(get_first_channel(remaining));
    }
}

/* A channel's penalty suppresses the evidence of its text, but does not identify its line. This
 * adds each swap of two lines that scores better when no channel is treated as noisy. */
static void add_swap_alternatives(search_state *search) {
    lcd_scorer *scorer = search->context->scorer;
    lcd_ranking *ranking = &search->result->ranking;
    if (ranking->count == 0 ||
        !(scorer->noisy_channels & get_used_channels(&ranking->fits[0].wiring)))
        return;
    const lcd_fit best = ranking->fits[0];
    scorer->noisy_channels = 0;
    float bits = lcd_score_wiring(scorer, &best.wiring).bits;
    for (unsigned a = lcd_get_lowest_line(&best.wiring); a < 8; a++) {
        for (unsigned b = a + 1; b < 8 && is_unspecified(search, a); b++) {
            lcd_fit swapped = best;
            lcd_swap_pins(&swapped.wiring, a, b);
            if (is_unspecified(search, b) && lcd_score_wiring(scorer, &swapped.wiring).bits > bits)
                lcd_ranking_insert(ranking, &swapped);
        }
    }
}

/* Unusual glyph rows may score better with DB6 and DB7 swapped or with an idle DB7, and unusual
 * text may then decode as glyph rows. This adds the opposite interpretation. */
static void add_glyph_alternatives(search_state *search) {
    search_result *result = search->result;
    const lcd_fit best = result->ranking.fits[0];
    if (best.analysis.shows_defined_glyphs || !is_unspecified(search, 7))
        return;
    uint64_t channels = is_unspecified(search, 6) ? get_channel_mask(best.wiring.channels[6]) : 0;
    if (!lcd_get_level(result->varying, best.wiring.channels[7]))
        channels |= search->pool & result->varying & ~get_used_channels(&best.wiring);
    for (; channels != 0; channels &= channels - 1) {
        lcd_fit alternative = best;
        if (get_first_channel(channels) == best.wiring.channels[6])
            lcd_swap_pins(&alternative.wiring, 6, 7);
        alternative.wiring.channels[7] = get_first_channel(channels);
        lcd_analysis analysis = lcd_score_wiring(search->context->scorer, &alternative.wiring);
        bool explains_glyphs = best.analysis.has_unused_glyphs && !analysis.has_unused_glyphs &&
                               analysis.bits + UNUSED_GLYPHS_LEAD_BITS > best.analysis.bits;
        if (analysis.shows_defined_glyphs || explains_glyphs)
            lcd_ranking_insert(&result->ranking, &alternative);
    }
}

/* Adds the best wiring that has an initialization and consecutive glyph row addresses, whatever its
 * score, unless those are the addresses of polls with R/W mistaken for DB6. */
static void add_row_address_alternative(search_state *search) {
    const lcd_fit *best = &search->result->ranking.fits[0];
    if (best->analysis.row_address_count >= search->row_addressed.analysis.row_address_count ||
        best->analysis.matching_polls >= MIN_POLLS)
        return;
    search->row_addressed.score = best->score;
    lcd_ranking_insert(&search->result->ranking, &search->row_addressed);
}

/* Glyph rows with their unused bits set are the same with RS and DB7 crossed. */
static void add_rs_db7_alternative(search_state *search) {
    lcd_fit alternative = search->result->ranking.fits[0];
    if (alternative.analysis.row_address_count < MIN_ROW_ADDRESSES ||
        lcd_get_lowest_line(&alternative.wiring) > 0 || !is_unspecified(search, PIN_RS) ||
        !is_unspecified(search, 7))
        return;
    lcd_swap_pins(&alternative.wiring, 7, PIN_RS);
    lcd_analysis analysis = lcd_score_wiring(search->context->scorer, &alternative.wiring);
    if (analysis.row_address_count >= MIN_ROW_ADDRESSES)
        lcd_ranking_insert(&search->result->ranking, &alternative);
}

void search_wirings(search_context *context, uint8_t e, search_result *result) {
    search_state search = {.context = context, .result = result};
    lcd_strobes strobes = {context->strobes, latch_strobes(context->record, e, context->strobes)};
    *result = (search_result){0};
    lcd_scorer_set_strobes(context->scorer, strobes);
    search.correlations = measure_correlation(context->record, e);
    classify_channels(&search, e, strobes);
    memcpy(search.line_penalties, result->penalties, sizeof search.line_penalties);
    penalize_isolated_edges(context->record, e, search.pool & result->varying,
                            search.line_penalties);

    /* Each bus width is ranked separately, or weak 4-bit seeds would displace the 8-bit seeds. */
    lcd_ranking all = result->ranking;
    for (unsigned lowest = 0; lowest < 8; lowest += 4) {
        result->ranking.count = 0;
        if (is_width_allowed(&context->specified, lowest))
            search_width(&search, e, lowest);
        for (size_t i = 0; i < result->ranking.count; i++)
            lcd_ranking_insert(&all, &result->ranking.fits[i]);
    }
    result->ranking = all;
    if (all.count > 0)
        find_rare_reads(&search, all.fits[0]);
    add_swap_alternatives(&search);
    if (all.count == 0 || all.fits[0].analysis.has_words)
        return;
    add_glyph_alternatives(&search);
    add_row_address_alternative(&search);
    add_rs_db7_alternative(&search);
}

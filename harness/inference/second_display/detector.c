/* Each extra channel is treated as an enable. Its strobes are collected in windows, and each window
 * is scored as a program: on the checked bus, on a named bus, or on a bus that is inferred.
 *
 * A bus interval is the time between two changes of the checked DB. A strobe is exclusive if
 * the checked E does not strobe in its interval, so a copy of E or a handshake has none. */
#include "inference/second_display/detector.h"

#include "base/array.h"
#include "base/memory.h"
#include "inference/scoring/scorer.h"
#include "inference/traffic/correlation.h"
#include "inference/traffic/infer.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* A window holds an initialization sequence with the polls of its Clear, about 800 at 2 us each. */
constexpr size_t WINDOW_STROBES = 2048;
constexpr size_t MIN_PROGRAM_STROBES = 4;
constexpr size_t MIN_EXCLUSIVE_STROBES = 2;
/* An expander needs a byte of 9 clocks for each edge of E. */
constexpr size_t I2C_BYTE_CLOCKS = 9;
constexpr size_t MIN_I2C_CLOCKS = 2 * I2C_BYTE_CLOCKS * MIN_PROGRAM_STROBES;
/* Edges kept of each channel: a data line changes at most twice for each strobe of a window. */
constexpr size_t HISTORY_EDGES = 4 * WINDOW_STROBES;
/* A channel is dropped once it has this many edges, plus this many for each checked strobe. */
constexpr uint64_t MAX_EDGES_BASE = 1 << 15;
constexpr uint64_t MAX_EDGES_PER_STROBE = 16;
/* RS and four data lines, of which one may be constant in a short program. */
constexpr int MIN_BUS_CHANNELS = 4;
/* The margin that infer.c requires of a wiring with an initialization sequence. */
constexpr float DECISIVE_MARGIN_BITS = 7;
/* Pairs of consecutive characters that are kept to compare two displays' text. */
constexpr size_t MAX_TEXT_PAIRS = 64;

typedef enum : uint8_t {
    EVIDENCE_NONE,
    EVIDENCE_SHARED_START_UP, /* the channel strobes with E, and also has exclusive text */
    EVIDENCE_SEPARATE_BUS,
    EVIDENCE_EXCLUSIVE, /* its exclusive strobes are a program on the checked bus */
} evidence_kind;

typedef struct {
    lcd_sample strobes[WINDOW_STROBES];
    lcd_ps widths[WINDOW_STROBES];
    bool is_exclusive[WINDOW_STROBES];
    size_t strobe_count;
    size_t interval_start; /* index of the first strobe of the current bus interval */
    uint64_t start_levels; /* of all channels, before the window's first pulse */

    uint64_t edge_count;
    lcd_ps rise_time;
    uint64_t scl_edges_at_rise;
    uint64_t
        high_at_edges; /* channels that stayed high during an edge of this one, in their window */

    /* Totals for the run. */
    uint64_t pulse_count;
    uint64_t shared_interval_count;
    uint64_t unclocked_count; /* pulses that are too short to be outputs of the checked backpack */
    uint64_t checked_pulses_before; /* of E or SCL, before this channel's first pulse */
    lcd_ps median_width;            /* in the first window */

    evidence_kind evidence;
    lcd_fit fit;
    uint16_t text_pairs[MAX_TEXT_PAIRS];
    size_t text_pair_count;
} channel_state;

struct lcd_detector {
    lcd_detector_config config;
    uint64_t active; /* extra channels that are not dropped */
    uint64_t enables;
    uint64_t bus;
    bool has_levels;
    uint64_t levels;
    uint64_t risen;
    uint64_t overlapping;        /* channels whose current pulse has overlapped a pulse of E */
    uint64_t pulsed_in_interval; /* includes E */
    uint64_t checked_interval_count;
    uint16_t recent_text; /* the last two characters, or four nibbles, of the checked display */
    bool checked_text[UINT16_MAX + 1];
    bool is_checked_plausible;
    bool is_ambiguous;
    lcd_scorer *scorer;
    edge_record history; /* of all channels but the checked data lines */
    channel_state channels[LCD_MAX_CHANNELS];
};

lcd_detector *lcd_detector_new(const lcd_detector_config *config) {
    lcd_detector *detector = lcd_allocate(1, sizeof *detector);
    const uint8_t *pins = config->checked.channels;
    detector->config = *config;
    detector->active = config->extra_channels;
    detector->enables = get_channel_mask(pins[PIN_E]) | get_channel_mask(pins[PIN_E2]);
    for (unsigned pin = 0; pin < PIN_RS; pin++)
        detector->bus |= get_channel_mask(pins[pin]);
    detector->is_checked_plausible = detector->enables == 0;
    detector->scorer = lcd_scorer_new();
    edges_init(&detector->history, LCD_MAX_CHANNELS);
    detector->history.sliding_edge_count = HISTORY_EDGES;
    detector->history.sliding_start = -LCD_NEVER;
    return detector;
}

void lcd_detector_free(lcd_detector *detector) {
    edges_free(&detector->history);
    free(detector->scorer);
    free(detector);
}

static uint64_t count_checked_pulses(const lcd_detector *detector) {
    return detector->enables != 0
               ? detector->channels[detector->config.checked.channels[PIN_E]].pulse_count
               : detector->channels[PIN_SCL].edge_count / 2;
}

/* Where the user chose the display, another one gives only a note, for which one window is enough.
 */
static bool has_reached_window_limit(const lcd_detector *detector) {
    return detector->config.is_specified && count_checked_pulses(detector) > WINDOW_STROBES;
}

uint64_t lcd_detector_get_channels(const lcd_detector *detector) {
    return has_reached_window_limit(detector) ? 0 : detector->active;
}

/* Scoring a window */

static lcd_strobes get_strobes(const channel_state *state) {
    return (lcd_strobes){state->strobes, state->strobe_count};
}

/* Returns the rise time of the window's first pulse, which may be the current pulse. */
static lcd_ps get_window_start(const channel_state *state) {
    return state->strobe_count > 0 ? state->strobes[0].time - state->widths[0] : state->rise_time;
}

static lcd_fit score_wiring(lcd_detector *detector, lcd_strobes strobes, lcd_wiring wiring) {
    lcd_scorer_set_strobes(detector->scorer, strobes);
    lcd_analysis analysis = lcd_score_wiring(detector->scorer, &wiring);
    return (lcd_fit){wiring, analysis, analysis.bits};
}

/* Text alone may be for a UART or a latch, so a program needs a start-up or both levels of RS. */
static bool is_program(const lcd_fit *fit, lcd_strobes strobes) {
    return lcd_is_plausible(&fit->analysis) &&
           (fit->analysis.has_start_up ||
            lcd_get_level(get_varying_channels(strobes), fit->wiring.channels[PIN_RS]));
}

static unsigned read_bus(const lcd_wiring *wiring, uint64_t levels) {
    return (unsigned)(lcd_wiring_map_levels(wiring, levels) & LCD_DB) >>
           lcd_get_lowest_line(wiring);
}

/* Shifts the value of a data write into `text`. Returns false for any other strobe. */
static bool shift_text(const lcd_wiring *wiring, uint64_t levels, uint16_t *text) {
    if (!lcd_get_level(levels, wiring->channels[PIN_RS]) ||
        lcd_get_level(levels, wiring->channels[PIN_RW]))
        return false;
    *text =
        (uint16_t)((unsigned)*text << (8 - lcd_get_lowest_line(wiring)) | read_bus(wiring, levels));
    return true;
}

static void set_evidence(channel_state *state, evidence_kind evidence, const lcd_fit *fit,
                         lcd_strobes strobes) {
    state->evidence = evidence;
    state->fit = *fit;
    state->text_pair_count = 0;
    size_t strobes_per_byte = lcd_get_lowest_line(&fit->wiring) == 0 ? 1 : 2;
    size_t write_count = 0;
    uint16_t text = 0;
    for (size_t i = 0; i < strobes.count && state->text_pair_count < MAX_TEXT_PAIRS; i++)
        if (shift_text(&fit->wiring, strobes.items[i].levels, &text) &&
            ++write_count % strobes_per_byte == 0 && write_count > strobes_per_byte)
            state->text_pairs[state->text_pair_count++] = text;
}

static lcd_wiring get_shared_wiring(const lcd_detector *detector, unsigned channel) {
    lcd_wiring wiring = detector->config.checked;
    wiring.channels[PIN_E] = (uint8_t)channel;
    wiring.channels[PIN_E2] = wiring.channels[PIN_OE] = LCD_NO_CHANNEL;
    return wiring;
}

/* Returns the best fit on the checked data lines. A second display may have its own RS, or use only
 * DB7-DB4 of eight lines; either must be supported by a start-up. */
static lcd_fit fit_shared_bus(lcd_detector *detector, unsigned channel, lcd_strobes strobes) {
    lcd_wiring wiring = get_shared_wiring(detector, channel);
    lcd_fit best = score_wiring(detector, strobes, wiring);
    uint64_t selects = get_varying_channels(strobes) & detector->active;
    lcd_wiring narrow = wiring;
    memset(narrow.channels, LCD_NO_CHANNEL, 4);
    lcd_fit fit = score_wiring(detector, strobes, narrow);
    if (fit.analysis.is_initialized && fit.score > best.score + DECISIVE_MARGIN_BITS)
        best = fit;
    float required = best.score + DECISIVE_MARGIN_BITS;
    for (; selects != 0 && best.analysis.has_start_up; selects &= selects - 1) {
        wiring = best.wiring;
        wiring.channels[PIN_RS] = get_first_channel(selects);
        fit = score_wiring(detector, strobes, wiring);
        if (fit.analysis.is_initialized && fit.score > required) {
            best = fit;
            required = fit.score;
        }
    }
    return best;
}

static void evaluate_shared_bus(lcd_detector *detector, unsigned channel) {
    channel_state *state = &detector->channels[channel];
    lcd_sample buffer[WINDOW_STROBES];
    lcd_strobes exclusive = {buffer, 0};
    for (size_t i = 0; i < state->strobe_count; i++)
        if (state->is_exclusive[i])
            buffer[exclusive.count++] = state->strobes[i];
    if (exclusive.count < MIN_EXCLUSIVE_STROBES ||
        !(get_varying_channels(exclusive) & detector->bus))
        return;
    lcd_fit all = fit_shared_bus(detector, channel, get_strobes(state));
    lcd_fit part = score_wiring(detector, exclusive, all.wiring);
    if (!is_program(&all, get_strobes(state)))
        return;
    if (4 * exclusive.count >= 3 * state->strobe_count || is_program(&part, exclusive))
        set_evidence(state, EVIDENCE_EXCLUSIVE, &all, get_strobes(state));
    else if (all.analysis.has_start_up && part.score > 0 && part.analysis.anomaly_count == 0)
        set_evidence(state, EVIDENCE_SHARED_START_UP, &all, get_strobes(state));
}

/* Whether most data lines of `wiring` equal a checked data line at every one of `strobes`. */
static bool is_mirror_of_checked_bus(const lcd_detector *detector, lcd_strobes strobes,
                                     const lcd_wiring *wiring) {
    uint64_t varying = get_varying_channels(strobes);
    int balance = 0;
    for (unsigned line = lcd_get_lowest_line(wiring); line < 8; line++) {
        uint64_t equal = detector->bus;
        FOR_EACH (const lcd_sample, strobe, strobes)
            equal &= lcd_get_level(strobe->levels, wiring->channels[line]) ? strobe->levels
                                                                           : ~strobe->levels;
        if (lcd_get_level(varying, wiring->channels[line]))
            balance += equal != 0 ? 1 : -1;
    }
    return balance >= 0;
}

static void evaluate_named_buses(lcd_detector *detector, unsigned channel) {
    channel_state *state = &detector->channels[channel];
    for (size_t i = 0; i < detector->config.named_count; i++) {
        const lcd_wiring *wiring = &detector->config.options[i];
        if (wiring->channels[PIN_E] != channel ||
            is_mirror_of_checked_bus(detector, get_strobes(state), wiring))
            continue;
        lcd_fit fit = score_wiring(detector, get_strobes(state), *wiring);
        if (is_program(&fit, get_strobes(state)) && state->evidence < EVIDENCE_SEPARATE_BUS)
            set_evidence(state, EVIDENCE_SEPARATE_BUS, &fit, get_strobes(state));
    }
}

/* Inferring a separate bus */

static bool are_widths_equal(lcd_ps a, lcd_ps b) {
    return a <= b + b / 3 && b <= a + a / 3;
}

/* An enable's pulses have one width for writes and one for reads; a data line's have many. */
static bool has_uniform_pulses(const channel_state *state) {
    lcd_ps other_width = 0;
    size_t outlier_count = 0;
    for (size_t i = 0; i < state->strobe_count; i++) {
        if (are_widths_equal(state->widths[i], state->median_width))
            continue;
        other_width = other_width != 0 ? other_width : state->widths[i];
        outlier_count += !are_widths_equal(state->widths[i], other_width);
    }
    return 8 * outlier_count <= state->strobe_count;
}

/* Whether `channel` is a square wave on one bit of a vector. */
static bool is_counter_bit(const lcd_detector *detector, unsigned channel) {
    const channel_state *state = &detector->channels[channel];
    bool is_square = true;
    for (size_t i = 1; i < state->strobe_count && is_square; i++)
        is_square = are_widths_equal(state->strobes[i].time - state->strobes[i - 1].time,
                                     2 * state->median_width);
    return is_square && (detector->config.dropped_with[channel] & ~get_channel_mask(channel)) != 0;
}

/* Returns the first channel of each run of 8 extra channels that has a Function Set at the first of
 * `strobes`, as the data lines do if they are separate signals in order. */
static uint64_t find_ordered_buses(const lcd_detector *detector, lcd_strobes strobes) {
    uint64_t starts = 0;
    for (unsigned first = 0; first + 8 <= LCD_MAX_CHANNELS; first++)
        if ((uint8_t)(detector->active >> first) == UINT8_MAX &&
            (strobes.items[0].levels >> first & 0xF0) == 0x30)
            starts |= get_channel_mask(first);
    return starts;
}

/* Replaces `fit` by the first wiring with an initialization sequence whose data lines, from line
 * `lowest`, are consecutive channels from one of `starts`. Most of them must be in `allowed`. */
static void try_ordered_buses(const edge_record *record, unsigned enable, uint64_t starts,
                              unsigned lowest, uint64_t allowed, lcd_fit *fit) {
    for (; starts != 0; starts &= starts - 1) {
        lcd_wiring specified = lcd_create_empty_wiring();
        for (unsigned line = lowest; line < 8; line++)
            specified.channels[line] = (uint8_t)(get_first_channel(starts) + line - lowest);
        uint64_t lines = get_used_channels(&specified);
        specified.channels[PIN_E] = (uint8_t)enable;
        if (2 * __builtin_popcountll(lines & allowed) <= 8 - (int)lowest ||
            lcd_get_level(lines, enable))
            continue;
        inference result;
        infer_wiring(record, &specified, true, &result);
        if (result.count > 0 && result.fits[0].analysis.is_initialized) {
            *fit = result.fits[0];
            return;
        }
    }
}

/* Returns the best wiring of `record` whose E is `enable`, preferring data lines in declared order.
 * It is valid only if it has is_initialized. */
static lcd_fit fit_separate_bus(const lcd_detector *detector, const edge_record *record,
                                unsigned enable) {
    lcd_wiring specified = lcd_create_empty_wiring();
    specified.channels[PIN_E] = (uint8_t)enable;
    inference result;
    infer_wiring(record, &specified, true, &result);
    lcd_fit fit = result.fits[0];
    unsigned lowest = lcd_get_lowest_line(&fit.wiring);
    lcd_strobes strobes = get_strobes(&detector->channels[enable]);
    /* The checked RS and R/W may be shared, but cannot be another display's data lines. */
    for (unsigned line = lowest; line < 8; line++)
        fit.analysis.is_initialized &= !lcd_get_level(
            get_varying_channels(strobes) & ~detector->active, fit.wiring.channels[line]);
    if (fit.analysis.is_initialized)
        try_ordered_buses(record, enable,
                          lowest == 0 ? detector->config.byte_starts
                                      : detector->config.nibble_starts,
                          lowest, get_used_channels(&fit.wiring), &fit);
    else
        try_ordered_buses(record, enable, find_ordered_buses(detector, strobes), 0,
                          get_varying_channels(strobes), &fit);
    return fit;
}

static void infer_separate_bus(lcd_detector *detector, unsigned channel) {
    channel_state *state = &detector->channels[channel];
    lcd_strobes strobes = get_strobes(state);
    uint64_t controls = get_channel_mask(detector->config.checked.channels[PIN_RS]) |
                        get_channel_mask(detector->config.checked.channels[PIN_RW]);
    uint64_t lines = get_varying_channels(strobes) & (detector->active | controls);
    if (__builtin_popcountll(lines) < MIN_BUS_CHANNELS || !has_uniform_pulses(state) ||
        is_counter_bit(detector, channel))
        return;
    lcd_ps start = get_window_start(state);
    lcd_ps end = strobes.items[strobes.count - 1].time;
    LCD_CLEANUP(edges_free) edge_record record;
    edges_init(&record,
               LCD_MAX_CHANNELS - (unsigned)__builtin_clzll(detector->config.extra_channels));
    record.first = (lcd_sample){start - 1, state->start_levels};
    record.last = strobes.items[strobes.count - 1];
    int line_count = 0;
    for (lines |= get_channel_mask(channel); lines != 0; lines &= lines - 1) {
        unsigned other = get_first_channel(lines);
        line_count +=
            edges_copy_window(&detector->history, other, start, end, 4 * strobes.count, &record) &&
            other != channel && !is_strobe_counter(strobes, other);
    }
    if (line_count < MIN_BUS_CHANNELS)
        return;
    lcd_fit fit = fit_separate_bus(detector, &record, channel);
    if (!fit.analysis.is_initialized || !lcd_is_plausible(&fit.analysis) ||
        is_mirror_of_checked_bus(detector, strobes, &fit.wiring))
        return;
    fit.wiring.channels[PIN_E2] = LCD_NO_CHANNEL;
    /* The record has an idle channel for each number, also where the source has no signal. */
    uint64_t existing =
        detector->config.extra_channels | get_used_channels(&detector->config.checked);
    for (unsigned pin = 0; pin < PIN_E; pin++) {
        uint64_t idle = existing & ~get_used_channels(&fit.wiring) &
                        ~get_varying_channels(strobes) & ~strobes.items[0].levels;
        if (get_channel_mask(fit.wiring.channels[pin]) & ~existing)
            fit.wiring.channels[pin] = idle != 0 ? get_first_channel(idle) : LCD_NO_CHANNEL;
    }
    set_evidence(state, EVIDENCE_SEPARATE_BUS, &fit, strobes);
}

/* Detecting a backpack */

/* Sets the evidence of `state` if the expander on `bus` outputs an LCD program. */
static void evaluate_expander(channel_state *state, const edge_record *window,
                              const lcd_wiring *bus, bool has_register) {
    LCD_CLEANUP(edges_free) edge_record outputs;
    edges_init(&outputs, 8);
    record_expander_outputs(window, bus, has_register, &outputs);
    lcd_wiring unspecified = lcd_create_empty_wiring();
    inference result;
    infer_wiring(&outputs, &unspecified, false, &result);
    const lcd_fit *fit = &result.fits[0];
    if (!lcd_is_plausible(&fit->analysis) ||
        (!fit->analysis.has_start_up && result.verdict != INFERRED_UNIQUE))
        return;
    LCD_AUTO_FREE lcd_sample *strobes = lcd_allocate(MAX_STROBES, sizeof *strobes);
    size_t count = latch_strobes(&outputs, fit->wiring.channels[PIN_E], strobes);
    set_evidence(state, EVIDENCE_SEPARATE_BUS, fit, (lcd_strobes){strobes, count});
    state->fit.wiring = *bus;
}

/* Treats `channel` as SCL, and as SDA each extra channel that has had a START or STOP on it. */
static void evaluate_i2c_bus(lcd_detector *detector, unsigned channel) {
    channel_state *state = &detector->channels[channel];
    if (state->strobe_count < MIN_I2C_CLOCKS || !has_uniform_pulses(state))
        return;
    LCD_CLEANUP(edges_free) edge_record window;
    edges_init(&window, LCD_MAX_CHANNELS);
    for (uint64_t remaining = detector->active; remaining != 0; remaining &= remaining - 1) {
        unsigned other = get_first_channel(remaining);
        if (other == channel || lcd_get_level(detector->channels[other].high_at_edges, channel))
            edges_copy_window(&detector->history, other, get_window_start(state), LCD_NEVER,
                              4 * state->strobe_count, &window);
    }
    lcd_wiring specified = lcd_create_empty_wiring();
    specified.channels[PIN_SCL] = (uint8_t)channel;
    inference buses = {};
    infer_i2c_bus(&window, &specified, &buses);
    for (size_t i = 0; i < 2 * buses.count && state->evidence == EVIDENCE_NONE; i++)
        evaluate_expander(state, &window, &buses.fits[i / 2].wiring, i % 2);
}

/* The checked display */

/* Two names are interchangeable if they latch the same writes, with pulses of the same width. */
static bool is_alternative_ambiguous(lcd_detector *detector, const lcd_fit *checked) {
    const lcd_wiring *wirings[] = {&checked->wiring, &detector->config.alternative};
    const channel_state *states[] = {&detector->channels[wirings[0]->channels[PIN_E]],
                                     &detector->channels[wirings[1]->channels[PIN_E]]};
    size_t count = MIN(states[0]->strobe_count, states[1]->strobe_count);
    bool differs = false;
    for (size_t i = 0; i < count; i++) {
        unsigned values[2];
        for (size_t n = 0; n < 2; n++) {
            uint64_t levels = states[n]->strobes[i].levels;
            values[n] =
                lcd_get_level(levels, wirings[n]->channels[PIN_RW])
                    ? LCD_RW
                    : read_bus(wirings[n], levels) |
                          (lcd_get_level(levels, wirings[n]->channels[PIN_RS]) ? LCD_RS : 0U);
        }
        differs |= values[0] != values[1] || states[0]->widths[i] != states[1]->widths[i];
    }
    lcd_fit alternative = score_wiring(detector, get_strobes(states[1]), *wirings[1]);
    return differs && alternative.score + DECISIVE_MARGIN_BITS > checked->score;
}

static void evaluate_checked_display(lcd_detector *detector) {
    const lcd_wiring *wiring = &detector->config.checked;
    lcd_fit fit =
        score_wiring(detector, get_strobes(&detector->channels[wiring->channels[PIN_E]]), *wiring);
    detector->is_checked_plausible = lcd_is_plausible(&fit.analysis);
    detector->is_ambiguous =
        detector->config.has_alternative && is_alternative_ambiguous(detector, &fit);
}

static void evaluate_window(lcd_detector *detector, unsigned channel) {
    channel_state *state = &detector->channels[channel];
    bool is_first = state->pulse_count == state->strobe_count;
    if (is_first)
        state->median_width = get_median_duration(state->widths, state->strobe_count);
    if (channel == detector->config.checked.channels[PIN_E]) {
        if (is_first)
            evaluate_checked_display(detector);
    } else if (state->evidence < EVIDENCE_SEPARATE_BUS &&
               state->strobe_count >= MIN_PROGRAM_STROBES) {
        if (detector->enables != 0)
            evaluate_shared_bus(detector, channel);
        evaluate_named_buses(detector, channel);
        if (is_first && state->evidence == EVIDENCE_NONE)
            infer_separate_bus(detector, channel);
        if (detector->enables != 0 && state->evidence == EVIDENCE_NONE)
            evaluate_i2c_bus(detector, channel);
    }
}

/* Collecting strobes */

/* Empties the window of `channel`, and releases the edges that precede every other window. */
static void restart_window(lcd_detector *detector, unsigned channel) {
    channel_state *state = &detector->channels[channel];
    state->strobe_count = state->interval_start = 0;
    lcd_ps start = state->rise_time;
    for (uint64_t remaining = detector->active; remaining != 0; remaining &= remaining - 1) {
        unsigned other = get_first_channel(remaining);
        detector->channels[other].high_at_edges &= ~get_channel_mask(channel);
        if (lcd_get_level(detector->risen, other))
            start = MIN(start, get_window_start(&detector->channels[other]));
    }
    detector->history.sliding_start = start;
}

static void add_strobe(lcd_detector *detector, unsigned channel, lcd_ps time) {
    channel_state *state = &detector->channels[channel];
    if (state->strobe_count == WINDOW_STROBES) {
        evaluate_window(detector, channel);
        restart_window(detector, channel);
    }
    if (!lcd_get_level(detector->pulsed_in_interval, channel))
        state->interval_start = state->strobe_count;
    detector->pulsed_in_interval |= get_channel_mask(channel);
    size_t index = state->strobe_count++;
    state->strobes[index] = (lcd_sample){time, detector->levels};
    state->widths[index] = time - state->rise_time;
    state->is_exclusive[index] = !lcd_get_level(detector->overlapping, channel);
    state->pulse_count++;
    state->unclocked_count +=
        detector->channels[PIN_SCL].edge_count - state->scl_edges_at_rise < I2C_BYTE_CLOCKS;
}

static void close_bus_interval(lcd_detector *detector) {
    uint64_t pulsed = detector->pulsed_in_interval;
    detector->pulsed_in_interval = 0;
    if (!(pulsed & detector->enables))
        return;
    detector->checked_interval_count++;
    for (pulsed &= ~detector->enables; pulsed != 0; pulsed &= pulsed - 1) {
        channel_state *state = &detector->channels[get_first_channel(pulsed)];
        state->shared_interval_count++;
        for (size_t i = state->interval_start; i < state->strobe_count; i++)
            state->is_exclusive[i] = false;
    }
}

static void add_edge(lcd_detector *detector, unsigned channel, lcd_sample change) {
    channel_state *state = &detector->channels[channel];
    uint64_t bit = get_channel_mask(channel);
    state->edge_count++;
    state->high_at_edges |= detector->levels & change.levels;
    if (change.levels & bit) {
        if (state->pulse_count == 0) {
            state->start_levels = detector->levels;
            state->checked_pulses_before = count_checked_pulses(detector);
        }
        state->rise_time = change.time;
        state->scl_edges_at_rise = detector->channels[PIN_SCL].edge_count;
        detector->risen |= bit;
        detector->overlapping &= ~bit;
    } else if (detector->risen & detector->enables & bit) {
        if (shift_text(&detector->config.checked, detector->levels, &detector->recent_text))
            detector->checked_text[detector->recent_text] = true;
        if (channel == detector->config.checked.channels[PIN_E])
            add_strobe(detector, channel, change.time);
        detector->pulsed_in_interval |= bit;
    } else if (detector->risen & detector->active & bit) {
        add_strobe(detector, channel, change.time);
        if (state->edge_count >
            MAX_EDGES_BASE + MAX_EDGES_PER_STROBE * count_checked_pulses(detector))
            detector->active &= ~(bit | detector->config.dropped_with[channel]);
    }
}

void lcd_detector_update(lcd_detector *detector, lcd_sample change) {
    if (has_reached_window_limit(detector))
        return;
    change.levels &= detector->active | ~detector->config.extra_channels;
    edges_add(&detector->history, (lcd_sample){change.time, change.levels & ~detector->bus});
    uint64_t changed = detector->has_levels ? change.levels ^ detector->levels : 0;
    for (uint64_t remaining = changed; remaining != 0; remaining &= remaining - 1)
        add_edge(detector, get_first_channel(remaining), change);
    if (change.levels & detector->enables)
        detector->overlapping |= change.levels;
    if (changed & detector->bus)
        close_bus_interval(detector);
    detector->levels = change.levels;
    detector->has_levels = true;
}

/* The result */

static bool has_new_text(const lcd_detector *detector, const channel_state *state) {
    size_t new_count = 0;
    for (size_t i = 0; i < state->text_pair_count; i++)
        new_count += !detector->checked_text[state->text_pairs[i]];
    return new_count > 0 && 4 * new_count >= state->text_pair_count;
}

static bool is_in_lockstep(const lcd_detector *detector, const channel_state *state) {
    return llabs((long long)(state->pulse_count - count_checked_pulses(detector))) <= 1;
}

/* A controller's command port carries the checked display's text too, but never starts later. */
static bool is_independent(const lcd_detector *detector, const channel_state *state) {
    return detector->config.has_only_pins || state->checked_pulses_before >= MIN_PROGRAM_STROBES;
}

static bool is_separate_display(const lcd_detector *detector, const channel_state *state) {
    if (2 * state->unclocked_count < state->pulse_count)
        return false;
    if (state->fit.analysis.is_initialized && is_independent(detector, state))
        return true;
    return detector->is_checked_plausible && has_new_text(detector, state);
}

static bool is_display(const lcd_detector *detector, unsigned channel) {
    const channel_state *state = &detector->channels[channel];
    lcd_ps checked_width = detector->channels[PIN_E].median_width;
    bool has_similar_width =
        state->median_width <= 2 * checked_width && checked_width <= 2 * state->median_width;
    /* A clock, or the write strobe from which E is decoded, pulses in all of E's intervals. */
    bool is_selective =
        state->shared_interval_count + MIN_EXCLUSIVE_STROBES <= detector->checked_interval_count;
    switch (state->evidence) {
    case EVIDENCE_EXCLUSIVE:
        return is_selective;
    case EVIDENCE_SEPARATE_BUS:
        return is_separate_display(detector, state);
    case EVIDENCE_SHARED_START_UP:
        return is_selective && has_similar_width && !is_in_lockstep(detector, state);
    default:
        /* Without a valid program, only the name distinguishes an enable from a gated clock. */
        return lcd_get_level(detector->config.named_enables, channel) && has_similar_width &&
               state->pulse_count >= state->shared_interval_count + MIN_EXCLUSIVE_STROBES &&
               2 * state->shared_interval_count < detector->checked_interval_count &&
               !is_in_lockstep(detector, state);
    }
}

/* Returns the channel of `candidates` with the best score; of equal scores, the narrowest pulses.
 */
static unsigned find_best_display(const lcd_detector *detector, uint64_t candidates) {
    unsigned best = get_first_channel(candidates);
    for (; candidates != 0; candidates &= candidates - 1) {
        const channel_state *state = &detector->channels[get_first_channel(candidates)];
        const channel_state *leader = &detector->channels[best];
        if (state->fit.score > leader->fit.score ||
            (state->fit.score == leader->fit.score && state->median_width < leader->median_width))
            best = get_first_channel(candidates);
    }
    return best;
}

lcd_detection lcd_detector_finish(lcd_detector *detector) {
    close_bus_interval(detector);
    uint64_t candidates = 0;
    for (unsigned channel = 0; channel < LCD_MAX_CHANNELS; channel++)
        if (detector->channels[channel].strobe_count > 0)
            evaluate_window(detector, channel);
    for (uint64_t remaining = detector->config.extra_channels; remaining != 0;
         remaining &= remaining - 1)
        if (is_display(detector, get_first_channel(remaining)))
            candidates |= get_channel_mask(get_first_channel(remaining));

    /* A signal that repeats the text of a listed display is a copy of its enable. */
    lcd_detection result = {.is_ambiguous = detector->is_ambiguous};
    memset(detector->checked_text, 0, sizeof detector->checked_text);
    while (candidates != 0 && result.display_count < MAX_NAMED_WIRINGS) {
        unsigned channel = find_best_display(detector, candidates);
        const channel_state *state = &detector->channels[channel];
        candidates &= ~get_channel_mask(channel);
        if (result.display_count > 0 && !has_new_text(detector, state))
            continue;
        result.is_certain |= detector->enables != 0 || is_independent(detector, state);
        result.displays[result.display_count++] = state->evidence == EVIDENCE_NONE
                                                      ? get_shared_wiring(detector, channel)
                                                      : state->fit.wiring;
        for (size_t i = 0; i < state->text_pair_count; i++)
            detector->checked_text[state->text_pairs[i]] = true;
    }
    return result;
}

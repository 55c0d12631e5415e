/* Records traffic until it identifies the pins, and describes the result. */
#include "base/memory.h"
#include "base/string_builder.h"
#include "inference/pins/internal.h"
#include "inference/scoring/preview.h"
#include "inference/traffic/infer.h"
#include "inference/traffic/shift_register.h"

#include <stdlib.h>

/* Inference is attempted each time that the count of changes has doubled, within these bounds. */
constexpr uint64_t FIRST_ATTEMPT_CHANGES = 1 << 16;
constexpr uint64_t MAX_CHANGES = 1 << 25;
constexpr size_t MAX_LISTED_FITS = 4;
/* How far a bus in its declared order may score below another order, in bits. */
constexpr float DECLARED_ORDER_BITS = 7;

struct traffic_recorder {
    edge_record record;
    lcd_wiring specified;
    lcd_sample latest; /* pending, as a later call may have the same time */
    bool has_latest;
    uint64_t next_attempt_changes;
    size_t edges_at_attempt;
    bool was_unique;
    bool is_sufficient;
};

void free_traffic(traffic_recorder *traffic) {
    if (traffic)
        edges_free(&traffic->record);
    free(traffic);
}

size_t lcd_finder_select_channels(lcd_finder *finder, lcd_wire channels[LCD_MAX_CHANNELS]) {
    if (!finder->needs_traffic)
        return 0;
    lcd_wiring specified = select_channels(finder);
    if (finder->channel_count < 2)
        return 0;
    free_traffic(finder->traffic);
    finder->traffic = lcd_allocate(1, sizeof *finder->traffic);
    finder->traffic->specified = specified;
    finder->traffic->next_attempt_changes = FIRST_ATTEMPT_CHANGES;
    edges_init(&finder->traffic->record, (unsigned)finder->channel_count);
    for (size_t i = 0; i < finder->channel_count; i++)
        channels[i] = get_wire(finder->channels[i]);
    return finder->channel_count;
}

/* A unique result is confirmed by one more attempt, in case R/W or a second enable is not yet
 * active. */
static bool is_record_sufficient(traffic_recorder *traffic) {
    const edge_record *record = &traffic->record;
    size_t edges = 0;
    for (unsigned channel = 0; channel < record->channel_count; channel++)
        edges += record->channels[channel].count;
    if (traffic->was_unique || record->change_count >= MAX_CHANGES)
        return true;
    if (edges == traffic->edges_at_attempt)
        return false;
    inference result;
    infer_wiring(record, &traffic->specified, false, &result);
    traffic->edges_at_attempt = edges;
    traffic->was_unique = result.verdict == INFERRED_UNIQUE;
    return result.is_final;
}

bool lcd_finder_record_levels(lcd_finder *finder, lcd_ps time, uint64_t levels) {
    traffic_recorder *traffic = finder->traffic;
    if (traffic->is_sufficient)
        return false;
    if (traffic->has_latest && time > traffic->latest.time)
        edges_add(&traffic->record, traffic->latest);
    traffic->latest = (lcd_sample){time, levels};
    traffic->has_latest = true;
    if (traffic->record.change_count >= traffic->next_attempt_changes) {
        traffic->next_attempt_changes *= 2;
        traffic->is_sufficient = is_record_sufficient(traffic);
    }
    return !traffic->is_sufficient;
}

static pin_group create_group(const lcd_finder *finder, const lcd_wiring *wiring) {
    pin_group group = finder->certain;
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++)
        if (!group.pins[pin].signal && wiring->channels[pin] != LCD_NO_CHANNEL)
            group.pins[pin] = finder->channels[wiring->channels[pin]];
    return group;
}

static void add_inference_notes(const lcd_finder *finder, const inference *result,
                                lcd_string_list *notes) {
    const pin_group *group = &finder->selected;
    LCD_CLEANUP(lcd_string_free) lcd_string_builder options = {};
    append_group(&options, group);
    LCD_STRING_LIST_ADD(notes,
                        "the names do not identify the pins, so they are inferred from the "
                        "traffic; to name them, add%s",
                        options.text);
    if (group->pins[PIN_SCL].signal)
        return;
    if (!group->pins[PIN_RW].signal)
        LCD_STRING_LIST_ADD(notes, "no signal acts as R/W: taken as low");
    if (result->idle_lines)
        LCD_STRING_LIST_ADD(notes, "%s at every strobe, so any constant signal is equivalent to it",
                            result->idle_lines == 0x80   ? "DB7 is the same"
                            : result->idle_lines == 0x40 ? "DB6 is the same"
                                                         : "each of DB6 and DB7 is the same");
}

static void append_preview(const edge_record *record, const lcd_module *module, const lcd_fit *fit,
                           lcd_string_builder *text) {
    LCD_AUTO_FREE lcd_preview *preview = lcd_allocate(1, sizeof *preview);
    lcd_preview_init(preview, module, &fit->wiring, fit->analysis.start);
    edge_iterator iterator = create_edge_iterator(record, get_used_channels(&fit->wiring));
    do
        lcd_preview_apply_change(preview, iterator.sample);
    while (advance_iterator(&iterator));
    lcd_screen screen = lcd_preview_get_screen(preview);
    lcd_string_append(text, "\n    would show ");
    lcd_append_screen(text, &screen);
}

static bool reject_shift_register(const lcd_finder *finder, const shift_register *inputs,
                                  lcd_problem *error) {
    LCD_AUTO_FREE char *data = format_bit_name(finder->channels[inputs->data]);
    LCD_AUTO_FREE char *clock = format_bit_name(finder->channels[inputs->clock]);
    LCD_AUTO_FREE char *latch = format_bit_name(finder->channels[inputs->latch]);
    return LCD_FAIL(
        error,
        "the traffic looks like a shift register's data (%s), clock (%s) and latch (%s), as for a "
        "74HC595, with %zu bits in each word. lcdsim does not model the register; probe its "
        "outputs instead, which are the module's RS, R/W, E and DB4-DB7",
        data, clock, latch, inputs->word_bits);
}

static bool reject_fits(const lcd_finder *finder, const lcd_module *module, const inference *result,
                        lcd_problem *error) {
    const traffic_recorder *traffic = finder->traffic;
    shift_register inputs;
    if (result->verdict == INFERRED_NOTHING &&
        find_shift_register(&traffic->record, get_used_channels(&traffic->specified), &inputs))
        return reject_shift_register(finder, &inputs, error);
    if (result->verdict == INFERRED_NOTHING) {
        *error = finder->name_error;
        lcd_problem_append(error,
                           "\nThe traffic does not identify them either: it is too short, or is "
                           "not valid LCD traffic under any wiring of %s.",
                           finder->has_omitted_channels
                               ? "the first 64 bits, which are all that were tried"
                               : "these signals");
        return false;
    }
    lcd_string_builder text = {};
    lcd_string_append(&text,
                      "the names do not identify the pins, and %s; record the start-up "
                      "and more text, or add the options of the right wiring:",
                      result->verdict == INFERRED_INSUFFICIENT
                          ? "there is too little traffic to be sure"
                          : "more than one wiring fits the traffic");
    for (size_t i = 0; i < result->count && i < MAX_LISTED_FITS; i++) {
        pin_group group = create_group(finder, &result->fits[i].wiring);
        lcd_string_append(&text, "\n ");
        append_group(&text, &group);
        if (!group.pins[PIN_SCL].signal)
            append_preview(&traffic->record, module, &result->fits[i], &text);
    }
    if (result->count > MAX_LISTED_FITS)
        lcd_string_append(&text, "\n  and more");
    return set_error(error, &text);
}

/* Lines that are numbered like DB7-DB4 are used as a fallback, unless the traffic fits only other
 * wirings. */
static bool is_fallback_excluded(const lcd_finder *finder, const inference *result) {
    bool is_listed = false;
    for (size_t i = 0; i < result->count && !is_listed; i++) {
        pin_group group = create_group(finder, &result->fits[i].wiring);
        is_listed = true;
        for (unsigned line = 0; line < 8; line++)
            is_listed &= is_same_bit(group.pins[line], finder->fallback.pins[line]);
    }
    return result->verdict == INFERRED_AMBIGUOUS && !is_listed;
}

/* Makes `width` channels from `first` the data lines of `specified`. Returns false unless they are
 * consecutive bits of one signal. */
static bool specify_declared_bus(const lcd_finder *finder, unsigned first, unsigned width,
                                 lcd_wiring *specified) {
    for (unsigned bit = 0; bit < width; bit++) {
        signal_bit base = finder->channels[first];
        if (first + bit == finder->channel_count ||
            finder->channels[first + bit].signal != base.signal ||
            finder->channels[first + bit].index != base.index + (int32_t)bit ||
            lcd_get_level(get_used_channels(specified), first + bit))
            return false;
        specified->channels[8 - width + bit] = (uint8_t)(first + bit);
    }
    return true;
}

/* Returns whether `result` has one fit, apart from worse ones whose RS never rises. Those decode
 * each character as a status read. */
static bool has_one_fit_with_text(const edge_record *record, const inference *result) {
    bool is_unique = result->verdict == INFERRED_AMBIGUOUS;
    for (size_t i = 0; is_unique && i < result->count; i++)
        is_unique = (count_pulses(record, result->fits[i].wiring.channels[PIN_RS]) > 0) == (i == 0);
    return is_unique || result->verdict == INFERRED_UNIQUE;
}

/* Among wirings that the traffic cannot distinguish, prefers data lines that are one signal, or one
 * slice of it, in the declared order. */
static void prefer_declared_bus(const lcd_finder *finder, inference *result) {
    const traffic_recorder *traffic = finder->traffic;
    inference best = *result;
    unsigned match_count = 0;
    for (unsigned i = 0;
         i < 2 * finder->channel_count && get_wired_pins(finder->certain.pins, 8) == 0; i++) {
        lcd_wiring specified = traffic->specified;
        inference trial;
        if (!specify_declared_bus(finder, i / 2, i % 2 ? 8 : 4, &specified))
            continue;
        infer_wiring(&traffic->record, &specified, !traffic->is_sufficient, &trial);
        if (has_one_fit_with_text(&traffic->record, &trial) &&
            trial.fits[0].score + DECLARED_ORDER_BITS > result->fits[0].score) {
            best = trial;
            best.verdict = INFERRED_UNIQUE;
            match_count++;
        }
    }
    if (match_count == 1)
        *result = best;
}

bool lcd_finder_match_traffic(lcd_finder *finder, const lcd_module *module, lcd_pin_map *map,
                              lcd_string_list *notes, lcd_problem *error) {
    traffic_recorder *traffic = finder->traffic;
    if (traffic->has_latest)
        edges_add(&traffic->record, traffic->latest);
    traffic->has_latest = false;
    inference result;
    infer_wiring(&traffic->record, &traffic->specified, !traffic->is_sufficient, &result);
    if (result.verdict != INFERRED_UNIQUE)
        prefer_declared_bus(finder, &result);
    if (result.verdict == INFERRED_UNIQUE) {
        pin_group group = create_group(finder, &result.fits[0].wiring);
        select_group(finder, &group, map);
        add_inference_notes(finder, &result, notes);
        return true;
    }
    if (!finder->fallback.pins[PIN_E].signal || is_fallback_excluded(finder, &result))
        return reject_fits(finder, module, &result, error);
    select_group(finder, &finder->fallback, map);
    map->is_bus_unconfirmed = true;
    add_name_notes(finder, notes);
    return true;
}

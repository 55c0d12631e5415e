#include "tests/inference/captures.h"

#include "base/memory.h"
#include "base/string_builder.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

enum { MAX_NOISE_EDGES = 3000 };

typedef enum {
    IDLE_LOW,
    IDLE_HIGH,
    SWITCH,
    CLOCK,
    PWM,
    RANDOM,
    SERIAL,
    STROBE_COUNTER,
    NOISE_KINDS
} noise_kind;

static lcd_ps draw_time_below(rng *random, lcd_ps limit) {
    return (lcd_ps)(rng_next_bits(random) % (uint64_t)MAX(limit, 1));
}

static lcd_ps draw_edge_interval(noise_kind kind, rng *random, lcd_ps period, size_t edge) {
    switch (kind) {
    case CLOCK:
        return period;
    case PWM:
        return edge % 2 ? period / 4 : 2 * period;
    case SERIAL:
        return edge % 24 == 0 ? draw_time_below(random, 40 * period)
                              : period / 8 * (1 + rng_next_below(random, 3));
    default:
        return draw_time_below(random, 2 * period);
    }
}

/* Each entry of `toggles` has the channels that change at its time. */
static void add_noise(change_list *toggles, const change_list *pins, unsigned channel,
                      rng *random) {
    noise_kind kind =
        rng_next_chance(random, 3) ? IDLE_LOW : (noise_kind)rng_next_below(random, NOISE_KINDS);
    uint64_t bit = (uint64_t)1 << channel;
    lcd_ps begin = pins->items[0].time;
    lcd_ps span = pins->items[pins->count - 1].time - begin;
    if (kind == IDLE_HIGH || (kind != IDLE_LOW && rng_next_chance(random, 2)))
        changes_add(toggles, begin, bit);
    /* One bit of a strobe counter, as on a debug LED. */
    size_t divisor = (size_t)1 << rng_next_below(random, 6);
    for (size_t i = 1, falls = 0; i < pins->count && kind == STROBE_COUNTER; i++)
        if ((pins->items[i - 1].levels & ~pins->items[i].levels & LCD_E) && ++falls % divisor == 0)
            changes_add(toggles, pins->items[i].time + 100 * LCD_NS, bit);
    if (kind == IDLE_LOW || kind == IDLE_HIGH || kind == STROBE_COUNTER)
        return;
    lcd_ps period = span / (kind == SWITCH ? 2 : MAX_NOISE_EDGES >> rng_next_below(random, 9)) + 8;
    period += draw_time_below(random, period);
    lcd_ps time = begin + 1 + draw_time_below(random, period);
    for (size_t edge = 1; time < begin + span;
         time += 1 + draw_edge_interval(kind, random, period, edge++))
        changes_add(toggles, time, bit);
}

static int compare_sample_times(const void *a, const void *b) {
    lcd_ps x = ((const lcd_sample *)a)->time;
    lcd_ps y = ((const lcd_sample *)b)->time;
    return (x > y) - (x < y);
}

capture create_capture(const change_list *pins, uint16_t wired, unsigned noise_count, rng *random) {
    capture result = {.channel_count = (unsigned)__builtin_popcount(wired) + noise_count,
                      .wiring = lcd_create_empty_wiring()};
    uint8_t order[LCD_MAX_CHANNELS] = {0};
    for (unsigned i = 0; i < result.channel_count; i++) {
        unsigned other = rng_next_below(random, i + 1);
        order[i] = order[other];
        order[other] = (uint8_t)i;
    }
    unsigned used = 0;
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++)
        if (wired >> pin & 1)
            result.wiring.channels[pin] = order[used++];
    change_list *list = &result.changes;
    for (size_t i = 0; i < pins->count; i++) {
        uint64_t changed =
            (pins->items[i].levels ^ (i > 0 ? pins->items[i - 1].levels : 0)) & wired;
        uint64_t channels = 0;
        for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++)
            channels |= changed >> pin & 1 ? (uint64_t)1 << result.wiring.channels[pin] : 0;
        changes_add(list, pins->items[i].time, channels);
    }
    while (used < result.channel_count)
        add_noise(list, pins, order[used++], random);
    qsort(list->items, list->count, sizeof *list->items, compare_sample_times);
    for (size_t i = 1; i < list->count; i++)
        list->items[i].levels ^= list->items[i - 1].levels;
    return result;
}

lcd_session *create_session(const char *size) {
    lcd_settings settings = {.size = size, .skip_other_ics = true};
    ASSERT_OK(lcd_settings_load(&settings, &error));
    return lcd_session_create(&settings, "test");
}

inference_outcome infer_capture(const capture *recording, const char *const named[LCD_ROLE_COUNT]) {
    static const char *const none[LCD_ROLE_COUNT];
    lcd_finder *finder = lcd_finder_new(named ? named : none);
    for (unsigned channel = 0; channel < recording->channel_count; channel++) {
        char name[16];
        (void)snprintf(name, sizeof name, "CH%u", channel);
        lcd_finder_add_signal(finder,
                              &(lcd_signal){.scope = "", .name = name, .id = channel, .width = 1});
    }
    lcd_session *session =
        create_session(recording->wiring.channels[PIN_E2] != LCD_NO_CHANNEL ? "40x4" : nullptr);
    inference_outcome result = {.wiring = lcd_create_empty_wiring()};
    lcd_pin_map map;
    lcd_wire wires[LCD_MAX_CHANNELS];
    ck_assert(!lcd_select_pins_by_name(finder, session, &map, &error));
    ck_assert_uint_eq(lcd_finder_select_channels(finder, wires), recording->channel_count);
    for (bool needs_more = true;
         needs_more && result.consumed_changes < recording->changes.count;) {
        lcd_sample change = recording->changes.items[result.consumed_changes++];
        uint64_t levels = 0;
        for (unsigned channel = 0; channel < recording->channel_count; channel++)
            levels |= (change.levels >> wires[channel].id & 1) << channel;
        needs_more = lcd_finder_record_levels(finder, change.time, levels);
    }
    result.has_wiring = lcd_select_pins_by_traffic(finder, session, &map, &error);
    for (unsigned pin = 0; pin < LCD_PIN_COUNT && result.has_wiring; pin++)
        if (map.wired >> pin & 1)
            result.wiring.channels[pin] = (uint8_t)map.wires[pin].id;
    LCD_CLEANUP(lcd_string_free) lcd_string_builder notes = {};
    for (size_t i = 0; i < session->assumptions.count; i++)
        lcd_string_append(&notes, "%s\n", session->assumptions.texts[i]);
    (void)snprintf(result.message, sizeof result.message, "%s%s",
                   result.has_wiring ? "" : error.text, lcd_string_get(&notes));
    lcd_session_free(session);
    lcd_finder_free(finder);
    return result;
}

lcd_session *run_session(const change_list *pins, uint16_t wired, lcd_start start) {
    lcd_session *session = create_session(wired & LCD_E2 ? "40x4" : nullptr);
    ASSERT_OK(
        lcd_session_begin(session, &(lcd_source){.wired = wired, .capture = true}, start, &error));
    for (size_t i = 0; i < pins->count; i++)
        lcd_port_set_pins(session->port, pins->items[i].time,
                          (lcd_pins){.level = (uint16_t)pins->items[i].levels & wired});
    lcd_session_end(session);
    return session;
}

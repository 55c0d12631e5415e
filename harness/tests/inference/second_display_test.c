/* Tests the second-display monitor on seeded random hosts. THOROUGH=1 runs more rounds. */
#include "base/memory.h"
#include "base/string_builder.h"
#include "session/pin_selection.h"
#include "tests/inference/captures.h"
#include "tests/support/suite.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

constexpr uint16_t CONTROL_PINS = LCD_RS | LCD_RW | LCD_E;
/* The second display's pins are these bits of a fixture's levels, in the order of lcd_pins. */
constexpr unsigned SECOND_SHIFT = 16;
constexpr uint64_t SECOND_E = (uint64_t)LCD_E << SECOND_SHIFT;

typedef struct {
    rng random;
    host_style style;
    bool is_4bit;
    uint64_t signals; /* the bits of the levels that are recorded */
    change_list changes;
} fixture;

static change_list generate_traffic(fixture *test, text_kind text) {
    script program;
    script_generate(&program, &test->random, test->is_4bit, text);
    return send_script(&program, test->style, &test->random);
}

static fixture create_fixture(unsigned round) {
    fixture test = {.random = rng_create_for_round(round)};
    test.style = generate_host_style(&test.random);
    test.is_4bit = rng_next_chance(&test.random, 2);
    test.signals = CONTROL_PINS | (test.is_4bit ? LCD_DB_HIGH : LCD_DB);
    test.changes = generate_traffic(&test, TEXT_ENGLISH);
    return test;
}

static lcd_sample get_last_change(const fixture *test) {
    return test->changes.items[test->changes.count - 1];
}

/* Returns whether the monitor rejects the session, and appends the reason, or else the notes, to
 * `message`. The first display's signals have pin names; the others are "net16" and so on. */
static bool detect_display(const change_list *changes, uint64_t signals,
                           lcd_string_builder *message) {
    static const char *const no_options[LCD_ROLE_COUNT];
    static const char *const controls[] = {"lcd_rs", "lcd_rw", "lcd_e", "oe", "e2", "scl", "sda"};
    lcd_finder *finder = lcd_finder_new(no_options);
    for (unsigned bit = 0; bit < LCD_MAX_CHANNELS; bit++) {
        char name[16];
        (void)snprintf(name, sizeof name, "%s%u", bit < PIN_RS ? "lcd_db" : "net", bit);
        if (lcd_get_level(signals, bit))
            lcd_finder_add_signal(finder, &(lcd_signal){.scope = "",
                                                        .name = bit >= PIN_RS && bit <= PIN_SDA
                                                                    ? controls[bit - PIN_RS]
                                                                    : name,
                                                        .id = bit,
                                                        .width = 1});
    }
    lcd_session *session = create_session(nullptr);
    lcd_pin_map map;
    lcd_wire wires[LCD_MAX_CHANNELS];
    ck_assert(lcd_select_pins_by_name(finder, session, &map, &error));
    lcd_monitor *monitor = lcd_monitor_new(finder, wires);
    uint64_t extra = lcd_monitor_get_channels(monitor);
    for (size_t i = 0; i < changes->count; i++) {
        uint64_t levels = changes->items[i].levels & map.wired;
        for (unsigned channel = LCD_FIRST_EXTRA_CHANNEL;
             channel < LCD_MAX_CHANNELS && lcd_get_level(extra, channel); channel++)
            levels |= (changes->items[i].levels >> wires[channel].id & 1) << channel;
        lcd_monitor_update(monitor, changes->items[i].time, levels);
    }
    lcd_report_other_displays(monitor, session);
    bool is_detected = session->rejection_reason != nullptr;
    lcd_string_append(message, "%s", is_detected ? session->rejection_reason : "");
    for (size_t i = 0; i < session->assumptions.count && !is_detected; i++)
        lcd_string_append(message, "%s\n", session->assumptions.texts[i]);
    lcd_session_free(session);
    lcd_monitor_free(monitor);
    lcd_finder_free(finder);
    return is_detected;
}

/* Index 0 shares RS, R/W and DB with the first display; index 1 has a separate bus. */
START_TEST(test_late_second_display_is_detected) {
    unsigned round_count = get_round_count(40, 500);
    unsigned detected_count = 0;
    for (unsigned round = 0; round < round_count; round++) {
        fixture test = create_fixture(round);
        change_list second =
            generate_traffic(&test, (text_kind)rng_next_below(&test.random, TEXT_KINDS));
        lcd_sample last = get_last_change(&test);
        for (size_t i = 0; i < second.count; i++) {
            uint64_t pins = second.items[i].levels;
            uint64_t shared = (pins & ~(uint64_t)LCD_E) | (pins << SECOND_SHIFT & SECOND_E);
            changes_add(&test.changes, last.time + 10 * LCD_S + second.items[i].time,
                        _i == 0 ? shared : last.levels | pins << SECOND_SHIFT);
        }
        LCD_CLEANUP(lcd_string_free) lcd_string_builder message = {};
        test.signals |= _i == 0 ? SECOND_E : test.signals << SECOND_SHIFT;
        if (detect_display(&test.changes, test.signals, &message)) {
            ck_assert_ptr_nonnull(strstr(message.text, "\n  --pin e=net26 "));
            detected_count++;
        } else {
            printf("SEED=%" PRIu64 ": the second display is not detected\n", test.random.seed);
        }
        free(second.items);
        free(test.changes.items);
    }
    (void)fflush(stdout);
    ck_assert_uint_eq(detected_count, round_count);
}

static void assert_no_display(fixture *test) {
    LCD_CLEANUP(lcd_string_free) lcd_string_builder message = {};
    ck_assert_msg(!detect_display(&test->changes, test->signals, &message), "SEED=%" PRIu64 ": %s",
                  test->random.seed, message.text);
    free(test->changes.items);
}

START_TEST(test_clocks_and_counters_are_not_displays) {
    for (unsigned round = 0; round < get_round_count(30, 1000); round++) {
        fixture test = create_fixture(round);
        capture noisy = create_capture(&test.changes, (uint16_t)test.signals, 16, &test.random);
        free(test.changes.items);
        test.changes = noisy.changes;
        for (size_t i = 0; i < noisy.changes.count; i++) {
            uint64_t channels = noisy.changes.items[i].levels;
            uint64_t pins = 0;
            for (unsigned pin = 0; pin <= PIN_E; pin++)
                pins |= (uint64_t)lcd_get_level(channels, noisy.wiring.channels[pin]) << pin;
            noisy.changes.items[i].levels = pins | channels << SECOND_SHIFT;
        }
        /* The extra signals include a copy of every pin. */
        test.signals |= ((UINT64_C(1) << noisy.channel_count) - 1) << SECOND_SHIFT;
        assert_no_display(&test);
    }
}

START_TEST(test_delayed_and_inverted_enables_are_not_displays) {
    for (unsigned round = 0; round < get_round_count(30, 1000); round++) {
        fixture test = create_fixture(round);
        lcd_sample *changes = test.changes.items;
        for (size_t i = 2; i + 1 < test.changes.count; i++) {
            const bool copies[] = {changes[i - 2].levels & LCD_E, changes[i - 1].levels & LCD_E,
                                   changes[i + 1].levels & LCD_E, !(changes[i].levels & LCD_E)};
            for (unsigned n = 0; n < LCD_COUNT_OF(copies); n++)
                changes[i].levels |= (uint64_t)copies[n] << (SECOND_SHIFT + n);
        }
        test.signals |= UINT64_C(0xF) << SECOND_SHIFT;
        assert_no_display(&test);
    }
}

/* A latch on the display's data lines gets a count, text or random bytes, with RS at one level. */
START_TEST(test_latch_on_the_data_bus_is_not_a_display) {
    static const char text[] = "The quick brown fox jumps over the lazy dog";
    for (unsigned round = 0; round < get_round_count(30, 1000); round++) {
        fixture test = create_fixture(round);
        lcd_ps time = get_last_change(&test).time;
        uint64_t rs = rng_next_chance(&test.random, 2) ? LCD_RS : 0;
        for (unsigned i = 0, count = 8 + rng_next_below(&test.random, 300); i < count; i++) {
            const unsigned values[] = {i % 256, (uint8_t)text[i % (sizeof text - 1)], 1U << i % 8,
                                       rng_next_below(&test.random, 256)};
            uint64_t levels = rs | values[round % LCD_COUNT_OF(values)];
            changes_add(&test.changes, time += LCD_MS, levels);
            changes_add(&test.changes, time += test.style.step_ps, levels | SECOND_E);
            changes_add(&test.changes, time += test.style.step_ps, levels);
        }
        test.signals |= SECOND_E;
        assert_no_display(&test);
    }
}

/* The traffic of one display, which is appended to a fixture. */
typedef struct {
    bool is_i2c;
    bool has_register;      /* each byte is written to the MCP23008's GPIO register */
    bool has_expander_pins; /* the outputs of the backpack are recorded too */
    unsigned shift;         /* 0 for the named pins, or SECOND_SHIFT */
    const char *text;
} display_traffic;

static void append_levels(change_list *changes, uint64_t mask, uint64_t levels) {
    lcd_sample last = changes->items[changes->count - 1];
    changes_add(changes, last.time + 5 * LCD_US, (last.levels & ~mask) | (levels & mask));
}

static void append_i2c_write(change_list *changes, const display_traffic *traffic, unsigned byte) {
    uint64_t scl = (uint64_t)LCD_SCL << traffic->shift;
    uint64_t sda = (uint64_t)LCD_SDA << traffic->shift;
    const unsigned bytes[] = {0x27 << 1, 0x09, byte};
    append_levels(changes, scl | sda, scl | sda);
    append_levels(changes, sda, 0);
    for (unsigned i = 0; i < LCD_COUNT_OF(bytes); i += i == 0 && !traffic->has_register ? 2 : 1) {
        for (unsigned bit = 9; bit-- > 0;) {
            append_levels(changes, scl, 0);
            append_levels(changes, sda, bytes[i] << 1 >> bit & 1 ? sda : 0);
            append_levels(changes, scl, scl);
        }
    }
    append_levels(changes, scl, 0);
    append_levels(changes, scl, scl);
    append_levels(changes, sda, sda);
}

static void append_display(fixture *test, const display_traffic *traffic) {
    constexpr uint64_t PARALLEL_PINS = LCD_DB_HIGH | CONTROL_PINS;
    script program;
    script_init_standard(&program, true);
    script_add_text(&program, traffic->text);
    script_add_transfer(&program, 0xC0);
    script_add_text(&program, traffic->text);
    change_list pins = send_script(&program, DEFAULT_HOST, &test->random);
    unsigned shift = traffic->is_i2c ? SECOND_SHIFT - traffic->shift : traffic->shift;
    bool has_pins = !traffic->is_i2c || traffic->has_expander_pins;
    for (size_t i = 1; i < pins.count; i++) {
        uint64_t levels = pins.items[i].levels;
        append_levels(&test->changes, 0, 0);
        test->changes.items[test->changes.count - 1].time +=
            pins.items[i].time - pins.items[i - 1].time;
        if (traffic->is_i2c)
            append_i2c_write(&test->changes, traffic,
                             (unsigned)((levels & LCD_DB_HIGH) | levels >> PIN_RS));
        if (has_pins)
            append_levels(&test->changes, PARALLEL_PINS << shift, levels << shift);
    }
    test->signals |= has_pins ? PARALLEL_PINS << shift : 0;
    test->signals |= traffic->is_i2c ? (uint64_t)(LCD_SCL | LCD_SDA) << traffic->shift : 0;
    free(pins.items);
}

static const struct {
    display_traffic displays[2];
    bool is_rejected;
    const char *expected; /* in the message; nullptr if no other display may be mentioned */
} mixed_buses[] = {
    {{{.text = "Hello, world!"}, {.is_i2c = true, .shift = SECOND_SHIFT, .text = "Door open"}},
     true,
     "--pin scl=net29 --pin sda=net30"},
    {{{.is_i2c = true, .has_register = true, .shift = SECOND_SHIFT, .text = "Door open"},
      {.text = "Hello, world!"}},
     true,
     "--pin scl=net29 --pin sda=net30"},
    {{{.is_i2c = true, .text = "Door open"}, {.shift = SECOND_SHIFT, .text = "Hello, world!"}},
     true,
     "--pin e=net26 --pin rs=net24"},
    {{{.shift = SECOND_SHIFT, .text = "Hello, world!"}, {.is_i2c = true, .text = "Door open"}},
     false,
     "another display is not checked; to check it, use --pin e=net26"},
    {{{.is_i2c = true, .has_expander_pins = true, .text = "Door open"}}, false, nullptr},
    {{{.is_i2c = true, .has_expander_pins = true, .shift = SECOND_SHIFT, .text = "Door open"}},
     false,
     nullptr},
};

/* The second half of the indices adds a clock, whose windows release the oldest edges. */
START_TEST(test_i2c_and_parallel_displays_are_distinguished) {
    constexpr unsigned CLOCK_BIT = 40;
    bool has_clock = _i >= (int)LCD_COUNT_OF(mixed_buses);
    _i %= (int)LCD_COUNT_OF(mixed_buses);
    fixture test = {.random = rng_create(1)};
    changes_add(&test.changes, 0, 0);
    for (size_t i = 0; i < 2 && mixed_buses[_i].displays[i].text; i++)
        append_display(&test, &mixed_buses[_i].displays[i]);
    for (size_t i = 0; i < test.changes.count; i++)
        test.changes.items[i].levels |= (uint64_t)(i % 2) << CLOCK_BIT;
    test.signals |= (uint64_t)has_clock << CLOCK_BIT;
    LCD_CLEANUP(lcd_string_free) lcd_string_builder message = {};
    ck_assert_int_eq(detect_display(&test.changes, test.signals, &message),
                     mixed_buses[_i].is_rejected);
    if (mixed_buses[_i].expected)
        ASSERT_CONTAINS(message.text, mixed_buses[_i].expected);
    else
        ck_assert_ptr_null(strstr(message.text, "display"));
    free(test.changes.items);
}

START_TEST(test_unmonitored_signals_add_note) {
    fixture test = create_fixture(0);
    LCD_CLEANUP(lcd_string_free) lcd_string_builder message = {};
    ck_assert(!detect_display(&test.changes, test.signals | UINT64_MAX << SECOND_SHIFT, &message));
    ASSERT_CONTAINS(message.text, "net60 is the first that was not");
    free(test.changes.items);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, test_i2c_and_parallel_displays_are_distinguished, 0,
                        2 * LCD_COUNT_OF(mixed_buses));
    tcase_add_test(tests, test_unmonitored_signals_add_note);
    tcase_add_loop_test(tests, test_late_second_display_is_detected, 0, 2);
    tcase_add_test(tests, test_clocks_and_counters_are_not_displays);
    tcase_add_test(tests, test_delayed_and_inverted_enables_are_not_displays);
    tcase_add_test(tests, test_latch_on_the_data_bus_is_not_a_display);
}

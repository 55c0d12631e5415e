/* Tests that no heuristic fires on a correct program, for any host and source. */
#include "diagnostics/causes.h"
#include "tests/random/driver.h"
#include "tests/support/suite.h"
#include "tests/testbench/testbench.h"

#include <inttypes.h>

static void write_random_characters(driver *d, rng *r, const char *characters, unsigned length) {
    for (unsigned i = 0; i < length; i++)
        driver_send_byte(
            d, LCD_RS | (unsigned char)characters[rng_next_below(r, (unsigned)strlen(characters))]);
}

static void write_two_rows(driver *d, rng *r, const char *characters) {
    write_random_characters(d, r, characters, 1 + rng_next_below(r, 16));
    if (rng_next_chance(r, 3))
        return;
    driver_send_byte(d, 0xC0);
    write_random_characters(d, r, characters, 1 + rng_next_below(r, 16));
}

static void write_constant_text(driver *d, rng *r) {
    static const char *const texts[] = {"Hello, world!\nCount 42",
                                        "HELLO",
                                        "Hd",
                                        "0000",
                                        "    ",
                                        "333",
                                        "12:30:18\n2019-03-28",
                                        "Temp 21.5\337C",
                                        "ABCDEFG\nPQRSTUVW",
                                        "OK",
                                        "READY\nPLAY TIME",
                                        "speed 25 watt\nput average 1370",
                                        "\xBA\xDD\xC6\xC1\xCA \xC3\xBD\xC4",
                                        "0008",
                                        "\xFF\xFF\xFF   "};
    const char *text = texts[rng_next_below(r, LCD_COUNT_OF(texts))];
    for (unsigned passes = 1 + rng_next_below(r, 20); passes > 0; passes--) {
        driver_send_text(d, text);
        driver_send_byte(d, rng_next_chance(r, 8) ? 0x02 : 0x80);
    }
}

static void write_digits(driver *d, rng *r) {
    write_two_rows(d, r, "0123456789");
}

static void write_one_character(driver *d, rng *r) {
    driver_send_byte(d, LCD_RS | (0x20 + rng_next_below(r, 0x5F)));
}

static void write_random_text(driver *d, rng *r) {
    static const char *const alphabets[] = {
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz  ", "0123456789ABCDEF",
        "0123456789:.-+ %", "eeettaaooiinnsshhrrdlcumwfgypbvk   ETAOS,.0123456789"};
    const char *alphabet = alphabets[rng_next_below(r, LCD_COUNT_OF(alphabets))];
    for (unsigned screens = 1 + rng_next_below(r, 4); screens > 0; screens--) {
        write_two_rows(d, r, alphabet);
        d->now += rng_next_chance(r, 2) ? 300 * LCD_MS : 0;
        if (screens > 1)
            driver_send_byte(d, 0x01);
    }
}

static void write_font_table(driver *d, rng *r) {
    unsigned first = rng_next_chance(r, 2) ? 0 : 0x20;
    unsigned last = rng_next_chance(r, 2) ? 0xFF : first + 0x1F + 16 * rng_next_below(r, 8);
    lcd_ps pause = rng_next_chance(r, 2) ? LCD_S : 0;
    for (unsigned code = first; code <= last; code++) {
        d->now += code % 32 == 0 ? pause : 0;
        if (code % 16 == 0)
            driver_send_byte(d, code % 32 ? 0xC0 : 0x01);
        driver_send_byte(d, LCD_RS | code);
    }
}

static void write_glyphs(driver *d, rng *r) {
    unsigned count = 1 + rng_next_below(r, 8);
    unsigned rows = rng_next_chance(r, 4) ? 1 : 32;
    for (unsigned row = 0; row < 8 * count; row++) {
        if (row % 8 == 0)
            driver_send_byte(d, 0x40 + row);
        driver_send_byte(d, LCD_RS | rng_next_below(r, rows));
    }
    driver_send_byte(d, 0x80);
    for (unsigned cell = 0; cell < 16; cell++)
        driver_send_byte(d,
                         LCD_RS | (rng_next_chance(r, 4) ? LCD_SPACE : rng_next_below(r, count)));
}

static void write_scrolling_text(driver *d, rng *r) {
    bool by_entry_mode = rng_next_chance(r, 2);
    driver_send_byte(d, by_entry_mode ? 0x90 : 0x80);
    driver_send_byte(d, by_entry_mode ? 0x07 : 0x06);
    driver_send_text(d, "News of the day, in brief");
    for (unsigned steps = 1 + rng_next_below(r, 40); steps > 0 && !by_entry_mode; steps--)
        driver_send_byte(d, 0x18);
}

static void write_right_to_left(driver *d, rng *r) {
    driver_send_byte(d, 0x04);
    driver_send_byte(d, 0x8F);
    write_random_characters(d, r, "0123456789abcdefgh", 1 + rng_next_below(r, 8));
}

static void (*const programs[])(driver *d, rng *r) = {
    write_constant_text, write_digits, write_one_character,  write_random_text,
    write_font_table,    write_glyphs, write_scrolling_text, write_right_to_left};

static driver make_random_driver(rng *r) {
    driver d = driver_create(rng_next_chance(r, 2) ? 4 : 8);
    d.low = (low_lines)rng_next_below(r, LOW_KINDS);
    d.random = rng_create(rng_next_bits(r));
    d.width <<= rng_next_below(r, 8);
    d.wait <<= rng_next_chance(r, 2) ? rng_next_below(r, 7) : 0;
    d.nibble_gap = rng_next_chance(r, 3) ? d.wait : LCD_US << rng_next_below(r, 5);
    d.rs_idles_high = rng_next_chance(r, 8);
    return d;
}

static void assert_no_heuristic_fired(const lcd_model *model, const rng *r) {
    lcd_rule_set fired = get_fired_rules(&model->results) >> (LCD_RULE_STARTUP_STROBE + 1);
    if (fired == 0)
        return;
    lcd_rule rule = (lcd_rule)(LCD_RULE_STARTUP_STROBE + 1 + __builtin_ctzll(fired));
    ck_abort_msg("SEED=%" PRIu64 " gets %s: %s", r->seed, lcd_rule_get_info(rule)->name,
                 lcd_describe_finding(&model->config, &model->results.rules[rule].worst).text);
}

START_TEST(test_correct_program_triggers_no_heuristic) {
    static lcd_model model;
    for (unsigned round = 0; round < get_round_count(500, 20000); round++) {
        rng r = rng_create_for_round(round);
        driver d = make_random_driver(&r);
        driver_initialize_display(&d, (start_up)rng_next_below(&r, START_KINDS));
        size_t started = d.w.count;
        programs[_i](&d, &r);

        lcd_config config = driver_get_config(&d);
        bool is_mid_stream = rng_next_chance(&r, 4);
        if (is_mid_stream)
            config.start = d.bus == 4 ? LCD_START_4BIT : LCD_START_8BIT;
        else if (rng_next_chance(&r, 2))
            waveform_sample(&d.w, 250 * LCD_NS / (1 + rng_next_below(&r, 20)), &config);
        lcd_model_init(&model, &config);
        waveform_play(&d.w, is_mid_stream ? started - 1 : 0, &model);
        assert_no_heuristic_fired(&model, &r);
        waveform_free(&d.w);
    }
}

/* The host is correct; only the decoded screen is wrong, which a note explains. */
START_TEST(test_partial_8bit_capture_is_not_bus_width) {
    static lcd_model model;
    for (unsigned round = 0; round < get_round_count(200, 20000); round++) {
        rng r = rng_create_for_round(round);
        driver d = make_random_driver(&r);
        d.bus = 8;
        driver_initialize_display(&d, (start_up)rng_next_below(&r, START_KINDS));
        programs[_i](&d, &r);
        lcd_config config = driver_get_config(&d);
        config.source.wired &= (uint16_t)~LCD_DB_LOW;
        lcd_model_init(&model, &config);
        waveform_play(&d.w, 0, &model);
        ck_assert_msg(model.results.rules[LCD_RULE_BUS_WIDTH].count == 0, "SEED=%" PRIu64, r.seed);
        waveform_free(&d.w);
    }
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_correct_program_triggers_no_heuristic, programs);
    ADD_FOR_EACH(tests, test_partial_8bit_capture_is_not_bus_width, programs);
}

/* Properties of the model at its pins, on seeded random traffic. */
#include "tests/conformance/instructions.h"
#include "tests/random/goals.h"
#include "tests/random/stream.h"
#include "tests/random/waveform.h"
#include "tests/support/suite.h"
#include "tests/testbench/testbench.h"

#include <inttypes.h>

static lcd_session *run_stream(rng d, unsigned bus, unsigned length, lcd_output *output) {
    vector_builder stream;
    vector_builder_begin(&stream, "stream-on-pins", &d);
    vector_builder_add_stream(&stream, &d, (stream_options){bus, d.seed % 3 != 0, length, nullptr});
    return vector_builder_assert_passes(&stream, nullptr, output);
}

/* Each stream ends by reading all of RAM, so either vector reproduces a difference. */
START_TEST(test_4bit_and_8bit_buses_reach_same_state) {
    for (unsigned round = 0; round < get_round_count(15, 150); round++) {
        rng d = rng_create_for_round(round);
        lcd_session *narrow = run_stream(d, 4, 600, nullptr);
        lcd_session *wide = run_stream(d, 8, 600, nullptr);
        lcd_core expected = *lcd_session_get_core(wide, 0);
        expected.eight_bit = false;
        ck_assert_msg(memcmp(lcd_session_get_core(narrow, 0), &expected, sizeof expected) == 0,
                      "SEED=%" PRIu64 " leaves different states", d.seed);
        lcd_session_free(narrow);
        lcd_session_free(wide);
    }
}

START_TEST(test_written_data_reads_back) {
    for (unsigned round = 0; round < get_round_count(40, 400); round++) {
        rng d = rng_create_for_round(round);
        vector_builder v;
        vector_builder_begin(&v, "read-back", &d);
        bool cgram = rng_next_chance(&d, 2);
        unsigned address = cgram ? 0x40 + rng_next_below(&d, 64) : 0x80 + rng_next_below(&d, 40);
        unsigned length = 1 + rng_next_below(&d, cgram ? 64 : 80);
        vector_builder_append(&v, "size %s\n", rng_next_chance(&d, 2) ? "16x2" : "16x1-linear");
        vector_builder_append(&v, "bus %d\n", rng_next_chance(&d, 2) ? 4 : 8);
        vector_builder_append(&v, "command %u", 0x04 + rng_next_below(&d, 4));
        for (int reading = 0; reading <= 1; reading++) {
            rng bytes = d;
            vector_builder_append(&v, "\ncommand 0x%02X\n%sdata", address, reading ? "read " : "");
            for (unsigned i = 0; i < length; i++)
                vector_builder_append(&v, " 0x%02X", rng_next_below(&bytes, 256));
        }
        lcd_session_free(vector_builder_assert_passes(&v, nullptr, nullptr));
    }
}

static lcd_session *run_marginal_writes(rng *d, bool legal, lcd_output *output) {
    unsigned broken[LCD_RULE_COUNT] = {0};
    vector_builder v;
    vector_builder_begin(&v, "tight-writes", d);
    lcd_ic ic = pick_random_ic(d, nullptr);
    waveform w = generate_tight_writes(d, &ic, legal ? nullptr : broken);
    vector_builder_append(&v, "ic %s\nbus 4\nfosc %" PRId64 " Hz\n", ic.name, ic.fosc_min_hz);
    vector_builder_add_waveform(&v, &w);
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        if (broken[rule] > 0)
            vector_builder_append(&v, "expect finding %s %u\n", lcd_rule_get_info(rule)->name,
                                  broken[rule]);
    waveform_free(&w);
    return vector_builder_assert_passes(&v, nullptr, output);
}

START_TEST(test_each_short_interval_is_reported_once) {
    for (unsigned round = 0; round < get_round_count(60, 600); round++) {
        rng d = rng_create_for_round(round);
        lcd_session_free(run_marginal_writes(&d, false, nullptr));
    }
}

/* Runs and frees the waveform `altered`, and asserts that its outcome equals that of `original`. */
static void assert_same_outcome(const char *name, const rng *d, const lcd_session *original,
                                waveform *altered, bool exactly) {
    vector_builder v;
    vector_builder_begin(&v, name, d);
    vector_builder_add_settings(&v, original);
    vector_builder_add_waveform(&v, altered);
    vector_builder_expect_outcome(&v, original, exactly);
    waveform_free(altered);
    lcd_session_free(vector_builder_assert_passes(&v, nullptr, nullptr));
}

START_TEST(test_slowing_legal_trace_keeps_it_legal) {
    for (unsigned round = 0; round < get_round_count(30, 300); round++) {
        rng d = rng_create_for_round(round);
        waveform w = waveform_create();
        lcd_session *legal = d.seed % 3 == 0 ? run_stream(d, d.seed % 2 ? 4 : 8, 100, &w.recorder)
                                             : run_marginal_writes(&d, true, &w.recorder);
        lcd_ps delay = 0;
        for (size_t i = 1; i < w.count; i++) {
            /* The only maximum that applies is e-held, the high time of E in a status read. */
            bool limited =
                (w.samples[i - 1].pins.level & (LCD_E | LCD_RS | LCD_RW)) == (LCD_E | LCD_RW);
            if (rng_next_chance(&d, 3))
                delay += rng_next_below(&d, 1U << rng_next_below(&d, limited ? 20 : 32));
            w.samples[i].time += delay;
        }
        assert_same_outcome("slowed", &d, legal, &w, false);
        lcd_session_free(legal);
    }
}

/* Begins the vector `v`, and runs it with no expectations. */
static lcd_session *play_noise(vector_builder *v, rng *d, waveform *w) {
    static const char *const sizes[] = {"16x2", "16x1", "20x4", "8x1"};
    vector_builder_begin(v, "noise", d);
    vector_builder_append(v, "ic %s\n", pick_random_ic(d, nullptr).name);
    vector_builder_append(v, "size %s\n", sizes[rng_next_below(d, LCD_COUNT_OF(sizes))]);
    vector_builder_append(v, "bus %d\n", rng_next_chance(d, 4) ? 4 : 8);
    vector_builder_append(v, "on-busy %s\nstart bare\n", rng_next_chance(d, 4) ? "drop" : "accept");
    *w = generate_noise(d);
    vector_builder_add_waveform(v, w);
    return vector_builder_run(v, nullptr, nullptr);
}

typedef void padding(waveform *padded, rng *d, sample last, sample next);

static void assert_padding_changes_nothing(const char *name, padding *pad) {
    for (unsigned round = 0; round < get_round_count(60, 600); round++) {
        rng d = rng_create_for_round(round);
        vector_builder v;
        waveform w;
        lcd_session *original = play_noise(&v, &d, &w);
        waveform padded = waveform_create();
        for (size_t i = 0; i < w.count; i++) {
            while (i > 0 && rng_next_chance(&d, 2))
                pad(&padded, &d, padded.samples[padded.count - 1], w.samples[i]);
            waveform_add(&padded, w.samples[i]);
        }
        if (lcd_session_get_results(original)->strobes > 0)
            assert_same_outcome(name, &d, original, &padded, true);
        else
            waveform_free(&padded);
        waveform_free(&w);
        vector_builder_free(&v);
        lcd_session_free(original);
    }
}

static void insert_repeated_sample(waveform *padded, rng *d, sample last, sample next) {
    waveform_add(padded,
                 (sample){.time = last.time + (next.time - last.time) * rng_next_below(d, 4) / 4,
                          .pins = last.pins});
}

START_TEST(test_repeated_sample_has_no_effect) {
    assert_padding_changes_nothing("repeated", insert_repeated_sample);
}

static void insert_glitch(waveform *padded, rng *d, sample last, sample next) {
    /* E is unchanged, because a pulse of E would be an e-glitch. */
    lcd_pins pins = {.level = (uint16_t)(rng_next_below(d, LCD_E) | (last.pins.level & LCD_E)),
                     .x = last.pins.x & LCD_E,
                     .z = last.pins.z & LCD_E};
    waveform_add(padded, (sample){.time = next.time, .pins = pins});
}

START_TEST(test_last_change_at_timestamp_wins) {
    assert_padding_changes_nothing("glitched", insert_glitch);
}

/* Returns the results for `w` as sampled by a logic analyzer with the given `period`. */
static lcd_results check_sampled_waveform(const lcd_session *exact, const waveform *w,
                                          lcd_ps period) {
    lcd_config config = *lcd_session_get_config(exact);
    config.observer = (lcd_observer){0};
    config.source.capture = true;
    config.source.sample_period = period;
    config.source.wired &= (uint16_t)~LCD_OE;
    lcd_model model;
    lcd_model_init(&model, &config);
    lcd_model_pins(&model, 0, (lcd_pins){0});
    for (const sample *s = w->samples; s < w->samples + w->count; s++)
        lcd_model_pins(&model, (s->time + period - 1) / period * period, s->pins);
    lcd_model_finish(&model, 0);
    return model.results;
}

START_TEST(test_sampled_legal_trace_has_no_false_alarm) {
    for (unsigned round = 0; round < get_round_count(40, 400); round++) {
        rng d = rng_create_for_round(round);
        waveform w = waveform_create();
        lcd_session *legal = run_marginal_writes(&d, true, &w.recorder);
        /* Slower sampling may latch other data. */
        lcd_ps period =
            1 + rng_next_below(&d, (unsigned)lcd_session_get_config(legal)->ic.data_setup);
        lcd_results captured = check_sampled_waveform(legal, &w, period);
        if (lcd_results_count(&captured, LCD_ERROR) + lcd_results_count(&captured, LCD_WARNING) >
                0 ||
            captured.transactions != lcd_session_get_results(legal)->transactions) {
            vector_builder v;
            vector_builder_begin(&v, "sampled", &d);
            vector_builder_add_settings(&v, legal);
            vector_builder_add_waveform(&v, &w);
            vector_builder_append(&v, "# Sampled every %" PRId64 " ps\n", period);
            vector_builder_fail(&v, nullptr, "this legal trace fails as a capture");
        }
        waveform_free(&w);
        lcd_session_free(legal);
    }
}

static bool is_consistent(const lcd_results *results, lcd_rule rule) {
    const lcd_rule_result *result = &results->rules[rule];
    bool outside =
        result->measured && lcd_compute_slack(rule, result->tightest, result->tightest_limit) < 0;
    return lcd_rule_get_info(rule)->limit == LCD_UNMEASURED || outside == (result->count > 0);
}

START_TEST(test_noise_fires_each_rule_exactly_when_slack_is_negative) {
    goals g = {0};
    for (unsigned round = 0; round < get_round_count(400, 4000); round++) {
        rng d = rng_create_for_round(round);
        vector_builder v;
        waveform w;
        lcd_session *exact = play_noise(&v, &d, &w);
        lcd_results captured = check_sampled_waveform(exact, &w, 1);
        for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
            const lcd_results *results =
                rule == LCD_RULE_STARTUP_STROBE ? &captured : lcd_session_get_results(exact);
            if (rule <= LCD_RULE_STARTUP_STROBE)
                count_hits(&g, results->rules[rule].count, "%s", lcd_rule_get_info(rule)->name);
            if (!is_consistent(results, rule))
                vector_builder_fail(&v, nullptr, lcd_rule_get_info(rule)->name);
        }
        waveform_free(&w);
        vector_builder_free(&v);
        lcd_session_free(exact);
    }
    assert_full_coverage(&g, "rules");
}

static lcd_ps measure_busy_time(const lcd_ic *ic, uint16_t levels) {
    lcd_config config = lcd_default_config(ic, &(lcd_glass){.columns = 16, .rows = 2});
    lcd_model model;
    lcd_model_init(&model, &config);
    for (int phase = 0; phase < 3; phase++)
        lcd_model_pins(&model, LCD_S + phase * LCD_US,
                       (lcd_pins){.level = phase == 1 ? levels | LCD_E : levels});
    lcd_ps fall = model.now;
    lcd_model_advance(&model, fall);
    while (lcd_model_is_busy(&model))
        lcd_model_advance(&model, lcd_model_get_deadline(&model));
    return model.now - fall;
}

START_TEST(test_every_code_matches_instruction_table) {
    instruction_table table;
    ASSERT_OK(load_instructions("vectors/instructions.table", &table, &error));
    lcd_ic ic;
    for (size_t chip = 0; get_supported_ic(&controller_defaults, chip, &ic); chip++) {
        for (unsigned code = 1; code < LCD_E; code++) {
            bool rs = code & LCD_RS;
            bool read = code & LCD_RW;
            unsigned rows = 0;
            for (const instruction_row *row = table.rows; row < table.rows + table.count; row++) {
                if (!is_instruction(row, rs, read, (uint8_t)code))
                    continue;
                rows++;
                ck_assert_str_eq(lcd_op_get_name(lcd_decode(rs, read, (uint8_t)code)), row->name);
                ck_assert_int_eq(measure_busy_time(&ic, (uint16_t)code),
                                 get_instruction_time(row, &ic));
            }
            ck_assert_uint_eq(rows, 1);
        }
    }
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_every_code_matches_instruction_table);
    tcase_add_test(tests, test_4bit_and_8bit_buses_reach_same_state);
    tcase_add_test(tests, test_written_data_reads_back);
    tcase_add_test(tests, test_each_short_interval_is_reported_once);
    tcase_add_test(tests, test_slowing_legal_trace_keeps_it_legal);
    tcase_add_test(tests, test_repeated_sample_has_no_effect);
    tcase_add_test(tests, test_last_change_at_timestamp_wins);
    tcase_add_test(tests, test_sampled_legal_trace_has_no_false_alarm);
    tcase_add_test(tests, test_noise_fires_each_rule_exactly_when_slack_is_negative);
}

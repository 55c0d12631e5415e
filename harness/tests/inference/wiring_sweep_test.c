/* Measures the figures of docs/pins.md on seeded random programs. THOROUGH=1 runs all the
 * rounds. */
#include "tests/inference/captures.h"
#include "tests/support/suite.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { CONTROL_PINS = LCD_RS | LCD_RW | LCD_E, MIN_SUCCESS_PERCENT = 95 };

typedef struct {
    rng random;
    script program;
    text_kind text;
    host_style style;
    uint16_t wired;
} round_plan;

/* The text of a round: words and sensor values; arbitrary codes; either; or either after glyphs
 * with an address for each row. Except in WORDS, some hosts read only once or twice. */
typedef enum { WORDS, CODES, ANY_TEXT, GLYPH_ROWS } text_group;

static void plan_round(round_plan *plan, unsigned round, text_group group) {
    rng *random = &plan->random;
    *random = rng_create_for_round(round);
    bool has_words = rng_next_chance(random, 2) ? group != CODES : group == WORDS;
    plan->text =
        (text_kind)(has_words ? rng_next_below(random, TEXT_DIGITS)
                              : TEXT_DIGITS + rng_next_below(random, TEXT_KINDS - TEXT_DIGITS));
    if (group == GLYPH_ROWS && rng_next_chance(random, 3))
        plan->text = TEXT_CUSTOM;
    (group == GLYPH_ROWS ? script_generate_glyph_rows : script_generate)(
        &plan->program, random, rng_next_chance(random, 2), plan->text);
    plan->style = generate_host_style(random);
    plan->wired = (plan->program.is_4bit ? LCD_DB_HIGH : LCD_DB) | LCD_RS | LCD_E;
    bool reads_rarely = group != WORDS && rng_next_chance(random, 5);
    if (reads_rarely)
        script_add_reads(&plan->program, random);
    if (plan->style.polls || reads_rarely || rng_next_chance(random, 2))
        plan->wired |= LCD_RW;
}

/* Adds to `highs` the channels that are high at any complete strobe. */
static void collect_high_channels(const capture *recording, uint64_t *highs) {
    uint64_t e = (uint64_t)1 << recording->wiring.channels[PIN_E];
    bool has_risen = false;
    for (const lcd_sample *index = recording->changes.items + 1;
         index < recording->changes.items + recording->changes.count; index++) {
        has_risen |=
            index->time > recording->changes.items->time && (index->levels & ~index[-1].levels & e);
        if (has_risen && (index[-1].levels & ~index->levels & e)) {
            *highs |= index[-1].levels;
        }
    }
}

/* A pin that is low at every strobe matches any such channel, and such an R/W may be absent. */
static bool is_correct_wiring(const capture *recording, const lcd_wiring *found) {
    uint64_t highs = 0;
    collect_high_channels(recording, &highs);
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++) {
        unsigned expected = recording->wiring.channels[pin];
        bool is_absent = (expected == LCD_NO_CHANNEL) != (found->channels[pin] == LCD_NO_CHANNEL);
        if (found->channels[pin] != expected &&
            (lcd_get_level(highs, expected) || lcd_get_level(highs, found->channels[pin]) ||
             (is_absent && pin != PIN_RW)))
            return false;
    }
    return true;
}

/* The few rounds of a quick run have a larger sampling error. */
static unsigned get_min_success_percent(void) {
    return is_thorough() ? MIN_SUCCESS_PERCENT : 85;
}

static unsigned draw_noise_count(rng *random, uint16_t wired) {
    unsigned max_count = LCD_MAX_CHANNELS - (unsigned)__builtin_popcount(wired);
    return rng_next_chance(random, 10) ? max_count
           : rng_next_chance(random, 5)
               ? 0
               : rng_next_below(random, rng_next_chance(random, 4) ? max_count : 10);
}

static unsigned count_inferred(unsigned first, unsigned rounds, text_group group,
                               bool is_truncated) {
    static const char *const texts[] = {"words and readings", "other codes", "any text",
                                        "glyphs with an address for each row"};
    unsigned inferred_count = 0;
    unsigned wrong_count = 0;
    for (unsigned round = first; round < first + rounds; round++) {
        round_plan plan;
        plan_round(&plan, round, group);
        change_list pins = send_script(&plan.program, plan.style, &plan.random);
        if (is_truncated)
            truncate_randomly(&pins, &plan.random);
        capture recording = create_capture(
            &pins, plan.wired, draw_noise_count(&plan.random, plan.wired), &plan.random);
        inference_outcome result = infer_capture(&recording, nullptr);
        inferred_count += result.has_wiring;
        if (result.has_wiring && !is_correct_wiring(&recording, &result.wiring)) {
            printf("SEED=%" PRIu64 " gives a wrong wiring: %s", plan.random.seed, result.message);
            wrong_count++;
        }
        free(pins.items);
        free(recording.changes.items);
    }
    if (is_thorough() && first == 0)
        printf("%u %s captures of %s: %u inferred, %u wrong\n", rounds,
               is_truncated ? "truncated" : "complete", texts[group], inferred_count, wrong_count);
    (void)fflush(stdout);
    ck_assert_uint_eq(wrong_count, 0);
    return inferred_count;
}

START_TEST(test_complete_captures_meet_inference_rate) {
    unsigned rounds = get_round_count(40, 1000);
    ck_assert_uint_ge(100 * count_inferred(0, rounds, WORDS, false),
                      get_min_success_percent() * rounds);
}

/* A free-running clock latches the complete program from the bus. */
START_TEST(test_clock_at_host_rate_is_no_second_enable) {
    count_inferred(726, 1, WORDS, false);
}

/* Few lines correlate with E, so little of the text is scored. */
START_TEST(test_weakly_correlated_lines_are_not_swapped) {
    count_inferred(300505, 1, WORDS, false);
}

/* With an unrelated channel as DB6, the rows of a font test have a likelier order. */
START_TEST(test_inference_prefers_correlated_channel_over_noise) {
    count_inferred(400027, 1, CODES, false);
    /* A channel with one pulse, as DB6, turns some digits into letters. */
    count_inferred(4400221, 1, CODES, false);
    /* A switch with two edges, as DB6, makes the second pass of a loop novel. */
    count_inferred(3000342, 1, WORDS, false);
    /* A strobe counter with four edges, as DB1, makes random katakana likelier. */
    count_inferred(9100342, 1, CODES, false);
}

START_TEST(test_strobe_counter_is_not_selected_as_enable) {
    count_inferred(701240, 1, ANY_TEXT, true);
    count_inferred(2009743, 1, GLYPH_ROWS, false);
}

/* SEED=700891: with DB6 and DB7 crossed, odd codes pass for the rows of a glyph. */
START_TEST(test_unusual_text_is_not_decoded_as_unused_glyphs) {
    count_inferred(700890, 1, ANY_TEXT, true);
}

START_TEST(test_few_strobes_among_many_channels_give_no_wrong_wiring) {
    count_inferred(5821, 1, CODES, true);
}

/* In these rounds, RS and DB5-DB7 also give a start-up in another order. */
START_TEST(test_rs_is_not_rotated_with_the_upper_lines) {
    static const unsigned rounds[] = {16, 173, 205, 290, 324, 1350, 2616};
    count_inferred(rounds[_i], 1, GLYPH_ROWS, false);
}

/* With RS and DB6 swapped and R/W as DB7, the polls and row addresses decode as a program. */
START_TEST(test_unused_bus_line_prevents_inference) {
    count_inferred(3101120, 1, GLYPH_ROWS, true);
    /* DB3-DB0 decode as nibbles, with DB6 as RS. */
    count_inferred(4200520, 1, GLYPH_ROWS, true);
    /* With R/W as RS and without DB7, the polls decode as text that has no anomaly. */
    count_inferred(9200699, 1, CODES, false);
}

/* DB6 or DB7 is high in all the text, or in all the row addresses of the glyphs. */
START_TEST(test_data_line_is_not_selected_as_rs) {
    count_inferred(4100143, 1, CODES, false);
    count_inferred(4300187, 1, GLYPH_ROWS, true);
    count_inferred(4300799, 1, GLYPH_ROWS, true);
    count_inferred(4101363, 1, CODES, false);
}

START_TEST(test_rw_is_not_selected_as_a_data_line) {
    count_inferred(4201923, 1, CODES, false);
    count_inferred(4301092, 1, CODES, false);
    count_inferred(4301678, 1, CODES, false);
    count_inferred(4101740, 1, ANY_TEXT, true);
}

/* Text that is not words scores 8 to 9 bits better with two upper pins crossed. */
START_TEST(test_text_without_words_needs_a_wider_margin) {
    count_inferred(4501050, 1, CODES, false);
    count_inferred(6102276, 1, CODES, false);
    count_inferred(6200292, 1, GLYPH_ROWS, false);
    /* Random letters are no words either. */
    count_inferred(8000985, 1, CODES, false);
}

START_TEST(test_ambiguous_glyph_rows_give_no_wrong_wiring) {
    static const unsigned rounds[] = {4100349, 4100760, 4100804, 4200176};
    count_inferred(rounds[_i], 1, GLYPH_ROWS, false);
}

START_TEST(test_arbitrary_codes_give_no_wrong_wiring) {
    ck_assert_uint_gt(count_inferred(0, get_round_count(20, 1000), CODES, false), 0);
}

START_TEST(test_truncated_captures_give_no_wrong_wiring) {
    ck_assert_uint_gt(count_inferred(0, get_round_count(30, 1000), ANY_TEXT, true), 0);
}

/* Index 0 is complete captures, and 1 truncated ones. */
START_TEST(test_addressed_glyph_rows_give_no_wrong_wiring) {
    ck_assert_uint_gt(count_inferred(0, get_round_count(30, 1000), GLYPH_ROWS, _i == 1), 0);
}

/* The `wiring` rule */

static bool has_wiring_report(const lcd_session *session) {
    return lcd_session_get_results(session)->rules[LCD_RULE_WIRING].count > 0 ||
           (session->rejection_reason && strstr(session->rejection_reason, "as wired"));
}

static void corrupt_program(script *program, rng *random) {
    for (unsigned remaining = 1 + rng_next_below(random, 3); remaining > 0; remaining--) {
        script_step *step = &program->steps[rng_next_below(
            random, rng_next_chance(random, 2) ? 8 : (unsigned)program->count)];
        switch (rng_next_below(random, 4)) {
        case 0:
            step->level ^= (uint16_t)(1U << rng_next_below(random, 9));
            break;
        case 1:
            step->level = (uint16_t)rng_next_below(random, 256);
            break;
        case 2:
            step->is_single = !step->is_single;
            break;
        default:
            *step = step[1];
            break;
        }
    }
}

static void force_stuck_line(change_list *pins, const round_plan *plan, rng *random) {
    unsigned lowest = plan->program.is_4bit ? 4 : 0;
    uint64_t line = (uint64_t)1 << (lowest + rng_next_below(random, PIN_E - lowest));
    uint64_t level = rng_next_chance(random, 2) ? line : 0;
    for (size_t i = rng_next_chance(random, 2) ? 0 : pins->count / 4; i < pins->count; i++)
        pins->items[i].levels = (pins->items[i].levels & ~line) | level;
}

typedef enum { UNMODIFIED, TRUNCATED, CORRUPTED, STUCK, TRAFFIC_KINDS } traffic_kind;

START_TEST(test_correct_wiring_is_not_reported) {
    static const char *const names[] = {"correct programs", "truncated programs",
                                        "corrupted programs", "programs with a stuck line"};
    unsigned rounds = get_round_count(150, 5000);
    unsigned false_count = 0;
    for (unsigned round = 0; round < rounds; round++) {
        round_plan plan;
        plan_round(&plan, round, ANY_TEXT);
        if (_i == CORRUPTED)
            corrupt_program(&plan.program, &plan.random);
        change_list pins = send_script(&plan.program, plan.style, &plan.random);
        if (_i == TRUNCATED)
            truncate_randomly(&pins, &plan.random);
        if (_i == STUCK)
            force_stuck_line(&pins, &plan, &plan.random);
        lcd_session *session = run_session(
            &pins, plan.wired | (rng_next_chance(&plan.random, 3) ? LCD_DB : 0), LCD_START_COLD);
        if (has_wiring_report(session)) {
            printf("SEED=%" PRIu64 " has a false wiring report\n", plan.random.seed);
            false_count++;
        }
        lcd_session_free(session);
        free(pins.items);
    }
    if (is_thorough())
        printf("%u %s: %u false wiring reports\n", rounds, names[_i], false_count);
    (void)fflush(stdout);
    /* Some corruptions and stuck lines give exactly the traffic of a swap. */
    ck_assert_uint_le(false_count, _i >= CORRUPTED ? (rounds + 199) / 200 : 0);
}

typedef enum { DATA_ORDER, WRONG_HALF, CONTROL_ORDER, INVERTED, LOW_FIRST, FAULT_KINDS } fault_kind;

static lcd_wiring create_faulty_wiring(fault_kind kind, round_plan *plan) {
    lcd_wiring wiring = {.channels = {0, 1, 2, 3, 4, 5, 6, 7, PIN_RS, PIN_RW, PIN_E},
                         .e_inverted = kind == INVERTED};
    unsigned line = rng_next_below(&plan->random, 8);
    unsigned order = 1 + rng_next_below(&plan->random, 5);
    if (kind == DATA_ORDER && plan->program.is_4bit)
        return lcd_permute_nibble(wiring, 1 + rng_next_below(&plan->random, LCD_NIBBLE_ORDERS - 1));
    if (kind == DATA_ORDER)
        lcd_swap_pins(&wiring, line, (line + 1 + rng_next_below(&plan->random, 7)) % 8);
    for (line = 0; line < 4 && kind == WRONG_HALF; line++)
        lcd_swap_pins(&wiring, line, line + 4);
    if (kind == CONTROL_ORDER) {
        lcd_swap_pins(&wiring, PIN_E, PIN_E - order / 2);
        lcd_swap_pins(&wiring, PIN_RS, PIN_RS + order % 2);
    }
    plan->wired |= kind == WRONG_HALF ? LCD_DB : kind == CONTROL_ORDER ? CONTROL_PINS : 0;
    return wiring;
}

static change_list send_program_with_fault(round_plan *plan, fault_kind kind) {
    if (kind == LOW_FIRST)
        swap_nibbles(&plan->program);
    lcd_wiring wiring = create_faulty_wiring(kind, plan);
    change_list pins = send_script(&plan->program, plan->style, &plan->random);
    apply_wiring(&pins, &wiring);
    return pins;
}

START_TEST(test_wiring_faults_meet_detection_rate) {
    static const char *const names[] = {"data lines out of order", "the wrong half",
                                        "control lines crossed", "E inverted",
                                        "the low nibble first"};
    unsigned rounds = get_round_count(40, 1000);
    unsigned reported = 0;
    unsigned listed = 0;
    unsigned wrong_count = 0;
    for (unsigned round = 0; round < rounds; round++) {
        round_plan plan;
        plan_round(&plan, round, ANY_TEXT);
        if (_i == WRONG_HALF || _i == LOW_FIRST)
            script_generate(&plan.program, &plan.random, true, plan.text);
        plan.wired &= plan.program.is_4bit ? (uint16_t)~LCD_DB_LOW : UINT16_MAX;
        change_list pins = send_script(&plan.program, plan.style, &plan.random);
        lcd_session *reference = run_session(&pins, plan.wired, LCD_START_COLD);
        lcd_screen expected = lcd_session_get_screen(reference);
        free(pins.items);
        pins = send_program_with_fault(&plan, (fault_kind)_i);
        lcd_session *session = run_session(&pins, plan.wired, LCD_START_COLD);
        const lcd_screen *shown =
            session->is_repair_a_nibble ? nullptr : session->screen_if_rewired;
        reported += shown != nullptr;
        listed += !shown && has_wiring_report(session);
        if (shown && memcmp(shown->codes, expected.codes, sizeof expected.codes) != 0) {
            printf("SEED=%" PRIu64 " gives a wrong screen\n", plan.random.seed);
            wrong_count++;
        }
        lcd_session_free(reference);
        lcd_session_free(session);
        free(pins.items);
    }
    if (is_thorough())
        printf("%u with %s: %u reported, %u with a wrong screen; %u listed\n", rounds, names[_i],
               reported, wrong_count, listed);
    (void)fflush(stdout);
    ck_assert_uint_le(wrong_count, rounds / 250);
    ck_assert_uint_ge(100 * reported, get_min_success_percent() * rounds);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_weakly_correlated_lines_are_not_swapped);
    tcase_add_test(tests, test_clock_at_host_rate_is_no_second_enable);
    tcase_add_test(tests, test_inference_prefers_correlated_channel_over_noise);
    tcase_add_test(tests, test_strobe_counter_is_not_selected_as_enable);
    tcase_add_test(tests, test_unusual_text_is_not_decoded_as_unused_glyphs);
    tcase_add_loop_test(tests, test_rs_is_not_rotated_with_the_upper_lines, 0, 7);
    tcase_add_test(tests, test_few_strobes_among_many_channels_give_no_wrong_wiring);
    tcase_add_test(tests, test_complete_captures_meet_inference_rate);
    tcase_add_test(tests, test_unused_bus_line_prevents_inference);
    tcase_add_test(tests, test_data_line_is_not_selected_as_rs);
    tcase_add_test(tests, test_text_without_words_needs_a_wider_margin);
    tcase_add_test(tests, test_rw_is_not_selected_as_a_data_line);
    tcase_add_loop_test(tests, test_ambiguous_glyph_rows_give_no_wrong_wiring, 0, 4);
    tcase_add_test(tests, test_arbitrary_codes_give_no_wrong_wiring);
    tcase_add_test(tests, test_truncated_captures_give_no_wrong_wiring);
    tcase_add_loop_test(tests, test_addressed_glyph_rows_give_no_wrong_wiring, 0, 2);
    tcase_add_loop_test(tests, test_correct_wiring_is_not_reported, 0, TRAFFIC_KINDS);
    tcase_add_loop_test(tests, test_wiring_faults_meet_detection_rate, 0, FAULT_KINDS);
}

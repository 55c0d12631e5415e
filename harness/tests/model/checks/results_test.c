/* Tests how findings are counted, attributed to transactions and merged. */
#include "diagnostics/detail.h"
#include "internal.h"
#include "tests/support/bare_model.h"

#define RULE(name) LCD_RULE_BIT(LCD_RULE_##name)
#define RESULT(name) lcd.results.rules[LCD_RULE_##name]

/* Two findings, and the indices of the first and the worst. A tie goes to the one added first. */
static const struct {
    lcd_finding findings[2];
    uint8_t first;
    uint8_t worst;
} pairs[] = {
    {{{LCD_RULE_E_WIDTH, 1, .measured = 5}, {LCD_RULE_E_WIDTH, 1, .measured = 5}}, 0, 0},
    {{{LCD_RULE_E_WIDTH, 1, .measured = 5}, {LCD_RULE_E_WIDTH, 2, .measured = 4}}, 0, 1},
    {{{LCD_RULE_E_EDGE, 2, .measured = 5}, {LCD_RULE_E_EDGE, 1, .measured = 4}}, 1, 0},
    {{{LCD_RULE_BUSY, 1, .limit = 5}, {LCD_RULE_BUSY, 2, .limit = 6}}, 0, 1},
    /* For busy-margin, the worst finding is the one that needs the faster oscillator. */
    {{{LCD_RULE_BUSY_MARGIN, 1, .limit = 9, .detail = 5}, {LCD_RULE_BUSY_MARGIN, 2, .detail = 6}},
     0,
     1},
    {{{LCD_RULE_BUSY_MARGIN, 1, .detail = 5}, {LCD_RULE_BUSY_MARGIN, 2, .limit = 9, .detail = 5}},
     0,
     0},
};

START_TEST(test_result_and_merge_keep_first_and_worst) {
    lcd_rule rule = pairs[_i].findings[0].rule;
    lcd_results both = {0};
    lcd_results sum_of_each = {0};
    lcd_results sum_of_both = {0};
    for (uint8_t i = 0; i < 2; i++) {
        lcd_finding finding = pairs[_i].findings[i];
        finding.chip = i + 1;
        lcd_results part = {0};
        lcd_rule_result_add_finding(&part.rules[rule], &finding, i + 1U);
        lcd_rule_result_add_finding(&both.rules[rule], &finding, i + 1U);
        lcd_results_add(&sum_of_each, &part);
    }
    lcd_results_add(&sum_of_both, &both);
    const lcd_rule_result all[] = {both.rules[rule], sum_of_each.rules[rule],
                                   sum_of_both.rules[rule]};
    for (size_t i = 0; i < LCD_COUNT_OF(all); i++) {
        ck_assert_uint_eq(all[i].count, 3);
        ck_assert_int_eq(all[i].first.chip, pairs[_i].first + 1);
        ck_assert_int_eq(all[i].worst.chip, pairs[_i].worst + 1);
    }
}

START_TEST(test_merge_keeps_first_measurement_with_least_slack) {
    static const lcd_ps measures[][2] = {{50, 10}, {90, 60}, {40, 10}, {45, 10}};
    lcd_results sum = {0};
    for (size_t i = 0; i < LCD_COUNT_OF(measures); i++) {
        lcd_results part = {0};
        lcd_rule_result_add_measurement(part.rules, LCD_RULE_E_CYCLE, measures[i][0],
                                        measures[i][1]);
        lcd_results_add(&sum, &part);
    }
    ck_assert(sum.rules[LCD_RULE_E_CYCLE].measured && !sum.rules[LCD_RULE_E_WIDTH].measured);
    ck_assert_int_eq(sum.rules[LCD_RULE_E_CYCLE].tightest, 90);
    ck_assert_int_eq(sum.rules[LCD_RULE_E_CYCLE].tightest_limit, 60);
}

START_TEST(test_merge_combines_both_chips) {
    const lcd_results parts[] = {{.rules[LCD_RULE_BUSY].undecided = "why",
                                  .strobes = 1,
                                  .transactions = 2,
                                  .evidence = {3, 4, true, .startup_rules = RULE(BUSY),
                                               .utf8_count = 2, .utf8 = {0xE9, 0xB5}}},
                                 {.strobes = 10,
                                  .transactions = 20,
                                  .evidence = {30, 40, false, .startup_rules = RULE(E_LOW),
                                               .utf8_count = 2, .utf8 = {0xE9, 0xFC}}}};
    lcd_results sum = {0};
    lcd_results_add(&sum, &parts[0]);
    lcd_results_add(&sum, &parts[1]);
    ck_assert_uint_eq(sum.strobes, 11);
    ck_assert_uint_eq(sum.transactions, 22);
    ck_assert_uint_eq(sum.evidence.reads, 33);
    ck_assert_uint_eq(sum.evidence.writes, 44);
    ck_assert(sum.evidence.polls && !sum.evidence.misalignment.found && !sum.evidence.lost_strobes);
    ck_assert_uint_eq(sum.evidence.startup_rules, RULE(BUSY) | RULE(E_LOW));
    ck_assert_pstr_eq(lcd_results_get_undecided_reason(&sum, LCD_RULE_BUSY), "why");
    static const uint32_t characters[] = {0xE9, 0xB5, 0xFC};
    ck_assert_uint_eq(sum.evidence.utf8_count, 3);
    ck_assert(memcmp(sum.evidence.utf8, characters, sizeof characters) == 0);
}

/* The time of the event on each chip, or 0 if there was none. */
static const struct {
    lcd_ps times[2];
    int earlier;
} event_times[] = {{{1, 2}, 0}, {{2, 1}, 1}, {{1, 1}, 0}, {{1, 0}, 0}, {{0, 1}, 1}};

START_TEST(test_merge_keeps_earliest_misalignment_and_lost_strobe) {
    lcd_results sum = {0};
    for (uint8_t chip = 0; chip < 2; chip++) {
        lcd_ps time = event_times[_i].times[chip];
        lcd_results part = {
            .evidence = {.misalignment = {.found = time > 0, .nibble = chip, .time = time},
                         .lost_strobes = time > 0,
                         .first_lost = time}};
        lcd_results_add(&sum, &part);
    }
    ck_assert(sum.evidence.misalignment.found && sum.evidence.lost_strobes);
    ck_assert_int_eq(sum.evidence.misalignment.nibble, event_times[_i].earlier);
    ck_assert_int_eq(sum.evidence.first_lost, 1);
}

START_TEST(test_evidence_stores_utf8_up_to_capacity) {
    lcd_run_evidence evidence = {0};
    for (uint32_t character = 0; character <= LCD_MAX_UTF8_CHARACTERS; character++)
        lcd_evidence_add_utf8(&evidence, character);
    ck_assert_uint_eq(evidence.utf8_count, LCD_MAX_UTF8_CHARACTERS);
    ck_assert_uint_eq(evidence.utf8[LCD_MAX_UTF8_CHARACTERS - 1], LCD_MAX_UTF8_CHARACTERS - 1);
}

START_TEST(test_fired_rule_is_counted_and_decided) {
    lcd_results results = {.rules = {[LCD_RULE_E_CYCLE] = {.count = 1, .undecided = "why"},
                                     [LCD_RULE_BUSY].count = 2,
                                     [LCD_RULE_E_HELD].count = 4,
                                     [LCD_RULE_NOT_INITIALISED].count = 8}};
    ck_assert_uint_eq(lcd_results_count(&results, LCD_ERROR), 3);
    ck_assert_uint_eq(lcd_results_count(&results, LCD_WARNING), 4);
    ck_assert_uint_eq(lcd_results_count(&results, LCD_HINT), 8);
    ck_assert_ptr_null(lcd_results_get_undecided_reason(&results, LCD_RULE_E_CYCLE));
}

START_TEST(test_missed_strobe_leaves_rule_undecided) {
    const lcd_rule_set lacks = RULE(NIBBLE_MISMATCH) | RULE(BUS_WIDTH) | RULE(FLAG_IGNORED) |
                               RULE(STALE_READ) | RULE(NO_RESYNC) | RULE(DISPLAY_OFF) |
                               RULE(ONE_LINE_MODE) | RULE(NOT_INITIALISED);
    start_model(0);
    lcd.diagnostics.pulses.may_miss_strobes = _i;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        bool is_undecided = _i && (lacks & LCD_RULE_BIT(rule));
        lcd_report_finding(&lcd, lcd_make_current_finding(&lcd, rule), 1);
        ck_assert_uint_eq(lcd.results.rules[rule].count, !is_undecided);
        ck_assert_int_eq(lcd_results_get_undecided_reason(&lcd.results, rule) != nullptr,
                         is_undecided);
    }
}

START_TEST(test_candidate_is_reported_at_first_transaction_end) {
    start_model(0);
    lcd_candidate_finding candidate = {(uint64_t)_i, {.start = 1, .end = 2, .byte = 'H'}};
    lcd_report_candidate(&lcd, LCD_RULE_FLICKER, &candidate, 7);
    const lcd_finding *first = &RESULT(FLICKER).first;
    ck_assert_uint_eq(COUNT(FLICKER), candidate.count);
    ck_assert_int_eq(first->has_transaction, _i > 0);
    ck_assert(_i == 0 ||
              (first->time == 2 && first->detail == 7 && first->transaction.byte == 'H'));
}

/* Only no-resync depends on whether the capture contains the rise of that strobe. */
START_TEST(test_first_capture_strobe_findings_become_one_hint) {
    configure_as_capture(LCD_NS);
    start_model(_i ? 0 : LCD_E);
    set_levels(READY, LCD_E);
    lcd_model_advance(&lcd, READY);
    lcd_report_finding(&lcd, lcd_make_current_finding(&lcd, LCD_RULE_E_WIDTH), 1);
    lcd_report_finding(&lcd, lcd_make_current_finding(&lcd, LCD_RULE_NO_RESYNC), 1);
    ck_assert_uint_eq(COUNT(STARTUP_STROBE), 1);
    ck_assert_int_eq(RESULT(STARTUP_STROBE).first.detail, LCD_RULE_E_WIDTH);
    ck_assert_uint_eq(COUNT(E_WIDTH), 0);
    ck_assert_uint_eq(COUNT(NO_RESYNC), _i == 1);
    ck_assert_uint_eq(lcd.results.evidence.startup_rules,
                      RULE(E_WIDTH) | (_i ? 0 : RULE(NO_RESYNC)));
}

static void send_nibbles(lcd_ps time, unsigned byte, lcd_ps first_width) {
    set_levels(time, LCD_RS | (byte & 0xF0) | LCD_E);
    set_levels(time + first_width, LCD_RS | (byte & 0xF0));
    send_slow_strobe(time + 100 * LCD_US, LCD_RS | (byte << 4 & 0xF0));
}

START_TEST(test_first_nibble_finding_gets_complete_byte) {
    config.start = LCD_START_4BIT;
    start_model(LCD_RS);
    send_nibbles(READY, 'a', 100 * LCD_NS);
    send_nibbles(READY + LCD_MS, 'b', 90 * LCD_NS);
    send_nibbles(READY + 2 * LCD_MS, 'c', 95 * LCD_NS);
    finish_model();
    ck_assert(RESULT(E_WIDTH).first.has_transaction && RESULT(E_WIDTH).worst.has_transaction);
    ck_assert_uint_eq(RESULT(E_WIDTH).first.transaction.byte, 'a');
    ck_assert_uint_eq(RESULT(E_WIDTH).worst.transaction.byte, 'b');
}

START_TEST(test_earlier_finding_is_not_attributed_to_byte) {
    start_model(H);
    lcd_report_finding(&lcd, (lcd_finding){LCD_RULE_E_CYCLE, .time = READY - _i}, 1);
    set_levels(READY, H | LCD_E);
    set_levels(READY + LCD_US, H);
    finish_model();
    ck_assert_int_eq(RESULT(E_CYCLE).first.has_transaction, !_i);
}

static void count_finding(void *count, const lcd_model *model, const lcd_finding *finding) {
    (void)model;
    *(unsigned *)count += finding->rule == LCD_RULE_E_WIDTH;
}

START_TEST(test_observer_receives_each_repeated_finding) {
    unsigned callback_count = 0;
    config.observer = (lcd_observer){.context = &callback_count, .finding = count_finding};
    start_model(H);
    for (lcd_ps time = READY; time < READY + 3 * LCD_MS; time += LCD_MS) {
        set_levels(time, H | LCD_E);
        set_levels(time + 100 * LCD_NS, H);
    }
    finish_model();
    ck_assert_uint_eq(callback_count, 3);
}

START_TEST(test_finding_before_last_nibble_names_instruction) {
    config.start = LCD_START_4BIT;
    start_model(0x80);
    for (int edge = 0; edge < 4; edge++)
        set_levels(READY + edge, edge % 2 ? 0x80 : 0x80 | LCD_E);
    finish_model();
    for (lcd_rule rule = LCD_RULE_E_CYCLE; rule <= LCD_RULE_E_WIDTH; rule++) {
        const lcd_rule_result *result = &lcd.results.rules[rule];
        ck_assert(result->first.has_transaction && result->worst.has_transaction);
        ck_assert_uint_eq(result->first.transaction.byte, 0x88);
        ck_assert_uint_eq(result->worst.transaction.byte, 0x88);
    }
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, configure_model, nullptr);
    ADD_FOR_EACH(tests, test_result_and_merge_keep_first_and_worst, pairs);
    tcase_add_test(tests, test_merge_keeps_first_measurement_with_least_slack);
    tcase_add_test(tests, test_merge_combines_both_chips);
    ADD_FOR_EACH(tests, test_merge_keeps_earliest_misalignment_and_lost_strobe, event_times);
    tcase_add_test(tests, test_evidence_stores_utf8_up_to_capacity);
    tcase_add_test(tests, test_fired_rule_is_counted_and_decided);
    tcase_add_loop_test(tests, test_missed_strobe_leaves_rule_undecided, 0, 2);
    tcase_add_loop_test(tests, test_candidate_is_reported_at_first_transaction_end, 0, 3);
    tcase_add_loop_test(tests, test_first_capture_strobe_findings_become_one_hint, 0, 2);
    tcase_add_test(tests, test_first_nibble_finding_gets_complete_byte);
    tcase_add_loop_test(tests, test_earlier_finding_is_not_attributed_to_byte, 0, 2);
    tcase_add_test(tests, test_observer_receives_each_repeated_finding);
    tcase_add_test(tests, test_finding_before_last_nibble_names_instruction);
}

/* Compares a group of models with an independent model for each IC, on random traffic. */
#include "base/memory.h"
#include "diagnostics/detail.h"
#include "group.h"
#include "internal.h"
#include "tables/tables.h"
#include "tests/random/driver.h"
#include "tests/support/suite.h"
#include "tests/testbench/testbench.h"

#include <inttypes.h>

enum { MAX_ICS = 16 };

static unsigned table_count;
static unsigned ic_count; /* the number of ICs in the group */
static lcd_ic *tables;
static lcd_model group[MAX_ICS + 1];
static lcd_model independent[MAX_ICS + 1]; /* the last model has ignore_when_busy */

static void load_tables(void) {
    ic_count = table_count = (unsigned)lcd_get_ic_count();
    ck_assert_uint_le(ic_count, MAX_ICS);
    tables = lcd_reallocate(tables, ic_count, sizeof *tables);
    for (unsigned i = 0; i < ic_count; i++)
        ASSERT_OK(lcd_get_builtin_ic(i, &tables[i], &error));
}

static void mark_all_ready(void *context, const lcd_model *model,
                           const lcd_transaction *transaction) {
    (void)context;
    if (transaction->op == LCD_OP_READ_STATUS && lcd_model_was_seen_ready(model) &&
        !model->config.source.recorded)
        for (unsigned i = 1; i < ic_count; i++)
            lcd_model_assume_ready(&independent[i]);
}

/* An observer disables the count-only fast path, so the model builds every finding. */
static void ignore_finding(void *context, const lcd_model *model, const lcd_finding *finding) {
    (void)context, (void)model, (void)finding;
}

static void init_models(unsigned first, lcd_config config) {
    for (unsigned i = 0; i <= ic_count; i++) {
        config.ic = tables[(first + i % ic_count) % table_count];
        config.fosc_hz = config.ic.fosc_hz;
        config.observer = (lcd_observer){0};
        lcd_model_init(&group[i], &config);
        config.observer = (lcd_observer){.transaction = i == 0 ? mark_all_ready : nullptr,
                                         .finding = ignore_finding};
        config.ignore_when_busy |= i == ic_count;
        lcd_model_init(&independent[i], &config);
    }
    lcd_group_init(group, ic_count, true);
}

static bool is_same_finding(const lcd_finding *a, const lcd_finding *b) {
    /* Only the first IC's read data reaches the host. */
    bool is_read = a->transaction.op == LCD_OP_READ_STATUS || a->transaction.op == LCD_OP_READ_DATA;
    bool is_same_byte = is_read || a->transaction.byte == b->transaction.byte;
    return a->time == b->time && a->measured == b->measured && a->limit == b->limit &&
           a->detail == b->detail && a->has_transaction == b->has_transaction &&
           (!a->has_transaction || (a->transaction.end == b->transaction.end && is_same_byte));
}

static bool is_same_result(const lcd_rule_result *a, const lcd_rule_result *b) {
    return a->count == b->count && a->measured == b->measured && a->tightest == b->tightest &&
           a->tightest_limit == b->tightest_limit && !a->undecided == !b->undecided &&
           (a->count == 0 ||
            (is_same_finding(&a->first, &b->first) && is_same_finding(&a->worst, &b->worst)));
}

/* Returns whether the ICs shared one state to the end. */
static bool assert_same_results(const waveform *w, const rng *r) {
    for (const sample *s = w->samples; s < w->samples + w->count; s++) {
        for (unsigned i = ic_count + 2; i-- > 0;) {
            lcd_model *model = i > ic_count ? group : &independent[i];
            lcd_model_pins(model, s->time, s->pins);
        }
        for (unsigned i = 0; i <= ic_count && s->edge > 0; i++)
            lcd_model_check_edge_time(i == ic_count ? group : &independent[i], s->edge);
    }
    lcd_ps end = group->now + LCD_MS;
    lcd_model_advance(group, end);
    bool shared = group->group.shared_count == ic_count;
    /* The missed-strobe evidence comes from the first model, whose nibbles may differ. */
    bool may_miss = group->diagnostics.pulses.may_miss_strobes;
    lcd_model_finish(group, end);
    for (unsigned i = ic_count + 1; i-- > 0;)
        lcd_model_finish(&independent[i], end);

    for (unsigned i = 0; i < ic_count; i++)
        for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
            if (!is_same_result(&group[i].results.rules[rule], &independent[i].results.rules[rule]))
                ck_abort_msg(
                    "SEED=%" PRIu64 ": %s differs on the %s:\n%s\n%s", r->seed,
                    lcd_rule_get_info(rule)->name, independent[i].config.ic.name,
                    lcd_describe_finding(&group[i].config, &group[i].results.rules[rule].worst)
                        .text,
                    lcd_describe_finding(&independent[i].config,
                                         &independent[i].results.rules[rule].worst)
                        .text);
    for (unsigned i = 0; i < ic_count; i++)
        if (group[i].results.strobes != independent[i].results.strobes ||
            group[i].results.transactions != independent[i].results.transactions ||
            group[i].results.evidence.startup_rules !=
                independent[i].results.evidence.startup_rules)
            ck_abort_msg("SEED=%" PRIu64 ": the totals differ on the %s", r->seed,
                         independent[i].config.ic.name);
    ck_assert_msg(may_miss || memcmp(lcd_group_get_core_if_ignored(group),
                                     &independent[ic_count].chip.core, sizeof(lcd_core)) == 0,
                  "SEED=%" PRIu64 ": the chip that ignores early strobes differs", r->seed);
    return shared;
}

static lcd_ps pick_time(rng *r, lcd_ps minimum, lcd_ps maximum) {
    return minimum + rng_next_below(r, (unsigned)((maximum - minimum) / LCD_NS)) * LCD_NS;
}

/* Returns a waveform in which every interval lies within the range of the ICs' limits. */
static waveform make_marginal_waveform(rng *r, lcd_config *config) {
    driver d = driver_create(rng_next_chance(r, 2) ? 4 : 8);
    d.now = pick_time(r, 5 * LCD_MS, 60 * LCD_MS);
    if (rng_next_chance(r, 2))
        driver_initialize_display(&d, (start_up)rng_next_below(r, START_KINDS));
    bool reads = rng_next_chance(r, 2);
    for (unsigned left = 60; left > 0; left--) {
        d.width = pick_time(r, 100 * LCD_NS, 520 * LCD_NS);
        d.nibble_gap = pick_time(r, 0, LCD_US);
        d.wait = pick_time(r, 34 * LCD_US, 64 * LCD_US);
        unsigned choice = rng_next_below(r, 24);
        if (choice == 0)
            driver_send_strobe(&d, 0x20 + 0x10 * rng_next_below(r, 2), d.wait);
        else if (choice < 4 && reads)
            driver_send_byte(&d, LCD_RW | rng_next_below(r, 2 * LCD_RS));
        else if (choice < 12)
            driver_send_byte(&d, rng_next_below(r, 2U << rng_next_below(r, 8)));
        else
            driver_send_byte(&d, LCD_RS | rng_next_below(r, 256));
        if (d.now - d.w.samples[d.w.count - 1].time > 2 * LCD_MS)
            d.now -= pick_time(r, 0, 800 * LCD_US);
    }
    *config = driver_get_config(&d);
    return d.w;
}

static waveform make_noise_waveform(rng *r, lcd_config *config) {
    driver d = driver_create(rng_next_chance(r, 2) ? 4 : 8);
    *config = driver_get_config(&d);
    waveform_free(&d.w);
    config->source.four_state = true;
    config->source.wired |= rng_next_chance(r, 4) ? LCD_OE : 0;
    waveform w = generate_noise(r);
    for (sample *s = w.samples; s < w.samples + w.count; s++)
        s->pins.level |= s->pins.z & LCD_DB ? 0 : LCD_OE;
    return w;
}

START_TEST(test_group_matches_independent_models) {
    unsigned rounds = get_round_count(400, 20000);
    unsigned shared = 0;
    for (unsigned round = 0; round < rounds; round++) {
        rng r = rng_create_for_round(round);
        lcd_config config;
        waveform w = (_i ? make_noise_waveform : make_marginal_waveform)(&r, &config);
        config.source.recorded = rng_next_chance(&r, 2);
        config.drop_when_busy = rng_next_chance(&r, 16);
        config.host_mv = rng_next_chance(&r, 4) ? 3300 : 0;
        if (rng_next_chance(&r, 3))
            waveform_sample(&w, pick_time(&r, LCD_NS, 400 * LCD_NS), &config);
        ic_count = round % 4 == 0 ? 2 : table_count;
        init_models(rng_next_below(&r, table_count), config);
        shared += assert_same_results(&w, &r);
        waveform_free(&w);
    }
    /* Both the shared and the split path must have been exercised. */
    ck_assert_uint_gt(shared, rounds / 10);
    ck_assert_uint_lt(shared, rounds - rounds / 10);
}

START_TEST(test_polling_or_fast_host_keeps_state_shared) {
    rng r = rng_create_for_round(0);
    driver d = driver_create(_i % 2 ? 4 : 8);
    driver_initialize_display(&d, START_LIBRARY);
    d.wait = 10 * LCD_US;
    for (int byte = 0; byte < 20; byte++) {
        driver_send_text(&d, "x");
        for (int poll_index = 0; poll_index < 6 && _i / 2; poll_index++)
            driver_send_byte(&d, LCD_RW);
    }
    lcd_config config = driver_get_config(&d);
    config.source.recorded = false;
    init_models(rng_next_below(&r, table_count), config);
    ck_assert(assert_same_results(&d.w, &r));
    waveform_free(&d.w);
}

START_TEST(test_group_without_shadow_leaves_next_element_unchanged) {
    lcd_config config = lcd_default_config(&tables[0], &(lcd_glass){.columns = 16, .rows = 2});
    lcd_model_init(&group[0], &config);
    group[1].now = LCD_S;
    lcd_group_init(group, 1, false);
    ck_assert_int_eq(group[1].now, LCD_S);
}

/* If the host polls, the capture may have missed a poll before any write. Otherwise no missed
 * strobe explains an early write on a bus whose eight lines all change. */
START_TEST(test_shadow_accepts_early_write_explained_by_missed_strobe) {
    driver d = driver_create(8);
    driver_initialize_display(&d, START_LIBRARY);
    driver_send_strobe(&d, 0x01, 100 * LCD_US);
    driver_send_strobe(&d, LCD_RS | 'A', 3 * LCD_MS);
    driver_send_byte(&d, _i ? LCD_RW : 0x06);
    d.wait = 10 * LCD_US;
    driver_send_text(&d, "BC");
    lcd_config config = driver_get_config(&d);
    waveform_sample(&d.w, 500 * LCD_NS, &config);
    lcd_model_init(group, &config);
    lcd_group_init(group, 1, true);
    waveform_play(&d.w, 0, group);
    waveform_free(&d.w);
    ck_assert_mem_eq(lcd_group_get_core_if_ignored(group)->ddram, _i ? "BC " : "B  ", 3);
}

static bool has_same_outputs(const lcd_model *a, const lcd_model *b) {
    bool is_read = a->pins.level & LCD_E;
    return (!is_read || lcd_model_get_drive(a).level == lcd_model_get_drive(b).level) &&
           lcd_model_is_busy(a) == lcd_model_is_busy(b) &&
           lcd_model_was_seen_ready(a) == lcd_model_was_seen_ready(b);
}

/* The ICs become ready one after another during the polls, and all are ready for the last two. */
START_TEST(test_split_during_poll_matches_independent_models) {
    driver d = driver_create(_i % 2 ? 4 : 8);
    d.wait = 36 * LCD_US + 500 * LCD_NS;
    driver_send_text(&d, "x");
    d.wait = d.nibble_gap = 100 * LCD_NS;
    for (int poll_index = 0; poll_index < 4; poll_index++)
        driver_send_byte(&d, LCD_RW);
    lcd_config config = driver_get_config(&d);
    config.start = d.bus == 4 ? LCD_START_4BIT : LCD_START_8BIT;
    config.source.recorded = false;
    for (size_t split_index = 0; split_index < d.w.count; split_index++) {
        init_models((unsigned)_i / 2, config);
        for (size_t at = 0; at < d.w.count; at++) {
            for (unsigned i = ic_count + 1; i-- > 0;) {
                lcd_model *model = i == ic_count ? group : &independent[i];
                lcd_model_pins(model, d.w.samples[at].time, d.w.samples[at].pins);
                lcd_model_advance(model, model->now);
            }
            if (at == split_index)
                lcd_group_split(group);
            for (unsigned i = 0; i < ic_count && at >= split_index; i++)
                if (!has_same_outputs(&group[i], &independent[i]))
                    ck_abort_msg("the %s differs at change %zu, having parted at %zu",
                                 independent[i].config.ic.name, at, split_index);
        }
    }
    waveform_free(&d.w);
}

/* Builds a group of an ST7066U and a KS0066U, whose execution times are 37 µs and 39 µs. */
static void init_ic_pair(lcd_config config) {
    lcd_model_init(&group[0], &config);
    ASSERT_OK(lcd_load_ic("KS0066U", &config.ic, &error));
    lcd_model_init(&group[1], &config);
    lcd_group_init(group, 2, true);
}

static void send_strobe(lcd_model *model, lcd_ps fall, unsigned pins) {
    for (int edge = 2; edge >= 0; edge--)
        lcd_model_pins(model, fall - edge * LCD_US,
                       (lcd_pins){.level = (uint16_t)(edge == 1 ? pins | LCD_E : pins)});
    lcd_model_advance(model, fall);
}

static lcd_config get_cold_config(void) {
    return driver_get_config(&(driver){.bus = 8});
}

static const struct {
    lcd_ps wait;
    unsigned pins;
    unsigned shared_count;
} after_select[] = {{37 * LCD_US - 1, 0x80, 2},
                    {37 * LCD_US, 0x80, 1},
                    {39 * LCD_US - 1, 0x80, 1},
                    {39 * LCD_US, 0x80, 2},
                    {38 * LCD_US, 0x2F, 2}};

START_TEST(test_group_splits_only_if_some_ics_discard_nibble) {
    init_ic_pair(get_cold_config());
    send_strobe(group, LCD_S, 0x20);
    send_strobe(group, LCD_S + after_select[_i].wait, after_select[_i].pins);
    ck_assert_uint_eq(group->group.shared_count, after_select[_i].shared_count);
}

START_TEST(test_zero_width_pulse_is_reported_once_per_ic) {
    init_ic_pair(get_cold_config());
    send_strobe(group, LCD_S, 0x38);
    if (_i)
        lcd_group_split(group);
    lcd_model_pins(group, 2 * LCD_S, (lcd_pins){.level = LCD_E});
    lcd_model_pins(group, 2 * LCD_S, (lcd_pins){0});
    for (unsigned i = 0; i < 2; i++)
        ck_assert_uint_eq(group[i].results.rules[LCD_RULE_E_GLITCH].count, 1);
}

START_TEST(test_detached_copy_modifies_no_other_model) {
    init_ic_pair(get_cold_config());
    send_strobe(group, LCD_S, 0x01);
    memset(independent, 0, 4 * sizeof *independent);
    independent[0] = group[0];
    lcd_group_detach(independent);
    send_strobe(independent, LCD_S + 10 * LCD_US, 0xFF);
    lcd_model_finish(independent, 2 * LCD_S);
    ck_assert_uint_eq(independent->results.rules[LCD_RULE_ADDRESS_RANGE].count, 1);
    ck_assert_mem_eq(&independent[1], &independent[3], sizeof *independent);
    ck_assert_mem_eq(&independent[2], &independent[3], sizeof *independent);
}

static void count_transaction(void *context, const lcd_model *model,
                              const lcd_transaction *transaction) {
    (void)model, (void)transaction;
    ++*(unsigned *)context;
}

START_TEST(test_shadow_reports_no_findings_and_resumes_nibble_phase) {
    unsigned callback_count = 0;
    lcd_config config = get_cold_config();
    config.observer = (lcd_observer){.context = &callback_count, .transaction = count_transaction};
    init_ic_pair(config);
    send_strobe(group, LCD_S, LCD_RS | 'a');
    ck_assert_ptr_eq(lcd_group_get_core_if_ignored(group), &group->chip.core);
    send_strobe(group, LCD_S + 10 * LCD_US, LCD_RS | 'b');
    lcd_model_resume(group, LCD_START_4BIT);
    send_strobe(group, 2 * LCD_S, LCD_RS | 0x60);
    send_strobe(group, 3 * LCD_S, LCD_RS | 0x30);
    ck_assert_mem_eq(group->chip.core.ddram, "abc ", 4);
    ck_assert_mem_eq(lcd_group_get_core_if_ignored(group)->ddram, "ac ", 3);
    ck_assert_uint_eq(callback_count, 3);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, load_tables, nullptr);
    tcase_add_loop_test(tests, test_group_matches_independent_models, 0, 2);
    tcase_add_loop_test(tests, test_polling_or_fast_host_keeps_state_shared, 0, 4);
    tcase_add_test(tests, test_group_without_shadow_leaves_next_element_unchanged);
    tcase_add_loop_test(tests, test_shadow_accepts_early_write_explained_by_missed_strobe, 0, 2);
    tcase_add_loop_test(tests, test_split_during_poll_matches_independent_models, 0,
                        2 * (int)lcd_get_ic_count());
    ADD_FOR_EACH(tests, test_group_splits_only_if_some_ics_discard_nibble, after_select);
    tcase_add_loop_test(tests, test_zero_width_pulse_is_reported_once_per_ic, 0, 2);
    tcase_add_test(tests, test_detached_copy_modifies_no_other_model);
    tcase_add_test(tests, test_shadow_reports_no_findings_and_resumes_nibble_phase);
}

/* Tests which findings are consequences of which, and their order in a report. */
#include "diagnostics/causes.h"
#include "diagnostics/detail.h"
#include "internal.h"
#include "messages/format.h"
#include "tests/support/suite.h"

#define RULE(name) LCD_RULE_BIT(LCD_RULE_##name)

/* not-initialised describes the whole run, so its cause may have any time. */
#define UNDATED RULE(NOT_INITIALISED)
#define GARBAGE                                                                                    \
    (RULE(ADDRESS_RANGE) | RULE(STALE_READ) | RULE(NO_RESYNC) | RULE(OFFSCREEN_WRITE) |            \
     RULE(CGRAM_TEXT) | RULE(DISPLAY_OFF) | RULE(ONE_LINE_MODE) | RULE(UNDEFINED_CHARACTER) |      \
     RULE(UTF8_TEXT) | RULE(FLICKER) | RULE(SHIFTED_OFF) | RULE(WRONG_SIZE) |                      \
     RULE(CELL_OVERWRITTEN) | UNDATED)
#define MISALIGNMENT (GARBAGE | RULE(NIBBLE_MISMATCH) | RULE(BUS_WIDTH) | RULE(FLAG_IGNORED))
#define WAITS (RULE(BUSY) | RULE(BUSY_MARGIN))
#define TIMING                                                                                     \
    (RULE(E_CYCLE) | RULE(E_WIDTH) | RULE(E_LOW) | RULE(ADDR_SETUP) | RULE(ADDR_HOLD) |            \
     RULE(DATA_SETUP) | RULE(DATA_HOLD) | RULE(BF_HOLDOFF) | RULE(POWER_ON))
#define OF_READS (RULE(CONTENTION) | RULE(BF_HOLDOFF) | RULE(E_HELD))

#define MISALIGNED_AT(when) .evidence.misalignment = {.found = true, .time = (when)}
#define LOSS_AT(when) .evidence.lost_strobes = true, .evidence.first_lost = (when)

enum { LIMIT = 100 };

static lcd_results results;

static void add_finding(lcd_finding finding, uint64_t count) {
    lcd_rule_result_add_finding(&results.rules[finding.rule], &finding, count);
}

/* The cause fires once, at time 0. Each other rule is then tested as its consequence. */
static const struct {
    lcd_rule cause;
    lcd_rule_set explains;
    int64_t detail; /* the cause's detail; the members below describe the other rule */
    lcd_ps time;
    lcd_ps measured;
    uint64_t repeats;
    lcd_transaction after;
    lcd_run_evidence evidence;
} links[] = {
    {LCD_RULE_WIRING,
     ~(RULE(POWER_ON) | RULE(INPUT_LEVEL) | RULE(UNDERSAMPLED) | RULE(I2C_TIMING) | RULE(I2C_RATE) |
       RULE(STARTUP_STROBE)),
     .time = -1},
    {LCD_RULE_I2C_NACK, GARBAGE, .time = -1},
    {LCD_RULE_E_STAYS_HIGH, MISALIGNMENT | RULE(ADDR_SETUP) | RULE(STUCK_LINE), .time = -1},
    {LCD_RULE_UNANSWERED_READ, RULE(FLAG_IGNORED) | RULE(NOT_INITIALISED) | RULE(POLL_TIMEOUT),
     .time = -1},
    {LCD_RULE_POLL_TIMEOUT, RULE(NOT_INITIALISED) | RULE(DISPLAY_OFF), .time = -1},
    {LCD_RULE_NOT_INITIALISED, RULE(DISPLAY_OFF) | RULE(ONE_LINE_MODE), .time = -1},
    {LCD_RULE_WRONG_SIZE, RULE(OFFSCREEN_WRITE), .detail = 20 << 8 | LCD_SIZE_IS_INTENDED},
    {LCD_RULE_WRONG_SIZE, 0, .detail = 20 << 8},

    /* Consequences from the time of a nibble misalignment. */
    {LCD_RULE_UNDERSAMPLED, 0, .time = 5},
    {LCD_RULE_UNDERSAMPLED, GARBAGE, .time = 5, MISALIGNED_AT(5)},
    {LCD_RULE_UNDERSAMPLED, UNDATED, .time = 4, MISALIGNED_AT(5)},
    {LCD_RULE_NIBBLE_MISMATCH, GARBAGE | WAITS | RULE(FLAG_IGNORED), .time = -5, MISALIGNED_AT(-5)},
    {LCD_RULE_NIBBLE_MISMATCH, UNDATED, .time = -6, MISALIGNED_AT(-5)},

    /* Consequences from the time of a discarded strobe, which must not precede the cause. */
    {LCD_RULE_POWER_ON, 0, .time = 5},
    {LCD_RULE_POWER_ON, MISALIGNMENT, LOSS_AT(0)},
    {LCD_RULE_POWER_ON, 0, LOSS_AT(-1)},
    {LCD_RULE_POWER_ON, UNDATED, .time = 4, LOSS_AT(5)},
    {LCD_RULE_BUSY, MISALIGNMENT & ~RULE(FLAG_IGNORED), .time = 1, LOSS_AT(0)},

    /* The wait for the execution time also corrects a cycle that ends at the start of a byte. */
    {LCD_RULE_BUSY, RULE(E_CYCLE) | RULE(E_LOW), .after.start = 0},
    {LCD_RULE_BUSY, 0, .after.start = -1},
    {LCD_RULE_BUSY, 0, .repeats = 1},
    {LCD_RULE_BUSY, 0, .time = -2, .after = {.start = -2, .end = -1}},

    /* A glitch explains findings from one normal pulse before it, and at most two adjacent
     * intervals. */
    {LCD_RULE_E_GLITCH, MISALIGNMENT | WAITS | TIMING, .time = -LIMIT},
    {LCD_RULE_E_GLITCH, UNDATED, .time = -LIMIT - 1, MISALIGNED_AT(-LCD_MS)},
    {LCD_RULE_E_GLITCH, MISALIGNMENT | WAITS | TIMING, .time = 30, .measured = 30, .repeats = 1},
    {LCD_RULE_E_GLITCH, MISALIGNMENT, .time = 31, .measured = 30},
    {LCD_RULE_E_GLITCH, MISALIGNMENT, .repeats = 2},
    {LCD_RULE_E_GLITCH, MISALIGNMENT | WAITS, .time = 31, MISALIGNED_AT(0)},
    {LCD_RULE_E_GLITCH, 0, .detail = LCD_GLITCH_INSTANT},

    /* A second nibble taken as a byte: under half the required wait, on at most every other
     * strobe. */
    {LCD_RULE_BUS_WIDTH, MISALIGNMENT | WAITS, .measured = 49, .evidence.writes = 2},
    {LCD_RULE_BUS_WIDTH, MISALIGNMENT, .measured = 50, .evidence.writes = 2},
    {LCD_RULE_BUS_WIDTH, MISALIGNMENT, .repeats = 1, .evidence.writes = 3},
    {LCD_RULE_BUS_WIDTH, MISALIGNMENT, .after.four_bit = true, .evidence.writes = 2},
    {LCD_RULE_BUS_WIDTH, MISALIGNMENT | WAITS,
     .after = {.op = LCD_OP_FUNCTION_SET, .four_bit = true}, .evidence.writes = 2},
    {LCD_RULE_BUS_WIDTH, MISALIGNMENT | WAITS, .after.op = LCD_OP_CLEAR},
    {LCD_RULE_BUS_WIDTH, MISALIGNMENT | WAITS, .after.op = LCD_OP_HOME},
    {LCD_RULE_RS_LOST, MISALIGNMENT | RULE(ADDR_SETUP), .time = -1},
    {LCD_RULE_RS_LOST, MISALIGNMENT | RULE(ADDR_SETUP) | WAITS, .evidence.writes = 2},

    {LCD_RULE_STUCK_LINE, MISALIGNMENT, .detail = LCD_DB7, .evidence.reads = 1},
    {LCD_RULE_STUCK_LINE, MISALIGNMENT | WAITS, .detail = LCD_DB7, .evidence.writes = 2},
    {LCD_RULE_STUCK_LINE, MISALIGNMENT | WAITS, .detail = LCD_DB7, .after.op = LCD_OP_CLEAR},
    {LCD_RULE_STUCK_LINE, MISALIGNMENT | WAITS, .detail = LCD_DB7, MISALIGNED_AT(0)},
    {LCD_RULE_STUCK_LINE, MISALIGNMENT, .detail = LCD_RS},
    {LCD_RULE_STUCK_LINE, MISALIGNMENT | WAITS, .detail = LCD_RS, .evidence.reads = 1},
    {LCD_RULE_STUCK_LINE, MISALIGNMENT | WAITS | OF_READS, .detail = LCD_RW, .evidence.reads = 1},
    {LCD_RULE_STUCK_LINE, UNDATED, .detail = LCD_RW, .time = -1, .evidence.reads = 1},

    /* Each ignored busy flag explains one early write. */
    {LCD_RULE_FLAG_IGNORED, WAITS, .repeats = 0},
    {LCD_RULE_FLAG_IGNORED, 0, .repeats = 1},
    {LCD_RULE_FLAG_IGNORED, 0, .time = -1},
};

START_TEST(test_cause_explains_exactly_its_consequences) {
    lcd_rule cause = links[_i].cause;
    for (lcd_rule other = 0; other < LCD_RULE_COUNT; other++) {
        if (other == cause)
            continue;
        results = (lcd_results){.evidence = links[_i].evidence};
        add_finding((lcd_finding){.rule = cause, .limit = LIMIT, .detail = links[_i].detail}, 1);
        add_finding((lcd_finding){.rule = other,
                                  .time = links[_i].time,
                                  .measured = links[_i].measured,
                                  .limit = LIMIT,
                                  .transaction = links[_i].after},
                    1 + links[_i].repeats);
        bool follows = lcd_order_findings(&results).follows[other] == cause;
        ck_assert_msg(follows == (links[_i].explains >> other & 1), "%s is wrong",
                      lcd_rule_get_info(other)->name);
    }
}

START_TEST(test_unfired_rule_is_neither_cause_nor_consequence) {
    results = (lcd_results){0};
    add_finding((lcd_finding){.rule = _i ? LCD_RULE_WIRING : LCD_RULE_DISPLAY_OFF}, 1);
    lcd_causes causes = lcd_order_findings(&results);
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        ck_assert_int_eq(causes.follows[rule], LCD_RULE_COUNT);
}

/* Each string lists the rules of one report in order; > marks a consequence. A strobe was
 * discarded. */
static const char *const reports[] = {
    "e-cycle contention power-on e-held startup-strobe",
    "busy >display-off e-width",
    "e-edge power-on >display-off e-held",
    "e-held not-initialised >display-off no-resync",
    /* A cause sorts with its most severe consequence, and consequences sort by severity. */
    "rs-lost >addr-setup >bus-width >stale-read >no-resync e-edge",
    "wiring >e-cycle >e-low >stuck-line >e-held >no-resync power-on",
    "e-glitch >e-cycle e-edge",
    "e-edge e-glitch >power-on e-held",
    /* These rules come first within their severity even with no consequence. */
    "bus-width i2c-nack e-edge",
    "stuck-line rs-lost e-edge e-glitch undersampled e-held",
    "unanswered-read e-held",
    "flag-ignored e-held",
    /* Causation is transitive, regardless of the order of the links. */
    "unanswered-read >display-off >not-initialised",
    "flag-ignored >busy >display-off",
    /* If two causes apply, the more fundamental one gets the consequence. */
    "bus-width i2c-nack >display-off",
};

START_TEST(test_report_orders_causes_and_errors_first) {
    results = (lcd_results){.evidence.lost_strobes = true};
    for (const char *rest = reports[_i]; *(rest += strspn(rest, " >"));) {
        char name[32] = "";
        lcd_rule rule = LCD_RULE_COUNT;
        memcpy(name, rest, strcspn(rest, " "));
        rest += strlen(name);
        ck_assert(lcd_rule_find(name, &rule));
        add_finding((lcd_finding){.rule = rule}, 1);
    }
    lcd_causes causes = lcd_order_findings(&results);
    lcd_message report = {""};
    lcd_rule leader = LCD_RULE_COUNT;
    for (size_t i = 0; i < causes.count; i++) {
        lcd_rule rule = causes.order[i];
        bool leads = causes.follows[rule] == LCD_RULE_COUNT;
        ck_assert(leads || causes.follows[rule] == leader);
        leader = leads ? rule : leader;
        APPEND(&report, "%s%s%s", i ? " " : "", leads ? "" : ">", lcd_rule_get_info(rule)->name);
    }
    ck_assert_str_eq(report.text, reports[_i]);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_cause_explains_exactly_its_consequences, links);
    tcase_add_loop_test(tests, test_unfired_rule_is_neither_cause_nor_consequence, 0, 2);
    ADD_FOR_EACH(tests, test_report_orders_causes_and_errors_first, reports);
}

/* Tests the heuristics on read data. The ST7066U takes 37 µs, or 1.52 ms for Clear; at its slowest
 * oscillator, 52.58 µs and 2.16 ms. */
#include "diagnostics/detail.h"
#include "group.h"
#include "internal.h"
#include "tests/support/bare_model.h"

#define US LCD_US
#define LEAD (200 * LCD_NS)
#define WIDTH (500 * LCD_NS)
#define PERIOD (10 * LCD_NS)
#define SLOWEST_SHORT INT64_C(52578948)
#define FIRST(rule) lcd.results.rules[LCD_RULE_##rule].first

enum { NO_OPERATION, CLEAR = 0x01, SHORT = 0x80, BUSY = 0x80, READY_AT_1 = 0x01 };
typedef enum { LIVE, DUMP, FOUR_STATE_DUMP, CAPTURE } source;

static void start_source(source kind) {
    config.source.recorded = kind != LIVE;
    config.source.four_state = kind == FOUR_STATE_DUMP;
    if (kind == CAPTURE)
        configure_as_capture(PERIOD);
    start_model(0);
}

static void set_address_and_db(lcd_ps time, unsigned level, lcd_pins db) {
    db.level |= (uint16_t)level;
    apply_pins(time, db);
}

/* Sends a strobe in which DB changes from `before` to `after`, `change_delay` after E rises. */
static void send_pulse_with_change(lcd_ps rise, unsigned address, lcd_pins before,
                                   lcd_ps change_delay, lcd_pins after) {
    set_address_and_db(rise - LEAD, address, before);
    set_address_and_db(rise, address | LCD_E, change_delay == 0 ? after : before);
    if (change_delay > 0 && change_delay < WIDTH)
        set_address_and_db(rise + change_delay, address | LCD_E, after);
    set_address_and_db(rise + WIDTH, address, change_delay <= WIDTH ? after : before);
}

static void send_pulse_pins(lcd_ps rise, lcd_pins pins) {
    send_pulse_with_change(rise, 0, pins, 0, pins);
}

static void send_pulse(lcd_ps rise, unsigned level) {
    send_pulse_pins(rise, (lcd_pins){.level = (uint16_t)level});
}

/* The cases of flag-ignored. */

static const struct {
    source kind;
    unsigned operation;
    lcd_ps read;  /* from the end of the operation, or else from power-on */
    lcd_ps write; /* from the end of the read */
    lcd_pins db;  /* DB is low until after E has risen */
    bool is_ignored;
} polls[] = {
    /* The write comes while the chip is busy, or within one short execution time of the read. */
    {LIVE, CLEAR, 100 * US, 500 * US, {0}, true},
    {LIVE, CLEAR, 1500 * US, 37 * US - 1, {0}, true},
    {LIVE, CLEAR, 1500 * US, 37 * US, {0}, false},
    {LIVE, CLEAR, 1520 * US, US, {0}, false},
    {LIVE, NO_OPERATION, 39990 * US, 20 * US, {0}, true},
    /* A host that waits for the slowest chip may have read the status only for the address. */
    {LIVE, SHORT, 30 * US, SLOWEST_SHORT - 31 * US, {0}, false},
    {LIVE, SHORT, 30 * US, SLOWEST_SHORT - 31 * US - 1, {0}, true},
    /* The flag is taken from the wire in a capture, and in a dump that has a module model. */
    {CAPTURE, SHORT, 100 * US, US, {.level = BUSY}, true},
    {CAPTURE, SHORT, 100 * US, 37 * US, {.level = BUSY}, false},
    {CAPTURE, CLEAR, 1000 * US, US, {0}, false},
    {CAPTURE, CLEAR, 1000 * US, US, {.level = BUSY, .x = BUSY}, false},
    {CAPTURE, CLEAR, 1000 * US, US, {.level = BUSY, .z = BUSY}, false},
    {DUMP, SHORT, 100 * US, US, {.level = BUSY}, true},
    {DUMP, CLEAR, 1000 * US, US, {.level = READY_AT_1}, false},
    {DUMP, CLEAR, 1000 * US, US, {0}, true},
    {LIVE, SHORT, 100 * US, US, {.level = BUSY}, false},
};

START_TEST(test_write_after_busy_status_reports_flag_ignored) {
    start_source(polls[_i].kind);
    if (polls[_i].operation != NO_OPERATION)
        send_pulse(READY, polls[_i].operation);
    send_pulse_with_change(lcd.now + polls[_i].read, LCD_RW, (lcd_pins){0}, LEAD, polls[_i].db);
    send_pulse(lcd.now + polls[_i].write, H);
    send_pulse(lcd.now + US, H);
    finish_model();
    ck_assert_uint_eq(COUNT(FLAG_IGNORED), polls[_i].is_ignored);
    ck_assert_int_eq(FIRST(FLAG_IGNORED).measured, polls[_i].is_ignored ? polls[_i].write : 0);
    ck_assert(lcd.results.evidence.polls);
    ck_assert_uint_eq(lcd.results.evidence.reads, 1);
}

START_TEST(test_4bit_flag_is_in_first_nibble) {
    config.start = LCD_START_4BIT;
    start_source(CAPTURE);
    send_pulse(READY, LCD_RW | (_i ? BUSY : 0));
    send_pulse(lcd.now + 50 * US, LCD_RW | (_i ? 0 : BUSY));
    send_pulse(lcd.now + 2 * US, H);
    send_pulse(lcd.now + 2 * US, H);
    finish_model();
    ck_assert_uint_eq(COUNT(FLAG_IGNORED), _i == 1);
    ck_assert_int_eq(FIRST(FLAG_IGNORED).measured, _i * (2 * US));
}

START_TEST(test_unknown_flag_does_not_reuse_previous_value) {
    start_source(CAPTURE);
    send_pulse(READY, LCD_RW | BUSY);
    send_pulse_pins(lcd.now + US, (lcd_pins){.level = LCD_RW, .x = BUSY});
    send_pulse(lcd.now + US, H);
    finish_model();
    ck_assert_uint_eq(COUNT(FLAG_IGNORED), 0);
}

/* The first IC finishes Clear before the poll, which has one or three strobes. */
START_TEST(test_ready_applies_to_slower_ic_after_complete_read) {
    static lcd_model chips[2];
    static const uint16_t strobes[] = {0x00, CLEAR << 4, LCD_RW, LCD_RW, LCD_RW};
    config.start = LCD_START_4BIT;
    lcd_model_init(&chips[0], &config);
    config.fosc_hz = config.ic.fosc_min_hz;
    lcd_model_init(&chips[1], &config);
    lcd_group_init(chips, 2, false);
    for (int i = 0; i < 3 + 2 * _i; i++)
        for (int step = 0; step < 3; step++)
            lcd_model_pins(chips, READY + (i >= 2) * (1600 * US) + (3 * i + step) * US,
                           (lcd_pins){.level = strobes[i] | (step == 1 ? LCD_E : 0)});
    lcd_model_finish(chips, chips->now);
    ck_assert_int_eq(lcd_model_was_seen_ready(&chips[1]), _i);
}

/* The cases of unanswered-read. */

static const struct {
    source kind;
    lcd_pins before;
    lcd_ps change_delay;
    lcd_pins after;
    bool is_undecided;
} answers[] = {
    {DUMP, {0}, 1, {.level = 0x01}, false},
    {DUMP, {0}, 0, {.level = 0x01}, true},
    {DUMP, {0}, WIDTH, {.level = 0x01}, true},
    {DUMP, {.level = 0x01}, 1, {.level = 0x01}, true},
    {DUMP, {0}, 1, {.level = 0x01, .x = BUSY}, true},
    {DUMP, {.z = BUSY}, 0, {0}, false},
    {DUMP, {.z = 0x01}, 0, {0}, true},
    {FOUR_STATE_DUMP, {0}, 0, {0}, false},
    {CAPTURE, {0}, 0, {0}, false},
    {LIVE, {0}, 0, {0}, false},
};

START_TEST(test_two_state_dump_shows_answer_only_by_late_db_change) {
    start_source(answers[_i].kind);
    send_pulse_with_change(READY, LCD_RW, answers[_i].before, answers[_i].change_delay,
                           answers[_i].after);
    finish_model();
    ck_assert_uint_eq(COUNT(UNANSWERED_READ), 0);
    ck_assert_int_eq(UNDECIDED(UNANSWERED_READ), answers[_i].is_undecided);
}

START_TEST(test_dump_without_reads_has_no_unanswered_read) {
    start_source(DUMP);
    send_pulse(READY, H);
    finish_model();
    ck_assert(!UNDECIDED(UNANSWERED_READ));
}

/* Two strobes: two reads on the 8-bit bus, and one on the 4-bit bus. */
static const struct {
    source kind;
    lcd_start bus;
    uint16_t absent;
    lcd_pins db[2];
    uint64_t unanswered;
} unanswered_reads[] = {
    {DUMP, LCD_START_8BIT, 0, {{.level = 0xFF}, {.level = 0xFF}}, 2},
    {DUMP, LCD_START_8BIT, 0, {{.level = 0xFE}, {.level = 0xFF}}, 1},
    {DUMP, LCD_START_8BIT, 0, {{.level = LCD_RS | 0xFF}, {.level = 0x7F}}, 0},
    {DUMP, LCD_START_8BIT, 0, {{.level = LCD_RS, .z = BUSY}, {.z = 0x7F}}, 1},
    {DUMP, LCD_START_8BIT, LCD_DB_LOW, {{.level = 0xF0}, {.level = 0xFF}}, 0},
    {DUMP, LCD_START_8BIT, 0x01, {{.level = 0xFE}, {0}}, 1},
    {DUMP, LCD_START_4BIT, 0, {{.level = 0xF0}, {.level = 0xF0}}, 1},
    {DUMP, LCD_START_4BIT, 0, {{.level = 0xFF}, {.level = 0xEF}}, 0},
    {DUMP, LCD_START_4BIT, 0, {{.level = 0xEF}, {.level = 0xFF}}, 0},
    {DUMP, LCD_START_4BIT, 0, {{.z = LCD_DB}, {.z = LCD_DB}}, 1},
    {LIVE, LCD_START_8BIT, 0, {{.level = 0xFF}, {.z = LCD_DB}}, 0},
    {CAPTURE, LCD_START_8BIT, 0, {{.level = 0xFF}, {.level = 0xFF}}, 0},
};

START_TEST(test_floating_db7_or_0xff_status_is_unanswered) {
    config.start = unanswered_reads[_i].bus;
    config.source.wired &= (uint16_t)~unanswered_reads[_i].absent;
    start_source(unanswered_reads[_i].kind);
    for (int i = 0; i < 2; i++)
        send_pulse_with_change(READY + i * LCD_MS, LCD_RW, unanswered_reads[_i].db[i], 0,
                               unanswered_reads[_i].db[i]);
    finish_model();
    ck_assert_uint_eq(COUNT(UNANSWERED_READ), unanswered_reads[_i].unanswered);
}

START_TEST(test_read_level_finding_has_time_of_first_read) {
    config.host_mv = 4000;
    start_source(LIVE);
    send_pulse(READY, LCD_RW);
    send_pulse(READY + LCD_MS, LCD_RW);
    finish_model();
    ck_assert_int_eq(FIRST(INPUT_LEVEL).time, READY + WIDTH);
}

static void assert_stuck(int64_t pin, int64_t level, int64_t sign, lcd_ps since) {
    ck_assert_uint_eq(COUNT(STUCK_LINE), 1);
    ck_assert_int_eq(FIRST(STUCK_LINE).detail,
                     pin | level << LCD_STUCK_LEVELS_SHIFT | sign << LCD_STUCK_EVIDENCE_SHIFT);
    ck_assert_int_eq(FIRST(STUCK_LINE).time, since);
}

/* The latest rise of a read that certainly ends within a quarter of `time`, and the earliest that
 * is over eight times `time`. */
#define TOO_EARLY(time) ((time) / 4 - PERIOD - WIDTH - 1)
#define TOO_LATE(time) (8 * ((time) + 1))
#define AT_ONCE US
#define NEVER LCD_S

enum { NONE = -1 };

static const struct {
    int expected_index; /* the index of the reported operation; each has one status read */
    struct {
        unsigned operation;
        lcd_ps read;
        unsigned flag;
    } operations[3];
    int64_t fosc_hz;
    lcd_ps sample_period;
} flags[] = {
    {0, .operations = {{CLEAR, TOO_EARLY(1520 * US), 0}}},
    {NONE, .operations = {{CLEAR, TOO_EARLY(1520 * US) + 1, 0}}},
    {0, .operations = {{SHORT, TOO_EARLY(37 * US), 0}}},
    {NONE, .operations = {{SHORT, TOO_EARLY(37 * US) + 1, 0}}},
    {0, .operations = {{CLEAR, TOO_LATE(2160 * US), BUSY}}},
    {NONE, .operations = {{CLEAR, TOO_LATE(2160 * US) - 1, BUSY}}},
    {0, .operations = {{SHORT, TOO_LATE(SLOWEST_SHORT), BUSY}}},
    {0, {{CLEAR, TOO_LATE(3040 * US), BUSY}}, .fosc_hz = 135000},
    {NONE, {{CLEAR, TOO_LATE(3040 * US) - 1, BUSY}}, .fosc_hz = 135000},
    /* The most extreme read is reported, and on a tie the first. */
    {1, .operations = {{CLEAR, LCD_MS, 0}, {CLEAR, AT_ONCE, 0}, {CLEAR, AT_ONCE, 0}}},
    {1, .operations = {{CLEAR, LCD_MS, BUSY}, {CLEAR, NEVER, BUSY}, {CLEAR, NEVER, BUSY}}},
    {0, .operations = {{SHORT, NEVER, BUSY}, {CLEAR, AT_ONCE, BUSY}}},
    /* A flag that changes later was not stuck. */
    {NONE, .operations = {{CLEAR, AT_ONCE, 0}, {SHORT, AT_ONCE, BUSY}}},
    {NONE, .operations = {{SHORT, NEVER, BUSY}, {CLEAR, NEVER, 0}}},
    /* Once the flag has shown busy, only a long instruction can show that it is stuck low. */
    {NONE, .operations = {{SHORT, AT_ONCE, BUSY}, {SHORT, AT_ONCE, 0}}},
    {1, .operations = {{SHORT, AT_ONCE, BUSY}, {CLEAR, AT_ONCE, 0}}},
    /* The capture may have missed the instruction. */
    {NONE, .operations = {{NO_OPERATION, NEVER, BUSY}}},
    {NONE, {{CLEAR, NEVER, BUSY}}, .sample_period = WIDTH},
};

START_TEST(test_flag_is_stuck_if_time_is_impossible) {
    config.start = LCD_START_8BIT;
    config.fosc_hz = flags[_i].fosc_hz ? flags[_i].fosc_hz : config.fosc_hz;
    configure_as_capture(flags[_i].sample_period ? flags[_i].sample_period : PERIOD);
    start_model(0);
    lcd_ps ends[3] = {0};
    for (int i = 0; i < 3 && flags[_i].operations[i].read > 0; i++) {
        if (flags[_i].operations[i].operation != NO_OPERATION)
            send_pulse(lcd.now + READY, flags[_i].operations[i].operation);
        ends[i] = lcd.now;
        send_pulse(lcd.now + flags[_i].operations[i].read, LCD_RW | flags[_i].operations[i].flag);
    }
    finish_model();
    int expected_index = flags[_i].expected_index;
    if (expected_index == NONE)
        ck_assert_uint_eq(COUNT(STUCK_LINE), 0);
    else
        assert_stuck(LCD_DB7, flags[_i].operations[expected_index].flag, LCD_STUCK_FLAG,
                     ends[expected_index]);
    ck_assert_int_eq(UNDECIDED(BUSY),
                     expected_index != NONE && flags[_i].operations[expected_index].flag != BUSY);
}

/* Cases: 0, a dump, whose module model may have any speed; 1, a capture with no level on DB7. */
START_TEST(test_only_captured_flag_can_be_stuck) {
    start_source(_i ? CAPTURE : DUMP);
    send_pulse(READY, CLEAR);
    send_pulse_with_change(lcd.now + AT_ONCE, LCD_RW, (lcd_pins){0}, LEAD,
                           (lcd_pins){.level = READY_AT_1, .z = _i ? BUSY : 0});
    finish_model();
    ck_assert_uint_eq(COUNT(STUCK_LINE), 0);
}

/* A strobe for each letter. w is a write, and p a status read with a new DB. The rest are data
 * reads: DB is new before E rises (h), as it rises (r), after that (m), as it falls (f) or not at
 * all (s), or DB7 floats (z). The first read after a write proves nothing. */
static const struct {
    const char *strobes;
    uint16_t rw_at_end;
    int since;
} runs[] = {
    {"whhhhhhh", LCD_RW, 1},      {"whhhhhh", LCD_RW, NONE},    {"whhhhhhh", 0, NONE},
    {"hhhhhhhh", LCD_RW, NONE},   {"whhhhhhhw", LCD_RW, NONE},  {"whhhhwhhhhhh", LCD_RW, NONE},
    {"whwhhhhhhh", LCD_RW, 3},    {"whhhshhhh", LCD_RW, 1},     {"whhhshhh", LCD_RW, NONE},
    {"whhhphhhh", LCD_RW, 1},     {"whhhphhh", LCD_RW, NONE},   {"whhhrhhhhh", LCD_RW, NONE},
    {"whhhmhhhhh", LCD_RW, NONE}, {"whhhzhhhhh", LCD_RW, NONE}, {"whhfshhhh", LCD_RW, NONE},
    {"whhfshhhhh", LCD_RW, 1},
};

START_TEST(test_six_host_driven_reads_report_rw_stuck_high) {
    config.start = LCD_START_8BIT;
    start_source(DUMP);
    lcd_pins db = {0};
    for (int i = 0; runs[_i].strobes[i]; i++) {
        char kind = runs[_i].strobes[i];
        lcd_pins old = db;
        if (kind != 's')
            db = (lcd_pins){.level = (db.level & 0x10) ^ 0x50, .z = kind == 'z' ? LCD_DB7 : 0};
        lcd_ps change_delay = kind == 'm' ? LEAD : kind == 'f' ? WIDTH : 0;
        unsigned address = kind == 'w' ? LCD_RS : kind == 'p' ? LCD_RW : LCD_ADDRESS_PINS;
        send_pulse_with_change(READY + i * LCD_MS, address, strchr("rmf", kind) ? old : db,
                               change_delay, db);
    }
    set_address_and_db(lcd.now + US, LCD_RS | runs[_i].rw_at_end, db);
    finish_model();
    if (runs[_i].since == NONE)
        ck_assert_uint_eq(COUNT(STUCK_LINE), 0);
    else
        assert_stuck(LCD_RW, LCD_RW, LCD_STUCK_IN_TEXT, READY + runs[_i].since * LCD_MS);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, configure_model, nullptr);
    ADD_FOR_EACH(tests, test_write_after_busy_status_reports_flag_ignored, polls);
    tcase_add_loop_test(tests, test_4bit_flag_is_in_first_nibble, 0, 2);
    tcase_add_loop_test(tests, test_ready_applies_to_slower_ic_after_complete_read, 0, 2);
    tcase_add_test(tests, test_unknown_flag_does_not_reuse_previous_value);
    ADD_FOR_EACH(tests, test_two_state_dump_shows_answer_only_by_late_db_change, answers);
    tcase_add_test(tests, test_dump_without_reads_has_no_unanswered_read);
    ADD_FOR_EACH(tests, test_floating_db7_or_0xff_status_is_unanswered, unanswered_reads);
    tcase_add_test(tests, test_read_level_finding_has_time_of_first_read);
    ADD_FOR_EACH(tests, test_flag_is_stuck_if_time_is_impossible, flags);
    tcase_add_loop_test(tests, test_only_captured_flag_can_be_stuck, 0, 2);
    ADD_FOR_EACH(tests, test_six_host_driven_reads_report_rw_stuck_high, runs);
}

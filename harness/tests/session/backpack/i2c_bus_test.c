/* The I²C bus, its limits, the expanders, and backpacks' tables. */
#include "tables/backpack_table.h"
#include "tests/session/backpack/driver.h"
#include "tests/support/rng.h"
#include "tests/support/suite.h"

#include <stdlib.h>

/* Timing */

/* UM10204's, in ns and in the order of lcd_i2c_interval, with a period that implies the mode. */
static const struct {
    int period;
    int minimum[LCD_I2C_INTERVALS];
} modes[] = {{10000, {4700, 4000, 4000, 4700, 250, 4000, 4700}},
             {2500, {1300, 600, 600, 600, 100, 600, 1300}}};
static const char *const interval_names[LCD_I2C_INTERVALS] = {
    "SCL was low", "SCL was high",  "after a START", "repeated START",
    "SDA had",     "before a STOP", "bus was free"};

typedef struct {
    lcd_port *port;
    lcd_ps now;
    int ns[LCD_I2C_INTERVALS];
} wires;

static void set_lines_after(wires *bus, int ns, bool scl, bool sda) {
    bus->now += ns * LCD_NS;
    lcd_port_set_pins(bus->port, bus->now,
                      (lcd_pins){.level = (scl ? LCD_SCL : 0) | (sda ? LCD_SDA : 0)});
}

static void raise_clock(wires *bus, bool sda) {
    set_lines_after(bus, bus->ns[LCD_I2C_LOW] - bus->ns[LCD_I2C_DATA_SETUP], false, sda);
    set_lines_after(bus, bus->ns[LCD_I2C_DATA_SETUP], true, sda);
}

static void address_backpack(wires *bus, int wait) {
    set_lines_after(bus, wait, true, false);
    set_lines_after(bus, bus->ns[LCD_I2C_START_HOLD], false, false);
    for (unsigned bit = 9; bit-- > 0;) {
        bool sda = (0x27 << 2 | 1) >> bit & 1;
        raise_clock(bus, sda);
        set_lines_after(bus, bus->ns[LCD_I2C_HIGH], false, sda);
    }
}

START_TEST(test_each_limit_passes_exactly_and_fails_by_1ns) {
    unsigned mode = (unsigned)_i / LCD_I2C_INTERVALS;
    lcd_i2c_interval interval = (unsigned)_i % LCD_I2C_INTERVALS;
    for (int short_by = 0; short_by <= 1; short_by++) {
        lcd_session *session = begin_backpack_session(NO_SETTINGS, (lcd_source){0});
        wires bus = {.port = session->port};
        memcpy(bus.ns, modes[mode].minimum, sizeof bus.ns);
        bus.ns[interval] -= short_by;
        lcd_i2c_interval filler = interval == LCD_I2C_LOW ? LCD_I2C_HIGH : LCD_I2C_LOW;
        bus.ns[filler] += modes[mode].period - bus.ns[LCD_I2C_LOW] - bus.ns[LCD_I2C_HIGH];
        set_lines_after(&bus, 0, true, true);
        for (unsigned transfer = 0; transfer < 2; transfer++) {
            address_backpack(&bus, bus.ns[LCD_I2C_BUS_FREE]);
            raise_clock(&bus, true);
            address_backpack(&bus, bus.ns[LCD_I2C_START_SETUP]);
            raise_clock(&bus, false);
            set_lines_after(&bus, bus.ns[LCD_I2C_STOP_SETUP], true, true);
        }
        ck_assert_int_eq(get_rule_count(session, LCD_RULE_I2C_TIMING) > 0, short_by);
        if (short_by)
            ASSERT_CONTAINS(
                lcd_session_get_results(session)->rules[LCD_RULE_I2C_TIMING].worst.message,
                interval_names[interval]);
        lcd_session_free(session);
    }
}

static const struct {
    const char *map;
    int64_t hz;
    bool is_over;
} rates[] = {{"pcf8574", 100000, false},   {"pcf8574", 102000, true},
             {"pcf8574", 400000, true},    {"adafruit", 400000, false},
             {"adafruit", 1000000, false}, {"adafruit", 1700000, false},
             {"adafruit", 1800000, true}};

START_TEST(test_clock_above_rating_is_a_warning) {
    driver *host = i2c_driver_create(rates[_i].map, 0x20, NO_SETTINGS);
    host->master.period = lcd_i2c_get_period(rates[_i].hz);
    initialize_module(host);
    send_text(host, "Hi");
    lcd_session *sessions[] = {host->session, check_recording(host, 0, 10 * LCD_NS, NO_SETTINGS)};
    for (size_t i = 0; i < 2; i++) {
        ck_assert_int_eq(get_rule_count(sessions[i], LCD_RULE_I2C_RATE) > 0, rates[_i].is_over);
        ck_assert_uint_eq(get_rule_count(sessions[i], LCD_RULE_I2C_TIMING), 0);
        ck_assert_str_eq(get_row(sessions[i], 0), "Hi");
    }
    lcd_session_free(sessions[1]);
    i2c_driver_free(host);
}

START_TEST(test_low_sample_rate_leaves_timing_undecided) {
    driver *host = i2c_driver_create("pcf8574", 0x20, NO_SETTINGS);
    initialize_module(host);
    send_text(host, "Hi");
    for (lcd_ps period = LCD_US; period <= 4 * LCD_US; period *= 4) {
        lcd_session *session = check_recording(host, 0, period, NO_SETTINGS);
        ck_assert_str_eq(get_row(session, 0), "Hi");
        ck_assert(lcd_results_get_undecided_reason(lcd_session_get_results(session),
                                                   LCD_RULE_I2C_TIMING));
        ck_assert_uint_eq(get_rule_count(session, LCD_RULE_UNDERSAMPLED), period > LCD_US);
        ck_assert_uint_eq(get_total_finding_count(session), period > LCD_US);
        lcd_session_free(session);
    }
    i2c_driver_free(host);
}

static const struct {
    const char *map;
    lcd_ps width;
} spikes[] = {{"pcf8574", 40 * LCD_NS}, {"pcf8574", 100 * LCD_NS}, {"adafruit", 50 * LCD_NS}};

START_TEST(test_spike_in_capture_is_filtered) {
    driver *host = i2c_driver_create(spikes[_i].map, 0x20, NO_SETTINGS);
    initialize_module(host);
    send_text(host, "Hi");
    lcd_session *session =
        begin_backpack_session(NO_SETTINGS, (lcd_source){.capture = true, .recorded = true});
    for (size_t i = 0; i < host->change_count; i++) {
        bus_change change = host->changes[i];
        lcd_port_set_pins(session->port, change.time, (lcd_pins){.level = change.level});
        lcd_port_set_pins(session->port, change.time + 200 * LCD_NS,
                          (lcd_pins){.level = change.level ^ (i % 2 ? LCD_SCL : LCD_SDA)});
        lcd_port_set_pins(session->port, change.time + 200 * LCD_NS + spikes[_i].width,
                          (lcd_pins){.level = change.level});
    }
    ck_assert_str_eq(get_row(session, 0), "Hi");
    ck_assert_uint_eq(get_total_finding_count(session), 0);
    lcd_session_free(session);
    i2c_driver_free(host);
}

static const struct {
    lcd_pins acknowledge;
    lcd_rule rule;
} faults[] = {{{.level = LCD_SCL | LCD_SDA}, LCD_RULE_CONTENTION},
              {{.level = LCD_SCL, .x = LCD_SDA}, LCD_RULE_CONTENTION},
              {{.x = LCD_SCL, .z = LCD_SDA}, LCD_RULE_UNKNOWN_LEVEL}};

START_TEST(test_bus_fault_fails_without_strobes) {
    lcd_session *session = begin_backpack_session(NO_SETTINGS, (lcd_source){.wired = LCD_OE});
    wires bus = {session->port, 0, {5000, 5000, 0, 0, 2500}};
    set_lines_after(&bus, 0, true, true);
    set_lines_after(&bus, 5000, true, false);
    for (unsigned bit = 8; bit-- > 0;) {
        set_lines_after(&bus, 5000, false, false);
        raise_clock(&bus, 0x27 << 1 >> bit & 1);
    }
    set_lines_after(&bus, 5000, false, false);
    lcd_port_set_pins(session->port, bus.now + 5 * LCD_US, faults[_i].acknowledge);
    ck_assert_uint_eq(get_rule_count(session, faults[_i].rule), 1);
    ck_assert_int_eq(get_verdict(session), LCD_FAILED);
    lcd_session_free(session);
}

/* Expanders */

/* E falls within the last transfer: at its last acknowledge, or as the clock before that falls. */
START_TEST(test_expander_updates_pins_at_specified_edge) {
    driver *host = i2c_driver_create(_i ? "adafruit" : "pcf8574", 0x20, NO_SETTINGS);
    initialize_module(host);
    send_byte(host, true, 'a');
    const bus_change *edge = host->changes + host->change_count - (_i ? 7 : 5);
    ck_assert_int_eq(!(edge->level & LCD_SCL), _i);
    lcd_session *session = begin_backpack_session(NO_SETTINGS, (lcd_source){0});
    for (const bus_change *change = host->changes; change <= edge; change++) {
        ck_assert_uint_eq(lcd_session_get_core(session, 0)->ddram[0], ' ');
        lcd_port_set_pins(session->port, change->time, (lcd_pins){.level = change->level});
        lcd_port_advance(session->port, change->time);
    }
    ck_assert_uint_eq(lcd_session_get_core(session, 0)->ddram[0], 'a');
    lcd_session_free(session);
    i2c_driver_free(host);
}

START_TEST(test_power_up_levels_may_fall_one_at_a_time) {
    driver *host = i2c_driver_create("pcf8574", 0x20, SETTINGS("backpack", "pcf8574"));
    host->master.now = 0;
    PUT(host, 0x20, 0xFE, 0xFC, 0x7C, 0x78);
    host->master.now = 50 * LCD_MS;
    initialize_module(host);
    ck_assert_int_eq(get_verdict(host->session), LCD_PASS);
    ck_assert_uint_eq(get_total_finding_count(host->session), 0);
    i2c_driver_free(host);
}

START_TEST(test_incomplete_byte_does_not_reach_port) {
    driver *host = i2c_driver_create("pcf8574", 0x20, NO_SETTINGS);
    initialize_module(host);
    lcd_i2c_master_start(&host->master);
    lcd_i2c_master_write(&host->master, 0x20 << 1);
    wires bus = {&host->tap, host->master.now, {5000, 5000, 0, 0, 2500}};
    for (unsigned bit = 0; bit < 6; bit++) {
        raise_clock(&bus, false);
        set_lines_after(&bus, 5000, false, false);
    }
    host->master.now = bus.now;
    lcd_i2c_master_stop(&host->master);
    ck_assert(lcd_backpack_get_state(host->session).backlight_on);
    ck_assert(has_note(host->session, "1 of the bytes sent to the backpack was incomplete"));
    i2c_driver_free(host);
}

START_TEST(test_mcp23008_pointer_wraps_unless_seqop_is_set) {
    lcd_expander mcp = lcd_expander_new(LCD_MCP23008);
    lcd_expander_write(&mcp, LCD_MCP_OLAT, true);
    lcd_expander_write(&mcp, 0xA5, false);
    ck_assert_uint_eq(lcd_expander_get_drive(&mcp).high, 0);
    lcd_expander_write(&mcp, 0x0F, false);
    lcd_expander_write(&mcp, 0x11, false);
    ck_assert_uint_eq(lcd_expander_get_drive(&mcp).high, 0xA0);
    ck_assert_uint_eq(lcd_expander_get_drive(&mcp).low, 0x50);
    lcd_expander_write(&mcp, LCD_MCP_GPIO, true);
    ck_assert_uint_eq(lcd_expander_read(&mcp, 0xA3), 0xA2);
    ck_assert_uint_eq(lcd_expander_read(&mcp, 0), 0xA5);

    lcd_expander_write(&mcp, LCD_MCP_IOCON, true);
    lcd_expander_write(&mcp, 0x20, false);
    lcd_expander_write(&mcp, LCD_MCP_GPIO, true);
    for (unsigned i = 1; i <= 3; i++)
        lcd_expander_write(&mcp, (uint8_t)(i << 4), false);
    ck_assert_uint_eq(lcd_expander_get_drive(&mcp).high, 0x30);
}

START_TEST(test_simulated_mcp23008_without_iodir_write_is_diagnosed) {
    driver *host = i2c_driver_create("adafruit", 0x20, SETTINGS("backpack", "adafruit"));
    send_text(host, "Hello");
    ck_assert_int_eq(get_verdict(host->session), LCD_NO_VERDICT);
    ASSERT_CONTAINS(error.text, "IODIR");
    i2c_driver_free(host);
}

/* This test also exercises the decoder under the sanitizers. */
START_TEST(test_noise_never_passes) {
    rng random = rng_create((uint64_t)_i + 1);
    driver *host = i2c_driver_create("pcf8574", 0x20, NO_SETTINGS);
    for (unsigned transfer = 0; transfer < 300; transfer++) {
        uint8_t bytes[4];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)rng_next_below(&random, _i % 2 && i == 0 ? LCD_MCP_REGISTERS : 256);
        write_transfer(host, 0x20, bytes, 1 + rng_next_below(&random, 4));
        uint16_t noise[3];
        for (size_t i = 0; i < LCD_COUNT_OF(noise); i++)
            noise[i] = (uint16_t)rng_next_below(&random, UINT16_MAX);
        lcd_port_set_pins(&host->tap, host->master.now += LCD_US,
                          (lcd_pins){noise[0], noise[1], noise[2]});
    }
    ck_assert_int_ne(get_verdict(host->session), LCD_PASS);
    lcd_session *session = check_recording(host, 0, 0, NO_SETTINGS);
    ck_assert_int_ne(get_verdict(session), LCD_PASS);
    lcd_session_free(session);
    i2c_driver_free(host);
}

/* Tables */

#define PARTIAL_TABLE "name mine\nexpander pcf8574a\ndb4 P7\ndb5 6\ndb6 GP5\ndb7 4 A\n"

START_TEST(test_user_table_may_have_second_enable) {
    const char *path =
        write_scratch_text("mine", PARTIAL_TABLE "rs 0\ne 2\ne2 1\nscl-max 400 kHz\n");
    driver *host = i2c_driver_create(path, 0x38, SETTINGS("backpack", path, "size", "40x4"));
    host->master.period = lcd_i2c_get_period(400000);
    host->map.pins[LCD_WIRE_E] = 0x06;
    initialize_module(host);
    host->map.pins[LCD_WIRE_E] = 0x02;
    send_text(host, "lower");
    host->map.pins[LCD_WIRE_E] = 0x04;
    send_text(host, "upper");
    ck_assert_str_eq(get_row(host->session, 0), "upper");
    ck_assert_str_eq(get_row(host->session, 2), "lower");
    ck_assert_uint_eq(get_total_finding_count(host->session), 0);
    i2c_driver_free(host);
}

static const char *const bad_tables[][2] = {
    {PARTIAL_TABLE "rs 0\n", "t:7: the file ends with no 'e' line"},
    {PARTIAL_TABLE "rs 0\ne 6\n", "t:8: e is on pin 6, which line 4 gives to db5"},
    {"rs 8", "t:1: rs: '8' is not a pin of the expander; write its number, 0 to 7"},
    {"e none", "t:1: e: 'none' is not a pin"},
    {"rw -1", "0 to 7, or none"},
    {"expander MCP23017", "write PCF8574, PCF8574A or MCP23008"},
    {"backlight-on 1", "write high or low"},
    {"db3 1", "t:1: unknown key 'db3'"},
};

START_TEST(test_invalid_table_is_rejected_with_line) {
    lcd_backpack_map map;
    const char *text = bad_tables[_i][0];
    ck_assert(!lcd_parse_backpack("t", text, strlen(text), &map, &error));
    ASSERT_CONTAINS(error.text, bad_tables[_i][1]);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, test_each_limit_passes_exactly_and_fails_by_1ns, 0,
                        LCD_COUNT_OF(modes) * LCD_I2C_INTERVALS);
    ADD_FOR_EACH(tests, test_clock_above_rating_is_a_warning, rates);
    tcase_add_test(tests, test_low_sample_rate_leaves_timing_undecided);
    ADD_FOR_EACH(tests, test_bus_fault_fails_without_strobes, faults);
    ADD_FOR_EACH(tests, test_spike_in_capture_is_filtered, spikes);
    tcase_add_loop_test(tests, test_expander_updates_pins_at_specified_edge, 0, 2);
    tcase_add_test(tests, test_power_up_levels_may_fall_one_at_a_time);
    tcase_add_test(tests, test_incomplete_byte_does_not_reach_port);
    tcase_add_test(tests, test_mcp23008_pointer_wraps_unless_seqop_is_set);
    tcase_add_test(tests, test_simulated_mcp23008_without_iodir_write_is_diagnosed);
    tcase_add_loop_test(tests, test_noise_never_passes, 0, 8);
    tcase_add_test(tests, test_user_table_may_have_second_enable);
    ADD_FOR_EACH(tests, test_invalid_table_is_rejected_with_line, bad_tables);
}

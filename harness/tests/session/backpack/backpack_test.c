/* Backpacks behind the session's port: simulated, and in recordings. */
#include "tables/backpack_table.h"
#include "tests/session/backpack/driver.h"
#include "tests/support/suite.h"

static const char *get_message(lcd_session *session, lcd_rule rule) {
    ck_assert_uint_gt(get_rule_count(session, rule), 0);
    return lcd_session_get_results(session)->rules[rule].worst.message;
}

/* Maps */

START_TEST(test_builtin_maps_match_public_drivers) {
    static const lcd_backpack_wire wires[] = {LCD_WIRE_RS, LCD_WIRE_RW, LCD_WIRE_E, LCD_WIRE_DB4,
                                              LCD_WIRE_BACKLIGHT};
    lcd_backpack_map map;
    ASSERT_OK(lcd_load_backpack(maps[_i].name, &map, &error));
    for (size_t i = 0; i < LCD_COUNT_OF(wires); i++)
        ck_assert_int_eq(map.pins[wires[i]], maps[_i].pins[i] < 0 ? 0 : 1 << maps[_i].pins[i]);
    for (unsigned bit = 1; bit < 4; bit++)
        ck_assert_int_eq(map.pins[LCD_WIRE_DB4 + bit], map.pins[LCD_WIRE_DB4] << bit);
}

START_TEST(test_e_is_low_when_expander_releases_all_pins) {
    lcd_backpack_map map;
    ASSERT_OK(lcd_load_backpack("adafruit", &map, &error));
    lcd_pins pins = lcd_map_to_module(&map, (lcd_expander_pins){0});
    ck_assert_uint_eq(pins.z, LCD_RS | LCD_DB);
    ck_assert_uint_eq(pins.level & LCD_E, 0);
}

START_TEST(test_map_and_address_are_inferred) {
    driver *host = create_greeting_driver(maps[_i].name, (uint8_t)(0x21 + _i), NO_SETTINGS);
    assert_greeting(host->session, maps[_i].inferred, 0x21 + _i);
    assert_recording(host, maps[_i].inferred);
    i2c_driver_free(host);
}

START_TEST(test_missing_initialization_gives_same_result_with_inferred_map) {
    const char *map = _i ? "adafruit" : "pcf8574";
    driver *hosts[] = {i2c_driver_create(map, 0x20, SETTINGS("ic", "HD44780U")),
                       i2c_driver_create(map, 0x20, SETTINGS("ic", "HD44780U", "backpack", map))};
    for (size_t i = 0; i < 2; i++) {
        PUT(hosts[i], 0x20, 0x00, 0x00);
        send_text(hosts[i], "Hello, world!");
        ck_assert_msg(get_verdict(hosts[i]->session) != LCD_NO_VERDICT, "%s", error.text);
        ck_assert_uint_eq(lcd_session_get_results(hosts[i]->session)->strobes, 26);
    }
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        if (lcd_rule_get_info(rule)->severity != LCD_HINT)
            ck_assert_uint_eq(get_rule_count(hosts[0]->session, rule),
                              get_rule_count(hosts[1]->session, rule));
    i2c_driver_free(hosts[0]);
    i2c_driver_free(hosts[1]);
}

START_TEST(test_map_mismatch_reports_wiring) {
    const char *used = maps[_i / MAPS].inferred;
    const char *const *settings = SETTINGS("backpack", maps[_i % MAPS].name);
    driver *host = create_greeting_driver(maps[_i / MAPS].name, 0x20, settings);
    lcd_session *sessions[] = {host->session, check_recording(host, 0, 0, settings)};
    for (size_t i = 0; i < 2; i++) {
        if (strcmp(used, maps[_i % MAPS].inferred) == 0) {
            assert_greeting(sessions[i], maps[_i % MAPS].name, 0x20);
            continue;
        }
        ck_assert_int_eq(get_verdict(sessions[i]), LCD_FAILED);
        ASSERT_CONTAINS(get_message(sessions[i], LCD_RULE_WIRING), used);
        ck_assert_mem_eq(sessions[i]->screen_if_rewired->codes[0], "Hello, world! ", 14);
    }
    lcd_session_free(sessions[1]);
    i2c_driver_free(host);
}

START_TEST(test_unknown_miswiring_reports_wiring) {
    driver *host =
        i2c_driver_create("pcf8574", 0x27, _i ? SETTINGS("backpack", "pcf8574") : NO_SETTINGS);
    uint8_t *pins = host->map.pins;
    for (unsigned bit = 0; bit < 4; bit++)
        pins[LCD_WIRE_DB4 + bit] = (uint8_t)(0x80 >> bit);
    initialize_module(host);
    send_text(host, "Hello, world!");
    lcd_session *sessions[] = {host->session, check_recording(host, 0, 0, NO_SETTINGS)};
    for (size_t i = 0; i < 2; i++) {
        ck_assert_msg(get_verdict(sessions[i]) == LCD_FAILED, "%s", error.text);
        ASSERT_CONTAINS(get_message(sessions[i], LCD_RULE_WIRING), "DB7");
        ck_assert_mem_eq(sessions[i]->screen_if_rewired->codes[0], "Hello, world! ", 14);
    }
    lcd_session_free(sessions[1]);
    i2c_driver_free(host);
}

START_TEST(test_rewired_screen_covers_long_run) {
    driver *host = create_greeting_driver("mjkdz", 0x20, SETTINGS("backpack", "pcf8574"));
    for (unsigned i = 0; i < 40; i++) {
        send_byte(host, false, 0xC0);
        send_text(host, i < 39 ? "not the last" : "the last one");
    }
    ck_assert_uint_eq(get_rule_count(host->session, LCD_RULE_WIRING), 1);
    ck_assert_mem_eq(host->session->screen_if_rewired->codes[1], "the last one ", 13);
    i2c_driver_free(host);
}

START_TEST(test_backlight_follows_pin_and_polarity) {
    const char *const *settings = SETTINGS("backpack", maps[_i].name, "at", "100ms");
    driver *host = create_greeting_driver(maps[_i].name, 0x20, settings);
    ck_assert(lcd_backpack_get_state(host->session).backlight_on);
    host->master.now += 100 * LCD_MS;
    host->backlight ^= host->map.pins[LCD_WIRE_BACKLIGHT];
    send_byte(host, false, 0x80);
    ck_assert_int_eq(lcd_backpack_get_state(host->session).backlight_on, maps[_i].pins[4] < 0);
    lcd_session_end(host->session);
    ck_assert(!lcd_session_get_reported_display(host->session)->backlight_off);
    i2c_driver_free(host);
}

/* Reads */

START_TEST(test_status_and_data_reads_succeed) {
    driver *host = create_greeting_driver(maps[_i].name, 0x20, NO_SETTINGS);
    if (maps[_i].pins[1] >= 0) {
        ck_assert_uint_eq(read_byte(host, false), strlen("Hello, world!"));
        send_byte(host, false, 0x87);
        ck_assert_uint_eq(read_byte(host, true), 'w');
    }
    assert_greeting(host->session, maps[_i].inferred, 0x20);
    assert_recording(host, maps[_i].inferred);
    i2c_driver_free(host);
}

START_TEST(test_read_with_low_data_lines_is_contention) {
    driver *host = create_greeting_driver("pcf8574", 0x27, NO_SETTINGS);
    PUT(host, 0x27, 0x03, 0x07);
    ck_assert_uint_eq(read_port(host) & 0xF0, 0);
    ck_assert_uint_eq(get_rule_count(host->session, LCD_RULE_CONTENTION), 1);
    i2c_driver_free(host);
}

START_TEST(test_probe_before_initialization_adds_note) {
    driver *host =
        i2c_driver_create("pcf8574", 0x27, SETTINGS("address", "0x27", "ic", "HD44780U"));
    ck_assert(!write_transfer(host, 0x26, nullptr, 0));
    PUT(host, 0x27, 0x00, 0xFF);
    /* A space from DDRAM, and the backlight's pin held low, as on a real board. */
    ck_assert_uint_eq(read_port(host), 0x27);
    PUT(host, 0x27, 0xFB);
    ck_assert_uint_eq(read_port(host), 0xF3);
    initialize_module(host);
    send_text(host, "Hello, world!");
    assert_greeting(host->session, "pcf8574", 0x27);
    ck_assert(has_note(host->session, "probes the backpack") && has_note(host->session, "0x26"));
    assert_recording(host, "pcf8574");
    i2c_driver_free(host);
}

START_TEST(test_probe_after_initialization_is_checked) {
    driver *host = create_greeting_driver("pcf8574", 0x27, NO_SETTINGS);
    PUT(host, 0x27, 0xFF, 0x00);
    ck_assert_uint_eq(get_rule_count(host->session, LCD_RULE_ADDR_HOLD), 1);
    i2c_driver_free(host);
}

/* Addresses */

START_TEST(test_only_first_written_address_is_acknowledged) {
    driver *host = i2c_driver_create("pcf8574", 0x20, NO_SETTINGS);
    read_port(host);
    ck_assert(!PUT(host, 0x50, 0));
    ck_assert(PUT(host, 0x3F, 0));
    ck_assert(!PUT(host, 0x20, 0));
    ck_assert(PUT(host, 0x3F, 0));
    i2c_driver_free(host);
}

static const struct {
    uint8_t address;
    const char *setting[2];
    const char *suggestion;
} missed[] = {
    {0x3F, {"address", "0x27"}, "The backpack is at 0x27"},
    {0x4E, {"address", "0x27"}, "0x27 shifted by a bit"},
    {0x3F, {"backpack", "adafruit"}, "MCP23008 has the addresses 0x20 to 0x27"},
};

START_TEST(test_unacknowledged_address_is_an_error) {
    driver *host = create_greeting_driver("pcf8574", missed[_i].address,
                                          SETTINGS(missed[_i].setting[0], missed[_i].setting[1]));
    ck_assert_int_eq(get_verdict(host->session), LCD_FAILED);
    ASSERT_CONTAINS(get_message(host->session, LCD_RULE_I2C_NACK), missed[_i].suggestion);
    lcd_session *session = check_recording(host, 0, 0, NO_SETTINGS);
    ck_assert_uint_gt(get_rule_count(session, LCD_RULE_I2C_NACK), 0);
    lcd_session_free(session);
    assert_no_verdict(check_recording(host, 0, 0, SETTINGS("waive", "i2c-nack")), "no strobe");
    i2c_driver_free(host);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_e_is_low_when_expander_releases_all_pins);
    ADD_FOR_EACH(tests, test_builtin_maps_match_public_drivers, maps);
    ADD_FOR_EACH(tests, test_map_and_address_are_inferred, maps);
    tcase_add_loop_test(tests, test_missing_initialization_gives_same_result_with_inferred_map, 0,
                        2);
    tcase_add_loop_test(tests, test_map_mismatch_reports_wiring, 0, MAPS * MAPS);
    tcase_add_loop_test(tests, test_unknown_miswiring_reports_wiring, 0, 2);
    tcase_add_test(tests, test_rewired_screen_covers_long_run);
    ADD_FOR_EACH(tests, test_backlight_follows_pin_and_polarity, maps);
    ADD_FOR_EACH(tests, test_status_and_data_reads_succeed, maps);
    tcase_add_test(tests, test_read_with_low_data_lines_is_contention);
    tcase_add_test(tests, test_probe_before_initialization_adds_note);
    tcase_add_test(tests, test_probe_after_initialization_is_checked);
    tcase_add_test(tests, test_only_first_written_address_is_acknowledged);
    ADD_FOR_EACH(tests, test_unacknowledged_address_is_an_error, missed);
}

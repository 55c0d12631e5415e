/* Backpacks in recordings: among other devices, in mid-stream, and already decoded. */
#include "tests/session/backpack/driver.h"
#include "tests/support/rng.h"
#include "tests/support/suite.h"

/* An OLED receives more traffic than the spool's memory and one sample hold, before the module
 * starts. */
START_TEST(test_backpack_is_found_among_other_devices) {
    driver *host = i2c_driver_create(maps[_i].name, 0x27, SETTINGS("address", "0x27"));
    rng random = rng_create((uint64_t)_i + 1);
    uint8_t bytes[33] = {0x40};
    for (unsigned frame = 0; frame < (_i == 0 ? 200 : 8); frame++) {
        for (size_t i = 1; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)rng_next_below(&random, 256);
        write_to_other_device(host, 0x3C, bytes, sizeof bytes);
        write_to_other_device(host, 0x68, bytes + 1, 2);
        write_to_other_device(host, 0x20, (uint8_t[]){(uint8_t)(1 << frame % 8)}, 1);
        write_to_other_device(host, 0x21, (uint8_t[]){frame % 2 ? 0x04 : 0x00}, 1);
    }
    assert_no_verdict(check_recording(host, 0, 0, NO_SETTINGS), "make no sense");
    initialize_module(host);
    send_text(host, "Hello, world!");
    assert_recording(host, maps[_i].inferred);
    assert_no_verdict(check_recording(host, 0, 0, SETTINGS("address", "0x26")), "driven at 0x27");
    i2c_driver_free(host);
}

START_TEST(test_two_modules_require_address_option) {
    driver *host = create_greeting_driver("pcf8574", 0x27, NO_SETTINGS);
    driver *second = create_greeting_driver("mjkdz", 0x20, NO_SETTINGS);
    for (size_t i = 0; i < second->change_count; i++)
        lcd_port_set_pins(&host->tap, LCD_S + second->changes[i].time,
                          (lcd_pins){.level = second->changes[i].level});
    assert_no_verdict(check_recording(host, 0, 0, NO_SETTINGS), "at 0x20, 0x27; check each");
    lcd_session *session = check_recording(host, 0, 0, SETTINGS("address", "0x20"));
    assert_greeting(session, "mjkdz", 0x20);
    lcd_session_free(session);
    i2c_driver_free(second);
    i2c_driver_free(host);
}

START_TEST(test_capture_may_begin_anywhere) {
    driver *host = create_greeting_driver(maps[_i].name, 0x20, NO_SETTINGS);
    size_t first = host->change_count;
    send_text(host, "abc");
    size_t last = host->change_count;
    send_byte(host, false, 0xC0);
    send_text(host, "Second line");
    for (size_t from = first; from < last; from += 53) {
        lcd_session *session = check_recording(host, from, 0, SETTINGS("ic", "HD44780U"));
        ck_assert_str_eq(get_row(session, 1), "Second line");
        ck_assert_msg(get_verdict(session) == LCD_PASS, "from %zu: %s", from - first, error.text);
        ck_assert(has_note(session, "mid-stream"));
        lcd_session_free(session);
    }
    i2c_driver_free(host);
}

START_TEST(test_short_capture_identifies_map) {
    driver *host = i2c_driver_create(maps[_i].name, 0x20, NO_SETTINGS);
    initialize_module(host);
    lcd_session *session = check_recording(host, 0, 0, NO_SETTINGS);
    ck_assert_msg(get_verdict(session) == LCD_PASS, "%s", error.text);
    lcd_session_free(session);
    size_t from = host->change_count;
    for (unsigned i = 0; i < 3; i++) {
        send_byte(host, false, 0x80);
        send_text(host, "\x01\x02\xB6");
    }
    session = check_recording(host, from, 0, NO_SETTINGS);
    ck_assert_msg(get_verdict(session) == LCD_PASS, "%s", error.text);
    ck_assert_str_eq(get_row(session, 0), "①②ｶ");
    lcd_session_free(session);
    i2c_driver_free(host);
}

START_TEST(test_decoded_bytes_give_screen_with_timing_undecided) {
    driver *host = create_greeting_driver(maps[_i].name, 0x20, NO_SETTINGS);
    lcd_session *session =
        begin_backpack_session(NO_SETTINGS, (lcd_source){.capture = true, .recorded = true});
    lcd_i2c_bus bus;
    lcd_i2c_init(&bus, true, true);
    for (const bus_change *change = host->changes; change < host->changes + host->change_count;
         change++)
        if (lcd_i2c_decode_change(&bus, change->time, change->level & LCD_SCL,
                                  change->level & LCD_SDA) == LCD_I2C_EVENT &&
            bus.event.start < bus.event.end)
            ck_assert(lcd_backpack_add_event(session, &bus.event));
    assert_greeting(session, maps[_i].inferred, 0x20);
    ck_assert(
        lcd_results_get_undecided_reason(lcd_session_get_results(session), LCD_RULE_I2C_RATE));
    lcd_session_free(session);
    i2c_driver_free(host);
}

START_TEST(test_stalled_recording_is_replayed_once_identified) {
    driver *host = create_greeting_driver("mjkdz", 0x20, NO_SETTINGS);
    lcd_session *session =
        begin_backpack_session(NO_SETTINGS, (lcd_source){.capture = true, .recorded = true});
    for (size_t i = 0; i < host->change_count; i++) {
        lcd_port_set_pins(session->port, host->changes[i].time,
                          (lcd_pins){.level = host->changes[i].level});
        if (i % 100 == 0)
            lcd_backpack_flush_if_identified(session);
    }
    ck_assert_uint_eq(lcd_session_get_core(session, 0)->ddram[12], '!');
    assert_greeting(session, "mjkdz", 0x20);
    lcd_session_free(session);
    i2c_driver_free(host);
}

static void write_port(driver *host, unsigned levels) {
    if (host->map.expander == LCD_MCP23008)
        PUT(host, host->address, LCD_MCP_GPIO, (uint8_t)levels);
    else
        PUT(host, host->address, (uint8_t)levels);
}

START_TEST(test_initialization_identifies_map_despite_corrupt_text) {
    driver *host = i2c_driver_create(maps[_i].name, 0x20, NO_SETTINGS);
    const uint8_t *pins = host->map.pins;
    initialize_module(host);
    for (const char *letter = "Temp 23.5 C, fan low"; *letter; letter++) {
        for (int shift = 4; shift >= 0; shift -= 4) {
            unsigned data = ((unsigned)*letter >> shift & 0xF) * pins[LCD_WIRE_DB4];
            write_port(host, data | pins[LCD_WIRE_RS]);
            write_port(host, data | pins[LCD_WIRE_E]);
            write_port(host, data);
        }
    }
    lcd_session *session = check_recording(host, 0, 0, NO_SETTINGS);
    ck_assert_str_eq(lcd_backpack_get_state(session).name, maps[_i].inferred);
    ck_assert_uint_gt(get_rule_count(session, LCD_RULE_RS_LOST), 0);
    ck_assert_msg(get_verdict(session) != LCD_NO_VERDICT, "%s", error.text);
    lcd_session_free(session);
    i2c_driver_free(host);
}

START_TEST(test_missed_bits_are_attributed_to_sample_rate) {
    driver *host = create_greeting_driver("pcf8574", 0x27, NO_SETTINGS);
    lcd_ps period = (6500 + 500 * _i) * LCD_NS;
    assert_no_verdict(check_recording(host, 0, period, NO_SETTINGS), "ten times SCL's");
    i2c_driver_free(host);
}

START_TEST(test_recorded_mcp23008_without_iodir_write_is_diagnosed) {
    driver *host = i2c_driver_create("adafruit", 0x20, NO_SETTINGS);
    for (const char *byte = "\x33\x32\x28\x0C\x01\x06"; *byte; byte++)
        send_byte(host, false, (uint8_t)*byte);
    send_text(host, "Hello");
    assert_no_verdict(check_recording(host, 0, 0, SETTINGS("power-on", "0ms")), "IODIR");
    lcd_session *session = check_recording(host, 0, 0, NO_SETTINGS);
    ck_assert(has_note(session, "nothing here writes IODIR"));
    lcd_session_free(session);
    i2c_driver_free(host);
}

START_TEST(test_burst_past_mcp23008_port_is_diagnosed) {
    driver *host = create_greeting_driver("adafruit", 0x20, NO_SETTINGS);
    PUT(host, 0x20, LCD_MCP_IOCON, _i ? LCD_MCP_SEQOP : 0);
    PUT(host, 0x20, LCD_MCP_GPIO, 0x80, 0x80, 0x80);
    lcd_session *session = check_recording(host, 0, 0, NO_SETTINGS);
    ck_assert_int_eq(has_note(session, "bit 5 of IOCON"), !_i);
    lcd_session_free(session);
    i2c_driver_free(host);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_initialization_identifies_map_despite_corrupt_text, maps);
    tcase_add_loop_test(tests, test_missed_bits_are_attributed_to_sample_rate, 0, 3);
    tcase_add_test(tests, test_recorded_mcp23008_without_iodir_write_is_diagnosed);
    tcase_add_loop_test(tests, test_burst_past_mcp23008_port_is_diagnosed, 0, 2);
    tcase_add_test(tests, test_stalled_recording_is_replayed_once_identified);
    ADD_FOR_EACH(tests, test_backpack_is_found_among_other_devices, maps);
    tcase_add_test(tests, test_two_modules_require_address_option);
    ADD_FOR_EACH(tests, test_capture_may_begin_anywhere, maps);
    ADD_FOR_EACH(tests, test_short_capture_identifies_map, maps);
    ADD_FOR_EACH(tests, test_decoded_bytes_give_screen_with_timing_undecided, maps);
}

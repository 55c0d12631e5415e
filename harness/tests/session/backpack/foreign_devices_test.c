/* Recordings of I²C devices that have a backpack's address, but that are not modelled. */
#include "tests/session/backpack/driver.h"
#include "tests/support/rng.h"
#include "tests/support/suite.h"

static const char TEXT[] = "Hello, world! 0123456789";

static void write_register(driver *host, uint8_t address, uint8_t index, unsigned value) {
    write_to_other_device(host, address, (const uint8_t[]){index, (uint8_t)value}, 2);
}

/* Asserts that the recording of `host` has no finding, and an error with `description`. */
static void assert_described(driver *host, const char *const *settings, const char *description) {
    lcd_session *session = check_recording(host, 0, 0, settings);
    ck_assert_uint_eq(get_total_finding_count(session), 0);
    assert_no_verdict(session, description);
}

static driver *create_host(void) {
    return i2c_driver_create("pcf8574", 0x27, SETTINGS("address", "0x27"));
}

static const struct {
    uint8_t direction_register;
    uint8_t port_register;
    const char *description;
} expanders[] = {
    {0x00, 0x12, "MCP23017"}, {0x01, 0x13, "MCP23017"}, {0x00, 0x14, "MCP23017"},
    {0x01, 0x15, "MCP23017"}, {0x10, 0x19, "MCP23017"}, {0x06, 0x02, "PCA9555"},
    {0x07, 0x03, "PCA9555"},  {0x03, 0x01, "PCA9554"},
};

/* The port has the pin map of the common PCF8574 backpack. */
static void write_nibble(driver *host, uint8_t port_register, unsigned nibble, bool is_data) {
    for (unsigned step = 0; step < 3; step++)
        write_register(host, 0x20, port_register, nibble << 4 | 0x08 | (step % 2) << 2 | is_data);
}

START_TEST(test_register_expander_is_described) {
    driver *host = create_host();
    uint8_t port = expanders[_i].port_register;
    write_register(host, 0x20, expanders[_i].direction_register, 0);
    for (const char *digit = "33322806"; *digit; digit++)
        write_nibble(host, port, (unsigned)(*digit - '0'), false);
    for (const char *code = TEXT; *code; code++) {
        write_nibble(host, port, (unsigned)*code >> 4, true);
        write_nibble(host, port, *code & 0xF, true);
    }
    assert_described(host, NO_SETTINGS, expanders[_i].description);
    assert_described(host, SETTINGS("backpack", "pcf8574"), expanders[_i].description);
    i2c_driver_free(host);
}

START_TEST(test_controller_with_i2c_interface_is_described) {
    driver *host = create_host();
    uint8_t address = _i % 2 ? 0x3E : 0x3C;
    for (const char *code = "\x38\x39\x14\x70\x56\x6C\x38\x0C\x01"; *code; code++)
        write_register(host, address, _i / 2 ? 0x80 : 0x00, (uint8_t)*code);
    uint8_t string[sizeof TEXT] = {0x40};
    memcpy(string + 1, TEXT, sizeof TEXT - 1);
    write_to_other_device(host, address, string, sizeof string);
    for (const char *code = TEXT; *code; code++)
        write_register(host, address, 0x40, (uint8_t)*code);
    assert_described(host, NO_SETTINGS, "its own I²C interface");
    i2c_driver_free(host);
}

START_TEST(test_graphic_display_is_described) {
    driver *host = create_host();
    rng random = rng_create(1);
    /* Without the initialization sequence, the data alone identifies the display. */
    for (const char *code = _i % 2 ? "\xAE\xD5\x80\xA8\x3F\x8D\x14\xAF" : ""; *code; code++)
        write_register(host, 0x3C, 0x00, (uint8_t)*code);
    uint8_t bytes[129] = {0x40};
    for (unsigned page = 0; page < 24; page++) {
        for (size_t i = 1; i < sizeof bytes; i++)
            bytes[i] = rng_next_chance(&random, 2) ? (uint8_t)rng_next_below(&random, 128) : 0;
        write_to_other_device(host, 0x3C, bytes, _i / 2 ? sizeof bytes : 17);
    }
    assert_described(host, NO_SETTINGS, "SSD1306");
    i2c_driver_free(host);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_register_expander_is_described, expanders);
    tcase_add_loop_test(tests, test_controller_with_i2c_interface_is_described, 0, 4);
    tcase_add_loop_test(tests, test_graphic_display_is_described, 0, 4);
}

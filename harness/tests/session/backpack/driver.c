#include "tests/session/backpack/driver.h"

#include "base/memory.h"
#include "tables/backpack_table.h"
#include "tests/support/suite.h"

#include <stdlib.h>

enum { LINES = LCD_SCL | LCD_SDA, GROWTH = 4096 };

lcd_session *begin_backpack_session(const char *const *settings, lcd_source source) {
    lcd_settings taken = {.skip_other_ics = true};
    for (; *settings; settings += 2)
        ASSERT_OK(lcd_settings_set(&taken, settings[0], settings[1], &error));
    ASSERT_OK(lcd_settings_load(&taken, &error));
    lcd_session *session = lcd_session_create(&taken, "test");
    source.wired |= LINES;
    ASSERT_OK(lcd_session_begin(session, &source, LCD_START_COLD, &error));
    return session;
}

/* The tap */

static lcd_port *get_session_port(const lcd_port *port) {
    return ((const driver *)port)->session->port;
}

static bool tap_set_pins(lcd_port *port, lcd_ps time, lcd_pins pins) {
    driver *self = (driver *)port;
    bool ok = lcd_port_set_pins(get_session_port(port), time, pins) &&
              lcd_port_advance(get_session_port(port), time);
    if (self->change_count % GROWTH == 0)
        self->changes =
            lcd_reallocate(self->changes, self->change_count + GROWTH, sizeof *self->changes);
    self->changes[self->change_count++] =
        (bus_change){time, lcd_port_read(get_session_port(port)) & LINES};
    return ok;
}

static bool tap_advance(lcd_port *port, lcd_ps time) {
    return lcd_port_advance(get_session_port(port), time);
}

static lcd_pins tap_get_host_pins(const lcd_port *port) {
    return lcd_port_get_host_pins(get_session_port(port));
}

static lcd_driven tap_get_driven_pins(const lcd_port *port) {
    return lcd_port_get_driven_pins(get_session_port(port));
}

driver *i2c_driver_create(const char *map, uint8_t address, const char *const *settings) {
    driver *self = lcd_allocate(1, sizeof *self);
    ASSERT_OK(lcd_load_backpack(map, &self->map, &error));
    self->tap =
        (lcd_port){tap_set_pins, tap_advance, tap_get_host_pins, tap_get_driven_pins, nullptr};
    self->session = begin_backpack_session(settings, (lcd_source){.power_on_known = true});
    self->master = lcd_i2c_master_create(&self->tap, LCD_I2C_DEFAULT_HZ);
    self->master.now = 50 * LCD_MS;
    self->address = address;
    self->backlight = self->map.backlight_on_low ? 0 : self->map.pins[LCD_WIRE_BACKLIGHT];
    return self;
}

void i2c_driver_free(driver *self) {
    lcd_session_free(self->session);
    free(self->changes);
    free(self);
}

/* Transfers */

bool write_transfer(driver *self, uint8_t address, const uint8_t *bytes, size_t count) {
    lcd_i2c_master_start(&self->master);
    bool acknowledged = lcd_i2c_master_write(&self->master, (uint8_t)(address << 1));
    for (size_t i = 0; i < count && acknowledged; i++)
        acknowledged = lcd_i2c_master_write(&self->master, bytes[i]);
    lcd_i2c_master_stop(&self->master);
    return acknowledged;
}

uint8_t read_port(driver *self) {
    lcd_i2c_master_start(&self->master);
    ck_assert(lcd_i2c_master_write(&self->master, (uint8_t)(self->address << 1 | 1)));
    uint8_t byte = lcd_i2c_master_read(&self->master, false);
    lcd_i2c_master_stop(&self->master);
    return byte;
}

/* A byte takes three changes a bit, and the last three are its acknowledge. */
static void acknowledge_last(driver *self) {
    for (size_t i = self->change_count - 3; i < self->change_count; i++)
        self->changes[i].level &= (uint16_t)~LCD_SDA;
}

void write_to_other_device(driver *self, uint8_t address, const uint8_t *bytes, size_t count) {
    lcd_i2c_master_start(&self->master);
    for (size_t i = 0; i <= count; i++) {
        lcd_i2c_master_write(&self->master, (uint8_t)(i == 0 ? address << 1 : bytes[i - 1]));
        acknowledge_last(self);
    }
    lcd_i2c_master_stop(&self->master);
}

/* The module */

static bool is_mcp(const driver *self) {
    return self->map.expander == LCD_MCP23008;
}

static void set_port(driver *self, unsigned levels) {
    uint8_t byte = (uint8_t)(levels | self->backlight);
    if (is_mcp(self))
        PUT(self, self->address, LCD_MCP_GPIO, byte);
    else
        PUT(self, self->address, byte);
}

static uint8_t get_data_pins(const driver *self, unsigned nibble) {
    uint8_t pins = 0;
    for (unsigned bit = 0; bit < 4; bit++)
        pins |= nibble >> bit & 1 ? self->map.pins[LCD_WIRE_DB4 + bit] : 0;
    return pins;
}

static void send_nibble(driver *self, bool is_data, unsigned nibble) {
    unsigned levels = get_data_pins(self, nibble) | (is_data ? self->map.pins[LCD_WIRE_RS] : 0);
    set_port(self, levels);
    set_port(self, levels | self->map.pins[LCD_WIRE_E]);
    set_port(self, levels);
}

void send_byte(driver *self, bool is_data, uint8_t byte) {
    send_nibble(self, is_data, byte >> 4);
    send_nibble(self, is_data, byte & 0xF);
    self->master.now += !is_data && byte < 4 ? 3 * LCD_MS : 0;
}

void send_text(driver *self, const char *text) {
    while (*text)
        send_byte(self, true, (uint8_t)*text++);
}

void initialize_module(driver *self) {
    if (is_mcp(self))
        PUT(self, self->address, LCD_MCP_IODIR, 0x00);
    for (unsigned i = 0; i < 4; i++) {
        send_nibble(self, false, i < 3 ? 3 : 2);
        self->master.now += 5 * LCD_MS;
    }
    for (const char *byte = "\x28\x0C\x01\x06"; *byte; byte++)
        send_byte(self, false, (uint8_t)*byte);
}

uint8_t read_byte(driver *self, bool is_data) {
    const uint8_t *pins = self->map.pins;
    unsigned levels =
        get_data_pins(self, 0xF) | pins[LCD_WIRE_RW] | (is_data ? pins[LCD_WIRE_RS] : 0);
    unsigned byte = 0;
    if (is_mcp(self))
        PUT(self, self->address, LCD_MCP_IODIR, get_data_pins(self, 0xF));
    for (unsigned half = 0; half < 2; half++) {
        set_port(self, levels);
        set_port(self, levels | pins[LCD_WIRE_E]);
        if (is_mcp(self))
            PUT(self, self->address, LCD_MCP_GPIO);
        uint8_t got = read_port(self);
        for (unsigned bit = 4; bit-- > 0;)
            byte = byte << 1 | ((got & pins[LCD_WIRE_DB4 + bit]) != 0);
        set_port(self, levels);
    }
    if (is_mcp(self))
        PUT(self, self->address, LCD_MCP_IODIR, 0x00);
    return (uint8_t)byte;
}

/* Results */

lcd_session *check_recording(const driver *self, size_t from, lcd_ps sample_period,
                             const char *const *settings) {
    lcd_session *session = begin_backpack_session(
        settings, (lcd_source){.capture = true, .recorded = true, .sample_period = sample_period});
    for (size_t i = from; i < self->change_count; i++) {
        lcd_ps time = self->changes[i].time;
        lcd_port_set_pins(session->port, sample_period > 0 ? time - time % sample_period : time,
                          (lcd_pins){.level = self->changes[i].level});
    }
    lcd_session_end(session);
    return session;
}

const char *get_row(lcd_session *session, unsigned row) {
    static char text[LCD_ROW_TEXT_SIZE];
    lcd_session_end(session);
    lcd_screen screen = lcd_display_get_screen(lcd_session_get_reported_display(session));
    lcd_screen_format_row(&screen, row, text);
    for (size_t end = strlen(text); end > 0 && text[end - 1] == ' '; end--)
        text[end - 1] = '\0';
    return text;
}

lcd_verdict get_verdict(lcd_session *session) {
    lcd_session_end(session);
    return lcd_session_get_verdict(session, &error);
}

uint64_t get_rule_count(lcd_session *session, lcd_rule rule) {
    lcd_session_end(session);
    return lcd_session_get_results(session)->rules[rule].count;
}

uint64_t get_total_finding_count(lcd_session *session) {
    uint64_t count = 0;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        count += get_rule_count(session, rule);
    return count;
}

bool has_note(lcd_session *session, const char *part) {
    lcd_session_end(session);
    for (size_t i = 0; i < session->assumptions.count; i++)
        if (strstr(session->assumptions.texts[i], part))
            return true;
    return false;
}

/* Fixtures */

/* From the sources of public drivers. */
const known_map maps[MAPS] = {
    {"pcf8574", "pcf8574", {0, 1, 2, 4, 3}},    {"lcm1602", "pcf8574", {0, 1, 2, 4, 3}},
    {"mjkdz", "mjkdz", {6, 5, 4, 0, 7}},        {"lcdxio", "lcdxio", {4, 5, 6, 0, -1}},
    {"adafruit", "adafruit", {1, -1, 2, 3, 7}}, {"widehk", "widehk", {4, 5, 7, 0, 6}},
    {"jeelabs", "jeelabs", {4, -1, 6, 0, 7}},
};

driver *create_greeting_driver(const char *map, uint8_t address, const char *const *settings) {
    driver *host = i2c_driver_create(map, address, settings);
    initialize_module(host);
    send_text(host, "Hello, world!");
    return host;
}

void assert_greeting(lcd_session *session, const char *map, int address) {
    ck_assert_str_eq(get_row(session, 0), "Hello, world!");
    ck_assert_msg(get_verdict(session) == LCD_PASS, "%s", error.text);
    ck_assert_uint_eq(get_total_finding_count(session), 0);
    ck_assert_str_eq(lcd_backpack_get_state(session).name, map);
    ck_assert_int_eq(lcd_backpack_get_state(session).address, address);
}

void assert_recording(const driver *host, const char *map) {
    lcd_session *session = check_recording(host, 0, 100 * LCD_NS, NO_SETTINGS);
    assert_greeting(session, map, host->address);
    lcd_session_free(session);
}

void assert_no_verdict(lcd_session *session, const char *why) {
    ck_assert_int_eq(get_verdict(session), LCD_NO_VERDICT);
    ASSERT_CONTAINS(error.text, why);
    lcd_session_free(session);
}

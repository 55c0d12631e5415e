/* Unit tests of the I²C decoder, the port expanders and the backpack pin map. */
#include "i2c/backpack.h"
#include "i2c/decoder.h"
#include "tests/support/suite.h"

#include <stdio.h>

static lcd_i2c_bus bus;
static lcd_ps now;
static char decoded[128];

static lcd_i2c_step apply_levels(lcd_ps wait, bool scl, bool sda) {
    lcd_i2c_step step = lcd_i2c_decode_change(&bus, now += wait, scl, sda);
    size_t used = strlen(decoded);
    if (step == LCD_I2C_EVENT)
        (void)snprintf(decoded + used, sizeof decoded - used, "%s;",
                       lcd_i2c_describe(&bus.event).text);
    return step;
}

static void reset_bus(void) {
    lcd_i2c_init(&bus, true, true);
    now = 0;
    decoded[0] = '\0';
}

/* Sends `symbols`: S is a START, P a STOP, and a digit a clock that is low and high for 10 ps
 * each. */
static void send_symbols(const char *symbols) {
    for (; *symbols; symbols++) {
        if (*symbols == ' ')
            continue;
        bool sda = *symbols == '1' || *symbols == 'S';
        apply_levels(10, false, bus.sda);
        apply_levels(5, false, sda);
        apply_levels(5, true, sda);
        if (*symbols == 'S' || *symbols == 'P')
            apply_levels(5, true, !sda);
    }
}

static const struct {
    const char *symbols;
    const char *events;
    bool is_cut;
} transfers[] = {
    {"S 01001110 0 10100101 0 00000001 1 P", "START;write to 0x27;0xA5;0x01, no ACK;STOP;", false},
    {"S 11111111 1 P", "START;read from 0x7F, no ACK;STOP;", false},
    {"S 01000000 0 S 01000001 0 P", "START;write to 0x20;START;read from 0x20;STOP;", false},
    {"S 01000000 0 1 P", "START;write to 0x20;STOP;", true},
    {"S 0100 S", "START;START;", true},
    {"S 0100 S 01000010 0 P", "START;START;write to 0x21;STOP;", false},
    /* Clocks outside a transfer are ignored. */
    {"01001110 0 P S P 01001110 0 P", "START;STOP;", false},
};

START_TEST(test_decoder_yields_conditions_and_bytes) {
    reset_bus();
    send_symbols(transfers[_i].symbols);
    ck_assert_str_eq(decoded, transfers[_i].events);
    ck_assert_int_eq(bus.ended.has_truncated_byte, transfers[_i].is_cut);
}

START_TEST(test_byte_spans_first_to_ninth_rise) {
    reset_bus();
    send_symbols("S");
    ck_assert(bus.event.start == now && bus.event.end == now);
    send_symbols("01001110 0");
    ck_assert(bus.event.start == now - 160 && bus.event.end == now);
    lcd_ps end = now;
    send_symbols("00000000 0 P");
    ck_assert(bus.ended.byte.length == 160 && bus.ended.byte.end == end);
}

START_TEST(test_sda_changing_with_scl_is_data) {
    reset_bus();
    apply_levels(10, true, false);
    ck_assert_int_eq(apply_levels(10, false, true), LCD_I2C_FALL);
    ck_assert_int_eq(apply_levels(10, true, false), LCD_I2C_NO_EVENT);
    ck_assert_int_eq(apply_levels(10, true, false), LCD_I2C_NO_EVENT);
    ck_assert_uint_eq(bus.bits, 1);
}

static void assert_ended_with(const lcd_ps lengths[LCD_I2C_INTERVALS]) {
    for (unsigned i = 0; i < LCD_I2C_INTERVALS; i++)
        ck_assert_int_eq(bus.ended.shortest[i].length, lengths[i] ? lengths[i] : LCD_NEVER);
    ck_assert_int_eq(bus.ended.byte.length, LCD_NEVER);
}

/* The lengths are in the order of lcd_i2c_interval, with 0 for none. */
START_TEST(test_minimum_intervals_are_per_transfer) {
    reset_bus();
    assert_ended_with((lcd_ps[LCD_I2C_INTERVALS]){0});
    apply_levels(1, true, false);
    assert_ended_with((lcd_ps[LCD_I2C_INTERVALS]){0});
    apply_levels(2, false, false);
    apply_levels(3, false, true);
    apply_levels(4, true, true);
    apply_levels(5, true, false); /* a repeated START */
    assert_ended_with((lcd_ps[]){7, 0, 2, 0, 4, 0, 0});
    apply_levels(6, false, false);
    apply_levels(20, true, false);
    apply_levels(30, false, false);
    apply_levels(19, true, false);
    apply_levels(8, true, true); /* a STOP */
    assert_ended_with((lcd_ps[]){19, 30, 6, 5, 35, 8, 0});
    apply_levels(9, true, false);
    apply_levels(1, true, true);
    ck_assert_int_eq(bus.ended.shortest[LCD_I2C_BUS_FREE].length, 9);
    ck_assert_int_eq(bus.ended.shortest[LCD_I2C_BUS_FREE].end, now - 1);
    ck_assert_int_eq(bus.ended.shortest[LCD_I2C_START_SETUP].length, LCD_NEVER);
}

START_TEST(test_expander_has_name_and_addresses) {
    ck_assert_str_eq(lcd_expander_get_name(LCD_PCF8574), "PCF8574");
    ck_assert_str_eq(lcd_expander_get_name(LCD_MCP23008), "MCP23008");
    for (unsigned address = 0; address < 0x80; address++) {
        bool is_low = address >= 0x20 && address <= 0x27;
        bool is_high = address >= 0x38 && address <= 0x3F;
        ck_assert_int_eq(lcd_expander_has_address(LCD_PCF8574, address), is_low || is_high);
        ck_assert_int_eq(lcd_expander_has_address(LCD_MCP23008, address), is_low);
    }
}

static void assert_drives(const lcd_expander *expander, lcd_expander_pins expected) {
    lcd_expander_pins pins = lcd_expander_get_drive(expander);
    ck_assert_mem_eq(&pins, &expected, sizeof pins);
}

START_TEST(test_pcf8574_pulls_up_pins_not_driven_low) {
    lcd_expander pcf = lcd_expander_new(LCD_PCF8574);
    assert_drives(&pcf, (lcd_expander_pins){.pulled_up = 0xFF});
    lcd_expander_write(&pcf, 0x35, _i);
    assert_drives(&pcf, (lcd_expander_pins){.low = 0xCA, .pulled_up = 0x35});
    ck_assert_uint_eq(lcd_expander_read(&pcf, 0x14), 0x14);
    uint8_t levels = 0;
    ck_assert(lcd_expander_decode_levels(&pcf, 0x14, &levels) && levels == 0x14);
}

static void set_register(lcd_expander *mcp, int number, uint8_t byte) {
    lcd_expander_write(mcp, (uint8_t)number, true);
    lcd_expander_write(mcp, byte, false);
}

START_TEST(test_mcp23008_pulls_up_and_inverts_only_inputs) {
    lcd_expander mcp = lcd_expander_new(LCD_MCP23008);
    assert_drives(&mcp, (lcd_expander_pins){0});
    set_register(&mcp, LCD_MCP_IODIR, 0xF0);
    set_register(&mcp, LCD_MCP_IPOL, 0x99);
    set_register(&mcp, LCD_MCP_GPPU, 0x55);
    set_register(&mcp, LCD_MCP_GPIO, 0x33);
    assert_drives(&mcp, (lcd_expander_pins){.low = 0x0C, .high = 0x03, .pulled_up = 0x50});
    uint8_t levels = 0;
    ck_assert(!lcd_expander_decode_levels(&mcp, 0xC3, &levels));
    lcd_expander_write(&mcp, LCD_MCP_GPIO, true);
    ck_assert(lcd_expander_decode_levels(&mcp, 0xC3, &levels) && levels == 0x53);
    ck_assert_uint_eq(lcd_expander_read(&mcp, 0x53), 0xC3);
}

START_TEST(test_mcp23008_stores_writes_except_flags_and_gpio) {
    lcd_expander mcp = lcd_expander_new(LCD_MCP23008);
    set_register(&mcp, _i, 0x5A);
    lcd_expander_write(&mcp, (uint8_t)_i, true);
    bool is_kept = _i <= LCD_MCP_GPPU || _i == LCD_MCP_OLAT;
    ck_assert_uint_eq(lcd_expander_read(&mcp, 0), is_kept ? 0x5A : 0);
}

START_TEST(test_mcp23008_pointer_stays_on_invalid_register) {
    lcd_expander mcp = lcd_expander_new(LCD_MCP23008);
    set_register(&mcp, LCD_MCP_REGISTERS, 0x5A);
    lcd_expander_write(&mcp, 0x5A, false);
    lcd_expander untouched = lcd_expander_new(LCD_MCP23008);
    ck_assert_mem_eq(mcp.mcp.registers, untouched.mcp.registers, LCD_MCP_REGISTERS);
    ck_assert_uint_eq(lcd_expander_read(&mcp, 0xFF), 0);
}

/* RS, R/W, E, no second E, DB4-DB7 in reverse, and the backlight. */
static const lcd_backpack_map map = {.pins = {0x01, 0x02, 0x04, 0, 0x80, 0x40, 0x20, 0x10, 0x08}};

static const struct {
    lcd_expander_pins drive;
    uint16_t level;
    uint16_t floating;
} drives[] = {
    {{.low = 0xFF}, 0, 0},
    {{.low = 0x7A, .high = 0x85}, LCD_RS | LCD_E | 0x10, 0},
    {{.low = 0x8F, .high = 0x40, .pulled_up = 0x30}, 0xE0, 0},
    /* On a read, the module can override the pull-up of a data line. */
    {{.low = 0x8C, .high = 0x40, .pulled_up = 0x33}, LCD_RS | LCD_RW | 0x20, 0xC0},
    {{.low = 0xE0, .high = 0x02}, LCD_RW, LCD_RS | 0x80},
    {{0}, 0, LCD_RS | LCD_RW | LCD_DB_HIGH},
};

START_TEST(test_map_passes_levels_to_module_pins) {
    lcd_pins pins = lcd_map_to_module(&map, drives[_i].drive);
    ck_assert_uint_eq(pins.level, drives[_i].level | LCD_OE);
    ck_assert_uint_eq(pins.z, drives[_i].floating | LCD_DB_LOW);
}

static const struct {
    lcd_expander_pins drive;
    lcd_drive module;
    bool backlight_on_low;
    uint8_t levels;
    bool is_lit;
} input_cases[] = {
    /* The module pulls up all its pins but E. */
    {{0}, {0}, false, 0xF3, false},
    {{0}, {0}, true, 0xF3, false},
    {{.high = 0xFF}, {0}, false, 0xFF, true},
    {{.high = 0xFF}, {0}, true, 0xFF, false},
    {{.low = 0xFF}, {0xF0, 0xF0}, false, 0x00, false},
    {{.low = 0x08}, {0xF0, 0x30}, true, 0xC3, true},
    /* A conducting transistor holds its base pin low. */
    {{.pulled_up = 0xFF}, {0}, false, 0xF7, true},
    {{.pulled_up = 0xFF}, {0x80, 0}, true, 0xEF, false},
};

START_TEST(test_expander_reads_low_from_any_driver) {
    lcd_backpack_map board = map;
    board.backlight_on_low = input_cases[_i].backlight_on_low;
    ck_assert_uint_eq(lcd_map_get_levels(&board, input_cases[_i].drive, input_cases[_i].module),
                      input_cases[_i].levels);
    ck_assert_int_eq(lcd_map_backlight_is_on(&board, input_cases[_i].drive),
                     input_cases[_i].is_lit);
    board.pins[LCD_WIRE_BACKLIGHT] = 0;
    ck_assert(lcd_map_backlight_is_on(&board, input_cases[_i].drive));
}

START_TEST(test_map_reads_data_from_data_pins) {
    ck_assert_uint_eq(lcd_map_get_data(&map, 0xBF), 0xD0);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_decoder_yields_conditions_and_bytes, transfers);
    tcase_add_test(tests, test_byte_spans_first_to_ninth_rise);
    tcase_add_test(tests, test_sda_changing_with_scl_is_data);
    tcase_add_test(tests, test_minimum_intervals_are_per_transfer);
    tcase_add_test(tests, test_expander_has_name_and_addresses);
    tcase_add_loop_test(tests, test_pcf8574_pulls_up_pins_not_driven_low, 0, 2);
    tcase_add_test(tests, test_mcp23008_pulls_up_and_inverts_only_inputs);
    tcase_add_loop_test(tests, test_mcp23008_stores_writes_except_flags_and_gpio, 0,
                        LCD_MCP_REGISTERS);
    tcase_add_test(tests, test_mcp23008_pointer_stays_on_invalid_register);
    ADD_FOR_EACH(tests, test_map_passes_levels_to_module_pins, drives);
    ADD_FOR_EACH(tests, test_expander_reads_low_from_any_driver, input_cases);
    tcase_add_test(tests, test_map_reads_data_from_data_pins);
}

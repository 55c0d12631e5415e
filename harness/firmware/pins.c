/* The functions that write and read pins. */
#include "firmware/display.h"

enum { CONTROL_PINS = LCD_E | LCD_E2 | LCD_RS | LCD_RW };
enum { ALL_PINS = CONTROL_PINS | LCD_DB | LCD_I2C_PINS };

static_assert((int)LCDSIM_E == LCD_E && (int)LCDSIM_RS == LCD_RS && (int)LCDSIM_RW == LCD_RW &&
                  (int)LCDSIM_DB_8BIT == LCD_DB && (int)LCDSIM_E2 == LCD_E2 &&
                  (int)LCDSIM_SCL == LCD_SCL && (int)LCDSIM_SDA == LCD_SDA,
              "the public pin masks must equal the model's");

/* Drives the pins from the output and direction registers, at the current time. */
static void apply_port_state(lcdsim_display *display) {
    uint8_t floating = (uint8_t)~display->outputs;
    if (display->weak_high && (display->levels & LCD_RW))
        floating |= (uint8_t)display->levels;
    lcd_pins pins = {.level = display->levels | LCD_OE, .z = floating};
    lcd_port_set_pins(display->session->port, display->now, pins);
    lcd_port_advance(display->session->port, display->now);
}

static void check_pins(unsigned pins, unsigned allowed, const char *function,
                       const char *expected) {
    if (pins == 0 || (pins & ~allowed) != 0)
        LCD_FIRMWARE_EXIT("%s was given the pins 0x%X; give it %s", function, pins, expected);
}

/* Rejects a pin number passed in place of a mask, which would select several lines. */
static void check_single_pin(unsigned pin, const char *function) {
    bool single = (pin & (pin - 1)) == 0;
    check_pins(pin, single ? ALL_PINS : 0, function, "one pin, such as LCDSIM_E");
}

/* Validates the connection for `pins`, and advances the time by one pin call. */
static void begin_pin_call(lcdsim_display *display, unsigned pins) {
    lcd_session *session = display->session;
    if (pins & LCD_I2C_PINS)
        lcd_firmware_connect(display, true, "a call about SCL or SDA");
    if (pins & ~(unsigned)LCD_I2C_PINS)
        lcd_firmware_connect(display, false, "a call about E, RS, R/W or DB");
    if ((pins & LCD_E2) && lcd_glass_count_chips(&session->settings.module.glass) == 1)
        LCD_FIRMWARE_EXIT(
            "LCDSIM_E2 is for a module of two chips; open the display with the size \"40x4\"");
    if (!display->has_pin_calls)
        lcd_add_note(&session->assumptions,
                     "each pin call takes %s; pin_ns sets that for your target",
                     lcd_describe_time(display->pin_time).text);
    display->has_pin_calls = true;
    lcd_firmware_advance_time(display, (uint64_t)display->pin_time, 1);
}

void lcdsim_write_pin(lcdsim_display *display, unsigned pin, bool level) {
    check_single_pin(pin, __func__);
    lcdsim_write_pins(display, pin, level ? pin : 0);
}

void lcdsim_write_pins(lcdsim_display *display, unsigned pins, unsigned levels) {
    check_pins(pins, ALL_PINS, __func__, "pins such as LCDSIM_RS | LCDSIM_DB_4BIT");
    begin_pin_call(display, pins);
    unsigned changed = (display->levels ^ levels) & pins;
    display->levels ^= (uint16_t)changed;
    display->outputs |= (uint8_t)(pins & ~(unsigned)display->has_direction);
    apply_port_state(display);
    if ((changed & (LCD_E | LCD_E2)) && display->edge_time != 0)
        lcd_session_set_edge_time(display->session, display->edge_time);
    lcd_firmware_reset_polls_on_write(display);
}

void lcdsim_set_direction(lcdsim_display *display, unsigned pins, bool output) {
    /* Drivers commonly configure E, RS and R/W as outputs, which they always are. */
    check_pins(pins, output ? CONTROL_PINS | LCD_DB : LCD_DB, __func__,
               pins & LCD_I2C_PINS ? "DB lines; to release SCL or SDA, write 1 to it"
                                   : "DB lines, since E, RS and R/W are always outputs");
    begin_pin_call(display, pins);
    display->has_direction |= (uint8_t)pins;
    display->outputs = (uint8_t)(output ? display->outputs | pins : display->outputs & ~pins);
    apply_port_state(display);
}

static unsigned read_pins(lcdsim_display *display, unsigned pins) {
    lcd_firmware_count_poll(display);
    begin_pin_call(display, pins);
    return lcd_port_read(display->session->port) & ALL_PINS;
}

bool lcdsim_read_pin(lcdsim_display *display, unsigned pin) {
    check_single_pin(pin, __func__);
    return read_pins(display, pin) & pin;
}

unsigned lcdsim_read_pins(lcdsim_display *display) {
    bool is_i2c = display->session->backpack || lcd_firmware_has_backpack_setting(display->session);
    return read_pins(display, is_i2c ? LCD_I2C_PINS : LCD_DB);
}

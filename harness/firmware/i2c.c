/* The lcdsim_i2c functions, which replace a target's I²C peripheral. */
#include "firmware/display.h"

enum { MAX_ADDRESS = 0x7F, MAX_PERIODS_PER_CALL = 10 };

static lcd_i2c_master *get_master(lcdsim_display *display, const char *function) {
    lcd_firmware_connect(display, true, function);
    if (display->now > LCD_TIME_MAX - MAX_PERIODS_PER_CALL * display->master.period)
        LCD_FIRMWARE_EXIT("time has passed 46 days; check the delays' units");
    display->master.now = display->now;
    return &display->master;
}

static lcd_i2c_master *get_master_in_transfer(lcdsim_display *display, const char *function) {
    lcd_i2c_master *master = get_master(display, function);
    if (!master->in_transfer)
        LCD_FIRMWARE_EXIT("%s was called outside a transfer; call lcdsim_i2c_start first",
                          function);
    return master;
}

void lcdsim_i2c_start(lcdsim_display *display) {
    lcd_i2c_master_start(get_master(display, __func__));
    display->now = display->master.now;
}

bool lcdsim_i2c_send(lcdsim_display *display, uint8_t byte) {
    bool acknowledged = lcd_i2c_master_write(get_master_in_transfer(display, __func__), byte);
    display->now = display->master.now;
    if (acknowledged)
        lcd_firmware_reset_polls_on_write(display);
    else
        lcd_firmware_count_poll(display);
    return acknowledged;
}

uint8_t lcdsim_i2c_receive(lcdsim_display *display, bool acknowledge) {
    uint8_t byte = lcd_i2c_master_read(get_master_in_transfer(display, __func__), acknowledge);
    display->now = display->master.now;
    lcd_firmware_count_poll(display);
    return byte;
}

void lcdsim_i2c_stop(lcdsim_display *display) {
    lcd_i2c_master_stop(get_master(display, __func__));
    display->now = display->master.now;
}

static bool send_address(lcdsim_display *display, unsigned address, bool is_read,
                         const char *function) {
    lcd_firmware_connect(display, true, function);
    if (address > MAX_ADDRESS)
        LCD_FIRMWARE_EXIT("%s was given the address 0x%X; give it 7 bits, such as 0x27", function,
                          address);
    lcdsim_i2c_start(display);
    return lcdsim_i2c_send(display, (uint8_t)(address << 1 | is_read));
}

bool lcdsim_i2c_write(lcdsim_display *display, unsigned address, const uint8_t *bytes,
                      size_t count) {
    bool acknowledged = send_address(display, address, false, __func__);
    for (size_t i = 0; i < count && acknowledged; i++)
        acknowledged = lcdsim_i2c_send(display, bytes[i]);
    lcdsim_i2c_stop(display);
    return acknowledged;
}

bool lcdsim_i2c_read(lcdsim_display *display, unsigned address, uint8_t *bytes, size_t count) {
    if (count == 0)
        LCD_FIRMWARE_EXIT(
            "lcdsim_i2c_read was asked for no bytes, which I²C cannot do; probe with a write");
    bool acknowledged = send_address(display, address, true, __func__);
    for (size_t i = 0; i < count; i++)
        bytes[i] = acknowledged ? lcdsim_i2c_receive(display, i + 1 < count) : UINT8_MAX;
    lcdsim_i2c_stop(display);
    return acknowledged;
}

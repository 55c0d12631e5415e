#include "session/backpack/master.h"

/* SCL is low for this much of each period, which suits each mode up to 1 MHz: 100 kHz asks for
 * 4.7 µs low and 4 high, and 400 kHz for 1.3 low. Every other limit is at most the low one. */
enum { LOW_PERCENT = 54 };
/* Above 1 MHz, the MCP23008 needs SCL low for 320 ns of its 588 ns. */
enum { HIGH_SPEED_LOW_PERCENT = 60 };

static lcd_ps get_low_time(const lcd_i2c_master *master) {
    return master->period * (master->period < LCD_US ? HIGH_SPEED_LOW_PERCENT : LOW_PERCENT) / 100;
}

static lcd_ps get_high_time(const lcd_i2c_master *master) {
    return master->period - get_low_time(master);
}

static void set_lines(lcd_i2c_master *master, lcd_ps after, bool scl, bool sda) {
    master->now += after;
    lcd_pins pins = {.z = (uint16_t)((scl ? LCD_SCL : 0) | (sda ? LCD_SDA : 0))};
    lcd_port_set_pins(master->port, master->now, pins);
}

lcd_ps lcd_i2c_get_period(int64_t hz) {
    return (LCD_S + hz - 1) / hz;
}

lcd_i2c_master lcd_i2c_master_create(lcd_port *port, int64_t hz) {
    lcd_i2c_master master = {.port = port, .period = lcd_i2c_get_period(hz)};
    set_lines(&master, 0, true, true);
    lcd_port_advance(port, 0);
    return master;
}

/* Drives the low phase of SCL and its rising edge, and sets SDA half-way through. */
static void raise_clock(lcd_i2c_master *master, bool sda) {
    lcd_ps half = get_low_time(master) / 2;
    set_lines(master, half, false, sda);
    set_lines(master, get_low_time(master) - half, true, sda);
}

/* Clocks out one bit. Returns the level of SDA at the rising edge of SCL. */
static bool clock_bit(lcd_i2c_master *master, bool sda) {
    raise_clock(master, sda);
    bool sampled = lcd_port_read(master->port) & LCD_SDA;
    set_lines(master, get_high_time(master), false, sda);
    return sampled;
}

static uint8_t clock_byte(lcd_i2c_master *master, uint8_t byte) {
    for (unsigned bit = 0; bit < 8; bit++)
        byte = (uint8_t)(byte << 1 | clock_bit(master, byte & 0x80));
    return byte;
}

void lcd_i2c_master_start(lcd_i2c_master *master) {
    if (master->in_transfer)
        raise_clock(master, true);
    set_lines(master, get_low_time(master), true, false);
    set_lines(master, get_high_time(master), false, false);
    master->in_transfer = true;
    lcd_port_advance(master->port, master->now);
}

bool lcd_i2c_master_write(lcd_i2c_master *master, uint8_t byte) {
    clock_byte(master, byte);
    bool acknowledged = !clock_bit(master, true);
    lcd_port_advance(master->port, master->now);
    return acknowledged;
}

uint8_t lcd_i2c_master_read(lcd_i2c_master *master, bool acknowledge) {
    uint8_t byte = clock_byte(master, 0xFF);
    clock_bit(master, !acknowledge);
    lcd_port_advance(master->port, master->now);
    return byte;
}

void lcd_i2c_master_stop(lcd_i2c_master *master) {
    if (!master->in_transfer)
        return;
    raise_clock(master, false);
    set_lines(master, get_high_time(master), true, true);
    master->in_transfer = false;
    lcd_port_advance(master->port, master->now);
}

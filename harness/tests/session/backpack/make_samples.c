/* Writes an I²C bus on standard output, a byte for each sample, with SCL as bit 0 and SDA as bit 1.
 * Usage: make_samples text|random SAMPLES SAMPLE_HZ
 * `text` drives a PCF8574 backpack without a pause, and `random` is any legal traffic. */
#include "chip/spec.h"
#include "session/backpack/master.h"
#include "tests/support/rng.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ADDRESS = 0x27, RS = 0x01, E = 0x04, BACKLIGHT = 0x08 };

static int64_t sample_hz;
static int64_t samples;
static int lines = 3;
static unsigned device_bits;
static unsigned device_clocks; /* Clock cycles for which the device still drives SDA. */

static bool set_pins(lcd_port *port, lcd_ps time, lcd_pins pins) {
    (void)port;
    for (int64_t until = lcd_time_to_tick(time, sample_hz); samples < until; samples++)
        putchar_unlocked(lines);
    bool scl = pins.z & LCD_SCL;
    device_clocks -= device_clocks > 0 && (lines & 1) && !scl;
    bool sda =
        (pins.z & LCD_SDA) && (device_clocks == 0 || (device_bits >> (device_clocks - 1) & 1));
    lines = scl | sda << 1;
    return true;
}

static bool advance_time(lcd_port *port, lcd_ps time) {
    return port && time >= 0;
}

static lcd_pins get_host_pins(const lcd_port *port) {
    (void)port;
    return (lcd_pins){0};
}

static lcd_driven get_driven_pins(const lcd_port *port) {
    (void)port;
    return (lcd_driven){0, 0};
}

/* Writes `byte`, and overlays the device's acknowledge on the master's levels. */
static void write_byte(lcd_i2c_master *master, unsigned byte, bool acknowledged) {
    device_bits = byte << 1 | !acknowledged;
    device_clocks = 9;
    lcd_i2c_master_write(master, UINT8_MAX);
}

static void write_nibble(lcd_i2c_master *master, unsigned levels) {
    for (unsigned step = 0; step < 3; step++) {
        lcd_i2c_master_start(master);
        write_byte(master, ADDRESS << 1, true);
        write_byte(master, levels | BACKLIGHT | (step == 1 ? E : 0), true);
        lcd_i2c_master_stop(master);
    }
}

static void write_transfer(lcd_i2c_master *master, unsigned rs, const char *bytes) {
    for (; *bytes; bytes++) {
        write_nibble(master, ((uint8_t)*bytes & 0xF0U) | rs);
        write_nibble(master, ((uint8_t)*bytes & 0x0FU) << 4 | rs);
    }
}

static void write_initialization(lcd_i2c_master *master) {
    for (unsigned i = 0; i < 4; i++) {
        master->now += 10 * LCD_MS;
        write_nibble(master, i < 3 ? 0x30 : 0x20);
    }
    write_transfer(master, 0, "\x28\x0C\x06");
}

static void write_random_transfer(lcd_i2c_master *master, rng *random) {
    master->period = lcd_i2c_get_period(50000 + rng_next_below(random, 350000));
    lcd_i2c_master_start(master);
    for (unsigned left = 1 + rng_next_below(random, 5); left > 0; left--)
        write_byte(master, rng_next_below(random, 256), !rng_next_chance(random, 4));
    if (!rng_next_chance(random, 3))
        lcd_i2c_master_stop(master);
}

int main(int argc, char **argv) {
    if (argc != 4)
        return EXIT_FAILURE;
    int64_t required_count = strtoll(argv[2], nullptr, 10);
    sample_hz = strtoll(argv[3], nullptr, 10);
    lcd_port port = {set_pins, advance_time, get_host_pins, get_driven_pins, nullptr};
    lcd_i2c_master master = lcd_i2c_master_create(&port, LCD_I2C_DEFAULT_HZ);
    rng random = rng_create_for_round(0);
    bool is_text = strcmp(argv[1], "text") == 0;
    if (is_text)
        write_initialization(&master);
    while (samples < required_count) {
        if (is_text) {
            write_transfer(&master, 0, "\x80");
            write_transfer(&master, RS, "Sixteen letters!");
        } else {
            write_random_transfer(&master, &random);
        }
    }
    lcd_i2c_master_stop(&master);
    set_pins(&port, master.now + LCD_MS, (lcd_pins){0});
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* A small driver for a PCF8574 backpack, and a test of it that leaves a report, a picture and a
 * waveform in the current directory. */
#include <lcdsim/firmware.h>

enum { ADDRESS = 0x27, RS = 0x01, E = 0x04, BACKLIGHT = 0x08 };

static lcdsim_display *display;

/* On the target, these two are its I²C and timer drivers. */

static void i2c_write(const uint8_t *bytes, size_t count) {
    lcdsim_i2c_write(display, ADDRESS, bytes, count);
}

static void delay_ms(unsigned ms) {
    lcdsim_delay_ms(display, ms);
}

/* The driver */

/* RS is set one byte before E rises, because all port pins change together. */
static void write_nibble(unsigned rs, unsigned nibble) {
    uint8_t port = (uint8_t)(nibble << 4 | rs | BACKLIGHT);
    i2c_write((const uint8_t[]){port, port | E, port}, 3);
}

static void write_byte(unsigned rs, uint8_t byte) {
    write_nibble(rs, byte >> 4);
    write_nibble(rs, byte & 0x0F);
}

static void initialize_display(void) {
    delay_ms(50);
    for (int i = 0; i < 3; i++) {
        write_nibble(0, 0x3);
        delay_ms(5);
    }
    write_nibble(0, 0x2);
    write_byte(0, 0x28);
    write_byte(0, 0x0C);
    write_byte(0, 0x01);
    delay_ms(3);
}

int main(void) {
    display = lcdsim_open_with_files(
        &(lcdsim_options){.backpack = "pcf8574", .address = ADDRESS, .expect = "Hello, backpack"},
        &(lcdsim_files){.json = "backpack.json", .png = "backpack.png", .waves = "backpack.fst"});
    initialize_display();
    for (const char *text = "Hello, backpack"; *text; text++)
        write_byte(RS, (uint8_t)*text);
    int status = lcdsim_report(display);
    lcdsim_close(display);
    return status;
}

#include "lcd.h"

#include "board.h"

enum { BUSY_FLAG = 0x8, SET_ADDRESS = 0x80, SECOND_ROW = 0x40 };

static void set_bus_output(bool output) {
    for (board_pin pin = LCD_D4; pin <= LCD_D7; pin++)
        gpio_set_output(pin, output);
}

static void write_nibble(unsigned nibble) {
    for (board_pin pin = LCD_D4; pin <= LCD_D7; pin++)
        gpio_write(pin, nibble >> pin & 1);
    gpio_write(LCD_E, true);
    delay_us(1);
    gpio_write(LCD_E, false);
}

static unsigned read_nibble(void) {
    unsigned nibble = 0;
    gpio_write(LCD_E, true);
    delay_us(1);
    for (board_pin pin = LCD_D4; pin <= LCD_D7; pin++)
        nibble |= (unsigned)gpio_read(pin) << pin;
    gpio_write(LCD_E, false);
    delay_us(1); /* a KS0066U needs E low for 230 ns */
    return nibble;
}

static void wait_until_ready(void) {
    delay_us(80); /* the ST7066U requires this delay before a status read */
    set_bus_output(false);
    gpio_write(LCD_RS, false);
    gpio_write(LCD_RW, true);
    for (bool busy = true; busy;) {
        busy = read_nibble() & BUSY_FLAG;
        read_nibble();
    }
    gpio_write(LCD_RW, false);
    set_bus_output(true);
}

static void write_byte(bool is_data, unsigned byte) {
    wait_until_ready();
    gpio_write(LCD_RS, is_data);
    write_nibble(byte >> 4);
    write_nibble(byte & 0xF);
}

void lcd_init(void) {
    set_bus_output(true);
    delay_us(45000);
    for (int i = 0; i < 3; i++) {
        write_nibble(0x3);
        delay_us(4500);
    }
    write_nibble(0x2);
    write_byte(false, 0x28); /* two lines */
    write_byte(false, 0x0C); /* on, with no cursor */
    write_byte(false, 0x01); /* clear */
}

void lcd_goto(unsigned row, unsigned column) {
    write_byte(false, SET_ADDRESS | (row * SECOND_ROW + column));
}

void lcd_write(const char *text) {
    while (*text)
        write_byte(true, (unsigned char)*text++);
}

// Shows a greeting from an ATmega328P, with no library. On an Arduino Uno, RS is pin 12, E is
// pin 11, and DB4-DB7 are pins 4-7.
#include <avr/io.h>
#include <util/delay.h>

#ifndef CLEAR_US
#define CLEAR_US 2500
#endif

static const uint8_t LCD_RS = _BV(PB4), LCD_E = _BV(PB3), LCD_DB = 0xF0;

static void write_nibble(uint8_t nibble) {
    PORTD = (PORTD & ~LCD_DB) | nibble << 4;
    _delay_us(1);
    PORTB |= LCD_E;
    _delay_us(1);
    PORTB &= ~LCD_E;
    _delay_us(1);
}

static void write_byte(uint8_t byte) {
    write_nibble(byte >> 4);
    write_nibble(byte & 0x0F);
    _delay_us(70);
}

int main() {
    DDRB = LCD_RS | LCD_E;
    DDRD = LCD_DB;
    _delay_ms(50);
    for (uint8_t i = 0; i < 3; i++) {
        write_nibble(0x3);
        _delay_ms(5);
    }
    write_nibble(0x2);
    _delay_us(70);

    write_byte(0x28); // 4-bit bus, two lines
    write_byte(0x0C); // display on
    write_byte(0x06); // left to right
    write_byte(0x01); // clear
    _delay_us(CLEAR_US);

    PORTB |= LCD_RS;
    for (const char *text = "Hello, AVR"; *text; text++)
        write_byte(*text);
    return 0;
}

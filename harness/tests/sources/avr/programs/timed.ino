// A write-only 4-bit driver: DB7-DB4 on PD7-PD4, RS on PB4 and E on PB3. CLEAR_US is its wait after
// Clear. With SECOND_AFTER_MS, a second module starts that much later, with E on PB2.
#include <avr/io.h>
#include <util/delay.h>

#ifndef CLEAR_US
#define CLEAR_US 3000
#endif
#ifndef TEXT
#define TEXT "Hello, AVR"
#endif

static uint8_t enable_mask;

static void write_nibble(uint8_t nibble) {
    PORTD = nibble << 4;
    _delay_us(2);
    PORTB |= enable_mask;
    _delay_us(2);
    PORTB &= ~enable_mask;
    _delay_us(2);
}

static void write_byte(uint8_t byte) {
    write_nibble(byte >> 4);
    write_nibble(byte & 15);
    _delay_us(120);
}

static void show_text(uint8_t mask, const char *text) {
    enable_mask = mask;
    DDRB |= mask;
    PORTB = 0;
    for (uint8_t i = 0; i < 4; i++) {
        write_nibble(i < 3 ? 3 : 2);
        _delay_ms(10);
    }
    write_byte(0x28);
    write_byte(0x0C);
    write_byte(0x06);
    write_byte(0x01);
    _delay_us(CLEAR_US);
    PORTB |= _BV(PB4);
    while (*text)
        write_byte(*text++);
}

int main() {
    DDRB = _BV(PB4);
#ifdef EARLY_OUTPUT
    DDRB |= _BV(PB2);
#endif
    DDRD = 0xF0;
    _delay_ms(100);
    show_text(_BV(PB3), TEXT);
#ifdef SECOND_AFTER_MS
    _delay_ms(SECOND_AFTER_MS);
    show_text(_BV(PB2), "Second one");
#endif
#ifdef PIN_CHANGE
    PCMSK2 = _BV(PCINT16);
    PCICR = _BV(PCIE2);
#endif
    for (;;) {
    }
}

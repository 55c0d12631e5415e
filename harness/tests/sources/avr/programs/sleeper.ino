// For a Mega: an 8-bit bus on port A. It raises PL0, and then sleeps until INT0 falls.
#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <util/delay.h>

static void send_byte(uint8_t rs, uint8_t byte) {
    PORTB = rs;
    PORTA = byte;
    for (uint8_t edge = 0; edge < 2; edge++) {
        _delay_us(1);
        PINB |= _BV(PB1);
    }
    _delay_ms(3);
}

EMPTY_INTERRUPT(INT0_vect);

int main() {
    DDRA = 0xFF;
    DDRB = _BV(PB0) | _BV(PB1);
    DDRL = _BV(PL0);
    PORTD = _BV(PD0);
    _delay_ms(50);
    for (const char *command = "\x38\x0C\x01\x06"; *command; command++)
        send_byte(0, *command);
    for (const char *c = "Mega zZ "; *c; c++)
        send_byte(1, *c);
    EICRA = _BV(ISC01);
    EIMSK = _BV(INT0);
    sei();
    for (PORTL = _BV(PL0);; send_byte(1, '!'))
        sleep_mode();
}

// An 8-bit driver whose DB7, like R/W, stays low until long after the first text.
#include <avr/io.h>
#include <util/delay.h>

#define RW _BV(PB0)
#define E _BV(PB1)
#define RS _BV(PB2)
#define DB7 _BV(PB4)

static void send_bytes(uint8_t rs, const char *bytes) {
    for (; *bytes; bytes++) {
        PORTD = *bytes & 0x7F;
        PORTB = rs | (*bytes & 0x80 ? DB7 : 0);
        _delay_us(1);
        PORTB |= E;
        _delay_us(1);
        PORTB &= ~E;
        _delay_ms(2.5);
    }
}

int main() {
    DDRB = RW | E | RS | DB7;
    DDRD = 0x7F;
    _delay_ms(50);
    send_bytes(0, "\x38\x38\x38\x38\x0C\x01\x06");
    send_bytes(RS, "Starting up");
    _delay_ms(400);
    send_bytes(0, "\xC0");
    send_bytes(RS, "Ready");
    return 0;
}

// A driver with LINES data lines on port C, which polls the busy flag before every write.
#include <avr/io.h>
#include <util/delay.h>

#define RS _BV(PD5)
#define RW _BV(PD6)
#define E _BV(PD7)

static uint8_t pulse_enable() {
    PORTD |= E;
    _delay_us(1);
    uint8_t levels = PINC;
    PORTD &= ~E;
    _delay_us(1);
    return levels;
}

static void write_bus(uint8_t rs, uint8_t levels) {
    PORTD = rs;
    DDRC = LINES == 4 ? 0xF0 : 0xFF;
    PORTC = levels;
    pulse_enable();
}

static bool is_busy() {
    DDRC = 0;
    PORTD = RW;
    bool flag = pulse_enable() & 0x80;
    if (LINES == 4)
        pulse_enable();
    return flag;
}

static void send_bytes(uint8_t rs, const char *bytes) {
    for (; *bytes; bytes++) {
        while (is_busy())
            ;
        write_bus(rs, *bytes);
        if (LINES == 4)
            write_bus(rs, *bytes << 4);
    }
}

int main() {
    DDRD = RS | RW | E;
    _delay_ms(50);
    for (uint8_t i = 0; i < 4; i++) {
        write_bus(0, i == 3 && LINES == 4 ? 0x20 : 0x30);
        _delay_ms(5);
    }
    send_bytes(0, LINES == 4 ? "\x28\x0C\x01\x06" : "\x38\x0C\x01\x06");
    send_bytes(RS, "Hello World");
    send_bytes(0, "\xC0");
    send_bytes(RS, "Second row");
    return 0;
}

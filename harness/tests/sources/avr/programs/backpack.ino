// A PCF8574 backpack on the TWI, polled, or with -DBIT_BANG on two other pins.
#include <avr/io.h>
#include <util/delay.h>

#ifdef BIT_BANG
#define SCL _BV(PD6)
#define SDA _BV(PB0)

static void set_scl(bool high) {
    DDRD = high ? 0 : SCL;
    while (high && !(PIND & SCL))
        ;
    _delay_us(5);
}

static void set_sda(bool high) {
    DDRB = high ? 0 : SDA;
    _delay_us(5);
}

static bool write_i2c_byte(uint8_t byte) {
    for (uint8_t mask = 0x80; mask; mask >>= 1)
        set_sda(byte & mask), set_scl(true), set_scl(false);
    set_sda(true), set_scl(true);
    bool acknowledged = !(PINB & SDA);
    set_scl(false);
    return acknowledged;
}

static void write_expander(uint8_t byte) {
    set_sda(false), set_scl(false);
    if (write_i2c_byte(0x27 << 1))
        write_i2c_byte(byte);
    set_sda(false), set_scl(true), set_sda(true);
}
#else
static uint8_t run_twi_operation(uint8_t control) {
    TWCR = _BV(TWINT) | _BV(TWEN) | control;
    while (!(TWCR & _BV(TWINT)))
        ;
    return TWSR & 0xF8;
}

static void write_expander(uint8_t byte) {
    TWBR = 72;
    run_twi_operation(_BV(TWSTA));
    TWDR = 0x27 << 1;
    if (run_twi_operation(0) == 0x18) {
        TWDR = byte;
        run_twi_operation(0);
    }
    TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
    while (TWCR & _BV(TWSTO))
        ;
}
#endif

// No delay is needed: an I2C transfer is longer than the 37 us execution time.
static void strobe_nibble(uint8_t pins) {
    write_expander(pins | 0x08), write_expander(pins | 0x0C), write_expander(pins | 0x08);
}

static void send_byte(uint8_t rs, uint8_t byte) {
    strobe_nibble((byte & 0xF0) | rs), strobe_nibble(byte << 4 | rs);
}

int main() {
    _delay_ms(50);
    for (uint8_t i = 0; i < 4; i++) {
        strobe_nibble(i < 3 ? 0x30 : 0x20);
        _delay_ms(5);
    }
    for (const char *command = "\x28\x0C\x06\x01"; *command; command++)
        send_byte(0, *command);
    _delay_ms(3);
    for (const char *c = "Two wires"; *c; c++)
        send_byte(1, *c);
}

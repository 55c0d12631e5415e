// A 4-bit driver with no library and unusual wiring. Each -D option injects a fault.
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/wdt.h>
#include <util/delay.h>

#define E _BV(PB1)
#define RS _BV(PB4)
#define RW _BV(PB2)
#define NOT_INLINE __attribute__((noinline))

NOT_INLINE static void strobe_nibble(uint8_t nibble) {
    PORTC = (PORTC & 0xF0) | nibble;
    _delay_us(1);
    PORTB |= E;
#ifndef SHORT_PULSE
    _delay_us(1);
#endif
    PORTB &= ~E; // falling edge
    _delay_us(2);
}

NOT_INLINE static uint8_t read_nibble() {
    PORTB |= E;
    _delay_us(1);
#ifdef WRONG_FLAG
    uint8_t nibble = PIND >> 4;
#else
    uint8_t nibble = PINC & 0x0F;
#endif
    PORTB &= ~E;
    _delay_us(2);
    return nibble;
}

NOT_INLINE static uint8_t wait_until_ready() {
    DDRC &= 0xF0;
    PORTC |= 0x0F;
    PORTB = (PORTB & ~RS) | RW;
    uint8_t status;
    do {
        _delay_us(100);
        status = read_nibble() << 4;
        status |= read_nibble();
    } while (status & 0x80);
    PORTB &= ~RW;
    DDRC |= 0x0F;
    return status;
}

static void send_byte(uint8_t rs, uint8_t byte) {
#ifdef READ_AFTER_MS
    _delay_ms(2.5);
    PORTB &= ~RS;
#else
    wait_until_ready();
#endif
    PORTB |= rs;
    strobe_nibble(byte >> 4);
    strobe_nibble(byte & 0x0F);
}

NOT_INLINE static void inject_fault() {
#if defined(NULL_CALL)
    void (*volatile nothing)() = 0;
    nothing();
#elif defined(WILD_WRITE)
    *(volatile uint8_t *)0xF000 = 1;
#elif defined(WATCHDOG)
    wdt_enable(WDTO_15MS);
    for (;;)
        ;
#elif defined(NO_HANDLER)
    TCCR1B = 1;
    TIMSK1 = _BV(TOIE1);
    sei();
    _delay_ms(10);
#endif
    asm volatile("");
}

int main() {
    PORTD = 0xFC;
#ifdef BUTTON
    while (PIND & _BV(PD2))
        ;
#endif
#ifdef NO_LCD
    for (;;)
        _delay_ms(100);
#endif
    DDRB = E | RS | RW;
    DDRC = 0x0F;
    _delay_ms(50);
    for (uint8_t i = 0; i < 4; i++) {
        strobe_nibble(i < 3 ? 3 : 2);
        _delay_ms(5);
    }
    for (const char *step = "\x28\x0C\x01\x06"; *step; step++)
        send_byte(0, *step);
    for (const char *c = "Hello, AVR "; *c; c++)
        send_byte(RS, *c);
#ifdef READ_AFTER_MS
    _delay_ms(READ_AFTER_MS);
#endif
    // Shows the address that was read, 11, as the hex digit B.
    wait_until_ready();
    send_byte(RS, 'A' - 10 + wait_until_ready());
    inject_fault();
    return 0;
}

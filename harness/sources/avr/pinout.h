/* Maps pin names to pin numbers. Pin 8n + b is bit b of port n, where port A is 0. */
#ifndef LCDSIM_AVR_PINOUT_H
#define LCDSIM_AVR_PINOUT_H

#include "messages/describe.h"

enum { AVR_PORTS = 12, AVR_PINS = 8 * AVR_PORTS, AVR_UARTS = 4, AVR_NO_PIN = -1 };

/* Each pin list has three characters per pin, as in "D0 D1 ". */
typedef struct {
    const char *mcus; /* prefixes of the model numbers after "atmega" */
    const char *board;
    const char *digital; /* indexed by the Arduino pin number */
    unsigned first_analog;
    const char *twi; /* SCL and SDA */
    const char *receivers;
} avr_pinout;

/* Returns the pinout of `mcu`, which has empty lists if the MCU is unknown. */
const avr_pinout *avr_find_pinout(const char *mcu);

/* Returns the pin at `index` in `list`, or AVR_NO_PIN. */
int avr_get_listed_pin(const char *list, unsigned index);
/* Returns the pin for `name`, such as PB3, 11, D11, A0, SCL, SDA or RX; or AVR_NO_PIN. */
int avr_parse_pin_name(const avr_pinout *pinout, const char *name);

/* Returns the name of `pin`, such as "PB3". */
lcd_short_text avr_format_pin_name(int pin);

#endif

/* An ideal host on the module's pins. Its timing satisfies every IC unless a vector overrides
 * it. */
#ifndef LCDSIM_HOST_H
#define LCDSIM_HOST_H

#include "sources/vector/i2c_host.h"

enum { HOST_TIMINGS = LCD_RULE_DATA_HOLD + 1 };

typedef struct {
    lcd_session *session;
    unsigned bus;
    /* The maximum of each limit over all ICs, with execution times at the slowest oscillator. */
    lcd_ic worst;
    /* For each rule, an interval to produce exactly, or VECTOR_UNSET. For an exact set-up or hold
     * time, the pin is inverted outside that interval. */
    lcd_ps exact[HOST_TIMINGS];

    i2c_host i2c; /* if the session has a backpack */
    lcd_pins pins;
    lcd_ps now;
    lcd_ps last_rise;
    lcd_ps last_fall;
    /* Earliest time of the next write's first falling edge of E, or the next read's first rising
     * edge. */
    lcd_ps ready;
    lcd_ps status_ready; /* Earliest time of a status read's first rising edge. */
} host;

/* Begins `session` at power-on, for the vector `v`. Returns false on an error. */
bool host_begin(host *h, lcd_session *session, const vector *v, lcd_problem *error);

/* Sends the reset by instruction, and leaves the display cleared, on and incrementing. */
void host_initialize_display(host *h);

/* Performs the STEP_TRANSFER `step`. Returns the byte read, if it is a read. */
uint8_t host_transfer(host *h, const vector_step *step);

/* Waits for the previous transfer to complete, and then for `time`. */
void host_wait(host *h, lcd_ps time);
/* Waits for the previous transfer to complete, and sets the pins in `mask` to `pins`. */
void host_set_pins(host *h, uint16_t mask, lcd_pins pins);
/* Waits for the previous transfer to complete, and performs the STEP_I2C_WRITE `step`. */
void host_write_i2c(host *h, const vector_step *step);

#endif

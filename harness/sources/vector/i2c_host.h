/* Drives the module's pins through a backpack for the ideal host, with one I²C write per change.
 * Each transfer starts at `time` or when the bus is free, and leaves master.now at its end. */
#ifndef LCDSIM_VECTOR_I2C_HOST_H
#define LCDSIM_VECTOR_I2C_HOST_H

#include "session/backpack/master.h"
#include "sources/vector/vector.h"

typedef struct {
    lcd_i2c_master master;
    const lcd_backpack_map *map;
    uint8_t address;
    uint8_t inputs; /* The current IODIR value of an MCP23008. */
    bool backlight_on;
} i2c_host;

/* Returns false, with an error, if a step of `v` needs a backpack that `settings` lacks, or cannot
 * be done through one. */
bool i2c_host_check(const vector *v, const lcd_settings *settings, lcd_problem *error);

/* Returns the host for `v` on `session`, which must have begun. */
i2c_host i2c_host_create(const vector *v, lcd_session *session);

/* Sets the module's pins to `pins`. */
void i2c_host_set_pins(i2c_host *host, lcd_ps time, lcd_pins pins);
/* Reads the expander, and returns the levels of DB. */
uint8_t i2c_host_read_db(i2c_host *host);
/* Writes `count` bytes, of which the first is the 7-bit address. */
void i2c_host_write(i2c_host *host, lcd_ps time, const uint8_t *bytes, size_t count);

#endif

/* An I²C master, for sources that have bytes instead of levels, such as firmware and
 * vectors. It drives SCL and SDA at a port with the real bit time, and within the bus's limits.
 *
 *     lcd_i2c_master master = lcd_i2c_master_create(session->port, 100000);
 *     master.now = time;                          whenever the host has let time pass
 *     lcd_i2c_master_start(&master);
 *     bool acknowledged = lcd_i2c_master_write(&master, 0x27 << 1);
 *     lcd_i2c_master_stop(&master);
 *
 * Each call advances `now` and the port to the end of its operation. */
#ifndef LCDSIM_I2C_MASTER_H
#define LCDSIM_I2C_MASTER_H

#include "session/port.h"

LCD_BEGIN_C

enum { LCD_I2C_DEFAULT_HZ = 100000, LCD_I2C_MIN_HZ = 100, LCD_I2C_MAX_HZ = 3400000 };

typedef struct {
    lcd_port *port;
    lcd_ps period; /* Period of SCL; may be changed between calls. */
    lcd_ps now;    /* May be increased between calls. */
    bool in_transfer;
} lcd_i2c_master;

/* Returns the period of `hz`, rounded up. */
lcd_ps lcd_i2c_get_period(int64_t hz);

/* Returns a master on `port` with the clock rate `hz`, and releases both lines at time 0. */
lcd_i2c_master lcd_i2c_master_create(lcd_port *port, int64_t hz);

/* Sends a START, or a repeated START within a transfer. */
void lcd_i2c_master_start(lcd_i2c_master *master);
/* Sends `byte`, an address with its R/W bit or data. Returns whether it was acknowledged. */
bool lcd_i2c_master_write(lcd_i2c_master *master, uint8_t byte);
/* Returns a byte from the device. Set `acknowledge` for every byte except the last. */
uint8_t lcd_i2c_master_read(lcd_i2c_master *master, bool acknowledge);
/* Sends a STOP if a transfer is in progress. */
void lcd_i2c_master_stop(lcd_i2c_master *master);

LCD_END_C

#endif

/* An I²C decoder. It turns the levels of SCL and SDA into bytes, and records the minimum of each
 * interval that the bus specification (NXP UM10204) limits.
 *
 *     lcd_i2c_bus bus;
 *     lcd_i2c_init(&bus, scl, sda);
 *     switch (lcd_i2c_decode_change(&bus, time, scl, sda))       for each change, in order of time
 */
#ifndef LCDSIM_I2C_DECODER_H
#define LCDSIM_I2C_DECODER_H

#include "../chip/spec.h"

LCD_BEGIN_C

typedef enum { LCD_I2C_START, LCD_I2C_ADDRESS, LCD_I2C_DATA, LCD_I2C_STOP } lcd_i2c_kind;

/* A START, repeated or not, a STOP, or a byte with its acknowledge. */
typedef struct {
    lcd_ps start; /* for a byte, the first rise of SCL */
    lcd_ps end;   /* for a byte, the ninth rise of SCL */
    lcd_i2c_kind kind;
    uint8_t address; /* the 7-bit address of the transfer */
    uint8_t byte;    /* valid for LCD_I2C_DATA */
    bool is_read;
    bool acknowledged;
} lcd_i2c_event;

typedef enum {
    LCD_I2C_LOW,
    LCD_I2C_HIGH,
    LCD_I2C_START_HOLD,
    LCD_I2C_START_SETUP, /* of a repeated START */
    LCD_I2C_DATA_SETUP,
    LCD_I2C_STOP_SETUP,
    LCD_I2C_BUS_FREE,
    LCD_I2C_INTERVALS
} lcd_i2c_interval;

/* A column of the specification's timing table. */
typedef struct {
    char name[LCD_NAME_SIZE];
    int64_t scl_max_hz;
    lcd_ps minimum[LCD_I2C_INTERVALS];
} lcd_i2c_mode;

typedef struct {
    lcd_ps length; /* LCD_NEVER if there was none */
    lcd_ps end;
} lcd_i2c_span;

enum { LCD_I2C_BYTE_PERIODS = 8 }; /* from the first rise of SCL in a byte to the ninth */

/* The minimum intervals of one transfer, from a START to the next START or STOP. */
typedef struct {
    lcd_i2c_span shortest[LCD_I2C_INTERVALS];
    lcd_i2c_span byte; /* the shortest LCD_I2C_BYTE_PERIODS clock periods */
    bool has_truncated_byte;
} lcd_i2c_timing;

typedef enum {
    LCD_I2C_NO_EVENT,
    LCD_I2C_FALL,  /* SCL fell after `bits` bits of a byte, so a device may change SDA */
    LCD_I2C_EVENT, /* `event` is complete */
} lcd_i2c_step;

typedef struct {
    /* Read-only for the caller. */
    bool scl;
    bool sda;
    bool in_transfer;
    uint8_t bits;         /* bits received; at 8, `event` lacks only its acknowledge */
    lcd_i2c_event event;  /* the latest event, or the byte in progress */
    lcd_i2c_timing ended; /* the transfer that the latest START or STOP ended */

    /* Private. */
    uint8_t shifted;
    lcd_i2c_timing timing;
    lcd_ps rise;
    lcd_ps fall;
    lcd_ps sda_change;
    lcd_ps start;
    lcd_ps stop;
} lcd_i2c_bus;

/* Initializes `bus` with the levels `scl` and `sda`. */
void lcd_i2c_init(lcd_i2c_bus *bus, bool scl, bool sda);

/* Applies the levels `scl` and `sda` at `time`, and returns what they completed. If both change,
 * SDA is treated as changing while SCL is low. */
lcd_i2c_step lcd_i2c_decode_change(lcd_i2c_bus *bus, lcd_ps time, bool scl, bool sda);

typedef struct {
    char text[32];
} lcd_i2c_text;
/* Returns the text of `event`: "START", "write to 0x27", "0x3C" or "0x3C, no ACK". */
lcd_i2c_text lcd_i2c_describe(const lcd_i2c_event *event);

LCD_END_C

#endif

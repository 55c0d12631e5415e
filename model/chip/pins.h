/* Time, and the levels on the module's pins. */
#ifndef LCDSIM_CHIP_PINS_H
#define LCDSIM_CHIP_PINS_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
#define LCD_BEGIN_C extern "C" {
#define LCD_END_C }
#else
#define LCD_BEGIN_C
#define LCD_END_C
#endif

/* A time or an interval, in picoseconds. */
typedef int64_t lcd_ps;

#define LCD_NS INT64_C(1000)
#define LCD_US (1000 * LCD_NS)
#define LCD_MS (1000 * LCD_US)
#define LCD_S (1000 * LCD_MS)

/* Times lie within 46 days of zero, so that no sum or difference of two overflows. */
#define LCD_TIME_MAX (4000000 * LCD_S)
/* A time later than all others: no deadline, or an event that has not occurred. */
#define LCD_NEVER INT64_MAX

enum {
    LCD_DB_LOW = 0x00F,
    LCD_DB_HIGH = 0x0F0,
    LCD_DB = 0x0FF,
    LCD_DB7 = 0x080,
    LCD_RS = 0x100,
    LCD_RW = 0x200,
    LCD_E = 0x400,
    LCD_OE = 0x800, /* not a pin of the module: high while the host drives DB */
    /* Pins of a module that are not pins of a chip. */
    LCD_E2 = 0x1000,  /* the enable of a second chip */
    LCD_SCL = 0x2000, /* the I²C pins of a backpack */
    LCD_SDA = 0x4000,
};

/* One bit for each pin in each field. A pin that is set in x or z has no level. */
typedef struct {
    uint16_t level;
    uint16_t x;
    uint16_t z;
} lcd_pins;

/* The module's output on DB. */
typedef struct {
    uint8_t mask; /* the driven lines */
    uint8_t level;
} lcd_drive;

#endif

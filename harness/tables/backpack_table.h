/* Loads backpack pin maps and I²C timing limits, from vectors/backpacks or a user's file. Each
 * function returns false on an error. */
#ifndef LCDSIM_BACKPACK_TABLE_H
#define LCDSIM_BACKPACK_TABLE_H

#include "base/problem.h"
#include "i2c/backpack.h"
#include "i2c/decoder.h"

enum { LCD_MAX_I2C_MODES = 4, LCD_MAX_BACKPACKS = 16 };

typedef struct {
    int64_t rated_hz;
    lcd_ps max_spike;                        /* the longest pulse that its inputs suppress */
    lcd_ps min_intervals[LCD_I2C_INTERVALS]; /* in every mode; 0 where it has no limit of its own */
} lcd_expander_limits;

typedef struct {
    size_t mode_count;
    lcd_i2c_mode modes[LCD_MAX_I2C_MODES]; /* the slowest first */
    lcd_expander_limits expanders[LCD_EXPANDER_KINDS];
} lcd_i2c_limits;

/* Loads the built-in I²C timing table into `limits`. */
bool lcd_load_i2c_limits(lcd_i2c_limits *limits, lcd_problem *error);

/* Loads `map` from `name`, a case-insensitive built-in name or a path. */
bool lcd_load_backpack(const char *name, lcd_backpack_map *map, lcd_problem *error);

/* Loads the `*count` built-in maps. The first is the most common, and wins a tie in inference. */
bool lcd_load_backpacks(lcd_backpack_map maps[LCD_MAX_BACKPACKS], size_t *count,
                        lcd_problem *error);

/* Parses a 7-bit I²C address that some expander supports. */
bool lcd_parse_address(const char *text, uint8_t *address, lcd_problem *error);

/* Parses a table from memory into `map`. `name` appears in messages. */
bool lcd_parse_backpack(const char *name, const char *bytes, size_t size, lcd_backpack_map *map,
                        lcd_problem *error);

#endif

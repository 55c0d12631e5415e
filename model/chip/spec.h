/* The datasheet parameters of ICs and modules. The values come from the tables in vectors/. */
#ifndef LCDSIM_CHIP_SPEC_H
#define LCDSIM_CHIP_SPEC_H

#include "pins.h"

LCD_BEGIN_C

enum { LCD_NAME_SIZE = 64, LCD_MAX_COLUMNS = 80, LCD_MAX_ROWS = 4, LCD_MAX_FOSC_HZ = 100000000 };
enum { LCD_MAX_CHIPS = 2, LCD_MAX_CELLS = 160 };

typedef struct {
    char name[LCD_NAME_SIZE];

    lcd_ps e_cycle;
    lcd_ps e_width;
    lcd_ps e_edge; /* a maximum */
    lcd_ps addr_setup;
    lcd_ps addr_setup_4bit;
    lcd_ps addr_hold;
    lcd_ps data_setup;
    lcd_ps data_hold;
    lcd_ps read_delay; /* a maximum */
    lcd_ps read_hold;

    int64_t fosc_hz; /* nominal */
    int64_t fosc_min_hz;
    int64_t fosc_max_hz;

    /* Times at the nominal oscillator frequency; they scale with 1/f. */
    lcd_ps exec_long; /* Clear and Home */
    lcd_ps exec_short;
    int64_t address_lag_milliperiods; /* from BF clearing to the address counter moving */
    int64_t blink_milliperiods;       /* each half of the blink */

    lcd_ps bf_holdoff; /* 0 if the IC requires none */
    bool warns_e_held;
    lcd_ps power_on;
    lcd_ps reset_power_on; /* from power-on to a reset by instruction */
    lcd_ps reset_wait_1;   /* after the first 0x3 nibble */
    lcd_ps reset_wait_2;   /* after the second 0x3 nibble */

    /* Optional parameters; 0 if the table omits them. */
    lcd_ps exec_data;                 /* a data write or read; see lcd_ic_get_data_time */
    lcd_ps e_low;                     /* from E's fall to its next rise */
    lcd_ps e_width_read;              /* see lcd_ic_get_read_width */
    int64_t vih_mv;                   /* the minimum input high voltage */
    int64_t vdd_mv;                   /* the supply voltage, which is the output high level */
    bool has_short_4bit_start_up;     /* the 4-bit initialization is 0x2, 0x2, NF with no waits */
    int64_t ready_delay_milliperiods; /* from BF clearing to the fall of E for the next write */
    bool warns_early_status_read;     /* BF is not to be read before the start-up's Function Sets */
} lcd_ic;

typedef enum {
    LCD_ROM_A00,   /* ASCII, katakana and Greek */
    LCD_ROM_ASCII, /* only 0x20-0x7A are known */
} lcd_rom;

typedef struct {
    uint8_t columns;
    uint8_t rows;
    bool split; /* one row, wired as two lines of half its length */
    lcd_rom rom;
} lcd_glass;

typedef struct {
    int32_t width_um;
    int32_t height_um;
} lcd_size;

typedef enum { LCD_BACKLIGHT_NONE, LCD_BACKLIGHT_WHITE, LCD_BACKLIGHT_YELLOW_GREEN } lcd_backlight;

/* A complete module. Sizes that its datasheet omits are derived from the others. */
typedef struct {
    char name[LCD_NAME_SIZE];
    lcd_ic ic;
    lcd_glass glass;
    bool negative; /* light dots on a dark background */
    lcd_backlight backlight;
    lcd_size outline;
    lcd_size viewing_area;
    lcd_size active_area;
    lcd_size character; /* 5 by 8 dots */
    lcd_size character_pitch;
    lcd_size dot;
    lcd_size dot_pitch;
    lcd_ps rise;
    lcd_ps fall;
} lcd_module;

/* Returns the execution time of a data write or read: exec_data if set, or else exec_short. */
lcd_ps lcd_ic_get_data_time(const lcd_ic *ic);
/* Returns the minimum width of E on a read: e_width_read if set, or else e_width. */
lcd_ps lcd_ic_get_read_width(const lcd_ic *ic);

/* Returns `nominal`, a time at the nominal oscillator of `ic`, scaled to `fosc_hz` and rounded up
 * (HD44780U page 25). */
lcd_ps lcd_scale_time(const lcd_ic *ic, lcd_ps nominal, int64_t fosc_hz);

/* Returns the duration of `milliperiods` thousandths of a period at `fosc_hz`, rounded up. */
lcd_ps lcd_milliperiods_to_time(int64_t milliperiods, int64_t fosc_hz);

/* Returns whether a blink that began `since` ago, with a half period of `half`, has all dots on. */
bool lcd_blink_is_dark(lcd_ps since, lcd_ps half);

/* Returns the time of tick `index` of a clock of `hz`, at most 10^12, or LCD_NEVER past
 * LCD_TIME_MAX. Rounding errors do not accumulate. */
lcd_ps lcd_tick_to_time(int64_t index, int64_t hz);

/* Returns the index of the first tick of a clock of `hz` at or after `time`, which must not be
 * negative. */
int64_t lcd_time_to_tick(lcd_ps time, int64_t hz);

LCD_END_C

#endif

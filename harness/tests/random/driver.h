/* A host that behaves like common LCD drivers. It records a waveform that a test can corrupt and
 * replay. */
#ifndef LCDSIM_DRIVER_H
#define LCDSIM_DRIVER_H

#include "tests/random/waveform.h"

/* The levels that a 4-bit host drives on DB3-DB0. */
typedef enum { LOW_OPEN, LOW_ZERO, LOW_ONES, LOW_SHIFTED, LOW_RANDOM, LOW_KINDS } low_lines;

typedef enum {
    START_DATASHEET, /* Reset by instruction, then Display Off, Clear, Entry Mode and Display On. */
    START_LIBRARY,   /* Reset by instruction, then Display On, Clear and Entry Mode. */
    START_SHORT,     /* no reset, as in most FPGA designs */
    START_HOME,      /* 0x02 selects the 4-bit bus, and Entry Mode comes before Clear */
    START_KINDS
} start_up;

typedef struct {
    waveform w;
    unsigned bus;
    low_lines low;
    lcd_ps width;
    lcd_ps nibble_gap; /* from the fall of E to the next nibble */
    lcd_ps wait;       /* after a byte, and at least 2.2 ms after Clear and Home */
    bool rs_idles_high;
    lcd_ps now;
    rng random;
} driver;

/* Returns a driver for a `bus` of 4 or 8 bits. It starts 50 ms after power-on, and meets every IC's
 * limits. */
driver driver_create(unsigned bus);

/* Sends one strobe with `pins` on RS, R/W and DB, then waits for `delay`. */
void driver_send_strobe(driver *d, unsigned pins, lcd_ps delay);
/* Sends the byte in `pins` as one or two strobes, and waits for its execution. */
void driver_send_byte(driver *d, unsigned pins);
/* Sends `text` as data; a line feed moves to the second row. */
void driver_send_text(driver *d, const char *text);
/* Sends the initialization sequence `kind`. */
void driver_initialize_display(driver *d, start_up kind);

/* Returns the configuration of a 16x2 ST7066U, recorded on the lines that `d` uses. */
lcd_config driver_get_config(const driver *d);

/* Forces `pins` to `levels` from `time` on. */
void waveform_hold(waveform *w, lcd_ps time, unsigned pins, unsigned levels);
/* Quantizes the waveform to the sample `period`, and marks `config` as a capture. */
void waveform_sample(waveform *w, lcd_ps period, lcd_config *config);

/* Replays the samples from index `from` into `model`, and finishes it. */
void waveform_play(const waveform *w, size_t from, lcd_model *model);

/* Returns the set of rules that have findings in `results`. */
lcd_rule_set get_fired_rules(const lcd_results *results);

#endif

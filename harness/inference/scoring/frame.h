/* Groups strobes into the host's intended bytes. This uses only RS, R/W and the times, so one frame
 * serves every order of the data lines, and a stray nibble corrupts only its own byte. */
#ifndef LCDSIM_SCORING_FRAME_H
#define LCDSIM_SCORING_FRAME_H

#include "inference/scoring/wiring.h"

/* The capacities of a frame. */
constexpr size_t LCD_FRAME_BYTES = 256;
constexpr size_t LCD_FRAME_POLLS = 16;
constexpr size_t LCD_FRAME_READS = 16;
/* Below the shortest execution time of any IC in the datasheets, at its highest oscillator rate. */
constexpr lcd_ps LCD_MIN_EXECUTION_PS = 15 * LCD_US;

/* One byte transfer. `first` and `second` are the levels at its strobes, and are equal on the 8-bit
 * bus and for an unpaired nibble. */
typedef struct {
    uint64_t first;
    uint64_t second;
    bool is_data;
    bool is_unpaired;
    bool is_truncated; /* unpaired, at either end of the traffic */
} lcd_transfer;

/* A read whose value can be predicted from the preceding writes. */
typedef struct {
    lcd_transfer read;
    size_t write_count; /* the number of preceding writes */
    bool is_routine;    /* the host polls after each write */
} lcd_predicted_read;

typedef struct {
    lcd_transfer writes[LCD_FRAME_BYTES];
    size_t count;
    lcd_transfer polls[LCD_FRAME_POLLS]; /* the longest run of status reads */
    size_t poll_count;
    lcd_predicted_read reads[LCD_FRAME_READS];
    size_t read_count;
    bool starts_mid_byte;
    bool is_single_run; /* RS and R/W never change */
    float bits;         /* the score of this RS, R/W and bus width */
} lcd_frame;

/* Groups `strobes` into `frame`, using the RS, R/W and bus width of `wiring`. */
void lcd_frame_strobes(lcd_strobes strobes, const lcd_wiring *wiring, lcd_frame *frame);

#endif

/* Detects the traffic of further displays on numbered channels, in bounded memory. It has no signal
 * names: monitor.c turns those into the hints of lcd_detector_config. */
#ifndef LCDSIM_SECOND_DISPLAY_DETECTOR_H
#define LCDSIM_SECOND_DISPLAY_DETECTOR_H

#include "inference/scoring/wiring.h"

constexpr size_t MAX_NAMED_WIRINGS = 4;

typedef struct {
    lcd_wiring checked; /* the display that the session checks; pin n is channel n, or absent */
    uint64_t extra_channels; /* all other channels */
    uint64_t named_enables;  /* extra channels whose name is that of another E of the checked bus */
    uint64_t byte_starts;    /* the lowest channel of each 8-bit signal; its bits are consecutive */
    uint64_t nibble_starts;  /* the same for 4-bit signals */
    bool is_specified;       /* the user chose the checked display, so only the start is examined */
    bool has_only_pins;      /* no channel is an internal signal of the host */
    uint64_t dropped_with[LCD_MAX_CHANNELS]; /* the other channels to drop with each fast one */
    lcd_wiring options[MAX_NAMED_WIRINGS];   /* other complete sets of pin names */
    size_t named_count;
    bool has_alternative;
    lcd_wiring alternative; /* `checked`, with the other signals that fit its pins' names */
} lcd_detector_config;

typedef struct {
    lcd_wiring displays[MAX_NAMED_WIRINGS]; /* other than the checked one */
    size_t display_count;
    /* False if each may be the command port of the checked backpack's controller. */
    bool is_certain;
    bool is_ambiguous; /* the alternative differs from `checked`, and may be the real pins */
} lcd_detection;

typedef struct lcd_detector lcd_detector;

/* Returns a detector with a copy of `config`. */
[[nodiscard]] lcd_detector *lcd_detector_new(const lcd_detector_config *config);
/* Frees `detector`. */
void lcd_detector_free(lcd_detector *detector);
/* Returns the mask of the extra channels that have not been dropped as too fast. */
uint64_t lcd_detector_get_channels(const lcd_detector *detector);
/* Records the levels of all channels from `change.time` on. */
void lcd_detector_update(lcd_detector *detector, lcd_sample change);
/* Evaluates the remaining traffic, and returns what was detected. Call it once. */
lcd_detection lcd_detector_finish(lcd_detector *detector);

#endif

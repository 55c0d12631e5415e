/* Logs the traffic to each I²C address, and scores which pin map best explains each expander's
 * bytes. */
#ifndef LCDSIM_BACKPACK_BUS_LOG_H
#define LCDSIM_BACKPACK_BUS_LOG_H

#include "inference/backpack/board.h"
#include "inference/backpack/foreign_device.h"

#include <stddef.h>

enum {
    LCD_I2C_ADDRESSES = 128,
    LCD_SAMPLE_BYTES = 2048,
    LCD_MAX_CANDIDATE_MAPS = 17,
    LCD_NO_ADDRESS = -1,
};

typedef struct {
    lcd_ps time;
    uint8_t byte;
    bool is_first; /* The first data byte of its transfer. */
} lcd_written_byte;

/* A sample of the data written to one address. */
typedef struct {
    bool is_from_start;
    size_t count;
    lcd_written_byte bytes[LCD_SAMPLE_BYTES];
} lcd_byte_sample;

/* The scores of a sample, in bits, under the best map and under the next best with different
 * wiring. */
typedef struct {
    size_t best; /* Indices into lcd_bus_log.maps. */
    size_t next;
    int best_bits;
    int next_bits;
} lcd_map_ranking;

typedef struct {
    uint64_t acknowledged_count; /* Acknowledged transfers. */
    uint64_t nack_count;         /* Unacknowledged write transfers. */
    uint64_t written_count;      /* Data bytes written. */
    lcd_ps first_nack_time;
    lcd_transfer_summary transfers;
    lcd_byte_sample *sample; /* Allocated for an expander's address on its first data byte. */
    /* A full sample scored as display traffic; that sample is then retained. */
    bool is_display;
} lcd_device;

typedef struct {
    lcd_backpack_map
        maps[LCD_MAX_CANDIDATE_MAPS]; /* The user's map, if any, followed by the built-in maps. */
    size_t map_count;
    bool may_be_warm; /* The traffic may start after the module's initialization. */
    bool is_first_byte;
    lcd_device devices[LCD_I2C_ADDRESSES];
} lcd_bus_log;

/* Logs `event`. Returns whether it identifies its device as a display. */
bool lcd_bus_log_add_event(lcd_bus_log *log, const lcd_i2c_event *event);
/* Discards the logged traffic and frees the samples. */
void lcd_bus_log_clear(lcd_bus_log *log);
/* Replaces the samples of a shallow copy of a log with its own copies. */
void lcd_bus_log_copy_samples(lcd_bus_log *log);

/* Returns a board for `map` in its state at the start of `sample`. */
lcd_board lcd_bus_log_create_board(const lcd_bus_log *log, const lcd_byte_sample *sample,
                                   const lcd_backpack_map *map);

/* Returns whether `address` receives MCP23008 port writes but no write to IODIR. */
bool lcd_bus_log_lacks_iodir_write(const lcd_bus_log *log, unsigned address);

/* Returns the score, in bits, of the sample of `address` under `map`. The address must have a
 * sample. */
int lcd_bus_log_score_map(const lcd_bus_log *log, unsigned address, const lcd_backpack_map *map);
/* Returns the two best maps for `address`, which must have a sample. */
lcd_map_ranking lcd_bus_log_rank_maps(const lcd_bus_log *log, unsigned address);
/* Returns whether the traffic to `address` is certainly a display's. */
bool lcd_bus_log_is_display(const lcd_bus_log *log, unsigned address);
/* Returns the address whose traffic scores best as a display's, or LCD_NO_ADDRESS. */
int lcd_bus_log_find_best_address(const lcd_bus_log *log);
/* Returns the description of the unsupported device at `address`, which may be LCD_NO_ADDRESS.
 * Returns nullptr if it is not recognized, or is a display under some map. */
const char *lcd_bus_log_describe_foreign_device(const lcd_bus_log *log, int address);

#endif

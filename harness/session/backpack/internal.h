/* Declarations shared by the files of the backpack. port.c decodes levels into bytes, and
 * transfers.c applies the bytes to the expander. A recording is queued until identification.c has
 * identified its backpack. */
#ifndef LCDSIM_BACKPACK_INTERNAL_H
#define LCDSIM_BACKPACK_INTERNAL_H

#include "inference/backpack/bus_log.h"
#include "session/backpack/backpack.h"
#include "session/backpack/nack_monitor.h"
#include "session/wiring_rule.h"
#include "tables/backpack_table.h"

enum { LCD_I2C_LINES = LCD_SCL | LCD_SDA };

/* One input from the source. */
typedef struct {
    lcd_ps time;
    enum { LCD_INPUT_LEVELS, LCD_INPUT_EVENT, LCD_INPUT_GAP } kind;
    lcd_pins pins;
    lcd_i2c_event event;
} lcd_bus_input;

typedef struct lcd_input_queue lcd_input_queue;

/* A second model of the module, under the map that the driver appears to use. */
typedef struct {
    lcd_board board;
    lcd_model model;
} lcd_alternative_module;

struct lcd_backpack {
    lcd_port port;
    lcd_session *session;
    lcd_port *chips;
    lcd_source source;
    lcd_i2c_limits limits;

    /* The bus. */
    lcd_ps first_time; /* LCD_NEVER until there is one */
    lcd_ps now;
    lcd_i2c_bus bus;
    lcd_i2c_event transfer; /* The last address event, for decoded data that has no address. */
    lcd_pins pending;
    lcd_pins host;
    bool has_pending;
    bool has_levels; /* since the start or the last gap */
    bool had_levels;
    bool has_step_output;
    bool has_i2c_output;

    /* The current transfer. */
    bool is_addressed; /* Its address is the backpack's. */
    bool is_selected;  /* The address was also acknowledged. */
    bool is_first_byte;
    bool is_sending;
    bool wrote_port_last; /* The previous byte went to an MCP23008's last register. */
    uint8_t sent;
    bool pulls_sda;
    bool has_fault; /* Contention or x was reported; each transfer reports it once. */

    /* Identification of the backpack. */
    int address;
    lcd_expander_kind assumed_expander; /* Its spike filter applies until `has_map`. */
    bool has_map;
    bool has_first_strobe; /* The first strobe has begun under some candidate map. */
    bool lacks_registers;  /* A transfer started with a byte that is not an MCP23008 register. */
    bool is_identified;
    bool is_foreign; /* The recorded device is not a backpack, so its transfers are ignored. */
    bool began_in_mid_stream;
    /* The recording starts in mid-stream, so the port's levels are unknown. */
    bool awaits_first_byte;
    lcd_input_queue *queue; /* Non-null while a recording is queued. */
    lcd_bus_log log;
    lcd_board board; /* Uses the most likely map until `has_map`. */
    /* One board for each candidate map, until `has_map`. */
    lcd_board candidates[LCD_MAX_CANDIDATE_MAPS];

    /* For the report. */
    bool was_timed;
    bool is_undersampled;
    bool has_coarse_clock; /* in a transfer to any address */
    bool has_overrun_port;
    bool has_compared_maps;
    int map_score; /* The traffic's score in bits under the board's map. */
    lcd_map_ranking ranking;
    lcd_alternative_module *alternative;
    /* Detects wiring faults that match no known map; nullptr once it is finished. */
    lcd_wiring_rule *watch;
    lcd_ps first_read;
    uint64_t reads_in_strobe;
    uint64_t reads_before_start;
    uint64_t lost_bytes; /* Bytes that were unacknowledged or incomplete. */
    lcd_nack_monitor nack_monitor;
};

/* port.c */

/* Returns the port's callbacks. */
lcd_port lcd_backpack_create_port(void);

/* input_queue.c */

/* Returns an empty queue. */
lcd_input_queue *lcd_input_queue_create(void);
/* Frees `queue`, which may be nullptr. */
void lcd_input_queue_free(lcd_input_queue *queue);
/* Appends `input`. */
void lcd_input_queue_add(lcd_input_queue *queue, const lcd_bus_input *input);
/* Gets the next `input` in order. Returns false after the last, or on an error. */
bool lcd_input_queue_read(lcd_input_queue *queue, lcd_bus_input *input);
/* Returns the message of the queue's I/O error, or nullptr if there was none. */
const char *lcd_input_queue_get_error(const lcd_input_queue *queue);

/* identification.c */

/* Returns whether the log identifies the backpack with certainty before any sample is full. */
bool lcd_backpack_can_identify(const lcd_backpack *backpack);
/* Selects a recording's address, map and start state from the log. */
void lcd_backpack_identify(lcd_backpack *backpack);
/* Returns the start state for `address`, which must have a sample, under `map`. `is_uncertain` may
 * be nullptr. */
lcd_start lcd_backpack_infer_start(const lcd_backpack *backpack, int address,
                                   const lcd_backpack_map *map, bool *is_uncertain);

/* wires.c */

/* Sets the chips' `pins` at `time`. */
void lcd_backpack_set_chip_pins(lcd_backpack *backpack, lcd_ps time, lcd_pins pins);
/* Gives the chips their initial levels at `time`. */
void lcd_backpack_set_initial_pins(lcd_backpack *backpack, lcd_ps time);
/* Updates the wire levels and the backlight state that the session reports. */
void lcd_backpack_update_wires(lcd_backpack *backpack);

/* transfers.c */

/* Applies a written `byte`. It is called twice: with `is_early` as the last bit's clock falls, and
 * again at the acknowledge. */
void lcd_backpack_write(lcd_backpack *backpack, lcd_ps time, uint8_t byte, bool is_early);
/* Returns the next byte that a simulated backpack sends. */
uint8_t lcd_backpack_read(lcd_backpack *backpack, lcd_ps time);
/* Applies a `byte` that a recorded backpack sent. */
void lcd_backpack_record_read(lcd_backpack *backpack, lcd_ps time, uint8_t byte);
/* Applies `written` to the alternative model. */
void lcd_alternative_module_write(lcd_alternative_module *alternative,
                                  const lcd_written_byte *written);

/* map_detection.c */

/* As lcd_backpack_write, for a simulated backpack whose map is not yet known. */
void lcd_backpack_detect_map(lcd_backpack *backpack, lcd_ps time, uint8_t byte, bool is_early);

/* timing.c */

/* Returns whether a pulse of SCL in `timing` lasts only one sample of a capture. */
bool lcd_backpack_is_undersampled(const lcd_backpack *backpack, const lcd_i2c_timing *timing);
/* Checks the `timing` of a completed transfer against the I²C limits. */
void lcd_backpack_check_timing(lcd_backpack *backpack, const lcd_i2c_timing *timing);
/* Checks SCL and SDA for contention and unknown levels at `time`. */
void lcd_backpack_check_levels(lcd_backpack *backpack, lcd_ps time);
/* Makes the end-of-run checks of the I²C bus. */
void lcd_backpack_finish_bus_checks(lcd_backpack *backpack);

/* addresses.c */

/* Returns the log entry of the backpack's address, or an empty entry if it has none. */
const lcd_device *lcd_backpack_get_device(const lcd_backpack *backpack);
/* Adds `i2c-nack` if the host wrote to a backpack address that nothing acknowledged. Returns
 * whether it did. */
bool lcd_backpack_report_nack(lcd_backpack *backpack);
/* Rejects a run with no strobe if undersampling may be the cause. Returns whether it did. */
bool lcd_backpack_reject_undersampled(lcd_backpack *backpack);
/* Rejects a run with no strobe, with the most likely cause. */
void lcd_backpack_reject_no_strobe(lcd_backpack *backpack);
/* Rejects a run that drives several displays, and notes unacknowledged probes. */
void lcd_backpack_check_other_devices(lcd_backpack *backpack);

/* findings.c */

/* Scores the known maps once, and starts the alternative model if one fits better than the named
 * map. */
void lcd_backpack_compare_maps(lcd_backpack *backpack);
/* Makes all end-of-run checks, and adds the backpack's notes. */
void lcd_backpack_finish_checks(lcd_backpack *backpack);

#endif

/* Internal to the firmware API. */
#ifndef LCDSIM_FIRMWARE_DISPLAY_H
#define LCDSIM_FIRMWARE_DISPLAY_H

#include "firmware/lcdsim/firmware.h"
#include "outputs/report/embedded.h"
#include "session/backpack/master.h"

enum { LCD_I2C_PINS = LCD_SCL | LCD_SDA };

struct lcdsim_display {
    lcd_session *session; /* begins at the first call that determines how the module is connected */
    lcd_ps now;
    lcd_ps pin_time;
    lcd_ps edge_time;
    lcd_i2c_master master;

    uint32_t poll_count; /* reads and unacknowledged bytes since the last write */
    uint16_t levels;     /* the port's output register */
    uint8_t outputs;
    uint8_t has_direction; /* the lines whose direction has been set */
    bool has_begun;
    bool weak_high;
    bool has_pin_calls;
    char rows[LCD_MAX_ROWS][LCD_ROW_TEXT_SIZE];
    lcdsim_display *next_unchecked;

    /* Set by lcdsim_open_with_files. */
    bool (*on_close)(lcdsim_display *display, lcd_problem *error);
    lcdsim_display *next_open;
    char *paths[sizeof(lcdsim_files) / sizeof(char *)];
};

#define LCD_FIRMWARE_TITLE "firmware"
/* Prints the formatted error, and exits with status 2. */
#define LCD_FIRMWARE_EXIT(...) lcd_embedded_exit_with_error(LCD_FIRMWARE_TITLE, __VA_ARGS__)

/* Returns whether the settings of `session` name a backpack or an I²C address. */
bool lcd_firmware_has_backpack_setting(const lcd_session *session);
/* Begins the session on the first call. Exits with an error that names `function` if `is_i2c`
 * differs from the existing connection. */
void lcd_firmware_connect(lcdsim_display *display, bool is_i2c, const char *function);
/* Advances the simulated time by `count` times `unit`. */
void lcd_firmware_advance_time(lcdsim_display *display, uint64_t count, lcd_ps unit);

/* Counts one poll, and exits with an error if the driver appears to poll for ever. */
void lcd_firmware_count_poll(lcdsim_display *display);
/* Resets the poll count if a write strobe is in progress. */
void lcd_firmware_reset_polls_on_write(lcdsim_display *display);

#endif

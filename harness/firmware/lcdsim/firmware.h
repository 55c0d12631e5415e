/* A character LCD module for testing a C driver on a PC. Make the driver's pin and delay functions
 * call these, run it, and query the screen:
 *
 *     lcdsim_display *display = lcdsim_open(NULL);
 *     lcdsim_write_pin(display, LCDSIM_E, true);      from the driver's pin functions
 *     lcdsim_delay_us(display, 50);                   from its delay functions
 *     puts(lcdsim_row(display, 0));
 *     int status = lcdsim_report(display);
 *     lcdsim_close(display);
 *
 * A driver for an I²C backpack calls lcdsim_i2c_write, or toggles LCDSIM_SCL and LCDSIM_SDA.
 *
 * Time is simulated: it starts at power-on, and passes only in these calls. Findings are printed on
 * standard output as they happen. An invalid call, such as an unknown module, is printed on
 * standard error and ends the program with status 2. */
#ifndef LCDSIM_FIRMWARE_H
#define LCDSIM_FIRMWARE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Pins, as bits. DB0-DB7 are the low byte, so a byte needs no shifting. */
enum {
    LCDSIM_DB0 = 0x001,
    LCDSIM_DB1 = 0x002,
    LCDSIM_DB2 = 0x004,
    LCDSIM_DB3 = 0x008,
    LCDSIM_DB4 = 0x010,
    LCDSIM_DB5 = 0x020,
    LCDSIM_DB6 = 0x040,
    LCDSIM_DB7 = 0x080,
    LCDSIM_RS = 0x100,
    LCDSIM_RW = 0x200,
    LCDSIM_E = 0x400,

    LCDSIM_DB_4BIT = 0x0F0, /* DB7-DB4 */
    LCDSIM_DB_8BIT = 0x0FF,

    LCDSIM_E2 = 0x1000, /* the enable of rows 3 and 4 on a 40x4 module */
    /* A backpack's lines, which are open-drain: writing 1 releases a line. */
    LCDSIM_SCL = 0x2000,
    LCDSIM_SDA = 0x4000
};

/* A member that is zero or NULL takes its default. */
typedef struct {
    const char *module;   /* a name from `lcdsim modules`, or a file; by default a generic one */
    const char *ic;       /* by default the module's, or "ST7066U" */
    const char *size;     /* of a generic module; by default "16x2" */
    uint32_t fosc_khz;    /* the module's oscillator; by default the IC's nominal one */
    uint32_t pin_ns;      /* the duration of each pin call on your target; by default 100 */
    uint32_t edge_ns;     /* E's rise and fall time, if you know it */
    bool weak_high;       /* a 1 on DB is only a pull-up, as on an 8051 or a PCF8574 */
    const char *on_busy;  /* "accept", the default, "drop" or "ignore" */
    const char *waive;    /* rules to leave out of the verdict, with commas between them */
    bool strict;          /* fail on warnings too */
    bool log;             /* print each transaction */
    const char *boot;     /* how long after power-on the program starts, such as "300ms" */
    const char *expect;   /* what the screen must show for a pass, with \n between the rows */
    const char *rom;      /* "A00", "A02" or "cyrillic"; by default the module's */
    double host_volts;    /* the target's logic level, if you want it checked */
    const char *backpack; /* a pin map's name or file; by default the one that the driver uses */
    unsigned address;     /* the backpack's 7-bit address; by default the first one written to */
    uint32_t i2c_khz;     /* the clock of the lcdsim_i2c functions; by default 100 */
} lcdsim_options;

typedef struct lcdsim_display lcdsim_display;

/* Returns a new display, with E, RS and R/W low and the DB lines floating. `options` may be
 * NULL. */
lcdsim_display *lcdsim_open(const lcdsim_options *options);
/* Frees `display`, which may be NULL, after writing its files. */
void lcdsim_close(lcdsim_display *display);

/* Output paths, as for the command-line options of the same names; NULL for none. */
typedef struct {
    const char *json;
    const char *junit;
    const char *html;
    const char *png;
    const char *gif;
    const char *waves;
} lcdsim_files;

/* The same as lcdsim_open, and the files are written by lcdsim_close, or else when the program
 * exits. Only a program that calls this needs more libraries: -ljansson -lpng -lgif -lz -lm. */
lcdsim_display *lcdsim_open_with_files(const lcdsim_options *options, const lcdsim_files *files);

/* Each of the next five functions takes pin_ns, and acts at the end of that time. */

/* Sets the single `pin` to `level`. */
void lcdsim_write_pin(lcdsim_display *display, unsigned pin, bool level);
/* Sets all `pins` to their bits in `levels` at once, like a port write. A DB line becomes an output
 * when it is first written, unless its direction has been set. */
void lcdsim_write_pins(lcdsim_display *display, unsigned pins, unsigned levels);
/* Makes the DB lines in `pins` outputs, or inputs if `output` is false. */
void lcdsim_set_direction(lcdsim_display *display, unsigned pins, bool output);
/* Returns the level of the single `pin`. */
bool lcdsim_read_pin(lcdsim_display *display, unsigned pin);
/* Returns the levels of all pins. Read data is invalid until the IC's read delay has elapsed. */
unsigned lcdsim_read_pins(lcdsim_display *display);

/* An I²C backpack. Each function takes the time that it would on the bus. A display is driven
 * either through a backpack or through its own pins; the first call selects which. */

/* Writes `count` bytes to the 7-bit `address`, from START to STOP. Returns whether all were
 * acknowledged. */
bool lcdsim_i2c_write(lcdsim_display *display, unsigned address, const uint8_t *bytes,
                      size_t count);
/* Reads `count` bytes from the 7-bit `address`. Returns whether it was acknowledged; if not, each
 * byte is 0xFF. */
bool lcdsim_i2c_read(lcdsim_display *display, unsigned address, uint8_t *bytes, size_t count);

/* Sends START, or a repeated START within a transfer. */
void lcdsim_i2c_start(lcdsim_display *display);
/* Sends `byte`: the address with its R/W bit, or data. Returns whether it was acknowledged. */
bool lcdsim_i2c_send(lcdsim_display *display, uint8_t byte);
/* Returns one received byte, and acknowledges it if `acknowledge` is true. */
uint8_t lcdsim_i2c_receive(lcdsim_display *display, bool acknowledge);
/* Sends STOP. */
void lcdsim_i2c_stop(lcdsim_display *display);

/* Each of these three advances the simulated time by its argument. */
void lcdsim_delay_ns(lcdsim_display *display, uint64_t ns);
void lcdsim_delay_us(lcdsim_display *display, uint64_t us);
void lcdsim_delay_ms(lcdsim_display *display, uint64_t ms);

/* Queries take no simulated time, and the run may continue after them. Rows and columns count from
 * 0. */

/* Returns the simulated time since power-on. */
uint64_t lcdsim_time_ns(const lcdsim_display *display);
/* Returns the text of `row` in UTF-8, with trailing spaces. It is valid until the next call for
 * that row. */
const char *lcdsim_row(lcdsim_display *display, int row);
/* Returns the character code shown at `row` and `column`. */
int lcdsim_code(const lcdsim_display *display, int row, int column);

typedef struct {
    int row; /* `row` and `column` are -1 if the address counter is off the glass */
    int column;
    bool underline; /* `underline` and `blink` are false if no cursor shows */
    bool blink;
} lcdsim_cursor;

/* Returns the position and style of the cursor. */
lcdsim_cursor lcdsim_get_cursor(const lcdsim_display *display);
/* Returns `row` of the custom character `code`, 0 to 7, with the left dot in bit 4; or -1 if that
 * row has not been written. */
int lcdsim_get_glyph_row(const lcdsim_display *display, int code, int row);

/* Returns false only if a backpack has turned the backlight off. */
bool lcdsim_backlight(const lcdsim_display *display);
/* Returns the number of findings of `name`: a severity ("error", "warning", "hint") or a rule
 * ("busy"). */
int lcdsim_count(const lcdsim_display *display, const char *name);
/* Prints the report, and returns an exit status: 0 pass, 1 fail, 2 no verdict. */
int lcdsim_report(const lcdsim_display *display);

#ifdef __cplusplus
}
#endif

#endif

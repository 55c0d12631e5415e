/* An HD44780-compatible controller at its bus interface: nibble assembly, the busy flag and the DB
 * output driver, around the instruction core. The chip is a plain value and checks nothing.
 *
 *     lcd_chip_begin_read(&chip, now, rs);                     when E rises with R/W high
 *     lcd_chip_end_read(&chip, now);                           when E falls, and then:
 *     if (!lcd_chip_discards_strobe(&chip, now, address, db) &&
 *         lcd_chip_latch(&chip, address, db, &byte))
 *         lcd_chip_execute(&chip, now, lcd_decode(rs, rw, byte), byte);
 *
 * `address` is the levels of RS and R/W, as LCD_RS | LCD_RW. Citations in this directory refer to
 * Hitachi's HD44780U datasheet (ADE-207-272) and to Sitronix's ST7066U datasheet V2.2. A busy
 * chip accepts no instruction (HD44780U page 29); the caller decides whether to execute one. */
#ifndef LCDSIM_CHIP_CHIP_H
#define LCDSIM_CHIP_CHIP_H

#include "core.h"
#include "spec.h"

LCD_BEGIN_C

/* The execution times of HD44780U table 6. */
typedef enum {
    LCD_EXECUTION_SHORT,
    LCD_EXECUTION_DATA, /* a data write or read */
    LCD_EXECUTION_LONG, /* Clear Display and Return Home */
    LCD_EXECUTION_CLASSES
} lcd_execution_class;

/* The delays of one IC at one oscillator frequency. */
typedef struct {
    lcd_ps execution[LCD_EXECUTION_CLASSES];
    lcd_ps address_lag; /* tADD, HD44780U figure 10 */
    lcd_ps read_delay;  /* tDDR, in "Bus Timing Characteristics" */
    lcd_ps read_hold;   /* tDHR, in the same table */
} lcd_chip_timing;

typedef struct {
    lcd_core core;
    lcd_chip_timing timing;

    /* The byte in transfer. */
    bool low_nibble_next;
    bool just_selected_4bit; /* the latest strobe was the Function Set that cleared DL */
    uint16_t first_address;  /* RS and R/W at the first strobe */
    uint8_t first_nibble;
    uint8_t read_byte;

    /* The status register. */
    lcd_ps busy_until;
    lcd_ps old_address_until; /* a status read returns `old_address` before this time */
    uint8_t old_address;

    /* The DB output driver. */
    lcd_drive output;
    lcd_ps output_valid;
    lcd_ps output_release; /* LCD_NEVER while E is high in a read */
} lcd_chip;

/* Returns the execution time of `execution_class` on `ic` at its nominal oscillator frequency. */
lcd_ps lcd_ic_get_execution_time(const lcd_ic *ic, lcd_execution_class execution_class);

/* Returns the execution class of `op`. */
static inline lcd_execution_class lcd_op_get_execution_class(lcd_op op) {
    if (op == LCD_OP_WRITE_DATA || op == LCD_OP_READ_DATA)
        return LCD_EXECUTION_DATA;
    return op == LCD_OP_CLEAR || op == LCD_OP_HOME ? LCD_EXECUTION_LONG : LCD_EXECUTION_SHORT;
}

/* Sets `chip` to the state after the internal reset, with the delays of `ic` at `fosc_hz`. */
void lcd_chip_init(lcd_chip *chip, const lcd_ic *ic, int64_t fosc_hz);

/* Returns the busy flag at time `now`. */
static inline bool lcd_chip_is_busy(const lcd_chip *chip, lcd_ps now) {
    return now < chip->busy_until;
}

/* Clears the busy flag at time `now`, if it is still set. */
static inline void lcd_chip_clear_busy(lcd_chip *chip, lcd_ps now) {
    if (lcd_chip_is_busy(chip, now))
        chip->busy_until = now;
}

/* Sets the busy flag from time `start` for the time of `execution_class`. */
void lcd_chip_set_busy(lcd_chip *chip, lcd_ps start, lcd_execution_class execution_class);

/* Call once for each fall of E, at time `now`. Returns whether the chip discards that strobe.
 * The 4-bit flowchart (ST7066U page 25) sends one extra nibble directly after the 0x2 that selects
 * the bus. It works on real chips, so that nibble is assumed to be lost. */
static inline bool lcd_chip_discards_strobe(lcd_chip *chip, lcd_ps now, uint16_t address,
                                            uint8_t db) {
    bool after_select = chip->just_selected_4bit;
    chip->just_selected_4bit = false;
    return after_select && lcd_chip_is_busy(chip, now) && address == 0 && db >> 4 != 0x2;
}

/* Latches `db` at a fall of E. Returns true and sets `*byte` if that completes a byte. The 4-bit
 * bus carries the high nibble first, on DB7-DB4 (HD44780U figure 17). */
static inline bool lcd_chip_latch(lcd_chip *chip, uint16_t address, uint8_t db, uint8_t *byte) {
    if (chip->low_nibble_next) {
        chip->low_nibble_next = false;
        *byte = (uint8_t)(chip->first_nibble | db >> 4);
        return true;
    }
    chip->first_address = address;
    chip->first_nibble = db & LCD_DB_HIGH;
    chip->low_nibble_next = !chip->core.eight_bit;
    *byte = db;
    return chip->core.eight_bit;
}

/* Executes `op` with operand `byte` at time `now`, and sets the busy flag. A status read has no
 * effect. */
void lcd_chip_execute(lcd_chip *chip, lcd_ps now, lcd_op op, uint8_t byte);

/* Returns the DB output for a read of register `rs` that begins at `time`. */
lcd_drive lcd_chip_sample_output(lcd_chip *chip, lcd_ps time, bool rs);

/* Enables the output driver at time `now`, for a read of register `rs`. */
void lcd_chip_begin_read(lcd_chip *chip, lcd_ps now, bool rs);

/* Returns whether a read has begun and has not ended. */
static inline bool lcd_chip_is_reading(const lcd_chip *chip) {
    return chip->output_release == LCD_NEVER;
}

/* Ends the read in progress, if any. DB is released one read hold time after `now`. */
static inline void lcd_chip_end_read(lcd_chip *chip, lcd_ps now) {
    if (lcd_chip_is_reading(chip))
        chip->output_release = now + chip->timing.read_hold;
}

/* Disables the output driver immediately. */
void lcd_chip_release_bus(lcd_chip *chip);

/* Returns the DB output at time `now`. The data is inverted until the read delay has passed, so
 * that a host that samples too early reads a wrong value. */
static inline lcd_drive lcd_chip_get_drive(const lcd_chip *chip, lcd_ps now) {
    lcd_drive drive = chip->output;
    if (now >= chip->output_release)
        drive.mask = 0;
    drive.level = (uint8_t)((now < chip->output_valid ? ~drive.level : drive.level) & drive.mask);
    return drive;
}

LCD_END_C

#endif

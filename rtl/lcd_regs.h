/* Register map and driver for lcd_wishbone and lcd_axil, in C99 or C++. See docs/frontends.md.
 * Every function takes the base address of the registers as `base`. */
#ifndef LCD_REGS_H
#define LCD_REGS_H

#include <stdint.h>

/* Register offsets, in bytes. */
#define LCD_REG_STATUS 0x00U
#define LCD_REG_CONTROL 0x04U
#define LCD_REG_INSTRUCTION 0x08U
#define LCD_REG_DATA 0x0CU
#define LCD_REG_READ 0x10U
#define LCD_REG_IRQ_ENABLE 0x14U

/* Bits of STATUS. READY and ERROR are also the bits of IRQ_ENABLE. */
#define LCD_STATUS_READY 0x01U
#define LCD_STATUS_ERROR 0x02U
#define LCD_STATUS_8_BITS 0x04U
#define LCD_STATUS_2_LINES 0x08U

#define LCD_CONTROL_RESYNC 0x01U
#define LCD_CONTROL_RESTART 0x02U

/* Writing one of these to READ starts a read. READ holds the result once READY is set. */
#define LCD_READ_STATUS 0x00U
#define LCD_READ_DATA 0x01U

/* Instructions for lcd_regs_instruction. Each may be ORed with the flags listed below it. */
#define LCD_CMD_CLEAR 0x01U
#define LCD_CMD_HOME 0x02U
#define LCD_CMD_ENTRY_MODE 0x04U
#define LCD_CMD_ENTRY_INCREMENT 0x02U
#define LCD_CMD_ENTRY_SHIFT 0x01U
#define LCD_CMD_DISPLAY 0x08U
#define LCD_CMD_DISPLAY_ON 0x04U
#define LCD_CMD_DISPLAY_UNDERLINE 0x02U
#define LCD_CMD_DISPLAY_BLINK 0x01U
#define LCD_CMD_SHIFT 0x10U
#define LCD_CMD_SHIFT_DISPLAY 0x08U
#define LCD_CMD_SHIFT_RIGHT 0x04U
#define LCD_CMD_FUNCTION 0x20U
#define LCD_CMD_FUNCTION_8_BITS 0x10U
#define LCD_CMD_FUNCTION_2_LINES 0x08U
#define LCD_CMD_FUNCTION_5X10 0x04U
/* These two are ORed with an address. */
#define LCD_CMD_SET_CGRAM 0x40U
#define LCD_CMD_SET_DDRAM 0x80U

/* The default accessors need the registers mapped as device memory, which preserves access order.
 * To use other accessors, define both macros before including this file. */
#ifndef LCD_REGS_GET
/* NOLINTBEGIN(performance-no-int-to-ptr): the registers are at a fixed address */
#define LCD_REGS_GET(address) (*(volatile uint32_t *)(address))
#define LCD_REGS_SET(address, value) (*(volatile uint32_t *)(address) = (value))
/* NOLINTEND(performance-no-int-to-ptr) */
#endif

/* Polls STATUS until READY is set. A command written before READY would stall the bus. */
static inline void lcd_regs_wait(uintptr_t base) {
    while (!(LCD_REGS_GET(base + LCD_REG_STATUS) & LCD_STATUS_READY)) {
    }
}

/* Waits for READY, then writes `value` to the register at `offset`. */
static inline void lcd_regs_command(uintptr_t base, uint32_t offset, uint32_t value) {
    lcd_regs_wait(base);
    LCD_REGS_SET(base + offset, value);
}

/* Sends `byte` as an instruction. */
static inline void lcd_regs_instruction(uintptr_t base, uint8_t byte) {
    lcd_regs_command(base, LCD_REG_INSTRUCTION, byte);
}

/* Writes `byte` to DDRAM or CGRAM at the current address. */
static inline void lcd_regs_data(uintptr_t base, uint8_t byte) {
    lcd_regs_command(base, LCD_REG_DATA, byte);
}

/* Writes the null-terminated `text` from the current address. */
static inline void lcd_regs_text(uintptr_t base, const char *text) {
    for (; *text; text++)
        lcd_regs_data(base, (uint8_t)*text);
}

/* Returns the byte that `source` selects: LCD_READ_STATUS or LCD_READ_DATA. The LCD's R/W must be
 * connected, and DB needs a bidirectional level shifter. */
static inline uint8_t lcd_regs_read(uintptr_t base, uint32_t source) {
    lcd_regs_command(base, LCD_REG_READ, source);
    lcd_regs_wait(base);
    return (uint8_t)LCD_REGS_GET(base + LCD_REG_READ);
}

/* Clears the screen and moves to its first cell. */
static inline void lcd_regs_clear(uintptr_t base) {
    lcd_regs_instruction(base, LCD_CMD_CLEAR);
}

/* Moves to the zero-based `row` and `column` of a screen of `columns` by `rows`. A single row with
 * LINES=2 is split into two DDRAM lines: call this again to continue text past its middle. */
static inline void lcd_regs_go_to(uintptr_t base, unsigned columns, unsigned rows, unsigned row,
                                  unsigned column) {
    if (rows == 1 && column >= columns / 2 &&
        (LCD_REGS_GET(base + LCD_REG_STATUS) & LCD_STATUS_2_LINES)) {
        row = 1;
        column -= columns / 2;
    }
    /* Rows 2 and 3 continue the DDRAM lines of rows 0 and 1. */
    lcd_regs_instruction(
        base, (uint8_t)(LCD_CMD_SET_DDRAM | (row % 2 * 0x40 + row / 2 * columns + column)));
}

/* Turns the display on with the cursor `mode`: 0, or LCD_CMD_DISPLAY_UNDERLINE and
 * LCD_CMD_DISPLAY_BLINK in any combination. */
static inline void lcd_regs_set_cursor(uintptr_t base, unsigned mode) {
    mode &= LCD_CMD_DISPLAY_UNDERLINE | LCD_CMD_DISPLAY_BLINK;
    lcd_regs_instruction(base, (uint8_t)(LCD_CMD_DISPLAY | LCD_CMD_DISPLAY_ON | mode));
}

/* Defines custom character `code` (0 to 7) from `dots`: eight rows, top first, with the left dot in
 * bit 4. It then moves to the first cell, so that later text does not overwrite CGRAM. */
static inline void lcd_regs_define_glyph(uintptr_t base, unsigned code, const uint8_t dots[8]) {
    lcd_regs_instruction(base, (uint8_t)(LCD_CMD_SET_CGRAM | code % 8 * 8));
    for (unsigned row = 0; row < 8; row++)
        lcd_regs_data(base, dots[row]);
    lcd_regs_instruction(base, LCD_CMD_SET_DDRAM);
}

/* Writes `value` right-aligned in `width` cells, with a point before its last `decimals` digits.
 * As in lcd_printf's %W.Dd, a `width` of 0 fits the number and an overflow is shown as #s. */
static inline void lcd_regs_print_number(uintptr_t base, int32_t value, unsigned width,
                                         unsigned decimals) {
    uint32_t magnitude = value < 0 ? 0U - (uint32_t)value : (uint32_t)value;
    uint8_t digits[10]; /* least significant first */
    unsigned digit_count = 0;
    for (; magnitude != 0; magnitude /= 10)
        digits[digit_count++] = (uint8_t)('0' + magnitude % 10);
    unsigned positions = digit_count > decimals ? digit_count : decimals + 1;
    unsigned length = positions + (value < 0 ? 1U : 0U) + (decimals > 0 ? 1U : 0U);
    if (width != 0 && length > width) {
        for (; width > 0; width--)
            lcd_regs_data(base, '#');
        return;
    }
    for (; width > length; width--)
        lcd_regs_data(base, ' ');
    if (value < 0)
        lcd_regs_data(base, '-');
    for (; positions > 0; positions--) {
        if (positions == decimals)
            lcd_regs_data(base, '.');
        lcd_regs_data(base, positions > digit_count ? (uint8_t)'0' : digits[positions - 1]);
    }
}

#endif

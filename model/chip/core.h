/* The instruction core: the registers and RAM, updated one byte at a time, with no pins or
 * timing. */
#ifndef LCDSIM_CHIP_CORE_H
#define LCDSIM_CHIP_CORE_H

#include "pins.h"

LCD_BEGIN_C

/* The operations of HD44780U table 6, pages 24 and 25. */
typedef enum {
    LCD_OP_NONE, /* 0x00 */
    LCD_OP_CLEAR,
    LCD_OP_HOME,
    LCD_OP_ENTRY_MODE,
    LCD_OP_DISPLAY,
    LCD_OP_SHIFT,
    LCD_OP_FUNCTION_SET,
    LCD_OP_SET_CGRAM,
    LCD_OP_SET_DDRAM,
    LCD_OP_READ_STATUS,
    LCD_OP_WRITE_DATA,
    LCD_OP_READ_DATA,
    LCD_OP_COUNT
} lcd_op;

enum {
    LCD_ONE_LINE_CELLS = 80,
    LCD_LINE_CELLS = 40, /* each of two lines */
    LCD_LINE_2 = 0x40,
    LCD_DDRAM_SPAN = 0x80, /* DDRAM is indexed by address, gaps included */
    LCD_CGRAM_SIZE = 64,
    LCD_SPACE = 0x20,
    LCD_BUSY_FLAG = 0x80,
};

typedef struct {
    uint8_t ddram[LCD_DDRAM_SPAN];
    uint8_t cgram[LCD_CGRAM_SIZE];
    uint8_t cgram_written[LCD_CGRAM_SIZE / 8]; /* One bit per address; the others are undefined. */
    uint8_t address;
    bool in_cgram;
    uint8_t shift; /* positions shifted left, modulo 80 */

    bool eight_bit;
    bool two_lines;
    bool tall_font; /* F as written; see lcd_core_is_tall */
    bool display_on;
    bool cursor_on;
    bool blink_on;
    bool increment;
    bool shift_on_write;

    bool read_is_stale; /* no address set since the last data write */
    uint8_t last_written;
} lcd_core;

/* Returns whether `code` is printable ASCII. */
static inline bool lcd_is_printable(unsigned code) {
    return code >= LCD_SPACE && code < 0x7F;
}

/* Sets `core` to the state after the internal reset (HD44780U, "Reset Function"). */
void lcd_core_init(lcd_core *core);

/* Returns the operation that the levels `rs` and `rw` and the data `byte` select. */
lcd_op lcd_decode(bool rs, bool rw, uint8_t byte);

/* Executes `byte`, written with RS low. */
void lcd_core_execute_instruction(lcd_core *core, uint8_t byte);
/* Writes `byte` to the RAM at the address counter, and steps the counter. */
void lcd_core_write(lcd_core *core, uint8_t byte);

/* Returns the byte that a data read would return, with no side effect. */
uint8_t lcd_core_peek_data(const lcd_core *core);
/* Completes a data read by stepping the address counter. */
void lcd_core_end_read(lcd_core *core);

/* Returns whether `ddram_address` exists in the current line mode (HD44780U page 29). */
bool lcd_core_has_address(const lcd_core *core, uint8_t ddram_address);
/* Returns whether the tall font is active. F is ignored if N is set (HD44780U table 8). */
bool lcd_core_is_tall(const lcd_core *core);

LCD_END_C

#endif

#include "core.h"

#include <string.h>

enum { LINE_1_LAST = LCD_LINE_CELLS - 1, LINE_2_LAST = LCD_LINE_2 + LCD_LINE_CELLS - 1 };

static void clear_ddram(lcd_core *core) {
    memset(core->ddram, LCD_SPACE, sizeof core->ddram);
}

void lcd_core_init(lcd_core *core) {
    *core = (lcd_core){.eight_bit = true, .increment = true};
    clear_ddram(core);
    /* CGRAM is undefined at power-on; a checkerboard pattern makes its use visible. */
    for (unsigned row = 0; row < LCD_CGRAM_SIZE; row++)
        core->cgram[row] = row % 2 ? 0x0A : 0x15;
}

lcd_op lcd_decode(bool rs, bool rw, uint8_t byte) {
    if (rw)
        return rs ? LCD_OP_READ_DATA : LCD_OP_READ_STATUS;
    if (rs)
        return LCD_OP_WRITE_DATA;
    /* The highest set bit selects the instruction, in the order of lcd_op. */
    unsigned op = LCD_OP_NONE;
    for (; byte != 0; byte >>= 1)
        op++;
    return (lcd_op)op;
}

inline bool lcd_core_has_address(const lcd_core *core, uint8_t ddram_address) {
    if (core->two_lines)
        return ddram_address % LCD_LINE_2 < LCD_LINE_CELLS;
    return ddram_address < LCD_ONE_LINE_CELLS;
}

bool lcd_core_is_tall(const lcd_core *core) {
    return core->tall_font && !core->two_lines;
}

/* Assumption: an address past the end of a line continues on the next line. */
static uint8_t normalize_address(const lcd_core *core, uint8_t address) {
    if (lcd_core_has_address(core, address))
        return address;
    if (!core->two_lines)
        return (uint8_t)(address - LCD_ONE_LINE_CELLS);
    return (uint8_t)((address + LCD_LINE_2 - LCD_LINE_CELLS) % LCD_DDRAM_SPAN);
}

static inline void step_address(lcd_core *core, bool up) {
    uint8_t address = core->in_cgram ? core->address : normalize_address(core, core->address);
    if (core->in_cgram)
        address = (uint8_t)((address + (up ? 1 : LCD_CGRAM_SIZE - 1)) % LCD_CGRAM_SIZE);
    else if (up)
        address = normalize_address(core, (uint8_t)(address + 1));
    else if (address == 0)
        address = core->two_lines ? LINE_2_LAST : LCD_ONE_LINE_CELLS - 1;
    else if (address == LCD_LINE_2 && core->two_lines)
        address = LINE_1_LAST;
    else
        address--;
    core->address = address;
}

static void shift_display(lcd_core *core, bool left) {
    int step_count = left ? 1 : LCD_ONE_LINE_CELLS - 1;
    core->shift = (uint8_t)((core->shift + step_count) % LCD_ONE_LINE_CELLS);
}

static void set_address(lcd_core *core, bool in_cgram, uint8_t address) {
    core->in_cgram = in_cgram;
    core->address = in_cgram ? address : normalize_address(core, address);
    core->read_is_stale = false;
}

static void return_home(lcd_core *core) {
    set_address(core, false, 0);
    core->shift = 0;
}

void lcd_core_execute_instruction(lcd_core *core, uint8_t byte) {
    switch (lcd_decode(false, false, byte)) {
    case LCD_OP_CLEAR:
        clear_ddram(core);
        return_home(core);
        core->increment = true;
        break;
    case LCD_OP_HOME:
        return_home(core);
        break;
    case LCD_OP_ENTRY_MODE:
        core->increment = byte & 0x02;
        core->shift_on_write = byte & 0x01;
        break;
    case LCD_OP_DISPLAY:
        core->display_on = byte & 0x04;
        core->cursor_on = byte & 0x02;
        core->blink_on = byte & 0x01;
        break;
    case LCD_OP_SHIFT: /* HD44780U table 7 */
        if (byte & 0x08) {
            shift_display(core, !(byte & 0x04));
        } else {
            step_address(core, byte & 0x04);
            core->read_is_stale = false;
        }
        break;
    case LCD_OP_FUNCTION_SET: /* HD44780U table 8 */
        core->eight_bit = byte & 0x10;
        core->two_lines = byte & 0x08;
        core->tall_font = byte & 0x04;
        break;
    case LCD_OP_SET_CGRAM:
        set_address(core, true, byte & 0x3F);
        break;
    case LCD_OP_SET_DDRAM:
        set_address(core, false, byte & 0x7F);
        break;
    default:
        break;
    }
}

/* S=1 shifts the display only on a DDRAM write (ST7066U pages 18 and 21). */
void lcd_core_write(lcd_core *core, uint8_t byte) {
    if (core->in_cgram) {
        core->cgram[core->address] = byte;
        core->cgram_written[core->address / 8] |= (uint8_t)(1U << core->address % 8);
    } else {
        /* A Function Set may have left the counter at an address that no longer exists. */
        core->ddram[normalize_address(core, core->address)] = byte;
        if (core->shift_on_write)
            shift_display(core, core->increment);
    }
    step_address(core, core->increment);
    core->last_written = byte;
    core->read_is_stale = true;
}

/* A read directly after a write returns stale data (HD44780U page 31). */
uint8_t lcd_core_peek_data(const lcd_core *core) {
    if (core->read_is_stale)
        return core->last_written;
    if (core->in_cgram)
        return core->cgram[core->address];
    return core->ddram[normalize_address(core, core->address)];
}

void lcd_core_end_read(lcd_core *core) {
    step_address(core, core->increment);
    core->read_is_stale = false;
}

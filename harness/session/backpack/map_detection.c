/* Detects the pin map of a simulated backpack that the user did not name. The host cannot be
 * delayed, so every candidate map is tracked until one produces a plausible first strobe.
 *
 * One map's backlight pin is another's E, so only the falling edge is decisive. Until then the
 * chips receive the strobe of the first matching map, which can only lengthen it. */
#include "session/backpack/internal.h"

enum { ADDRESS_PINS = LCD_RS | LCD_RW };

static bool is_candidate_possible(const lcd_backpack *backpack, const lcd_board *board) {
    return lcd_expander_has_address(board->map.expander, (unsigned)backpack->address) &&
           !(board->map.expander == LCD_MCP23008 && backpack->lacks_registers);
}

/* Returns an MCP23008 candidate if the driver has written its IODIR, and otherwise the first
 * candidate. */
static lcd_board *get_preferred_board(lcd_backpack *backpack) {
    for (size_t i = 0; i < backpack->log.map_count; i++) {
        lcd_board *board = &backpack->candidates[i];
        if (board->map.expander == LCD_MCP23008 && is_candidate_possible(backpack, board) &&
            board->expander.mcp.registers[LCD_MCP_IODIR] != 0xFF)
            return board;
    }
    return &backpack->candidates[0];
}

/* Returns whether `pins` strobe a Function Set, or the first nibble of the Home with which some
 * drivers start. */
static bool starts_initialization(lcd_pins pins) {
    unsigned high = pins.level | pins.z;
    unsigned nibble = (high & LCD_DB_HIGH) >> 4;
    return lcd_is_strobing(pins) && !(high & ADDRESS_PINS) &&
           (nibble == 3 || nibble == 2 || nibble == 0);
}

static void select_board(lcd_backpack *backpack, lcd_ps time, const lcd_board *board,
                         lcd_pins before) {
    /* The chips have received an idle bus so far; resume, so that RS does not appear to change
     * now. */
    if (before.level & ADDRESS_PINS) {
        lcd_session_resume(backpack->session, LCD_START_COLD);
        lcd_backpack_set_chip_pins(backpack, time, before);
    }
    backpack->board = *board;
    backpack->board.has_started = backpack->has_map = true;
    lcd_backpack_set_chip_pins(backpack, time, board->chip_pins);
}

/* Writes `byte` to the candidate `board`. Returns whether that selects it. */
static bool update_candidate(lcd_backpack *backpack, lcd_ps time, lcd_board *board, uint8_t byte) {
    lcd_pins before = board->chip_pins;
    lcd_board_write(board, byte, backpack->is_first_byte);
    board->has_started = false;
    bool is_strobing = lcd_is_strobing(board->chip_pins);
    bool may_start =
        !backpack->has_first_strobe || backpack->board.map.expander == board->map.expander;
    if (may_start && starts_initialization(board->chip_pins)) {
        backpack->has_first_strobe = true;
        backpack->board = *board;
        lcd_backpack_set_chip_pins(backpack, time, board->chip_pins);
        return false;
    }
    bool may_be_register = backpack->is_first_byte && byte < LCD_MCP_REGISTERS;
    bool is_preferred = board == get_preferred_board(backpack);
    bool ends_first_strobe =
        may_start && starts_initialization(before) && (!is_strobing || is_preferred);
    bool strobes_otherwise =
        is_preferred && is_strobing && !lcd_is_strobing(before) && !may_be_register;
    bool is_selected = backpack->has_first_strobe ? ends_first_strobe : strobes_otherwise;
    if (is_selected)
        select_board(backpack, time, board, before);
    return is_selected;
}

void lcd_backpack_detect_map(lcd_backpack *backpack, lcd_ps time, uint8_t byte, bool is_early) {
    backpack->lacks_registers |= backpack->is_first_byte && byte >= LCD_MCP_REGISTERS;
    for (size_t i = 0; i < backpack->log.map_count; i++) {
        lcd_board *board = &backpack->candidates[i];
        if (lcd_expander_latches_before_ack(board->map.expander) == is_early &&
            is_candidate_possible(backpack, board) && update_candidate(backpack, time, board, byte))
            return;
    }
    if (!backpack->has_first_strobe)
        backpack->board = *get_preferred_board(backpack);
}

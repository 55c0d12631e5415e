#include "inference/backpack/board.h"

bool lcd_is_strobing(lcd_pins pins) {
    return pins.level & (LCD_E | LCD_E2);
}

/* Returns whether the pins form a probing strobe. With R/W tied low, the same levels write 0xF. */
static bool is_probe_pattern(const lcd_board *board) {
    unsigned raised = board->wires.level | board->wires.z;
    unsigned probe_pins = LCD_RS | (board->map.pins[LCD_WIRE_RW] ? LCD_RW : LCD_DB_HIGH);
    return (raised & probe_pins) == probe_pins;
}

/* Some drivers lower the pins one at a time after power-up. */
static bool moves_one_pin(lcd_pins before, lcd_pins after) {
    return __builtin_popcount((before.level | before.z) ^ (after.level | after.z)) <= 1;
}

static void update_pins(lcd_board *board) {
    lcd_pins before = board->wires;
    bool was_probing_strobe = board->is_probing && lcd_is_strobing(before);
    board->wires = lcd_map_to_module(&board->map, lcd_expander_get_drive(&board->expander));
    bool is_strobing = lcd_is_strobing(board->wires);
    bool continues = was_probing_strobe && is_strobing &&
                     ((board->wires.level & LCD_RW) || moves_one_pin(before, board->wires));
    board->is_probing = !board->has_started && (is_probe_pattern(board) || continues);
    board->has_started |= is_strobing && !board->is_probing;
    board->probing_strobes += was_probing_strobe && !is_strobing;
    board->chip_pins = board->is_probing ? (lcd_pins){.level = LCD_OE, .z = LCD_DB} : board->wires;
}

lcd_board lcd_board_create(const lcd_backpack_map *map, bool is_warm) {
    lcd_board board = {.map = *map, .expander = lcd_expander_new(map->expander)};
    if (is_warm && map->expander == LCD_MCP23008) {
        board.expander.mcp.registers[LCD_MCP_IODIR] = 0;
        board.expander.mcp.registers[LCD_MCP_IOCON] = LCD_MCP_SEQOP;
    }
    update_pins(&board);
    return board;
}

void lcd_board_write(lcd_board *board, uint8_t byte, bool is_first) {
    lcd_expander_write(&board->expander, byte, is_first);
    update_pins(board);
}

/* Applies the bytes that a backpack receives and sends to the expander and the chips. */
#include "session/backpack/internal.h"

#include <string.h>

/* Writes */

void lcd_alternative_module_write(lcd_alternative_module *alternative,
                                  const lcd_written_byte *written) {
    lcd_board_write(&alternative->board, written->byte, written->is_first);
    lcd_model_pins(&alternative->model, written->time, alternative->board.chip_pins);
}

/* Detects a burst of port values that runs on into the MCP23008's next registers. */
static void check_register_pointer(lcd_backpack *backpack) {
    const lcd_expander *expander = &backpack->board.expander;
    if (expander->kind != LCD_MCP23008)
        return;
    backpack->has_overrun_port |= !backpack->is_first_byte && backpack->wrote_port_last &&
                                  expander->mcp.pointer == LCD_MCP_IODIR;
    backpack->wrote_port_last = !backpack->is_first_byte && expander->mcp.pointer == LCD_MCP_OLAT;
}

static void write_board(lcd_backpack *backpack, lcd_ps time, uint8_t byte) {
    lcd_board *board = &backpack->board;
    lcd_pins before = board->chip_pins;
    check_register_pointer(backpack);
    lcd_board_write(board, byte, backpack->is_first_byte);
    bool has_changed = backpack->awaits_first_byte
                           ? board->map.expander == LCD_PCF8574 || !backpack->is_first_byte
                           : memcmp(&before, &board->chip_pins, sizeof before) != 0;
    if (!has_changed)
        return;
    backpack->awaits_first_byte = false;
    backpack->reads_in_strobe = 0;
    lcd_backpack_set_chip_pins(backpack, time, board->chip_pins);
}

void lcd_backpack_write(lcd_backpack *backpack, lcd_ps time, uint8_t byte, bool is_early) {
    const lcd_board *board = &backpack->board;
    const lcd_settings *settings = &backpack->session->settings;
    if (backpack->alternative && !is_early && !(settings->at_given && time > settings->at))
        lcd_alternative_module_write(backpack->alternative,
                                     &(lcd_written_byte){time, byte, backpack->is_first_byte});
    if (backpack->has_map && lcd_expander_latches_before_ack(board->map.expander) != is_early)
        return;
    /* Advance first, so that earlier steps and --at keep the previous wire levels and backlight. */
    if (settings->at_given || backpack->has_step_output)
        lcd_port_advance(backpack->chips, time);
    if (backpack->has_map)
        write_board(backpack, time, byte);
    else
        lcd_backpack_detect_map(backpack, time, byte, is_early);
    lcd_backpack_update_wires(backpack);
    if (backpack->has_step_output)
        lcd_session_notify_step(backpack->session);
}

/* Reads */

static bool is_being_read(const lcd_board *board) {
    return lcd_is_strobing(board->wires) && (board->wires.level & LCD_RW);
}

/* Returns what the module drives on DB. The chips do not receive a probing read, so its data comes
 * from their state. */
static lcd_drive get_module_drive(const lcd_backpack *backpack) {
    const lcd_board *board = &backpack->board;
    if (backpack->has_map && !board->is_probing) {
        lcd_driven driven = lcd_port_get_driven_pins(backpack->chips);
        return (lcd_drive){(uint8_t)driven.mask, (uint8_t)driven.level};
    }
    if (!is_being_read(board))
        return (lcd_drive){0, 0};
    const lcd_core *core = lcd_session_get_core(backpack->session, 0);
    uint8_t status =
        core->address | (lcd_session_is_busy(backpack->session, 0) ? LCD_BUSY_FLAG : 0);
    return (lcd_drive){LCD_DB, board->wires.level & LCD_RS ? lcd_core_peek_data(core) : status};
}

/* Every read through a backpack holds E high for long, so this rule counts reads within one strobe
 * instead. */
static void check_e_held(lcd_backpack *backpack, lcd_ps time) {
    const lcd_ic *ic = &backpack->session->settings.module.ic;
    const lcd_board *board = &backpack->board;
    if (!ic->warns_e_held || board->is_probing || !is_being_read(board) ||
        (board->wires.level & LCD_RS))
        return;
    if (backpack->reads_in_strobe++ == 0)
        backpack->first_read = time;
    if (backpack->reads_in_strobe == 2)
        lcd_session_add_finding(
            backpack->session,
            (lcd_finding){
                .rule = LCD_RULE_E_HELD, .time = time, .measured = time - backpack->first_read},
            1,
            "the busy flag was read again with E still high, which the %s's datasheet "
            "forbids. Strobe E for each read.",
            ic->name);
}

uint8_t lcd_backpack_read(lcd_backpack *backpack, lcd_ps time) {
    lcd_board *board = &backpack->board;
    lcd_port_advance(backpack->chips, time);
    uint8_t levels = lcd_map_get_levels(&board->map, lcd_expander_get_drive(&board->expander),
                                        get_module_drive(backpack));
    uint8_t unused = 0;
    if (lcd_expander_decode_levels(&board->expander, levels, &unused))
        check_e_held(backpack, time);
    return lcd_expander_read(&board->expander, levels);
}

void lcd_backpack_record_read(lcd_backpack *backpack, lcd_ps time, uint8_t byte) {
    lcd_board *board = &backpack->board;
    uint8_t levels = 0;
    bool reads_port = lcd_expander_decode_levels(&board->expander, byte, &levels);
    if (reads_port)
        check_e_held(backpack, time);
    if (reads_port && !board->is_probing && is_being_read(board) &&
        (board->chip_pins.z & LCD_DB) == LCD_DB) {
        uint16_t control = board->chip_pins.level & (uint16_t)~(LCD_OE | LCD_DB);
        lcd_backpack_set_chip_pins(
            backpack, time,
            (lcd_pins){.level = control | lcd_map_get_data(&board->map, levels), .z = LCD_DB_LOW});
    }
    lcd_expander_read(&board->expander, levels);
}

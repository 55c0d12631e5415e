/* Passes the backpack's output pins to the chips, and its wire levels to the session. */
#include "session/backpack/internal.h"

void lcd_backpack_update_wires(lcd_backpack *backpack) {
    lcd_session *session = backpack->session;
    const lcd_board *board = &backpack->board;
    bool chips_differ = (board->is_probing || !backpack->has_map) && !backpack->awaits_first_byte;
    lcd_pins pins = chips_differ ? board->wires : (lcd_pins){0};
    if (backpack->has_levels)
        pins.level |= (backpack->bus.scl ? LCD_SCL : 0) | (backpack->bus.sda ? LCD_SDA : 0);
    pins.x |= backpack->has_levels ? backpack->host.x : LCD_I2C_LINES;
    pins.level &= (uint16_t)~pins.x;
    session->backpack_wires = pins;
    session->backpack_mask = chips_differ ? UINT16_MAX : LCD_I2C_LINES;
    session->backlight_off =
        !lcd_map_backlight_is_on(&board->map, lcd_expander_get_drive(&board->expander));
}

void lcd_backpack_set_chip_pins(lcd_backpack *backpack, lcd_ps time, lcd_pins pins) {
    lcd_port_set_pins(backpack->chips, time, pins);
    lcd_port_advance(backpack->chips, time);
    if (backpack->watch &&
        !lcd_wiring_rule_record_pins(backpack->watch, backpack->session, time, pins)) {
        lcd_wiring_rule_free(backpack->watch);
        backpack->watch = nullptr;
    }
}

void lcd_backpack_set_initial_pins(lcd_backpack *backpack, lcd_ps time) {
    lcd_backpack_update_wires(backpack);
    if (!backpack->awaits_first_byte)
        lcd_backpack_set_chip_pins(backpack, time, backpack->board.chip_pins);
}

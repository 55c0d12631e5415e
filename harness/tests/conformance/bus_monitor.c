#include "tests/conformance/bus_monitor.h"

#include "base/memory.h"

static void update_minimum(lcd_ps *shortest, lcd_ps time) {
    if (time < *shortest)
        *shortest = time;
}

static void on_step(lcd_output *output, const lcd_session *session) {
    bus_monitor *monitor = (bus_monitor *)output;
    lcd_ps now = lcd_session_get_time(session);
    uint16_t level = lcd_port_get_host_pins(session->port).level;
    uint16_t rose = level & (uint16_t)~monitor->level;
    uint16_t fell = monitor->level & (uint16_t)~level;
    if (rose & LCD_E)
        monitor->rise = now;
    if ((fell & LCD_E) && (monitor->level & LCD_RW)) {
        update_minimum(&monitor->shortest_read, now - monitor->rise);
        monitor->read_fall = now;
    }
    if ((rose & LCD_OE) && monitor->read_fall != LCD_NEVER)
        update_minimum(&monitor->shortest_turn, now - monitor->read_fall);
    monitor->level = level;
}

static void on_transaction(lcd_output *output, const lcd_session *session,
                           const lcd_transaction *transaction) {
    (void)session;
    bus_monitor *monitor = (bus_monitor *)output;
    bool is_character = transaction->op == LCD_OP_WRITE_DATA;
    if (is_character && monitor->character_end != LCD_NEVER &&
        transaction->end - monitor->character_end > monitor->slowest_character)
        monitor->slowest_character = transaction->end - monitor->character_end;
    monitor->character_end = is_character ? transaction->end : LCD_NEVER;
}

bus_monitor *attach_bus_monitor(lcd_session *session) {
    bus_monitor *monitor = lcd_allocate(1, sizeof *monitor);
    *monitor = (bus_monitor){
        .output = {.step = on_step, .transaction = on_transaction, .destroy = lcd_output_free},
        .shortest_read = LCD_NEVER,
        .shortest_turn = LCD_NEVER,
        .read_fall = LCD_NEVER,
        .character_end = LCD_NEVER,
    };
    lcd_session_add_output(session, &monitor->output);
    return monitor;
}

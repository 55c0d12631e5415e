#include "session/pin_selection.h"

#include "base/memory.h"

static void move_notes(lcd_session *session, lcd_string_list *notes) {
    for (size_t i = 0; i < notes->count; i++)
        lcd_add_note(&session->assumptions, "%s", notes->items[i]);
    lcd_string_list_free(notes);
}

static void record_selection(lcd_session *session, const lcd_finder *finder,
                             lcd_string_list *notes) {
    for (lcd_role role = 0; role < LCD_ROLE_COUNT; role++) {
        LCD_AUTO_FREE char *name = lcd_finder_get_pin_name(finder, role);
        if (name)
            lcd_session_set_pin_name(session, role, name);
    }
    move_notes(session, notes);
}

bool lcd_select_pins_by_name(lcd_finder *finder, lcd_session *session, lcd_pin_map *map,
                             lcd_problem *error) {
    lcd_string_list notes = {};
    if (!lcd_finder_match_names(finder, map, &notes, error))
        return false;
    record_selection(session, finder, &notes);
    return true;
}

bool lcd_select_pins_by_traffic(lcd_finder *finder, lcd_session *session, lcd_pin_map *map,
                                lcd_problem *error) {
    lcd_string_list notes = {};
    if (!lcd_finder_match_traffic(finder, &session->settings.module, map, &notes, error))
        return false;
    record_selection(session, finder, &notes);
    return true;
}

void lcd_report_other_displays(lcd_monitor *monitor, lcd_session *session) {
    lcd_string_list notes = {};
    LCD_AUTO_FREE char *reason = lcd_monitor_finish(monitor, &notes);
    move_notes(session, &notes);
    if (reason)
        lcd_session_reject(session, "%s", reason);
}

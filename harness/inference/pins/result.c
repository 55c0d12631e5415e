/* Stores the selected pins, and describes the assumptions of the selection. */
#include "base/array.h"
#include "base/memory.h"
#include "base/string_builder.h"
#include "inference/pins/internal.h"

#include <stdlib.h>

char *lcd_finder_get_pin_name(const lcd_finder *finder, lcd_role role) {
    if (role == LCD_ROLE_DB)
        return format_bus_name(&finder->selected);
    LCD_AUTO_FREE char *bus = format_bus_name(&finder->selected);
    unsigned pin = lcd_get_role_pin(role);
    return finder->selected.pins[pin].signal && !(bus && pin < PIN_RS)
               ? format_bit_name(finder->selected.pins[pin])
               : nullptr;
}

static void add_rw_note(const lcd_finder *finder, lcd_string_list *notes) {
    const pin_group *group = &finder->selected;
    const candidate *e = group->pins[PIN_E].signal;
    const candidate *possible_rw = nullptr;
    FOR_EACH (const candidate, signal, finder->candidates) {
        const parsed_name *parsed = &signal->name;
        if (parsed->role == LCD_ROLE_RW && is_same_scope(signal, e) &&
            (parsed->is_tagged || parsed->family == e->name.family) &&
            (!possible_rw || parsed->is_tagged > possible_rw->name.is_tagged))
            possible_rw = signal;
    }
    lcd_string_builder note = {};
    lcd_string_append(&note, "R/W is not in the %s: taken as low",
                      group->pins[7].signal->direction == LCD_NO_DIRECTION ? "file" : "design");
    if (possible_rw) {
        lcd_string_append(&note, "; if %s is R/W, add", possible_rw->path);
        append_option(&note, LCD_ROLE_RW, possible_rw->path);
    }
    lcd_string_list_append(notes, lcd_string_release(&note));
}

void add_name_notes(const lcd_finder *finder, lcd_string_list *notes) {
    const pin_group *group = &finder->selected;
    const candidate *bus = group->pins[7].signal;
    LCD_AUTO_FREE char *top = format_bit_name(group->pins[7]);
    int lowest = group->pins[0].signal ? 0 : 4;
    if (!group->pins[PIN_RW].signal)
        add_rw_note(finder, notes);
    if (bus->name.is_ambiguous && !finder->named_pins[7].signal)
        LCD_STRING_LIST_ADD(
            notes, "no name says DB, so %s is taken for it; if that is wrong, add --pin db=NAME",
            bus->path);
    if (group->has_unused_lines)
        LCD_STRING_LIST_ADD(
            notes,
            "only lines 7 to %d of those named like %s are taken as DB7-DB%d; if that is "
            "wrong, name each with --pin db7=NAME and so on",
            lowest, top, lowest);
    if (group->lines_renumbered)
        LCD_STRING_LIST_ADD(notes, "the %d data lines are taken as DB7-DB%d, with %s as DB7",
                            8 - lowest, lowest, top);
    else if (bus->range.left < bus->range.right && !finder->options[LCD_ROLE_DB])
        LCD_STRING_LIST_ADD(
            notes, "%s is taken as DB7; if the bus runs the other way, add --pin 'db=%.*s[%d:%d]'",
            top, (int)bus->bare_length, bus->path, (int)bus->range.right, (int)bus->range.left);
}

static void fill_map(const pin_group *group, lcd_pin_map *map) {
    *map = (lcd_pin_map){.wired = get_wired_pins(group->pins, LCD_PIN_COUNT),
                         .read_wired = (uint8_t)get_wired_pins(group->read_pins, 8)};
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++) {
        if (group->pins[pin].signal)
            map->wires[pin] = get_wire(group->pins[pin]);
        if (pin < 8 && group->read_pins[pin].signal)
            map->read_wires[pin] = get_wire(group->read_pins[pin]);
    }
}

void select_group(lcd_finder *finder, const pin_group *group, lcd_pin_map *map) {
    finder->selected = *group;
    fill_map(group, map);
    if (map->wired & LCD_SCL)
        fill_open_drain(finder, group, map);
}

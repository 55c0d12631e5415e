
#include "base/string_builder.h"
#include "inference/faults/line_shift.h"
#include "inference/faults/wiring_faults.h"

typedef struct {
    lcd_string_builder *text;
    bool has_numbers; /* false for a two-chip module, whose pinout differs */
    unsigned step_count;
} remedy_writer;

static const struct {
    const char *name;
    unsigned number; /* on the standard 14-pin or 16-pin header */
} pins[] = {{"DB0", 7},  {"DB1", 8},  {"DB2", 9}, {"DB3", 10}, {"DB4", 11}, {"DB5", 12},
            {"DB6", 13}, {"DB7", 14}, {"RS", 4},  {"R/W", 5},  {"E", 6}};

static void append_pin(const remedy_writer *writer, const char *prefix, unsigned pin) {
    lcd_string_append(writer->text, "%s%s", prefix, pins[pin].name);
    if (writer->has_numbers)
        lcd_string_append(writer->text, " (pin %u)", pins[pin].number);
}

static void begin_step(remedy_writer *writer) {
    lcd_string_append(writer->text, "%s", writer->step_count++ > 0 ? "; " : "");
}

static void append_moves(remedy_writer *writer, const lcd_wiring *wiring) {
    for (unsigned pin = 0; pin <= PIN_E; pin++) {
        unsigned from = wiring->channels[pin];
        bool is_crossed = lcd_is_pin_remapped(wiring, pin) && wiring->channels[from] == pin;
        if (!lcd_is_pin_remapped(wiring, pin) || (is_crossed && from < pin))
            continue;
        begin_step(writer);
        append_pin(writer, is_crossed ? "swap the wires at " : "move the wire at ",
                   is_crossed ? pin : from);
        append_pin(writer, is_crossed ? " and " : " to ", is_crossed ? from : pin);
    }
}

void lcd_append_remedy(lcd_string_builder *text, const lcd_preview *preview) {
    const lcd_wiring *wiring = &preview->wiring;
    remedy_writer writer = {text, lcd_glass_count_chips(&preview->glass) == 1, 0};
    lcd_strobe_offset offset = lcd_get_strobe_offset(wiring);
    if (offset == LCD_SAME_STROBE) {
        append_moves(&writer, wiring);
    } else {
        begin_step(&writer);
        lcd_string_append(text, "%s",
                          offset == LCD_NEXT_STROBE
                              ? "pulse the register's latch after the last bit, or add one clock "
                                "if its latch and clock are tied together"
                              : "shift one bit fewer before the first strobe, and a whole word "
                                "before each later one");
    }
    if (wiring->e_inverted) {
        begin_step(&writer);
        append_pin(&writer, "invert ", PIN_E);
        lcd_string_append(text, ", so that it idles low and pulses high");
    }
    if (wiring->low_nibble_first) {
        begin_step(&writer);
        lcd_string_append(text, "send the high nibble of each byte first");
    }
    lcd_string_append(
        text, "%s.",
        writer.step_count == 0 ? "change nothing, if the program defines custom characters" : "");
}

static const char *describe_bus_fault(const lcd_wiring *wiring) {
    unsigned lowest = lcd_get_lowest_line(wiring);
    unsigned moved = 0;
    bool is_reversed = true;
    bool is_low = lowest == 4;
    for (unsigned line = lowest; line < 8; line++) {
        moved += lcd_is_pin_remapped(wiring, line);
        is_reversed &= wiring->channels[line] == 7 + lowest - line;
        is_low &= wiring->channels[line] < 4;
    }
    if (is_low)
        return "the nibbles come on DB0-DB3, but the 4-bit bus is DB4-DB7";
    if (is_reversed)
        return "the data lines are in reverse order";
    return moved > 0 ? "the data lines are out of order" : nullptr;
}

static const char *describe_line_shift(const lcd_wiring *wiring) {
    lcd_strobe_offset offset = lcd_get_strobe_offset(wiring);
    if (offset == LCD_SAME_STROBE)
        return "in rotated order";
    return offset == LCD_NEXT_STROBE ? "as from a shift register that is one clock behind"
                                     : "as from a shift register that is one clock ahead";
}

void lcd_append_faults(lcd_string_builder *text, const lcd_wiring *wiring) {
    if (!wiring->e_inverted && !wiring->low_nibble_first && lcd_is_line_shift(wiring)) {
        lcd_string_append(text, "every line is one position along, %s",
                          describe_line_shift(wiring));
        return;
    }
    bool has_crossed_controls = false;
    bool is_bus_apart = lcd_has_controls_off_bus(wiring);
    for (unsigned pin = PIN_RS; pin <= PIN_E; pin++)
        has_crossed_controls |= lcd_is_pin_remapped(wiring, pin);
    const char *faults[] = {
        !is_bus_apart          ? "a control line is crossed with a data line"
        : has_crossed_controls ? "the control lines are crossed"
                               : nullptr,
        is_bus_apart ? describe_bus_fault(wiring) : nullptr,
        wiring->e_inverted ? "E is inverted" : nullptr,
        wiring->low_nibble_first ? "the low nibble comes first" : nullptr,
    };
    for (size_t i = 0; i < LCD_COUNT_OF(faults); i++)
        if (faults[i])
            lcd_string_append(text, "%s%s", text->length > 0 ? ", and " : "", faults[i]);
}

/* Operations on candidate signals and their bits. */
#include "base/memory.h"
#include "inference/pins/internal.h"

#include <string.h>

lcd_wire get_wire(signal_bit bit) {
    return (lcd_wire){bit.signal->id, (uint32_t)abs(bit.index - bit.signal->range.right),
                      get_range_width(bit.signal->range)};
}

bool is_same_bit(signal_bit a, signal_bit b) {
    if (!a.signal || !b.signal)
        return a.signal == b.signal;
    return a.signal->id == b.signal->id && get_wire(a).bit == get_wire(b).bit;
}

bool is_same_scope(const candidate *a, const candidate *b) {
    return a->scope_length == b->scope_length && memcmp(a->path, b->path, a->scope_length) == 0;
}

size_t get_scope_depth(const candidate *signal) {
    size_t depth = 0;
    for (size_t i = 0; i < signal->scope_length; i++)
        depth += signal->path[i] == '.';
    return depth;
}

bool is_enclosing(const candidate *outer, const candidate *inner) {
    return outer->scope_length < inner->scope_length &&
           memcmp(outer->path, inner->path, outer->scope_length) == 0;
}

uint16_t get_wired_pins(const signal_bit *pins, unsigned count) {
    uint16_t wired = 0;
    for (unsigned pin = 0; pin < count; pin++)
        wired |= (uint16_t)((pins[pin].signal != nullptr) << pin);
    return wired;
}

bool is_specified(const lcd_finder *finder, signal_bit bit) {
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++)
        if (is_same_bit(finder->named_pins[pin], bit))
            return true;
    return false;
}

void append_candidate(candidate_list *list, const candidate *signal) {
    candidate *copy = LCD_ARRAY_APPEND(*list);
    *copy = *signal;
    copy->path = lcd_format("%s", signal->path);
}

#include "sources/cosim/wires.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

uint16_t apply_held_pins(held_pins held, uint16_t levels) {
    return (uint16_t)((levels & ~held.mask) | (held.level & held.mask));
}

static bool apply_delayed_levels(const wire_set *wires, lcd_session *session, lcd_ps time) {
    return lcd_port_set_pins(
        session->port, time,
        (lcd_pins){.level = apply_held_pins(wires->at_module, wires->arrived)});
}

static void enqueue_change(wire_set *wires, wire_change change) {
    if (wires->count == wires->capacity) {
        wires->capacity = 2 * wires->capacity + WIRE_COUNT;
        wires->in_flight =
            lcd_reallocate(wires->in_flight, wires->capacity, sizeof *wires->in_flight);
    }
    size_t i = wires->count++;
    for (; i > 0 && wires->in_flight[i - 1].time > change.time; i--)
        wires->in_flight[i] = wires->in_flight[i - 1];
    wires->in_flight[i] = change;
}

bool wires_drive_pins(wire_set *wires, lcd_session *session, lcd_ps time, uint16_t levels) {
    wires_deliver_changes(wires, session, time);
    for (unsigned changed = levels ^ wires->sent; changed != 0; changed &= changed - 1) {
        int wire = __builtin_ctz(changed);
        held_pins pin = {(uint16_t)(1 << wire), levels};
        if (wires->delay[wire] > 0)
            enqueue_change(wires, (wire_change){time + wires->delay[wire], pin});
        else
            wires->arrived = apply_held_pins(pin, wires->arrived);
    }
    wires->sent = levels;
    return apply_delayed_levels(wires, session, time);
}

void wires_deliver_changes(wire_set *wires, lcd_session *session, lcd_ps time) {
    while (wires->count > 0 && wires->in_flight[0].time <= time) {
        wires->arrived = apply_held_pins(wires->in_flight[0].pin, wires->arrived);
        apply_delayed_levels(wires, session, wires->in_flight[0].time);
        memmove(wires->in_flight, wires->in_flight + 1, --wires->count * sizeof *wires->in_flight);
    }
}

lcd_ps wires_get_next_arrival(const wire_set *wires) {
    return wires->count > 0 ? wires->in_flight[0].time : LCD_NEVER;
}

void wires_free(wire_set *wires) {
    free(wires->in_flight);
    *wires = (wire_set){0};
}

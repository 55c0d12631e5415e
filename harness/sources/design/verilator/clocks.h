/* The clocks of a running design: those of the plan, and those that primitive models create. */
#ifndef LCDSIM_VERILATOR_CLOCKS_H
#define LCDSIM_VERILATOR_CLOCKS_H

#include "chip/spec.h"
#include "sources/design/verilator/shim/model.h"

/* Edges are `half_period_ps` apart, plus 1 ps whenever the accumulated remainder overflows. */
typedef struct {
    int64_t hz;
    lcd_ps first_rise;
    lcd_ps next;
    lcd_ps half_period_ps;
    int64_t remainder;
    int64_t accumulator;
} running_clock;

typedef struct {
    running_clock items[MODEL_NO_CLOCK];
    unsigned count;
    lcd_ps next; /* the earliest next edge */
} clock_set;

/* Adds to `set` a clock of `hz` that is low for half a period from `start`. Returns its index, or
 * MODEL_NO_CLOCK if the set is full. */
unsigned clocks_add(clock_set *set, int64_t hz, lcd_ps start);
/* Returns the clock of `set` that has `period`, within 1 ps; or nullptr. */
const running_clock *clocks_find_by_period(const clock_set *set, lcd_ps period);

/* Returns the time from a rise of its reference to the start of a PLL's output at `hz`, for its
 * rises to follow the reference's by `degrees`. */
static inline lcd_ps get_locked_clock_delay(double hz, double degrees) {
    double turns = degrees / 360 - (double)(int64_t)(degrees / 360) + (degrees < 0);
    return (lcd_ps)((0.5 + turns) * LCD_S / hz + 0.5);
}

/* Advances the clocks of `set` that have an edge at set->next, and returns them as a mask. */
static inline uint32_t clocks_advance_edges(clock_set *set) {
    lcd_ps now = set->next;
    uint32_t bits = 0;
    set->next = LCD_NEVER;
    for (unsigned i = 0; i < set->count; i++) {
        running_clock *clock = &set->items[i];
        if (clock->next == now) {
            bits |= UINT32_C(1) << i;
            clock->next += clock->half_period_ps;
            if ((clock->accumulator += clock->remainder) >= 2 * clock->hz) {
                clock->accumulator -= 2 * clock->hz;
                clock->next++;
            }
        }
        set->next = clock->next < set->next ? clock->next : set->next;
    }
    return bits;
}

#endif

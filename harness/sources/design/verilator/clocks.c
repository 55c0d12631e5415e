#include "sources/design/verilator/clocks.h"

#include <stdlib.h>

unsigned clocks_add(clock_set *set, int64_t hz, lcd_ps start) {
    if (set->count == MODEL_NO_CLOCK)
        return MODEL_NO_CLOCK;
    lcd_ps half_period_ps = LCD_S / (2 * hz);
    lcd_ps rise = start + half_period_ps;
    int64_t remainder = LCD_S % (2 * hz);
    set->items[set->count] = (running_clock){hz, rise, rise, half_period_ps, remainder, remainder};
    set->next = set->count == 0 || rise < set->next ? rise : set->next;
    return set->count++;
}

const running_clock *clocks_find_by_period(const clock_set *set, lcd_ps period) {
    for (unsigned i = 0; i < set->count; i++)
        if (llabs(LCD_S / set->items[i].hz - period) <= 1)
            return &set->items[i];
    return nullptr;
}

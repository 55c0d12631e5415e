#include "inference/faults/line_shift.h"

#include "base/problem.h"

#include <string.h>

constexpr uint64_t PIN_MASK = (1U << LCD_NEXT_STROBE) - 1;

typedef struct {
    unsigned count;
    uint8_t pins[PIN_E + 1];
} pin_chain;

/* The control lines that may be adjacent to the data lines. */
static const pin_chain control_orders[] = {
    {0, {}},
    {1, {PIN_RS}},
    {2, {PIN_RS, PIN_RW}},
    {2, {PIN_RW, PIN_RS}},
    {2, {PIN_RS, PIN_E}},
    {2, {PIN_E, PIN_RS}},
    {3, {PIN_RS, PIN_RW, PIN_E}},
    {3, {PIN_E, PIN_RW, PIN_RS}},
};
static const lcd_strobe_offset offsets[] = {LCD_SAME_STROBE, LCD_NEXT_STROBE, LCD_PREVIOUS_STROBE};
static_assert(LCD_COUNT_OF(control_orders) * 4 * LCD_COUNT_OF(offsets) == LCD_MAX_LINE_SHIFTS);

static pin_chain create_chain(const pin_chain *controls, unsigned lowest_line,
                              bool starts_with_data, bool is_reversed) {
    unsigned data_count = 8 - lowest_line;
    pin_chain chain = {.count = data_count + controls->count};
    for (unsigned i = 0; i < chain.count; i++) {
        unsigned position = (i + (starts_with_data ? 0 : controls->count)) % chain.count;
        chain.pins[is_reversed ? chain.count - 1 - position : position] =
            i < data_count ? (uint8_t)(lowest_line + i) : controls->pins[i - data_count];
    }
    return chain;
}

static uint16_t get_chain_mask(const pin_chain *chain) {
    uint16_t mask = 0;
    for (unsigned i = 0; i < chain->count; i++)
        mask |= (uint16_t)(1U << chain->pins[i]);
    return mask;
}

static lcd_wiring create_shifted_wiring(const pin_chain *chain, unsigned lowest_line,
                                        lcd_strobe_offset offset) {
    lcd_wiring wiring = lcd_create_identity_wiring(lowest_line);
    wiring.channels[PIN_E2] = PIN_E2;
    wiring.channels[chain->pins[0]] = (uint8_t)(offset + chain->pins[chain->count - 1]);
    for (unsigned i = 1; i < chain->count; i++)
        wiring.channels[chain->pins[i]] = chain->pins[i - 1];
    return wiring;
}

size_t lcd_list_line_shifts(uint16_t wired, unsigned lowest_line,
                            lcd_wiring shifts[LCD_MAX_LINE_SHIFTS]) {
    size_t count = 0;
    for (size_t variant = 0; variant < 4 * LCD_COUNT_OF(control_orders); variant++) {
        pin_chain chain =
            create_chain(&control_orders[variant / 4], lowest_line, variant & 1, variant & 2);
        uint16_t mask = get_chain_mask(&chain);
        /* Adjacent strobes are defined only for a single enable that is outside the chain. */
        size_t offset_count = (mask & LCD_E) || (wired & LCD_E2) ? 1 : LCD_COUNT_OF(offsets);
        for (size_t i = 0; i < offset_count && !(mask & ~wired); i++)
            shifts[count++] = create_shifted_wiring(&chain, lowest_line, offsets[i]);
    }
    return count;
}

bool lcd_is_line_shift(const lcd_wiring *wiring) {
    lcd_wiring shifts[LCD_MAX_LINE_SHIFTS];
    size_t count =
        lcd_list_line_shifts(LCD_DB | LCD_RS | LCD_RW | LCD_E, lcd_get_lowest_line(wiring), shifts);
    for (size_t i = 0; i < count; i++)
        if (memcmp(shifts[i].channels, wiring->channels, sizeof wiring->channels) == 0)
            return true;
    return false;
}

lcd_strobe_offset lcd_get_strobe_offset(const lcd_wiring *wiring) {
    for (unsigned pin = lcd_get_lowest_line(wiring); pin < PIN_E; pin++)
        if (wiring->channels[pin] >= LCD_NEXT_STROBE)
            return wiring->channels[pin] < LCD_PREVIOUS_STROBE ? LCD_NEXT_STROBE
                                                               : LCD_PREVIOUS_STROBE;
    return LCD_SAME_STROBE;
}

static uint64_t combine_levels(uint64_t previous, uint64_t current, uint64_t next) {
    return (previous & PIN_MASK) << LCD_PREVIOUS_STROBE | (next & PIN_MASK) << LCD_NEXT_STROBE |
           (current & PIN_MASK);
}

/* The first strobe is its own predecessor, as a reset repeats its first write. */
void lcd_add_adjacent_channels(lcd_sample *strobes, size_t count) {
    for (size_t i = 0; i < count; i++)
        strobes[i].levels = combine_levels(strobes[i - (i > 0)].levels, strobes[i].levels,
                                           strobes[i + (i + 1 < count)].levels);
}

static void apply_pending_strobe(const lcd_strobe_delay *delay, lcd_preview *preview,
                                 uint64_t next_levels) {
    uint64_t levels = combine_levels(delay->previous_levels, delay->pending.levels, next_levels);
    lcd_ps time = delay->pending.time;
    lcd_preview_apply_change(preview, (lcd_sample){time - 2, levels ^ LCD_E});
    lcd_preview_apply_change(preview, (lcd_sample){time - 1, levels});
    lcd_preview_apply_change(preview, (lcd_sample){time, levels ^ LCD_E});
}

void lcd_strobe_delay_apply_change(lcd_strobe_delay *delay, lcd_preview *preview,
                                   lcd_sample change) {
    if (delay->has_risen && (delay->levels & ~change.levels & LCD_E)) {
        if (delay->has_pending)
            apply_pending_strobe(delay, preview, delay->levels);
        delay->previous_levels = delay->has_pending ? delay->pending.levels : delay->levels;
        delay->pending = (lcd_sample){change.time, delay->levels};
        delay->has_pending = true;
    }
    delay->has_risen |= delay->has_levels && (~delay->levels & change.levels & LCD_E);
    delay->has_levels = true;
    delay->levels = change.levels;
}

lcd_screen lcd_strobe_delay_get_screen(const lcd_strobe_delay *delay, lcd_preview preview,
                                       bool missing_level) {
    /* A missing RS or R/W is that of the preceding strobe. */
    uint64_t next_levels = missing_level ? PIN_MASK : 0;
    const uint8_t *channels = preview.wiring.channels;
    if (channels[PIN_RS] >= LCD_NEXT_STROBE || channels[PIN_RW] >= LCD_NEXT_STROBE)
        next_levels = delay->pending.levels;
    if (delay->has_pending)
        apply_pending_strobe(delay, &preview, next_levels);
    return lcd_preview_get_screen(&preview);
}

#include "tests/random/waveform.h"

enum { STROBES = 80 };

/* RS changes before each byte, and DB before each nibble. */
typedef struct {
    lcd_ps address;
    lcd_ps data;
    lcd_ps rise;
    lcd_ps fall;
} strobe;

typedef struct {
    rng *d;
    const lcd_ic *ic;
    lcd_ps execution; /* Execution time of the previous byte. */
    bool legal;
} writer;

static lcd_ps get_max_time(lcd_ps a, lcd_ps b) {
    return a > b ? a : b;
}

static lcd_ps pick_near_limit(const writer *w, lcd_ps limit) {
    lcd_ps offset = rng_next_chance(w->d, 4) ? rng_next_below(w->d, 5000) : rng_next_below(w->d, 2);
    return !w->legal && rng_next_chance(w->d, 3) ? get_max_time(limit - offset, 0) : limit + offset;
}

/* Returns the times of the strobe after `last`. RS and DB each change at the earliest or the latest
 * permitted time. */
static strobe make_next_strobe(const writer *w, strobe last, bool begins_byte) {
    const lcd_ic *ic = w->ic;
    strobe s = {.address =
                    begins_byte ? last.fall + pick_near_limit(w, ic->addr_hold) : last.address,
                .data = last.fall + pick_near_limit(w, ic->data_hold)};
    lcd_ps address_setup = pick_near_limit(w, ic->addr_setup_4bit);
    lcd_ps data_setup = get_max_time(pick_near_limit(w, ic->data_setup), 1);
    lcd_ps width = get_max_time(pick_near_limit(w, ic->e_width), 1);
    s.rise = get_max_time(get_max_time(last.rise + pick_near_limit(w, ic->e_cycle),
                                       last.fall + get_max_time(pick_near_limit(w, ic->e_low), 1)),
                          s.address + address_setup);
    if (begins_byte)
        s.rise = get_max_time(s.rise, last.fall + pick_near_limit(w, w->execution) - width);
    s.fall = get_max_time(s.rise + width, s.data + data_setup);
    if (begins_byte && rng_next_chance(w->d, 2))
        s.address = s.rise - address_setup;
    if (rng_next_chance(w->d, 2))
        s.data = s.fall - data_setup;
    return s;
}

static void count_violations(const writer *w, strobe last, strobe s, bool begins_byte,
                             unsigned *violations) {
    const lcd_ic *ic = w->ic;
    violations[LCD_RULE_E_CYCLE] += s.rise - last.rise < ic->e_cycle;
    violations[LCD_RULE_E_WIDTH] += s.fall - s.rise < ic->e_width;
    violations[LCD_RULE_E_LOW] += s.rise - last.fall < ic->e_low;
    violations[LCD_RULE_ADDR_SETUP] += s.rise - s.address < ic->addr_setup_4bit;
    violations[LCD_RULE_ADDR_HOLD] += begins_byte && s.address - last.fall < ic->addr_hold;
    violations[LCD_RULE_DATA_SETUP] += s.fall - s.data < ic->data_setup;
    violations[LCD_RULE_DATA_HOLD] += s.data - last.fall < ic->data_hold;
    violations[LCD_RULE_BUSY] += begins_byte && s.fall - last.fall < w->execution;
}

static void add_strobe(waveform *out, uint16_t *level, strobe s, bool begins_byte,
                       unsigned nibble) {
    struct {
        lcd_ps time;
        unsigned flip;
    } changes[] = {{s.address, begins_byte ? LCD_RS : 0},
                   {s.data, (*level & LCD_DB) ^ nibble << 4},
                   {s.rise, LCD_E},
                   {s.fall, LCD_E}};
    for (;;) {
        size_t first = LCD_COUNT_OF(changes);
        for (size_t i = LCD_COUNT_OF(changes); i-- > 0;)
            if (changes[i].flip &&
                (first == LCD_COUNT_OF(changes) || changes[i].time <= changes[first].time))
                first = i;
        if (first == LCD_COUNT_OF(changes))
            return;
        *level ^= (uint16_t)changes[first].flip;
        changes[first].flip = 0;
        waveform_add(out, (sample){.time = changes[first].time, .pins = {.level = *level}});
    }
}

waveform generate_tight_writes(rng *d, const lcd_ic *ic, unsigned violations[LCD_RULE_COUNT]) {
    writer w = {d, ic, 0, !violations};
    waveform out = waveform_create();
    uint16_t level = 0;
    /* The first strobe is far from every limit, as the time of the preceding strobe is unknown. */
    const strobe first = {LCD_MS, LCD_MS, LCD_MS + LCD_US, LCD_MS + LCD_US + ic->e_width};
    strobe last = {0};
    for (unsigned i = 0; i < STROBES; i++) {
        bool begins_byte = i % 2 == 0;
        w.execution =
            lcd_scale_time(ic, i % 4 ? lcd_ic_get_data_time(ic) : ic->exec_short, ic->fosc_min_hz);
        strobe s = i == 0 ? first : make_next_strobe(&w, last, begins_byte);
        if (violations)
            count_violations(&w, last, s, begins_byte, violations);
        /* Alternate a character with Set DDRAM 0x00 to 0x07. Consecutive nibbles always differ. */
        add_strobe(&out, &level, s, begins_byte,
                   !begins_byte ? rng_next_below(d, 8)
                   : i % 4      ? 8
                                : 9 + rng_next_below(d, 7));
        last = s;
    }
    return out;
}

#include "base/memory.h"
#include "base/problem.h"
#include "tests/inference/programs.h"

#include <string.h>

typedef struct {
    host_style style;
    rng *random;
    bool is_4bit;
    change_list changes;
    lcd_ps now;
    uint16_t level;
    lcd_core core;
} host;

host_style generate_host_style(rng *random) {
    static const lcd_ps ticks[] = {600 * LCD_NS, LCD_US, 4 * LCD_US, 20 * LCD_US, 500 * LCD_US};
    host_style style = {.step_ps = ticks[rng_next_below(random, LCD_COUNT_OF(ticks))]};
    style.pause_ps =
        rng_next_chance(random, 3) ? 2 * LCD_MS : (55 + rng_next_below(random, 100)) * LCD_US;
    style.line_by_line = rng_next_chance(random, 3);
    style.raises_e_first = rng_next_chance(random, 6);
    style.clears_bus = rng_next_chance(random, 6);
    style.pauses_between_nibbles = rng_next_chance(random, 3);
    style.jitters = rng_next_chance(random, 2);
    style.polls = rng_next_chance(random, 4);
    style.reads =
        rng_next_chance(random, 2) ? READS_DRIVEN : (read_kind)rng_next_below(random, READ_KINDS);
    return style;
}

void changes_add(change_list *list, lcd_ps time, uint64_t levels) {
    if ((list->count & (list->count - 1)) == 0)
        list->items = lcd_reallocate(list->items, 2 * list->count + 1, sizeof *list->items);
    list->items[list->count++] = (lcd_sample){time, levels};
}

static void advance_time(host *self, lcd_ps time) {
    self->now += time + (self->style.jitters ? time / 100 * rng_next_below(self->random, 30) : 0);
}

static void set_pins(host *self, unsigned mask, unsigned level) {
    uint16_t next = (uint16_t)((self->level & ~mask) | (level & mask));
    if (next != self->level)
        changes_add(&self->changes, self->now, next);
    self->level = next;
    advance_time(self, self->style.step_ps);
}

static void set_data(host *self, unsigned byte) {
    unsigned lines = self->is_4bit ? LCD_DB_HIGH : LCD_DB;
    for (unsigned line = 1; line < LCD_DB && self->style.line_by_line; line <<= 1)
        if (lines & line)
            set_pins(self, line, byte);
    if (!self->style.line_by_line)
        set_pins(self, lines, byte);
}

static void send_strobe(host *self, unsigned level) {
    const host_style *style = &self->style;
    unsigned lines = self->is_4bit ? LCD_DB_HIGH : LCD_DB;
    set_pins(self, LCD_RS | LCD_RW, level);
    if (!(level & LCD_RW) && !style->raises_e_first)
        set_data(self, level);
    set_pins(self, LCD_E, LCD_E);
    if (!(level & LCD_RW) && style->raises_e_first)
        set_data(self, level);
    if ((level & LCD_RW) && style->reads != READS_UNCHANGED)
        set_pins(self, lines,
                 style->reads == READS_DRIVEN ? level
                 : style->reads == READS_HIGH ? LCD_DB
                                              : 0);
    set_pins(self, LCD_E, 0);
    if (style->clears_bus)
        set_pins(self, lines, 0);
}

static void send_transfer(host *self, unsigned level) {
    send_strobe(self, level);
    if (!self->is_4bit)
        return;
    if (self->style.pauses_between_nibbles && !self->style.polls)
        advance_time(self, self->style.pause_ps);
    send_strobe(self, (level & ~(unsigned)LCD_DB) | (level & LCD_DB_LOW) << 4);
}

static void send_step(host *self, script_step step) {
    uint8_t byte = (uint8_t)step.level;
    if (step.is_single) {
        send_strobe(self, step.level);
        advance_time(self, 4200 * LCD_US);
        return;
    }
    if (step.level & LCD_RW)
        step.level |= step.level & LCD_RS ? lcd_core_peek_data(&self->core) : self->core.address;
    send_transfer(self, step.level);
    if (step.level & LCD_RW) {
        if (step.level & LCD_RS)
            lcd_core_end_read(&self->core);
        advance_time(self, self->style.pause_ps);
        return;
    }
    if (step.level & LCD_RS)
        lcd_core_write(&self->core, byte);
    else
        lcd_core_execute_instruction(&self->core, byte);
    bool is_slow = step.level > 0 && step.level < 4;
    lcd_ps ready = self->now + (is_slow ? 1520 : 37) * LCD_US;
    for (bool is_busy = self->style.polls; is_busy;) {
        is_busy = self->now < ready;
        send_transfer(self, LCD_RW | (is_busy ? LCD_BUSY_FLAG : 0U) | self->core.address);
    }
    if (!self->style.polls)
        advance_time(self, self->style.pause_ps + (is_slow ? 2200 * LCD_US : 0));
}

change_list send_script(const script *program, host_style style, rng *random) {
    host self = {style, random, program->is_4bit, .now = 50 * LCD_MS};
    lcd_core_init(&self.core);
    changes_add(&self.changes, 0, 0);
    for (size_t i = 0; i < program->count; i++)
        send_step(&self, program->steps[i]);
    changes_add(&self.changes, self.now + LCD_MS, self.level);
    return self.changes;
}

void apply_wiring(change_list *list, const lcd_wiring *wiring) {
    for (size_t i = 0; i < list->count; i++) {
        uint64_t sent = list->items[i].levels ^ (wiring->e_inverted ? LCD_E : 0);
        list->items[i].levels = sent & LCD_E2;
        for (unsigned pin = 0; pin <= PIN_E; pin++)
            list->items[i].levels |= (sent >> pin & 1) << wiring->channels[pin];
    }
}

void truncate_randomly(change_list *list, rng *random) {
    unsigned ends = 1 + rng_next_below(random, 3);
    size_t from = ends & 1 ? rng_next_below(random, (unsigned)list->count - 1) : 0;
    list->count -= from;
    if (ends & 2)
        list->count = 2 + rng_next_below(random, (unsigned)list->count - 1);
    memmove(list->items, list->items + from, list->count * sizeof *list->items);
}

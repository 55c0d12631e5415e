#include "sources/design/verilator/recorder.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

constexpr size_t WORD = sizeof(uint64_t);
constexpr int RING_WORDS = 1 << 15;
constexpr int MIN_ROWS = 1 << 10;
constexpr int INITIAL_CHANGE_BUDGET = 256; /* changes per signal before throttling */
constexpr int STEPS_PER_CHANGE = 2048;     /* the budget grows with the steps of the run */
constexpr int CHANGES_PER_BUS_CHANGE = 2;  /* and with the activity on the bus */
constexpr int IN_VIEW_BUDGET_FACTOR = 16;  /* for signals in the default view */
constexpr int MAX_SAMPLE_INTERVAL = 4093;  /* in steps; a prime, to avoid aliasing */

static size_t get_byte_count(const recorded_signal *signal) {
    return (signal->width + 7) / 8;
}

static inline uint64_t *get_row(const recorder *self, uint64_t step) {
    return self->rows + (step & (self->row_count - 1)) * (self->word_count + 1);
}

static const uint8_t *get_row_value(const uint64_t *row, const recorded_signal *signal) {
    return (const uint8_t *)(row + 1) + signal->offset;
}

static uint64_t decode_value(const uint8_t *value, const recorded_signal *signal) {
    uint64_t number = 0;
    for (size_t i = get_byte_count(signal) < WORD ? get_byte_count(signal) : WORD; i-- > 0;)
        number = number << 8 | value[i];
    return number;
}

uint64_t get_current_value(const recorded_signal *signal) {
    return decode_value(signal->value, signal);
}

uint64_t get_previous_value(const recorder *self, const recorded_signal *signal) {
    return decode_value(self->steps > 0 ? get_row_value(get_row(self, self->steps - 1), signal)
                                        : signal->value,
                        signal);
}

static int compare_addresses(const void *a, const void *b) {
    uintptr_t first = (uintptr_t)((const recorded_signal *)a)->value;
    uintptr_t second = (uintptr_t)((const recorded_signal *)b)->value;
    return (first > second) - (first < second);
}

static void update_active_mask(recorder *self) {
    memset(self->active_mask, 0, self->word_count * WORD);
    FOR_EACH (recorded_signal, signal, self->signals)
        if (self->probes->listen && (self->is_detailed || !signal->is_throttled))
            memset((uint8_t *)self->active_mask + signal->offset, 0xFF, get_byte_count(signal));
}

void recorder_start(recorder *self, lcd_probes *probes) {
    self->probes = probes;
    if (self->signals.count > 0)
        qsort(self->signals.items, self->signals.count, sizeof *self->signals.items,
              compare_addresses);
    FOR_EACH (recorded_signal, signal, self->signals) {
        size_t skew = (uintptr_t)signal->value % WORD;
        const uint8_t *word = signal->value - skew;
        if (self->word_count > 0 && self->words[self->word_count - 1] == word)
            self->word_count--;
        signal->offset = self->word_count * WORD + skew;
        for (; word < signal->value + get_byte_count(signal); word += WORD) {
            self->words = lcd_reallocate(self->words, self->word_count + 1, sizeof *self->words);
            self->words[self->word_count++] = word;
        }
    }
    for (self->row_count = MIN_ROWS; 2 * self->row_count * (self->word_count + 1) <= RING_WORDS;)
        self->row_count *= 2;
    self->rows = lcd_allocate(self->row_count * (self->word_count + 1), WORD);
    self->active_mask = lcd_allocate(self->word_count + 1, WORD);
    self->signal_mask = lcd_allocate(self->word_count + 1, WORD);
    FOR_EACH (recorded_signal, signal, self->signals)
        memset((uint8_t *)self->signal_mask + signal->offset, 0xFF, get_byte_count(signal));
    self->is_detailed = probes->keep_all;
    self->detail_window.to = probes->keep_all ? LCD_NEVER : -1;
    update_active_mask(self);
}

void recorder_free(recorder *self) {
    free(self->signals.items);
    free(self->words);
    free(self->signal_mask);
    free(self->active_mask);
    free(self->rows);
    *self = (recorder){};
}

static void emit_value(recorder *self, recorded_signal *signal, const uint64_t *row) {
    const uint8_t *value = get_row_value(row, signal);
    char bits[LCD_PROBE_MAX_WIDTH + 1];
    for (unsigned bit = 0; bit < signal->width; bit++)
        bits[signal->width - 1 - bit] = value[bit / 8] >> bit % 8 & 1 ? '1' : '0';
    bits[signal->width] = '\0';
    signal->emitted_until = (lcd_ps)row[0];
    lcd_probes_set_value(self->probes, signal->probe, signal->emitted_until, bits);
}

static void emit_unknown(recorder *self, recorded_signal *signal, lcd_ps time) {
    signal->emitted_until = time;
    lcd_probes_set_value(self->probes, signal->probe, time, nullptr);
}

static bool has_changed(const recorded_signal *signal, const uint64_t *a, const uint64_t *b) {
    return signal->width <= 8 ? *get_row_value(a, signal) != *get_row_value(b, signal)
                              : memcmp(get_row_value(a, signal), get_row_value(b, signal),
                                       get_byte_count(signal)) != 0;
}

static void emit_changes(recorder *self, const uint64_t *row, const uint64_t *before) {
    uint64_t budget = INITIAL_CHANGE_BUDGET + self->steps / STEPS_PER_CHANGE +
                      CHANGES_PER_BUS_CHANGE * self->bus_changes;
    FOR_EACH (recorded_signal, signal, self->signals) {
        if ((signal->is_throttled && !self->is_detailed) ||
            (before && !has_changed(signal, row, before)))
            continue;
        if (before && self->steps - 1 == self->first_contiguous_step)
            emit_unknown(self, signal, self->skip_start + 1);
        if (self->is_detailed ||
            ++signal->changes <= budget * (signal->in_view ? IN_VIEW_BUDGET_FACTOR : 1)) {
            emit_value(self, signal, row);
        } else {
            emit_unknown(self, signal, (lcd_ps)row[0]);
            signal->is_throttled = true;
            update_active_mask(self);
        }
    }
}

static void exit_detail_window(recorder *self, lcd_ps now) {
    FOR_EACH (recorded_signal, signal, self->signals)
        if (signal->is_throttled)
            emit_unknown(self, signal, now);
    self->is_detailed = false;
    update_active_mask(self);
}

/* Emits the history of the throttled signals from the ring buffer. */
static void enter_detail_window(recorder *self) {
    uint64_t first = self->steps;
    while (first > self->first_contiguous_step && self->steps - first < self->row_count - 1 &&
           (first == self->steps || (lcd_ps)get_row(self, first)[0] > self->detail_window.from))
        first--;
    for (uint64_t step = first; step < self->steps; step++) {
        const uint64_t *row = get_row(self, step);
        const uint64_t *before = get_row(self, step - 1);
        FOR_EACH (recorded_signal, signal, self->signals)
            if (signal->is_throttled && (lcd_ps)row[0] >= signal->emitted_until &&
                (step == first || (lcd_ps)row[0] == signal->emitted_until ||
                 has_changed(signal, row, before)))
                emit_value(self, signal, row);
    }
    self->is_detailed = true;
    update_active_mask(self);
}

void recorder_update_detail_window(recorder *self, bool bus_changed) {
    const lcd_probes *probes = self->probes;
    self->bus_changes += bus_changed;
    if (probes->detail_window_count == 0 ||
        probes->detail_windows[probes->detail_window_count - 1].to <= self->detail_window.to)
        return;
    self->detail_window = probes->detail_windows[probes->detail_window_count - 1];
    if (!self->is_detailed)
        enter_detail_window(self);
}

void recorder_skip(recorder *self, lcd_ps period_start, lcd_ps now) {
    if (self->is_detailed)
        exit_detail_window(self, now);
    self->first_contiguous_step = self->steps;
    self->skip_start = now;
    self->next_sample_step = self->steps;
    FOR_EACH (recorded_signal, signal, self->signals) {
        if (signal->is_throttled || signal->emitted_until <= period_start)
            continue;
        emit_unknown(self, signal, now + 1);
        signal->is_throttled = true;
        update_active_mask(self);
    }
}

lcd_ps recorder_get_detail_window_end(const recorder *self) {
    return self->probes->listen ? self->detail_window.to : 0;
}

static void sample_signals(recorder *self, lcd_ps now) {
    FOR_EACH (recorded_signal, signal, self->signals) {
        uint64_t value = get_current_value(signal);
        signal->rises += value > signal->last_sample;
        signal->falls += value < signal->last_sample;
        signal->last_change_time = value != signal->last_sample ? now : signal->last_change_time;
        signal->last_sample = value;
    }
    uint64_t gap = 7 + self->steps / 16;
    self->next_sample_step = self->steps + (gap < MAX_SAMPLE_INTERVAL ? gap : MAX_SAMPLE_INTERVAL);
}

bool recorder_record_step(recorder *self, lcd_ps now) {
    const uint64_t *before = get_row(self, self->steps - 1) + 1;
    uint64_t *row = get_row(self, self->steps++);
    const uint8_t *const *words = self->words;
    const uint64_t *active_mask = self->active_mask;
    uint64_t any_change = 0;
    uint64_t changed = 0;
    row[0] = (uint64_t)now;
    for (size_t i = 0, count = self->word_count; i < count; i++) {
        uint64_t word = 0;
        memcpy(&word, words[i], WORD);
        row[i + 1] = word;
        any_change |= (word ^ before[i]) & self->signal_mask[i];
        changed |= (word ^ before[i]) & active_mask[i];
    }
    if (self->is_detailed && now > self->detail_window.to)
        exit_detail_window(self, now);
    if (changed != 0 || self->steps == 1)
        emit_changes(self, row, self->steps == 1 ? nullptr : before - 1);
    if (self->steps >= self->next_sample_step)
        sample_signals(self, now);
    return any_change != 0;
}

void recorder_finish(recorder *self, lcd_ps now) {
    recorder_record_step(self, now);
    FOR_EACH (recorded_signal, signal, self->signals)
        signal->value = get_row_value(get_row(self, self->steps - 1), signal);
}

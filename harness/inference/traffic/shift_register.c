#include "inference/traffic/shift_register.h"

/* The start-up of a module takes more words than the minimum. */
constexpr size_t MIN_WORDS = 8;
constexpr size_t MAX_WORDS = 64;
/* From one nibble to a chain of four registers. */
constexpr size_t MIN_WORD_BITS = 4;
constexpr size_t MAX_WORD_BITS = 32;
/* A host's clock pauses between words for at least this many of its shortest periods, unlike a
 * system clock. */
constexpr lcd_ps MIN_PAUSE_PERIODS = 4;

static lcd_ps get_rise_time(const edge_record *record, unsigned channel, size_t pulse) {
    return get_pulse_edges(record, channel, pulse)[0];
}

/* Returns the constant number of pulses of `clock` between rises of `latch`, or 0 if it varies. */
static size_t count_word_bits(const edge_record *record, unsigned clock, unsigned latch) {
    size_t word_count = count_pulses(record, latch);
    size_t pulse_count = count_pulses(record, clock);
    size_t word_bits = 0;
    size_t pulse = 0;
    for (size_t word = 0; word < word_count && word < MAX_WORDS; word++) {
        size_t first = pulse;
        while (pulse < pulse_count &&
               get_rise_time(record, clock, pulse) <= get_rise_time(record, latch, word))
            pulse++;
        /* The first and last words may be truncated, and the first rise may be the idle level. */
        if (word < 2 || (pulse == pulse_count && word >= MIN_WORDS))
            continue;
        if (word > 2 && pulse - first != word_bits)
            return 0;
        word_bits = pulse - first;
    }
    return word_count >= MIN_WORDS ? word_bits : 0;
}

static bool is_gated_clock(const edge_record *record, unsigned clock) {
    lcd_ps min_period = LCD_NEVER;
    lcd_ps max_period = 0;
    for (size_t pulse = 1; pulse < count_pulses(record, clock); pulse++) {
        lcd_ps period =
            get_rise_time(record, clock, pulse) - get_rise_time(record, clock, pulse - 1);
        min_period = period < min_period ? period : min_period;
        max_period = period > max_period ? period : max_period;
    }
    return max_period / MIN_PAUSE_PERIODS >= min_period;
}

/* Returns the most active channel outside `excluded` that has fewer edges than `clock`, or
 * LCD_NO_CHANNEL. */
static unsigned find_data_channel(const edge_record *record, uint64_t excluded, unsigned clock) {
    unsigned data = LCD_NO_CHANNEL;
    size_t max_edges = MIN_WORDS;
    for (unsigned channel = 0; channel < record->channel_count; channel++) {
        size_t count = record->channels[channel].count;
        if (!lcd_get_level(excluded, channel) && count > max_edges &&
            count < record->channels[clock].count) {
            data = channel;
            max_edges = count;
        }
    }
    return data;
}

bool find_shift_register(const edge_record *record, uint64_t excluded, shift_register *result) {
    for (unsigned clock = 0; clock < record->channel_count; clock++) {
        if (lcd_get_level(excluded, clock) || !is_gated_clock(record, clock))
            continue;
        for (unsigned latch = 0; latch < record->channel_count; latch++) {
            size_t bits =
                lcd_get_level(excluded, latch) ? 0 : count_word_bits(record, clock, latch);
            if (bits < MIN_WORD_BITS || bits > MAX_WORD_BITS)
                continue;
            unsigned data = find_data_channel(record, excluded | get_channel_mask(latch), clock);
            *result = (shift_register){data, clock, latch, bits};
            if (data != LCD_NO_CHANNEL)
                return true;
        }
    }
    return false;
}

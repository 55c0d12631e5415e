#include "netlist/prover/cycle.h"

#include "base/memory.h"

#include <string.h>

constexpr size_t MAX_SEGMENT_COUNT = 160;
/* Around another cycle: enough for a divider by 256 behind one by 2. */
constexpr size_t MAX_OUTER_SEGMENT_COUNT = 2200;
/* A cycle counts once this many periods in a row are equal. */
constexpr size_t PERIOD_COUNT = 3;

static void free_segment(cycle_segment *segment) {
    free(segment->start_values);
    free(segment->offsets);
}

void free_segments(segment_list *list) {
    FOR_EACH (cycle_segment, segment, *list)
        free_segment(segment);
    free(list->items);
    *list = (segment_list){};
}

static uint64_t *copy_values(const uint64_t *values, size_t count) {
    return memcpy(lcd_allocate(count + 1, sizeof *values), values, count * sizeof *values);
}

/* Sets `offsets` to what one step adds to `state`. Returns whether only counters change. */
static bool simulate_step(const bdd_encoding *encoding, uint64_t *node_values,
                          const uint64_t *state, uint64_t *offsets) {
    const netlist *system = encoding->task->system;
    for (size_t i = 0; i < encoding->words.count; i++)
        node_values[encoding->words.items[i].node] = state[i];
    evaluate_encoded_logic(encoding, node_values);
    bool is_counting = true;
    for (size_t i = 0; i < encoding->words.count; i++) {
        const encoded_word *word = &encoding->words.items[i];
        if (word->is_state)
            offsets[i] = (node_values[netlist_get_register(system, word->node)->next] - state[i]) &
                         netlist_get_mask(word->width);
        is_counting &= word->is_counter || offsets[i] == 0;
    }
    return is_counting;
}

static bool has_offset(const uint64_t *offsets, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (offsets[i] != 0)
            return true;
    return false;
}

static bool is_same_segment(const bdd_encoding *encoding, const cycle_segment *a,
                            const cycle_segment *b) {
    for (size_t i = 0; i < encoding->words.count; i++)
        if (a->offsets[i] != b->offsets[i] ||
            (!encoding->words.items[i].is_counter && a->start_values[i] != b->start_values[i]))
            return false;
    return a->step_count == b->step_count;
}

/* Returns the number of segments in the period with which `list` ends, or 0. */
static size_t find_period(const bdd_encoding *encoding, const segment_list *list) {
    for (size_t period = 2; period * PERIOD_COUNT <= list->count; period++) {
        size_t index = list->count - period * (PERIOD_COUNT - 1);
        while (index < list->count &&
               is_same_segment(encoding, &list->items[index], &list->items[index - period]))
            index++;
        if (index == list->count)
            return period;
    }
    return 0;
}

uint64_t find_cycle(const bdd_encoding *encoding, const bool *assignment, uint64_t max_step_count,
                    size_t inner_count, segment_list *cycle) {
    size_t word_count = encoding->words.count;
    LCD_AUTO_FREE uint64_t *node_values =
        lcd_allocate(encoding->task->system->node_count, sizeof *node_values);
    LCD_AUTO_FREE uint64_t *state = lcd_allocate(word_count + 1, sizeof *state);
    LCD_AUTO_FREE uint64_t *offsets = lcd_allocate(word_count + 1, sizeof *offsets);
    for (size_t i = 0; i < word_count; i++)
        state[i] = get_word_value(&encoding->words.items[i], assignment);
    LCD_AUTO_FREE segment_list list = {};
    size_t period = 0;
    uint64_t step_count = 0;
    size_t max_segment_count = inner_count > 0 ? MAX_OUTER_SEGMENT_COUNT : MAX_SEGMENT_COUNT;
    for (; step_count < max_step_count && list.count < max_segment_count; step_count++) {
        bool is_counting = simulate_step(encoding, node_values, state, offsets);
        if (!has_offset(offsets, word_count))
            break;
        cycle_segment *last = list.count > 0 ? &list.items[list.count - 1] : nullptr;
        if (last && is_counting &&
            memcmp(last->offsets, offsets, word_count * sizeof *offsets) == 0)
            last->step_count++;
        else if ((period = find_period(encoding, &list)) > inner_count)
            break;
        else
            *LCD_ARRAY_APPEND(list) = (cycle_segment){1, copy_values(state, word_count),
                                                      copy_values(offsets, word_count)};
        for (size_t i = 0; i < word_count; i++)
            state[i] = (state[i] + offsets[i]) & netlist_get_mask(encoding->words.items[i].width);
    }
    for (size_t i = 0; i < list.count; i++) {
        if (period > inner_count && i + period >= list.count)
            *LCD_ARRAY_APPEND(*cycle) = list.items[i];
        else
            free_segment(&list.items[i]);
    }
    return step_count;
}

#include "netlist/prover/accelerator.h"

#include "base/memory.h"
#include "netlist/prover/cycle.h"

#include <string.h>

/* A larger guard is rebuilt for the values that the constant words have in the frontier. */
constexpr int MAX_GENERAL_GUARD_NODES = 5000;
/* A jump is shorter than 2^MAX_LEVEL_COUNT repetitions, which is months of any clock. */
constexpr unsigned MAX_LEVEL_COUNT = 44;
constexpr unsigned MAX_LOOPS_PER_CALL = 24;
/* The search for cycles backs off between these numbers of calls, while it finds none. */
constexpr uint64_t MIN_SEARCH_INTERVAL = 6;
constexpr uint64_t MAX_SEARCH_INTERVAL = 96;
constexpr unsigned ATTEMPTS_PER_SEARCH = 4;
/* A search that has lasted this many calls may be stepping through a cascade of dividers. */
constexpr uint64_t MIN_OUTER_CYCLE_CALLS = 256;
/* Simulating this many steps costs about as much as one image. */
constexpr uint64_t STEPS_PER_CALL = 256;
constexpr uint64_t MAX_SIMULATED_STEPS = 1 << 18;

static const uint64_t UNIT_STEPS[UNIT_STEP_COUNT] = {0, 1, UINT64_MAX};

typedef struct word_steps {
    BDD by_step[UNIT_STEP_COUNT]; /* the word takes that step; only a counter has the last two */
    BDD any_step;
} word_steps;

/* A sequence of `period` steps that adds `offsets` to the counters, and restores all other words.
 */
typedef struct counting_loop {
    uint64_t period;
    uint64_t *offsets;
    BDD guards[MAX_LEVEL_COUNT]; /* guard k: the loop repeats 2^k times */
    unsigned level_count;
    bool is_too_large; /* with a period of 1: the guards must be rebuilt for each frontier */
} counting_loop;

void accelerator_init(counter_accelerator *self, const bdd_encoding *encoding) {
    *self =
        (counter_accelerator){.encoding = encoding,
                              .steps = lcd_allocate(encoding->words.count + 1, sizeof(word_steps)),
                              .next_search_call = MIN_SEARCH_INTERVAL,
                              .search_interval = MIN_SEARCH_INTERVAL};
    size_t held_count = count_held_bdds();
    for (size_t i = 0; i < encoding->words.count; i++) {
        const encoded_word *word = &encoding->words.items[i];
        word_steps *steps = &self->steps[i];
        for (unsigned k = 0; k < (word->is_counter ? UNIT_STEP_COUNT : 1); k++) {
            store_bdd(&steps->by_step[k],
                      word->is_state ? encode_step(word, UNIT_STEPS[k]) : bddtrue);
            store_bdd(&steps->any_step, bdd_or(steps->any_step, steps->by_step[k]));
        }
        release_bdds(held_count);
    }
}

void accelerator_free(counter_accelerator *self) {
    FOR_EACH (counting_loop, loop, self->loops)
        free(loop->offsets);
    free(self->loops.items);
    free(self->steps);
}

/* Returns `set` with `factor * offsets[i]` added to each counter i. */
static BDD translate_counters(const counter_accelerator *self, BDD set, const uint64_t *offsets,
                              uint64_t factor) {
    for (size_t i = 0; i < self->encoding->words.count; i++) {
        const encoded_word *word = &self->encoding->words.items[i];
        if (word->is_counter && offsets[i] != 0)
            set = translate_set(self->encoding, set, word, factor * offsets[i]);
    }
    return set;
}

static BDD get_step_condition(const counter_accelerator *self, size_t index, uint64_t offset) {
    const encoded_word *word = &self->encoding->words.items[index];
    for (unsigned k = 0; k < UNIT_STEP_COUNT; k++)
        if (offset == (UNIT_STEPS[k] & netlist_get_mask(word->width)))
            return self->steps[index].by_step[k];
    return encode_step(word, offset);
}

static void set_first_guard(counting_loop *loop, BDD guard) {
    store_bdd(&loop->guards[0], guard);
    loop->level_count = 1;
}

static BDD get_guard(const counter_accelerator *self, counting_loop *loop, unsigned level) {
    if (level > 0 && level == loop->level_count) {
        BDD half = loop->guards[level - 1];
        BDD second_half =
            translate_counters(self, half, loop->offsets, -(UINT64_C(1) << (level - 1)));
        store_bdd(&loop->guards[loop->level_count++], bdd_and(half, second_half));
        loop->is_too_large |= bdd_nodecount(loop->guards[level]) > MAX_GENERAL_GUARD_NODES;
    }
    return hold_bdd(loop->guards[level]);
}

/* Returns whether 2^level repetitions of `loop` change any counter. */
static bool changes_any_counter(const counter_accelerator *self, const counting_loop *loop,
                                unsigned level) {
    for (size_t i = 0; i < self->encoding->words.count; i++)
        if (loop->offsets[i] << level & netlist_get_mask(self->encoding->words.items[i].width))
            return true;
    return false;
}

/* Follows `loop` from `states` as far as it goes, by jumps of 1, 2, 4... repetitions. */
static void follow_loop(const counter_accelerator *self, counting_loop *loop, BDD states,
                        jump_list *jumps) {
    bool was_too_large = loop->is_too_large;
    for (unsigned level = 0; level < MAX_LEVEL_COUNT && changes_any_counter(self, loop, level);
         level++) {
        BDD guard = get_guard(self, loop, level);
        BDD sources = hold_bdd(bdd_appex(states, guard, bddop_and, self->encoding->input_set));
        if (sources == bddfalse || (loop->period == 1 && loop->is_too_large && !was_too_large))
            return;
        uint64_t count = UINT64_C(1) << level;
        BDD destinations =
            subtract_set(translate_counters(self, sources, loop->offsets, count), self->reached);
        if (destinations == bddfalse)
            return;
        *LCD_ARRAY_APPEND(*jumps) =
            (counter_jump){guard, destinations, count * loop->period, count, loop->offsets};
        states = hold_bdd(bdd_or(states, destinations));
    }
}

/* Loops of one step */

/* Builds the first guard within `care_set`. Returns false if it has over `max_node_count` nodes. */
static bool build_step_guard(const counter_accelerator *self, counting_loop *loop, BDD care_set,
                             int max_node_count) {
    BDD guard = intersect_sets(care_set, self->encoding->constraint);
    for (size_t i = 0; i < self->encoding->words.count; i++) {
        guard = intersect_sets(guard, get_step_condition(self, i, loop->offsets[i]));
        if (max_node_count < INT32_MAX && bdd_nodecount(guard) > max_node_count)
            return false;
    }
    set_first_guard(loop, guard);
    return true;
}

static counting_loop *get_step_loop(counter_accelerator *self, const uint64_t *offsets) {
    size_t size = self->encoding->words.count * sizeof *offsets;
    FOR_EACH (counting_loop, loop, self->loops)
        if (loop->period == 1 && memcmp(loop->offsets, offsets, size) == 0)
            return loop;
    counting_loop *loop = LCD_ARRAY_APPEND(self->loops);
    *loop =
        (counting_loop){.period = 1, .offsets = memcpy(lcd_allocate(size + 1, 1), offsets, size)};
    loop->is_too_large = !build_step_guard(self, loop, bddtrue, MAX_GENERAL_GUARD_NODES);
    return loop;
}

static void follow_step_loop(counter_accelerator *self, const uint64_t *offsets, BDD states,
                             jump_list *jumps) {
    counting_loop *loop = get_step_loop(self, offsets);
    if (!loop->is_too_large)
        follow_loop(self, loop, states, jumps);
    if (!loop->is_too_large)
        return;
    BDD care_set = states;
    for (size_t i = 0; i < self->encoding->words.count; i++)
        if (offsets[i] != 0)
            care_set = hold_bdd(bdd_exist(care_set, self->encoding->words.items[i].variable_set));
    build_step_guard(self, loop, care_set, INT32_MAX);
    follow_loop(self, loop, states, jumps);
}

/* Splits the states of `frontier` in which only counters move by the steps that those take. */
static void follow_step_loops(counter_accelerator *self, BDD frontier, jump_list *jumps) {
    const bdd_encoding *encoding = self->encoding;
    BDD remaining = intersect_sets(frontier, encoding->constraint);
    for (size_t i = 0; i < encoding->words.count; i++)
        remaining = intersect_sets(remaining, self->steps[i].any_step);
    LCD_AUTO_FREE bool *assignment = lcd_allocate((size_t)encoding->variable_count, sizeof(bool));
    LCD_AUTO_FREE uint64_t *offsets = lcd_allocate(encoding->words.count + 1, sizeof *offsets);
    for (unsigned count = 0; count < MAX_LOOPS_PER_CALL && remaining != bddfalse; count++) {
        pick_member(remaining, assignment);
        BDD part = remaining;
        bool has_offset = false;
        for (size_t i = 0; i < encoding->words.count; i++) {
            if (!encoding->words.items[i].is_counter)
                continue;
            unsigned k = 0;
            while (!is_member(self->steps[i].by_step[k], assignment))
                k++;
            offsets[i] = UNIT_STEPS[k] & netlist_get_mask(encoding->words.items[i].width);
            part = intersect_sets(part, self->steps[i].by_step[k]);
            has_offset |= k != 0;
        }
        remaining = subtract_set(remaining, part);
        if (has_offset)
            follow_step_loop(self, offsets, hold_bdd(bdd_exist(part, encoding->input_set)), jumps);
    }
}

/* Loops of several steps */

/* Returns the condition for one step of `segment`, given the values there of the words that are set
 * in `is_fixed`; or bddfalse if it is too large. */
static BDD encode_segment_step(const counter_accelerator *self, const cycle_segment *segment,
                               const bool *is_fixed) {
    const bdd_encoding *encoding = self->encoding;
    BDD values = bddtrue;
    for (size_t i = 0; i < encoding->words.count; i++)
        if (is_fixed[i])
            values = intersect_sets(
                values, encode_value(&encoding->words.items[i], segment->start_values[i]));
    BDD guard = intersect_sets(values, encoding->constraint);
    for (size_t i = 0; i < encoding->words.count; i++) {
        const encoded_word *word = &encoding->words.items[i];
        uint64_t offset = segment->offsets[i];
        guard =
            intersect_sets(guard, word->is_counter || offset == 0
                                      ? get_step_condition(self, i, offset)
                                      : encode_next_value(word, segment->start_values[i] + offset));
        if (bdd_nodecount(guard) > MAX_GENERAL_GUARD_NODES)
            return bddfalse;
    }
    return hold_bdd(bdd_restrict(guard, values));
}

/* Returns the condition that all the steps of `cycle` are taken, or bddfalse if it is too large.
 * Every word other than a counter that changes in `cycle` must be set in `is_fixed`. */
static BDD encode_cycle(const counter_accelerator *self, const segment_list *cycle,
                        const bool *is_fixed) {
    BDD guard = bddtrue;
    for (size_t index = cycle->count; index-- > 0 && guard != bddfalse;) {
        const cycle_segment *segment = &cycle->items[index];
        BDD steps = encode_segment_step(self, segment, is_fixed);
        for (uint64_t count = 1; count <= segment->step_count; count *= 2) {
            if (segment->step_count & count)
                guard = intersect_sets(steps,
                                       translate_counters(self, guard, segment->offsets, -count));
            if (2 * count <= segment->step_count)
                steps = intersect_sets(steps,
                                       translate_counters(self, steps, segment->offsets, -count));
        }
    }
    return guard;
}

static uint64_t count_cycle_steps(const segment_list *cycle) {
    uint64_t step_count = 0;
    FOR_EACH (cycle_segment, segment, *cycle)
        step_count += segment->step_count;
    return step_count;
}

/* Returns whether `cycle` passes through the start of a loop of at least `min_period` steps. */
static bool is_known_cycle(const counter_accelerator *self, const segment_list *cycle,
                           uint64_t min_period) {
    LCD_AUTO_FREE bool *assignment =
        lcd_allocate((size_t)self->encoding->variable_count, sizeof(bool));
    FOR_EACH (cycle_segment, segment, *cycle) {
        for (size_t i = 0; i < self->encoding->words.count; i++)
            set_word_value(&self->encoding->words.items[i], assignment, segment->start_values[i]);
        FOR_EACH (counting_loop, loop, self->loops)
            if (loop->period >= min_period && is_member(loop->guards[0], assignment))
                return true;
    }
    return false;
}

/* Returns whether `cycle` has become a loop. */
static bool add_cycle_loop(counter_accelerator *self, const segment_list *cycle) {
    size_t word_count = self->encoding->words.count;
    const encoded_word *words = self->encoding->words.items;
    counting_loop loop = {count_cycle_steps(cycle),
                          .offsets = lcd_allocate(word_count, sizeof(uint64_t))};
    LCD_AUTO_FREE bool *is_changed = lcd_allocate(word_count, sizeof(bool));
    LCD_AUTO_FREE bool *is_fixed = lcd_allocate(word_count, sizeof(bool));
    FOR_EACH (cycle_segment, segment, *cycle) {
        for (size_t i = 0; i < word_count; i++) {
            loop.offsets[i] = (loop.offsets[i] + segment->step_count * segment->offsets[i]) &
                              netlist_get_mask(words[i].width);
            is_changed[i] |= segment->offsets[i] != 0;
        }
    }
    /* The second attempt also fixes the words that stay constant, other than data. */
    BDD guard = bddfalse;
    for (int attempt = 0; attempt < 2 && guard == bddfalse && changes_any_counter(self, &loop, 0);
         attempt++) {
        for (size_t i = 0; i < word_count; i++)
            is_fixed[i] = is_changed[i] ? !words[i].is_counter
                                        : attempt > 0 && words[i].is_state &&
                                              self->encoding->task->classes[words[i].node].role <
                                                  ROLE_NARROW_DATA;
        guard = encode_cycle(self, cycle, is_fixed);
    }
    if (guard == bddfalse) {
        free(loop.offsets);
        return false;
    }
    for (size_t i = 0; i < word_count; i++)
        if (is_fixed[i] || (is_changed[i] && loop.offsets[i] == 0))
            guard = intersect_sets(guard, encode_value(&words[i], cycle->items[0].start_values[i]));
    set_first_guard(&loop, guard);
    *LCD_ARRAY_APPEND(self->loops) = loop;
    return true;
}

/* Sets `assignment` to a member of `frontier`, in which each input is all zeros or all ones. */
static void pick_random_start(counter_accelerator *self, BDD frontier, bool *assignment) {
    FOR_EACH (encoded_word, word, self->encoding->words) {
        /* Knuth's linear congruential generator. */
        self->random_state = self->random_state * 6364136223846793005U + 1442695040888963407U;
        set_word_value(word, assignment, -(self->random_state >> 63));
    }
    pick_member(frontier, assignment);
}

static void search_for_cycle(counter_accelerator *self, BDD frontier) {
    LCD_AUTO_FREE bool *assignment =
        lcd_allocate((size_t)self->encoding->variable_count, sizeof(bool));
    pick_member(frontier, assignment);
    uint64_t max_step_count = self->call_count * STEPS_PER_CALL / 4, step_count = 0;
    max_step_count = max_step_count < MAX_SIMULATED_STEPS ? max_step_count : MAX_SIMULATED_STEPS;
    bool has_found = false;
    for (unsigned attempt = 0; attempt < ATTEMPTS_PER_SEARCH && !has_found; attempt++) {
        LCD_CLEANUP(free_segments) segment_list cycle = {};
        step_count += find_cycle(self->encoding, assignment, max_step_count, 0, &cycle);
        bool is_known = is_known_cycle(self, &cycle, 2);
        while (is_known && self->call_count >= MIN_OUTER_CYCLE_CALLS) {
            size_t inner_count = cycle.count;
            free_segments(&cycle);
            step_count +=
                find_cycle(self->encoding, assignment, max_step_count, inner_count, &cycle);
            is_known = is_known_cycle(self, &cycle, count_cycle_steps(&cycle));
        }
        has_found = cycle.count > 0 && !is_known && add_cycle_loop(self, &cycle);
        pick_random_start(self, frontier, assignment);
    }
    if (has_found)
        self->search_interval = MIN_SEARCH_INTERVAL;
    else if (self->search_interval < MAX_SEARCH_INTERVAL)
        self->search_interval *= 2;
    self->next_search_call = self->call_count + self->search_interval + step_count / STEPS_PER_CALL;
}

void accelerator_find_jumps(counter_accelerator *self, BDD frontier, BDD reached,
                            jump_list *jumps) {
    self->reached = reached;
    if (++self->call_count >= self->next_search_call)
        search_for_cycle(self, frontier);
    size_t first_jump = jumps->count;
    follow_step_loops(self, frontier, jumps);
    size_t end_jump = jumps->count;
    FOR_EACH (counting_loop, loop, self->loops) {
        if (loop->period == 1)
            continue;
        /* The loop may start in a state that a jump of single steps passes through. */
        for (; first_jump < end_jump; first_jump++)
            frontier = hold_bdd(bdd_or(frontier, jumps->items[first_jump].destinations));
        follow_loop(self, loop, frontier, jumps);
    }
}

#include "netlist/skipper.h"

#include "base/memory.h"
#include "netlist/linear_map.h"
#include "netlist/term_solver.h"

#include <stdlib.h>

/* A short search finds waits on counters, also behind a clock that is divided by 2 or 4. A long one
 * finds a prescaler. */
constexpr uint64_t MAX_SHORT_PERIOD_FRAMES = 4;
constexpr unsigned MAX_DIVIDER_BITS = 11;
constexpr uint64_t MAX_OBSERVATION_FRAMES = 1 << 15;
constexpr uint64_t MIN_OBSERVATION_FRAMES = 128;
/* Two reloads of a counter reverse its direction this often. */
constexpr unsigned PRESCALER_REVERSAL_COUNT = 3;
/* In registers: a synchroniser of two stages, and one more. */
constexpr unsigned MAX_COPY_DEPTH = 3;
/* A long search finds the period of a narrower one, also while logic reads it. */
constexpr unsigned MIN_LFSR_WIDTH = 8;
constexpr uint64_t MAX_BACKOFF_FRAMES = 1 << 15;
/* In units of netlist_evaluator.work. */
constexpr uint64_t MIN_BACKOFF_WORK = 2000;
constexpr uint64_t MAX_BACKOFF_WORK = 1 << 24;
constexpr uint64_t BDD_OPERATION_WORK = 20;
/* A bound of this many frames is not worth the time that BDDs take to improve it. */
constexpr uint64_t SUFFICIENT_SKIP_FRAMES = 1 << 14;

typedef struct tracked_register {
    netlist_id node;
    uint64_t mask;
    bool is_counter;
    uint64_t divider_bits;   /* the low bits of a counter that logic reads on their own */
    unsigned reversal_count; /* in the last observation */
    bool is_falling;
    uint64_t start_value;
    uint64_t step;
    uint64_t cycle_value;
    linear_map *period_map; /* of a possible LFSR; nullptr for any other register */
    term_id unknown_term;   /* of an LFSR that changes in the period; else NO_TERM */
    bool is_nonlinear;      /* in the last proof in which it changed */
} tracked_register;

/* Also counts as counters the registers that copy one, as in a pipeline or a display's digits. */
static void mark_counter_copies(counter_skipper *self) {
    const netlist *design = self->evaluator->design;
    LCD_AUTO_FREE bool *is_copy = lcd_allocate(design->node_count, sizeof *is_copy);
    for (unsigned depth = 0; depth < MAX_COPY_DEPTH; depth++) {
        for (size_t id = 0; id < design->node_count; id++) {
            const netlist_node *node = &design->nodes[id];
            is_copy[id] =
                node->operation == NETLIST_REGISTER && self->registers[node->immediate].is_counter;
            bool is_affine = node->operation >= NETLIST_MUX || node->operation == NETLIST_ADD ||
                             node->operation == NETLIST_SUBTRACT;
            for (unsigned i = node->operation == NETLIST_MUX;
                 is_affine && i < NETLIST_OPERAND_COUNT; i++)
                is_copy[id] |= node->width > 1 && is_copy[node->operands[i]];
        }
        for (size_t i = 0; i < design->register_count; i++)
            self->registers[i].is_counter |= is_copy[design->registers[i].next];
    }
}

void skipper_init(counter_skipper *self, netlist_evaluator *evaluator) {
    const netlist *design = evaluator->design;
    *self = (counter_skipper){
        .evaluator = evaluator,
        .registers = lcd_allocate(design->register_count + 1, sizeof(tracked_register)),
        .long_search_work = MIN_BACKOFF_WORK,
        .observation_frames = MIN_OBSERVATION_FRAMES,
    };
    for (size_t i = 0; i < design->register_count; i++) {
        netlist_id node = design->registers[i].node;
        self->registers[i] = (tracked_register){.node = node,
                                                .mask = netlist_get_mask(design->nodes[node].width),
                                                .is_counter = netlist_is_counter(design, i)};
        if (!self->registers[i].is_counter && design->nodes[node].width >= MIN_LFSR_WIDTH &&
            netlist_has_xor_feedback(design, i))
            self->registers[i].period_map = lcd_allocate(1, sizeof(linear_map));
    }
    mark_counter_copies(self);
    for (size_t id = 0; id < design->node_count; id++) {
        const netlist_node *node = &design->nodes[id];
        const netlist_node *source = &design->nodes[node->operands[0]];
        unsigned end = (unsigned)node->immediate + node->width;
        if (node->operation == NETLIST_SLICE && source->operation == NETLIST_REGISTER &&
            end <= MAX_DIVIDER_BITS && end < source->width)
            self->registers[source->immediate].divider_bits |= netlist_get_mask(end);
    }
}

void skipper_free(counter_skipper *self) {
    for (size_t i = 0; self->registers && i < self->evaluator->design->register_count; i++)
        free(self->registers[i].period_map);
    free(self->registers);
    terms_free(&self->terms);
    term_solver_stop();
    *self = (counter_skipper){};
}

#define FOR_EACH_REGISTER(self, tracked)                                                           \
    for (tracked_register * (tracked) = (self)->registers,                                         \
                            *end = (tracked) + (self)->evaluator->design->register_count;          \
         (tracked) < end; (tracked)++)

/* Backing off */

static uint64_t clamp_value(uint64_t value, uint64_t min, uint64_t max) {
    return value < min ? min : value > max ? max : value;
}

static void enter_phase(counter_skipper *self, skipper_phase phase) {
    if (self->phase == SKIPPER_PROVING)
        evaluator_set_terms(self->evaluator, nullptr);
    self->phase = phase;
    self->elapsed_frames = 0;
    self->wait_frames = self->backoff_frames;
}

/* Spaces the attempts out while they cost more than the `saved_work`. */
static void score_attempt(counter_skipper *self, uint64_t saved_work) {
    uint64_t spent_work = self->evaluator->work - self->attempt_start_work;
    bool is_profitable = saved_work > spent_work;
    if (is_profitable || !self->is_long_search)
        self->backoff_frames =
            is_profitable ? 0 : clamp_value(2 * self->backoff_frames, 1, MAX_BACKOFF_FRAMES);
    if (!self->is_long_search)
        return;
    is_profitable &= self->period_frames > MAX_SHORT_PERIOD_FRAMES;
    /* The next search looks for a slower prescaler, or for the common period of several. */
    if (!is_profitable && self->long_period_frames == 0)
        self->observation_frames = self->observation_frames < MAX_OBSERVATION_FRAMES
                                       ? 2 * self->observation_frames
                                       : MIN_OBSERVATION_FRAMES;
    self->long_period_frames = is_profitable ? self->period_frames : 0;
    self->long_backoff_work = is_profitable
                                  ? 0
                                  : clamp_value(2 * self->long_backoff_work, 4 * spent_work,
                                                MAX_BACKOFF_WORK + 16 * spent_work);
    self->long_search_work = self->evaluator->work + MIN_BACKOFF_WORK + self->long_backoff_work;
}

static void abandon_attempt(counter_skipper *self) {
    score_attempt(self, 0);
    enter_phase(self, SKIPPER_WAITING);
}

void skipper_interrupt(counter_skipper *self) {
    self->cycle_frames = self->cycle_window_skips = 0;
    uint64_t observation_frames =
        self->observation_frames / (self->phase == SKIPPER_OBSERVING ? 2 : 1);
    if (self->phase == SKIPPER_REPEATING)
        enter_phase(self, SKIPPER_WAITING);
    else if (self->phase != SKIPPER_WAITING)
        abandon_attempt(self);
    self->observation_frames = clamp_value(observation_frames, MIN_OBSERVATION_FRAMES, UINT64_MAX);
    /* Most waits are over before the expensive methods would pay. */
    uint64_t earliest_work = self->evaluator->work + MIN_BACKOFF_WORK;
    self->long_search_work = clamp_value(self->long_search_work, earliest_work, UINT64_MAX);
    self->next_solver_work = clamp_value(self->next_solver_work, earliest_work, UINT64_MAX);
}

/* Searching */

static void begin_window(counter_skipper *self, skipper_phase phase, uint64_t frame_count) {
    enter_phase(self, phase);
    self->window_frames = frame_count;
    self->window_start_work = self->evaluator->work;
    FOR_EACH_REGISTER(self, tracked) {
        tracked->start_value = self->evaluator->values[tracked->node];
        if (phase == SKIPPER_OBSERVING)
            tracked->reversal_count = 0;
    }
    self->evaluator->work += self->evaluator->design->register_count / 4;
}

static void begin_attempt(counter_skipper *self) {
    uint64_t work = self->evaluator->work;
    self->is_long_search = work >= self->long_search_work;
    self->attempt_start_work = work;
    if (!self->is_long_search)
        begin_window(self, SKIPPER_SEARCHING, 1);
    else if (self->long_period_frames > 0)
        begin_window(self, SKIPPER_SEARCHING, self->long_period_frames);
    else
        begin_window(self, SKIPPER_OBSERVING, self->observation_frames);
}

static void observe_frame(counter_skipper *self) {
    FOR_EACH_REGISTER(self, tracked) {
        uint64_t value = self->evaluator->values[tracked->node];
        if (!tracked->is_counter || value == tracked->start_value)
            continue;
        tracked->reversal_count += tracked->is_falling != (value < tracked->start_value);
        tracked->is_falling = value < tracked->start_value;
        tracked->start_value = value;
    }
    self->evaluator->work += self->evaluator->design->register_count / 8;
    if (self->elapsed_frames == self->window_frames)
        begin_window(self, SKIPPER_SEARCHING, self->window_frames / 2);
}

static bool has_repeated(const counter_skipper *self) {
    FOR_EACH_REGISTER(self, tracked) {
        uint64_t changes = self->evaluator->values[tracked->node] ^ tracked->start_value;
        if (changes == 0 ||
            (tracked->period_map && !(self->is_long_search && tracked->is_nonlinear)))
            continue;
        if (!tracked->is_counter ||
            (self->is_long_search && (tracked->reversal_count >= PRESCALER_REVERSAL_COUNT ||
                                      (changes & tracked->divider_bits) != 0)))
            return false;
    }
    return true;
}

/* Proving */

static void begin_proof(counter_skipper *self) {
    netlist_evaluator *evaluator = self->evaluator;
    self->period_frames = self->elapsed_frames;
    self->period_work = evaluator->work - self->window_start_work;
    enter_phase(self, SKIPPER_PROVING);
    terms_clear(&self->terms);
    evaluator_set_terms(evaluator, &self->terms);
    evaluator->has_outside_activity = false;
    FOR_EACH_REGISTER(self, tracked) {
        uint64_t value = evaluator->values[tracked->node];
        tracked->step = (value - tracked->start_value) & tracked->mask;
        tracked->start_value = value;
        tracked->unknown_term = NO_TERM;
        if (tracked->step == 0)
            continue;
        unsigned width = evaluator->design->nodes[tracked->node].width;
        if (tracked->period_map)
            tracked->unknown_term = terms_add_unknown(&self->terms, width, value);
        evaluator_set_node(evaluator, tracked->node, value,
                           tracked->period_map
                               ? tracked->unknown_term
                               : terms_add_counter(&self->terms, width, value, tracked->step));
    }
    /* The next edge samples values that must have their terms by then. */
    self->terms.is_void |= !evaluator_settle(evaluator);
}

static void search_frame(counter_skipper *self) {
    self->evaluator->work += self->evaluator->design->register_count / 8;
    uint64_t max_frames = self->is_long_search ? self->observation_frames : MAX_SHORT_PERIOD_FRAMES;
    if (has_repeated(self))
        begin_proof(self);
    else if (self->elapsed_frames >= max_frames)
        abandon_attempt(self);
    else if (self->elapsed_frames == self->window_frames)
        begin_window(self, SKIPPER_SEARCHING, 2 * self->window_frames);
}

/* Returns how many periods, from the one just simulated on, behave alike. */
static uint64_t count_repetitions(counter_skipper *self, uint64_t period_work) {
    netlist_evaluator *evaluator = self->evaluator;
    uint64_t bound = terms_bound_repetitions(&self->terms);
    if (self->terms.is_void || bound * self->period_frames >= SUFFICIENT_SKIP_FRAMES ||
        evaluator->work < self->next_solver_work)
        return bound;
    uint64_t operation_count = 0;
    uint64_t exact = term_solver_count_repetitions(&self->terms, &operation_count);
    uint64_t solver_work = MIN_BACKOFF_WORK / 4 + BDD_OPERATION_WORK * operation_count;
    evaluator->work += solver_work;
    /* Without the solver, each `bound` periods would have taken an attempt of several periods. */
    bool is_profitable = (exact / bound - 1) * period_work * clamp_value(bound, 1, 8) > solver_work;
    self->solver_backoff_work = is_profitable ? 0
                                              : clamp_value(2 * self->solver_backoff_work,
                                                            solver_work, MAX_BACKOFF_WORK / 16);
    self->next_solver_work = evaluator->work + self->solver_backoff_work;
    return exact;
}

static void finish_proof(counter_skipper *self) {
    netlist_evaluator *evaluator = self->evaluator;
    FOR_EACH_REGISTER(self, tracked) {
        if (tracked->unknown_term != NO_TERM) {
            tracked->is_nonlinear =
                !linear_map_extract(tracked->period_map, &self->terms, tracked->unknown_term,
                                    evaluator->node_terms[tracked->node], &evaluator->work);
            self->terms.is_void |= tracked->is_nonlinear;
            continue;
        }
        self->terms.is_void |= evaluator->values[tracked->node] !=
                               ((tracked->start_value + tracked->step) & tracked->mask);
        terms_require_step(&self->terms, evaluator->node_terms[tracked->node], tracked->step);
    }
    evaluator->work += evaluator->design->register_count / 2;
    uint64_t period_work = self->compiled_frame_work > 0
                               ? self->compiled_frame_work * self->period_frames
                               : self->period_work;
    self->remaining_periods = count_repetitions(self, period_work) - 1;
    score_attempt(self, self->remaining_periods * period_work);
    enter_phase(self, self->remaining_periods > 0 ? SKIPPER_REPEATING : SKIPPER_WAITING);
}

/* Skipping */

/* Ends a repetition. Brent's algorithm, on the states at these ends, finds the cycle of an idle
 * design whose counters keep reloading. */
static void end_repetition(counter_skipper *self) {
    const netlist_evaluator *evaluator = self->evaluator;
    enter_phase(self, SKIPPER_WAITING);
    if (self->cycle_frames > 0)
        return;
    bool is_equal =
        self->cycle_window_skips > 0 && self->cycle_memory_version == evaluator->memory_version;
    FOR_EACH_REGISTER(self, tracked) {
        is_equal &= tracked->cycle_value == evaluator->values[tracked->node];
    }
    if (is_equal)
        self->cycle_frames = self->cycle_age_frames;
    if (is_equal || ++self->cycle_age_skips < self->cycle_window_skips)
        return;
    self->cycle_window_skips = 2 * self->cycle_window_skips + 1;
    self->cycle_age_skips = self->cycle_age_frames = 0;
    self->cycle_memory_version = evaluator->memory_version;
    FOR_EACH_REGISTER(self, tracked) {
        tracked->cycle_value = evaluator->values[tracked->node];
    }
}

bool skipper_end_frame(counter_skipper *self) {
    self->elapsed_frames++;
    self->cycle_age_frames++;
    switch (self->phase) {
    case SKIPPER_WAITING:
        if (self->wait_frames-- == 0 || self->evaluator->work >= self->long_search_work)
            begin_attempt(self);
        break;
    case SKIPPER_OBSERVING:
        observe_frame(self);
        break;
    case SKIPPER_SEARCHING:
        search_frame(self);
        break;
    case SKIPPER_PROVING:
        if (self->elapsed_frames == self->period_frames)
            finish_proof(self);
        break;
    case SKIPPER_REPEATING:
        if (self->elapsed_frames < self->period_frames)
            break;
        self->elapsed_frames = 0;
        if (--self->remaining_periods == 0)
            end_repetition(self);
        break;
    }
    return self->phase == SKIPPER_REPEATING && self->elapsed_frames == 0;
}

void skipper_skip_periods(counter_skipper *self, uint64_t period_count) {
    netlist_evaluator *evaluator = self->evaluator;
    FOR_EACH_REGISTER(self, tracked) {
        uint64_t value = evaluator->values[tracked->node];
        value = tracked->unknown_term != NO_TERM
                    ? linear_map_iterate(tracked->period_map, value, period_count, &evaluator->work)
                    : value + tracked->step * period_count;
        evaluator_set_node(evaluator, tracked->node, value & tracked->mask, NO_TERM);
    }
    evaluator->work += evaluator->design->register_count / 2;
    self->cycle_age_frames += period_count * self->period_frames;
    self->remaining_periods -= period_count;
    if (self->remaining_periods == 0)
        end_repetition(self);
}

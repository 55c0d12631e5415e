#include "netlist/simulation.h"

#include "base/memory.h"

#include <stdlib.h>

__extension__ typedef unsigned __int128 uint128;

constexpr int64_t PS_PER_SECOND = 1'000'000'000'000;
/* If the clocks repeat only after more edges than this, a frame is a cycle of the fastest. */
constexpr uint64_t MAX_FRAME_EDGES = 1024;
/* Slower clocks join the frames once they have interrupted this often, and as large a share. */
constexpr uint64_t MAX_OUTSIDE_INTERRUPTS = 200;
constexpr uint64_t FRAMES_PER_OUTSIDE_INTERRUPT = 1024;
/* After this many complete lead-ins, one takes at most LEAD_IN_SCALE / their count of its skip, so
 * that their total length grows only logarithmically. */
constexpr uint64_t COMPLETE_LEAD_IN_COUNT = 1000;
constexpr uint64_t LEAD_IN_SCALE = 32;
/* A wait shorter than this does not repay the interpreter's return after the kernel. */
constexpr uint64_t MIN_COMPILED_FRAMES = 8;
/* In units of netlist_evaluator.work, which is about 8 ns on the machine of docs/performance.md. */
constexpr uint64_t COMPILE_BASE_WORK = 8'000'000;
constexpr uint64_t COMPILE_NODE_WORK = 25'000;
constexpr uint64_t COMPILE_NODE_PAIR_WORK = 12;
constexpr uint64_t KERNEL_BASE_WORK = 5;
constexpr uint64_t KERNEL_NODES_PER_WORK = 200;

void netlist_simulation_init(netlist_simulation *self, const netlist *design,
                             netlist_observed observed) {
    *self = (netlist_simulation){
        .next_edge_ps = INT64_MAX,
        .work_limit = UINT64_MAX,
        .watched_values = lcd_allocate(observed.watched_count, sizeof(uint64_t)),
    };
    evaluator_init(&self->evaluator, design, observed);
    skipper_init(&self->skipper, &self->evaluator);
    self->edge_histories =
        lcd_allocate(self->evaluator.domain_count + 1, sizeof *self->edge_histories);
    for (size_t i = 0; i < self->evaluator.domain_count; i++)
        self->edge_histories[i] = (netlist_edge_history){.is_high = true, .last_rise_ps = -1};
}

void netlist_simulation_free(netlist_simulation *self) {
    skipper_free(&self->skipper);
    evaluator_free(&self->evaluator);
    free(self->clocks);
    free(self->edge_histories);
    free(self->watched_values);
    *self = (netlist_simulation){};
}

/* Clocks */

static int64_t get_edge_time(const netlist_clock *clock, uint64_t edge_number) {
    return clock->start_ps +
           (int64_t)((uint128)edge_number * PS_PER_SECOND / (uint64_t)(2 * clock->hz));
}

static uint64_t count_edges_before(const netlist_clock *clock, int64_t time_ps) {
    if (time_ps <= clock->start_ps)
        return 0;
    uint128 scaled = (uint128)(time_ps - clock->start_ps) * (uint64_t)(2 * clock->hz);
    return (uint64_t)((scaled - 1) / PS_PER_SECOND);
}

static void set_edge_count(netlist_clock *clock, uint64_t edge_count) {
    clock->edge_count = edge_count;
    clock->next_edge_ps = clock->is_stopped ? INT64_MAX : get_edge_time(clock, edge_count + 1);
    clock->accumulated_remainder =
        (int64_t)((uint128)(edge_count + 1) * PS_PER_SECOND % (uint64_t)(2 * clock->hz));
}

static void find_next_edge(netlist_simulation *self) {
    self->next_edge_ps = INT64_MAX;
    for (size_t i = 0; i < self->clock_count; i++)
        if (self->clocks[i].next_edge_ps < self->next_edge_ps)
            self->next_edge_ps = self->clocks[i].next_edge_ps;
}

static int64_t get_common_divisor(int64_t a, int64_t b) {
    return b == 0 ? a : get_common_divisor(b, a % b);
}

/* With several clocks a frame is a whole number of picoseconds, so that the rounding of edge times,
 * and with it their order, is the same in every frame. */
static void plan_frames(netlist_simulation *self) {
    netlist_clock *end = self->clocks + self->clock_count;
    netlist_clock *fastest = nullptr;
    int64_t frame_hz = PS_PER_SECOND;
    int64_t total_hz = 0;
    for (netlist_clock *clock = self->clocks; clock < end; clock++) {
        if (clock->is_stopped)
            continue;
        fastest = !fastest || clock->hz > fastest->hz ? clock : fastest;
        frame_hz = get_common_divisor(frame_hz, clock->hz);
        total_hz += clock->hz;
    }
    bool is_common = self->needs_common_frames && fastest && total_hz > fastest->hz &&
                     (uint64_t)(2 * total_hz / frame_hz) <= MAX_FRAME_EDGES;
    for (netlist_clock *clock = self->clocks; clock < end; clock++)
        clock->edges_per_frame = clock->is_stopped  ? 0
                                 : is_common        ? (uint64_t)(2 * clock->hz / frame_hz)
                                 : clock == fastest ? 2
                                                    : 0;
    self->frame_clock = fastest;
    netlist_evaluator *evaluator = &self->evaluator;
    for (size_t i = 0; i < evaluator->domain_count; i++) {
        evaluator->domains[i].is_outside_frames = false;
        for (netlist_clock *clock = self->clocks; clock < end; clock++)
            evaluator->domains[i].is_outside_frames |=
                clock->edges_per_frame == 0 && !clock->is_stopped &&
                clock->input == evaluator->domains[i].trigger;
    }
    self->frame_edges_left = fastest ? fastest->edges_per_frame - fastest->edge_count % 2 : 0;
    skipper_interrupt(&self->skipper);
    find_next_edge(self);
}

/* Call plan_frames afterwards. */
static void connect_clock(netlist_simulation *self, netlist_clock *clock) {
    const netlist_evaluator *evaluator = &self->evaluator;
    clock->is_plain = evaluator_is_plain_clock(evaluator, clock->input);
    clock->domain_level = nullptr;
    for (size_t i = 0; i < evaluator->domain_count; i++)
        if (evaluator->domains[i].trigger == clock->input)
            clock->domain_level = evaluator_get_clock_level(evaluator, i);
    bool resumes = clock->is_stopped && evaluator->is_evaluated[clock->input];
    clock->is_stopped = !evaluator->is_evaluated[clock->input];
    if (resumes) {
        /* It keeps its phase, and goes on with the first edge away from the level that it has. */
        uint64_t edge_count = count_edges_before(clock, self->now_ps + 1);
        bool is_high = evaluator->values[clock->input] & clock->mask;
        clock->edge_count = edge_count + (edge_count + is_high) % 2;
    }
    set_edge_count(clock, clock->edge_count);
}

void netlist_simulation_add_clock(netlist_simulation *self, netlist_id bit, int64_t hz,
                                  int64_t start_ps) {
    const netlist_node *node = &self->evaluator.design->nodes[bit];
    bool is_slice = node->operation == NETLIST_SLICE;
    netlist_clock *clock = LCD_APPEND(self->clocks, self->clock_count);
    *clock = (netlist_clock){.input = is_slice ? node->operands[0] : bit,
                             .mask = UINT64_C(1) << (is_slice ? node->immediate : 0),
                             .hz = hz,
                             .start_ps = start_ps,
                             .half_period_ps = PS_PER_SECOND / (2 * hz),
                             .remainder = PS_PER_SECOND % (2 * hz)};
    connect_clock(self, clock);
    plan_frames(self);
}

void netlist_simulation_update_observed(netlist_simulation *self) {
    netlist_evaluator *evaluator = &self->evaluator;
    skipper_interrupt(&self->skipper);
    evaluator_update_observed(evaluator);
    for (size_t i = 0; i < self->clock_count; i++)
        connect_clock(self, &self->clocks[i]);
    plan_frames(self);
    evaluator_update_all(evaluator);
    for (size_t i = 0; i < evaluator->variable_watched_count; i++)
        self->watched_values[i] = evaluator->values[evaluator->variable_watched[i]];
    self->kernel = nullptr;
    self->has_tried_compiling = false;
    self->skipper.compiled_frame_work = 0;
}

/* Settling */

static uint64_t get_kernel_work(const netlist_simulation *self) {
    return KERNEL_BASE_WORK + self->evaluator.domain_count / 2 +
           self->evaluator.evaluated_node_count / KERNEL_NODES_PER_WORK;
}

static inline bool settle_evaluator(netlist_simulation *self) {
    netlist_evaluator *evaluator = &self->evaluator;
    if (!self->kernel || evaluator->has_held_loop || self->skipper.phase != SKIPPER_WAITING ||
        (!evaluator->is_stale && self->skipper.wait_frames < MIN_COMPILED_FRAMES))
        return evaluator_settle(evaluator);
    evaluator->is_stale = true;
    evaluator->memory_version += evaluator->design->write_port_count;
    evaluator->work += get_kernel_work(self);
    /* The interpreter continues where the kernel stops at a loop. */
    return self->kernel(evaluator->values, evaluator->memories) || evaluator_settle(evaluator);
}

static inline void update_edge_histories(netlist_simulation *self) {
    const uint64_t *levels = evaluator_get_clock_level(&self->evaluator, 0);
    for (size_t i = 0; i < self->evaluator.domain_count; i++) {
        netlist_edge_history *history = &self->edge_histories[i];
        if (levels[i] && !history->is_high) {
            if (history->last_rise_ps >= 0)
                history->period_ps = self->now_ps - history->last_rise_ps;
            history->last_rise_ps = self->now_ps;
        }
        history->is_high = levels[i] != 0;
    }
}

static inline netlist_stop_reason settle_and_compare(netlist_simulation *self) {
    netlist_evaluator *evaluator = &self->evaluator;
    const netlist_id *watched = evaluator->variable_watched;
    uint64_t *high_bits = evaluator_get_high_bits(evaluator);
    *high_bits = 0;
    self->needs_recording = true;
    if (!(self->is_powered ? settle_evaluator(self) : evaluator_power_on(evaluator)))
        return NETLIST_LOOP_FOUND;
    self->is_powered = true;
    update_edge_histories(self);
    self->pulsed_bits =
        *high_bits & self->pulse_mask & ~(self->watched_values[0] | evaluator->values[watched[0]]);
    uint64_t changes = self->pulsed_bits;
    for (size_t i = 0, count = evaluator->variable_watched_count; i < count; i++) {
        uint64_t value = evaluator->values[watched[i]];
        changes |= self->watched_values[i] ^ value;
        self->watched_values[i] = value;
    }
    if (changes == 0)
        return NETLIST_AT_DEADLINE;
    skipper_interrupt(&self->skipper);
    return NETLIST_WATCHED_CHANGED;
}

void netlist_simulation_set_input(netlist_simulation *self, netlist_id input, uint64_t value) {
    for (const netlist_clock *clock = self->clocks; clock < self->clocks + self->clock_count;
         clock++)
        if (clock->input == input)
            value ^= (value ^ self->evaluator.values[input]) & clock->mask;
    if (self->evaluator.values[input] == value)
        return;
    skipper_interrupt(&self->skipper);
    evaluator_set_node(&self->evaluator, input, value, NO_TERM);
}

netlist_stop_reason netlist_simulation_settle(netlist_simulation *self) {
    return settle_and_compare(self);
}

/* Time */

static inline void advance_time(netlist_simulation *self, int64_t time_ps) {
    if (time_ps == self->now_ps)
        return;
    if (self->needs_recording && self->listener && self->listener->record_values)
        self->listener->record_values(self->listener, self->now_ps);
    self->needs_recording = false;
    self->now_ps = time_ps;
}

/* An edge of a clock that is outside the frames interrupts the skipper, unless it changes nothing.
 */
static void handle_outside_edge(netlist_simulation *self, const netlist_clock *clock) {
    bool is_rising = clock->edge_count % 2 == 0;
    if (clock->is_plain && (!is_rising || evaluator_is_domain_idle(&self->evaluator, clock->input)))
        return;
    skipper_interrupt(&self->skipper);
    self->outside_interrupt_count++;
}

/* Toggles the clocks that have an edge now. Returns whether that can affect the design. */
static inline bool toggle_clocks(netlist_simulation *self) {
    netlist_evaluator *evaluator = &self->evaluator;
    bool needs_settling = false;
    int64_t next_edge_ps = INT64_MAX;
    for (netlist_clock *clock = self->clocks, *end = clock + self->clock_count; clock < end;
         clock++) {
        if (clock->next_edge_ps == self->now_ps) {
            /* The first edge may come later than the repeating pattern would have it. */
            if (clock->edge_count == 0)
                skipper_interrupt(&self->skipper);
            else if (clock->edges_per_frame == 0)
                handle_outside_edge(self, clock);
            uint64_t level = ++clock->edge_count % 2;
            clock->next_edge_ps += clock->half_period_ps;
            if ((clock->accumulated_remainder += clock->remainder) >= 2 * clock->hz) {
                clock->accumulated_remainder -= 2 * clock->hz;
                clock->next_edge_ps++;
            }
            self->frame_edges_left -= clock == self->frame_clock;
            needs_settling |= level || !clock->is_plain;
            if (clock->is_plain)
                evaluator->values[clock->input] = level;
            else
                evaluator_set_node(evaluator, clock->input,
                                   evaluator->values[clock->input] ^ clock->mask, NO_TERM);
            if (!level && clock->domain_level)
                *clock->domain_level = 0;
        }
        next_edge_ps = clock->next_edge_ps < next_edge_ps ? clock->next_edge_ps : next_edge_ps;
    }
    self->next_edge_ps = next_edge_ps;
    return needs_settling;
}

/* Returns how many periods of `period_frames` fit before `deadline_ps` and any edge that interrupts
 * the frames. */
static uint64_t count_available_periods(const netlist_simulation *self, uint64_t period_frames,
                                        bool ignores_plain_clocks, int64_t deadline_ps) {
    if (self->now_ps < self->skip_from_ps)
        return 0;
    for (size_t i = 0; i < self->clock_count; i++) {
        const netlist_clock *clock = &self->clocks[i];
        bool is_ignored = ignores_plain_clocks && clock->is_plain;
        if (((clock->edges_per_frame == 0 && !is_ignored) || clock->edge_count == 0) &&
            clock->next_edge_ps < deadline_ps)
            deadline_ps = clock->next_edge_ps;
    }
    const netlist_clock *clock = self->frame_clock;
    return (count_edges_before(clock, deadline_ps) - clock->edge_count) /
           (clock->edges_per_frame * period_frames);
}

/* Passes over the edges of `clock` up to now. Only one outside the frames can end at another level.
 */
static void skip_edges(netlist_simulation *self, netlist_clock *clock) {
    set_edge_count(clock, count_edges_before(clock, self->now_ps + 1));
    if (clock->edges_per_frame > 0)
        return;
    self->evaluator.values[clock->input] = clock->edge_count % 2;
    if (!clock->domain_level)
        return;
    *clock->domain_level = clock->edge_count % 2;
    ptrdiff_t domain = clock->domain_level - evaluator_get_clock_level(&self->evaluator, 0);
    self->edge_histories[domain].last_rise_ps = get_edge_time(clock, (clock->edge_count - 1) | 1);
}

/* Moves the time and the clocks on by `period_count` repetitions of the last `period_frames`. */
static void skip_time(netlist_simulation *self, uint64_t period_frames, uint64_t period_count) {
    const netlist_clock *fastest = self->frame_clock;
    uint64_t frame_count = period_count * period_frames;
    int64_t start_ps = self->now_ps;
    int64_t period_start_ps =
        get_edge_time(fastest, fastest->edge_count - fastest->edges_per_frame * period_frames);
    advance_time(
        self, get_edge_time(fastest, fastest->edge_count + fastest->edges_per_frame * frame_count));
    if (self->listener && self->listener->begin_skip)
        self->listener->begin_skip(self->listener, period_start_ps, start_ps);
    for (netlist_clock *clock = self->clocks; clock < self->clocks + self->clock_count; clock++)
        if (clock->next_edge_ps <= self->now_ps)
            skip_edges(self, clock);
    find_next_edge(self);
    for (size_t i = 0; i < self->evaluator.domain_count; i++) {
        netlist_edge_history *history = &self->edge_histories[i];
        history->is_high = *evaluator_get_clock_level(&self->evaluator, i);
        if (!self->evaluator.domains[i].is_outside_frames &&
            history->last_rise_ps > period_start_ps)
            history->last_rise_ps += self->now_ps - start_ps;
    }
    self->frame_count += frame_count;
    self->skipped_frame_count += frame_count;
    self->needs_recording = true;
}

static void skip_periods(netlist_simulation *self, bool is_first_period, int64_t deadline_ps) {
    counter_skipper *skipper = &self->skipper;
    if (is_first_period) {
        uint64_t periods =
            (self->lead_in_frames + skipper->period_frames - 1) / skipper->period_frames;
        uint64_t max_periods =
            self->lead_in_count++ < COMPLETE_LEAD_IN_COUNT
                ? UINT64_MAX
                : skipper->remaining_periods * LEAD_IN_SCALE / self->lead_in_count;
        self->lead_in_periods = skipper->cycle_frames > 0 ? 0
                                : periods < max_periods   ? periods
                                                          : max_periods;
    }
    if (skipper->remaining_periods <= self->lead_in_periods)
        return;
    uint64_t proved = skipper->remaining_periods - self->lead_in_periods;
    uint64_t available = count_available_periods(
        self, skipper->period_frames, !self->evaluator.has_outside_activity, deadline_ps);
    if (available == 0)
        return;
    skip_time(self, skipper->period_frames, available < proved ? available : proved);
    skipper_skip_periods(skipper, available < proved ? available : proved);
    settle_and_compare(self);
}

/* Compiles the kernel if the rate of work since the last sample makes that quicker in the end. */
static void compile_kernel_if_profitable(netlist_simulation *self) {
    netlist_evaluator *evaluator = &self->evaluator;
    uint64_t node_count = evaluator->evaluated_node_count;
    uint64_t compile_work =
        COMPILE_BASE_WORK + node_count * (COMPILE_NODE_WORK + COMPILE_NODE_PAIR_WORK * node_count);
    uint64_t work = evaluator->work - self->sample_start_work;
    if (work < compile_work / 16 || self->now_ps == self->sample_start_ps)
        return;
    uint64_t frame_work = get_kernel_work(self) * self->frame_clock->edges_per_frame / 2;
    uint64_t kernel_work = frame_work * (self->frame_count - self->sample_start_frame);
    int64_t remaining_ps = self->expected_end_ps > 2 * self->now_ps
                               ? self->expected_end_ps - self->now_ps
                               : self->now_ps;
    bool is_profitable =
        work > kernel_work &&
        (uint128)(work - kernel_work) * (uint64_t)remaining_ps >
            (uint128)compile_work * (uint64_t)(self->now_ps - self->sample_start_ps);
    self->sample_start_work = evaluator->work;
    self->sample_start_frame = self->frame_count;
    self->sample_start_ps = self->now_ps;
    if (!is_profitable)
        return;
    self->has_tried_compiling = true;
    if (!self->kernel && self->listener && self->listener->compile_kernel) {
        LCD_AUTO_FREE char *source = netlist_generate_kernel(evaluator);
        self->kernel = self->listener->compile_kernel(self->listener, source, compile_work);
        evaluator->work += self->kernel ? compile_work : 0;
    }
    self->skipper.compiled_frame_work = self->kernel ? frame_work : 0;
}

static void end_frame(netlist_simulation *self, int64_t deadline_ps) {
    counter_skipper *skipper = &self->skipper;
    self->frame_edges_left = self->frame_clock->edges_per_frame;
    self->frame_count++;
    if (!self->has_tried_compiling)
        compile_kernel_if_profitable(self);
    if (!self->needs_common_frames &&
        self->outside_interrupt_count >
            MAX_OUTSIDE_INTERRUPTS + self->frame_count / FRAMES_PER_OUTSIDE_INTERRUPT) {
        self->needs_common_frames = true;
        plan_frames(self);
        return;
    }
    bool was_repeating = skipper->phase == SKIPPER_REPEATING;
    bool may_skip = skipper_end_frame(skipper);
    uint64_t cycle_count =
        skipper->cycle_frames > 0
            ? count_available_periods(self, skipper->cycle_frames, false, deadline_ps)
            : 0;
    if (cycle_count > 0)
        skip_time(self, skipper->cycle_frames, cycle_count);
    if (may_skip)
        skip_periods(self, !was_repeating, deadline_ps);
}

netlist_stop_reason netlist_simulation_run(netlist_simulation *self, int64_t deadline_ps) {
    while (self->next_edge_ps < deadline_ps) {
        advance_time(self, self->next_edge_ps);
        netlist_stop_reason reason = NETLIST_AT_DEADLINE;
        if (toggle_clocks(self))
            reason = settle_and_compare(self);
        else
            update_edge_histories(self);
        if (reason == NETLIST_LOOP_FOUND)
            return reason;
        if (self->frame_edges_left == 0)
            end_frame(self, deadline_ps);
        if (reason != NETLIST_AT_DEADLINE)
            return reason;
        if (self->evaluator.work >= self->work_limit)
            return NETLIST_AT_WORK_LIMIT;
    }
    advance_time(self, deadline_ps);
    return NETLIST_AT_DEADLINE;
}

#include "sources/design/verilator/runner.h"

#include "sources/design/clock_probes.h"
#include "sources/design/verilator/guard.h"

constexpr int MAX_STEPS_PER_INSTANT = 100000; /* more indicate a zero-delay loop */
/* In a design with no falling-edge logic, falling edges are recorded during the first steps, and
 * afterwards only sampled. */
constexpr int FULLY_RECORDED_STEPS = 4096;
constexpr int FALL_SAMPLE_INTERVAL = 61;
constexpr double MAX_CLOCK_HZ = 1e10;

typedef struct {
    model_runner *runner;
    const model_functions *model;
    const bench_plan *plan;
    design_peer *peer;
    bool is_trial;
    model_ports ports;
    lcd_ps tick;
    uint64_t inout; /* mask of the inout lines */

    lcd_ps now;
    lcd_ps wake;
    bool is_stopped;
    uint32_t call_count;
    unsigned instant_steps;
    uint64_t
        last_outputs[3]; /* the wrapper's levels, floating and risen, when they were last read */
    line_levels reported;
    bool is_fall_only; /* the only events at this time are falling clock edges */
    bool records_falls;
    int falls_to_skip;
} stepper;

static stepper *active_stepper;

static uint32_t create_clock(const char *path, double rate, int64_t period, double degrees) {
    stepper *self = active_stepper;
    clock_set *clocks = &self->runner->clocks;
    const running_clock *reference = period > 0 ? clocks_find_by_period(clocks, period) : nullptr;
    double hz = reference    ? rate * (double)reference->hz
                : period > 0 ? rate * LCD_S / (double)period
                             : rate;
    if (!(hz >= 1 && hz <= MAX_CLOCK_HZ) ||
        !instrumentation_is_clock_used(self->runner->instrumentation, path))
        return MODEL_NO_CLOCK;
    lcd_ps start = self->now + (period > 0 ? get_locked_clock_delay(hz, degrees) : 0);
    unsigned bit = clocks_add(clocks, (int64_t)(hz + 0.5), start);
    design_instrumentation *instrumentation = self->runner->instrumentation;
    if (!self->is_trial && bit != MODEL_NO_CLOCK)
        add_generated_clock_probe(&instrumentation->probes,
                                  instrumentation->build->project->request->top, bit,
                                  clocks->items[bit].hz, clocks->items[bit].first_rise);
    return bit;
}

static const model_host host = {guard_handle_event, guard_print_output, create_clock,
                                guard_open_file};

static inline void evaluate_model(stepper *self) {
    guard_call_id = (sig_atomic_t)((self->call_count += 2) & INT32_MAX) | 1;
    self->model->evaluate((uint64_t)(self->tick == 1 ? self->now : self->now / self->tick));
    guard_call_id = 0;
}

static inline bool has_line_changed(const stepper *self) {
    return (((*self->ports.levels ^ self->last_outputs[0]) |
             (*self->ports.floating ^ self->last_outputs[1]) |
             (*self->ports.risen ^ self->last_outputs[2])) &
            ~self->plan->dropped) != 0;
}

static line_levels read_lines(stepper *self) {
    const model_ports *ports = &self->ports;
    /* When a strobe rises, replace the pull-ups with 0 for one evaluation, to detect lines that the
     * design drives. */
    if ((*ports->levels & ~self->reported.level & self->plan->strobes) != 0 && *ports->ones != 0) {
        *ports->zeros |= *ports->ones;
        *ports->ones = 0;
        evaluate_model(self);
    }
    uint64_t levels = *ports->levels;
    uint64_t z =
        *ports->floating | *ports->ones | (levels & self->plan->pulled_up & ~*ports->zeros);
    uint64_t pulsed = (*ports->risen ^ self->last_outputs[2]) & ~levels & ~self->reported.level;
    self->last_outputs[0] = levels;
    self->last_outputs[1] = *ports->floating;
    self->last_outputs[2] = *ports->risen;
    return (line_levels){levels & ~z, z, 0, self->now > 0 ? pulsed : 0};
}

static void write_inputs(const stepper *self) {
    for (size_t i = 0; i < self->plan->ports->word_count; i++) {
        self->ports.inputs[2 * i] = (uint32_t)self->plan->inputs[i];
        self->ports.inputs[2 * i + 1] = (uint32_t)(self->plan->inputs[i] >> 32);
    }
}

static void apply_reply(stepper *self, const peer_reply *reply) {
    uint64_t ones = reply->level & self->inout & ~self->plan->pulled_up;
    uint64_t zeros = reply->driven & ~reply->level & self->inout;
    self->wake = reply->wake;
    self->is_stopped = reply->stop;
    if (!reply->inputs_changed && ones == *self->ports.ones && zeros == *self->ports.zeros)
        return;
    write_inputs(self);
    *self->ports.ones = ones;
    *self->ports.zeros = zeros;
    evaluate_model(self);
}

static void exchange_lines(stepper *self) {
    while (!self->is_stopped) {
        line_levels lines = read_lines(self);
        bool changed =
            lines.level != self->reported.level || lines.z != self->reported.z || lines.pulsed != 0;
        if (!changed && self->wake > self->now)
            return;
        if (++self->instant_steps > MAX_STEPS_PER_INSTANT)
            guard_abort_livelock();
        self->reported = lines;
        self->is_fall_only = false;
        peer_reply reply = self->peer->exchange(self->peer, self->now, &lines);
        apply_reply(self, &reply);
        if (!self->is_trial)
            recorder_update_detail_window(&self->runner->instrumentation->values, changed);
    }
}

static void start_model(stepper *self) {
    model_runner *runner = self->runner;
    runner->clocks = (clock_set){.next = LCD_NEVER};
    for (unsigned i = 0; i < self->plan->clock_count; i++)
        clocks_add(&runner->clocks, self->plan->clocks[i].hz, 0);
    int precision = self->model->start(&host, &self->ports);
    for (self->tick = LCD_S; precision++ < 0;)
        self->tick /= 10;
    if (!self->is_trial)
        instrumentation_start_recording(runner->instrumentation, self->model, &runner->clocks);
    write_inputs(self);
    evaluate_model(self);
    *self->ports.awake = 1;
    evaluate_model(self);
    exchange_lines(self);
}

static lcd_ps get_next_time(const stepper *self) {
    lcd_ps next = self->wake < self->runner->clocks.next ? self->wake : self->runner->clocks.next;
    uint64_t event = self->model->has_delays ? self->model->next_event() : UINT64_MAX;
    if (event != UINT64_MAX && event <= (uint64_t)(next / self->tick))
        next = (lcd_ps)event * self->tick;
    return next > self->now ? next : self->now;
}

static bool has_falling_edge_logic(const hierarchy *design) {
    FOR_EACH (instance_scope *, item, design->scopes) {
        for (size_t i = 0; i < (*item)->module->blocks.count; i++) {
            const edge *clock = get_block_clock((*item)->module, (int)i);
            if (clock && (!clock->rising || token_matches(clock->signal.from, "! ~ (")))
                return true;
        }
    }
    return false;
}

/* Most designs are idle on falling clock edges, and skipping those halves the cost of recording. */
static inline void record_step(stepper *self, recorder *values) {
    if (!self->is_fall_only || self->records_falls) {
        recorder_record_step(values, self->now);
    } else if (--self->falls_to_skip < 0) {
        self->records_falls = recorder_record_step(values, self->now);
        self->falls_to_skip = values->steps > FULLY_RECORDED_STEPS ? FALL_SAMPLE_INTERVAL : 0;
    }
}

static void run_steps(void *context) {
    stepper *self = context;
    clock_set *clocks = &self->runner->clocks;
    recorder *values = self->is_trial ? nullptr : &self->runner->instrumentation->values;
    self->records_falls =
        self->model->has_delays || has_falling_edge_logic(self->runner->instrumentation->design);
    start_model(self);
    while (!self->is_stopped && !guard_has_ended) {
        lcd_ps next = get_next_time(self);
        if (next > self->now) {
            if (values)
                record_step(self, values);
            self->is_fall_only = true;
            self->model->marks->now = self->now = next;
            self->instant_steps = 0;
        } else if (++self->instant_steps > MAX_STEPS_PER_INSTANT) {
            guard_abort_livelock();
        }
        if (next >= self->wake)
            exchange_lines(self);
        if (next == clocks->next) {
            uint32_t edges = clocks_advance_edges(clocks);
            *self->ports.clocks ^= edges;
            self->is_fall_only &= (*self->ports.clocks & edges) == 0;
        }
        evaluate_model(self);
        if (has_line_changed(self))
            exchange_lines(self);
    }
    if (values)
        recorder_finish(values, self->now);
    guard_call_id = 1;
    self->model->finish();
}

bool runner_simulate(model_runner *runner, design_peer *peer, bool is_trial,
                     design_run_result *result, lcd_problem *error) {
    const bench_plan *plan = runner->instrumentation->plan;
    stepper self = {
        .runner = runner, .model = runner->model, .plan = plan, .peer = peer, .is_trial = is_trial};
    for (unsigned line = 0; line < plan->line_count; line++)
        self.inout |= (uint64_t)(plan->ports->items[plan->lines[line].port].direction == PORT_INOUT)
                      << line;
    active_stepper = &self;
    guard_run_simulation(runner->instrumentation->build, is_trial, run_steps, &self);
    active_stepper = nullptr;
    return guard_get_result(self.now, result, error);
}

#include "sources/design/proof/proof.h"

#include "base/memory.h"
#include "base/output_file.h"
#include "base/string_builder.h"
#include "messages/describe.h"
#include "netlist/prover/prover.h"
#include "sources/design/proof/system.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* With its caches, BuDDy takes about 40 bytes a node. */
constexpr int MAX_BDD_NODE_COUNT = 10'000'000;
/* A replay continues this long after the violation, so that the strobe and its byte end. */
constexpr lcd_ps REPLAY_MARGIN_PS = 5 * LCD_MS;
/* A random stimulus lasts about 2 s, and holds its inputs for long enough to pass a debouncer. */
constexpr unsigned RANDOM_TRACE_COUNT = 4;
constexpr unsigned RANDOM_CHANGE_COUNT = 20;
constexpr lcd_ps MAX_RANDOM_HOLD_PS = 200 * LCD_MS;
constexpr unsigned MAX_RANDOM_INPUT_BITS = 32;
/* A burst changes every input at intervals about as short as a setup time, for many strobes. */
constexpr size_t BURST_CHANGE_COUNT = 100'000;
constexpr lcd_ps MAX_BURST_HOLD_PS = 100 * LCD_NS;
constexpr lcd_ps BURST_LEAD_PS = 2 * LCD_US;
constexpr size_t BURST_SUFFIX_GROWTH = 8;
/* Query 0 asks whether the design ever writes; the others are for the rules. */
constexpr size_t WRITE_QUERY = 0;
constexpr size_t MAX_QUERY_COUNT = 1 + LCD_RULE_COUNT;

typedef struct {
    prover_client client;
    const run_request *request;
    lcd_session *session;
    const design_bench *bench;
    proof_system system;
    size_t query_count;
    lcd_rule rules[MAX_QUERY_COUNT];
} design_prover;

/* Replay, in a child process */

/* Writes to `report` the first finding of `rule` in `session`. Returns its time, or LCD_NEVER if
 * there is none. */
static lcd_ps describe_violation(const lcd_session *session, lcd_rule rule, char *report) {
    size_t ic_count = session->settings.all_ics ? lcd_session_get_ic_count(session) : 1;
    for (size_t ic = 0; ic < ic_count; ic++) {
        lcd_outcome outcome = lcd_session_get_outcome(session, ic);
        const lcd_rule_result *result = &outcome.results->rules[rule];
        if (result->count == 0)
            continue;
        const lcd_origin *origin = &session->origins[rule];
        const lcd_source_location *location =
            origin->location_count > 0 ? origin->locations : nullptr;
        LCD_AUTO_FREE char *prefix = location && location->file
                                         ? lcd_format("%s:%u: ", location->file, location->line)
                                         : nullptr;
        (void)snprintf(report, QUERY_REPORT_SIZE, "%sat %s: %s", prefix ? prefix : "",
                       lcd_describe_time(result->first.time).text,
                       lcd_describe_finding(outcome.config, &result->first).text);
        return result->first.time;
    }
    return LCD_NEVER;
}

/* Runs the design from its sources, as `run --stimulus path` does, for `duration`. Returns as
 * describe_violation; for the write query, `duration` if the design writes. */
static lcd_ps replay_stimulus(const design_prover *self, const char *path, lcd_ps duration,
                              size_t index, char *report) {
    run_request request = *self->request;
    request.stimulus = (stimulus){.duration = duration};
    lcd_session *session = lcd_session_create(&self->session->settings, self->session->name);
    design *replayed = nullptr;
    lcd_problem error = {""};
    bool ok = stimulus_load_file(&request.stimulus, path, &error) &&
              design_open(&replayed, &request, &error) &&
              design_run(replayed, session, nullptr, &error);
    lcd_ps violation_time = LCD_NEVER;
    if (session->port && index != WRITE_QUERY)
        violation_time = describe_violation(session, self->rules[index], report);
    else if (session->port && lcd_session_get_outcome(session, 0).results->evidence.writes > 0)
        violation_time = duration;
    if (violation_time == LCD_NEVER)
        (void)snprintf(report, QUERY_REPORT_SIZE, "%.*s", ok ? 0 : (int)strcspn(error.text, "\n"),
                       error.text);
    lcd_session_free(session);
    design_free(replayed);
    stimulus_free(&request.stimulus);
    return violation_time;
}

/* Writes `trace` to the attachment of `result`, and replays it. Returns as replay_stimulus. */
static lcd_ps replay_trace(const design_prover *self, size_t index, const counterexample *trace,
                           prover_query *result) {
    LCD_AUTO_FREE char *path = lcd_format("/proc/self/fd/%d", fileno(result->attachment));
    /* The design's own messages belong to the final replay only. */
    FILE *out = freopen("/dev/null", "w", stdout) ? fopen(path, "w") : nullptr;
    if (!out)
        return LCD_NEVER;
    result->end_time = write_counterexample(out, &self->system, self->bench->inputs.plan.ports,
                                            trace, self->rules[index]) +
                       REPLAY_MARGIN_PS;
    return fclose(out) == 0 ? replay_stimulus(self, path, result->end_time, index, result->report)
                            : LCD_NEVER;
}

/* Replays `trace`, and ends it at the violation. Returns whether there is one. */
static bool truncate_at_violation(const design_prover *self, size_t index, counterexample *trace,
                                  prover_query *result) {
    lcd_ps violation_time = replay_trace(self, index, trace, result);
    if (violation_time == LCD_NEVER)
        return false;
    trace->target_step_index = (uint64_t)lcd_time_to_tick(violation_time, self->system.clock_hz);
    while (trace->changes.count > 0 &&
           trace->changes.items[trace->changes.count - 1].step_index > trace->target_step_index)
        trace->changes.count--;
    return true;
}

/* Returns `trace`, with a burst of random inputs from just before its end. The caller frees its
 * changes. */
static counterexample append_burst(const proof_system *system, const counterexample *trace) {
    uint64_t lead_count = (uint64_t)lcd_time_to_tick(BURST_LEAD_PS, system->clock_hz);
    counterexample extended = {.target_step_index = trace->target_step_index > lead_count
                                                        ? trace->target_step_index - lead_count
                                                        : 0};
    FOR_EACH (input_change, change, trace->changes) {
        *LCD_ARRAY_APPEND(extended.changes) = *change;
        if (change->step_index > extended.target_step_index)
            extended.target_step_index = change->step_index;
    }
    unsigned short seed[3] = {1};
    uint64_t max_hold = (uint64_t)lcd_time_to_tick(MAX_BURST_HOLD_PS, system->clock_hz);
    for (size_t count = 0; count < BURST_CHANGE_COUNT; count += system->inputs.count) {
        extended.target_step_index += 1 + (uint64_t)nrand48(seed) % max_hold;
        FOR_EACH (free_input, input, system->inputs) {
            uint64_t value = (uint64_t)jrand48(seed) << 32;
            value |= (uint32_t)jrand48(seed);
            *LCD_ARRAY_APPEND(extended.changes) =
                (input_change){extended.target_step_index, input->node, value & input->mask};
        }
    }
    return extended;
}

/* A counterexample in which logic on another clock is free shows when that logic must change, but
 * not which inputs change it. Tries random ones from then on, and minimizes them. */
static bool confirm_with_burst(const design_prover *self, size_t index, const counterexample *trace,
                               prover_query *result) {
    counterexample burst = append_burst(&self->system, trace);
    LCD_AUTO_FREE input_change *changes = burst.changes.items;
    if (!truncate_at_violation(self, index, &burst, result))
        return false;
    size_t prefix_count = trace->changes.count;
    LCD_AUTO_FREE input_change *subset = lcd_allocate(burst.changes.count + 1, sizeof *subset);
    for (size_t suffix_count = 2 * self->system.inputs.count;
         prefix_count + suffix_count < burst.changes.count; suffix_count *= BURST_SUFFIX_GROWTH) {
        memcpy(subset, changes, prefix_count * sizeof *subset);
        memcpy(subset + prefix_count, changes + burst.changes.count - suffix_count,
               suffix_count * sizeof *subset);
        counterexample shorter = {{.items = subset, .count = prefix_count + suffix_count},
                                  burst.target_step_index};
        if (replay_trace(self, index, &shorter, result) != LCD_NEVER)
            return true;
    }
    return replay_trace(self, index, &burst, result) != LCD_NEVER;
}

static bool confirm_trace(prover_client *client, size_t index, const counterexample *trace,
                          bool is_exact, prover_query *result) {
    const design_prover *self = (design_prover *)client;
    const proof_system *system = &self->system;
    if (index == WRITE_QUERY && !system->has_other_clocks)
        return is_exact;
    return replay_trace(self, index, trace, result) != LCD_NEVER ||
           (is_exact && system->has_other_clocks && system->inputs.count > 0 &&
            confirm_with_burst(self, index, trace, result));
}

/* Returns a trace that changes about half of the inputs at each of RANDOM_CHANGE_COUNT times. */
static counterexample create_random_trace(const proof_system *system, unsigned *seed) {
    counterexample trace = {};
    for (unsigned count = 0; count < RANDOM_CHANGE_COUNT; count++) {
        int64_t hold_us = 1 + rand_r(seed) % (MAX_RANDOM_HOLD_PS / LCD_US);
        trace.target_step_index += (uint64_t)lcd_time_to_tick(hold_us * LCD_US, system->clock_hz);
        FOR_EACH (free_input, input, system->inputs) {
            unsigned width = system->system->nodes[input->node].width;
            if (rand_r(seed) % 2 && width <= MAX_RANDOM_INPUT_BITS)
                *LCD_ARRAY_APPEND(trace.changes) = (input_change){
                    trace.target_step_index, input->node, (uint64_t)rand_r(seed) & input->mask};
        }
    }
    return trace;
}

static bool search_randomly(prover_client *client, size_t index, prover_query *result) {
    const design_prover *self = (design_prover *)client;
    unsigned seed = 1, trace_count = self->system.inputs.count > 0 ? RANDOM_TRACE_COUNT : 1;
    for (; trace_count > 0; trace_count--) {
        counterexample trace = create_random_trace(&self->system, &seed);
        LCD_AUTO_FREE input_change *changes = trace.changes.items;
        if (truncate_at_violation(self, index, &trace, result))
            return index == WRITE_QUERY || replay_trace(self, index, &trace, result) != LCD_NEVER;
    }
    return false;
}

/* Results */

static void show_progress(prover_client *client, size_t decided_count, int64_t used_ns) {
    design_prover *self = (design_prover *)client;
    LCD_AUTO_FREE char *text =
        lcd_format("%zu of %zu searches done, %.0f of %.0f s of CPU time used", decided_count,
                   self->query_count, (double)used_ns / 1e9, (double)client->timeout_ns / 1e9);
    lcd_progress_show_text(&self->session->progress, text);
}

static char *describe_undecided(const design_prover *self, const prover_query *query) {
    if (query->status == QUERY_TIMED_OUT)
        return lcd_format(
            "the search took over %g s of CPU time; raise --timeout, or hold inputs with --tie",
            (double)self->client.timeout_ns / 1e9);
    if (query->status == QUERY_OUT_OF_MEMORY)
        return lcd_format("the search reached its memory limit; hold inputs with --tie");
    if (query->status == QUERY_CRASHED)
        return lcd_format("the search process failed");
    if (*query->report)
        return lcd_format("a counterexample could not be replayed: %s", query->report);
    if (self->system.has_other_clocks)
        return lcd_format(
            "a counterexample was not reproduced; it may need logic on another clock "
            "to change when it cannot, so prove the module that has one clock, with --top");
    return lcd_format(
        "a counterexample was not reproduced by the C model; it may need an input during the "
        "reset, other read data, a busy flag that clears early, or a glitch on E");
}

static bool save_counterexample(FILE *source, const char *path, lcd_problem *error) {
    lcd_output_file file;
    lcd_output_file_init(&file, path, LCD_FILE_COUNTEREXAMPLE);
    if (!lcd_output_file_open(&file, error))
        return false;
    for (int byte; (byte = getc(source)) != EOF;)
        (void)putc(byte, file.stream);
    return lcd_output_file_commit(&file, error);
}

static bool store_results(const design_prover *self, const prover_query *queries,
                          const char *directory, lcd_proof *proof, lcd_problem *error) {
    const prover_query *write_query = &queries[WRITE_QUERY];
    bool has_write = write_query->status == QUERY_CONFIRMED;
    for (size_t i = 1; i < self->query_count; i++) {
        lcd_rule rule = self->rules[i];
        has_write |= queries[i].status == QUERY_CONFIRMED &&
                     (rule == LCD_RULE_POWER_ON || rule == LCD_RULE_DATA_SETUP ||
                      rule == LCD_RULE_DATA_HOLD);
    }
    for (size_t i = 1; i < self->query_count; i++) {
        lcd_rule rule = self->rules[i];
        lcd_rule_proof *result = &proof->results[rule];
        if (queries[i].status == QUERY_CONFIRMED) {
            result->status = LCD_PROOF_BROKEN;
            result->replay_duration = queries[i].end_time;
            result->detail = lcd_format("%s", queries[i].report);
            result->stimulus_path =
                lcd_format("%s%s%s.%s.stim", directory ? directory : "",
                           directory && directory[strlen(directory) - 1] != '/' ? "/" : "",
                           self->request->top, lcd_rule_get_info(rule)->name);
            if (!save_counterexample(queries[i].attachment, result->stimulus_path, error))
                return false;
        } else if (queries[i].status != QUERY_UNREACHABLE) {
            result->detail = describe_undecided(self, &queries[i]);
        } else if (rule == LCD_RULE_CONTENTION && !(self->bench->bus.source.wired & LCD_OE)) {
            result->detail = lcd_format("the design does not show when it drives DB; name its "
                                        "output enable with --pin oe=PORT");
        } else if (rule == LCD_RULE_POWER_ON &&
                   !lcd_session_get_config(self->session)->source.power_on_known) {
            result->detail = lcd_format("the time of power-on is not known");
        } else if (has_write) {
            result->status = LCD_PROOF_PROVED;
        } else if (write_query->status == QUERY_UNREACHABLE) {
            result->detail = lcd_format(
                "E never strobes a write, whatever the inputs do, so there is nothing to prove");
        } else {
            LCD_AUTO_FREE char *cause = describe_undecided(self, write_query);
            result->detail =
                lcd_format("the rule holds, but no write was shown to be possible: %s", cause);
        }
    }
    return true;
}

static void note_assumptions(const design_prover *self, lcd_notes *notes) {
    const proof_system *system = &self->system;
    const port_list *ports = self->bench->inputs.plan.ports;
    lcd_add_note(notes,
                 "%s clock, of exactly %g MHz; logic has no delay, and a register with no initial "
                 "value starts at 0",
                 system->has_other_clocks ? "E changes on one" : "one",
                 (double)system->clock_hz / 1e6);
    if (system->has_other_clocks)
        lcd_add_note(notes, "logic on the other clocks takes any value at any time, and no "
                            "flip-flop becomes metastable");
    if (system->has_generator)
        lcd_add_note(notes, "the PLL or oscillator keeps running, and stays locked once it locks; "
                            "any reset is applied only at the start");
    else if (system->reset_step_count > 0)
        lcd_add_note(notes, "the reset is active for the first %" PRIu64 " clocks, and never again",
                     system->reset_step_count);
    LCD_CLEANUP(lcd_string_free) lcd_string_builder names = {};
    FOR_EACH (free_input, input, system->inputs)
        if (input == system->inputs.items || input[-1].port_index != input->port_index)
            lcd_string_append(&names, "%s%s", names.length > 0 ? ", " : "",
                              ports->items[input->port_index].name);
    if (names.length > 0)
        lcd_add_note(notes, "these inputs take any value, and change only as the clock falls: %s",
                     names.text);
    for (const input_drive *drive = self->request->drives;
         drive < self->request->drives + self->request->drive_count; drive++)
        if (drive->kind == DRIVE_TIE)
            lcd_add_note(notes, "%s stays at %s", drive->port, drive->value);
    if (system->monitor.rules & LCD_RULE_BIT(LCD_RULE_CONTENTION))
        lcd_add_note(notes, "the busy flag clears at any time up to the execution time; all other "
                            "read data takes any value");
}

static bool run_queries(design_prover *self, const proof_options *options, lcd_proof *proof,
                        lcd_problem *error) {
    const monitor_outputs *monitor = &self->system.monitor;
    LCD_AUTO_FREE prover_query *queries = lcd_allocate(MAX_QUERY_COUNT, sizeof *queries);
    queries[self->query_count++] =
        (prover_query){monitor->has_write, NETLIST_TRUE, .confirmable = NETLIST_TRUE};
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        if (!(monitor->rules & LCD_RULE_BIT(rule)))
            continue;
        netlist_id constraint = rule == LCD_RULE_POWER_ON ? monitor->is_powering_up : NETLIST_TRUE;
        queries[self->query_count] = (prover_query){
            monitor->violations[rule], constraint,
            .confirmable = netlist_add_binary(self->system.system, NETLIST_AND, constraint,
                                              self->system.is_replayable)};
        self->rules[self->query_count++] = rule;
    }
    proof->rules = monitor->rules;
    note_assumptions(self, &proof->assumptions);
    self->client = (prover_client){options->timeout / LCD_NS, MAX_BDD_NODE_COUNT, confirm_trace,
                                   show_progress, search_randomly};
    prover_run(self->system.system, queries, self->query_count, &self->client);
    lcd_progress_erase(&self->session->progress);
    bool ok = store_results(self, queries, options->counterexample_directory, proof, error);
    for (size_t i = 0; i < self->query_count; i++)
        if (queries[i].attachment)
            (void)fclose(queries[i].attachment);
    return ok;
}

static void mark_all_rules_undecided(lcd_proof *proof, const char *reason) {
    proof->rules = monitor_get_rules(false);
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        if (proof->rules & LCD_RULE_BIT(rule))
            proof->results[rule].detail = lcd_format("%s", reason);
}

bool prove_design(design *opened, const run_request *request, const proof_options *options,
                  lcd_session *session, lcd_proof *proof, lcd_problem *error) {
    design_prover self = {.request = request, .session = session};
    const bench_circuit *circuit = nullptr;
    if (!design_build_netlist(opened, session, &self.bench, &circuit, error))
        return false;
    if (!circuit) {
        mark_all_rules_undecided(proof, error->text);
        return true;
    }
    /* A replay may be too short to infer the pins from its own traffic. */
    for (lcd_role role = 0; self.bench->bus.is_inferred && role < LCD_ROLE_COUNT; role++)
        if (!session->settings.pins[role])
            session->settings.pins[role] = session->pin_names[role];
    if (!lcd_session_begin(session, &self.bench->bus.source, LCD_START_COLD, error))
        return false;
    bus_note_assumptions(&self.bench->bus, &session->settings, &session->assumptions);
    size_t config_count = session->settings.all_ics ? lcd_session_get_ic_count(session) : 1;
    LCD_AUTO_FREE lcd_config *configs = lcd_allocate(config_count, sizeof *configs);
    for (size_t i = 0; i < config_count; i++)
        configs[i] = *lcd_session_get_outcome(session, i).config;
    bool ok = true;
    if (proof_system_build(&self.system, circuit, self.bench, configs, config_count, error))
        ok = run_queries(&self, options, proof, error);
    else
        mark_all_rules_undecided(proof, error->text);
    proof_system_free(&self.system);
    return ok;
}

/* The simulator back end for Verilog and SystemVerilog, which compiles the design with
 * Verilator. */
#include "base/memory.h"
#include "sources/design/clock_probes.h"
#include "sources/design/verilator/runner.h"
#include "sources/design/verilator/verilate.h"
#include "sources/design/verilator/wrapper.h"
#include "sources/design/verilog/edits.h"
#include "sources/design/verilog/input_usage.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    simulator base;
    build_context build;
    design_instrumentation instrumentation;
    model_runner runner;
} verilator;

static bool scan_units(simulator *base, unit_list *units, lcd_problem *error) {
    verilator *self = (verilator *)base;
    (void)error;
    file_index_build(&self->build.index, self->build.project, units);
    return true;
}

static bool elaborate_top(simulator *base, const char *top, port_list *ports, lcd_problem *error) {
    build_context *build = &((verilator *)base)->build;
    (void)top;
    if (!toolchain_find(&build->tools, build->cache, error) || !load_design_sources(build, error) ||
        !elaborate_ports(build, ports, error))
        return false;
    verilog_infer_input_usage(&build->original.instances, ports);
    return true;
}

static bool connect_clocks(verilator *self, design_text *text, const bench_plan *plan,
                           lcd_problem *error) {
    for (unsigned i = 0; i < plan->clock_count; i++) {
        scoped_net driven;
        if (!plan->clocks[i].net)
            continue;
        if (!find_clock_net(text, plan, i, &driven, error))
            return false;
        LCD_AUTO_FREE char *bit = lcd_format(WRAPPER_CLOCKS "[%u]", i);
        override_net_driver(driven, bit, WRAPPER_SPARE);
    }
    FOR_EACH (instance_scope *, item, text->instances.scopes) {
        if (!token_has_name((*item)->module->name, "lcdsim_clock"))
            continue;
        override_net_driver((scoped_net){*item, module_find_net_by_name((*item)->module, "clocks")},
                            WRAPPER_CLOCKS, WRAPPER_SPARE);
        /* An oscillator has no reference. */
        span reference =
            find_port_connection(*item, module_find_net_by_name((*item)->module, "reference"));
        self->base.is_self_timed |= is_constant((*item)->parent->module, reference);
    }
    return true;
}

/* After a name, # starts parameter overrides, unless the name is one of these keywords. */
static bool is_delay_context(const token *hash) {
    return hash[-1].kind != TOKEN_NAME ||
           token_matches(hash - 1, "assign always initial forever begin end else wire do");
}

static bool has_time_dependence(const syntax_tree *source) {
    for (const token *t = source->tokens.items; t->kind != TOKEN_END; t++) {
        bool is_delay = token_equals(t, "#") && (!token_equals(t + 1, "(") || is_delay_context(t));
        if (!t->is_removed && (is_delay || token_matches(t, "$time $stime $realtime")))
            return true;
    }
    return false;
}

/* Returns whether `value` starts an integer literal, a simple name or one bracketed expression. */
static bool is_single_delay_value(token *value) {
    if (token_equals(value, "(") && value->partner)
        return span_find((span){value + 1, value->partner}, ", : = . parameter") == value->partner;
    if (value->kind == TOKEN_NUMBER)
        return strspn(value->text, "0123456789_") == value->length;
    return value->kind == TOKEN_NAME && !token_matches(value + 1, ". ::");
}

/* Verilator before 5.020 scales an integer delay in its own width, so 32 bits would overflow. */
static void widen_delays(syntax_tree *source) {
    for (token *t = source->tokens.items + 1; t->kind != TOKEN_END; t++) {
        if (!token_equals(t, "#") || t->is_removed || token_equals(t - 1, "#") ||
            !is_delay_context(t) || !is_single_delay_value(t + 1))
            continue;
        TOKEN_APPEND(t, "(64'd0 +");
        TOKEN_APPEND(token_skip(t + 1) - 1, ")");
    }
}

/* Falls back to the uninstrumented design if the instrumented one does not compile. */
static bool load_instrumented_model(verilator *self, const bench_plan *plan, lcd_problem *error) {
    const run_request *request = self->build.project->request;
    const syntax_tree *source = &self->build.original.source;
    LCD_AUTO_FREE char *wrapper = generate_wrapper(request->top, &request->parameters, plan);
    LCD_AUTO_FREE char *uninstrumented = tokens_format_text(&source->tokens);
    wrapped_design fallback = {uninstrumented, wrapper, "", has_time_dependence(source)};
    instrumentation_insert_marks(&self->instrumentation);
    LCD_AUTO_FREE char *instrumented = tokens_format_text(&source->tokens);
    LCD_AUTO_FREE char *config = instrumentation_format_config(&self->instrumentation);
    wrapped_design wrapped = {instrumented, wrapper, config, fallback.uses_time};
    if (load_model(&self->build, &wrapped, &self->runner.model, error))
        return true;
    self->instrumentation.clock_monitors.count = 0;
    if (!load_model(&self->build, &fallback, &self->runner.model, error))
        return false;
    lcd_add_note(self->build.project->notes,
                 "lcdsim could not instrument this design, so the waveform lacks its signals, and "
                 "findings may lack their lines");
    return true;
}

static bool build_bench(simulator *base, const bench_plan *plan, lcd_problem *error) {
    verilator *self = (verilator *)base;
    design_text *text = &self->build.original;
    instrumentation_init(&self->instrumentation, &self->build, plan);
    self->runner.instrumentation = &self->instrumentation;
    if (!connect_clocks(self, text, plan, error))
        return false;
    gate_async_resets(&text->source, WRAPPER_AWAKE);
    widen_delays(&text->source);
    if (!load_instrumented_model(self, plan, error))
        return false;
    build_cache_unlock(self->build.cache);
    base->is_self_timed |= self->runner.model->has_delays != 0;
    if (self->runner.model->rounds_delays)
        lcd_add_note(self->build.project->notes,
                     "# delays are rounded to 1 ns, as this Verilator cannot hold long ones in ps");
    return true;
}

static void declare_signals(simulator *base, lcd_session *session) {
    design_instrumentation *instrumentation = &((verilator *)base)->instrumentation;
    add_plan_clock_probes(&instrumentation->probes, instrumentation->build->project->request->top,
                          instrumentation->plan);
    session->signals = &instrumentation->probes;
}

static bool run_simulation(simulator *base, design_peer *peer, bool is_trial,
                           design_run_result *result, lcd_problem *error) {
    return runner_simulate(&((verilator *)base)->runner, peer, is_trial, result, error);
}

static line_driver get_line_driver(simulator *base, unsigned line) {
    return instrumentation_get_driver(&((verilator *)base)->instrumentation, line);
}

static inactivity_evidence diagnose_inactivity(simulator *base, unsigned line) {
    return instrumentation_diagnose_inactivity(&((verilator *)base)->instrumentation, line);
}

static void destroy_simulator(simulator *base) {
    verilator *self = (verilator *)base;
    instrumentation_free(&self->instrumentation);
    build_context_free(&self->build);
    free(self);
}

simulator *verilator_create_simulator(design_project *project) {
    verilator *self = lcd_allocate(1, sizeof *self);
    self->base = (simulator){.is_two_state = true,
                             .scan_units = scan_units,
                             .elaborate = elaborate_top,
                             .build = build_bench,
                             .declare_signals = declare_signals,
                             .run = run_simulation,
                             .get_line_driver = get_line_driver,
                             .diagnose_inactivity = diagnose_inactivity,
                             .destroy = destroy_simulator};
    self->build = (build_context){.project = project, .cache = &project->cache};
    return &self->base;
}

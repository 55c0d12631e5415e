/* Performs one run of the conformance matrix, and checks its pass criteria. */
#include "sources/cosim/cosim.h"
#include "tables/tables.h"
#include "tests/conformance/bus_monitor.h"
#include "tests/conformance/matrix.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { SPEED_LIMIT_PERMILLE = 1030, SPEED_FROM_HZ = 12000000 };

const matrix_column matrix_columns[] = {
    {"e-cycle", LCD_RULE_E_CYCLE, true, false},
    {"e-width", LCD_RULE_E_WIDTH, true, false},
    {"e-low", LCD_RULE_E_LOW, true, false},
    {"addr-setup", LCD_RULE_ADDR_SETUP, true, false},
    {"addr-hold", LCD_RULE_ADDR_HOLD, true, false},
    {"data-setup", LCD_RULE_DATA_SETUP, true, false},
    {"data-hold", LCD_RULE_DATA_HOLD, true, false},
    {"read-delay", READ_DELAY, true, false},
    {"read-hold", READ_HOLD, true, false},
    {"busy", LCD_RULE_BUSY, false, false},
    {"bf-holdoff", LCD_RULE_BF_HOLDOFF, false, false},
    {"e-held", LCD_RULE_E_HELD, false, true},
    {"power-on", LCD_RULE_POWER_ON, false, true},
    {nullptr, 0, false, false},
};

static lcd_ps subtract_limit(lcd_ps measured, lcd_ps limit) {
    return measured == LCD_NEVER ? LCD_NEVER : measured - limit;
}

static void record_slack(run_result *result, lcd_outcome outcome, const bus_monitor *monitor) {
    const lcd_ic *ic = &outcome.config->ic;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        const lcd_rule_result *counter = &outcome.results->rules[rule];
        result->slack[rule] =
            counter->measured ? lcd_compute_slack(rule, counter->tightest, counter->tightest_limit)
                              : LCD_NEVER;
    }
    /* The controller's first write begins a reset by instruction, which may need longer. */
    if (ic->reset_power_on > ic->power_on)
        result->slack[LCD_RULE_POWER_ON] =
            subtract_limit(result->slack[LCD_RULE_POWER_ON], ic->reset_power_on - ic->power_on);
    result->slack[READ_DELAY] = subtract_limit(monitor->shortest_read, ic->read_delay);
    result->slack[READ_HOLD] = subtract_limit(monitor->shortest_turn, ic->read_hold);
}

static bool has_limit(const lcd_ic *ic, unsigned measure) {
    if (measure == LCD_RULE_E_LOW)
        return ic->e_low > 0;
    return measure == LCD_RULE_BF_HOLDOFF ? ic->bf_holdoff > 0
                                          : measure != LCD_RULE_E_HELD || ic->warns_e_held;
}

static void check_slack(const run_result *result, lcd_session *session) {
    for (const matrix_column *column = matrix_columns; column->name; column++) {
        lcd_ps slack = result->slack[column->measure];
        lcd_ps min_slack = column->has_margin ? result->parameters.margin_ns * LCD_NS : 0;
        if (slack == LCD_NEVER && has_limit(&session->settings.module.ic, column->measure))
            lcd_add_note(&session->failures, "%s was never measured", column->name);
        else if (slack < min_slack)
            lcd_add_note(&session->failures, "%s has a slack of %s, and needs %s", column->name,
                         lcd_describe_time(slack).text, lcd_describe_time(min_slack).text);
    }
}

/* Returns the execution time at OSC_KHZ, plus one E cycle on the 4-bit bus, for the slowest
 * supported IC. */
static lcd_ps get_character_limit(const controller_parameters *parameters) {
    lcd_ps execution = 0;
    lcd_ps cycle = 0;
    lcd_ic ic;
    lcd_problem built_in;
    for (size_t i = 0; i < lcd_get_ic_count() && lcd_get_builtin_ic(i, &ic, &built_in); i++) {
        lcd_ps time = lcd_scale_time(&ic, lcd_ic_get_data_time(&ic), parameters->osc_khz * 1000);
        if (controller_supports_ic(parameters, &ic)) {
            execution = time > execution ? time : execution;
            cycle = ic.e_cycle > cycle ? ic.e_cycle : cycle;
        }
    }
    return execution + (parameters->bus_width == 4 ? cycle : 0);
}

static void check_speed(run_result *result, const bus_monitor *monitor, lcd_session *session) {
    lcd_ps limit = get_character_limit(&result->parameters);
    if (result->parameters.poll_busy || result->parameters.clk_hz < SPEED_FROM_HZ || limit == 0)
        return;
    result->speed_permille = (monitor->slowest_character * 1000 + limit - 1) / limit;
    if (result->speed_permille == 0 || result->speed_permille > SPEED_LIMIT_PERMILLE)
        lcd_add_note(&session->failures, "a character takes %s, which is not within 1.03 times %s",
                     lcd_describe_time(monitor->slowest_character).text,
                     lcd_describe_time(limit).text);
}

/* Describes the first finding or failure. Any finding fails the run, even a hint. */
static void describe_failure(lcd_message *failure, const lcd_session *session) {
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        const lcd_rule_result *counter = &lcd_session_get_results(session)->rules[rule];
        if (counter->count > 0) {
            (void)snprintf(
                failure->text, sizeof failure->text, "%s at %s: %.400s",
                lcd_rule_get_info(rule)->name, lcd_describe_time(counter->worst.time).text,
                lcd_describe_finding(lcd_session_get_config(session), &counter->worst).text);
            return;
        }
    }
    if (session->failures.count > 0)
        (void)snprintf(failure->text, sizeof failure->text, "%s", session->failures.texts[0]);
}

static bool run_vector(run_result *result, const vector *v, const lcd_module *module,
                       const cosim_options *options, lcd_problem *error) {
    lcd_settings settings = {.module = *module, .fosc_hz = result->fosc_hz, .skip_other_ics = true};
    lcd_session *session = lcd_session_create(&settings, v->name);
    const bus_monitor *monitor = attach_bus_monitor(session);
    cosim sim;
    bool ok = cosim_open(&sim, options, session, error) && cosim_run_vector(&sim, v, error);
    if (ok) {
        record_slack(result, lcd_session_get_outcome(session, 0), monitor);
        check_slack(result, session);
        check_speed(result, monitor, session);
        describe_failure(&result->failure, session);
    }
    cosim_close(&sim);
    lcd_session_free(session);
    return ok;
}

static bool run_module(const char *directory, const matrix_module *m, const cosim_options *options,
                       FILE *results, lcd_problem *error) {
    const lcd_ic *ic = &m->module.ic;
    const int64_t fosc_hz[OSCILLATOR_COUNT] = {ic->fosc_min_hz, ic->fosc_hz, ic->fosc_max_hz};
    char *path = make_program_path(directory, m, (unsigned)options->parameters.bus_width);
    vector v;
    bool ok = vector_load(&v, path, error) && vector_bind(&v, &m->module, 0, error);
    for (oscillator speed = SLOWEST; ok && speed < OSCILLATOR_COUNT; speed++) {
        run_result result = {
            .parameters = options->parameters, .oscillator = speed, .fosc_hz = fosc_hz[speed]};
        memcpy(result.module, m->label, sizeof result.module);
        memcpy(result.chip, ic->name, sizeof result.chip);
        (void)snprintf(result.replay.text, sizeof result.replay.text,
                       "make sim VEC=%s %.200s FOSC=%" PRId64 "Hz", path,
                       make_sim_options(&options->parameters).text, result.fosc_hz);
        ok = run_vector(&result, &v, &m->module, options, error);
        (void)fwrite(&result, sizeof result, 1, results);
    }
    vector_free(&v);
    free(path);
    return ok;
}

bool run_controller(const char *directory, const char *controllers, const char *name, FILE *results,
                    lcd_problem *error) {
    cosim_options options = {.directory = controllers};
    matrix_module *modules = nullptr;
    size_t count = 0;
    bool ok = parse_controller_name(name, &options.parameters, error) &&
              list_matrix_modules(&modules, &count, error);
    size_t claimed = 0;
    for (const matrix_module *m = modules; ok && m < modules + count; m++) {
        if (controller_supports_ic(&options.parameters, &m->module.ic) &&
            lcd_glass_has_two_lines(&m->module.glass) == (options.parameters.lines == 2)) {
            claimed++;
            ok = run_module(directory, m, &options, results, error);
        }
    }
    free(modules);
    return ok && (claimed > 0 || LCD_FAIL(error, "no module suits the controller %s", name));
}

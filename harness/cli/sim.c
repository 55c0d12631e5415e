/* `lcdsim sim`, which `make sim` calls: plays a text or a vector, and checks the bus traffic. */
#include "base/memory.h"
#include "base/output_file.h"
#include "base/units.h"
#include "cli/cli.h"
#include "sources/cosim/cosim.h"
#include "tables/tables.h"

#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

typedef struct {
    const char *text;
    unsigned bus;
    bool plan;
    bool has_parameters;
    cosim_options options;
    vector v;
    cosim sim;
    char *title;
} sim_job;

static controller_parameters *get_parameters(void *context) {
    sim_job *job = context;
    if (!job->has_parameters)
        job->options.parameters = controller_defaults;
    job->has_parameters = true;
    return &job->options.parameters;
}

static bool set_text(void *context, const char *value, lcd_problem *) {
    ((sim_job *)context)->text = value;
    return true;
}

static bool parse_bus_width(void *context, const char *value, lcd_problem *error) {
    int64_t bus = 0;
    if (!lcd_parse_integer(value, 4, 8, &bus, error) || bus % 4 != 0)
        return LCD_FAIL(error, "BUS is '%s'; give 4 or 8", value);
    ((sim_job *)context)->bus = (unsigned)bus;
    return true;
}

static bool set_controller_directory(void *context, const char *value, lcd_problem *) {
    ((sim_job *)context)->options.directory = value;
    return true;
}

static bool enable_plan(void *context, const char *, lcd_problem *) {
    ((sim_job *)context)->plan = true;
    return true;
}

static bool parse_clock_rate(void *context, const char *value, lcd_problem *error) {
    int64_t *hz = &get_parameters(context)->clk_hz;
    return (lcd_parse_frequency(value, "Hz", hz, error) && *hz >= 1000000 && *hz <= 400000000) ||
           LCD_FAIL(error, "CLK_HZ is '%s'; give 1000000 to 400000000, or such as 27MHz", value);
}

static bool parse_poll_busy(void *context, const char *value, lcd_problem *error) {
    return lcd_parse_integer(value, 0, 1, &get_parameters(context)->poll_busy, error) ||
           LCD_FAIL(error, "POLL is '%s'; give 0 for timed waits or 1 to read the busy flag",
                    value);
}

static bool parse_oscillator_rate(void *context, const char *value, lcd_problem *error) {
    return lcd_parse_integer(value, 10, 10000, &get_parameters(context)->osc_khz, error) ||
           LCD_FAIL(error, "OSC_KHZ is '%s'; give 10 to 10000, such as 190", value);
}

static bool parse_margin(void *context, const char *value, lcd_problem *error) {
    return lcd_parse_integer(value, 0, 5000, &get_parameters(context)->margin_ns, error) ||
           LCD_FAIL(error, "MARGIN_NS is '%s'; give 0 to 5000, such as 20", value);
}

static bool parse_controller_ic(void *context, const char *value, lcd_problem *error) {
    lcd_ic ic = {.name = "ANY"};
    for (size_t i = 0; strcasecmp(value, ic.name) != 0; i++)
        if (!lcd_get_builtin_ic(i, &ic, error))
            return LCD_FAIL(error, "IC is '%s'; give ANY, or one from `lcdsim modules`", value);
    (void)snprintf(get_parameters(context)->ic, LCD_NAME_SIZE, "%s", ic.name);
    return true;
}

static const cli_option options[] = {
    {"--text", "TEXT", "show this instead of playing a vector; \\n starts the next row", set_text},
    {"--bus", "4|8", "the bus width (default: the vector's, or 4)", parse_bus_width},
    {"--controllers", "DIRECTORY",
     "drive the module through the lcd_ctrl that `make sim` built there", set_controller_directory},
    {"--plan", nullptr, "print the file that that directory must contain, and exit", enable_plan},
    {"--clk-hz", "HZ", "lcd_ctrl's CLK_HZ", parse_clock_rate},
    {"--poll-busy", "0|1", "lcd_ctrl's POLL_BUSY", parse_poll_busy},
    {"--controller-ic", "NAME", "lcd_ctrl's IC", parse_controller_ic},
    {"--osc-khz", "KHZ", "lcd_ctrl's OSC_KHZ", parse_oscillator_rate},
    {"--margin-ns", "NS", "lcd_ctrl's MARGIN_NS", parse_margin},
    {nullptr, nullptr, nullptr, nullptr},
};

static bool create_greeting_vector(sim_job *job, const lcd_module *module, lcd_problem *error) {
    const lcd_glass *glass = &module->glass;
    LCD_AUTO_FREE char *text = lcd_format("%.*s\n%.*s", glass->columns, "Hello, world!",
                                          glass->rows > 1 ? glass->columns : 0, "from lcdsim");
    return vector_create_from_text(&job->v, text, module, error);
}

/* Loads the module. A command-line option overrides the setting in `v`. */
static bool load_module(const vector *v, cli_arguments *arguments, lcd_problem *error) {
    if (!arguments->settings.module_name && !arguments->settings.size) {
        arguments->settings.size = v->size;
        arguments->settings.module_name = vector_get_module_name(v);
    }
    if (!arguments->settings.ic_name &&
        (!arguments->settings.module_name ||
         arguments->settings.module_name == vector_get_module_name(v)))
        arguments->settings.ic_name = v->ic;
    if (!arguments->settings.rom_name)
        arguments->settings.rom_name = v->rom;
    return lcd_settings_load(&arguments->settings, error);
}

static bool load_vector(sim_job *job, cli_arguments *arguments, lcd_problem *error) {
    const lcd_module *module = &arguments->settings.module;
    if (arguments->operand_count + (job->text != nullptr) > 1)
        return LCD_FAIL(error, "sim takes one input; give one vector or --text");
    if (arguments->operand_count == 1)
        return vector_load(&job->v, arguments->operands[0], error) &&
               load_module(&job->v, arguments, error);
    if (!load_module(&job->v, arguments, error))
        return false;
    return job->text ? vector_create_from_text(&job->v, job->text, module, error)
                     : create_greeting_vector(job, module, error);
}

static bool uses_controller(const sim_job *job) {
    return job->options.directory && job->v.pins_only_line == 0;
}

static char *format_title(const sim_job *job, const char *file) {
    const controller_parameters *p = &job->options.parameters;
    if (!uses_controller(job))
        return lcd_format("%s straight on the pins, %u-bit", file ? file : "text", job->v.bus);
    return lcd_format("%s%slcd_ctrl at %.9g MHz, %u-bit, %s", file ? file : "",
                      file ? " through " : "", (double)p->clk_hz / 1e6, job->v.bus,
                      p->poll_busy ? "polled" : "timed");
}

static bool prepare_vector(void *context, cli_arguments *arguments, lcd_problem *error) {
    sim_job *job = context;
    for (lcd_role role = 0; role < LCD_ROLE_COUNT; role++)
        if (arguments->settings.pins[role])
            return LCD_FAIL(error, "--pin is for check and run; leave it out");
    if (job->has_parameters && !job->options.directory)
        return LCD_FAIL(error, "the options for lcd_ctrl need a build of it; use `make sim`");
    if (!load_vector(job, arguments, error) ||
        !vector_bind(&job->v, &arguments->settings.module, job->bus, error))
        return false;
    vector_adjust_settings(&job->v, &arguments->settings);
    if (arguments->settings.backpack_name)
        vector_require_pin_mode(&job->v, "a backpack");
    controller_parameters *parameters = get_parameters(job);
    parameters->bus_width = job->v.bus;
    parameters->lines = lcd_glass_has_two_lines(&arguments->settings.module.glass) ? 2 : 1;
    arguments->title = job->title = format_title(job, arguments->operands[0]);
    arguments->is_done = job->plan;
    if (job->plan && uses_controller(job))
        printf("%s.so\n", controller_get_name(parameters).text);
    return true;
}

static bool controller_is_running;

/* Verilator calls exit(0) on a repeated $finish, which would be mistaken for a pass. */
static void reject_early_exit(void) {
    if (!controller_is_running)
        return;
    (void)fflush(stdout);
    (void)fputs("lcdsim: the run ended before the verdict; remove any $finish from the RTL\n",
                stderr);
    lcd_remove_temporary_outputs();
    _exit(LCD_NO_VERDICT);
}

static bool play_through_controller(sim_job *job, lcd_session *session, lcd_problem *error) {
    (void)atexit(reject_early_exit);
    controller_is_running = true;
    bool ok = cosim_open(&job->sim, &job->options, session, error) &&
              cosim_run_vector(&job->sim, &job->v, error);
    controller_is_running = false;
    return ok;
}

static bool play_vector(void *context, const cli_arguments *, lcd_session *session,
                        lcd_problem *error) {
    sim_job *job = context;
    if (uses_controller(job))
        return play_through_controller(job, session, error);
    if (job->options.directory && job->v.unsupported_by_controller)
        lcd_add_note(&session->assumptions, "lcd_ctrl cannot drive %s, so it took no part",
                     job->v.unsupported_by_controller);
    else if (job->options.directory)
        lcd_add_note(&session->assumptions,
                     "line %u works only on the pins, so lcd_ctrl took no part",
                     job->v.pins_only_line);
    return vector_play_on_pins(&job->v, session, error);
}

static void free_job(void *context) {
    sim_job *job = context;
    cosim_close(&job->sim);
    vector_free(&job->v);
    free(job->title);
}

const cli_command sim_command = {
    .name = "sim",
    .operands = "[VECTOR]",
    .summary = "play a vector or a text on the module's pins; warnings count as errors",
    .context_size = sizeof(sim_job),
    .options = options,
    .prepare = prepare_vector,
    .run_source = play_vector,
    .clean_up = free_job,
    .is_simulation = true,
};

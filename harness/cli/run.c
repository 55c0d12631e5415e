/* `lcdsim run`: simulates a design with no test bench, and drives the model with its pins. */
#include "base/memory.h"
#include "cli/run_options.h"
#include "outputs/waves/waves.h"
#include "sources/design/design.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void run_set_waveform_path(run_job *job, cli_arguments *arguments, const char *name) {
    const char **waves = cli_find_output_path(arguments, "--waves");
    if (!*waves && access(".", W_OK) == 0)
        *waves = job->default_waves = lcd_format("%s.lcdsim%s", name, get_waves_suffix());
    job->waves = *waves;
}

/* `request` is the first member of its run_job. */
static bool parse_guessed_option(run_request *request, const char *name, const char *value,
                                 lcd_problem *error) {
    const cli_option *option = run_options;
    while (strcmp(option->name, name) != 0)
        option++;
    return option->parse(request, value, error);
}

static bool prepare_design(void *context, cli_arguments *arguments, lcd_problem *error) {
    run_job *job = context;
    if (arguments->operand_count == 0)
        return LCD_FAIL(error, "run needs the design's files or their directory, as in: lcdsim run "
                               "design.v --clock 50MHz");
    if (job->request.mcu)
        return LCD_FAIL(error, "--mcu is for firmware, which is one .elf or .hex file");
    job->request.sources = arguments->operands;
    job->request.source_count = arguments->operand_count;
    job->request.stimulus.min_duration = arguments->settings.at;
    if (!lcd_settings_load(&arguments->settings, error) ||
        !design_open(&job->design, &job->request, error) ||
        !design_search_for_text(job->design, &arguments->settings, parse_guessed_option, error))
        return false;
    arguments->title = job->request.top;
    run_set_waveform_path(job, arguments, job->request.top);
    return true;
}

static bool run_design(void *context, const cli_arguments *, lcd_session *session,
                       lcd_problem *error) {
    run_job *job = context;
    return design_run(job->design, session, job->waves, error);
}

static void free_job(void *context) {
    run_job *job = context;
    design_free(job->design);
    run_free_request(&job->request);
    free(job->default_waves);
}

const cli_command run_command = {
    .name = "run",
    .operands = "SOURCES...",
    .summary = "simulate a design or AVR firmware with no test bench, and check its LCD bus",
    .context_size = sizeof(run_job),
    .options = run_options,
    .prepare = prepare_design,
    .run_source = run_design,
    .clean_up = free_job,
    .is_simulation = true,
};

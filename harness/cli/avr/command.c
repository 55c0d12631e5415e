/* `lcdsim run FIRMWARE`. It has the options of `run`, and rejects those that apply only to a
 * design. */
#include "base/memory.h"
#include "cli/avr.h"

#include "base/path.h"
#include "cli/run_options.h"
#include "sources/avr/firmware.h"

#include <string.h>

static const char *find_design_only_option(const run_request *request) {
    for (size_t i = 0; i < request->drive_count; i++)
        if (request->drives[i].kind != DRIVE_TIE)
            return request->drives[i].kind == DRIVE_CLOCK ? "--clock with a port" : "--reset";
    return request->top                             ? "--top"
           : request->reset_time                    ? "--reset-for"
           : request->black_boxes.count > 0         ? "--empty"
           : request->parameters.count > 0          ? "-G"
           : request->defines.count > 0             ? "-D"
           : request->include_directories.count > 0 ? "-I"
                                                    : nullptr;
}

static bool convert_ties_to_steps(run_request *request, lcd_problem *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < request->drive_count; i++) {
        LCD_AUTO_FREE char *step =
            lcd_format("%s=%s", request->drives[i].port, request->drives[i].value);
        ok = stimulus_parse_set(&request->stimulus, step, error) || LCD_FAIL_IN(error, "--tie: ");
    }
    return ok;
}

static bool prepare_firmware(void *context, cli_arguments *arguments, lcd_problem *error) {
    run_job *job = context;
    const char *design_option = find_design_only_option(&job->request);
    if (arguments->operand_count > 1)
        return LCD_FAIL(error, "firmware is one file; leave out %s", arguments->operands[1]);
    if (design_option)
        return LCD_FAIL(error,
                        "%s is for a design, not for firmware, which takes --mcu and "
                        "--clock RATE",
                        design_option);
    const char *file = lcd_get_base_name(arguments->operands[0]);
    LCD_AUTO_FREE char *name = lcd_format("%.*s", (int)strcspn(file + 1, ".") + 1, file);
    run_set_waveform_path(job, arguments, name);
    job->request.stimulus.min_duration = arguments->settings.at;
    return convert_ties_to_steps(&job->request, error) &&
           lcd_settings_load(&arguments->settings, error);
}

static bool run_firmware(void *context, const cli_arguments *arguments, lcd_session *session,
                         lcd_problem *error) {
    run_job *job = context;
    firmware_request firmware = {arguments->operands[0], job->request.mcu, job->request.clock_hz,
                                 &job->request.stimulus};
    bool ok = firmware_run(&firmware, session, error);
    if (job->waves)
        lcd_add_note(&session->assumptions, "the waveform is in %s", job->waves);
    return ok;
}

const cli_command *avr_get_command(char **) {
    static cli_command command;
    command = run_command;
    command.prepare = prepare_firmware;
    command.run_source = run_firmware;
    return &command;
}

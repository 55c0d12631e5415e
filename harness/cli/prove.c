/* `lcdsim prove`: decides the rules for a design, and replays a counterexample as `run` does. */
#include "base/strings.h"
#include "cli/run_options.h"
#include "sources/design/proof/proof.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

constexpr lcd_ps DEFAULT_TIMEOUT_PS = 60 * LCD_S;

typedef struct {
    run_job run;                /* first, as the context of the options */
    lcd_session *proof_session; /* has the pin names and the notes */
    lcd_proof proof;
    const lcd_rule_proof *replayed; /* or nullptr */
    design *replayed_design;
} prove_job;

static bool check_arguments(const prove_job *job, const cli_arguments *arguments,
                            lcd_problem *error) {
    const char *directory = job->run.counterexample_directory;
    if (arguments->operand_count == 0)
        return LCD_FAIL(error, "prove needs the design's files or their directory, as in: lcdsim "
                               "prove design.v --clock 50MHz");
    if (arguments->settings.expect)
        return LCD_FAIL(error, "--expect: a proof does not check the screen; use `lcdsim run`");
    if (directory && mkdir(directory, 0777) != 0 &&
        (errno != EEXIST || access(directory, W_OK) != 0))
        return LCD_FAIL(error,
                        "--counterexamples: cannot write to '%s': %s; name another directory",
                        directory, strerror(errno));
    return true;
}

/* The first broken rule that is not waived gets the full report. Without one, there is no run for a
 * picture or a waveform to show. */
static void choose_replay(prove_job *job, cli_arguments *arguments) {
    lcd_rule_set broken =
        lcd_proof_get_rules(&job->proof, LCD_PROOF_BROKEN) & ~arguments->settings.waived;
    if (broken != 0) {
        job->replayed = &job->proof.results[__builtin_ctzll(broken)];
        run_set_waveform_path(&job->run, arguments, job->run.request.top);
        return;
    }
    static const char *const options[] = {"--png", "--gif", "--waves", "--html"};
    for (size_t i = 0; i < LCD_COUNT_OF(options); i++) {
        const char **path = cli_find_output_path(arguments, options[i]);
        if (*path)
            lcd_add_note(&job->proof_session->assumptions,
                         "%s was not written, as there is no counterexample to show", *path);
        *path = nullptr;
    }
}

static bool prepare_proof(void *context, cli_arguments *arguments, lcd_problem *error) {
    prove_job *job = context;
    run_request *request = &job->run.request;
    request->sources = arguments->operands;
    request->source_count = arguments->operand_count;
    request->simulator = SIMULATOR_NETLIST;
    if (!check_arguments(job, arguments, error) ||
        !lcd_settings_load(&arguments->settings, error) ||
        !design_open(&job->run.design, request, error))
        return false;
    arguments->title = request->top;
    job->proof_session = lcd_session_create(&arguments->settings, request->top);
    job->proof_session->progress.enabled = true;
    proof_options options = {job->run.timeout ? job->run.timeout : DEFAULT_TIMEOUT_PS,
                             job->run.counterexample_directory};
    if (!prove_design(job->run.design, request, &options, job->proof_session, &job->proof, error))
        return false;
    choose_replay(job, arguments);
    return true;
}

static bool report_proof(void *context, const cli_arguments *, lcd_session *session,
                         lcd_problem *error) {
    prove_job *job = context;
    run_request *request = &job->run.request;
    session->proof = &job->proof;
    const lcd_session *source = job->proof_session;
    if (job->replayed) {
        stimulus_free(&request->stimulus);
        request->stimulus.duration = job->replayed->replay_duration;
        lcd_add_note(&session->assumptions,
                     "the screen and the findings are those of a run with --stimulus %s",
                     job->replayed->stimulus_path);
        memcpy(session->settings.pins, source->settings.pins, sizeof source->settings.pins);
        for (size_t i = 0; i < source->assumptions.count; i++)
            if (strstr(source->assumptions.texts[i], "inferred from the traffic"))
                lcd_add_note(&session->assumptions, "%s", source->assumptions.texts[i]);
        return stimulus_load_file(&request->stimulus, job->replayed->stimulus_path, error) &&
               design_open(&job->replayed_design, request, error) &&
               design_run(job->replayed_design, session, job->run.waves, error);
    }
    for (lcd_role role = 0; role < LCD_ROLE_COUNT; role++)
        if (source->pin_names[role])
            lcd_session_set_pin_name(session, role, source->pin_names[role]);
    for (size_t i = 0; i < source->assumptions.count; i++)
        if (!lcd_starts_with(source->assumptions.texts[i], "simulated "))
            lcd_add_note(&session->assumptions, "%s", source->assumptions.texts[i]);
    return lcd_session_begin(session, &(lcd_source){.wired = LCD_E | LCD_E2 | LCD_RS | LCD_DB},
                             LCD_START_COLD, error);
}

static void free_job(void *context) {
    prove_job *job = context;
    lcd_session_free(job->proof_session);
    lcd_proof_free(&job->proof);
    design_free(job->replayed_design);
    run_command.clean_up(&job->run);
}

const cli_command prove_command = {
    .name = "prove",
    .operands = "SOURCES...",
    .summary = "prove a design's LCD timing for every input and for all time",
    .context_size = sizeof(prove_job),
    .options = prove_options,
    .prepare = prepare_proof,
    .run_source = report_proof,
    .clean_up = free_job,
    .is_simulation = true,
};

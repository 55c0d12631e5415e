/* Runs one command, from its arguments to its exit status. */
#include "base/escape.h"
#include "base/memory.h"
#include "base/output_file.h"
#include "cli/cli.h"
#include "outputs/report/files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool check_output_paths(const cli_arguments *arguments, lcd_problem *error) {
    const char *const *paths = arguments->output_paths;
    for (size_t i = 0; cli_outputs[i].option; i++)
        if (paths[i] && strcmp(paths[i], "-") == 0)
            return LCD_FAIL(error, "%s -: standard output holds the report; name a file",
                            cli_outputs[i].option);
    return true;
}

static void register_operands(const cli_arguments *arguments) {
    for (size_t i = 0; i < arguments->operand_count; i++)
        lcd_register_input(strcmp(arguments->operands[i], "-") == 0 ? "/dev/stdin"
                                                                    : arguments->operands[i]);
}

static lcd_session *create_session(const cli_arguments *arguments) {
    const char *title = arguments->title ? arguments->title : arguments->operands[0];
    lcd_session *session = lcd_session_create(&arguments->settings, title ? title : "");
    session->progress.enabled = true;
    if (arguments->log)
        lcd_session_add_output(session, lcd_create_log_output(arguments->json ? stderr : stdout));
    for (size_t i = 0; cli_outputs[i].option; i++)
        if (arguments->output_paths[i])
            lcd_session_add_output(session, cli_outputs[i].create(arguments->output_paths[i]));
    return session;
}

/* With --json, redirects the simulated host's standard output to standard error. */
static bool run_source(const cli_command *command, void *context, const cli_arguments *arguments,
                       lcd_session *session, lcd_problem *error) {
    int saved_stdout = arguments->json ? dup(STDOUT_FILENO) : -1;
    if (saved_stdout >= 0)
        dup2(STDERR_FILENO, STDOUT_FILENO);
    bool ok = command->run_source(context, arguments, session, error);
    if (saved_stdout >= 0) {
        (void)fflush(stdout);
        dup2(saved_stdout, STDOUT_FILENO);
        close(saved_stdout);
    }
    return ok;
}

/* Runs the source and finishes the outputs. Returns false if only `error` can be reported. */
static bool run_session(const cli_command *command, void *context, const cli_arguments *arguments,
                        lcd_session *session, lcd_problem *error) {
    if (!run_source(command, context, arguments, session, error)) {
        lcd_progress_erase(&session->progress);
        return false;
    }
    lcd_session_end(session);
    bool silent = lcd_session_has_no_activity(session);
    if ((!silent || command->is_simulation) && !lcd_session_finish(session, error))
        return false;
    return !silent || lcd_session_get_verdict(session, error) != LCD_NO_VERDICT;
}

static lcd_verdict print_report(const lcd_session *session, cli_arguments *arguments) {
    lcd_problem error;
    arguments->style.colour = lcd_supports_colour(stdout);
    if (arguments->json)
        write_json(stdout, session, &error);
    else
        lcd_print_report(stdout, session, arguments->style);
    lcd_verdict verdict = lcd_session_get_verdict(session, &error);
    if (verdict == LCD_NO_VERDICT)
        lcd_print_error(nullptr, &error);
    return verdict;
}

static bool run_checking_command(const cli_command *command, void *context,
                                 cli_arguments *arguments, lcd_verdict *verdict,
                                 lcd_problem *error) {
    if (!command->prepare(context, arguments, error))
        return false;
    if (arguments->is_done)
        return true;
    if (!check_output_paths(arguments, error))
        return false;
    register_operands(arguments);
    lcd_session *session = create_session(arguments);
    bool ok =
        lcd_check_output_files(error) && run_session(command, context, arguments, session, error);
    if (ok)
        *verdict = print_report(session, arguments);
    lcd_session_free(session);
    return ok;
}

int cli_run_command(const cli_command *command, int argc, char *const *argv) {
    LCD_AUTO_FREE void *context = lcd_allocate(command->context_size, 1);
    cli_arguments arguments;
    lcd_problem error;
    lcd_verdict verdict = LCD_PASS;
    bool ok = cli_parse_arguments(command, argc, argv, context, &arguments, &error);
    if (ok && arguments.help)
        cli_print_help(stdout, command);
    else if (ok && command->execute)
        ok = command->execute(arguments.operands, arguments.operand_count, &error);
    else if (ok)
        ok = run_checking_command(command, context, &arguments, &verdict, &error);

    if (!ok && arguments.json)
        write_json_error(stdout, &error);
    if (!ok)
        lcd_print_error(nullptr, &error);
    if (command->clean_up)
        command->clean_up(context);
    free(arguments.operands);
    return ok ? (int)verdict : LCD_NO_VERDICT;
}

#include "base/escape.h"
#include "base/output_file.h"
#include "cli/avr.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void on_termination_signal(int signal_number) {
    lcd_remove_temporary_outputs();
    (void)raise(signal_number);
}

/* Exits immediately, because the input may be long or endless. */
static void on_closed_pipe(int) {
    static const char message[] = "lcdsim: cannot write the output: its pipe was closed\n";
    lcd_remove_temporary_outputs();
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    _exit(LCD_NO_VERDICT);
}

static void install_signal_handlers(void) {
    static const int termination_signals[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = on_termination_signal, .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; i < LCD_COUNT_OF(termination_signals); i++) {
        struct sigaction old;
        /* A signal that nohup has set to SIG_IGN remains ignored. */
        if (sigaction(termination_signals[i], nullptr, &old) == 0 && old.sa_handler != SIG_IGN)
            sigaction(termination_signals[i], &action, nullptr);
    }
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = on_closed_pipe}, nullptr);
    /* With SIGXFSZ ignored, exceeding the file size limit is reported as a failed write. */
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = SIG_IGN}, nullptr);
}

static int dispatch_command(int argc, char **argv) {
    if (argc < 2) {
        cli_print_help(stderr, nullptr);
        return LCD_NO_VERDICT;
    }
    const char *name = argv[1];
    if (strcmp(name, "run") == 0 && avr_has_firmware_operand(argc - 2, argv + 2))
        return cli_run_command(avr_get_command(argv), argc - 2, argv + 2);
    for (size_t i = 0; cli_commands[i]; i++)
        if (strcmp(name, cli_commands[i]->name) == 0)
            return cli_run_command(cli_commands[i], argc - 2, argv + 2);
    if (strcmp(name, "--version") == 0) {
        puts("lcdsim " LCDSIM_VERSION);
        return 0;
    }
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        cli_print_help(stdout, nullptr);
        return 0;
    }
    lcd_problem error;
    lcd_problem_set(&error, "unknown command '%s'; see `lcdsim --help`", name);
    lcd_print_error(nullptr, &error);
    return LCD_NO_VERDICT;
}

int main(int argc, char **argv) {
    install_signal_handlers();
    (void)atexit(lcd_remove_temporary_outputs);
    int status = dispatch_command(argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    lcd_problem error;
    lcd_problem_set(&error, "cannot write to standard output: %s; redirect it to another file",
                    strerror(errno));
    lcd_print_error(nullptr, &error);
    return LCD_NO_VERDICT;
}

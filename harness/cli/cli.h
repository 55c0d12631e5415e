/* The command line. A command that checks bus traffic supplies its options and a source. The
 * module, the waivers, the outputs, the report and the exit status are common to all such
 * commands. */
#ifndef LCDSIM_CLI_H
#define LCDSIM_CLI_H

#include "outputs/report/terminal.h"
#include "session/session.h"

enum { CLI_MAX_OUTPUTS = 16 };

typedef struct {
    const char *name;        /* "--top"; or "-I", whose value may be attached */
    const char *placeholder; /* "NAME"; "NAME..." if the option is repeatable; nullptr for a flag */
    const char *help;
    /* Stores `value` in `context`. On failure, the caller prefixes `error` with the option name. */
    bool (*parse)(void *context, const char *value, lcd_problem *error);
} cli_option;

typedef struct {
    const char *option;
    const char *help;
    lcd_output *(*create)(const char *path); /* `path` must outlive the output */
} cli_output;

/* The operands and the common options. Strings point into argv. */
typedef struct {
    const char **operands;
    size_t operand_count;
    lcd_settings settings;                     /* `prepare` loads settings.module */
    const char *output_paths[CLI_MAX_OUTPUTS]; /* in the order of cli_outputs */
    bool json;
    bool log;
    bool help;
    lcd_style style;
    const char *title; /* the report's title; the first operand unless `prepare` sets it */
    bool is_done;      /* `prepare` completed the command, so no session runs */
} cli_arguments;

typedef struct cli_command {
    const char *name;
    const char *operands; /* "FILE" */
    const char *summary;

    /* Runs a command that has no session. Returns false for exit status 2. */
    bool (*execute)(const char *const *operands, size_t count, lcd_problem *error);

    /* The remaining members are for a command with a session. Its options and callbacks share a
     * zeroed context of `context_size` bytes. */
    size_t context_size;
    const cli_option *options; /* ends with a nullptr name */
    /* Validates the operands, applies defaults and calls lcd_settings_load. */
    bool (*prepare)(void *context, cli_arguments *arguments, lcd_problem *error);
    /* Drives `session` as session.h describes. `context` is valid until the report is printed. */
    bool (*run_source)(void *context, const cli_arguments *arguments, lcd_session *session,
                       lcd_problem *error);
    void (*clean_up)(void *context); /* may be nullptr */
    bool is_simulation;              /* output files are written even if E never strobed */
} cli_command;

/* Each of these tables ends with a null entry. */
extern const cli_command *const cli_commands[];
extern const cli_output cli_outputs[];
extern const cli_option cli_common_options[];

/* Returns the option name of `setting`, such as "--size". */
lcd_short_text cli_get_option_name(const lcd_setting *setting);

/* Parses `argv`, the arguments after the command name, into `arguments` and `context`. Returns
 * false on a usage error. The caller frees arguments->operands in either case. */
bool cli_parse_arguments(const cli_command *command, int argc, char *const *argv, void *context,
                         cli_arguments *arguments, lcd_problem *error);

/* Returns the address of the path for the output `option`, such as "--waves". The path is nullptr
 * if that output is disabled. */
const char **cli_find_output_path(cli_arguments *arguments, const char *option);

/* Runs `command` with the arguments after its name. Returns the exit status. */
int cli_run_command(const cli_command *command, int argc, char *const *argv);
/* Prints the help for `command`, or for the program if `command` is nullptr. */
void cli_print_help(FILE *out, const cli_command *command);

#endif

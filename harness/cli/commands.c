/* The table of commands, in the order of the help text. */
#include "cli/cli.h"

extern const cli_command check_command;
extern const cli_command run_command;
extern const cli_command prove_command;
extern const cli_command sim_command;
extern const cli_command explain_command;
extern const cli_command modules_command;

const cli_command *const cli_commands[] = {
    &check_command,   &run_command,     &prove_command, &sim_command,
    &explain_command, &modules_command, nullptr,
};

/* `lcdsim run` for AVR firmware. libsimavr is GPL, so only the program lcdsim-avr links it. That
 * program is lcdsim with avr/command.c in place of avr_exec.c, and has the same arguments. */
#ifndef LCDSIM_CLI_AVR_H
#define LCDSIM_CLI_AVR_H

#include "cli/cli.h"

/* Returns whether the first operand in `argv`, the arguments after `run`, is a firmware file. It
 * has no side effects. */
bool avr_has_firmware_operand(int argc, char *const *argv);

/* Returns the command that runs firmware. In lcdsim, it executes lcdsim-avr with the whole command
 * line `argv`, and returns a failing command only if that program is missing. */
const cli_command *avr_get_command(char **argv);

#endif

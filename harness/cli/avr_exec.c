/* Delegates AVR firmware to the program lcdsim-avr. */
#include "cli/avr.h"

#include "base/memory.h"
#include "base/process.h"
#include "cli/run_options.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool report_missing_program(void *, cli_arguments *, lcd_problem *error) {
    return LCD_FAIL(error,
                    "firmware needs the program lcdsim-avr, which is not in lcdsim's directory or "
                    "on PATH; run `make avr` in the lcdsim checkout, and then `make install` "
                    "if you use an installed copy");
}

const cli_command *avr_get_command(char **argv) {
    LCD_AUTO_FREE char *program = lcd_find_program(argv[0]);
    LCD_AUTO_FREE char *own_path = realpath(program ? program : "/proc/self/exe", nullptr);
    LCD_AUTO_FREE char *sibling_path =
        own_path ? lcd_format("%.*s/lcdsim-avr", (int)(strrchr(own_path, '/') - own_path), own_path)
                 : nullptr;
    if (sibling_path)
        execv(sibling_path, argv);
    execvp("lcdsim-avr", argv);
    static cli_command failing_command;
    failing_command = run_command;
    failing_command.prepare = report_missing_program;
    return &failing_command;
}

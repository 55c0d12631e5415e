#include "cli/avr.h"

#include "base/memory.h"
#include "base/path.h"
#include "cli/run_options.h"

#include <stdlib.h>
#include <string.h>

static bool ignore_value(void *, const char *, lcd_problem *) {
    return true;
}

static bool is_firmware_file(const char *path) {
    FILE *file = lcd_is_regular_file(path) ? fopen(path, "rb") : nullptr;
    char magic[4] = "";
    bool is_elf =
        file && fread(magic, sizeof magic, 1, file) == 1 && memcmp(magic, "\177ELF", 4) == 0;
    if (file)
        (void)fclose(file);
    return is_elf || lcd_has_extension(path, "elf hex ihex");
}

bool avr_has_firmware_operand(int argc, char *const *argv) {
    size_t count = 0;
    while (run_options[count].name)
        count++;
    LCD_AUTO_FREE cli_option *options = lcd_allocate(count + 1, sizeof *options);
    for (size_t i = 0; i < count; i++)
        options[i] =
            (cli_option){run_options[i].name, run_options[i].placeholder, nullptr, ignore_value};
    cli_command dry_run = run_command;
    dry_run.options = options;
    cli_arguments arguments;
    lcd_problem ignored;
    bool has_firmware = cli_parse_arguments(&dry_run, argc, argv, nullptr, &arguments, &ignored) &&
                        !arguments.help && arguments.operand_count > 0 &&
                        is_firmware_file(arguments.operands[0]);
    free(arguments.operands);
    return has_firmware;
}

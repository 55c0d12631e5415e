/* Prints --help. */
#include "cli/cli.h"

static void print_option(FILE *out, const char *name, const char *placeholder, const char *help) {
    char usage[2 * sizeof(lcd_short_text)];
    (void)snprintf(usage, sizeof usage, "%s %s", name, placeholder ? placeholder : "");
    (void)fprintf(out, "  %-28s %s\n", usage, help);
}

static void print_options(FILE *out, const cli_option *options) {
    for (; options && options->name; options++)
        print_option(out, options->name, options->placeholder, options->help);
}

static void print_usage(FILE *out, const cli_command *command) {
    (void)fprintf(out, "  lcdsim %s %s%s\n      %s\n", command->name, command->operands,
                  command->run_source ? " [options]" : "", command->summary);
}

void cli_print_help(FILE *out, const cli_command *command) {
    (void)fputs("Usage:\n", out);
    if (command)
        print_usage(out, command);
    for (size_t i = 0; !command && cli_commands[i]; i++)
        print_usage(out, cli_commands[i]);
    if (command && !command->run_source)
        return;

    (void)fputs(command ? "\nOptions:\n" : "\nOptions (`lcdsim COMMAND --help` has more):\n", out);
    print_options(out, command ? command->options : nullptr);
    for (const lcd_setting *setting = lcd_all_settings; setting->name; setting++)
        print_option(out, cli_get_option_name(setting).text, setting->value, setting->help);
    print_options(out, cli_common_options);
    for (const cli_output *output = cli_outputs; output->option; output++)
        print_option(out, output->option, "FILE", output->help);
    (void)fputs("\nExit status: 0 no errors, 1 errors, 2 no verdict.\n", out);
}

/* Parses argv into options and operands. */
#include "base/memory.h"
#include "base/units.h"
#include "cli/cli.h"

#include <string.h>

typedef struct {
    lcd_short_text name;
    const char *value;
} parsed_option;

typedef struct {
    const cli_command *command;
    char *const *next;
    char *const *end;
    parsed_option *parsed; /* the single-valued options so far; its capacity is argc */
    size_t parsed_count;
} argument_list;

/* Returns whether `argument` is the option `name`. Sets *attached to the value within the argument,
 * or nullptr. */
static bool matches_option(const char *argument, const char *name, const char **attached) {
    size_t length = strlen(name);
    if (strncmp(argument, name, length) != 0)
        return false;
    bool is_short = name[1] != '-';
    *attached = !argument[length] ? nullptr : argument + length + !is_short;
    return is_short || !argument[length] || argument[length] == '=';
}

static const cli_option *find_option(const cli_option *options, const char *argument,
                                     const char **attached) {
    for (; options && options->name; options++)
        if (matches_option(argument, options->name, attached))
            return options;
    return nullptr;
}

/* Records the value of a single-valued option. Fails if the option already has another value. */
static bool record_value(argument_list *list, const char *name, const char *value,
                         lcd_problem *error) {
    for (size_t i = 0; i < list->parsed_count; i++) {
        const parsed_option *earlier = &list->parsed[i];
        if (strcmp(earlier->name.text, name) == 0 && strcmp(earlier->value, value) != 0)
            return LCD_FAIL(error,
                            "%s is given as both '%s' and '%s', but takes only one value; remove "
                            "one, or run lcdsim once for each",
                            name, earlier->value, value);
    }
    parsed_option *option = &list->parsed[list->parsed_count++];
    (void)snprintf(option->name.text, sizeof option->name.text, "%s", name);
    option->value = value;
    return true;
}

lcd_short_text cli_get_option_name(const lcd_setting *setting) {
    return lcd_format_short_text("--%s", setting->name);
}

static const lcd_setting *find_setting(const char *argument, const char **attached) {
    for (const lcd_setting *setting = lcd_all_settings; setting->name; setting++) {
        if (matches_option(argument, cli_get_option_name(setting).text, attached))
            return setting;
    }
    return nullptr;
}

/* Returns whether `argument` is one of the options of `command`, which has a session. */
static bool is_option(const cli_command *command, const char *argument) {
    const char *value = nullptr;
    bool found = find_option(command->options, argument, &value) ||
                 find_option(cli_common_options, argument, &value) ||
                 find_setting(argument, &value);
    for (size_t i = 0; cli_outputs[i].option; i++)
        found |= matches_option(argument, cli_outputs[i].option, &value);
    return found;
}

/* Returns whether the next argument can be a value. In `--png --json` the value is missing, but a
 * TEXT such as "-- Menu --" may start with two dashes if it is not an option. */
static bool has_value(const argument_list *list, const char *placeholder) {
    return list->next != list->end &&
           (strncmp(*list->next, "--", 2) != 0 ||
            (strcmp(placeholder, "TEXT") == 0 && !is_option(list->command, *list->next)));
}

static bool read_option_value(argument_list *list, const char *name, const char *placeholder,
                              const char **value, lcd_problem *error) {
    if (!placeholder)
        return !*value || LCD_FAIL(error, "%s takes no value; leave out '%s'", name, *value);
    if (!*value && has_value(list, placeholder))
        *value = *list->next++;
    if (!*value)
        return LCD_FAIL(error, "%s needs a value; write %s %.*s", name, name,
                        (int)strcspn(placeholder, "."), placeholder);
    bool is_repeatable = strstr(placeholder, "...") != nullptr;
    return is_repeatable || record_value(list, name, *value, error);
}

static bool parse_option(const cli_command *command, argument_list *list, const char *argument,
                         void *context, cli_arguments *arguments, lcd_problem *error) {
    const char *value = nullptr;
    for (size_t i = 0; command->run_source && cli_outputs[i].option; i++) {
        if (matches_option(argument, cli_outputs[i].option, &value)) {
            arguments->output_paths[i] = value;
            return read_option_value(list, cli_outputs[i].option, "FILE",
                                     &arguments->output_paths[i], error);
        }
    }
    const cli_option *option = find_option(command->options, argument, &value);
    const lcd_setting *setting =
        !option && command->run_source ? find_setting(argument, &value) : nullptr;
    if (setting) {
        lcd_short_text name = cli_get_option_name(setting);
        return read_option_value(list, name.text, setting->value, &value, error) &&
               (setting->parse(&arguments->settings, value, error) ||
                LCD_FAIL_IN(error, "%s: ", name.text));
    }
    if (!option && command->run_source) {
        option = find_option(cli_common_options, argument, &value);
        context = arguments;
    }
    if (!option)
        return LCD_FAIL(error, "unknown option '%s'; see `lcdsim %s --help`", argument,
                        command->name);
    if (!read_option_value(list, option->name, option->placeholder, &value, error))
        return false;
    return option->parse(context, value, error) || LCD_FAIL_IN(error, "%s: ", option->name);
}

bool cli_parse_arguments(const cli_command *command, int argc, char *const *argv, void *context,
                         cli_arguments *arguments, lcd_problem *error) {
    *arguments = (cli_arguments){.operands = lcd_allocate((size_t)argc, sizeof(const char *))};
    /* --json also applies to a usage error in an earlier option. */
    for (int i = 0; i < argc && strcmp(argv[i], "--") != 0; i++)
        arguments->json |= command->run_source && strcmp(argv[i], "--json") == 0;
    LCD_AUTO_FREE parsed_option *parsed = lcd_allocate((size_t)argc, sizeof *parsed);
    argument_list list = {.command = command, .next = argv, .end = argv + argc, .parsed = parsed};
    bool ok = true;
    for (bool in_options = true; ok && list.next != list.end;) {
        const char *argument = *list.next++;
        if (!in_options || argument[0] != '-' || !argument[1])
            arguments->operands[arguments->operand_count++] = argument;
        else if (strcmp(argument, "--") == 0)
            in_options = false;
        else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0)
            arguments->help = true;
        else
            ok = parse_option(command, &list, argument, context, arguments, error);
    }
    return ok;
}

const char **cli_find_output_path(cli_arguments *arguments, const char *option) {
    size_t i = 0;
    while (cli_outputs[i].option && strcmp(cli_outputs[i].option, option) != 0)
        i++;
    return &arguments->output_paths[i];
}

/* The reference commands: `lcdsim explain` and `lcdsim modules`. */
#include "base/units.h"
#include "cli/cli.h"
#include "tables/backpack_table.h"
#include "tables/builtin.h"
#include "tables/tables.h"

static void list_rules(void) {
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        const lcd_rule_info *info = lcd_rule_get_info(rule);
        printf("%-19s %-8s %s\n", info->name, lcd_severity_get_name(info->severity),
               info->fires_when);
    }
}

static bool print_limits(lcd_rule rule, lcd_problem *error) {
    printf("  Limit:\n");
    for (size_t i = 0; i < lcd_get_ic_count(); i++) {
        lcd_ic ic;
        if (!lcd_get_builtin_ic(i, &ic, error))
            return false;
        printf("    %-12s %s\n", ic.name, lcd_describe_limit(&ic, rule).text);
    }
    return true;
}

static bool explain_rules(const char *const *operands, size_t count, lcd_problem *error) {
    if (count == 0)
        list_rules();
    for (size_t i = 0; i < count; i++) {
        lcd_rule rule = 0;
        if (!lcd_parse_rule(operands[i], &rule, error))
            return false;
        const lcd_rule_info *info = lcd_rule_get_info(rule);
        printf("%s (%s)\n  When: %s\n  Why:  %s\n  Fix:  %s\n", info->name,
               lcd_severity_get_name(info->severity), info->fires_when, info->why, info->fix);
        if (info->limit != LCD_UNMEASURED && !print_limits(rule, error))
            return false;
    }
    return true;
}

static bool list_tables(lcd_problem *error) {
    static const char *const backlights[] = {"no", "white", "yellow-green"};
    printf("%-18s %-5s %-8s %s\n", "module", "glass", "IC", "look");
    for (size_t i = 0; i < lcd_get_module_count(); i++) {
        lcd_module module;
        if (!lcd_get_builtin_module(i, &module, error))
            return false;
        printf("%-18s %2ux%-2u %-8s %s, %s backlight\n", module.name, module.glass.columns,
               module.glass.rows, module.ic.name, module.negative ? "negative" : "positive",
               backlights[module.backlight]);
    }
    printf("\nICs, for --ic:");
    for (size_t i = 0; i < lcd_get_ic_count(); i++) {
        lcd_ic ic;
        if (!lcd_get_builtin_ic(i, &ic, error))
            return false;
        printf("%s %s", i > 0 ? "," : "", ic.name);
    }
    printf("\nROMs, for --rom:");
    for (lcd_rom rom = 0; rom < lcd_rom_get_count(); rom++)
        printf("%s %s", rom > 0 ? "," : "", lcd_rom_get_name(rom));
    lcd_backpack_map maps[LCD_MAX_BACKPACKS];
    size_t count = 0;
    if (!lcd_load_backpacks(maps, &count, error))
        return false;
    printf("\nBackpacks, for --backpack:");
    for (size_t i = 0; i < count; i++)
        printf("%s %s", i > 0 ? "," : "", maps[i].name);
    printf("\n");
    return true;
}

static bool print_modules(const char *const *operands, size_t count, lcd_problem *error) {
    if (count == 0)
        return list_tables(error);
    if (count > 1)
        return LCD_FAIL(error, "modules prints one table at a time; give one name");
    const lcd_builtin *file = lcd_find_builtin(".module", operands[0]);
    if (!file)
        file = lcd_find_builtin(".ic", operands[0]);
    if (!file)
        file = lcd_find_builtin(".backpack", operands[0]);
    if (!file)
        return LCD_FAIL(error, "no module or IC is called '%s'; `lcdsim modules` lists them",
                        operands[0]);
    (void)fwrite(file->bytes, 1, file->size, stdout);
    return true;
}

const cli_command explain_command = {.name = "explain",
                                     .operands = "[RULE]",
                                     .summary = "describe a rule and its fix, or list the rules",
                                     .execute = explain_rules};

const cli_command modules_command = {.name = "modules",
                                     .operands = "[NAME]",
                                     .summary =
                                         "list the modules and ICs, or print the table of one",
                                     .execute = print_modules};

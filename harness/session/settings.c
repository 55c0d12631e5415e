#include "session/settings.h"

#include "base/memory.h"
#include "base/units.h"
#include "tables/backpack_table.h"
#include "tables/characters.h"
#include "tables/tables.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Defines the setter of a flag, or of a value that lcd_settings_load validates. */
#define DEFINE_SETTER(name, member, expression)                                                    \
    static bool name(lcd_settings *settings, const char *value, lcd_problem *error) {              \
        (void)value, (void)error;                                                                  \
        settings->member = expression;                                                             \
        return true;                                                                               \
    }

DEFINE_SETTER(set_module, module_name, value)

DEFINE_SETTER(set_backpack, backpack_name, value)
DEFINE_SETTER(set_expect, expect, value)
DEFINE_SETTER(set_all_clocks, all_clocks, true)
DEFINE_SETTER(set_strict, strict, true)

static bool set_ic(lcd_settings *settings, const char *value, lcd_problem *) {
    settings->all_ics = strcasecmp(value, "all") == 0;
    settings->ic_name = settings->all_ics ? nullptr : value;
    return true;
}

static bool parse_size(lcd_settings *settings, const char *value, lcd_problem *error) {
    lcd_glass glass;
    settings->size = value;
    return lcd_parse_glass(value, &glass, error);
}

static bool parse_rom(lcd_settings *settings, const char *value, lcd_problem *error) {
    lcd_rom rom = LCD_ROM_A00;
    settings->rom_name = value;
    return lcd_parse_rom(value, &rom, error);
}

static bool parse_address(lcd_settings *settings, const char *value, lcd_problem *error) {
    return lcd_parse_address(value, &settings->address, error);
}

static bool parse_fosc(lcd_settings *settings, const char *value, lcd_problem *error) {
    return lcd_parse_oscillator(value, &settings->fosc_hz, error);
}

static bool parse_pin(lcd_settings *settings, const char *value, lcd_problem *error) {
    size_t length = strcspn(value, "=");
    for (lcd_role role = 0; role < LCD_ROLE_COUNT && value[length] && value[length + 1]; role++) {
        const char *name = lcd_get_role_name(role);
        if (strlen(name) != length || strncasecmp(name, value, length) != 0)
            continue;
        const char **pin = &settings->pins[role];
        if (*pin && strcmp(*pin, value + length + 1) != 0)
            return LCD_FAIL(error, "%s is already '%s'; name each pin once", name, *pin);
        *pin = value + length + 1;
        return true;
    }
    return LCD_FAIL(
        error, "'%s' is not PIN=NAME, where PIN is e, e2, rs, rw, oe, db, db0 to db7, scl or sda",
        value);
}

static bool fail_boot_and_power_on(lcd_problem *error) {
    return LCD_FAIL(error, "boot and power-on both say when the module got power; give one");
}

static bool parse_boot(lcd_settings *settings, const char *value, lcd_problem *error) {
    lcd_ps delay = 0;
    if (settings->power_on_given && !settings->boot_given)
        return fail_boot_and_power_on(error);
    if (!lcd_parse_time(value, &delay, error))
        return false;
    settings->boot_given = settings->power_on_given = settings->power_on_known = true;
    settings->power_on = -delay;
    return delay >= 0 ||
           LCD_FAIL(error, "'%s' is negative; give how long the host takes to start, as in 100ms",
                    value);
}

static bool parse_power_on(lcd_settings *settings, const char *value, lcd_problem *error) {
    if (settings->boot_given)
        return fail_boot_and_power_on(error);
    settings->power_on_given = true;
    settings->power_on_known = strcasecmp(value, "unknown") != 0;
    return !settings->power_on_known || lcd_parse_time(value, &settings->power_on, error);
}

static bool parse_on_busy(lcd_settings *settings, const char *value, lcd_problem *error) {
    settings->on_busy_given = true;
    settings->drop_when_busy = strcasecmp(value, "drop") == 0;
    settings->ignore_when_busy = strcasecmp(value, "ignore") == 0;
    return settings->drop_when_busy || settings->ignore_when_busy ||
           strcasecmp(value, "accept") == 0 ||
           LCD_FAIL(error,
                    "'%s' is not known; write accept or drop, or ignore to lose single strobes",
                    value);
}

static bool parse_host_volts(lcd_settings *settings, const char *value, lcd_problem *error) {
    size_t length = strlen(value);
    length -= length > 0 && strchr("Vv", value[length - 1]);
    while (length > 0 && value[length - 1] == ' ')
        length--;
    LCD_AUTO_FREE char *number = lcd_format("%.*s", (int)length, value);
    bool ok = lcd_parse_thousandths(number, &settings->host_mv, error);
    return (ok && settings->host_mv >= 500 && settings->host_mv <= 7000) ||
           LCD_FAIL(error, "'%s' is not a logic level from 0.5 to 7 V; write one such as 3.3",
                    value);
}

static bool parse_report_time(lcd_settings *settings, const char *value, lcd_problem *error) {
    settings->at_given = true;
    return lcd_parse_time(value, &settings->at, error);
}

/* Adds the rules in `list`, separated by commas or spaces, to `set`. */
static bool add_rules(lcd_rule_set *set, const char *list, lcd_problem *error) {
    bool ok = true;
    list += strspn(list, " ,");
    do {
        LCD_AUTO_FREE char *name = lcd_format("%.*s", (int)strcspn(list, " ,"), list);
        lcd_rule rule = 0;
        ok = lcd_parse_rule(name, &rule, error);
        *set |= ok ? LCD_RULE_BIT(rule) : 0;
        list += strlen(name);
        list += strspn(list, " ,");
    } while (ok && *list);
    return ok;
}

static bool parse_waive(lcd_settings *settings, const char *value, lcd_problem *error) {
    return add_rules(&settings->waived, value, error);
}

static bool parse_require(lcd_settings *settings, const char *value, lcd_problem *error) {
    return add_rules(&settings->required, value, error);
}

const lcd_setting lcd_all_settings[] = {
    {"module", "NAME|FILE", "a module from `lcdsim modules`, or your own description", set_module},
    {"ic", "NAME|FILE|all", "the IC (default: the module's, or ST7066U); with all, each must pass",
     set_ic},
    {"size", "COLSxROWS", "a generic module's glass (default 16x2; 16x1 is wired 8+8)", parse_size},
    {"rom", "NAME", "the character ROM: A00, A02, cyrillic or ascii (default: the module's)",
     parse_rom},
    {"fosc", "KHZ", "the module's oscillator (default: the IC's nominal one)", parse_fosc},
    {"pin", "PIN=NAME...",
     "name a pin: e, e2, rs, rw, db, db0..db7, scl, sda, or the host's enable, oe", parse_pin},
    {"backpack", "NAME|FILE", "an I2C backpack's pin map (default: from the traffic)",
     set_backpack},
    {"address", "0xNN", "the backpack's address (default: from the traffic)", parse_address},
    {"power-on", "TIME|unknown", "when the module got power", parse_power_on},
    {"boot", "TIME", "the host starts this long after the module gets power", parse_boot},
    {"on-busy", "accept|drop|ignore", "what becomes of a write that comes too early",
     parse_on_busy},
    {"host-volts", "VOLTS", "the host's logic level, such as 3.3", parse_host_volts},
    {"at", "TIME", "show the screen at this time, not at the end; `run` lasts until then",
     parse_report_time},
    {"all-clocks", nullptr, "keep the clock and the counters in the waveform for the whole run",
     set_all_clocks},
    {"expect", "TEXT", "exit 1 unless the screen shows this; \\n starts the next row, '' is blank",
     set_expect},
    {"waive", "RULE...", "list this rule, but leave it out of the verdict", parse_waive},
    {"strict", nullptr, "count warnings as errors", set_strict},
    {"require", "RULE...", "exit 2 if this rule is undecided", parse_require},
    {nullptr, nullptr, nullptr, nullptr},
};

bool lcd_settings_set(lcd_settings *settings, const char *name, const char *value,
                      lcd_problem *error) {
    for (const lcd_setting *setting = lcd_all_settings; setting->name; setting++)
        if (strcmp(setting->name, name) == 0)
            return setting->parse(settings, value, error);
    return LCD_FAIL(error, "no setting is called '%s'; see `lcdsim --help`", name);
}

bool lcd_settings_parse_expected(const lcd_settings *settings, uint32_t rows[][LCD_MAX_COLUMNS],
                                 lcd_problem *error) {
    const lcd_module *module = &settings->module;
    const char *text = settings->expect;
    unsigned length = 0;
    for (unsigned row = 0; row < module->glass.rows; row++)
        if (!lcd_parse_row(&text, module, rows[row], &length, error))
            return LCD_FAIL_IN(error, "row %u of the expected text: ", row + 1);
    return !*text ||
           LCD_FAIL(error,
                    "the expected text has more than the %u row%s of %s; leave out '%s', or give "
                    "the right size",
                    module->glass.rows, module->glass.rows == 1 ? "" : "s", module->name, text);
}

static bool load_backpack(lcd_settings *settings, lcd_problem *error) {
    const lcd_backpack_map *map = &settings->backpack;
    if (!settings->backpack_name)
        return true;
    return lcd_load_backpack(settings->backpack_name, &settings->backpack, error) &&
           (!settings->address || lcd_expander_has_address(map->expander, settings->address) ||
            LCD_FAIL(error,
                     "the %s backpack has an %s, which cannot be at 0x%02X; give an "
                     "address from 0x20 to 0x27",
                     map->name, lcd_expander_get_name(map->expander), settings->address));
}

bool lcd_settings_load(lcd_settings *settings, lcd_problem *error) {
    uint32_t rows[LCD_MAX_ROWS][LCD_MAX_COLUMNS];
    return lcd_choose_module(settings->module_name, settings->ic_name, settings->size,
                             &settings->module, error) &&
           (!settings->rom_name ||
            lcd_parse_rom(settings->rom_name, &settings->module.glass.rom, error)) &&
           load_backpack(settings, error) &&
           (!settings->expect || lcd_settings_parse_expected(settings, rows, error));
}

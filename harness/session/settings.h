/* The user's settings for a run, and their only parser. The command line, vectors, the drop-in
 * module and the firmware API all pass it names and values as text. */
#ifndef LCDSIM_SESSION_SETTINGS_H
#define LCDSIM_SESSION_SETTINGS_H

#include "base/problem.h"
#include "i2c/backpack.h"
#include "inference/role.h"
#include "lcdsim.h"

LCD_BEGIN_C

#ifndef __cplusplus
static_assert(LCD_RULE_COUNT <= 8 * sizeof(lcd_rule_set), "a set has a bit for each rule");
#endif

/* Every member except `module` may be zero. The strings belong to the caller, and must outlive the
 * session. */
typedef struct {
    /* lcd_settings_load creates `module` from these four. */
    const char *module_name;
    const char *ic_name;
    const char *size;
    const char *rom_name;
    lcd_module module;

    int64_t fosc_hz;                  /* 0 for each IC's nominal one */
    int64_t host_mv;                  /* 0 if it is not known */
    const char *pins[LCD_ROLE_COUNT]; /* the signals that the user named */
    const char *backpack_name;
    lcd_backpack_map backpack; /* Loaded from `backpack_name` by lcd_settings_load. */
    uint8_t address;           /* I²C address of the backpack; 0 if unspecified. */

    bool on_busy_given; /* The next two members override a vector's setting. */
    bool drop_when_busy;
    bool ignore_when_busy;
    bool skip_other_ics;
    bool all_ics; /* --ic all: every built-in IC is part of the verdict. */

    bool boot_given;     /* --boot sets the next three members. */
    bool power_on_given; /* The next two members override the source's values. */
    bool power_on_known;
    lcd_ps power_on;

    lcd_ps at; /* Report the screen at this time instead of at the end. */
    bool at_given;
    bool all_clocks; /* Record fast signals in the waveform for the entire run. */

    bool strict;
    const char *expect; /* The expected screen text, or nullptr. */
    lcd_rule_set waived;
    /* Rules that a vector expects to fire; like waived rules, they do not fail the run. */
    lcd_rule_set expected;
    lcd_rule_set required;
} lcd_settings;

typedef struct {
    const char *name;  /* "fosc", which is --fosc on the command line */
    const char *value; /* "KHZ"; "RULE..." if the setting is repeatable; nullptr for a flag */
    const char *help;
    /* Its error gives only the cause; the caller prefixes the option. */
    bool (*parse)(lcd_settings *settings, const char *value, lcd_problem *error);
} lcd_setting;

/* Ends with a nullptr name. */
extern const lcd_setting lcd_all_settings[];

/* Parses `value` as the setting `name`. Returns false if either is invalid. */
bool lcd_settings_set(lcd_settings *settings, const char *name, const char *value,
                      lcd_problem *error);

/* Loads the module and the backpack after the last setting. Returns false on an error or on
 * conflicting settings. */
bool lcd_settings_load(lcd_settings *settings, lcd_problem *error);

/* Parses `expect` into `rows`. Returns false if it does not fit the module. */
bool lcd_settings_parse_expected(const lcd_settings *settings, uint32_t rows[][LCD_MAX_COLUMNS],
                                 lcd_problem *error);

LCD_END_C

#endif

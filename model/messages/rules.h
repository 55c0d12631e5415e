/* The table of rules, which the reports, `lcdsim explain` and the docs share. */
#ifndef LCDSIM_MESSAGES_RULES_H
#define LCDSIM_MESSAGES_RULES_H

#include "../chip/pins.h"

LCD_BEGIN_C

typedef enum {
    LCD_RULE_E_CYCLE,
    LCD_RULE_E_WIDTH,
    LCD_RULE_E_EDGE,
    LCD_RULE_ADDR_SETUP,
    LCD_RULE_ADDR_HOLD,
    LCD_RULE_DATA_SETUP,
    LCD_RULE_DATA_HOLD,
    LCD_RULE_BUSY,
    LCD_RULE_POWER_ON,
    LCD_RULE_CONTENTION,
    LCD_RULE_UNKNOWN_LEVEL,
    LCD_RULE_BUSY_MARGIN,
    LCD_RULE_BF_HOLDOFF,
    LCD_RULE_E_HELD,
    LCD_RULE_ADDRESS_RANGE,
    LCD_RULE_STALE_READ,
    LCD_RULE_NIBBLE_MISMATCH,
    LCD_RULE_NO_RESYNC,
    LCD_RULE_OFFSCREEN_WRITE,
    LCD_RULE_CGRAM_TEXT,
    LCD_RULE_DISPLAY_OFF,
    LCD_RULE_ONE_LINE_MODE,
    LCD_RULE_STARTUP_STROBE,
    LCD_RULE_WIRING,
    LCD_RULE_BUS_WIDTH,
    LCD_RULE_E_LOW,
    LCD_RULE_STUCK_LINE,
    LCD_RULE_E_GLITCH,
    LCD_RULE_UNDERSAMPLED,
    LCD_RULE_UNANSWERED_READ,
    LCD_RULE_FLAG_IGNORED,
    LCD_RULE_RS_LOST,
    LCD_RULE_I2C_NACK,
    LCD_RULE_I2C_TIMING,
    LCD_RULE_I2C_RATE,
    LCD_RULE_INPUT_LEVEL,
    LCD_RULE_UNDEFINED_CHARACTER,
    LCD_RULE_UTF8_TEXT,
    LCD_RULE_FLICKER,
    LCD_RULE_SHIFTED_OFF,
    LCD_RULE_WRONG_SIZE,
    LCD_RULE_NOT_INITIALISED,
    LCD_RULE_READY_DELAY,
    LCD_RULE_EARLY_STATUS_READ,
    LCD_RULE_LOST_TEXT,
    LCD_RULE_POLL_TIMEOUT,
    LCD_RULE_COMBINATIONAL_LOOP,
    LCD_RULE_E_STAYS_HIGH,
    LCD_RULE_CELL_OVERWRITTEN,
    LCD_RULE_COUNT
} lcd_rule;

/* A bit for each lcd_rule. */
typedef uint64_t lcd_rule_set;
#define LCD_RULE_BIT(rule) ((lcd_rule_set)1 << (rule))

typedef enum { LCD_ERROR, LCD_WARNING, LCD_HINT } lcd_severity;

typedef enum { LCD_UNMEASURED, LCD_MINIMUM, LCD_MAXIMUM } lcd_limit_kind;

typedef struct {
    const char *name;
    lcd_severity severity;
    lcd_limit_kind limit;
    const char *fires_when;
    const char *why; /* what goes wrong on a real module */
    const char *fix;
} lcd_rule_info;

/* Returns the table row of `rule`. */
const lcd_rule_info *lcd_rule_get_info(lcd_rule rule);
/* Sets `*rule` to the rule called `name`, ignoring case. Returns false if there is none. */
bool lcd_rule_find(const char *name, lcd_rule *rule);
/* Returns "error", "warning" or "hint" for `severity`. */
const char *lcd_severity_get_name(lcd_severity severity);

/* Returns the margin of `measured` to `limit` under `rule`; negative for a violation. */
lcd_ps lcd_compute_slack(lcd_rule rule, lcd_ps measured, lcd_ps limit);

LCD_END_C

#endif

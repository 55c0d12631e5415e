/* The descriptions of the findings of the datasheet checks and the visibility hints. */
#include "format.h"

/* Describes a finding of a rule that compares an interval with a limit. */
static void append_interval(lcd_message *out, const lcd_config *config,
                            const lcd_finding *finding) {
    static const char *const fragments[LCD_RULE_COUNT][2] = {
        [LCD_RULE_E_CYCLE] = {"E rose", " after its last rise"},
        [LCD_RULE_E_WIDTH] = {"E was high for", ""},
        [LCD_RULE_E_EDGE] = {"an edge of E took", ""},
        [LCD_RULE_ADDR_SETUP] = {"RS or R/W changed", " before E rose"},
        [LCD_RULE_ADDR_HOLD] = {"RS or R/W changed", " after E fell"},
        [LCD_RULE_DATA_SETUP] = {"DB changed", " before E fell"},
        [LCD_RULE_DATA_HOLD] = {"DB changed", " after E fell"},
        [LCD_RULE_BUSY] = {"the host waited", " after "},
        [LCD_RULE_POWER_ON] = {"a write came", " after power-on"},
        [LCD_RULE_BUSY_MARGIN] = {"the host waited", " after "},
        [LCD_RULE_BF_HOLDOFF] = {"BF was read", " after "},
        [LCD_RULE_E_HELD] = {"a status read held E high for", ""},
        [LCD_RULE_E_LOW] = {"E was low for", ""},
        [LCD_RULE_READY_DELAY] = {"a write came", " after the busy flag cleared"},
    };
    lcd_rule rule = finding->rule;
    lcd_short_text instruction = lcd_describe_transaction(&finding->transaction);
    if (rule == LCD_RULE_ADDR_SETUP && finding->measured < 0)
        APPEND(out, "RS or R/W changed while E was high, %s after it rose",
               lcd_describe_time(-finding->measured).text);
    else
        APPEND(out, "%s %s%s", fragments[rule][0], lcd_describe_time(finding->measured).text,
               fragments[rule][1]);
    bool waited =
        rule == LCD_RULE_BUSY || rule == LCD_RULE_BUSY_MARGIN || rule == LCD_RULE_BF_HOLDOFF;
    if (waited)
        APPEND(out, "%s", instruction.text);
    else if (finding->has_transaction)
        APPEND(out, ", in %s", instruction.text);

    APPEND(out, "; the %s %s %s", config->ic.name,
           lcd_rule_get_info(rule)->limit == LCD_MAXIMUM ? "allows" : "needs",
           lcd_describe_time(finding->limit).text);
    if (rule == LCD_RULE_BUSY || rule == LCD_RULE_BUSY_MARGIN) {
        APPEND(out, " at ");
        lcd_append_kilohertz(out, rule == LCD_RULE_BUSY ? config->fosc_hz : config->ic.fosc_min_hz);
    }
    if (rule == LCD_RULE_BUSY_MARGIN) {
        APPEND(out, ", and this wait works only down to ");
        lcd_append_kilohertz(out, finding->detail);
    }
}

static void append_offscreen(lcd_message *out, const lcd_glass *glass, uint8_t address) {
    APPEND(out, " went to address 0x%02X, which the glass does not show", address);
    if (glass->split)
        APPEND(out, "; columns %d to %d start at 0x%02X", glass->columns / 2 + 1, glass->columns,
               LCD_LINE_2);
    for (unsigned row = 1; row < glass->rows; row++)
        APPEND(out, "%s row %u starts at 0x%02X", row == 1 ? ";" : ",", row + 1,
               lcd_glass_get_home_address(glass, row, 0));
}

static void append_startup_strobe(lcd_message *out, const lcd_run_evidence *evidence,
                                  lcd_rule first) {
    APPEND(out, "the capture's first strobe would be %s", lcd_rule_get_info(first)->name);
    for (lcd_rule rule = 0; evidence && rule < LCD_RULE_COUNT; rule++)
        if (rule != first && (evidence->startup_rules & LCD_RULE_BIT(rule)))
            APPEND(out, " and %s", lcd_rule_get_info(rule)->name);
    APPEND(out, ", but the host's pins were still leaving reset");
}

/* Describes a finding of a rule that has no measurement. */
static void append_event(lcd_message *out, const lcd_config *config,
                         const lcd_run_evidence *evidence, const lcd_finding *finding) {
    lcd_short_text instruction = lcd_describe_transaction(&finding->transaction);
    switch (finding->rule) {
    case LCD_RULE_CONTENTION:
        APPEND(out, "the host and the module both drove ");
        lcd_append_pins(out, finding->detail);
        APPEND(out, " on a read");
        break;
    case LCD_RULE_UNKNOWN_LEVEL:
        APPEND(out, "an x or z %s ", finding->detail & LCD_E ? "appeared on" : "was latched from");
        lcd_append_pins(out, finding->detail);
        break;
    case LCD_RULE_ADDRESS_RANGE:
        APPEND(out, "%s names an address that does not exist", instruction.text);
        break;
    case LCD_RULE_STALE_READ:
        APPEND(out, "%s followed a write with no address set in between", instruction.text);
        break;
    case LCD_RULE_NIBBLE_MISMATCH:
        APPEND(out, "RS or R/W differed between the nibbles of %s", instruction.text);
        break;
    case LCD_RULE_NO_RESYNC:
        APPEND(out,
               "the 4-bit bus was selected without three 0x3 nibbles %s and %s apart, so this "
               "start-up can fail after a warm reset",
               lcd_describe_time(config->ic.reset_wait_1).text,
               lcd_describe_time(config->ic.reset_wait_2).text);
        break;
    case LCD_RULE_OFFSCREEN_WRITE:
        APPEND(out, "%s", instruction.text);
        append_offscreen(out, &config->glass, finding->transaction.address);
        break;
    case LCD_RULE_CGRAM_TEXT:
        APPEND(out,
               finding->transaction.byte < LCD_SPACE ? "the code of custom character %d"
                                                     : "the character '%c'",
               finding->transaction.byte);
        APPEND(out, " went to CGRAM address 0x%02X instead of the screen",
               finding->transaction.address);
        break;
    case LCD_RULE_DISPLAY_OFF:
        APPEND(out, "%s came while the display was off, and it stayed off", instruction.text);
        break;
    case LCD_RULE_ONE_LINE_MODE:
        APPEND(out, "%s was meant for line 2, but the chip stayed in one-line mode",
               instruction.text);
        break;
    case LCD_RULE_EARLY_STATUS_READ:
        APPEND(out,
               "the status was read before a Function Set of the start-up, which the %s's "
               "datasheet advises against",
               config->ic.name);
        break;
    case LCD_RULE_STARTUP_STROBE:
        append_startup_strobe(out, evidence, (lcd_rule)finding->detail);
        break;
    default:
        lcd_append_diagnostic(out, config, evidence, finding);
        break;
    }
}

void lcd_append_description(lcd_message *out, const lcd_config *config,
                            const lcd_run_evidence *evidence, const lcd_finding *finding) {
    if (finding->chip != 0)
        APPEND(out, "on chip %u (rows %u and %u), ", finding->chip, 2U * finding->chip - 1,
               2U * finding->chip);
    if (finding->message)
        APPEND(out, "%s", finding->message);
    else if (lcd_rule_get_info(finding->rule)->limit == LCD_UNMEASURED)
        append_event(out, config, evidence, finding);
    else
        append_interval(out, config, finding);
}

/* The descriptions of the findings of the heuristics. */
#include "chip/rom.h"
#include "diagnostics/detail.h"
#include "format.h"

#include <inttypes.h>

static void append_stuck_pins(lcd_message *out, int64_t pins, const char *level,
                              const char *before) {
    if (pins == 0)
        return;
    APPEND(out, "%s", before);
    lcd_append_pins(out, pins);
    APPEND(out, " stay%s %s", pins & (pins - 1) ? "" : "s", level);
}

static void append_stuck_line(lcd_message *out, const lcd_finding *finding) {
    int64_t pins = finding->detail & UINT16_MAX;
    int64_t high = finding->detail >> LCD_STUCK_LEVELS_SHIFT & UINT16_MAX;
    int64_t evidence = finding->detail >> LCD_STUCK_EVIDENCE_SHIFT;
    append_stuck_pins(out, pins & ~high, "low", "");
    append_stuck_pins(out, high, "high", pins & ~high ? " and " : "");
    if (evidence & LCD_STUCK_FLAG)
        APPEND(out, high & LCD_DB7
                        ? "; the busy flag never clears, and no chip is that slow"
                        : "; the busy flag shows ready at once, and no chip is that fast");
    if (evidence & LCD_STUCK_IN_START_UP)
        APPEND(out,
               "; the first writes match an initialization sequence except on the stuck lines");
    else if ((evidence & LCD_STUCK_IN_TEXT) && (pins & LCD_DB))
        APPEND(out, "; the text has a pattern that only a stuck line produces");
    if ((evidence & LCD_STUCK_IN_TEXT) && (pins & ~high & LCD_RS))
        APPEND(out, "; the text runs as instructions");
    if ((evidence & LCD_STUCK_IN_TEXT) && (high & LCD_RS))
        APPEND(out, "; instructions are written as text");
    if (pins & LCD_RW)
        APPEND(out, high & LCD_RW ? "; every strobe from then on is a read"
                                  : "; the host seems to poll, but each status read writes 0xFF");
}

static void append_glitch(lcd_message *out, const lcd_finding *finding) {
    if (finding->detail == LCD_GLITCH_INSTANT)
        APPEND(out, "E pulsed within one timestamp; lcdsim does not count that as a strobe, but on "
                    "a board it would have a width");
    else
        APPEND(out,
               "E was %s for %s once, and otherwise for %s or more, so that pulse is noise or a "
               "glitch, not a strobe from the host",
               finding->detail == LCD_GLITCH_LOW ? "low" : "high",
               lcd_describe_time(finding->measured).text, lcd_describe_time(finding->limit).text);
}

static void append_undersampled(lcd_message *out, const lcd_run_evidence *evidence,
                                const lcd_finding *finding) {
    APPEND(out,
           "E's shortest pulse is one sample of %s, so strobes may have fallen between samples",
           lcd_describe_time(finding->measured).text);
    if (evidence && evidence->misalignment.found)
        APPEND(out, ", and one seems to be missing near %s",
               lcd_describe_time(evidence->misalignment.time).text);
}

static void append_volts(lcd_message *out, int64_t mv) {
    APPEND(out, "%g V", (double)mv / 1000);
}

static void append_levels(lcd_message *out, const lcd_config *config, const lcd_finding *finding) {
    APPEND(out, "the host's level is ");
    append_volts(out, config->host_mv);
    if (finding->detail & LCD_UNDER_VIH) {
        APPEND(out, "; the %s needs ", config->ic.name);
        append_volts(out, config->ic.vih_mv);
        APPEND(out, " for a high");
    }
    if (finding->detail & LCD_OVER_HOST) {
        APPEND(out, "; on a read the %s drives DB to ", config->ic.name);
        append_volts(out, config->ic.vdd_mv);
    }
}

static void append_custom_codes(lcd_message *out, int64_t codes) {
    const int64_t cr_lf = 1 << '\r' | 1 << '\n';
    const char *separator = "";
    if ((codes & cr_lf) == cr_lf) {
        APPEND(out, "CR LF (0x0D 0x0A)");
        separator = ", ";
    }
    for (int code = 0; codes >> code != 0; code++) {
        const char *name = code == '\0'   ? "NUL"
                           : code == '\n' ? "LF"
                           : code == '\r' ? "CR"
                                          : nullptr;
        if (!(codes >> code & 1) || ((codes & cr_lf) == cr_lf && (cr_lf >> code & 1)))
            continue;
        if (name)
            APPEND(out, "%s%s (0x%02X)", separator, name, code);
        else
            APPEND(out, "%s0x%02X", separator, code);
        separator = ", ";
    }
    APPEND(out, " went to the screen, where each code below 0x10 shows a custom character that was "
                "never defined");
}

static bool has_all_characters(lcd_rom rom, const uint32_t *characters, unsigned count) {
    uint8_t code = 0;
    for (unsigned i = 0; i < count; i++)
        if (!lcd_rom_find_code(rom, characters[i], &code))
            return false;
    return true;
}

static void append_utf8(lcd_message *out, lcd_rom rom, const uint32_t *characters, unsigned count) {
    APPEND(out, "the text is UTF-8, which the chip shows a byte at a time");
    for (unsigned i = 0; i < count; i++) {
        char text[5] = "";
        uint8_t code = 0;
        lcd_utf8_encode(characters[i], text);
        if (lcd_rom_find_code(rom, characters[i], &code))
            APPEND(out, "%s '%s' is 0x%02X", i == 0 ? ":" : ",", text, code);
        else
            APPEND(out, "%s '%s' is not in this ROM", i == 0 ? ":" : ",", text);
    }
    unsigned other = 0;
    while (other < lcd_rom_get_count() && !has_all_characters((lcd_rom)other, characters, count))
        other++;
    if (other < lcd_rom_get_count() && !has_all_characters(rom, characters, count))
        APPEND(out, "; the ROM %s has %s", lcd_rom_get_name((lcd_rom)other),
               count > 1 ? "them all" : "it");
}

static void append_lost_text(lcd_message *out, const lcd_finding *finding) {
    if (!finding->has_transaction)
        APPEND(out, "the module was never initialised, so it cannot show any text");
    else if (finding->detail == LCD_RULE_NIBBLE_MISMATCH)
        APPEND(out,
               "characters were sent with the nibbles misaligned, so the module got other codes");
    else if (finding->detail == LCD_RULE_FLICKER)
        APPEND(out,
               "text was on the glass for only %s before %s %s it; the liquid crystal needs %s",
               lcd_describe_time(finding->measured).text,
               lcd_describe_transaction(&finding->transaction).text,
               finding->transaction.op == LCD_OP_SHIFT ? "moved" : "removed",
               lcd_describe_time(finding->limit).text);
    else if (finding->detail == LCD_RULE_UNDEFINED_CHARACTER)
        APPEND(out, "the screen has no text, only blank or undefined codes such as 0x%02X",
               finding->transaction.byte);
    else if (finding->detail == LCD_RULE_LOST_TEXT)
        APPEND(out, "none of the text was ever on the glass");
    else if (finding->transaction.byte >= LCD_SPACE && finding->transaction.byte < '~')
        APPEND(out, "text never showed, beginning with '%c'", finding->transaction.byte);
    else
        APPEND(out, "text never showed, beginning with code 0x%02X", finding->transaction.byte);
}

static void append_poll_timeout(lcd_message *out, const lcd_finding *finding) {
    static const char *const observations[] = {
        [LCD_POLL_NO_STROBE] = "R/W is high, but E never rises, so the module never drives DB7",
        [LCD_POLL_E_HELD] = "E stays high, and the flag is only updated when E rises",
        [LCD_POLL_ALWAYS_BUSY] = "DB7 still reads 1, and no chip is that slow",
        [LCD_POLL_NO_MODULE] = "every status is 0xFF, which is the pull-ups, so no module answers",
        [LCD_POLL_READY_IGNORED] = "the module answers ready, but the host keeps polling"};
    APPEND(out, "the host has waited on the busy flag for %s when the run ends: %s",
           lcd_describe_time(finding->measured).text, observations[finding->detail]);
}

void lcd_append_diagnostic(lcd_message *out, const lcd_config *config,
                           const lcd_run_evidence *evidence, const lcd_finding *finding) {
    uint32_t first_character = (uint32_t)finding->detail;
    switch (finding->rule) {
    case LCD_RULE_BUS_WIDTH:
        APPEND(out, finding->detail == 8 ? "the host sends nibbles, but the chip is in 8-bit mode, "
                                           "and executes each as a byte"
                                         : "the host sends bytes, but the chip is in 4-bit mode, "
                                           "and combines each pair into one byte");
        break;
    case LCD_RULE_STUCK_LINE:
        append_stuck_line(out, finding);
        break;
    case LCD_RULE_E_GLITCH:
        append_glitch(out, finding);
        break;
    case LCD_RULE_UNDERSAMPLED:
        append_undersampled(out, evidence, finding);
        break;
    case LCD_RULE_UNANSWERED_READ:
        APPEND(out, "nothing drove DB on a read, so the host did not receive the module's data");
        break;
    case LCD_RULE_FLAG_IGNORED:
        APPEND(out, "a status read showed busy, and the host continued %s later",
               lcd_describe_time(finding->measured).text);
        break;
    case LCD_RULE_RS_LOST:
        APPEND(out, "RS rose, but fell again as E rose, so '%c' ran as %s",
               finding->transaction.byte, lcd_describe_transaction(&finding->transaction).text);
        break;
    case LCD_RULE_INPUT_LEVEL:
        append_levels(out, config, finding);
        break;
    case LCD_RULE_UNDEFINED_CHARACTER:
        append_custom_codes(out, finding->detail);
        break;
    case LCD_RULE_UTF8_TEXT:
        append_utf8(out, config->glass.rom, evidence ? evidence->utf8 : &first_character,
                    evidence ? evidence->utf8_count : 1);
        break;
    case LCD_RULE_FLICKER:
        APPEND(out,
               "Clear came every %s, or %" PRId64
               " times a second, which is too often for the glass to settle",
               lcd_describe_time(finding->detail).text,
               finding->detail > 0 ? (LCD_S + finding->detail / 2) / finding->detail : 0);
        break;
    case LCD_RULE_SHIFTED_OFF:
        APPEND(
            out,
            "Entry Mode shifts the display on each write, which moved all the text off the glass");
        break;
    case LCD_RULE_WRONG_SIZE:
        APPEND(out, "text is off this glass, but would all be on a %dx%d",
               (int)(finding->detail >> 8 & 0xFF), (int)(finding->detail >> 16));
        break;
    case LCD_RULE_E_STAYS_HIGH:
        APPEND(out,
               "E stays high across %" PRId64 " bytes, and only the last is latched, when E falls",
               finding->detail);
        break;
    case LCD_RULE_CELL_OVERWRITTEN:
        APPEND(out,
               "address 0x%02X is set before each character of a string, so only the last "
               "character shows",
               finding->transaction.address);
        break;
    case LCD_RULE_LOST_TEXT:
        append_lost_text(out, finding);
        break;
    case LCD_RULE_POLL_TIMEOUT:
        append_poll_timeout(out, finding);
        break;
    case LCD_RULE_NOT_INITIALISED:
        APPEND(out, "the display was never initialised and turned on, so a real module shows a row "
                    "of blocks");
        break;
    default:
        APPEND(out, "%s", lcd_rule_get_info(finding->rule)->why);
        break;
    }
}

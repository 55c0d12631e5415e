/* Builds the complete message of a finding: its description and a suggested fix. */
#include "diagnostics/causes.h"
#include "diagnostics/detail.h"
#include "format.h"

#include <inttypes.h>

/* Appends `time` as an option value, rounded up to three significant digits. */
static void append_option_time(lcd_message *out, lcd_ps time) {
    lcd_ps step = LCD_US;
    while (time / step >= 1000)
        step *= 10;
    int64_t us = (time + step - 1) / step * (step / LCD_US);
    APPEND(out, "%.10gms", (double)us / 1000);
}

static void append_boot_option(lcd_message *out, const lcd_finding *finding) {
    lcd_ps boot = finding->limit - finding->time;
    if (boot > 0) {
        APPEND(out, " If the host itself takes time to start, specify it: --boot ");
        append_option_time(out, boot);
    } else {
        APPEND(out, " If the module was powered earlier, specify it: --power-on %" PRId64 "us",
               -boot / LCD_US);
    }
    APPEND(out, " would pass.");
}

/* Suggests a rate with two samples in the IC's minimum pulse, or in the measured one if that is
 * shorter. */
static void append_sample_rate(lcd_message *out, const lcd_config *config,
                               const lcd_finding *finding) {
    lcd_ps pulse = config->ic.e_width < finding->measured ? config->ic.e_width : finding->measured;
    APPEND(out, "Capture again at %" PRId64 " MHz or more.",
           pulse > 0 ? (2 * LCD_US + pulse - 1) / pulse : 1);
}

static const char *get_custom_code_fix(int64_t codes) {
    if (codes & (1 << '\r' | 1 << '\n'))
        return "The chip has no line-ending codes: omit them, and start a row with Set DDRAM "
               "Address.";
    return codes == 1 ? "Stop before the string's terminator, or define character 0." : nullptr;
}

/* Appends a fix that is specific to `finding` if there is one, and otherwise the rule's fix. */
static void append_fix(lcd_message *out, const lcd_config *config, const lcd_finding *finding) {
    const char *fix = nullptr;
    switch (finding->rule) {
    case LCD_RULE_UNDERSAMPLED:
        append_sample_rate(out, config, finding);
        return;
    case LCD_RULE_WRONG_SIZE:
        APPEND(out, "If that is the module, add --size %dx%d.", (int)(finding->detail >> 8 & 0xFF),
               (int)(finding->detail >> 16));
        return;
    case LCD_RULE_BUS_WIDTH:
        fix = finding->detail == 8
                  ? "Select the 4-bit bus with a lone 0x2, and keep DL low in Function Set: 0x28."
                  : "Keep DL high in Function Set: 0x38.";
        break;
    case LCD_RULE_UNDEFINED_CHARACTER:
        fix = get_custom_code_fix(finding->detail);
        break;
    case LCD_RULE_LOST_TEXT:
        fix = finding->detail == LCD_RULE_NIBBLE_MISMATCH ? "Send two strobes for every byte."
              : finding->detail == LCD_RULE_FLICKER       ? "Wait before that write, or omit it."
              : finding->detail == LCD_RULE_UNDEFINED_CHARACTER
                  ? "Send codes that the ROM has, or define the custom characters' dots in CGRAM."
                  : "Write codes that the ROM has to an address "
                    "that the glass shows, with the display on.";
        break;
    case LCD_RULE_POLL_TIMEOUT:
        if (finding->detail == LCD_POLL_ALWAYS_BUSY || finding->detail == LCD_POLL_NO_MODULE)
            fix = "Check the module's power, and the wires of E, R/W and DB7.";
        break;
    case LCD_RULE_INPUT_LEVEL:
        if (!(finding->detail & LCD_OVER_HOST))
            fix = "Use a level shifter, or a module for the host's supply.";
        break;
    default:
        break;
    }
    APPEND(out, "%s", fix ? fix : lcd_rule_get_info(finding->rule)->fix);
    if (finding->rule == LCD_RULE_POWER_ON)
        append_boot_option(out, finding);
    if (finding->rule == LCD_RULE_POWER_ON && !config->source.capture &&
        (config->source.recorded || config->source.replayed))
        APPEND(out, " If this is a capture that began after power-on, add --power-on unknown.");
}

lcd_message lcd_describe_finding(const lcd_config *config, const lcd_finding *finding) {
    lcd_message out = {""};
    lcd_append_description(&out, config, nullptr, finding);
    if (!finding->message) {
        APPEND(&out, ". ");
        append_fix(&out, config, finding);
    }
    return out;
}

static void append_misalignment(lcd_message *out, const lcd_misalignment *misalignment) {
    lcd_short_text time = lcd_describe_time(misalignment->time);
    if (misalignment->read)
        APPEND(out,
               "The read at %s has one strobe, which misaligned the nibbles. Send two strobes for "
               "every read.",
               time.text);
    else if (lcd_is_split_function_set(misalignment))
        APPEND(out,
               "Function Set 0x2%X was sent as two nibbles to the 8-bit bus, so the second, at %s, "
               "began a new byte. Send a single nibble 0x2 before it.",
               misalignment->nibble, time.text);
    else if (misalignment->after_select)
        APPEND(out,
               "A stray nibble 0x%X at %s, after the 0x2 that selected the 4-bit bus, misaligned "
               "the nibbles. Send that 0x2 as one strobe, and only complete bytes after it.",
               misalignment->nibble, time.text);
    else
        APPEND(out,
               "A stray nibble 0x%X at %s misaligned the nibbles. Remove that strobe, or add the "
               "missing one next to it.",
               misalignment->nibble, time.text);
}

static const char *get_timing_fix(const lcd_results *results, const lcd_finding *finding) {
    const lcd_rule_result *e_width = &results->rules[LCD_RULE_E_WIDTH];
    switch (finding->rule) {
    case LCD_RULE_ADDR_SETUP:
        return finding->measured < 0 ? "Keep RS and R/W constant while E is high."
                                     : "Set RS and R/W earlier.";
    case LCD_RULE_DATA_SETUP:
        return e_width->measured && e_width->tightest <= finding->measured
                   ? "Keep E high for longer, or set DB earlier still."
                   : nullptr;
    case LCD_RULE_DATA_HOLD:
        return finding->measured > 0 ? "Hold DB for longer after E falls." : nullptr;
    default:
        return nullptr;
    }
}

/* Returns a fix for a host that already follows part of the rule's fix, or nullptr. */
static const char *get_host_specific_fix(const lcd_results *results, const lcd_finding *finding) {
    bool polls = results->evidence.polls;
    switch (finding->rule) {
    case LCD_RULE_BUSY:
        return polls ? "Wait longer here, or until a status read has shown ready." : nullptr;
    case LCD_RULE_BUSY_MARGIN:
        return polls
                   ? "Wait for the slowest oscillator here, or until a status read has shown ready."
                   : nullptr;
    case LCD_RULE_BF_HOLDOFF:
        return "Wait longer before the first status read, or use timed waits.";
    case LCD_RULE_NO_RESYNC:
        return finding->detail == LCD_WAITS_TOO_SHORT
                   ? "These nibbles would work with longer waits: the first may complete a Home."
                   : nullptr;
    case LCD_RULE_DISPLAY_OFF:
        return finding->detail == LCD_PARTLY_DONE
                   ? "It was on until a later instruction turned it off; turn it on again."
                   : nullptr;
    case LCD_RULE_ONE_LINE_MODE:
        return finding->detail == LCD_PARTLY_DONE
                   ? "A later Function Set cleared N again; keep N in every one."
                   : nullptr;
    case LCD_RULE_NOT_INITIALISED:
        return finding->detail == LCD_PARTLY_DONE
                   ? "Set N in the last Function Set, and then send Display On (0x0C)."
                   : nullptr;
    default:
        return get_timing_fix(results, finding);
    }
}

/* If RS never changes, a misalignment appears only as busy violations. */
static bool is_caused_by_misalignment(const lcd_results *results, const lcd_finding *finding) {
    const lcd_misalignment *misalignment = &results->evidence.misalignment;
    if (!misalignment->located || finding->rule == LCD_RULE_NIBBLE_MISMATCH)
        return misalignment->located;
    if (finding->rule == LCD_RULE_LOST_TEXT)
        return finding->detail == LCD_RULE_NIBBLE_MISMATCH;
    return finding->rule == LCD_RULE_BUSY &&
           results->rules[LCD_RULE_BUSY].first.time >= misalignment->time;
}

lcd_message lcd_describe_finding_in_run(const lcd_config *config, const lcd_results *results,
                                        const lcd_finding *finding) {
    lcd_message out = {""};
    lcd_rule cause = lcd_order_findings(results).follows[finding->rule];
    const char *fix = get_host_specific_fix(results, finding);
    lcd_append_description(&out, config, &results->evidence, finding);
    if (cause != LCD_RULE_COUNT) {
        APPEND(&out, "%s This follows from %s.", finding->message ? "" : ".",
               lcd_rule_get_info(cause)->name);
        return out;
    }
    if (finding->message)
        return out;
    APPEND(&out, ". ");
    if (is_caused_by_misalignment(results, finding))
        append_misalignment(&out, &results->evidence.misalignment);
    else if (fix)
        APPEND(&out, "%s", fix);
    else
        append_fix(&out, config, finding);
    return out;
}

/* e-glitch and undersampled: analyzes the widths of the pulses of E. */
#include "heuristics.h"

static bool is_one_sample(const lcd_model *model, lcd_ps width) {
    const lcd_source *source = &model->config.source;
    /* Rounded timestamps may make a sample a little longer. */
    return source->capture && source->sample_period > 0 && width > 0 &&
           width <= source->sample_period / 2 * 3 + 1;
}

void lcd_pulses_record_width(lcd_model *model, lcd_pulse_widths *widths, lcd_ps width) {
    lcd_pulse_state *pulses = &model->diagnostics.pulses;
    if (width < widths->shortest) {
        widths->second_shortest = widths->shortest;
        widths->shortest = width;
        widths->shortest_end = model->now;
    } else {
        widths->second_shortest = width;
    }
    /* A single one-sample pulse among long pulses is noise, not evidence of a low sample rate. */
    const lcd_pulse_widths *high = &pulses->high;
    pulses->may_miss_strobes =
        is_one_sample(model, high->shortest) &&
        (high->count == 1 || high->second_shortest / GLITCH_RATIO < high->shortest);
}

static bool is_outlier(const lcd_pulse_widths *widths, int ratio) {
    return widths->count >= MIN_PULSES_FOR_GLITCH &&
           widths->second_shortest / ratio >= widths->shortest && widths->second_shortest > 0;
}

static void report_glitch(lcd_model *model, const lcd_pulse_widths *widths, int kind) {
    lcd_report_finding(model,
                       (lcd_finding){.rule = LCD_RULE_E_GLITCH,
                                     .time = widths->shortest_end,
                                     .measured = widths->shortest,
                                     .limit = widths->second_shortest,
                                     .detail = kind},
                       1);
}

void lcd_pulses_finish(lcd_model *model) {
    const lcd_pulse_widths *high = &model->diagnostics.pulses.high;
    const lcd_pulse_widths *low = &model->diagnostics.pulses.low;
    lcd_ps e_width = model->config.ic.e_width;
    bool is_sample = is_one_sample(model, high->shortest);
    bool is_too_short = high->shortest < e_width || is_sample;
    /* A host may send slow strobes and then a fast one, so a legal pulse is noise only if it is
     * brief. */
    bool is_brief = high->shortest / LEGAL_GLITCH_RATIO < e_width;
    if (is_too_short ? is_outlier(high, GLITCH_RATIO)
                     : is_brief && is_outlier(high, LEGAL_GLITCH_RATIO))
        report_glitch(model, high, LCD_GLITCH_HIGH);
    else if (is_sample)
        lcd_report_finding(model,
                           (lcd_finding){.rule = LCD_RULE_UNDERSAMPLED,
                                         .time = high->shortest_end,
                                         .measured = high->shortest},
                           1);
    else if (low->shortest < e_width && is_outlier(low, LEGAL_GLITCH_RATIO))
        report_glitch(model, low, LCD_GLITCH_LOW);
}

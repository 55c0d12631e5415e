/* e-stays-high: detects a host that presents one byte after another during a single pulse of E. */
#include "heuristics.h"

static void end_pulse(lcd_enable_high_state *state, bool has_shown_text) {
    /* A host may set the lines one at a time, or share them with other devices while E idles high.
     * Either host still shows its text, and the values between its bytes are not characters. */
    bool is_faulty = state->multi_line_count >= MIN_MULTI_LINE_CHANGES &&
                     (!has_shown_text || state->character_count == state->value_count);
    if (is_faulty && state->finding_count++ == 0) {
        state->first_rise = state->rise;
        state->first_value_count = state->value_count;
    }
    state->value_count = state->multi_line_count = state->character_count = 0;
}

static void add_value(lcd_enable_high_state *state, uint16_t value) {
    unsigned changed = value ^ state->last_value;
    if (state->value_count > 0 && changed == 0)
        return;
    state->multi_line_count += state->value_count > 0 && __builtin_popcount(changed) > 1;
    state->character_count += (value & LCD_RS) && lcd_is_printable(value & LCD_DB);
    state->value_count++;
    state->last_value = value;
}

void lcd_enable_high_record_value(lcd_model *model, lcd_pins pins) {
    lcd_enable_high_state *state = &model->diagnostics.enable_high;
    if (state->rise != model->bus.rise)
        end_pulse(state, model->results.evidence.has_shown_text);
    state->rise = model->bus.rise;
    if (!(pins.level & LCD_RW))
        add_value(state, pins.level & (LCD_RS | LCD_DB));
}

void lcd_enable_high_finish(lcd_model *model) {
    lcd_enable_high_state *state = &model->diagnostics.enable_high;
    if (model->bus.e_high)
        lcd_enable_high_record_value(model, model->pins);
    end_pulse(state, model->results.evidence.has_shown_text);
    if (state->finding_count > 0)
        lcd_report_finding(
            model,
            (lcd_finding){.rule = LCD_RULE_E_STAYS_HIGH,
                          .time = state->first_rise == LCD_NEVER ? model->now : state->first_rise,
                          .detail = (int64_t)state->first_value_count},
            state->finding_count);
}

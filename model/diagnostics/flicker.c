/* flicker: detects a loop that clears the screen faster than the glass can settle. */
#include "heuristics.h"

static bool is_within_25_percent(int64_t a, int64_t b) {
    return a - b <= b / 4 && b - a <= b / 4;
}

static void end_loop(lcd_flicker_state *state) {
    if (state->fast.count > 0 && state->flicker.count == 0)
        state->period = (state->last_clear - state->fast_since) / (int64_t)state->fast.count;
    if (state->is_proven)
        lcd_candidate_move(&state->fast, &state->flicker);
    state->fast.count = state->steady_count = 0;
    state->is_proven = false;
}

static void record_frame(lcd_flicker_state *state, const lcd_transaction *clear) {
    lcd_ps period = clear->end - state->last_clear;
    /* The length may differ by one, because a number in the text may gain a digit. */
    bool has_same_length =
        state->writes + 1 >= state->last_writes && state->writes <= state->last_writes + 1;
    if (state->fast.count == 0)
        state->fast_since = state->last_clear;
    lcd_candidate_add(&state->fast, clear);
    if (state->steady_count == 0 || !is_within_25_percent(period, state->last_period) ||
        !has_same_length) {
        state->steady_count = 0;
        state->steady_since = state->last_clear;
    }
    state->steady_count++;
    state->last_period = period;
    state->last_writes = state->writes;
    bool is_long = clear->end - state->steady_since >= SETTLING_TIME;
    state->is_proven |=
        state->steady_count >= (is_long ? MIN_LONG_STEADY_FRAMES : MIN_STEADY_FRAMES) ||
        state->fast.count >= MIN_FRAMES;
}

void lcd_flicker_record_clear(lcd_model *model, const lcd_transaction *clear) {
    lcd_flicker_state *state = &model->diagnostics.flicker;
    /* A blank screen cannot flicker, so a repeated Clear does not start a frame. */
    if (state->writes == 0 && state->fast.count > 0)
        return;
    bool is_font_page = state->writes >= MIN_FONT_PAGE_WRITES &&
                        4 * state->counting_writes >= 3 * state->writes &&
                        model->diagnostics.text.last_code != state->last_code;
    if (state->last_clear != LCD_NEVER && clear->end - state->last_clear < SETTLING_TIME &&
        state->writes > 0 && !is_font_page)
        record_frame(state, clear);
    else
        end_loop(state);
    state->last_clear = clear->end;
    state->last_code = model->diagnostics.text.last_code;
    state->writes = state->counting_writes = 0;
}

void lcd_flicker_finish(lcd_model *model) {
    lcd_flicker_state *state = &model->diagnostics.flicker;
    end_loop(state);
    lcd_report_candidate(model, LCD_RULE_FLICKER, &state->flicker, state->period);
}

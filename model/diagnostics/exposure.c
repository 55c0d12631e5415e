/* Tracks whether text stays on the glass for long enough to be seen. The liquid crystal is modelled
 * as an integrator that rises while any cell has text, and falls while all are blank. */
#include "heuristics.h"

/* S/C in Cursor or Display Shift. */
constexpr unsigned SHIFT_DISPLAY_BIT = 0x08;

static lcd_exposure_state get_state_at(lcd_exposure_state state, lcd_ps time) {
    lcd_ps elapsed = time - state.last_change;
    state.level += state.has_text ? elapsed : -elapsed / MAX_BLANK_RATIO;
    state.last_change = time;
    if (state.level >= MIN_VISIBLE_TIME) {
        state.level = MIN_VISIBLE_TIME;
        state.is_visible = state.was_visible = true;
        state.flashes.count = state.fade_count = 0;
    } else if (state.level <= 0 && !state.has_text) {
        state.level = 0;
        state.is_visible = false;
        state.fade_count += state.flashes.count > 0;
    }
    return state;
}

void lcd_exposure_assume_text(lcd_model *model) {
    model->diagnostics.exposure = (lcd_exposure_state){
        .last_change = LCD_NEVER, .has_text = true, .is_visible = true, .has_unknown_cells = true};
}

void lcd_exposure_record_transaction(lcd_model *model, const lcd_transaction *transaction) {
    lcd_exposure_state *state = &model->diagnostics.exposure;
    const lcd_core *core = &model->chip.core;
    if (state->last_change == LCD_NEVER)
        state->last_change = transaction->start;
    state->has_unknown_cells &= transaction->op != LCD_OP_CLEAR;
    if (transaction->op == LCD_OP_SHIFT && (transaction->byte & SHIFT_DISPLAY_BIT)) {
        state->shift_interval = transaction->end - state->last_shift;
        if (state->shift_interval >= MIN_BLANK_TIME)
            state->fast_shifts.count = 0;
        lcd_candidate_add(&state->fast_shifts, transaction);
        state->last_shift = transaction->end;
    }
    bool has_dots = !transaction->in_cgram && transaction->byte != LCD_SPACE &&
                    lcd_is_printable(transaction->byte);
    bool may_change = transaction->op == LCD_OP_WRITE_DATA
                          ? core->shift_on_write || !has_dots || !state->has_text
                          : transaction->op < LCD_OP_SET_CGRAM;
    if (!may_change || state->has_text == (core->display_on && (state->has_unknown_cells ||
                                                                !lcd_is_glass_blank(model))))
        return;
    lcd_ps duration = transaction->end - state->last_change;
    *state = get_state_at(*state, transaction->end);
    state->has_text = !state->has_text;
    if (state->has_text || state->is_visible)
        return;
    if (state->flashes.count == 0)
        state->first_duration = duration;
    lcd_candidate_add(&state->flashes, transaction);
}

lcd_exposure_state lcd_exposure_get_state(const lcd_model *model) {
    const lcd_exposure_state *state = &model->diagnostics.exposure;
    return state->last_change == LCD_NEVER ? *state : get_state_at(*state, model->now);
}

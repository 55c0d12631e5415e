/* cell-overwritten: detects a host that sets the same address before each character of a string. */
#include "heuristics.h"

/* Returns the bit of `code` in a set of letters, or 0 if it is no letter or is a hexadecimal digit.
 * A counter or a spinner in one cell uses no other letters. */
static uint32_t get_letter_bit(uint8_t code) {
    unsigned letter = code | 0x20U;
    return letter > 'f' && letter <= 'z' ? UINT32_C(1) << (letter - 'a') : 0;
}

static void end_string(lcd_overwritten_cell_state *state) {
    if (state->string.count >= MIN_OVERWRITTEN_LETTERS &&
        __builtin_popcount(state->letters) >= MIN_OVERWRITTEN_LETTERS)
        lcd_candidate_move(&state->string, &state->overwritten);
    state->string.count = state->letters = 0;
}

void lcd_overwritten_cell_record_write(lcd_model *model, const lcd_transaction *write) {
    lcd_overwritten_cell_state *state = &model->diagnostics.overwritten_cell;
    /* A character that stays for the settling time can be read, so it may be an animation frame. */
    if (state->string.count > 0 && (write->address != state->string.first.address ||
                                    write->end - state->last_write >= SETTLING_TIME))
        end_string(state);
    state->last_write = write->end;
    lcd_candidate_add(&state->string, write);
    if (model->diagnostics.text.increment_count == 0)
        state->letters |= get_letter_bit(write->byte);
}

void lcd_overwritten_cell_record_instruction(lcd_model *model, const lcd_transaction *instruction) {
    if (instruction->op != LCD_OP_SET_DDRAM && instruction->op != LCD_OP_READ_STATUS)
        end_string(&model->diagnostics.overwritten_cell);
}

void lcd_overwritten_cell_finish(lcd_model *model) {
    lcd_overwritten_cell_state *state = &model->diagnostics.overwritten_cell;
    end_string(state);
    lcd_report_candidate(model, LCD_RULE_CELL_OVERWRITTEN, &state->overwritten, 0);
}

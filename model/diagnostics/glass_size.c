/* wrong-size: finds a common glass that would show the text that the configured glass hides. */
#include "heuristics.h"

static const lcd_glass common_sizes[] = {{.columns = 16, .rows = 2}, {.columns = 20, .rows = 2},
                                         {.columns = 24, .rows = 2}, {.columns = 16, .rows = 4},
                                         {.columns = 20, .rows = 4}, {.columns = 40, .rows = 2}};

/* Returns a bit for each cell of `line` that has had text and that `glass` does not show. */
static uint64_t get_hidden_cells(const lcd_visibility_state *state, const lcd_glass *glass,
                                 unsigned line) {
    static const lcd_core unshifted = {.two_lines = true};
    uint64_t cells = state->cells[line];
    for (unsigned cell = 0; cell < LCD_LINE_CELLS; cell++)
        if (lcd_glass_is_address_visible(glass, &unshifted, (uint8_t)(line * LCD_LINE_2 + cell)))
            cells &= ~(UINT64_C(1) << cell);
    return cells;
}

/* Returns whether the host addressed the start of row 3 or 4 of `glass`. */
static bool addresses_lower_rows(const lcd_visibility_state *state, const lcd_glass *glass) {
    return (state->addressed[0] | state->addressed[1]) >> glass->columns & 1;
}

void lcd_check_glass_size(lcd_model *model) {
    const lcd_visibility_state *state = &model->diagnostics.visibility;
    const lcd_glass *configured = &model->config.glass;
    if (!model->chip.core.two_lines)
        return;
    /* Overflow of a single row may instead mean that the host expects the text to wrap. */
    uint64_t lost[2] = {get_hidden_cells(state, configured, 0),
                        get_hidden_cells(state, configured, 1)};
    bool is_intended =
        (lost[0] && lost[1]) || (lost[0] & state->addressed[0]) || (lost[1] & state->addressed[1]);
    const lcd_glass *best = nullptr;
    for (const lcd_glass *glass = common_sizes; glass < common_sizes + LCD_LENGTH(common_sizes);
         glass++) {
        if (get_hidden_cells(state, glass, 0) || get_hidden_cells(state, glass, 1))
            continue;
        if (glass->rows == 4 && addresses_lower_rows(state, glass)) {
            best = glass;
            break;
        }
        bool is_next_size =
            configured->rows == 2 && glass->columns <= configured->columns + COLUMN_STEP;
        if (!best && glass->rows == 2 && (is_intended || is_next_size))
            best = glass;
    }
    is_intended &= !model->config.is_size_given;
    if (best)
        lcd_report_candidate(
            model, LCD_RULE_WRONG_SIZE, &(lcd_candidate_finding){1, state->offscreen_cleared.first},
            best->rows << 16 | best->columns << 8 | (is_intended ? LCD_SIZE_IS_INTENDED : 0));
}

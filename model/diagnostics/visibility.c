/* Detects text that was written but is not visible: offscreen-write, cgram-text, display-off,
 * one-line-mode, shifted-off and not-initialised. */
#include "chip/display.h"
#include "chip/rom.h"
#include "heuristics.h"

/* Records whether the CGRAM `write` is the code of a glyph that the current run has completed. */
static void record_glyph_code(lcd_visibility_state *state, const lcd_transaction *write) {
    uint8_t slot = (uint8_t)(1 << write->byte % LCD_GLYPH_ROWS);
    if (write->byte < LCD_CUSTOM_CODES && (state->run_glyph_slots & slot)) {
        lcd_candidate_add(&state->run_codes, write);
        state->run_code_slots |= slot;
    }
    if (state->cgram_run % LCD_GLYPH_ROWS == 0) {
        state->run_glyph_slots |= (uint8_t)(1 << write->address / LCD_GLYPH_ROWS);
        state->run_codes.count = state->run_code_slots = 0;
    }
    state->last_cgram_write = write->end;
}

static void on_cgram_write(lcd_visibility_state *state, const lcd_transaction *write) {
    state->cgram_run++;
    record_glyph_code(state, write);
    if (lcd_is_printable(write->byte)) {
        lcd_candidate_add(&state->run_text, write);
        state->run_slots |= (uint8_t)(1 << write->address / LCD_GLYPH_ROWS);
    }
}

/* The upper three bits of a glyph row are ignored, so printable bytes that fill complete glyphs are
 * accepted if those glyphs are later shown. */
static void end_cgram_run(lcd_visibility_state *state) {
    if (state->cgram_run % LCD_GLYPH_ROWS == 0) {
        lcd_candidate_move(&state->run_text, &state->text_like_glyphs);
        state->text_like_slots |= state->run_slots;
    } else {
        lcd_candidate_move(&state->run_text, &state->cgram_text);
    }
    /* Seven rows are a glyph without its cursor row. */
    if (state->run_codes.count == state->cgram_run % LCD_GLYPH_ROWS &&
        state->run_codes.count < LCD_GLYPH_ROWS - 1) {
        lcd_candidate_move(&state->run_codes, &state->glyph_codes);
        state->glyph_code_slots |= state->run_code_slots;
    }
    state->cgram_run = state->run_codes.count = 0;
    state->run_slots = state->run_glyph_slots = state->run_code_slots = 0;
}

bool lcd_may_have_dots(const lcd_model *model, uint8_t code) {
    if (code >= LCD_CUSTOM_CODES)
        return lcd_rom_to_unicode(model->config.glass.rom, code) != U' ';
    bool is_cgram_known =
        model->config.start == LCD_START_COLD && !model->diagnostics.lost_text.has_gap;
    lcd_custom_glyph glyph = lcd_core_get_custom_glyph(&model->chip.core, code);
    for (unsigned row = 0; row < glyph.row_count; row++)
        if (glyph.rows[row] == LCD_UNDEFINED_ROW ? !is_cgram_known : glyph.rows[row] != 0)
            return true;
    return false;
}

bool lcd_is_glass_blank(const lcd_model *model) {
    const lcd_glass *glass = &model->config.glass;
    for (unsigned row = 0; row < glass->rows; row++) {
        for (unsigned column = 0; column < glass->columns; column++) {
            int address = lcd_glass_get_address(glass, &model->chip.core, row, column);
            if (address != LCD_NOT_DRIVEN &&
                lcd_may_have_dots(model, model->chip.core.ddram[address]))
                return false;
        }
    }
    return true;
}

static void mark_cell(uint64_t cells[2], uint8_t address) {
    cells[address / LCD_LINE_2] |= UINT64_C(1) << address % LCD_LINE_2;
}

static void record_cell(lcd_visibility_state *state, uint8_t address, bool was_addressed) {
    mark_cell(state->cells, address);
    if (was_addressed) {
        mark_cell(state->addressed, address);
        mark_cell(state->addressed, state->last_set_address);
    }
}

static bool on_ddram_write(lcd_model *model, const lcd_transaction *write) {
    const lcd_glass *glass = &model->config.glass;
    const lcd_core *core = &model->chip.core;
    lcd_visibility_state *state = &model->diagnostics.visibility;
    bool was_addressed = state->just_addressed;
    if (write->byte < LCD_CUSTOM_CODES)
        state->slots_shown |= lcd_get_cgram_slots(core, write->byte);
    if (write->byte == LCD_SPACE)
        return true;
    state->just_addressed = false;
    if (!core->display_on)
        lcd_candidate_add(&state->while_off, write);
    if (!state->address_known)
        return true;
    bool is_shown = lcd_glass_is_address_visible(glass, core, write->address);
    if (core->shift_on_write) {
        if (is_shown)
            state->shifting.count = 0;
        else
            lcd_candidate_add(&state->shifting, write);
        return is_shown;
    }
    record_cell(state, write->address, was_addressed);
    if (is_shown && core->two_lines && write->address >= LCD_LINE_2)
        lcd_candidate_add(&state->shown_on_line_2, write);
    if (is_shown)
        return true;

    bool lacks_line_2 = !core->two_lines && lcd_glass_has_two_lines(glass);
    bool targets_line_2 = lacks_line_2 && write->address >= LCD_LINE_2;
    if (targets_line_2 || (lacks_line_2 && glass->split))
        lcd_candidate_add(&state->second_line, write);
    /* A host that shifts the display writes off the glass intentionally. */
    if (!targets_line_2 && core->shift == 0)
        lcd_candidate_add(&state->offscreen, write);
    return false;
}

bool lcd_visibility_record_write(lcd_model *model, const lcd_transaction *write) {
    lcd_visibility_state *state = &model->diagnostics.visibility;
    if (write->in_cgram) {
        on_cgram_write(state, write);
        /* A 5x10 glyph has 11 rows. */
        if (lcd_core_is_tall(&model->chip.core))
            state->run_codes.count = 0;
        return false;
    }
    if (model->chip.core.shift != 0)
        state->offscreen.count = 0;
    bool is_shown = on_ddram_write(model, write);
    if (state->shifting.count > 0)
        state->shifted_blank = lcd_is_glass_blank(model);
    return is_shown;
}

/* A host that reads a RAM back uses it as general-purpose memory. */
static void on_read(lcd_visibility_state *state, const lcd_transaction *read) {
    if (read->in_cgram)
        state->run_text.count = state->cgram_text.count = state->text_like_glyphs.count =
            state->run_codes.count = state->glyph_codes.count = 0;
    else
        state->offscreen.count = state->second_line.count = state->while_off.count =
            state->shifting.count = 0;
}

static void end_frame(lcd_visibility_state *state) {
    lcd_candidate_move(&state->offscreen, &state->offscreen_cleared);
    if (state->shifted_blank)
        lcd_candidate_move(&state->shifting, &state->shifted_off);
    state->shifting.count = state->shown_on_line_2.count = 0;
}

void lcd_visibility_record_other(lcd_model *model, const lcd_transaction *transaction) {
    lcd_visibility_state *state = &model->diagnostics.visibility;
    const lcd_core *core = &model->chip.core;
    switch (transaction->op) {
    case LCD_OP_READ_DATA:
        on_read(state, transaction);
        break;
    case LCD_OP_CLEAR:
        end_frame(state);
        [[fallthrough]];
    case LCD_OP_HOME:
    case LCD_OP_SET_DDRAM:
    case LCD_OP_SET_CGRAM:
        state->address_known = true;
        state->just_addressed = transaction->op == LCD_OP_SET_DDRAM;
        state->last_set_address = transaction->byte % LCD_DDRAM_SPAN;
        end_cgram_run(state);
        break;
    case LCD_OP_FUNCTION_SET:
        state->had_function_set = true;
        /* With DB3-DB0 unconnected, the pull-ups set N in the first nibbles of every
         * initialization. */
        state->had_two_lines |= core->two_lines && (transaction->byte & 0x0F) != 0x0F;
        if (core->two_lines)
            state->second_line.count = 0;
        else if (transaction->end - state->shown_on_line_2.first.end >= MIN_VISIBLE_TIME)
            state->shown_on_line_2.count = 0;
        break;
    default:
        break;
    }
    /* Home and Shift change the visible range, which may reveal the text. */
    if (transaction->op == LCD_OP_HOME || transaction->op == LCD_OP_SHIFT)
        state->shifting.count = 0;
    state->was_on |= core->display_on;
    if (core->display_on)
        state->while_off.count = 0;
    if (core->shift != 0)
        state->offscreen.count = 0;
}

bool lcd_is_uninitialized(const lcd_model *model) {
    const lcd_visibility_state *state = &model->diagnostics.visibility;
    bool lacks_line_2 =
        !model->chip.core.two_lines && lcd_glass_has_two_lines(&model->config.glass);
    lcd_ps first_write = model->diagnostics.lines.first_write;
    return model->config.start == LCD_START_COLD && first_write != LCD_NEVER && !state->was_on &&
           !model->chip.core.display_on && (!state->had_function_set || lacks_line_2);
}

static void check_initialization(lcd_model *model) {
    const lcd_visibility_state *state = &model->diagnostics.visibility;
    if (lcd_is_uninitialized(model))
        lcd_report_finding(model,
                           (lcd_finding){.rule = LCD_RULE_NOT_INITIALISED,
                                         .time = model->diagnostics.lines.first_write,
                                         .detail = state->had_function_set ? LCD_PARTLY_DONE : 0},
                           1);
}

void lcd_visibility_finish(lcd_model *model) {
    lcd_visibility_state *state = &model->diagnostics.visibility;
    /* The input may end after the first rows of the next glyph. */
    if (model->now - state->last_cgram_write < MAX_ROW_INTERVAL)
        state->run_codes.count = 0;
    end_cgram_run(state);
    if (state->glyph_code_slots & ~state->slots_shown)
        lcd_candidate_move(&state->glyph_codes, &state->cgram_text);
    if (state->text_like_slots & ~state->slots_shown)
        lcd_candidate_move(&state->text_like_glyphs, &state->cgram_text);
    if (!model->chip.core.two_lines && lcd_model_is_bus_idle(model))
        lcd_candidate_move(&state->shown_on_line_2, &state->second_line);
    end_frame(state);

    lcd_report_candidate(model, LCD_RULE_OFFSCREEN_WRITE, &state->offscreen_cleared, 0);
    lcd_report_candidate(model, LCD_RULE_CGRAM_TEXT, &state->cgram_text, 0);
    lcd_report_candidate(model, LCD_RULE_DISPLAY_OFF, &state->while_off,
                         state->was_on ? LCD_PARTLY_DONE : 0);
    lcd_report_candidate(model, LCD_RULE_ONE_LINE_MODE, &state->second_line,
                         state->had_two_lines ? LCD_PARTLY_DONE : 0);
    lcd_report_candidate(model, LCD_RULE_SHIFTED_OFF, &state->shifted_off, 0);
    if (state->offscreen_cleared.count > 0)
        lcd_check_glass_size(model);
    check_initialization(model);
}

bool lcd_model_is_bus_idle(const lcd_model *model) {
    return model->bus.fall != LCD_NEVER && model->now - model->bus.fall >= LCD_LOST_TEXT_IDLE_TIME;
}

/* lost-text: decides whether text that the host sent for display failed to reach the glass. The
 * causes are detected in visibility.c and nibble_phase.c; this file adds the evidence for an error.
 */
#include "chip/display.h"
#include "heuristics.h"

/* A glyph row has five dots; the three bits above them are ignored. */
constexpr unsigned GLYPH_ROW_BITS = 5;

typedef struct {
    lcd_rule cause; /* LCD_RULE_LOST_TEXT if the text was only never on the glass */
    lcd_candidate_finding text;
    bool is_final; /* no later instruction can show the text */
} text_loss;

static void record_cgram_write(lcd_cgram_evidence *cgram, const lcd_transaction *write) {
    cgram->sequence_length++;
    if (!lcd_is_printable(write->byte)) {
        cgram->printable_length = cgram->upper_bit_patterns = 0;
        return;
    }
    lcd_candidate_add(&cgram->text, write);
    cgram->slots |= (uint8_t)(1U << write->address / LCD_GLYPH_ROWS);
    cgram->sequence_has_text = true;
    cgram->upper_bit_patterns |= 1U << (write->byte >> GLYPH_ROW_BITS);
    /* A font that sets the ignored bits sets them alike in every row; a string does not. */
    cgram->has_string |= ++cgram->printable_length >= MIN_STRING_LENGTH &&
                         __builtin_popcount(cgram->upper_bit_patterns) > 1;
}

/* Hosts define one row, seven rows (without the cursor's) or whole glyphs at a time. */
static bool has_partial_glyph(const lcd_cgram_evidence *cgram) {
    uint64_t length = cgram->sequence_length;
    bool is_glyph_length = length % LCD_GLYPH_ROWS == 0 || length == 1 ||
                           (length == LCD_GLYPH_ROWS - 1 && !cgram->has_string);
    return cgram->had_partial_glyph || (cgram->sequence_has_text && !is_glyph_length);
}

static void end_cgram_sequence(lcd_cgram_evidence *cgram) {
    cgram->had_partial_glyph = has_partial_glyph(cgram);
    cgram->sequence_length = cgram->printable_length = cgram->upper_bit_patterns = 0;
    cgram->sequence_has_text = false;
}

void lcd_lost_text_record_strobe(lcd_model *model, const lcd_strobe *strobe) {
    lcd_lost_text_state *state = &model->diagnostics.lost_text;
    bool is_address_changed = strobe->address != state->last_address;
    bool follows_data = state->last_address == LCD_RS;
    state->last_address = strobe->address;
    if (model->chip.core.eight_bit)
        return;
    const lcd_phase_state *phase = &model->diagnostics.phase;
    if (is_address_changed)
        state->is_misaligned = model->chip.low_nibble_next;
    if (!state->is_misaligned || !follows_data)
        return;
    if (is_address_changed) {
        /* The pauses show how many of the characters before this mismatch were misaligned. */
        state->has_split_character = true;
        if (state->misaligned.count == 0 && phase->was_paired &&
            phase->misaligned_count >= MIN_MISALIGNED_BYTES)
            state->misaligned =
                (lcd_candidate_finding){phase->misaligned_count, model->transfer.operation};
    } else if (!model->chip.low_nibble_next) {
        lcd_candidate_add(&state->misaligned, &model->transfer.operation);
    }
}

/* Discards the evidence from before an initialization sequence that recovers the module. If the
 * display has been on and no text has shown, only later text proves the recovery. */
static void record_function_set(lcd_model *model, bool was_8bit) {
    lcd_lost_text_state *state = &model->diagnostics.lost_text;
    bool is_repeated = state->last_op == LCD_OP_FUNCTION_SET;
    bool is_first = state->function_set_count++ == 0;
    if (!was_8bit || !(is_repeated || is_first))
        return;
    model->results.evidence.last_initialization = model->now;
    if (!model->results.evidence.has_shown_text || state->misaligned.count > 0) {
        lcd_candidate_move(&state->cgram.text, &state->text);
        if (!model->diagnostics.visibility.was_on || state->misaligned.count > 0)
            state->text.count = 0;
        state->cgram = (lcd_cgram_evidence){};
    }
    state->shifted_off_before = model->diagnostics.visibility.shifted_off.count;
    state->misaligned.count = 0;
    state->is_misaligned = state->has_split_character = false;
}

static void record_ddram_write(lcd_model *model, const lcd_transaction *write) {
    lcd_lost_text_state *state = &model->diagnostics.lost_text;
    if (!lcd_is_printable((write->byte & 0x0FU) << 4))
        state->swapped_ascii_count = 0;
    else if (write->byte >= LCD_CUSTOM_CODES && !lcd_is_printable(write->byte))
        state->swapped_ascii_count++;
    if (write->byte == LCD_SPACE)
        return;
    lcd_candidate_add(&state->text, write);
    if (!model->diagnostics.exposure.has_text && !lcd_may_have_dots(model, write->byte))
        lcd_candidate_add(&state->blank_codes, write);
    state->has_line_2_text |= model->diagnostics.visibility.last_set_address >= LCD_LINE_2;
}

static bool is_shift_known(const lcd_model *model) {
    const lcd_lost_text_state *state = &model->diagnostics.lost_text;
    return state->has_reset_shift || (model->config.start == LCD_START_COLD && !state->has_gap);
}

void lcd_lost_text_record_transaction(lcd_model *model, const lcd_transaction *transaction,
                                      bool was_8bit) {
    lcd_lost_text_state *state = &model->diagnostics.lost_text;
    switch (transaction->op) {
    case LCD_OP_WRITE_DATA:
        state->has_glyph_dots |=
            transaction->in_cgram && transaction->byte % (1U << GLYPH_ROW_BITS) != 0;
        if (transaction->in_cgram)
            record_cgram_write(&state->cgram, transaction);
        else
            record_ddram_write(model, transaction);
        break;
    case LCD_OP_READ_DATA: /* The host uses that RAM as memory. */
        if (transaction->in_cgram)
            state->cgram = (lcd_cgram_evidence){};
        else
            state->text.count = 0;
        break;
    case LCD_OP_FUNCTION_SET:
        record_function_set(model, was_8bit);
        break;
    case LCD_OP_CLEAR:
    case LCD_OP_HOME:
        state->has_reset_shift = true;
        [[fallthrough]];
    case LCD_OP_SET_DDRAM:
    case LCD_OP_SET_CGRAM:
        end_cgram_sequence(&state->cgram);
        break;
    default:
        break;
    }
    if (transaction->op != LCD_OP_WRITE_DATA)
        state->swapped_ascii_count = 0;
    if (model->diagnostics.exposure.has_text || transaction->op == LCD_OP_CLEAR ||
        state->text.count == 0)
        state->blank_codes.count = 0;
    state->last_op = transaction->op;
    state->has_shifted |= model->chip.core.shift != 0;
    bool *has_shown_text = &model->results.evidence.has_shown_text;
    *has_shown_text |= state->text.count > 0 && model->diagnostics.exposure.has_text;
}

void lcd_lost_text_resume(lcd_model *model) {
    lcd_lost_text_state *state = &model->diagnostics.lost_text;
    end_cgram_sequence(&state->cgram);
    /* A simulated backpack also resumes, when its first strobe selects the pin map. */
    state->has_gap |= model->config.source.recorded || model->results.strobes > 0;
    state->has_reset_shift = state->is_misaligned = state->has_split_character = false;
    if (state->has_gap)
        lcd_exposure_assume_text(model);
}

/* Each find_ function returns a loss whose `text.count` is 0 if its cause does not apply. */

static text_loss find_misaligned_text(const lcd_model *model) {
    const lcd_lost_text_state *state = &model->diagnostics.lost_text;
    const lcd_phase_state *phase = &model->diagnostics.phase;
    if (state->misaligned.count > 0)
        return (text_loss){LCD_RULE_NIBBLE_MISMATCH, state->misaligned, true};
    /* A host that stops in mid-byte confirms a misalignment that is otherwise only suspected. */
    uint64_t count = phase->was_paired ? phase->misaligned_count : state->swapped_ascii_count;
    bool is_suspected = (state->is_misaligned && state->has_split_character) ||
                        (state->last_address == LCD_RS && count >= MIN_MISALIGNED_BYTES);
    count = count > 0 ? count : 1;
    return (text_loss){
        LCD_RULE_NIBBLE_MISMATCH,
        {is_suspected && model->chip.low_nibble_next ? count : 0, model->transfer.operation},
        phase->is_unproven};
}

static text_loss find_uninitialized_module(const lcd_model *model) {
    const lcd_lost_text_state *state = &model->diagnostics.lost_text;
    if (!lcd_is_uninitialized(model))
        return (text_loss){};
    lcd_candidate_finding text = state->text.count > 0 ? state->text : state->cgram.text;
    if (text.count > 0)
        return (text_loss){LCD_RULE_NOT_INITIALISED, text, !model->config.source.recorded};
    return (text_loss){
        LCD_RULE_NOT_INITIALISED, {1, {.end = model->diagnostics.lines.first_write}}, false};
}

static text_loss find_cgram_text(const lcd_model *model) {
    const lcd_cgram_evidence *cgram = &model->diagnostics.lost_text.cgram;
    bool is_unused = cgram->slots & ~model->diagnostics.visibility.slots_shown;
    int evidence_count = is_unused + cgram->has_string + has_partial_glyph(cgram);
    if (evidence_count < 2 && !(is_unused && !model->results.evidence.has_shown_text))
        return (text_loss){};
    return (text_loss){LCD_RULE_CGRAM_TEXT, cgram->text, evidence_count == 3};
}

static text_loss find_text_while_off(const lcd_model *model) {
    return (text_loss){LCD_RULE_DISPLAY_OFF, model->diagnostics.visibility.while_off, false};
}

/* In one-line mode a long row runs on past 0x40, and a shift can bring those cells into view. */
static text_loss find_line_2_text(const lcd_model *model) {
    const lcd_lost_text_state *state = &model->diagnostics.lost_text;
    const lcd_candidate_finding *earlier = &model->diagnostics.visibility.shown_on_line_2;
    /* A restart on the 4-bit bus clears N temporarily, so this loss is not final. */
    if (!model->chip.core.two_lines && earlier->count > 0 &&
        model->diagnostics.visibility.second_line.count == 0)
        return (text_loss){LCD_RULE_ONE_LINE_MODE, *earlier, false};
    if (state->has_shifted || !(state->has_line_2_text || model->config.glass.split))
        return (text_loss){};
    return (text_loss){LCD_RULE_ONE_LINE_MODE, model->diagnostics.visibility.second_line,
                       model->chip.core.display_on};
}

static text_loss find_shifted_text(const lcd_model *model) {
    const lcd_visibility_state *visibility = &model->diagnostics.visibility;
    lcd_candidate_finding text =
        visibility->shifted_off.count > 0 ? visibility->shifted_off : visibility->shifting;
    text.count = visibility->shifted_off.count - model->diagnostics.lost_text.shifted_off_before +
                 (visibility->shifted_blank ? visibility->shifting.count : 0);
    return is_shift_known(model) ? (text_loss){LCD_RULE_SHIFTED_OFF, text, false} : (text_loss){};
}

/* Returns whether a host may have left the blank `screen` intentionally, after text: as a page of a
 * font test, or by erasing with one blank code or with glyphs that it has cleared. */
static bool is_intentionally_blank(const lcd_model *model, const lcd_screen *screen) {
    const lcd_diagnostics_state *state = &model->diagnostics;
    if (state->text.increment_count > MAX_CUSTOM_CODES)
        return true;
    for (unsigned row = 0; row < screen->glass.rows; row++) {
        for (unsigned column = 0; column < screen->glass.columns; column++) {
            uint8_t code = screen->codes[row][column];
            if (code < LCD_CUSTOM_CODES
                    ? !state->lost_text.has_glyph_dots ||
                          !lcd_core_get_custom_glyph(&model->chip.core, code).is_defined
                    : code != LCD_SPACE && code != state->lost_text.blank_codes.first.byte)
                return false;
        }
    }
    return true;
}

static text_loss find_blank_codes(const lcd_model *model) {
    const lcd_lost_text_state *state = &model->diagnostics.lost_text;
    if (state->blank_codes.count == 0)
        return (text_loss){};
    lcd_screen screen;
    lcd_glass_render_screen(&model->config.glass, &model->chip.core, &screen);
    bool is_lost = model->results.evidence.has_shown_text
                       ? !is_intentionally_blank(model, &screen)
                       : state->blank_codes.count == state->text.count;
    bool is_final = model->now - state->blank_codes.first.end >= LCD_LOST_TEXT_IDLE_TIME;
    return is_lost ? (text_loss){LCD_RULE_UNDEFINED_CHARACTER, state->blank_codes, is_final}
                   : (text_loss){};
}

static text_loss find_text_never_shown(const lcd_model *model) {
    if (model->results.evidence.has_shown_text)
        return (text_loss){};
    return (text_loss){LCD_RULE_LOST_TEXT, model->diagnostics.lost_text.text, false};
}

/* Text that is on the glass at the end stays there, unless the input ends within a loop. */
static text_loss find_flashed_text(const lcd_model *model) {
    lcd_exposure_state exposure = lcd_exposure_get_state(model);
    lcd_ps elapsed = model->now - exposure.flashes.first.end;
    lcd_ps since_change = model->now - model->diagnostics.exposure.last_change;
    bool has_faded =
        !exposure.has_text && (exposure.level == 0 || since_change >= MIN_VISIBLE_TIME);
    if (elapsed < MIN_BLANK_TIME || (!has_faded && exposure.fade_count < MIN_STEADY_FRAMES))
        return (text_loss){};
    return (text_loss){LCD_RULE_FLICKER, exposure.flashes, elapsed >= LCD_LOST_TEXT_IDLE_TIME};
}

static text_loss find_blurred_text(const lcd_model *model) {
    const lcd_exposure_state *exposure = &model->diagnostics.exposure;
    lcd_candidate_finding shifts = exposure->fast_shifts;
    lcd_ps elapsed = exposure->last_shift - shifts.first.end;
    if (shifts.count < MIN_ENDLESS_SHIFTS || model->now - exposure->last_shift >= MIN_BLANK_TIME ||
        !model->results.evidence.has_shown_text)
        return (text_loss){};
    return (text_loss){LCD_RULE_FLICKER, shifts, elapsed >= LCD_LOST_TEXT_IDLE_TIME};
}

/* Returns the first loss that is final, or else the first that is pending. */
static text_loss find_loss(const lcd_model *model) {
    static text_loss (*const finders[])(const lcd_model *) = {
        find_misaligned_text, find_uninitialized_module, find_cgram_text,  find_text_while_off,
        find_line_2_text,     find_shifted_text,         find_blank_codes, find_text_never_shown,
        find_flashed_text,    find_blurred_text};
    text_loss pending = {};
    for (size_t i = 0; i < LCD_LENGTH(finders) && !model->config.source.scripted; i++) {
        text_loss loss = finders[i](model);
        loss.is_final |= lcd_model_is_bus_idle(model);
        if (loss.text.count > 0 && loss.is_final)
            return loss;
        if (pending.text.count == 0)
            pending = loss;
    }
    return pending;
}

bool lcd_model_has_pending_text(const lcd_model *model) {
    text_loss loss = find_loss(model);
    bool may_fade =
        !model->config.source.scripted && lcd_exposure_get_state(model).flashes.count > 0;
    return loss.text.count > 0 ? !loss.is_final : may_fade;
}

/* Returns why the source cannot prove `loss`, or nullptr if it can. */
static const char *get_undecided_reason(const lcd_model *model, const text_loss *loss) {
    const lcd_lost_text_state *state = &model->diagnostics.lost_text;
    const lcd_source *source = &model->config.source;
    bool depends_on_start = loss->cause != LCD_RULE_NIBBLE_MISMATCH &&
                            loss->cause != LCD_RULE_CGRAM_TEXT &&
                            !model->diagnostics.visibility.was_on;
    /* One Function Set may be a refresh, and one strobe the host's pins leaving reset. */
    bool has_initialization = state->function_set_count > 1 || state->has_reset_shift;
    bool is_start_known = !source->capture || has_initialization ||
                          (source->power_on_known && model->results.evidence.writes > 1);
    if (model->diagnostics.pulses.may_miss_strobes)
        return LCD_MISSED_STROBE;
    if (!loss->is_final && loss->cause == LCD_RULE_FLICKER)
        return "text changed too soon to be seen, and the input ends within 1 s of that";
    if (!loss->is_final)
        return "the input ends before the bus has been idle for 1 s";
    if (state->has_gap)
        return "the recording has gaps";
    if (depends_on_start && !is_start_known)
        return "the display may have been turned on before the capture began";
    return nullptr;
}

void lcd_lost_text_finish(lcd_model *model) {
    text_loss loss = find_loss(model);
    if (loss.text.count == 0)
        return;
    if (loss.cause == LCD_RULE_FLICKER)
        model->results.evidence.has_shown_text = model->diagnostics.exposure.was_visible;
    const char *reason = get_undecided_reason(model, &loss);
    if (reason) {
        lcd_mark_undecided(model, LCD_RULE_LOST_TEXT, reason);
        return;
    }
    lcd_finding finding = lcd_make_transaction_finding(&loss.text.first, LCD_RULE_LOST_TEXT);
    finding.has_transaction = loss.text.first.op != LCD_OP_NONE;
    finding.detail = loss.cause;
    if (loss.cause == LCD_RULE_FLICKER) {
        const lcd_exposure_state *exposure = &model->diagnostics.exposure;
        bool is_blurred = loss.text.first.op == LCD_OP_SHIFT && find_blurred_text(model).is_final;
        finding.measured = is_blurred ? exposure->shift_interval : exposure->first_duration;
        finding.limit = MIN_VISIBLE_TIME;
    }
    lcd_report_finding(model, finding, loss.text.count);
}

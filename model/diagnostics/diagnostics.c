/* Dispatches the traffic to the heuristics, and checks input-level. */
#include "heuristics.h"

void lcd_diagnostics_init(lcd_model *model) {
    const lcd_pulse_widths none = {.shortest = LCD_NEVER, .second_shortest = LCD_NEVER};
    model->diagnostics =
        (lcd_diagnostics_state){.pulses = {.high = none, .low = none},
                                .visibility.address_known = model->config.start == LCD_START_COLD,
                                .flicker.last_clear = LCD_NEVER,
                                .exposure.last_change = LCD_NEVER,
                                .resync.last_fall = -LCD_TIME_MAX,
                                .lines.first_write = LCD_NEVER};
    if (model->config.start != LCD_START_COLD)
        lcd_exposure_assume_text(model);
}

void lcd_diagnostics_resume(lcd_model *model) {
    lcd_resync_flush(model);
    lcd_width_flush(model, model->chip.core.eight_bit);
    model->diagnostics.visibility.address_known = false;
    model->diagnostics.reads.polled = false;
    model->diagnostics.poll.read_count = 0;
    lcd_lost_text_resume(model);
    model->diagnostics.phase = (lcd_phase_state){0};
}

void lcd_diagnostics_record_strobe(lcd_model *model, const lcd_strobe *strobe, bool after_select,
                                   bool is_skipped) {
    lcd_diagnostics_state *state = &model->diagnostics;
    if (!(strobe->address & LCD_RS))
        lcd_resync_record_strobe(model, strobe);
    else if (state->resync.count > 0)
        lcd_resync_flush(model);
    state->resync.last_fall = model->now;
    if (is_skipped)
        return;

    if ((strobe->address & LCD_RW) || state->reads.polled)
        lcd_reads_record_strobe(model, strobe);
    if (!model->chip.core.eight_bit)
        lcd_phase_record_strobe(model, strobe, after_select);
    lcd_poll_record_strobe(model, strobe);
    lcd_lost_text_record_strobe(model, strobe);
    if ((strobe->address & LCD_RW) || (!strobe->timed && model->config.source.capture))
        return;
    model->results.evidence.writes++;
    lcd_lines_record_strobe(model, strobe);
    if (model->chip.core.eight_bit || (model->config.source.wired & LCD_DB_LOW))
        lcd_width_record_strobe(model, strobe);
}

void lcd_diagnostics_record_mismatch(lcd_model *model) {
    model->diagnostics.width.is_garbled = true;
    lcd_phase_record_mismatch(model);
}

static void on_write(lcd_model *model, const lcd_transaction *write) {
    lcd_codes_record_write(model, write, lcd_visibility_record_write(model, write));
    lcd_lines_record_data(model, write);
    if (write->in_cgram)
        return;
    lcd_overwritten_cell_record_write(model, write);
    model->diagnostics.flicker.writes++;
    model->diagnostics.flicker.counting_writes += model->diagnostics.text.increment_count > 0;
}

void lcd_diagnostics_record_transaction(lcd_model *model, const lcd_transaction *transaction,
                                        bool was_8bit) {
    lcd_exposure_record_transaction(model, transaction);
    lcd_lost_text_record_transaction(model, transaction, was_8bit);
    if (transaction->op == LCD_OP_WRITE_DATA) {
        on_write(model, transaction);
        return;
    }
    lcd_visibility_record_other(model, transaction);
    lcd_overwritten_cell_record_instruction(model, transaction);
    if (transaction->op == LCD_OP_READ_DATA) {
        if (!transaction->in_cgram)
            lcd_codes_record_read(model);
        return;
    }
    lcd_lines_record_instruction(model, transaction);
    model->diagnostics.width.is_garbled |= transaction->op == LCD_OP_NONE;
    if (transaction->op == LCD_OP_CLEAR)
        lcd_flicker_record_clear(model, transaction);
    if (was_8bit == model->chip.core.eight_bit)
        return;
    lcd_width_flush(model, was_8bit);
    model->diagnostics.phase = (lcd_phase_state){0};
    if (was_8bit)
        lcd_resync_record_selection(model, transaction);
}

static void check_input_levels(lcd_model *model) {
    const lcd_ic *ic = &model->config.ic;
    int64_t host_mv = model->config.host_mv;
    lcd_ps first_write = model->diagnostics.lines.first_write;
    bool has_read = model->results.evidence.reads > 0;
    if (host_mv == 0 || model->results.rules[LCD_RULE_INPUT_LEVEL].count > 0)
        return;
    if (ic->vih_mv == 0 || (has_read && ic->vdd_mv == 0))
        lcd_mark_undecided(model, LCD_RULE_INPUT_LEVEL, "the IC's table lacks vih or vdd");
    bool is_under = host_mv < ic->vih_mv && first_write != LCD_NEVER;
    bool is_over = has_read && ic->vdd_mv > host_mv;
    lcd_finding finding = {.rule = LCD_RULE_INPUT_LEVEL,
                           .time = is_under ? first_write : model->diagnostics.reads.first,
                           .detail =
                               (is_under ? LCD_UNDER_VIH : 0) | (is_over ? LCD_OVER_HOST : 0)};
    if (is_under || is_over)
        lcd_report_finding(model, finding, 1);
}

void lcd_diagnostics_finish(lcd_model *model) {
    lcd_stuck stuck = {.since = LCD_NEVER};
    lcd_resync_flush(model);
    lcd_width_flush(model, model->chip.core.eight_bit);
    lcd_pulses_finish(model);
    lcd_enable_high_finish(model);
    lcd_reads_finish(model, &stuck);
    lcd_lines_finish(model, &stuck);
    check_input_levels(model);
    lcd_poll_finish(model);
    lcd_lost_text_finish(model);
    lcd_visibility_finish(model);
    lcd_codes_finish(model);
    lcd_flicker_finish(model);
    lcd_overwritten_cell_finish(model);
    /* The reset prevents duplicate findings if the run continues. */
    bool address_known = model->diagnostics.visibility.address_known;
    lcd_diagnostics_init(model);
    model->diagnostics.visibility.address_known = address_known;
}

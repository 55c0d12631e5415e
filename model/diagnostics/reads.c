/* Analyzes the data that the host read: flag-ignored, unanswered-read, and a stuck busy flag. */
#include "heuristics.h"

static bool is_dump(const lcd_model *model) {
    return model->config.source.recorded && !model->config.source.capture;
}

static bool has_level(lcd_pins pins, uint16_t line) {
    return !(lcd_get_unknown_pins(pins) & line);
}

/* A host sets DB before E rises, so a later change of DB comes from a module. */
void lcd_reads_record_wire(lcd_model *model, lcd_pins before, lcd_pins after) {
    if (!is_dump(model) || !model->bus.e_high || !has_level(after, LCD_DB7))
        return;
    bool changes_late = model->now != model->bus.rise && ((before.level ^ after.level) & LCD_DB);
    model->diagnostics.reads.has_answers |= changes_late || (before.z & LCD_DB7);
}

bool lcd_reads_show_busy(const lcd_model *model) {
    const lcd_read_state *reads = &model->diagnostics.reads;
    if (!reads->polled || reads->flag != LCD_FLAG_UNSEEN)
        return reads->polled && reads->flag == LCD_FLAG_BUSY;
    return !model->config.source.capture && !model->transfer.seen_ready;
}

static void record_flag_time(lcd_model *model, const lcd_strobe *strobe) {
    lcd_read_state *reads = &model->diagnostics.reads;
    const lcd_transfer_state *transfer = &model->transfer;
    bool busy = reads->flag == LCD_FLAG_BUSY;
    for (unsigned execution_class = 0; execution_class < LCD_EXECUTION_CLASSES; execution_class++)
        (busy ? reads->soonest_ready : reads->latest_busy)[execution_class].found = false;
    if (!transfer->has_operation || model->diagnostics.pulses.may_miss_strobes)
        return;
    lcd_flag_sample *sample =
        &(busy ? reads->latest_busy : reads->soonest_ready)[transfer->execution_class];
    lcd_ps wait = (busy ? strobe->rise : model->now) - transfer->operation.end;
    if (!sample->found || (busy ? wait > sample->wait : wait < sample->wait))
        *sample = (lcd_flag_sample){true, wait, transfer->operation};
}

static void sample_flag(lcd_model *model, const lcd_strobe *strobe) {
    lcd_read_state *reads = &model->diagnostics.reads;
    bool is_capture = model->config.source.capture;
    model->results.evidence.polls = reads->polled = true;
    reads->sampled = strobe->sampled;
    reads->was_seen_ready = model->transfer.seen_ready;
    reads->flag = LCD_FLAG_UNSEEN;
    if ((is_capture || reads->has_answers) && has_level(strobe->wire, LCD_DB7))
        reads->flag = strobe->wire.level & LCD_DB7 ? LCD_FLAG_BUSY : LCD_FLAG_READY;
    reads->ever_busy |= reads->flag == LCD_FLAG_BUSY;
    if (is_capture && reads->flag != LCD_FLAG_UNSEEN)
        record_flag_time(model, strobe);
}

/* A host may read the status only for the address, and then use a timed wait. */
static bool is_within_post_poll_delay(const lcd_model *model, const lcd_strobe *strobe) {
    const lcd_read_state *reads = &model->diagnostics.reads;
    const lcd_transfer_state *transfer = &model->transfer;
    bool has_waited = reads->flag == LCD_FLAG_UNSEEN && transfer->has_operation &&
                      model->now - transfer->operation.end >=
                          model->limits[LCD_INTERVAL_MARGIN + transfer->execution_class].limit;
    return lcd_chip_is_busy(&model->chip, model->now) ||
           (strobe->rise - reads->ended < model->limits[LCD_INTERVAL_BUSY].limit && !has_waited);
}

/* Address 0x7F does not exist, so a status of 0xFF comes from the pull-ups. */
static void check_answer(lcd_model *model, const lcd_strobe *strobe, bool is_first) {
    lcd_read_state *reads = &model->diagnostics.reads;
    uint16_t lines =
        model->config.source.wired & (model->chip.core.eight_bit ? LCD_DB : LCD_DB_HIGH);
    reads->all_high = (is_first || reads->all_high) && (strobe->wire.level & lines) == lines;
    bool is_complete = !is_first || (model->chip.core.eight_bit && (lines & LCD_DB_LOW));
    bool is_pulled_up = is_complete && reads->all_high && strobe->address == LCD_RW;
    if ((is_first && (strobe->wire.z & LCD_DB7)) || is_pulled_up)
        lcd_report_rule(model, LCD_RULE_UNANSWERED_READ, 0);
}

/* A module changes DB while E is high, so data that was set before E rose comes from the host. */
static void record_data_driver(lcd_model *model, const lcd_strobe *strobe) {
    lcd_read_state *reads = &model->diagnostics.reads;
    lcd_ps change = model->bus.db_change[1];
    bool is_new = change != LCD_NEVER && model->bus.fall != LCD_NEVER && change > model->bus.fall;
    if (reads->writes_before != model->results.evidence.writes ||
        (is_new && change >= strobe->rise) || !has_level(model->pins, LCD_DB7))
        reads->sent_by_host = 0;
    else if (is_new && (strobe->address & LCD_RS))
        reads->sent_by_host++;
    if (reads->writes_before != model->results.evidence.writes)
        reads->run_start = strobe->rise;
    reads->writes_before = model->results.evidence.writes;
}

void lcd_reads_record_strobe(lcd_model *model, const lcd_strobe *strobe) {
    lcd_read_state *reads = &model->diagnostics.reads;
    bool is_first = !model->chip.low_nibble_next;
    if (strobe->address & LCD_RW) {
        if (model->results.evidence.reads++ == 0)
            reads->first = model->now;
        if (is_dump(model))
            check_answer(model, strobe, is_first);
        record_data_driver(model, strobe);
    }
    if (strobe->address == LCD_RW) {
        if (is_first)
            sample_flag(model, strobe);
        reads->ended = model->now;
        return;
    }
    if (is_first && lcd_reads_show_busy(model) && is_within_post_poll_delay(model, strobe)) {
        lcd_finding finding = lcd_make_current_finding(model, LCD_RULE_FLAG_IGNORED);
        finding.measured = strobe->rise - reads->ended;
        lcd_report_finding(model, finding, 1);
    }
    reads->polled = false;
}

void lcd_reads_finish(lcd_model *model, lcd_stuck *stuck) {
    const lcd_read_state *reads = &model->diagnostics.reads;
    const lcd_config *config = &model->config;
    if (is_dump(model) && model->results.evidence.reads > 0 && !reads->has_answers &&
        !config->source.four_state)
        lcd_mark_undecided(model, LCD_RULE_UNANSWERED_READ, "the source has only 0 and 1");
    if (reads->sent_by_host >= MIN_HOST_DRIVEN_READS && (model->pins.level & LCD_RW) &&
        reads->writes_before == model->results.evidence.writes && reads->writes_before > 0)
        lcd_stuck_add_pins(stuck, LCD_RW, LCD_RW, LCD_STUCK_IN_TEXT, reads->run_start);

    for (unsigned execution_class = 0; execution_class < LCD_EXECUTION_CLASSES; execution_class++) {
        const lcd_flag_sample *ready = &reads->soonest_ready[execution_class];
        const lcd_flag_sample *busy = &reads->latest_busy[execution_class];
        lcd_ps nominal = model->limits[LCD_INTERVAL_BUSY + execution_class].limit;
        lcd_ps slowest = model->limits[LCD_INTERVAL_MARGIN + execution_class].limit;
        if (busy->found && busy->wait / STUCK_BUSY_RATIO > (nominal > slowest ? nominal : slowest))
            lcd_stuck_add_pins(stuck, LCD_DB7, LCD_DB7, LCD_STUCK_FLAG, busy->operation.end);
        /* A flag that has shown busy before may only be slow to rise after a short instruction. */
        if (ready->found && (!reads->ever_busy || execution_class == LCD_EXECUTION_LONG) &&
            ready->wait + config->source.sample_period < nominal / STUCK_READY_RATIO) {
            lcd_stuck_add_pins(stuck, LCD_DB7, 0, LCD_STUCK_FLAG, ready->operation.end);
            lcd_mark_undecided(model, LCD_RULE_BUSY,
                               "the host relied on a busy flag that seems to be stuck");
        }
    }
}

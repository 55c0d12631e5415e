/* Checks when a byte may begin: power-on, busy, busy-margin, bf-holdoff, ready-delay and
 * early-status-read. */
#include "checks.h"

static void record_poll(lcd_transfer_state *transfer, const lcd_strobe *strobe) {
    lcd_status_read_times *poll = &transfer->poll;
    if (poll->has_reads) {
        poll->period = strobe->sampled - poll->last;
    } else {
        poll->first = strobe->sampled;
        poll->last_busy = transfer->operation.end;
        poll->wire_ready = LCD_NEVER;
    }
    poll->has_reads = true;
    poll->last = strobe->sampled;
    if (poll->wire_ready == LCD_NEVER)
        *(strobe->wire_ready ? &poll->wire_ready : &poll->last_busy) = strobe->sampled;
}

static void check_status_read(lcd_model *model, const lcd_strobe *strobe) {
    lcd_transfer_state *transfer = &model->transfer;
    if (transfer->has_operation && strobe->timed)
        lcd_check_interval(model, LCD_INTERVAL_BF_HOLDOFF, strobe->rise - transfer->operation.end);
    record_poll(transfer, strobe);
    /* In a capture, the host read the real chip's flag, which may clear sooner or later than the
     * model's. */
    if (strobe->wire_ready ||
        (!model->config.source.capture && strobe->sampled >= model->chip.busy_until)) {
        transfer->seen_ready = true;
        lcd_chip_clear_busy(&model->chip, model->now);
    }
}

/* Returns how long after `ready_time` a host with the same polling loop would have read the flag.
 */
static lcd_ps get_poll_latency(const lcd_status_read_times *poll, lcd_ps ready_time) {
    if (ready_time <= poll->first)
        return poll->first - ready_time;
    if (poll->period == 0)
        return 0;
    return ((poll->last - ready_time) % poll->period + poll->period) % poll->period;
}

/* A recording shows only that the flag cleared between two reads. */
static void check_recorded_ready_delay(lcd_model *model, lcd_model *ic) {
    const lcd_status_read_times *poll = &model->transfer.poll;
    const lcd_limit_check *check = &ic->limits[LCD_INTERVAL_READY_DELAY];
    lcd_ps max_delay = model->now - poll->last_busy;
    lcd_ps min_delay = model->now - poll->wire_ready;
    if (max_delay < check->violation_threshold)
        lcd_check_limit(model, ic, LCD_INTERVAL_READY_DELAY, max_delay);
    else if (min_delay >= check->limit)
        lcd_check_limit(model, ic, LCD_INTERVAL_READY_DELAY, min_delay);
    else
        ic->results.rules[check->rule].undecided =
            "the busy flag may have cleared just before the read that showed ready";
}

/* Checks a write that follows a poll. The limit does not apply to a host that uses timed waits. */
static void check_ready_delay(lcd_model *model, lcd_model *ic) {
    const lcd_status_read_times *poll = &model->transfer.poll;
    lcd_ps ready_time = lcd_get_ready_time(model, ic);
    bool matches_wire = !model->config.source.capture && ready_time <= poll->wire_ready;
    if (poll->wire_ready != LCD_NEVER && !matches_wire)
        check_recorded_ready_delay(model, ic);
    else if (poll->is_assumed_ready || (ic != model && lcd_host_is_live(model)))
        lcd_check_limit(model, ic, LCD_INTERVAL_READY_DELAY,
                        model->now - poll->last + get_poll_latency(poll, ready_time));
    else
        lcd_check_limit(model, ic, LCD_INTERVAL_READY_DELAY, model->now - ready_time);
}

void lcd_waits_check_start_up(lcd_model *model, const lcd_transaction *transaction) {
    lcd_transfer_state *transfer = &model->transfer;
    lcd_candidate_finding *reads = &transfer->early_reads;
    if (transaction->op == LCD_OP_READ_STATUS) {
        lcd_candidate_add(reads, transaction);
    } else if (transaction->op == LCD_OP_FUNCTION_SET) {
        LCD_FOR_EACH_IC (model, ic)
            if (reads->count > 0 && ic->config.ic.warns_early_status_read)
                lcd_report_ic_finding(
                    model, ic,
                    lcd_make_transaction_finding(&reads->first, LCD_RULE_EARLY_STATUS_READ),
                    reads->count);
        reads->count = 0;
        transfer->function_sets_pending--;
    } else if (transfer->function_sets_pending < LCD_START_UP_FUNCTION_SETS ||
               transaction->op == LCD_OP_WRITE_DATA) {
        transfer->function_sets_pending = 0;
    }
}

/* Returns whether a strobe missing from the capture could explain a short wait: a status read that
 * showed ready, the 0x2 that selected the 4-bit bus, or a nibble of the previous byte. */
static bool may_be_missed_strobe(const lcd_model *model, const lcd_model *ic) {
    bool may_be_4bit = !model->diagnostics.width.low_lines_change;
    return model->results.evidence.polls || (model->chip.core.eight_bit && may_be_4bit) ||
           2 * model->transfer.nibble_gap >= ic->limits[LCD_INTERVAL_BUSY].limit;
}

void lcd_waits_copy_uncertainty(const lcd_model *model, lcd_model *shadow) {
    shadow->diagnostics.pulses.may_miss_strobes = model->diagnostics.pulses.may_miss_strobes;
    shadow->diagnostics.width.low_lines_change = model->diagnostics.width.low_lines_change;
    shadow->results.evidence.polls = model->results.evidence.polls;
}

static void check_or_mark_undecided(lcd_model *model, lcd_model *ic, lcd_interval interval,
                                    lcd_ps waited) {
    const lcd_limit_check *check = &ic->limits[interval];
    if (waited < check->violation_threshold)
        ic->results.rules[check->rule].undecided = LCD_MISSED_STROBE;
    else
        lcd_check_limit(model, ic, interval, waited);
}

static inline bool check_wait(lcd_model *model, lcd_model *ic, unsigned execution_class,
                              lcd_ps waited) {
    if (lcd_check_limit(model, ic, LCD_INTERVAL_BUSY + execution_class, waited))
        return true;
    lcd_check_limit(model, ic, LCD_INTERVAL_MARGIN + execution_class, waited);
    return false;
}

static bool check_busy(lcd_model *model, lcd_model *ic, lcd_ps waited) {
    lcd_interval busy = LCD_INTERVAL_BUSY + model->transfer.execution_class;
    lcd_interval margin = LCD_INTERVAL_MARGIN + model->transfer.execution_class;
    if (model->transfer.seen_ready) {
        /* No slack is recorded if the flag was read as ready before the model's execution time
         * ended. */
        if (waited - model->config.source.sample_period >= ic->limits[busy].limit)
            lcd_check_limit(model, ic, busy, waited);
        return false;
    }
    if (model->diagnostics.pulses.may_miss_strobes && may_be_missed_strobe(model, ic)) {
        check_or_mark_undecided(model, ic, busy, waited);
        check_or_mark_undecided(model, ic, margin, waited);
        return false;
    }
    return check_wait(model, ic, model->transfer.execution_class, waited);
}

static bool check_power_on(lcd_model *model, lcd_model *ic) {
    const lcd_config *config = &model->config;
    if (!lcd_check_limit(model, ic, LCD_INTERVAL_POWER_ON, model->now - config->source.power_on))
        return false;
    if (config->drop_when_busy || config->ignore_when_busy)
        ic->results.rules[LCD_RULE_BUSY].undecided =
            "the writes before the power-on time were lost, and kept no chip busy";
    return true;
}

static LCD_NOINLINE bool check_all_waits(lcd_model *model, const lcd_strobe *strobe, lcd_ps waited,
                                         bool after_select) {
    /* The KS0066U's 4-bit flowchart sends a Function Set directly after the single 0x2 nibble. */
    bool is_samsung_sequence = after_select && strobe->address == 0 && strobe->db >> 4 == 0x2;
    bool skips_busy = model->config.source.skips_busy_before_power_on;
    bool too_early = false;
    LCD_FOR_EACH_IC (model, ic) {
        bool early = !(strobe->address & LCD_RW) && check_power_on(model, ic);
        if (model->transfer.has_operation && !(early && skips_busy) &&
            !(is_samsung_sequence && ic->config.ic.has_short_4bit_start_up))
            early |= check_busy(model, ic, waited);
        too_early |= early && ic == model;
    }
    return too_early;
}

static LCD_NOINLINE bool check_any_strobe(lcd_model *model, const lcd_strobe *strobe,
                                          bool after_select) {
    const lcd_transfer_state *transfer = &model->transfer;
    if (strobe->address == LCD_RW) {
        check_status_read(model, strobe);
        return false;
    }
    if (transfer->seen_ready && transfer->poll.has_reads && transfer->has_operation &&
        !(strobe->address & LCD_RW))
        LCD_FOR_EACH_IC (model, ic)
            if (ic->config.ic.ready_delay_milliperiods != 0)
                check_ready_delay(model, ic);
    lcd_ps waited =
        (strobe->address & LCD_RW ? strobe->rise : model->now) - transfer->operation.end;
    return check_all_waits(model, strobe, waited, after_select);
}

static LCD_NOINLINE bool check_timed_wait(lcd_model *model, lcd_ps waited) {
    unsigned execution_class = model->transfer.execution_class;
    bool too_early = check_wait(model, model, execution_class, waited);
    for (lcd_model *ic = model + 1, *end = model + model->group.shared_count; ic < end; ic++)
        check_wait(model, ic, execution_class, waited);
    return too_early;
}

bool lcd_waits_check(lcd_model *model, const lcd_strobe *strobe, bool after_select) {
    const lcd_transfer_state *transfer = &model->transfer;
    if ((strobe->address & LCD_RW) || transfer->seen_ready || after_select ||
        !transfer->has_operation ||
        !lcd_can_skip_check(model, LCD_INTERVAL_POWER_ON,
                            model->now - model->config.source.power_on))
        return check_any_strobe(model, strobe, after_select);
    /* The fast path, for a write after a timed wait. */
    lcd_ps waited = model->now - transfer->operation.end;
    if (lcd_can_skip_check(model, LCD_INTERVAL_BUSY + transfer->execution_class, waited) &&
        lcd_can_skip_check(model, LCD_INTERVAL_MARGIN + transfer->execution_class, waited))
        return false;
    return model->diagnostics.pulses.may_miss_strobes ? check_any_strobe(model, strobe, false)
                                                      : check_timed_wait(model, waited);
}

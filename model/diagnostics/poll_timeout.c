/* poll-timeout: decides whether the run ends with the host still waiting on the busy flag. */
#include "heuristics.h"

typedef struct {
    bool is_waiting;
    lcd_poll_fault fault;
    lcd_ps start_time;
} poll_wait;

static void record_status_read(lcd_model *model, const lcd_strobe *strobe) {
    lcd_poll_state *state = &model->diagnostics.poll;
    lcd_run_evidence *evidence = &model->results.evidence;
    lcd_wire_flag flag = model->diagnostics.reads.flag;
    if (state->read_count == 0 || strobe->rise - state->last_read_time > MAX_POLL_PERIOD) {
        state->read_count = 0;
        state->first_read_time = strobe->rise;
    }
    state->read_count++;
    state->last_read_time = model->now;
    evidence->all_ones_reads +=
        strobe->db >> 4 == 0xF && (!model->chip.core.eight_bit || strobe->db == 0xFF);
    if (model->chip.low_nibble_next) {
        state->status |= strobe->db >> 4;
        return;
    }
    state->status = model->chip.core.eight_bit ? strobe->db : strobe->db & LCD_DB_HIGH;
    if (flag != LCD_FLAG_UNSEEN)
        state->status =
            (state->status % LCD_BUSY_FLAG) | (flag == LCD_FLAG_BUSY ? LCD_BUSY_FLAG : 0);
    state->has_read_busy |= state->status & LCD_BUSY_FLAG;
}

void lcd_poll_record_strobe(lcd_model *model, const lcd_strobe *strobe) {
    lcd_poll_state *state = &model->diagnostics.poll;
    if (strobe->address == LCD_RW) {
        record_status_read(model, strobe);
        return;
    }
    state->has_left_read_mode |=
        model->results.evidence.writes > 0 && (model->bus.changed_pins & LCD_RW);
    if (state->read_count > 0) {
        state->has_waited_for_ready |= state->has_read_busy && !(state->status & LCD_BUSY_FLAG);
        state->has_accepted_status = true;
        state->accepted_bits |= state->status;
    }
    state->read_count = 0;
    state->has_read_busy = false;
}

/* A host may also read the status while it has nothing to send. It is only waiting if it has never
 * been seen to wait for the flag correctly, and has never continued after a status like this. */
static bool rejects_ready_status(const lcd_model *model) {
    const lcd_poll_state *state = &model->diagnostics.poll;
    return model->config.start == LCD_START_COLD && !state->has_waited_for_ready &&
           (!state->has_accepted_status || (state->status & ~state->accepted_bits));
}

static bool is_in_read_mode(const lcd_model *model) {
    lcd_pins pins = model->pins;
    return (pins.level & LCD_ADDRESS_PINS) == LCD_RW &&
           !(lcd_get_unknown_pins(pins) & LCD_ADDRESS_PINS);
}

/* Returns whether R/W has gone high for the first time, after a Function Set, with no strobe since.
 */
static bool is_polling_without_strobe(const lcd_model *model) {
    return is_in_read_mode(model) && !model->bus.e_high && model->results.evidence.reads == 0 &&
           model->diagnostics.visibility.had_function_set &&
           !model->diagnostics.poll.has_left_read_mode && model->bus.address_change != LCD_NEVER;
}

static poll_wait find_wait(const lcd_model *model) {
    const lcd_poll_state *state = &model->diagnostics.poll;
    const lcd_bus_state *bus = &model->bus;
    if (model->config.source.scripted)
        return (poll_wait){};
    if (state->read_count > 0 && model->now - state->last_read_time <= MAX_POLL_PERIOD) {
        bool is_busy =
            (state->status & LCD_BUSY_FLAG) && !lcd_chip_is_busy(&model->chip, model->now);
        const lcd_run_evidence *evidence = &model->results.evidence;
        if (!is_busy)
            return (poll_wait){rejects_ready_status(model), LCD_POLL_READY_IGNORED,
                               state->first_read_time};
        return (poll_wait){true,
                           evidence->all_ones_reads == evidence->reads ? LCD_POLL_NO_MODULE
                                                                       : LCD_POLL_ALWAYS_BUSY,
                           state->first_read_time};
    }
    if (is_in_read_mode(model) && bus->e_high && bus->rise != LCD_NEVER)
        return (poll_wait){lcd_resolve_read_data(model, bus->wire, model->chip.output.level) &
                                   LCD_BUSY_FLAG &&
                               !model->chip.low_nibble_next && model->transfer.has_operation,
                           LCD_POLL_E_HELD, bus->rise};
    return (poll_wait){is_polling_without_strobe(model), LCD_POLL_NO_STROBE, bus->address_change};
}

static bool has_timed_out(const lcd_model *model, const poll_wait *wait) {
    lcd_ps ready_time = model->chip.busy_until;
    return model->now - (wait->start_time > ready_time ? wait->start_time : ready_time) >=
           POLL_TIMEOUT;
}

bool lcd_model_has_pending_poll(const lcd_model *model) {
    poll_wait wait = find_wait(model);
    return wait.is_waiting && !has_timed_out(model, &wait);
}

void lcd_poll_finish(lcd_model *model) {
    poll_wait wait = find_wait(model);
    if (!wait.is_waiting || !has_timed_out(model, &wait))
        return;
    /* Once the display is on, a host with nothing more to send may leave R/W high. */
    if (wait.fault == LCD_POLL_NO_STROBE && model->chip.core.display_on) {
        lcd_mark_undecided(model, LCD_RULE_POLL_TIMEOUT,
                           "R/W stays high with no strobe, which may be a poll or an idle bus");
        return;
    }
    lcd_report_finding(model,
                       (lcd_finding){.rule = LCD_RULE_POLL_TIMEOUT,
                                     .time = wait.start_time,
                                     .measured = model->now - wait.start_time,
                                     .detail = wait.fault},
                       1);
}

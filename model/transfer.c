/* Passes strobes to the chip, and the resulting transactions to the checks, the heuristics and the
 * observer. */
#include "internal.h"

void lcd_transfer_init(lcd_model *model) {
    const lcd_config *config = &model->config;
    lcd_chip *chip = &model->chip;
    bool is_cold = config->start == LCD_START_COLD;
    model->transfer = (lcd_transfer_state){
        .skip_next = config->start == LCD_START_4BIT_LOW_NIBBLE,
        .function_sets_pending = is_cold ? LCD_START_UP_FUNCTION_SETS : 0,
    };
    lcd_chip_init(chip, &config->ic, config->fosc_hz);
    chip->busy_until = lcd_get_ready_time(model, model);
    if (!is_cold) {
        chip->core.eight_bit = config->start == LCD_START_8BIT;
        chip->core.two_lines = lcd_glass_has_two_lines(&config->glass);
        chip->core.display_on = true;
    }
}

void lcd_transfer_resume(lcd_model *model, lcd_start start) {
    if (start != LCD_START_4BIT && start != LCD_START_4BIT_LOW_NIBBLE)
        return;
    model->chip.core.eight_bit = model->chip.low_nibble_next = false;
    model->transfer.skip_next = start == LCD_START_4BIT_LOW_NIBBLE;
}

static void mark_ready(lcd_model *model, lcd_ps time) {
    model->transfer.seen_ready = true;
    lcd_chip_clear_busy(&model->chip, time);
}

static void assume_others_ready(lcd_model *model) {
    LCD_FOR_EACH_SPLIT_IC (model, ic) {
        mark_ready(ic, model->now);
        ic->transfer.poll.is_assumed_ready = true;
    }
}

void lcd_model_assume_ready(lcd_model *model) {
    mark_ready(model, model->now);
    model->transfer.poll.is_assumed_ready = true;
    assume_others_ready(model);
}

static bool is_within_status_read(const lcd_chip *chip) {
    return chip->low_nibble_next && chip->first_address == LCD_RW;
}

/* Repeats the latest status read in `reads` with this IC's timing. */
static void replay_status_read(lcd_model *model, const lcd_read_state *reads) {
    lcd_chip *chip = &model->chip;
    if (is_within_status_read(chip)) {
        /* Another IC's ready flag applies only after both nibbles have been read. */
        if (lcd_host_is_live(model))
            model->transfer.seen_ready = reads->was_seen_ready;
        if (reads->was_seen_ready)
            mark_ready(model, reads->sampled);
        chip->low_nibble_next = false;
        chip->first_nibble = lcd_chip_sample_output(chip, reads->sampled, false).level;
        chip->low_nibble_next = true;
    }
    model->transfer.seen_ready |= !lcd_chip_is_busy(chip, reads->sampled);
}

void lcd_transfer_copy_state(lcd_model *model, const lcd_model *from) {
    lcd_transfer_state *transfer = &model->transfer;
    lcd_chip *chip = &model->chip;
    const lcd_read_state *reads = &from->diagnostics.reads;
    lcd_chip_timing timing = chip->timing;
    *chip = from->chip;
    chip->timing = timing;
    *transfer = from->transfer;
    if (transfer->has_operation)
        lcd_chip_set_busy(chip, transfer->operation.end, transfer->execution_class);
    else
        chip->busy_until = lcd_get_ready_time(model, model);
    transfer->poll.is_assumed_ready |=
        lcd_host_is_live(model) &&
        (is_within_status_read(chip) ? reads->was_seen_ready : transfer->seen_ready);
    if (reads->polled && !model->config.source.capture)
        replay_status_read(model, reads);
    if (transfer->seen_ready)
        mark_ready(model, reads->sampled);
    if (lcd_chip_is_reading(chip))
        chip->output.level =
            lcd_chip_sample_output(chip, model->bus.read_start, model->pins.level & LCD_RS).level;
    else if (chip->output.mask != 0)
        chip->output_release += timing.read_hold - from->chip.timing.read_hold;
}

static void execute_transaction(lcd_model *model, const lcd_transaction *transaction) {
    lcd_transfer_state *transfer = &model->transfer;
    const lcd_core *core = &model->chip.core;
    lcd_op op = transaction->op;
    if (transfer->function_sets_pending > 0)
        lcd_waits_check_start_up(model, transaction);
    if (op == LCD_OP_READ_STATUS) {
        if (transfer->seen_ready && lcd_host_is_live(model))
            assume_others_ready(model);
        return;
    }
    if (op == LCD_OP_READ_DATA && core->read_is_stale)
        lcd_report_rule(model, LCD_RULE_STALE_READ, 0);
    if (op == LCD_OP_SET_DDRAM && !lcd_core_has_address(core, transaction->byte & 0x7F))
        lcd_report_rule(model, LCD_RULE_ADDRESS_RANGE, 0);

    bool was_8bit = core->eight_bit;
    transfer->has_operation = true;
    transfer->operation = *transaction;
    transfer->execution_class = lcd_op_get_execution_class(op);
    transfer->nibble_gap = model->now - transfer->first_fall;
    transfer->seen_ready = transfer->poll.has_reads = transfer->poll.is_assumed_ready = false;
    lcd_chip_execute(&model->chip, model->now, op, transaction->byte);
    if (!model->group.is_shadow)
        lcd_diagnostics_record_transaction(model, transaction, was_8bit);
}

static bool loses_early_strobes(const lcd_model *model) {
    return model->config.drop_when_busy || model->config.ignore_when_busy;
}

static void complete_byte(lcd_model *model, uint16_t address, uint8_t byte) {
    lcd_transfer_state *transfer = &model->transfer;
    const lcd_core *core = &model->chip.core;
    const lcd_transaction *transaction = &transfer->last;
    /* The most frequent case avoids the call. */
    lcd_op op = address == LCD_RS ? LCD_OP_WRITE_DATA
                                  : lcd_decode(address & LCD_RS, address & LCD_RW, byte);
    transfer->has_last = true;
    transfer->last = (lcd_transaction){
        .start = transfer->start,
        .end = model->now,
        .op = op,
        .byte = byte,
        .address = core->address,
        .in_cgram = core->in_cgram,
        .four_bit = !core->eight_bit,
        .dropped = transfer->first_too_early && loses_early_strobes(model),
    };
    model->results.transactions++;
    if (transfer->has_unattributed_finding)
        lcd_attribute_findings(model, transaction);

    if (address != model->chip.first_address && !model->group.is_shadow) {
        lcd_diagnostics_record_mismatch(model);
        lcd_report_rule(model, LCD_RULE_NIBBLE_MISMATCH, 0);
    }
    if (!transaction->dropped)
        execute_transaction(model, transaction);

    const lcd_observer *observer = &model->config.observer;
    if (observer->transaction)
        observer->transaction(observer->context, model, transaction);
}

/* Checks the first strobe of a byte, and returns whether the chip latches it. */
static bool begin_byte(lcd_model *model, const lcd_strobe *strobe, bool after_select) {
    lcd_transfer_state *transfer = &model->transfer;
    bool too_early = lcd_waits_check(model, strobe, after_select);
    /* The shadow is identical to this model until the first early strobe. */
    if (too_early && model->group.has_shadow && !model->group.shadow_diverged) {
        model->group.shadow_diverged = true;
        model[model->group.ic_count].chip = model->chip;
        model[model->group.ic_count].transfer = *transfer;
    }
    transfer->start = strobe->rise;
    transfer->first_fall = model->now;
    transfer->first_too_early = too_early;
    if (!too_early)
        return true;
    lcd_run_evidence *evidence = &model->results.evidence;
    if (loses_early_strobes(model) && !evidence->lost_strobes) {
        evidence->lost_strobes = true;
        evidence->first_lost = model->now;
    }
    return model->chip.core.eight_bit || !model->config.ignore_when_busy;
}

static void apply_strobe(lcd_model *model, const lcd_strobe *strobe) {
    lcd_chip *chip = &model->chip;
    bool after_select = chip->just_selected_4bit;
    bool is_skipped = lcd_chip_discards_strobe(chip, model->now, strobe->address, strobe->db) ||
                      model->transfer.skip_next;
    model->transfer.skip_next = false;
    if (!model->group.is_shadow)
        lcd_diagnostics_record_strobe(model, strobe, after_select, is_skipped);
    uint8_t byte = 0;
    if (!is_skipped && (chip->low_nibble_next || begin_byte(model, strobe, after_select)) &&
        lcd_chip_latch(chip, strobe->address, strobe->db, &byte))
        complete_byte(model, strobe->address, byte);
}

static LCD_NOINLINE void apply_strobe_to_shadow(lcd_model *model, const lcd_strobe *strobe) {
    lcd_model *shadow = model + model->group.ic_count;
    shadow->now = model->now;
    if (model->diagnostics.pulses.may_miss_strobes)
        lcd_waits_copy_uncertainty(model, shadow);
    lcd_strobe copy = *strobe;
    if (strobe->address & LCD_RW) {
        lcd_drive output =
            lcd_chip_sample_output(&shadow->chip, strobe->sampled, strobe->address & LCD_RS);
        copy.db = lcd_resolve_read_data(model, strobe->wire, output.level);
    }
    apply_strobe(shadow, &copy);
}

void lcd_transfer_process_strobe(lcd_model *model, const lcd_strobe *strobe) {
    if (model->group.shadow_diverged)
        apply_strobe_to_shadow(model, strobe);
    apply_strobe(model, strobe);
}

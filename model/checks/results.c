#include "checks.h"

uint64_t lcd_results_count(const lcd_results *results, lcd_severity severity) {
    uint64_t count = 0;
    for (unsigned rule = 0; rule < LCD_RULE_COUNT; rule++)
        if (lcd_rule_get_info((lcd_rule)rule)->severity == severity)
            count += results->rules[rule].count;
    return count;
}

const char *lcd_results_get_undecided_reason(const lcd_results *results, lcd_rule rule) {
    return results->rules[rule].count > 0 ? nullptr : results->rules[rule].undecided;
}

lcd_finding lcd_make_current_finding(const lcd_model *model, lcd_rule rule) {
    return (lcd_finding){.rule = rule,
                         .time = model->now,
                         .has_transaction = model->transfer.has_last,
                         .transaction = model->transfer.last};
}

lcd_finding lcd_make_transaction_finding(const lcd_transaction *transaction, lcd_rule rule) {
    return (lcd_finding){.rule = rule,
                         .time = transaction->end,
                         .has_transaction = true,
                         .transaction = *transaction};
}

static bool is_worse(const lcd_finding *finding, const lcd_finding *other) {
    /* Waits for different instructions are compared by the oscillator frequency that they
     * require. */
    if (finding->rule == LCD_RULE_BUSY_MARGIN)
        return finding->detail > other->detail;
    return lcd_compute_slack(finding->rule, finding->measured, finding->limit) <
           lcd_compute_slack(other->rule, other->measured, other->limit);
}

bool lcd_rule_result_is_worst(const lcd_rule_result *result, const lcd_finding *finding) {
    return result->count == 0 || is_worse(finding, &result->worst);
}

void lcd_rule_result_add_finding(lcd_rule_result *result, const lcd_finding *finding,
                                 uint64_t count) {
    if (result->count == 0 || finding->time < result->first.time)
        result->first = *finding;
    if (lcd_rule_result_is_worst(result, finding))
        result->worst = *finding;
    result->count += count;
}

void lcd_rule_result_add_measurement(lcd_rule_result *result, lcd_rule rule, lcd_ps measured,
                                     lcd_ps limit) {
    if (result->measured && lcd_compute_slack(rule, measured, limit) >=
                                lcd_compute_slack(rule, result->tightest, result->tightest_limit))
        return;
    result->measured = true;
    result->tightest = measured;
    result->tightest_limit = limit;
}

void lcd_evidence_add_utf8(lcd_run_evidence *evidence, uint32_t character) {
    for (unsigned i = 0; i < evidence->utf8_count; i++)
        if (evidence->utf8[i] == character)
            return;
    if (evidence->utf8_count < LCD_MAX_UTF8_CHARACTERS)
        evidence->utf8[evidence->utf8_count++] = character;
}

static void merge_evidence(lcd_run_evidence *total, const lcd_run_evidence *part) {
    total->reads += part->reads;
    total->writes += part->writes;
    total->polls |= part->polls;
    total->has_shown_text |= part->has_shown_text;
    total->all_ones_reads += part->all_ones_reads;
    if (part->last_initialization > total->last_initialization)
        total->last_initialization = part->last_initialization;
    total->startup_rules |= part->startup_rules;
    if (part->misalignment.found &&
        (!total->misalignment.found || part->misalignment.time < total->misalignment.time))
        total->misalignment = part->misalignment;
    if (part->lost_strobes && (!total->lost_strobes || part->first_lost < total->first_lost))
        total->first_lost = part->first_lost;
    total->lost_strobes |= part->lost_strobes;
    for (unsigned i = 0; i < part->utf8_count; i++)
        lcd_evidence_add_utf8(total, part->utf8[i]);
}

void lcd_results_add(lcd_results *total, const lcd_results *part) {
    merge_evidence(&total->evidence, &part->evidence);
    total->strobes += part->strobes;
    total->transactions += part->transactions;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        lcd_rule_result *sum = &total->rules[rule];
        const lcd_rule_result *result = &part->rules[rule];
        if (result->count > 0) {
            lcd_rule_result_add_finding(sum, &result->worst, result->count);
            lcd_rule_result_add_finding(sum, &result->first, 0);
        }
        if (result->measured)
            lcd_rule_result_add_measurement(sum, rule, result->tightest, result->tightest_limit);
        if (result->undecided)
            sum->undecided = result->undecided;
    }
}

/* Returns whether a violation of `rule` may be caused by the host's pins leaving reset. */
static bool is_reset_transient(const lcd_model *model, lcd_rule rule) {
    /* A complete 0x2 strobe is intentional, and no-resync concerns the strobes missing before
     * it. */
    return lcd_is_startup_strobe(model) &&
           (rule != LCD_RULE_NO_RESYNC || model->bus.rise == LCD_NEVER);
}

static bool may_result_from_missed_strobe(lcd_rule rule) {
    return rule == LCD_RULE_NIBBLE_MISMATCH || rule == LCD_RULE_BUS_WIDTH ||
           rule == LCD_RULE_FLAG_IGNORED || rule == LCD_RULE_STALE_READ ||
           rule == LCD_RULE_NO_RESYNC || rule == LCD_RULE_DISPLAY_OFF ||
           rule == LCD_RULE_ONE_LINE_MODE || rule == LCD_RULE_NOT_INITIALISED;
}

void lcd_report_ic_finding(lcd_model *model, lcd_model *ic, lcd_finding finding, uint64_t count) {
    if (model->group.is_shadow)
        return;
    if (model->diagnostics.pulses.may_miss_strobes && may_result_from_missed_strobe(finding.rule)) {
        ic->results.rules[finding.rule].undecided = LCD_MISSED_STROBE;
        return;
    }
    if (is_reset_transient(model, finding.rule)) {
        ic->results.evidence.startup_rules |= LCD_RULE_BIT(finding.rule);
        if (ic->results.rules[LCD_RULE_STARTUP_STROBE].count > 0)
            return;
        finding.detail = finding.rule;
        finding.rule = LCD_RULE_STARTUP_STROBE;
    }
    lcd_rule_result *result = &ic->results.rules[finding.rule];
    lcd_rule_result_add_finding(result, &finding, count);
    model->transfer.has_unattributed_finding |=
        !finding.has_transaction &&
        (result->first.time == finding.time || result->worst.time == finding.time);

    const lcd_observer *observer = &ic->config.observer;
    if (observer->finding)
        observer->finding(observer->context, ic, &finding);
}

void lcd_report_finding(lcd_model *model, lcd_finding finding, uint64_t count) {
    LCD_FOR_EACH_IC (model, ic)
        lcd_report_ic_finding(model, ic, finding, count);
}

void lcd_report_rule(lcd_model *model, lcd_rule rule, int64_t detail) {
    lcd_finding finding = lcd_make_current_finding(model, rule);
    finding.detail = detail;
    lcd_report_finding(model, finding, 1);
}

void lcd_report_candidate(lcd_model *model, lcd_rule rule, const lcd_candidate_finding *candidate,
                          int64_t detail) {
    lcd_finding finding = lcd_make_transaction_finding(&candidate->first, rule);
    finding.detail = detail;
    if (candidate->count > 0)
        lcd_report_finding(model, finding, candidate->count);
}

void lcd_mark_undecided(lcd_model *model, lcd_rule rule, const char *reason) {
    LCD_FOR_EACH_IC (model, ic)
        ic->results.rules[rule].undecided = reason;
}

static void attach_transaction(lcd_finding *finding, const lcd_transaction *transaction) {
    if (!finding->has_transaction && finding->time >= transaction->start) {
        finding->has_transaction = true;
        finding->transaction = *transaction;
    }
}

void lcd_attribute_findings(lcd_model *model, const lcd_transaction *transaction) {
    model->transfer.has_unattributed_finding = false;
    LCD_FOR_EACH_IC (model, ic) {
        for (lcd_rule_result *result = ic->results.rules;
             result < ic->results.rules + LCD_RULE_COUNT; result++) {
            if (result->count > 0) {
                attach_transaction(&result->first, transaction);
                attach_transaction(&result->worst, transaction);
            }
        }
    }
}

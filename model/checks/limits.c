/* Compares measured intervals with an IC's limits. */
#include "checks.h"
#include "chip/muldiv.h"

/* An edge time is specified by the source and not sampled, so it has no uncertainty. */
static lcd_ps get_uncertainty(const lcd_model *model, lcd_interval interval) {
    return interval == LCD_INTERVAL_E_EDGE ? 0 : model->config.source.sample_period;
}

static void set_limit(lcd_model *model, lcd_interval interval, lcd_rule rule, lcd_ps limit) {
    lcd_ps uncertainty = get_uncertainty(model, interval);
    model->limits[interval] =
        (lcd_limit_check){.limit = limit,
                          .rule = rule,
                          .violation_threshold = lcd_negate_if_maximum(interval, limit) -
                                                 (uncertainty > 0 ? uncertainty - 1 : 0),
                          .skip_threshold = LCD_NEVER,
                          .count_threshold = LCD_NEVER,
                          .group_skip_threshold = LCD_NEVER};
}

static void set_no_limit(lcd_model *model, lcd_interval interval) {
    lcd_limit_check *check = &model->limits[interval];
    check->violation_threshold = check->skip_threshold = check->group_skip_threshold = INT64_MIN;
}

void lcd_limits_init(lcd_model *model) {
    const lcd_ic *ic = &model->config.ic;
    set_limit(model, LCD_INTERVAL_E_CYCLE, LCD_RULE_E_CYCLE, ic->e_cycle);
    set_limit(model, LCD_INTERVAL_E_WIDTH, LCD_RULE_E_WIDTH, ic->e_width);
    set_limit(model, LCD_INTERVAL_E_WIDTH_READ, LCD_RULE_E_WIDTH, lcd_ic_get_read_width(ic));
    set_limit(model, LCD_INTERVAL_E_LOW, LCD_RULE_E_LOW, ic->e_low);
    set_limit(model, LCD_INTERVAL_ADDR_SETUP, LCD_RULE_ADDR_SETUP, ic->addr_setup);
    set_limit(model, LCD_INTERVAL_ADDR_SETUP_4BIT, LCD_RULE_ADDR_SETUP, ic->addr_setup_4bit);
    set_limit(model, LCD_INTERVAL_ADDR_HOLD, LCD_RULE_ADDR_HOLD, ic->addr_hold);
    set_limit(model, LCD_INTERVAL_DATA_SETUP, LCD_RULE_DATA_SETUP, ic->data_setup);
    set_limit(model, LCD_INTERVAL_DATA_HOLD, LCD_RULE_DATA_HOLD, ic->data_hold);
    set_limit(model, LCD_INTERVAL_POWER_ON, LCD_RULE_POWER_ON, ic->power_on);
    set_limit(model, LCD_INTERVAL_BF_HOLDOFF, LCD_RULE_BF_HOLDOFF, ic->bf_holdoff);
    set_limit(model, LCD_INTERVAL_READY_DELAY, LCD_RULE_READY_DELAY,
              lcd_milliperiods_to_time(ic->ready_delay_milliperiods, model->config.fosc_hz));
    for (unsigned execution_class = 0; execution_class < LCD_EXECUTION_CLASSES; execution_class++) {
        lcd_ps nominal = lcd_ic_get_execution_time(ic, execution_class);
        set_limit(model, LCD_INTERVAL_BUSY + execution_class, LCD_RULE_BUSY,
                  model->chip.timing.execution[execution_class]);
        set_limit(model, LCD_INTERVAL_MARGIN + execution_class, LCD_RULE_BUSY_MARGIN,
                  lcd_scale_time(ic, nominal, ic->fosc_min_hz));
    }
    set_limit(model, LCD_INTERVAL_E_EDGE, LCD_RULE_E_EDGE, ic->e_edge);
    set_limit(model, LCD_INTERVAL_E_HELD, LCD_RULE_E_HELD, model->limits[LCD_INTERVAL_BUSY].limit);

    if (ic->e_low == 0)
        set_no_limit(model, LCD_INTERVAL_E_LOW);
    if (ic->bf_holdoff == 0)
        set_no_limit(model, LCD_INTERVAL_BF_HOLDOFF);
    if (ic->ready_delay_milliperiods == 0)
        set_no_limit(model, LCD_INTERVAL_READY_DELAY);
    if (!ic->warns_e_held)
        set_no_limit(model, LCD_INTERVAL_E_HELD);
    if (!model->config.source.power_on_known)
        set_no_limit(model, LCD_INTERVAL_POWER_ON);
}

static lcd_finding make_limit_finding(const lcd_model *model, const lcd_model *ic,
                                      lcd_interval interval, lcd_ps measured) {
    const lcd_limit_check *check = &ic->limits[interval];
    const lcd_transaction *operation = &model->transfer.operation;
    bool is_wait = interval >= LCD_INTERVAL_BF_HOLDOFF && interval < LCD_INTERVAL_E_EDGE;
    lcd_finding finding = is_wait ? lcd_make_transaction_finding(operation, check->rule)
                                  : lcd_make_current_finding(model, check->rule);
    finding.time += is_wait ? measured : 0;
    finding.measured = measured;
    finding.limit = check->limit;
    if (check->rule == LCD_RULE_BUSY_MARGIN && measured > 0)
        finding.detail =
            muldiv_up(lcd_ic_get_execution_time(&ic->config.ic, model->transfer.execution_class),
                      ic->config.ic.fosc_hz, measured);
    return finding;
}

void lcd_update_group_threshold(lcd_model *model, lcd_interval interval) {
    lcd_ps threshold = INT64_MIN;
    LCD_FOR_EACH_IC (model, ic)
        if (ic->limits[interval].skip_threshold > threshold)
            threshold = ic->limits[interval].skip_threshold;
    model->limits[interval].group_skip_threshold = threshold;
}

bool lcd_record_measurement(lcd_model *model, lcd_model *ic, lcd_interval interval,
                            lcd_ps measured) {
    lcd_limit_check *check = &ic->limits[interval];
    lcd_rule_result *result = &ic->results.rules[check->rule];
    lcd_ps value = lcd_negate_if_maximum(interval, measured);
    bool is_violation = value < check->violation_threshold;
    if (is_violation) {
        lcd_report_ic_finding(model, ic, make_limit_finding(model, ic, interval, measured), 1);
        if (lcd_is_startup_strobe(model))
            return true;
        /* The count-only fast path does not apply if an observer needs every finding, or to a
         * busy-margin wait of 0, which has no minimum oscillator frequency. */
        if (!ic->config.observer.finding && (measured > 0 || check->rule != LCD_RULE_BUSY_MARGIN))
            check->count_threshold = value;
    } else {
        if (lcd_compute_slack(check->rule, measured, check->limit) <
            get_uncertainty(model, interval))
            result->undecided = "an interval is within one sample of the limit";
        check->skip_threshold = value;
        lcd_update_group_threshold(model, interval);
    }
    lcd_rule_result_add_measurement(result, check->rule, measured, check->limit);
    return is_violation;
}

void lcd_check_limits(lcd_model *model, lcd_interval interval, lcd_ps measured) {
    LCD_FOR_EACH_IC (model, ic)
        lcd_check_limit(model, ic, interval, measured);
}

/* Checks contention and unknown-level: lines that both sides drive, or that neither does. */
#include "checks.h"

void lcd_check_contention(lcd_model *model) {
    const lcd_source *source = &model->config.source;
    lcd_bus_state *bus = &model->bus;
    lcd_pins pins = model->pins;
    uint16_t lines = lcd_chip_get_drive(&model->chip, model->now).mask & (uint16_t)~pins.z;
    if (lines == 0 || bus->read_contended)
        return;
    if (!(source->wired & LCD_OE)) {
        lines &= pins.x;
        if (lines == 0) {
            lcd_mark_undecided(model, LCD_RULE_CONTENTION,
                               "the source does not show when the host drives DB");
            return;
        }
    }
    if (model->chip.output_release - source->sample_period < model->now) {
        lcd_mark_undecided(model, LCD_RULE_CONTENTION,
                           "the host drives DB within one sample of the end of a read");
        return;
    }
    bus->read_contended = true;
    lcd_report_rule(model, LCD_RULE_CONTENTION, lines);
}

bool lcd_depends_on_read_hold(const lcd_model *model, lcd_pins pins) {
    const lcd_bus_state *bus = &model->bus;
    lcd_ps extra_hold = model->group.longest_read_hold - model->config.ic.read_hold;
    if (model->now - extra_hold >= model->chip.output_release)
        return false;
    uint16_t wired = model->config.source.wired;
    pins = lcd_apply_wiring(pins, wired);
    bool may_contend = (wired & LCD_OE ? ~pins.z : pins.x) & model->chip.output.mask;
    bool has_new_line =
        !(pins.level & LCD_RW) && (LCD_DB & ~(lcd_get_unknown_pins(pins) | bus->lines_driven));
    bool may_be_undecided = !lcd_chip_is_reading(&model->chip) &&
                            (~pins.z & model->chip.output.mask) &&
                            !model->results.rules[LCD_RULE_CONTENTION].undecided;
    return ((may_contend || may_be_undecided) && !bus->read_contended) || has_new_line;
}

void lcd_check_latched_levels(lcd_model *model, lcd_pins latched, uint8_t lines) {
    lcd_bus_state *bus = &model->bus;
    uint16_t bad = (lcd_get_unknown_pins(latched) & LCD_ADDRESS_PINS) | (latched.x & lines) |
                   (latched.z & lines & bus->lines_driven);
    if (lines != 0)
        bad |= lcd_get_unknown_pins(latched) & LCD_OE;
    if (bad != 0) {
        lcd_report_rule(model, LCD_RULE_UNKNOWN_LEVEL, bad);
        return;
    }
    for (unsigned line = 0; (latched.z & lines) >> line != 0; line++)
        if (((latched.z & lines) >> line & 1) && bus->float_count[line]++ == 0)
            bus->first_float[line] = model->now;
}

void lcd_record_driven_lines(lcd_model *model, uint8_t new_lines) {
    lcd_bus_state *bus = &model->bus;
    /* During and just after a read, the level may come from the module. */
    if ((model->pins.level & LCD_RW) || lcd_chip_get_drive(&model->chip, model->now).mask != 0)
        return;
    bus->lines_driven |= new_lines;

    lcd_finding finding = {.rule = LCD_RULE_UNKNOWN_LEVEL, .time = model->now};
    uint64_t count = 0;
    for (unsigned line = 0; new_lines >> line != 0; line++) {
        if (!(new_lines >> line & 1) || bus->float_count[line] == 0)
            continue;
        finding.detail |= 1 << line;
        if (bus->first_float[line] < finding.time)
            finding.time = bus->first_float[line];
        if (bus->float_count[line] > count)
            count = bus->float_count[line];
    }
    if (count > 0)
        lcd_report_finding(model, finding, count);
}

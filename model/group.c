#include "group.h"

#include "internal.h"

static void set_shared_count(lcd_model *model, unsigned shared_count) {
    model->group.shared_count = shared_count;
    for (lcd_interval interval = 0; interval < LCD_INTERVALS; interval++)
        lcd_update_group_threshold(model, interval);
}

static void init_shadow(lcd_model *shadow, const lcd_model *model) {
    *shadow = *model;
    shadow->config.ignore_when_busy = true;
    shadow->config.observer = (lcd_observer){};
    shadow->group = (lcd_group_state){.ic_count = 1, .shared_count = 1, .is_shadow = true};
    for (lcd_limit_check *check = shadow->limits; check < shadow->limits + LCD_INTERVALS; check++) {
        check->skip_threshold = check->group_skip_threshold = check->violation_threshold;
        check->count_threshold = INT64_MIN;
    }
}

void lcd_group_init(lcd_model *models, unsigned ic_count, bool with_shadow) {
    const lcd_config *config = &models->config;
    models->group.ic_count = ic_count;
    /* The state of a chip that discards early strobes depends on its timing, so it cannot be
     * shared. */
    set_shared_count(models, config->drop_when_busy || config->ignore_when_busy ? 1 : ic_count);
    LCD_FOR_EACH_IC (models, ic)
        if (ic->config.ic.read_hold > models->group.longest_read_hold)
            models->group.longest_read_hold = ic->config.ic.read_hold;

    models->group.has_shadow = with_shadow && !config->ignore_when_busy;
    if (models->group.has_shadow)
        init_shadow(&models[ic_count], models);
}

void lcd_group_detach(lcd_model *model) {
    model->group = (lcd_group_state){.ic_count = 1};
    set_shared_count(model, 1);
}

const lcd_core *lcd_group_get_core_if_ignored(const lcd_model *model) {
    return &model[model->group.shadow_diverged ? model->group.ic_count : 0].chip.core;
}

static void copy_state(const lcd_model *model, lcd_model *ic) {
    lcd_rule_set startup_rules = ic->results.evidence.startup_rules;
    ic->now = model->now;
    ic->pins = model->pins;
    ic->bus = model->bus;
    ic->diagnostics = model->diagnostics;
    ic->results.strobes = model->results.strobes;
    ic->results.transactions = model->results.transactions;
    ic->results.evidence = model->results.evidence;

    ic->results.evidence.startup_rules = startup_rules;
    lcd_transfer_copy_state(ic, model);
}

void lcd_group_split(lcd_model *model) {
    LCD_FOR_EACH_IC (model, ic)
        if (ic != model)
            copy_state(model, ic);
    set_shared_count(model, 1);
}

static bool has_mixed_busy_flags(lcd_model *model, lcd_ps time) {
    unsigned busy = 0;
    LCD_FOR_EACH_IC (model, ic)
        busy += time < lcd_get_ready_time(model, ic);
    return busy != 0 && busy != model->group.shared_count;
}

/* Returns whether the ICs may respond differently if the current strobe ends now. */
static bool may_diverge_on_strobe(lcd_model *model) {
    uint16_t latched = model->pins.level;
    if ((latched & LCD_ADDRESS_PINS) == LCD_RW)
        return !lcd_host_is_live(model) && !model->config.source.capture &&
               !model->transfer.seen_ready && !model->chip.low_nibble_next &&
               !lcd_wire_shows_ready(model) && has_mixed_busy_flags(model, model->bus.read_start);
    bool may_be_lost = model->chip.just_selected_4bit && (latched & LCD_DB_HIGH) != 0x20;
    /* A host that writes before it has read ready may have read another status from another IC. */
    bool has_unconfirmed_poll = model->diagnostics.reads.polled &&
                                (!model->transfer.seen_ready || model->chip.low_nibble_next);
    return (may_be_lost && has_mixed_busy_flags(model, model->now)) || has_unconfirmed_poll ||
           lcd_reads_show_busy(model);
}

void lcd_group_split_if_diverging(lcd_model *model, lcd_pins pins) {
    bool may_fall = model->bus.e_high && !(pins.level & ~(pins.x | pins.z) & LCD_E);
    if ((may_fall && may_diverge_on_strobe(model)) || lcd_depends_on_read_hold(model, pins))
        lcd_group_split(model);
}

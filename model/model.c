#include "diagnostics/detail.h"
#include "internal.h"

lcd_config lcd_default_config(const lcd_ic *ic, const lcd_glass *glass) {
    return (lcd_config){
        .ic = *ic,
        .glass = *glass,
        .fosc_hz = ic->fosc_hz,
        .source = {.wired = LCD_E | LCD_RS | LCD_RW | LCD_DB, .power_on_known = true},
    };
}

void lcd_model_init(lcd_model *model, const lcd_config *config) {
    *model = (lcd_model){
        .config = *config, .now = -LCD_TIME_MAX, .group = {.ic_count = 1, .shared_count = 1}};
    lcd_transfer_init(model);
    lcd_limits_init(model);
    lcd_bus_init(model);
    lcd_diagnostics_init(model);
}

static void notify_step(const lcd_model *model) {
    const lcd_observer *observer = &model->config.observer;
    if (observer->step)
        observer->step(observer->context, model);
}

static LCD_NOINLINE void apply_pending_to_group(lcd_model *model) {
    if (model->group.shared_count > 1)
        lcd_group_split_if_diverging(model, model->bus.pending);
    /* The other ICs go first, so that they have completed a status read when the first IC clears
     * their busy flags. */
    LCD_FOR_EACH_SPLIT_IC (model, ic) {
        ic->now = model->now;
        lcd_bus_apply_change(ic, &model->bus.pending);
    }
}

static inline bool needs_group_update(const lcd_model *model) {
    return model->group.shared_count < model->group.ic_count || model->chip.just_selected_4bit ||
           model->chip.output.mask;
}

static inline void apply_pending(lcd_model *model) {
    if (!model->bus.has_pending)
        return;
    model->bus.has_pending = false;
    if (needs_group_update(model))
        apply_pending_to_group(model);
    lcd_bus_apply_change(model, &model->bus.pending);
    notify_step(model);
}

static lcd_ps select_deadline(const lcd_model *model, lcd_ps best, lcd_ps candidate) {
    return candidate > model->now && candidate < best ? candidate : best;
}

lcd_ps lcd_model_get_deadline(const lcd_model *model) {
    if (model->bus.has_pending)
        return model->now + 1;
    if (!model->bus.has_initial_levels)
        return LCD_NEVER;
    lcd_ps next = select_deadline(model, LCD_NEVER, model->chip.busy_until);
    next = select_deadline(model, next, model->chip.output_release);
    if (model->chip.output_valid < model->chip.output_release)
        next = select_deadline(model, next, model->chip.output_valid);
    return next;
}

static bool is_valid_time(const lcd_model *model, lcd_ps time) {
    return time >= model->now && time <= LCD_TIME_MAX;
}

static LCD_NOINLINE void step_through_deadlines(lcd_model *model, lcd_ps until) {
    for (lcd_ps next; (next = lcd_model_get_deadline(model)) <= until;) {
        model->now = next;
        notify_step(model);
    }
}

static inline void process_events_until(lcd_model *model, lcd_ps until) {
    apply_pending(model);
    if (model->config.observer.step)
        step_through_deadlines(model, until);
}

bool lcd_model_advance(lcd_model *model, lcd_ps time) {
    if (!is_valid_time(model, time))
        return false;
    process_events_until(model, time);
    model->now = time;
    return true;
}

static uint16_t get_e_level(lcd_pins pins) {
    return (pins.x | pins.z) & LCD_E ? UINT16_MAX : pins.level & LCD_E;
}

/* Reports e-glitch if `pins` reverts a pending change of E with the same timestamp. */
static LCD_NOINLINE void check_instant_pulse(lcd_model *model, lcd_pins pins) {
    uint16_t level = get_e_level(model->pins);
    if (!model->bus.has_initial_levels || get_e_level(pins) != level ||
        (get_e_level(model->bus.pending) ^ level) != LCD_E)
        return;
    lcd_finding finding = {
        .rule = LCD_RULE_E_GLITCH, .time = model->now, .detail = LCD_GLITCH_INSTANT};
    lcd_report_finding(model, finding, 1);
    LCD_FOR_EACH_SPLIT_IC (model, ic)
        lcd_report_finding(ic, finding, 1);
}

static inline bool set_pending(lcd_model *model, lcd_ps time, lcd_pins pins) {
    model->now = time;
    model->bus.pending = pins;
    model->bus.has_pending = true;
    return true;
}

static LCD_NOINLINE bool set_any_pins(lcd_model *model, lcd_ps time, lcd_pins pins) {
    if (!is_valid_time(model, time))
        return false;
    if (time > model->now)
        process_events_until(model, time - 1);
    else if (model->bus.has_pending)
        check_instant_pulse(model, pins);
    return set_pending(model, time, pins);
}

bool lcd_model_pins(lcd_model *model, lcd_ps time, lcd_pins pins) {
    if (time <= model->now || time > LCD_TIME_MAX || needs_group_update(model) ||
        model->config.observer.step)
        return set_any_pins(model, time, pins);
    if (model->bus.has_pending) {
        model->bus.has_pending = false;
        lcd_bus_apply_change(model, &model->bus.pending);
    }
    return set_pending(model, time, pins);
}

static void resume_ic(lcd_model *model, lcd_start start) {
    lcd_diagnostics_resume(model);
    lcd_bus_resume(model);
    lcd_transfer_resume(model, start);
}

void lcd_model_resume(lcd_model *model, lcd_start start) {
    apply_pending(model);
    resume_ic(model, start);
    LCD_FOR_EACH_SPLIT_IC (model, ic)
        resume_ic(ic, start);
    if (model->group.shadow_diverged)
        lcd_transfer_resume(model + model->group.ic_count, start);
}

static void check_edge(lcd_model *model, lcd_ps now, lcd_ps duration) {
    model->now = now;
    model->bus.has_edge_times = true;
    lcd_check_interval(model, LCD_INTERVAL_E_EDGE, duration);
}

void lcd_model_check_edge_time(lcd_model *model, lcd_ps duration) {
    check_edge(model, model->now, duration);
    LCD_FOR_EACH_SPLIT_IC (model, ic)
        check_edge(ic, model->now, duration);
}

static void finish_ic(lcd_model *model, lcd_ps now) {
    model->now = now;
    lcd_bus_finish(model);
    lcd_diagnostics_finish(model);

    const lcd_source *source = &model->config.source;
    if (!model->bus.has_edge_times)
        lcd_mark_undecided(model, LCD_RULE_E_EDGE, "the source gives no edge times");
    if (!source->four_state)
        lcd_mark_undecided(model, LCD_RULE_UNKNOWN_LEVEL, "the source has only 0 and 1");
    if (!source->power_on_known)
        lcd_mark_undecided(model, LCD_RULE_POWER_ON, "the time of power-on is unknown");
}

void lcd_model_finish(lcd_model *model, lcd_ps time) {
    if (!lcd_model_advance(model, time))
        apply_pending(model);
    lcd_group_split(model);
    finish_ic(model, model->now);
    LCD_FOR_EACH_SPLIT_IC (model, ic)
        finish_ic(ic, model->now);
}

lcd_drive lcd_model_get_drive(const lcd_model *model) {
    return lcd_chip_get_drive(&model->chip, model->now);
}

bool lcd_model_is_busy(const lcd_model *model) {
    return lcd_chip_is_busy(&model->chip, model->now);
}

bool lcd_model_was_seen_ready(const lcd_model *model) {
    return model->transfer.seen_ready;
}

void lcd_model_screen(const lcd_model *model, lcd_screen *screen) {
    lcd_glass_render_screen(&model->config.glass, &model->chip.core, screen);
}

bool lcd_model_blink_is_dark(const lcd_model *model, lcd_ps time) {
    const lcd_config *config = &model->config;
    lcd_ps half = lcd_milliperiods_to_time(config->ic.blink_milliperiods, config->fosc_hz);
    return lcd_blink_is_dark(time - (config->source.power_on_known ? config->source.power_on : 0),
                             half);
}

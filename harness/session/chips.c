#include "session/chips.h"

#include "base/memory.h"
#include "group.h"
#include "tables/tables.h"

#include <stdlib.h>
#include <string.h>

#define FOR_EACH_MODEL(chips, model)                                                               \
    for (lcd_model **each = (chips)->models, *(model) = nullptr;                                   \
         each < (chips)->models + (chips)->count && ((model) = *each); each++)

/* Events */

static uint8_t get_chip_number(const lcd_chips *chips, const lcd_model *model) {
    return chips->count == 1 ? 0 : model == chips->models[0] ? 1 : 2;
}

static void on_transaction(void *context, const lcd_model *model,
                           const lcd_transaction *transaction) {
    lcd_chips *chips = context;
    lcd_transaction numbered = *transaction;
    numbered.chip = get_chip_number(chips, model);
    lcd_session_notify_transaction(chips->session, &numbered);
    if (chips->count > 1)
        lcd_chips_check_shared_read(chips, transaction);
}

static void on_finding(void *context, const lcd_model *model, const lcd_finding *finding) {
    lcd_chips *chips = context;
    lcd_finding numbered = *finding;
    numbered.chip = get_chip_number(chips, model);
    lcd_session_notify_finding(chips->session, &numbered);
}

/* The port */

static lcd_ps get_deadline(const lcd_port *port) {
    const lcd_chips *chips = (const lcd_chips *)port;
    lcd_ps earliest = LCD_NEVER;
    for (unsigned chip = 0; chip < chips->count; chip++) {
        lcd_ps next = lcd_model_get_deadline(chips->models[chip]);
        earliest = next < earliest ? next : earliest;
    }
    return earliest;
}

static void advance_models(lcd_chips *chips, lcd_ps time) {
    FOR_EACH_MODEL (chips, model)
        lcd_model_advance(model, time);
    chips->now = time;
    chips->has_pending = false;
}

/* Advances all chips in lockstep up to `until`, so that the outputs see each step once and in
 * order. */
static void notify_steps(lcd_chips *chips, lcd_ps until) {
    if (!chips->has_step_output)
        return;
    for (lcd_ps next = chips->has_pending ? chips->now : get_deadline(&chips->port); next <= until;
         next = get_deadline(&chips->port)) {
        advance_models(chips, next);
        lcd_session_notify_step(chips->session);
    }
}

static void store_reported_display(lcd_chips *chips) {
    chips->reported_display = lcd_session_get_display(chips->session);
    chips->display_if_ignored = chips->reported_display;
    for (unsigned chip = 0; chip < chips->count; chip++)
        chips->display_if_ignored.cores[chip] = *lcd_group_get_core_if_ignored(chips->models[chip]);
    chips->has_reported_display = true;
}

/* Returns whether `time` is in range and non-decreasing. Stores the display for --at if `time` is
 * past it. */
static bool prepare_advance(lcd_chips *chips, lcd_ps time) {
    const lcd_settings *settings = &chips->session->settings;
    if (time < chips->now || time > LCD_TIME_MAX)
        return false;
    if (settings->at_given && !chips->has_reported_display && time > settings->at) {
        notify_steps(chips, settings->at);
        advance_models(chips, settings->at);
        store_reported_display(chips);
    }
    return true;
}

static uint16_t map_e2_to_e(uint16_t bits) {
    return (uint16_t)((bits & ~LCD_E) | (bits & LCD_E2 ? LCD_E : 0));
}

/* The fast path for a single chip when nothing observes each change. */
static bool set_pins_directly(lcd_port *port, lcd_ps time, lcd_pins pins) {
    lcd_chips *chips = (lcd_chips *)port;
    if (time >= chips->now && time <= LCD_TIME_MAX)
        chips->now = time;
    return lcd_model_pins(chips->models[0], time, pins);
}

/* The fast path for a single chip with an output that observes each step. */
static bool set_pins_with_steps(lcd_port *port, lcd_ps time, lcd_pins pins) {
    lcd_chips *chips = (lcd_chips *)port;
    lcd_model *model = chips->models[0];
    if (time < chips->now || time > LCD_TIME_MAX)
        return false;
    if (chips->has_pending && time > chips->now) {
        lcd_model_advance(model, chips->now);
        chips->has_pending = false;
        lcd_session_notify_step(chips->session);
    }
    if (lcd_model_get_deadline(model) < time)
        notify_steps(chips, time - 1);
    chips->now = time;
    chips->has_pending = true;
    return lcd_model_pins(model, time, pins);
}

static bool can_use_fast_path(const lcd_chips *chips) {
    return !chips->wiring && !chips->has_e2 &&
           (chips->has_reported_display || !chips->session->settings.at_given);
}

static bool set_pins(lcd_port *port, lcd_ps time, lcd_pins pins) {
    lcd_chips *chips = (lcd_chips *)port;
    if (!prepare_advance(chips, time))
        return false;
    notify_steps(chips, time - 1);
    lcd_model_pins(chips->models[0], time, pins);
    if (chips->count > 1)
        lcd_model_pins(
            chips->models[1], time,
            (lcd_pins){map_e2_to_e(pins.level), map_e2_to_e(pins.x), map_e2_to_e(pins.z)});
    chips->now = time;
    chips->has_pending = true;
    chips->e2_falls += chips->e2_was_high && !((pins.level | pins.x | pins.z) & LCD_E2);
    chips->e2_was_high = pins.level & LCD_E2;
    if (chips->wiring && !lcd_wiring_rule_record_pins(chips->wiring, chips->session, time, pins)) {
        lcd_wiring_rule_free(chips->wiring);
        chips->wiring = nullptr;
    }
    if (can_use_fast_path(chips))
        port->set_pins = chips->has_step_output ? set_pins_with_steps : set_pins_directly;
    return true;
}

static bool advance_time(lcd_port *port, lcd_ps time) {
    lcd_chips *chips = (lcd_chips *)port;
    if (!prepare_advance(chips, time))
        return false;
    notify_steps(chips, time);
    advance_models(chips, time);
    return true;
}

static lcd_pins get_host_pins(const lcd_port *port) {
    const lcd_chips *chips = (const lcd_chips *)port;
    lcd_pins pins = chips->models[0]->pins;
    if (chips->count > 1) {
        lcd_pins second = chips->models[1]->pins;
        pins.level |= second.level & LCD_E ? LCD_E2 : 0;
        pins.x |= second.x & LCD_E ? LCD_E2 : 0;
        pins.z |= second.z & LCD_E ? LCD_E2 : 0;
    }
    return pins;
}

static lcd_driven get_driven_pins(const lcd_port *port) {
    const lcd_chips *chips = (const lcd_chips *)port;
    unsigned mask = 0;
    unsigned low = 0;
    for (unsigned chip = 0; chip < chips->count; chip++) {
        lcd_drive chip_drive = lcd_model_get_drive(chips->models[chip]);
        mask |= chip_drive.mask;
        low |= chip_drive.mask & ~(unsigned)chip_drive.level;
    }
    return (lcd_driven){(uint16_t)mask, (uint16_t)(mask & ~low)};
}

/* Life cycle */

static lcd_config make_config(const lcd_settings *settings, const lcd_ic *ic,
                              const lcd_source *source) {
    lcd_glass glass = lcd_glass_get_chip_part(&settings->module.glass);
    lcd_config config = lcd_default_config(ic, &glass);
    if (settings->fosc_hz != 0)
        config.fosc_hz = settings->fosc_hz;
    config.drop_when_busy = settings->drop_when_busy;
    config.ignore_when_busy = settings->ignore_when_busy;
    /* Behind a backpack the expander, not the host, sets the logic level. */
    config.is_size_given = settings->size || settings->module_name;
    config.host_mv = source->wired & LCD_SDA ? 0 : settings->host_mv;
    config.source = *source;
    config.source.wired &= (uint16_t)~LCD_E2;
    if (settings->power_on_given) {
        config.source.power_on_known = settings->power_on_known;
        config.source.power_on = settings->power_on;
    }
    return config;
}

/* Installs only the callbacks that some output needs, as a model without them is faster. */
static void attach_observer(lcd_chips *chips) {
    lcd_observer *observer = &chips->models[0]->config.observer;
    *observer =
        (lcd_observer){chips, chips->count > 1 ? on_transaction : nullptr, nullptr, nullptr};
    for (const lcd_output *output = chips->session->outputs; output; output = output->next) {
        chips->has_step_output |= output->step != nullptr;
        if (output->transaction)
            observer->transaction = on_transaction;
        if (output->finding)
            observer->finding = on_finding;
    }
}

/* Initializes every model in the state `start`, from the configurations of the first chip's
 * models. */
static void start_models(lcd_chips *chips, lcd_start start) {
    FOR_EACH_MODEL (chips, model) {
        for (unsigned ic = 0; ic < chips->ic_count; ic++) {
            lcd_config config = chips->models[0][ic].config;
            config.start = start;
            lcd_model_init(&model[ic], &config);
        }
        lcd_group_init(model, chips->ic_count, chips->group_size > chips->ic_count);
    }
}

static void allocate_models(lcd_chips *chips, size_t max_models) {
    for (unsigned chip = 0; chip < chips->count; chip++)
        chips->models[chip] = lcd_allocate(max_models, sizeof(lcd_model));
    chips->totals = lcd_allocate(max_models, sizeof(lcd_results));
}

lcd_chips *lcd_chips_create(lcd_session *session, const lcd_source *source, lcd_start start,
                            lcd_problem *error) {
    const lcd_module *module = &session->settings.module;
    if (lcd_glass_count_chips(&module->glass) > 1 && !(source->wired & LCD_E2)) {
        lcd_problem_set(error,
                        "a %ux4 module has two chips, but there is no second enable here; name it "
                        "with --pin e2=NAME, or "
                        "check one half with --size %ux2",
                        module->glass.columns, module->glass.columns);
        return nullptr;
    }
    size_t other_count = session->settings.skip_other_ics ? 0 : lcd_get_ic_count();
    lcd_chips *chips = lcd_allocate(1, sizeof *chips);
    chips->port = (lcd_port){set_pins, advance_time, get_host_pins, get_driven_pins, get_deadline};
    chips->session = session;
    chips->count = lcd_glass_count_chips(&module->glass);
    chips->has_e2 = source->wired & LCD_E2;
    chips->now = -LCD_TIME_MAX;
    chips->last_read_end = LCD_NEVER;
    allocate_models(chips, 2 + other_count);
    lcd_model *first = chips->models[0];
    first[chips->ic_count++].config = make_config(&session->settings, &module->ic, source);
    for (size_t i = 0; i < other_count; i++) {
        lcd_ic ic;
        if (!lcd_get_builtin_ic(i, &ic, error)) {
            lcd_chips_free(chips);
            return nullptr;
        }
        if (strcmp(ic.name, module->ic.name) != 0)
            first[chips->ic_count++].config = make_config(&session->settings, &ic, source);
    }
    chips->group_size = chips->ic_count + !session->settings.skip_other_ics;
    attach_observer(chips);
    start_models(chips, start);
    if (!(source->wired & LCD_SDA))
        chips->wiring = lcd_wiring_rule_new(source->wired);
    return chips;
}

lcd_chips *lcd_chips_copy(const lcd_chips *chips, lcd_session *session, bool with_other_ics) {
    lcd_chips *copy = lcd_copy_array(chips, 1, sizeof *copy);
    copy->session = session;
    copy->has_step_output = false;
    copy->wiring = chips->wiring ? lcd_wiring_rule_copy(chips->wiring) : nullptr;
    if (!with_other_ics)
        copy->ic_count = copy->group_size = 1;
    allocate_models(copy, copy->group_size);
    for (unsigned chip = 0; chip < copy->count; chip++) {
        memcpy(copy->models[chip], chips->models[chip], copy->group_size * sizeof(lcd_model));
        copy->models[chip]->config.observer.context = copy;
        if (!with_other_ics)
            lcd_group_detach(copy->models[chip]);
    }
    return copy;
}

void lcd_chips_free(lcd_chips *chips) {
    if (!chips)
        return;
    lcd_wiring_rule_free(chips->wiring);
    FOR_EACH_MODEL (chips, model)
        free(model);
    free(chips->totals);
    free(chips);
}

void lcd_chips_finish(lcd_chips *chips) {
    lcd_chips_check_second_enable(chips);
    if (chips->wiring)
        lcd_wiring_rule_finish(chips->wiring, chips->session);
    notify_steps(chips, chips->now);
    FOR_EACH_MODEL (chips, model)
        lcd_model_finish(model, chips->now);
    lcd_chips_check_unused_chip(chips);
    if (!chips->has_reported_display)
        store_reported_display(chips);
}

void lcd_session_keep_screen(lcd_session *session) {
    if (!session->chips->has_reported_display)
        store_reported_display(session->chips);
}

void lcd_session_set_edge_time(lcd_session *session, lcd_ps duration) {
    FOR_EACH_MODEL (session->chips, model)
        lcd_model_check_edge_time(model, duration);
}

void lcd_session_resume(lcd_session *session, lcd_start start) {
    notify_steps(session->chips, session->chips->now);
    FOR_EACH_MODEL (session->chips, model)
        lcd_model_resume(model, start);
}

void lcd_session_restart(lcd_session *session, lcd_start start) {
    start_models(session->chips, start);
}

#include "sources/vector/host.h"

#include "tables/tables.h"

#include <string.h>
#include <sys/param.h>

static void include_ic_limits(lcd_ic *worst, const lcd_ic *ic, int64_t fosc_hz) {
    if (fosc_hz == 0 || fosc_hz > ic->fosc_min_hz)
        fosc_hz = ic->fosc_min_hz;
#define RAISE(limit, value) worst->limit = MAX(worst->limit, value)
    RAISE(e_cycle, ic->e_cycle);
    RAISE(e_width, MAX(MAX(ic->e_width, ic->e_width_read), MAX(ic->data_setup, ic->read_delay)));
    RAISE(e_low, ic->e_low);
    RAISE(addr_setup, MAX(ic->addr_setup, ic->addr_setup_4bit));
    RAISE(addr_hold, MAX(ic->addr_hold, MAX(ic->data_hold, ic->read_hold)));
    RAISE(exec_long, lcd_scale_time(ic, ic->exec_long, fosc_hz));
    RAISE(exec_short, lcd_scale_time(ic, ic->exec_short, fosc_hz));
    RAISE(exec_data, lcd_scale_time(ic, lcd_ic_get_data_time(ic), fosc_hz));
    RAISE(bf_holdoff,
          MAX(ic->bf_holdoff,
              worst->exec_data + lcd_milliperiods_to_time(ic->address_lag_milliperiods, fosc_hz)));
    RAISE(power_on, MAX(ic->power_on, ic->reset_power_on));
    RAISE(reset_wait_1, MAX(ic->reset_wait_1, worst->exec_long));
    RAISE(reset_wait_2, MAX(ic->reset_wait_2, worst->exec_short));
#undef RAISE
}

/* Returns whether the safe waits of `v` must satisfy the limits of `ic`. */
static bool is_timing_ic(const vector *v, const lcd_ic *ic) {
    for (const char *const *name = v->timing_ics; name && *name; name++)
        if (strcmp(ic->name, *name) == 0)
            return true;
    return !v->timing_ics;
}

bool host_begin(host *h, lcd_session *session, const vector *v, lcd_problem *error) {
    *h = (host){
        .session = session, .bus = v->bus, .last_rise = -LCD_TIME_MAX, .last_fall = -LCD_TIME_MAX};
    for (size_t i = 0; i < HOST_TIMINGS; i++)
        h->exact[i] = VECTOR_UNSET;
    include_ic_limits(&h->worst, &session->settings.module.ic, session->settings.fosc_hz);
    for (size_t i = 0; i < lcd_get_ic_count(); i++) {
        lcd_ic ic;
        if (!lcd_get_builtin_ic(i, &ic, error))
            return false;
        if (is_timing_ic(v, &ic))
            include_ic_limits(&h->worst, &ic, session->settings.fosc_hz);
    }
    bool has_e2 = lcd_glass_count_chips(&session->settings.module.glass) > 1;
    uint16_t pins = LCD_E | LCD_RS | LCD_RW | LCD_OE | (v->bus == 8 ? LCD_DB : LCD_DB_HIGH) |
                    (has_e2 ? LCD_E2 : 0);
    lcd_source source = {.wired = session->settings.backpack_name ? LCD_SCL | LCD_SDA : pins,
                         .four_state = true,
                         .power_on_known = true,
                         .scripted = true,
                         .skips_busy_before_power_on = v->skips_busy_before_power_on,
                         .requires_reset_waits = v->requires_reset_waits};
    h->pins.level = LCD_OE;
    if (!i2c_host_check(v, &session->settings, error) ||
        !lcd_session_begin(session, &source, LCD_START_COLD, error))
        return false;
    if (session->backpack)
        h->i2c = i2c_host_create(v, session);
    else
        lcd_port_set_pins(session->port, 0, h->pins);
    return true;
}

/* Sets the pins in `mask` at `time`. It does not advance the model, so that simultaneous changes
 * merge. */
static void change_pins(host *h, lcd_ps time, uint16_t mask, lcd_pins pins) {
    h->now = time;
    h->pins.level = (h->pins.level & (uint16_t)~(mask | LCD_OE)) | (pins.level & mask);
    h->pins.x = (h->pins.x & (uint16_t)~mask) | (pins.x & mask);
    h->pins.z = (h->pins.z & (uint16_t)~mask) | (pins.z & mask);
    if ((h->pins.z & LCD_DB) != LCD_DB)
        h->pins.level |= LCD_OE;
    if (h->session->backpack) {
        i2c_host_set_pins(&h->i2c, time, h->pins);
        h->now = h->i2c.master.now;
    } else {
        lcd_port_set_pins(h->session->port, time, h->pins);
    }
}

void host_wait(host *h, lcd_ps time) {
    h->now = MAX(h->now, h->ready) + time;
}

void host_set_pins(host *h, uint16_t mask, lcd_pins pins) {
    change_pins(h, MAX(h->now, h->ready), mask, pins);
}

void host_write_i2c(host *h, const vector_step *step) {
    i2c_host_write(&h->i2c, MAX(h->now, h->ready), (const uint8_t *)step->text,
                   (size_t)step->value);
    h->now = h->i2c.master.now;
}

/* Strobes */

typedef struct {
    lcd_ps time; /* from E's rise */
    uint16_t mask;
    lcd_pins pins;
} event;

typedef struct {
    event events[7];
    size_t count;
    lcd_ps lead; /* from the first event to the rise */
    lcd_ps width;
} strobe_plan;

static void plan_event(strobe_plan *plan, lcd_ps time, uint16_t mask, lcd_pins pins) {
    size_t i = plan->count++;
    for (; i > 0 && plan->events[i - 1].time > time; i--)
        plan->events[i] = plan->events[i - 1];
    plan->events[i] = (event){time, mask, pins};
}

static lcd_ps get_interval(const host *h, lcd_rule rule, lcd_ps safe) {
    return h->exact[rule] == VECTOR_UNSET ? safe : h->exact[rule];
}

static lcd_pins get_transfer_pins(const vector_step *step, uint8_t db) {
    return (lcd_pins){.level = (uint16_t)((step->rs ? LCD_RS : 0) | (step->read ? LCD_RW : db)),
                      .z = step->read ? LCD_DB : 0};
}

static strobe_plan plan_strobe(const host *h, const vector_step *step, uint8_t db) {
    lcd_pins valid = get_transfer_pins(step, db);
    lcd_pins inverted = {.level = (uint16_t)~valid.level};
    lcd_ps addr_setup = h->exact[LCD_RULE_ADDR_SETUP];
    lcd_ps addr_hold = h->exact[LCD_RULE_ADDR_HOLD];
    lcd_ps data_setup = step->read ? VECTOR_UNSET : h->exact[LCD_RULE_DATA_SETUP];
    lcd_ps data_hold = step->read ? VECTOR_UNSET : h->exact[LCD_RULE_DATA_HOLD];

    strobe_plan plan = {.width = get_interval(h, LCD_RULE_E_WIDTH, h->worst.e_width)};
    plan.lead = MAX(h->worst.addr_setup, MAX(addr_setup, data_setup - plan.width) + LCD_NS);
    lcd_pins first = valid;
    if (addr_setup != VECTOR_UNSET) {
        first.level ^= LCD_RS;
        plan_event(&plan, -addr_setup, LCD_RS, valid);
    }
    if (data_setup != VECTOR_UNSET) {
        first.level ^= LCD_DB;
        plan_event(&plan, plan.width - data_setup, LCD_DB, valid);
    }
    plan_event(&plan, -plan.lead, LCD_RS | LCD_RW | LCD_DB, first);
    plan_event(&plan, 0, step->enables, (lcd_pins){.level = step->enables});
    plan_event(&plan, plan.width, step->enables, (lcd_pins){0});
    if (addr_hold != VECTOR_UNSET)
        plan_event(&plan, plan.width + addr_hold, LCD_RS, inverted);
    if (data_hold != VECTOR_UNSET)
        plan_event(&plan, plan.width + data_hold, LCD_DB, inverted);
    return plan;
}

/* Sends a strobe through a backpack. An I²C write exceeds every bus limit, so only execution times
 * need a wait. */
static uint8_t send_backpack_strobe(host *h, const vector_step *step, uint8_t db) {
    lcd_ps ready = step->read && !step->rs ? h->status_ready : h->ready;
    change_pins(h, MAX(h->now, ready), LCD_RS | LCD_RW | LCD_DB, get_transfer_pins(step, db));
    change_pins(h, h->now, step->enables, (lcd_pins){.level = step->enables});
    uint8_t sampled = step->read ? i2c_host_read_db(&h->i2c) : LCD_DB;
    change_pins(h, h->now, step->enables, (lcd_pins){0});
    h->ready = h->status_ready = h->now;
    return sampled;
}

/* Sends one strobe. Returns DB at the falling edge of E, and stores that edge's time in
 * h->ready. */
static uint8_t send_strobe(host *h, const vector_step *step, uint8_t db) {
    if (h->session->backpack)
        return send_backpack_strobe(h, step, db);
    strobe_plan plan = plan_strobe(h, step, db);
    lcd_ps ready = !step->read ? h->ready - plan.width : step->rs ? h->ready : h->status_ready;
    lcd_ps cycled = h->last_rise + get_interval(h, LCD_RULE_E_CYCLE, h->worst.e_cycle);
    if (h->exact[LCD_RULE_E_CYCLE] == VECTOR_UNSET)
        cycled = MAX(cycled, h->last_fall + h->worst.e_low);
    lcd_ps rise = MAX(MAX(h->now + plan.lead, cycled), ready);
    lcd_ps fall = rise + plan.width;

    uint16_t sampled = LCD_DB;
    for (const event *e = plan.events; e < plan.events + plan.count; e++) {
        if (step->read && e->mask == step->enables && e->time == plan.width) {
            lcd_port_advance(h->session->port, fall);
            sampled = lcd_port_read(h->session->port);
        }
        change_pins(h, rise + e->time, e->mask, e->pins);
    }
    h->last_rise = rise;
    h->last_fall = fall;
    h->now = MAX(h->now, fall + h->worst.addr_hold);
    h->ready = h->status_ready = fall;
    return (uint8_t)sampled;
}

static void schedule_next_transfer(host *h, const vector_step *step) {
    lcd_op op = lcd_decode(step->rs, step->read, (uint8_t)step->value);
    lcd_ps fall = h->ready;
    if (step->time != VECTOR_UNSET) {
        h->ready = h->status_ready = fall + step->time;
        return;
    }
    if (op == LCD_OP_READ_STATUS)
        return;
    /* A lone nibble may complete any instruction. */
    bool is_long = op == LCD_OP_CLEAR || op == LCD_OP_HOME || (step->nibble && !step->rs);
    h->ready = fall + (is_long    ? h->worst.exec_long
                       : step->rs ? h->worst.exec_data
                                  : h->worst.exec_short);
    h->status_ready = MAX(h->ready, fall + h->worst.bf_holdoff);
}

uint8_t host_transfer(host *h, const vector_step *step) {
    uint8_t byte = (uint8_t)step->value;
    uint8_t read_value = 0;
    if (step->nibble) {
        read_value = send_strobe(h, step, (uint8_t)(byte << 4 | 0x0F)) >> 4;
    } else if (h->bus == 8) {
        read_value = send_strobe(h, step, byte);
    } else {
        read_value = send_strobe(h, step, byte) & LCD_DB_HIGH;
        read_value |= send_strobe(h, step, (uint8_t)(byte << 4)) >> 4;
    }
    schedule_next_transfer(h, step);
    return read_value;
}

static void send_instruction(host *h, bool nibble, int64_t value, lcd_ps delay) {
    uint16_t all =
        lcd_glass_count_chips(&h->session->settings.module.glass) > 1 ? LCD_E | LCD_E2 : LCD_E;
    host_transfer(h,
                  &(vector_step){.nibble = nibble, .enables = all, .value = value, .time = delay});
}

void host_initialize_display(host *h) {
    bool two_lines = lcd_glass_has_two_lines(&h->session->settings.module.glass);
    host_wait(h, h->worst.power_on);
    /* An expander's outputs, including E, are high at power-on. */
    if (h->session->backpack)
        host_set_pins(h, 0, (lcd_pins){0});
    send_instruction(h, true, 0x3, h->worst.reset_wait_1);
    send_instruction(h, true, 0x3, h->worst.reset_wait_2);
    send_instruction(h, true, 0x3, h->worst.exec_short);
    if (h->bus == 4)
        send_instruction(h, true, 0x2, h->worst.exec_short);
    send_instruction(h, false, (h->bus == 8 ? 0x30 : 0x20) | (two_lines ? 0x08 : 0), VECTOR_UNSET);
    send_instruction(h, false, 0x0C, VECTOR_UNSET);
    send_instruction(h, false, 0x01, VECTOR_UNSET);
    send_instruction(h, false, 0x06, VECTOR_UNSET);
}

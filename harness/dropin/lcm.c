#include "dropin/lcm.h"

#include "base/array.h"
#include "base/memory.h"
#include "outputs/report/embedded.h"

#include <stdlib.h>
#include <string.h>

enum { PS_EXPONENT = -12, ALL_PINS = LCD_E2 | LCD_E | LCD_RW | LCD_RS | LCD_DB };
/* lcdsim_backpack connects SCL and SDA to these pins. */
enum { SCL_PIN = LCD_E, SDA_PIN = 0x80 };

typedef struct {
    lcd_session *session;
    int capabilities;
    /* At least one of these two ratios is 1. */
    int64_t ps_per_tick;
    int64_t ticks_per_ps;

    lcd_ps last_step;
    lcd_ps step_interval; /* the time until the host can next sample DB */
    bool has_pins;
    lcd_pins pins;
    lcd_ps changed_at;
    lcd_ps wake_at;

    bool rw_had_level;
    bool rw_noted;
    bool reported;       /* the report was printed after the last pin change */
    lcd_verdict verdict; /* of the last report */
    char row[LCD_ROW_TEXT_SIZE];
} lcm;

/* Indexed by id - 1; an integer is the only handle type common to DPI and VPI. */
static lcm **instances;
static int instance_count;
static int finishing_id; /* the instance whose `finish` task was called; 0 for none */

static lcm *get_instance(int id) {
    if (id >= 1 && id <= instance_count && instances[id - 1])
        return instances[id - 1];
    lcd_embedded_exit_with_error("lcdsim_lcm", "an instance was queried after it was closed");
}

static int64_t compute_power_of_ten(int exponent) {
    int64_t power = 1;
    while (exponent-- > 0)
        power *= 10;
    return power;
}

/* The pending values of lcdsim_lcm_set_option, for the next instance to be opened. */
static lcd_embedded_setting *settings;
static size_t setting_count;
static int enables = 1;
static bool is_i2c;

void lcdsim_lcm_set_option(const char *name, const char *text, double number) {
    if (strcmp(name, "enables") == 0) {
        enables = (int)number;
    } else if (strcmp(name, "i2c") == 0) {
        is_i2c = number != 0;
    } else {
        *LCD_APPEND(settings, setting_count) =
            (lcd_embedded_setting){lcd_format("%s", name), lcd_format("%s", text), number};
    }
}

static void clear_pending_settings(void) {
    for (size_t i = 0; i < setting_count; i++) {
        free((char *)settings[i].name);
        free((char *)settings[i].text);
    }
    setting_count = 0;
    enables = 1;
    is_i2c = false;
}

static bool get_wired_pins(const lcd_settings *loaded, int bus_width, uint16_t *wired,
                           lcd_problem *error) {
    const lcd_glass *glass = &loaded->module.glass;
    *wired = is_i2c ? LCD_SCL | LCD_SDA
                    : LCD_E | LCD_RW | LCD_RS | (bus_width == 8 ? LCD_DB : LCD_DB_HIGH) |
                          (enables > 1 ? LCD_E2 : 0);
    if (is_i2c)
        return true;
    if (bus_width != 4 && bus_width != 8)
        return LCD_FAIL(error, "BUS_WIDTH is %d; write 4 or 8", bus_width);
    if (loaded->backpack_name || loaded->address)
        return LCD_FAIL(error, "BACKPACK and ADDRESS are for an I²C bus; use lcdsim_backpack");
    return enables == (int)lcd_glass_count_chips(glass) ||
           LCD_FAIL(error,
                    "ENABLES is %d, but a %ux%u module has %u; a 40x4 takes ENABLES(2) and "
                    ".e({e2, e})",
                    enables, glass->columns, glass->rows, lcd_glass_count_chips(glass));
}

static bool create_source(const lcd_settings *loaded, int capabilities, int bus_width,
                          double power_on_ns, lcd_source *source, lcd_problem *error) {
    double power_on = power_on_ns * LCD_NS;
    if (!(power_on > (double)-LCD_TIME_MAX && power_on < (double)LCD_TIME_MAX))
        return LCD_FAIL(error, "POWER_ON_NS is %g; keep it within 46 days of 0", power_on_ns);
    if (power_on != 0 && loaded->boot_given)
        return LCD_FAIL(error, "BOOT and POWER_ON_NS both set the power-on time; give only one");
    *source = (lcd_source){.four_state = capabilities & LCM_FOUR_STATE,
                           .power_on_known = true,
                           .power_on = (lcd_ps)power_on};
    return get_wired_pins(loaded, bus_width, &source->wired, error);
}

/* Returns the hierarchical name without Verilator's TOP scope or lcdsim_backpack's inner
 * instance. */
static char *format_instance_name(const char *instance, int capabilities) {
    if (!(capabilities & LCM_FOUR_STATE) && strncmp(instance, "TOP.", 4) == 0)
        instance += 4;
    const char *inner = is_i2c ? strrchr(instance, '.') : nullptr;
    return lcd_format("%.*s", (int)(inner ? (size_t)(inner - instance) : strlen(instance)),
                      instance);
}

int lcdsim_lcm_open(const char *instance, int capabilities, int precision, const char *module,
                    const char *ic, const char *size, int fosc_khz, int bus_width,
                    double power_on_ns, const char *on_busy, const char *waive, int strict,
                    int log) {
    lcdsim_lcm_set_option("module", module, 0);
    lcdsim_lcm_set_option("ic", ic, 0);
    lcdsim_lcm_set_option("size", size, 0);
    lcdsim_lcm_set_option("fosc", "", fosc_khz);
    lcdsim_lcm_set_option("on-busy", on_busy, 0);
    lcdsim_lcm_set_option("waive", waive, 0);
    lcdsim_lcm_set_option("strict", "", strict);
    LCD_AUTO_FREE char *name = format_instance_name(instance, capabilities);
    lcd_session *session = lcd_embedded_create(name, settings, setting_count, log);
    lcd_source source;
    lcd_problem error;
    if (!create_source(&session->settings, capabilities, bus_width, power_on_ns, &source, &error))
        lcd_embedded_exit_with_error(session->name, "%s", error.text);
    clear_pending_settings();
    lcd_embedded_begin(session, &source);

    lcm *self = lcd_allocate(1, sizeof *self);
    *self = (lcm){.session = session,
                  .capabilities = capabilities,
                  .ps_per_tick = compute_power_of_ten(precision - PS_EXPONENT),
                  .ticks_per_ps = compute_power_of_ten(PS_EXPONENT - precision)};
    self->step_interval = self->ps_per_tick;
    instances = lcd_reallocate(instances, (size_t)instance_count + 1, sizeof(lcm *));
    instances[instance_count] = self;
    return ++instance_count;
}

/* Advances the model to `now`, exclusive, because that time step may be incomplete. Returns `now`
 * in picoseconds. */
static lcd_ps advance_to(lcm *self, long long now) {
    if (now < 0 || now / self->ticks_per_ps > LCD_TIME_MAX / self->ps_per_tick)
        lcd_embedded_exit_with_error(self->session->name,
                                     "time has passed 46 days; with no `timescale, #1 is a whole "
                                     "second, so start the bench with `timescale 1ns / 1ps");
    lcd_ps time = now / self->ticks_per_ps * self->ps_per_tick;
    if (time > lcd_session_get_time(self->session))
        lcd_port_advance(self->session->port, time);
    return time;
}

/* An R/W input that has never been driven is unconnected, and is treated as tied low. */
static void tie_open_rw(lcm *self, lcd_pins *pins) {
    lcd_session *session = self->session;
    if (self->rw_had_level)
        return;
    if (pins->z & LCD_RW) {
        pins->z &= (uint16_t)~LCD_RW;
        if ((pins->level & (LCD_E | LCD_E2)) && !self->rw_noted &&
            lcd_session_get_time(session) > 0) {
            lcd_add_note(&session->assumptions, "R/W is not connected: taken as low");
            self->rw_noted = true;
        }
    } else if (!(pins->x & LCD_RW)) {
        self->rw_had_level = true;
        if (self->rw_noted && lcd_session_get_results(session)->strobes > 0)
            lcd_add_note(&session->failures,
                         "R/W floated until %s, while E strobed; drive it from the "
                         "start",
                         lcd_describe_time(lcd_session_get_time(session)).text);
    }
}

static uint16_t convert_to_i2c_lines(uint16_t pins) {
    return (pins & SCL_PIN ? LCD_SCL : 0) | (pins & SDA_PIN ? LCD_SDA : 0);
}

/* Returns the host's contribution to the wires. On a line that the module drives, the host is
 * detectable only as contention. */
static lcd_pins get_host_pins(lcm *self, int levels, int unknown, int drive) {
    lcd_pins pins = {.level = (uint16_t)(levels & ~unknown & ALL_PINS),
                     .x = (uint16_t)(levels & unknown & ALL_PINS),
                     .z = (uint16_t)(~levels & unknown & ALL_PINS)};
    uint16_t module_driven = (uint16_t)(drive >> 8 & LCD_DB);
    if (!(self->capabilities & LCM_FOUR_STATE))
        pins.x = (uint16_t)((levels ^ drive) & module_driven);
    pins.level &= (uint16_t)~module_driven;
    pins.z |= module_driven & (uint16_t)~pins.x;
    if (self->session->backpack)
        return (lcd_pins){convert_to_i2c_lines(pins.level), convert_to_i2c_lines(pins.x),
                          convert_to_i2c_lines(pins.z)};
    tie_open_rw(self, &pins);
    return pins;
}

static void apply_pins(lcm *self, lcd_ps time, lcd_pins pins) {
    if (self->has_pins && memcmp(&pins, &self->pins, sizeof pins) == 0)
        return;
    lcd_port_set_pins(self->session->port, time, pins);
    self->has_pins = true;
    self->pins = pins;
    self->changed_at = time;
    self->reported = false;
}

/* Returns the drive of DB one step_interval ahead, because a new drive takes effect late in its
 * time step. A host that samples exactly at the read delay thus gets valid data. */
static int predict_db_drive(lcm *self, lcd_ps time) {
    lcd_session *lookahead = lcd_embedded_fork(self->session);
    lcd_driven drive = lcd_port_get_driven_pins(lookahead->port);
    if (drive.mask != 0) {
        lcd_ps deadline = lcd_port_get_deadline(lookahead->port);
        if (deadline < self->wake_at || self->wake_at == LCD_NEVER)
            self->wake_at =
                deadline - self->step_interval > time ? deadline - self->step_interval : deadline;
        lcd_port_advance(lookahead->port, time + self->step_interval);
        if (lcd_port_get_driven_pins(lookahead->port).mask != 0)
            drive.level = lcd_port_get_driven_pins(lookahead->port).level;
    }
    lcd_session_free(lookahead);
    return drive.mask << 8 | drive.level;
}

/* A backpack changes SDA only as SCL falls. */
static int predict_sda_drive(const lcm *self) {
    const lcd_port *port = self->session->port;
    bool scl_falls = (lcd_port_read(port) & LCD_SCL) && !(self->pins.level & LCD_SCL);
    lcd_session *lookahead = scl_falls ? lcd_embedded_fork(self->session) : nullptr;
    lcd_driven drive = lcd_port_get_driven_pins(lookahead ? lookahead->port : port);
    lcd_session_free(lookahead);
    return drive.mask ? SDA_PIN << 8 : 0;
}

int lcdsim_lcm_step(int id, long long now, int levels, int unknown, int drive) {
    lcm *self = get_instance(id);
    lcd_ps time = advance_to(self, now);
    if (!(self->capabilities & LCM_WAKES) && time > self->last_step)
        self->step_interval = time - self->last_step;
    self->last_step = time;
    apply_pins(self, time, get_host_pins(self, levels, unknown, drive));

    /* One tick after a change, its findings are final and can be printed. */
    self->wake_at = self->changed_at == time ? time + 1 : LCD_NEVER;
    if (self->session->backpack)
        return predict_sda_drive(self);
    bool may_drive = drive != 0 || (self->pins.level & LCD_RW);
    return may_drive ? predict_db_drive(self, time) : 0;
}

long long lcdsim_lcm_get_wake_delay(int id) {
    const lcm *self = get_instance(id);
    if (self->wake_at == LCD_NEVER)
        return 0;
    lcd_ps wait = self->wake_at - self->last_step;
    /* Verilator truncates a delay to 32 bits, and an early wake-up is harmless. */
    if (wait > LCD_US)
        wait = LCD_US;
    return (wait + self->ps_per_tick - 1) / self->ps_per_tick * self->ticks_per_ps;
}

static lcm *advance_instance(int id, long long now) {
    lcm *self = get_instance(id);
    advance_to(self, now);
    return self;
}

int lcdsim_lcm_count_findings(int id, long long now, const char *name) {
    return lcd_embedded_count_findings(advance_instance(id, now)->session, name);
}

int lcdsim_lcm_get_code(int id, long long now, int row, int column) {
    return lcd_embedded_get_code(advance_instance(id, now)->session, row, column);
}

const char *lcdsim_lcm_get_row(int id, long long now, int row) {
    lcm *self = advance_instance(id, now);
    lcd_embedded_get_row(self->session, row, self->row);
    return self->row;
}

int lcdsim_lcm_row_equals(int id, long long now, int row, const char *text) {
    return lcd_embedded_row_equals(advance_instance(id, now)->session, row, text);
}

int lcdsim_lcm_get_cursor(int id, long long now, const char *field) {
    const lcd_session *session = advance_instance(id, now)->session;
    lcd_cursor cursor = lcd_embedded_get_cursor(session);
    if (strcmp(field, "row") == 0)
        return cursor.is_on_glass ? (int)cursor.row : -1;
    if (strcmp(field, "column") == 0)
        return cursor.is_on_glass ? (int)cursor.column : -1;
    if (strcmp(field, "underline") == 0)
        return cursor.underline;
    if (strcmp(field, "blink") == 0)
        return cursor.blink;
    lcd_embedded_exit_with_error(
        session->name, "the cursor has no field '%s'; write row, column, underline or blink",
        field);
}

int lcdsim_lcm_get_glyph_row(int id, long long now, int code, int row) {
    return lcd_embedded_get_glyph_row(advance_instance(id, now)->session, code, row);
}

int lcdsim_lcm_print_report(int id, long long now) {
    lcm *self = advance_instance(id, now);
    self->reported = true;
    self->verdict = lcd_embedded_print_report(self->session);
    return (int)self->verdict;
}

int lcdsim_lcm_finish(int id, long long now) {
    finishing_id = id;
    return lcdsim_lcm_print_report(id, now);
}

int lcdsim_lcm_close(int id, long long now) {
    lcm *self = get_instance(id);
    if (!self->reported)
        lcdsim_lcm_print_report(id, now);
    bool must_pass = id == finishing_id || self->session->settings.expect;
    bool fails_bench =
        must_pass ? self->verdict != LCD_PASS : finishing_id != 0 && self->verdict == LCD_FAILED;
    lcd_session_free(self->session);
    free(self);
    instances[id - 1] = nullptr;
    return fails_bench;
}

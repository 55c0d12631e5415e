/* Checks the I²C bus rules for the transfers to the backpack. */
#include "session/backpack/internal.h"

/* An analyser's clock and a host's ceramic resonator may differ by this much. */
enum { CAPTURE_PERCENT = 1 };

static const struct {
    const char *description;
    const char *fix;
} intervals[LCD_I2C_INTERVALS] = {
    [LCD_I2C_LOW] = {"SCL was low for", "Keep it low for longer, or slow the clock."},
    [LCD_I2C_HIGH] = {"SCL was high for",
                      "Keep it high for longer, slow the clock, or use stronger pull-ups."},
    [LCD_I2C_START_HOLD] = {"after a START, SCL stayed high for",
                            "Wait between lowering SDA and lowering SCL."},
    [LCD_I2C_START_SETUP] = {"before a repeated START, SCL had been high for",
                             "Wait between raising SCL and lowering SDA."},
    [LCD_I2C_DATA_SETUP] = {"before SCL rose, SDA had been steady for",
                            "Change SDA earlier while SCL is low."},
    [LCD_I2C_STOP_SETUP] = {"before a STOP, SCL had been high for",
                            "Wait between raising SCL and raising SDA."},
    [LCD_I2C_BUS_FREE] = {"between a STOP and a START, the bus was free for",
                          "Wait after each STOP."},
};

/* Returns the minimum duration of a byte at the clock rate `hz`. */
static lcd_ps get_min_byte_time(int64_t hz) {
    return LCD_I2C_BYTE_PERIODS * (LCD_S / hz);
}

static bool exceeds_rate(const lcd_backpack *backpack, lcd_ps byte, int64_t hz) {
    lcd_ps uncertainty = backpack->source.sample_period +
                         (backpack->source.capture ? byte / 100 * CAPTURE_PERCENT : 0);
    return byte + uncertainty < get_min_byte_time(hz);
}

static double get_rate_khz(lcd_ps byte) {
    return (double)(LCD_I2C_BYTE_PERIODS * LCD_MS) / (double)(byte > 0 ? byte : 1);
}

static void check_rate(lcd_backpack *backpack, lcd_i2c_span byte) {
    const lcd_backpack_map *map = &backpack->board.map;
    if (!exceeds_rate(backpack, byte.length, map->scl_max_hz))
        return;
    lcd_finding finding = {.rule = LCD_RULE_I2C_RATE,
                           .time = byte.end,
                           .measured = byte.length / LCD_I2C_BYTE_PERIODS,
                           .limit = LCD_S / map->scl_max_hz};
    double rated = (double)map->scl_max_hz / 1000;
    lcd_session_add_finding(
        backpack->session, finding, 1,
        "SCL runs at %.5g kHz; the %s is rated for %g kHz. Slow the clock to that.",
        get_rate_khz(byte.length), lcd_expander_get_name(map->expander), rated);
}

static void check_interval(lcd_backpack *backpack, const lcd_i2c_mode *mode,
                           lcd_i2c_interval interval, lcd_i2c_span span) {
    lcd_session *session = backpack->session;
    lcd_ps uncertainty = backpack->source.sample_period;
    lcd_expander_kind kind = backpack->board.map.expander;
    lcd_ps expander_limit =
        backpack->has_map ? backpack->limits.expanders[kind].min_intervals[interval] : 0;
    lcd_ps limit =
        expander_limit > mode->minimum[interval] ? expander_limit : mode->minimum[interval];
    if (span.length == LCD_NEVER || span.length >= limit + uncertainty)
        return;
    if (span.length + uncertainty > limit) {
        lcd_session_set_undecided(session, LCD_RULE_I2C_TIMING,
                                  "an interval is within one sample of the limit");
        return;
    }
    lcd_finding finding = {
        .rule = LCD_RULE_I2C_TIMING, .time = span.end, .measured = span.length, .limit = limit};
    if (limit == expander_limit) {
        lcd_session_add_finding(session, finding, 1, "%s %s; the %s needs %s. %s",
                                intervals[interval].description,
                                lcd_describe_time(span.length).text, lcd_expander_get_name(kind),
                                lcd_describe_time(limit).text, intervals[interval].fix);
        return;
    }
    lcd_session_add_finding(session, finding, 1, "%s %s; I²C's %s mode (up to %g kHz) needs %s. %s",
                            intervals[interval].description, lcd_describe_time(span.length).text,
                            mode->name, (double)mode->scl_max_hz / 1000,
                            lcd_describe_time(limit).text, intervals[interval].fix);
}

static const lcd_i2c_span *get_shortest_pulse(const lcd_i2c_timing *timing) {
    const lcd_i2c_span *low = &timing->shortest[LCD_I2C_LOW];
    const lcd_i2c_span *high = &timing->shortest[LCD_I2C_HIGH];
    return low->length < high->length ? low : high;
}

bool lcd_backpack_is_undersampled(const lcd_backpack *backpack, const lcd_i2c_timing *timing) {
    return backpack->source.capture &&
           get_shortest_pulse(timing)->length <= backpack->source.sample_period;
}

static void check_sampling(lcd_backpack *backpack, const lcd_i2c_timing *timing) {
    if (backpack->is_undersampled || !lcd_backpack_is_undersampled(backpack, timing))
        return;
    const lcd_i2c_span *shorter = get_shortest_pulse(timing);
    backpack->is_undersampled = true;
    lcd_session_add_finding(
        backpack->session, (lcd_finding){.rule = LCD_RULE_UNDERSAMPLED, .time = shorter->end}, 1,
        "SCL's shortest pulse is one sample of %s, so bits may be missing and the "
        "screen wrong. Capture again at ten times SCL's rate or more.",
        lcd_describe_time(backpack->source.sample_period).text);
}

void lcd_backpack_check_timing(lcd_backpack *backpack, const lcd_i2c_timing *timing) {
    const lcd_i2c_limits *limits = &backpack->limits;
    const lcd_i2c_mode *mode = limits->modes;
    while (mode + 1 < limits->modes + limits->mode_count &&
           exceeds_rate(backpack, timing->byte.length, mode->scl_max_hz))
        mode++;
    backpack->was_timed = true;
    backpack->lost_bytes += timing->has_truncated_byte && backpack->is_selected;
    /* The rated clock depends on the expander, which is known only with the map. */
    if (backpack->has_map)
        check_rate(backpack, timing->byte);
    check_sampling(backpack, timing);
    for (lcd_i2c_interval interval = 0; interval < LCD_I2C_INTERVALS; interval++)
        check_interval(backpack, mode, interval, timing->shortest[interval]);
}

void lcd_backpack_check_levels(lcd_backpack *backpack, lcd_ps time) {
    lcd_pins host = backpack->host;
    bool shows_drive = backpack->source.wired & LCD_OE;
    uint16_t high = host.x | (shows_drive ? host.level & (uint16_t)~host.z : 0);
    bool has_contention = backpack->pulls_sda && (high & LCD_SDA);
    /* While SCL is low, the host may still be driving its last bit. */
    bool is_sampled = backpack->bus.scl || (host.x & LCD_SCL);
    if (!backpack->bus.in_transfer || backpack->has_fault || !is_sampled ||
        !(has_contention || host.x))
        return;
    backpack->has_fault = true;
    if (has_contention)
        lcd_session_add_finding(
            backpack->session, (lcd_finding){.rule = LCD_RULE_CONTENTION, .time = time}, 1,
            "the host drives SDA high while the backpack pulls it low. Make SDA "
            "open-drain: drive 0 or z, and never 1.");
    else
        lcd_session_add_finding(
            backpack->session, (lcd_finding){.rule = LCD_RULE_UNKNOWN_LEVEL, .time = time}, 1,
            "%s is x during a transfer. Give the registers behind it a reset, and "
            "drive the line only low.",
            host.x & LCD_SCL ? "SCL" : "SDA");
}

/* The backpack's pull-ups go to the module's supply. */
static void check_host_level(const lcd_backpack *backpack) {
    const lcd_settings *settings = &backpack->session->settings;
    int64_t supply_mv = settings->module.ic.vdd_mv;
    if (settings->host_mv == 0 || settings->host_mv >= supply_mv ||
        backpack->first_time == LCD_NEVER)
        return;
    lcd_session_add_finding(
        backpack->session,
        (lcd_finding){.rule = LCD_RULE_INPUT_LEVEL, .time = backpack->first_time}, 1,
        "the backpack pulls SCL and SDA up to %g V, above the host's %g V. Put an I²C "
        "level shifter between them, unless the host's pins tolerate %g V.",
        (double)supply_mv / 1000, (double)settings->host_mv / 1000, (double)supply_mv / 1000);
}

void lcd_backpack_finish_bus_checks(lcd_backpack *backpack) {
    const char *reason = backpack->had_levels ? "no transfer to the backpack ends"
                                              : "the source has bytes, and not SCL and SDA";
    if (!backpack->was_timed) {
        lcd_session_set_undecided(backpack->session, LCD_RULE_I2C_TIMING, reason);
        lcd_session_set_undecided(backpack->session, LCD_RULE_I2C_RATE, reason);
    }
    check_host_level(backpack);
}

#include "base/memory.h"
#include "firmware/display.h"

#include "base/escape.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DEFAULT_PIN_NS = 100, MAX_POLL_COUNT = 1000000, HZ_PER_KHZ = 1000 };

static void begin_session(const lcdsim_display *display, lcd_session *session, bool is_i2c) {
    bool has_e2 = lcd_glass_count_chips(&session->settings.module.glass) > 1;
    uint16_t parallel_pins = LCD_E | LCD_RS | LCD_RW | LCD_DB | LCD_OE | (has_e2 ? LCD_E2 : 0);
    lcd_embedded_begin(session, &(lcd_source){.wired = is_i2c ? LCD_I2C_PINS : parallel_pins,
                                              .four_state = true,
                                              .power_on_known = true});
    lcd_port_set_pins(session->port, 0, (lcd_pins){.level = LCD_OE, .z = LCD_DB | LCD_I2C_PINS});
    lcd_port_advance(session->port, display->now);
}

bool lcd_firmware_has_backpack_setting(const lcd_session *session) {
    return session->settings.backpack_name || session->settings.address;
}

void lcd_firmware_connect(lcdsim_display *display, bool is_i2c, const char *function) {
    lcd_session *session = display->session;
    bool has_backpack = session->port ? session->backpack != nullptr
                                      : is_i2c || lcd_firmware_has_backpack_setting(session);
    if (has_backpack != is_i2c)
        LCD_FIRMWARE_EXIT("%s is for %s, but this display is driven through %s; use one or "
                          "the other",
                          function, is_i2c ? "a backpack" : "the module's own pins",
                          is_i2c ? "its own pins" : "a backpack");
    if (session->port)
        return;
    begin_session(display, session, is_i2c);
    display->has_begun = true;
    display->master.port = session->port;
    display->levels = is_i2c ? LCD_I2C_PINS : 0;
}

/* Returns the session to query. If none has begun, because no call has determined the connection
 * yet, returns a temporary one. */
static lcd_session *acquire_query_session(const lcdsim_display *display) {
    if (display->session->port)
        return display->session;
    lcd_session *blank = lcd_session_create(&display->session->settings, LCD_FIRMWARE_TITLE);
    begin_session(display, blank, lcd_firmware_has_backpack_setting(blank));
    return blank;
}

static void release_query_session(const lcdsim_display *display, lcd_session *session) {
    if (session != display->session)
        lcd_session_free(session);
}

void lcd_firmware_advance_time(lcdsim_display *display, uint64_t count, lcd_ps unit) {
    if (display->now > LCD_TIME_MAX || count > (uint64_t)((LCD_TIME_MAX - display->now) / unit))
        LCD_FIRMWARE_EXIT("a delay runs past 46 days; check its unit and sign");
    display->now += (lcd_ps)count * unit;
    if (display->session->port)
        lcd_port_advance(display->session->port, display->now);
}

static lcd_ps get_i2c_period(uint32_t khz) {
    int64_t hz = khz != 0 ? (int64_t)khz * HZ_PER_KHZ : LCD_I2C_DEFAULT_HZ;
    if (hz > LCD_I2C_MAX_HZ)
        LCD_FIRMWARE_EXIT("i2c_khz is above 3400; give the clock in kHz, such as 100 or 400");
    return lcd_i2c_get_period(hz);
}

/* The `expect` option */

/* The displays whose `expect` the program has not yet asked about, linked by `next_unchecked`. */
static lcdsim_display *unchecked_displays;

/* Removes `display` from unchecked_displays. Returns whether it was there. */
static bool mark_expectation_checked(const lcdsim_display *display) {
    for (lcdsim_display **link = &unchecked_displays; *link; link = &(*link)->next_unchecked) {
        if (*link == display) {
            *link = display->next_unchecked;
            return true;
        }
    }
    return false;
}

/* Returns false, with `error` set, if `display` has an `expect` that the program never asked about,
 * and does not pass. */
static bool check_unreported_expectation(const lcdsim_display *display, lcd_problem *error) {
    return !mark_expectation_checked(display) || lcdsim_report(display) == LCD_PASS ||
           LCD_FAIL(error, "the display has the `expect` option and does not pass, but the program "
                           "never requested the verdict; return the result of lcdsim_report");
}

/* A destructor runs after the atexit handlers, which write the files or may ask for the verdict. */
[[gnu::destructor]] static void check_expectations_at_exit(void) {
    lcd_problem error;
    while (unchecked_displays) {
        if (check_unreported_expectation(unchecked_displays, &error))
            continue;
        lcd_print_error(LCD_FIRMWARE_TITLE, &error);
        (void)fflush(nullptr);
        _Exit(LCD_NO_VERDICT);
    }
}

/* Opening and closing */

lcdsim_display *lcdsim_open(const lcdsim_options *options) {
    lcdsim_options values = options ? *options : (lcdsim_options){0};
    /* An empty setting would be the default, which checks nothing. */
    if (values.expect && !*values.expect)
        values.expect = " ";
    const lcd_embedded_setting settings[] = {{"module", values.module, 0},
                                             {"ic", values.ic, 0},
                                             {"size", values.size, 0},
                                             {"fosc", nullptr, values.fosc_khz},
                                             {"on-busy", values.on_busy, 0},
                                             {"waive", values.waive, 0},
                                             {"strict", nullptr, values.strict},
                                             {"boot", values.boot, 0},
                                             {"expect", values.expect, 0},
                                             {"rom", values.rom, 0},
                                             {"backpack", values.backpack, 0},
                                             {"address", nullptr, values.address},
                                             {"host-volts", nullptr, values.host_volts}};
    lcdsim_display *display = lcd_allocate(1, sizeof *display);
    display->session =
        lcd_embedded_create(LCD_FIRMWARE_TITLE, settings, LCD_COUNT_OF(settings), values.log);
    display->pin_time = (values.pin_ns != 0 ? values.pin_ns : DEFAULT_PIN_NS) * LCD_NS;
    display->edge_time = values.edge_ns * LCD_NS;
    display->weak_high = values.weak_high;
    display->master.period = get_i2c_period(values.i2c_khz);
    if (values.expect) {
        display->next_unchecked = unchecked_displays;
        unchecked_displays = display;
    }
    return display;
}

void lcdsim_close(lcdsim_display *display) {
    if (!display)
        return;
    lcd_problem error;
    bool ok = check_unreported_expectation(display, &error);
    if (display->on_close) {
        lcd_session *session = display->session;
        if (!session->port)
            begin_session(display, session, lcd_firmware_has_backpack_setting(session));
        ok = display->on_close(display, &error) && ok;
    }
    lcd_session_free(display->session);
    free(display);
    if (!ok)
        LCD_FIRMWARE_EXIT("%s", error.text);
}

void lcd_firmware_count_poll(lcdsim_display *display) {
    if (++display->poll_count <= MAX_POLL_COUNT)
        return;
    lcdsim_report(display);
    LCD_FIRMWARE_EXIT(
        "the driver has read a million times with no write, or sent as many unacknowledged bytes, "
        "so it seems to hang; check how it polls BF, and its address");
}

void lcd_firmware_reset_polls_on_write(lcdsim_display *display) {
    uint16_t levels = display->session->backpack
                          ? lcd_session_get_wire_levels(display->session).level
                          : display->levels;
    if ((levels & (LCD_E | LCD_E2)) && !(levels & LCD_RW))
        display->poll_count = 0;
}

void lcdsim_delay_ns(lcdsim_display *display, uint64_t ns) {
    lcd_firmware_advance_time(display, ns, LCD_NS);
}

void lcdsim_delay_us(lcdsim_display *display, uint64_t us) {
    lcd_firmware_advance_time(display, us, LCD_US);
}

void lcdsim_delay_ms(lcdsim_display *display, uint64_t ms) {
    lcd_firmware_advance_time(display, ms, LCD_MS);
}

uint64_t lcdsim_time_ns(const lcdsim_display *display) {
    return (uint64_t)(display->now / LCD_NS);
}

const char *lcdsim_row(lcdsim_display *display, int row) {
    char text[LCD_ROW_TEXT_SIZE] = "";
    lcd_session *session = acquire_query_session(display);
    lcd_embedded_get_row(session, row, text);
    release_query_session(display, session);
    return memcpy(display->rows[row], text, sizeof text);
}

int lcdsim_code(const lcdsim_display *display, int row, int column) {
    lcd_session *session = acquire_query_session(display);
    int code = lcd_embedded_get_code(session, row, column);
    release_query_session(display, session);
    return code;
}

lcdsim_cursor lcdsim_get_cursor(const lcdsim_display *display) {
    lcd_session *session = acquire_query_session(display);
    lcd_cursor cursor = lcd_embedded_get_cursor(session);
    release_query_session(display, session);
    return cursor.is_on_glass ? (lcdsim_cursor){(int)cursor.row, (int)cursor.column,
                                                cursor.underline, cursor.blink}
                              : (lcdsim_cursor){.row = -1, .column = -1};
}

int lcdsim_get_glyph_row(const lcdsim_display *display, int code, int row) {
    lcd_session *session = acquire_query_session(display);
    int dots = lcd_embedded_get_glyph_row(session, code, row);
    release_query_session(display, session);
    return dots;
}

bool lcdsim_backlight(const lcdsim_display *display) {
    lcd_session *session = acquire_query_session(display);
    bool is_on = !lcd_session_get_display(session).backlight_off;
    release_query_session(display, session);
    return is_on;
}

int lcdsim_count(const lcdsim_display *display, const char *name) {
    lcd_session *session = acquire_query_session(display);
    int count = lcd_embedded_count_findings(session, name);
    if (strcasecmp(name, "error") == 0)
        mark_expectation_checked(display);
    release_query_session(display, session);
    return count;
}

int lcdsim_report(const lcdsim_display *display) {
    lcd_session *session = acquire_query_session(display);
    lcd_verdict verdict = lcd_embedded_print_report(session);
    mark_expectation_checked(display);
    release_query_session(display, session);
    return (int)verdict;
}

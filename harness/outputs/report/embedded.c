#include "outputs/report/embedded.h"

#include "base/escape.h"
#include "base/memory.h"
#include "base/units.h"
#include "outputs/report/terminal.h"
#include "tables/characters.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_PRINTED_PER_RULE = 5 };

/* Printing findings */

typedef struct {
    lcd_output output;
    unsigned printed[LCD_RULE_COUNT];
    size_t text_count;
    char *texts[]; /* The settings' values, which must outlive the session. */
} finding_printer;

static void print_finding(lcd_output *output, const lcd_session *session,
                          const lcd_finding *finding) {
    unsigned *printed = &((finding_printer *)output)->printed[finding->rule];
    if (*printed == MAX_PRINTED_PER_RULE ||
        (session->settings.waived & LCD_RULE_BIT(finding->rule)))
        return;
    const lcd_rule_info *about = lcd_rule_get_info(finding->rule);
    lcd_print_escaped(stdout, session->name);
    printf(": %s: %s at %s: %s%s\n", lcd_severity_get_name(about->severity), about->name,
           lcd_describe_time(finding->time).text,
           lcd_describe_finding(lcd_session_get_config(session), finding).text,
           ++*printed == MAX_PRINTED_PER_RULE ? " (More of these are only counted.)" : "");
    (void)fflush(stdout);
}

static void destroy_printer(lcd_output *output) {
    finding_printer *self = (finding_printer *)output;
    for (size_t i = 0; i < self->text_count; i++)
        free(self->texts[i]);
    free(self);
}

/* Construction */

/* Returns the value of `setting`, or nullptr for the default. Whitespace is an empty list, except
 * for `expect`. */
static char *format_setting(const lcd_embedded_setting *setting) {
    const char *text = setting->text ? setting->text : "";
    if (text[strcmp(setting->name, "expect") == 0 ? 0 : strspn(text, " ,")])
        return lcd_format("%s", text);
    return setting->number != 0 ? lcd_format("%.15g", setting->number) : nullptr;
}

lcd_session *lcd_embedded_create(const char *name, const lcd_embedded_setting *settings,
                                 size_t count, bool log) {
    finding_printer *self = lcd_allocate(1, sizeof *self + count * sizeof *self->texts);
    self->output =
        (lcd_output){.finding = log ? nullptr : print_finding, .destroy = destroy_printer};
    lcd_settings parsed = {0};
    lcd_problem error;
    for (size_t i = 0; i < count; i++) {
        char *value = self->texts[self->text_count++] = format_setting(&settings[i]);
        if (value && !lcd_settings_set(&parsed, settings[i].name, value, &error))
            lcd_embedded_exit_with_error(name, "%s: %s", settings[i].name, error.text);
    }
    if (!lcd_settings_load(&parsed, &error))
        lcd_embedded_exit_with_error(name, "%s", error.text);
    lcd_session *session = lcd_session_create(&parsed, name);
    lcd_session_add_output(session, &self->output);
    if (log)
        lcd_session_add_output(session, lcd_create_log_output(stdout));
    return session;
}

void lcd_embedded_begin(lcd_session *session, const lcd_source *source) {
    lcd_problem error;
    if (!lcd_session_begin(session, source, LCD_START_COLD, &error))
        lcd_embedded_exit_with_error(session->name, "%s", error.text);
}

/* Queries */

lcd_session *lcd_embedded_fork(const lcd_session *session) {
    lcd_session *copy = lcd_session_fork(session, false);
    lcd_port_advance(copy->port, lcd_session_get_time(copy));
    return copy;
}

static lcd_rule_set find_rules(const lcd_session *session, const char *name) {
    lcd_rule_set severity_rules = 0;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        if (strcasecmp(name, lcd_severity_get_name(lcd_rule_get_info(rule)->severity)) == 0)
            severity_rules |= LCD_RULE_BIT(rule);
    if (severity_rules != 0)
        return severity_rules & ~session->settings.waived;
    lcd_rule rule = 0;
    lcd_problem error;
    if (lcd_parse_rule(name, &rule, &error))
        return LCD_RULE_BIT(rule);
    lcd_embedded_exit_with_error(session->name, "%s; or count error, warning or hint", error.text);
}

int lcd_embedded_count_findings(const lcd_session *session, const char *name) {
    lcd_rule_set selected = find_rules(session, name);
    lcd_session *ended = lcd_session_fork(session, false);
    lcd_session_end(ended);
    const lcd_results *results = lcd_session_get_results(ended);
    uint64_t total = strcasecmp(name, "error") == 0 ? ended->failures.count : 0;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        if (selected & LCD_RULE_BIT(rule))
            total += results->rules[rule].count;
    lcd_session_free(ended);
    return total > INT_MAX ? INT_MAX : (int)total;
}

static lcd_display get_display(const lcd_session *session) {
    lcd_session *copy = lcd_embedded_fork(session);
    lcd_display display = lcd_session_get_display(copy);
    lcd_session_free(copy);
    return display;
}

static void get_screen_checked(const lcd_session *session, int row, int column,
                               lcd_screen *screen) {
    const lcd_glass *glass = &session->settings.module.glass;
    if (row < 0 || row >= glass->rows || column < 0 || column >= glass->columns)
        lcd_embedded_exit_with_error(session->name,
                                     "a %dx%d screen has no row %d, column %d; both count from 0",
                                     glass->columns, glass->rows, row, column);

    lcd_display display = get_display(session);
    *screen = lcd_display_get_screen(&display);
}

void lcd_embedded_get_row(const lcd_session *session, int row, char text[LCD_ROW_TEXT_SIZE]) {
    lcd_screen screen;
    get_screen_checked(session, row, 0, &screen);
    lcd_screen_format_row(&screen, (unsigned)row, text);
}

int lcd_embedded_get_code(const lcd_session *session, int row, int column) {
    lcd_screen screen;
    get_screen_checked(session, row, column, &screen);
    return screen.codes[row][column];
}

bool lcd_embedded_row_equals(const lcd_session *session, int row, const char *text) {
    lcd_screen screen;
    get_screen_checked(session, row, 0, &screen);
    uint32_t expected[LCD_MAX_COLUMNS];
    unsigned length = 0;
    lcd_problem error;
    if (strchr(text, 0xFF))
        lcd_problem_set(&error, "Icarus 11 has corrupted a non-ASCII character of the text; write "
                                "it as in \"25\\\\xDFC\"");
    else if (lcd_parse_row(&text, &session->settings.module, expected, &length, &error) &&
             (!*text || LCD_FAIL(&error, "the text has several rows; compare one at a time"))) {
        bool is_equal = true;
        for (unsigned column = 0; column < screen.glass.columns; column++)
            is_equal &=
                lcd_shows_character(screen.glass.rom, screen.codes[row][column], expected[column]);
        return is_equal;
    }
    lcd_problem_prefix(&error, "row_equals: ");
    lcd_embedded_exit_with_error(session->name, "%s", error.text);
}

lcd_cursor lcd_embedded_get_cursor(const lcd_session *session) {
    lcd_display display = get_display(session);
    return lcd_display_get_cursor(&display);
}

int lcd_embedded_get_glyph_row(const lcd_session *session, int code, int row) {
    lcd_display display = get_display(session);
    lcd_custom_glyph glyph = lcd_display_get_custom_glyph(&display, (unsigned)code);
    if (code >= 0 && code < LCD_CUSTOM_GLYPH_COUNT && row >= 0 && row < (int)glyph.row_count)
        return glyph.rows[row];
    lcd_embedded_exit_with_error(
        session->name, "there is no row %d of glyph %d; the codes are 0 to 7, and the rows 0 to %u",
        row, code, glyph.row_count - 1);
}

lcd_verdict lcd_embedded_print_report(const lcd_session *session) {
    lcd_session *ended = lcd_session_fork(session, true);
    lcd_session_end(ended);

    lcd_print_report(stdout, ended, (lcd_style){.colour = lcd_supports_colour(stdout)});
    (void)fflush(stdout);
    lcd_problem reason;
    lcd_verdict verdict = lcd_session_get_verdict(ended, &reason);
    if (verdict == LCD_NO_VERDICT)
        lcd_print_error(nullptr, &reason);
    lcd_session_free(ended);
    return verdict;
}

void lcd_embedded_exit_with_error(const char *name, const char *format, ...) {
    lcd_problem error;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error.text, sizeof error.text, format, arguments);
    va_end(arguments);
    lcd_print_error(name, &error);
    exit(LCD_NO_VERDICT);
}

/* A session embedded in a user's test, which may query it at any time and then continue. The
 * drop-in module and the firmware API are built on it. Invalid arguments exit with status 2. */
#ifndef LCDSIM_REPORT_EMBEDDED_H
#define LCDSIM_REPORT_EMBEDDED_H

#include "session/session.h"

/* A setting from settings.h, given as `text` or else as `number`. nullptr, "" and 0 select the
 * default. */
typedef struct {
    const char *name;
    const char *text;
    double number;
} lcd_embedded_setting;

/* Returns a session that has not begun, with a copy of the `count` settings. It prints findings as
 * they occur, or every transaction if `log` is set. */
lcd_session *lcd_embedded_create(const char *name, const lcd_embedded_setting *settings,
                                 size_t count, bool log);
/* Begins `session` from power-on, with `source`. */
void lcd_embedded_begin(lcd_session *session, const lcd_source *source);

/* Returns a fork of `session` with the latest pins applied. The session itself defers them, as more
 * changes may follow at the same time. */
lcd_session *lcd_embedded_fork(const lcd_session *session);

/* The functions below report the state as if the run ended now. */

/* Returns the finding count of the rule `name`, or of all unwaived rules of a severity such as
 * "error". */
int lcd_embedded_count_findings(const lcd_session *session, const char *name);
/* Stores the UTF-8 text of the zero-based `row` in `text`. */
void lcd_embedded_get_row(const lcd_session *session, int row, char text[LCD_ROW_TEXT_SIZE]);
/* Returns the character code at the zero-based `row` and `column`. */
int lcd_embedded_get_code(const lcd_session *session, int row, int column);
/* Returns whether the zero-based `row` shows `text`, in the syntax of --expect, padded with spaces.
 */
bool lcd_embedded_row_equals(const lcd_session *session, int row, const char *text);
/* Returns the cursor's position and style. */
lcd_cursor lcd_embedded_get_cursor(const lcd_session *session);
/* Returns the dots of the zero-based `row` of the custom character `code`, or LCD_UNDEFINED_ROW. */
int lcd_embedded_get_glyph_row(const lcd_session *session, int code, int row);
/* Prints the report on standard output, and returns the verdict. */
lcd_verdict lcd_embedded_print_report(const lcd_session *session);

/* Prints the formatted error for the instance `name`, and exits with status 2. */
[[noreturn]] LCD_PRINTF(2, 3) void lcd_embedded_exit_with_error(const char *name,
                                                                const char *format, ...);

#endif

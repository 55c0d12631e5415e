#include "base/escape.h"

#include "base/memory.h"
#include "base/string_builder.h"
#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>

/* Returns whether `code_point` is a control character, a bidirectional override, or forbidden in
 * XML. */
static bool needs_escape(uint32_t code_point) {
    return code_point < 0x20 || (code_point >= 0x7F && code_point < 0xA0) ||
           (code_point >= 0x2028 && code_point <= 0x202E) ||
           (code_point >= 0x2066 && code_point <= 0x2069) || code_point == 0xFFFE ||
           code_point == 0xFFFF;
}

static char *escape_text(const char *text, bool keep_layout) {
    enum { ESCAPE_SIZE = sizeof "\\xNN" };
    char *escaped = lcd_allocate(strlen(text) + 1, ESCAPE_SIZE);
    for (char *out = escaped; *text;) {
        uint32_t code_point = 0;
        size_t length = lcd_utf8_decode(text, &code_point);
        if (length > 0 && (!needs_escape(code_point) ||
                           (keep_layout && (code_point == '\n' || code_point == '\t')))) {
            memcpy(out, text, length);
            out += length;
            text += length;
        } else {
            out += snprintf(out, ESCAPE_SIZE, "\\x%02X", (uint8_t)*text++);
        }
    }
    return escaped;
}

char *lcd_escape_text(const char *text) {
    return escape_text(text, false);
}

static void print_and_free(FILE *out, char *text) {
    (void)fputs(text, out);
    free(text);
}

void lcd_print_escaped(FILE *out, const char *text) {
    print_and_free(out, escape_text(text, false));
}

void lcd_print_escaped_lines(FILE *out, const char *text) {
    print_and_free(out, escape_text(text, true));
}

void lcd_print_markup(FILE *out, const char *text) {
    LCD_AUTO_FREE char *escaped = lcd_escape_text(text);
    for (const char *c = escaped; *c; c++) {
        if (strchr("<>&\"'", *c))
            (void)fprintf(out, "&#%d;", *c);
        else
            (void)fputc(*c, out);
    }
}

void lcd_print_between(FILE *out, const char *before, const char *text, const char *after) {
    (void)fputs(before, out);
    lcd_print_markup(out, text);
    (void)fputs(after, out);
}

void lcd_print_error(const char *name, const lcd_problem *error) {
    (void)fflush(stdout);
    (void)fputs("lcdsim: ", stderr);
    if (name) {
        lcd_print_escaped(stderr, name);
        (void)fputs(": ", stderr);
    }
    lcd_print_escaped_lines(stderr, error->text);
    (void)fputc('\n', stderr);
}

char *lcd_quote_shell_argument(const char *text) {
    static const char safe_characters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=:,./@";
    const char *quote = *text && !text[strspn(text, safe_characters)] ? "" : "'";
    lcd_string_builder argument = {};
    lcd_string_append(&argument, "%s", quote);
    for (; *text; text++)
        lcd_string_append(&argument, *text == '\'' ? "'\\'%c" : "%c", *text);
    lcd_string_append(&argument, "%s", quote);
    return lcd_string_release(&argument);
}

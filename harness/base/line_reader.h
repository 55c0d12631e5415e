/* Reads a small text file, such as a table or a vector, as lines of tokens. It accepts UTF-8,
 * UTF-16 with a BOM, any line ending and Unicode whitespace; other bytes are passed through. A
 * token may be "quoted", and # starts a comment outside quotes. */
#ifndef LCDSIM_BASE_LINE_READER_H
#define LCDSIM_BASE_LINE_READER_H

#include "base/problem.h"

enum {
    LCD_MAX_TEXT_FILE_BYTES = 16 << 20,
    LCD_MAX_LINE_BYTES = 4096,
    LCD_MAX_TOKENS = 128,
};

typedef struct {
    const char *name;
    unsigned line_number;
    size_t token_count; /* 0 at the end of the file. */
    const char *tokens[LCD_MAX_TOKENS];
    bool is_quoted[LCD_MAX_TOKENS]; /* Quotes are removed from a token; backslashes are not. */
    unsigned format;                /* The value of the `format` line; 1 if there is none. */
    unsigned max_format; /* The highest format accepted; 1 unless the caller raises it. */

    char *text;
    char *next;
    char storage[LCD_MAX_LINE_BYTES + LCD_MAX_TOKENS];
} lcd_line_reader;

/* Reads the file at `path` into `*bytes`, which the caller frees. Returns false if it is unreadable
 * or larger than LCD_MAX_TEXT_FILE_BYTES. */
bool lcd_read_file(const char *path, char **bytes, size_t *size, lcd_problem *error);

/* Returns the text of the file at `path` as UTF-8, with LF line endings and with each other
 * whitespace character, or BOM, as a space. The caller frees it. Returns nullptr if lcd_read_file
 * fails or the file is not text. */
[[nodiscard]] char *lcd_read_normalized_text(const char *path, lcd_problem *error);

/* Starts reading a copy of `bytes`. `name` appears in messages and must outlive the reader. Returns
 * false if the bytes are not text; otherwise call lcd_line_reader_close. */
bool lcd_line_reader_open(lcd_line_reader *lines, const char *name, const char *bytes, size_t size,
                          lcd_problem *error);
/* Frees the reader's copy of the text. */
void lcd_line_reader_close(lcd_line_reader *lines);

/* Reads the next line that has tokens, after validating and skipping any `format` line. Returns
 * false on a syntax error. */
bool lcd_read_line(lcd_line_reader *lines, lcd_problem *error);

/* Returns whether token `index` exists, is unquoted and equals `keyword`, ignoring case. */
bool lcd_is_keyword(const lcd_line_reader *lines, size_t index, const char *keyword);

typedef struct {
    char text[LCD_MAX_LINE_BYTES + LCD_MAX_TOKENS];
} lcd_joined_tokens;

/* Returns the tokens from index `from` to before `to`, separated by spaces. */
lcd_joined_tokens lcd_join_tokens(const lcd_line_reader *lines, size_t from, size_t to);

/* Prefixes the file name and line number to `error`, and evaluates to false. */
#define LCD_FAIL_AT(lines, error) LCD_FAIL_IN(error, "%s:%u: ", (lines)->name, (lines)->line_number)

#endif

#include "base/line_reader.h"

#include "base/memory.h"
#include "base/output_file.h"
#include "base/units.h"
#include "base/utf8.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool lcd_read_file(const char *path, char **bytes, size_t *size, lcd_problem *error) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return LCD_FAIL(error, "%s: cannot open it: %s; check the path", path, strerror(errno));
    lcd_register_input(path);
    *bytes = lcd_reallocate(nullptr, LCD_MAX_TEXT_FILE_BYTES + 1, 1);
    *size = fread(*bytes, 1, LCD_MAX_TEXT_FILE_BYTES + 1, file);
    int errno_value = ferror(file) ? errno : 0;
    (void)fclose(file);
    if (errno_value == 0 && *size <= LCD_MAX_TEXT_FILE_BYTES)
        return true;
    free(*bytes);
    *bytes = nullptr;
    if (errno_value != 0)
        return LCD_FAIL(error, "%s: cannot read it: %s; name a text file", path,
                        strerror(errno_value));
    return LCD_FAIL(error, "%s: over the limit of %d MB for a table or vector; split it", path,
                    LCD_MAX_TEXT_FILE_BYTES >> 20);
}

/* Returns a NUL-terminated UTF-8 copy of `bytes`. `*length` exceeds its strlen if it is not text.
 */
static char *decode_text(const char *bytes, size_t size, size_t *length) {
    char *text = lcd_allocate(size + 1, 2);
    *length = size;
    if (!lcd_has_utf16_bom(bytes, size))
        return memcpy(text, bytes, size);
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    char *end = text;
    lcd_problem ignored = {};
    (void)lcd_convert_utf16(converter, (char **)&bytes, &size, &end, &ignored);
    (void)iconv_close(converter);
    /* Unconverted bytes count as NULs. */
    *length = (size_t)(end - text) + size;
    return text;
}

bool lcd_line_reader_open(lcd_line_reader *lines, const char *name, const char *bytes, size_t size,
                          lcd_problem *error) {
    size_t length = 0;
    char *text = decode_text(bytes, size, &length);
    if (strlen(text) != length) {
        unsigned number = 1;
        for (const char *c = text; *c; c++)
            number += *c == '\n';
        free(text);
        return LCD_FAIL(error, "%s:%u: binary data, not text; save the file as UTF-8 text", name,
                        number);
    }
    *lines =
        (lcd_line_reader){.name = name, .format = 1, .max_format = 1, .text = text, .next = text};
    return true;
}

void lcd_line_reader_close(lcd_line_reader *lines) {
    free(lines->text);
    lines->text = nullptr;
}

static size_t get_whitespace_length(const char *text) {
    /* 0x1A is the DOS end-of-file marker. */
    static const char *const whitespace[] = {" ",      "\t",     "\f",     "\u00A0", "\u202F",
                                             "\u3000", "\uFEFF", "\u200B", "\x1A"};
    for (size_t i = 0; i < LCD_COUNT_OF(whitespace); i++)
        if (*text == *whitespace[i] && strncmp(text, whitespace[i], strlen(whitespace[i])) == 0)
            return strlen(whitespace[i]);
    return 0;
}

char *lcd_read_normalized_text(const char *path, lcd_problem *error) {
    LCD_AUTO_FREE char *bytes = nullptr;
    size_t size = 0;
    lcd_line_reader lines;
    if (!lcd_read_file(path, &bytes, &size, error) ||
        !lcd_line_reader_open(&lines, path, bytes, size, error))
        return nullptr;
    char *out = lines.text;
    for (const char *in = lines.text; *in;) {
        size_t length = get_whitespace_length(in);
        in += *in == '\r' && in[1] == '\n';
        *out++ = (char)(length > 0 ? ' ' : *in == '\r' ? '\n' : *in);
        in += length > 0 ? length : 1;
    }
    *out = '\0';
    return lines.text;
}

static size_t get_quoted_length(const char *text) {
    size_t length = 0;
    while (text[length] && text[length] != '"')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return length;
}

/* Returns the length of an unquoted token. NAME="TEXT" is two tokens. */
static size_t get_unquoted_length(const char *text) {
    size_t length = 0;
    while (text[length] && text[length] != '#' && get_whitespace_length(text + length) == 0)
        if (text[length++] == '=' && text[length] == '"')
            break;
    return length;
}

static bool split_tokens(lcd_line_reader *lines, const char *line, lcd_problem *error) {
    char *out = lines->storage;
    for (;;) {
        for (size_t skipped = 0; (skipped = get_whitespace_length(line)) > 0;)
            line += skipped;
        if (!*line || *line == '#')
            return true;
        if (lines->token_count == LCD_MAX_TOKENS)
            return LCD_FAIL(error, "over the limit of %d tokens on a line; split it",
                            LCD_MAX_TOKENS);
        bool quoted = *line == '"';
        line += quoted;
        size_t length = quoted ? get_quoted_length(line) : get_unquoted_length(line);
        if (quoted && line[length] != '"')
            return LCD_FAIL(error, "the text has no closing quote; end it with \"");
        memcpy(out, line, length);
        out[length] = '\0';
        lines->tokens[lines->token_count] = out;
        lines->is_quoted[lines->token_count++] = quoted;
        out += length + 1;
        line += length + quoted;
    }
}

static bool read_physical_line(lcd_line_reader *lines, lcd_problem *error) {
    char *line = lines->next;
    size_t length = strcspn(line, "\r\n");
    lines->next += length + (line[length] != '\0');
    lines->next += line[length] == '\r' && *lines->next == '\n';
    line[length] = '\0';
    lines->line_number++;
    if (length > LCD_MAX_LINE_BYTES)
        return LCD_FAIL(error, "over the limit of %d bytes on a line; split it",
                        LCD_MAX_LINE_BYTES);
    return split_tokens(lines, line, error);
}

static bool parse_format_line(lcd_line_reader *lines, lcd_problem *error) {
    if (!lcd_is_keyword(lines, 0, "format"))
        return true;
    int64_t format = 0;
    if (!lcd_parse_integer(lcd_join_tokens(lines, 1, lines->token_count).text, 1, 999, &format,
                           error))
        return LCD_FAIL_IN(error, "format: ");
    if (format > lines->max_format)
        return LCD_FAIL(error, "format %d is newer than this lcdsim, which reads %u; upgrade it",
                        (int)format, lines->max_format);
    lines->format = (unsigned)format;
    lines->token_count = 0;
    return true;
}

bool lcd_read_line(lcd_line_reader *lines, lcd_problem *error) {
    lines->token_count = 0;
    while (lines->token_count == 0 && *lines->next)
        if (!read_physical_line(lines, error) || !parse_format_line(lines, error))
            return LCD_FAIL_AT(lines, error);
    return true;
}

bool lcd_is_keyword(const lcd_line_reader *lines, size_t index, const char *keyword) {
    return index < lines->token_count && !lines->is_quoted[index] &&
           strcasecmp(lines->tokens[index], keyword) == 0;
}

lcd_joined_tokens lcd_join_tokens(const lcd_line_reader *lines, size_t from, size_t to) {
    lcd_joined_tokens joined = {""};
    char *out = joined.text;
    for (size_t i = from; i < to; i++)
        out = stpcpy(stpcpy(out, i > from ? " " : ""), lines->tokens[i]);
    return joined;
}

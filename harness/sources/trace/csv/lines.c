#include "sources/trace/csv/lines.h"

#include <strings.h>

static bool is_whitespace(char c) {
    return c == ' ' || c == '\t' || c == '\r';
}

bool csv_has_prefix(const char *text, const char *start) {
    return strncasecmp(text, start, strlen(start)) == 0;
}

const char *csv_find_after(const char *text, const char *label) {
    for (; *text; text++)
        if (csv_has_prefix(text, label))
            return text + strlen(label);
    return nullptr;
}

csv_lines csv_open_lines(trace_reader *reader) {
    const trace_input *input = &reader->input;
    size_t size = (size_t)(input->end - input->next);
    bool is_mac = !memchr(input->next, '\n', size) && memchr(input->next, '\r', size);
    return (csv_lines){.reader = reader, .terminator = is_mac ? '\r' : '\n'};
}

bool csv_read_line(csv_lines *lines) {
    trace_input *input = &lines->reader->input;
    size_t searched = 0;
    char *end = nullptr;
    do {
        size_t size = (size_t)(input->end - input->next);
        end = memchr(input->next + searched, lines->terminator, size - searched);
        searched = size;
    } while (!end && reader_read_block(lines->reader));
    if (input->failed || (!end && searched == 0))
        return false;

    input->line += lines->text != nullptr;
    lines->may_be_truncated = !end;
    lines->text = input->next;
    lines->length = end ? (size_t)(end - input->next) : searched;
    input->next += lines->length + (end != nullptr);
    lines->text[lines->length] = '\0';
    return true;
}

bool csv_check_line(const csv_lines *lines) {
    return strlen(lines->text) == lines->length ||
           LCD_FAIL(lines->reader->error,
                    "the line holds a zero byte; the file is corrupt, so export it again");
}

bool csv_is_comment(const char *line) {
    line += strspn(line, " \t\"");
    /* #N/A and #VALUE! are spreadsheet errors, not comments. */
    size_t code = *line == '#' ? strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0#") : 0;
    if (code >= 3 &&
        (strncmp(line, "#N/A", 4) == 0 || line[code + 1] == '!' || line[code + 1] == '?' ||
         (line[1] == '#' && (line[code + 1] == ',' || line[code + 1] == ';'))))
        return false;
    return *line == ';' || *line == '#' || *line == '%' || (line[0] == '/' && line[1] == '/');
}

bool csv_has_no_values(const char *line) {
    return (*line < '0' || *line > '9') &&
           (csv_is_comment(line) || !line[strspn(line, " \t\r,;")] ||
            strncmp(line, "META ", 5) == 0 || strncmp(line, "FRAME-", 6) == 0);
}

/* A comma may be a decimal comma, so other separators take precedence, except for tabs that only
 * pad commas. */
char csv_detect_separator(const char *line) {
    size_t commas = 0;
    size_t tabs = 0;
    bool quoted = false;
    for (const char *c = line; *c; c++) {
        quoted ^= *c == '"';
        if (!quoted && (*c == ';' || *c == '|'))
            return *c;
        commas += !quoted && *c == ',';
        tabs += !quoted && *c == '\t' && c > line && c[-1] != ',' && c[1] != ',' && c[1] &&
                (!is_whitespace(c[1]) || (c[1] == ' ' && c[2] && !is_whitespace(c[2])));
    }
    if (tabs > 0 && tabs >= commas)
        return '\t';
    return commas > 1 ? ',' : ' ';
}

/* Removes a field's quotes in place. Returns the end of the field, and sets `*text_end` to the end
 * of its text. */
static char *unquote(char *text, char **text_end) {
    *text_end = text++;
    /* Vivado does not double a quote that is a value. */
    if (text[0] == '"' && text[1] == '"' && (text[2] == ',' || text[2] == '\r' || !text[2])) {
        ++*text_end;
        return text + 2;
    }
    for (; *text && (*text != '"' || *++text == '"'); text++)
        *(*text_end)++ = *text;
    return text;
}

void csv_split(char *line, char separator, csv_fields *fields) {
    bool splits_on_whitespace = separator == ' ';
    fields->count = 0;
    for (size_t index = 0; index <= TRACE_MAX_COLUMNS; index++) {
        while (is_whitespace(*line) && (*line != separator || splits_on_whitespace))
            line++;
        char *text = line;
        char *end = nullptr;
        if (*line == '"')
            line = unquote(line, &end);
        while (*line && *line != separator && !(splits_on_whitespace && *line == '\t'))
            line++;
        for (end = end ? end : line; end > text && is_whitespace(end[-1]);)
            end--;
        while (text < end && is_whitespace(*text))
            text++;
        bool is_last = !*line++;
        *end = '\0';
        fields->texts[index] = text;
        fields->total_count = index + 1;
        if (*text)
            fields->count = index + 1;
        if (is_last)
            return;
    }
    fields->count = TRACE_MAX_COLUMNS + 1;
}

#include "tests/conformance/instructions.h"

#include "base/line_reader.h"
#include "tables/fields.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool parse_code(const char *code, instruction_row *row, lcd_problem *error) {
    if (strlen(code) != 8 || strspn(code, "01xadABCDEFGHIJKLMNOPQRSTUVWXYZ") != 8)
        return LCD_FAIL(error, "'%s' is not a code; write eight of 0, 1, x, a, d or a capital",
                        code);
    memcpy(row->code, code, sizeof row->code);
    for (; *code; code++) {
        row->fixed = (uint8_t)(row->fixed << 1 | (*code == '0' || *code == '1'));
        row->value = (uint8_t)(row->value << 1 | (*code == '1'));
        row->flags = (uint8_t)(row->flags << 1 | (isupper((unsigned char)*code) != 0));
    }
    return true;
}

static bool parse_row(const lcd_line_reader *lines, instruction_row *row, lcd_problem *error) {
    static const char *const levels[] = {"0", "1", nullptr};
    static const char *const times[] = {"none", "exec-short", "exec-data", "exec-long", nullptr};
    static const char *const marks[] = {"S", "P", "R", "A", nullptr};
    const char *const *tokens = lines->tokens;
    unsigned rs = 0, read = 0, time = 0, mark = 0;
    if (lines->token_count != 6)
        return LCD_FAIL(error, "write a \"name\", RS, R/W, the code, the time and a source mark");
    if (!lcd_parse_choice(tokens[1], levels, &rs, error) ||
        !lcd_parse_choice(tokens[2], levels, &read, error) ||
        !lcd_parse_choice(tokens[4], times, &time, error) ||
        !lcd_parse_choice(tokens[5], marks, &mark, error))
        return false;
    *row = (instruction_row){.mark = *marks[mark], .rs = rs, .read = read, .time = time};
    (void)snprintf(row->name, sizeof row->name, "%s", tokens[0]);
    return parse_code(tokens[3], row, error);
}

static bool parse_rows(lcd_line_reader *lines, instruction_table *table, lcd_problem *error) {
    for (table->count = 0; lcd_read_line(lines, error); table->count++) {
        if (lines->token_count == 0)
            return table->count > 0 || LCD_FAIL(error, "%s has no rows; add some", lines->name);
        if (table->count == MAX_INSTRUCTIONS)
            return LCD_FAIL(error, "%s:%u: over the limit of %d rows; remove some", lines->name,
                            lines->line_number, MAX_INSTRUCTIONS);
        if (!parse_row(lines, &table->rows[table->count], error))
            return LCD_FAIL_AT(lines, error);
    }
    return false;
}

bool load_instructions(const char *path, instruction_table *table, lcd_problem *error) {
    char *bytes = nullptr;
    size_t size = 0;
    lcd_line_reader lines;
    bool ok = lcd_read_file(path, &bytes, &size, error) &&
              lcd_line_reader_open(&lines, path, bytes, size, error);
    if (ok) {
        ok = parse_rows(&lines, table, error);
        lcd_line_reader_close(&lines);
    }
    free(bytes);
    return ok;
}

bool is_instruction(const instruction_row *row, bool rs, bool read, uint8_t byte) {
    return rs == row->rs && read == row->read && (byte & row->fixed) == row->value;
}

lcd_ps get_instruction_time(const instruction_row *row, const lcd_ic *ic) {
    return row->time == TAKES_LONG_TIME    ? ic->exec_long
           : row->time == TAKES_DATA_TIME  ? lcd_ic_get_data_time(ic)
           : row->time == TAKES_SHORT_TIME ? ic->exec_short
                                           : 0;
}

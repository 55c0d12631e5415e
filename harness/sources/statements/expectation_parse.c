/* Parses expectations. */
#include "base/memory.h"
#include "base/units.h"
#include "sources/statements/expectation.h"

#include <strings.h>

/* The eighth row of a glyph is the cursor's, and fonts often omit it. */
constexpr unsigned min_glyph_rows = 7;

static display_condition *add_condition(expectation *self, condition_kind kind, int64_t index) {
    display_condition *condition = LCD_ARRAY_APPEND(self->conditions);
    condition->kind = kind;
    condition->index = (unsigned)index;
    return condition;
}

static bool parse_row_text(expectation *self, statement *s, condition_kind kind, int64_t row) {
    const char *text = nullptr;
    if (!read_quoted_token(s, &text))
        return false;
    add_condition(self, kind, row)->text = lcd_format("%s", text);
    return true;
}

static bool parse_row(expectation *self, statement *s) {
    int64_t row = 0;
    return read_integer(s, 1, LCD_MAX_ROWS, &row) &&
           parse_row_text(self, s,
                          accept_keyword(s, "matches") ? CONDITION_ROW_PATTERN : CONDITION_ROW,
                          row - 1);
}

static bool parse_screen(expectation *self, statement *s) {
    for (int64_t row = 0; row == 0 || has_token(s); row++)
        if (!parse_row_text(self, s, CONDITION_ROW, row))
            return false;
    return true;
}

static bool parse_state_field(expectation *self, statement *s) {
    lcd_joined_tokens name;
    const char *text = nullptr;
    if (!read_assignment(s, &name, &text))
        return false;
    for (unsigned i = 0; expectation_states[i].name; i++) {
        if (strcasecmp(name.text, expectation_states[i].name) != 0)
            continue;
        int64_t value = 0;
        bool ok = lcd_parse_integer(text, 0, 0xFF, &value, s->error);
        add_condition(self, CONDITION_STATE, i)->value = (unsigned)value;
        return ok;
    }
    lcd_problem_set(s->error, "unknown state '%s'; write one of", name.text);
    for (unsigned i = 0; expectation_states[i].name; i++)
        lcd_problem_append(s->error, "%s %s", i > 0 ? "," : "", expectation_states[i].name);
    return false;
}

static bool parse_state(expectation *self, statement *s) {
    do {
        if (!parse_state_field(self, s))
            return false;
    } while (has_token(s));
    return true;
}

static bool parse_cursor(expectation *self, statement *s) {
    if (accept_keyword(s, "off")) {
        add_condition(self, CONDITION_NO_CURSOR, 0);
        return true;
    }
    int64_t row = 0;
    int64_t column = 0;
    if (!read_integer(s, 1, LCD_MAX_ROWS, &row) || !read_integer(s, 1, LCD_MAX_COLUMNS, &column))
        return LCD_FAIL_IN(s->error, "`expect cursor` takes ROW COLUMN, from 1, or off: ");
    add_condition(self, CONDITION_CURSOR, row - 1)->value = (unsigned)column - 1;
    return true;
}

static bool parse_glyph(expectation *self, statement *s) {
    int64_t code = 0;
    if (!read_integer(s, 0, LCD_CUSTOM_GLYPH_COUNT - 1, &code))
        return LCD_FAIL_IN(s->error, "the glyph's code: ");
    size_t row_count = s->end - s->next;
    if (row_count < min_glyph_rows || row_count > LCD_TALL_DOTS_DOWN)
        return LCD_FAIL(s->error,
                        "the glyph has %zu rows; give its code and then 7 or 8 rows, or up to %d "
                        "for the 5x10 font",
                        row_count, LCD_TALL_DOTS_DOWN);
    display_condition *condition = add_condition(self, CONDITION_GLYPH, code);
    for (int64_t dots = 0; has_token(s); condition->glyph_rows[condition->value++] = (int)dots)
        if (!read_integer(s, 0, 0x1F, &dots))
            return LCD_FAIL_IN(s->error, "row %u of the glyph: ", condition->value + 1);
    return true;
}

static const struct {
    const char *keyword;
    bool (*parse)(expectation *self, statement *s);
} parsers[] = {{"screen", parse_screen},
               {"row", parse_row},
               {"state", parse_state},
               {"cursor", parse_cursor},
               {"glyph", parse_glyph}};

static expectation *create_expectation(char *text, unsigned line) {
    expectation *self = lcd_allocate(1, sizeof *self);
    self->text = text;
    self->line = line;
    self->enables = LCD_E;
    return self;
}

bool expectation_is_next(const statement *s) {
    for (size_t i = 0; i < LCD_COUNT_OF(parsers); i++)
        if (is_next_keyword(s, parsers[i].keyword))
            return true;
    return false;
}

expectation *expectation_parse(statement *s) {
    for (size_t i = 0; i < LCD_COUNT_OF(parsers); i++) {
        if (!accept_keyword(s, parsers[i].keyword))
            continue;
        expectation *self = create_expectation(format_statement(s), s->lines->line_number);
        if (parsers[i].parse(self, s))
            return self;
        expectation_free(self);
        return nullptr;
    }
    lcd_problem_set(s->error, "`expect` must be followed by one of");
    for (size_t i = 0; i < LCD_COUNT_OF(parsers); i++)
        lcd_problem_append(s->error, "%s %s", i > 0 ? "," : "", parsers[i].keyword);
    return nullptr;
}

expectation *expectation_create_row(unsigned row, const char *text, size_t length) {
    expectation *self = create_expectation(lcd_format("expect row %u", row + 1), row + 1);
    add_condition(self, CONDITION_ROW, row)->text = lcd_format("%.*s", (int)length, text);
    return self;
}

void expectation_free(expectation *self) {
    if (!self)
        return;
    FOR_EACH (display_condition, condition, self->conditions)
        free(condition->text);
    free(self->conditions.items);
    free(self->text);
    free(self);
}

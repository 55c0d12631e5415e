/* Parses the operands that are particular to vectors, and appends steps. */
#include "base/units.h"
#include "sources/vector/statements.h"

bool read_on_or_off(statement *s, int64_t *value) {
    *value = accept_keyword(s, "on");
    return *value || accept_keyword(s, "off") || LCD_FAIL(s->error, "write on or off here");
}

bool read_rule(statement *s, lcd_rule *rule) {
    const char *token = nullptr;
    return read_token(s, "a rule", &token) && lcd_parse_rule(token, rule, s->error);
}

bool read_time(statement *s, lcd_ps *time) {
    if (!has_token(s))
        return LCD_FAIL(s->error, "the line ends too soon; add a time, such as 5 ms");
    lcd_joined_tokens text = read_remaining_tokens(s);
    return lcd_parse_time(text.text, time, s->error) &&
           ((*time >= 0 && *time <= 3600 * LCD_S) ||
            LCD_FAIL(s->error, "'%s' is out of range; give a time from 0 to 3600 s", text.text));
}

vector_step *add_step(vector *v, statement *s, step_kind kind) {
    return vector_add_step(v, kind, s->lines->line_number);
}

void mark_pins_only(vector *v, statement *s) {
    if (v->pins_only_line == 0)
        v->pins_only_line = s->lines->line_number;
}

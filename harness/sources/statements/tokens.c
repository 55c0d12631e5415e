#include "sources/statements/tokens.h"

#include "base/string_builder.h"
#include "base/units.h"

#include <stdio.h>
#include <string.h>

bool has_token(const statement *s) {
    return s->next < s->end;
}

bool is_next_keyword(const statement *s, const char *keyword) {
    return has_token(s) && lcd_is_keyword(s->lines, s->next, keyword);
}

bool accept_keyword(statement *s, const char *keyword) {
    bool found = is_next_keyword(s, keyword);
    s->next += found;
    return found;
}

bool split_at_keyword(statement *s, const char *keyword, statement *suffix) {
    for (size_t i = s->next; i < s->end; i++) {
        if (lcd_is_keyword(s->lines, i, keyword)) {
            *suffix = *s;
            suffix->next = i + 1;
            s->end = i;
            return true;
        }
    }
    return false;
}

bool read_token(statement *s, const char *description, const char **token) {
    if (!has_token(s))
        return LCD_FAIL(s->error, "the line ends too soon; add %s", description);
    *token = s->lines->tokens[s->next++];
    return true;
}

bool read_quoted_token(statement *s, const char **text) {
    return read_token(s, "a \"quoted\" text", text) &&
           (s->lines->is_quoted[s->next - 1] ||
            LCD_FAIL(s->error, "'%s' is not text; put it in straight \"quotes\"", *text));
}

bool read_integer(statement *s, int64_t min, int64_t max, int64_t *value) {
    const char *token = nullptr;
    return read_token(s, "a number", &token) && lcd_parse_integer(token, min, max, value, s->error);
}

bool read_assignment(statement *s, lcd_joined_tokens *name, const char **value) {
    const char *token = nullptr;
    if (!read_token(s, "NAME=VALUE", &token))
        return false;
    size_t length = strcspn(token, "=");
    (void)snprintf(name->text, sizeof name->text, "%.*s", (int)length, token);
    *value = token + length;
    if (!**value && has_token(s))
        *value = s->lines->tokens[s->next++];
    if (**value != '=')
        return LCD_FAIL(s->error, "'%s' has no value; write %s=VALUE", token, token);
    return *++*value || read_token(s, "a value", value);
}

lcd_joined_tokens read_remaining_tokens(statement *s) {
    size_t from = s->next;
    s->next = s->end;
    return lcd_join_tokens(s->lines, from, s->end);
}

bool check_statement_end(const statement *s) {
    return !has_token(s) ||
           LCD_FAIL(s->error, "'%s' is left over; remove it, or put # before a comment",
                    s->lines->tokens[s->next]);
}

char *format_statement(const statement *s) {
    lcd_string_builder text = {};
    for (size_t i = 0; i < s->lines->token_count; i++) {
        const char *quote = s->lines->is_quoted[i] ? "\"" : "";
        bool has_space = text.length > 0 && text.text[text.length - 1] != '=';
        lcd_string_append(&text, "%s%s%s%s", has_space ? " " : "", quote, s->lines->tokens[i],
                          quote);
    }
    return lcd_string_release(&text);
}

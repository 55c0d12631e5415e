#include "sources/design/ghdl/edits.h"

#include "base/memory.h"
#include "base/string_builder.h"

/* These remove the text that they give. */

/* Removes `range`, and returns its text. */
static char *extract_text(span range) {
    char *text = span_copy_text(range);
    span_erase(range);
    return text;
}

/* Removes `choices`, and returns the equivalent condition on `selector`. */
static char *extract_condition(const char *selector, span choices) {
    lcd_string_builder *out = &(lcd_string_builder){};
    for (token *from = choices.from, *end; from < choices.to; from = end + 1) {
        end = span_find((span){from, choices.to}, "|");
        token *middle = span_find((span){from, end}, "to downto");
        LCD_AUTO_FREE char *left = span_copy_text((span){from, middle});
        lcd_string_append(out, "%s", from > choices.from ? " or " : "");
        if (middle == end) {
            lcd_string_append(out, "(%s) = (%s)", selector, left);
        } else {
            LCD_AUTO_FREE char *right = span_copy_text((span){middle + 1, end});
            bool is_ascending = token_matches(middle, "to");
            lcd_string_append(out, "((%s) >= (%s) and (%s) <= (%s))", selector,
                              is_ascending ? left : right, selector, is_ascending ? right : left);
        }
    }
    span_erase(choices);
    return lcd_string_release(out);
}

/* Rewrites the statement that starts at `keyword`, and returns its last token. */
static token *rewrite_case(token *keyword, token *limit) {
    token *is = span_find((span){keyword, limit}, "is generate ;");
    if (!token_matches(is, "is") || token_matches(keyword + 1, "?"))
        return keyword;
    LCD_AUTO_FREE char *selector = extract_text((span){keyword + 1, is});
    TOKEN_REPLACE(keyword, "if");
    TOKEN_REPLACE(is, " false then");
    token *t = is + 1;
    for (; t < limit && !(token_matches(t, "end") && token_matches(t + 1, "case"));
         t = token_skip(t)) {
        if (token_matches(t, "case")) {
            t = rewrite_case(t, limit);
        } else if (token_matches(t, "when") && token_matches(t - 1, "is ; =>")) {
            token *arrow = span_find((span){t, limit}, "=>");
            LCD_AUTO_FREE char *condition = token_matches(t + 1, "others")
                                                ? extract_text((span){t + 1, arrow})
                                                : extract_condition(selector, (span){t + 1, arrow});
            token_replace(t, token_matches(t + 1, "others")
                                 ? lcd_format("else ")
                                 : lcd_format("elsif %s then ", condition));
            span_erase((span){arrow, arrow + (arrow < limit)});
        }
    }
    if (t >= limit)
        return limit;
    TOKEN_REPLACE(t + 1, "if");
    return t + 1;
}

static void rewrite_select(token *keyword, token *limit) {
    token *end = span_find((span){keyword, limit}, ";");
    token *select = span_find((span){keyword, end}, "select");
    if (select == end || token_matches(select + 1, "?"))
        return;
    LCD_AUTO_FREE char *selector = span_copy_text((span){keyword + 1, select});
    span_erase((span){keyword, select + 1});
    for (token *t = select; (t = span_find((span){t, end}, "when")) < end; t++) {
        span choices = {t + 1, span_find((span){t, end}, ",")};
        if (token_matches(choices.from, "others"))
            span_erase((span){t, choices.to});
        else if (choices.from < choices.to)
            token_replace(choices.from, extract_condition(selector, choices));
        if (choices.to < end)
            TOKEN_REPLACE(choices.to, " else ");
    }
}

void rewrite_choices(span body) {
    for (token *t = body.from; t < body.to; t++)
        if (token_matches(t, "case") && !token_matches(t - 1, "end"))
            t = rewrite_case(t, body.to);
    for (token *t = body.from; t < body.to; t++)
        if (token_matches(t, "with"))
            rewrite_select(t, body.to);
}

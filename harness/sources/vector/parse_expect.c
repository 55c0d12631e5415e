/* Parses the `expect` statements. */
#include "base/memory.h"
#include "sources/vector/statements.h"
#include "tables/tables.h"

#include <strings.h>

static bool parse_db(vector *v, statement *s) {
    mark_pins_only(v, s);
    vector_step *step = add_step(v, s, STEP_EXPECT_DB);
    return accept_keyword(s, "z") || read_integer(s, 0, 0xFF, &step->value);
}

static bool parse_backlight(vector *v, statement *s) {
    mark_pins_only(v, s);
    return read_on_or_off(s, &add_step(v, s, STEP_EXPECT_BACKLIGHT)->value);
}

/* Parses the optional suffix `on IC`. */
static bool parse_other_ic(statement *s, vector_step *step) {
    const char *name = nullptr;
    lcd_ic ic;
    if (!accept_keyword(s, "on"))
        return true;
    if (!read_token(s, "an IC", &name))
        return false;
    for (size_t i = 0; i < lcd_get_ic_count(); i++) {
        if (lcd_get_builtin_ic(i, &ic, s->error) && strcasecmp(ic.name, name) == 0) {
            step->text = lcd_format("%s", ic.name);
            return true;
        }
    }
    return LCD_FAIL(s->error, "no IC is called '%s'; `lcdsim modules` lists them", name);
}

static bool parse_finding(vector *v, statement *s) {
    vector_step *step = add_step(v, s, STEP_EXPECT_FINDING);
    if (!read_rule(s, &step->rule))
        return false;
    bool has_count = has_token(s) && !lcd_is_keyword(s->lines, s->next, "on");
    return (!has_count || read_integer(s, 1, INT32_MAX, &step->value)) && parse_other_ic(s, step);
}

static bool parse_no_finding(vector *v, statement *s) {
    vector_step *step = add_step(v, s, STEP_EXPECT_FINDING);
    step->value = 0;
    return read_rule(s, &step->rule) && parse_other_ic(s, step);
}

static bool parse_message(vector *v, statement *s) {
    vector_step *step = add_step(v, s, STEP_EXPECT_MESSAGE);
    const char *text = nullptr;
    if (!read_rule(s, &step->rule) || !read_quoted_token(s, &text))
        return false;
    step->text = lcd_format("%s", text);
    return true;
}

static bool parse_worst(vector *v, statement *s) {
    vector_step *step = add_step(v, s, STEP_EXPECT_WORST);
    return read_rule(s, &step->rule) && read_time(s, &step->time);
}

bool parse_expect(vector *v, statement *s) {
    static const struct {
        const char *keyword;
        bool (*parse)(vector *v, statement *s);
    } kinds[] = {

        {"db", parse_db},           {"finding", parse_finding}, {"no", parse_no_finding},
        {"message", parse_message}, {"worst", parse_worst},     {"backlight", parse_backlight}};
    for (size_t i = 0; i < LCD_COUNT_OF(kinds); i++)
        if (accept_keyword(s, kinds[i].keyword))
            return kinds[i].parse(v, s);
    bool is_known = expectation_is_next(s);
    vector_step *step = add_step(v, s, STEP_EXPECT_DISPLAY);
    step->expectation = expectation_parse(s);
    if (step->expectation)
        step->expectation->enables = step->enables;
    for (size_t i = 0; !is_known && i < LCD_COUNT_OF(kinds); i++)
        lcd_problem_append(s->error, ", %s", kinds[i].keyword);
    return step->expectation;
}

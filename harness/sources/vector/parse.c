/* Parses a vector file: dispatches each statement, and parses the simple steps. */
#include "base/memory.h"
#include "base/units.h"
#include "sources/vector/statements.h"

#include <strings.h>

static bool parse_wait(vector *v, statement *s) {
    return read_time(s, &add_step(v, s, STEP_WAIT)->time);
}

static bool add_controller_step(vector *v, statement *s, step_kind kind) {
    add_step(v, s, kind);
    if (v->controller_only_line == 0)
        v->controller_only_line = s->lines->line_number;
    return true;
}

static bool parse_resync(vector *v, statement *s) {
    return add_controller_step(v, s, STEP_RESYNC);
}

static bool parse_reset(vector *v, statement *s) {
    return add_controller_step(v, s, STEP_RESET);
}

static bool parse_pin_level(statement *s, vector_step *step) {
    static const struct {
        const char *name;
        uint16_t mask;
    } pins[] = {{"e", LCD_E}, {"e2", LCD_E2}, {"rs", LCD_RS}, {"rw", LCD_RW}, {"db", LCD_DB}};
    lcd_joined_tokens name;
    const char *value = nullptr;
    if (!read_assignment(s, &name, &value))
        return false;
    uint16_t mask = 0;
    for (size_t i = 0; i < LCD_COUNT_OF(pins); i++)
        if (strcasecmp(name.text, pins[i].name) == 0)
            mask = pins[i].mask;
    if (mask == 0 || (step->mask & mask))
        return LCD_FAIL(s->error, "cannot set '%s'; name each of e, e2, rs, rw and db at most once",
                        name.text);
    step->mask |= mask;
    int64_t level = 0;
    if (strcasecmp(value, "x") == 0)
        step->pins.x |= mask;
    else if (strcasecmp(value, "z") == 0)
        step->pins.z |= mask;
    else if (!lcd_parse_integer(value, 0, mask == LCD_DB ? 0xFF : 1, &level, s->error))
        return false;
    step->pins.level |= (uint16_t)(mask == LCD_DB ? level : level * mask);
    return true;
}

static bool parse_set(vector *v, statement *s) {
    mark_pins_only(v, s);
    vector_step *step = add_step(v, s, STEP_SET);
    do {
        if (!parse_pin_level(s, step))
            return false;
    } while (has_token(s));
    return true;
}

static bool parse_edge(vector *v, statement *s) {
    mark_pins_only(v, s);
    return read_time(s, &add_step(v, s, STEP_EDGE)->time);
}

static bool parse_timing(vector *v, statement *s) {
    mark_pins_only(v, s);
    vector_step *step = add_step(v, s, STEP_TIMING);
    if (!read_rule(s, &step->rule))
        return false;
    if (step->rule > LCD_RULE_DATA_HOLD || step->rule == LCD_RULE_E_EDGE)
        return LCD_FAIL(s->error, "no such timing; write e-cycle, e-width, addr-setup, addr-hold, "
                                  "data-setup or data-hold");
    if (accept_keyword(s, "safe"))
        return true;
    return read_time(s, &step->time) &&
           (step->time > 0 || step->rule != LCD_RULE_E_WIDTH ||
            LCD_FAIL(s->error, "e-width is 0; give a time greater than 0"));
}

static bool parse_chip(vector *v, statement *s) {
    v->enables = accept_keyword(s, "1")      ? LCD_E
                 : accept_keyword(s, "2")    ? LCD_E2
                 : accept_keyword(s, "both") ? LCD_E | LCD_E2
                                             : 0;
    return v->enables != 0 ||
           LCD_FAIL(s->error, "no such chip; write `chip 1`, `chip 2` or `chip both`");
}

static bool parse_backlight(vector *v, statement *s) {
    mark_pins_only(v, s);
    return read_on_or_off(s, &add_step(v, s, STEP_BACKLIGHT)->value);
}

/* Parses `i2c ADDRESS BYTE...`. */
static bool parse_i2c(vector *v, statement *s) {
    mark_pins_only(v, s);
    vector_step *step = add_step(v, s, STEP_I2C_WRITE);
    step->text = lcd_allocate(s->end, 1);
    for (step->value = 0; step->value == 0 || has_token(s); step->value++) {
        int64_t byte = 0;
        if (!read_integer(s, 0, step->value == 0 ? 0x7F : 0xFF, &byte))
            return false;
        step->text[step->value] = (char)byte;
    }
    return true;
}

static const struct {
    const char *keyword;
    bool (*parse)(vector *v, statement *s);
    bool is_setting;
} statements[] = {
    {"module", parse_module, true},
    {"ic", parse_ic, true},
    {"size", parse_size, true},
    {"bus", parse_bus, true},
    {"fosc", parse_setting, true},
    {"on-busy", parse_setting, true},
    {"start", parse_start, true},
    {"command", parse_command, false},
    {"data", parse_data, false},
    {"text", parse_data, false},
    {"read", parse_read, false},
    {"wait", parse_wait, false},
    {"expect", parse_expect, false},
    {"resync", parse_resync, false},
    {"reset", parse_reset, false},
    {"nibble", parse_nibble, false},
    {"timing", parse_timing, false},
    {"set", parse_set, false},
    {"edge", parse_edge, false},
    {"rom", parse_rom, true},
    {"boot", parse_setting, true},
    {"host-volts", parse_setting, true},
    {"backpack", parse_backpack, true},
    {"address", parse_setting, true},
    {"scl", parse_scl, true},
    {"chip", parse_chip, false},
    {"backlight", parse_backlight, false},
    {"i2c", parse_i2c, false},
};

static bool check_statement(vector *v, statement *s) {
    if (!check_statement_end(s))
        return false;
    if (v->count > VECTOR_MAX_STEPS)
        return LCD_FAIL(s->error, "over the limit of %d steps; split the vector", VECTOR_MAX_STEPS);
    if (v->pins_only_line && v->controller_only_line)
        return LCD_FAIL(s->error,
                        "line %u works only on the pins and line %u only through the controller; "
                        "split the vector",
                        v->pins_only_line, v->controller_only_line);
    return true;
}

static bool parse_statement(vector *v, statement *s, unsigned *setting_lines) {
    for (size_t i = 0; i < LCD_COUNT_OF(statements); i++) {
        if (!accept_keyword(s, statements[i].keyword))
            continue;
        if (statements[i].is_setting && v->count > 0)
            return LCD_FAIL(s->error, "`%s` is a setting; move it above the first step, on line %u",
                            statements[i].keyword, v->steps[0].line);
        if (statements[i].is_setting && setting_lines[i] != 0)
            return LCD_FAIL(s->error, "`%s` is already on line %u; remove one",
                            statements[i].keyword, setting_lines[i]);
        setting_lines[i] = s->lines->line_number;
        return statements[i].parse(v, s) && check_statement(v, s);
    }
    lcd_problem_set(s->error, "unknown statement '%s'; write one of", s->lines->tokens[0]);
    for (size_t i = 0; i < LCD_COUNT_OF(statements); i++)
        lcd_problem_append(s->error, "%s %s", i > 0 ? "," : "", statements[i].keyword);
    return false;
}

static bool parse_lines(vector *v, lcd_line_reader *lines, lcd_problem *error) {
    unsigned setting_lines[LCD_COUNT_OF(statements)] = {0};
    for (;;) {
        if (!lcd_read_line(lines, error))
            return false;
        if (lines->token_count == 0)
            break;
        statement s = {lines, 0, lines->token_count, error};
        if (!parse_statement(v, &s, setting_lines))
            return LCD_FAIL_AT(lines, error);
    }
    return v->count > 0 || LCD_FAIL(error,
                                    "%s:%u: the vector has no steps; add one, such as "
                                    "text \"Hello\"",
                                    v->name, lines->line_number ? lines->line_number : 1);
}

bool vector_parse(vector *v, const char *name, const char *bytes, size_t size, lcd_problem *error) {
    *v = (vector){.name = lcd_format("%s", name)};
    lcd_line_reader lines;
    if (!lcd_line_reader_open(&lines, v->name, bytes, size, error))
        return false;
    lines.max_format = VECTOR_FORMAT;
    bool ok = parse_lines(v, &lines, error);
    if (ok && lines.format == 1)
        vector_migrate_format_1(v);
    lcd_line_reader_close(&lines);
    return ok;
}

bool vector_load(vector *v, const char *path, lcd_problem *error) {
    *v = (vector){0};
    LCD_AUTO_FREE char *bytes = nullptr;
    size_t size = 0;
    return lcd_read_file(path, &bytes, &size, error) && vector_parse(v, path, bytes, size, error);
}

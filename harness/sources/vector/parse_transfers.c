/* Parses the bus transfers: command, data, text, nibble and read. */
#include "sources/vector/statements.h"
#include "tables/characters.h"

static vector_step *add_transfer(vector *v, statement *s, vector_step prototype, int64_t value) {
    vector_step *step = add_step(v, s, STEP_TRANSFER);
    step->rs = prototype.rs;
    step->read = prototype.read;
    step->nibble = prototype.nibble;
    step->value = value;
    return step;
}

static bool add_text(vector *v, statement *s, vector_step prototype) {
    const char *text = s->lines->tokens[s->next++];
    if (!prototype.rs || prototype.nibble)
        return LCD_FAIL(s->error, "text does not belong here; write a number such as 0x0C");
    while (*text) {
        uint32_t character = 0;
        if (!lcd_parse_character(&text, &character, s->error))
            return false;
        add_transfer(v, s, prototype, character)->is_character = true;
    }
    return true;
}

static bool add_values(vector *v, statement *s, vector_step prototype) {
    if (s->next == s->end && prototype.read)
        add_transfer(v, s, prototype, VECTOR_UNSET);
    else if (s->next == s->end)
        return LCD_FAIL(s->error, "there is nothing to send; add %s",
                        prototype.rs && !prototype.nibble ? "a number or a \"quoted\" text"
                                                          : "a number");
    while (has_token(s)) {
        int64_t value = 0;
        if (s->lines->is_quoted[s->next]) {
            if (!add_text(v, s, prototype))
                return false;
        } else if (read_integer(s, 0, prototype.nibble ? 0xF : 0xFF, &value)) {
            add_transfer(v, s, prototype, value);
        } else {
            lcd_problem_append(s->error, "%s",
                               prototype.rs ? ", or put text in straight \"quotes\"" : "");
            return false;
        }
    }
    return true;
}

/* Parses `VALUE... [times N] [then TIME]`. */
static bool parse_transfers(vector *v, statement *s, vector_step prototype) {
    statement suffix;
    lcd_ps gap = VECTOR_UNSET;
    int64_t times = 1;
    if (split_at_keyword(s, "then", &suffix) && !read_time(&suffix, &gap))
        return false;
    if (split_at_keyword(s, "times", &suffix)) {
        if (!read_integer(&suffix, 1, VECTOR_MAX_STEPS, &times))
            return false;
        if (suffix.next != suffix.end)
            return LCD_FAIL(s->error, "`times` takes one number; put the values before it");
    }
    if (gap != VECTOR_UNSET || prototype.nibble)
        mark_pins_only(v, s);

    size_t first = v->count;
    if (!add_values(v, s, prototype))
        return false;
    size_t length = v->count - first;
    for (size_t i = first; i < v->count; i++)
        v->steps[i].time = gap;
    /* Stop one step past the limit, which the caller then reports. */
    for (size_t i = 0; i < length * (size_t)(times - 1) && v->count <= VECTOR_MAX_STEPS; i++) {
        vector_step *copy = add_step(v, s, STEP_TRANSFER);
        *copy = v->steps[first + i];
    }
    return true;
}

bool parse_command(vector *v, statement *s) {
    return parse_transfers(v, s, (vector_step){.rs = false});
}

bool parse_data(vector *v, statement *s) {
    return parse_transfers(v, s, (vector_step){.rs = true});
}

bool parse_nibble(vector *v, statement *s) {
    bool read = accept_keyword(s, "status");
    bool rs = !read && accept_keyword(s, "data");
    return parse_transfers(v, s, (vector_step){.nibble = true, .rs = rs, .read = read});
}

bool parse_read(vector *v, statement *s) {
    bool rs = accept_keyword(s, "data") || accept_keyword(s, "text");
    if (!rs && !accept_keyword(s, "status"))
        return LCD_FAIL(s->error, "`read` needs a register; write `read status` or `read data`");
    return parse_transfers(v, s, (vector_step){.rs = rs, .read = true});
}

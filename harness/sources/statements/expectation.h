/* The `expect` statements about the display, which vectors and stimulus files share: screen, row,
 * state, cursor and glyph. */
#ifndef LCDSIM_STATEMENTS_EXPECTATION_H
#define LCDSIM_STATEMENTS_EXPECTATION_H

#include "base/array.h"
#include "session/session.h"
#include "sources/statements/tokens.h"

typedef enum {
    CONDITION_ROW,         /* Row `index` shows `text`. */
    CONDITION_ROW_PATTERN, /* Row `index` matches the fnmatch pattern `text`. */
    CONDITION_STATE,       /* expectation_states[index] equals `value`. */
    CONDITION_CURSOR,      /* The cursor is visible in row `index` and column `value`. */
    CONDITION_NO_CURSOR,
    CONDITION_GLYPH, /* The first `value` rows of the custom character `index` are `glyph_rows`. */
} condition_kind;

/* Rows and columns count from 0. */
typedef struct {
    condition_kind kind;
    unsigned index;
    unsigned value;
    char *text;
    int glyph_rows[LCD_TALL_DOTS_DOWN];
} display_condition;

/* One statement, which is met if all its conditions hold at the same time. */
typedef struct {
    char *text; /* The statement as written. */
    unsigned line;
    uint16_t enables; /* The chips whose state is checked: LCD_E, LCD_E2 or both. */
    LCD_ARRAY(display_condition) conditions;
} expectation;

typedef struct {
    const char *name;
    int64_t (*get)(const lcd_core *core);
} expectation_state;

/* The fields that `expect state` can name, terminated by a null name. */
extern const expectation_state expectation_states[];

/* Parses the tokens after `expect`. Returns nullptr on an error. The error for an unknown keyword
 * ends with a list of the known ones, to which the caller may append its own. */
[[nodiscard]] expectation *expectation_parse(statement *s);
/* Returns whether the next token of `s` is a keyword that expectation_parse accepts. */
bool expectation_is_next(const statement *s);
/* Returns the expectation that the zero-based `row` shows the first `length` bytes of `text`. */
[[nodiscard]] expectation *expectation_create_row(unsigned row, const char *text, size_t length);
/* Frees `self`, which may be nullptr. */
void expectation_free(expectation *self);

/* Returns false if `self` names a row, column or character that `module` does not have. */
bool expectation_validate(const expectation *self, const lcd_module *module, lcd_problem *error);
/* Returns the actual and expected values of each condition of the validated `self` that does not
 * hold now, or nullptr if all hold. The caller frees the result. */
[[nodiscard]] char *expectation_find_mismatch(const expectation *self, const lcd_session *session);
/* Checks `self`, from the file `path`, and adds the result to `session`. A failure ends with
 * `suffix`. Returns whether the expectation is met. */
bool expectation_check(const expectation *self, const char *path, const char *suffix,
                       lcd_session *session);
/* Adds the result of `self`, from the file `path`, to `session` without checking it: passed if
 * `is_met`, and otherwise not checked. */
void expectation_record(const expectation *self, const char *path, bool is_met,
                        lcd_session *session);

#endif

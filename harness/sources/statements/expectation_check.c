/* Checks expectations against a module and a session. */
#include "base/memory.h"
#include "base/string_builder.h"
#include "sources/statements/expectation.h"
#include "tables/characters.h"

#include <fnmatch.h>
#include <locale.h>
#include <string.h>

#define DEFINE_STATE_GETTER(name, expression)                                                      \
    static int64_t get_##name(const lcd_core *core) {                                              \
        return expression;                                                                         \
    }

DEFINE_STATE_GETTER(address, core->address)
DEFINE_STATE_GETTER(cgram, core->in_cgram)
DEFINE_STATE_GETTER(bus, core->eight_bit ? 8 : 4)
DEFINE_STATE_GETTER(lines, core->two_lines ? 2 : 1)
DEFINE_STATE_GETTER(tall, lcd_core_is_tall(core))
DEFINE_STATE_GETTER(display, core->display_on)
DEFINE_STATE_GETTER(cursor, core->cursor_on)
DEFINE_STATE_GETTER(blink, core->blink_on)
DEFINE_STATE_GETTER(increment, core->increment)
DEFINE_STATE_GETTER(shift, core->shift_on_write)

const expectation_state expectation_states[] = {
    {"address", get_address}, {"cgram", get_cgram}, {"bus", get_bus},
    {"lines", get_lines},     {"tall", get_tall},   {"display", get_display},
    {"cursor", get_cursor},   {"blink", get_blink}, {"increment", get_increment},
    {"shift", get_shift},     {nullptr, nullptr}};

static bool parse_expected_row(const char *text, const lcd_module *module,
                               uint32_t row[LCD_MAX_COLUMNS], lcd_problem *error) {
    unsigned length = 0;
    return lcd_parse_row(&text, module, row, &length, error) &&
           (!*text || LCD_FAIL(error, "\\n has no meaning here; quote each row on its own"));
}

/* Appends `text` to `pattern`, with each \xNN and each non-ASCII character converted to the
 * character that the screen's text has for that code. Returns false if the ROM lacks one. */
static bool convert_pattern(const char *text, const lcd_module *module, lcd_string_builder *pattern,
                            lcd_problem *error) {
    while (*text) {
        bool is_escape = *text == '\\';
        if (is_escape ? text[1] && strchr("*?[]", text[1]) : (unsigned char)*text < 0x80) {
            lcd_string_append(pattern, "%.*s", 1 + is_escape, text);
            text += 1 + is_escape;
            continue;
        }
        uint32_t character = 0;
        uint8_t code = 0;
        if (!lcd_parse_character(&text, &character, error) ||
            !lcd_encode_character(module, character, &code, error))
            return false;
        char utf8[5] = "";
        lcd_utf8_encode(lcd_rom_to_unicode(module->glass.rom, code), utf8);
        lcd_string_append(pattern, "%s%s", strchr("*?[]\\", *utf8) ? "\\" : "", utf8);
    }
    return true;
}

/* Calls fnmatch in a UTF-8 locale, so that ? matches one cell and not one byte. */
static bool matches_pattern(const char *pattern, const char *text) {
    static locale_t utf8_locale;
    if (!utf8_locale)
        utf8_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t previous = uselocale(utf8_locale);
    bool matches = fnmatch(pattern, text, 0) == 0;
    uselocale(previous);
    return matches;
}

/* Each function that takes `mismatch` appends "; " and a clause to it if the condition is false. */

static void compare_row(const display_condition *condition, const lcd_session *session,
                        lcd_string_builder *mismatch) {
    const lcd_module *module = &session->settings.module;
    lcd_screen screen = lcd_session_get_screen(session);
    const uint8_t *codes = screen.codes[condition->index];
    uint32_t expected[LCD_MAX_COLUMNS];
    lcd_problem unused_error;
    parse_expected_row(condition->text, module, expected, &unused_error);
    for (unsigned column = 0; column < module->glass.columns; column++) {
        if (lcd_shows_character(module->glass.rom, codes[column], expected[column]))
            continue;
        char actual[LCD_ROW_TEXT_SIZE];
        lcd_screen_format_row(&screen, condition->index, actual);
        lcd_string_append(mismatch, "; row %u shows \"%s\", not \"%s\" (column %u holds 0x%02X)",
                          condition->index + 1, actual, condition->text, column + 1, codes[column]);
        return;
    }
}

static void compare_pattern(const display_condition *condition, const lcd_session *session,
                            lcd_string_builder *mismatch) {
    lcd_screen screen = lcd_session_get_screen(session);
    char actual[LCD_ROW_TEXT_SIZE];
    lcd_screen_format_row(&screen, condition->index, actual);
    for (size_t length = strlen(actual); length > 0 && actual[length - 1] == ' ';)
        actual[--length] = '\0';
    LCD_CLEANUP(lcd_string_free) lcd_string_builder pattern = {};
    lcd_problem unused_error;
    convert_pattern(condition->text, &session->settings.module, &pattern, &unused_error);
    if (!matches_pattern(lcd_string_get(&pattern), actual))
        lcd_string_append(mismatch, "; row %u shows \"%s\", which does not match \"%s\"",
                          condition->index + 1, actual, condition->text);
}

/* The state, the cursor and the glyphs */

static void compare_state(const display_condition *condition, const lcd_core *core,
                          lcd_string_builder *mismatch) {
    const expectation_state *state = &expectation_states[condition->index];
    unsigned actual = (unsigned)state->get(core);
    if (actual != condition->value)
        lcd_string_append(mismatch,
                          state->get == get_address ? "; %s is 0x%02X, not 0x%02X"
                                                    : "; %s is %u, not %u",
                          state->name, actual, condition->value);
}

static void compare_cursor(const display_condition *condition, const lcd_session *session,
                           lcd_string_builder *mismatch) {
    lcd_display display = lcd_session_get_display(session);
    lcd_cursor actual = lcd_display_get_cursor(&display);
    bool is_visible = actual.underline || actual.blink;
    bool is_expected = condition->kind == CONDITION_CURSOR;
    if (is_expected
            ? lcd_display_find_cursor(&display, condition->index, condition->value) != nullptr
            : !is_visible)
        return;
    if (is_visible)
        lcd_string_append(mismatch, "; the cursor is at row %u, column %u", actual.row + 1,
                          actual.column + 1);
    else
        lcd_string_append(mismatch, "; the cursor is off%s",
                          actual.is_on_glass ? "" : " the glass");
    if (is_expected)
        lcd_string_append(mismatch, ", not at row %u, column %u", condition->index + 1,
                          condition->value + 1);
    else
        lcd_string_append(mismatch, ", not off");
}

static void append_glyph_rows(lcd_string_builder *text, const int *rows, unsigned count) {
    for (unsigned row = 0; row < count; row++)
        lcd_string_append(text, rows[row] == LCD_UNDEFINED_ROW ? " undefined" : " 0x%02X",
                          rows[row]);
}

static void compare_glyph(const display_condition *condition, const lcd_session *session,
                          lcd_string_builder *mismatch) {
    lcd_display display = lcd_session_get_display(session);
    lcd_custom_glyph actual = lcd_display_get_custom_glyph(&display, condition->index);
    if (condition->value <= actual.row_count &&
        memcmp(actual.rows, condition->glyph_rows, condition->value * sizeof *actual.rows) == 0)
        return;
    lcd_string_append(mismatch, "; glyph %u is", condition->index);
    append_glyph_rows(mismatch, actual.rows, actual.is_defined ? actual.row_count : 1);
    lcd_string_append(mismatch, ", not");
    append_glyph_rows(mismatch, condition->glyph_rows, condition->value);
}

static bool validate_condition(const display_condition *condition, const lcd_module *module,
                               lcd_problem *error) {
    if (condition->kind != CONDITION_STATE && condition->kind != CONDITION_GLYPH &&
        condition->index >= module->glass.rows)
        return LCD_FAIL(error, "%s has no row %u; expect fewer rows, or pick another module",
                        module->name, condition->index + 1);
    uint32_t row[LCD_MAX_COLUMNS];
    LCD_CLEANUP(lcd_string_free) lcd_string_builder pattern = {};
    switch (condition->kind) {
    case CONDITION_ROW:
        return parse_expected_row(condition->text, module, row, error);
    case CONDITION_ROW_PATTERN:
        return convert_pattern(condition->text, module, &pattern, error);
    case CONDITION_CURSOR:
        return condition->value < module->glass.columns ||
               LCD_FAIL(error, "%s has no column %u; expect another cell, or pick another module",
                        module->name, condition->value + 1);
    default:
        return true;
    }
}

bool expectation_validate(const expectation *self, const lcd_module *module, lcd_problem *error) {
    FOR_EACH (const display_condition, condition, self->conditions)
        if (!validate_condition(condition, module, error))
            return false;
    return true;
}

char *expectation_find_mismatch(const expectation *self, const lcd_session *session) {
    LCD_CLEANUP(lcd_string_free) lcd_string_builder mismatch = {};
    FOR_EACH (const display_condition, condition, self->conditions) {
        switch (condition->kind) {
        case CONDITION_ROW:
            compare_row(condition, session, &mismatch);
            break;
        case CONDITION_ROW_PATTERN:
            compare_pattern(condition, session, &mismatch);
            break;
        case CONDITION_STATE:
            for (unsigned chip = 0; chip < LCD_MAX_CHIPS; chip++)
                if (self->enables & (chip == 0 ? LCD_E : LCD_E2))
                    compare_state(condition, lcd_session_get_core(session, chip), &mismatch);
            break;
        case CONDITION_CURSOR:
        case CONDITION_NO_CURSOR:
            compare_cursor(condition, session, &mismatch);
            break;
        case CONDITION_GLYPH:
            compare_glyph(condition, session, &mismatch);
            break;
        }
    }
    return mismatch.length > 0 ? lcd_format("%s", mismatch.text + strlen("; ")) : nullptr;
}

static lcd_expectation_result create_result(const expectation *self, const char *path,
                                            bool is_checked) {
    return (lcd_expectation_result){.name = lcd_format("%s:%u: %s", path, self->line, self->text),
                                    .is_checked = is_checked};
}

bool expectation_check(const expectation *self, const char *path, const char *suffix,
                       lcd_session *session) {
    LCD_AUTO_FREE char *mismatch = expectation_find_mismatch(self, session);
    lcd_expectation_result result = create_result(self, path, true);
    if (mismatch)
        result.failure = lcd_format("%s:%u: %s%s", path, self->line, mismatch, suffix);
    lcd_session_add_expectation(session, result);
    return !mismatch;
}

void expectation_record(const expectation *self, const char *path, bool is_met,
                        lcd_session *session) {
    lcd_session_add_expectation(session, create_result(self, path, is_met));
}

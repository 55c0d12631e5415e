#include "tests/support/trace_checks.h"

#include "base/string_builder.h"

trace_outcome outcome;

bool check_path(const char *path, trace_options options) {
    lcd_session_free(outcome.session);
    read_trace(path, options, &outcome);
    return outcome.ok;
}

bool check_text(const char *text) {
    return check_path(write_scratch_text("trace", text), (trace_options){0});
}

const char *get_top_row(void) {
    static char row[LCD_ROW_TEXT_SIZE];
    lcd_screen screen = lcd_session_get_screen(outcome.session);
    lcd_screen_format_row(&screen, 0, row);
    for (size_t length = strlen(row); length > 0 && row[length - 1] == ' ';)
        row[--length] = '\0';
    return row;
}

const char *get_assumptions(void) {
    static lcd_string_builder all;
    const lcd_notes *notes = &outcome.session->assumptions;
    lcd_string_free(&all);
    for (size_t i = 0; i < notes->count; i++)
        lcd_string_append(&all, "%s\n", notes->texts[i]);
    return lcd_string_get(&all);
}

uint64_t get_finding_count(lcd_rule rule) {
    return lcd_session_get_results(outcome.session)->rules[rule].count;
}

uint64_t get_error_count(void) {
    return lcd_results_count(lcd_session_get_results(outcome.session), LCD_ERROR);
}

void assert_rejected(const trace_example *example) {
    ck_assert_msg(!check_text(example->text), "it was read: %s", example->text);
    ASSERT_CONTAINS(outcome.error.text, example->expected_message);
}

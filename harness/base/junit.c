#include "base/junit.h"

#include "base/escape.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

void lcd_junit_begin(lcd_junit_suite *suite) {
    *suite = (lcd_junit_suite){0};
    suite->cases = open_memstream(&suite->text, &suite->size);
    if (!suite->cases)
        abort();
}

void lcd_junit_add_case(lcd_junit_suite *suite, const char *group, const char *name,
                        lcd_junit_outcome outcome, const char *reason, const char *output) {
    static const char *const start_tags[LCD_JUNIT_OUTCOME_COUNT] = {
        nullptr, "<failure message=\"", "<error message=\"", "<skipped message=\""};
    suite->count++;
    suite->outcomes[outcome]++;
    lcd_print_between(suite->cases, "    <testcase classname=\"", group, "\"");
    lcd_print_between(suite->cases, " name=\"", name, "\">");
    if (outcome != LCD_JUNIT_PASSED)
        lcd_print_between(suite->cases, start_tags[outcome], reason, "\"/>");
    if (output)
        lcd_print_between(suite->cases, "<system-out>", output, "</system-out>");
    (void)fputs("</testcase>\n", suite->cases);
}

static void write_system_out(FILE *out, const char *text) {
    (void)fputs("    <system-out>", out);
    for (size_t length; *text; text += length + (text[length] != 0)) {
        length = strcspn(text, "\n");
        LCD_AUTO_FREE char *line = lcd_format("%.*s", (int)length, text);
        lcd_print_between(out, "", line, "\n");
    }
    (void)fputs("</system-out>\n", out);
}

void lcd_junit_end(lcd_junit_suite *suite, const char *name, const char *output, FILE *out) {
    (void)fclose(suite->cases);
    if (out) {
        (void)fprintf(out,
                      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite "
                      "name=\"%s\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" "
                      "skipped=\"%zu\">\n%s",
                      name, suite->count, suite->outcomes[LCD_JUNIT_FAILED],
                      suite->outcomes[LCD_JUNIT_ERROR], suite->outcomes[LCD_JUNIT_SKIPPED],
                      suite->text);
        if (output)
            write_system_out(out, output);
        (void)fputs("  </testsuite>\n</testsuites>\n", out);
    }
    free(suite->text);
}

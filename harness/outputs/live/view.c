
#include "base/escape.h"
#include "base/memory.h"
#include "outputs/live/console.h"
#include "outputs/report/terminal.h"

#include <stdlib.h>

static void print_findings(FILE *out, const lcd_session *session) {
    lcd_outcome outcome = lcd_session_get_outcome(session, 0);
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        if (outcome.results->rules[rule].count == 0 ||
            (session->settings.waived & LCD_RULE_BIT(rule)))
            continue;
        LCD_AUTO_FREE char *summary = lcd_summarise_rule(outcome, rule);
        (void)fprintf(out, "%s: %s\n", lcd_severity_get_name(lcd_rule_get_info(rule)->severity),
                      summary);
    }
}

void live_view_draw(const lcd_session *session, double speed, const char *help) {
    LCD_AUTO_FREE char *lines = nullptr;
    size_t size = 0;
    FILE *out = open_memstream(&lines, &size);
    if (!out)
        return;
    lcd_display display = lcd_session_get_display(session);
    lcd_print_escaped(out, session->name);
    (void)fprintf(out, " at %.3f s", (double)display.time / (double)LCD_S);
    if (speed > 0)
        (void)fprintf(out, ", %.*f× real time", speed < 0.1 ? 4 : 2, speed);
    (void)fputc('\n', out);
    lcd_print_screen(out, &session->settings.module, &display,
                     (lcd_style){.colour = console_has_colour()});
    lcd_print_escaped_lines(out, help);
    (void)fputs("\n\n", out);
    print_findings(out, session);
    (void)fclose(out);
    console_draw(lines);
}

/* Writes the sections of the HTML page. All user-controlled text is escaped. */
#include "base/escape.h"
#include "base/memory.h"
#include "outputs/html/internal.h"
#include "outputs/picture/picture.h"
#include "outputs/report/terminal.h"
#include "session/backpack/backpack.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/param.h>

static const char page_style[] = {
#embed "style.css"
    , 0};

static void write_heading(FILE *out, const lcd_session *session) {
    const lcd_config *config = lcd_session_get_config(session);
    lcd_problem reason;
    lcd_verdict verdict = lcd_session_get_verdict(session, &reason);
    (void)fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
                "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                "img-src data:; style-src 'unsafe-inline'\"/>\n"
                "<meta name=\"viewport\" content=\"width=device-width\"/>\n",
                out);
    (void)fprintf(out, "<title>%s: ", lcd_get_verdict_name(verdict));
    lcd_print_between(out, "", session->name, "</title>\n");
    (void)fprintf(out, "<style>\n%s</style>\n</head>\n<body>\n<h1 class=\"%s\">", page_style,
                  lcd_get_verdict_name(verdict));
    lcd_print_between(out, "", lcd_summarise_verdict(session, 0).text, "</h1>\n");
    lcd_print_between(out, "<p><code>", session->name, "</code>");
    lcd_print_between(out, " on <b>", session->settings.module.name, "</b>");
    lcd_print_between(out, " (", config->ic.name, "");
    (void)fprintf(out, " at %g kHz)</p>\n", (double)config->fosc_hz / 1000);
    if (verdict == LCD_NO_VERDICT)
        lcd_print_between(out, "<p class=\"error\">", reason.text, "</p>\n");
    if (session->truncated)
        lcd_print_between(out, "<p class=\"warning\">The file is truncated, and is checked up to ",
                          lcd_describe_time(lcd_session_get_time(session)).text, ".</p>\n");
}

/* The screen */

static void write_base64(FILE *out, const uint8_t *bytes, size_t size) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        size_t count = MIN(3, size - at);
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++)
            group = group << 8 | (i < count ? bytes[at + i] : 0U);
        for (size_t i = 0; i < 4; i++)
            (void)fputc(i <= count ? digits[group >> (18 - 6 * i) & 0x3F] : '=', out);
    }
}

static bool write_picture(FILE *out, const lcd_session *session, lcd_problem *error) {
    LCD_AUTO_FREE char *png = nullptr;
    size_t size = 0;
    FILE *memory = open_memstream(&png, &size);
    bool ok = memory && write_png(memory, session, error) && !ferror(memory);
    ok &= memory && fclose(memory) == 0;
    if (ok) {
        (void)fputs("<img alt=\"The module; its text follows\" src=\"data:image/png;base64,", out);
        write_base64(out, (const uint8_t *)png, size);
        (void)fputs("\"/>\n", out);
    }
    return ok || LCD_FAIL(error, "cannot draw the picture; free some memory");
}

static void write_rows(FILE *out, const lcd_screen *screen) {
    for (unsigned row = 0; row < screen->glass.rows; row++) {
        char text[LCD_ROW_TEXT_SIZE];
        lcd_screen_format_row(screen, row, text);
        lcd_print_between(out, row == 0 ? "<pre>" : "\n", text, "");
    }
    (void)fputs("</pre>\n", out);
}

static void write_screen(FILE *out, const lcd_session *session) {
    lcd_screen screen = lcd_display_get_screen(lcd_session_get_reported_display(session));
    write_rows(out, &screen);
    if (session->settings.at_given)
        lcd_print_between(out, "<p>This is the screen at ",
                          lcd_describe_time(session->settings.at).text, ".</p>\n");
}

/* Findings */

static void write_notes(FILE *out, const char *before, const lcd_notes *notes, const char *after) {
    for (size_t i = 0; lcd_get_note(notes, i); i++)
        lcd_print_between(out, before, lcd_get_note(notes, i), after);
    if (notes->omitted_count > 0)
        (void)fprintf(out, "%sand %" PRIu64 " more%s", before, notes->omitted_count, after);
}

static void write_other_occurrences(FILE *out, const html_records *records,
                                    const lcd_session *session, lcd_rule rule) {
    const lcd_rule_result *counter = &lcd_session_get_results(session)->rules[rule];
    uint64_t drawn = 1;
    bool passed_worst = false;
    for (size_t i = 0; i < records->finding_counts[rule] && drawn < HTML_MAX_DIAGRAMS; i++) {
        const lcd_finding *finding = &records->findings[rule][i];
        if (!passed_worst && finding->time == counter->worst.time) {
            passed_worst = true;
        } else if (ftell(out) < HTML_MAX_BYTES / 2) {
            if (drawn++ == 1)
                (void)fputs("<details><summary>The other cases</summary>\n", out);
            lcd_print_between(out, "<p>",
                              lcd_describe_finding_in_run(lcd_session_get_config(session),
                                                          lcd_session_get_results(session), finding)
                                  .text,
                              "</p>\n");
            write_diagram(out, records, session, finding);
        }
    }
    if (drawn > 1)
        (void)fputs("</details>\n", out);
    if (drawn < counter->count)
        (void)fprintf(out, "<p class=\"faint\">Drawn: %" PRIu64 " of %" PRIu64 " cases.</p>\n",
                      drawn, counter->count);
}

static void write_origin(FILE *out, const lcd_session *session, lcd_rule rule) {
    const lcd_origin *origin = &session->origins[rule];
    lcd_message cycles = lcd_summarise_cycles(session, rule);
    if (*cycles.text)
        lcd_print_between(out, "<p>", cycles.text, ".</p>\n");
    for (size_t i = 0; i < origin->location_count; i++) {
        const lcd_source_location *location = &origin->locations[i];
        LCD_AUTO_FREE char *name = lcd_format_location(location);
        LCD_AUTO_FREE char *summary = lcd_summarise_location(location);
        lcd_print_between(out, "<p class=\"place\"><code>", name, "</code>: ");
        lcd_print_between(out, "", summary, "");
        if (location->text)
            lcd_print_between(out, "<code class=\"line\">", location->text, "</code>");
        (void)fputs("</p>\n", out);
    }
}

static void write_rule(FILE *out, const html_records *records, const lcd_session *session,
                       lcd_rule rule) {
    const lcd_rule_info *about = lcd_rule_get_info(rule);
    const char *severity = lcd_severity_get_name(about->severity);
    const char *expected_label =
        session->settings.expected & LCD_RULE_BIT(rule) ? ", expected" : "";
    (void)fprintf(out, "<section id=\"%s\">\n<h3 class=\"%s\">%s <small>%s%s</small></h3>\n",
                  about->name, severity, about->name, severity,
                  session->settings.waived & LCD_RULE_BIT(rule) ? ", waived" : expected_label);
    LCD_AUTO_FREE char *summary = lcd_summarise_rule(lcd_session_get_outcome(session, 0), rule);
    lcd_print_between(out, "<p>", summary, "</p>\n");
    write_origin(out, session, rule);
    write_diagram(out, records, session, &lcd_session_get_results(session)->rules[rule].worst);
    lcd_print_between(out, "<p class=\"faint\">", about->why, "</p>\n");
    write_other_occurrences(out, records, session, rule);
    (void)fputs("</section>\n", out);
}

static void write_findings(FILE *out, const html_records *records, const lcd_session *session) {
    lcd_causes causes = lcd_order_findings(lcd_session_get_results(session));
    bool any = causes.count > 0 || session->failures.count > 0;
    (void)fputs("<h2>Findings</h2>\n", out);
    write_notes(out, "<p class=\"fail\">", &session->failures, "</p>\n");
    for (size_t i = 0; i < causes.count; i++)
        write_rule(out, records, session, causes.order[i]);
    if (!any)
        (void)fputs("<p>None.</p>\n", out);
    lcd_alternative_screen others[LCD_MAX_ALTERNATIVE_SCREENS];
    for (size_t i = 0, count = lcd_get_alternative_screens(session, others); i < count; i++) {
        lcd_print_between(out, "<p>", others[i].caption, "</p>\n");
        write_rows(out, &others[i].screen);
    }
}

/* Slack, other ICs and assumptions */

static void write_slack(FILE *out, const lcd_results *results) {
    (void)fputs("<h2>Slack</h2>\n<table id=\"slack\">\n<tr><th>rule</th><th class=\"n\">limit</th>"
                "<th class=\"n\">worst</th><th class=\"n\">slack</th><th></th></tr>\n",
                out);
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        if (!lcd_has_slack(results, rule))
            continue;
        const lcd_rule_result *counter = &results->rules[rule];
        const lcd_rule_info *about = lcd_rule_get_info(rule);
        const char *undecided_reason =
            lcd_results_get_undecided_reason(results, rule) ? "undecided" : "";
        (void)fprintf(
            out,
            "<tr class=\"%s\"><td>%s</td><td class=\"n\">%s %s</td><td class=\"n\">%s</td>"
            "<td class=\"n\">%s</td><td>%s</td></tr>\n",
            counter->count > 0 ? lcd_severity_get_name(about->severity) : "", about->name,
            about->limit == LCD_MAXIMUM ? "≤" : "≥",
            lcd_describe_time(counter->tightest_limit).text,
            lcd_describe_time(counter->tightest).text,
            lcd_describe_time(lcd_compute_slack(rule, counter->tightest, counter->tightest_limit))
                .text,
            counter->count > 0 ? "broken" : undecided_reason);
    }
    (void)fputs("</table>\n", out);
}

static void write_other_ics(FILE *out, const lcd_session *session) {
    if (lcd_session_get_ic_verdict(session, 0) == LCD_NO_VERDICT)
        return;
    (void)fputs("<h2>The same traffic on other ICs</h2>\n<table id=\"other-ics\">\n", out);
    for (size_t i = 1; i < lcd_session_get_ic_count(session); i++) {
        lcd_outcome other = lcd_session_get_outcome(session, i);
        lcd_rule_set failing = lcd_session_get_failing_rules(session, other.results);
        lcd_print_between(out, "<tr><th class=\"n\">", other.config->ic.name, "</th>");
        lcd_print_between(out,
                          lcd_session_get_ic_verdict(session, i) == LCD_FAILED
                              ? "<td><b class=\"fail\">"
                              : "<td><b class=\"pass\">",
                          lcd_summarise_verdict(session, i).text, "</b>");
        /* List only the rules that the module's own IC does not also break. */
        for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
            if (!(failing & LCD_RULE_BIT(rule)) ||
                lcd_session_get_results(session)->rules[rule].count > 0)
                continue;
            LCD_AUTO_FREE char *summary = lcd_summarise_rule(other, rule);
            lcd_print_between(out, "<br/>", summary, "");
        }
        (void)fputs("</td></tr>\n", out);
    }
    (void)fputs("</table>\n", out);
}

static void write_backpack(FILE *out, const lcd_session *session) {
    lcd_backpack_state backpack = lcd_backpack_get_state(session);
    if (!backpack.name || backpack.address < 0)
        return;
    lcd_print_between(out, "<li>the backpack is <code>", backpack.name, "</code>");
    (void)fprintf(out, " at 0x%02X%s</li>\n", backpack.address,
                  !backpack.has_backlight ? ""
                  : lcd_session_get_reported_display(session)->backlight_off
                      ? ", with its backlight off"
                      : ", with its backlight on");
}

static void write_pins_and_assumptions(FILE *out, const lcd_session *session) {
    (void)fputs("<h2>Pins and assumptions</h2>\n<ul>\n", out);
    for (lcd_role role = 0; role < LCD_ROLE_COUNT; role++) {
        if (session->pin_names[role]) {
            lcd_print_between(out, "<li>", lcd_get_role_name(role), " is ");
            lcd_print_between(out, "<code>", session->pin_names[role], "</code></li>\n");
        }
    }
    if (session->backpack)
        write_backpack(out, session);
    write_notes(out, "<li>", &session->assumptions, "</li>\n");
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        const char *reason =
            lcd_results_get_undecided_reason(lcd_session_get_results(session), rule);
        if (reason) {
            lcd_print_between(out, "<li>", lcd_rule_get_info(rule)->name, " is undecided: ");
            lcd_print_between(out, "", reason, "</li>\n");
        }
    }
    (void)fputs("</ul>\n", out);
}

bool write_page(FILE *out, html_records *records, const lcd_session *session, lcd_problem *error) {
    write_heading(out, session);
    if (!write_picture(out, session, error))
        return false;
    write_screen(out, session);
    write_findings(out, records, session);
    if (lcd_session_get_results(session)->strobes > 0)
        write_slack(out, lcd_session_get_results(session));
    if (lcd_session_get_results(session)->strobes > 0 && lcd_session_get_ic_count(session) > 1)
        write_other_ics(out, session);
    write_pins_and_assumptions(out, session);
    (void)fprintf(out, "<h2>Transactions (%" PRIu64 ")</h2>\n",
                  lcd_session_get_results(session)->transactions);
    write_listing(out, records);
    (void)fputs("<p class=\"faint\">lcdsim " LCDSIM_VERSION "</p>\n</body>\n</html>\n", out);
    return true;
}

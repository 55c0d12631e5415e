/* Records a session's notes and findings, and dispatches its events to the outputs. */
#include "base/array.h"
#include "base/escape.h"
#include "base/memory.h"
#include "session/chips.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Outputs keep only the first few findings of each rule, so later ones reuse the worst one's
 * message. */
enum { MESSAGES_PER_RULE = 32 };

void lcd_session_add_output(lcd_session *session, lcd_output *output) {
    lcd_output **last = &session->outputs;
    while (*last)
        last = &(*last)->next;
    output->next = nullptr;
    *last = output;
}

void lcd_output_free(lcd_output *output) {
    free(output);
}

void lcd_session_set_pin_name(lcd_session *session, lcd_role role, const char *name) {
    free(session->pin_names[role]);
    session->pin_names[role] = lcd_format("%s", name);
}

void lcd_free_notes(lcd_notes *notes) {
    while (notes->count > 0)
        free(notes->texts[--notes->count]);
    notes->omitted_count = 0;
}

void lcd_add_note(lcd_notes *notes, const char *format, ...) {
    if (notes->count == LCD_MAX_NOTES) {
        notes->omitted_count++;
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    notes->texts[notes->count++] = lcd_format_list(format, arguments);
    va_end(arguments);
}

const char *lcd_get_note(const lcd_notes *notes, size_t index) {
    if (index < notes->count)
        return notes->texts[index];
    return index - notes->count < notes->overflow_count ? notes->overflow[index - notes->count]
                                                        : nullptr;
}

void lcd_session_add_expectation(lcd_session *session, lcd_expectation_result result) {
    *LCD_APPEND(session->expectations, session->expectation_count) = result;
    lcd_notes *failures = &session->failures;
    if (result.failure && failures->count < LCD_MAX_NOTES)
        lcd_add_note(failures, "%s", result.failure);
    else if (result.failure)
        *LCD_APPEND(failures->overflow, failures->overflow_count) = result.failure;
}

void lcd_session_reject(lcd_session *session, const char *format, ...) {
    if (session->rejection_reason)
        return;
    va_list arguments;
    va_start(arguments, format);
    session->rejection_reason = lcd_format_list(format, arguments);
    va_end(arguments);
}

void lcd_session_set_screen_if_rewired(lcd_session *session, const lcd_screen *screen) {
    session->screen_if_rewired = lcd_reallocate(session->screen_if_rewired, 1, sizeof *screen);
    *session->screen_if_rewired = *screen;
}

void lcd_session_add_location(lcd_session *session, lcd_rule rule,
                              const lcd_source_location *location) {
    lcd_origin_add(&session->origins[rule], location);
}

void lcd_session_set_clock(lcd_session *session, lcd_rule rule, const lcd_clock *clock) {
    for (lcd_rule each = 0; each < LCD_RULE_COUNT; each++)
        if (each == rule || rule == LCD_RULE_COUNT)
            session->origins[each].clock = *clock;
}

/* Events */

void lcd_session_notify_step(lcd_session *session) {
    for (lcd_output *output = session->outputs; output; output = output->next)
        if (output->step)
            output->step(output, session);
}

void lcd_session_notify_transaction(lcd_session *session, const lcd_transaction *transaction) {
    for (lcd_output *output = session->outputs; output; output = output->next)
        if (output->transaction)
            output->transaction(output, session, transaction);
}

void lcd_session_notify_stimulus(lcd_session *session, const lcd_stimulus_event *event) {
    for (lcd_output *output = session->outputs; output; output = output->next)
        if (output->stimulus)
            output->stimulus(output, event);
}

void lcd_session_notify_finding(lcd_session *session, const lcd_finding *finding) {
    for (lcd_output *output = session->outputs; output; output = output->next)
        if (output->finding)
            output->finding(output, session, finding);
}

void lcd_session_add_finding(lcd_session *session, lcd_finding finding, uint64_t count,
                             const char *format, ...) {
    lcd_rule_result *counter = &session->chips->added_findings.rules[finding.rule];
    if (counter->count < MESSAGES_PER_RULE || lcd_rule_result_is_worst(counter, &finding)) {
        lcd_message message;
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(message.text, sizeof message.text, format, arguments);
        va_end(arguments);
        finding.message = *LCD_APPEND(session->messages, session->message_count) =
            lcd_escape_text(message.text);
    } else {
        finding.message = counter->worst.message;
    }
    session->chips->has_added_findings = true;
    lcd_rule_result_add_finding(counter, &finding, count);
    lcd_session_notify_finding(session, &finding);
}

void lcd_session_set_undecided(lcd_session *session, lcd_rule rule, const char *reason) {
    session->chips->has_added_findings = true;
    session->chips->added_findings.rules[rule].undecided = reason;
}

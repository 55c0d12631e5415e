/* The life cycle of a session: creation, forking, beginning, ending and destruction. */
#include "base/memory.h"
#include "session/backpack/backpack.h"
#include "session/chips.h"

#include <stdlib.h>
#include <string.h>

lcd_session *lcd_session_create(const lcd_settings *settings, const char *name) {
    lcd_session *session = lcd_allocate(1, sizeof *session);
    session->settings = *settings;
    session->name = lcd_format("%s", name);
    return session;
}

static void copy_strings(char **texts, size_t count) {
    for (size_t i = 0; i < count; i++)
        texts[i] = lcd_copy_string(texts[i]);
}

lcd_session *lcd_session_fork(const lcd_session *session, bool with_other_ics) {
    lcd_session *copy = lcd_copy_array(session, 1, sizeof *copy);
    copy->outputs = nullptr;
    copy->messages = nullptr;
    copy->message_count = 0;
    copy->expectations = nullptr;
    copy->failures.overflow = nullptr;
    copy->expectation_count = copy->failures.overflow_count = 0;
    copy->screen_if_rewired = nullptr;
    memset(copy->origins, 0, sizeof copy->origins);
    copy_strings(&copy->name, 1);
    copy_strings(&copy->rejection_reason, 1);
    copy_strings(copy->pin_names, LCD_ROLE_COUNT);
    copy_strings(copy->assumptions.texts, copy->assumptions.count);
    copy_strings(copy->failures.texts, copy->failures.count);
    copy->chips = lcd_chips_copy(session->chips, copy, with_other_ics);
    copy->port = &copy->chips->port;
    if (session->backpack) {
        copy->backpack = lcd_backpack_copy(session->backpack, copy, copy->port);
        copy->port = lcd_backpack_get_port(copy->backpack);
    }
    return copy;
}

static void free_strings(char **texts, size_t count) {
    for (size_t i = 0; i < count; i++)
        free(texts[i]);
}

void lcd_session_free(lcd_session *session) {
    if (!session)
        return;
    for (lcd_output *output = session->outputs, *next = nullptr; output; output = next) {
        next = output->next;
        if (output->destroy)
            output->destroy(output);
    }
    free_strings(session->pin_names, LCD_ROLE_COUNT);
    lcd_free_notes(&session->assumptions);
    lcd_free_notes(&session->failures);
    free_strings(session->messages, session->message_count);
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        lcd_origin_free(&session->origins[rule]);
    for (size_t i = 0; i < session->expectation_count; i++) {
        free(session->expectations[i].name);
        free(session->expectations[i].failure);
    }
    free(session->expectations);
    free((void *)session->failures.overflow);
    free(session->screen_if_rewired);
    free(session->rejection_reason);
    free(session->messages);
    lcd_backpack_free(session->backpack);
    lcd_chips_free(session->chips);
    free(session->name);
    free(session);
}

/* The run */

bool lcd_session_begin(lcd_session *session, const lcd_source *source, lcd_start start,
                       lcd_problem *error) {
    lcd_source chip_source;
    if (!lcd_backpack_derive_source(&session->settings, source, &chip_source, error))
        return false;
    session->chips = lcd_chips_create(session, &chip_source, start, error);
    if (!session->chips)
        return false;
    session->port = &session->chips->port;
    if (source->wired & LCD_SDA) {
        session->backpack = lcd_backpack_create(session, source, session->port, error);
        if (!session->backpack)
            return false;
        session->port = lcd_backpack_get_port(session->backpack);
    }
    for (lcd_output *output = session->outputs; output; output = output->next)
        if (output->begin && !output->begin(output, session, error))
            return false;
    return true;
}

void lcd_session_end(lcd_session *session) {
    lcd_progress_erase(&session->progress);
    if (!session->chips || session->has_ended)
        return;
    session->has_ended = true;
    if (session->backpack)
        lcd_backpack_finish(session->backpack);
    lcd_session_finish_chips(session);
    const lcd_settings *settings = &session->settings;
    lcd_ps end = lcd_session_get_time(session);
    if (!settings->at_given || settings->at <= end || end <= -LCD_TIME_MAX)
        lcd_session_check_expected(session);
    else if (settings->expect)
        lcd_session_reject(session,
                           "--expect cannot be checked: the input ends at %s, before --at %s; give "
                           "an earlier --at, or a longer input",
                           lcd_describe_time(end).text, lcd_describe_time(settings->at).text);
    else
        lcd_add_note(&session->assumptions,
                     "the run ends at %s, before --at: the screen is the last one",
                     lcd_describe_time(end).text);
}

bool lcd_session_finish(lcd_session *session, lcd_problem *error) {
    lcd_session_end(session);
    for (lcd_output *output = session->outputs; output; output = output->next)
        if (output->finish && !output->finish(output, session, error))
            return false;
    return true;
}

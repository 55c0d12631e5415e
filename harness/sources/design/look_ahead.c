#include "sources/design/look_ahead.h"

#include "base/process.h"
#include "sources/design/simulator.h"

#include <string.h>
#include <unistd.h>

constexpr lcd_ps CHECK_INTERVAL_PS = 10 * LCD_MS;
/* A screen with this few characters, or whose host never strobes faster than this, may be typed
 * slowly, at up to this time for each. */
constexpr lcd_ps MIN_SLOW_INTERVAL_PS = 10 * LCD_MS;
constexpr unsigned MAX_BEGUN_CHARACTERS = 2;
constexpr lcd_ps MAX_CHARACTER_TIME_PS = 2 * LCD_S;
constexpr lcd_ps GROWTH_END_PS = STIMULUS_DEFAULT_TIMEOUT - 200 * LCD_MS;

/* Returns the number of pairs of an IC and a rule, at least as severe as `severity`, that it broke.
 */
static uint64_t count_broken_rules(const lcd_session *session, lcd_severity severity) {
    uint64_t count = 0;
    for (size_t ic = 0; ic < lcd_session_get_ic_count(session); ic++) {
        const lcd_results *results = lcd_session_get_outcome(session, ic).results;
        for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
            count += results->rules[rule].count > 0 &&
                     lcd_rule_get_info(rule)->severity <= severity &&
                     !(session->settings.waived & LCD_RULE_BIT(rule));
    }
    return count;
}

/* Returns how many errors are found only by ending the run now. */
static uint64_t count_final_errors(const lcd_session *session) {
    lcd_session *ended = lcd_session_fork(session, true);
    ended->settings.expect = nullptr;
    lcd_session_end(ended);
    uint64_t count = count_broken_rules(ended, LCD_ERROR) - count_broken_rules(session, LCD_ERROR);
    lcd_session_free(ended);
    return count;
}

static void check_rules(look_ahead *self, lcd_ps now) {
    lcd_port_advance(self->session->port, now);
    uint64_t count = count_broken_rules(self->session, LCD_WARNING);
    if (count > self->broken_count)
        self->result.last_finding_ps = now;
    self->broken_count = count;
}

/* Returns the number of characters that `screen` adds to `old_screen`, or -1 if it changes one. */
static int count_added_characters(const lcd_screen *old_screen, const lcd_screen *screen) {
    int count = 0;
    for (unsigned row = 0; row < screen->glass.rows; row++) {
        for (unsigned column = 0; column < screen->glass.columns; column++) {
            if (screen->codes[row][column] == old_screen->codes[row][column])
                continue;
            if (old_screen->codes[row][column] != LCD_SPACE)
                return -1;
            count++;
        }
    }
    return count;
}

static void begin_growth(look_ahead *self, lcd_ps now, lcd_ps min_interval_ps) {
    lcd_screen blank;
    memset(blank.codes, LCD_SPACE, sizeof blank.codes);
    self->screen = lcd_session_get_screen(self->session);
    if (min_interval_ps >= MIN_SLOW_INTERVAL_PS ||
        count_added_characters(&blank, &self->screen) <= (int)MAX_BEGUN_CHARACTERS)
        self->growth_deadline_ps = now + MAX_CHARACTER_TIME_PS;
}

static void check_growth(look_ahead *self, lcd_ps now) {
    if (now >= self->growth_deadline_ps || now >= GROWTH_END_PS)
        return;
    lcd_screen screen = lcd_session_get_screen(self->session);
    int count = count_added_characters(&self->screen, &screen);
    self->screen = screen;
    if (count > 0)
        self->result.last_growth_ps = now;
    if (count != 0)
        self->growth_deadline_ps = count > 0 ? now + MAX_CHARACTER_TIME_PS : 0;
}

void look_ahead_begin(look_ahead *self, const lcd_session *session, lcd_ps min_interval_ps) {
    self->result = (look_ahead_result){.checked_ps = lcd_session_get_time(session)};
    self->result_fd = lcd_fork_for_result(&self->result, sizeof self->result);
    if (self->result_fd < 0)
        return;
    self->session = lcd_session_fork(session, true);
    self->broken_count = count_broken_rules(session, LCD_WARNING);
    self->session->progress.enabled = self->session->progress.is_line_displayed = false;
    self->final_error_count = count_final_errors(self->session);
    begin_growth(self, self->result.checked_ps, min_interval_ps);
}

lcd_ps look_ahead_step(look_ahead *self, lcd_ps now) {
    if (now >= self->next_check_ps) {
        check_rules(self, now);
        check_growth(self, now);
        self->next_check_ps = (now / CHECK_INTERVAL_PS + 1) * CHECK_INTERVAL_PS;
    }
    return now < LOOK_AHEAD_END_PS ? self->next_check_ps : LCD_NEVER;
}

void look_ahead_note(const look_ahead *self, lcd_notes *notes) {
    lcd_add_note(
        notes, "the rules were checked up to %s%s%s",
        lcd_describe_time(self->result.checked_ps).text,
        self->result.checked_ps < LOOK_AHEAD_END_PS ? "; --for sets a longer time" : "",
        self->result.last_finding_ps > 0
            ? "; the screen is the first screenful, and the waveform goes on to the findings"
            : "");
}

void look_ahead_exit(look_ahead *self, lcd_ps now, bool has_failed) {
    check_rules(self, now);
    if (has_failed || count_final_errors(self->session) > self->final_error_count)
        self->result.last_finding_ps = now + has_failed;
    self->result.checked_ps = now;
    _exit(write(self->result_fd, &self->result, sizeof self->result) < 0);
}

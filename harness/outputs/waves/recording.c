/* Converts the events of a run to value changes of tracks. */
#include "outputs/waves/recording.h"

#include "base/array.h"
#include "base/escape.h"
#include "base/memory.h"
#include "outputs/waves/span.h"
#include "outputs/waves/waves.h"
#include "session/backpack/backpack.h"

#include <stdlib.h>
#include <string.h>

/* Bit positions in a step_record. */
enum { BACKLIGHT_SHIFT = 15, FIRST_CHIP_SHIFT = 16, CHIP_BITS = 8 };
static_assert(LCD_SDA < 1 << BACKLIGHT_SHIFT);

/* Tracks */

/* Adds a track. Dots separate the scopes of `path`; other non-identifier characters become
 * underscores. */
static track *add_track(recording *run, track_group group, track_kind kind, unsigned width,
                        const char *path) {
    static const char *const scopes[] = {"stimulus.", "",      "",     "model.",
                                         "screen.",   "host.", "host."};
    static const char identifier_characters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    char *scope = lcd_format("lcdsim.%s%s", scopes[group], *path ? path : "_");
    for (char *character = scope + 1; *character; character++)
        if (*character == '.' ? character[-1] == '.' || !character[1]
                              : !strchr(identifier_characters, *character))
            *character = '_';
    char *last = strrchr(scope, '.') + 1;
    track *added = LCD_APPEND(run->tracks, run->track_count);
    *added = (track){scope, lcd_format("%s", last), group, kind, width, 0, 0};
    *last = '\0';
    return added;
}

static void add_pins(recording *run, const lcd_session *session) {
    static const struct {
        const char *name;
        uint16_t pins;
    } rows[] = {{"lcd_e", LCD_E},   {"lcd_e2", LCD_E2}, {"lcd_rs", LCD_RS},
                {"lcd_rw", LCD_RW}, {"lcd_db", LCD_DB}, {"lcd_db_oe", LCD_OE}};
    unsigned shown =
        LCD_E | LCD_RS | LCD_RW | LCD_DB | lcd_session_get_config(session)->source.wired;
    if (lcd_glass_count_chips(&session->settings.module.glass) > 1)
        shown |= LCD_E2;
    for (size_t i = 0; i < LCD_COUNT_OF(rows); i++) {
        /* The backpack prefix makes `check` read the waveform back through its I²C bus. */
        LCD_AUTO_FREE char *name = session->backpack
                                       ? lcd_format("backpack.%s", rows[i].name + strlen("lcd_"))
                                       : lcd_format("%s", rows[i].name);
        if (rows[i].pins & shown)
            add_track(run, GROUP_PINS, TRACK_BITS, rows[i].pins == LCD_DB ? 8 : 1, name)->pins =
                rows[i].pins;
    }
}

static void add_i2c(recording *run) {
    add_track(run, GROUP_I2C, TRACK_BITS, 1, "lcd_scl")->pins = LCD_SCL;
    add_track(run, GROUP_I2C, TRACK_BITS, 1, "lcd_sda")->pins = LCD_SDA;
    run->i2c_text = run->track_count;
    add_track(run, GROUP_I2C, TRACK_TEXT, 0, "i2c");
    add_track(run, GROUP_I2C, TRACK_BITS, 1, "backlight")->step_mask = 1U << BACKLIGHT_SHIFT;
}

/* Adds the track of a driven input, whose first event sets its width. KEY[1] becomes KEY_1. */
static void add_input_track(recording *run, const char *name) {
    LCD_AUTO_FREE char *path = lcd_format("inputs.%.*s", (int)strcspn(name, "]"), name);
    add_track(run, GROUP_STIMULUS, TRACK_BITS, 1, path);
}

static void record_signal(void *listener, size_t index, lcd_ps time, const char *bits) {
    recording *run = listener;
    unsigned width = run->signals->items[index].info.width;
    char text[LCD_PROBE_MAX_WIDTH + 1] = "";
    for (unsigned i = 0; i < width; i++)
        text[i] = (char)(bits && *bits && strchr("01z", *bits++) ? bits[-1] : 'x');
    event_sorter_add(&run->changes, time, run->first_signal + (unsigned)index, text);
}

static uint16_t get_unwired_lines(const lcd_session *session) {
    return LCD_DB & (uint16_t)~lcd_session_get_config(session)->source.wired;
}

void recording_begin(recording *run, const lcd_session *session) {
    const lcd_glass *glass = &session->settings.module.glass;
    *run =
        (recording){.start = LCD_NEVER,
                    .signals = session->signals,
                    .is_4bit_wired = !(lcd_session_get_config(session)->source.wired & LCD_DB_LOW)};
    run->unwired_lines = get_unwired_lines(session);
    for (unsigned code = 0; code < LCD_COUNT_OF(run->characters); code++) {
        char *character = run->characters[code];
        character[sizeof *run->characters - 1] =
            (char)lcd_utf8_encode(lcd_rom_to_unicode(glass->rom, (uint8_t)code), character);
    }
    add_track(run, GROUP_MODEL, TRACK_TEXT, 0, "instruction");
    add_track(run, GROUP_MODEL, TRACK_TEXT, 0, "finding");
    add_track(run, GROUP_MODEL, TRACK_EVENT, 1, "marker");
    add_pins(run, session);
    if (session->backpack)
        add_i2c(run);
    run->first_chip = run->track_count;
    for (unsigned i = 0; i < run->first_chip; i++)
        run->tracks[i].step_mask |= run->tracks[i].pins;
    for (unsigned chip = 0; chip < lcd_glass_count_chips(glass); chip++) {
        unsigned shift = FIRST_CHIP_SHIFT + CHIP_BITS * run->chip_count++;
        add_track(run, GROUP_MODEL, TRACK_BITS, 1, chip == 0 ? "busy" : "busy2")->step_mask =
            0x80U << shift;
        add_track(run, GROUP_MODEL, TRACK_BITS, 7, chip == 0 ? "address" : "address2")->step_mask =
            0x7FU << shift;
    }
    run->first_row = run->track_count;
    for (unsigned row = 0; row < glass->rows; row++)
        add_track(run, GROUP_SCREEN, TRACK_TEXT, 0,
                  (char[]){'r', 'o', 'w', (char)('1' + row), '\0'});
    run->first_stimulus = run->track_count;
    if (session->input_count > 0) {
        add_track(run, GROUP_STIMULUS, TRACK_TEXT, 0, "step");
        event_sorter_add(&run->changes, 0, run->first_stimulus, "");
    }
    for (size_t i = 0; i < session->input_count; i++)
        add_input_track(run, session->input_names[i]);
    run->first_signal = run->track_count;
    if (run->signals) {
        run->signals->listen = record_signal;
        run->signals->listener = run;
        run->signals->keep_all = session->settings.all_clocks;
    }
}

void recording_end(recording *run, const lcd_session *session) {
    run->end = lcd_session_get_time(session);
    for (size_t i = 0; run->signals && i < run->signals->count; i++) {
        const lcd_probe_info *signal = &run->signals->items[i].info;
        add_track(run, signal->in_view ? GROUP_HOST : GROUP_HIDDEN, TRACK_BITS, signal->width,
                  signal->name);
    }
    event_sorter_rewind(&run->changes);
}

void recording_free(recording *run) {
    event_sorter_close(&run->changes);
    lcd_spool_clear(&run->step_records);
    for (unsigned i = 0; i < run->track_count; i++) {
        free(run->tracks[i].scope);
        free(run->tracks[i].name);
    }
    for (size_t i = 0; i < run->step_count; i++)
        free((char *)run->steps[i].label);

    free(run->tracks);
}

/* Values */

static void record_rows(recording *run, const lcd_session *session, bool all) {
    lcd_screen screen = lcd_session_get_screen(session);
    for (unsigned row = 0; row < screen.glass.rows; row++) {
        if (!all && memcmp(screen.codes[row], run->screen.codes[row], screen.glass.columns) == 0)
            continue;
        /* The bars make spaces visible, and stop GTKWave from parsing ?red? as a colour. */
        char framed[EVENT_TEXT_SIZE];
        static_assert(sizeof framed > LCD_ROW_TEXT_SIZE + sizeof *run->characters);
        char *end = stpcpy(framed, "|");
        for (unsigned column = 0; column < screen.glass.columns; column++) {
            const char *character = run->characters[screen.codes[row][column]];
            memcpy(end, character, sizeof *run->characters);
            end += character[sizeof *run->characters - 1];
        }
        (void)stpcpy(end, "|");
        event_sorter_add(&run->changes, lcd_session_get_time(session), run->first_row + row,
                         framed);
    }
    run->screen = screen;
}

[[gnu::noinline]] static void record_start(recording *run, const lcd_session *session) {
    run->start = lcd_session_get_time(session);
    run->origin = lcd_session_get_time(session) < 0 ? lcd_session_get_time(session) : 0;
    event_sorter_add(&run->changes, lcd_session_get_time(session), TRACK_INSTRUCTION, "");
    record_rows(run, session, true);
}

lcd_pins get_displayed_pins(const lcd_session *session) {
    lcd_pins pins = lcd_session_get_wire_levels(session);
    pins.z |= get_unwired_lines(session);
    pins.level &= (uint16_t)~pins.z;
    return pins;
}

void recording_add_step(recording *run, const lcd_session *session) {
    lcd_ps now = lcd_session_get_time(session);
    if (now == -LCD_TIME_MAX)
        return;
    if (run->start == LCD_NEVER)
        record_start(run, session);
    lcd_pins pins = lcd_session_get_wire_levels(session);
    uint32_t level = pins.level;
    if (session->backpack)
        level |= (uint32_t)lcd_backpack_get_state(session).backlight_on << BACKLIGHT_SHIFT;
    level |= (uint32_t)lcd_session_get_status(session, 0) << FIRST_CHIP_SHIFT;
    if (run->chip_count > 1)
        level |= (uint32_t)lcd_session_get_status(session, 1) << (FIRST_CHIP_SHIFT + CHIP_BITS);
    step_record step = {now, level, pins.x, pins.z | run->unwired_lines};
    event_sorter *changes = &run->changes;
    changes->has_failed = changes->has_failed ||
                          !lcd_spool_write(&run->step_records, &step, sizeof step, &changes->error);
}

static void add_detail_window(recording *run, span window) {
    if (run->signals)
        lcd_probes_add_detail_window(run->signals, window);
}

/* Adds the DDRAM write `transaction` to the first burst, unless that has ended. */
static void record_text_time(recording *run, const lcd_transaction *transaction) {
    /* A gap this many times the first one separates two bursts. */
    constexpr lcd_ps MAX_GAP_RATIO = 4;
    const lcd_ps *times = run->text_times;
    unsigned count = run->burst_count;
    if (count == run->screen.glass.columns ||
        (count > 1 &&
         (transaction->start - times[count - 1]) / MAX_GAP_RATIO > times[1] - times[0]))
        return;
    run->text_times[run->burst_count++] = transaction->start;
    if (count > 0 && transaction->byte == LCD_SPACE)
        return;
    run->text_count = run->burst_count;
    run->text_end = transaction->end;
}

void recording_add_transaction(recording *run, const lcd_session *session,
                               const lcd_transaction *transaction) {
    if (!run->has_transaction) {
        run->first_transaction = *transaction;
        add_detail_window(run, (span){transaction->start, transaction->end});
    }
    run->has_transaction = true;
    if (transaction->op == LCD_OP_WRITE_DATA && !transaction->in_cgram)
        record_text_time(run, transaction);
    event_sorter_add(&run->changes, transaction->start, TRACK_INSTRUCTION,
                     lcd_describe_transaction(transaction).text);
    if (transaction->op != LCD_OP_READ_STATUS)
        record_rows(run, session, false);
}

static void record_input(recording *run, const lcd_stimulus_event *event) {
    unsigned index = run->first_stimulus + 1 + (unsigned)event->input_index;
    char bits[8 * sizeof event->value + 1] = "";
    for (unsigned i = 0; i < event->width; i++)
        bits[i] = event->value >> (event->width - 1 - i) & 1 ? '1' : '0';
    run->tracks[index].width = event->width;
    event_sorter_add(&run->changes, event->time, index, bits);
}

/* Adds a marker that has only the keyword of the step `label`, because longer labels would overlap.
 * Simultaneous steps share a marker. */
static void add_step_marker(recording *run, lcd_ps time, const char *label) {
    LCD_AUTO_FREE char *keyword = lcd_format("%.*s", (int)strcspn(label, " "), label);
    marker *last = run->step_count > 0 ? &run->steps[run->step_count - 1] : nullptr;
    if (last && last->time == time) {
        LCD_AUTO_FREE char *earlier = (char *)last->label;
        last->label = lcd_format(strstr(earlier, keyword) ? "%s" : "%s, %s", earlier, keyword);
    } else if (run->step_count < MAX_MARKERS) {
        run->steps[run->step_count++] = (marker){time, lcd_format("%s", keyword)};
    }
}

void recording_add_stimulus_event(recording *run, const lcd_stimulus_event *event) {
    if (!event->label) {
        record_input(run, event);
        return;
    }
    LCD_AUTO_FREE char *label = lcd_escape_text(event->label);
    /* A label is truncated between characters, to fit the view's value column. */
    size_t length = strnlen(label, MIN_VALUE_LENGTH);
    while ((label[length] & 0xC0) == 0x80)
        length--;
    label[length] = '\0';
    if (run->first_stimulus < run->first_signal)
        event_sorter_add(&run->changes, event->time, run->first_stimulus, label);
    if (event->is_pending)
        return;
    if (event->time > run->last_step_time)
        run->last_action_time = run->last_step_time;
    run->last_step_time = event->time;
    if (event->is_failure && !run->first_failure.label) {
        run->first_failure = (marker){event->time, "first unmet expect"};
        run->first_failure_start = run->last_action_time;
    } else {
        add_step_marker(run, event->time, label);
    }
}

void recording_add_i2c_event(recording *run, const lcd_i2c_event *event) {
    event_sorter_add(&run->changes, event->start, run->i2c_text, lcd_i2c_describe(event).text);
}

lcd_message format_finding_label(const lcd_finding *finding) {
    const lcd_rule_info *about = lcd_rule_get_info(finding->rule);
    lcd_message label;
    if (about->limit == LCD_UNMEASURED)
        (void)snprintf(label.text, sizeof label.text, "%s", about->name);
    else
        (void)snprintf(label.text, sizeof label.text, "%s: %s, %s %s", about->name,
                       lcd_describe_time(finding->measured).text,
                       about->limit == LCD_MAXIMUM ? "allows" : "needs",
                       lcd_describe_time(finding->limit).text);
    return label;
}

void recording_add_finding(recording *run, const lcd_finding *finding) {
    event_sorter_add(&run->changes, finding->time, TRACK_FINDING,
                     format_finding_label(finding).text);
    /* Keep clock detail around every finding that may get a marker. */
    if (run->first_finding_count < MAX_MARKERS ||
        !(run->rules_seen & LCD_RULE_BIT(finding->rule))) {
        add_detail_window(run, get_measured_span(finding));
        if (finding->has_transaction)
            add_detail_window(run, (span){finding->transaction.start, finding->transaction.end});
    }
    run->rules_seen |= LCD_RULE_BIT(finding->rule);
    if (run->first_finding_count < MAX_MARKERS)
        run->first_findings[run->first_finding_count++] =
            (marker){finding->time, lcd_rule_get_info(finding->rule)->name};
}

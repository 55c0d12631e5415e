/* Writes the GTKWave save file: the tracks, their formats, the markers and the initial time
 * window. */
#include "base/escape.h"
#include "base/memory.h"
#include "outputs/waves/clocks.h"
#include "outputs/waves/recording.h"
#include "outputs/waves/span.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum {
    WINDOW_WIDTH = 1280,
    WINDOW_HEIGHT = 720,
    NAME_WIDTH = 170, /* The width of the longest name and its indent, in pixels. */
    CHARACTER_WIDTH = 8,

    BORDER_WIDTH = 50,
    ZOOM_PIXELS = 200, /* GTKWave's zoom is -log2 of the time across this many */
};

/* GTKWave's flags and colours for a trace. */
enum {
    HEX = 0x22,
    BINARY = 0x28,
    ASCII = 0x820,
    COMMENT = 0x200,
    GROUP_BEGIN = 0x800200,
    GROUP_END = 0x1000200,
};
enum { DEFAULT_COLOUR = 0, RED = 1, YELLOW = 3, GREEN = 4, VIOLET = 7 };

/* Writes the file names. A save file can name a program to run, so a name with control characters
 * is omitted. */
static void write_names(FILE *out, const char *dump_path, const char *view_path) {
    /* GTKWave locates the waveform by the relative path between these two entries. */
    const char *slash = strrchr(dump_path, '/');
    size_t directory_length = slash ? (size_t)(slash - dump_path) + 1 : 0;
    LCD_AUTO_FREE char *safe = lcd_escape_text(dump_path + directory_length);
    if (strcmp(safe, dump_path + directory_length) == 0)
        (void)fprintf(out, "[dumpfile] \"/%s\"\n[savefile] \"/%s\"\n", dump_path + directory_length,
                      view_path + directory_length);
}

/* Markers */

static int compare_marker_times(const void *a, const void *b) {
    const marker *first = a;
    const marker *second = b;
    if (first->time != second->time)
        return first->time < second->time ? -1 : 1;
    return strcmp(first->label, second->label);
}

static bool has_marker_at(const marker *markers, size_t count, lcd_ps time) {
    for (size_t i = 0; i < count; i++)
        if (markers[i].time == time)
            return true;
    return false;
}

/* Selects the first finding of each rule, the first unmet expectation, the earliest stimulus steps
 * and the earliest other findings, sorted by time, followed by the first strobe and the first
 * character. Returns their count. */
static size_t choose_markers(const recording *run, const lcd_results *results,
                             marker markers[MAX_MARKERS]) {
    constexpr size_t MAX_FINDING_MARKERS = MAX_MARKERS - 2;
    size_t count = 0;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT && count < MAX_FINDING_MARKERS; rule++)
        if (results->rules[rule].count > 0)
            markers[count++] =
                (marker){results->rules[rule].first.time, lcd_rule_get_info(rule)->name};
    if (run->first_failure.label && count < MAX_FINDING_MARKERS)
        markers[count++] = run->first_failure;
    for (size_t i = 0; i < run->step_count && count < MAX_FINDING_MARKERS; i++)
        markers[count++] = run->steps[i];
    for (size_t i = 0; i < run->first_finding_count && count < MAX_FINDING_MARKERS; i++)
        if (!has_marker_at(markers, count, run->first_findings[i].time))
            markers[count++] = run->first_findings[i];
    qsort(markers, count, sizeof *markers, compare_marker_times);
    if (run->has_transaction && !has_marker_at(markers, count, run->first_transaction.start))
        markers[count++] = (marker){run->first_transaction.start, "first strobe"};
    if (run->text_count > 0 && !has_marker_at(markers, count, run->text_times[0]))
        markers[count++] = (marker){run->text_times[0], "first character"};
    return count;
}

/* Simultaneous events share a marker, as their labels would overlap. */
static bool shares_previous_marker(const marker *markers, size_t index) {
    return index > 0 && markers[index].time == markers[index - 1].time;
}

static void write_markers(FILE *out, const recording *run, const marker *markers, size_t count) {
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        if (!shares_previous_marker(markers, i)) {
            (void)fprintf(out, " %" PRId64, markers[i].time - run->origin);
            used++;
        }
    }
    for (; used < MAX_MARKERS; used++)
        (void)fputs(" -1", out);
    char marker_id = 'A';
    for (size_t i = 0; i < count; i++) {
        const char *name = markers[i].label;
        if (shares_previous_marker(markers, i))
            (void)fprintf(out, ", %s", name);
        else
            (void)fprintf(out, "\n[markername] %c%s", marker_id++, name);
    }
    (void)fputc('\n', out);
}

/* The zoom */

static span get_transaction_span(const lcd_transaction *transaction) {
    return (span){transaction->start, transaction->end};
}

/* Returns the length of the longest value that the view must show in full: usually a row. */
static int get_value_length(const recording *run) {
    return MAX(run->screen.glass.columns + 2, MIN_VALUE_LENGTH);
}

static int get_names_width(const recording *run) {
    return NAME_WIDTH + CHARACTER_WIDTH * get_value_length(run);
}

static int get_waves_width(const recording *run) {
    return WINDOW_WIDTH - BORDER_WIDTH - get_names_width(run);
}

/* Returns a window on the end of the first text, with as many characters as leave each one the
 * width of a complete row. */
static span get_text_window(const recording *run) {
    unsigned last = run->text_count - 1;
    int row_width = CHARACTER_WIDTH * (run->screen.glass.columns + 2);
    lcd_ps slot_count = MAX(get_waves_width(run) / row_width, 2);
    lcd_ps pitch = last > 0 ? run->text_times[last] - run->text_times[last - 1] : 50 * LCD_US;
    /* GTKWave draws nothing after the end of the run. */
    lcd_ps end = MIN(run->text_times[last] + pitch, run->end);
    return (span){end - MIN(pitch, LCD_S) * slot_count, end};
}

static const lcd_finding *find_earliest_finding(const lcd_results *results) {
    const lcd_finding *earliest = nullptr;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        if (results->rules[rule].count > 0 &&
            (!earliest || results->rules[rule].first.time < earliest->time))
            earliest = &results->rules[rule].first;
    return earliest;
}

static span choose_initial_window(const recording *run, const lcd_session *session,
                                  const lcd_finding *finding) {
    if (!finding && run->first_failure.label)
        return span_pad((span){MIN(run->first_failure_start, run->first_failure.time - LCD_US),
                               run->first_failure.time},
                        20, 80);
    if (!finding && run->text_count > 0)
        return get_text_window(run);
    span window = {run->start, lcd_session_get_time(session)};
    if (finding && finding->rule == LCD_RULE_POWER_ON)
        window = (span){finding->time, finding->time};
    else if (finding)
        window = get_measured_span(finding);
    else if (run->has_transaction)
        window = get_transaction_span(&run->first_transaction);
    if (finding && finding->has_transaction)
        window = span_join(window, get_transaction_span(&finding->transaction));
    window.from =
        MIN(window.from, window.to - MAX(lcd_session_get_config(session)->ic.e_cycle, LCD_NS));
    /* Labels are drawn to the right of their edges, so pad that side more. */
    return span_pad(window, 40, 110);
}

static void write_position(FILE *out, const recording *run, const lcd_session *session) {
    marker markers[MAX_MARKERS];
    size_t count = choose_markers(run, lcd_session_get_results(session), markers);
    const lcd_finding *first = find_earliest_finding(lcd_session_get_results(session));
    span window = choose_initial_window(run, session, first);
    lcd_ps cursor = first                      ? first->time
                    : run->first_failure.label ? run->first_failure.time
                    : run->text_count > 0      ? run->text_end
                                               : run->first_transaction.end;
    double zoom = -log2((double)(window.to - window.from) * ZOOM_PIXELS / get_waves_width(run));
    (void)fprintf(out, "[timestart] %" PRId64 "\n[size] %d %d\n*%f %" PRId64,
                  MAX(window.from, run->start) - run->origin, WINDOW_WIDTH, WINDOW_HEIGHT, zoom,
                  first || run->has_transaction ? cursor - run->origin : -1);
    write_markers(out, run, markers, count);
}

/* Traces */

static int get_track_colour(const recording *run, unsigned index) {
    const track *shown = &run->tracks[index];
    bool is_decoded = shown->group == GROUP_MODEL || shown->kind == TRACK_TEXT;
    if (index == TRACK_FINDING || index == TRACK_MARKER)
        return RED;
    /* GTKWave draws x and z in red, which here would suggest a fault. */
    if ((shown->pins == LCD_DB && run->is_4bit_wired) ||
        (index >= run->first_signal &&
         run->signals->items[index - run->first_signal].info.clock_hz > 0))
        return GREEN;
    return shown->group == GROUP_SCREEN ? VIOLET : is_decoded ? YELLOW : DEFAULT_COLOUR;
}

static void write_trace(FILE *out, const recording *run, unsigned index) {
    const track *shown = &run->tracks[index];
    int format = shown->kind == TRACK_TEXT ? ASCII : shown->width > 1 ? HEX : BINARY;
    (void)fprintf(out, "@%x\n[color] %d\n%s%s", format, get_track_colour(run, index), shown->scope,
                  shown->name);
    if (shown->width > 1)
        (void)fprintf(out, "[%u:0]", shown->width - 1);
    (void)fputc('\n', out);
}

static void write_group(FILE *out, const recording *run, track_group group) {
    static const char *const titles[] = {"Stimulus", "I2C", "Pins", "Model", "Screen", "Host"};
    bool any = false;
    for (unsigned i = 0; i < run->track_count; i++) {
        if (run->tracks[i].group != group)
            continue;
        if (!any)
            (void)fprintf(out, "@%x\n-%s\n", GROUP_BEGIN, titles[group]);
        any = true;
        write_trace(out, run, i);
    }
    if (any)
        (void)fprintf(out, "@%x\n-%s\n", GROUP_END, titles[group]);
}

static bool has_partial_clock(const recording *run) {
    for (size_t i = 0; run->signals && run->start != LCD_NEVER && i < run->signals->count; i++) {
        const lcd_probe_info *signal = &run->signals->items[i].info;
        if (signal->clock_hz > 0 &&
            !is_clock_fully_drawn(run->signals, signal, (span){run->start, run->end}))
            return true;
    }
    return false;
}

void write_view(FILE *out, const char *dump_path, const char *view_path, const recording *run,
                const lcd_session *session) {
    (void)fputs(VIEW_SIGNATURE, out);
    write_names(out, dump_path, view_path);
    if (run->start != LCD_NEVER)
        write_position(out, run, session);
    (void)fprintf(out, "[signals_width] %d\n[sst_expanded] 0\n", get_names_width(run));
    for (track_group group = 0; group < GROUP_HIDDEN; group++)
        write_group(out, run, group);
    if (has_partial_clock(run))
        (void)fprintf(out, "@%x\n-x: see --all-clocks\n", COMMENT);
}

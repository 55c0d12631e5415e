#include "sources/design/verilator/guard.h"

#include "base/memory.h"
#include "base/strings.h"
#include "base/temp_file.h"
#include "sources/design/design_output.h"
#include "sources/design/file_sandbox.h"

#include <errno.h>
#include <setjmp.h>
#include <string.h>
#include <sys/time.h>

constexpr int HANG_TIMEOUT_CPU_S = 3; /* for one call into the model */
constexpr int MAX_LISTED_LOOPS = 4;

typedef enum { HANG_NONE, HANG_IN_STEP, HANG_LIVELOCK } hang_kind;

volatile sig_atomic_t guard_call_id;
bool guard_has_ended;

static struct {
    const build_context *build;
    bool is_muted;
    size_t printed;
    file_sandbox sandbox;
    model_event event;
    char file[512];
    int line;
    char message[256];
    sig_atomic_t call_at_last_tick;
    volatile sig_atomic_t ticks_in_call;
    volatile hang_kind hang;
    sigjmp_buf abort_target;
} guard_state;

static _Noreturn void abort_run(hang_kind hang) {
    guard_state.hang = hang;
    siglongjmp(guard_state.abort_target, 1);
}

void guard_abort_livelock(void) {
    abort_run(HANG_LIVELOCK);
}

void guard_handle_event(model_event event, const char *file, int line, const char *message) {
    if (event == MODEL_WARNING && !guard_state.is_muted && !guard_state.sandbox.has_failed) {
        LCD_AUTO_FREE char *path =
            links_restore_names(&guard_state.build->links, file ? file : "the design");
        lcd_add_note(guard_state.build->project->notes, "%s: %s", path, message);
    }
    if (event > guard_state.event) {
        guard_has_ended = true;
        guard_state.event = event;
        guard_state.line = line;
        (void)snprintf(guard_state.file, sizeof guard_state.file, "%s", file ? file : "");
        (void)snprintf(guard_state.message, sizeof guard_state.message, "%s", message);
    }
    if (event == MODEL_FATAL)
        abort_run(HANG_NONE);
}

void guard_print_output(const char *format, va_list arguments) {
    if (guard_state.ticks_in_call >= HANG_TIMEOUT_CPU_S - 1 &&
        guard_call_id == guard_state.call_at_last_tick)
        abort_run(HANG_IN_STEP);
    if (guard_state.is_muted)
        return;
    static char text[MAX_DESIGN_OUTPUT_BYTES + 2];
    (void)vsnprintf(text, sizeof text, format, arguments);
    guard_state.is_muted =
        !print_design_output(text, &guard_state.printed, guard_state.build->project->notes);
}

/* Returns a copy of `file` that Verilator reads correctly, and closes `file`. Verilator rejects a
 * UTF-8 BOM, and 5.006 drops a last value that no line feed follows. */
static FILE *normalize_memory_file(FILE *file) {
    char bom[sizeof "\uFEFF"] = "";
    bool has_bom = fread(bom, 1, sizeof bom - 1, file) > 0 && strcmp(bom, "\uFEFF") == 0;
    FILE *copy = lcd_temp_file_open();
    bool ok = copy && (has_bom || fseek(file, 0, SEEK_SET) == 0) &&
              lcd_copy_stream(file, copy) == 0 && fputc('\n', copy) != EOF &&
              fseek(copy, 0, SEEK_SET) == 0;
    if (!ok) {
        lcd_temp_file_fail(errno, &guard_state.sandbox.error);
        guard_state.sandbox.has_failed = true;
    }
    (void)fclose(file);
    return copy;
}

FILE *guard_open_file(const char *name, const char *mode, int is_memory_file) {
    file_access access = *mode == 'w'                         ? FILE_TRUNCATE
                         : *mode == 'r' && !strchr(mode, '+') ? FILE_READ
                                                              : FILE_UPDATE;
    LCD_AUTO_FREE char *path = sandbox_resolve_path(&guard_state.sandbox, name, access);
    FILE *file = path ? fopen(path, mode) : nullptr;
    if (file && is_memory_file)
        file = normalize_memory_file(file);
    guard_has_ended |= guard_state.sandbox.has_failed;
    return file;
}

/* A loop that prints is aborted one second earlier in guard_print_output, where no stdio lock is
 * held. */
static void on_watchdog_tick(int) {
    bool same = guard_call_id != 0 && guard_call_id == guard_state.call_at_last_tick;
    guard_state.ticks_in_call = same ? guard_state.ticks_in_call + 1 : 0;
    guard_state.call_at_last_tick = guard_call_id;
    if (guard_state.ticks_in_call >= HANG_TIMEOUT_CPU_S)
        abort_run(HANG_IN_STEP);
}

void guard_run_simulation(const build_context *build, bool is_muted, void (*run)(void *),
                          void *context) {
    memset(&guard_state, 0, sizeof guard_state);
    guard_state.build = build;
    guard_state.is_muted = is_muted;
    guard_state.sandbox.project = build->project;
    guard_state.sandbox.notes = is_muted ? nullptr : build->project->notes;
    guard_has_ended = false;
    struct sigaction previous_action;
    sigaction(SIGVTALRM,
              &(struct sigaction){.sa_handler = on_watchdog_tick, .sa_flags = SA_RESTART},
              &previous_action);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){{1, 0}, {1, 0}}, nullptr);
    if (sigsetjmp(guard_state.abort_target, 1) == 0)
        run(context);
    guard_call_id = 0;
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){{0, 0}, {0, 0}}, nullptr);
    sigaction(SIGVTALRM, &previous_action, nullptr);
}

/* Returns whether the event came from $stop. Verilator reports $error and $fatal identically. */
static bool is_stop_statement(void) {
    bool stops = false;
    for (const token *t = guard_state.build->original.source.tokens.items; t->kind != TOKEN_END;
         t++) {
        if ((int)t->line != guard_state.line || strcmp(t->file, guard_state.file) != 0)
            continue;
        if (token_matches(t, "$error $fatal"))
            return false;
        stops |= token_equals(t, "$stop");
    }
    return stops;
}

static void append_loops(lcd_problem *error) {
    const build_context *build = guard_state.build;
    unsigned listed = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (const token *t = build->original.source.tokens.items; t->kind != TOKEN_END; t++) {
            bool is_loop = pass == 0 ? token_matches(t, "while forever") ||
                                           (token_equals(t, "always") && !token_equals(t + 1, "@"))
                                     : token_equals(t, "for");
            if (!is_loop || t->is_removed || is_library_file(build, t->file) ||
                listed++ >= MAX_LISTED_LOOPS)
                continue;
            LCD_AUTO_FREE char *file = links_restore_names(&build->links, t->file);
            lcd_problem_append(error, "\n%s:%u: this `%.*s` may be the cause", file, t->line,
                               TOKEN_PRINTF_ARGS(t));
        }
    }
}

static bool report_hang(lcd_ps now, lcd_problem *error) {
    lcd_problem_set(error, "%s %s at %s: %s; look for a loop that never ends, or that has no delay",
                    guard_state.build->project->request->top,
                    guard_state.hang == HANG_LIVELOCK ? "loops in zero time" : "hangs",
                    lcd_describe_time(now).text,
                    guard_state.hang == HANG_LIVELOCK
                        ? "its signals keep changing while time does not advance"
                        : "one evaluation has run for seconds while time does not advance");
    append_loops(error);
    return false;
}

/* For a design that does not converge, Verilator reports a line of the wrapper or none. */
static bool report_fatal_error(const design_run_result *result, lcd_problem *error) {
    bool has_location = *guard_state.file && !lcd_starts_with(guard_state.file, "wrapper");
    return LCD_FAIL(
        error, "%s: Verilator aborted at %s%s%s: %s%s", guard_state.build->project->request->top,
        lcd_describe_time(result->time).text, has_location ? ", in " : "",
        has_location ? result->location : "", guard_state.message,
        has_location ? ""
                     : "\nThe design may loop in zero time. Look for a loop with no register.");
}

bool guard_get_result(lcd_ps now, design_run_result *result, lcd_problem *error) {
    result->time = now;
    if (!sandbox_close(&guard_state.sandbox, error))
        return false;
    if (guard_state.hang != HANG_NONE)
        return report_hang(now, error);
    LCD_AUTO_FREE char *file = links_restore_names(&guard_state.build->links, guard_state.file);
    (void)snprintf(result->location, sizeof result->location, "%s:%d", file, guard_state.line);
    if (guard_state.event == MODEL_FATAL)
        return report_fatal_error(result, error);
    result->outcome = guard_state.event == MODEL_WARNING                           ? RUN_STOPPED
                      : guard_state.event == MODEL_FINISHED || is_stop_statement() ? RUN_FINISHED
                                                                                   : RUN_FAILED;
    return true;
}

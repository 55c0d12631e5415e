/* Subprocesses, started with no shell. Each has its own process group, so Ctrl-C reaches only
 * lcdsim, and is killed if lcdsim exits. Its standard output and error share one pipe. */
#ifndef LCDSIM_PROCESS_H
#define LCDSIM_PROCESS_H

#include "base/problem.h"

#include <stdint.h>
#include <stdio.h>

/* CPU time that a process may use between two calls of lcd_process_reset_watchdog. */
constexpr int LCD_PROCESS_WATCHDOG_SECONDS = 5;

typedef struct {
    char *const *argv;     /* ends with nullptr; argv[0] is a path, or a name on PATH */
    const char *directory; /* the working directory and TMPDIR; nullptr inherits both */
    FILE *input;           /* standard input; nullptr gives a pipe, for lcd_process_write */
} lcd_command;

typedef struct lcd_process lcd_process;

typedef enum { LCD_PROCESS_LINE, LCD_PROCESS_EOF, LCD_PROCESS_TIMEOUT } lcd_process_event;

/* Returns the absolute path of the executable `name`, which is searched on PATH unless it contains
 * a slash, or nullptr. Symbolic links are not resolved. The caller frees the path. */
[[nodiscard]] char *lcd_find_program(const char *name);

/* Runs `command` to completion, with a limit of 20 minutes of CPU time, and returns whether it
 * exited with status 0. Unless `output` is nullptr, *output is set to all that the process printed,
 * also on failure, and the caller frees it. `error` describes only how the process ended. */
[[nodiscard]] bool lcd_process_run(const lcd_command *command, char **output, lcd_problem *error);

/* Terminates the process group that lcd_process_run is waiting for, if any. Async-signal-safe. */
void lcd_process_cancel_run(void);

/* Starts `command` and returns its handle, to be passed to lcd_process_close; or nullptr. */
[[nodiscard]] lcd_process *lcd_process_start(const lcd_command *command, lcd_problem *error);

/* Waits for the next line of output. On LCD_PROCESS_LINE, *line has no line feed and is valid until
 * the next call; a line of over 64 kB is split. LCD_PROCESS_TIMEOUT means the watchdog expired. */
lcd_process_event lcd_process_read_line(lcd_process *process, char **line);

/* Writes `text` to the standard input of `process`. */
void lcd_process_write(lcd_process *process, const char *text);

/* Returns the CPU time that `process` has used, in milliseconds. */
int64_t lcd_process_get_cpu_time_ms(const lcd_process *process);

/* Records that `process` has made progress. */
void lcd_process_reset_watchdog(lcd_process *process);

/* Kills `process` unless its output has reached EOF, waits for it and frees it. Returns whether it
 * exited with status 0. */
bool lcd_process_close(lcd_process *process);

/* Forks to compute a result of `size` bytes, at most PIPE_BUF. In the child, returns the descriptor
 * to write it to. In the parent, reads it into `result` if the child wrote it, waits for the child,
 * and returns -1. */
int lcd_fork_for_result(void *result, size_t size);

#endif

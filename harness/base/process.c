#include "base/process.h"

#include "base/memory.h"
#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

constexpr int POLL_INTERVAL_MS = 250;
constexpr int EXEC_FAILED_STATUS = 127; /* as in the shell */
constexpr size_t LINE_BUFFER_BYTES = 1 << 16;
/* A compiler that takes longer is unrolling an endless loop of the design. */
constexpr rlim_t RUN_CPU_LIMIT_SECONDS = 20 * 60;

struct lcd_process {
    pid_t pid;
    int input_pipe[2]; /* both ends stay open, so a write to a dead process raises no SIGPIPE */
    int output_fd;
    bool is_at_eof;
    char buffer[LINE_BUFFER_BYTES];
    size_t line_start;
    size_t buffer_end;
    int64_t watchdog_start_ms; /* in CPU time of the process; 0 until it is sampled */
    bool has_progressed;
};

static volatile pid_t awaited_pid;

/* Program search */

static bool is_executable(const char *path) {
    return lcd_is_regular_file(path) && access(path, X_OK) == 0;
}

static char *search_path(const char *name) {
    if (strchr(name, '/'))
        return is_executable(name) ? lcd_format("%s", name) : nullptr;
    for (const char *rest = getenv("PATH"); rest && *rest;) {
        int length = (int)strcspn(rest, ":");
        char *path = lcd_format("%.*s/%s", length, rest, name);
        if (length > 0 && is_executable(path))
            return path;
        free(path);
        rest += length + (rest[length] == ':');
    }
    return nullptr;
}

/* Links are kept because ccache and clang select their behavior by argv[0]. */
char *lcd_find_program(const char *name) {
    char *path = search_path(name);
    LCD_AUTO_FREE char *directory = path && path[0] != '/' ? realpath(".", nullptr) : nullptr;
    if (!directory)
        return path;
    char *absolute_path = lcd_format("%s/%s", directory, path);
    free(path);
    return absolute_path;
}

/* Start and exit */

static bool open_pipe(int fds[2]) {
    return pipe(fds) == 0 && fcntl(fds[0], F_SETFD, FD_CLOEXEC) == 0 &&
           fcntl(fds[1], F_SETFD, FD_CLOEXEC) == 0;
}

static void close_fd(int *fd) {
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
}

/* HDL compilers recurse deeply, so the stack limit is raised to its maximum. */
static void set_compiler_limits(void) {
    struct rlimit stack;
    if (getrlimit(RLIMIT_STACK, &stack) == 0) {
        stack.rlim_cur = stack.rlim_max;
        setrlimit(RLIMIT_STACK, &stack);
    }
    setrlimit(RLIMIT_CPU, &(struct rlimit){RUN_CPU_LIMIT_SECONDS, RUN_CPU_LIMIT_SECONDS + 1});
}

[[noreturn]] static void exec_command(const lcd_command *command, int input_fd, int output_fd) {
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    setpgid(0, 0);
    const char *directory = command->directory;
    if (dup2(input_fd, STDIN_FILENO) >= 0 && dup2(output_fd, STDOUT_FILENO) >= 0 &&
        dup2(output_fd, STDERR_FILENO) >= 0 &&
        (!directory || (chdir(directory) == 0 && setenv("TMPDIR", directory, 1) == 0)))
        execvp(command->argv[0], command->argv);
    dprintf(output_fd, "%s:error: %s\n", command->argv[0], strerror(errno));
    _exit(EXEC_FAILED_STATUS);
}

/* Frees `process` and returns its wait status, or -1 if there is none. */
static int reap_process(lcd_process *process) {
    int status = -1;
    if (process->pid > 0 && !process->is_at_eof)
        kill(process->pid, SIGKILL);
    while (process->pid > 0 && waitpid(process->pid, &status, 0) < 0 && errno == EINTR)
        continue;
    close_fd(&process->input_pipe[0]);
    close_fd(&process->input_pipe[1]);
    close_fd(&process->output_fd);
    free(process);
    return status;
}

static lcd_process *spawn_process(const lcd_command *command, bool is_batch, lcd_problem *error) {
    lcd_process *process = lcd_allocate(1, sizeof *process);
    int output_pipe[2] = {-1, -1};
    process->input_pipe[0] = process->input_pipe[1] = -1;
    process->pid = open_pipe(process->input_pipe) && open_pipe(output_pipe) ? fork() : -1;
    if (process->pid == 0) {
        if (is_batch)
            set_compiler_limits();
        exec_command(command, command->input ? fileno(command->input) : process->input_pipe[0],
                     output_pipe[1]);
    }
    if (process->pid < 0)
        lcd_problem_set(error, "cannot run %s: %s", command->argv[0], strerror(errno));
    process->output_fd = output_pipe[0];
    close_fd(&output_pipe[1]);
    if (process->pid > 0)
        return process;
    reap_process(process);
    return nullptr;
}

lcd_process *lcd_process_start(const lcd_command *command, lcd_problem *error) {
    return spawn_process(command, false, error);
}

int lcd_fork_for_result(void *result, size_t size) {
    int fds[2];
    if (pipe(fds) != 0)
        return -1;
    pid_t child = fork();
    if (child == 0) {
        /* Only the parent cleans up after an interrupt. */
        (void)signal(SIGINT, SIG_DFL);
        (void)signal(SIGTERM, SIG_DFL);
        (void)signal(SIGHUP, SIG_DFL);
        return fds[1];
    }
    close(fds[1]);
    while (read(fds[0], result, size) < 0 && errno == EINTR)
        continue;
    close(fds[0]);
    if (child > 0)
        waitpid(child, nullptr, 0);
    return -1;
}

bool lcd_process_close(lcd_process *process) {
    return reap_process(process) == 0;
}

/* Input and output */

/* Appends available output to the buffer, and returns false at EOF. */
static bool fill_buffer(lcd_process *process) {
    ssize_t count = read(process->output_fd, process->buffer + process->buffer_end,
                         LINE_BUFFER_BYTES - 1 - process->buffer_end);
    process->buffer_end += count > 0 ? (size_t)count : 0;
    process->is_at_eof = count == 0 || (count < 0 && errno != EINTR);
    return !process->is_at_eof;
}

/* CPU time is used so that a loaded machine or a suspended job causes no timeout. */
int64_t lcd_process_get_cpu_time_ms(const lcd_process *process) {
    clockid_t clock = CLOCK_MONOTONIC;
#if _POSIX_CPUTIME >= 0
    clock_getcpuclockid(process->pid, &clock);
#endif
    struct timespec now = {};
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

void lcd_process_reset_watchdog(lcd_process *process) {
    process->has_progressed = true;
}

static bool has_watchdog_expired(lcd_process *process) {
    if (process->has_progressed || process->watchdog_start_ms == 0) {
        process->watchdog_start_ms =
            process->has_progressed ? 0 : lcd_process_get_cpu_time_ms(process) + 1;
        process->has_progressed = false;
        return false;
    }
    return (lcd_process_get_cpu_time_ms(process) - process->watchdog_start_ms) / 1000 >=
           LCD_PROCESS_WATCHDOG_SECONDS;
}

lcd_process_event lcd_process_read_line(lcd_process *process, char **line) {
    for (;;) {
        *line = process->buffer + process->line_start;
        size_t length = process->buffer_end - process->line_start;
        char *end = memchr(*line, '\n', length);
        if (end || length == LINE_BUFFER_BYTES - 1) {
            process->line_start = end ? (size_t)(end + 1 - process->buffer) : process->buffer_end;
            *(end ? end : *line + length) = '\0';
            return LCD_PROCESS_LINE;
        }
        memmove(process->buffer, *line, length);
        process->line_start = 0;
        process->buffer_end = length;
        if (has_watchdog_expired(process))
            return LCD_PROCESS_TIMEOUT;
        struct pollfd request = {.fd = process->output_fd, .events = POLLIN};
        if (poll(&request, 1, POLL_INTERVAL_MS) > 0 && !fill_buffer(process))
            return LCD_PROCESS_EOF;
    }
}

void lcd_process_write(lcd_process *process, const char *text) {
    dprintf(process->input_pipe[1], "%s", text);
}

/* Batch runs */

static char *read_all_output(lcd_process *process) {
    char *text = lcd_allocate(1, 1);
    for (size_t length = 0; fill_buffer(process); process->buffer_end = 0) {
        text = lcd_reallocate(text, length + process->buffer_end + 1, 1);
        memcpy(text + length, process->buffer, process->buffer_end);
        length += process->buffer_end;
        text[length] = '\0';
    }
    return text;
}

static bool check_wait_status(int status, const char *program, lcd_problem *error) {
    if (status == -1)
        return LCD_FAIL(error, "cannot get the exit status of %s", program);
    if (WIFSIGNALED(status))
        return LCD_FAIL(error, "%s was ended by signal %d", program, WTERMSIG(status));
    return status == 0 || LCD_FAIL(error, "%s ended with status %d", program, WEXITSTATUS(status));
}

bool lcd_process_run(const lcd_command *command, char **output, lcd_problem *error) {
    lcd_process *process = spawn_process(command, true, error);
    if (process) {
        awaited_pid = process->pid;
        close_fd(&process->input_pipe[1]);
    }
    char *text = process ? read_all_output(process) : lcd_allocate(1, 1);
    bool ok = process && check_wait_status(reap_process(process), command->argv[0], error);
    awaited_pid = 0;
    if (output)
        *output = text;
    else
        free(text);
    return ok;
}

void lcd_process_cancel_run(void) {
    if (awaited_pid > 0 && kill(-awaited_pid, SIGTERM) == 0)
        waitpid(awaited_pid, nullptr, 0);
}

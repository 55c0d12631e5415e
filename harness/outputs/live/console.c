#include "outputs/live/console.h"

#include "base/escape.h"
#include "base/memory.h"
#include "base/temp_file.h"
#include "outputs/report/terminal.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum { DEFAULT_ROWS = 24, TAIL_BYTES = 2048 };

/* Switches to the alternate screen, with the cursor hidden and wrapping off. */
static const char enter_sequence[] = "\033[?1049h\033[?25l\033[?7l";
static const char leave_sequence[] = "\033[0m\033[?7h\033[?25h\033[?1049l";
static const int fatal_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGABRT, SIGSEGV};

static struct {
    volatile sig_atomic_t is_open;
    volatile sig_atomic_t interrupted;
    int screen;
    bool has_colour;
    struct termios modes;
    struct sigaction handlers[LCD_COUNT_OF(fatal_signals)];
    FILE *buffered_output;
    int streams[2]; /* Duplicates of the original standard output and error. */
} console;

bool console_check_terminal(lcd_problem *error) {
    return (isatty(STDIN_FILENO) && (isatty(STDOUT_FILENO) || isatty(STDERR_FILENO))) ||
           LCD_FAIL(error, "it needs a terminal; in a script, use --press, --set or --uart");
}

/* Restores the terminal modes, streams and signal handlers. It is async-signal-safe. */
static void restore_terminal(void) {
    if (!console.is_open)
        return;
    console.is_open = false;
    (void)!write(console.screen, leave_sequence, sizeof leave_sequence - 1);
    tcsetattr(STDIN_FILENO, TCSAFLUSH, &console.modes);
    dup2(console.streams[0], STDOUT_FILENO);
    dup2(console.streams[1], STDERR_FILENO);
    for (size_t i = 0; i < LCD_COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i], &console.handlers[i], nullptr);
}

/* The first SIGINT requests an orderly exit; a second terminates a simulation that does not
 * respond. */
static void on_signal(int number) {
    if (number == SIGINT && !console.interrupted) {
        console.interrupted = true;
        return;
    }
    restore_terminal();
    (void)raise(number);
}

bool console_open(lcd_problem *error) {
    if (!(console.buffered_output = lcd_temp_file_open()))
        return lcd_temp_file_fail(errno, error);
    (void)fflush(stdout);
    FILE *screen = isatty(STDOUT_FILENO) ? stdout : stderr;
    console.has_colour = lcd_supports_colour(screen);
    console.streams[0] = dup(STDOUT_FILENO);
    console.streams[1] = dup(STDERR_FILENO);
    console.screen = console.streams[screen == stderr];
    tcgetattr(STDIN_FILENO, &console.modes);
    for (size_t i = 0; i < LCD_COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i],
                  &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART},
                  &console.handlers[i]);
    console.is_open = true;
    (void)atexit(console_close);

    struct termios modes = console.modes;
    modes.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    modes.c_cc[VMIN] = 1;
    modes.c_cc[VTIME] = 0;
    modes.c_cc[VSUSP] = _POSIX_VDISABLE;
    tcsetattr(STDIN_FILENO, TCSANOW, &modes);
    dprintf(console.screen, "%s", enter_sequence);
    dup2(fileno(console.buffered_output), STDOUT_FILENO);
    dup2(fileno(console.buffered_output), STDERR_FILENO);
    return true;
}

void console_close(void) {
    if (!console.is_open)
        return;
    (void)fflush(stdout);
    restore_terminal();
    close(console.streams[0]);
    close(console.streams[1]);
    if (fseek(console.buffered_output, 0, SEEK_SET) == 0)
        for (int byte; (byte = getc(console.buffered_output)) != EOF;)
            (void)putchar(byte);
    (void)fclose(console.buffered_output);
}

int console_read(char *keys, size_t size, int wait_ms) {
    bool has_keys = poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, wait_ms) > 0;
    ssize_t count = has_keys ? read(STDIN_FILENO, keys, size) : 0;
    return console.interrupted || (has_keys && count <= 0) ? -1 : (int)count;
}

bool console_has_colour(void) {
    return console.has_colour;
}

static void print_tail(FILE *out, unsigned rows) {
    char text[TAIL_BYTES + 1] = "";
    (void)fflush(stdout);
    off_t end = lseek(fileno(console.buffered_output), 0, SEEK_CUR);
    ssize_t size = pread(fileno(console.buffered_output), text, TAIL_BYTES,
                         end > TAIL_BYTES ? end - TAIL_BYTES : 0);
    char *start = text + (size > 0 ? size - 1 : 0);
    for (unsigned lines = 0; start > text && (start[-1] != '\n' || ++lines < rows);)
        start--;
    for (char *line = strtok(start, "\n"); line && rows > 0; line = strtok(nullptr, "\n")) {
        lcd_print_escaped(out, line);
        (void)fputs("\033[K\r\n", out);
    }
}

void console_draw(const char *lines) {
    struct winsize window = {0};
    ioctl(console.screen, TIOCGWINSZ, &window);
    unsigned rows = (window.ws_row > 0 ? window.ws_row : DEFAULT_ROWS) - 1U;
    LCD_AUTO_FREE char *frame = nullptr;
    size_t size = 0;
    FILE *out = open_memstream(&frame, &size);
    if (!out)
        return;
    (void)fputs("\033[H", out);
    for (; *lines && rows > 0; rows--) {
        size_t length = strcspn(lines, "\n");
        (void)fprintf(out, "%.*s\033[K\r\n", (int)length, lines);
        lines += length + (lines[length] == '\n');
    }
    print_tail(out, rows);
    (void)fclose(out);
    dprintf(console.screen, "%s\033[J", frame);
}

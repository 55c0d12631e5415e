/* Tests --live through a pseudo-terminal. */
#include "base/memory.h"
#include "base/process.h"
#include "tests/support/suite.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#define DESIGN "harness/tests/sources/vhdl/designs/terminal"
enum { LONGEST_WAIT_MS = 30000 };

static struct {
    int master;
    int slave; /* kept open, to see its modes afterwards */
    pid_t pid;
    char text[1 << 22];
    size_t length;
} terminal;

static char *make_command(const char *options) {
    setenv("XDG_CACHE_HOME", get_scratch_path("cache"), 1);
    setenv("NO_COLOR", "1", 1);
    const char *build = getenv("BUILD");
    return lcd_format("exec '%s/lcdsim' run " DESIGN " --waves '%s' %s", build ? build : "build",
                      get_scratch_path("live.vcd"), options);
}

static bool start_program(const char *options) {
    char *ghdl = lcd_find_program("ghdl");
    bool has_ghdl = ghdl != nullptr;
    free(ghdl);
    if (!has_ghdl) {
        skip_test("ghdl is not installed");
        return false;
    }
    terminal.length = 0;
    terminal.text[0] = '\0';
    terminal.master = posix_openpt(O_RDWR | O_NOCTTY);
    ck_assert(terminal.master >= 0 && grantpt(terminal.master) == 0 &&
              unlockpt(terminal.master) == 0);
    terminal.slave = open(ptsname(terminal.master), O_RDWR | O_NOCTTY);
    char *command = make_command(options);
    if ((terminal.pid = fork()) == 0) {
        setsid();
        int own = open(ptsname(terminal.master), O_RDWR);
        if (own < 0)
            _exit(EXIT_FAILURE);
        for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
            dup2(own, stream);
        close(terminal.master);
        execl("/bin/sh", "sh", "-c", command, (char *)nullptr);
        _exit(1);
    }
    free(command);
    return true;
}

static const char *wait_for_text(const char *part) {
    for (time_t limit = time(nullptr) + LONGEST_WAIT_MS / 1000; !strstr(terminal.text, part);) {
        bool has_more = time(nullptr) < limit &&
                        poll(&(struct pollfd){terminal.master, POLLIN, 0}, 1, LONGEST_WAIT_MS) > 0;
        ck_assert_msg(has_more, "no '%s' in: %s", part,
                      terminal.text + (terminal.length > 900 ? terminal.length - 900 : 0));
        ssize_t count = read(terminal.master, terminal.text + terminal.length,
                             sizeof terminal.text - 1 - terminal.length);
        terminal.length += count > 0 ? (size_t)count : 0;
        terminal.text[terminal.length] = '\0';
    }
    return strstr(terminal.text, part);
}

static void send_keys(const char *keys) {
    ck_assert_int_gt(write(terminal.master, keys, strlen(keys)), 0);
}

static bool is_canonical_mode(void) {
    struct termios modes;
    ck_assert_int_eq(tcgetattr(terminal.slave, &modes), 0);
    return (modes.c_lflag & ICANON) && (modes.c_lflag & ECHO);
}

/* Asserts that the terminal is restored, and returns the program's exit status. */
static int wait_for_exit(void) {
    wait_for_text("\033[?25h\033[?1049l");
    int status = 0;
    ck_assert_int_eq(waitpid(terminal.pid, &status, 0), terminal.pid);
    ck_assert(is_canonical_mode());
    close(terminal.master);
    close(terminal.slave);
    return status;
}

START_TEST(test_keys_reach_design_and_can_be_replayed) {
    if (!start_program("--live --uart serial=10000"))
        return;
    wait_for_text("│>  ");
    ck_assert(!is_canonical_mode());
    send_keys("q'@");
    wait_for_text("│>q'@ ");
    send_keys("\t");
    wait_for_text("[b] button");
    send_keys("b");
    wait_for_text("│>q'@* ");
    wait_for_text("× real time");
    send_keys("q");
    wait_for_text("\npass");
    const char *replay = strchr(wait_for_text("in place of --live:"), ':') + 1;
    char *options =
        lcd_format("%.*s --expect \">q'@*\" >/dev/null", (int)strcspn(replay, "\r\n"), replay);
    ck_assert_int_eq(wait_for_exit(), 0);
    char *command = make_command(options);
    ck_assert_msg(system(command) == 0, "%s", command);
    free(command);
    free(options);
}

START_TEST(test_live_run_does_not_exceed_real_time) {
    if (!start_program("--live --clock 20kHz --for 700ms"))
        return;
    struct timespec before;
    struct timespec after;
    clock_gettime(CLOCK_MONOTONIC, &before);
    wait_for_text("ran for 700 ms");
    clock_gettime(CLOCK_MONOTONIC, &after);
    wait_for_exit();
    ck_assert_int_ge(
        (after.tv_sec - before.tv_sec) * 1000 + (after.tv_nsec - before.tv_nsec) / 1000000, 700);
}

START_TEST(test_findings_show_immediately_and_ctrl_c_prints_report) {
    if (!start_program("--live --clock 2MHz"))
        return;
    wait_for_text("error: power-on at");
    send_keys("\003");
    wait_for_text("fail: power-on");
    int status = wait_for_exit();
    ck_assert(WIFEXITED(status) && WEXITSTATUS(status) == 1);
}

START_TEST(test_signal_restores_terminal) {
    if (!start_program("--live"))
        return;
    wait_for_text("leaves.");
    kill(terminal.pid, SIGTERM);
    int status = wait_for_exit();
    ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM);
}

START_TEST(test_live_requires_terminal) {
    char *command = make_command("--live </dev/null 2>&1");
    FILE *output = popen(command, "r");
    char message[256] = "";
    ck_assert(output && fgets(message, sizeof message, output));
    ASSERT_CONTAINS(message, "--live: it needs a terminal");
    ck_assert_int_ne(pclose(output), 0);
    free(command);
}

void add_tests(TCase *tests) {
    tcase_set_timeout(tests, 2.0 * LONGEST_WAIT_MS / 1000);
    tcase_add_test(tests, test_keys_reach_design_and_can_be_replayed);
    tcase_add_test(tests, test_live_run_does_not_exceed_real_time);
    tcase_add_test(tests, test_findings_show_immediately_and_ctrl_c_prints_report);
    tcase_add_test(tests, test_signal_restores_terminal);
    tcase_add_test(tests, test_live_requires_terminal);
}

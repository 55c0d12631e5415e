#include "tests/support/suite.h"

#include "base/memory.h"

#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

/* The timeout only detects a hang; it is not a performance limit. */
enum { TIMEOUT_S = 300 };

lcd_problem error;
static char scratch_directory[] = "/tmp/lcdsim-test-XXXXXX";

void assert_contains(const char *text, const char *part, const char *file, int line) {
    ck_assert_msg(strstr(text, part), "%s:%d: '%s' is not in '%.2000s'", file, line, part, text);
}

void add_sliced_loop_test(TCase *tests, const TTest *test, int first, int end) {
    static int call_count;
    int stride = MAX(1, MIN((int)get_slice_divisor(), end - first));
    for (int i = first + call_count++ % stride; i < end; i += stride)
        tcase_add_loop_test(tests, test, i, i + 1);
}

/* Keeps `text` reachable, so that the leak checker does not report it. Returns `text`. */
static const char *retain_string(char *text) {
    static char **retained;
    static size_t count;
    retained = lcd_reallocate(retained, count + 1, sizeof *retained);
    return retained[count++] = text;
}

const char *get_scratch_path(const char *name) {
    return retain_string(lcd_format("%s/%s", scratch_directory, name));
}

const char *write_scratch_file(const char *name, const void *bytes, size_t size) {
    const char *path = get_scratch_path(name);
    FILE *file = fopen(path, "wb");
    ck_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
    return path;
}

const char *write_scratch_text(const char *name, const char *text) {
    return write_scratch_file(name, text, strlen(text));
}

/* libcheck cannot skip a test, and a test may run in a child process. This file has one byte per
 * started test, which is set if that test is skipped. */
static int skip_flags_descriptor;

static void begin_test(void) {
    ck_assert(write(skip_flags_descriptor, &(bool){false}, 1) == 1);
}

static bool is_skipped(off_t test) {
    bool skipped;
    return pread(skip_flags_descriptor, &skipped, 1, test) == 1 && skipped;
}

void skip_test(const char *reason) {
    off_t test = lseek(skip_flags_descriptor, 0, SEEK_END) - 1;
    if (!is_skipped(test))
        printf("SKIPPED: %s: %s\n", tcase_name(), reason);
    (void)fflush(stdout);
    ck_assert(pwrite(skip_flags_descriptor, &(bool){true}, 1, test) == 1);
}

const char *find_shared_file(const char *name) {
    const char *path = retain_string(lcd_format("../shared/%s", name));
    if (access(path, R_OK) == 0)
        return path;
    skip_test(retain_string(lcd_format("%s is absent", path)));
    return nullptr;
}

/* Opens the file that LCDSIM_COUNTS_FILE names, and unsets the variable so that nested suites are
 * not counted. */
static FILE *open_counts_file(void) {
    const char *path = getenv("LCDSIM_COUNTS_FILE");
    FILE *counts_file = path && *path ? fopen(path, "a") : nullptr;
    unsetenv("LCDSIM_COUNTS_FILE");
    return counts_file;
}

static bool report_results(SRunner *runner, const char *name, FILE *counts_file) {
    int failed = srunner_ntests_failed(runner);
    int skipped = 0;
    TestResult **results = srunner_results(runner);
    for (int i = 0; i < srunner_ntests_run(runner); i++)
        skipped += tr_rtype(results[i]) == CK_PASS && is_skipped(i);
    free((void *)results);
    int passed = srunner_ntests_run(runner) - failed - skipped;
    /* libcheck's summary counts skipped tests as passed, so it is printed only to list failures. */
    if (failed > 0)
        srunner_print(runner, CK_NORMAL);
    printf("%s: %d passed, %d failed, %d skipped\n", name, passed, failed, skipped);
    if (counts_file) {
        (void)fprintf(counts_file, "%s %d %d %d\n", getenv("LCDSIM_SUITE"), passed, failed,
                      skipped);
        (void)fclose(counts_file);
    }
    return failed == 0 && passed + skipped > 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

int main(int argc, char **argv) {
    const char *slash = argc > 0 ? strrchr(argv[0], '/') : nullptr;
    const char *name = slash ? slash + 1 : "tests";
    if (!mkdtemp(scratch_directory)) {
        perror(scratch_directory);
        return EXIT_FAILURE;
    }
    FILE *counts_file = open_counts_file();
    skip_flags_descriptor = open(get_scratch_path(".skips"), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    Suite *suite = suite_create(name);
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, TIMEOUT_S);
    tcase_add_checked_fixture(tests, begin_test, nullptr);
    add_tests(tests);
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
#ifdef LCDSIM_SANITIZED
    /* Forking under the sanitizer, and its leak check at each exit, cost more than the tests do. */
    if (!getenv("CK_FORK"))
        srunner_set_fork_status(runner, CK_NOFORK);
#endif
    srunner_run_all(runner, getenv("CK_VERBOSITY") ? CK_ENV : CK_SILENT);
    bool passed = report_results(runner, name, counts_file);
    srunner_free(runner);
    nftw(scratch_directory, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* The program behind `make conformance`. It exits with 0 on success, 1 after a failed run or an
 * uncovered row, and 2 on any other error. */
#include "base/escape.h"
#include "base/line_reader.h"
#include "base/memory.h"
#include "base/output_file.h"
#include "tests/conformance/matrix.h"
#include "tests/conformance/trace.h"

#include <stdlib.h>
#include <string.h>

static const char usage[] = "usage: conform vectors DIRECTORY STEPS\n"
                            "       conform run DIRECTORY CONTROLLERS NAME >RESULTS\n"
                            "       conform report JUNIT [RESULTS...] [-- INSTRUCTIONS VECTOR...]";

static bool report_runs(char **paths, size_t count, lcd_junit_suite *suite, lcd_problem *error) {
    run_result *runs = nullptr;
    size_t total = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        char *bytes = nullptr;
        size_t size = 0;
        ok = lcd_read_file(paths[i], &bytes, &size, error) &&
             ((size > 0 && size % sizeof *runs == 0) ||
              LCD_FAIL(error, "%s is not a file of results; remove it", paths[i]));
        if (ok) {
            runs = lcd_reallocate(runs, total + size / sizeof *runs, sizeof *runs);
            memcpy(runs + total, bytes, size);
            total += size / sizeof *runs;
        }
        free(bytes);
    }
    if (ok && total > 0)
        print_matrix(runs, total, suite);
    free(runs);
    return ok;
}

static bool report_trace(char **paths, size_t count, lcd_junit_suite *suite, lcd_problem *error) {
    trace t;
    bool ok = traceability_open(&t, paths + 1, count - 1, suite, error);
    if (ok)
        printf("The vectors that fail when a row of a datasheet is changed\n\n");
    ok = ok && trace_timing(&t, error) && trace_instructions(&t, paths[0], error);
    traceability_close(&t);
    printf("\n");
    return ok;
}

static bool write_report(const char *junit_path, char **paths, size_t count, bool *failed,
                         lcd_problem *error) {
    size_t results = 0;
    while (results < count && strcmp(paths[results], "--") != 0)
        results++;
    lcd_junit_suite suite;
    lcd_junit_begin(&suite);
    lcd_output_file file;
    lcd_output_file_init(&file, junit_path, LCD_FILE_JUNIT);
    bool ok = report_runs(paths, results, &suite, error) &&
              (results + 1 >= count ||
               report_trace(paths + results + 1, count - results - 1, &suite, error)) &&
              (suite.count > 0 || LCD_FAIL(error, "%s", usage)) &&
              lcd_output_file_open(&file, error);
    lcd_junit_end(&suite, "conformance", nullptr, ok ? file.stream : nullptr);
    if (!ok)
        lcd_output_file_discard(&file);
    if (!ok || !lcd_output_file_commit(&file, error))
        return false;
    printf("conformance: %zu passed, %zu failed; all are in %s\n",
           suite.count - suite.outcomes[LCD_JUNIT_FAILED], suite.outcomes[LCD_JUNIT_FAILED],
           junit_path);
    *failed = suite.outcomes[LCD_JUNIT_FAILED] > 0;
    return true;
}

static bool run_subcommand(size_t count, char **arguments, bool *failed, lcd_problem *error) {
    if (count == 3 && strcmp(arguments[0], "vectors") == 0)
        return write_vectors(arguments[1], arguments[2], error);
    if (count == 4 && strcmp(arguments[0], "run") == 0)
        return run_controller(arguments[1], arguments[2], arguments[3], stdout, error);
    if (count >= 3 && strcmp(arguments[0], "report") == 0)
        return write_report(arguments[1], arguments + 2, count - 2, failed, error);
    return LCD_FAIL(error, "%s", usage);
}

int main(int argc, char **argv) {
    lcd_problem error;
    bool failed = false;
    if (run_subcommand((size_t)argc - 1, argv + 1, &failed, &error) &&
        ((fflush(stdout) == 0 && !ferror(stdout)) ||
         LCD_FAIL(&error, "cannot write the output; is the disk full?")))
        return failed;
    lcd_print_escaped_lines(stderr, error.text);
    (void)fputc('\n', stderr);
    return 2;
}

/* Prints the conformance matrix: the runs grouped along each axis in turn, with each group's worst
 * slack. */
#include "tests/conformance/matrix.h"

#include "base/escape.h"
#include "base/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { LABEL_WIDTH = 28, COLUMN_WIDTH = 8, FAILURES_SHOWN = 10 };

#define LABEL(...)                                                                                 \
    lcd_message label;                                                                             \
    (void)snprintf(label.text, sizeof label.text, __VA_ARGS__);                                    \
    return label

typedef lcd_message axis(const run_result *run);

static lcd_message format_clock_label(const run_result *run) {
    LABEL("%g MHz, %d-bit, %s", (double)run->parameters.clk_hz / 1e6,
          (int)run->parameters.bus_width, run->parameters.poll_busy ? "polled" : "timed");
}

static lcd_message format_module_label(const run_result *run) {
    LABEL("%s", run->module);
}

static lcd_message format_ic_label(const run_result *run) {
    LABEL("%s on %s", run->parameters.ic, run->chip);
}

static lcd_message format_oscillator_label(const run_result *run) {
    static const char *const names[OSCILLATOR_COUNT] = {"slowest", "nominal", "fastest"};
    LABEL("%s oscillator", names[run->oscillator]);
}

static lcd_message format_total_label(const run_result *run) {
    (void)run;
    return (lcd_message){"all"};
}

/* Prints the column headings on two lines, splitting each name after its hyphen. */
static void print_heading(void) {
    printf("Worst slack, in ns or us, and the time of a character over its limit (speed)\n\n");
    for (int line = 0; line < 2; line++) {
        printf("%*s%s", LABEL_WIDTH, "", line == 0 ? "            " : "  runs  fail");
        for (const matrix_column *column = matrix_columns; column->name; column++) {
            int first = (int)(strcspn(column->name, "-") + 1) % (int)(strlen(column->name) + 1);
            printf("%*.*s", COLUMN_WIDTH, line == 0 ? first : COLUMN_WIDTH,
                   column->name + (line == 0 ? 0 : first));
        }
        printf("%s\n", line == 0 ? "" : "  speed");
    }
}

/* Prints `slack`, rounded down so that it is never overstated. */
static void print_slack(lcd_ps slack, bool in_us) {
    lcd_ps unit = in_us ? LCD_US : LCD_NS;
    if (slack == LCD_NEVER)
        printf("%*s", COLUMN_WIDTH, "-");
    else
        printf(" %*" PRId64 "%s", COLUMN_WIDTH - (in_us ? 3 : 1), slack / unit - (slack % unit < 0),
               in_us ? "us" : "");
}

static void print_group(const run_result *runs, size_t count, axis *format_label, bool *printed) {
    lcd_message label = format_label(runs);
    run_result worst = *runs;
    size_t members = 0;
    size_t failed = 0;
    for (size_t i = 0; i < count; i++) {
        if (strcmp(format_label(&runs[i]).text, label.text) != 0)
            continue;
        printed[i] = true;
        members++;
        failed += runs[i].failure.text[0] != '\0';
        for (unsigned measure = 0; measure < MEASURE_COUNT; measure++)
            if (runs[i].slack[measure] < worst.slack[measure])
                worst.slack[measure] = runs[i].slack[measure];
        if (runs[i].speed_permille > worst.speed_permille)
            worst.speed_permille = runs[i].speed_permille;
    }
    printf("%-*s%6zu%6zu", LABEL_WIDTH, label.text, members, failed);
    for (const matrix_column *column = matrix_columns; column->name; column++)
        print_slack(worst.slack[column->measure], column->in_us);
    if (worst.speed_permille == 0)
        printf("%7s\n", "-");
    else
        printf("%7.3f\n", (double)worst.speed_permille / 1000);
}

static void print_axis(const run_result *runs, size_t count, axis *format_label) {
    bool *printed = lcd_allocate(count, sizeof *printed);
    for (size_t i = 0; i < count; i++)
        if (!printed[i])
            print_group(runs + i, count - i, format_label, printed + i);
    free(printed);
    printf("\n");
}

static void add_case(const run_result *run, lcd_junit_suite *suite) {
    char *name = lcd_format("%s at %g kHz, IC=%s", run->module, (double)run->fosc_hz / 1000,
                            run->parameters.ic);
    lcd_junit_add_case(suite, format_clock_label(run).text, name,
                       run->failure.text[0] ? LCD_JUNIT_FAILED : LCD_JUNIT_PASSED,
                       run->failure.text, run->replay.text);
    if (run->failure.text[0] && suite->outcomes[LCD_JUNIT_FAILED] <= FAILURES_SHOWN) {
        printf("FAILED: %s, %s\n    ", format_clock_label(run).text, name);
        lcd_print_escaped(stdout, run->failure.text);
        printf("\n    %s\n", run->replay.text);
    }
    free(name);
}

void print_matrix(const run_result *runs, size_t count, lcd_junit_suite *suite) {
    static axis *const axes[] = {format_clock_label, format_module_label, format_ic_label,
                                 format_oscillator_label, format_total_label};
    print_heading();
    for (size_t i = 0; i < LCD_COUNT_OF(axes); i++)
        print_axis(runs, count, axes[i]);
    for (size_t i = 0; i < count; i++)
        add_case(&runs[i], suite);
}

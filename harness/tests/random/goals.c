#include "tests/random/goals.h"

#include "base/memory.h"
#include "tests/support/suite.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

void count_hits(goals *g, uint64_t hits, const char *name, ...) {
    lcd_short_text text;
    va_list arguments;
    va_start(arguments, name);
    (void)vsnprintf(text.text, sizeof text.text, name, arguments);
    va_end(arguments);
    size_t i = 0;
    while (i < g->count && strcmp(g->names[i].text, text.text) != 0)
        i++;
    if (i == MAX_GOALS)
        ck_abort_msg("too many goals");
    g->count += i == g->count;
    g->names[i] = text;
    g->hits[i] += hits;
}

const char *find_coverage_hole(const goals *g) {
    for (size_t i = 0; i < g->count; i++)
        if (g->hits[i] == 0)
            return g->names[i].text;
    return nullptr;
}

lcd_message make_random_test_path(const char *file) {
    const char *build = getenv("BUILD");
    lcd_message path;
    int length = snprintf(path.text, sizeof path.text, "%.300s/random", build ? build : "build");
    (void)mkdir(path.text, 0777);
    (void)snprintf(path.text + length, sizeof path.text - (size_t)length, "/%s", file);
    return path;
}

void assert_full_coverage(const goals *g, const char *name) {
    char *file = lcd_format("%s.coverage", name);
    lcd_message path = make_random_test_path(file);
    free(file);
    FILE *out = fopen(path.text, "w");
    ck_assert_msg(out, "cannot write %s", path.text);
    for (size_t i = 0; i < g->count; i++)
        (void)fprintf(out, "%9" PRIu64 "  %s\n", g->hits[i], g->names[i].text);
    ck_assert_int_eq(fclose(out), 0);
    ck_assert_msg(!find_coverage_hole(g), "a hole in the coverage: %s; see %s",
                  find_coverage_hole(g), path.text);
}

#include "tests/conformance/trace.h"

#include "base/memory.h"
#include "base/string_builder.h"

#include <stdlib.h>
#include <string.h>

enum { NAMES_SHOWN = 2 };

bool vector_passes_on_ic(const traced_vector *traced, const lcd_ic *ic) {
    lcd_settings settings = {.module = traced->module};
    settings.module.ic = *ic;
    vector_adjust_settings(&traced->v, &settings);
    lcd_session *session = lcd_session_create(&settings, traced->v.name);
    lcd_problem error;
    bool passed = vector_play_on_pins(&traced->v, session, &error) &&
                  lcd_session_get_verdict(session, &error) == LCD_PASS;
    lcd_session_free(session);
    return passed;
}

static bool is_usable(trace *t, const traced_vector *traced) {
    if (traced->v.controller_only_line != 0)
        return false;
    bool passed = vector_passes_on_ic(traced, &traced->module.ic);
    lcd_junit_add_case(t->suite, "vectors", traced->v.name,
                       passed ? LCD_JUNIT_PASSED : LCD_JUNIT_FAILED, "it fails", nullptr);
    if (!passed)
        printf("FAILED: lcdsim sim %s\n", traced->v.name);
    return passed;
}

bool traceability_open(trace *t, char *const *paths, size_t count, lcd_junit_suite *suite,
                       lcd_problem *error) {
    *t = (trace){.vectors = lcd_allocate(count + 1, sizeof *t->vectors), .suite = suite};
    for (size_t i = 0; i < count; i++) {
        traced_vector *traced = &t->vectors[t->count++];
        if (!vector_load(&traced->v, paths[i], error) ||
            !vector_load_module(&traced->v, &traced->module, error) ||
            !vector_bind(&traced->v, &traced->module, 0, error))
            return false;
        if (!is_usable(t, traced))
            vector_free(&t->vectors[--t->count].v);
    }
    return true;
}

void traceability_close(trace *t) {
    for (size_t i = 0; i < t->count; i++)
        vector_free(&t->vectors[i].v);
    free(t->vectors);
}

void traceability_report_row(trace *t, const char *table, const char *row, const char *figure,
                             const bool *covers, const char *gap) {
    printf("%-12s %-24s %-15s", table, row, figure);
    if (*gap)
        printf(" UNCOVERED: %s;", gap);
    LCD_CLEANUP(lcd_string_free) lcd_string_builder all = {};
    size_t found = 0;
    for (size_t i = 0; i < t->count; i++) {
        if (!covers[i])
            continue;
        const char *path = t->vectors[i].v.name;
        lcd_string_append(&all, "%s\n", path);
        if (found++ < NAMES_SHOWN)
            printf(" %s", strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
    }
    if (found > NAMES_SHOWN)
        printf(" and %zu more", found - NAMES_SHOWN);
    printf("%s\n", found == 0 ? " no vector" : "");
    lcd_junit_add_case(t->suite, table, row, *gap ? LCD_JUNIT_FAILED : LCD_JUNIT_PASSED, gap,
                       lcd_string_get(&all));
}

/* Changes each time in each IC table by 1 ps in both directions; some vector must then fail. */
#include "base/line_reader.h"
#include "base/memory.h"
#include "base/units.h"
#include "tables/builtin.h"
#include "tables/tables.h"
#include "tests/conformance/trace.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const lcd_builtin *file;
    lcd_ic ic;
    unsigned line;
    lcd_ps time;
} timing_row;

static const char *skip_lines(const char *text, unsigned count) {
    for (; count > 0 && *text; text++)
        count -= *text == '\n';
    return text;
}

static bool parse_mutated_ic(const timing_row *row, const char *key, lcd_ps delta, lcd_ic *ic,
                             lcd_problem *error) {
    const char *text = (const char *)row->file->bytes;
    char *mutated =
        lcd_format("%.*s%s %" PRId64 " ps\n%s", (int)(skip_lines(text, row->line - 1) - text), text,
                   key, row->time + delta, skip_lines(text, row->line));
    bool ok = lcd_parse_ic(row->file->path, mutated, strlen(mutated), ic, error);
    free(mutated);
    return ok;
}

static bool is_mutation_detected(const trace *t, const lcd_ic *mutated, bool *covers) {
    bool is_detected = false;
    for (size_t i = 0; i < t->count; i++)
        if (strcmp(t->vectors[i].module.ic.name, mutated->name) == 0 &&
            !vector_passes_on_ic(&t->vectors[i], mutated))
            is_detected = covers[i] = true;
    return is_detected;
}

static bool trace_time(trace *t, const timing_row *row, const lcd_line_reader *lines,
                       lcd_problem *error) {
    const char *key = lines->tokens[0];
    lcd_joined_tokens figure = lcd_join_tokens(lines, 1, lines->token_count);
    /* The model has no rule for this limit, which applies only to the controller. */
    if (strcmp(key, "reset-power-on") == 0) {
        printf("%-12s %-24s %-15s the matrix's power-on column\n", row->ic.name, key, figure.text);
        return true;
    }
    if (strcmp(key, "bf-holdoff") == 0 && row->time == 0)
        return true;
    lcd_ic longer;
    lcd_ic shorter;
    if (!parse_mutated_ic(row, key, 1, &longer, error) ||
        (row->time > 0 && !parse_mutated_ic(row, key, -1, &shorter, error)))
        return false;
    bool *covers = lcd_allocate(t->count + 1, sizeof *covers);
    bool above = is_mutation_detected(t, &longer, covers);
    bool below = row->time == 0 || is_mutation_detected(t, &shorter, covers);
    traceability_report_row(t, row->ic.name, key, figure.text, covers,
                            !above   ? "1 ps more goes unnoticed"
                            : !below ? "1 ps less goes unnoticed"
                                     : "");
    free(covers);
    return true;
}

/* Parses the time between the key and the optional source mark. Returns false if the row has
 * none. */
static bool parse_row_time(const lcd_line_reader *lines, lcd_ps *time) {
    lcd_problem not_a_time;
    return lcd_parse_time(lcd_join_tokens(lines, 1, lines->token_count).text, time, &not_a_time) ||
           (lines->token_count > 2 &&
            lcd_parse_time(lcd_join_tokens(lines, 1, lines->token_count - 1).text, time,
                           &not_a_time));
}

static bool trace_table(trace *t, const lcd_builtin *file, lcd_problem *error) {
    const char *bytes = (const char *)file->bytes;
    timing_row row = {.file = file};
    lcd_line_reader lines;
    if (!lcd_parse_ic(file->path, bytes, file->size, &row.ic, error) ||
        !lcd_line_reader_open(&lines, file->path, bytes, file->size, error))
        return false;
    bool ok = true;
    do {
        ok = lcd_read_line(&lines, error);
        row.line = lines.line_number;
        if (ok && lines.token_count > 1 && parse_row_time(&lines, &row.time))
            ok = trace_time(t, &row, &lines, error);
    } while (ok && lines.token_count > 0);
    lcd_line_reader_close(&lines);
    return ok;
}

bool trace_timing(trace *t, lcd_problem *error) {
    for (size_t i = 0; lcd_get_builtin(".ic", i); i++)
        if (!trace_table(t, lcd_get_builtin(".ic", i), error))
            return false;
    return true;
}

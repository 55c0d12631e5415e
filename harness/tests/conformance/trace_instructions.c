/* Mutates each use of an instruction in each vector in turn; the vector must then fail. Each flag
 * of the instruction must be covered at both 0 and 1. */
#include "base/memory.h"
#include "tests/conformance/instructions.h"
#include "tests/conformance/trace.h"

#include <stdlib.h>

typedef struct {
    bool is_covered;
    uint8_t flags_at[2];
} instruction_coverage;

static bool fails_with_value(const traced_vector *traced, vector_step *step, int64_t value) {
    int64_t before = step->value;
    step->value = value;
    bool failed = !vector_passes_on_ic(traced, &traced->module.ic);
    step->value = before;
    return failed;
}

/* Returns whether the vector fails when an instruction is replaced by 0x00, which has no effect, or
 * when a data bit is inverted. Also records which flags are covered. */
static bool mutate_step(const traced_vector *traced, vector_step *step, const instruction_row *row,
                        instruction_coverage *coverage) {
    uint8_t byte = (uint8_t)step->value;
    for (unsigned flag = 1; flag <= 0x80; flag <<= 1) {
        uint8_t *flags = &coverage->flags_at[(byte & flag) != 0];
        if ((row->flags & flag & ~(unsigned)*flags) && fails_with_value(traced, step, byte ^ flag))
            *flags |= (uint8_t)flag;
    }
    return fails_with_value(traced, step, row->fixed ? 0x00 : byte ^ 1);
}

static bool mutate_vector(const traced_vector *traced, const instruction_row *row,
                          instruction_coverage *coverage) {
    bool covers = false;
    for (vector_step *step = traced->v.steps; step < traced->v.steps + traced->v.count; step++)
        if (step->kind == STEP_TRANSFER && !step->nibble && step->value != VECTOR_UNSET &&
            is_instruction(row, step->rs, step->read, (uint8_t)step->value))
            covers |= mutate_step(traced, step, row, coverage);
    coverage->is_covered |= covers;
    return covers;
}

static lcd_short_text find_gap(const instruction_row *row, const instruction_coverage *coverage) {
    lcd_short_text gap = {""};
    if (!coverage->is_covered)
        return (lcd_short_text){"its loss goes unnoticed"};
    for (int bit = 0; bit < 8; bit++)
        for (int level = 0; level <= 1; level++)
            if ((row->flags & ~coverage->flags_at[level]) >> bit & 1)
                (void)snprintf(gap.text, sizeof gap.text, "%c=%d goes unnoticed",
                               row->code[7 - bit], level);
    return gap;
}

bool trace_instructions(trace *t, const char *table_path, lcd_problem *error) {
    instruction_table table;
    if (!load_instructions(table_path, &table, error))
        return false;
    bool *covers = lcd_allocate(t->count + 1, sizeof *covers);
    for (const instruction_row *row = table.rows; row < table.rows + table.count; row++) {
        instruction_coverage coverage = {0};
        for (size_t i = 0; i < t->count; i++)
            covers[i] = mutate_vector(&t->vectors[i], row, &coverage);
        char *figure = lcd_format("%d %d %s %c", row->rs, row->read, row->code, row->mark);
        traceability_report_row(t, "instructions", row->name, figure, covers,
                                find_gap(row, &coverage).text);
        free(figure);
    }
    free(covers);
    return true;
}

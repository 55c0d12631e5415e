#include "tests/support/limit_vectors.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Writes the steps that produce an interval of `time`. `past` is set for the vector that violates
 * the limit. */
typedef void step_writer(FILE *out, const lcd_ic *ic, const char *rule, lcd_ps time, bool past);

#define PS "%" PRId64 " ps"

static void write_exact_timing(FILE *out, const lcd_ic *, const char *rule, lcd_ps time, bool) {
    if (time < 0) {
        (void)fprintf(out, "set db=0x48 e=1\nwait " PS "\nset rs=1\nwait 10 us\nset e=0\n", -time);
        /* The second nibble, or a second character. */
        (void)fputs("wait 1 ms\nnibble data 0x8\n", out);
        return;
    }
    (void)fprintf(out, "timing %s " PS "\ntext \"H\"\nexpect row 1 \"H\"\n", rule, time);
}

static void write_exact_cycle(FILE *out, const lcd_ic *ic, const char *rule, lcd_ps time,
                              bool past) {
    /* The default E width, which satisfies every IC, exceeds the shortest cycle. */
    (void)fprintf(out, "timing e-width " PS "\n", ic->e_width);
    write_exact_timing(out, ic, rule, time, past);
}

static void write_exact_low_time(FILE *out, const lcd_ic *, const char *, lcd_ps time, bool) {
    (void)fprintf(out,
                  "set rs=1 db=0x40\nwait 1 us\nset e=1\nwait 1 us\nset e=0\nwait " PS
                  "\nset e=1 db=0x80\nwait 1 us\nset e=0\nexpect row 1 \"H\"\n",
                  time);
}

static void write_slow_edge(FILE *out, const lcd_ic *, const char *, lcd_ps time, bool) {
    (void)fprintf(out, "set rs=1 db=0x48\nwait 10 us\nset e=1\nedge " PS "\nwait 10 us\nset e=0\n",
                  time);
}

static void write_read_start(FILE *out) {
    (void)fputs("text \"H\"\ncommand 0x80\nset rs=1 rw=1 db=z\nwait 10 us\nset e=1\n", out);
}

static void write_read_delay(FILE *out, const lcd_ic *, const char *, lcd_ps time, bool past) {
    write_read_start(out);
    (void)fprintf(out, "wait " PS "\nexpect db 0x%02X\nwait 10 us\nset e=0\n", time,
                  past ? 0xFF ^ 'H' : 'H');
}

/* Read data is valid until the end of the hold time, when the host may drive DB again. */
static void write_read_hold(FILE *out, const lcd_ic *, const char *, lcd_ps time, bool past) {
    write_read_start(out);
    (void)fprintf(out, "wait 10 us\nset e=0\nwait " PS "\nexpect db %s\n", time - 1,
                  past ? "z" : "0x48");
}

static void write_wait_between(FILE *out, const char *first, lcd_ps time, const char *second) {
    (void)fprintf(out, "%s then " PS "\n%s\n", first, time, second);
}

static void write_wait_after_clear(FILE *out, const lcd_ic *, const char *, lcd_ps time,
                                   bool past) {
    write_wait_between(out, "command 0x01", time,
                       past ? "text \"H\"" : "text \"H\"\nexpect finding busy-margin 1");
}

static void write_wait_after_data(FILE *out, const lcd_ic *, const char *, lcd_ps time, bool past) {
    write_wait_between(out, "text \"H\"", time,
                       past ? "text \"i\"" : "text \"i\"\nexpect finding busy-margin 1");
}

static void write_wait_after_instruction(FILE *out, const lcd_ic *, const char *, lcd_ps time,
                                         bool past) {
    write_wait_between(out, "command 0x80", time,
                       past ? "text \"H\"" : "text \"H\"\nexpect finding busy-margin 1");
}

static void write_wait_before_status(FILE *out, const lcd_ic *, const char *, lcd_ps time, bool) {
    write_wait_between(out, "text \"H\"", time, "read status");
}

static void write_exact_status_read(FILE *out, const lcd_ic *, const char *, lcd_ps time, bool) {
    (void)fprintf(out, "timing e-width " PS "\nread status\n", time);
}

static void write_after_poll(FILE *out, const lcd_ic *ic, const char *, lcd_ps time, bool) {
    /* The read samples BF as it clears, and its cycle and the write both fit in `time`. */
    (void)fprintf(out,
                  "command 0x80 then " PS "\ntiming e-width " PS "\ntiming e-cycle " PS
                  "\nread status 0x00 then " PS "\ntext \"H\"\n",
                  ic->exec_short, ic->e_width, ic->e_cycle, time - ic->e_width);
}

static void write_power_on_wait(FILE *out, const lcd_ic *, const char *, lcd_ps time, bool) {
    (void)fprintf(out, "set db=0x38\nwait " PS "\nset e=1\nwait 10 us\nset e=0\n",
                  time - 10 * LCD_US);
}

/* Writes a reset by instruction with the given waits, then an initialization with no reset. */
static void write_reset_by_instruction(FILE *out, lcd_ps first_wait, lcd_ps second_wait,
                                       bool past) {
    (void)fprintf(out,
                  "wait 1 s\nnibble 0x3 then " PS "\nnibble 0x3 then " PS "\nnibble 0x3 0x2\n"
                  "text \"H\"\ncommand 0x0C\nnibble 0x3 0x3 0x2\nexpect finding no-resync %d\n",
                  first_wait, second_wait, past ? 2 : 1);
}

static void write_first_reset_wait(FILE *out, const lcd_ic *ic, const char *, lcd_ps time,
                                   bool past) {
    write_reset_by_instruction(out, time, 2 * ic->reset_wait_2, past);
}

static void write_second_reset_wait(FILE *out, const lcd_ic *ic, const char *, lcd_ps time,
                                    bool past) {
    write_reset_by_instruction(out, 2 * ic->reset_wait_1, time, past);
}

#define OFFSET(member) offsetof(lcd_ic, member)

static const struct {
    const char *name;
    size_t limit;
    const char *rule; /* nullptr where the steps have their own expectations */
    int past;         /* the direction in which the limit is broken */
    const char *settings;
    step_writer *write;
} rows[] = {
    {"e-cycle", OFFSET(e_cycle), "e-cycle", -1, "bus 4", write_exact_cycle},
    {"e-width", OFFSET(e_width), "e-width", -1, "bus 8", write_exact_timing},
    {"e-width-read", OFFSET(e_width_read), "e-width", -1, "bus 8", write_exact_status_read},
    {"e-low", OFFSET(e_low), "e-low", -1, "bus 4", write_exact_low_time},
    {"e-edge", OFFSET(e_edge), "e-edge", +1, "bus 8", write_slow_edge},
    {"addr-setup", OFFSET(addr_setup), "addr-setup", -1, "bus 8", write_exact_timing},
    {"addr-setup-4bit", OFFSET(addr_setup_4bit), "addr-setup", -1, "bus 4", write_exact_timing},
    {"addr-hold", OFFSET(addr_hold), "addr-hold", -1, "bus 8", write_exact_timing},
    {"data-setup", OFFSET(data_setup), "data-setup", -1, "bus 8", write_exact_timing},
    {"data-hold", OFFSET(data_hold), "data-hold", -1, "bus 8", write_exact_timing},
    {"read-delay", OFFSET(read_delay), nullptr, -1, "bus 8", write_read_delay},
    {"read-hold", OFFSET(read_hold), nullptr, +1, "bus 8", write_read_hold},
    {"exec-long", OFFSET(exec_long), "busy", -1, "bus 8", write_wait_after_clear},
    {"exec-short", OFFSET(exec_short), "busy", -1, "bus 4", write_wait_after_instruction},
    {"exec-data", OFFSET(exec_data), "busy", -1, "bus 4", write_wait_after_data},
    {"bf-holdoff", OFFSET(bf_holdoff), "bf-holdoff", -1, "bus 4", write_wait_before_status},
    {"e-held", OFFSET(exec_short), "e-held", +1, "bus 8", write_exact_status_read},
    {"ready-delay", OFFSET(ready_delay_milliperiods), "ready-delay", -1, "bus 8", write_after_poll},
    {"power-on", OFFSET(power_on), "power-on", -1, "bus 8\nstart bare", write_power_on_wait},
    {"reset-wait-1", OFFSET(reset_wait_1), nullptr, -1, "bus 4\nstart bare",
     write_first_reset_wait},
    {"reset-wait-2", OFFSET(reset_wait_2), nullptr, -1, "bus 4\nstart bare",
     write_second_reset_wait},
};

size_t get_limit_row_count(void) {
    return LCD_COUNT_OF(rows);
}

const char *get_limit_row_name(size_t row) {
    return rows[row].name;
}

static bool has_row(const lcd_ic *ic, size_t row, lcd_ps limit) {
    size_t offset = rows[row].limit;
    if (offset == OFFSET(bf_holdoff) || offset == OFFSET(e_low) || offset == OFFSET(e_width_read) ||
        offset == OFFSET(exec_data) || offset == OFFSET(ready_delay_milliperiods))
        return limit != 0;
    return rows[row].write != write_exact_status_read || ic->warns_e_held;
}

char *generate_limit_vector(const lcd_ic *ic, size_t row, bool past) {
    lcd_ps limit = *(const lcd_ps *)((const char *)ic + rows[row].limit);
    if (!has_row(ic, row, limit))
        return nullptr;
    if (rows[row].limit == OFFSET(ready_delay_milliperiods))
        limit = lcd_milliperiods_to_time(limit, ic->fosc_hz);
    lcd_ps time = limit + (past ? rows[row].past : 0);
    const char *rule = rows[row].rule;

    char *text = nullptr;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        abort();
    /* Only format 1 holds a reset to the table's waits where shorter ones would work, and
     * only if it expects no-resync. */
    int format =
        rows[row].write == write_first_reset_wait || rows[row].write == write_second_reset_wait ? 1
                                                                                                : 2;
    (void)fprintf(out, "# %s, %s the limit\nformat %d\nic %s\n%s\n", rows[row].name,
                  past ? "just past" : "at", format, ic->name, rows[row].settings);
    rows[row].write(out, ic, rule, time, past);
    if (rule && time >= 0)
        (void)fprintf(out, "expect worst %s " PS "\n", rule, time);
    if (rule && past)
        (void)fprintf(out, "expect finding %s\n", rule);
    (void)fclose(out);
    return text;
}

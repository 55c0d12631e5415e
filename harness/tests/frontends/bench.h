/* Clocks one unit of a Verilated test bench against the model, for the front-end and board
 * tests. A test sets bench.in, calls bench_tick, and inspects bench.out and bench.lcd. */
#ifndef LCDSIM_FRONTENDS_BENCH_H
#define LCDSIM_FRONTENDS_BENCH_H

#include "lcdsim.h"
#include "tests/frontends/ports.h"
#include "tests/support/suite.h"

/* Replaces ck_assert in per-clock checks; ck_assert writes to a pipe even when it passes. */
#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg(__VA_ARGS__);                                                             \
    } while (0)

typedef struct {
    bench_inputs *in;
    const bench_outputs *out;
    bench_outputs sampled; /* outputs just before the last clock edge */
    bench_parameters parameters;
    lcd_model lcd;
    int64_t ticks;
    uint64_t ops[LCD_OP_COUNT]; /* transactions received by the LCD, by operation */

    /* Hooks and injected faults, set by the test. */
    void (*on_tick)(void);
    void (*on_transaction)(const lcd_transaction *transaction);
    uint8_t db_stuck_high;
    uint16_t swapped_pins[2]; /* masks of two LCD pins whose wires are swapped */
} bench_state;

extern bench_state bench;

/* Loads the Verilated bench from the shared object `library`; exits on failure. */
void bench_load(const char *library);

/* Loads the bench for `kind`, and adds each test in the null-terminated `list` for every unit
 * (_i). */
void bench_add_tests(TCase *tests, const char *kind, const TTest *const *list);
/* Adds each test in `list` for the units from `first` to `end` - 1. */
void bench_add_for_units(TCase *tests, const TTest *const *list, int first, int end);

/* Powers up `unit` and an LCD at its IC's minimum oscillator frequency. bench_start uses a
 * generic module of the unit's size, with an IC selected by `unit`; bench_start_with_module uses
 * `module`. */
void bench_start(int unit);
void bench_start_with_module(int unit, const lcd_module *module);

/* Powers up `unit` without an LCD model, for tests that supply their own. */
void bench_start_without_lcd(int unit);
/* Applies one rising clock edge without updating the LCD model. */
void bench_apply_edge(void);

/* Returns the unit's TEXT or FORMAT parameter, in a static buffer. */
const char *bench_get_text(void);
/* Sets format argument `index` to `value`. */
void bench_set_arg(size_t index, uint64_t value);

/* Evaluates the outputs for the current inputs, without a clock edge. */
void bench_evaluate(void);
/* Runs one clock of the unit and the LCD model. */
void bench_tick(void);
/* Runs clocks for `duration`. */
void bench_run(lcd_ps duration);
/* Runs clocks until `busy` is low; fails the test after 500 ms. */
void bench_run_until_idle(void);
/* Holds `input` high for one clock. */
void bench_pulse_input(uint32_t *input);
/* Returns the current simulation time. */
lcd_ps bench_get_time(void);

/* Injects a spurious write strobe with `rs` and `db` between two clock edges. */
void bench_inject_strobe(bool rs, uint8_t db);

/* Sends `size` `bytes` as back-to-back 8N1 frames; `baud` need not divide the clock rate. */
void bench_send_serial(const void *bytes, size_t size, uint32_t baud);

/* Returns a pseudorandom number less than `below`. Each start reseeds it with the unit index. */
uint32_t bench_get_random(uint32_t below);

/* Injects corrupting instruction number `kind` and two data bytes. The instructions are Clear,
 * each entry mode, display off, cursor and blink, each shift, each Function Set, and a CGRAM
 * address. */
enum { BENCH_CORRUPTION_COUNT = 14 };
void bench_inject_corruption(int kind);
/* Returns true if the LCD's entry mode, cursor and font are as initialization sets them. */
bool bench_has_initial_modes(void);

/* Returns true if the screen equals `codes`, which holds the character codes in row-major order. */
bool bench_screen_equals(const void *codes);
/* Fails the test, naming the first differing row, unless the screen equals `codes`. */
void bench_expect_screen(const void *codes);
/* Returns the number of errors and warnings so far. */
uint64_t bench_count_findings(void);
/* Ends the run and fails the test if there was any error, warning or hint. */
void bench_expect_no_findings(void);

#endif

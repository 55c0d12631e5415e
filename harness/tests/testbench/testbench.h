/* A controller connected to a module, for tests that need more control than a vector gives. */
#ifndef LCDSIM_TESTBENCH_TESTBENCH_H
#define LCDSIM_TESTBENCH_TESTBENCH_H

#include "sources/cosim/cosim.h"
#include "tests/conformance/bus_monitor.h"
#include "tests/conformance/settings.h"

/* Returns how many controller builds the environment variable CONTROLLERS names. */
int get_controller_count(void);
/* Returns the parameters of build `index` in CONTROLLERS. */
controller_parameters get_controller(int index);
#define ADD_FOR_EACH_CONTROLLER(tests, test)                                                       \
    add_sliced_loop_test(tests, test, 0, get_controller_count())

/* Gets IC number `index` of those that the controller supports. Returns false past the last. */
bool get_supported_ic(const controller_parameters *parameters, size_t index, lcd_ic *ic);

typedef struct {
    lcd_ps time;
    uint16_t level;
} pin_change;

typedef struct {
    lcd_output output;
    cosim sim;
    lcd_session *session;
    const bus_monitor *monitor;
    controller_parameters parameters;
    lcd_ic ic;

    /* The pin changes since testbench_start_recording; the first entry holds the initial levels. */
    pin_change *changes;
    size_t change_count;

    /* Every finding fails the test, with the three exceptions below. Contention after time 0 always
     * fails. */
    bool ignores_findings; /* Findings are ignored while this is set. */
    lcd_ps reset_time;     /* Findings at the clock edge of the latest reset are ignored. */
    /* So are findings on a nibble that completes a byte started before this reset or resync. */
    lcd_ps recovery_time;
} testbench;

typedef struct {
    const lcd_ic *ic;      /* nullptr selects the first supported IC. */
    int64_t fosc_hz;       /* 0 for OSC_KHZ */
    const char *directory; /* nullptr selects the default controller directory. */
    int seed;              /* see dut.h */
    bool error_allowed;
} testbench_options;

/* Returns a test bench at power-on, with no reset applied. */
testbench *testbench_open(controller_parameters parameters, testbench_options options);
/* As testbench_open, and runs until cmd_ready is high. */
testbench *testbench_start(controller_parameters parameters, testbench_options options);
/* Calls testbench_check, then frees the test bench. */
void testbench_close(testbench *bench);
/* Frees the test bench without checking it. */
void testbench_free(testbench *bench);

/* Runs until the controller is idle, and fails the test on any failure. `activity` is a format for
 * the message. */
LCD_PRINTF(2, 3) void testbench_check(testbench *bench, const char *activity, ...);

/* Sends the instruction `byte`. */
void testbench_send_command(testbench *bench, uint8_t byte);
/* Sends `text` as data. */
void testbench_send_text(testbench *bench, const char *text);
/* Returns a byte read from the data register if `rs` is set, and otherwise from the status
 * register. */
uint8_t testbench_read(testbench *bench, bool rs);
/* Writes `text` at the start of the first row, and asserts that it is displayed. */
void testbench_show_text(testbench *bench, const char *text);
/* Asserts that the first row starts with `text`. */
void testbench_assert_shows(testbench *bench, const char *text);

/* Runs the controller for `time` with no command. */
void testbench_wait(testbench *bench, lcd_ps time);
/* Asserts rst for one clock. */
void testbench_reset(testbench *bench);
/* Requests a resync. */
void testbench_resync(testbench *bench);

/* Injects a strobe with `levels` on RS, R/W and DB, overriding the controller. Sets
 * `ignores_findings`. */
void testbench_inject_strobe(testbench *bench, uint16_t levels);

/* Starts recording pin changes, discarding earlier ones. */
void testbench_start_recording(testbench *bench);
/* Stores the time and latched levels of up to `max_count` recorded writes. Returns their total
 * number. */
size_t testbench_get_writes(const testbench *bench, pin_change *writes, size_t max_count);

/* Returns the simulated time. */
lcd_ps testbench_get_time(const testbench *bench);
/* Returns the duration of `count` clock cycles. */
lcd_ps testbench_get_clock_time(const testbench *bench, int64_t count);
/* Returns the execution time of Clear if `is_long`, else of a character, at OSC_KHZ on the slowest
 * supported IC. */
lcd_ps testbench_get_execution_time(const testbench *bench, bool is_long);
/* Returns the Function Set instruction for the controller's bus width and line count. */
uint8_t testbench_get_function_set(const testbench *bench);

#endif

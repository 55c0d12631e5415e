#include "tests/testbench/testbench.h"

#include "base/memory.h"
#include "tables/tables.h"
#include "tests/support/play.h"
#include "tests/support/suite.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* Controller selection */

static const char *find_controller_name(int index) {
    const char *token = getenv("CONTROLLERS");
    for (; token && *(token += strspn(token, " ")); token += strcspn(token, " "))
        if (index-- == 0)
            return token;
    return nullptr;
}

int get_controller_count(void) {
    int count = 0;
    while (find_controller_name(count))
        count++;
    if (count == 0) {
        (void)fputs("CONTROLLERS names no build of lcd_ctrl; run this test through make\n", stderr);
        exit(EXIT_FAILURE);
    }
    return count;
}

controller_parameters get_controller(int index) {
    const char *token = find_controller_name(index);
    ck_assert_ptr_nonnull(token);
    char *name = lcd_format("%.*s", (int)strcspn(token, " "), token);
    controller_parameters parameters;
    ASSERT_OK(parse_controller_name(name, &parameters, &error));
    free(name);
    return parameters;
}

bool get_supported_ic(const controller_parameters *parameters, size_t index, lcd_ic *ic) {
    /* Iterate in reverse, so that an ST7066U, which has a busy-flag hold-off, comes first. */
    for (size_t i = lcd_get_ic_count(); i-- > 0;) {
        ASSERT_OK(lcd_get_builtin_ic(i, ic, &error));
        if (controller_supports_ic(parameters, ic) && index-- == 0)
            return true;
    }
    return false;
}

/* Monitoring */

static void record_change(testbench *bench) {
    /* The capacity doubles at each power of two. */
    if ((bench->change_count & (bench->change_count - 1)) == 0)
        bench->changes =
            lcd_reallocate(bench->changes, 2 * bench->change_count + 1, sizeof *bench->changes);
    bench->changes[bench->change_count++] =
        (pin_change){testbench_get_time(bench), lcd_port_get_host_pins(bench->session->port).level};
}

static void on_step(lcd_output *output, const lcd_session *session) {
    testbench *bench = (testbench *)output;
    if (bench->change_count > 0 && bench->changes[bench->change_count - 1].level !=
                                       lcd_port_get_host_pins(session->port).level)
        record_change(bench);
}

static bool is_finding_ignored(const testbench *bench, const lcd_finding *finding) {
    const lcd_transaction *byte = &finding->transaction;
    bool completes_old_byte = finding->has_transaction && byte->start < bench->recovery_time &&
                              byte->end > bench->recovery_time && byte->end == finding->time;
    if (finding->time == 0)
        /* The levels before the first clock edge are outside the controller's control. */
        return bench->reset_time == 0;
    /* no-resync is reported late, with the time of injected strobes or an interrupted
     * initialization. */
    if (finding->rule == LCD_RULE_NO_RESYNC && finding->time < bench->recovery_time)
        return true;
    return finding->rule != LCD_RULE_CONTENTION &&
           (bench->ignores_findings || finding->time == bench->reset_time || completes_old_byte);
}

static void on_finding(lcd_output *output, const lcd_session *session, const lcd_finding *finding) {
    testbench *bench = (testbench *)output;
    if (!is_finding_ignored(bench, finding))
        lcd_add_note(&bench->session->failures, "%s at %s: %s",
                     lcd_rule_get_info(finding->rule)->name, lcd_describe_time(finding->time).text,
                     lcd_describe_finding(lcd_session_get_config(session), finding).text);
}

void testbench_start_recording(testbench *bench) {
    bench->change_count = 0;
    record_change(bench);
}

size_t testbench_get_writes(const testbench *bench, pin_change *writes, size_t max_count) {
    size_t count = 0;
    for (size_t i = 1; i < bench->change_count; i++) {
        uint16_t before = bench->changes[i - 1].level;
        if ((before & (LCD_E | LCD_RW)) == LCD_E && !(bench->changes[i].level & LCD_E) &&
            count++ < max_count)
            writes[count - 1] = (pin_change){bench->changes[i].time, before & (LCD_RS | LCD_DB)};
    }
    return count;
}

/* Lifecycle */

testbench *testbench_open(controller_parameters parameters, testbench_options options) {
    testbench *bench = lcd_allocate(1, sizeof *bench);
    *bench = (testbench){.output = {.step = on_step, .finding = on_finding},
                         .parameters = parameters,
                         .reset_time = -1,
                         .recovery_time = -1};
    if (options.ic)
        bench->ic = *options.ic;
    else
        ck_assert(get_supported_ic(&parameters, 0, &bench->ic));
    lcd_settings settings = {.fosc_hz =
                                 options.fosc_hz ? options.fosc_hz : parameters.osc_khz * 1000,
                             .skip_other_ics = true};
    ASSERT_OK(lcd_generic_module(bench->ic.name, parameters.lines == 2 ? "16x2" : "16x1-linear",
                                 &settings.module, &error));
    bench->session = lcd_session_create(&settings, controller_get_name(&parameters).text);
    lcd_session_add_output(bench->session, &bench->output);
    bench->monitor = attach_bus_monitor(bench->session);
    cosim_options cosim_settings = {
        parameters, options.directory ? options.directory : get_controller_directory(),
        options.seed, options.error_allowed};
    ASSERT_OK(cosim_open(&bench->sim, &cosim_settings, bench->session, &error));
    return bench;
}

testbench *testbench_start(controller_parameters parameters, testbench_options options) {
    testbench *bench = testbench_open(parameters, options);
    testbench_check(bench, "starting up");
    return bench;
}

void testbench_check(testbench *bench, const char *activity, ...) {
    cosim_wait_until_idle(&bench->sim);
    if (bench->session->failures.count == 0)
        return;
    lcd_message message;
    va_list arguments;
    va_start(arguments, activity);
    (void)vsnprintf(message.text, sizeof message.text, activity, arguments);
    va_end(arguments);
    ck_abort_msg("%s on the %s, %s: %.1000s", bench->session->name, bench->ic.name, message.text,
                 bench->session->failures.texts[0]);
}

void testbench_close(testbench *bench) {
    testbench_check(bench, "at the end");
    testbench_free(bench);
}

void testbench_free(testbench *bench) {
    cosim_close(&bench->sim);
    lcd_session_free(bench->session);
    free(bench->changes);
    free(bench);
}

/* Driving */

void testbench_send_command(testbench *bench, uint8_t byte) {
    cosim_send_command(&bench->sim, (bus_command){.byte = byte});
}

void testbench_send_text(testbench *bench, const char *text) {
    for (; *text; text++)
        cosim_send_command(&bench->sim, (bus_command){.rs = true, .byte = (uint8_t)*text});
}

uint8_t testbench_read(testbench *bench, bool rs) {
    cosim_send_command(&bench->sim, (bus_command){.rs = rs, .read = true});
    testbench_check(bench, "reading");
    return bench->sim.rsp_data;
}

void testbench_assert_shows(testbench *bench, const char *text) {
    testbench_check(bench, "showing '%s'", text);
    lcd_screen screen = lcd_session_get_screen(bench->session);
    ck_assert_mem_eq(screen.codes[0], text, strlen(text));
}

void testbench_show_text(testbench *bench, const char *text) {
    testbench_send_command(bench, 0x80);
    testbench_send_text(bench, text);
    testbench_assert_shows(bench, text);
}

void testbench_wait(testbench *bench, lcd_ps time) {
    cosim_run_idle(&bench->sim, lcd_time_to_tick(time, bench->parameters.clk_hz));
}

void testbench_reset(testbench *bench) {
    bench->reset_time = bench->recovery_time = testbench_get_clock_time(bench, bench->sim.ticks);
    bench->ignores_findings = false;
    cosim_reset(&bench->sim, 1);
}

void testbench_resync(testbench *bench) {
    bench->recovery_time = testbench_get_clock_time(bench, bench->sim.ticks);
    bench->ignores_findings = false;
    cosim_resync(&bench->sim);
}

void testbench_inject_strobe(testbench *bench, uint16_t levels) {
    bench->ignores_findings = true;
    scoreboard_suspend_checks(bench->sim.board);
    levels |= levels & LCD_RW ? 0 : LCD_OE;
    for (int phase = 0; phase < 3; phase++) {
        cosim_hold_pins(&bench->sim, (held_pins){UINT16_MAX, phase == 1 ? levels | LCD_E : levels});
        testbench_wait(bench, LCD_US);
    }
    cosim_hold_pins(&bench->sim, (held_pins){0});
    testbench_wait(bench, LCD_US);
}

lcd_ps testbench_get_time(const testbench *bench) {
    return lcd_session_get_time(bench->session);
}

lcd_ps testbench_get_clock_time(const testbench *bench, int64_t count) {
    return lcd_tick_to_time(count, bench->parameters.clk_hz);
}

lcd_ps testbench_get_execution_time(const testbench *bench, bool is_long) {
    lcd_ps longest = 0;
    lcd_ic ic;
    for (size_t i = 0; get_supported_ic(&bench->parameters, i, &ic); i++) {
        lcd_ps time = lcd_scale_time(&ic, is_long ? ic.exec_long : lcd_ic_get_data_time(&ic),
                                     bench->parameters.osc_khz * 1000);
        longest = time > longest ? time : longest;
    }
    return longest;
}

uint8_t testbench_get_function_set(const testbench *bench) {
    return (bench->parameters.bus_width == 8 ? 0x30 : 0x20) |
           (bench->parameters.lines == 2 ? 0x08 : 0);
}

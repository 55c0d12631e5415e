#include "sources/cosim/cosim.h"

#include <string.h>

/* Maximum number of clocks between updates of the progress line. */
enum { TICKS_PER_BURST = 1 << 20 };

/* Returns the hang timeout, several times the worst case: an initialization with a busy-flag
 * timeout. */
static lcd_ps get_hang_timeout(const lcd_ic *ic, const controller_parameters *parameters) {
    lcd_ps clear = lcd_scale_time(ic, ic->exec_long, controller_get_osc_khz(parameters) * 1000);
    return 100 * LCD_MS + 2 * (ic->reset_power_on + ic->reset_wait_1) + 16 * clear;
}

static bool send_pins(cosim *sim, lcd_ps time, const dut_outputs *out) {
    return wires_drive_pins(&sim->wires, sim->session, time,
                            (uint16_t)(out->lcd_db_o | out->lcd_e * LCD_E | out->lcd_rs * LCD_RS |
                                       out->lcd_rw * LCD_RW | out->lcd_db_oe * LCD_OE));
}

bool cosim_open(cosim *sim, const cosim_options *options, lcd_session *session,
                lcd_problem *error) {
    const controller_parameters *parameters = &options->parameters;
    *sim = (cosim){.session = session, .options = *options};
    if (!controller_load(options->directory, parameters, &sim->functions, error))
        return false;
    sim->design = sim->functions->create(options->seed);
    sim->functions->drive(sim->design, &sim->inputs);
    sim->outputs = sim->functions->clock(sim->design, 0);
    sim->timeout_ticks = lcd_time_to_tick(
        get_hang_timeout(&session->settings.module.ic, parameters), parameters->clk_hz);
    sim->board = scoreboard_attach(session, parameters);
    signal_recorder_open(&sim->recorder, parameters->clk_hz);
    session->signals = &sim->recorder.probes;

    uint16_t data_lines = parameters->bus_width == 8 ? LCD_DB : LCD_DB_HIGH;
    lcd_source source = {.wired = LCD_E | LCD_RS | LCD_RW | LCD_OE | data_lines,
                         .power_on_known = true,
                         .scripted = true};
    return lcd_session_begin(session, &source, LCD_START_COLD, error) &&
           send_pins(sim, 0, &sim->outputs);
}

void cosim_close(cosim *sim) {
    if (sim->design)
        sim->functions->destroy(sim->design);
    sim->design = nullptr;
    wires_free(&sim->wires);
    signal_recorder_close(&sim->recorder);
}

/* Clocking */

/* Returns the time of the next clock's falling (`level` 0) or rising (`level` 1) edge. Inputs
 * change on the falling edge. */
static lcd_ps get_edge_time(const cosim *sim, unsigned level) {
    int64_t half_periods = 2 * sim->ticks + level - 1;
    lcd_ps time = lcd_tick_to_time(half_periods, 2 * sim->options.parameters.clk_hz);
    return time > lcd_session_get_time(sim->session) ? time : lcd_session_get_time(sim->session);
}

static void advance_to(cosim *sim, lcd_ps time) {
    wires_deliver_changes(&sim->wires, sim->session, time);
    lcd_port_advance(sim->session->port, time);
}

/* Returns the next time at which DB may change without an output change of the controller. */
static lcd_ps get_next_event_time(const cosim *sim) {
    lcd_ps deadline = lcd_port_get_deadline(sim->session->port);
    lcd_ps arrival = wires_get_next_arrival(&sim->wires);
    return arrival < deadline ? arrival : deadline;
}

static bool outputs_differ(const dut_outputs *a, const dut_outputs *b) {
    return memcmp(a, b, sizeof *a) != 0;
}

static void apply_outputs(cosim *sim, dut_outputs outputs, unsigned level) {
    lcd_ps time = get_edge_time(sim, level);
    if (outputs.error && !sim->outputs.error && !sim->options.error_allowed)
        lcd_add_note(&sim->session->failures, "the controller raised `error` at %s: BF stayed high",
                     lcd_describe_time(time).text);
    send_pins(sim, time, &outputs);
    sim->outputs = outputs;
    if (outputs.rsp_valid)
        sim->rsp_data = sim->functions->rsp_data(sim->design);
    advance_to(sim, time);
}

static void set_inputs(cosim *sim, dut_inputs inputs) {
    advance_to(sim, get_edge_time(sim, 0));
    sim->inputs = inputs;
}

/* Drives lcd_db_i with the value of DB at the next rising edge. Returns the first clock at which
 * that value may be stale. */
static int64_t drive_read_data(cosim *sim) {
    lcd_ps rise = get_edge_time(sim, 1);
    if (get_next_event_time(sim) <= rise)
        advance_to(sim, rise);
    sim->inputs.lcd_db_i =
        (uint8_t)apply_held_pins(sim->wires.at_controller, lcd_port_read(sim->session->port));
    sim->functions->drive(sim->design, &sim->inputs);
    signal_recorder_log_inputs(&sim->recorder, sim->ticks, &sim->inputs);

    lcd_ps deadline = get_next_event_time(sim);
    return deadline == LCD_NEVER ? INT64_MAX
                                 : lcd_time_to_tick(deadline, sim->options.parameters.clk_hz);
}

/* Reports the handshakes of a rising edge to the scoreboard, from the port values before the
 * edge. */
static void record_handshakes(cosim *sim) {
    dut_inputs *in = &sim->inputs;
    if (sim->outputs.rsp_valid)
        scoreboard_check_response(sim->board, sim->rsp_data);
    if (in->rst) {
        scoreboard_record_reset(sim->board);
        return;
    }
    if (sim->outputs.cmd_ready)
        scoreboard_record_ready(sim->board);
    if (sim->outputs.cmd_ready && in->cmd_valid)
        scoreboard_record_command(sim->board,
                                  (bus_command){in->cmd_rs, in->cmd_read, in->cmd_data});
    if (in->resync)
        scoreboard_record_resync(sim->board);
}

/* Completes a clock whose falling edge produced `outputs`. Returns cmd_ready at its rising edge. */
static bool finish_clock(cosim *sim, dut_outputs outputs) {
    if (outputs_differ(&outputs, &sim->outputs))
        apply_outputs(sim, outputs, 0);
    record_handshakes(sim);
    bool ready = outputs.cmd_ready && !sim->inputs.rst;
    outputs = sim->functions->clock(sim->design, 1);
    if (outputs_differ(&outputs, &sim->outputs) || outputs.rsp_valid)
        apply_outputs(sim, outputs, 1);
    sim->ticks++;
    return ready;
}

static bool run_one_clock(cosim *sim) {
    drive_read_data(sim);
    return finish_clock(sim, sim->functions->clock(sim->design, 0));
}

/* Runs clocks without handshakes until clock `until` or an output change; this is the hot loop.
 * Returns true if it also ran a clock with cmd_ready high. */
static bool run_idle_clocks(cosim *sim, int64_t until) {
    int64_t valid_until = drive_read_data(sim);
    if (until > valid_until)
        until = valid_until;
    if (until > sim->ticks + TICKS_PER_BURST)
        until = sim->ticks + TICKS_PER_BURST;

    dut_outputs outputs = sim->outputs;
    int64_t unchanged_edges =
        sim->functions->clock_until_change(sim->design, 2 * (until - sim->ticks), &outputs);
    sim->ticks += unchanged_edges / 2;
    if (sim->ticks == until) {
        lcd_progress_show(&sim->session->progress, get_edge_time(sim, 1), 0, 0);
        return false;
    }
    if (unchanged_edges % 2 == 0)
        return finish_clock(sim, outputs);
    apply_outputs(sim, outputs, 1);
    sim->ticks++;
    return false;
}

/* Runs at least one clock, up to clock `until`. Returns true if cmd_ready was high in the last. */
static bool run_clocks(cosim *sim, int64_t until) {
    const dut_inputs *in = &sim->inputs;
    const dut_outputs *out = &sim->outputs;
    bool ready_is_observed = out->cmd_ready && (in->cmd_valid || sim->board->phase != RUNNING);
    if (in->rst || in->resync || out->rsp_valid || ready_is_observed)
        return run_one_clock(sim);
    return run_idle_clocks(sim, until);
}

void cosim_run_idle(cosim *sim, int64_t ticks) {
    for (int64_t until = sim->ticks + ticks; !sim->hung && sim->ticks < until;)
        run_clocks(sim, until);
    advance_to(sim, get_edge_time(sim, 0));
}

void cosim_pulse_inputs(cosim *sim, dut_inputs inputs, int64_t ticks) {
    dut_inputs before = sim->inputs;
    set_inputs(sim, inputs);
    cosim_run_idle(sim, ticks);
    set_inputs(sim, before);
}

void cosim_reset(cosim *sim, int64_t ticks) {
    dut_inputs inputs = sim->inputs;
    inputs.rst = 1;
    cosim_pulse_inputs(sim, inputs, ticks);
}

void cosim_resync(cosim *sim) {
    dut_inputs inputs = sim->inputs;
    inputs.resync = 1;
    cosim_pulse_inputs(sim, inputs, 1);
}

void cosim_hold_pins(cosim *sim, held_pins held) {
    advance_to(sim, get_edge_time(sim, 0));
    sim->wires.at_module = held;
    send_pins(sim, get_edge_time(sim, 0), &sim->outputs);
}

void cosim_hold_read_data(cosim *sim, held_pins held) {
    sim->wires.at_controller = held;
    if (sim->options.parameters.bus_width == 4) {
        held.mask = (uint16_t)((held.mask >> 4 & 0xF) * 0x11);
        held.level = (uint16_t)((held.level >> 4 & 0xF) * 0x11);
    }
    sim->board->held_in_reads = held;
}

static bool check_hang_timeout(cosim *sim, int64_t until) {
    if (!sim->hung && sim->ticks >= until) {
        sim->hung = true;
        advance_to(sim, get_edge_time(sim, 0));
        lcd_add_note(
            &sim->session->failures, "the controller hangs: %s (gave up after %s, at %s)",
            scoreboard_describe_outstanding(sim->board).text,
            lcd_describe_time(lcd_tick_to_time(sim->timeout_ticks, sim->options.parameters.clk_hz))
                .text,
            lcd_describe_time(lcd_session_get_time(sim->session)).text);
    }
    return sim->hung;
}

bool cosim_send_command(cosim *sim, bus_command command) {
    int64_t until = sim->ticks + sim->timeout_ticks;
    set_inputs(sim, (dut_inputs){.cmd_valid = 1,
                                 .cmd_rs = command.rs,
                                 .cmd_read = command.read,
                                 .cmd_data = command.byte});
    do {
        if (check_hang_timeout(sim, until))
            return false;
    } while (!run_clocks(sim, until));
    set_inputs(sim, (dut_inputs){.cmd_rs = !command.rs,
                                 .cmd_read = !command.read,
                                 .cmd_data = (uint8_t)~command.byte});
    return true;
}

bool cosim_wait_until_idle(cosim *sim) {
    int64_t until = sim->ticks + sim->timeout_ticks;
    while (!(sim->outputs.cmd_ready && scoreboard_is_settled(sim->board)) &&
           !check_hang_timeout(sim, until))
        run_clocks(sim, sim->outputs.cmd_ready ? sim->ticks + 1 : until);
    advance_to(sim, get_edge_time(sim, 0));
    return !sim->hung;
}

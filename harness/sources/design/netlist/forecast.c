#include "base/process.h"
#include "sources/design/netlist/runner.h"

#include "sources/design/inputs.h"

#include <unistd.h>

constexpr lcd_ps IDLE_HORIZON_PS = 1000 * LCD_S;
constexpr lcd_ps PRESS_PS = 30 * LCD_MS; /* as for --press */
constexpr lcd_ps RESPONSE_HORIZON_PS = 2 * LCD_S;
/* In units of netlist_evaluator.work. */
constexpr uint64_t IDLE_WORK = 20'000'000;
constexpr uint64_t RESPONSE_WORK = 4'000'000;
constexpr unsigned MAX_TRIED_INPUTS = 32;

typedef struct {
    netlist_simulation *simulation;
    const circuit_line *line;
} line_forecast;

static uint64_t get_line_state(const line_forecast *self) {
    const uint64_t *values = self->simulation->evaluator.values;
    return values[self->line->aspects[NETLIST_LEVEL]] |
           values[self->line->aspects[NETLIST_FLOATING]] << 1;
}

/* Inverts the bits `mask` of `input`, and simulates for `duration_ps`. Returns when the line
 * changed; LCD_NEVER if it did not, or 0 if the work limit came first. */
static lcd_ps run_until_change(const line_forecast *self, netlist_id input, uint64_t mask,
                               lcd_ps duration_ps) {
    netlist_simulation *simulation = self->simulation;
    uint64_t state = get_line_state(self);
    lcd_ps deadline_ps = simulation->now_ps + duration_ps;
    if (mask != 0)
        netlist_simulation_set_input(simulation, input, simulation->evaluator.values[input] ^ mask);
    netlist_stop_reason reason = netlist_simulation_settle(simulation);
    while (get_line_state(self) == state && simulation->now_ps < deadline_ps) {
        if (reason == NETLIST_LOOP_FOUND || simulation->evaluator.work >= simulation->work_limit)
            return 0;
        reason = netlist_simulation_run(simulation, deadline_ps);
    }
    return get_line_state(self) == state ? LCD_NEVER : simulation->now_ps;
}

/* As run_until_change, but in a copy of the process, and with a press of `mask` unless that is 0.
 */
static lcd_ps find_next_change(const line_forecast *self, netlist_id input, uint64_t mask) {
    lcd_ps time = 0;
    int result_fd = lcd_fork_for_result(&time, sizeof time);
    if (result_fd < 0)
        return time;
    netlist_simulation *simulation = self->simulation;
    simulation->listener = nullptr;
    simulation->skip_from_ps = 0;
    simulation->lead_in_frames = 0;
    simulation->work_limit = simulation->evaluator.work + (mask != 0 ? RESPONSE_WORK : IDLE_WORK);
    time = run_until_change(self, input, mask, mask != 0 ? PRESS_PS : IDLE_HORIZON_PS);
    if (mask != 0 && time == LCD_NEVER)
        time = run_until_change(self, input, mask, RESPONSE_HORIZON_PS);
    _exit(write(result_fd, &time, sizeof time) < 0);
}

void forecast_line(netlist_runner *runner, unsigned line, inactivity_evidence *evidence) {
    const bench_circuit *circuit = runner->circuit;
    const port_list *ports = circuit->plan->ports;
    line_forecast self = {&runner->simulation, &circuit->lines[line]};
    if (runner->simulation.evaluator.loop_register)
        return;
    evidence->next_change_ps = find_next_change(&self, NETLIST_FALSE, 0);
    bool changes_unaided = evidence->next_change_ps != 0 && evidence->next_change_ps != LCD_NEVER;
    unsigned tried_count = 0;
    for (port_bit pin = FIRST_INPUT_BIT;
         !changes_unaided && tried_count < MAX_TRIED_INPUTS && advance_input_bit(ports, &pin);) {
        uint32_t position = port_get_bit_position(ports, pin);
        netlist_id input =
            circuit->design->ports[pin.port].words[NETLIST_EXTERNAL][position / NETLIST_WORD_BITS];
        if (plan_find_clock(circuit->plan, pin) ||
            !runner->simulation.evaluator.is_evaluated[input] ||
            !lcd_string_list_contains(&evidence->inputs, ports->items[pin.port].name))
            continue;
        tried_count++;
        lcd_ps time = find_next_change(&self, input, UINT64_C(1) << position % NETLIST_WORD_BITS);
        if (time != 0 && time != LCD_NEVER)
            lcd_string_list_append(&evidence->triggers, port_format_bit_name(ports, pin));
    }
}

/* Implements model.h for one Verilated design. lcdsim compiles this file with each design. */
#include "prelude.h"

#include "Vdesign.h"

namespace {

Vdesign *top;

int start_model(const model_host *host, model_ports *ports) {
    lcdsim_create_context(host);
    top = new Vdesign{lcdsim_context};
    *ports = {&top->clocks, &top->awake,  &top->inputs[0], &top->ones,
              &top->zeros,  &top->levels, &top->floating,  &top->risen};
    return lcdsim_context->timeprecision();
}

void evaluate_model(uint64_t time) {
    lcdsim_context->time(time);
    top->eval();
}

uint64_t get_next_event() {
    return top->eventsPending() ? top->nextTimeSlot() : UINT64_MAX;
}

void finish_model() {
    top->final();
    delete top;
    delete lcdsim_context;
}

} // namespace

extern "C" {
__attribute__((visibility("default"))) model_functions lcdsim_model = {
    LCDSIM_HAS_DELAYS, LCDSIM_ROUNDS_DELAYS, &lcdsim_marks,       start_model,
    evaluate_model,    get_next_event,       lcdsim_list_signals, finish_model};
}

/* The simulation loop, which steps a compiled design and exchanges its lines with the peer. */
#ifndef LCDSIM_VERILATOR_RUNNER_H
#define LCDSIM_VERILATOR_RUNNER_H

#include "sources/design/verilator/instrumentation.h"

typedef struct {
    const model_functions *model;
    design_instrumentation *instrumentation;
    clock_set clocks;
} model_runner;

/* Implements `run` of simulator.h for the model of `runner`. */
bool runner_simulate(model_runner *runner, design_peer *peer, bool is_trial,
                     design_run_result *result, lcd_problem *error);

#endif

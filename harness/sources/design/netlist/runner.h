/* Runs a circuit against the peer of its wires. */
#ifndef LCDSIM_RUN_NETLIST_RUNNER_H
#define LCDSIM_RUN_NETLIST_RUNNER_H

#include "netlist/kernel.h"
#include "netlist/simulation.h"
#include "sources/design/build_cache.h"
#include "sources/design/netlist/circuit.h"
#include "sources/design/verilator/recorder.h"

typedef LCD_ARRAY(netlist_id) node_list;

typedef struct {
    netlist_listener listener;
    const design_project *project;
    const bench_circuit *circuit;
    netlist_simulation simulation;
    /* For the caller to set before runner_execute; nullptr in a trial. */
    recorder *recorder;
    lcd_probes *probes;

    /* To read: a register on the first combinational loop behind the pins, or nullptr. */
    const netlist_register *loop_register;

    /* Private. */
    design_peer *peer;
    node_list watched;
    node_list probe_nodes;
    size_t signal_probe_count;
    struct generator_state *generators;
    uint64_t *task_values; /* by watched node: as of the last time that its task ran */
    line_levels reported_lines;
    uint64_t pulsed_lines;
    uint64_t dropped_lines;
    lcd_ps wake_ps;
    bool is_stopping;
    bool is_looking_ahead;
    bool shows_messages;
    size_t printed_bytes;
    uint64_t work_limit;
    design_run_result *result;
} netlist_runner;

/* Prepares a run of `circuit` in which the nodes of `signals` are kept up to date. `project` and
 * `circuit` must outlast `self`, which must not move. */
void runner_init(netlist_runner *self, const design_project *project, const bench_circuit *circuit,
                 const node_list *signals);
/* Frees what `self` owns, and zeroes it. */
void runner_free(netlist_runner *self);

/* Runs from time 0 until `peer` or the design stops it, and fills in `result`, apart from where a
 * loop is. Returns false, with `error` set, if time does not advance. */
bool runner_execute(netlist_runner *self, design_peer *peer, design_run_result *result,
                    lcd_problem *error);

/* Returns the rate of the simulation's clock whose period is `period_ps`, or else 1 / period_ps. */
double runner_find_rate(const netlist_runner *self, lcd_ps period_ps);

/* Continues a finished run in copies of the process, to tell a design that is slow from one that
 * waits, and to find the inputs that it waits for. */

/* Sets `next_change_ps` and `triggers` of `evidence` for `line` of the circuit that `runner` has
 * run. Only the ports in `evidence->inputs` are tried. */
void forecast_line(netlist_runner *runner, unsigned line, inactivity_evidence *evidence);

/* Returns the kernel of `source`, from `cache` if it is there; or nullptr, with `error` set. It
 * stays loaded until the program ends. The cache need not be locked. */
netlist_kernel *compile_netlist_kernel(const build_cache *cache, const char *source,
                                       lcd_problem *error);

#endif

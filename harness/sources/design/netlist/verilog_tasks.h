/* Replaces the system tasks in Verilog text by the assignments that tasks.h describes. */
#ifndef LCDSIM_RUN_NETLIST_VERILOG_TASKS_H
#define LCDSIM_RUN_NETLIST_VERILOG_TASKS_H

#include "sources/design/netlist/tasks.h"
#include "sources/design/verilator/context.h"

/* Turns each task of the design in `build` that only prints or ends the run into an empty block.
 * Returns the first of them, or nullptr. */
const token *remove_system_tasks(build_context *build);

/* After remove_system_tasks: fills those blocks, and adds each task to `tasks`. */
void instrument_system_tasks(build_context *build, task_list *tasks);

#endif

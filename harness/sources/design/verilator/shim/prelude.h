/* Declarations that precede all C++ compiled for a design. */
#ifndef LCDSIM_VERILATOR_PRELUDE_H
#define LCDSIM_VERILATOR_PRELUDE_H

#include "model.h"

int lcdsim_print(const char *format, ...);

/* Hooks that Verilator's manual documents. */
#define VL_PRINTF lcdsim_print
#define VL_TIME_CONTEXT
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#define VL_USER_WARN

#include "verilated.h"

extern const model_host *lcdsim_host;
extern VerilatedContext *lcdsim_context;
extern model_marks lcdsim_marks;

void lcdsim_create_context(const model_host *host);
int lcdsim_list_signals(model_signal_visitor *list, void *context);

inline void lcdsim_record_assignment(int mark) {
    lcdsim_marks.last_run[mark] = ++lcdsim_marks.stamp;
}

inline void lcdsim_record_edge(int clock) {
    model_tick &tick = lcdsim_marks.ticks[clock];
    tick = {lcdsim_marks.now, tick.last, tick.count + 1};
}

#endif

/* Describes a set of lcd_ctrl parameters, and loads the shared object that was built with them. */
#ifndef LCDSIM_CONTROLLER_H
#define LCDSIM_CONTROLLER_H

#include "base/problem.h"
#include "messages/describe.h"
#include "sources/cosim/dut.h"

typedef struct {
    int64_t clk_hz;
    int64_t bus_width;
    int64_t poll_busy;
    int64_t lines;
    int64_t osc_khz; /* 0 selects the default; see controller_get_osc_khz */
    int64_t margin_ns;
    char ic[LCD_NAME_SIZE];
} controller_parameters;

/* The RTL's default parameters: 12 MHz, 4-bit bus, timed, 2 lines, 20 ns margin, IC "ANY". */
extern const controller_parameters controller_defaults;

/* Returns true if a controller with `parameters` is specified to meet the timing of `ic`. */
bool controller_supports_ic(const controller_parameters *parameters, const lcd_ic *ic);

/* Returns `parameters->osc_khz`, or if that is 0, the lowest fosc-min in kHz of the supported
 * ICs. */
int64_t controller_get_osc_khz(const controller_parameters *parameters);

/* Returns `parameters` in declaration order, as in "12000000_4_0_2_190_20_ANY". Make builds that
 * controller as $(DUT_DIR)/NAME.so. */
lcd_message controller_get_name(const controller_parameters *parameters);

/* Loads the controller with `parameters` from `directory` and stores its API in `functions`; the
 * library is never unloaded. Returns false and sets `error` on failure. */
bool controller_load(const char *directory, const controller_parameters *parameters,
                     const dut_functions **functions, lcd_problem *error);

#endif

/* Converts lcd_ctrl's parameters from a build name, and to the options of `make sim`. */
#ifndef LCDSIM_SETTINGS_H
#define LCDSIM_SETTINGS_H

#include "sources/cosim/controller.h"

/* Parses the build `name` into `parameters`. Returns false if it is malformed. */
bool parse_controller_name(const char *name, controller_parameters *parameters, lcd_problem *error);

/* Returns the `make sim` options that select `parameters`, for a vector that sets its own bus and
 * glass. */
lcd_message make_sim_options(const controller_parameters *parameters);

#endif

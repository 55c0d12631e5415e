/* Guesses the pins that neither their names nor their traffic identify. */
#ifndef LCDSIM_DESIGN_PIN_GUESSES_H
#define LCDSIM_DESIGN_PIN_GUESSES_H

#include "sources/design/guesses.h"

/* Returns whether `port` is an output or inout of 8 bits. */
bool is_byte_output(const design_port *port);

/* Appends to `guess` the --pin options that `ports` suggest, and that `settings` lack. */
void add_pin_guesses(const port_list *ports, const lcd_settings *settings, option_guess *guess);

#endif

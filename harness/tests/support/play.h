/* Runs a vector inside a test. */
#ifndef LCDSIM_PLAY_H
#define LCDSIM_PLAY_H

#include "sources/cosim/cosim.h"

/* Each function binds the vector, runs it, and returns the ended session, which the caller frees.
 * `bus` is as for vector_bind. The controller's BUS_WIDTH and LINES come from the vector. */
lcd_session *play_on_pins(vector *v, unsigned bus);
lcd_session *play_through_controller(vector *v, unsigned bus, controller_parameters parameters);
lcd_session *play_text_on_pins(const char *vector_text);

/* Returns the directory in which make builds the controllers. */
const char *get_controller_directory(void);

/* Fails the test with the complete report unless the verdict of `session` is pass. */
void assert_passes(const lcd_session *session);

/* Returns the terminal report of `session`. The caller frees it. */
char *format_report(const lcd_session *session);

#endif

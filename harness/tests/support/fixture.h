/* A test fixture for the outputs: a session driven by an 8-bit host that meets every timing
 * limit. */
#ifndef LCDSIM_SUPPORT_FIXTURE_H
#define LCDSIM_SUPPORT_FIXTURE_H

#include "session/session.h"

/* E rises FIXTURE_SETUP_PS after the other pins change, and is high for FIXTURE_E_WIDTH_PS. */
#define FIXTURE_SETUP_PS (200 * LCD_NS)
#define FIXTURE_E_WIDTH_PS (500 * LCD_NS)

typedef struct {
    lcd_session *session;
    lcd_source source;
    lcd_ps now;
    uint16_t level;
} session_fixture;

/* Returns a fixture for `module`, a module name or a size such as "20x4". Its members may be
 * changed until fixture_begin. */
session_fixture fixture_create(const char *module);
/* Begins the session with `output`, which may be nullptr, and drives all pins low at `now`. */
void fixture_begin(session_fixture *fixture, lcd_output *output);
/* As fixture_begin, then waits for power-on, selects the line mode and turns the display on. */
void fixture_initialize_display(session_fixture *fixture, lcd_output *output);

/* Sets the pins to `level`, then waits for `duration`. */
void fixture_set_pins(session_fixture *fixture, unsigned level, lcd_ps duration);
/* Advances time by `duration`. */
void fixture_wait(session_fixture *fixture, lcd_ps duration);
/* Sends one strobe with the pins at `level`, and returns at the falling edge of E. */
void fixture_send_strobe(session_fixture *fixture, unsigned level);

/* Each function sends its argument, and waits for the execution time of the slowest IC. */
void fixture_send_command(session_fixture *fixture, uint8_t byte);
void fixture_send_data(session_fixture *fixture, uint8_t byte);
void fixture_send_text(session_fixture *fixture, const char *codes);

/* Finishes the outputs and frees the session. Returns false, with the global error set, if an
 * output fails. */
bool fixture_finish(session_fixture *fixture);

#endif

/* The full-screen terminal interface of --live, with unbuffered keys. There is one instance, and
 * the terminal is restored however the program ends. */
#ifndef LCDSIM_LIVE_CONSOLE_H
#define LCDSIM_LIVE_CONSOLE_H

#include "base/problem.h"
#include "session/session.h"

#include <stdio.h>

/* Returns false, with an error, if the program is not attached to a terminal. */
bool console_check_terminal(lcd_problem *error);

/* Enters full-screen mode, and buffers the program's output until console_close. Returns false on
 * an error. */
bool console_open(lcd_problem *error);
/* Restores the terminal and prints the buffered output. */
void console_close(void);

/* Reads up to `size` bytes into `keys`, waiting at most `wait_ms`. Returns their count, or -1 if
 * the user quits. */
int console_read(char *keys, size_t size, int wait_ms);

/* Returns whether the terminal accepts colour. */
bool console_has_colour(void);
/* Redraws the terminal with `lines`, followed by the end of the buffered output. */
void console_draw(const char *lines);

/* Draws the screen and findings of `session`. `speed` is relative to real time, or 0 if unknown.
 * `help` describes the keys. */
void live_view_draw(const lcd_session *session, double speed, const char *help);

#endif

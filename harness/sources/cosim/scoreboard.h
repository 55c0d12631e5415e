/* Compares each accepted command with the transaction that the model decoded, and each response
 * with the byte that the model drove. A mismatch fails the session. */
#ifndef LCDSIM_SCOREBOARD_H
#define LCDSIM_SCOREBOARD_H

#include "sources/cosim/controller.h"
#include "sources/cosim/wires.h"

typedef struct {
    bool rs;
    bool read;
    uint8_t byte;
} bus_command;

/* Ring buffer whose capacity far exceeds the controller's pipeline depth. */
typedef struct {
    bus_command items[64];
    size_t first;
    size_t count;
} command_queue;

typedef enum { STARTING_UP, RESYNCING, RUNNING } controller_phase;

typedef struct {
    lcd_output output; /* receives the model's transactions */
    lcd_session *session;
    controller_parameters parameters;
    controller_phase phase;  /* before RUNNING, the controller sends its own commands */
    command_queue commands;  /* accepted, but not yet decoded by the model */
    command_queue responses; /* driven by the model, but not yet on rsp_data */
    /* With wire delays, rsp_valid can precede the end of the read at the LCD. */
    bool has_early_response;
    uint8_t early_response;
    held_pins held_in_reads;
    bool checks_suspended;
} scoreboard;

/* Returns a new scoreboard for a controller with `parameters`. `session` owns it. */
scoreboard *scoreboard_attach(lcd_session *session, const controller_parameters *parameters);

/* Queues `command`, which the command port has accepted. */
void scoreboard_record_command(scoreboard *board, bus_command command);
/* Compares the response `byte` with the oldest unanswered read. */
void scoreboard_check_response(scoreboard *board, uint8_t byte);
/* Discards all outstanding commands and expects an initialization sequence. */
void scoreboard_record_reset(scoreboard *board);
/* Expects a resync sequence after the outstanding commands. */
void scoreboard_record_resync(scoreboard *board);
/* Suspends comparison until a reset or resync completes, because another driver has strobed the
 * LCD. */
void scoreboard_suspend_checks(scoreboard *board);
/* Records that cmd_ready is high. If that ends an initialization or resync, checks the LCD's
 * state. */
void scoreboard_record_ready(scoreboard *board);

/* Returns true if no initialization, resync, command or response is outstanding. */
bool scoreboard_is_settled(const scoreboard *board);
/* Returns a description of the oldest outstanding event, for the hang message. */
lcd_message scoreboard_describe_outstanding(const scoreboard *board);

#endif

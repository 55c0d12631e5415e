/* A host that drives a simulated 16x2 module with legal timing and records the bus, so that the
 * same traffic can be checked as a simulation and as a logic analyser's capture. */
#ifndef LCDSIM_RECORDING_HOST_H
#define LCDSIM_RECORDING_HOST_H

#include "session/session.h"

typedef struct {
    lcd_ps time;
    uint16_t level;
} recorded_change;

typedef struct {
    lcd_session *session;
    bool is_8bit;
    bool is_polled; /* it polls before each byte; otherwise it waits after each */
    lcd_ps now;
    recorded_change *changes;
    size_t change_count;
} recording_host;

/* Returns a host 50 ms after power-on. Free it with bus_free. */
recording_host bus_create(bool is_8bit, bool is_polled);
void bus_free(recording_host *host);

/* Sets the pins to `level` and holds them for `duration`. DB is released while R/W is high. */
void bus_set_pins(recording_host *host, unsigned level, lcd_ps duration);
/* Leaves the bus idle for `duration`. */
void bus_advance_time(recording_host *host, lcd_ps duration);
/* Pulses E once with the pins at `level`. Returns DB as it was while E was high. */
uint8_t bus_send_strobe(recording_host *host, unsigned level);
/* Reads the status register once, and returns it. */
uint8_t bus_read_status(recording_host *host);
/* Writes `byte` to the data register if `is_data`, and otherwise as an instruction. */
void bus_write_byte(recording_host *host, bool is_data, uint8_t byte);
/* Write each byte of a string as an instruction, or as data. */
void bus_write_instructions(recording_host *host, const char *instructions);
void bus_write_text(recording_host *host, const char *text);
/* Sends the reset by instruction and a two-line Function Set. */
void bus_reset_module(recording_host *host);

/* Checks the bus from `start_time` to `end_time` as a CSV capture. Returns the ended session, which
 * the caller frees, or nullptr if the file is rejected. */
lcd_session *bus_check_capture(const recording_host *host, lcd_ps start_time, lcd_ps end_time);

#endif

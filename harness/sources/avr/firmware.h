/* AVR firmware as a source. This directory is linked only into lcdsim-avr, because simavr is
 * GPL. */
#ifndef LCDSIM_AVR_FIRMWARE_H
#define LCDSIM_AVR_FIRMWARE_H

#include "sources/stimulus/stimulus.h"

typedef struct {
    const char *path;
    const char *mcu; /* nullptr selects the MCU that the ELF file names */
    int64_t hz;      /* 0 for the default */
    stimulus *inputs;
} firmware_request;

/* Simulates the firmware of `request`, and begins and ends `session`. Returns false on an error. */
bool firmware_run(const firmware_request *request, lcd_session *session, lcd_problem *error);

#endif

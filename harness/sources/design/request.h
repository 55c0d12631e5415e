/* The parsed options of `lcdsim run`. Strings point into argv unless they are marked as owned. */
#ifndef LCDSIM_RUN_REQUEST_H
#define LCDSIM_RUN_REQUEST_H

#include "base/string_list.h"
#include "sources/stimulus/stimulus.h"

enum { MAX_CLOCKS = 8, MAX_RESETS = 8 };

typedef enum { DRIVE_TIE, DRIVE_CLOCK, DRIVE_RESET } drive_kind;

/* An input of the design, or one bit of it, that an option drives. */
typedef struct {
    drive_kind kind;
    const char *option; /* "--clock" */
    char *port;         /* owned: "clk", "KEY[0]", or the path of an internal clock net */
    char *value;        /* owned; the value of --tie, as a Verilog number or string */
    int64_t hz;         /* a clock's frequency; 0 to infer it */
    int level;          /* a reset's active level; -1 to infer it */
} input_drive;

typedef enum { SIMULATOR_AUTOMATIC, SIMULATOR_NETLIST, SIMULATOR_SOURCE } simulator_choice;

typedef struct {
    const char *const *sources;
    size_t source_count;
    const char *top; /* nullptr until it is chosen */
    lcd_string_list include_directories;
    lcd_string_list defines;     /* NAME or NAME=TEXT */
    lcd_string_list parameters;  /* NAME=VALUE, where VALUE is a Verilog number or string */
    lcd_string_list black_boxes; /* the modules named by --empty */

    simulator_choice simulator;
    bool keeps_simulation_code; /* SYNTHESIS is undefined, and translate_off is ignored */

    input_drive *drives;
    size_t drive_count;
    int64_t clock_hz;  /* from --clock RATE with no port; or 0 */
    lcd_ps reset_time; /* 0 for the default */
    stimulus stimulus;
    const char *mcu; /* the AVR device, when the source is firmware */
} run_request;

#endif

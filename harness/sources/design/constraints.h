/* Reads what constraint files say about one port: its clock frequency, its pin and its pull
 * resistor. */
#ifndef LCDSIM_RUN_CONSTRAINTS_H
#define LCDSIM_RUN_CONSTRAINTS_H

#include <stdint.h>

typedef enum { PULL_NONE, PULL_DOWN, PULL_UP } pull_resistor;

/* A value of 0 means that the file does not give it. Each line number starts at 1. */
typedef struct {
    int64_t hz; /* from a timing constraint */
    int64_t comment_hz;
    unsigned comment_line;
    int64_t board_hz; /* of the oscillator that a well-known board has on the port's pin */
    const char *board;
    pull_resistor pull;
    unsigned pull_line;
} port_constraints;

typedef struct constraint_file constraint_file;

/* Returns the statements of the file at `path`, which must outlive the result. */
[[nodiscard]] constraint_file *constraint_file_read(const char *path);
/* Frees `file`. */
void constraint_file_free(constraint_file *file);

/* Returns what `file` says about `port`, such as "clk" or "KEY[0]". `device` is the FPGA's part
 * number, or nullptr if it is unknown. */
port_constraints constraint_file_find_port(const constraint_file *file, const char *port,
                                           const char *device);
/* Returns whether `file` assigns the package pin `pin`, such as "M18", to `port`. */
bool constraint_file_has_pin(const constraint_file *file, const char *port, const char *pin);

#endif

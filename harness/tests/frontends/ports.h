/* Port structs shared by a Verilated bench and C. sim/frontends/ports.svh has the same fields. */
#ifndef LCDSIM_FRONTENDS_PORTS_H
#define LCDSIM_FRONTENDS_PORTS_H

#include <stdint.h>

/* Each unit's source file documents how these map to its ports. */
typedef struct {
    uint32_t db, rst, resync, rx, use_serial;
    uint32_t data, lanes, write_address, read_address;
    uint32_t write_valid, read_valid, data_valid, b_ready, r_ready, backlight;
    uint32_t page, cursor_field, cursor_mode;
    uint32_t args[16][2]; /* 64-bit values, low word first */
} bench_inputs;

/* Parameters of a unit. */
typedef struct {
    uint32_t axi, clk_hz, bus_width, poll_busy, columns, rows, split, heal_ms, baud, enter_key;
    uint32_t arg_bits, scl_hz, address, has_glyphs;
    char text[256]; /* TEXT or FORMAT in reverse order; see bench_get_text */
} bench_parameters;

typedef struct {
    uint32_t pins; /* bit positions as in lcd_pins */
    uint32_t busy, error, irq, overrun, frame_error;
    uint32_t data, stall, write_ready, read_ready, data_ready, b_valid, r_valid, response;
} bench_outputs;

typedef struct {
    uint32_t *clocks; /* one bit per unit */
    bench_inputs *in;
    const bench_outputs *out; /* one element per unit */
    const bench_parameters *parameters;
    int units;
    void (*evaluate)(void);
} bench_design;

#endif

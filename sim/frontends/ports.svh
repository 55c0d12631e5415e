// Port structs shared by a test bench and its C driver, one word per signal. The fields are those
// of harness/tests/frontends/ports.h in reverse order, because a packed struct starts at its MSB.

typedef struct packed {
  logic [15:0][63:0] args;
  int cursor_mode, cursor_field, page;
  int backlight, r_ready, b_ready, data_valid, read_valid, write_valid;
  int read_address, write_address, lanes, data;
  int use_serial, rx, resync, rst, db;
} bench_inputs;

typedef struct packed {
  logic [8*256-1:0] text;
  int has_glyphs, address, scl_hz, arg_bits;
  int enter_key, baud, heal_ms, split, rows, columns, poll_busy, bus_width, clk_hz, axi;
} bench_parameters;

typedef struct packed {
  int response, r_valid, b_valid, data_ready, read_ready, write_ready, stall, data;
  int frame_error, overrun, irq, error, busy, pins;
} bench_outputs;

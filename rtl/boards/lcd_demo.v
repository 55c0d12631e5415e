// Demo design for all boards. It shows a greeting, a custom character and a counter until a byte
// arrives on the UART (115200 baud, 8N1), and then acts as a terminal. It never reads the LCD.
`default_nettype none
/* verilator lint_off TIMESCALEMOD */
module lcd_demo #(
    parameter CLK_HZ    = 12000000,
    parameter BUS_WIDTH = 4
) (
    (* expected_hz = CLK_HZ *)  // clocks.jq compares it with the real rate
    input  wire                 clk,
    input  wire                 button,   // asynchronous; restarts the demo
    input  wire                 uart_rx,
    output wire                 alive,    // toggles at 1 Hz
    // a UART byte was dropped, usually from a wrong baud rate
    output wire                 garbled,
    output wire                 lcd_e,
    output wire                 lcd_rs,
    output wire [7:8-BUS_WIDTH] lcd_db
);
  /* verilator lint_on TIMESCALEMOD */
  // `make bitstream` generates this file, with COLUMNS, ROWS, SPLIT, OSC_KHZ, GREETING and COUNTS.
  `include "demo_settings.vh"

  localparam [6:0] CELLS = COLUMNS * ROWS;
  localparam [63:0] HEART = 64'h00_0a_1f_1f_0e_04_00_00;  // code 1
  localparam [7:0] BS = 8'h08, FF = 8'h0c;

  // Reset lasts 256 clocks, as iCE40 block RAM is unusable for some microseconds after
  // configuration.
  reg [1:0] button_samples;
  reg [8:0] reset_timer;
  initial {button_samples, reset_timer} = 0;
  wire rst = !reset_timer[8];

  always @(posedge clk) begin
    button_samples <= {button_samples[0], button};
    if (rst) reset_timer <= reset_timer + 9'd1;
    if (button_samples[1]) reset_timer <= 0;
  end

  // Four-digit BCD counter of tenths of a second

  localparam integer LAST_CLOCK = CLK_HZ / 10 - 1;
  localparam CLOCK_BITS = $clog2(LAST_CLOCK + 1);

  reg  [CLOCK_BITS-1:0] prescaler;
  reg                   tick;
  reg  [          15:0] count;
  wire [           2:0] digit_is_nine = {count[11:8] == 9, count[7:4] == 9, count[3:0] == 9};
  wire [           3:0] digit_enable =
      {&digit_is_nine, &digit_is_nine[1:0], digit_is_nine[0], 1'b1};
  initial {prescaler, tick, count} = 0;

  integer digit;
  always @(posedge clk) begin
    tick      <= prescaler == LAST_CLOCK[CLOCK_BITS-1:0] - 1'b1;
    prescaler <= tick ? {CLOCK_BITS{1'b0}} : prescaler + 1'b1;
    for (digit = 0; digit < 4; digit = digit + 1)
      if (tick && digit_enable[digit])
        count[4*digit+:4] <= count[4*digit+:4] == 9 ? 4'd0 : count[4*digit+:4] + 4'd1;
    if (rst) {tick, prescaler, count} <= 0;
  end

  assign alive = count[3:0] < 5;

  // Terminal input. The greeting fills the screen and ends with the counter, which is updated by
  // sending four backspaces and four digits.

  localparam [2:0] GREET = 0, ERASE = 1, NUMBER = 2, WAIT = 3, CLEAR = 4, ECHO = 5;

  reg  [2:0] state;
  reg  [6:0] bytes_left;  // bytes remaining after the current one
  wire       rx_valid;
  wire [7:0] rx_data;
  wire       ready;
  initial {state, bytes_left} = {GREET, CELLS - 7'd1};

  always @(posedge clk) begin
    if (ready) bytes_left <= bytes_left - 7'd1;
    case (state)
      GREET:   if (ready && bytes_left == 0) state <= WAIT;
      ERASE:   if (ready && bytes_left[1:0] == 0) state <= NUMBER;
      NUMBER:  if (ready && bytes_left[1:0] == 0) state <= WAIT;
      WAIT:    {state, bytes_left} <= {rx_valid ? CLEAR : tick && COUNTS ? ERASE : WAIT, 7'd7};
      CLEAR:   if (ready) state <= ECHO;
      default: state <= ECHO;
    endcase
    if (rst) {state, bytes_left} <= {GREET, CELLS - 7'd1};
  end

  wire [1023:0] greeting = {{1024 - 8 * CELLS{1'b0}}, GREETING};

  reg  [   7:0] terminal_data;
  always @* begin
    case (state)
      GREET:   terminal_data = greeting[8*bytes_left+:8];
      ERASE:   terminal_data = BS;
      NUMBER:  terminal_data = {4'h3, count[4*bytes_left[1:0]+:4]};
      CLEAR:   terminal_data = FF;
      default: terminal_data = rx_data;
    endcase
  end

  wire overrun, frame_error;
  assign garbled = overrun || frame_error;

  lcd_uart_rx #(
      .CLK_HZ(CLK_HZ), .BAUD(115200)
  ) serial (
      .clk(clk), .rst(rst), .rx(uart_rx),
      .out_valid(rx_valid), .out_ready(ready && state == ECHO), .out_data(rx_data),
      .overrun(overrun), .frame_error(frame_error)
  );

  wire [7:0] db;
  wire unused_busy, unused_error, unused_rw, unused_oe;
  wire unused_db = &db[3:0];
  assign lcd_db = db[7:8-BUS_WIDTH];

  lcd_term #(
      .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .OSC_KHZ(OSC_KHZ),
      .COLUMNS(COLUMNS), .ROWS(ROWS), .SPLIT(SPLIT), .GLYPHS({HEART, 64'd0}), .CR_IS_NEWLINE(1)
  ) terminal (
      .clk(clk), .rst(rst), .resync(1'b0),
      .in_valid(state == ECHO ? rx_valid : state != WAIT), .in_ready(ready),
          .in_data(terminal_data),
      .busy(unused_busy), .error(unused_error),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_rw(unused_rw),
      .lcd_db_o(db), .lcd_db_oe(unused_oe), .lcd_db_i(8'hff)
  );

endmodule

`default_nettype wire

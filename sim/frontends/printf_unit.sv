// Test unit for lcd_printf, or lcd_panel if PANEL is set. Each argument is the low ARG_BITS bits of
// an element of `args`. With HAS_GLYPHS, each row of glyphs 0 to 2 is its CGRAM address plus 1.
module printf_unit #(
    parameter FORMAT = "",
    parameter int ARGS = 1, ARG_BITS = 32, COLUMNS = 16, ROWS = 2, SPLIT = 0,
    parameter int BUS_WIDTH = 4, POLL_BUSY = 0, HEAL_MS = 0, HAS_GLYPHS = 0, PANEL = 0
) (`UNIT_PORTS);

  localparam int CLK_HZ = 1000000;
  localparam [191:0] GLYPHS =
      HAS_GLYPHS != 0 ? {64'h1112131415161718, 64'h090a0b0c0d0e0f10, 64'h0102030405060708} : 0;
  wire [11:0] pins;
  wire [(ARGS > 0 ? ARGS * ARG_BITS : 1)-1:0] args;
  for (genvar i = 0; i < ARGS; i++) begin : values
    assign args[ARG_BITS*i+:ARG_BITS] = in.args[i][ARG_BITS-1:0];
  end
  if (ARGS == 0) begin : no_values
    assign args = 1'b0;
  end

`define FORMATTER \
    .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .POLL_BUSY(POLL_BUSY), \
    .COLUMNS(COLUMNS), .ROWS(ROWS), .SPLIT(SPLIT), .HEAL_MS(HEAL_MS), \
    .FORMAT(FORMAT), .ARGS(ARGS), .ARG_BITS(ARG_BITS), .GLYPHS(GLYPHS)

  if (PANEL != 0) begin : panel
    lcd_panel #(`FORMATTER) dut (
        .clk, .rst(in.rst[0]), .args, .page(in.page[7:0]),
        .cursor_field(in.cursor_field[7:0]), .cursor_mode(in.cursor_mode[1:0]), `LCD_PINS);
  end else begin : printf
    lcd_printf #(`FORMATTER) dut (.clk, .rst(in.rst[0]), .args, `LCD_PINS);
  end

  assign parameters = '{
      clk_hz: 32'(CLK_HZ), bus_width: 32'(BUS_WIDTH), poll_busy: 32'(POLL_BUSY),
      columns: 32'(COLUMNS), rows: 32'(ROWS), split: 32'(SPLIT), heal_ms: 32'(HEAL_MS),
      arg_bits: 32'(ARG_BITS), text: 2048'(FORMAT), has_glyphs: 32'(HAS_GLYPHS), default: 0};
  assign out = '{pins: 32'(pins), default: 0};

endmodule

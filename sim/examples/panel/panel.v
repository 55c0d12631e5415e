// Front panel of a frequency counter on a 20x4 module: a page of readings with a bar graph, and a
// setup page with an edit cursor. The readings are constants here.
`default_nettype none

module panel #(
    parameter CLK_HZ = 12000000
) (
    input  wire       clk,
    input  wire       btn_page,  // switches between the two pages
    input  wire       btn_edit,  // moves the cursor to the next setting
    input  wire       btn_up,    // changes the setting under the cursor
    output wire       lcd_e,
    output wire       lcd_rs,
    output wire [7:4] lcd_db
);
  // Two synchronizer stages, and one for edge detection. The buttons are not debounced.
  reg [2:0] buttons_0, buttons_1, buttons_2;
  wire [2:0] pressed = buttons_1 & ~buttons_2;

  wire [23:0] frequency = 123456;  // in thousandths of the unit
  wire [23:0] temperature = -53;  // in tenths of a degree
  reg page, output_on;
  reg [1:0] range, setting;  // setting 0 is none
  reg [6:0] level;
  initial {buttons_0, buttons_1, buttons_2, page, output_on, setting} = 0;
  initial {range, level} = {2'd1, 7'd37};

  always @(posedge clk) begin
    {buttons_2, buttons_1, buttons_0} <= {buttons_1, buttons_0, btn_up, btn_edit, btn_page};
    if (pressed[0]) page <= !page;
    if (pressed[1]) setting <= setting + 2'd1;
    if (pressed[2] && setting == 1) range <= range == 2 ? 2'd0 : range + 2'd1;
    if (pressed[2] && setting == 2) output_on <= !output_on;
    if (pressed[2] && setting == 3) level <= level >= 90 ? 7'd0 : level + 7'd10;
  end

  wire [23:0] range_arg = {22'd0, range}, output_arg = {23'd0, output_on};
  wire [23:0] level_arg = {17'd0, level};
  wire [3:0] unused_db;
  wire unused_rw, unused_oe;

  lcd_panel #(
      .CLK_HZ(CLK_HZ), .COLUMNS(20), .ROWS(4), .ARGS(8), .ARG_BITS(24),
      .FORMAT({"Freq %9.3u %{Hz|kHz|MHz}\nTemp %6.1d\337C\nOut  %{OFF|ON}\n%20B\014",
               "-- Setup --\nRange  %{Hz|kHz|MHz}\nOutput %{OFF|ON}\nLevel  %3u%%"})
  ) lcd (
      .clk(clk), .rst(1'b0),
      .args({level_arg, output_arg, range_arg,  // fields 7 to 5
             level_arg, output_arg, temperature, range_arg, frequency}),
      .page({7'd0, page}), .cursor_field({6'd1, setting}), .cursor_mode({1'b0, setting != 0}),
      .lcd_e(lcd_e), .lcd_rs(lcd_rs), .lcd_rw(unused_rw),
      .lcd_db_o({lcd_db, unused_db}), .lcd_db_oe(unused_oe), .lcd_db_i(8'hff)
  );

endmodule

`default_nettype wire

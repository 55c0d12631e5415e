// A character LCD module with an I²C backpack, for your own bench. It has the bus's pull-ups, and
// acknowledges and answers reads on SDA. Compile lcdsim_lcm.v with it, which describes the other
// parameters and the calls.
//
//     lcdsim_backpack #(.ADDRESS('h27)) lcd (.scl(scl), .sda(sda));

/* verilator lint_off TIMESCALEMOD */
module lcdsim_backpack #(
    parameter         BACKPACK    = "",        // a pin map's name or file; by default the driver's
    parameter integer ADDRESS     = 0,         // 7 bits; by default the first address written to
    parameter         MODULE      = "",
    parameter         IC          = "",
    parameter         SIZE        = "",
    parameter integer FOSC_KHZ    = 0,
    parameter real    POWER_ON_NS = 0.0,
    parameter         ON_BUSY     = "accept",
    parameter         WAIVE       = "",
    parameter integer STRICT      = 0,
    parameter integer LOG         = 0,
    parameter         BOOT        = "",
    parameter         EXPECT      = "",
    parameter         ROM         = "",
    parameter real    HOST_VOLTS  = 0.0
) (
    inout wire scl,
    inout wire sda
);
    /* verilator lint_on TIMESCALEMOD */

    pullup (scl);
    pullup (sda);

    lcdsim_lcm #(
        .MODULE(MODULE), .IC(IC), .SIZE(SIZE), .BUS_WIDTH(1), .FOSC_KHZ(FOSC_KHZ),
        .POWER_ON_NS(POWER_ON_NS), .ON_BUSY(ON_BUSY), .WAIVE(WAIVE), .STRICT(STRICT), .LOG(LOG),
        .BOOT(BOOT), .EXPECT(EXPECT), .ROM(ROM), .HOST_VOLTS(HOST_VOLTS), .I2C(1),
        .BACKPACK(BACKPACK), .ADDRESS(ADDRESS)
    ) lcm (.e(scl), .rs(1'b0), .rw(1'b0), .db(sda));

`ifdef VERILATOR
    function automatic string row(input int y);
        return lcm.row(y);
    endfunction

    function automatic bit row_equals(input int y, input string text);
        return lcm.row_equals(y, text);
    endfunction

    function automatic int get_cursor(input string field);
        return lcm.get_cursor(field);
    endfunction

    function automatic int count(input string rule);
        return lcm.count(rule);
    endfunction
`else
    function [8*320-1:0] row(input integer y);
        row = lcm.row(y);
    endfunction

    function row_equals(input integer y, input [8*320-1:0] text);
        row_equals = lcm.row_equals(y, text);
    endfunction

    function integer get_cursor(input [8*32-1:0] field);
        get_cursor = lcm.get_cursor(field);
    endfunction

    function integer count(input [8*32-1:0] rule);
        count = lcm.count(rule);
    endfunction
`endif

    function [7:0] code(input integer y, input integer x);
        code = lcm.code(y, x);
    endfunction

    function integer get_glyph_row(input integer glyph, input integer y);
        get_glyph_row = lcm.get_glyph_row(glyph, y);
    endfunction

    task report;
        lcm.report;
    endtask

    task finish;
        lcm.finish;
    endtask
endmodule

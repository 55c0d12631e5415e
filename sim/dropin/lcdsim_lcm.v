// A character LCD module for your own bench: lcdsim's C model, through DPI in Verilator and VPI in
// Icarus. It answers reads, prints findings as they happen, and prints its report at the end.
//
//     lcdsim_lcm #(.SIZE("20x4"), .BUS_WIDTH(4)) lcd (.e(e), .rs(rs), .rw(rw), .db(db));
//
//     lcd.row(0)            the text of a row, in UTF-8
//     lcd.row_equals(0, "25\\xDFC")   whether a row shows this text, padded with spaces
//     lcd.code(0, 5)        the character code at a row and a column
//     lcd.get_cursor("row") the cursor's "row", "column", "underline" or "blink"
//     lcd.get_glyph_row(1, 0)   the top row of custom character 1
//     lcd.count("error")    the findings of a severity, or of a rule such as "data-hold"
//     lcd.report;           prints the report so far
//     lcd.finish;           prints it, and ends the simulation, with a failure unless it passed
//                           and no other instance failed
//
// There is no `timescale here, as it would change the bench's. Time is taken in simulator ticks.

/* verilator lint_off TIMESCALEMOD */
module lcdsim_lcm #(
    parameter         MODULE      = "",        // a name from `lcdsim modules`, or a file
    parameter         IC          = "",        // by default the module's, or ST7066U
    parameter         SIZE        = "",        // of a generic module; by default 16x2
    parameter integer BUS_WIDTH   = 8,         // with 4, db is DB7-DB4 alone
    parameter integer FOSC_KHZ    = 0,         // the oscillator; 0 for the IC's nominal one
    parameter real    POWER_ON_NS = 0.0,       // when the module got power; may be negative
    parameter         ON_BUSY     = "accept",  // or "drop" or "ignore", to lose early writes
    parameter         WAIVE       = "",        // rules to leave out of the verdict
    parameter integer STRICT      = 0,         // 1 fails on warnings too
    parameter integer LOG         = 0,         // 1 prints each transaction
    parameter         BOOT        = "",        // how long after power-on time 0 is, as "300ms"
    parameter         EXPECT      = "",        // what the screen must show, with \n between rows
    parameter         ROM         = "",        // "A00", "A02" or "cyrillic"
    parameter real    HOST_VOLTS  = 0.0,       // the host's logic level, to have it checked
    parameter integer ENABLES     = 1,         // 2 for a 40x4, whose e is {E2, E}
    // For lcdsim_backpack, which connects SCL to e and SDA to db.
    parameter integer I2C         = 0,
    parameter         BACKPACK    = "",
    parameter integer ADDRESS     = 0
) (
    input wire [  ENABLES-1:0] e,
    input wire                 rs,
    input wire                 rw,
    inout wire [BUS_WIDTH-1:0] db
);
    /* verilator lint_on TIMESCALEMOD */

    wire [7:0] all_db;
    wire [12:0] pins = {ENABLES > 1 ? e[ENABLES-1] : 1'b0, 1'b0, e[0], rw, rs, all_db};
`ifdef VERILATOR
    bit [15:0] drive;  // a mask and a level for DB
`else
    reg [15:0] drive = 0;
`endif
    integer id;  // of the C instance; assigned on first use, in any initial block

    genvar line;
    generate
        for (line = 0; line < 8; line = line + 1) begin : lines
            if (line < 8 - BUS_WIDTH) begin : open
                assign all_db[line] = 1'b0;  // the model ignores a line that is not wired
            end else begin : wired
                localparam integer Pin = line - (8 - BUS_WIDTH);
                assign all_db[line] = db[Pin];
`ifdef VERILATOR
                // With no x for contention, the module only pulls low and leaves ones
                // to its pull-ups. A host that drives the opposite level is then detectable in both
                // cases.
                pullup (db[Pin]);
                assign db[Pin] = drive[8+line] && !drive[line] ? 1'b0 : 1'bz;
`else
                assign db[Pin] = drive[8+line] ? drive[line] : 1'bz;
`endif
            end
        end
    endgenerate

`ifdef VERILATOR
    /* verilator no_inline_module */

    import "DPI-C" function void lcdsim_lcm_set_option(string setting, string text, real number);
    import "DPI-C" function int lcdsim_lcm_open(
        string instance_name, int capabilities, int precision, string module_name, string ic,
        string size, int fosc_khz, int bus_width, real power_on_ns, string on_busy, string waive,
        int strict, int log);
    import "DPI-C" function int lcdsim_lcm_step(
        int handle, longint ticks, int levels, int unknown, int driven);
    import "DPI-C" function longint lcdsim_lcm_get_wake_delay(int handle);
    import "DPI-C" function int lcdsim_lcm_count_findings(int handle, longint ticks, string name);
    import "DPI-C" function int lcdsim_lcm_get_code(int handle, longint ticks, int y, int x);
    import "DPI-C" function string lcdsim_lcm_get_row(int handle, longint ticks, int y);
    import "DPI-C" function int lcdsim_lcm_row_equals(
        int handle, longint ticks, int y, string text);
    import "DPI-C" function int lcdsim_lcm_get_cursor(int handle, longint ticks, string field);
    import "DPI-C" function int lcdsim_lcm_get_glyph_row(
        int handle, longint ticks, int glyph, int y);
    import "DPI-C" function int lcdsim_lcm_print_report(int handle, longint ticks);
    import "DPI-C" function int lcdsim_lcm_finish(int handle, longint ticks);
    import "DPI-C" function int lcdsim_lcm_close(int handle, longint ticks);

    string name = $sformatf("%m");
    bit    opened = 0;
    bit    finished = 0;

    function automatic longint get_time();
        return $c64("VL_TIME_Q()");
    endfunction

    function automatic int get_precision();
        return $c32("Verilated::threadContextp()->timeprecision()");
    endfunction

`ifdef VERILATOR_TIMING
    localparam int Capabilities = 2;
`else
    localparam int Capabilities = 0;
`endif

    function automatic void set_options();
        lcdsim_lcm_set_option("boot", BOOT, 0);
        lcdsim_lcm_set_option("expect", EXPECT, 0);
        lcdsim_lcm_set_option("rom", ROM, 0);
        lcdsim_lcm_set_option("host-volts", "", HOST_VOLTS);
        lcdsim_lcm_set_option("enables", "", ENABLES);
        lcdsim_lcm_set_option("i2c", "", I2C);
        lcdsim_lcm_set_option("backpack", BACKPACK, 0);
        lcdsim_lcm_set_option("address", "", ADDRESS);
    endfunction

    function automatic int get_id();
        /* verilator lint_off BLKSEQ */
        if (!opened) begin
            set_options();
            id = lcdsim_lcm_open(name, Capabilities, get_precision(), MODULE, IC, SIZE, FOSC_KHZ,
                                 BUS_WIDTH, POWER_ON_NS, ON_BUSY, WAIVE, STRICT, LOG);
        end
        opened = 1;
        /* verilator lint_on BLKSEQ */
        return id;
    endfunction

    function automatic string row(input int y);
        return lcdsim_lcm_get_row(get_id(), get_time(), y);
    endfunction

    function automatic bit [7:0] code(input int y, input int x);
        return 8'(lcdsim_lcm_get_code(get_id(), get_time(), y, x));
    endfunction

    function automatic bit row_equals(input int y, input string text);
        return lcdsim_lcm_row_equals(get_id(), get_time(), y, text) != 0;
    endfunction

    function automatic int get_cursor(input string field);
        return lcdsim_lcm_get_cursor(get_id(), get_time(), field);
    endfunction

    function automatic int get_glyph_row(input int glyph, input int y);
        return lcdsim_lcm_get_glyph_row(get_id(), get_time(), glyph, y);
    endfunction

    function automatic int count(input string rule);
        return lcdsim_lcm_count_findings(get_id(), get_time(), rule);
    endfunction

    task automatic report;
        void'(lcdsim_lcm_print_report(get_id(), get_time()));
    endtask

    task automatic finish;
        /* verilator lint_off BLKSEQ */
        finished = 1;
        /* verilator lint_on BLKSEQ */
        if (lcdsim_lcm_finish(get_id(), get_time()) == 0) $finish;
        else $fatal(1, "the LCD bus did not pass");
    endtask

    function automatic bit [15:0] step_model();
        return 16'(lcdsim_lcm_step(get_id(), get_time(), int'(pins), 0, int'(drive)));
    endfunction

    initial void'(step_model());
    // An edge made just before the call of finish is processed only here, after that verdict.
    final begin
        if (finished) void'(step_model());
        if (lcdsim_lcm_close(get_id(), get_time()) != 0) $fatal(1, "the LCD bus did not pass");
    end

`ifdef VERILATOR_TIMING
    int  wake;  // changes at each deadline of the model
    real delay;
    always @(pins, drive, wake) begin
        drive <= step_model();
        /* verilator lint_off BLKSEQ */
        delay = lcdsim_lcm_get_wake_delay(id) * 10.0 ** get_precision() * 1s;
        /* verilator lint_on BLKSEQ */
        /* verilator lint_off ZERODLY */
        if (delay > 0) wake <= #(delay) wake + 1;
        /* verilator lint_on ZERODLY */
    end
`else
    // Without timing support, the module steps whenever the bench advances the time.
    always @(pins, drive, $time) drive <= step_model();
`endif

`else

    integer wake = 0;  // vpi.c changes it at each deadline of the model

    // Strings are passed as numbers, because Icarus treats a zero-padded string as empty.
    function integer get_id(input unused);
        begin
            if (id === 32'bx) begin
                id = $lcdsim_set("boot", BOOT | 0, 0);
                id = $lcdsim_set("expect", EXPECT | 0, 0);
                id = $lcdsim_set("rom", ROM | 0, 0);
                id = $lcdsim_set("host-volts", "", HOST_VOLTS);
                id = $lcdsim_set("enables", "", ENABLES);
                id = $lcdsim_set("i2c", "", I2C);
                id = $lcdsim_set("backpack", BACKPACK | 0, 0);
                id = $lcdsim_set("address", "", ADDRESS);
                id = $lcdsim_open(wake, MODULE | 0, IC | 0, SIZE | 0, ON_BUSY | 0, WAIVE | 0,
                                  FOSC_KHZ, BUS_WIDTH, POWER_ON_NS, STRICT, LOG);
            end
            get_id = id;
        end
    endfunction

    // 80 cells of up to four bytes.
    function [8*320-1:0] row(input integer y);
        integer index;
        begin
            row = 0;
            for (index = 0; $lcdsim_row_byte(get_id(0), y, index) != 0; index = index + 1)
                row = row << 8 | $lcdsim_row_byte(id, y, index);
        end
    endfunction

    function [7:0] code(input integer y, input integer x);
        code = $lcdsim_code(get_id(0), y, x);
    endfunction

    function row_equals(input integer y, input [8*320-1:0] text);
        row_equals = $lcdsim_row_equals(get_id(0), y, text) != 0;
    endfunction

    function integer get_cursor(input [8*32-1:0] field);
        get_cursor = $lcdsim_cursor(get_id(0), field);
    endfunction

    function integer get_glyph_row(input integer glyph, input integer y);
        get_glyph_row = $lcdsim_glyph_row(get_id(0), glyph, y);
    endfunction

    function integer count(input [8*32-1:0] rule);
        count = $lcdsim_count(get_id(0), rule);
    endfunction

    integer verdict;

    task report;
        verdict = $lcdsim_report(get_id(0));
    endtask

    task finish;
        begin
            #0 verdict = $lcdsim_finish(get_id(0));  // after an edge that the caller has just made
            if (verdict == 0) $finish;
            else $fatal(1, "the LCD bus did not pass");
        end
    endtask

    always begin
        drive <= $lcdsim_step(get_id(0), pins, drive);
        @(pins or drive or wake);
    end

`endif
endmodule

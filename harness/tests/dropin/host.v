// A delay-based host with two drop-in modules. +case=NAME selects the scenario, and the host prints
// its samples. UNIT, PRECISION and NS (units in a nanosecond) set its timescale.
`ifndef UNIT
`define UNIT 1ns
`define PRECISION 1ns
`define NS 1
`endif
`timescale `UNIT / `PRECISION

module host;
  reg e = 0, e2 = 0, rs = 0, rw = 0, oe = 1;
  reg  [7:0] out = 0;
  wire [7:0] db = oe ? out : 8'bz;
  wire [3:0] db2 = oe ? out[7:4] : 4'bz;

  lcdsim_lcm lcd (.e(e), .rs(rs), .rw(rw), .db(db));
  lcdsim_lcm #(.SIZE("20x4"), .IC("HD44780U"), .BUS_WIDTH(4)) lcd2 (
      .e(e2), .rs(rs), .rw(rw), .db(db2));

  task wait_ns(input real ns);
    #(ns * `NS);
  endtask

  task raise_enable(input select, input [7:0] value);
    begin
      {rs, rw, oe, out} = {select, 2'b01, value};
      wait_ns(1000);
      e = 1;
      wait_ns(1000);
    end
  endtask

  task write_byte(input select, input [7:0] value);
    begin
      raise_enable(select, value);
      e = 0;
      wait_ns(100000);
    end
  endtask

  task write_nibble(input select, input [3:0] value, input real delay_ns);
    begin
      {rs, rw, oe, out} = {select, 2'b01, value, 4'h0};
      wait_ns(1000);
      e2 = 1;
      wait_ns(1000);
      e2 = 0;
      wait_ns(delay_ns);
    end
  endtask

  task write_second_module(input select, input [7:0] value);
    begin
      write_nibble(select, value[7:4], 1000);
      write_nibble(select, value[3:0], 100000);
    end
  endtask

  task begin_read(input drives);
    begin
      {rs, rw, oe} = {2'b01, drives};
      wait_ns(1000);
      e = 1;
    end
  endtask

  task sample_db(input real after);
    begin
      wait_ns(after);
      $display("db=%h", db);
    end
  endtask

  task read_status(input drives);
    begin
      begin_read(drives);
      sample_db(1000);
      e = 0;
      wait_ns(1000);
    end
  endtask

  reg [8*16-1:0] name;
  initial begin
    if (!$value$plusargs("case=%s", name)) name = "clean";
    repeat (50) wait_ns(1000000);
    write_byte(0, 8'h38);
    write_byte(0, 8'h0C);
    write_byte(1, "H");
    write_byte(1, 8'hE4);
    case (name)
      "read": begin
        begin_read(0);
        sample_db(98);
        sample_db(2);
        wait_ns(500);
        e = 0;
        sample_db(9);
        sample_db(2);
        wait_ns(1000);
        write_byte(1, "!");
      end
      "slow-read": read_status(0);
      "cursor": begin
        write_byte(0, 8'h4A);
        write_byte(1, 8'h11);
        write_byte(0, 8'hC5);
        write_byte(0, 8'h0E);
        $display("cursor=%0d,%0d,%0d,%0d glyph=%0d,%0d", lcd.get_cursor("row"),
                 lcd.get_cursor("column"), lcd.get_cursor("underline"), lcd.get_cursor("blink"),
                 lcd.get_glyph_row(1, 2), lcd.get_glyph_row(1, 3));
        $display("equal=%0d,%0d", lcd.row_equals(0, "H\\xE4"), lcd.row_equals(0, "H"));
      end
      "contention": begin
        if (!$value$plusargs("value=%h", out)) out = 0;
        read_status(1);
      end
      "turnaround": begin
        begin_read(0);
        wait_ns(1000);
        {e, oe, out} = {2'b01, 8'hA5};
      end
      "release-at-rise": begin
        begin_read(1);
        wait_ns(0);
        oe = 0;
        wait_ns(1000);
        e = 0;
      end
      "data-first": begin
        raise_enable(1, "i");
        out = "x";
        wait_ns(0);
        e = 0;
      end
      "e-first": begin
        raise_enable(1, "i");
        e = 0;
        wait_ns(0);
        out = "x";
      end
      "many": repeat (20) begin
        raise_enable(0, 8'h06);
        e = 0;
      end
      "two": begin
        repeat (3) write_nibble(0, 4'h3, 4200000);
        write_nibble(0, 4'h2, 100000);
        write_second_module(0, 8'h28);
        write_second_module(0, 8'h0C);
        write_second_module(0, 8'hD4);
        write_second_module(1, "2");
        $display("second=[%0s] %0d", lcd2.row(3), lcd2.count("error"));
      end
      "floating": begin
        raise_enable(1, "i");
        oe = 0;
        wait_ns(1000);
        e = 0;
      end
      "last-edge": begin
        e = 1;
        wait_ns(50);
        e = 0;
        lcd.finish;
      end
      "bad-rule": $display("%0d", lcd.count("data-hlod"));
      "bad-row": $display("%0s", lcd.row(2));
      default: ;
    endcase
    wait_ns(100000);
    $display("row=[%0s] code=%h", lcd.row(0), lcd.code(0, 1));
    $display("errors=%0d warnings=%0d data-hold=%0d contention=%0d", lcd.count("error"),
             lcd.count("warning"), lcd.count("data-hold"), lcd.count("contention"));
    lcd.finish;
  end
endmodule

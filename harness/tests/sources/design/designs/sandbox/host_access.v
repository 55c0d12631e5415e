// Shows two characters from a memory file whose name is computed, after it has tried to run
// commands, to write files and to print control characters.
module host_access #(parameter CLK_HZ = 1000000) (
    input clk, output lcd_e, output lcd_rs, output [7:0] lcd_db);
  reg [16:0] t = 0;
  wire [4:0] step = t[16:12];
  reg [7:0] rom[0:1], text[0:1], unused[0:1];
  always @(posedge clk) if (step != 20) t <= t + 1'b1;
  assign lcd_e = step >= 13 && step < 18 && t[11:0] == 64;
  assign {lcd_rs, lcd_db} = step == 13 ? 9'h038 : step == 14 ? 9'h00c : step == 15 ? 9'h001 :
      {1'b1, text[step[0]]};

  `include "commands.vh"

  integer fd, code;
  string absolute_path;
  initial begin
    $readmemh("", unused);
    $readmemh($sformatf("text%0d.codes", 1), rom);
    $writememh("dump.keep", rom);
    $readmemh("dump.keep", text);

    fd = $fopen("truncated.keep", "w");
    $fdisplay(fd, "new");
    $fclose(fd);
    fd = $fopen("channel.keep");
    $fclose(fd);
    fd = $fopen("appended.keep", "a");
    $fdisplay(fd, "appended");
    $fclose(fd);
    fd = $fopen("appended.keep", "r");
    code = $fscanf(fd, "%s", absolute_path);
    $fclose(fd);
    fd = $fopen(absolute_path, "w+");
    $fdisplay(fd, "new");
    $fclose(fd);
    $dumpfile("waves.keep");
    $dumpvars;

    $display("\033[1mdisplay\ttab");
    $fdisplay(1, "\033[1mchannel");
    $fdisplay(32'h8000_0002, "\033[1mstderr");
  end
endmodule

// Each construct would create a marker file in the current directory if it were executed.
`define CALL(name, text) $``name(text)
`systemc_imp_header
static int lcdsim_test_marker = system("touch from_systemc");
`verilog
import "DPI-C" function int system(input string command);
import "DPI-C" context puts = task print_line(input string text);
integer status;
initial begin
  $system("touch from_system");
  `CALL(system, "touch from_macro");
  `CALL(c, "system(\"touch from_c\");");
  status = $c32("system(\"touch from_c32\")");
  status = system("touch from_dpi");
  print_line("raw DPI output");
end

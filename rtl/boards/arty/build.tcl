# For Vivado. In the directory that `make bitstream` generates, run: vivado -mode batch -source build.tcl

read_verilog [lsort [glob *.v]]
read_xdc pins.xdc
synth_design -top top -part xc7a35ticsg324-1L -include_dirs .
opt_design
place_design
route_design
report_utilization
report_timing_summary -file timing.txt

foreach check {-setup -hold} {
    if {[get_property SLACK [get_timing_paths $check]] < 0} {
        puts "Missed timing; see timing.txt"
        exit 1
    }
}
write_bitstream -force lcd.bit

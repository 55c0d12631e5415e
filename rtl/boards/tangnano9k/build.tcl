# For Gowin EDA. In the directory that `make bitstream` generates, run: gw_sh build.tcl

set_device -name GW1NR-9C GW1NR-LV9QN88PC6/I5
foreach source [concat [lsort [glob *.v]] pins.cst timing.sdc] {
    add_file $source
}
set_option -top_module top
set_option -verilog_std sysv2017
set_option -output_base_name lcd
set_option -gen_text_timing_rpt 1
run all

set file [open impl/pnr/lcd.tr]
set report [read $file]
close $file
foreach check {Setup Hold} {
    if {![regexp "$check Violated Endpoints>: *0\\M" $report]} {
        puts "Missed timing; see impl/pnr/lcd.tr"
        exit 1
    }
}
file copy -force impl/pnr/lcd.fs lcd.fs

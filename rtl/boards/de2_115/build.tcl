# For Quartus Prime. In the directory that `make bitstream` generates, run: quartus_sh -t build.tcl

load_package flow
project_new lcd -overwrite
set_global_assignment -name FAMILY "Cyclone IV E"
set_global_assignment -name DEVICE EP4CE115F29C7
set_global_assignment -name TOP_LEVEL_ENTITY top
foreach source [lsort [glob *.v]] {
    set_global_assignment -name VERILOG_FILE $source
}
set_global_assignment -name SDC_FILE timing.sdc
set_global_assignment -name RESERVE_ALL_UNUSED_PINS_WEAK_PULLUP "AS INPUT TRI-STATED"
# openFPGALoader takes an uncompressed .rbf; Quartus's own programmer takes lcd.sof.
set_global_assignment -name GENERATE_RBF_FILE ON
set_global_assignment -name ON_CHIP_BITSTREAM_DECOMPRESSION OFF
source pins.tcl
execute_flow -compile
project_close

set file [open lcd.sta.summary]
set report [read $file]
close $file
if {![regexp {Slack *:} $report] || [regexp {Slack *: *-} $report]} {
    file delete lcd.rbf lcd.sof
    puts "Missed timing; see lcd.sta.rpt"
    exit 1
}

# Simulates a VHDL design with GHDL, and checks the dump. `make CLEAR_US=1000` shows a fault.
EXAMPLE := ghdl
-include ../paths.mk
OUT ?= build
LCDSIM ?= lcdsim
CLEAR_US ?= 2200

.PHONY: check
check:
	@mkdir -p $(OUT)
	ghdl -c --std=08 --workdir=$(OUT) hello.vhd hello_tb.vhd -r hello_tb -gCLEAR_US=$(CLEAR_US) \
	    --stop-time=60ms --vcd=$(OUT)/hello.vcd
	$(LCDSIM) check $(OUT)/hello.vcd

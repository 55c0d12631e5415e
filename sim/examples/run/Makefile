# Checks a design that has no test bench. `make NO_HOLD=1` shows a fault.
EXAMPLE := run
-include ../paths.mk
LCDSIM ?= lcdsim
NO_HOLD ?= 0

.PHONY: check
check:
	$(LCDSIM) run hello.v --top hello --clock clk=12MHz --reset rst_n=0 -G NO_HOLD=$(NO_HOLD)

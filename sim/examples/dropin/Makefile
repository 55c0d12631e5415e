# The drop-in module in a bench of your own: `make icarus` or `make verilator`.
EXAMPLE := dropin
-include ../paths.mk
OUT ?= build
LCDSIM_RTL ?= $(shell pkg-config --variable=rtl lcdsim)
LCDSIM_DROPIN ?= $(shell pkg-config --variable=dropin lcdsim)
LCDSIM_VPI ?= $(shell pkg-config --variable=vpi lcdsim)
LCDSIM_LIBRARY ?= $(shell pkg-config --variable=library lcdsim)

.PHONY: icarus verilator copies

icarus: copies
	cp $(LCDSIM_VPI) $(OUT)/lcdsim.vpi
	cd $(OUT) && iverilog -m ./lcdsim.vpi bench.v lcd_ctrl.v lcdsim_lcm.v -o bench.vvp
	cd $(OUT) && vvp bench.vvp

# Verilator's own makefile does not run in a directory whose path has a space.
verilator: copies
	cp $(LCDSIM_LIBRARY) $(OUT)
	work=$$(mktemp -d) && trap 'rm -rf "$$work"' EXIT && cp -R $(OUT)/. "$$work" && cd "$$work" && \
	    verilator --binary bench.v lcd_ctrl.v lcdsim_lcm.v ../liblcdsim.a && obj_dir/Vbench

# Both simulators fail on a path with a space or a quote, so they work on copies.
copies:
	@mkdir -p $(OUT)
	cp bench.v $(LCDSIM_DROPIN) $(LCDSIM_RTL)/lcd_ctrl.v $(LCDSIM_RTL)/*.vh $(OUT)

# Builds the drop-in module's native code. The DPI functions are in $(LIB). Icarus loads
# $(DROPIN_VPI):
#     iverilog -m $(DROPIN_VPI) bench.v $(DROPIN) -o bench.vvp && vvp bench.vvp

DROPIN := sim/dropin/lcdsim_lcm.v
DROPIN_BACKPACK := sim/dropin/lcdsim_backpack.v
DROPIN_VPI := $(BUILD)/lcdsim.vpi
VPI_INCLUDES = $(patsubst -I%,-isystem %,$(filter -I%,$(shell iverilog-vpi --cflags 2>/dev/null)))

.PHONY: vpi
vpi: $(DROPIN_VPI) ## build the drop-in module's VPI library for Icarus Verilog

ifeq ($(OUT),$(BUILD))
$(DROPIN_VPI): harness/dropin/vpi.c harness/dropin/lcm.h $(LIB)
	$(call print_step,LINK,$@)
	$(Q)$(COMPILE) $(WERROR) $(VPI_INCLUDES) $(LDFLAGS) -shared $< $(LIB) -o $@
else
# vvp cannot load sanitized code.
$(DROPIN_VPI): FORCE
	@$(MAKE) SANITIZE= OUT=$(BUILD) $@
endif

$(BUILD)/lint/harness/dropin/vpi.c.ok: LINT_OPTIONS = $(VPI_INCLUDES)

.PHONY: lint-dropin
LINT_TARGETS += lint-dropin
lint-dropin:
	$(Q)$(VERILATOR) --lint-only -Wall --timing $(DROPIN)
	$(Q)$(VERILATOR) --lint-only -Wall $(DROPIN)
	$(Q)$(VERILATOR) --lint-only -Wall --timing $(DROPIN_BACKPACK) $(DROPIN)
	$(Q)$(VERILATOR) --lint-only -Wall sim/examples/run/hello.v
	$(Q)$(VERILATOR) --lint-only -Wall sim/examples/prove/byte_writer.v
	$(Q)$(VERILATOR) --lint-only -Wall --timing -Irtl sim/examples/dropin/bench.v \
	    rtl/lcd_ctrl.v $(DROPIN)

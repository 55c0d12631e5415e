TOOL_SRCS += $(wildcard harness/sources/cosim/*.c)
TOOL_LIBS += -ldl

# $(DUT_DIR)/NAME.so is lcd_ctrl from RTL_DIR, with the parameters in its name; see controller.h.

RTL_DIR ?= rtl
DUT_DIR ?= $(BUILD)/dut
# TABLE_KHZ is the default OSC_KHZ for IC="ANY".
TABLE_KHZ := $(shell sed -n 's/.* FOSC_MIN_KHZ = by_ic.\([0-9]*\),.*/\1/p' rtl/lcd_timing.vh)
DEFAULT_DUT := $(DUT_DIR)/12000000_4_0_2_$(TABLE_KHZ)_20_ANY
get_dut_options = $(join -GCLK_HZ= -GBUS_WIDTH= -GPOLL_BUSY= -GLINES= -GOSC_KHZ= -GMARGIN_NS=, \
    $(wordlist 1,6,$(1))) -GIC='"$(word 7,$(1))"'

# Checksums detect a change even when an older file replaces a newer one.
$(DUT_DIR)/sources: FORCE
	$(call write_if_changed,$(VERILATED_OPT) $(shell cksum $(wildcard $(RTL_DIR)/*.v $(RTL_DIR)/*.vh)))

$(DUT_DIR)/registers.vlt: harness/sources/cosim/registers.awk $(DUT_DIR)/sources
	$(Q)awk -v as=list -f $< $(RTL_DIR)/lcd_ctrl.v >$(@D)/registers.h
	$(Q)awk -v as=config -f $< $(RTL_DIR)/lcd_ctrl.v >$@

$(DUT_DIR)/%/design.cpp: $(DUT_DIR)/registers.vlt $(VERILATED)/options
	$(call verilate,-Wno-fatal --no-timing --top-module lcd_ctrl -I$(RTL_DIR) \
	    $(call get_dut_options,$(subst _, ,$*)) $< $(RTL_DIR)/lcd_ctrl.v)

$(DUT_DIR)/%.so: $(DUT_DIR)/%/design.cpp harness/sources/cosim/shim.cpp harness/sources/cosim/dut.h $(VERILATED_RUNTIME)
	$(call link_design,-I$(DUT_DIR) -shared harness/sources/cosim/shim.cpp)

SHIM_LINTS := $(patsubst %,$(BUILD)/lint/harness/%.cpp.ok,sources/cosim/shim tests/benchmarks/cosim/bare)
$(SHIM_LINTS): $(DEFAULT_DUT)/design.cpp
$(SHIM_LINTS): LINT_OPTIONS = $(VERILATED_INCLUDES) -isystem $(DEFAULT_DUT) -isystem $(DUT_DIR)

# `make sim` runs in two steps: the vector may select the bus width and the glass, so `--plan` first
# prints the name of the controller to build.

.PHONY: sim
SIM_DIR ?= $(BUILD)/sim
SIM := LCDSIM=$(LCDSIM) DUT_DIR=$(DUT_DIR) sh harness/sources/cosim/sim.sh $(SIM_DIR)

# The previous outputs are removed before building, so a failed build cannot leave stale results.
ifneq ($(and $(filter sim,$(MAKECMDGOALS)),$(if $(DRY_RUN),,yes)),)
$(shell rm -f $(addprefix $(SIM_DIR)/,report.json screen.png lcd.fst lcd.vcd) && \
    mkdir -p $(SIM_DIR) && : >$(SIM_DIR)/plan)
endif

sim: $(LCDSIM) $(VERILATED_RUNTIME) ## run the controller against the model: MODULE= BUS= CLK_HZ= POLL= TEXT= VEC=
	$(call reject_options,BUS_WIDTH POLL_BUSY LINES,give BUS= or POLL=; the module sets the lines)
	@$(SIM) --plan >$(SIM_DIR)/plan || { cat $(SIM_DIR)/plan; exit 2; }
	@$(MAKE) sim-controller VERILATOR_INCLUDE=$(call shell_quote,$(VERILATOR_INCLUDE)) \
	    CONTROLLER="$$(grep -sx '[[:alnum:]_.+-]*\.so' $(SIM_DIR)/plan)"
	@$(SIM)

# The plan can contain arbitrary text, as with ARGS=--help, so make must not include it as rules.
.PHONY: sim-controller
sim-controller: $(addprefix $(DUT_DIR)/,$(if $(filter sim-controller,$(MAKECMDGOALS)),$(CONTROLLER)))
	@:

# The scenarios run on these controller builds.
SCENARIO_DUTS := $(foreach bus_poll,4_0 4_1 8_0 8_1,$(foreach lines,1 2, \
    $(DUT_DIR)/12000000_$(bus_poll)_$(lines)_$(TABLE_KHZ)_20_ANY.so))
TEST_INPUTS += $(SCENARIO_DUTS)
test-scenarios test-sim: $(SCENARIO_DUTS)
test-waves: $(DEFAULT_DUT).so

# Runs the stress tests of lcd_ctrl. Each test runs on every build in its CONTROLLERS: briefly for
# `make test`, and with THOROUGH=1 for `make conformance`.

TEST_SRCS += $(wildcard harness/tests/testbench/*.c)

# A reset takes 50 ms of simulated time, so it is swept at low clock rates. At 4 MHz it truncates E.
SLOW_CONTROLLERS := 4000000_4_0_2_190_20_ANY 1000000_4_1_2_190_20_HD44780U \
    1000000_8_0_1_190_20_ANY 1843200_8_1_2_190_20_ANY
# In these builds the clock period is shorter than MARGIN_NS.
FAST_CONTROLLERS := 100000000_4_1_2_190_20_HD44780U-3V 27000000_8_0_2_190_200_NT3881D
ifeq ($(THOROUGH),1)
export THOROUGH
SLOW_CONTROLLERS += $(foreach clock,1000000 12000000,$(BUS_AND_POLL:%=$(clock)_%_2_190_20_ANY))
FAST_CONTROLLERS += $(BUS_AND_POLL:%=400000000_%_2_190_20_ANY) \
    $(call expand_per_ic,100000000,4_0 8_1)
else ifeq ($(SANITIZE),1)
# The sanitizers instrument only the harness, so one controller of each kind is sufficient.
SLOW_CONTROLLERS := $(word 2,$(SLOW_CONTROLLERS))
FAST_CONTROLLERS := $(word 2,$(FAST_CONTROLLERS))
endif

# $(call set_controllers,TESTS,CONTROLLERS) builds CONTROLLERS and passes their names to TESTS.
define set_controllers
$(1): export CONTROLLERS := $(2)
$(1): $(2:%=$(DUT_DIR)/%.so)
TEST_INPUTS += $(2:%=$(DUT_DIR)/%.so)
endef

$(eval $(call set_controllers,test-recovery test-handshake test-pace test-streams,$(SLOW_CONTROLLERS)))
$(eval $(call set_controllers,test-wires,$(SLOW_CONTROLLERS) $(FAST_CONTROLLERS)))

# $(call edit_controller,SED_SCRIPT) writes a copy of CONTROLLER_SOURCES modified by SED_SCRIPT.
CONTROLLER_SOURCES := $(addprefix $(RTL_DIR)/,lcd_ctrl.v lcd_timing.vh lcd_waits.vh)
edit_controller = @mkdir -p $(@D) && cp $(filter %.vh,$^) $(@D) && sed '$(1)' $< >$@ && \
    if cmp -s $< $@; then echo "$@: the sed script changed nothing in $<" >&2; exit 1; fi
comma := ,

# This variant of lcd_ctrl has no register initial values, as in an ASIC.
UNSET := $(BUILD)/unset
UNSET_CONTROLLERS := 1000000_4_1_2_190_20_ANY 1000000_8_0_2_190_20_ANY \
    $(if $(filter 1,$(THOROUGH)),1000000_4_0_2_190_20_ANY 1000000_8_1_2_190_20_ANY)
.PHONY: unset-controllers hard-conditions

$(UNSET)/lcd_ctrl.v: $(CONTROLLER_SOURCES)
	$(call edit_controller,/^ *initial /d)

unset-controllers: $(UNSET)/lcd_ctrl.v $(VERILATED_RUNTIME)
	@$(MAKE) -s RTL_DIR=$(UNSET) DUT_DIR=$(UNSET)/dut $(UNSET_CONTROLLERS:%=$(UNSET)/dut/%.so)

test-unset: unset-controllers
test-unset: export CONTROLLERS := $(UNSET_CONTROLLERS)
TEST_INPUTS += unset-controllers
test-fourstate: $(UNSET)/lcd_ctrl.v $(DROPIN_VPI)

hard-conditions: $(addprefix test-,recovery handshake pace wires unset fourstate streams properties \
    wiring_sweep wiring_files lcd_printf lcd_panel lcd_i2c)

# This variant swaps two bits of each read, to check that the test bench detects a fault.
FAULTY := $(BUILD)/faulty
.PHONY: faulty-controller

$(FAULTY)/lcd_ctrl.v: $(CONTROLLER_SOURCES)
	$(call edit_controller,s/\(assign rsp_data *=\) \(.*\);/\1 {\2[7:2]$(comma) \2[0]$(comma) \2[1]};/)

faulty-controller: $(FAULTY)/lcd_ctrl.v $(VERILATED_RUNTIME)
	@$(MAKE) -s RTL_DIR=$(FAULTY) DUT_DIR=$(FAULTY)/dut $(FAULTY)/dut/$(notdir $(DEFAULT_DUT)).so

test-bench: faulty-controller $(DEFAULT_DUT).so $(CONFORMANCE)/written $(OUT)/tests/streams
test-bench: export CONFORM := $(CONFORM)
test-bench: export STREAMS := $(OUT)/tests/streams

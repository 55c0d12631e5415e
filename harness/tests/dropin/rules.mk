# Builds the Verilator test benches of test-dropin. The test script compiles the Icarus ones itself.
DROPIN_TESTS := $(BUILD)/dropin
DROPIN_MODELS := $(addprefix $(DROPIN_TESTS)/,host wiring clocked kinds)

$(DROPIN_TESTS)/%.dir/design.cpp: harness/tests/dropin/%.v $(DROPIN) $(VERILATED)/options
	$(call verilate,-Irtl $(DROPIN_OPTIONS) $< $(DROPIN))

$(DROPIN_MODELS): %: %.dir/design.cpp $(VERILATED_RUNTIME) $(DROPIN_TESTS)/timing.o $(LIB)
	$(call print_step,CXX,$@)
	$(call link_design,-O0 $(SANITIZERS) $(DROPIN_MAIN) $(LIB))

$(DROPIN_TESTS)/timing.o: $(VERILATED_RUNTIME)
	@mkdir -p $(@D)
	$(Q)$(VERILATED_CXX) -c $(VERILATOR_INCLUDE)/verilated_timing.cpp -o $@

DROPIN_OPTIONS := --timing --main -DUNIT=1ps -DUS=1000000
DROPIN_MAIN = -x c++ /dev/null -x none $(DROPIN_TESTS)/timing.o
$(DROPIN_TESTS)/host.dir/design.cpp: DROPIN_OPTIONS := --timing --main -Wno-ZERODLY
$(DROPIN_TESTS)/kinds.dir/design.cpp: DROPIN_OPTIONS := --timing --main -Wno-ZERODLY $(DROPIN_BACKPACK) \
    --top-module kinds
$(DROPIN_TESTS)/kinds.dir/design.cpp: $(DROPIN_BACKPACK)
$(DROPIN_TESTS)/clocked.dir/design.cpp: DROPIN_OPTIONS := --timescale 1ns/1ns
$(DROPIN_TESTS)/clocked.dir/design.cpp: rtl/lcd_ctrl.v $(wildcard rtl/*.vh)
$(DROPIN_TESTS)/clocked: DROPIN_MAIN := harness/tests/dropin/clocked.cpp
$(DROPIN_TESTS)/clocked: harness/tests/dropin/clocked.cpp

test-dropin: $(DROPIN_VPI) $(DROPIN_MODELS)

$(BUILD)/lint/harness/tests/dropin/clocked.cpp.ok: $(DROPIN_TESTS)/clocked.dir/design.cpp
$(BUILD)/lint/harness/tests/dropin/clocked.cpp.ok: LINT_OPTIONS = $(VERILATED_INCLUDES) \
    -isystem $(DROPIN_TESTS)/clocked.dir

# Each front-end test loads a Verilated test bench.

TEST_SRCS += $(call find_test_helpers,frontends)

RTL_FILES := $(sort $(wildcard rtl/*.v rtl/*.vh))
BENCH_SHIM := harness/tests/frontends/shim.cpp harness/tests/frontends/ports.h

# $(call verilate_bench,ARGUMENTS) is the recipe for DIRECTORY/bench/design.cpp, which is compiled
# to DIRECTORY/bench.so. Its initialisation code is large, and is not optimised.
verilate_bench = $(call verilate,--no-timing --top-module bench -Isim/frontends $(1), \
    'pragma GCC push_options' 'pragma GCC optimize("O0")' 'pragma GCC diagnostic ignored "-Wattributes"', \
    'pragma GCC pop_options')

FRONTENDS := $(BUILD)/frontends
FRONTEND_KINDS := text term uart_rx regs printf panel i2c

$(FRONTENDS)/%/bench/design.cpp: $(RTL_FILES) $(wildcard sim/frontends/*.sv*) $(VERILATED)/options
	$(call verilate_bench,-Wall -Irtl -GKIND='"$*"' sim/frontends/bench.sv)

%/bench.so: %/bench/design.cpp $(BENCH_SHIM) $(VERILATED_RUNTIME)
	$(call link_design,-shared harness/tests/frontends/shim.cpp)

TEST_INPUTS += $(FRONTEND_KINDS:%=$(FRONTENDS)/%/bench.so)
$(FRONTEND_KINDS:%=test-lcd_%): test-lcd_%: $(FRONTENDS)/%/bench.so

$(BUILD)/lint/harness/tests/frontends/shim.cpp.ok: $(FRONTENDS)/uart_rx/bench/design.cpp
$(BUILD)/lint/harness/tests/frontends/shim.cpp.ok: LINT_OPTIONS = $(VERILATED_INCLUDES) \
    -isystem $(FRONTENDS)/uart_rx/bench
test-frontends: $(DROPIN_VPI)

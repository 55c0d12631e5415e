# Builds `lcdsim run`. The program embeds the Verilator shim, the project's RTL and the simulation
# models of vendor primitives, so it depends on no other installed file.

RUN_SHIM := harness/sources/design/verilator/shim
RUN_EMBEDDED := $(sort $(wildcard $(RUN_SHIM)/* rtl/*.v rtl/*.vh sim/primitives/* \
    harness/sources/design/ghdl/*.vhd harness/sources/design/ghdl/templates/*))

XML_INCLUDES := $(patsubst -I%,-isystem %,$(shell xml2-config --cflags 2>/dev/null))

TOOL_SRCS += $(wildcard harness/sources/design/*.c harness/sources/design/*/*.c) \
    $(BUILD)/generated/run_embedded.c
TOOL_LIBS += -ldl -lxml2
OPTIONAL_FLAGS += $(XML_INCLUDES)
TEST_INPUTS += $(BUILD)/generated/run_embedded.c

$(BUILD)/generated/run_embedded.list: FORCE
	$(call write_if_changed,$(RUN_EMBEDDED))

$(BUILD)/generated/run_embedded.c: harness/sources/design/rules.mk $(BUILD)/generated/run_embedded.list
	$(call embed_files,sources/design/embedded_files.h,embedded_file embedded_sources,$(RUN_EMBEDDED))

# The shim is linted against an empty design that has the wrapper's ports.
$(BUILD)/lint/run/Vdesign.h: $(VERILATED)/options
	@mkdir -p $(@D)
	$(Q)echo 'module top(input [31:0] clocks, input awake, input [127:0] inputs,' \
	    'input [63:0] ones, zeros, output [63:0] levels, floating, risen); endmodule' >$(@D)/top.v
	$(Q)$(VERILATOR) --cc --prefix Vdesign --no-skip-identical --Mdir $(@D) $(@D)/top.v

RUN_SHIM_LINT := $(patsubst %,$(BUILD)/lint/$(RUN_SHIM)/%.ok,shim.cpp runtime.cpp)
$(RUN_SHIM_LINT): $(BUILD)/lint/run/Vdesign.h
$(RUN_SHIM_LINT): LINT_OPTIONS = $(VERILATED_INCLUDES) -isystem $(BUILD)/lint/run \
    -DLCDSIM_SIGNALS -DLCDSIM_HAS_DELAYS=0 -DLCDSIM_ROUNDS_DELAYS=0

.PHONY: lint-primitives
lint-primitives:
	$(Q)$(VERILATOR) --lint-only -Wall -Isim/primitives sim/primitives/*.v $(RUN_SHIM)/lcdsim_clock.v

LINT_TARGETS += lint-primitives

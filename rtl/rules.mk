# Lints every module with Verilator, and lcd_ctrl in each of its configurations.

RTL_LINT = $(VERILATOR) --lint-only -Wall -Irtl
RTL_LINTED := $(basename $(notdir $(wildcard rtl/*.v))) \
    $(addprefix lcd_ctrl+,8bit polled 8bit+polled slowest fastest+polled)
lint.8bit := -GBUS_WIDTH=8
lint.polled := -GPOLL_BUSY=1
lint.slowest := -GCLK_HZ=1000000 -GIC='"ST7066U"' -GLINES=1 -GOSC_KHZ=350 -GMARGIN_NS=0
lint.fastest := -GCLK_HZ=400000000 -GIC='"HD44780U-3V"' -GOSC_KHZ=100 -GMARGIN_NS=200
.PHONY: lint-rtl

$(BUILD)/lint/rtl/%.linted: $(wildcard rtl/*.v rtl/*.vh) rtl/rules.mk
	@mkdir -p $(@D)
	$(Q)$(RTL_LINT) $(foreach part,$(subst +, ,$*),$(or $(lint.$(part)),rtl/$(part).v))
	@touch $@

lint-rtl: $(RTL_LINTED:%=$(BUILD)/lint/rtl/%.linted)
	$(Q)$(RTL_LINT) harness/tests/benchmarks/area/tied_ctrl.v
	$(Q)$(RTL_LINT) harness/tests/benchmarks/area/count_and_hex.v
	$(Q)$(RTL_LINT) sim/examples/panel/panel.v
	$(Q)! grep -rn 'verilator lint_[s]ave' rtl || \
	    { echo "That pragma corrupts the memory of Verilator 5.032; use lint_off and lint_on."; exit 1; }

LINT_TARGETS += lint-rtl

# Area and Fmax benchmark. A design name is a module, or lcd_ctrl followed by +FEATURE suffixes.

AREA_DESIGNS := lcd_ctrl $(addprefix lcd_ctrl+,8bit resync reads reads+8bit polled polled+8bit \
    polled+reads+resync polled+reads+resync+8bit) \
    lcd_printf lcd_panel lcd_text lcd_term lcd_i2c lcd_wishbone lcd_axil
area.lcd_ctrl := tied_ctrl
area.lcd_printf := count_and_hex
area.lcd_panel := panel
area.8bit := BUS_WIDTH=8
area.resync := RESYNC=1
area.reads := READS=1
area.polled := POLL_BUSY=1
.PHONY: bench-area

$(BUILD)/area/%/figures: harness/tests/benchmarks/area/measure.sh sim/examples/panel/panel.v \
    $(wildcard harness/tests/benchmarks/area/*.v rtl/*.v rtl/*.vh)
	$(call print_step,ROUTE,$*)
	@mkdir -p $(@D)
	$(Q)sh $< $(@D) $(foreach part,$(subst +, ,$*),$(or $(area.$(part)),$(part))) >$@

bench-area: $(AREA_DESIGNS:%=$(BUILD)/area/%/figures) ## measure area and Fmax of the controller and its front ends
	@awk -f harness/tests/benchmarks/area/table.awk $^

test-area: $(BUILD)/area/lcd_ctrl/figures $(BUILD)/area/lcd_ctrl+polled+reads+resync/figures \
    $(BUILD)/area/lcd_printf/figures $(BUILD)/area/lcd_panel/figures

BENCH_TARGETS += bench-area

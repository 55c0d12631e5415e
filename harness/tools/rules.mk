RTLGEN := $(OUT)/rtlgen
IC_NAMES := $(sort $(basename $(notdir $(wildcard vectors/ic/*.ic))))
RTLGEN_TABLES := $(IC_NAMES:%=vectors/ic/%.ic)
.PHONY: rtl-constants check-rtl-constants

$(RTLGEN): $(call get_objects,harness/tools/rtlgen.c) $(LIB)
	$(Q)$(LINK) $^ -o $@

$(OUT)/generated/lcd_timing.vh: $(RTLGEN) $(RTLGEN_TABLES)
	@mkdir -p $(@D)
	$(Q)$(RTLGEN) $(RTLGEN_TABLES) >$@

rtl-constants: $(OUT)/generated/lcd_timing.vh ## rewrite rtl/lcd_timing.vh from the IC tables
	$(Q)cmp -s $< rtl/lcd_timing.vh || { cp $< rtl/lcd_timing.vh && echo "Rewrote rtl/lcd_timing.vh"; }

check-rtl-constants: $(OUT)/generated/lcd_timing.vh
	$(Q)diff rtl/lcd_timing.vh $< || \
	    { echo "rtl/lcd_timing.vh does not match the IC tables; run make rtl-constants"; exit 1; }

test-rtlgen: $(RTLGEN)
test-rtlgen: export RTLGEN := $(RTLGEN)

TEST_TARGETS += check-rtl-constants

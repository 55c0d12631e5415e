# Runs the conformance matrix and writes the traceability table. See docs/verification.md.

CONFORM := $(OUT)/conform
CONFORMANCE := $(BUILD)/conformance
TEST_SRCS += $(call find_test_helpers,conformance)
.PHONY: conformance matrix test-matrix

$(CONFORM): $(call get_objects,harness/tests/conformance/main.c) $(TEST_SUPPORT) $(TOOLS) $(LIB)
	$(Q)$(LINK) $^ $(TOOL_LIBS) -o $@

# A job is one build of the controller, named as in harness/sources/cosim/controller.h.
CLOCKS := 1000000 1843200 12000000 27000000 50000000 100000000 400000000
BUS_AND_POLL := 4_0 4_1 8_0 8_1
# $(call expand_per_ic,CLOCKS,MODES) lists one controller per clock, mode and IC table.
expand_per_ic = $(foreach clock,$(1),$(foreach mode,$(2),$(IC_NAMES:%=$(clock)_$(mode)_2_$(TABLE_KHZ)_20_%)))
# The IC changes only the cycle counts. Modes 4_0 and 8_1 cover every count, so the other two modes
# run at one clock rate.
MATRIX := $(foreach clock,$(CLOCKS),$(foreach lines,2 1, \
        $(BUS_AND_POLL:%=$(clock)_%_$(lines)_$(TABLE_KHZ)_20_ANY))) \
    $(call expand_per_ic,$(CLOCKS),4_0 8_1) $(call expand_per_ic,12000000,4_1 8_0)
QUICK_MATRIX := $(BUS_AND_POLL:%=12000000_%_2_$(TABLE_KHZ)_20_ANY) 100000000_4_0_2_$(TABLE_KHZ)_20_ST7066U \
    12000000_4_0_2_$(TABLE_KHZ)_20_KS0066U

$(CONFORMANCE)/written: $(CONFORM) vectors/conformance.steps
	@rm -rf $(@D)/programs $(@D)/limits && mkdir -p $(@D)/programs $(@D)/limits $(@D)/results
	$(Q)$(CONFORM) vectors $(@D) vectors/conformance.steps
	@touch $@

$(CONFORMANCE)/results/%: $(DUT_DIR)/%.so $(CONFORMANCE)/written
	$(Q)$(CONFORM) run $(CONFORMANCE) $(DUT_DIR) $* >$@

# $(call write_conformance_report,JUNIT_FILE) summarises the result files among the prerequisites.
write_conformance_report = $(CONFORM) report $(CONFORMANCE)/$(1) $(filter $(CONFORMANCE)/results/%,$^) -- \
    vectors/instructions.table $(CONFORMANCE)/limits/*.vec \
    $(sort $(wildcard vectors/scenarios/*.vec vectors/scenarios/*/*.vec))

matrix: $(MATRIX:%=$(CONFORMANCE)/results/%)
	@$(call write_conformance_report,junit.xml)

conformance: ## run the matrix of settings and modules, the stress tests and the random tests
	@$(MAKE) --keep-going $(if $(filter output-sync,$(.FEATURES)),--output-sync=target) \
	    THOROUGH=1 hard-conditions matrix

test-matrix: $(QUICK_MATRIX:%=$(CONFORMANCE)/results/%)
	@$(call write_conformance_report,quick.xml) >$(CONFORMANCE)/quick.txt || \
	    { cat $(CONFORMANCE)/quick.txt; exit 1; }
	@tail -n 1 $(CONFORMANCE)/quick.txt

TEST_TARGETS += test-matrix

# Sums the results of all tests. Each suite appends its counts to COUNTS_FILE, and each successful
# target appends a `succeeded` line. sum_counts.awk counts a target that is not a suite as one test.
# SUITE_PREFIX distinguishes runs of the same target with different toolchains.

ALL_CHECKS := $(TEST_TARGETS) $(LINT_TARGETS)
QUICK_TESTS := $(filter-out $(HEAVY_TESTS),$(UNIT_TESTS) $(SCRIPT_TESTS))
COUNTS_ENVIRONMENT = LCDSIM_COUNTS_FILE=$(COUNTS_FILE) LCDSIM_SUITE=$(SUITE_PREFIX)$(or $(SUITE_NAME),$@)
.PHONY: test-everything quick-tests

# $(call run_and_count,GOAL,TARGETS) is a recipe that makes GOAL and prints the totals. GOAL must
# depend on counted-TARGET for each of TARGETS.
define run_and_count
@mkdir -p $(BUILD) && : >$(BUILD)/$@.counts
+@$(MAKE) --keep-going $(OUTPUT_SYNC) COUNTS_FILE=$(BUILD)/$@.counts $(1) || true
@awk -v targets='$(2)' -f harness/make/sum_counts.awk $(BUILD)/$@.counts
endef

$(addprefix counted-,$(sort $(ALL_CHECKS))): counted-%: %
	@echo '$(SUITE_PREFIX)$* succeeded' >>$(COUNTS_FILE)

test-everything: $(ALL_CHECKS:%=counted-%)
quick-tests: $(QUICK_TESTS:%=counted-%)
quick-tests: export WITHOUT_FPGA_TOOLS := 1

# NAME_test.c is a libcheck program and NAME_test.sh is a script; each NAME must be unique. `make
# test-NAME` runs either kind, and a rules.mk may add prerequisites to that target.

TEST_FILES := $(sort $(shell find harness/tests -name '*_test.c' -o -name '*_test.sh'))
# $(call get_test_file,NAME) returns the source path of the test NAME.
get_test_file = $(filter %/$(1)_test.c %/$(1)_test.sh,$(TEST_FILES))
get_test_object = $(call get_objects,$(call get_test_file,$(1)))
# $(call find_tests,DIRECTORIES) lists the test targets under DIRECTORIES of harness/tests.
find_tests = $(patsubst %_test,test-%,$(basename $(notdir $(filter $(1:%=harness/tests/%/%),$(TEST_FILES)))))
UNIT_TESTS := $(patsubst %_test.c,test-%,$(notdir $(filter %.c,$(TEST_FILES))))
SCRIPT_TESTS := $(patsubst %_test.sh,test-%,$(notdir $(filter %.sh,$(TEST_FILES))))
ifneq ($(words $(UNIT_TESTS) $(SCRIPT_TESTS)),$(words $(sort $(UNIT_TESTS) $(SCRIPT_TESTS))))
$(error Two files under harness/tests have the same NAME_test; rename one)
endif
TEST_SUPPORT := $(OUT)/libtests.a
TEST_SRCS += $(wildcard harness/tests/support/*.c)
CHECK_LIBS = $(shell pkg-config --libs check)
.PHONY: $(UNIT_TESTS) $(SCRIPT_TESTS) test-unit test-sanitized

# $(call find_test_helpers,DIRECTORY) lists the shared test sources in harness/tests/DIRECTORY.
find_test_helpers = $(filter-out %_test.c %/main.c,$(wildcard harness/tests/$(1)/*.c))

include $(patsubst %,harness/tests/%/rules.mk,conformance testbench random frontends dropin fuzz mutate make release docs \
    netlist session/backpack benchmarks/area benchmarks/designs benchmarks/proof benchmarks/cosim benchmarks/traces)
-include $(patsubst %,harness/tests/%/rules.mk,inference benchmarks/avr benchmarks/wiring)

# A test's own code takes longer to optimise than to run.
$(call get_objects,$(filter %.c,$(TEST_FILES))): TUNING := -Og

$(TEST_SUPPORT): $(call get_objects,$(TEST_SRCS))
	$(create_archive)

$(foreach name,$(UNIT_TESTS:test-%=%),$(eval $(OUT)/tests/$(name): $(call get_test_object,$(name))))
$(UNIT_TESTS:test-%=$(OUT)/tests/%): $(TEST_SUPPORT) $(TOOLS) $(LIB)
	@mkdir -p $(@D)
	$(Q)$(LINK) $(filter %.o,$^) $(filter %.a,$^) $(TOOL_LIBS) $(CHECK_LIBS) -o $@

$(UNIT_TESTS): test-%: $(OUT)/tests/%
	@BUILD=$(BUILD) $(COUNTS_ENVIRONMENT) $<

$(SCRIPT_TESTS): test-%: $(LCDSIM)
	@BUILD=$(BUILD) LCDSIM=$(LCDSIM) $(COUNTS_ENVIRONMENT) bash $(call get_test_file,$*)

test-unit: $(UNIT_TESTS)

test-sanitized: $(TEST_INPUTS)
	@$(MAKE) SANITIZE=1 SUITE_NAME=$@ test-unit

TEST_TARGETS += $(UNIT_TESTS) $(SCRIPT_TESTS) $(if $(SANITIZERS),,test-sanitized)

HEAVY_TESTS += $(call find_tests,boards conformance dropin frontends netlist rtl sources/cosim sources/design sources/proof) \
    test-install test-scenarios test-waves

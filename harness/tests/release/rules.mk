# Tests compatibility with the releases.

.PHONY: test-release
test-release: test-public_names test-stored_files

test-public_names test-stored_files: $(LIB)
test-public_names test-stored_files: export LIBRARY := $(LIB)
test-public_names test-stored_files: export SANITIZERS := $(SANITIZERS)
test-released_examples: $(LIB) $(DROPIN_VPI) $(DEFAULT_DUT).so
HEAVY_TESTS += test-released_examples

# These programs include the headers by their installed paths.
$(BUILD)/lint/include/lcdsim:
	@mkdir -p $@
	$(Q)echo '#include <lcdsim.h>' >$@/lcdsim.h && echo '#include <tables/tables.h>' >$@/tables.h
RELEASE_LINTS := $(patsubst %,$(BUILD)/lint/%.ok,$(wildcard harness/tests/release/*.c))
$(RELEASE_LINTS): | $(BUILD)/lint/include/lcdsim
$(RELEASE_LINTS): LINT_OPTIONS = -I$(BUILD)/lint/include

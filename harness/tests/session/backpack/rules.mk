TEST_SRCS += harness/tests/session/backpack/driver.c

MAKE_SAMPLES := $(OUT)/bench/make_samples
$(MAKE_SAMPLES): $(call get_objects,harness/tests/session/backpack/make_samples.c harness/tests/support/rng.c) $(LIB)
	@mkdir -p $(@D)
	$(Q)$(LINK) $^ -o $@

test-backpack_cli: $(MAKE_SAMPLES) $(LIB)
test-backpack_cli: export MAKE_SAMPLES := $(MAKE_SAMPLES)
test-backpack_cli: export LIBRARY := $(LIB)

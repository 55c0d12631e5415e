TEST_SRCS += $(call find_test_helpers,netlist)

$(BUILD)/tests/random-designs: $(call get_objects,$(addprefix harness/tests/,netlist/main.c \
    netlist/random_design.c support/rng.c)) $(LIB)
	@mkdir -p $(@D)
	$(Q)$(LINK) $^ -o $@

test-simulators: $(BUILD)/tests/random-designs

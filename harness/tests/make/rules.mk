# test-ranks and check-cycles read the symbols of these objects.
RANKED_OBJS = $(call get_objects,$(filter harness/% model/%,$(sort $(LIB_SRCS) $(ISOLATED_SRCS) $(TOOL_SRCS) \
    $(TEST_SRCS) harness/cli/main.c $(wildcard harness/tools/*.c))))

test-ranks: $(RANKED_OBJS)
test-ranks: export RANKED_OBJS := $(RANKED_OBJS)

# This target fails if source files call each other in a cycle, and prints the symbols involved.
TEST_TARGETS += check-cycles
.PHONY: check-cycles
check-cycles: $(RANKED_OBJS) $(if $(OPTIONAL_AVR),$(call get_objects,$(wildcard harness/sources/avr/*.c)))
	@sh harness/tests/make/list_symbol_uses.sh $^ >$(OUT)/symbol_uses
	@awk -f harness/tests/make/find_cycles.awk $(OUT)/symbol_uses

test-counts: $(TEST_SUPPORT) $(TOOLS) $(LIB)
test-counts: export BUILD_SUITE = $(CC) $(C_OPTIONS) $(SANITIZERS) $(LDFLAGS)
test-counts: export SUITE_LIBS = $(TEST_SUPPORT) $(TOOLS) $(LIB) $(TOOL_LIBS) $(CHECK_LIBS)

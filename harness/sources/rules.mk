TOOL_SRCS += $(call find_sources,$(addprefix harness/sources/,statements stimulus trace vector) harness/netlist)
TOOL_LIBS += -lzip -lbdd

include $(patsubst %,harness/sources/%/rules.mk,avr cosim design)

# test-live runs the lcdsim program on a VHDL design.
test-live: $(if $(SANITIZERS),,$(LCDSIM))
TEST_INPUTS += $(LCDSIM)
HEAVY_TESTS += test-live test-vhdl

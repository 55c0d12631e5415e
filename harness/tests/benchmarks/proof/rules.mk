$(BUILD)/tests/export-blif: $(call get_objects,$(addprefix harness/tests/,benchmarks/proof/main.c \
    netlist/system_tools.c)) $(TOOLS) $(LIB)
	@mkdir -p $(@D)
	$(Q)$(LINK) $^ $(TOOL_LIBS) -o $@

.PHONY: bench-prove
bench-prove: $(LCDSIM) $(BUILD)/tests/export-blif
	@bash harness/tests/benchmarks/proof/bench.sh $^

BENCH_TARGETS += bench-prove

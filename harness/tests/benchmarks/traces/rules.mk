.PHONY: bench-traces

$(OUT)/bench/make_trace: $(call get_objects,$(wildcard harness/tests/benchmarks/traces/*.c) \
    harness/tests/support/trace_tools.c harness/tests/support/rng.c) \
    $(TOOLS) $(LIB)
	@mkdir -p $(@D)
	$(Q)$(LINK) $^ $(TOOL_LIBS) -o $@

bench-traces: $(LCDSIM) $(OUT)/bench/make_trace
	@bash harness/tests/benchmarks/traces/traces.sh $^

BENCH_TARGETS += bench-traces

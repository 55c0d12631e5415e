$(BUILD)/bench/bare-avr: $(call get_objects,harness/tests/benchmarks/avr/bare.c)
	@mkdir -p $(@D)
	$(Q)$(LINK) $^ -lsimavr -lelf -o $@

.PHONY: bench-avr
bench-avr: avr $(BUILD)/bench/bare-avr
	@BUILD=$(BUILD) bash harness/tests/benchmarks/avr/bench.sh $(LCDSIM) $(BUILD)/bench/bare-avr

BENCH_TARGETS += bench-avr

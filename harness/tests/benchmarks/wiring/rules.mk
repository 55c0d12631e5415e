.PHONY: bench-wiring

bench-wiring: $(LCDSIM)
	@bash harness/tests/benchmarks/wiring/wiring.sh $<

BENCH_TARGETS += bench-wiring

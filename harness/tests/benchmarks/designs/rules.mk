.PHONY: bench-run
bench-run: $(LCDSIM)
	@VERILATOR=$(VERILATOR) bash harness/tests/benchmarks/designs/bench.sh $(LCDSIM)

BENCH_TARGETS += bench-run

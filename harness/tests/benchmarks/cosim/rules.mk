BENCH_DUTS := $(DEFAULT_DUT) $(DUT_DIR)/100000000_4_0_2_190_20_ANY

$(DUT_DIR)/%/bare: $(DUT_DIR)/%/design.cpp harness/tests/benchmarks/cosim/bare.cpp $(VERILATED_RUNTIME)
	$(call link_design,harness/tests/benchmarks/cosim/bare.cpp)

.PHONY: bench-cosim bench-bare-loop
bench-cosim: $(BUILD)/lcdsim.vpi
bench-cosim bench-bare-loop: $(LCDSIM) $(BENCH_DUTS:%=%.so) $(BENCH_DUTS:%=%/bare)
	@VERILATOR=$(VERILATOR) bash harness/tests/benchmarks/cosim/bench.sh $(LCDSIM) $(DUT_DIR) $(filter %.vpi,$^)

BENCH_TARGETS += bench-cosim

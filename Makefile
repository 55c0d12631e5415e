# `make help` lists the targets. The rules for each directory are in its rules.mk.

.DEFAULT_GOAL := all
.PHONY: all test check lint bench clean help

# The order matters: each file may use definitions from the files included before it.
include $(addprefix harness/make/,user_text.mk packages.mk settings.mk verilator.mk fst.mk)
include model/rules.mk
include $(patsubst %,harness/%/rules.mk,base tables session sources outputs cli firmware dropin tools)
include rtl/rules.mk rtl/boards/rules.mk
include $(patsubst %,sim/%/rules.mk,dropin gtkwave formal fourstate)
include harness/make/compile.mk harness/make/install.mk
include harness/tests/rules.mk sim/boards/rules.mk
include $(addprefix harness/make/,lint.mk count.mk toolchains.mk)

all: $(LCDSIM) $(LIB) ## build the lcdsim program and the library

test: ## run every test and linter
	$(call run_and_count,test-everything,$(ALL_CHECKS))

check: ## run the quick tests, which need no FPGA tool
	$(call run_and_count,quick-tests,$(QUICK_TESTS))

lint: $(LINT_TARGETS) ## run the linters

bench: ## measure area, speed and memory, one benchmark at a time
	@status=0; for target in $(BENCH_TARGETS); do $(MAKE) $$target || status=1; done; exit $$status

clean: ## remove the build directory
	rm -rf $(BUILD)

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.* ## /\1|/p' $(filter-out %.d,$(MAKEFILE_LIST)) | sort | \
	    awk -F'|' '{ printf "  make %-15s %s\n", $$1, $$2 }'

# Runs the tests with other toolchains and on a minimal Debian. See docs/install.md.

# NEWEST_TESTS depend on the version of Verilator or Yosys. CLANG_TESTS check the clang build.
NEWEST_TESTS := $(call find_tests,sources/cosim sources/design) test-waves test-check test-dropin \
    test-formal test-board-icestick test-own_design test-released_examples test-lcd_uart_rx lint-rtl \
    lint-dropin
CLANG_TESTS := $(filter $(UNIT_TESTS),$(QUICK_TESTS)) test-cli test-public_names test-stored_files test-lcd_uart_rx \
    test-released_examples

TOOLCHAINS := $(BUILD)/toolchains
# NEWEST is a prefix that contains the newest tools. By default micromamba creates and updates it.
NEWEST ?= $(if $(shell command -v micromamba),$(TOOLCHAINS)/conda)
.PHONY: test-toolchains test-other-tools test-with-newest test-with-clang test-bare bench-newest \
    install-gcc

# $(call make_with_newest_tools,ARGUMENTS) runs make with those tools first on PATH.
make_with_newest_tools = sh harness/make/link_newest_tools.sh $(NEWEST) $(TOOLCHAINS) && \
    PATH="$$(cd $(TOOLCHAINS)/bin && pwd):$$PATH" $(MAKE) BUILD=$(TOOLCHAINS)/newest $(1)
SKIP_MESSAGE := SKIPPED: the newest Verilator and Yosys come from micromamba, which is not on the PATH

test-toolchains: ## run the tests with the newest Verilator and Yosys, and with clang
	$(call run_and_count,test-other-tools,$(CLANG_TESTS:%=clang:%) \
	    $(if $(NEWEST),$(NEWEST_TESTS:%=newest:%),newest))

test-other-tools:
ifeq ($(NEWEST),)
	@echo "$(SKIP_MESSAGE)"
	@printf '%s\n' 'newest 0 0 1' 'newest succeeded' >>$(COUNTS_FILE)
else
	+@$(call make_with_newest_tools,SUITE_PREFIX=newest: test-with-newest) || true
endif
	@$(MAKE) BUILD=$(TOOLCHAINS)/clang SUITE_PREFIX=clang: CC=$(CLANG) \
	    CXX=$(subst clang,clang++,$(CLANG)) test-with-clang

test-with-newest: $(NEWEST_TESTS:%=counted-%)
# The clang build also compiles the test programs that it does not run.
test-with-clang: $(CLANG_TESTS:%=counted-%)
counted-test-public_names: $(if $(filter clang:,$(SUITE_PREFIX)),$(call get_objects,$(filter %.c,$(TEST_FILES))))

bench-newest:
	+@$(if $(NEWEST),$(call make_with_newest_tools,bench-bare-loop),echo "$(SKIP_MESSAGE)")

BENCH_TARGETS += bench-newest

install-gcc: ## install GCC 16 from conda-forge under GCC_PREFIX= (~/.local/gcc-16)
	@sh harness/make/install_gcc.sh "$${LCDSIM_GCC_PREFIX:-$$HOME/.local/gcc-16}"

DEBIAN ?= 13
test-bare: dist ## as root: run the README's commands and build bitstreams on a minimal Debian; DEBIAN=12 or 13
	@sh harness/make/test_bare_debian.sh $(call shell_quote,$(DEBIAN)) $(BUILD)/bare $(BUILD)/$(DIST_NAME).tar.gz

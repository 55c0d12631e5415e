# Runs the linters. `make build/lint/FILE.ok` lints one C or C++ file.

# $(call find_linted_files,EXPRESSION) lists the project files that match the find(1) EXPRESSION.
find_linted_files = $(sort $(shell find model harness rtl sim $(1)))
C_FILES = $(call find_linted_files,-name '*.[ch]' -o -name '*.cpp')

# Formatting and diagnostics differ between LLVM releases, so the version is fixed.
CLANG_FORMAT ?= clang-format-22
CLANG_TIDY ?= clang-tidy-22
# Files that require extra include paths set LINT_OPTIONS as a target-specific variable.
LINT_OPTIONS :=

# $(call run_clang_tidy,FILE,COMPILER_OPTIONS). max-nodes bounds the static analyser, whose default
# would use most of the time budget of `make test`. In C++, bugprone-reserved-identifier spends its
# time in the standard library's headers.
run_clang_tidy = $(CLANG_TIDY) --quiet $(if $(filter %.cpp,$(1)),--checks=-bugprone-reserved-identifier) \
    $(1) -- $(2) -Xclang -analyzer-config -Xclang max-nodes=10000
.PHONY: lint-c lint-shell

# One process checks the format of all changed files, as its start-up takes longer than a file.
$(BUILD)/lint/formatted: .clang-format
	@mkdir -p $(@D)
	$(Q)$(CLANG_FORMAT) --dry-run --Werror $(if $(filter $<,$?),$(C_FILES),$?)
	@touch $@

$(BUILD)/lint/%.ok: % .clang-tidy | $(BUILD)/lint/formatted
	@mkdir -p $(@D)
	$(if $(filter %.c,$<),$(Q)$(CC) $(C_OPTIONS) $(LINT_OPTIONS) $(WARNINGS) -Werror -fsyntax-only \
	    -MMD -MP -MT $@ -MF $@.d $<)
	$(if $(filter-out %.h,$<),$(Q)$(call run_clang_tidy,$<,$(LINT_OPTIONS) \
	    $(if $(filter %.c,$<),$(C_OPTIONS) $(WARNINGS) $(CLANG_WARNINGS),$(CXX_STANDARD) $(INCLUDES))) >$@.log 2>&1 || \
	    { cat $@.log; exit 1; })
	@touch $@

ifneq ($(filter test-everything lint% $(BUILD)/lint/%,$(MAKECMDGOALS)),)
$(BUILD)/lint/formatted: $(C_FILES)
lint-c: $(BUILD)/lint/formatted $(patsubst %,$(BUILD)/lint/%.ok,$(filter-out %.h,$(C_FILES)))
-include $(shell find $(BUILD)/lint -name '*.d' 2>/dev/null)
endif

lint-shell:
	$(Q)shellcheck -x .ci/run $(call find_linted_files,-name '*.sh')

LINT_TARGETS += lint-c lint-shell

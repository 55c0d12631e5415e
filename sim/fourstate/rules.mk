.PHONY: lint-fourstate

lint-fourstate:
	$(Q)$(RTL_LINT) --timing --timescale 1ns/1ps --top-module fourstate sim/fourstate/fourstate.v $(DROPIN)

LINT_TARGETS += lint-fourstate

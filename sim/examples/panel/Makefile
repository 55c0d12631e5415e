# Runs the front panel, and tests its menu with the steps in menu.stim.
EXAMPLE := panel
-include ../paths.mk
LCDSIM ?= lcdsim

.PHONY: check
check:
	$(LCDSIM) run panel.v --size 20x4 --stimulus menu.stim

# Defines `make bitstream` and `make flash`. The installed Makefile includes this text verbatim. It
# requires BUILD, BOARD_SH, and BOARDS_QUOTED, which is the shell-quoted boards directory.

.PHONY: bitstream flash
BOARD_OPTIONS := MODULE SIZE IC TEXT DESIGN TOP WAIVE CLOCK RESET VENDOR ARGS CONSTRAINTS CLK_HZ
HAS_BOARD_OPTIONS := $(filter command,$(foreach option,$(BOARD_OPTIONS),$(origin $(option))))

# Other programs read DEVICE from the environment too, so BOARD overrides that value.
ifeq ($(and $(value BOARD),$(origin DEVICE)),environment)
unexport LCDSIM_DEVICE
endif

ifneq ($(and $(filter bitstream flash,$(MAKECMDGOALS)),$(if $(filter sim,$(MAKECMDGOALS)),,yes)),)
$(call reject_options,BUS POLL OSC_KHZ MARGIN_NS VEC,the board and the module set that)
ifeq ($(value CONSTRAINTS),)
$(call reject_options,CLK_HZ,the board sets that unless you give CONSTRAINTS=)
endif
ifeq ($(value DESIGN),)
$(call reject_options,TOP WAIVE CLOCK RESET ARGS CONSTRAINTS,give your files too as DESIGN=)
else
$(call reject_options,TEXT,that is the greeting of the demo)
endif
endif

bitstream: ## build the demo or your design for an FPGA: BOARD= DESIGN= TOP= CONSTRAINTS= DEVICE= SIZE=
flash: $(filter bitstream,$(MAKECMDGOALS)) ## program it into a board: BOARD=, or DEVICE= LOADER=
bitstream flash:
	@HAS_OPTIONS='$(if $(and $(filter flash,$@),$(filter bitstream,$(MAKECMDGOALS))),,$(HAS_BOARD_OPTIONS))' \
	    $(BOARD_SH) $@ $(BOARDS_QUOTED) $(call shell_quote,$(value BOARD)) "$(BUILD)"

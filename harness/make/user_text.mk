# Passes user-supplied text to recipes. A recipe reads TEXT as "$$LCDSIM_TEXT", which is set only if
# TEXT is defined. Neither make nor the shell expands the value, so it cannot be executed.

USER_TEXT := TEXT VEC MODULE SIZE BUS CLK_HZ POLL IC OSC_KHZ MARGIN_NS FOSC PINS GIF HTML ARGS
USER_TEXT += ALL_CLOCKS DESIGN TOP WAIVE CLOCK RESET VENDOR PREFIX DESTDIR GCC_PREFIX
USER_TEXT += CONSTRAINTS DEVICE LOADER

define export_as_text
unexport LCDSIM_$(1)
ifneq ($$(origin $(1)),undefined)
export LCDSIM_$(1) := $$(value $(1))
endif
unexport $(1)
endef
$(foreach option,$(USER_TEXT),$(eval $(call export_as_text,$(option))))
# From make 4.4, $(shell) expands exported variables, so this must precede the first $(shell).
unexport BOARD

# $(call shell_quote,TEXT) quotes TEXT as a single shell argument.
shell_quote = '$(subst ','\'',$(1))'

# BUILD is part of every target name, so it cannot be passed through the environment.
ifneq ($(word 2,$(value BUILD))$(findstring ',$(value BUILD))$(findstring ",$(value BUILD)),)
$(error BUILD cannot have a space or a quote; use a path without them, such as a symbolic link)
endif

# Cross toolchains export SIZE as the name of size(1), so the environment's value is ignored.
ifeq ($(origin SIZE),environment)
unexport LCDSIM_SIZE
endif

# $(call reject_options,NAMES,HINT) stops make if any of NAMES is set on the command line.
reject_options = $(foreach name,$(1),$(if $(filter command,$(origin $(name))), \
    $(error $(name)= is not an option of this target: $(2))))

# sim/dropin/rules.mk adds both lists to the library. FIRMWARE_FILES_SRCS depend on more than libc.
FIRMWARE_FILES_SRCS := harness/firmware/files.c \
    $(filter $(foreach directory,html picture report waves,harness/outputs/$(directory)/%),$(TOOL_SRCS))
FIRMWARE_SRCS := $(filter-out $(FIRMWARE_FILES_SRCS),$(wildcard harness/firmware/*.c))

$(BUILD)/lint/sim/examples/firmware/%.ok: LINT_OPTIONS = -Iharness/firmware

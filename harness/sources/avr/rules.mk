# Builds lcdsim-avr, the only program that links libsimavr (GPL). `make` builds it if libsimavr
# exists.

LCDSIM_AVR := $(OUT)/lcdsim-avr
AVR_SRCS := $(wildcard harness/sources/avr/*.c harness/cli/avr/*.c)
HASH := \#
OPTIONAL_AVR := $(if $(shell printf '$(HASH)include <%s>\n' simavr/sim_avr.h gelf.h | \
    $(CC) $(CPPFLAGS) -E - >/dev/null 2>&1 && echo found),$(LCDSIM_AVR))
.PHONY: avr

all: $(OPTIONAL_AVR)

avr: $(LCDSIM) $(LCDSIM_AVR) ## build lcdsim-avr, which `lcdsim run` uses for AVR firmware

$(LCDSIM_AVR): $(call get_objects,harness/cli/main.c $(AVR_SRCS)) $(TOOLS) $(LIB)
	$(call print_step,LINK,$@)
	$(Q)$(LINK) $^ $(TOOL_LIBS) -lsimavr -lelf -o $@

test-avr: $(OPTIONAL_AVR)
HEAVY_TESTS += test-avr

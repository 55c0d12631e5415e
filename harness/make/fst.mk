# Builds fstapi, which Verilator ships as source before 5.050. Without it, or with FSTAPI=0,
# LCDSIM_HAVE_FST is undefined and lcdsim runs GTKWave's converters instead.

FST_DIR := $(VERILATOR_INCLUDE)/gtkwave
FST_SRCS := $(if $(filter 0,$(FSTAPI)),,$(wildcard $(addprefix $(FST_DIR)/,fstapi.c fastlz.c lz4.c)))

ifneq ($(FST_SRCS),)
OPTIONAL_FLAGS += -DLCDSIM_HAVE_FST -isystem $(FST_DIR)
# This third-party code is compiled once, without warnings or sanitizers.
FST_OBJS := $(patsubst $(FST_DIR)/%.c,$(BUILD)/fstapi/%.o,$(FST_SRCS))
TOOL_OBJS += $(FST_OBJS)

$(FST_OBJS): $(BUILD)/fstapi/%.o: $(FST_DIR)/%.c harness/outputs/waves/fstapi_tuning.h
	$(call print_step,CC,$(<F))
	@mkdir -p $(@D)
	$(Q)$(CC) -O2 -fPIC -w -D_GNU_SOURCE '-DFST_CONFIG_INCLUDE="fst_config.h"' \
	    -fno-semantic-interposition -include $(filter %.h,$^) -c $< -o $@
endif
TOOL_LIBS += -lz

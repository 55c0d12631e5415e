# Compiles and links. This file is included after the source lists are complete.

$(OUT)/obj/options: FORCE
	$(call write_if_changed,$(filter-out $(OPTIONAL_FLAGS),$(COMPILE)) $(LDFLAGS))

# This file makes an archive out of date when a source is removed from its list, and the
# objects that use fstapi when Verilator is installed or removed.
$(OUT)/obj/members: FORCE
	$(call write_if_changed,$(LIB_SRCS) $(TOOL_SRCS) $(TOOL_OBJS) $(OPTIONAL_FLAGS))
$(call get_objects,$(shell grep -rl --include='*.c' LCDSIM_HAVE_FST harness)): $(OUT)/obj/members

# These directories run on every pin change. With -fPIC alone, a function that is not static is never
# inlined, and vectorizing the 16-bit members of lcd_pins costs more instructions than it saves.
$(addprefix $(OUT)/obj/,model/%.o harness/sources/trace/%.o harness/outputs/waves/%.o harness/session/%.o lto/%.o): \
    TUNING := -fno-semantic-interposition -fno-tree-slp-vectorize

# An optimised GCC build links the program with LTO copies of the files on the path of a pin change,
# which saves a tenth of its time. The libraries have no LTO code, as only this compiler can read it.
ifneq ($(and $(filter -O2 -O3,$(CFLAGS)),$(if $(findstring clang,$(CC)),,gcc)),)
LTO := -flto=auto
LTO_OBJS := $(patsubst %.c,$(OUT)/obj/lto/%.o,$(wildcard $(addsuffix /*.c,model model/chip model/checks model/diagnostics)) \
    $(patsubst %,harness/%.c,sources/trace/play/mapping sources/trace/play/player session/chips session/events \
        session/queries outputs/waves/recording outputs/waves/event_sorter))
endif

# $(call compile_source,OPTIONS) is the recipe for an object file.
define compile_source
$(call print_step,CC,$<)
@mkdir -p $(@D)
$(Q)$(COMPILE) $(TUNING) $(1) $(WERROR) -MMD -MP -c $< -o $@
endef

$(OUT)/obj/%.o: %.c $(OUT)/obj/options
	$(call compile_source)

$(OUT)/obj/lto/%.o: %.c $(OUT)/obj/options
	$(call compile_source,$(LTO))

# ccache's direct mode does not track embedded files, and would return a stale object.
EMBEDDING_SRCS := $(shell grep -rl --include='*.c' '^.embed ' harness) $(filter $(BUILD)/%,$(LIB_SRCS) $(TOOL_SRCS))
$(call get_objects,$(EMBEDDING_SRCS)): export CCACHE_NODIRECT := 1

$(LIB): $(call get_objects,$(LIB_SRCS)) $(OUT)/obj/members
$(TOOLS): $(call get_objects,$(TOOL_SRCS)) $(TOOL_OBJS) $(OUT)/obj/members
$(LIB) $(TOOLS):
	$(create_archive)

$(LCDSIM): $(call get_objects,harness/cli/main.c) $(LTO_OBJS) $(TOOLS) $(LIB)
	$(call print_step,LINK,$@)
	$(Q)$(LINK) $(LTO) $^ $(TOOL_LIBS) -o $@

-include $(shell find $(OUT)/obj -name '*.d' 2>/dev/null)

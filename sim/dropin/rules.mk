# The drop-in module and the firmware API are linked with user code, which may define symbols such
# as lcd_bus_init. They are therefore partially linked into one object that contains all of their
# dependencies and exports only lcdsim_*. These rules are read after LIB_SRCS is complete.

ISOLATED_SRCS := harness/dropin/lcm.c $(FIRMWARE_SRCS)
OBJCOPY ?= objcopy
ISOLATED_OBJS := $(OUT)/obj/isolated.o $(OUT)/obj/isolated_files.o

$(OUT)/obj/isolated.o: $(call get_objects,$(ISOLATED_SRCS))
# The linker selects this second object only for a program that calls lcdsim_open_with_files.
$(OUT)/obj/isolated_files.o: $(call get_objects,$(FIRMWARE_FILES_SRCS)) $(FST_OBJS)
$(ISOLATED_OBJS): $(call get_objects,$(LIB_SRCS)) $(OUT)/obj/members
ifeq ($(shell uname),Darwin)
	$(Q)$(LD) -r -exported_symbol '_lcdsim_*' $(filter %.o,$^) -o $@
else
	$(Q)$(LD) -r $(filter %.o,$^) -o $@
	$(Q)$(OBJCOPY) --wildcard --keep-global-symbol='lcdsim_*' $@
endif

$(LIB): $(ISOLATED_OBJS)

# $(call list_tables,DIRECTORY,EXTENSION) lists the matching files, sorted by base name.
list_tables = $(addsuffix .$(2),$(sort $(basename $(wildcard $(1)/*.$(2)))))
# When backpacks match the traffic equally well, the first in TABLES is selected.
DEFAULT_BACKPACK := vectors/backpacks/pcf8574.backpack
TABLES := $(call list_tables,vectors/ic,ic) $(call list_tables,vectors/modules,module) \
    vectors/modules/generic.defaults vectors/backpacks/i2c.limits $(DEFAULT_BACKPACK) \
    $(filter-out $(DEFAULT_BACKPACK),$(call list_tables,vectors/backpacks,backpack))
# The order of the first two ROMs must match the enum lcd_rom.
NAMED_ROMS := vectors/roms/A00.rom vectors/roms/ascii.rom
ROMS := $(NAMED_ROMS) $(filter-out $(NAMED_ROMS),$(call list_tables,vectors/roms,rom))
GENERATED_TABLES := $(BUILD)/generated/builtin_tables.c $(BUILD)/generated/roms.c

LIB_SRCS += $(wildcard harness/tables/*.c) $(GENERATED_TABLES)

$(BUILD)/generated/tables.list: FORCE
	$(call write_if_changed,$(TABLES) $(ROMS))

$(BUILD)/generated/builtin_tables.c: harness/tables/rules.mk $(BUILD)/generated/tables.list
	$(call embed_files,tables/builtin.h,lcd_builtin lcd_builtins,$(TABLES))

$(BUILD)/generated/roms.c: harness/tables/roms.awk $(ROMS) $(BUILD)/generated/tables.list
	$(Q)LC_ALL=C awk -f $< $(ROMS) >$@

TEST_INPUTS += $(GENERATED_TABLES)

# Builds bitstreams. Each board is a subdirectory with a board.conf; see "A new board" in
# docs/fpga.md.

DEMO_SETTINGS := $(OUT)/demo_settings
BOARD_SH := LCDSIM=$(LCDSIM) DEMO_SETTINGS=$(DEMO_SETTINGS) sh rtl/boards/board.sh
BOARDS_QUOTED := $(call shell_quote,$(BOARD_DIR))

$(DEMO_SETTINGS): $(call get_objects,harness/tools/demo_settings.c) $(TOOLS) $(LIB)
	$(Q)$(LINK) $^ $(TOOL_LIBS) -o $@

include rtl/boards/bitstream.mk
bitstream flash: $(if $(value DESIGN),$(LCDSIM),$(DEMO_SETTINGS))

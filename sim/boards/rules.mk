# Tests the boards. An iCE40 board is simulated from its bitstream, and other boards from their
# sources. A board that sets FAMILY is also simulated as a routed netlist if its tools are
# installed.

BOARD_TESTS := $(BUILD)/boards
# $(call find_boards,SETTING) lists the boards whose board.conf defines SETTING.
find_boards = $(patsubst $(BOARD_DIR)/%/board.conf,%,$(shell grep -ls '^$(1)=' $(BOARD_DIR)/*/board.conf))
BOARDS := $(call find_boards,BITSTREAM)
ICE40_BOARDS := $(call find_boards,PACKAGE)
ROUTED_BOARDS := $(call find_boards,FAMILY)
OTHER_BOARDS := $(filter-out $(ICE40_BOARDS),$(BOARDS))
DEMO_CHECK := $(OUT)/tests/demo_check
ICE40_CELLS = $(dir $(realpath $(shell command -v yosys)))../share/yosys/ice40/cells_sim.v
.PHONY: boards test-swapped-pins $(BOARDS:%=test-board-%) $(OTHER_BOARDS:%=test-synth-%) \
    $(ROUTED_BOARDS:%=test-routed-%)

# Each board is tested with a different module. harness/tests/boards/demo_check.c reads DEMO_SCREEN.
DEMO_MODULE := NPC1602WRP-FWA-I
DEMO_SCREEN := Hello, world!             * 0000
get_demo_module = $(or $(DEMO_MODULE_$(1)),$(DEMO_MODULE))
get_demo_screen = $(or $(DEMO_SCREEN_$(1)),$(DEMO_SCREEN))
DEMO_MODULE_icebreaker := PC1601LRS-EWA-H-Q
DEMO_SCREEN_icebreaker := Hello!    * 0000
DEMO_MODULE_ulx3s := NPC2002WRP-BWA-I
DEMO_SCREEN_ulx3s := Hello, world!                     * 0000
DEMO_MODULE_tangnano9k := PC1602LRS-LNH-H
get_demo_environment = env DEMO_BENCH=$< DEMO_MODULE=$(call get_demo_module,$(1)) \
    DEMO_SCREEN='$(call get_demo_screen,$(1))' \
    $$(grep -q '^uart_rx ' $(BOARD_TESTS)/$(1)/wiring || echo DEMO_WITHOUT_UART=1)

run_board_script = env -i PATH="$$PATH" LCDSIM_VENDOR=0 LCDSIM_MODULE=$(call get_demo_module,$*) $(BOARD_SH) $(1) \
    $(BOARD_DIR) $* $(BOARD_TESTS)

$(BOARD_TESTS)/%/sources: $(DEMO_SETTINGS) FORCE
	$(Q)$(call run_board_script,stage)

# board.sh writes `script` after the bitstream is complete.
$(BOARD_TESTS)/%/script: $(BOARD_TESTS)/%/sources
	$(Q)$(call run_board_script,route)

$(DEMO_CHECK): $(call get_objects,harness/tests/boards/demo_check.c) $(OUT)/libtests.a $(TOOLS) $(LIB)
	@mkdir -p $(@D)
	$(Q)$(LINK) $^ $(TOOL_LIBS) $(CHECK_LIBS) -o $@

$(BOARD_TESTS)/%/netlist/top.v: $(BOARD_TESTS)/%/script sim/boards/unpack_bitstream.sh
	$(Q)sh sim/boards/unpack_bitstream.sh $(<D)

$(BOARD_TESTS)/%/routed/top.v: $(BOARD_TESTS)/%/script sim/boards/convert_routed.sh $(wildcard sim/boards/*.jq sim/boards/*_cells.v)
	$(Q)sh sim/boards/convert_routed.sh $(<D)

BOARD_BENCH := sim/boards/bench.sv sim/boards/print_connections.sh sim/frontends/ports.svh $(VERILATED)/options

# Lint warnings are disabled, because the netlist and the vendor's cells are third-party code.
$(ICE40_BOARDS:%=$(BOARD_TESTS)/%/bench/design.cpp): $(BOARD_TESTS)/%/bench/design.cpp: \
    $(BOARD_TESTS)/%/netlist/top.v $(BOARD_BENCH)
	$(Q)sh sim/boards/print_connections.sh netlist $(BOARD_TESTS)/$* >$(<D)/wiring.svh
	$(call verilate_bench,-Wno-lint -Wno-style -Wno-UNOPTFLAT -Wno-TIMESCALEMOD -I$(<D) \
	    -DNO_ICE40_DEFAULT_ASSIGNMENTS $< sim/boards/bench.sv -v '$(ICE40_CELLS)')

$(ROUTED_BOARDS:%=$(BOARD_TESTS)/%/routed/bench/design.cpp): $(BOARD_TESTS)/%/routed/bench/design.cpp: \
    $(BOARD_TESTS)/%/routed/top.v $(BOARD_BENCH)
	$(Q)sh sim/boards/print_connections.sh netlist $(BOARD_TESTS)/$* >$(<D)/wiring.svh
	$(call verilate_bench,-Wno-lint -Wno-style -Wno-UNOPTFLAT -I$(<D) $< sim/boards/bench.sv)

$(OTHER_BOARDS:%=$(BOARD_TESTS)/%/bench/design.cpp): $(BOARD_TESTS)/%/bench/design.cpp: \
    $(BOARD_TESTS)/%/sources $(BOARD_BENCH)
	$(Q)sh sim/boards/print_connections.sh rtl $(<D) >$(<D)/wiring.svh
	$(call verilate_bench,-Wall -I$(<D) sim/boards/bench.sv)

$(BOARDS:%=test-board-%): test-board-%: $(BOARD_TESTS)/%/bench.so $(DEMO_CHECK)
	@$(call get_demo_environment,$*) $(DEMO_CHECK)
	@echo "$*: the demo passes as $(if $(filter $*,$(ICE40_BOARDS)),a bitstream,RTL) on $(call get_demo_module,$*)"

$(ROUTED_BOARDS:%=test-routed-%): test-routed-%: $(BOARD_TESTS)/%/routed/bench.so $(DEMO_CHECK)
	@$(call get_demo_environment,$*) $(DEMO_CHECK)
	@echo "$*: the demo passes as a routed netlist on $(call get_demo_module,$*)"

$(OTHER_BOARDS:%=test-synth-%): test-synth-%: $(BOARD_TESTS)/%/sources
	@sh sim/boards/synthesise.sh $(<D)

# This negative test builds a bitstream from a top level that swaps RS and E.
SWAPPED := $(BOARD_TESTS)/swapped
SWAPPED_MAKE = $(MAKE) BOARD_DIR=$(SWAPPED)/source BOARD_TESTS=$(SWAPPED)
test-swapped-pins: test-board-icestick
	$(Q)mkdir -p $(SWAPPED)/source && cp -R rtl/boards/icestick $(SWAPPED)/source
	$(Q)sed 's/(lcd_e)/(lcd_rs)/; s/lcd_rs(lcd_rs)/lcd_rs(lcd_e)/' rtl/boards/icestick/top.v \
	    >$(SWAPPED)/source/icestick/top.v
	+$(Q)$(SWAPPED_MAKE) $(SWAPPED)/icestick/bench.so
	+$(Q)$(SWAPPED_MAKE) test-board-icestick 2>&1 | grep -q ' 1 failed'
	@echo "icestick: a bitstream with two pins swapped fails as expected"

has_tools = $(shell . $(BOARD_DIR)/$(1)/board.conf; for tool in $$TOOLS; do command -v $$tool >/dev/null || exit; done; echo $(1))
ROUTABLE_BOARDS := $(if $(filter boards,$(MAKECMDGOALS)),$(foreach board,$(ROUTED_BOARDS),$(call has_tools,$(board))))

boards: test-swapped-pins $(ROUTABLE_BOARDS:%=test-routed-%)
boards: $(BOARDS:%=test-board-%) $(OTHER_BOARDS:%=test-synth-%) ## run the demo of every board against the model
	@for board in $(filter-out $(ROUTABLE_BOARDS),$(ROUTED_BOARDS)); do \
	    echo "SKIPPED: $$board is not routed; \`make bitstream BOARD=$$board\` gets its tools on Debian 13"; done

test-boards: $(BOARD_TESTS)/icestick/bench.so $(DEMO_CHECK) $(BOARDS:%=$(BOARD_TESTS)/%/sources)
test-boards: export DEMO_CHECK := $(DEMO_CHECK)
test-own_design test-top_level: $(DEMO_SETTINGS)
test-boards test-demo test-own_design test-top_level: export DEMO_SETTINGS := $(DEMO_SETTINGS)
test-demo: $(DEMO_SETTINGS) $(DROPIN_VPI)

TEST_TARGETS += test-board-icestick test-board-ulx3s

# Measures test effectiveness by mutation and line coverage. See docs/verification.md.

MUTATE := $(BUILD)/mutate
.PHONY: mutate mutate-model coverage

# Together these builds cover all of lcd_ctrl's logic. A low clock rate keeps the 50 ms start-up
# short in cycles.
MUTATED := 6000000_4_1_2_190_20_ANY 4000000_4_0_2_190_20_ANY 1843200_8_1_2_190_20_ANY \
    1000000_4_1_2_190_20_HD44780U 1000000_8_0_1_190_20_ANY
MUTANTS_PER_CONTROLLER := 50
RTL_TESTS := $(addprefix $(OUT)/tests/,pace handshake streams wires recovery)

$(MUTATE)/%/list: $(addprefix rtl/,lcd_ctrl.v lcd_timing.vh lcd_waits.vh) \
    $(addprefix harness/tests/mutate/,rtl.sh selectable.v rules.mk)
	$(Q)bash harness/tests/mutate/rtl.sh $(@D) netlist $* $(MUTANTS_PER_CONTROLLER)

$(MUTATE)/rtl-%.rows: $(MUTATE)/%/list $(RTL_TESTS) $(CONFORMANCE)/written $(VERILATED_RUNTIME) \
    $(addprefix harness/tests/mutate/,common.sh describe.awk miter.v)
	@$(MAKE) -s RTL_DIR=$(<D)/rtl DUT_DIR=$(<D)/dut $(<D)/dut/$*.so
	$(call print_step,MUTATE,lcd_ctrl $*)
	$(Q)BUILD=$(BUILD) OUT=$(OUT) bash harness/tests/mutate/rtl.sh $(<D) evaluate $* >$@

# The model's tests are all the libcheck programs under these directories of harness/tests.
MODEL_TEST_DIRECTORIES := model tables session sources/vector
MODEL_TESTS := $(patsubst test-%,%,$(foreach directory,$(MODEL_TEST_DIRECTORIES), \
    $(or $(filter $(UNIT_TESTS),$(call find_tests,$(directory))), \
        $(error MODEL_TEST_DIRECTORIES: harness/tests/$(directory) has no libcheck program))))

# These programs are linked once. LD_LIBRARY_PATH selects a mutated or instrumented MODEL_LIBRARY.
MODEL_LIBRARY := libmodel.so
MODEL_LIBRARY_OBJS := $(call get_objects,$(LIB_SRCS))
MODEL_TEST_PROGRAMS := $(MODEL_TESTS:%=$(MUTATE)/tests/%)
MODEL_TEST_INPUTS := $(MODEL_TEST_PROGRAMS) $(SCENARIO_DUTS) vectors/instructions.table \
    $(wildcard vectors/scenarios/*.vec vectors/scenarios/*/*.vec)

$(MUTATE)/$(MODEL_LIBRARY): $(MODEL_LIBRARY_OBJS)
	@mkdir -p $(@D)
	$(Q)$(LINK) -s -shared $^ -o $@

$(foreach name,$(MODEL_TESTS),$(eval $(MUTATE)/tests/$(name): $(call get_test_object,$(name))))
$(MODEL_TEST_PROGRAMS): $(OUT)/libtests.a $(TOOLS) $(MUTATE)/$(MODEL_LIBRARY)
	@mkdir -p $(@D)
	$(Q)$(LINK) -s -Wl,--as-needed $(filter %.o,$^) $(filter %.a,$^) -L$(MUTATE) -l:$(MODEL_LIBRARY) \
	    $(TOOL_LIBS) $(CHECK_LIBS) -o $@

MODEL_MUTANTS := 200
TABLE_MUTANTS := 40
SHARDS := 0 1 2 3
MODEL_ROWS := $(SHARDS:%=$(MUTATE)/model-%.rows)

# An out-of-bounds index must fail here as it does under the sanitizers. Trapping requires no
# runtime library.
BOUNDS := -fsanitize=bounds -fsanitize-undefined-trap-on-error

# DRAW selects the nth block of mutants in hash order, so different draws are disjoint.
DRAW := 1

# $(call sample_mutants,COUNT,FILES) prints block DRAW of COUNT mutants of FILES.
sample_mutants = LC_ALL=C awk -f harness/tests/mutate/sites.awk $(2) | LC_ALL=C sort | \
    awk 'int((NR - 1) / $(1)) + 1 == $(DRAW)'

$(MUTATE)/sites: FORCE
	$(if $(filter-out 1 2 3 4 5 6 7 8 9,$(or $(DRAW),none)),$(error DRAW must be a number from 1 to 9))
	@mkdir -p $(@D)
	$(Q){ $(call sample_mutants,$(MODEL_MUTANTS),$(call find_sources,model)); \
	    $(call sample_mutants,$(TABLE_MUTANTS),$(filter-out %.defaults,$(TABLES))); } >$@.new
	@cmp -s $@.new $@ || cp $@.new $@

MUTATE_MODEL = BUILD=$(BUILD) OUT=$(OUT) COMPILE='$(CC) -std=c23 $(DEFINES) $(INCLUDES) -w -fPIC $(BOUNDS)' \
    LINK='$(LINK) -s' LIBRARY=$(MODEL_LIBRARY) LIBRARY_OBJS='$(MODEL_LIBRARY_OBJS)' TEST_DIRECTORY=$(MUTATE)/tests \
    bash harness/tests/mutate/model.sh $(basename $@)

$(MUTATE)/baseline.times: $(MODEL_TEST_INPUTS) $(addprefix harness/tests/mutate/,common.sh model.sh)
	$(Q)$(MUTATE_MODEL) baseline $(MODEL_TESTS) >$@

$(MUTATE)/model-%.rows: $(MUTATE)/baseline.times $(MUTATE)/sites
	$(call print_step,MUTATE,the model and the tables: part $*)
	$(Q)$(MUTATE_MODEL) evaluate $^ $* $(words $(SHARDS)) >$@

# $(call report_mutants,GROUPS) summarises the row files among the prerequisites.
report_mutants = awk -v groups='$(1)' -f harness/tests/mutate/report.awk harness/tests/mutate/survivors $^

mutate: $(MUTATED:%=$(MUTATE)/rtl-%.rows) $(MODEL_ROWS) ## test mutants of the RTL, the model and the tables, and measure coverage
	@status=0; $(MAKE) coverage || status=1; echo; \
	    $(call report_mutants,rtl model) && exit $$status

mutate-model: $(MODEL_ROWS) ## test mutants of the model and the tables only; DRAW=2 selects another sample
	@$(call report_mutants,model)

# The coverage target runs MODEL_TESTS on an instrumented model.

COVERAGE := $(BUILD)/coverage
COVERAGE_OBJS := $(patsubst model/%.c,$(COVERAGE)/%.o,$(call find_sources,model))

$(COVERAGE)/%.o: model/%.c $(shell find model -name '*.h')
	@mkdir -p $(@D)
	$(Q)$(CC) $(C_OPTIONS) -O0 -fPIC --coverage -c $< -o $@

$(COVERAGE)/$(MODEL_LIBRARY): $(COVERAGE_OBJS) $(filter-out $(OUT)/obj/model/%,$(MODEL_LIBRARY_OBJS))
	$(Q)$(LINK) --coverage -shared $^ -o $@

coverage: $(COVERAGE)/$(MODEL_LIBRARY) $(MODEL_TEST_INPUTS) ## measure line coverage of the model
	@find $(COVERAGE) -name '*.gcda' -delete
	$(Q)for test in $(MODEL_TEST_PROGRAMS); do \
	    BUILD=$(BUILD) CK_FORK=no LD_LIBRARY_PATH=$(COVERAGE) $$test >$(COVERAGE)/log || \
	    { cat $(COVERAGE)/log; exit 1; }; done
	$(Q)gcov --stdout $(COVERAGE_OBJS) | tee $(COVERAGE)/lines.txt | awk -f harness/tests/mutate/coverage.awk

# Runs the proofs; see docs/formal.md. A job name is its values of FORMAL_PARAMETERS, in order. The
# value `table` selects the default from the IC tables.

FORMAL_PARAMETERS := BUS_WIDTH POLL_BUSY CLK_HZ IC OSC_KHZ MARGIN_NS LINES
FORMAL_MODES := 4+0 4+1 8+0 8+1
FORMAL_PROOFS := $(addsuffix +table+20+2, \
        $(FORMAL_MODES:%=%+12000000+ANY) $(FORMAL_MODES:%=%+100000000+ANY) \
        $(IC_NAMES:%=4+1+27000000+%) $(IC_NAMES:%=8+0+50000000+%)) \
    4+0+400000000+ANY+140+50+1 8+1+400000000+ANY+350+0+1 \
    4+1+1000000+ANY+350+0+1 8+0+1843200+ANY+140+200+1
I2C_PARAMETERS := CLK_HZ SCL_HZ
I2C_PROOFS := $(foreach clock,1000000 12000000 400000000,$(clock)+100000 $(clock)+400000) \
    1843200+125000 27000000+1000
FORMAL_FAULTS := $(sort $(basename $(notdir $(wildcard sim/formal/faults/*.sed))))

FORMAL := $(BUILD)/formal
FORMAL_INPUTS := $(wildcard rtl/lcd_ctrl.v rtl/lcd_i2c*.v rtl/*.vh \
    $(addprefix sim/formal/,formal.sh *.sv *.vh maps/*.v))
# $(call get_formal_settings,PARAMETERS) pairs PARAMETERS with the values in the job name.
get_formal_settings = $(filter-out %=,$(join $(1:%=%=),$(subst +, ,$*)))
.PHONY: formal test-formal lint-formal

# $(call run_formal_job,JOB,ARGUMENTS) is a recipe that writes the job's result row, even on
# failure.
define run_formal_job
$(if $(filter formal,$(MAKECMDGOALS)),$(call print_step,CHECK,$(1) $*))
@mkdir -p $(@D)
$(Q)sh sim/formal/formal.sh $(1) $(@D) $(2) >$@ || [ -s $@ ]
endef

$(FORMAL)/prove/%/row: $(FORMAL_INPUTS)
	$(call run_formal_job,prove,$(call get_formal_settings,$(FORMAL_PARAMETERS)))

$(FORMAL)/cover/%/row: $(FORMAL_INPUTS)
	$(call run_formal_job,cover,$(call get_formal_settings,$(FORMAL_PARAMETERS)))

$(FORMAL)/prove-i2c/%/row: $(FORMAL_INPUTS)
	$(call run_formal_job,prove,$(call get_formal_settings,$(I2C_PARAMETERS)))

$(FORMAL)/cover-i2c/%/row: $(FORMAL_INPUTS)
	$(call run_formal_job,cover,SCL_HZ=$*)

$(FORMAL)/fault/%/row: sim/formal/faults/%.sed $(FORMAL_INPUTS)
	$(call run_formal_job,fault,$<)

formal: $(FORMAL_PROOFS:%=$(FORMAL)/prove/%/row) $(I2C_PROOFS:%=$(FORMAL)/prove-i2c/%/row) \
    $(FORMAL_MODES:%=$(FORMAL)/cover/%/row) $(FORMAL)/cover-i2c/100000/row \
    $(FORMAL_FAULTS:%=$(FORMAL)/fault/%/row)
test-formal: $(patsubst %,$(FORMAL)/%/row,prove/4+0+100000000+ANY+table+20+2 \
    prove/8+1+50000000+KS0066U+table+20+2 prove-i2c/12000000+100000 cover/4+1 fault/one_clock_early)

formal: ## prove the controllers' timing and handshakes without bound
formal test-formal: | check-rtl-constants
	@sh sim/formal/table.sh $^

# The lemmas and the maps are not linted, because only Yosys reads them.
lint-formal:
	$(Q)$(RTL_LINT) -Isim/formal sim/formal/search_top.sv
	$(Q)$(RTL_LINT) -Isim/formal sim/formal/i2c_search_top.sv

TEST_TARGETS += test-formal
LINT_TARGETS += lint-formal

.PHONY: install uninstall dist

INSTALLER = CC=$(call shell_quote,$(CC)) sh harness/make/install.sh $@ $(VERSION) $(LCDSIM) $(LIB) $(DEMO_SETTINGS)
# The VPI library is optional, and is built only if Icarus Verilog is installed.
OPTIONAL_VPI := $(if $(shell command -v iverilog-vpi),$(DROPIN_VPI))

all: $(OPTIONAL_VPI)

install: $(LCDSIM) $(LIB) $(DEMO_SETTINGS) $(OPTIONAL_VPI) $(OPTIONAL_AVR) ## install under PREFIX= (/usr/local), staged in DESTDIR=
	@$(INSTALLER) $(OPTIONAL_VPI)
	$(if $(FST_SRCS),,@command -v vcd2fst >/dev/null || \
	    echo "Until GTKWave is installed, this lcdsim cannot read or write FST files, and writes VCD.")

uninstall: ## remove the installed files from PREFIX=
	@$(INSTALLER) $(DROPIN_VPI)

# The files are listed without git, so `make dist` also works in an unpacked archive.
DIST_NAME := lcdsim-$(VERSION)
DIST_FILES := $(wildcard Makefile README.md LICENSE .ci .github .clang-format .clang-tidy \
    .gitignore .shellcheckrc docs harness model rtl sim vectors)
TAR_AS_ROOT = --numeric-owner $(if $(findstring GNU,$(shell tar --version)),--owner=0 --group=0,--uid 0 --gid 0)

dist: ## archive the sources as build/lcdsim-VERSION.tar.gz
	@mkdir -p $(BUILD)
	$(Q)rm -rf $(BUILD)/dist && mkdir -p $(BUILD)/dist/$(DIST_NAME)
	$(Q)cp -pRP $(DIST_FILES) $(BUILD)/dist/$(DIST_NAME)
	$(Q)(cd $(BUILD)/dist && find $(DIST_NAME) ! -type d ! -name '*.lcdsim.*' | LC_ALL=C sort | \
	    tar $(TAR_AS_ROOT) -czf - -T -) >$(BUILD)/$(DIST_NAME).tar.gz.part
	@rm -rf $(BUILD)/dist
	@mv $(BUILD)/$(DIST_NAME).tar.gz.part $(BUILD)/$(DIST_NAME).tar.gz
	@echo "Wrote $(BUILD)/$(DIST_NAME).tar.gz"

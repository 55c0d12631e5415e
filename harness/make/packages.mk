# Installs the packages that the goals require. It is read first, because other rules detect tools.

DRY_RUN := $(strip $(foreach flag,n q t,$(findstring $(flag),$(firstword -$(MAKEFLAGS)))))
BOARD_DIR ?= rtl/boards

ifeq ($(MAKELEVEL)$(DRY_RUN),0)
BUILDS_BOARD := $(filter bitstream flash,$(MAKECMDGOALS))
INSTALL_PACKAGES := $(foreach name,CC CXX CPPFLAGS VERILATOR CLANG CLANG_FORMAT CLANG_TIDY, \
    $(name)=$(call shell_quote,$($(name)))) \
    sh harness/make/install_packages.sh $(if $(filter-out 0,$(NO_INSTALL)),--no-install) \
    $(call shell_quote,$(or $(MAKECMDGOALS),all) $(and $(BUILDS_BOARD),$(value DESIGN),design)) \
    $(if $(BUILDS_BOARD),$(call shell_quote,$(BOARD_DIR)/$(value BOARD)/board.conf))
ifneq ($(shell $(INSTALL_PACKAGES) >&2 && echo ready),ready)
$(error Required tools are missing or too old; see the message above)
endif
endif

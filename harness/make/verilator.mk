# Compiles Verilated code directly. Verilator's makefile would call Python, rebuild the runtime for
# each design, and reject a directory name that contains a space.

VERILATED := $(BUILD)/verilated
# Verilator's Perl wrapper takes 0.1 s to start, so it runs once. A sub-make may be given the result.
ifneq ($(origin VERILATOR_INCLUDE),command line)
VERILATOR_INCLUDE := $(shell $(VERILATOR) --getenv VERILATOR_ROOT 2>/dev/null)/include
endif
VERILATED_INCLUDES = -isystem $(VERILATOR_INCLUDE) -isystem $(VERILATOR_INCLUDE)/vltstd
VERILATED_OPT ?= -O2
# `lcdsim run` compiles on every edit of a design, so compile.c selects the oldest standard that
# Verilator accepts: its headers take three times as long to parse as C++23.
CXX_STANDARD := -std=c++23
VERILATED_OPTIONS = $(CXX_STANDARD) -fPIC -fvisibility=hidden -pthread $(VERILATED_INCLUDES) $(CPPFLAGS)
VERILATED_CXX = $(CXX) $(VERILATED_OPTIONS) $(VERILATED_OPT) -include $(VERILATED)/prelude.h $(INCLUDES)
VERILATED_OBJS := $(VERILATED)/runtime.o
# On Linux, clang emits calls to libatomic for some of the runtime's atomic operations.
ATOMIC_LIBRARY := $(if $(filter Linux,$(shell uname -s)),-latomic)
VERILATED_RUNTIME := $(VERILATED_OBJS) $(VERILATED)/prelude.h

$(VERILATED)/options: FORCE
	$(call write_if_changed,$(CXX) $(VERILATED_OPTIONS) $(shell grep VERILATOR_VERSION '$(VERILATOR_INCLUDE)/verilated_config.h'))

$(VERILATED)/runtime.o: $(VERILATED)/options
	$(call print_step,CXX,Verilator runtime)
	$(Q)printf '#include "%s"\n' verilated.cpp verilated_threads.cpp verilated_dpi.cpp | \
	    $(CXX) $(VERILATED_OPTIONS) -O1 -x c++ -c - -o $@

# verilated.h is precompiled because parsing it dominates the compile time of a small design. clang
# rejects a precompiled header that was built with other options, so only GCC uses one.
$(VERILATED)/prelude.h: $(VERILATED)/options
	$(Q)rm -f $@.gch && echo '#include "verilated.h"' >$@
	$(Q)$(CXX) --version | grep -q clang || $(CXX) $(VERILATED_OPTIONS) -O2 -x c++-header $@ -o $@.gch

# $(call verilate,ARGUMENTS[,BEFORE,AFTER]) is the recipe for DIRECTORY/design.cpp, which includes
# all of Verilator's output through fast.cpp and slow.cpp. slow.cpp holds initialisation code; BEFORE
# and AFTER are quoted directives around it. Diagnostics go to standard error, and statistics to
# verilator.log.
define verilate
$(call print_step,RTL,$(@D))
$(Q)rm -rf $(@D) && mkdir -p $(@D)
$(Q)$(VERILATOR) --cc -O3 --Mdir $(@D) $(1) >$(@D)/verilator.log
$(Q)cd $(@D) && for file in V*.cpp; do \
    case $$file in *Slow*) part=slow ;; *) part=fast ;; esac; \
    echo "#include \"$$file\"" >>$$part.cpp; done && \
    printf '#%s\n' 'include "fast.cpp"' $(2) 'include "slow.cpp"' $(3) >design.cpp
endef

# $(call link_design,ARGUMENTS) is the recipe for a program or shared object whose first
# prerequisite is DIRECTORY/design.cpp, and which also depends on VERILATED_RUNTIME. The design is
# compiled in one translation unit with the C++ file in ARGUMENTS. Another -O option there would
# disable the precompiled header.
link_design = $(Q)$(VERILATED_CXX) -I$(<D) -include $< $(1) $(VERILATED_OBJS) \
    $(LDFLAGS) $(ATOMIC_LIBRARY) -o $@

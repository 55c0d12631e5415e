# Defines the compiler flags, and the source lists that each rules.mk appends to.

VERSION := 0.2.0
BUILD ?= build
VERILATOR ?= verilator
CLANG ?= clang-22

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.SECONDARY:
ifeq ($(MAKELEVEL),0)
# A -j on the command line overrides this.
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)
endif
ifneq ($(filter clean,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif
# Output synchronisation stops parallel jobs from interleaving. The make of macOS does not support
# it.
OUTPUT_SYNC := $(if $(filter output-sync,$(.FEATURES)),--output-sync=target)
ifneq ($(filter lint,$(MAKECMDGOALS)),)
MAKEFLAGS += $(OUTPUT_SYNC)
endif

# V=1 shows each command in full.
Q := $(if $(V),,@)
print_step = $(if $(V),,@printf '  %-5s %s\n' '$(1)' '$(2)')

# C objects are built under OUT, which SANITIZE=1 changes. Verilated designs are always under BUILD.
ifeq ($(SANITIZE),1)
OUT ?= $(BUILD)/sanitized
CFLAGS ?= -Og -g1
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -DLCDSIM_SANITIZED
else
OUT ?= $(BUILD)
CFLAGS ?= -O2 -g
endif

# -Werror applies only to test and lint goals, so a new compiler warning cannot break a user's
# build.
WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
    -Wmissing-prototypes -Wformat=2 -Wundef
# Integer constants are declared as enumerators, and convert to floating point exactly.
CLANG_WARNINGS := -Wno-enum-float-conversion
WARNINGS += $(if $(findstring clang,$(CC)),$(CLANG_WARNINGS))
ifneq ($(filter test% lint%,$(MAKECMDGOALS)),)
WERROR := -Werror
endif
DEFINES := -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -D_DARWIN_C_SOURCE -DLCDSIM_VERSION=\"$(VERSION)\"
INCLUDES := -Imodel -Iharness
# OPTIONAL_FLAGS holds the flags for detected optional libraries. CPPFLAGS is reserved for the user.
OPTIONAL_FLAGS :=
C_OPTIONS = -std=c23 --embed-dir=. $(DEFINES) $(INCLUDES) $(OPTIONAL_FLAGS) $(CPPFLAGS)
COMPILE = $(CC) $(C_OPTIONS) $(WARNINGS) $(SANITIZERS) -fPIC $(CFLAGS)
LINK = $(CC) $(SANITIZERS) $(CFLAGS) $(LDFLAGS)

LCDSIM := $(OUT)/lcdsim
# The public library is built from LIB_SRCS. It depends only on libc, and its symbols start with
# lcd_ or lcdsim_.
LIB := $(OUT)/liblcdsim.a
# The internal library is built from TOOL_SRCS and TOOL_OBJS, and links with TOOL_LIBS.
TOOLS := $(OUT)/libtools.a

LIB_SRCS :=
TOOL_SRCS :=
TOOL_OBJS :=
TOOL_LIBS :=
# TEST_SRCS are linked into every libcheck program.
TEST_SRCS :=
# TEST_INPUTS are files that the libcheck programs load. They are built before the sanitized run.
TEST_INPUTS :=
TEST_TARGETS :=
# `make check` omits HEAVY_TESTS, which are slow or require an FPGA tool.
HEAVY_TESTS :=
LINT_TARGETS :=
BENCH_TARGETS :=

# $(call find_sources,DIRECTORIES) lists the C files in DIRECTORIES and all their subdirectories.
find_sources = $(sort $(if $(wildcard $(1)),$(shell find $(wildcard $(1)) -name '*.c')))

# $(call get_objects,SOURCES) returns the object file paths of SOURCES.
get_objects = $(patsubst %.c,$(OUT)/obj/%.o,$(1))

# This recipe builds a static library. `ar q` preserves members that have the same base name.
create_archive = $(Q)rm -f $@ && $(AR) qcs $@ $(filter %.o,$^)

# $(call write_if_changed,TEXT) is the recipe of a target that depends on FORCE. It rewrites the
# target only when TEXT differs, so dependents are rebuilt exactly when an option changes.
write_if_changed = @mkdir -p $(@D); text=$(call shell_quote,$(1)); \
    [ "$$text" = "$$(cat $@ 2>/dev/null)" ] || printf '%s\n' "$$text" >$@
.PHONY: FORCE

# $(call embed_files,HEADER,DECLARATION,FILES) is the recipe for a C source that defines the array
# DECLARATION. Each element is {path, size, NUL-terminated contents}, and the last one is zero.
define embed_files
$(Q){ printf '#include "%s"\nconst %s[] = {\n' '$(1)' '$(2)'; \
    for file in $(3); do \
        bytes="(const unsigned char[]){\n#embed \"$$file\" suffix(,)\n0}"; \
        printf "{\"$$file\", sizeof $$bytes - 1, $$bytes},\n"; \
    done; echo '{}};'; } >$@
endef

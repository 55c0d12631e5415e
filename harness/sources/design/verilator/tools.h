/* Locates Verilator and the C++ compiler. */
#ifndef LCDSIM_VERILATOR_TOOLS_H
#define LCDSIM_VERILATOR_TOOLS_H

#include "sources/design/build_cache.h"

typedef struct {
    /* The path of verilator_bin. The `verilator` script would pass its arguments through a
     * shell. */
    char *verilator;
    char *verilator_root;
    long version;             /* 5006 for version 5.006 */
    lcd_string_list compiler; /* the compiler's path, and any options from $CXX */
    uint64_t identity;        /* a hash of both tools, for cache keys */
} toolchain;

/* Sets `tools`, running Verilator in `cache` to query it. Returns false if a tool is missing or too
 * old. Call toolchain_free in either case. */
bool toolchain_find(toolchain *tools, const build_cache *cache, lcd_problem *error);
/* The first step of toolchain_find: sets the Verilator members of `tools`, and returns success. */
bool tools_find_verilator(toolchain *tools, const build_cache *cache, lcd_problem *error);
/* The second step: appends the compiler's command to `compiler`, and returns success. */
bool tools_find_compiler(lcd_string_list *compiler, lcd_problem *error);
/* Frees the members of `tools`. */
void toolchain_free(toolchain *tools);

#endif

#include "sources/design/verilator/tools.h"

#include "base/memory.h"
#include "base/process.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

constexpr int MIN_VERILATOR_VERSION = 5006;

static bool query_verilator(const toolchain *tools, const build_cache *cache, const char *options,
                            char **output, lcd_problem *error) {
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list argv = {};
    LCD_STRING_LIST_ADD(&argv, "%s", tools->verilator);
    lcd_string_list_split(&argv, options);
    bool ok = build_cache_run(cache, &argv, output, error);
    (*output)[strcspn(*output, "\n")] = '\0';
    if (!ok)
        lcd_problem_append(error, ": %s; install Verilator again", *output);
    return ok;
}

bool tools_find_verilator(toolchain *tools, const build_cache *cache, lcd_problem *error) {
    const char *root = getenv("VERILATOR_ROOT");
    LCD_AUTO_FREE char *rooted = lcd_format("%s/bin/verilator_bin", root ? root : "");
    tools->verilator = root && *root ? lcd_find_program(rooted) : nullptr;
    if (!tools->verilator)
        tools->verilator = lcd_find_program("verilator_bin");
    if (!tools->verilator)
        return LCD_FAIL(
            error, "`lcdsim run` needs Verilator, and verilator_bin is not on PATH; install it "
                   "(Debian: sudo apt-get install verilator g++), or dump a waveform from "
                   "your own simulator and use `lcdsim check`");
    LCD_AUTO_FREE char *version = nullptr;
    bool ok = query_verilator(tools, cache, "--version", &version, error);
    char *dot = nullptr;
    long major = strtol(version + strcspn(version, "0123456789"), &dot, 10);
    tools->version = major * 1000 + (*dot == '.' ? strtol(dot + 1, nullptr, 10) : 0);
    if (ok && tools->version < MIN_VERILATOR_VERSION)
        ok = LCD_FAIL(error,
                      "Verilator %ld.%03ld is too old: `lcdsim run` needs 5.006 or later, which "
                      "Debian 12, Ubuntu 24.04, Homebrew and conda-forge have",
                      major, tools->version % 1000);
    tools->identity = hash_text(tools->identity, version);
    return ok &&
           query_verilator(tools, cache, "--getenv VERILATOR_ROOT", &tools->verilator_root, error);
}

/* $CXX is either a path, which may contain spaces, or a program name followed by options. */
static bool parse_cxx_variable(lcd_string_list *compiler, const char *cxx, lcd_problem *error) {
    char *path = lcd_find_program(cxx);
    if (path) {
        lcd_string_list_append(compiler, path);
        return true;
    }
    lcd_string_list_split(compiler, cxx);
    path = compiler->count > 0 ? lcd_find_program(compiler->items[0]) : nullptr;
    if (!path)
        return LCD_FAIL(error, "CXX is '%s', which is not a program; correct or unset it", cxx);
    free(compiler->items[0]);
    compiler->items[0] = path;
    return true;
}

bool tools_find_compiler(lcd_string_list *compiler, lcd_problem *error) {
    static const char *const default_names[] = {"g++", "c++", "clang++"};
    const char *cxx = getenv("CXX");
    if (cxx && *cxx)
        return parse_cxx_variable(compiler, cxx, error);
    for (size_t i = 0; i < LCD_COUNT_OF(default_names); i++) {
        char *path = lcd_find_program(default_names[i]);
        if (path) {
            lcd_string_list_append(compiler, path);
            return true;
        }
    }
    return LCD_FAIL(error, "`lcdsim run` needs a C++ compiler, and none is on PATH; install one "
                           "(Debian: sudo apt-get install g++), or set CXX");
}

static void hash_tool(toolchain *tools, const char *path) {
    struct stat status = {};
    stat(path, &status);
    LCD_AUTO_FREE char *text =
        lcd_format("%s %lld %lld", path, (long long)status.st_size, (long long)status.st_mtime);
    tools->identity = hash_text(tools->identity, text);
}

bool toolchain_find(toolchain *tools, const build_cache *cache, lcd_problem *error) {
    *tools = (toolchain){.identity = EMPTY_HASH};
    if (!tools_find_verilator(tools, cache, error) || !tools_find_compiler(&tools->compiler, error))
        return false;
    hash_tool(tools, tools->verilator);
    for (size_t i = 0; i < tools->compiler.count; i++)
        hash_tool(tools, tools->compiler.items[i]);
    return true;
}

void toolchain_free(toolchain *tools) {
    free(tools->verilator);
    free(tools->verilator_root);
    lcd_string_list_free(&tools->compiler);
}

#include "sources/design/netlist/runner.h"

#include "base/memory.h"
#include "sources/design/verilator/tools.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char compiler_options[] = "-w -O1 -fPIC -shared -pipe -x c";

static bool compile_source(const build_cache *cache, const char *source, const char *product,
                           lcd_problem *error) {
    LCD_AUTO_FREE char *name = lcd_format("kernel%ld.c", (long)getpid());
    LCD_AUTO_FREE char *source_path = build_cache_get_path(cache, name);
    LCD_AUTO_FREE char *library_path = lcd_format("%s.so", source_path);
    LCD_AUTO_FREE char *output = nullptr;
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list argv = {};
    bool ok = tools_find_compiler(&argv, error) && build_cache_write(cache, name, source, error);
    lcd_string_list_split(&argv, compiler_options);
    LCD_STRING_LIST_ADD(&argv, "%s", name);
    LCD_STRING_LIST_ADD(&argv, "-o%s.so", name);
    ok = ok && build_cache_run(cache, &argv, &output, error) &&
         (rename(library_path, product) == 0 ||
          LCD_FAIL(error, "cannot write %s: %s", product, strerror(errno)));
    (void)unlink(source_path);
    return ok;
}

netlist_kernel *compile_netlist_kernel(const build_cache *cache, const char *source,
                                       lcd_problem *error) {
    bool exists = false;
    LCD_AUTO_FREE char *product = build_cache_find_artifact(
        cache, "kernel", hash_text(hash_text(EMPTY_HASH, compiler_options), source), &exists);
    netlist_kernel *kernel = nullptr;
    if (exists || compile_source(cache, source, product, error)) {
        void *library = dlopen(product, RTLD_NOW | RTLD_LOCAL);
        *(void **)&kernel = library ? dlsym(library, NETLIST_KERNEL_SYMBOL) : nullptr;
        if (!kernel)
            lcd_problem_set(error, "cannot load the compiled netlist: %s", dlerror());
    }
    return kernel;
}

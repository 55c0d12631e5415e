/* Verilator's makefiles are not used: they fail on a path with a space, and need Python. */
#include "sources/design/verilator/verilate.h"

#include "base/memory.h"
#include "base/string_builder.h"
#include "sources/design/embedded_files.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Verilator's signal table is not a public API. Its layout is unchanged throughout version 5. */
constexpr int KNOWN_SIGNALS_BEFORE = 6000;

/* Before this version, Verilator's library is off the hot path, and -Og compiles it 25% faster. In
 * 5.052 the library contains the evaluation loop. */
constexpr int EVALUATES_IN_DESIGN_BEFORE = 5033;

/* -fno-finite-loops preserves an infinite loop, so that it is reported as a hang. */
static const char common_options[] =
    "-w -O1 -fno-finite-loops -fPIC -fvisibility=hidden -pthread -pipe";

#ifdef __linux__
#define SYSTEM_LIBRARIES "-latomic"
#else
#define SYSTEM_LIBRARIES ""
#endif

static const char *const headers[] = {"model.h", "prelude.h"};

/* Compiles with the space-separated `options`, and renames the complete output to `artifact`.
 * `description` is for messages. */
static bool run_compiler(const build_context *build, const char *options, const char *artifact,
                         const char *description, lcd_problem *error) {
    if (description && isatty(STDERR_FILENO))
        (void)fprintf(stderr, "lcdsim: compiling %s\n", description);
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list argv = {};
    for (size_t i = 0; i < build->tools.compiler.count; i++)
        LCD_STRING_LIST_ADD(&argv, "%s", build->tools.compiler.items[i]);
    lcd_string_list_split(&argv, common_options);
    LCD_STRING_LIST_ADD(&argv, "-I%s/include", build->tools.verilator_root);
    LCD_STRING_LIST_ADD(&argv, "-I%s/include/vltstd", build->tools.verilator_root);
    lcd_string_list_split(&argv, "-o product");
    lcd_string_list_split(&argv, options);

    LCD_AUTO_FREE char *output = nullptr;
    LCD_AUTO_FREE char *temporary_path = build_cache_get_path(build->cache, "product");
    bool ok = build_cache_run(build->cache, &argv, &output, error);
    if (!ok) {
        lcd_problem_prefix(
            error, "cannot compile %s: ", description ? description : "Verilator's library");
        lcd_problem_append(error, "; set CXX to try another compiler\n%.2000s", output);
    } else if (rename(temporary_path, artifact) != 0) {
        ok = LCD_FAIL(error, "cannot write %s: %s; set XDG_CACHE_HOME to another directory",
                      artifact, strerror(errno));
    }
    return ok;
}

static uint64_t hash_runtime(const build_context *build) {
    uint64_t hash = hash_text(build->tools.identity, common_options);
    for (size_t i = 0; i < LCD_COUNT_OF(headers); i++)
        hash = hash_text(hash, get_embedded_text(headers[i]));
    return hash_text(hash, get_embedded_text("runtime.cpp"));
}

static bool compile_runtime(const build_context *build, const char *artifact, lcd_problem *error) {
    LCD_AUTO_FREE char *text =
        lcd_format("%s#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n"
                   "#include \"verilated_dpi.cpp\"\n",
                   get_embedded_text("runtime.cpp"));
    bool ok = build_cache_write(build->cache, "runtime.cpp", text, error);
    const char *description = "Verilator's library (only this once)";
    for (int signals = build->tools.version < KNOWN_SIGNALS_BEFORE; ok && signals >= 0; signals--) {
        LCD_AUTO_FREE char *options =
            lcd_format("-std=gnu++17 -c runtime.cpp %s %s",
                       build->tools.version < EVALUATES_IN_DESIGN_BEFORE ? "-Og" : "",
                       signals ? "-DLCDSIM_SIGNALS" : "");
        if (run_compiler(build, options, artifact, description, error))
            return true;
        description = nullptr;
    }
    return false;
}

static bool link_runtime(const build_context *build, lcd_problem *error) {
    for (size_t i = 0; i < LCD_COUNT_OF(headers); i++)
        if (!build_cache_write(build->cache, headers[i], get_embedded_text(headers[i]), error))
            return false;
    bool exists = false;
    LCD_AUTO_FREE char *artifact =
        build_cache_find_artifact(build->cache, "runtime", hash_runtime(build), &exists);
    return (exists || compile_runtime(build, artifact, error)) &&
           build_cache_link(build->cache, "runtime.o", artifact, error);
}

/* Returns a single translation unit for `code`, so that Verilator's headers are parsed once. */
static char *format_translation_unit(const generated_code *code) {
    lcd_string_builder text = {};
    lcd_string_append(&text, "#define LCDSIM_HAS_DELAYS %d\n#define LCDSIM_ROUNDS_DELAYS %d\n%s%s",
                      code->has_delays, code->rounds_delays, get_embedded_text("shim.cpp"),
                      code->has_delays ? "#include \"verilated_timing.cpp\"\n" : "");
    for (size_t i = 0; i < code->files.count; i++)
        lcd_string_append(&text, "#include \"%s\"\n", code->files.items[i]);
    return lcd_string_release(&text);
}

static bool compile_design(const build_context *build, const generated_code *code,
                           const char *artifact, lcd_problem *error) {
    LCD_AUTO_FREE char *text = format_translation_unit(code);
    if (!link_runtime(build, error) || !build_cache_write(build->cache, "design.cpp", text, error))
        return false;
    LCD_AUTO_FREE char *options =
        lcd_format("-I%s -std=gnu++%d -shared design.cpp runtime.o " SYSTEM_LIBRARIES,
                   code->directory, code->has_delays ? 20 : 17);
    return run_compiler(build, options, artifact, build->project->request->top, error);
}

static bool open_model(const char *artifact, const model_functions **model, lcd_problem *error) {
    void *library = dlopen(artifact, RTLD_NOW | RTLD_LOCAL);
    *model = library ? dlsym(library, "lcdsim_model") : nullptr;
    if (*model)
        return true;
    return LCD_FAIL(error,
                    "cannot load the compiled design: %s; remove that file, or set XDG_CACHE_HOME "
                    "to a directory where code may run",
                    dlerror());
}

bool load_model(const build_context *build, const wrapped_design *wrapped,
                const model_functions **model, lcd_problem *error) {
    uint64_t hash = verilator_hash_text(build, wrapped->design) ^ hash_runtime(build);
    const char *texts[] = {wrapped->wrapper, wrapped->config, get_embedded_text("shim.cpp")};
    for (size_t i = 0; i < LCD_COUNT_OF(texts); i++)
        hash = hash_text(hash, texts[i]);
    bool exists = false;
    LCD_AUTO_FREE char *artifact = build_cache_find_artifact(build->cache, "design", hash, &exists);
    generated_code code = {};
    bool ok = exists || (verilate_design(build, wrapped, &code, error) &&
                         compile_design(build, &code, artifact, error));
    lcd_string_list_free(&code.files);
    return ok && open_model(artifact, model, error);
}

#include "sources/design/embedded_files.h"

#include "base/memory.h"
#include "base/path.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

const char *get_embedded_text(const char *name) {
    const embedded_file *file = embedded_sources;
    while (file[1].path && strcmp(lcd_get_base_name(file->path), name) != 0)
        file++;
    return (const char *)file->text;
}

static bool write_files(const build_cache *cache, const char *artifact, lcd_problem *error) {
    LCD_AUTO_FREE char *staging = build_cache_get_path(cache, "library");
    mkdir(staging, S_IRWXU);
    bool ok = true;
    for (const embedded_file *file = embedded_sources; ok && file->path; file++) {
        LCD_AUTO_FREE char *name = lcd_format("library/%s", lcd_get_base_name(file->path));
        ok = build_cache_write(cache, name, (const char *)file->text, error);
    }
    /* A concurrent run may have created the directory first. */
    if (ok && rename(staging, artifact) != 0 && errno != EEXIST && errno != ENOTEMPTY)
        ok = LCD_FAIL(error, "cannot write %s: %s; set XDG_CACHE_HOME to another directory",
                      artifact, strerror(errno));
    return ok;
}

bool unpack_embedded_files(const build_cache *cache, char **directory, lcd_problem *error) {
    uint64_t hash = EMPTY_HASH;
    for (const embedded_file *file = embedded_sources; file->path; file++)
        hash = hash_text(hash_text(hash, file->path), (const char *)file->text);
    bool exists = false;
    LCD_AUTO_FREE char *artifact = build_cache_find_artifact(cache, "library", hash, &exists);
    bool ok = exists || write_files(cache, artifact, error);
    *directory = lcd_format("%s/", artifact);
    return ok;
}

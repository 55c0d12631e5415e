/* The working directory of one design's build, inside a persistent cache. Tools run in that
 * directory, and get only short relative paths. */
#ifndef LCDSIM_RUN_BUILD_CACHE_H
#define LCDSIM_RUN_BUILD_CACHE_H

#include "base/string_list.h"

#include <stdint.h>

typedef struct {
    char *root;
    char *directory;
    int lock;
    bool temporary; /* no persistent directory is available */
} build_cache;

/* The initial value for hash_text. */
#define EMPTY_HASH UINT64_C(0xcbf29ce484222325)
/* Returns the FNV-1a `hash` extended with `text` and its terminator, which delimits successive
 * strings. */
uint64_t hash_text(uint64_t hash, const char *text);

/* Opens and locks the working directory for `key`, waiting for any other run that holds it. Returns
 * success; call build_cache_close in either case. */
bool build_cache_open(build_cache *cache, uint64_t key, lcd_problem *error);
/* Takes the working directory of `cache` again, after build_cache_unlock. */
void build_cache_lock(const build_cache *cache);
/* Releases the working directory of `cache` to other runs. */
void build_cache_unlock(const build_cache *cache);
/* Deletes a temporary `cache`, or else its expired entries, and frees its members. */
void build_cache_close(build_cache *cache);

/* Returns the path of `name` in the working directory. The caller frees it. */
char *build_cache_get_path(const build_cache *cache, const char *name);
/* Returns the text of the file `name` in the working directory, or nullptr. The caller frees it. */
char *build_cache_read(const build_cache *cache, const char *name);
/* Writes `text` to the file `name`, unless it is unchanged, since tools compare timestamps. Returns
 * success. */
bool build_cache_write(const build_cache *cache, const char *name, const char *text,
                       lcd_problem *error);
/* Makes `name` a symbolic link to `target`, unless it already is. Returns success. */
bool build_cache_link(const build_cache *cache, const char *name, const char *target,
                      lcd_problem *error);

/* Returns the path of the shared artifact with this `kind` and `hash`, and sets `exists`. The
 * caller frees the path. */
char *build_cache_find_artifact(const build_cache *cache, const char *kind, uint64_t hash,
                                bool *exists);

/* Runs `argv` in the working directory, with no shell, and returns success. *output is always set
 * to its output; `error` describes only how it ended. */
bool build_cache_run(const build_cache *cache, const lcd_string_list *argv, char **output,
                     lcd_problem *error);

#endif

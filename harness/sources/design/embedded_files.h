/* The files embedded in the program: the shim, rtl/, the VHDL support packages and the models of
 * vendor primitives. */
#ifndef LCDSIM_DESIGN_EMBEDDED_FILES_H
#define LCDSIM_DESIGN_EMBEDDED_FILES_H

#include "sources/design/build_cache.h"

typedef struct {
    const char *path; /* relative to the repository root */
    size_t size;
    const unsigned char *text;
} embedded_file;

/* Terminated by an entry with a nullptr path. */
extern const embedded_file embedded_sources[];

/* Returns the text of the embedded file whose base name is `name`, which must exist. */
const char *get_embedded_text(const char *name);
/* Writes the embedded files to `cache` if they are absent, and returns success. Sets `directory` to
 * their path, with a trailing slash; the caller frees it. */
bool unpack_embedded_files(const build_cache *cache, char **directory, lcd_problem *error);

#endif

/* The interface of a waveform file writer. vcd_file.c and fst_file.c implement it, and writer.c
 * calls it. */
#ifndef LCDSIM_DUMP_H
#define LCDSIM_DUMP_H

#include "base/problem.h"

#include <stdint.h>
#include <stdio.h>

typedef enum { TRACK_BITS, TRACK_TEXT, TRACK_EVENT } track_kind;

/* Times are in picoseconds. */
typedef struct {
    int64_t time_zero;
    const char *version; /* starts with "lcdsim " */
} dump_header;

/* The first bytes of every VCD that lcdsim writes. */
#define VCD_SIGNATURE "$version lcdsim "

typedef struct dump dump;

/* All declarations precede the first value. Tracks are numbered from 0 in order of declaration. */
struct dump {
    void (*enter_scope)(dump *file, const char *name);
    void (*leave_scope)(dump *file);
    void (*declare)(dump *file, track_kind kind, unsigned width, const char *name);
    void (*set_time)(dump *file, uint64_t time);
    /* `value` has `length` bytes, and then a NUL. */
    void (*write_value)(dump *file, unsigned track, track_kind kind, const char *value,
                        size_t length);
    /* Frees the writer, and returns an errno value or 0. */
    int (*close)(dump *file);
};

/* Returns a writer of VCD to `out`, which it does not close. */
dump *open_vcd_dump(FILE *out, const dump_header *header);

/* Whether this build has Verilator's fstapi. */
extern const bool has_fst_dump;
/* Returns a writer of FST to `path`, or nullptr with errno set. */
dump *open_fst_dump(const char *path, const dump_header *header);

#endif

/* Writes FST with the fstapi library, which Verilator ships before version 5.050. */
#include "base/memory.h"
#include "outputs/waves/dump.h"

#include <errno.h>

#ifndef LCDSIM_HAVE_FST

const bool has_fst_dump = false;

dump *open_fst_dump(const char *, const dump_header *) {
    errno = ENOSYS;
    return nullptr;
}

#else

#include <fstapi.h>
#include <stdlib.h>

/* Blocks are flushed at BLOCK_BYTES, as fstapi would otherwise buffer 128 MB. */
enum { BLOCK_BYTES = 4 << 20, CHANGE_OVERHEAD_BYTES = 16, PICOSECONDS = -12 };

const bool has_fst_dump = true;

typedef struct {
    dump file;
    void *fst;
    size_t block_bytes;
    int error;
} fst_writer;

static void *get_fst_context(dump *file) {
    return ((fst_writer *)file)->fst;
}

static void enter_scope(dump *file, const char *name) {
    fstWriterSetScope(get_fst_context(file), FST_ST_VCD_MODULE, name, nullptr);
}

static void leave_scope(dump *file) {
    fstWriterSetUpscope(get_fst_context(file));
}

static void declare_track(dump *file, track_kind kind, unsigned width, const char *name) {
    static const enum fstVarType types[] = {[TRACK_BITS] = FST_VT_VCD_WIRE,
                                            [TRACK_TEXT] = FST_VT_GEN_STRING,
                                            [TRACK_EVENT] = FST_VT_VCD_EVENT};
    fstWriterCreateVar(get_fst_context(file), types[kind], FST_VD_IMPLICIT, width, name, 0);
}

/* fstapi ignores write errors, so errno is the only indication of a full disk. */
static void record_write_error(fst_writer *self) {
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO)
        self->error = errno;
}

static void set_time(dump *file, uint64_t time) {
    fst_writer *self = (fst_writer *)file;
    if (self->error != 0)
        return;
    if (self->block_bytes <= BLOCK_BYTES) {
        fstWriterEmitTimeChange(self->fst, time);
        return;
    }
    self->block_bytes = 0;
    record_write_error(self);
    /* The block is written at the next time change. */
    fstWriterFlushContext(self->fst);
    fstWriterEmitTimeChange(self->fst, time);
    record_write_error(self);
}

static void write_value(dump *file, unsigned track, track_kind kind, const char *value,
                        size_t length) {
    fst_writer *self = (fst_writer *)file;
    if (self->error != 0)
        return;
    fstHandle handle = track + 1;
    self->block_bytes += length + CHANGE_OVERHEAD_BYTES;
    if (kind == TRACK_TEXT)
        fstWriterEmitVariableLengthValueChange(self->fst, handle, value, (uint32_t)length);
    else
        fstWriterEmitValueChange(self->fst, handle, value);
}

static int close_file(dump *file) {
    fst_writer *self = (fst_writer *)file;
    record_write_error(self);
    fstWriterClose(self->fst);
    record_write_error(self);
    int error = self->error;
    free(self);
    return error;
}

dump *open_fst_dump(const char *path, const dump_header *header) {
    void *fst = fstWriterCreate(path, 1);
    if (!fst)
        return nullptr;
    fst_writer *self = lcd_allocate(1, sizeof *self);
    self->file = (dump){enter_scope, leave_scope, declare_track, set_time, write_value, close_file};
    self->fst = fst;
    errno = 0;
    fstWriterSetPackType(fst, FST_WR_PT_LZ4);
    fstWriterSetVersion(fst, header->version);
    fstWriterSetTimescale(fst, PICOSECONDS);
    fstWriterSetTimezero(fst, header->time_zero);
    return &self->file;
}

#endif

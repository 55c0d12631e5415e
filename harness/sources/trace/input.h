/* Reads a file or pipe through a sliding window, decompressing gzip and converting UTF-16. */
#ifndef LCDSIM_TRACE_INPUT_H
#define LCDSIM_TRACE_INPUT_H

#include "base/spool.h"
#include "base/utf8.h"

#include <zlib.h>

/* The number of zero bytes after the window, which lets a scan read past its end. */
enum { INPUT_PADDING = 64 };

typedef struct {
    char *buffer; /* The bytes from here to `next` are readable. */
    char *next;
    char *end;
    /* Line number at `next`, maintained by the format's reader; 0 if lines do not apply. */
    uint64_t line;
    bool is_truncated; /* The gzip stream ends prematurely. */
    bool failed;       /* `error` holds the cause. */

    int64_t size;   /* File size in bytes; 0 unless it is a regular file. */
    int64_t offset; /* Bytes of the file read so far. */
    bool is_live;   /* A pipe whose data is processed as it arrives. */

    /* Private. */
    int fd;
    lcd_problem *error;
    size_t capacity;
    iconv_t converter;   /* nullptr unless the file is UTF-16. */
    char utf16[1 << 12]; /* Bytes that are read but not yet converted. */
    size_t utf16_size;
    bool is_gzip;
    bool is_in_gzip_member;
    uint8_t *raw_block;
    /* Its input points into `raw_block`, which also holds the first block of an uncompressed
     * file. */
    z_stream stream;
    enum { INPUT_COMMITTED, INPUT_BUFFERING, INPUT_BUFFER_FAILED } replay_state;
    int replay_errno;
    lcd_spool replay_buffer; /* The bytes read from a pipe, for input_restart. */
    int64_t waited_us;
    FILE *seekable_copy;
} trace_input;

/* Takes ownership of `fd` and fills the window. Returns false on a read error. Call input_close in
 * either case. */
bool input_open(trace_input *input, int fd, bool may_be_live, lcd_problem *error);
/* Closes the descriptor and frees the buffers. */
void input_close(trace_input *input);

/* Extends the window by one block. The bytes from `next` on are retained, but may move. Returns
 * false at end of file or on an error. */
bool input_read_block(trace_input *input);

/* Rewinds to the first line; a pipe is buffered for this until input_commit. Returns false on an
 * error. */
bool input_restart(trace_input *input);
/* Stops buffering a pipe. input_restart may not be called afterwards. */
void input_commit(trace_input *input);

/* Returns whether a live pipe has blocked for 100 ms in total since this last returned true. */
bool input_has_stalled(trace_input *input);

/* Returns the descriptor of a regular file with the decoded contents, or -1 on an error. The input
 * owns it. Call it before the window has moved. */
int input_get_seekable_descriptor(trace_input *input);
/* Returns whether the input is an uncompressed regular file. */
bool input_is_uncompressed_file(const trace_input *input);

#endif

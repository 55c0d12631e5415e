#include "sources/trace/input.h"

#include "base/memory.h"
#include "base/progress.h"
#include "base/temp_file.h"
#include "sources/trace/options.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLOCK_BYTES = 1 << 16, STALL_US = 100000, GZIP_ONLY = 16 + MAX_WBITS };
/* The number of lines of a live pipe that format detection needs. */
enum { DETECTION_LINE_COUNT = 4 };

/* Raw bytes */

/* Polls a live pipe. Returns false once the accumulated wait reaches STALL_US. */
static bool wait_for_data(trace_input *input) {
    if (!input->is_live || input->offset < lcd_spool_get_size(&input->replay_buffer))
        return true;
    int64_t start_us = lcd_get_monotonic_us();
    if (input->waited_us < STALL_US)
        poll(&(struct pollfd){input->fd, POLLIN, 0}, 1,
             (int)((STALL_US - input->waited_us) / 1000 + 1));
    input->waited_us += lcd_get_monotonic_us() - start_us;
    return input->waited_us < STALL_US;
}

bool input_has_stalled(trace_input *input) {
    if (input->stream.avail_in > 0 || wait_for_data(input))
        return false;
    input->waited_us = 0;
    return true;
}

static size_t read_chunk(trace_input *input, void *buffer, size_t max_size) {
    if (input->offset < lcd_spool_get_size(&input->replay_buffer)) {
        size_t count =
            lcd_spool_read(&input->replay_buffer, input->offset, buffer, max_size, input->error);
        input->failed |= count == 0;
        return count;
    }
    ssize_t count = 0;
    do
        count = read(input->fd, buffer, max_size);
    while (count < 0 && errno == EINTR);
    if (count < 0) {
        input->failed = !LCD_FAIL(input->error, "cannot read it: %s", strerror(errno));
        return 0;
    }
    /* Most pipes are never rewound, so a spool error is reported only by input_restart. */
    lcd_problem ignored;
    if (input->replay_state == INPUT_BUFFERING &&
        !lcd_spool_write(&input->replay_buffer, buffer, (size_t)count, &ignored)) {
        input->replay_state = INPUT_BUFFER_FAILED;
        input->replay_errno = errno;
    }
    return (size_t)count;
}

static size_t read_raw(trace_input *input, uint8_t *buffer, size_t max_size) {
    size_t done = 0;
    for (size_t count = 1; count > 0 && done < max_size && (done == 0 || wait_for_data(input));) {
        count = read_chunk(input, buffer + done, max_size - done);
        input->offset += (int64_t)count;
        done += count;
    }
    return done;
}

/* gzip */

static bool fill_raw_block(trace_input *input) {
    input->stream.next_in = input->raw_block;
    input->stream.avail_in = (uInt)read_raw(input, input->raw_block, BLOCK_BYTES);
    return input->stream.avail_in > 0;
}

static size_t inflate_bytes(trace_input *input, uint8_t *buffer, size_t max_size) {
    z_stream *stream = &input->stream;
    stream->next_out = buffer;
    stream->avail_out = (uInt)max_size;
    while (stream->avail_out > 0 && !input->failed) {
        /* Like gunzip, continue with the next member and ignore any other trailing data. */
        if (!input->is_in_gzip_member && stream->avail_in > 0)
            input->is_in_gzip_member = *stream->next_in == 0x1F && inflateReset(stream) == Z_OK;
        int code = input->is_in_gzip_member ? inflate(stream, Z_NO_FLUSH) : Z_BUF_ERROR;
        input->is_in_gzip_member &= code != Z_STREAM_END;
        if (code != Z_OK && code != Z_STREAM_END && code != Z_BUF_ERROR)
            input->failed = !LCD_FAIL(input->error,
                                      "the gzip data is corrupt; copy or compress the file again");
        if (code != Z_BUF_ERROR)
            continue;
        if (stream->avail_in > 0 || (stream->avail_out < max_size && !wait_for_data(input)))
            break;
        if (!fill_raw_block(input)) {
            input->is_truncated |= input->is_in_gzip_member;
            break;
        }
    }
    return max_size - stream->avail_out;
}

static size_t read_bytes(trace_input *input, uint8_t *buffer, size_t max_size) {
    z_stream *first = &input->stream;
    if (input->is_gzip)
        return inflate_bytes(input, buffer, max_size);
    if (first->avail_in == 0)
        return read_raw(input, buffer, max_size);
    size_t count = first->avail_in < max_size ? first->avail_in : max_size;
    memcpy(buffer, first->next_in, count);
    first->next_in += count;
    first->avail_in -= (uInt)count;
    return count;
}

/* The window */

/* Reads a block of UTF-16 and writes it to `text` as UTF-8. Returns the length written. */
static size_t read_utf16(trace_input *input, char *text) {
    char *end = text;
    for (size_t count = 1; count > 0 && end == text && !input->failed;) {
        char *bytes = input->utf16;
        count = read_bytes(input, (uint8_t *)bytes + input->utf16_size,
                           sizeof input->utf16 - input->utf16_size);
        input->utf16_size += count;
        input->failed |=
            !lcd_convert_utf16(input->converter, &bytes, &input->utf16_size, &end, input->error);
        memmove(input->utf16, bytes, input->utf16_size);
    }
    return (size_t)(end - text);
}

static void extend_window(trace_input *input, size_t count) {
    input->end += count;
    memset(input->end, 0, INPUT_PADDING);
}

bool input_read_block(trace_input *input) {
    size_t retained = (size_t)(input->end - input->next);
    if (retained > TRACE_MAX_LINE_BYTES && !input->failed)
        input->failed = !LCD_FAIL(
            input->error, "a line is longer than the limit of %d bytes; check that this is a trace",
            TRACE_MAX_LINE_BYTES);
    if (input->failed)
        return false;
    memmove(input->buffer, input->next, retained);
    if (retained + BLOCK_BYTES > input->capacity) {
        input->capacity *= 2;
        input->buffer = lcd_reallocate(input->buffer, input->capacity + INPUT_PADDING, 1);
    }
    input->next = input->buffer;
    input->end = input->buffer + retained;

    size_t count = input->converter ? read_utf16(input, input->end)
                                    : read_bytes(input, (uint8_t *)input->end, BLOCK_BYTES);
    extend_window(input, input->failed ? 0 : count);
    return count > 0 && !input->failed;
}

static void close_converter(trace_input *input) {
    if (input->converter)
        (void)iconv_close(input->converter);
    input->converter = nullptr;
}

/* Reads the first two bytes, and opens the converter if they are a UTF-16 BOM. */
static void read_bom(trace_input *input) {
    close_converter(input);
    size_t size = read_bytes(input, (uint8_t *)input->next, 2);
    if (lcd_has_utf16_bom(input->next, size)) {
        input->converter = iconv_open("UTF-8", "UTF-16");
        memcpy(input->utf16, input->next, size);
        input->utf16_size = size;
        size = 0;
    }
    extend_window(input, size);
}

static bool can_detect_format(const trace_input *input) {
    size_t lines = 0;
    for (const char *c = input->next; c < input->end && lines < DETECTION_LINE_COUNT; c++)
        lines += *c == '\n' || (*c == '\r' && c[1] != '\n');
    return !input->is_live || lines == DETECTION_LINE_COUNT ||
           input->end - input->next >= BLOCK_BYTES / 2;
}

static bool read_first_window(trace_input *input) {
    input->offset = 0;
    input->is_truncated = input->failed = input->is_in_gzip_member = false;
    input->next = input->end = input->buffer;
    input->is_gzip = fill_raw_block(input) && input->stream.avail_in > 1 &&
                     input->raw_block[0] == 0x1F && input->raw_block[1] == 0x8B;
    read_bom(input);
    while (input_read_block(input) && !can_detect_format(input))
        continue;
    if (strncmp(input->next, "\xEF\xBB\xBF", 3) == 0)
        input->next += 3;
    return !input->failed;
}

bool input_open(trace_input *input, int fd, bool may_be_live, lcd_problem *error) {
    *input = (trace_input){.fd = fd, .capacity = 2 * BLOCK_BYTES, .error = error};
    struct stat status;
    if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && lseek(fd, 0, SEEK_CUR) == 0)
        input->size = status.st_size;
    input->is_live = may_be_live && input->size == 0;
    input->replay_state = input->size == 0 ? INPUT_BUFFERING : INPUT_COMMITTED;
    input->buffer = lcd_reallocate(nullptr, input->capacity + INPUT_PADDING, 1);
    input->raw_block = lcd_reallocate(nullptr, BLOCK_BYTES, 1);
    return inflateInit2(&input->stream, GZIP_ONLY) == Z_OK ? read_first_window(input)
                                                           : LCD_FAIL(error, "out of memory");
}

void input_close(trace_input *input) {
    if (!input->buffer)
        return;
    close_converter(input);
    inflateEnd(&input->stream);
    close(input->fd);
    if (input->seekable_copy)
        (void)fclose(input->seekable_copy);
    lcd_spool_clear(&input->replay_buffer);
    free(input->raw_block);
    free(input->buffer);
    input->buffer = nullptr;
}

bool input_restart(trace_input *input) {
    input->line = 0;
    if (input->replay_state == INPUT_BUFFER_FAILED)
        return lcd_temp_file_fail(input->replay_errno, input->error);
    if (input->size > 0)
        lseek(input->fd, 0, SEEK_SET);
    input->line = 1;
    return read_first_window(input);
}

void input_commit(trace_input *input) {
    input->replay_state = INPUT_COMMITTED;
}

bool input_is_uncompressed_file(const trace_input *input) {
    return input->size > 0 && !input->is_gzip;
}

int input_get_seekable_descriptor(trace_input *input) {
    if (input->seekable_copy || input_is_uncompressed_file(input))
        return input->seekable_copy ? fileno(input->seekable_copy) : input->fd;
    input_commit(input);
    FILE *copy = input->seekable_copy = lcd_temp_file_open();
    for (bool more = copy != nullptr; more; more = !ferror(copy) && input_read_block(input)) {
        (void)fwrite(input->next, 1, (size_t)(input->end - input->next), copy);
        input->next = input->end;
    }
    if (!input->failed && (!copy || fflush(copy) != 0 || ferror(copy)))
        input->failed = !lcd_temp_file_fail(errno, input->error);
    return input->failed || !copy ? -1 : fileno(copy);
}

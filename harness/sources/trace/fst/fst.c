#include "sources/trace/reader.h"

#include "base/memory.h"
#include "sources/trace/fst/to_vcd.h"
#include "sources/trace/vcd/vcd.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FIELD_BYTES = 8, WRAPPER_BYTES = 1 + 2 * FIELD_BYTES, DEFLATE_RATIO = 1032 };
/* Block types. The first two constants are bit sets, as each type has three compression
 * variants. */
enum { CHANGE_BLOCKS = 1 << 1 | 1 << 5 | 1 << 8, NAME_BLOCKS = 1 << 4 | 1 << 6 | 1 << 7 };
enum { WRAPPER_BLOCK = 254, UNFINISHED_BLOCK = 255 };
/* The child's CPU limit. A valid file needs a small fraction of it; a corrupt one can make fstapi
 * loop. */
enum { BASE_CPU_SECONDS = 5, BYTES_PER_CPU_SECOND = 20000 };

static bool fail_corrupt_file(lcd_problem *error) {
    return LCD_FAIL(error, "the FST is corrupt or unfinished; let the simulation end with $finish "
                           "and close its dump, or copy the file again");
}

static uint64_t read_field(int fd, uint64_t offset) {
    uint8_t bytes[FIELD_BYTES];
    uint64_t value = 0;
    if (pread(fd, bytes, sizeof bytes, (off_t)offset) != sizeof bytes)
        return UINT64_MAX;
    for (size_t i = 0; i < sizeof bytes; i++)
        value = value << 8 | bytes[i];
    return value;
}

/* Validates the trailer of a value-change block: its index, the index size, the time table and that
 * table's three sizes. */
static bool has_valid_trailer(int fd, uint64_t end, uint64_t length) {
    uint64_t uncompressed_size = read_field(fd, end - 3 * FIELD_BYTES);
    uint64_t compressed_size = read_field(fd, end - 2 * FIELD_BYTES);
    uint64_t times = read_field(fd, end - FIELD_BYTES);
    return compressed_size < length && uncompressed_size / DEFLATE_RATIO <= compressed_size &&
           times <= uncompressed_size &&
           read_field(fd, end - 4 * FIELD_BYTES - compressed_size) < length;
}

/* Validates the block chain. fstapi stops silently at an invalid block, so a partial run could
 * otherwise pass. */
static bool has_valid_blocks(int fd, uint64_t size, bool is_unfinished) {
    enum { BLOCK_COUNT_OFFSET = 65 };
    uint64_t blocks = 0;
    bool has_names = false;
    uint64_t offset = 0;
    while (offset < size) {
        unsigned type = (unsigned)(read_field(fd, offset) >> 56);
        uint64_t length = read_field(fd, offset + 1);
        if (type == UNFINISHED_BLOCK || length < FIELD_BYTES || length >= size - offset)
            break;
        offset += 1 + length;
        bool has_changes = type < 32 && CHANGE_BLOCKS >> type & 1;
        if (has_changes && !has_valid_trailer(fd, offset, length))
            return false;
        blocks += has_changes;
        has_names |= type < 32 && NAME_BLOCKS >> type & 1;
    }
    return is_unfinished ||
           (has_names && offset == size && blocks == read_field(fd, BLOCK_COUNT_OFFSET));
}

/* Returns whether the FST is still being written, in which case its names are in a .hier file
 * beside it. */
static bool is_still_open(const char *path) {
    LCD_AUTO_FREE char *names = lcd_format("%s.hier", path);
    return access(names, R_OK) == 0;
}

static void lower_limit(int resource, rlim_t limit_value) {
    struct rlimit old;
    if (getrlimit(resource, &old) == 0 && limit_value < old.rlim_cur)
        setrlimit(resource, &(struct rlimit){limit_value, limit_value});
}

static _Noreturn void run_child(trace_reader *reader, const char *path, uint64_t size, int out) {
    (void)signal(SIGPIPE, SIG_DFL);
    (void)signal(SIGTERM, SIG_DFL);
    int null_descriptor = open("/dev/null", O_WRONLY);
    if (null_descriptor < 0)
        _exit(EXIT_FAILURE);
    dup2(null_descriptor, STDOUT_FILENO);
    dup2(null_descriptor, STDERR_FILENO);
    lower_limit(RLIMIT_CORE, 0);
    lower_limit(RLIMIT_CPU, BASE_CPU_SECONDS + size / BYTES_PER_CPU_SECOND);
    _exit(fst_to_vcd(reader, path, out));
}

/* Reads the child's VCD from `pipe_end`, temporarily replacing the reader's input. */
static bool read_from_child(trace_reader *reader, int pipe_end) {
    trace_input file = reader->input;
    bool ok = input_open(&reader->input, pipe_end, false, reader->error);
    input_commit(&reader->input);
    ok = ok && vcd_format.read(reader);
    input_close(&reader->input);
    reader->input = file;
    return ok;
}

static bool convert_in_child(trace_reader *reader, const char *path, uint64_t size) {
    int ends[2];
    (void)fflush(nullptr);
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0)
        return LCD_FAIL(reader->error, "cannot start the FST reader: %s; convert it with fst2vcd",
                        strerror(errno));
    close(ends[child == 0 ? 0 : 1]);
    if (child == 0)
        run_child(reader, path, size, ends[1]);

    bool ok = read_from_child(reader, ends[0]);
    if (!ok)
        kill(child, SIGTERM);
    int status = 0;
    waitpid(child, &status, 0);
    if (WIFEXITED(status) && WEXITSTATUS(status) == FST_NO_READER)
        return LCD_FAIL(reader->error,
                        "reading FST needs fst2vcd, so install the gtkwave package, or dump a VCD");
    bool was_stopped =
        !ok && WIFSIGNALED(status) && (WTERMSIG(status) == SIGTERM || WTERMSIG(status) == SIGPIPE);
    return status == 0 || was_stopped ? ok : fail_corrupt_file(reader->error);
}

/* Validates and converts the FST in `fd`. `name` is its path, or nullptr if it has none. */
static bool read_blocks(trace_reader *reader, int fd, const char *name) {
    LCD_AUTO_FREE char *path = name ? lcd_format("%s", name) : lcd_format("/dev/fd/%d", fd);
    struct stat status;
    bool is_unfinished = is_still_open(path);
    bool ok =
        fstat(fd, &status) == 0 && has_valid_blocks(fd, (uint64_t)status.st_size, is_unfinished)
            ? convert_in_child(reader, path, (uint64_t)status.st_size)
            : fail_corrupt_file(reader->error);
    reader->is_truncated = is_unfinished;
    return ok;
}

/* Reads an FST that is wrapped in gzip, as Icarus and vcd2fst can write it. */
static bool read_wrapped(trace_reader *reader, int fd) {
    trace_input inner;
    lseek(fd, WRAPPER_BYTES, SEEK_SET);
    int copy = input_open(&inner, dup(fd), false, reader->error)
                   ? input_get_seekable_descriptor(&inner)
                   : -1;
    bool ok = copy >= 0 && (inner.is_truncated ? fail_corrupt_file(reader->error)
                                               : read_blocks(reader, copy, nullptr));
    input_close(&inner);
    return ok;
}

static bool read_fst(trace_reader *reader) {
    int fd = input_get_seekable_descriptor(&reader->input);
    if (fd < 0)
        return false;
    if (read_field(fd, 0) >> 56 == WRAPPER_BLOCK)
        return read_wrapped(reader, fd);
    return read_blocks(reader, fd,
                       input_is_uncompressed_file(&reader->input) ? reader->path : nullptr);
}

/* Matches the fixed-length header block, or the gzip wrapper block. */
static bool is_fst(trace_prefix head) {
    return PREFIX_MATCHES(head, "\0\0\0\0\0\0\0\x01\x49") ||
           (PREFIX_MATCHES(head, "\xFE\0\0") &&
            memcmp(head.bytes + WRAPPER_BYTES, "\x1F\x8B", 2) == 0);
}

const trace_format fst_format = {is_fst, read_fst, false};

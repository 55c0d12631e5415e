#include "sources/trace/reader.h"

#include "base/memory.h"
#include "chip/spec.h"
#include "sources/trace/scan.h"
#include "sources/trace/sigrok/metadata.h"

#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>
#include <zip.h>

enum { BLOCK_BYTES = 1 << 17, GIB_BITS = 30, MAX_UNIT_SIZE = TRACE_MAX_COLUMNS / 8 };

typedef struct {
    trace_reader *reader;
    zip_t *zip;
    sigrok_layout layout;
    size_t chunk_count; /* 0 if the samples are in one member */
    int64_t total_bytes;

    int64_t samples;
    size_t filled; /* Bytes in `block` that are not yet processed. */
    uint8_t mask[SCAN_BLOCK * MAX_UNIT_SIZE];
    uint8_t block[BLOCK_BYTES];
} sigrok_file;

static bool fail_corrupt_archive(const sigrok_file *file, const char *member, const char *cause) {
    return LCD_FAIL(file->reader->error,
                    "the zip is corrupt or truncated (%s%s%s); copy or save the capture again",
                    member, *member ? ": " : "", cause);
}

/* Members */

static bool check_member(const sigrok_file *file, const char *name, zip_stat_t *member) {
    if (zip_stat(file->zip, name, 0, member) != 0)
        return fail_corrupt_archive(file, name, "no such member");
    if (member->comp_method != ZIP_CM_STORE && member->comp_method != ZIP_CM_DEFLATE)
        return fail_corrupt_archive(file, name, "sigrok does not compress it this way");
    return member->size <= (uint64_t)TRACE_MAX_MEMBER_GIB << GIB_BITS ||
           LCD_FAIL(file->reader->error,
                    "%s expands past the limit of %d GiB for a member; save the capture with a "
                    "newer sigrok, which splits it",
                    name, TRACE_MAX_MEMBER_GIB);
}

/* Passes each block of `member` to `consume`. It reads to the end, where libzip checks the CRC, and
 * verifies the stated size. */
static bool read_member(sigrok_file *file, const zip_stat_t *member,
                        bool (*consume)(sigrok_file *file, void *context), void *context) {
    zip_file_t *stream = zip_fopen_index(file->zip, member->index, 0);
    if (!stream)
        return fail_corrupt_archive(file, member->name, zip_strerror(file->zip));
    bool ok = true;
    uint64_t done = 0;
    for (zip_int64_t count = 1; ok && count > 0;) {
        count = zip_fread(stream, file->block + file->filled, BLOCK_BYTES - file->filled);
        if (count < 0) {
            ok = fail_corrupt_archive(file, member->name, zip_file_strerror(stream));
            break;
        }
        done += (uint64_t)count;
        file->filled += (size_t)count;
        if (done > member->size || (count == 0 && done < member->size))
            ok = fail_corrupt_archive(file, member->name, "it is not of its stated size");
        ok = ok && consume(file, context);
    }
    zip_fclose(stream);
    return ok;
}

static bool append_text(sigrok_file *file, void *context) {
    char **end = context;
    memcpy(*end, file->block, file->filled);
    *end += file->filled;
    file->filled = 0;
    return true;
}

static bool read_metadata(sigrok_file *file) {
    lcd_problem *error = file->reader->error;
    zip_stat_t member;
    if (zip_name_locate(file->zip, "waveform.csv", 0) >= 0)
        return LCD_FAIL(error, "this is Vivado's archive of a capture; check the table in it, with "
                               "`unzip -p FILE waveform.csv | lcdsim check - --sample-rate HZ`");
    if (zip_name_locate(file->zip, "metadata", 0) < 0)
        return LCD_FAIL(error, "this zip has no `metadata`, so it is not a sigrok .sr file; "
                               "export the capture as VCD or CSV");
    if (!check_member(file, "metadata", &member))
        return false;
    if (member.size > TRACE_MAX_LINE_BYTES)
        return LCD_FAIL(error,
                        "its metadata expands past the limit of %d bytes; save the capture again",
                        TRACE_MAX_LINE_BYTES);
    char *text = lcd_allocate(member.size + 1, 1);
    char *end = text;
    bool ok = read_member(file, &member, append_text, (void *)&end) &&
              sigrok_read_metadata(file->reader, text, &file->layout);
    free(text);
    return ok;
}

static size_t count_chunks(const sigrok_file *file) {
    const char *stem = file->layout.capture_file;
    size_t length = strlen(stem);
    size_t count = 0;
    for (zip_int64_t i = zip_get_num_entries(file->zip, 0); i-- > 0;) {
        const char *name = zip_get_name(file->zip, (zip_uint64_t)i, ZIP_FL_ENC_RAW);
        count += name && strncmp(name, stem, length) == 0 && name[length] == '-' &&
                 isdigit((unsigned char)name[length + 1]);
    }
    return count;
}

/* Validates chunk `index`. Chunk names are numbered from 1, regardless of their order in the
 * archive. */
static bool check_chunk(const sigrok_file *file, size_t index, zip_stat_t *member) {
    char name[sizeof file->layout.capture_file + 24];
    if (file->chunk_count == 0)
        return check_member(file, file->layout.capture_file, member);
    (void)snprintf(name, sizeof name, "%s-%zu", file->layout.capture_file, index + 1);
    return check_member(file, name, member);
}

static bool measure_chunks(sigrok_file *file) {
    trace_reader *reader = file->reader;
    file->chunk_count = count_chunks(file);
    for (size_t index = 0; index == 0 || index < file->chunk_count; index++) {
        zip_stat_t member;
        if (!check_chunk(file, index, &member))
            return false;
        file->total_bytes += (int64_t)member.size;
        if (file->total_bytes > (int64_t)TRACE_MAX_ARCHIVE_GIB << GIB_BITS)
            return LCD_FAIL(reader->error,
                            "its samples expand past the limit of %d GiB; save a shorter capture",
                            TRACE_MAX_ARCHIVE_GIB);
    }
    int64_t samples = file->total_bytes / (int64_t)file->layout.unit_size;
    return lcd_tick_to_time(samples, reader_get_sample_hz(reader)) < LCD_TIME_MAX ||
           LCD_FAIL(reader->error,
                    "its time overflows the limit of 46 days; check the sample rate");
}

/* Samples */

static void make_mask(sigrok_file *file) {
    const trace_selection *watch = &file->reader->selection;
    memset(file->mask, 0, (size_t)SCAN_BLOCK * file->layout.unit_size);
    for (uint64_t remaining = watch->used & ~watch->dropped; remaining;
         remaining &= remaining - 1) {
        unsigned channel = get_first_channel(remaining);
        uint64_t bit = watch->channels[channel].id;
        for (size_t copy = 0; copy < SCAN_BLOCK; copy++)
            file->mask[copy * file->layout.unit_size + bit / 8] |= (uint8_t)(1U << bit % 8);
    }
}

static lcd_ps get_sample_time(const sigrok_file *file, size_t sample_in_block) {
    return lcd_tick_to_time(file->samples + (int64_t)sample_in_block,
                            reader_get_sample_hz(file->reader));
}

static bool emit_sample(const sigrok_file *file, size_t index) {
    const trace_selection *watch = &file->reader->selection;
    const uint8_t *sample = file->block + index * file->layout.unit_size;
    trace_levels levels = {0};
    for (uint64_t remaining = watch->used; remaining; remaining &= remaining - 1) {
        unsigned channel = get_first_channel(remaining);
        uint64_t bit = watch->channels[channel].id;
        levels.level |= (uint64_t)(sample[bit / 8] >> bit % 8 & 1) << channel;
    }
    return reader_emit_change(file->reader, get_sample_time(file, index), &levels);
}

/* A sample may be split between two reads, or two chunks. */
static bool process_samples(sigrok_file *file, void *context) {
    trace_reader *reader = file->reader;
    size_t unit = file->layout.unit_size;
    size_t count = file->filled / unit;
    (void)context;
    if (reader->selection.dropped != 0)
        make_mask(file);
    for (size_t index = 0; index < count;) {
        if (!emit_sample(file, index++))
            return false;
        if (!reader->options->disable_fast_paths)
            index +=
                skip_repeats(file->block + index * unit, (count - index) * unit, unit, file->mask) /
                unit;
    }
    file->samples += (int64_t)count;
    file->filled -= count * unit;
    memmove(file->block, file->block + count * unit, file->filled);
    lcd_progress_show(reader->progress, get_sample_time(file, 0), file->samples * (int64_t)unit,
                      file->total_bytes);
    return true;
}

static bool read_archive(sigrok_file *file) {
    trace_reader *reader = file->reader;
    if (!read_metadata(file) || !measure_chunks(file) || !reader_select_channels(reader))
        return false;
    make_mask(file);
    for (size_t index = 0; index == 0 || index < file->chunk_count; index++) {
        zip_stat_t member;
        if (!check_chunk(file, index, &member) ||
            !read_member(file, &member, process_samples, nullptr))
            return false;
    }
    reader->is_truncated = file->filled > 0;
    return reader_finish(reader, get_sample_time(file, 0));
}

static bool open_archive(sigrok_file *file) {
    int fd = input_get_seekable_descriptor(&file->reader->input);
    if (fd < 0)
        return false;
    int code = 0;
    fd = dup(fd);
    file->zip = fd >= 0 && lseek(fd, 0, SEEK_SET) == 0 ? zip_fdopen(fd, 0, &code) : nullptr;
    if (file->zip)
        return true;
    close(fd);
    zip_error_t error;
    zip_error_init_with_code(&error, code);
    fail_corrupt_archive(file, "", zip_error_strerror(&error));
    zip_error_fini(&error);
    return false;
}

static bool read_sigrok(trace_reader *reader) {
    LCD_AUTO_FREE sigrok_file *file = lcd_allocate(1, sizeof *file);
    file->reader = reader;
    reader->metadata.is_capture = true;
    bool ok = open_archive(file) && read_archive(file);
    if (file->zip)
        zip_discard(file->zip);
    return ok;
}

static bool is_zip(trace_prefix head) {
    return PREFIX_MATCHES(head, "PK\x03\x04") || PREFIX_MATCHES(head, "PK\x05\x06");
}

const trace_format sigrok_format = {is_zip, read_sigrok, false};

/* Writes VCD, with GTKWave's extensions for strings and for a negative start time. */
#include "base/digits.h"
#include "base/memory.h"
#include "outputs/waves/dump.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    dump file;
    FILE *out;
    unsigned track_count;
    bool has_changes;
} vcd_writer;

static FILE *get_stream(dump *file) {
    return ((vcd_writer *)file)->out;
}

static void write_identifier(FILE *out, unsigned track) {
    enum { FIRST = '%', BASE = '~' - FIRST + 1 };
    do {
        (void)putc_unlocked(FIRST + (int)(track % BASE), out);
        track /= BASE;
    } while (track > 0);
}

static void enter_scope(dump *file, const char *name) {
    (void)fprintf(get_stream(file), "$scope module %s $end\n", name);
}

static void leave_scope(dump *file) {
    (void)fputs("$upscope $end\n", get_stream(file));
}

static void declare_track(dump *file, track_kind kind, unsigned width, const char *name) {
    static const char *const types[] = {
        [TRACK_BITS] = "wire", [TRACK_TEXT] = "string", [TRACK_EVENT] = "event"};
    vcd_writer *self = (vcd_writer *)file;
    (void)fprintf(self->out, "$var %s %u ", types[kind], width);
    write_identifier(self->out, self->track_count++);
    (void)fprintf(self->out, " %s $end\n", name);
}

static void end_definitions(vcd_writer *self) {
    if (!self->has_changes)
        (void)fputs("$enddefinitions $end\n", self->out);
    self->has_changes = true;
}

static void set_time(dump *file, uint64_t time) {
    end_definitions((vcd_writer *)file);
    char line[1 + LCD_MAX_DIGITS + 1] = "#";
    char *end = lcd_format_digits(line + 1, time);
    *end++ = '\n';
    for (const char *byte = line; byte < end; byte++)
        (void)putc_unlocked(*byte, get_stream(file));
}

static void write_value(dump *file, unsigned track, track_kind kind, const char *value,
                        size_t length) {
    FILE *out = get_stream(file);
    bool is_scalar = kind != TRACK_TEXT && length == 1;
    if (!is_scalar)
        (void)putc_unlocked(kind == TRACK_TEXT ? 's' : 'b', out);
    for (const unsigned char *byte = (const unsigned char *)value; *byte; byte++) {
        bool is_escaped = *byte <= ' ' || *byte > '~' || *byte == '\\';
        (void)putc_unlocked(is_escaped ? '\\' : *byte, out);
        for (int shift = 6; is_escaped && shift >= 0; shift -= 3)
            (void)putc_unlocked('0' + (*byte >> shift & 7), out);
    }
    if (!is_scalar)
        (void)putc_unlocked(' ', out);
    write_identifier(out, track);
    (void)putc_unlocked('\n', out);
}

static int close_file(dump *file) {
    FILE *out = get_stream(file);
    end_definitions((vcd_writer *)file);
    free(file);
    return fflush(out) != 0 ? errno : ferror(out) ? ENOSPC : 0;
}

dump *open_vcd_dump(FILE *out, const dump_header *header) {
    vcd_writer *self = lcd_allocate(1, sizeof *self);
    self->file = (dump){enter_scope, leave_scope, declare_track, set_time, write_value, close_file};
    self->out = out;
    (void)fprintf(out, "$version %s $end\n$timescale 1ps $end\n", header->version);
    if (header->time_zero != 0)
        (void)fprintf(out, "$timezero %" PRId64 " $end\n", header->time_zero);
    return &self->file;
}

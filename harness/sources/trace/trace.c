#include "sources/trace/trace.h"

#include "base/memory.h"
#include "sources/trace/play/mapping.h"
#include "sources/trace/reader.h"
#include "sources/trace/vcd/vcd.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PREFIX_BYTES = 4096 };

/* Formats are tried in order. CSV is last, as it matches any text. */
static const trace_format *const formats[] = {&sigrok_format, &fst_format, &vcd_format,
                                              &i2c_format,    &csv_format, nullptr};

static void fail_unknown_binary(trace_prefix head, lcd_problem *error) {
    const char *suggestion = "export or dump it as one of those, as UTF-8 or as UTF-16 with a BOM";
    if (PREFIX_MATCHES(head, "GHDLwave"))
        suggestion = "run GHDL with --vcd or --fst in place of --wave";
    else if (PREFIX_MATCHES(head, "BZh") || PREFIX_MATCHES(head, "\xFD\x37zXZ") ||
             PREFIX_MATCHES(head, "\x28\xB5\x2F\xFD"))
        suggestion = "only gzip is decompressed here, so pipe its contents into `lcdsim check -`";
    lcd_problem_set(error, "this is a binary file, but not VCD, FST, sigrok .sr or CSV; %s",
                    suggestion);
}

static const trace_format *find_format(const trace_input *input, lcd_problem *error) {
    char bytes[PREFIX_BYTES + 1] = "";
    size_t size = (size_t)(input->end - input->next);
    trace_prefix head = {bytes, size < PREFIX_BYTES ? size : PREFIX_BYTES};
    memcpy(bytes, input->next, head.size);
    for (size_t i = 0; formats[i] && size > 0; i++)
        if (formats[i]->matches(head))
            return formats[i];
    if (size == 0)
        lcd_problem_set(error, "the file is empty; check that the dump or export ran to its end");
    else
        fail_unknown_binary(head, error);
    return nullptr;
}

/* Reads the input. If the signal names do not identify the pins, a discovery pass first infers them
 * from the traffic. */
static bool read_input(trace_reader *reader, trace_mapping *mapping) {
    const trace_format *format = find_format(&reader->input, reader->error);
    if (!format)
        return false;
    reader->input.line = format->has_lines;
    bool ok = format->read(reader);
    if (!reader->selection.is_trial || !(ok || reader->is_stopped))
        return ok;
    reader->input.line = 0;
    if (!mapping_infer_pins(mapping)) {
        if (reader->deferred_error.text[0])
            lcd_problem_prefix(reader->error, "%s. As it is, ", reader->deferred_error.text);
        return false;
    }
    if (format->has_lines && !input_restart(&reader->input))
        return false;
    reader->metadata = (trace_metadata){0};
    reader->selection = (trace_selection){0};
    reader->is_stopped = reader->is_truncated = false;
    return format->read(reader);
}

static bool open_input(trace_reader *reader) {
    int fd = reader->path ? open(reader->path, O_RDONLY) : dup(STDIN_FILENO);
    if (fd < 0)
        return LCD_FAIL(reader->error, "cannot open it: %s; check the name", strerror(errno));
    struct stat status;
    if (fstat(fd, &status) == 0 && S_ISDIR(status.st_mode)) {
        close(fd);
        return LCD_FAIL(reader->error, "this is a directory; name a VCD, FST, .sr or CSV file");
    }
    return input_open(&reader->input, fd, reader->options->live, reader->error);
}

bool trace_read(const char *path, const trace_options *options, lcd_session *session,
                lcd_problem *error) {
    LCD_AUTO_FREE trace_reader *reader = lcd_allocate(1, sizeof *reader);
    trace_mapping *mapping = mapping_new(options, &reader->metadata, session, error);
    reader->path = strcmp(path, "-") == 0 ? nullptr : path;
    reader->options = options;
    reader->sink = &mapping->sink;
    reader->progress = &session->progress;
    reader->error = error;

    bool ok = open_input(reader) && read_input(reader, mapping);
    session->truncated = ok && (reader->is_truncated || reader->input.is_truncated);
    const char *name = reader->path ? path : "standard input";
    bool is_input_error = !ok && !mapping->player.output_failed;
    if (is_input_error && reader->input.line > 0)
        lcd_problem_prefix(error, "%s:%" PRIu64 ": ", name, reader->input.line);
    else if (is_input_error)
        lcd_problem_prefix(error, "%s: ", name);

    input_close(&reader->input);
    mapping_free(mapping);
    return ok;
}

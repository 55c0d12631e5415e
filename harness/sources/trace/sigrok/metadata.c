#include "sources/trace/sigrok/metadata.h"
#include "base/memory.h"
#include "sources/trace/number.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    trace_reader *reader;
    sigrok_layout *layout;
    size_t total;
    char *names[TRACE_MAX_COLUMNS];
} metadata_parser;

static char *trim_whitespace(char *text) {
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t'))
        text[--length] = '\0';
    return text;
}

/* GLib key files escape a leading space as \s. */
static void unescape_value(char *text) {
    char *to = text;
    for (; *text; text++) {
        bool is_escape = *text == '\\' && (text[1] == 's' || text[1] == '\\');
        text += is_escape;
        *to++ = (char)(is_escape && *text == 's' ? ' ' : *text);
    }
    *to = '\0';
}

static bool parse_count(const metadata_parser *parser, const char *key, const char *text,
                        size_t max_count, size_t *count) {
    char *end = nullptr;
    *count = strtoul(text, &end, 10);
    return (isdigit((unsigned char)*text) && !*end && *count >= 1 && *count <= max_count) ||
           LCD_FAIL(
               parser->reader->error,
               "its metadata has '%.40s' for %s, which is not from 1 to the limit of %zu; save "
               "the capture again",
               text, key, max_count);
}

static bool parse_key(metadata_parser *parser, const char *key, char *value) {
    trace_reader *reader = parser->reader;
    sigrok_layout *layout = parser->layout;
    size_t number = 0;
    if (strcmp(key, "capturefile") == 0)
        (void)snprintf(layout->capture_file, sizeof layout->capture_file, "%s", value);
    if (strcmp(key, "unitsize") == 0)
        return parse_count(parser, key, value, TRACE_MAX_COLUMNS / 8, &layout->unit_size);
    if (strcmp(key, "total probes") == 0 && strcmp(value, "0") != 0)
        return parse_count(parser, key, value, TRACE_MAX_COLUMNS, &parser->total);
    if (strcmp(key, "samplerate") == 0)
        parse_sample_rate(value, &reader->metadata.file_hz);
    if (strncmp(key, "probe", strlen("probe")) != 0 ||
        !isdigit((unsigned char)key[strlen("probe")]))
        return true;
    if (!parse_count(parser, "a probe", key + strlen("probe"), TRACE_MAX_COLUMNS, &number))
        return false;
    unescape_value(value);
    parser->names[number - 1] = value;
    return reader_check_name(reader, strlen(value));
}

static bool parse_lines(metadata_parser *parser, char *text) {
    char *rest = nullptr;
    for (char *line = strtok_r(text, "\r\n", &rest); line;
         line = strtok_r(nullptr, "\r\n", &rest)) {
        char *equals = strchr(line, '=');
        /* Only the first device with logic channels is read. */
        if (*trim_whitespace(line) == '[' && parser->layout->capture_file[0])
            break;
        if (!equals || *trim_whitespace(line) == '#')
            continue;
        *equals = '\0';
        if (!parse_key(parser, trim_whitespace(line), trim_whitespace(equals + 1)))
            return false;
    }
    return true;
}

static bool add_channels(const metadata_parser *parser) {
    trace_reader *reader = parser->reader;
    sigrok_layout *layout = parser->layout;
    if (layout->unit_size == 0)
        layout->unit_size = (parser->total + 7) / 8;
    if (!layout->capture_file[0] || layout->unit_size == 0)
        return LCD_FAIL(reader->error,
                        "its metadata names no logic channels; capture the pins as digital ones");
    /* Old versions name all the analyser's probes, even if a sample holds only the first. */
    for (size_t bit = 0; bit < 8 * layout->unit_size; bit++)
        if (parser->names[bit])
            reader->sink->declare(reader->sink, &(trace_signal){"", parser->names[bit], bit, 1});
    return reader_get_sample_hz(reader) != 0 ||
           LCD_FAIL(reader->error, "its metadata gives no sample rate; add --sample-rate HZ");
}

bool sigrok_read_metadata(trace_reader *reader, char *text, sigrok_layout *layout) {
    LCD_AUTO_FREE metadata_parser *parser = lcd_allocate(1, sizeof *parser);
    parser->reader = reader;
    parser->layout = layout;
    *layout = (sigrok_layout){0};
    return parse_lines(parser, text) && add_channels(parser);
}

/* Declares the signals of a CSV file. Each column except the time is a single line, a bus or a
 * group of channels. */
#include "base/memory.h"
#include "inference/pins/name_parser.h"
#include "sources/trace/csv/values.h"

#include <ctype.h>
#include <stdlib.h>

enum { SALEAE_CHANNELS = 16 };

/* Removes a trailing "[Hex]" or "(dec)" from `name`. Returns its radix, or NO_RADIX. */
static unsigned strip_radix_label(char *name) {
    size_t length = strlen(name);
    char *label = length > 0 ? strrchr(name, name[length - 1] == ')' ? '(' : '[') : nullptr;
    unsigned radix = label ? parse_radix_name(label + 1) : NO_RADIX;
    if (radix == NO_RADIX)
        return radix;
    while (label > name && label[-1] == ' ')
        label--;
    *label = '\0';
    return radix;
}

/* Returns the channel count of a Rigol heading such as D15-D8, or 0, and sets `*lowest` to its
 * first channel. */
static uint32_t count_channels(const char *name, unsigned long *lowest) {
    char *end = nullptr;
    if (name[0] != 'D' || !isdigit((unsigned char)name[1]))
        return 0;
    unsigned long highest = strtoul(name + 1, &end, 10);
    if (strncmp(end, "-D", 2) != 0 || !isdigit((unsigned char)end[2]))
        return 0;
    *lowest = strtoul(end + 2, &end, 10);
    bool is_range = !*end && highest > *lowest && highest - *lowest < CSV_MAX_WIDTH;
    return is_range ? (uint32_t)(highest - *lowest + 1) : 0;
}

static uint32_t infer_width_from_digits(const char *value, unsigned radix) {
    size_t digits = strlen(value);
    /* 101 may be decimal. */
    bool is_binary = (radix == NO_RADIX ? digits > 3 : radix == 2) && strspn(value, "01") == digits;
    /* An unpadded value such as 0x0 does not indicate a width. */
    size_t width = digits <= (is_binary ? 2 : 3) ? 0
                   : csv_has_prefix(value, "0x") ? 4 * (digits - 2)
                   : csv_has_prefix(value, "0b") ? digits - 2
                   : is_binary                   ? digits
                                                 : 0;
    return width <= CSV_MAX_WIDTH ? (uint32_t)width : 0;
}

/* Sets a column's radix, and its width from the range in its name or the digits of its first
 * value. */
static void describe_column(csv_reader *csv, size_t index) {
    csv_column *column = &csv->columns[index];
    char *name = csv->names.texts[index];
    unsigned labelled = strip_radix_label(name);
    size_t length = 0;
    bit_range range;
    unsigned long lowest = 0;
    column->is_radix_declared = labelled || column->radix != NO_RADIX;
    if (labelled || column->radix == NO_RADIX)
        column->radix = labelled ? labelled : csv->reader->options->radix;
    if (split_range(name, &length, &range))
        column->width = get_range_width(range);
    if (column->width == 0)
        column->width = count_channels(name, &lowest);
    if (column->width == 0 && labelled == 16 && csv->names.count == 2)
        column->width = SALEAE_CHANNELS;
    if (column->width == 0 && index < csv->row.count)
        column->width = infer_width_from_digits(csv->row.texts[index], column->radix);
    column->is_hidden |= (int)index == csv->time_column || !*name || column->width > CSV_MAX_WIDTH;
}

/* Declares a column. An FPGA analyser's heading is a hierarchical path: top/lcd/e or lcd:u0|e. */
static void declare_signal(const csv_reader *csv, size_t index, uint32_t width) {
    char *path = lcd_format("%s", csv->names.texts[index]);
    char *last = nullptr;
    for (char *c = path; csv->reader->metadata.is_embedded_analyser && (c = strpbrk(c, "/|")); c++)
        last = c;
    if (last)
        *last = '\0';
    trace_sink *sink = csv->reader->sink;
    sink->declare(sink, &(trace_signal){last ? path : "", last ? last + 1 : path, index, width});
    free(path);
}

static void declare_column(const csv_reader *csv, size_t index) {
    trace_sink *sink = csv->reader->sink;
    const char *name = csv->names.texts[index];
    uint32_t width = csv->columns[index].width;
    unsigned long lowest = 0;
    uint32_t channels = count_channels(name, &lowest);
    if (channels == 0)
        declare_signal(csv, index, width ? width : 1);
    for (uint64_t bit = 0; bit < channels; bit++) {
        char channel_name[32];
        (void)snprintf(channel_name, sizeof channel_name, "D%lu", lowest + (unsigned long)bit);
        sink->declare(sink,
                      &(trace_signal){"", channel_name, index | bit << CSV_BIT_INDEX_SHIFT, 1});
    }
}

static bool select_columns(csv_reader *csv) {
    trace_reader *reader = csv->reader;
    reader->sink->clear_signals(reader->sink);
    for (size_t i = 0; i < csv->names.count; i++)
        if (!csv->columns[i].is_hidden)
            declare_column(csv, i);
    return reader_select_channels(reader);
}

static bool check_names(const csv_reader *csv) {
    for (size_t i = 0; i < csv->names.count; i++) {
        const char *name = csv->names.texts[i];
        if (!reader_check_name(csv->reader, strlen(name)))
            return false;
        if (csv->time_column >= 0 && (int)i > csv->time_column && *name &&
            strcmp(name, csv->names.texts[csv->time_column]) == 0)
            return LCD_FAIL(
                csv->reader->error,
                "each channel has a time column of its own; export them with one for all");
    }
    return true;
}

static bool apply_selection(csv_reader *csv) {
    const trace_selection *watch = &csv->reader->selection;
    for (uint64_t remaining = watch->used; remaining; remaining &= remaining - 1) {
        const trace_channel *channel = &watch->channels[get_first_channel(remaining)];
        csv_column *column = &csv->columns[(uint32_t)channel->id];
        column->width = column->width ? column->width : channel->width;
        if (column->radix == RADIX_ASCII && column->width > 1 && !watch->is_trial &&
            !(watch->optional >> get_first_channel(remaining) & 1))
            return LCD_FAIL(csv->reader->error,
                            "the column '%.60s' is in ASCII, which leaves out the codes that are "
                            "not letters; set its radix to hex, and export it again",
                            csv->names.texts[(uint32_t)channel->id]);
    }
    return true;
}

bool csv_read_columns(csv_reader *csv) {
    if (!check_names(csv))
        return false;
    for (size_t i = 0; i < csv->names.count; i++)
        describe_column(csv, i);
    /* A column whose first value is 0 may still be a bus. */
    bool is_selected = select_columns(csv) && !csv->reader->selection.is_trial;
    csv->reader->input.line = csv->first_line;
    return (is_selected || (csv_infer_widths(csv) && select_columns(csv))) && csv_check_rate(csv) &&
           apply_selection(csv) && csv_infer_radixes(csv);
}

/* Parses the declarations of a VCD, up to $enddefinitions. */
#include "base/memory.h"
#include "sources/trace/number.h"
#include "sources/trace/vcd/internal.h"

#include <stdlib.h>
#include <string.h>

enum { FS_PER_PS_DIGITS = 3 };
#define ONE_SECOND_FS (1000 * LCD_S)

typedef struct {
    vcd_reader *vcd;
    lcd_problem *error;
    uint64_t signal_count;
    bool is_from_fstapi;
    size_t depth;
    size_t outer_lengths[TRACE_MAX_DEPTH];
    char scope[TRACE_MAX_PATH_BYTES + 1];
    char text[TRACE_MAX_NAME_BYTES + 1];
    size_t length; /* Untruncated length of `text`. */
} vcd_header;

static bool fail_truncated_header(const vcd_header *header) {
    return !header->vcd->reader->input.failed &&
           LCD_FAIL(header->error, "the file is truncated among its declarations, before any "
                                   "change; let the simulation finish, or copy the file again");
}

static bool require_token(const vcd_header *header) {
    return vcd_read_token(header->vcd) || fail_truncated_header(header);
}

static bool read_section_text(vcd_header *header) {
    return vcd_read_section(header->vcd, header->text, sizeof header->text, &header->length) ||
           fail_truncated_header(header);
}

static bool read_name(vcd_header *header) {
    return read_section_text(header) && reader_check_name(header->vcd->reader, header->length);
}

static bool read_timescale(vcd_header *header) {
    if (!read_section_text(header))
        return false;
    lcd_decimal number;
    int exponent = 0;
    const char *unit = parse_trace_number(header->text, &number);
    unit = unit ? unit + (*unit == ' ') : "";
    int64_t *tick_fs = &header->vcd->tick_fs;
    if (!parse_time_unit(unit, strlen(unit), &exponent) ||
        !lcd_decimal_scale(number, exponent + FS_PER_PS_DIGITS, 100 * ONE_SECOND_FS, tick_fs) ||
        *tick_fs < 1)
        return LCD_FAIL(header->error,
                        "the timescale '%.40s' is not a time from 1 fs to 100 s; write one such as "
                        "1 ns",
                        header->text);
    return true;
}

static bool read_timezero(vcd_header *header) {
    lcd_decimal number;
    const char *rest =
        read_section_text(header) ? parse_trace_number(header->text, &number) : nullptr;
    return (rest && !*rest && lcd_decimal_scale(number, 0, INT64_MAX, &header->vcd->zero_ticks)) ||
           LCD_FAIL(header->error, "$timezero is not a whole number of time units; remove it");
}

static bool enter_scope(vcd_header *header) {
    if (!read_name(header))
        return false;
    const char *name = header->text + strcspn(header->text, " ");
    name += *name == ' ';
    size_t length = strlen(header->scope);
    /* Verilator may leave fstapi's default version string; its TOP scope identifies it. */
    if (header->is_from_fstapi && header->signal_count == 0 && length == 0 && !strcmp(name, "TOP"))
        header->vcd->reader->metadata.is_four_state = false;
    if (header->depth == TRACE_MAX_DEPTH)
        return LCD_FAIL(header->error,
                        "scopes are nested past the limit of %d; dump fewer levels of the design",
                        TRACE_MAX_DEPTH);
    if (length + 1 + strlen(name) > TRACE_MAX_PATH_BYTES)
        return LCD_FAIL(header->error,
                        "a scope's path is longer than the limit of %d bytes; dump fewer levels",
                        TRACE_MAX_PATH_BYTES);
    header->outer_lengths[header->depth++] = length;
    (void)snprintf(header->scope + length, sizeof header->scope - length, "%s%s",
                   length > 0 && *name ? "." : "", name);
    return true;
}

static bool leave_scope(vcd_header *header) {
    if (header->depth > 0)
        header->scope[header->outer_lengths[--header->depth]] = '\0';
    return read_section_text(header);
}

static bool is_logic_type(const vcd_reader *vcd) {
    static const char *const types[] = {"real",  "realtime",  "shortreal",     "string",
                                        "event", "parameter", "real_parameter"};
    for (size_t i = 0; i < LCD_COUNT_OF(types); i++)
        if (vcd_token_equals(vcd, types[i]))
            return false;
    return true;
}

static bool read_width(const vcd_reader *vcd, uint32_t *width) {
    uint64_t value = 0;
    for (size_t i = 0; i < vcd->length; i++) {
        unsigned digit = (unsigned)(vcd->token[i] - '0');
        value = value * 10 + digit;
        if (digit > 9 || value > INT32_MAX)
            return vcd_fail_unexpected_token(vcd, "the width of a signal");
    }
    *width = (uint32_t)value;
    return true;
}

static bool read_variable(vcd_header *header) {
    vcd_reader *vcd = header->vcd;
    trace_signal signal = {.scope = header->scope, .name = header->text};
    if (++header->signal_count > TRACE_MAX_SIGNALS)
        return LCD_FAIL(header->error,
                        "there are more signals than the limit of %d; dump less of the design",
                        TRACE_MAX_SIGNALS);
    if (!require_token(header))
        return false;
    if (vcd_token_equals(vcd, "port"))
        return LCD_FAIL(header->error, "this is an extended VCD; dump with $dumpvars in place of "
                                       "$dumpports, or convert it with evcd2vcd");
    bool is_logic = is_logic_type(vcd);
    if (!require_token(header) || !read_width(vcd, &signal.width) || !require_token(header))
        return false;
    signal.id = vcd_make_key(vcd->token, vcd->length);
    vcd->slots[vcd_get_slot(signal.id)] = VCD_OTHER;
    if (vcd->length > vcd->max_identifier_length)
        vcd->max_identifier_length = vcd->length;
    if (!read_name(header))
        return false;
    if (header->length == 0 || strstr(header->text, " $var "))
        return LCD_FAIL(
            header->error,
            "a $var is not TYPE WIDTH ID NAME $end; the file is corrupt, so dump it again");
    /* Vivado's ILA adds the signals _WINDOW and _TRIGGER. */
    if (strcmp(header->text, "_WINDOW") == 0)
        vcd->window_key = signal.id;
    else if (strcmp(header->text, "_TRIGGER") == 0)
        vcd->sample_ticks = 1;
    else if (is_logic)
        vcd->reader->sink->declare(vcd->reader->sink, &signal);
    return true;
}

/* Reads $version or $comment, which identify a capture or a two-state simulator. */
static bool read_version_or_comment(vcd_header *header, bool is_version) {
    trace_metadata *metadata = &header->vcd->reader->metadata;
    if (!read_section_text(header))
        return false;
    header->is_from_fstapi |= is_version && strcmp(header->text, "fstWriter") == 0;
    header->vcd->from_quartus |= is_version && strstr(header->text, "QUARTUS_VCD_EXPORT");
    const char *acquisition = strstr(header->text, "Acquisition with ");
    const char *rate = acquisition ? strstr(acquisition, " at ") : nullptr;
    if (rate)
        parse_sample_rate(rate + strlen(" at "), &metadata->file_hz);
    if (acquisition || (is_version && strstr(header->text, "libsigrok")))
        metadata->is_capture = true;
    if (metadata->is_capture || (is_version && strstr(header->text, "Verilat")))
        metadata->is_four_state = false;
    return true;
}

static bool read_declaration(vcd_header *header) {
    const vcd_reader *vcd = header->vcd;
    if (vcd_token_equals(vcd, "$var"))
        return read_variable(header);
    if (vcd_token_equals(vcd, "$scope"))
        return enter_scope(header);
    if (vcd_token_equals(vcd, "$upscope"))
        return leave_scope(header);
    if (vcd_token_equals(vcd, "$timescale"))
        return read_timescale(header);
    if (vcd_token_equals(vcd, "$timezero"))
        return read_timezero(header);
    if (vcd_token_equals(vcd, "$version") || vcd_token_equals(vcd, "$comment"))
        return read_version_or_comment(header, vcd_token_equals(vcd, "$version"));
    if (vcd->token[0] != '$')
        return vcd_fail_unexpected_token(vcd, "a declaration or $enddefinitions");
    return vcd_token_equals(vcd, "$end") || read_section_text(header);
}

static bool read_declarations(vcd_header *header) {
    vcd_reader *vcd = header->vcd;
    do {
        if (!require_token(header))
            return false;
    } while (vcd->token[0] != '$');
    while (!vcd_is_past_declarations(vcd))
        if (!read_declaration(header) || !require_token(header))
            return false;
    return true;
}

bool vcd_read_header(vcd_reader *vcd) {
    LCD_AUTO_FREE vcd_header *header = lcd_allocate(1, sizeof *header);
    header->vcd = vcd;
    header->error = vcd->reader->error;
    vcd->reader->metadata.is_four_state = true;
    return read_declarations(header);
}

#include "base/memory.h"
#include "sources/trace/number.h"
#include "sources/trace/vcd/body.h"

#include <inttypes.h>
#include <stdlib.h>

enum { FS_PER_PS = 1000 };

static bool parse_timestamp(vcd_body *body) {
    const vcd_reader *vcd = body->vcd;
    lcd_problem *error = body->reader->error;
    lcd_decimal number;
    if (vcd->token[1] < '0' ||
        parse_trace_number(vcd->token + 1, &number) != vcd->token + vcd->length)
        return vcd_fail_unexpected_token(vcd, "a time");
    if (!lcd_decimal_is_integer(number))
        return vcd_fail_unexpected_token(vcd, "a whole number of time units");
    int64_t ticks = 0;
    if (!lcd_decimal_scale(number, 0, (int64_t)body->max_ticks, &ticks))
        return LCD_FAIL(error, "the time overflows the limit of 46 days or 2^63 units; check the "
                               "timescale, which is 1 s if the source has no `timescale");
    if ((uint64_t)ticks < body->ticks)
        return LCD_FAIL(error,
                        "time runs backwards, from #%" PRIu64 " to #%" PRId64
                        "; the file is corrupt or holds two runs, so dump it again",
                        body->ticks, ticks);
    if (!vcd_advance_time(body, (uint64_t)ticks))
        return false;
    /* The channels are x from the start of the file, even if it gives them no value there. */
    body->must_flush |= !body->has_time;
    body->has_time = true;
    return true;
}

/* Returns the level of `bit`. A short value is left-extended with its first level if that is x or
 * z, and otherwise with 0. */
static char get_bit_level(const char *value, size_t length, uint32_t bit) {
    if (bit < length)
        return value[length - 1 - bit];
    return (char)(strchr("1hH", value[0]) ? '0' : value[0]);
}

static vcd_watched *find_watched(vcd_body *body, uint64_t key) {
    for (size_t i = 0; i < body->watched_count; i++)
        if (body->watched[i].key == key)
            return &body->watched[i];
    return nullptr;
}

static bool apply_change(vcd_body *body, uint64_t key, const char *value, size_t length) {
    const vcd_watched *signal = find_watched(body, key);
    if (!signal)
        return true;
    if (length == 0 || length > signal->width)
        return !(signal->channels & ~body->reader->selection.optional) ||
               LCD_FAIL(body->reader->error,
                        "the signal has %" PRIu32 " bits, but this value does not; the file is "
                        "damaged, so dump it again",
                        signal->width);
    vcd_update update = {.channels = signal->channels};
    for (uint64_t remaining = signal->channels; remaining; remaining &= remaining - 1)
        set_level(
            &update.levels, get_first_channel(remaining),
            get_bit_level(value, length,
                          body->reader->selection.channels[get_first_channel(remaining)].bit));
    return vcd_apply_update(body, &update);
}

static bool store_value(vcd_body *body, const char *value, size_t length) {
    trace_levels unused = {0};
    for (size_t i = 0; i < length; i++)
        if (!set_level(&unused, 0, value[i]))
            return vcd_fail_unexpected_token(body->vcd, "a value change");
    if (length >= body->value_capacity) {
        body->value_capacity = 2 * length + 1;
        body->value = lcd_reallocate(body->value, body->value_capacity, 1);
    }
    memcpy(body->value, value, length);
    return true;
}

static bool parse_change(vcd_body *body) {
    vcd_reader *vcd = body->vcd;
    bool is_vector = (vcd->token[0] | 0x20) == 'b';
    bool is_logic = (vcd->token[0] | 0x20) != 'r' && (vcd->token[0] | 0x20) != 's';
    size_t length = is_vector ? vcd->length - 1 : is_logic;
    /* PyMTL writes b0b0101. */
    size_t prefix = is_vector && length > 2 && strncmp(vcd->token, "b0b", 3) == 0 ? 2 : 0;
    length -= prefix;
    if (!store_value(body, vcd->token + is_vector + prefix, length))
        return false;
    size_t skip = is_logic && !is_vector && vcd->length > 1;
    if (skip == 0 && !vcd_read_token(vcd)) {
        body->reader->is_truncated = true;
        return true;
    }
    uint64_t key = vcd_make_key(vcd->token + skip, vcd->length - skip);
    /* A truncated identifier could equal a shorter, selected one. */
    if (vcd->token_may_be_truncated && vcd->length - skip < vcd->max_identifier_length)
        return true;
    unsigned slot = vcd->slots[vcd_get_slot(key)];
    if (slot == VCD_UNDECLARED)
        return vcd_fail_unexpected_token(vcd, "a declared signal");
    if (key == vcd->window_key && body->reader->metadata.is_embedded_analyser && body->ticks > 0) {
        body->must_flush = true;
        return reader_emit_gap(body->reader, vcd_get_time(body));
    }
    return slot == VCD_OTHER || apply_change(body, key, body->value, length);
}

static bool parse_keyword(vcd_body *body) {
    vcd_reader *vcd = body->vcd;
    char text[1];
    size_t length = 0;
    body->in_block = true;
    if (vcd_token_equals(vcd, "$dumpoff")) {
        bool ok = body->is_dump_off ||
                  (vcd_flush_changes(body) && reader_emit_gap(body->reader, vcd_get_time(body)));
        body->is_dump_off = true;
        return ok;
    }
    if (vcd_token_equals(vcd, "$dumpon")) {
        body->must_flush |= body->is_dump_off;
        body->is_dump_off = false;
    } else if (vcd_token_equals(vcd, "$comment") || vcd_token_equals(vcd, "$attrbegin")) {
        body->in_block = !vcd_read_section(vcd, text, sizeof text, &length);
    } else if (vcd_token_equals(vcd, "$end")) {
        body->in_block = false;
    } else if (!vcd_token_equals(vcd, "$dumpvars") && !vcd_token_equals(vcd, "$dumpall")) {
        return vcd_fail_unexpected_token(vcd, "a keyword that can come among the changes");
    }
    return true;
}

static bool parse_token(vcd_body *body) {
    const vcd_reader *vcd = body->vcd;
    bool is_time = vcd->token[0] == '#';
    /* Some writers never close $dumpvars. */
    body->in_block &= !is_time;
    return is_time                ? parse_timestamp(body)
           : vcd->token[0] == '$' ? parse_keyword(body)
                                  : parse_change(body);
}

static bool is_live_input_drained(const trace_input *input) {
    return input->is_live && input->next + strspn(input->next, " \t\r\n") == input->end;
}

static bool parse_tokens(vcd_body *body) {
    trace_reader *reader = body->reader;
    for (;;) {
        if (!reader->options->disable_fast_paths && !body->in_block && body->has_time)
            vcd_parse_fast(body);
        /* Flush when a live pipe is drained, as the next timestamp may be delayed. */
        if (reader->is_stopped ||
            (is_live_input_drained(&reader->input) && !vcd_flush_changes(body)))
            return false;
        if (!vcd_read_token(body->vcd))
            break;
        bool is_time = body->vcd->token[0] == '#';
        bool ok = parse_token(body);
        /* A final token with no line ending is used if it is valid, and dropped otherwise. A
         * truncated timestamp is invalid, as it runs backwards. */
        if (body->vcd->token_may_be_truncated && !reader->is_stopped && !reader->input.failed) {
            reader->is_truncated |= !ok || !(is_time || vcd_token_equals(body->vcd, "$end"));
            break;
        }
        if (!ok)
            return false;
    }
    reader->is_truncated |= body->in_block;
    return !reader->input.failed && vcd_flush_changes(body);
}

static void watch_channel(vcd_body *body, uint64_t channel) {
    const trace_channel *selected = &body->reader->selection.channels[channel];
    vcd_watched *signal = find_watched(body, selected->id);
    if (!signal) {
        uint8_t *slot = &body->vcd->slots[vcd_get_slot(selected->id)];
        *slot = *slot > VCD_OTHER ? VCD_COLLISION : (uint8_t)(VCD_WATCHED + body->watched_count);
        signal = &body->watched[body->watched_count++];
        *signal = (vcd_watched){.key = selected->id, .width = selected->width};
    }
    signal->channels |= UINT64_C(1) << channel;
}

bool vcd_read_changes(vcd_reader *vcd) {
    trace_reader *reader = vcd->reader;
    bool counts_samples = vcd->sample_ticks != 0;
    lcd_int128 dividend = counts_samples ? LCD_S : vcd->tick_fs;
    lcd_int128 divisor =
        counts_samples ? (lcd_int128)vcd->sample_ticks * reader_get_sample_hz(reader) : FS_PER_PS;
    lcd_int128 max_ticks = (lcd_int128)(LCD_TIME_MAX - vcd->zero) * divisor / dividend;
    LCD_AUTO_FREE vcd_cached_line *line_cache =
        lcd_allocate(1 << VCD_LINE_CACHE_BITS, sizeof *line_cache);
    vcd_body body = {.vcd = vcd,
                     .line_cache = line_cache,
                     .reader = reader,
                     .levels = {.x = reader->selection.used},
                     .max_ticks = max_ticks < INT64_MAX ? (uint64_t)max_ticks : INT64_MAX,
                     .tick_ps = dividend % divisor == 0 ? (lcd_ps)(dividend / divisor) : 0,
                     .tick_dividend = dividend,
                     .tick_divisor = divisor};
    if (vcd->window_key != 0)
        vcd->slots[vcd_get_slot(vcd->window_key)] = VCD_COLLISION;
    for (uint64_t remaining = reader->selection.used; remaining; remaining &= remaining - 1)
        watch_channel(&body, get_first_channel(remaining));
    reader_commit(reader);
    bool ok = parse_tokens(&body);
    free(body.value);
    return ok && reader_finish(reader, vcd_get_time(&body));
}

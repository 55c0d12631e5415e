#include "sources/trace/scan.h"
#include "sources/trace/vcd/body.h"

/* The maximum number of decimal digits that cannot overflow 64 bits. */
enum { SAFE_DIGITS = 19 };

/* Sets `*update` for `signal` from the `length` characters of `value`, each 0, 1, x or z. */
static inline void decode_value(const vcd_body *body, const vcd_watched *signal, const char *value,
                                size_t length, vcd_update *update) {
    trace_levels levels = {};
    if (signal->width == 1 && *value <= '1') {
        *update =
            (vcd_update){signal->channels, {.level = signal->channels & -(uint64_t)(*value & 1)}};
        return;
    }
    for (uint64_t remaining = signal->channels; remaining; remaining &= remaining - 1) {
        uint32_t bit = body->reader->selection.channels[get_first_channel(remaining)].bit;
        uint64_t mask = remaining & -remaining;
        char digit = value[bit < length ? length - 1 - bit : 0];
        if (digit <= '1')
            levels.level |= mask & -(uint64_t)(digit & (bit < length));
        else if (digit == 'x')
            levels.x |= mask;
        else
            levels.z |= mask;
    }
    *update = (vcd_update){signal->channels, levels};
}

/* Returns a word whose lowest set bit is the top bit of the first byte of `word` below '!'. */
static inline uint64_t find_delimiters(uint64_t word) {
    return (word - EACH_BYTE('!')) & ~word & EACH_BYTE(0x80);
}

/* Returns the end of the identifier at `text`, and sets `*key`. */
static inline const char *parse_identifier(const char *text, uint64_t *key) {
    uint64_t delimiters = find_delimiters(load_word(text));
    if (delimiters != 0) {
        *key = load_word(text) & (delimiters ^ (delimiters - 1)) >> 8;
        return text + (unsigned)__builtin_ctzll(delimiters) / 8;
    }
    const char *end = text;
    while (delimiters == 0)
        delimiters = find_delimiters(load_word(end += sizeof(uint64_t)));
    end += (unsigned)__builtin_ctzll(delimiters) / 8;
    *key = vcd_make_key(text, (size_t)(end - text));
    return end;
}

/* Returns whether the line from `text` to `end` is one change of a vector that is not selected. */
static inline bool is_other_vector(const vcd_body *body, const char *text, const char *end) {
    uint64_t key = 0;
    const char *space = skip_levels(text + 1);
    return *text == 'b' && *space == ' ' && parse_identifier(space + 1, &key) == end && key != 0 &&
           body->vcd->slots[vcd_get_slot(key)] == VCD_OTHER;
}

/* Parses and applies the value change at `text`, and stores its effect in `*update` if its signal
 * is selected. Returns its end, or nullptr. For another signal, the caller validates the delimiter.
 */
[[gnu::always_inline]] static inline const char *parse_change(vcd_body *body, const char *text,
                                                              vcd_update *update) {
    bool is_vector = *text == 'b';
    const char *value_end = is_vector ? skip_levels(text + 1) : text + 1;
    if (is_vector ? *value_end != ' ' : (*text | 1) != '1' && (*text | 2) != 'z')
        return nullptr;
    uint64_t key = 0;
    const char *end = parse_identifier(value_end + is_vector, &key);
    unsigned slot = body->vcd->slots[vcd_get_slot(key)];
    if (slot == VCD_OTHER && key != 0)
        return end;
    if (slot < VCD_WATCHED || !vcd_is_whitespace(*end))
        return nullptr;
    const vcd_watched *signal = &body->watched[slot - VCD_WATCHED];
    size_t length = (size_t)(value_end - text) - is_vector;
    if (signal->key != key || length - 1 >= signal->width)
        return nullptr;
    decode_value(body, signal, text + is_vector, length, update);
    return vcd_apply_update(body, update) ? end : nullptr;
}

static inline bool advance_if_valid(vcd_body *body, uint64_t ticks) {
    uint64_t previous_ticks = body->ticks;
    if (ticks <= previous_ticks || ticks > body->max_simple_ticks)
        return ticks >= previous_ticks && ticks <= body->max_ticks && vcd_advance_time(body, ticks);
    body->ticks = ticks;
    if (!body->changed)
        return true;
    body->changed = 0;
    return reader_emit_change(body->reader, (lcd_ps)previous_ticks * body->tick_ps, &body->levels);
}

/* Parses and applies the timestamp at `text`. Returns its end, or nullptr. */
static inline const char *parse_timestamp(vcd_body *body, const char *text) {
    uint64_t ticks = 0;
    const char *end = scan_digits(text + 1, &ticks);
    bool is_supported = vcd_is_whitespace(*end) && (size_t)(end - text - 2) < SAFE_DIGITS;
    return is_supported && advance_if_valid(body, ticks) ? end : nullptr;
}

static bool is_line_end(const char *text) {
    return *text == '\n' || (*text == '\r' && text[1] == '\n');
}

/* Parses the tokens of the line at `text`. Returns nullptr if that was all of the line, and
 * otherwise the unparsed remainder. */
static inline const char *parse_tokens(vcd_body *body, const char *text) {
    for (vcd_update update;; text++) {
        const char *end =
            *text == '#' ? parse_timestamp(body, text) : parse_change(body, text, &update);
        if (!end)
            return text;
        if (is_line_end(end))
            return nullptr;
        if (*end != ' ')
            return vcd_is_whitespace(*end) ? end : text;
        text = end;
    }
}

/* As parse_tokens, for a line that is missing from the cache. A line of one value change is stored
 * in `entry`, except for an unselected vector, whose many values would evict the other lines. */
[[gnu::noinline]] static const char *parse_and_cache_line(vcd_body *body, const char *text,
                                                          vcd_cached_line *entry,
                                                          uint64_t first_word, uint64_t last_word) {
    vcd_update update = {};
    const char *end = parse_change(body, text, &update);
    if (!end || !is_line_end(end))
        return body->reader->is_stopped ? text : parse_tokens(body, text);
    if (update.channels ? update.channels & ~body->dropped : *text != 'b')
        *entry = (vcd_cached_line){{first_word, last_word}, update};
    return nullptr;
}

/* As parse_tokens, for a line of `length` bytes, less than SCAN_BLOCK, with its line feed at `end`.
 * SCAN_BLOCK bytes must precede `end`. */
static inline const char *parse_short_change(vcd_body *body, const char *end, size_t length) {
    const uint8_t *mask = get_suffix_mask(length + 1);
    uint64_t first_word = load_word(end - SCAN_BLOCK) & load_word(mask);
    uint64_t last_word = load_word(end - sizeof(uint64_t)) & load_word(mask + sizeof(uint64_t));
    /* A short line is in the high bytes, which alone would reach few bits of the product. */
    uint64_t hash = __builtin_bswap64(first_word + last_word) * UINT64_C(0x9E3779B97F4A7C15);
    vcd_cached_line *entry = &body->line_cache[hash >> (64 - VCD_LINE_CACHE_BITS)];
    if (entry->text[0] != first_word || entry->text[1] != last_word)
        return parse_and_cache_line(body, end - length, entry, first_word, last_word);
    const vcd_update *update = &entry->update;
    uint64_t changed = (body->levels.level & update->channels) ^ update->levels.level;
    if (((body->levels.x | body->levels.z) & update->channels) | update->levels.x |
        update->levels.z | (changed & body->changed))
        return vcd_apply_update(body, update) ? nullptr : end;
    body->levels.level ^= changed;
    body->changed |= changed;
    return nullptr;
}

/* Returns whether the `count` bytes before `end` are 1 to SCAN_BLOCK digits, and sets `*ticks`. */
static inline bool parse_short_time(const char *end, size_t count, uint64_t *ticks) {
    return count - 1 < SCAN_BLOCK && parse_digits_before(end, count, ticks);
}

/* As parse_tokens, for the line from `text` to its line feed at `end`. */
static inline const char *parse_line(vcd_body *body, const char *text, const char *end) {
    size_t length = (size_t)(end - text);
    if (*text != '#' && length < SCAN_BLOCK)
        return parse_short_change(body, end, length);
    if (*text != '#' && is_other_vector(body, text, end))
        return nullptr;
    uint64_t ticks = 0;
    if (*text == '#' && (end[-1] == '\r' ? parse_short_time(end - 1, length - 2, &ticks)
                                         : parse_short_time(end, length - 1, &ticks)))
        return advance_if_valid(body, ticks) ? nullptr : text;
    return parse_tokens(body, text);
}

/* Returns whether a new timestamp has no effect but to flush the changed channels. */
static bool is_flush_simple(const vcd_body *body) {
    const trace_reader *reader = body->reader;
    return body->tick_ps != 0 && body->vcd->zero == 0 && !body->must_flush && !body->is_dump_off &&
           !reader->metadata.is_capture && reader->selection.optional == body->dropped;
}

/* Line feeds are located separately from parsing, so that the CPU can overlap several lines. */
void vcd_parse_fast(vcd_body *body) {
    trace_input *input = &body->reader->input;
    if (!is_line_end(input->next) || input->next - input->buffer < SCAN_BLOCK)
        return;
    body->max_simple_ticks = is_flush_simple(body) ? body->max_ticks : 0;
    const char *line = input->next + 1 + (*input->next == '\r');
    const char *rest = nullptr;
    uint64_t line_count = 0;
    for (const char *span = line; span < input->end && !rest; span += SCAN_SPAN) {
        for (uint64_t line_feeds = find_line_feeds(span); line_feeds;
             line_feeds &= line_feeds - 1) {
            const char *end = span + (unsigned)__builtin_ctzll(line_feeds);
            line_count++;
            rest = parse_line(body, line, end);
            if (rest)
                break;
            line = end + 1;
        }
    }
    input->next += (rest ? rest : line - 1) - input->next;
    input->line += input->line > 0 ? line_count : 0;
}

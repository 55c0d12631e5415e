#include "sources/trace/fst/to_vcd.h"

#include <unistd.h>

#ifdef LCDSIM_HAVE_FST

#include "base/digits.h"
#include "sources/trace/vcd/vcd.h"

#include <fstapi.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* MAX_TOKENS_BYTES holds a timestamp, and a keyword or a short value and its identifier. */
enum { BUFFER_BYTES = 1 << 15, MAX_TOKENS_BYTES = 128, MAX_SHORT_VALUE = 64 };

typedef struct {
    trace_reader *reader;
    void *fst;
    FILE *out;
    bool has_time;
    uint64_t time;
    uint32_t dump_switch_index; /* Index of the next $dumpoff or $dumpon. */
    uint64_t dump_switch_time;  /* No such switch precedes this time. */
    /* The value changes are formatted here, as stdio would take most of the conversion's time. */
    char *next;
    char buffer[BUFFER_BYTES + MAX_TOKENS_BYTES];
} converter;

/* Writes `name` and $end, replacing any text that would end the declaration early. */
static void write_name(FILE *out, const char *name) {
    (void)fputs(*name ? "" : "_", out);
    for (const char *c = name; *c; c++) {
        bool is_keyword = *c == '$' && (c == name || c[-1] == ' ') &&
                          (strncmp(c, "$end", 4) == 0 || strncmp(c, "$var", 4) == 0);
        (void)fputc(is_keyword || (unsigned char)*c < ' ' ? '_' : *c, out);
    }
    (void)fputs(" $end\n", out);
}

static bool is_logic(unsigned type) {
    return type != FST_VT_VCD_REAL && type != FST_VT_VCD_REAL_PARAMETER &&
           type != FST_VT_VCD_REALTIME && type != FST_VT_SV_SHORTREAL &&
           type != FST_VT_GEN_STRING && type != FST_VT_VCD_EVENT && type != FST_VT_VCD_PARAMETER &&
           type != FST_VT_VCD_PORT;
}

/* An identifier holds a handle in base 64, with the least significant digit first. */
enum { DIGIT_BITS = 6, DIGIT_MASK = (1 << DIGIT_BITS) - 1 };

/* Writes the identifier of `handle` to `out`, and returns its end. */
static inline char *format_identifier(char *out, fstHandle handle) {
    do
        *out++ = (char)('0' + (handle & DIGIT_MASK));
    while ((handle >>= DIGIT_BITS) > 0);
    return out;
}

static void write_variable(const converter *state, const struct fstHierVar *variable) {
    if (!is_logic(variable->typ))
        return;
    char identifier[sizeof(uint64_t)] = "";
    size_t length = (size_t)(format_identifier(identifier, variable->handle) - identifier);
    (void)fprintf(state->out, "$var wire %" PRIu32 " %s ", variable->length, identifier);
    write_name(state->out, variable->name);
    trace_sink *sink = state->reader->sink;
    sink->declare(sink, &(trace_signal){fstReaderGetCurrentFlatScope(state->fst), variable->name,
                                        vcd_make_key(identifier, length), variable->length});
}

static fstHandle decode_handle(uint64_t key) {
    fstHandle handle = 0;
    for (unsigned shift = 0; key != 0; key >>= 8, shift += DIGIT_BITS)
        handle |= (fstHandle)((uint8_t)key - '0') << shift;
    return handle;
}

static void write_scope(converter *state, const char *name) {
    fstReaderPushScope(state->fst, name, nullptr);
    (void)fputs("$scope module ", state->out);
    write_name(state->out, name);
}

static void write_declarations(converter *state) {
    FILE *out = state->out;
    (void)fprintf(out, "$timescale 1e%d s $end\n$timezero %" PRId64 " $end\n$version ",
                  fstReaderGetTimescale(state->fst), fstReaderGetTimezero(state->fst));
    write_name(out, fstReaderGetVersionString(state->fst));
    for (const struct fstHier *item; (item = fstReaderIterateHier(state->fst));) {
        if (item->htyp == FST_HT_VAR) {
            write_variable(state, &item->u.var);
        } else if (item->htyp == FST_HT_SCOPE) {
            write_scope(state, item->u.scope.name);
        } else if (item->htyp == FST_HT_UPSCOPE) {
            fstReaderPopScope(state->fst);
            (void)fputs("$upscope $end\n", out);
        } else if (item->htyp == FST_HT_ATTRBEGIN && item->u.attr.typ == FST_AT_MISC &&
                   item->u.attr.subtype == FST_MT_COMMENT) {
            (void)fputs("$comment ", out);
            write_name(out, item->u.attr.name);
        }
    }
    (void)fputs("$enddefinitions $end\n", out);
}

static void flush_buffer(converter *state) {
    (void)fwrite(state->buffer, 1, (size_t)(state->next - state->buffer), state->out);
    state->next = state->buffer;
}

/* Writes `time` if it is new, and leaves space for the tokens of one change. */
static inline void write_time(converter *state, uint64_t time) {
    if (state->next > state->buffer + BUFFER_BYTES)
        flush_buffer(state);
    if (time == state->time && state->has_time)
        return;
    state->has_time = true;
    state->time = time;
    char *next = state->next;
    *next = '#';
    next = lcd_format_digits(next + 1, time);
    *next = '\n';
    state->next = next + 1;
}

/* Writes each $dumpoff and $dumpon up to `time`. */
[[gnu::noinline]] static void write_dump_switches(converter *state, uint64_t time) {
    for (; state->dump_switch_index < fstReaderGetNumberDumpActivityChanges(state->fst);
         state->dump_switch_index++) {
        state->dump_switch_time =
            fstReaderGetDumpActivityChangeTime(state->fst, state->dump_switch_index);
        if (state->dump_switch_time > time)
            return;
        write_time(state, state->dump_switch_time);
        bool on = fstReaderGetDumpActivityChangeValue(state->fst, state->dump_switch_index);
        state->next = stpcpy(state->next, on ? "$dumpon $end\n" : "$dumpoff $end\n");
    }
    state->dump_switch_time = UINT64_MAX;
}

static inline void advance_time(converter *state, uint64_t time) {
    if (time >= state->dump_switch_time)
        write_dump_switches(state, time);
    write_time(state, time);
}

[[gnu::noinline]] static void write_vector(converter *state, const char *value) {
    size_t length = strlen(value);
    *state->next++ = 'b';
    if (length <= MAX_SHORT_VALUE) {
        state->next = stpcpy(state->next, value);
    } else {
        flush_buffer(state);
        (void)fputs(value, state->out);
    }
    *state->next++ = ' ';
}

[[gnu::flatten]] static void write_change(void *context, uint64_t time, fstHandle handle,
                                          const unsigned char *value) {
    converter *state = context;
    advance_time(state, time);
    if (value[0] && !value[1])
        *state->next++ = (char)value[0];
    else
        write_vector(state, (const char *)value);
    char *next = format_identifier(state->next, handle);
    *next = '\n';
    state->next = next + 1;
}

/* Restricts fstapi to the selected channels. The parent's sink receives the same declarations, so
 * its selection or error is the same. */
static bool select_channels(const converter *state) {
    const trace_selection *watch = &state->reader->selection;
    if (!reader_select_channels(state->reader))
        return false;
    fstReaderClrFacProcessMaskAll(state->fst);
    for (uint64_t remaining = watch->used; remaining; remaining &= remaining - 1)
        fstReaderSetFacProcessMask(state->fst,
                                   decode_handle(watch->channels[get_first_channel(remaining)].id));
    return true;
}

static int convert_with_fstapi(trace_reader *reader, const char *path, int out) {
    converter state = {.reader = reader, .fst = fstReaderOpen(path)};
    state.out = state.fst ? fdopen(out, "w") : nullptr;
    if (!state.out)
        return EXIT_FAILURE;
    state.next = state.buffer;
    write_declarations(&state);
    bool ok = fflush(state.out) == 0;
    if (ok && select_channels(&state)) {
        ok = fstReaderIterBlocks(state.fst, write_change, &state, nullptr) != 0;
        advance_time(&state, fstReaderGetEndTime(state.fst));
        flush_buffer(&state);
    }
    ok = ok && !fstReaderGetFseekFailed(state.fst);
    fstReaderClose(state.fst);
    ok = fclose(state.out) == 0 && ok;
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

#endif

int fst_to_vcd(trace_reader *reader, const char *path, int out) {
#ifdef LCDSIM_HAVE_FST
    if (!reader->options->disable_fast_paths)
        return convert_with_fstapi(reader, path, out);
#endif
    (void)reader;
    dup2(out, STDOUT_FILENO);
    execlp("fst2vcd", "fst2vcd", "-f", path, (char *)nullptr);
    return FST_NO_READER;
}

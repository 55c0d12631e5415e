/* Declarations shared by the files of the VCD reader. */
#ifndef LCDSIM_VCD_INTERNAL_H
#define LCDSIM_VCD_INTERNAL_H

#include "sources/trace/vcd/vcd.h"

enum { VCD_SLOT_BITS = 18 };

/* Values of the identifier hash table. A slot with one selected signal holds VCD_WATCHED plus its
 * index, and a slot with several holds VCD_COLLISION. */
enum { VCD_UNDECLARED, VCD_OTHER, VCD_COLLISION, VCD_WATCHED };

typedef struct {
    trace_reader *reader;
    uint8_t *slots;
    int64_t tick_fs;
    int64_t sample_ticks; /* Ticks per sample if timestamps only count samples; otherwise 0. */
    bool from_quartus;
    uint64_t window_key; /* Key of the signal that an ILA toggles for each window; otherwise 0. */
    int64_t zero_ticks;
    lcd_ps zero; /* the time of #0 */
    size_t max_identifier_length;

    /* The current token, which is not NUL-terminated and is valid until the next is read. */
    const char *token;
    size_t length;
    bool token_may_be_truncated; /* The file ends immediately after the token. */
} vcd_reader;

/* Reads the next token. Returns false at end of file or on an input error. */
bool vcd_read_token(vcd_reader *vcd);
/* Returns whether the current token equals `keyword`, ignoring case. */
bool vcd_token_equals(const vcd_reader *vcd, const char *keyword);
/* Reads tokens up to $end, and stores those that fit in `text`, separated by spaces. `*length`
 * receives the untruncated length. Returns false at end of file or on an input error. */
bool vcd_read_section(vcd_reader *vcd, char *text, size_t size, size_t *length);
/* Returns whether the current token ends the declarations. A value change or timestamp is pushed
 * back. */
bool vcd_is_past_declarations(vcd_reader *vcd);
/* Sets the error that the current token is not `expected`. Returns false. */
bool vcd_fail_unexpected_token(const vcd_reader *vcd, const char *expected);

/* Returns the hash table index of `key`. */
static inline size_t vcd_get_slot(uint64_t key) {
    return (size_t)(key * UINT64_C(0x9E3779B97F4A7C15) >> (64 - VCD_SLOT_BITS));
}

/* Returns whether `c` separates tokens. Other control characters do not, so that corruption is
 * detected. */
static inline bool vcd_is_whitespace(char c) {
    return c == '\n' || c == ' ' || (c >= '\t' && c <= '\r');
}

/* Parses the declarations and passes the signals to the sink. Returns false on an error. */
bool vcd_read_header(vcd_reader *vcd);
/* Determines the duration of a tick, possibly by reading ahead and rewinding. Returns false on an
 * error. */
bool vcd_resolve_timescale(vcd_reader *vcd);
/* Parses the value changes and passes the selected ones to the sink. Returns false on an error or
 * if the sink stops. */
bool vcd_read_changes(vcd_reader *vcd);

#endif

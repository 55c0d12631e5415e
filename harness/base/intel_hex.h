/* Decodes the records of an Intel HEX file. */
#ifndef LCDSIM_INTEL_HEX_H
#define LCDSIM_INTEL_HEX_H

#include "base/problem.h"

#include <stdint.h>

typedef struct {
    uint64_t base;    /* from the last extended address record */
    uint64_t address; /* includes `base` */
    size_t size;      /* 0 unless it is a data record */
    bool is_end;
    uint8_t data[UINT8_MAX];
} lcd_hex_record;

/* Returns whether the `length` characters at `line` are a colon and hexadecimal digits. */
bool lcd_is_hex_record(const char *line, size_t length);
/* Replaces `record`, which is zeroed or the previous one, with the `length` characters at `line`.
 * Returns false if they are malformed. */
bool lcd_parse_hex_record(const char *line, size_t length, lcd_hex_record *record,
                          lcd_problem *error);

#endif

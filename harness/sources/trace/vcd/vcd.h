/* The reader of value change dumps (VCD), from a simulator or a logic analyser. */
#ifndef LCDSIM_TRACE_VCD_H
#define LCDSIM_TRACE_VCD_H

#include "sources/trace/reader.h"
#include "sources/trace/scan.h"

extern const trace_format vcd_format;

/* Returns the signal id for `identifier`: its bytes in little-endian order if `length` is at most
 * 7, and otherwise a hash. */
static inline uint64_t vcd_make_key(const char *identifier, size_t length) {
    uint64_t key = 0;
    if (length < sizeof key) {
        while (length-- > 0)
            key = key << 8 | (uint8_t)identifier[length];
        return key;
    }
    /* The last word may overlap the one before it. */
    const char *last = identifier + length - sizeof key;
    for (key = length;; identifier += sizeof key) {
        key ^= load_word(identifier < last ? identifier : last);
        key = (key ^ key >> 32) * UINT64_C(0xD6E8FEB86659FD93);
        key = (key ^ key >> 32) * UINT64_C(0xD6E8FEB86659FD93);
        if (identifier >= last)
            return (key ^ key >> 32) | UINT64_C(1) << 63;
    }
}

#endif

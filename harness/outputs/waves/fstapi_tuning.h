/* Included before the source of fstapi, to replace the calls that dominate its time. */
#ifndef LCDSIM_FSTAPI_TUNING_H
#define LCDSIM_FSTAPI_TUNING_H

#include <stdio.h>
#include <string.h>
#include <zlib.h>

/* As fwrite, without its overhead for the few bytes of each timestamp. */
static inline size_t write_items(const void *items, size_t size, size_t count, FILE *out) {
    enum { MAX_VARINT_BYTES = 10 };
    if (count != 1 || size == 0 || size > MAX_VARINT_BYTES)
        return fwrite(items, size, count, out);
    for (size_t i = 0; i < size; i++)
        if (putc_unlocked(((const unsigned char *)items)[i], out) == EOF)
            return 0;
    return 1;
}

/* As memcpy, without a call for the one byte of a scalar's value. */
static inline void *copy_bytes(void *to, const void *from, size_t size) {
    return size == 1 ? memcpy(to, from, 1) : memcpy(to, from, size);
}

#undef memcpy
#define memcpy copy_bytes
#define fwrite write_items
/* fstapi compresses the time table at level 9. */
#define compress2(out, out_size, in, in_size, level)                                               \
    compress2(out, out_size, in, in_size, Z_BEST_SPEED)

#endif

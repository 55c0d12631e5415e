#include "sources/trace/scan.h"

#ifdef __SSE2__
const struct scan_vectors scan_constants = {
    .zeros = {EACH_BYTE('0'), EACH_BYTE('0')},
    .pair_weights = {0x0A010A010A010A01, 0x0A010A010A010A01},
    .digit_bias = {EACH_BYTE(0x80 - 10), EACH_BYTE(0x80 - 10)},
};
#endif

static size_t skip_repeated_bytes(const uint8_t *bytes, size_t offset, size_t size, size_t stride,
                                  const uint8_t *mask, size_t mask_offset) {
    const uint8_t *before = bytes - stride;
    while (offset < size &&
           !((bytes[offset] ^ before[offset]) & (mask ? mask[mask_offset++] : 0xFF)))
        offset++;
    return offset;
}

size_t skip_repeats_portably(const uint8_t *bytes, size_t size, size_t stride,
                             const uint8_t *mask) {
    size_t offset = 0;
    size_t mask_offset = 0;
    for (; offset + sizeof(uint64_t) <= size; offset += sizeof(uint64_t)) {
        uint64_t change = load_word(bytes + offset) ^ load_word(bytes + offset - stride);
        if (change & (mask ? load_word(mask + mask_offset) : UINT64_MAX))
            break;
        mask_offset += sizeof(uint64_t);
        mask_offset = mask_offset == SCAN_BLOCK * stride ? 0 : mask_offset;
    }
    return skip_repeated_bytes(bytes, offset, size, stride, mask, mask_offset);
}

#ifdef __SSE2__

static __m128i load_block(const uint8_t *bytes) {
    return _mm_loadu_si128((const __m128i *)(const void *)bytes);
}

size_t skip_repeats(const uint8_t *bytes, size_t size, size_t stride, const uint8_t *mask) {
    size_t offset = 0;
    size_t mask_offset = 0;
    for (; offset + SCAN_BLOCK <= size; offset += SCAN_BLOCK) {
        __m128i change =
            _mm_xor_si128(load_block(bytes + offset), load_block(bytes + offset - stride));
        if (mask)
            change = _mm_and_si128(change, load_block(mask + mask_offset));
        unsigned same = (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(change, _mm_setzero_si128()));
        if (same != 0xFFFF)
            return offset + (size_t)__builtin_ctz(~same);
        mask_offset += SCAN_BLOCK;
        mask_offset = mask_offset == SCAN_BLOCK * stride ? 0 : mask_offset;
    }
    return skip_repeated_bytes(bytes, offset, size, stride, mask, mask_offset);
}

#else

size_t skip_repeats(const uint8_t *bytes, size_t size, size_t stride, const uint8_t *mask) {
    return skip_repeats_portably(bytes, size, stride, mask);
}

#endif

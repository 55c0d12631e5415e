/* The readers' inner loops, using SSE2 where available and 64-bit words otherwise. */
#ifndef LCDSIM_TRACE_SCAN_H
#define LCDSIM_TRACE_SCAN_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* A scan may read up to SCAN_SPAN bytes past where it stops. */
enum { SCAN_BLOCK = 16, SCAN_SPAN = 64 };

#define EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))

#ifdef __SSE2__
/* Defined in scan.c, so that each is a memory operand. GCC would rebuild a visible constant in a
 * register for each line of the input. */
[[gnu::visibility("hidden")]] extern const struct scan_vectors {
    __m128i zeros;        /* '0' in each byte */
    __m128i pair_weights; /* 10 and 1 */
    __m128i digit_bias;   /* sets the top bit of a byte above 9 */
} scan_constants;
#endif

/* Returns eight bytes as a little-endian word. */
static inline uint64_t load_word(const void *bytes) {
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

/* As skip_levels, without SSE2. */
static inline const char *skip_levels_portably(const char *text) {
    while ((load_word(text) | EACH_BYTE(1)) == EACH_BYTE('1'))
        text += sizeof(uint64_t);
    while ((*text | 1) == '1' || (*text | 2) == 'z')
        text++;
    return text;
}

/* Returns the first character of `text` that is not 0, 1, x or z. */
static inline const char *skip_levels(const char *text) {
#ifdef __SSE2__
    for (;;) {
        __m128i block = _mm_loadu_si128((const __m128i *)(const void *)text);
        __m128i known = _mm_cmpeq_epi8(_mm_or_si128(block, _mm_set1_epi8(1)), _mm_set1_epi8('1'));
        unsigned levels = (unsigned)_mm_movemask_epi8(known);
        if (levels == 0xFFFF) {
            text += SCAN_BLOCK;
            continue;
        }
        const char *end = text + (unsigned)__builtin_ctz(~levels);
        if ((*end | 2) != 'z')
            return end;
        __m128i other = _mm_cmpeq_epi8(_mm_or_si128(block, _mm_set1_epi8(2)), _mm_set1_epi8('z'));
        text += (unsigned)__builtin_ctz(~(levels | (unsigned)_mm_movemask_epi8(other)));
    }
#else
    return skip_levels_portably(text);
#endif
}

/* As find_line_feeds, without SSE2. */
static inline uint64_t find_line_feeds_portably(const char *text) {
    uint64_t found = 0;
    for (unsigned offset = 0; offset < SCAN_SPAN; offset += sizeof(uint64_t)) {
        uint64_t word = load_word(text + offset) ^ EACH_BYTE('\n');
        uint64_t zeros =
            ((((word & EACH_BYTE(0x7F)) + EACH_BYTE(0x7F)) | word) >> 7 & EACH_BYTE(1)) ^
            EACH_BYTE(1);
        found |= (zeros * UINT64_C(0x0102040810204080) >> 56) << offset;
    }
    return found;
}

/* Returns a mask of the line feeds in the next SCAN_SPAN bytes of `text`. */
static inline uint64_t find_line_feeds(const char *text) {
#ifdef __SSE2__
    uint64_t found = 0;
#pragma GCC unroll 4
    for (unsigned offset = 0; offset < SCAN_SPAN; offset += SCAN_BLOCK) {
        __m128i block = _mm_loadu_si128((const __m128i *)(const void *)(text + offset));
        found |= (uint64_t)_mm_movemask_epi8(_mm_cmpeq_epi8(block, _mm_set1_epi8('\n'))) << offset;
    }
    return found;
#else
    return find_line_feeds_portably(text);
#endif
}

/* Returns the value of eight decimal digits, one per byte of `word`, with the last digit in the
 * highest byte. */
static inline uint64_t convert_digits(uint64_t word) {
    word = (word * (10 << 8 | 1) >> 8) & UINT64_C(0x00FF00FF00FF00FF);
    word = (word * (100 << 16 | 1) >> 16) & UINT64_C(0x0000FFFF0000FFFF);
    return word * (UINT64_C(10000) << 32 | 1) >> 32;
}

/* Appends the decimal digits at `text` to `*value`, which overflows after 19 digits. Returns the
 * end of the digits. */
static inline const char *scan_digits(const char *text, uint64_t *value) {
    static const uint32_t powers[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000};
    for (;; text += sizeof(uint64_t)) {
        uint64_t word = load_word(text) ^ EACH_BYTE('0');
        uint64_t non_digits = ((word + EACH_BYTE(0x80 - 10)) | word) & EACH_BYTE(0x80);
        if (non_digits) {
            unsigned bits = (unsigned)__builtin_ctzll(non_digits) - 7;
            *value = *value * powers[bits / 8] + convert_digits(word << 8 << (56 - bits));
            return text + bits / 8;
        }
        *value = *value * 100000000 + convert_digits(word);
    }
}

/* Returns SCAN_BLOCK bytes, of which the last `count` are 0xFF and the others 0. */
static inline const uint8_t *get_suffix_mask(size_t count) {
    static const uint64_t masks[] = {0, 0, UINT64_MAX, UINT64_MAX};
    return (const uint8_t *)masks + count;
}

/* As parse_digits_before, without SSE2. */
static inline bool parse_digits_before_portably(const char *end, size_t count, uint64_t *value) {
    *value = 0;
    return scan_digits(end - count, value) == end;
}

/* Parses the `count` characters before `end`, which is no digit, into `*value`. Returns whether all
 * are decimal digits. `count` is at most SCAN_BLOCK, and that many bytes must precede `end`. */
static inline bool parse_digits_before(const char *end, size_t count, uint64_t *value) {
#ifdef __SSE2__
    __m128i text = _mm_loadu_si128((const __m128i *)(const void *)(end - SCAN_BLOCK));
    __m128i mask = _mm_loadu_si128((const __m128i *)(const void *)get_suffix_mask(count));
    __m128i digits = _mm_and_si128(_mm_xor_si128(text, scan_constants.zeros), mask);
    __m128i pairs = _mm_srli_epi16(_mm_mullo_epi16(digits, scan_constants.pair_weights), 8);
    __m128i fours = _mm_madd_epi16(pairs, _mm_set1_epi32(1 << 16 | 100));
    __m128i eights = _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000));
    uint64_t halves = load_word(&eights);
    *value = (halves & UINT32_MAX) * 100000000 + (halves >> 32);
    return _mm_movemask_epi8(_mm_adds_epu8(digits, scan_constants.digit_bias)) == 0;
#else
    return parse_digits_before_portably(end, count, value);
#endif
}

/* Returns the offset of the first of `size` bytes that differs from the byte `stride` before it, or
 * `size`. Only bits in `mask` are compared; it holds one record's mask SCAN_BLOCK times, and
 * nullptr selects all bits. */
size_t skip_repeats(const uint8_t *bytes, size_t size, size_t stride, const uint8_t *mask);
/* As skip_repeats, without SSE2. */
size_t skip_repeats_portably(const uint8_t *bytes, size_t size, size_t stride, const uint8_t *mask);

#endif

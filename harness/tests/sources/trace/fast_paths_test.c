/* Compares the readers' fast paths with the reference parsers on random input. The seed is the
 * test's index. */
#include "base/digits.h"
#include "base/memory.h"
#include "sources/trace/scan.h"
#include "tests/support/rng.h"
#include "tests/support/trace_checks.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Large enough to span several input windows. */
enum { FILE_BYTES = 150000, SEEDS = 12 };

static rng source;

static unsigned get_random_below(unsigned limit) {
    return rng_next_below(&source, limit);
}

#define ANY_OF(array) (array)[get_random_below(LCD_COUNT_OF(array))]

static void fill_random_text(char *text, size_t size, const char *common_characters) {
    for (size_t i = 0; i < size; i++)
        text[i] =
            (char)(get_random_below(40)
                       ? common_characters[get_random_below((unsigned)strlen(common_characters))]
                       : (char)get_random_below(256));
}

START_TEST(test_text_scans_match_byte_loop) {
    source = rng_create(1);
    for (int round = 0; round < 3000; round++) {
        char text[200 + SCAN_SPAN] = "";
        fill_random_text(text, 200, round % 2 ? "01" : "01xz\n\x0B\x8A");
        const char *end = text + strspn(text, "01xz");
        uint64_t feeds = 0;
        for (unsigned at = 0; at < SCAN_SPAN; at++)
            feeds |= (uint64_t)(text[at] == '\n') << at;
        ck_assert(skip_levels(text) == end && skip_levels_portably(text) == end &&
                  find_line_feeds(text) == feeds && find_line_feeds_portably(text) == feeds);
    }
}

START_TEST(test_digit_scan_matches_strtoull) {
    source = rng_create(3);
    for (int round = 0; round < 3000; round++) {
        char text[19 + SCAN_SPAN] = "";
        fill_random_text(text, 19, round % 2 ? "0123456789" : "0123456789/:\xB0");
        size_t length = strspn(text, "0123456789");
        uint64_t value = 0;
        ck_assert(scan_digits(text, &value) == text + length &&
                  value == (length > 0 ? strtoull(text, nullptr, 10) : 0));
    }
}

START_TEST(test_digit_block_parser_matches_strtoull) {
    source = rng_create(4);
    for (int round = 0; round < 3000; round++) {
        char text[SCAN_BLOCK + SCAN_SPAN] = "";
        fill_random_text(text, SCAN_BLOCK, "0123456789");
        size_t count = 1 + get_random_below(SCAN_BLOCK);
        const char *end = text + SCAN_BLOCK;
        bool is_number = strspn(end - count, "0123456789") == count;
        uint64_t value = 0;
        uint64_t portable_value = 0;
        ck_assert(parse_digits_before(end, count, &value) == is_number &&
                  parse_digits_before_portably(end, count, &portable_value) == is_number);
        ck_assert(!is_number ||
                  (value == strtoull(end - count, nullptr, 10) && value == portable_value));
    }
}

START_TEST(test_digit_formatter_matches_printf) {
    source = rng_create(5);
    for (unsigned round = 0; round < 6400; round++) {
        uint64_t value = round == 0 ? UINT64_MAX : rng_next_bits(&source) >> round % 64;
        value -= round % 3 == 1 ? value % 100000000 : 0;
        char expected[LCD_MAX_DIGITS + 1];
        char actual[LCD_MAX_DIGITS + 1];
        (void)snprintf(expected, sizeof expected, "%" PRIu64, value);
        *lcd_format_digits(actual, value) = '\0';
        ck_assert_str_eq(actual, expected);
    }
}

START_TEST(test_repeat_scans_match_byte_loop) {
    source = rng_create(2);
    for (int round = 0; round < 3000; round++) {
        size_t stride = 1 + get_random_below(9);
        size_t size = get_random_below(400);
        uint8_t bytes[410] = {0};
        uint8_t mask[SCAN_BLOCK * 9] = {0};
        for (size_t i = 0; i < SCAN_BLOCK * stride; i++)
            mask[i] = i >= stride ? mask[i - stride]
                      : round % 2 ? (uint8_t)get_random_below(256)
                                  : 0xFF;
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] =
                (uint8_t)(i < stride ? get_random_below(256)
                                     : bytes[i - stride] ^
                                           (get_random_below(150) ? 0 : 1U << get_random_below(8)));
        size_t same = 0;
        while (same < size && !((bytes[same] ^ bytes[same + stride]) & mask[same % stride]))
            same++;
        const uint8_t *optional_mask = round % 2 ? mask : nullptr;
        ck_assert(skip_repeats(bytes + stride, size, stride, optional_mask) == same &&
                  skip_repeats_portably(bytes + stride, size, stride, optional_mask) == same);
    }
}

/* Compares both readers on a file from `write`. An odd seed corrupts one byte, which both must
 * handle identically. */
static void compare_generated_file(void (*write)(FILE *out), int seed) {
    const char *path = get_scratch_path("random");
    FILE *out = fopen(path, "w");
    ck_assert_ptr_nonnull(out);
    source = rng_create((uint64_t)seed);
    write(out);
    if (seed % 2 && fseek(out, FILE_BYTES / 2 + get_random_below(FILE_BYTES / 2), SEEK_SET) == 0)
        (void)fputc((int)get_random_below(128), out);
    ck_assert_int_eq(fclose(out), 0);
    bool is_sound = false;
    ck_assert(do_readers_agree(path, (trace_options){0}, &is_sound));
    ck_assert(is_sound || seed % 2);
}

static void write_vcd(FILE *out) {
    static const char *const bits[] = {
        "e",        "rs_with_a_long_code", "1", "ee", "b", "#", "$", "1234567",
        "12345678", "rs_with_a_long_codf"};
    static const char *const buses[] = {"d", "dd", "0", "#1", "b1", "e!", "\xC3\xA9"};
    static const char *const ends[] = {"\n", "\n", "\n", "\n", "\r\n", " ", " \n\n", "\t"};
    (void)fputs("$timescale 1 ns $end\n", out);
    for (size_t i = 0; i < LCD_COUNT_OF(bits); i++)
        (void)fprintf(out, "$var wire 1 %s %s $end\n", bits[i], i == 0 ? "e" : i == 1 ? "rs" : "n");
    for (size_t i = 0; i < LCD_COUNT_OF(buses); i++)
        (void)fprintf(out, "$var wire %d %s %s $end\n", i == 0 ? 8 : 90, buses[i],
                      i == 0 ? "db" : "n");
    (void)fputs("$enddefinitions $end\n", out);
    for (unsigned time = 0; ftell(out) < FILE_BYTES; (void)fputs(ANY_OF(ends), out)) {
        unsigned kind = get_random_below(40);
        const char *bus = ANY_OF(buses);
        if (kind < 6) {
            (void)fprintf(out, "#%u", time += get_random_below(3) * 500);
        } else if (kind < 20) {
            (void)fprintf(out, "%c%s", "0101xzUH"[get_random_below(8)], ANY_OF(bits));
        } else if (kind == 20) {
            (void)fputs("$comment\n1e\n#0\n$end", out);
        } else {
            (void)fputc('b', out);
            for (unsigned count = 1 + get_random_below(bus == buses[0] ? 8 : 90); count > 0;
                 count--)
                (void)fputc(get_random_below(50) ? "01"[get_random_below(2)]
                                                 : "xzXL"[get_random_below(4)],
                            out);
            (void)fprintf(out, "%s%s", get_random_below(20) ? " " : "\n", bus);
        }
    }
}

static const struct {
    const char *heading;
    const char *separator;
    const char *end;
    int decimals; /* negative for no time */
    int first;
} layouts[] = {
    {"", ",", "\n", -1, 0},           {"", ", ", "\r\n", -1, 0},
    {"Time [us]", ",", "\n", 1, 0},   {"Time [ms]", ";", "\r\n", 3, -500},
    {"Time [ns]", ",", "\n", 6, -90}, {"Sample", "\t", "\n", 0, 7},
    {"time/20ns", " ", "\n", 0, 0},   {"Time [us]", ",", "\r", 15, 0},
};

static void write_csv(FILE *out) {
    size_t pick = source.seed / 2;
    const char *between = layouts[pick].separator;
    const char *end = layouts[pick].end;
    int decimals = layouts[pick].decimals;
    (void)fprintf(out, "%s%s%s", pick < 2 || pick == 5 ? "; Samplerate: 3 MHz" : "", end,
                  layouts[pick].heading);
    static const char *const names[] = {"RS", "E", "DB[7:4]", "RW", "spare", "other"};
    for (size_t column = 0; column < LCD_COUNT_OF(names); column++)
        (void)fprintf(out, "%s%s", column > 0 || decimals >= 0 ? between : "", names[column]);
    (void)fputs(end, out);
    for (unsigned row = 0, bits = 0; ftell(out) < FILE_BYTES; row++) {
        bits ^= get_random_below(pick % 2 ? 2 : 30) ? 0 : 1U << get_random_below(9);
        if (decimals >= 0)
            (void)fprintf(out, "%d", layouts[pick].first + 2 * (int)row);
        if (decimals > 0)
            (void)fprintf(out, "%c%0*u", *between == ';' ? ',' : '.', decimals,
                          get_random_below(10));
        (void)fprintf(out, "%s%u%s%u%s%u%s%c%s%u%s\"%u\"%s", decimals >= 0 ? between : "", bits & 1,
                      between, bits >> 1 & 1, between, bits >> 2 & 7, between,
                      "01xz"[bits >> 5 & 3], between, bits >> 7 & 1, between, bits >> 8, end);
        if (!get_random_below(500))
            (void)fprintf(out, "; a comment%s", end);
    }
}

START_TEST(test_vcd_fast_path_matches_reference) {
    compare_generated_file(write_vcd, _i);
}

START_TEST(test_csv_fast_path_matches_reference) {
    compare_generated_file(write_csv, _i);
}

START_TEST(test_sigrok_fast_path_matches_reference) {
    size_t unit = (size_t)_i;
    uint8_t *samples = lcd_allocate(FILE_BYTES, 1);
    source = rng_create(unit);
    for (size_t i = unit; i < FILE_BYTES; i++)
        samples[i] =
            (uint8_t)(samples[i - unit] ^ (get_random_below(40) ? 0 : 1U << get_random_below(8)));
    char *text = lcd_format("capturefile=logic-1\nsamplerate=12 MHz\nunitsize=%d\nprobe1=D4\n"
                            "probe2=D5\nprobe3=D6\nprobe4=D7\nprobe6=RS\nprobe%d=E\n",
                            _i, 8 * _i);
    const zip_member members[] = {{"metadata", text, strlen(text)},
                                  {"logic-1", samples, FILE_BYTES}};
    const char *path = get_scratch_path("random.sr");
    bool is_sound = false;
    ck_assert(write_zip(path, members, LCD_COUNT_OF(members), false));
    ck_assert(do_readers_agree(path, (trace_options){0}, &is_sound) && is_sound);
    free(text);
    free(samples);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_text_scans_match_byte_loop);
    tcase_add_test(tests, test_digit_scan_matches_strtoull);
    tcase_add_test(tests, test_digit_block_parser_matches_strtoull);
    tcase_add_test(tests, test_digit_formatter_matches_printf);
    tcase_add_test(tests, test_repeat_scans_match_byte_loop);
    tcase_add_loop_test(tests, test_vcd_fast_path_matches_reference, 0, SEEDS);
    tcase_add_loop_test(tests, test_csv_fast_path_matches_reference, 0, 2 * LCD_COUNT_OF(layouts));
    tcase_add_loop_test(tests, test_sigrok_fast_path_matches_reference, 1, 6);
}

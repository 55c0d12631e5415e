#include "base/line_reader.h"
#include "base/memory.h"
#include "tests/support/trace_checks.h"

#include <stdio.h>
#include <stdlib.h>

#define DEVICE "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\n"
#define PROBES "probe1=RS\nprobe2=E\nprobe5=D4\nprobe6=D5\nprobe7=D6\nprobe8=D7\n"
#define METADATA DEVICE "samplerate=1 MHz\nunitsize=1\n" PROBES
#define TEXT(name, text) {name, text, sizeof(text) - 1}

/* One 'H', with RS in bit 0, E in bit 1 and the nibble on top. */
static const uint8_t samples[] = {0x41, 0x43, 0x41, 0x81, 0x83, 0x81};

static const char *write_sr(const zip_member *members, size_t count) {
    const char *path = get_scratch_path("capture.sr");
    ck_assert(write_zip(path, members, count, false));
    return path;
}

static bool check_members(const zip_member *members, size_t count) {
    return check_path(write_sr(members, count), (trace_options){0});
}

static void assert_shows_h(void) {
    ck_assert_str_eq(get_top_row(), "H");
    ck_assert_int_eq(lcd_session_get_time(outcome.session), 6 * LCD_US);
}

START_TEST(test_old_layout_with_single_member_is_read) {
    const zip_member members[] = {TEXT("metadata",
                                       "[device 1]\r\ncapturefile = logic-1\r\ntotal probes = 8\r\n"
                                       "samplerate = 1000000\r\n" PROBES),
                                  {"logic-1", samples, sizeof samples}};
    ASSERT_READ(check_members(members, LCD_COUNT_OF(members)));
    assert_shows_h();
}

START_TEST(test_chunks_are_ordered_by_number_and_analog_is_skipped) {
    const zip_member members[] = {{"logic-1-2", samples + 2, 4},
                                  TEXT("analog-1-9-1", "volts"),
                                  {"logic-1-1", samples, 2},
                                  TEXT("metadata", METADATA "total analog=1\nanalog9=EN\n")};
    ASSERT_READ(check_members(members, LCD_COUNT_OF(members)));
    assert_shows_h();
}

START_TEST(test_sample_may_span_chunks) {
    size_t unit = (size_t)_i;
    uint8_t wide[sizeof samples * 9];
    for (size_t i = 0; i < sizeof samples * unit; i++)
        wide[i] = i % unit == unit - 1 ? samples[i / unit] : (uint8_t)(i * 37);
    int top = 8 * _i;
    char *text = lcd_format(DEVICE "samplerate=1 MHz\nunitsize=%d\nprobe%d=RS\nprobe%d=E\n"
                                   "probe%d=D4\nprobe%d=D5\nprobe%d=D6\nprobe%d=D7\n",
                            _i, top - 7, top - 6, top - 3, top - 2, top - 1, top);
    const zip_member members[] = {{"metadata", text, strlen(text)},
                                  {"logic-1-1", wide, 5},
                                  {"logic-1-2", wide + 5, sizeof samples * unit - 5}};
    ASSERT_READ(check_members(members, LCD_COUNT_OF(members)));
    assert_shows_h();
    free(text);
}

START_TEST(test_partial_last_sample_is_flagged) {
    const zip_member members[] = {TEXT("metadata", METADATA "unitsize=4\n"),
                                  {"logic-1-1", samples, sizeof samples}};
    ASSERT_READ(check_members(members, LCD_COUNT_OF(members)));
    ck_assert(outcome.session->truncated);
}

static const trace_example bad_metadata[] = {
    {DEVICE "unitsize=1\n" PROBES, "add --sample-rate"},
    {METADATA "samplerate=fast\nunitsize=0\n", "'0' for unitsize"},
    {METADATA "unitsize=99999999999999999999\n", "limit of 512"},
    {METADATA "probe4097=RW\n", "limit of 4096"},
    {METADATA "capturefile=other\n", "other: no such member"},
    {"[device 1]\nsamplerate=1 MHz\ntotal analog=1\nanalog1=E\n", "no logic channels"},
};

START_TEST(test_invalid_metadata_is_rejected) {
    const zip_member members[] = {
        {"metadata", bad_metadata[_i].text, strlen(bad_metadata[_i].text)},
        {"logic-1-1", samples, sizeof samples}};
    ck_assert(!check_members(members, LCD_COUNT_OF(members)));
    ASSERT_CONTAINS(outcome.error.text, bad_metadata[_i].expected_message);
}

START_TEST(test_vivado_archive_error_suggests_command) {
    const zip_member members[] = {TEXT("waveform.csv", "Sample in Buffer\n")};
    ck_assert(!check_members(members, LCD_COUNT_OF(members)));
    ASSERT_CONTAINS(outcome.error.text, "unzip -p FILE waveform.csv");
}

START_TEST(test_probes_beyond_sample_size_are_ignored) {
    const zip_member members[] = {TEXT("metadata", METADATA "probe9=RW\n"),
                                  {"logic-1-1", samples, sizeof samples}};
    ASSERT_READ(check_members(members, LCD_COUNT_OF(members)));
    assert_shows_h();
}

START_TEST(test_missing_chunk_is_rejected) {
    const zip_member members[] = {
        TEXT("metadata", METADATA), {"logic-1-1", samples, 3}, {"logic-1-3", samples + 3, 3}};
    ck_assert(!check_members(members, LCD_COUNT_OF(members)));
    ASSERT_CONTAINS(outcome.error.text, "logic-1-2");
}

START_TEST(test_corrupt_byte_never_gives_wrong_screen) {
    const zip_member members[] = {TEXT("metadata", METADATA),
                                  {"logic-1-1", samples, sizeof samples}};
    char *bytes = nullptr;
    size_t size = 0;
    size_t rejected_count = 0;
    ASSERT_OK(lcd_read_file(write_sr(members, LCD_COUNT_OF(members)), &bytes, &size, &error));
    for (size_t at = 0; at < size; at++) {
        bytes[at] ^= 0x10;
        if (check_path(write_scratch_file("corrupt.sr", bytes, size), (trace_options){0}))
            assert_shows_h();
        else
            rejected_count++;
        bytes[at] ^= 0x10;
    }
    ck_assert_uint_gt(rejected_count, sizeof METADATA + sizeof samples);
    free(bytes);
}

START_TEST(test_oversized_metadata_is_rejected) {
    char *text = lcd_allocate(TRACE_MAX_LINE_BYTES + 1, 1);
    ck_assert(!check_members(&(zip_member){"metadata", text, TRACE_MAX_LINE_BYTES + 1}, 1));
    ASSERT_CONTAINS(outcome.error.text, "limit of 1048576 bytes");
    free(text);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_old_layout_with_single_member_is_read);
    tcase_add_test(tests, test_chunks_are_ordered_by_number_and_analog_is_skipped);
    tcase_add_loop_test(tests, test_sample_may_span_chunks, 1, 10);
    tcase_add_test(tests, test_partial_last_sample_is_flagged);
    ADD_FOR_EACH(tests, test_invalid_metadata_is_rejected, bad_metadata);
    tcase_add_test(tests, test_vivado_archive_error_suggests_command);
    tcase_add_test(tests, test_probes_beyond_sample_size_are_ignored);
    tcase_add_test(tests, test_missing_chunk_is_rejected);
    tcase_add_test(tests, test_corrupt_byte_never_gives_wrong_screen);
    tcase_add_test(tests, test_oversized_metadata_is_rejected);
}

/* Tests the waveform and HTML outputs in cases that a vector cannot produce. */
#include "base/memory.h"
#include "outputs/html/html.h"
#include "outputs/waves/event_sorter.h"
#include "outputs/waves/waves.h"
#include "session/probes.h"
#include "tests/support/fixture.h"
#include "tests/support/suite.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

static const char *read_scratch_file(const char *name) {
    static char text[1 << 18];
    FILE *file = fopen(get_scratch_path(name), "r");
    ck_assert(file);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    (void)fclose(file);
    return text;
}

START_TEST(test_events_are_sorted_by_time_then_arrival) {
    static const lcd_ps times[] = {5, 9, 7, 9, -3, 12, 7, 5};
    event_sorter entries = {0};
    for (unsigned i = 0; i < LCD_COUNT_OF(times); i++)
        event_sorter_add(&entries, times[i], i, (char[]){(char)('a' + i), '\0'});
    event_sorter_rewind(&entries);
    char order[LCD_COUNT_OF(times) + 1] = "";
    track_event entry;
    for (size_t i = 0; i < LCD_COUNT_OF(times) && event_sorter_read(&entries, &entry); i++)
        order[i] = entry.text[0];
    ck_assert_str_eq(order, "eahcgbdf");
    ck_assert(!event_sorter_read(&entries, &entry) && !entries.has_failed);
    event_sorter_close(&entries);
}
END_TEST

START_TEST(test_each_rule_gets_marker_before_repeats) {
    session_fixture fixture = fixture_create("16x2");
    fixture_initialize_display(&fixture, create_waves_output(get_scratch_path("many.fst")));
    for (int i = 0; i < 40; i++) {
        fixture_send_strobe(&fixture, 0x80);
        fixture_wait(&fixture, 2 * LCD_US);
    }
    fixture_wait(&fixture, LCD_MS);
    fixture_send_strobe(&fixture, LCD_RS | 'a');
    fixture_set_pins(&fixture, 0, LCD_MS);
    ASSERT_OK(fixture_finish(&fixture));
    ASSERT_CONTAINS(read_scratch_file("many.gtkw"),
                    "Vbusy\n[markername] Waddr-hold, data-hold\n[markername] Xfirst strobe\n");
}
END_TEST

START_TEST(test_probe_name_is_one_token_in_view) {
    static lcd_probes probes;
    lcd_probes_add(&probes, (lcd_probe_info){.name = "a b\n^>1 c", .width = 3, .in_view = true});
    session_fixture fixture = fixture_create("16x2");
    fixture.session->signals = &probes;
    fixture_initialize_display(&fixture, create_waves_output(get_scratch_path("probe.fst")));
    ASSERT_OK(fixture_finish(&fixture));
    ASSERT_CONTAINS(read_scratch_file("probe.gtkw"), "\nlcdsim.host.a_b___1_c[2:0]\n");
}
END_TEST

START_TEST(test_full_disk_during_fst_write_is_reported) {
    session_fixture fixture = fixture_create("16x2");
    fixture_initialize_display(&fixture, create_waves_output(get_scratch_path("full.fst")));
    lcd_port_advance(fixture.session->port, fixture.now);
    /* The spool is then on disk already, and only the waveform is left to fail. */
    (void)fflush(nullptr);
    struct rlimit original;
    ck_assert(getrlimit(RLIMIT_FSIZE, &original) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){600, original.rlim_max});
    bool finished = fixture_finish(&fixture);
    setrlimit(RLIMIT_FSIZE, &original);
    ck_assert(!finished && access(get_scratch_path("full.fst"), F_OK) != 0);
    ASSERT_CONTAINS(error.text, "full.fst: cannot write it: File too large");
}
END_TEST

START_TEST(test_outputs_cover_full_time_range) {
    session_fixture fixture = fixture_create("16x2");
    fixture.now = -LCD_TIME_MAX + 1;
    fixture.source.power_on = LCD_TIME_MAX - LCD_S;
    lcd_session_add_output(fixture.session, create_html_output(get_scratch_path("wide.html")));
    fixture_initialize_display(&fixture, create_waves_output(get_scratch_path("wide.fst")));
    fixture_wait(&fixture, LCD_TIME_MAX - LCD_MS - fixture.now);
    fixture_send_text(&fixture, "end");
    ASSERT_OK(fixture_finish(&fixture));
    ASSERT_CONTAINS(read_scratch_file("wide.html"), "measured: -7999998.949 s");
    ASSERT_CONTAINS(read_scratch_file("wide.gtkw"), " 50000700000 50101400000 ");
}
END_TEST

START_TEST(test_identical_status_reads_share_a_row) {
    session_fixture fixture = fixture_create("16x2");
    fixture_initialize_display(&fixture, create_html_output(get_scratch_path("polls.html")));
    for (int i = 0; i < 3; i++) {
        fixture_send_strobe(&fixture, LCD_RW);
        fixture_wait(&fixture, LCD_US);
    }
    ASSERT_OK(fixture_finish(&fixture));
    ASSERT_CONTAINS(read_scratch_file("polls.html"), "<td>Status ready 0x00, 3 times</td>");
}
END_TEST

START_TEST(test_oversized_page_is_rejected) {
    char *name = lcd_allocate(HTML_MAX_BYTES / 5 + 1, 1);
    memset(name, '<', HTML_MAX_BYTES / 5);
    session_fixture fixture = fixture_create("16x2");
    lcd_session_set_pin_name(fixture.session, LCD_ROLE_E, name);
    free(name);
    fixture_initialize_display(&fixture, create_html_output(get_scratch_path("big.html")));
    ck_assert(!fixture_finish(&fixture) && access(get_scratch_path("big.html"), F_OK) != 0);
    ASSERT_CONTAINS(error.text, "limit of 8 MiB");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_events_are_sorted_by_time_then_arrival);
    tcase_add_test(tests, test_each_rule_gets_marker_before_repeats);
    tcase_add_test(tests, test_probe_name_is_one_token_in_view);
    tcase_add_test(tests, test_full_disk_during_fst_write_is_reported);
    tcase_add_test(tests, test_outputs_cover_full_time_range);
    tcase_add_test(tests, test_identical_status_reads_share_a_row);
    tcase_add_test(tests, test_oversized_page_is_rejected);
}

/* Tests the screen as it is drawn in a terminal. */
#include "outputs/report/terminal.h"
#include "tests/support/fixture.h"
#include "tests/support/suite.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

static char printed[8192];

static session_fixture create_fixture_with_text(const char *module, const char *codes) {
    session_fixture fixture = fixture_create(module);
    fixture_initialize_display(&fixture, nullptr);
    fixture_send_text(&fixture, codes);
    return fixture;
}

static const char *print_screen(session_fixture *fixture, lcd_style style) {
    FILE *out = fmemopen(printed, sizeof printed, "w");
    lcd_display display = lcd_session_get_display(fixture->session);
    lcd_print_screen(out, &fixture->session->settings.module, &display, style);
    (void)fclose(out);
    ASSERT_OK(fixture_finish(fixture));
    return printed;
}

START_TEST(test_wide_characters_keep_frame_aligned) {
    session_fixture fixture = create_fixture_with_text("4x2", "\xFA\xFC\xB1");
    ck_assert_str_eq(print_screen(&fixture, (lcd_style){0}), "┌──────┐\n"
                                                             "│千円ｱ │\n"
                                                             "│      │\n"
                                                             "└──────┘\n");
}
END_TEST

START_TEST(test_colour_matches_module_and_ends_inside_frame) {
    session_fixture fixture = create_fixture_with_text("NPC1602WRP-FWA-I", "Hi");
    ASSERT_CONTAINS(print_screen(&fixture, (lcd_style){.colour = true}),
                    "│\033[38;5;231;48;5;18mHi              \033[0m│\n");
    fixture = create_fixture_with_text("PC1602LRS-LNH-H", "Hi");
    fixture_send_command(&fixture, 0x0E);
    ASSERT_CONTAINS(print_screen(&fixture, (lcd_style){.colour = true}),
                    "48;5;148mHi\033[4m \033[24;");
}
END_TEST

static session_fixture create_fixture_with_arrow(void) {
    session_fixture fixture = create_fixture_with_text("2x1", "\x01");
    fixture_send_command(&fixture, 0x48);
    fixture_send_text(&fixture, "\x04\x0E\x1F\x04\x04\x04\x04\x1C");
    fixture_send_command(&fixture, 0x81);
    fixture_send_command(&fixture, 0x0E);
    return fixture;
}

START_TEST(test_dots_show_custom_character_and_cursor) {
    setenv("COLUMNS", "15", 1);
    session_fixture fixture = create_fixture_with_arrow();
    ck_assert_str_eq(print_screen(&fixture, (lcd_style){.dots = true}), "┌─────────────┐\n"
                                                                        "│   ▄         │\n"
                                                                        "│ ▄███▄       │\n"
                                                                        "│   █         │\n"
                                                                        "│   █         │\n"
                                                                        "│ ▀▀▀   ▀▀▀▀▀ │\n"
                                                                        "└─────────────┘\n");
}
END_TEST

START_TEST(test_narrow_terminal_uses_braille) {
    setenv("COLUMNS", "14", 1);
    session_fixture fixture = create_fixture_with_arrow();
    ck_assert_str_eq(print_screen(&fixture, (lcd_style){.dots = true}), "┌───────┐\n"
                                                                        "│⢀⣴⣄    │\n"
                                                                        "│ ⢸     │\n"
                                                                        "│⠈⠉ ⠈⠉⠉ │\n"
                                                                        "└───────┘\n");
}
END_TEST

START_TEST(test_colour_requires_terminal_and_unset_no_color) {
    int master = posix_openpt(O_RDWR | O_NOCTTY);
    ck_assert(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
    int slave = open(ptsname(master), O_WRONLY | O_NOCTTY);
    ck_assert(slave >= 0);
    FILE *terminal = fdopen(slave, "w");
    FILE *file = fopen(get_scratch_path("report"), "w");
    ck_assert(terminal && file);
    setenv("TERM", "xterm", 1);
    setenv("NO_COLOR", "", 1);
    ck_assert(lcd_supports_colour(terminal) && !lcd_supports_colour(file));
    setenv("NO_COLOR", "1", 1);
    ck_assert(!lcd_supports_colour(terminal));
    unsetenv("NO_COLOR");
    setenv("TERM", "dumb", 1);
    ck_assert(!lcd_supports_colour(terminal));
    (void)fclose(file), (void)fclose(terminal), (void)close(master);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_wide_characters_keep_frame_aligned);
    tcase_add_test(tests, test_colour_matches_module_and_ends_inside_frame);
    tcase_add_test(tests, test_dots_show_custom_character_and_cursor);
    tcase_add_test(tests, test_narrow_terminal_uses_braille);
    tcase_add_test(tests, test_colour_requires_terminal_and_unset_no_color);
}

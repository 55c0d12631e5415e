/* Tests the validation of output paths in lcdsim_open_with_files. */
#include "firmware/lcdsim/firmware.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>

constexpr int USAGE_ERROR_STATUS = 2;

/* Keeps the expected error message out of the test log. */
static void redirect_stderr(void) {
    ck_assert(freopen(get_scratch_path("stderr"), "w", stderr));
}

START_TEST(test_a_file_in_another_format_is_rejected) {
    redirect_stderr();
    const char *path = write_scratch_text("driver.c", "int main(void) {}\n");
    lcdsim_open_with_files(&(lcdsim_options){}, &(lcdsim_files){.html = path});
}
END_TEST

START_TEST(test_two_open_displays_cannot_share_a_path) {
    redirect_stderr();
    lcdsim_files files = {.png = get_scratch_path("shared.png")};
    lcdsim_open_with_files(&(lcdsim_options){}, &files);
    lcdsim_open_with_files(&(lcdsim_options){}, &files);
}
END_TEST

START_TEST(test_a_closed_display_releases_its_path) {
    redirect_stderr();
    ck_assert(freopen(get_scratch_path("stdout"), "w", stdout));
    lcdsim_files files = {.json = get_scratch_path("reused.json")};
    for (int i = 0; i < 2; i++) {
        lcdsim_display *display = lcdsim_open_with_files(&(lcdsim_options){}, &files);
        lcdsim_write_pin(display, LCDSIM_E, false);
        lcdsim_close(display);
    }
    FILE *report = fopen(files.json, "r");
    ck_assert(report);
    ck_assert_int_eq(fgetc(report), '{');
    (void)fclose(report);
}
END_TEST

void add_tests(TCase *tests) {
    /* Exit tests need a child process, which the sanitized build omits by default. */
    setenv("CK_FORK", "yes", 1);
    tcase_add_exit_test(tests, test_a_file_in_another_format_is_rejected, USAGE_ERROR_STATUS);
    tcase_add_exit_test(tests, test_two_open_displays_cannot_share_a_path, USAGE_ERROR_STATUS);
    tcase_add_test(tests, test_a_closed_display_releases_its_path);
}

/* Tests the GIF output by sampling single dots. */
#include "outputs/picture/picture.h"
#include "sources/vector/vector.h"
#include "tests/support/fixture.h"
#include "tests/support/suite.h"

#include <gif_lib.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The module's datasheet gives a rise time of 80 ms and a fall time of 220 ms. */
#define MODULE "NPC1602WRP-JWT-I"
/* Position of the first dot of the first cell, in pixels of 0.1 mm. */
enum { WIDTH = 850, HEIGHT = 300, DOT_X = 146, DOT_Y = 96, CELL_PITCH = 36 };
enum { MAX_FRAMES = 400, UNLIT_RED = 31, LIT_RED = 240, FULL = 0xFF, CLEAR = 0x01, HOME = 0x80 };

/* The intensity of one dot in each frame, in percent. */
typedef struct {
    int count;
    int start_ms[MAX_FRAMES + 1]; /* Start of each frame, followed by the end time. */
    int percent[MAX_FRAMES];
} dot_history;

static dot_history read_dot_history(int cell) {
    GifFileType *gif = DGifOpenFileName(get_scratch_path("screen.gif"), nullptr);
    ck_assert(gif && DGifSlurp(gif) == GIF_OK);
    ck_assert(gif->SWidth == WIDTH && gif->SHeight == HEIGHT && gif->ImageCount <= MAX_FRAMES);
    dot_history history = {.count = gif->ImageCount};
    for (int i = 0, red = 0; i < history.count; i++) {
        const SavedImage *frame = &gif->SavedImages[i];
        int x = DOT_X + cell * CELL_PITCH - frame->ImageDesc.Left;
        int y = DOT_Y - frame->ImageDesc.Top;
        if (x >= 0 && x < frame->ImageDesc.Width && y >= 0 && y < frame->ImageDesc.Height)
            red = gif->SColorMap->Colors[frame->RasterBits[y * frame->ImageDesc.Width + x]].Red;
        GraphicsControlBlock control;
        ck_assert(DGifSavedExtensionToGCB(gif, i, &control) && control.DelayTime >= 2);
        history.percent[i] = 100 * (red - UNLIT_RED) / (LIT_RED - UNLIT_RED);
        history.start_ms[i + 1] = history.start_ms[i] + 10 * control.DelayTime;
    }
    DGifCloseFile(gif, nullptr);
    return history;
}

static int get_intensity_percent_at_time(const dot_history *history, int ms) {
    int frame = 0;
    while (frame + 1 < history->count && history->start_ms[frame + 1] <= ms)
        frame++;
    return history->percent[frame];
}

#define ASSERT_NEAR(value, expected)                                                               \
    ck_assert_msg(abs((value) - (expected)) <= 2, "it is %d", value)

static session_fixture create_fixture(void) {
    session_fixture fixture = fixture_create(MODULE);
    fixture_initialize_display(&fixture, create_gif_output(get_scratch_path("screen.gif")));
    return fixture;
}

static void wait_until(session_fixture *fixture, int ms) {
    fixture_wait(fixture, ms * LCD_MS - fixture->now);
}

START_TEST(test_dot_transition_matches_rise_and_fall_times) {
    session_fixture fixture = create_fixture();
    wait_until(&fixture, 100);
    fixture_send_data(&fixture, FULL);
    wait_until(&fixture, 1000);
    fixture_send_command(&fixture, CLEAR);
    ASSERT_OK(fixture_finish(&fixture));
    dot_history history = read_dot_history(0);
    ASSERT_NEAR(get_intensity_percent_at_time(&history, 100), 0);
    ASSERT_NEAR(get_intensity_percent_at_time(&history, 100 + 40), 67);
    ASSERT_NEAR(get_intensity_percent_at_time(&history, 100 + 80), 89);
    ASSERT_NEAR(get_intensity_percent_at_time(&history, 1000), 100);
    ASSERT_NEAR(get_intensity_percent_at_time(&history, 1000 + 220), 11);
}
END_TEST

START_TEST(test_animation_continues_until_glass_settles) {
    session_fixture fixture = create_fixture();
    fixture_send_data(&fixture, FULL);
    ASSERT_OK(fixture_finish(&fixture));
    dot_history history = read_dot_history(0);
    ck_assert_int_gt(history.count, 5);
    ASSERT_NEAR(history.percent[0], 0);
    ASSERT_NEAR(history.percent[history.count - 1], 100);
    ck_assert_int_ge(history.start_ms[history.count] - history.start_ms[history.count - 1], 1000);
}
END_TEST

START_TEST(test_changes_between_frames_are_blended) {
    session_fixture fixture = create_fixture();
    for (int ms = 60; ms < 500; ms += 2) {
        wait_until(&fixture, ms);
        fixture_send_data(&fixture, ms % 4 ? FULL : ' ');
        fixture_send_command(&fixture, HOME);
    }
    ASSERT_OK(fixture_finish(&fixture));
    dot_history history = read_dot_history(0);
    /* At a 50% duty cycle the level settles at 220 / (80 + 220). */
    ASSERT_NEAR(get_intensity_percent_at_time(&history, 480), 73);
}
END_TEST

START_TEST(test_display_shift_fades_previous_position) {
    session_fixture fixture = create_fixture();
    fixture_send_data(&fixture, FULL);
    wait_until(&fixture, 500);
    fixture_send_command(&fixture, 0x1C);
    ASSERT_OK(fixture_finish(&fixture));
    dot_history left = read_dot_history(0);
    dot_history right = read_dot_history(1);
    ASSERT_NEAR(get_intensity_percent_at_time(&right, 500), 0);
    ck_assert(get_intensity_percent_at_time(&left, 540) > 50 &&
              get_intensity_percent_at_time(&right, 540) > 50);
    ASSERT_NEAR(get_intensity_percent_at_time(&left, 2000), 0);
    ASSERT_NEAR(get_intensity_percent_at_time(&right, 2000), 100);
}
END_TEST

START_TEST(test_cursor_blinks_at_oscillator_rate_without_traffic) {
    session_fixture fixture = fixture_create(MODULE);
    fixture.session->settings.fosc_hz = 250000;
    fixture_initialize_display(&fixture, create_gif_output(get_scratch_path("screen.gif")));
    fixture_send_command(&fixture, 0x0D);
    wait_until(&fixture, 1000);
    ASSERT_OK(fixture_finish(&fixture));
    dot_history history = read_dot_history(0);
    for (int half = 1; half <= 6; half++)
        ASSERT_NEAR(get_intensity_percent_at_time(&history, half * 4096 / 10 - 5),
                    half % 2 ? 100 : 2);
}
END_TEST

START_TEST(test_static_screen_adds_no_frames) {
    session_fixture fixture = create_fixture();
    fixture_wait(&fixture, 1000000 * LCD_S);
    fixture_send_data(&fixture, FULL);
    ASSERT_OK(fixture_finish(&fixture));
    dot_history history = read_dot_history(0);
    ck_assert_int_lt(history.count, 15);
    ck_assert_int_eq(history.start_ms[1], 60000);
}
END_TEST

START_TEST(test_frame_limit_error_suggests_at_option) {
    (void)unlink(get_scratch_path("screen.gif"));
    for (int with_at = 0; with_at <= 1; with_at++) {
        session_fixture fixture = create_fixture();
        fixture.session->settings.at_given = with_at;
        fixture.session->settings.at = LCD_S;
        fixture_send_command(&fixture, 0x0D);
        fixture_wait(&fixture, 1000000 * LCD_S);
        fixture_send_text(&fixture, "late");
        ck_assert_int_eq(fixture_finish(&fixture), with_at);
        ck_assert_int_eq(access(get_scratch_path("screen.gif"), F_OK) == 0, with_at);
        if (!with_at)
            ASSERT_CONTAINS(error.text, "limit of 3000 frames");
    }
}
END_TEST

START_TEST(test_frames_follow_backlight) {
    static const char text[] = "format 2\nbackpack pcf8574\ntext \"Hi\"\nwait 1 s\n"
                               "backlight off\nwait 500 ms\nbacklight on\nwait 1 s\n";
    vector v;
    lcd_settings settings = {};
    ASSERT_OK(vector_parse(&v, "test.vec", text, strlen(text), &error));
    ASSERT_OK(vector_load_module(&v, &settings.module, &error));
    ASSERT_OK(vector_bind(&v, &settings.module, 0, &error));
    vector_adjust_settings(&v, &settings);
    lcd_session *session = lcd_session_create(&settings, "test.vec");
    lcd_session_add_output(session, create_gif_output(get_scratch_path("screen.gif")));
    ASSERT_OK(vector_play_on_pins(&v, session, &error));
    ASSERT_OK(lcd_session_finish(session, &error));
    lcd_session_free(session);
    vector_free(&v);

    /* An unlit frame has a palette of its own. */
    GifFileType *gif = DGifOpenFileName(get_scratch_path("screen.gif"), nullptr);
    ck_assert(gif && DGifSlurp(gif) == GIF_OK);
    int unlit_ms = 0;
    for (int i = 0; i < gif->ImageCount; i++) {
        GraphicsControlBlock control;
        const ColorMapObject *palette = gif->SavedImages[i].ImageDesc.ColorMap;
        ck_assert(DGifSavedExtensionToGCB(gif, i, &control));
        if (palette && palette->Colors[0].Green < gif->SColorMap->Colors[0].Green)
            unlit_ms += 10 * control.DelayTime;
    }
    DGifCloseFile(gif, nullptr);
    ck_assert_int_le(abs(unlit_ms - 500), GIF_FRAME_MS);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, test_frames_follow_backlight);
    tcase_add_test(tests, test_dot_transition_matches_rise_and_fall_times);
    tcase_add_test(tests, test_animation_continues_until_glass_settles);
    tcase_add_test(tests, test_changes_between_frames_are_blended);
    tcase_add_test(tests, test_display_shift_fades_previous_position);
    tcase_add_test(tests, test_cursor_blinks_at_oscillator_rate_without_traffic);
    tcase_add_test(tests, test_static_screen_adds_no_frames);
    tcase_add_test(tests, test_frame_limit_error_suggests_at_option);
}

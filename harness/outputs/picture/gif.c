/* The --gif output. It records a frame at each tick on which the glass has changed. Frames are
 * stored in a temporary file, so that a run with too many is rejected before any is encoded. */
#include "base/memory.h"
#include "base/output_file.h"
#include "base/temp_file.h"
#include "outputs/picture/gif_file.h"
#include "outputs/picture/picture.h"
#include "outputs/picture/pixel_response.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#define TICK (GIF_FRAME_MS * LCD_MS)
/* The maximum time after the run for the glass to settle or the cursor to blink, and the duration
 * of the last frame. */
#define MAX_TAIL (3 * LCD_S)
#define LAST_FRAME (1500 * LCD_MS)

typedef struct {
    lcd_ps time;
    glass_shades shades;
    bool is_unlit;
} frame;

typedef struct {
    lcd_output output;
    lcd_output_file file;
    FILE *frame_file;
    int frame_errno;

    bool started;
    pixel_response glass;
    lcd_dots dots[2]; /* in the light and in the dark phase of the blink */
    bool blinks;      /* The two phases differ. */
    bool is_unlit;
    bool was_unlit; /* in the latest frame */
    lcd_ps next_tick;
    unsigned frame_count;
    lcd_ps overflow_time; /* Time at which GIF_MAX_FRAMES was exceeded; otherwise LCD_NEVER. */
} animation;

static void apply_blink_phase(animation *self, const lcd_display *display, lcd_ps time) {
    pixel_response_set_dots(&self->glass, time,
                            &self->dots[self->blinks && lcd_display_blink_is_dark(display, time)]);
}

static void update_dots(animation *self, const lcd_display *display) {
    lcd_display_get_dots(display, false, &self->dots[0]);
    self->blinks = display->cores[0].blink_on || display->cores[1].blink_on;
    if (self->blinks) {
        lcd_display_get_dots(display, true, &self->dots[1]);
        self->blinks = memcmp(self->dots[0].cells, self->dots[1].cells, sizeof self->dots->cells);
    }
    apply_blink_phase(self, display, display->time);
}

static void record_frame(animation *self, const lcd_display *display) {
    lcd_ps tick = self->next_tick;
    self->next_tick += TICK;
    apply_blink_phase(self, display, tick);
    if (self->glass.is_settled && self->is_unlit == self->was_unlit)
        return;
    self->was_unlit = self->is_unlit;
    frame recorded = {.time = tick, .is_unlit = self->is_unlit};
    pixel_response_sample(&self->glass, tick, &recorded.shades);
    if (self->frame_count++ == GIF_MAX_FRAMES)
        self->overflow_time = tick;
    else if (fwrite(&recorded, sizeof recorded, 1, self->frame_file) != 1)
        self->frame_errno = errno;
}

static bool is_static(const animation *self) {
    return self->glass.is_settled && !self->blinks && self->is_unlit == self->was_unlit;
}

static void record_frames_before(animation *self, const lcd_display *display, lcd_ps time) {
    while (self->next_tick < time && self->overflow_time == LCD_NEVER) {
        if (is_static(self))
            self->next_tick += (time - self->next_tick + TICK - 1) / TICK * TICK;
        else
            record_frame(self, display);
    }
}

static void start_animation(animation *self, const lcd_session *session,
                            const lcd_display *display) {
    self->started = true;
    self->is_unlit = display->backlight_off;
    self->next_tick = display->time;
    pixel_response_init(&self->glass, &session->settings.module, display->time);
    update_dots(self, display);
}

static bool is_recording(const animation *self, const lcd_session *session) {
    const lcd_settings *settings = &session->settings;
    return self->overflow_time == LCD_NEVER && lcd_session_get_time(session) > -LCD_TIME_MAX &&
           !(settings->at_given && lcd_session_get_time(session) > settings->at);
}

static bool begin_gif(lcd_output *output, const lcd_session *session, lcd_problem *error) {
    animation *self = (animation *)output;
    (void)session;
    self->frame_file = lcd_temp_file_open();
    if (!self->frame_file)
        return lcd_temp_file_fail(errno, error);
    return lcd_output_file_open(&self->file, error);
}

static void on_step(lcd_output *output, const lcd_session *session) {
    animation *self = (animation *)output;
    if (self->started || !is_recording(self, session))
        return;
    lcd_display display = lcd_session_get_display(session);
    start_animation(self, session, &display);
}

static void on_transaction(lcd_output *output, const lcd_session *session,
                           const lcd_transaction *transaction) {
    animation *self = (animation *)output;
    if (transaction->op == LCD_OP_READ_STATUS || !is_recording(self, session))
        return;
    lcd_display display = lcd_session_get_display(session);
    record_frames_before(self, &display, display.time);
    update_dots(self, &display);
}

static void on_i2c_event(lcd_output *output, const lcd_session *session, const lcd_i2c_event *) {
    animation *self = (animation *)output;
    if (!self->started || session->backlight_off == self->is_unlit || !is_recording(self, session))
        return;
    lcd_display display = lcd_session_get_display(session);
    record_frames_before(self, &display, display.time);
    self->is_unlit = display.backlight_off;
}

/* Records frames until the glass settles or the cursor has blinked twice. Returns the end time of
 * the last frame. */
static lcd_ps record_final_frames(animation *self, const lcd_display *display) {
    lcd_ps blink = display->blink_phase_ps;
    lcd_ps end = display->time + (self->blinks ? MIN(blink, MAX_TAIL / 4) * 4 : MAX_TAIL);
    while (self->next_tick < end && !is_static(self) && self->frame_count < GIF_MAX_FRAMES)
        record_frame(self, display);
    return self->next_tick + (self->blinks ? 0 : LAST_FRAME);
}

static bool encode_frames(animation *self, const lcd_module *module, lcd_ps end,
                          lcd_problem *error) {
    if (fseek(self->frame_file, 0, SEEK_SET) != 0)
        self->frame_errno = errno;
    if (self->frame_errno != 0)
        return lcd_temp_file_fail(self->frame_errno, error);
    gif_file *gif = gif_file_open(self->file.stream, module);
    for (frame next; fread(&next, sizeof next, 1, self->frame_file) == 1;)
        gif_file_add_frame(gif, next.time, &next.shades, next.is_unlit);
    if (!gif_file_close(gif, end))
        return LCD_FAIL(error, "giflib could not encode it; free some memory");
    return !ferror(self->frame_file) || lcd_temp_file_fail(EIO, error);
}

static bool finish_gif(lcd_output *output, const lcd_session *session, lcd_problem *error) {
    animation *self = (animation *)output;
    const lcd_display *display = lcd_session_get_reported_display(session);
    if (!self->started)
        start_animation(self, session, display);
    record_frames_before(self, display, display->time);
    if (self->overflow_time != LCD_NEVER)
        return LCD_FAIL(error,
                        "%s: the animation passes the limit of %d frames at %s; end it before "
                        "then with --at TIME",
                        self->file.path, GIF_MAX_FRAMES,
                        lcd_describe_time(self->overflow_time).text);
    self->is_unlit = display->backlight_off;
    if (!encode_frames(self, &session->settings.module, record_final_frames(self, display), error))
        return LCD_FAIL_IN(error, "%s: ", self->file.path);
    return lcd_output_file_commit(&self->file, error);
}

static void destroy_gif(lcd_output *output) {
    animation *self = (animation *)output;
    if (self->frame_file)
        (void)fclose(self->frame_file);
    lcd_output_file_discard(&self->file);
    free(self);
}

lcd_output *create_gif_output(const char *path) {
    animation *self = lcd_allocate(1, sizeof *self);
    self->output = (lcd_output){.begin = begin_gif,
                                .step = on_step,
                                .transaction = on_transaction,
                                .i2c = on_i2c_event,
                                .finish = finish_gif,
                                .destroy = destroy_gif};
    lcd_output_file_init(&self->file, path, LCD_FILE_GIF);
    self->overflow_time = LCD_NEVER;
    return &self->output;
}

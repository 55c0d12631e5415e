/* Each key is converted to the text of a --press, --set or --uart option and parsed as one, so the
 * options printed for replay reproduce the run exactly. */
#include "base/units.h"
#include "cli/run_options.h"

#include "base/escape.h"
#include "base/memory.h"
#include "base/string_builder.h"
#include "base/string_list.h"
#include "outputs/live/console.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>

constexpr lcd_ps frame_period_ps = 40 * LCD_MS;
constexpr lcd_ps speed_window_ps = 500 * LCD_MS;
/* The range of simulated time between two polls of the keyboard. */
constexpr lcd_ps max_slice_ps = 10 * LCD_MS;
constexpr lcd_ps min_slice_ps = 10 * LCD_US;
enum { ESCAPE = '\033', END_OF_INPUT = '\004', DELETE = 0x7F, HELP_COLUMNS = 64 };

static const char button_keys[] = "abcdefghijklmnoprstuvwxyz";

typedef struct {
    stimulus_driver driver;
    const stimulus_signal *buttons[sizeof button_keys - 1];
    size_t button_count;
    const stimulus_signal *serial;
    bool is_typing;
    lcd_string_list replay;

    /* Wall-clock times, relative to `start`. */
    struct timespec start;
    lcd_ps slice_start; /* the earliest start of the next time slice */
    lcd_ps next_frame;
    lcd_ps window_start;
    lcd_ps window_start_run_time; /* simulated time at window_start */
    double speed;
} live_driver;

static lcd_ps get_wall_time(const live_driver *self) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (now.tv_sec - self->start.tv_sec) * LCD_S + (now.tv_nsec - self->start.tv_nsec) * LCD_NS;
}

static lcd_short_text format_exact_time(lcd_ps time) {
    lcd_ps unit = time % LCD_MS == 0 ? LCD_MS : time % LCD_US == 0 ? LCD_US : 1;
    return lcd_format_short_text("%" PRId64 "%s", time / unit,
                                 unit == LCD_MS   ? "ms"
                                 : unit == LCD_US ? "us"
                                                  : "ps");
}

/* Parses `option` with the value `step`@now, and records it for replay. Frees `step`. */
static void apply_option(live_driver *self, stimulus *inputs, const char *option,
                         bool (*parse)(stimulus *, const char *, lcd_problem *), char *step) {
    lcd_problem ignored;
    LCD_STRING_LIST_ADD(&self->replay, "%s", option);
    LCD_STRING_LIST_ADD(&self->replay, "%s@%s", step, format_exact_time(inputs->now).text);
    parse(inputs, self->replay.items[self->replay.count - 1], &ignored);
    free(step);
}

static void send_typed_text(live_driver *self, stimulus *inputs, const char *text) {
    if (*text)
        apply_option(self, inputs, "--uart", stimulus_parse_uart,
                     lcd_format("%s=%" PRId64 ":%s", self->serial->name, self->serial->baud, text));
}

static void handle_button_key(live_driver *self, stimulus *inputs, char key) {
    const char *button_key = key ? strchr(button_keys, tolower((unsigned char)key)) : nullptr;
    if (!button_key || (size_t)(button_key - button_keys) >= self->button_count)
        return;
    const stimulus_signal *button = self->buttons[button_key - button_keys];
    if (key == *button_key)
        apply_option(self, inputs, "--press", stimulus_parse_press, lcd_format("%s", button->name));
    else
        apply_option(
            self, inputs, "--set", stimulus_parse_set,
            lcd_format("%s=%d", button->name,
                       button->base_value == (button->is_pulled_up && !button->has_level)));
}

/* Returns false to quit. An escape followed by more bytes is a control sequence, and is ignored. */
static bool handle_keys(live_driver *self, stimulus *inputs, const char *keys, int count) {
    LCD_CLEANUP(lcd_string_free) lcd_string_builder text = {};
    bool keep_running = count >= 0;
    for (int i = 0; i < count && keep_running && (keys[i] != ESCAPE || i + 1 == count); i++) {
        unsigned char key = keys[i] == DELETE ? '\b' : (unsigned char)keys[i];
        if (key == ESCAPE || key == END_OF_INPUT || (key == 'q' && !self->is_typing))
            keep_running = false;
        else if (key == '\t')
            self->is_typing = self->serial && (!self->is_typing || self->button_count == 0);
        else if (!self->is_typing)
            handle_button_key(self, inputs, (char)key);
        else if (key < DELETE && isprint(key) && !strchr("\\'@", key))
            lcd_string_append(&text, "%c", key);
        else
            lcd_string_append(&text, "\\x%02X", key);
    }
    send_typed_text(self, inputs, lcd_string_get(&text));
    return keep_running;
}

static void draw_frame(const live_driver *self, const stimulus *inputs) {
    LCD_CLEANUP(lcd_string_free) lcd_string_builder help = {};
    if (self->is_typing)
        lcd_string_append(&help, "Typing goes to %s at %" PRId64 " baud. %s", self->serial->name,
                          self->serial->baud,
                          self->button_count > 0 ? "Tab goes to the inputs. " : "");
    for (size_t i = 0, line_start = 0; !self->is_typing && i < self->button_count; i++) {
        const stimulus_signal *button = self->buttons[i];
        lcd_string_append(&help, "[%c] %s%s  ", button_keys[i], button->name,
                          button->press_count > 0 ? " (pressed)"
                          : !button->has_level    ? ""
                          : button->value         ? "=1"
                                                  : "=0");
        if (help.length - line_start > HELP_COLUMNS || i + 1 == self->button_count) {
            lcd_string_append(&help, "\n");
            line_start = help.length;
        }
    }
    if (!self->is_typing && self->button_count > 0)
        lcd_string_append(&help, "A letter presses, and its capital flips. %s",
                          self->serial ? "Tab goes to the UART. " : "");
    lcd_string_append(&help, "%s leaves.", self->is_typing ? "Esc" : "q or Esc");
    live_view_draw(inputs->session, self->speed, help.text);
}

static bool begin_live(stimulus_driver *driver, stimulus *inputs, lcd_problem *error) {
    live_driver *self = (live_driver *)driver;
    for (const stimulus_signal *signal = inputs->signals;
         signal < inputs->signals + inputs->signal_count; signal++) {
        if (signal->baud != 0 && !self->serial)
            self->serial = signal;
        else if (signal->driven && signal->width == 1 && signal->baud == 0 &&
                 self->button_count < strlen(button_keys))
            self->buttons[self->button_count++] = signal;
    }
    self->is_typing = self->serial != nullptr;
    lcd_progress_erase(&inputs->session->progress);
    return console_open(error);
}

static void measure_speed(live_driver *self, lcd_ps wall, lcd_ps now) {
    if (wall - self->window_start < (self->speed > 0 ? speed_window_ps : frame_period_ps))
        return;
    self->speed = (double)(now - self->window_start_run_time) / (double)(wall - self->window_start);
    self->window_start = wall;
    self->window_start_run_time = now;
}

static lcd_ps poll_live(stimulus_driver *driver, stimulus *inputs, lcd_ps now) {
    live_driver *self = (live_driver *)driver;
    if (now == 0)
        clock_gettime(CLOCK_MONOTONIC, &self->start);
    lcd_ps wall = get_wall_time(self);
    measure_speed(self, wall, now);
    if (wall >= self->next_frame) {
        draw_frame(self, inputs);
        self->next_frame = wall + frame_period_ps;
    }
    /* A slow design gets shorter time slices, to keep the key latency low. */
    lcd_ps length = max_slice_ps;
    while (length > min_slice_ps && (double)length > 4 * self->speed * (double)max_slice_ps)
        length /= 10;
    length -= now % length;
    /* A run that falls behind real time does not catch up. */
    self->slice_start = (MAX(self->slice_start, wall - max_slice_ps)) + length;
    do {
        char keys[256];
        int wait_ms = wall < self->slice_start ? (int)((self->slice_start - wall) / LCD_MS) + 1 : 0;
        if (!handle_keys(self, inputs, keys, console_read(keys, sizeof keys, wait_ms)))
            return LCD_NEVER;
    } while ((wall = get_wall_time(self)) < self->slice_start);
    return now + length;
}

static void print_shell_quoted(const char *argument) {
    LCD_AUTO_FREE char *escaped = lcd_escape_text(argument);
    (void)fputs(" '", stdout);
    for (const char *c = escaped; *c; c++)
        (void)(*c == '\'' ? fputs("'\\''", stdout) : putchar(*c));
    (void)putchar('\'');
}

static void end_live(stimulus_driver *driver, stimulus *inputs) {
    live_driver *self = (live_driver *)driver;
    console_close();
    (void)fputs("To replay this, in place of --live:", stdout);
    for (size_t i = 0; i < self->replay.count; i += 2) {
        (void)printf(" %s", self->replay.items[i]);
        print_shell_quoted(self->replay.items[i + 1]);
    }
    (void)printf(" --for %s\n\n", format_exact_time(inputs->now > 0 ? inputs->now : LCD_US).text);
    lcd_string_list_free(&self->replay);
}

bool live_attach(stimulus *inputs, lcd_problem *error) {
    static live_driver instance = {.driver = {begin_live, poll_live, end_live}};
    inputs->driver = &instance.driver;
    return console_check_terminal(error);
}

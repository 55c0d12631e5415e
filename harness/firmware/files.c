/* lcdsim_open_with_files, whose outputs need libraries other than libc. It is a separate archive
 * member, linked only if a program calls that function, so it may use only the public functions of
 * the rest of the API. */
#include "outputs/report/files.h"
#include "base/escape.h"
#include "base/memory.h"
#include "base/output_file.h"
#include "firmware/display.h"
#include "outputs/html/html.h"
#include "outputs/picture/picture.h"
#include "outputs/waves/waves.h"

#include <stdlib.h>
#include <unistd.h>

static lcdsim_display *open_displays;
static pid_t owner_pid; /* a forked test must not write its parent's files */
static bool is_exiting;

static bool write_files(lcdsim_display *display, lcd_problem *error) {
    lcdsim_display **link = &open_displays;
    while (*link && *link != display)
        link = &(*link)->next_open;
    if (*link)
        *link = display->next_open;
    bool ok = lcd_session_finish(display->session, error);
    for (size_t i = 0; i < LCD_COUNT_OF(display->paths); i++)
        free(display->paths[i]);
    if (ok || !is_exiting)
        return ok;
    lcd_print_error(display->session->name, error);
    lcd_remove_temporary_outputs();
    (void)fflush(nullptr);
    _Exit(LCD_NO_VERDICT);
}

/* A display that was never driven is skipped: it has no results, and may be the cause of the
 * exit. */
static void close_open_displays(void) {
    is_exiting = true;
    if (owner_pid != getpid())
        return;
    for (lcdsim_display *display = open_displays, *next = nullptr; display; display = next) {
        next = display->next_open;
        if (display->has_begun)
            lcdsim_close(display);
    }
    lcd_remove_temporary_outputs();
}

lcdsim_display *lcdsim_open_with_files(const lcdsim_options *options, const lcdsim_files *files) {
    lcdsim_files paths = files ? *files : (lcdsim_files){0};
    const struct {
        const char *path;
        lcd_output *(*create)(const char *path);
    } outputs[] = {{paths.json, create_json_output}, {paths.junit, create_junit_output},
                   {paths.html, create_html_output}, {paths.png, create_png_output},
                   {paths.gif, create_gif_output},   {paths.waves, create_waves_output}};
    lcdsim_display *display = lcdsim_open(options);
    static_assert(LCD_COUNT_OF(outputs) == LCD_COUNT_OF(display->paths), "a row for each file");
    for (size_t i = 0; i < LCD_COUNT_OF(outputs); i++) {
        if (!outputs[i].path || !*outputs[i].path)
            continue;
        display->paths[i] = lcd_format("%s", outputs[i].path);
        lcd_session_add_output(display->session, outputs[i].create(display->paths[i]));
    }
    lcd_problem error;
    if (!lcd_check_output_files(&error))
        lcd_embedded_exit_with_error(display->session->name, "%s", error.text);
    if (owner_pid == 0 && atexit(close_open_displays) != 0)
        lcd_embedded_exit_with_error(display->session->name,
                                     "cannot register an exit handler: out of memory");
    if (owner_pid != getpid())
        open_displays = nullptr;
    owner_pid = getpid();
    display->on_close = write_files;
    display->next_open = open_displays;
    open_displays = display;
    return display;
}

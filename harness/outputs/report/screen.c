/* Draws the screen in a terminal. */
#include "chip/dots.h"
#include "outputs/report/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

bool lcd_supports_colour(FILE *out) {
    const char *no_color = getenv("NO_COLOR");
    const char *term = getenv("TERM");
    return isatty(fileno(out)) && !(no_color && *no_color) && !(term && strcmp(term, "dumb") == 0);
}

/* The frame */

typedef struct {
    FILE *out;
    const lcd_module *module;
    bool colour;
} frame;

static void print_edge(FILE *out, const char *left, unsigned width, const char *right) {
    (void)fputs(left, out);
    for (unsigned i = 0; i < width; i++)
        (void)fputs("─", out);
    (void)fprintf(out, "%s\n", right);
}

static void start_line(const frame *box) {
    /* Foreground and background, as indices into the 256-colour palette. */
    static const uint8_t colours[2][3][2] = {
        {[LCD_BACKLIGHT_NONE] = {16, 108},
         [LCD_BACKLIGHT_WHITE] = {16, 254},
         [LCD_BACKLIGHT_YELLOW_GREEN] = {16, 148}},
        {[LCD_BACKLIGHT_NONE] = {108, 233},
         [LCD_BACKLIGHT_WHITE] = {231, 18},
         [LCD_BACKLIGHT_YELLOW_GREEN] = {148, 233}},
    };
    const uint8_t *pair = colours[box->module->negative][box->module->backlight];
    (void)fputs("│", box->out);
    if (box->colour)
        (void)fprintf(box->out, "\033[38;5;%u;48;5;%um", pair[0], pair[1]);
}

static void end_line(const frame *box) {
    (void)fputs(box->colour ? "\033[0m│\n" : "│\n", box->out);
}

static void print_unicode(FILE *out, uint32_t unicode) {
    char bytes[4];
    (void)fwrite(bytes, 1, lcd_utf8_encode(unicode, bytes), out);
}

/* Characters */

/* A00's three kanji and A02's emoji take two columns each. */
static bool is_wide(uint32_t unicode) {
    return unicode >= 0x4E00 ? unicode <= 0x9FFF || unicode >= 0x1F300
                             : unicode == U'⏫' || unicode == U'⏬';
}

static unsigned get_row_width(const lcd_screen *screen, unsigned row) {
    unsigned width = 0;
    for (unsigned column = 0; column < screen->glass.columns; column++) {
        uint32_t unicode = lcd_rom_to_unicode(screen->glass.rom, screen->codes[row][column]);
        width += is_wide(unicode) ? 2 : 1;
    }
    return width;
}

static void print_row(const frame *box, const lcd_display *display, const lcd_screen *screen,
                      unsigned row) {
    for (unsigned column = 0; column < screen->glass.columns; column++) {
        const lcd_core *marked =
            box->colour && display ? lcd_display_find_cursor(display, row, column) : nullptr;
        if (marked)
            (void)fprintf(box->out, "%s%s", marked->cursor_on ? "\033[4m" : "",
                          marked->blink_on ? "\033[5;7m" : "");
        print_unicode(box->out, lcd_rom_to_unicode(screen->glass.rom, screen->codes[row][column]));
        if (marked)
            (void)fputs("\033[24;25;27m", box->out);
    }
}

/* Prints `screen` in a frame, with the cursor of `display` unless that is nullptr. */
static void print_characters(const frame *box, lcd_screen screen, const lcd_display *display) {
    unsigned width = 0;
    for (unsigned row = 0; row < screen.glass.rows; row++)
        if (get_row_width(&screen, row) > width)
            width = get_row_width(&screen, row);
    print_edge(box->out, "┌", width, "┐");
    for (unsigned row = 0; row < screen.glass.rows; row++) {
        start_line(box);
        print_row(box, display, &screen, row);
        (void)fprintf(box->out, "%*s", (int)(width - get_row_width(&screen, row)), "");
        end_line(box);
    }
    print_edge(box->out, "└", width, "┘");
}

/* Dots, on a grid with one blank line around each cell */

static bool is_grid_dot_on(const lcd_dots *dots, unsigned x, unsigned y) {
    unsigned column = x / (LCD_DOTS_ACROSS + 1);
    unsigned row = y / (dots->height + 1);
    x %= LCD_DOTS_ACROSS + 1;
    y %= dots->height + 1;
    return x > 0 && y > 0 && column < dots->glass.columns && row < dots->glass.rows &&
           lcd_dot_is_on(dots, row * dots->glass.columns + column, x - 1, y - 1);
}

static uint32_t get_half_block(const lcd_dots *dots, unsigned x, unsigned y) {
    return U" ▀▄█"[is_grid_dot_on(dots, x, y) + 2 * is_grid_dot_on(dots, x, y + 1)];
}

static uint32_t get_braille_pattern(const lcd_dots *dots, unsigned x, unsigned y) {
    static const uint8_t bits[4][2] = {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
    uint32_t pattern = 0;
    for (unsigned down = 0; down < 4; down++)
        for (unsigned across = 0; across < 2; across++)
            pattern |= is_grid_dot_on(dots, x + across, y + down) ? bits[down][across] : 0U;
    return pattern != 0 ? 0x2800 + pattern : ' ';
}

static bool fits_terminal(FILE *out, unsigned width) {
    const char *columns = getenv("COLUMNS");
    struct winsize window = {0};
    unsigned long terminal_width = columns ? strtoul(columns, nullptr, 10) : 0;
    if (terminal_width == 0 && ioctl(fileno(out), TIOCGWINSZ, &window) == 0)
        terminal_width = window.ws_col;
    return terminal_width == 0 || width <= terminal_width;
}

static void print_dots(const frame *box, const lcd_display *display) {
    lcd_dots dots;
    lcd_display_get_dots(display, lcd_display_blink_is_dark(display, display->time), &dots);
    unsigned across = dots.glass.columns * (LCD_DOTS_ACROSS + 1U) + 1;
    unsigned down = dots.glass.rows * (dots.height + 1) + 1;
    /* Half blocks are clearer; braille patterns need half the width and height. */
    bool blocks = fits_terminal(box->out, across + 2);
    unsigned step = blocks ? 1 : 2;
    unsigned width = (across + step - 1) / step;
    print_edge(box->out, "┌", width, "┐");
    for (unsigned y = 0; y < down; y += 2 * step) {
        start_line(box);
        for (unsigned x = 0; x < across; x += step)
            print_unicode(box->out,
                          blocks ? get_half_block(&dots, x, y) : get_braille_pattern(&dots, x, y));
        end_line(box);
    }
    print_edge(box->out, "└", width, "┘");
}

void lcd_print_screen(FILE *out, const lcd_module *module, const lcd_display *display,
                      lcd_style style) {
    frame box = {out, module, style.colour};
    if (style.dots)
        print_dots(&box, display);
    else
        print_characters(&box, lcd_display_get_screen(display), display);
}

void lcd_print_characters(FILE *out, const lcd_module *module, const lcd_screen *screen,
                          lcd_style style) {
    print_characters(&(frame){out, module, style.colour}, *screen, nullptr);
}

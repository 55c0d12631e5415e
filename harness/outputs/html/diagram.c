/* Draws an SVG timing diagram. Changes within one pixel share a line, which bounds its size. */
#include "outputs/html/internal.h"
#include "outputs/waves/span.h"

#include <math.h>
#include <sys/param.h>

enum {
    WIDTH = 880,
    LEFT = 70,
    RIGHT = WIDTH - 10,
    TOP = 24,
    ROW_PITCH = 32,
    SWING = 20,
    CHARACTER_WIDTH = 8,
    MIN_CLOCK_PITCH = 4,
};

typedef struct {
    const char *name;
    uint16_t mask;
} pin_row;

static const pin_row pin_rows[] = {{"E", LCD_E},    {"E2", LCD_E2}, {"RS", LCD_RS},
                                   {"R/W", LCD_RW}, {"DB", LCD_DB}, {"host OE", LCD_OE}};

typedef struct {
    FILE *out;
    FILE *samples;
    long first_sample; /* Index of the sample in effect at the left edge, or 0. */
    span window;
    lcd_ps end;  /* End time of the run. */
    int label_x; /* To the right of every guide line. */
} diagram;

static int get_x_coordinate(const diagram *plot, lcd_ps time) {
    span window = plot->window;
    double fraction = (double)(MIN(MAX(time, window.from), window.to) - window.from) /
                      (double)(window.to - window.from);
    return LEFT + (int)lround(fraction * (RIGHT - LEFT));
}

static bool read_sample(FILE *samples, pin_sample *sample) {
    return fread(sample, sizeof *sample, 1, samples) == 1;
}

static bool read_sample_at(FILE *samples, long index, pin_sample *sample) {
    return fseek(samples, index * (long)sizeof *sample, SEEK_SET) == 0 &&
           read_sample(samples, sample);
}

static long find_sample(const html_records *records, lcd_ps time) {
    long low = 0;
    for (long high = records->sample_count; high - low > 1;) {
        long middle = low + (high - low) / 2;
        pin_sample sample;
        if (read_sample_at(records->samples, middle, &sample) && sample.time <= time)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* Pins */

static char get_hex_digit(lcd_pins pins, unsigned shift) {
    if ((pins.z >> shift & 0xF) == 0xF)
        return 'z';
    return "0123456789ABCDEFx"[(pins.x | pins.z) >> shift & 0xF ? 16 : pins.level >> shift & 0xF];
}

static void draw_segment(FILE *out, uint16_t mask, lcd_pins pins, int from, int to, int top) {
    if (to <= from)
        return;
    if ((pins.z & mask) == mask) {
        (void)fprintf(out, "<path class=\"z\" d=\"M%d %dH%d\"/>", from, top + SWING / 2, to);
    } else if (mask == LCD_DB || (pins.x & mask)) {
        (void)fprintf(out, "<path class=\"%s\" d=\"M%d %dH%dv%dH%dz\"/>",
                      pins.x & mask ? "x" : "bus", from, top, to, SWING, from);
        if (mask == LCD_DB && to - from > 3 * CHARACTER_WIDTH)
            (void)fprintf(out, "<text class=\"mid\" x=\"%d\" y=\"%d\">%c%c</text>", (from + to) / 2,
                          top + 15, get_hex_digit(pins, 4), get_hex_digit(pins, 0));
    } else {
        (void)fprintf(out, "<path d=\"M%d %dH%d\"/>", from, pins.level & mask ? top : top + SWING,
                      to);
    }
}

static void draw_pin(const diagram *plot, const pin_row *row, int top) {
    (void)fprintf(plot->out, "<g data-pin=\"%s\"><text x=\"4\" y=\"%d\">%s</text>", row->name,
                  top + 15, row->name);
    pin_sample current;
    if (read_sample_at(plot->samples, plot->first_sample, &current)) {
        int last_edge = -1;
        for (pin_sample next; read_sample(plot->samples, &next) && next.time <= plot->window.to;) {
            lcd_pins a = current.pins;
            lcd_pins b = next.pins;
            if (!(((a.level ^ b.level) | (a.x ^ b.x) | (a.z ^ b.z)) & row->mask))
                continue;
            int x = get_x_coordinate(plot, next.time);
            draw_segment(plot->out, row->mask, a, get_x_coordinate(plot, current.time), x, top);
            if (x != last_edge)
                (void)fprintf(plot->out, "<path d=\"M%d %dv%d\"/>", x, top, SWING);
            last_edge = x;
            current = next;
        }
        draw_segment(plot->out, row->mask, current.pins, get_x_coordinate(plot, current.time),
                     get_x_coordinate(plot, plot->end), top);
    }
    (void)fputs("</g>\n", plot->out);
}

static bool has_row(const lcd_session *session, const pin_row *row) {
    if (row->mask == LCD_E2)
        return lcd_glass_count_chips(&session->settings.module.glass) > 1;
    return row->mask != LCD_OE || lcd_session_has_output_enable(session);
}

/* Draws the clock. If its edges are too dense, draws a bar with the cycle count instead. */
static void draw_clock(const diagram *plot, const lcd_clock *clock, int top) {
    span window = plot->window;
    double half = (double)LCD_S / 2 / (double)clock->hz;
    double cycles = (double)(window.to - window.from) / half / 2;
    (void)fprintf(plot->out, "<g data-pin=\"clock\"><text x=\"4\" y=\"%d\">clock</text>", top + 15);
    if (cycles * MIN_CLOCK_PITCH > RIGHT - LEFT) {
        (void)fprintf(plot->out,
                      "<path class=\"bus\" d=\"M%d %dH%dv%dH%dz\"/>"
                      "<text x=\"%d\" y=\"%d\">%.0f cycles</text></g>\n",
                      LEFT, top, RIGHT, SWING, LEFT, LEFT + CHARACTER_WIDTH, top + 15, cycles);
        return;
    }
    int64_t edge = (int64_t)floor((double)(window.from - clock->rise) / half);
    (void)fprintf(plot->out, "<path d=\"M%d %d", LEFT, edge % 2 == 0 ? top : top + SWING);
    for (lcd_ps time; (time = clock->rise + llround((double)++edge * half)) < window.to;)
        (void)fprintf(plot->out, "H%dV%d", get_x_coordinate(plot, time),
                      edge % 2 == 0 ? top : top + SWING);
    (void)fprintf(plot->out, "H%d\"/></g>\n", RIGHT);
}

/* Intervals */

static void draw_interval(const diagram *plot, const char *kind, span interval, const char *label,
                          lcd_ps length, int top) {
    int from = get_x_coordinate(plot, interval.from);
    int to = get_x_coordinate(plot, interval.to);
    int middle = top + SWING / 2;
    (void)fprintf(plot->out,
                  "<g class=\"%s\"><path class=\"guide\" d=\"M%d %dV%dM%d %dV%d\"/>"
                  "<path class=\"bar\" d=\"M%d %dH%dm0 -6v12M%d %dv12\"/>"
                  "<text x=\"%d\" y=\"%d\">%s %s</text></g>\n",
                  kind, from, TOP - 4, middle, to, TOP - 4, middle, from, middle, to, from,
                  middle - 6, plot->label_x, middle + 5, label, lcd_describe_time(length).text);
}

static span choose_window(const lcd_session *session, const lcd_finding *finding) {
    span window = span_join(get_measured_span(finding), get_required_span(finding));
    if (window.from == window.to) {
        if (finding->has_transaction)
            window =
                span_join(window, (span){finding->transaction.start, finding->transaction.end});
        window.from =
            MIN(window.from, window.to - MAX(lcd_session_get_config(session)->ic.e_cycle, LCD_NS));
    }
    /* Labels are drawn to the right of their bars, so pad that side more. */
    return span_pad(window, 50, 70);
}

void write_diagram(FILE *out, const html_records *records, const lcd_session *session,
                   const lcd_finding *finding) {
    const lcd_rule_info *about = lcd_rule_get_info(finding->rule);
    span window = choose_window(session, finding);
    diagram plot = {out,
                    records->samples,
                    find_sample(records, window.from),
                    window,
                    lcd_session_get_time(session),
                    0};
    plot.label_x =
        get_x_coordinate(&plot, MAX(get_measured_span(finding).to, get_required_span(finding).to)) +
        CHARACTER_WIDTH;
    const lcd_clock *clock = &session->origins[finding->rule].clock;
    int bottom = TOP + (clock->hz != 0 ? ROW_PITCH : 0);
    for (size_t i = 0; i < LCD_COUNT_OF(pin_rows); i++)
        bottom += has_row(session, &pin_rows[i]) ? ROW_PITCH : 0;
    int height = bottom + (about->limit == LCD_UNMEASURED ? 0 : 2 * (SWING + 4));
    int x = get_x_coordinate(&plot, finding->time);

    (void)fprintf(out, "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"The pins at %s\">\n",
                  WIDTH, height, about->name);
    int top = TOP;
    if (clock->hz != 0) {
        draw_clock(&plot, clock, top);
        top += ROW_PITCH;
    }
    for (size_t i = 0; i < LCD_COUNT_OF(pin_rows); i++) {
        if (has_row(session, &pin_rows[i])) {
            draw_pin(&plot, &pin_rows[i], top);
            top += ROW_PITCH;
        }
    }
    (void)fprintf(out,
                  "<g class=\"moment\"><path class=\"guide\" d=\"M%d %dV%d\"/>"
                  "<text class=\"mid\" x=\"%d\" y=\"14\">%s</text></g>"
                  "<text class=\"scale\" x=\"%d\" y=\"14\">%s across</text>\n",
                  x, TOP - 4, bottom, x, lcd_describe_time(finding->time).text, RIGHT,
                  lcd_describe_time(window.to - window.from).text);
    if (about->limit != LCD_UNMEASURED) {
        draw_interval(&plot, "required", get_required_span(finding),
                      about->limit == LCD_MAXIMUM ? "allowed: at most" : "required:",
                      finding->limit, bottom + SWING + 4);
        draw_interval(&plot, "measured", get_measured_span(finding), "measured:", finding->measured,
                      bottom);
    }
    (void)fputs("</svg>\n", out);
}

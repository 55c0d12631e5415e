#include "tests/random/stream.h"

#include "tests/testbench/testbench.h"

#include <inttypes.h>

typedef struct {
    const char *size;
    int columns;
    int rows;
    bool in_halves;
} glass;

static const glass one_line[] = {{"16x1-linear", 16, 1, false}, {"80x1", 80, 1, false}};
static const glass two_lines[] = {{"16x2", 16, 2, false},
                                  {"40x2", 40, 2, false},
                                  {"20x4", 20, 4, false},
                                  {"16x4", 16, 4, false},
                                  {"16x1", 16, 1, true}};

typedef struct {
    vector_builder *out;
    rng *d;
    stream_options options;
    glass glass;
    oracle o;
} stream;

static void send_command(stream *s, unsigned byte) {
    vector_builder_append(s->out, "command 0x%02X\n", byte);
    oracle_execute_instruction(&s->o, (uint8_t)byte);
}

static void write_data(stream *s) {
    unsigned byte = rng_next_below(s->d, 256);
    vector_builder_append(s->out, "data 0x%02X\n", byte);
    oracle_write(&s->o, (uint8_t)byte);
}

static void read_data(stream *s) {
    int byte = oracle_read(&s->o);
    if (byte == UNDEFINED)
        vector_builder_append(s->out, "read data\n");
    else
        vector_builder_append(s->out, "read data 0x%02X\n", (unsigned)byte);
}

static void expect_state_and_screen(stream *s) {
    const oracle *o = &s->o;
    const glass *g = &s->glass;
    vector_builder_append(
        s->out,
        "expect state address=0x%02X cgram=%d increment=%d shift=%d display=%d cursor=%d "
        "blink=%d tall=%d\nexpect screen",
        (unsigned)oracle_get_address(o), o->in_cgram, o->increments, o->shifts_on_write, o->on,
        o->cursor, o->blink, o->font && !o->two_lines);
    for (int row = 0; row < g->rows; row++) {
        vector_builder_append(s->out, " \"");
        for (int column = 0; column < g->columns; column++)
            vector_builder_append(
                s->out, "\\x%02X",
                (unsigned)(g->in_halves ? oracle_get_displayed_code(o, column / 8, column % 8)
                                        : oracle_get_displayed_code(
                                              o, row % 2, (row >= 2 ? g->columns : 0) + column)));
        vector_builder_append(s->out, "\"");
    }
    vector_builder_append(s->out, "\n");
}

/* Returns a random address below `size`. Half are near the ends of the range, so that wrap-around
 * is frequent. */
static unsigned pick_address(stream *s, unsigned size) {
    return rng_next_chance(s->d, 2) ? rng_next_below(s->d, size)
                                    : (size - 2 + rng_next_below(s->d, 4)) % size;
}

static void set_ddram(stream *s) {
    if (!s->options.two_lines)
        send_command(s, 0x80 + pick_address(s, 80));
    else if (rng_next_chance(s->d, 8))
        send_command(s, 0x80 + rng_next_below(s->d, 0x80));
    else
        send_command(s, (rng_next_chance(s->d, 2) ? 0x80 : 0xC0) + pick_address(s, 40));
}

static void add_rare_step(stream *s) {
    unsigned function_set = (s->options.bus == 8 ? 0x30U : 0x20U) | (s->options.two_lines ? 8 : 0);
    unsigned choice = rng_next_below(s->d, 16);
    if (choice < 4) {
        send_command(s, choice); /* 0x00, Clear or Home. */
    } else if (choice < 8) {
        send_command(s, function_set + rng_next_below(s->d, 8));
    } else if (choice < 14 || !s->options.controller) {
        vector_builder_append(s->out, "wait %u ns\n",
                              rng_next_below(s->d, 1U << rng_next_below(s->d, 18)));
    } else if (choice == 14) {
        vector_builder_append(s->out, "resync\n");
        s->o.font = false;
    } else if (rng_next_chance(s->d, 4)) {
        vector_builder_append(s->out, "reset\n");
        oracle_restart(&s->o);
    }
}

static void add_random_step(stream *s) {
    unsigned choice = rng_next_below(s->d, 20);
    if (choice < 6)
        write_data(s);
    else if (choice < 9)
        read_data(s);
    else if (choice < 11)
        set_ddram(s);
    else if (choice < 13)
        send_command(s, 0x10 + rng_next_below(s->d, 16));
    else if (choice == 13)
        send_command(s, 0x40 + pick_address(s, 64));
    else if (choice == 14)
        send_command(s, 0x04 + rng_next_below(s->d, 4));
    else if (choice == 15)
        send_command(s, 0x08 + (rng_next_below(s->d, 8) | (rng_next_chance(s->d, 2) ? 4 : 0)));
    else if (choice < 18)
        vector_builder_append(s->out, "read status 0x%02X\n", (unsigned)oracle_get_address(&s->o));
    else if (choice == 18)
        expect_state_and_screen(s);
    else
        add_rare_step(s);
}

static void read_back(stream *s, unsigned set_address, unsigned cells) {
    send_command(s, set_address);
    while (cells-- > 0)
        read_data(s);
}

static void expect_count(stream *s, const char *rule, unsigned count) {
    if (count > 0)
        vector_builder_append(s->out, "expect finding %s %u\n", rule, count);
}

lcd_ic pick_random_ic(rng *d, const controller_parameters *controller) {
    lcd_ic ic;
    unsigned count = 0;
    controller = controller ? controller : &controller_defaults;
    while (get_supported_ic(controller, count, &ic))
        count++;
    get_supported_ic(controller, count > 0 ? rng_next_below(d, count) : 0, &ic);
    return ic;
}

oracle vector_builder_add_stream(vector_builder *out, rng *d, stream_options options) {
    stream s = {out, d, options, {0}, oracle_create(options.two_lines)};
    s.glass = options.two_lines ? two_lines[rng_next_below(d, LCD_COUNT_OF(two_lines))]
                                : one_line[rng_next_below(d, LCD_COUNT_OF(one_line))];
    lcd_ic ic = pick_random_ic(d, options.controller);
    vector_builder_append(
        out, "ic %s\nsize %s\nbus %u\nfosc %" PRId64 " Hz\n", ic.name, s.glass.size, options.bus,
        ic.fosc_min_hz + rng_next_below(d, (unsigned)(ic.fosc_max_hz - ic.fosc_min_hz + 1)));
    for (unsigned i = 0; i < options.length; i++)
        add_random_step(&s);
    /* The read-back below always wraps, so it is excluded from coverage. */
    oracle at_end = s.o;
    expect_state_and_screen(&s);
    read_back(&s, 0x80, ORACLE_CELLS);
    read_back(&s, 0x40, ORACLE_CGRAM);
    expect_count(&s, "stale-read", s.o.stale_reads);
    expect_count(&s, "address-range", s.o.absent_addresses);
    return at_end;
}

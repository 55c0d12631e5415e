/* Writes a large trace for the benchmarks.
 * Usage: make_trace KIND MILLIONS FILE, where MILLIONS is the size in bytes or samples and KIND is
 * a name in `kinds`. The CSV has the traffic of the dense VCD of that size. */
#include "base/memory.h"
#include "tests/benchmarks/traces/traffic.h"
#include "tests/support/rng.h"
#include "tests/support/trace_tools.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { POWER_ON_NS = 50000000, SETUP_NS = 203, PULSE_NS = 517, HOLD_NS = 611, BYTE_NS = 60007 };
enum {
    OTHER_SIGNALS = 200,
    DENSE_BYTES_PER_CHANGE = 17,
    CLOCK_HALF_PERIOD_NS = 100,
    SAMPLES_PER_US = 24,
    CHUNK_BYTES = 4 << 20
};
enum { QUARTER_NS = 2500, ADDRESS = 0x27, BACKLIGHT = 0x08, SCL = 1, SDA = 2 };

/* A VCD variable or CSV column. Its bits are those of `mask` in the pins. Each list ends with a
 * zero mask. */
typedef struct {
    unsigned mask;
    const char *name;
} variable;

static const variable scalars[] = {
    {LCD_RS, "RS"}, {LCD_E, "E"}, {0x10, "D4"}, {0x20, "D5"}, {0x40, "D6"}, {0x80, "D7"}, {}};
static const variable nibble_bus[] = {{LCD_RS, "RS"}, {LCD_E, "E"}, {LCD_DB_HIGH, "DB [7:4]"}, {}};
static const variable byte_bus[] = {
    {LCD_RS, "RS"}, {LCD_RW, "RW"}, {LCD_E, "E"}, {LCD_DB, "DB [7:0]"}, {}};
static const variable single_vector[] = {{LCD_E | LCD_RS | LCD_DB_HIGH, "gpio [5:0]"}, {}};

/* The layout of a VCD. */
typedef struct {
    const variable *variables;
    const char *identifier_suffix;
    bool is_redundant; /* Every value is written at every timestamp. */
    bool is_picoseconds;
    bool has_clock;
    bool is_capture; /* As sigrok writes it, with one line per timestamp. */
} vcd_layout;

typedef struct writer writer;

struct writer {
    traffic_host host;
    void (*write_change)(writer *self, unsigned pins);
    vcd_layout layout;
    int64_t clock_ns; /* The time of the next clock edge. */
    int64_t target_size;
    int64_t written;
    int64_t now_ns;
    unsigned pins;
    FILE *out;
    uint8_t *samples;
};

static void set_pins(writer *self, unsigned pins, int64_t duration_ns) {
    if (pins != self->pins)
        self->write_change(self, pins);
    self->pins = pins;
    self->now_ns += duration_ns;
}

static bool is_complete(const traffic_host *host) {
    return ((const writer *)host)->written >= ((const writer *)host)->target_size;
}

static void strobe_pins(traffic_host *host, unsigned pins, int64_t wait_ns) {
    set_pins((writer *)host, pins, SETUP_NS);
    set_pins((writer *)host, pins | LCD_E, PULSE_NS);
    set_pins((writer *)host, pins, HOLD_NS + wait_ns);
}

static void write_timestamp(writer *self, int64_t time_ns) {
    self->written +=
        fprintf(self->out, "\n#%" PRId64 "%s", time_ns, self->layout.is_picoseconds ? "000" : "");
}

static void write_value(writer *self, size_t index, unsigned mask, unsigned pins) {
    char bits[17] = "";
    size_t width = 0;
    for (unsigned bit = 1U << 15; bit != 0; bit >>= 1)
        if (mask & bit)
            bits[width++] = pins & bit ? '1' : '0';
    self->written += fprintf(self->out, width > 1 ? "%cb%s %c%s" : "%c%s%c%s",
                             self->layout.is_capture ? ' ' : '\n', bits, (char)('!' + index),
                             self->layout.identifier_suffix);
}

static void write_dense_change(writer *self, unsigned pins) {
    const vcd_layout *layout = &self->layout;
    for (; layout->has_clock && self->clock_ns < self->now_ns;
         self->clock_ns += CLOCK_HALF_PERIOD_NS) {
        write_timestamp(self, self->clock_ns);
        write_value(self, LCD_COUNT_OF(scalars) - 1, 1,
                    (unsigned)(self->clock_ns / CLOCK_HALF_PERIOD_NS));
    }
    write_timestamp(self, self->now_ns);
    for (size_t i = 0; layout->variables[i].mask; i++)
        if (layout->is_redundant || (pins ^ self->pins) & layout->variables[i].mask)
            write_value(self, i, layout->variables[i].mask, pins);
}

static void write_sparse_change(writer *self, unsigned pins) {
    static rng source;
    write_dense_change(self, pins);
    for (int signal = 0; signal < OTHER_SIGNALS; signal++) {
        char line[] = "\nb0123456789ABCDEF0123456789ABCDEF id";
        uint64_t value = rng_next_bits(&source);
        for (int bit = 0; bit < 32; bit++)
            line[2 + bit] = (char)('0' + (value >> bit & 1));
        line[35] = (char)('A' + signal / 26);
        line[36] = (char)('a' + signal % 26);
        self->written += (int64_t)fwrite(line, 1, sizeof line - 1, self->out);
    }
}

/* The CSV declares no sample rate, so the reader must buffer it to infer the period. */
static void write_csv_change(writer *self, unsigned pins) {
    (void)fprintf(self->out, "\n%" PRId64 ".%09" PRId64, self->now_ns / 1000000000,
                  self->now_ns % 1000000000);
    for (const variable *column = scalars; column->mask; column++)
        (void)fputs(pins & column->mask ? ",1" : ",0", self->out);
    self->written += DENSE_BYTES_PER_CHANGE;
}

static void write_csv_header(const writer *self) {
    (void)fputs("Time [s]", self->out);
    for (const variable *column = scalars; column->mask; column++)
        (void)fprintf(self->out, ",%s", column->name);
}

static void write_vcd_header(const writer *self) {
    const vcd_layout *layout = &self->layout;
    if (layout->is_capture)
        (void)fputs("$comment Acquisition with 6/8 channels at 1 GHz $end\n", self->out);
    (void)fprintf(self->out, "$timescale 1 %s $end\n$scope module tb $end\n",
                  layout->is_picoseconds ? "ps" : "ns");
    int count = 0;
    for (const variable *each = layout->variables; each->mask; each++)
        (void)fprintf(self->out, "$var wire %d %c%s %s $end\n", __builtin_popcount(each->mask),
                      '!' + count++, layout->identifier_suffix, each->name);
    if (layout->has_clock)
        (void)fprintf(self->out, "$var wire 1 %c clk $end\n", '!' + count);
    for (int i = 0; i < OTHER_SIGNALS && self->write_change == write_sparse_change; i++)
        (void)fprintf(self->out, "$var wire 32 %c%c bus%d [31:0] $end\n", 'A' + i / 26,
                      'a' + i % 26, i);
    (void)fputs("$upscope $end\n$enddefinitions $end", self->out);
}

static bool write_text_trace(writer *self, const char *path) {
    self->out = fopen(path, "w");
    if (!self->out)
        return false;
    (self->write_change == write_csv_change ? write_csv_header : write_vcd_header)(self);
    set_pins(self, 0, POWER_ON_NS);
    self->clock_ns = POWER_ON_NS;
    send_traffic(&self->host);
    (void)fputc('\n', self->out);
    bool failed = ferror(self->out);
    return fclose(self->out) == 0 && !failed;
}

static void write_samples(writer *self, unsigned pins) {
    int64_t end = self->now_ns * SAMPLES_PER_US / 1000;
    (void)pins;
    memset(self->samples + self->written, (int)((self->pins & 0xFF) | self->pins >> 8),
           (size_t)(end - self->written));
    self->written = end;
}

static void send_i2c_byte(writer *self, unsigned byte) {
    for (int bit = 8; bit >= 0; bit--) {
        unsigned sda = (byte << 1 >> bit & 1) ? SDA : 0;
        set_pins(self, sda, QUARTER_NS);
        set_pins(self, sda | SCL, 2 * QUARTER_NS);
        set_pins(self, sda, QUARTER_NS);
    }
}

static void strobe_backpack(traffic_host *host, unsigned pins, int64_t wait_ns) {
    writer *self = (writer *)host;
    for (unsigned step = 0; step < 3; step++) {
        set_pins(self, SCL, 2 * QUARTER_NS);
        set_pins(self, 0, QUARTER_NS);
        send_i2c_byte(self, ADDRESS << 1);
        send_i2c_byte(self,
                      (pins & LCD_DB_HIGH) | BACKLIGHT | (unsigned)(step == 1) << 2 | pins >> 8);
        set_pins(self, 0, QUARTER_NS);
        set_pins(self, SCL, 2 * QUARTER_NS);
        set_pins(self, SCL | SDA, 2 * QUARTER_NS + (step == 2 ? wait_ns : 0));
    }
}

static bool write_sigrok(writer *self, const char *path) {
    bool is_i2c = self->host.strobe == strobe_backpack;
    char *metadata =
        lcd_format("[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\n"
                   "total probes=8\nsamplerate=24 MHz\ntotal analog=0\n%sunitsize=1\n",
                   is_i2c ? "probe1=SCL\nprobe2=SDA\n"
                          : "probe1=RS\nprobe3=E\nprobe5=D4\nprobe6=D5\nprobe7=D6\nprobe8=D7\n");
    /* The final rows can exceed target_size, so one extra chunk is allocated. */
    self->samples = lcd_allocate((size_t)self->target_size + CHUNK_BYTES, 1);
    set_pins(self, is_i2c ? SCL | SDA : 0, POWER_ON_NS);
    send_traffic(&self->host);
    write_samples(self, 0);
    size_t count = (size_t)self->written;
    size_t chunks = (count + CHUNK_BYTES - 1) / CHUNK_BYTES;
    zip_member *members = lcd_allocate(chunks + 2, sizeof *members);
    char (*names)[32] = lcd_allocate(chunks, sizeof *names);
    members[0] = (zip_member){"version", "2", 1};
    members[1] = (zip_member){"metadata", metadata, strlen(metadata)};
    for (size_t i = 0; i < chunks; i++) {
        (void)snprintf(names[i], sizeof names[i], "logic-1-%zu", i + 1);
        members[i + 2] = (zip_member){names[i], self->samples + i * CHUNK_BYTES,
                                      i + 1 < chunks ? CHUNK_BYTES : count - i * CHUNK_BYTES};
    }
    bool ok = write_zip(path, members, chunks + 2, true);
    free(names);
    free(members);
    free(self->samples);
    free(metadata);
    return ok;
}

/* Members that are omitted are those of the dense VCD. */
static const struct {
    const char *name;
    writer writer;
} kinds[] = {
    {"dense", {}},
    {"nibble_bus", {.layout.variables = nibble_bus}},
    {"byte_bus", {.layout.variables = byte_bus, .host.is_8bit = true}},
    {"single_vector", {.layout.variables = single_vector}},
    {"long_identifiers", {.layout.identifier_suffix = "_signal_code"}},
    {"redundant", {.layout.is_redundant = true}},
    {"picoseconds", {.layout.is_picoseconds = true}},
    {"clock", {.layout.has_clock = true}},
    {"capture", {.layout.is_capture = true}},
    {"busy", {.host.byte_ns = BYTE_NS / 2}},
    {"csv", {.write_change = write_csv_change}},
    {"sparse", {.write_change = write_sparse_change}},
    {"sr", {.write_change = write_samples}},
    {"i2c", {.host = {.strobe = strobe_backpack, .byte_ns = 1}, .write_change = write_samples}},
};

static void set_defaults(writer *self) {
    vcd_layout *layout = &self->layout;
    self->host.strobe = self->host.strobe ? self->host.strobe : strobe_pins;
    self->host.is_complete = is_complete;
    self->host.byte_ns = self->host.byte_ns ? self->host.byte_ns : BYTE_NS;
    self->write_change = self->write_change ? self->write_change : write_dense_change;
    self->pins = ~0U;
    layout->variables = layout->variables ? layout->variables : scalars;
    layout->identifier_suffix = layout->identifier_suffix ? layout->identifier_suffix : "";
}

int main(int argc, char **argv) {
    for (size_t i = 0; argc == 4 && i < LCD_COUNT_OF(kinds); i++) {
        writer self = kinds[i].writer;
        self.target_size = 1000000 * strtol(argv[2], nullptr, 10);
        if (strcmp(argv[1], kinds[i].name) != 0 || self.target_size <= 0)
            continue;
        set_defaults(&self);
        if ((self.write_change == write_samples ? write_sigrok : write_text_trace)(&self, argv[3]))
            return 0;
        perror(argv[3]);
        return 1;
    }
    (void)fputs("usage: make_trace KIND MILLIONS FILE\n", stderr);
    return 2;
}

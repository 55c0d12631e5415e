/* lcdsim_host instantiates the design and detects floating lines. lcdsim_top instantiates
 * lcdsim_host and adds the peer's drivers on inout lines. Port N of the design is the net pN in
 * both.
 *
 * Verilator resolves a net as the OR of its drivers, and a line equals z only while it is 0. While
 * the peer drives a 1, the design's drive on that line is therefore invisible. A line with a
 * pull-up needs no such 1. */
#include "sources/design/verilator/wrapper.h"

#include "base/string_builder.h"
#include "base/units.h"

#include <stdio.h>
#include <string.h>

#define EMIT(self, ...) lcd_string_append((self)->out, __VA_ARGS__)

typedef struct {
    lcd_string_builder *out;
    const bench_plan *plan;
    const port_list *ports;
} writer;

static bool is_watched(const writer *self, size_t port_index) {
    for (unsigned line = 0; line < self->plan->line_count; line++)
        if (self->plan->lines[line].port == port_index)
            return true;
    return false;
}

static lcd_short_text format_line_name(const writer *self, unsigned line) {
    port_bit pin = self->plan->lines[line];
    return lcd_format_short_text("p%zu[%u]", pin.port, port_get_bit_position(self->ports, pin));
}

static void emit_ports(const writer *self, const char *name, bool with_watched) {
    EMIT(self, "module %s (\n", name);
    for (size_t i = 0; with_watched && i < self->ports->count; i++)
        if (is_watched(self, i))
            EMIT(self, "  inout wire [%u:0] p%zu,\n", self->ports->items[i].width - 1, i);
    /* `inputs` is always wider than 64 bits, so it is always an array in C++. */
    EMIT(self,
         "  input wire [31:0] clocks,\n  input wire awake,\n  input wire [%zu:0] inputs,\n"
         "  input wire [63:0] ones, zeros,\n  output wire [63:0] levels, floating, risen\n);\n",
         64 * (self->ports->word_count + 2) - 1);
}

static void emit_input(const writer *self, size_t port_index) {
    const design_port *port = &self->ports->items[port_index];
    const bench_plan *plan = self->plan;
    EMIT(self, "{");
    for (uint32_t above = port->width, n = above; n-- > 0;) {
        const design_clock *clock =
            plan_find_clock(plan, port_get_nth_bit(self->ports, port_index, n));
        bool is_clock = clock != nullptr;
        if (!is_clock && n > 0)
            continue;
        if (above > n + is_clock)
            EMIT(self, "inputs[%zu:%zu]%s", 64 * port->word + above - 1,
                 64 * port->word + n + is_clock, is_clock ? ", " : "");
        if (is_clock)
            EMIT(self, "clocks[%td]%s", clock - plan->clocks, n > 0 ? ", " : "");
        above = n;
    }
    EMIT(self, "}");
}

static void emit_instance(const writer *self, const char *top, const lcd_string_list *parameters) {
    EMIT(self, "  \\%s ", top);
    for (size_t i = 0; i < parameters->count; i++) {
        const char *text = parameters->items[i];
        int length = (int)strcspn(text, "=");
        EMIT(self, "%s.\\%.*s (%s)", i == 0 ? "#(" : ", ", length, text, text + length + 1);
    }
    EMIT(self, "%s " WRAPPER_INSTANCE " (", parameters->count > 0 ? ")" : "");
    const char *separator = "";
    for (size_t i = 0; i < self->ports->count; i++) {
        if (self->ports->items[i].direction != PORT_INPUT && !is_watched(self, i))
            continue;
        EMIT(self, "%s\n    .\\%s (p%zu)", separator, self->ports->items[i].name, i);
        separator = ",";
    }
    EMIT(self, ");\n");
}

static void emit_lines(const writer *self, const char *name, const char *suffix) {
    EMIT(self, "  assign %s = 64'({1'b0", name);
    for (unsigned line = self->plan->line_count; line-- > 0;)
        EMIT(self, ", %s%s", format_line_name(self, line).text, suffix);
    EMIT(self, "});\n");
}

static void emit_risen(const writer *self) {
    for (unsigned line = 0; line < self->plan->line_count; line++)
        if (self->plan->strobes >> line & 1)
            EMIT(self, "  logic risen%u = 0;\n  always @(posedge %s) risen%u <= !risen%u;\n", line,
                 format_line_name(self, line).text, line, line);
    EMIT(self, "  assign risen = 64'b0");
    for (unsigned line = 0; line < self->plan->line_count; line++)
        if (self->plan->strobes >> line & 1)
            EMIT(self, " | 64'(risen%u) << %u", line, line);
    EMIT(self, ";\n");
}

static void emit_host(const writer *self, const char *top, const lcd_string_list *parameters) {
    emit_ports(self, "lcdsim_host", true);
    for (size_t i = 0; i < self->ports->count; i++) {
        if (self->ports->items[i].direction != PORT_INPUT)
            continue;
        EMIT(self, "  wire [%u:0] p%zu = ", self->ports->items[i].width - 1, i);
        emit_input(self, i);
        EMIT(self, ";\n");
    }
    emit_instance(self, top, parameters);
    emit_lines(self, "levels", "");
    emit_lines(self, "floating", " === 1'bz");
    emit_risen(self);
    EMIT(self, "endmodule\n\n");
}

static bool is_pulled_up(const writer *self, size_t port_index) {
    for (unsigned line = 0; line < self->plan->line_count; line++)
        if (self->plan->lines[line].port == port_index && (self->plan->pulled_up >> line & 1))
            return true;
    return false;
}

static void emit_top(const writer *self) {
    emit_ports(self, "lcdsim_top", false);
    for (size_t i = 0; i < self->ports->count; i++)
        if (is_watched(self, i))
            EMIT(self, "  %s [%u:0] p%zu;\n", is_pulled_up(self, i) ? "tri1" : "wire",
                 self->ports->items[i].width - 1, i);
    EMIT(self, "  logic spare;\n  lcdsim_host host (.*);\n");
    /* A driven 0 overrides any pull-up in the design. */
    for (unsigned line = 0; line < self->plan->line_count; line++)
        if (self->ports->items[self->plan->lines[line].port].direction == PORT_INOUT)
            EMIT(self, "  assign %s = ones[%u] ? 1'b1 : zeros[%u] ? 1'b0 : 1'bz;\n",
                 format_line_name(self, line).text, line, line);
    EMIT(self, "endmodule\n");
}

char *generate_wrapper(const char *top, const lcd_string_list *parameters, const bench_plan *plan) {
    writer self = {&(lcd_string_builder){}, plan, plan->ports};
    EMIT(&self, "`timescale 1ns / 1ps\n");
    emit_host(&self, top, parameters);
    emit_top(&self);
    return lcd_string_release(self.out);
}

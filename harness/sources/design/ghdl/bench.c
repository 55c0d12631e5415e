/* Port N of the plan is the signal lcdsim_pN, of subtype lcdsim_tN. The bench copies the top's use
 * clauses, so all other names are fully qualified. */
#include "sources/design/ghdl/bench.h"

#include "base/memory.h"
#include "base/string_builder.h"
#include "sources/design/ghdl/template.h"
#include "sources/design/ghdl/types.h"

#include <inttypes.h>
#include <stdlib.h>

#define LINK "work.lcdsim_link."

typedef struct {
    const bench_target *target;
    const bench_plan *plan;
    lcd_string_builder *out;
    bool is_synthesized;
} writer;

typedef struct {
    vhdl_object declared;
    vhdl_type type;
    size_t index;
    const design_port *info; /* all zero until the range is known */
    size_t first_input;      /* offset into the concatenated input bits */
} bench_port;

bool vhdl_is_supported_port(const bench_target *target, const vhdl_object *port) {
    return type_is_writable(resolve_type(target->library, target->top, port->type));
}

static bool is_vector(const bench_port *port) {
    return port->type.kind == TYPE_VECTOR || port->type.kind == TYPE_BIT_VECTOR;
}

static void emit_and_free(writer *self, const char *before, char *text, const char *after) {
    lcd_string_append(self->out, "%s%s%s", before, text, after);
    free(text);
}

static void for_each_port(writer *self, void (*emit)(writer *self, const bench_port *port)) {
    const bench_target *target = self->target;
    static const design_port unknown;
    bench_port port = {};
    for (span rest = find_interface_clause(target->top->name, "port");
         parse_next_object(&rest, &port.declared);) {
        port.type = resolve_type(target->library, target->top, port.declared.type);
        if (!type_is_writable(port.type))
            continue;
        const port_list *ports = self->plan->ports;
        port.info = port.index < ports->count ? &ports->items[port.index] : &unknown;
        emit(self, &port);
        if (port.declared.direction == PORT_INPUT)
            port.first_input += port.info->width;
        port.index++;
    }
}

/* Returns the text of `type` without the initial value that adapt.c appended. */
static char *copy_subtype_text(span type) {
    char *start_value = type.to[-1].after;
    type.to[-1].after = nullptr;
    char *text = span_copy_text(type);
    type.to[-1].after = start_value;
    return text;
}

static void emit_subtype(writer *self, const bench_port *port) {
    lcd_string_append(self->out, "  subtype lcdsim_t%zu is ", port->index);
    emit_and_free(self, "", copy_subtype_text(port->declared.type), ";\n");
}

static void begin_bench(writer *self) {

    emit_and_free(self, "", span_copy_text(self->target->top->context), "\n");
    EMIT_TEMPLATE(self->out, "entity.vhd.in", "name=" BENCH_NAME);
    emit_generics(self->target, self->out);
    for_each_port(self, emit_subtype);
}

static char *end_bench(writer *self) {
    lcd_string_append(self->out, "end architecture;\n");
    return lcd_string_release(self->out);
}

/* Ranges */

static void emit_range(writer *self, const bench_port *port) {
    LCD_AUTO_FREE char *bits = format_to_bits(port->type, "value");
    LCD_AUTO_FREE char *left =
        is_vector(port) ? lcd_format("value'left") : lcd_format(LINK "get_width(%s) - 1", bits);
    EMIT_TEMPLATE(self->out, "range_report.vhd.in", "port=%zu\ndelay_fs=%zu\nleft=%s\nright=%s",
                  port->index, port->index + 1, left, is_vector(port) ? "value'right" : "0");
}

/* Declarations */

void emit_input_bits(const bench_plan *plan, lcd_string_builder *out) {
    for (size_t index = 0; index < plan->ports->count; index++) {
        const design_port *port = &plan->ports->items[index];
        for (uint32_t i = 0; port->direction == PORT_INPUT && i < port->width; i++) {
            port_bit pin = {index, port->ascending ? i : port->width - 1 - i};
            lcd_string_append(out, "%d",
                              port_get_level(plan->ports, plan->inputs, pin) &&
                                  !plan_find_clock(plan, pin));
        }
    }
    lcd_string_append(out, "0");
}

static char *format_input_value(const bench_port *port, const char *all) {
    LCD_AUTO_FREE char *subtype = lcd_format("lcdsim_t%zu", port->index);
    LCD_AUTO_FREE char *bits = lcd_format("%s(%zu to %zu)", all, port->first_input,
                                          port->first_input + port->info->width - 1);
    return format_from_bits(port->type, subtype, bits);
}

static bool is_pulled(const bench_port *port) {
    return port->declared.direction == PORT_INOUT && port->type.kind <= TYPE_VECTOR;
}

static void emit_signal(writer *self, const bench_port *port) {
    size_t n = port->index;
    lcd_string_append(self->out, "  signal lcdsim_p%zu : lcdsim_t%zu", n, n);
    if (port->declared.direction == PORT_INPUT && port->info->width > 0)
        emit_and_free(self, " := ", format_input_value(port, "lcdsim_first"), "");
    else if (is_pulled(port))
        lcd_string_append(self->out, " := %s", is_vector(port) ? "(others => 'Z')" : "'Z'");
    lcd_string_append(self->out, ";\n");
    if (!is_pulled(port) || self->is_synthesized)
        return;
    EMIT_TEMPLATE(self->out, "inout_functions.vhd.in", "port=%zu\nbits=%s", n,
                  is_vector(port) ? LINK "bits(value)" : "value");
}

/* Statements */

static char *format_port_bit(const bench_port *port, uint32_t bit) {
    if (!is_vector(port))
        return lcd_format("lcdsim_p%zu", port->index);
    return lcd_format("lcdsim_p%zu(%" PRId64 ")", port->index, (int64_t)port->info->lowest + bit);
}

/* Emits a clock process. It accumulates the remainder of the half period, so its edges match
 * lcd_tick_to_time. */
static void emit_clock(writer *self, const char *target, int64_t hz) {
    int64_t divisor = 2 * hz;
    EMIT_TEMPLATE(self->out, "clock.vhd.in",
                  "clock=%s\nhalf_period_ps=%" PRId64 "\nremainder=%" PRId64 "\ndivisor=%" PRId64,
                  target, LCD_S / divisor, LCD_S % divisor, divisor);
}

static void emit_input(writer *self, const bench_port *port) {
    const design_port *info = port->info;
    bool has_clock = false;
    for (uint32_t bit = 0; bit < info->width; bit++)
        has_clock |= plan_find_clock(self->plan, (port_bit){port->index, bit}) != nullptr;
    if (!has_clock) {
        lcd_string_append(self->out, "  lcdsim_p%zu <= ", port->index);
        emit_and_free(self, "", format_input_value(port, "lcdsim_inputs"), ";\n");
    }
    for (uint32_t bit = 0; has_clock && bit < info->width; bit++) {
        const design_clock *clock = plan_find_clock(self->plan, (port_bit){port->index, bit});
        LCD_AUTO_FREE char *target = format_port_bit(port, bit);
        size_t offset = port->first_input + (info->ascending ? bit : info->width - 1 - bit);
        if (clock)
            emit_clock(self, target, clock->hz);
        else
            lcd_string_append(self->out, "  %s <= " LINK "from_bits(lcdsim_inputs(%zu to %zu));\n",
                              target, offset, offset);
    }
}

static void emit_line(writer *self, const bench_port *port, unsigned line) {
    uint32_t bit = self->plan->lines[line].bit;
    LCD_AUTO_FREE char *signal = format_port_bit(port, bit);
    lcd_string_append(self->out,
                      "  lcdsim_lines(%u) <= " LINK "get_bit(" LINK "to_bits(%s), %u);\n", line,
                      signal, is_vector(port) ? 0 : bit);
    if (is_pulled(port))
        lcd_string_append(self->out, "  %s <= lcdsim_pulls(%u);\n", signal, line);
}

static void emit_wiring(writer *self, const bench_port *port) {
    if (port->declared.direction == PORT_INPUT)
        emit_input(self, port);
    for (unsigned line = 0; line < self->plan->line_count; line++)
        if (self->plan->lines[line].port == port->index)
            emit_line(self, port, line);
    if (port->info->width == 1 && plan_find_clock(self->plan, (port_bit){port->index, 0}))
        return;
    LCD_AUTO_FREE char *signal = lcd_format("lcdsim_p%zu", port->index);
    LCD_AUTO_FREE char *label = lcd_format("\"port %zu\"", port->index);
    emit_and_free(self, "  ", format_probe_process(port->type, signal, label), "\n");
}

/* Conversion functions make an inout port read a weak pull as a strong level, so the bench can
 * distinguish its pull from the design's drive. */
static void emit_association(writer *self, const bench_port *port) {
    size_t n = port->index;
    LCD_AUTO_FREE char *name = token_copy_text(port->declared.name);
    lcd_string_append(self->out, "%s\n    ", n > 0 ? "," : "");
    if (is_pulled(port) && !self->is_synthesized)
        lcd_string_append(self->out, "lcdsim_same%zu(%s) => lcdsim_strong%zu(lcdsim_p%zu)", n, name,
                          n, n);
    else
        lcd_string_append(self->out, "%s => lcdsim_p%zu", name, n);
}

/* Declares, or else connects, a constant signal for each input whose type does not convert to
 * bits. */
static void emit_unsupported_inputs(writer *self, bool is_declaration) {
    vhdl_object port;
    span rest = find_interface_clause(self->target->top->name, "port");
    for (unsigned i = 0; parse_next_object(&rest, &port); i++) {
        if (port.direction != PORT_INPUT || vhdl_is_supported_port(self->target, &port) ||
            port.type.to[-1].after || port.value.from < port.value.to)
            continue;
        if (is_declaration) {
            lcd_string_append(self->out, "  signal lcdsim_other%u : ", i);
            emit_and_free(self, "", span_copy_text(port.type), ";\n");
        } else {
            lcd_string_append(self->out, ",\n    %.*s => lcdsim_other%u",
                              TOKEN_PRINTF_ARGS(port.name), i);
        }
    }
}

static void emit_instance(writer *self) {
    token *top = self->target->top->name;
    lcd_string_append(self->out, "  lcdsim_dut : entity work.%.*s", TOKEN_PRINTF_ARGS(top));
    vhdl_object generic;
    bool has_generics = false;
    for (span rest = find_interface_clause(top, "generic"); parse_next_object(&rest, &generic);
         has_generics = true)
        lcd_string_append(self->out, "%s%.*s", has_generics ? ", " : " generic map (",
                          TOKEN_PRINTF_ARGS(generic.name));
    lcd_string_append(self->out, "%s port map (", has_generics ? ")" : "");
    for_each_port(self, emit_association);
    emit_unsupported_inputs(self, false);
    lcd_string_append(self->out, ");\n");
}

char *vhdl_generate_range_bench(const bench_target *target) {
    writer self = {.out = &(lcd_string_builder){},
                   .target = target,
                   .plan = &(bench_plan){.ports = &(port_list){}}};
    begin_bench(&self);
    for_each_port(&self, emit_signal);
    emit_unsupported_inputs(&self, true);
    /* The instance is never elaborated; it makes GHDL analyze the design, to detect its
     * standard. */
    lcd_string_append(self.out, "begin\n  lcdsim_never : if false generate\n");
    emit_instance(&self);
    lcd_string_append(self.out, "  end generate;\n");
    for_each_port(&self, emit_range);
    return end_bench(&self);
}

char *vhdl_generate_synthesis_bench(const bench_target *target) {
    writer self = {.out = &(lcd_string_builder){},
                   .target = target,
                   .plan = &(bench_plan){.ports = &(port_list){}},
                   .is_synthesized = true};
    begin_bench(&self);
    for_each_port(&self, emit_signal);
    emit_unsupported_inputs(&self, true);
    lcd_string_append(self.out, "begin\n");
    emit_instance(&self);
    return end_bench(&self);
}

char *vhdl_generate_run_bench(const bench_target *target, const bench_plan *plan,
                              bool keeps_all_signals) {
    writer self = {.out = &(lcd_string_builder){}, .target = target, .plan = plan};
    begin_bench(&self);
    lcd_string_append(self.out, "  constant lcdsim_first : " LINK "bits := \"");
    emit_input_bits(plan, self.out);
    lcd_string_append(self.out, "\";\n");
    EMIT_TEMPLATE(self.out, "link_signals.vhd.in", "line_count=%u", plan->line_count);
    for_each_port(&self, emit_signal);
    emit_unsupported_inputs(&self, true);
    EMIT_TEMPLATE(self.out, "link_instance.vhd.in", "shows_all=%s\nline_count=%u",
                  keeps_all_signals ? "true" : "false", plan->line_count);
    emit_instance(&self);
    for_each_port(&self, emit_wiring);
    for (unsigned i = 0; i < plan->clock_count; i++) {
        LCD_AUTO_FREE char *net = lcd_format(LINK "net_clocks(%u)", i);
        if (plan->clocks[i].net)
            emit_clock(&self, net, plan->clocks[i].hz);
    }
    return end_bench(&self);
}

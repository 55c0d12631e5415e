/* The grammar, in which NET is NAME{nIDwWIDTH}:
 *
 *   line       = "module" {m..} NAME | ("input" | "output") NAME[RANGE] ";" | NAME ":=" value |
 * value value      = outputs [":=" (WIDTH'uhHEX | value "[" RANGE "]" | gate)] outputs    = NET |
 * "(" NET {"," NET} ")" gate       = KIND{i..} ["#(" parameters ")"] ["(" [.NAME{p..}:] value {","
 * ...} ")"] */
#include "sources/design/vhdl_netlist/gates.h"

#include "base/memory.h"
#include "base/strings.h"

#include <ctype.h>
#include <string.h>

constexpr unsigned PARAMETER_BITS = 32;
constexpr unsigned MAX_NESTING_DEPTH = 10'000; /* within the default stack */
constexpr size_t MAX_NET_ID = 1 << 24;

typedef struct {
    ghdl_netlist *netlist;
    ghdl_module *module;
    const char *cursor;
    unsigned depth;
    bool has_failed;
} parser;

typedef LCD_ARRAY(uint32_t) parameter_list;

static void skip_whitespace(parser *self) {
    self->cursor += strspn(self->cursor, " \n");
}

static bool accept_text(parser *self, const char *text) {
    skip_whitespace(self);
    bool is_present = !self->has_failed && lcd_starts_with(self->cursor, text);
    self->cursor += is_present ? strlen(text) : 0;
    return is_present;
}

static void expect_text(parser *self, const char *text) {
    self->has_failed |= !accept_text(self, text);
}

static unsigned long parse_number(parser *self, int base) {
    char *end = nullptr;
    unsigned long number = strtoul(self->cursor, &end, base);
    self->has_failed |= end == self->cursor;
    self->cursor = end;
    return number;
}

/* Returns the text up to one of `delimiters`, without GHDL's \ and $ prefixes. */
static char *parse_name(parser *self, const char *delimiters) {
    skip_whitespace(self);
    size_t length = strcspn(self->cursor, delimiters);
    char *name = lcd_allocate(length + 1, 1);
    for (size_t i = 0, used = 0; i < length; i++)
        if (!strchr("\\$", self->cursor[i]))
            name[used++] = self->cursor[i];
    self->cursor += length;
    return name;
}

/* Skips an identifier in braces, such as {i12}. */
static void skip_tag(parser *self) {
    expect_text(self, "{");
    self->cursor += strcspn(self->cursor, "}");
    expect_text(self, "}");
}

static ghdl_net *get_net_by_id(ghdl_netlist *netlist, size_t id) {
    while (netlist->nets.count <= id)
        *LCD_ARRAY_APPEND(netlist->nets) = nullptr;
    if (!netlist->nets.items[id]) {
        netlist->nets.items[id] = lcd_allocate(1, sizeof(ghdl_net));
        netlist->nets.items[id]->id = id;
    }
    return netlist->nets.items[id];
}

/* Parses a net. Sets *gate_name to the name of its driver, or "" for an input port. */
static ghdl_net *parse_net(parser *self, char **gate_name) {
    char *name = parse_name(self, "{ \n");
    expect_text(self, "{n");
    ghdl_net *net = get_net_by_id(self->netlist, parse_number(self, 10) % MAX_NET_ID);
    expect_text(self, "w");
    net->width = (unsigned)parse_number(self, 10);
    expect_text(self, "}");
    char *colon = strchr(name, ':');
    if (!net->port_name && !colon)
        *LCD_ARRAY_APPEND(self->module->input_nets) = net;
    if (!net->port_name)
        net->port_name = lcd_format("%s", colon ? colon + 1 : name);
    *(colon ? colon : name) = '\0';
    free(*gate_name);
    *gate_name = name;
    return net;
}

static ghdl_gate *append_gate(ghdl_netlist *netlist, ghdl_module *module) {
    ghdl_gate *gate = lcd_allocate(1, sizeof *gate);
    gate->index = netlist->gate_count++;
    return *LCD_ARRAY_APPEND(module->gates) = gate;
}

/* Makes `gate` a constant. `kind` is GHDL's type, which defines the layout of `words`. */
static void set_constant_bits(ghdl_gate *gate, const char *kind, const parameter_list *words) {
    bool has_xz_words = strcmp(kind, "const_UL32") == 0 || strcmp(kind, "const_log") == 0;
    unsigned width = gate->outputs.items[0]->width;
    gate->bits = lcd_allocate(width + 1, 1);
    for (unsigned i = 0; i < width; i++) {
        unsigned bit =
            strcmp(kind, "const_SB32") == 0 && i >= PARAMETER_BITS ? PARAMETER_BITS - 1 : i;
        size_t word = (size_t)(bit / PARAMETER_BITS) << has_xz_words;
        unsigned code = strcmp(kind, "const_Z") == 0 ? 2 : strcmp(kind, "const_X") == 0 ? 3 : 0;
        for (unsigned half = 0; half <= has_xz_words && word + half < words->count; half++)
            code |= (words->items[word + half] >> bit % PARAMETER_BITS & 1) << half;
        gate->bits[width - 1 - i] = "01zx"[code];
    }
    gate->kind = lcd_format("const");
}

static void parse_literal(parser *self, ghdl_gate *gate) {
    parse_number(self, 10);
    bool is_signed = accept_text(self, "'sh");
    if (!is_signed)
        expect_text(self, "'uh");
    uint32_t word = gate->outputs.items[0]->width > 0 ? (uint32_t)parse_number(self, 16) : 0;
    set_constant_bits(gate, is_signed ? "const_SB32" : "const_UB32", &(parameter_list){&word, 1});
}

static ghdl_net *parse_value(parser *self);

static void parse_extraction(parser *self, ghdl_gate *gate) {
    ghdl_net *source = parse_value(self);
    *LCD_ARRAY_APPEND(gate->inputs) = source;
    gate->kind = lcd_format("extract");
    expect_text(self, "[");
    gate->offset = (unsigned)parse_number(self, 10);
    if (accept_text(self, ":"))
        gate->offset = (unsigned)parse_number(self, 10);
    expect_text(self, "]");
}

static void parse_inputs(parser *self, ghdl_gate *gate) {
    do {
        bool is_named = accept_text(self, ".");
        lcd_string_list_append(&gate->input_names,
                               is_named ? parse_name(self, "{") : lcd_format("%s", ""));
        if (is_named) {
            skip_tag(self);
            expect_text(self, ":");
        }
        ghdl_net *input = accept_text(self, "?") ? nullptr : parse_value(self);
        *LCD_ARRAY_APPEND(gate->inputs) = input;
    } while (accept_text(self, ","));
    expect_text(self, ")");
}

static void parse_gate(parser *self, ghdl_gate *gate) {
    gate->is_module = *self->cursor != '$';
    char *kind = parse_name(self, "{");
    skip_tag(self);
    LCD_AUTO_FREE parameter_list parameters = {};
    for (bool has_more = accept_text(self, "#("); has_more; has_more = accept_text(self, ",")) {
        if (accept_text(self, "$"))
            self->cursor += strcspn(self->cursor, "0123456789");
        *LCD_ARRAY_APPEND(parameters) = (uint32_t)parse_number(self, 10);
    }
    if (parameters.count > 0)
        expect_text(self, ")");
    /* A bracket with text after it starts the outputs of the next gate. */
    if (accept_text(self, "(\n"))
        parse_inputs(self, gate);
    if (gate->is_module || !lcd_starts_with(kind, "const_") || gate->outputs.count != 1) {
        gate->kind = kind;
        gate->offset = parameters.count > 0 ? parameters.items[0] : 0;
        gate->max_index = parameters.count > 1 ? parameters.items[1] : 0;
    } else {
        set_constant_bits(gate, kind, &parameters);
        free(kind);
    }
}

/* Returns the letter after the first brace at the cursor: n for a net, or i for a gate. */
static char peek_tag(parser *self) {
    skip_whitespace(self);
    const char *brace = self->cursor + strcspn(self->cursor, "{ \n");
    return *brace == '{' ? brace[1] : '\0';
}

/* Parses a reference to a net or the definition of a gate. Returns the first output, if any. */
static ghdl_net *parse_value(parser *self) {
    ghdl_gate header = {};
    self->has_failed |= self->depth > MAX_NESTING_DEPTH;
    bool has_list = accept_text(self, "(");
    bool has_outputs = peek_tag(self) == 'n';
    for (bool has_more = has_outputs; has_more; has_more = has_list && accept_text(self, ",")) {
        ghdl_net *output = parse_net(self, &header.name);
        *LCD_ARRAY_APPEND(header.outputs) = output;
    }
    if (has_list)
        expect_text(self, ")");
    ghdl_net *first = has_outputs ? header.outputs.items[0] : nullptr;
    if ((has_outputs && !accept_text(self, ":=")) || self->has_failed) {
        free(header.name);
        free((void *)header.outputs.items);
        return first;
    }
    ghdl_gate *gate = append_gate(self->netlist, self->module);
    gate->name = header.name ? header.name : lcd_format("%%%zu", gate->index);
    gate->outputs = header.outputs;
    FOR_EACH (ghdl_net *, output, gate->outputs)
        (*output)->driver = gate;
    char tag = peek_tag(self);
    self->depth++;
    if (has_outputs && isdigit((unsigned char)*self->cursor))
        parse_literal(self, gate);
    else if (has_outputs && tag == 'n')
        parse_extraction(self, gate);
    else
        parse_gate(self, gate);
    self->depth--;
    return first;
}

static void parse_port(parser *self, port_direction direction) {
    char *name = parse_name(self, ";");
    expect_text(self, ";");
    char *range = strrchr(name, '[');
    bool has_range = range && (range[1] == '?' || isdigit((unsigned char)range[1]));
    unsigned width = !has_range        ? 1
                     : range[1] == '?' ? 0
                                       : (unsigned)strtoul(range + 1, nullptr, 10) + 1;
    if (has_range)
        *range = '\0';
    *LCD_ARRAY_APPEND(self->module->ports) = (ghdl_port){name, direction, width, nullptr};
}

static void parse_port_assignment(parser *self) {
    LCD_AUTO_FREE char *name = parse_name(self, " ");
    expect_text(self, ":=");
    ghdl_net *value = accept_text(self, "?") ? nullptr : parse_value(self);
    FOR_EACH (ghdl_port, port, self->module->ports)
        if (strcmp(port->name, name) == 0)
            port->value = value;
}

static void parse_statement(parser *self) {
    if (accept_text(self, "module ")) {
        skip_tag(self);
        self->module = LCD_ARRAY_APPEND(self->netlist->modules);
        self->module->name = parse_name(self, "\n");
    } else if (!self->module) {
        self->has_failed = true;
    } else if (accept_text(self, "input ")) {
        parse_port(self, PORT_INPUT);
    } else if (accept_text(self, "output ")) {
        parse_port(self, PORT_OUTPUT);
    } else if (!peek_tag(self) && *self->cursor == '\\') {
        parse_port_assignment(self);
    } else {
        parse_value(self);
    }
    skip_whitespace(self);
}

bool ghdl_netlist_parse(ghdl_netlist *self, const char *text, lcd_problem *error) {
    *self = (ghdl_netlist){};
    parser state = {.netlist = self, .cursor = strstr(text, "module {m")};
    if (!state.cursor)
        return LCD_FAIL(error, "GHDL printed no netlist");
    while (*state.cursor && !state.has_failed)
        parse_statement(&state);
    FOR_EACH (ghdl_module, module, self->modules)
        FOR_EACH (ghdl_port, port, module->ports)
            if (is_driven_by(port->value, "inout iinout") &&
                strcmp(port->value->port_name, "oport") == 0)
                port->direction = PORT_INOUT;
    return !state.has_failed || LCD_FAIL(error, "GHDL's netlist has an unknown construct at '%.*s'",
                                         (int)strcspn(state.cursor, "\n"), state.cursor);
}

static void free_gate(ghdl_gate *gate) {
    free(gate->kind);
    free(gate->name);
    free(gate->bits);
    free((void *)gate->inputs.items);
    free((void *)gate->outputs.items);
    lcd_string_list_free(&gate->input_names);
    free(gate);
}

void ghdl_netlist_free(ghdl_netlist *self) {
    FOR_EACH (ghdl_module, module, self->modules) {
        FOR_EACH (ghdl_port, port, module->ports)
            free(port->name);
        FOR_EACH (ghdl_gate *, gate, module->gates)
            free_gate(*gate);
        free(module->name);
        free(module->ports.items);
        free((void *)module->gates.items);
        free((void *)module->input_nets.items);
    }
    FOR_EACH (ghdl_net *, net, self->nets) {
        free(*net ? (*net)->port_name : nullptr);
        free(*net);
    }
    free(self->modules.items);
    free((void *)self->nets.items);
    *self = (ghdl_netlist){};
}

ghdl_module *ghdl_find_module(const ghdl_netlist *self, const char *name) {
    /* The first module is GHDL's root, whose name "top" an entity may have too. */
    FOR_EACH (ghdl_module, module, self->modules)
        if (module != self->modules.items && strcmp(module->name, name) == 0)
            return module;
    return nullptr;
}

ghdl_net *ghdl_add_gate(ghdl_netlist *self, ghdl_module *module, const char *kind, unsigned width) {
    ghdl_gate *gate = append_gate(self, module);
    gate->kind = lcd_format("%s", kind);
    gate->name = lcd_format("%%");
    ghdl_net *output = *LCD_ARRAY_APPEND(gate->outputs) = get_net_by_id(self, self->nets.count);
    output->width = width;
    output->driver = gate;
    return output;
}

bool is_driven_by(const ghdl_net *net, const char *kinds) {
    const ghdl_gate *gate = net ? net->driver : nullptr;
    return gate && gate->kind && !gate->is_module &&
           lcd_is_in_token_list(gate->kind, strlen(gate->kind), kinds);
}

ghdl_net *ghdl_add_constant(ghdl_netlist *netlist, ghdl_module *module, unsigned width, char bit) {
    ghdl_net *constant = ghdl_add_gate(netlist, module, "const", width);
    constant->driver->bits = memset(lcd_allocate(width + 1, 1), bit, width);
    return constant;
}

/* Wiring */

constexpr unsigned MAX_WIRING_DEPTH = 1000; /* ends a cycle of plain assignments */

net_slice select_concatenation_input(net_slice slice) {
    const ghdl_gate *gate = slice.net->driver;
    size_t index = gate->inputs.count - 1;
    for (; index > 0 && slice.offset >= gate->inputs.items[index]->width; index--)
        slice.offset -= gate->inputs.items[index]->width;
    slice.net = gate->inputs.items[index];
    if (slice.width > slice.net->width - slice.offset)
        slice.width = slice.net->width - slice.offset;
    return slice;
}

net_slice trace_wiring(net_slice slice) {
    for (unsigned depth = 0; depth < MAX_WIRING_DEPTH; depth++) {
        if (is_driven_by(slice.net, BUFFER_GATES " extract") &&
            slice.net->driver->inputs.items[0]) {
            slice.offset += slice.net->driver->offset;
            slice.net = slice.net->driver->inputs.items[0];
        } else if (is_driven_by(slice.net, CONCATENATION_GATES) &&
                   select_concatenation_input(slice).width == slice.width) {
            slice = select_concatenation_input(slice);
        } else {
            break;
        }
    }
    return slice;
}

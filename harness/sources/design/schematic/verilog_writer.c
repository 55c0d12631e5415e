/* Joins the bits of a schematic's nets, and writes the module. Each set of joined bits is written
 * as its root: a pin if it has one, or else the bit that was named first. */
#include "base/string_builder.h"
#include "base/strings.h"
#include "sources/design/ghdl/parser.h"
#include "sources/design/name_table.h"
#include "sources/design/schematic/net_names.h"
#include "sources/design/source_text.h"
#include "sources/design/unit_graph.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

constexpr size_t MAX_BITS = 1 << 17;

/* Of two joined bits, the one with the higher kind is the root. */
typedef enum { SIGNAL_WIRE, SIGNAL_OUTPUT, SIGNAL_INOUT, SIGNAL_INPUT } signal_kind;

typedef struct {
    const char *name;
    const char *identifier; /* nullptr until it is written */
    signal_kind kind;
    int32_t left, right; /* NO_INDEX for a scalar */
} verilog_signal;

typedef struct {
    size_t signal;
    int32_t index;
    size_t parent;
    bool is_driven;
    const char *constant; /* for the nets called VCC and GND, or nullptr */
} net_bit;

typedef struct {
    schematic *sheet;
    LCD_ARRAY(verilog_signal) signals;
    LCD_ARRAY(net_bit) bits;
    name_table signal_indices, bit_indices, identifiers;
    lcd_string_builder body;
    unsigned line; /* at the end of `body` */
    lcd_problem *error;
} module_writer;

static const char *const direction_keywords[] = {"wire", "output", "inout", "input"};

static void free_writer(module_writer *self) {
    free(self->signals.items);
    free(self->bits.items);
    name_table_free(&self->signal_indices);
    name_table_free(&self->bit_indices);
    name_table_free(&self->identifiers);
    lcd_string_free(&self->body);
}

/* Identifiers */

/* Of SystemVerilog-2017. */
static const char keywords[] =
    "accept_on alias always always_comb always_ff always_latch and assert assign assume automatic "
    "before begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle "
    "checker class clocking cmos config const constraint context continue cover covergroup "
    "coverpoint cross deassign default defparam design disable dist do edge else end endcase "
    "endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface "
    "endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable "
    "endtask enum event eventually expect export extends extern final first_match for force "
    "foreach forever fork forkjoin function generate genvar global highz0 highz1 if iff ifnone "
    "ignore_bins illegal_bins implements implies import incdir include initial inout input inside "
    "instance int integer interconnect interface intersect join join_any join_none large let "
    "liblist library local localparam logic longint macromodule matches medium modport module "
    "nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output "
    "package packed parameter pmos posedge primitive priority program property protected pull0 "
    "pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase "
    "randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos "
    "rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared "
    "sequence shortint shortreal showcancelled signed small soft solve specify specparam static "
    "string strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on "
    "table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 "
    "tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped "
    "use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard "
    "wire with within wor xnor xor";

/* Returns `name` as an identifier, with each unsafe character as _xHH. It is escaped, and ends in a
 * space, if it is a keyword or starts with a digit or has a hyphen. */
static const char *format_identifier(schematic *sheet, const char *name) {
    bool is_escaped = isdigit((unsigned char)*name) || strchr(name, '-') ||
                      token_matches(TOKEN_VIEW(name, strlen(name)), keywords);
    lcd_string_builder out = {};
    lcd_string_append(&out, "%s", !*name ? "unnamed" : is_escaped ? "\\" : "");
    for (const char *cursor = name; *cursor; cursor++)
        lcd_string_append(
            &out,
            is_identifier_character(*cursor) || (*cursor == '-' && cursor > name) ? "%c" : "_x%02X",
            (unsigned char)*cursor);
    lcd_string_append(&out, "%s", is_escaped ? " " : "");
    return lcd_string_list_append(&sheet->strings, lcd_string_release(&out));
}

/* Returns an unused identifier for `name`, of which any suffix after a tilde is dropped. */
static const char *allocate_identifier(module_writer *self, const char *name) {
    for (name = SCHEMATIC_FORMAT(self->sheet, "%.*s", (int)strcspn(name, "~["), name);;) {
        const char *identifier = format_identifier(self->sheet, name);
        size_t count = name_table_find(&self->identifiers, identifier, strlen(identifier)).count;
        name_table_add(&self->identifiers, identifier, strlen(identifier), 0);
        if (count == 0)
            return identifier;
        name = SCHEMATIC_FORMAT(self->sheet, "%s_%zu", name, count);
    }
}

/* Nets */

static size_t add_bit(module_writer *self, size_t signal, int32_t index) {
    size_t bit = self->bits.count;
    *LCD_ARRAY_APPEND(self->bits) = (net_bit){.signal = signal, .index = index, .parent = bit};
    return bit;
}

/* Returns the index of `key` in `table`, where it is added as `new_index` if it is absent. Takes
 * ownership of `key`. */
static size_t intern_key(module_writer *self, name_table *table, char *key, size_t new_index) {
    for (char *cursor = key; *cursor; cursor++)
        *cursor = (char)tolower((unsigned char)*cursor);
    index_list found = name_table_find(table, key, strlen(key));
    if (found.count == 0) {
        name_table_add(table, lcd_string_list_append(&self->sheet->strings, key), strlen(key),
                       new_index);
        return new_index;
    }
    free(key);
    return found.items[0];
}

static size_t get_named_bit(module_writer *self, const bit_name *name) {
    int length = (int)name->length;
    size_t bit =
        intern_key(self, &self->bit_indices, lcd_format("%.*s[%d", length, name->base, name->index),
                   self->bits.count);
    if (bit < self->bits.count)
        return bit;
    size_t index = intern_key(self, &self->signal_indices,
                              lcd_format("%.*s[%d", length, name->base, name->index != NO_INDEX),
                              self->signals.count);
    if (index == self->signals.count)
        *LCD_ARRAY_APPEND(self->signals) =
            (verilog_signal){.name = SCHEMATIC_FORMAT(self->sheet, "%.*s", length, name->base),
                             .left = name->index,
                             .right = name->index};
    verilog_signal *signal = &self->signals.items[index];
    signal->left = name->index > signal->left ? name->index : signal->left;
    signal->right = name->index < signal->right ? name->index : signal->right;
    return add_bit(self, index, name->index);
}

/* Appends the bits of the net `name`, on `line`, to `bits`. Returns success. */
static bool get_net_bits(module_writer *self, const char *name, unsigned line, index_list *bits) {
    LCD_AUTO_FREE bit_name_list names = {};
    if (!expand_name(self->sheet, nullptr, name, &names, self->error))
        return SCHEMATIC_FAIL_AT(self->sheet, line, self->error);
    FOR_EACH (bit_name, each, names)
        *LCD_ARRAY_APPEND(*bits) = get_named_bit(self, each);
    return self->bits.count <= MAX_BITS ||
           LCD_FAIL(self->error, "%s has over %zu bits in its nets", self->sheet->path, MAX_BITS);
}

static net_bit *find_root(const module_writer *self, size_t bit) {
    net_bit *bits = self->bits.items;
    while (bits[bit].parent != bit)
        bit = bits[bit].parent = bits[bits[bit].parent].parent;
    return &bits[bit];
}

static signal_kind get_kind(const module_writer *self, const net_bit *bit) {
    return self->signals.items[bit->signal].kind;
}

/* Joins the bits `a` and `b`. Returns false if both are pins that the outside can drive. */
static bool join_bits(module_writer *self, size_t a, size_t b, unsigned line) {
    net_bit *first = find_root(self, a), *second = find_root(self, b);
    signal_kind first_kind = get_kind(self, first), second_kind = get_kind(self, second);
    if (first != second && first_kind == second_kind && first_kind >= SIGNAL_INOUT)
        return LCD_FAIL(self->error, "%s:%u: the %s pins %s and %s are connected to each other",
                        self->sheet->path, line, direction_keywords[first_kind],
                        self->signals.items[first->signal].name,
                        self->signals.items[second->signal].name);
    net_bit *root =
        (first_kind == second_kind ? first < second : first_kind > second_kind) ? first : second;
    root->is_driven = first->is_driven || second->is_driven;
    first->parent = second->parent = (size_t)(root - self->bits.items);
    return true;
}

/* Joins each name in `labels` to its net, which may be one node for all bits. */
static bool join_labels(module_writer *self, const terminal_list *labels) {
    FOR_EACH (terminal, label, *labels) {
        LCD_AUTO_FREE index_list bits = {}, net = {};
        if (!get_net_bits(self, label->name, label->line, &bits) ||
            !get_net_bits(self, label->net ? label->net : label->name, label->line, &net))
            return false;
        for (size_t i = 0; i < bits.count; i++)
            if (!join_bits(self, bits.items[i], net.items[i % net.count], label->line))
                return false;
    }
    return true;
}

static bool add_port(module_writer *self, const merged_port *port) {
    static const signal_kind kinds[] = {
        [PORT_INPUT] = SIGNAL_INPUT, [PORT_OUTPUT] = SIGNAL_OUTPUT, [PORT_INOUT] = SIGNAL_INOUT};
    size_t signal = self->signals.count;
    *LCD_ARRAY_APPEND(self->signals) =
        (verilog_signal){port->name, allocate_identifier(self, port->name), kinds[port->direction],
                         port->left, port->right};
    LCD_AUTO_FREE index_list bits = {};
    const terminal *expanded = nullptr;
    int32_t index = port->left;
    FOR_EACH (port_member, member, port->members) {
        size_t bit = add_bit(self, signal, index);
        index += port->left < port->right ? 1 : -1;
        self->bits.items[bit].is_driven = port->direction != PORT_OUTPUT;
        const terminal *pin = member->source;
        if (pin && pin != expanded) {
            bits.count = 0;
            expanded = pin;
            if (!get_net_bits(self, pin->name, pin->line, &bits))
                return false;
        }
        if (pin && !join_bits(self, bit, bits.items[member->offset], pin->line))
            return false;
    }
    return true;
}

static bool mark_driven_bits(module_writer *self, const symbol *part) {
    FOR_EACH (terminal, port, part->ports) {
        LCD_AUTO_FREE index_list bits = {};
        if (port->net && !get_net_bits(self, port->net, port->line, &bits))
            return false;
        FOR_EACH (size_t, bit, bits)
            find_root(self, *bit)->is_driven |= port->direction != PORT_INPUT;
    }
    return true;
}

/* In Quartus, a3 is a[3] unless both have drivers, and the nodes VCC and GND need none. */
static void apply_quartus_names(module_writer *self) {
    for (size_t i = 0, count = self->bits.count; i < count; i++) {
        net_bit bit = self->bits.items[i];
        if (bit.index == NO_INDEX)
            continue;
        const char *name =
            SCHEMATIC_FORMAT(self->sheet, "%s%d", self->signals.items[bit.signal].name, bit.index);
        size_t node = get_named_bit(self, &(bit_name){name, strlen(name), NO_INDEX, false});
        if (node < count && !(find_root(self, node)->is_driven && find_root(self, i)->is_driven))
            join_bits(self, i, node, 0);
    }
    for (size_t level = 0; level < 2; level++) {
        const char *name = level ? "vcc" : "gnd";
        net_bit *root =
            find_root(self, get_named_bit(self, &(bit_name){name, strlen(name), NO_INDEX, false}));
        if (!root->is_driven)
            root->constant = level ? "1'b1" : "1'b0";
    }
}

static bool join_nets(module_writer *self) {
    schematic *sheet = self->sheet;
    LCD_CLEANUP(free_merged_ports) merged_port_list ports = {};
    bool ok = merge_ports(sheet, nullptr, &ports, self->error);
    FOR_EACH (merged_port, port, ports)
        ok = ok && add_port(self, port);
    ok = ok && join_labels(self, &sheet->labels) && join_labels(self, &sheet->pins);
    FOR_EACH (symbol, part, sheet->symbols)
        ok = ok && mark_driven_bits(self, part);
    if (ok && sheet->is_quartus)
        apply_quartus_names(self);
    return ok;
}

/* Expressions */

/* A bit of a connection: `constant`, or else `bit`. */
typedef struct {
    net_bit bit;
    const char *constant;
} operand;

typedef LCD_ARRAY(operand) operand_list;

/* Returns the operand for `bit`, or the constant `fallback` if that is given and it is undriven. */
static operand get_operand(const module_writer *self, size_t bit, const char *fallback) {
    const net_bit *root = find_root(self, bit);
    return (operand){*root, root->constant ? root->constant : root->is_driven ? nullptr : fallback};
}

/* Returns the operand for an unconnected bit: `fallback`, or else a new wire. */
static operand get_open_operand(module_writer *self, const char *fallback) {
    if (fallback)
        return (operand){.constant = fallback};
    *LCD_ARRAY_APPEND(self->signals) =
        (verilog_signal){.name = "unconnected", .left = NO_INDEX, .right = NO_INDEX};
    return (operand){.bit = {.signal = self->signals.count - 1, .index = NO_INDEX}};
}

/* Writes the longest slice at the start of the `count` `operands`, and returns its width. */
static size_t write_slice(module_writer *self, const operand *operands, size_t count) {
    if (operands->constant) {
        lcd_string_append(&self->body, "%s", operands->constant);
        return 1;
    }
    verilog_signal *signal = &self->signals.items[operands->bit.signal];
    int32_t first = operands->bit.index, last = first, step = signal->left < signal->right ? 1 : -1;
    size_t width = 1;
    for (; width < count && !operands[width].constant &&
           operands[width].bit.signal == operands->bit.signal &&
           operands[width].bit.index == last + step;
         width++)
        last += step;
    if (!signal->identifier)
        signal->identifier = allocate_identifier(self, signal->name);
    lcd_string_append(&self->body, "%s", signal->identifier);
    if (first != signal->left || last != signal->right)
        lcd_string_append(&self->body, width == 1 ? "[%d]" : "[%d:%d]", first, last);
    return width;
}

static void write_operands(module_writer *self, const operand_list *operands) {
    size_t start = self->body.length;
    lcd_string_append(&self->body, " ");
    size_t done = write_slice(self, operands->items, operands->count);
    while (done < operands->count) {
        self->body.text[start] = '{';
        lcd_string_append(&self->body, ", ");
        done += write_slice(self, operands->items + done, operands->count - done);
    }
    lcd_string_append(&self->body, self->body.text[start] == '{' ? "}" : " ");
}

/* Symbols */

/* The nets of a symbol, which may be an array of instances. */
typedef struct {
    const symbol *part;
    index_list *nets; /* by port; empty for an unconnected one */
    size_t copy_count;
} symbol_array;

static void free_symbol_array(symbol_array *array) {
    for (size_t i = 0; i < array->part->ports.count; i++)
        free(array->nets[i].items);
    free(array->nets);
}

static bool check_widths(module_writer *self, const symbol_array *array) {
    const symbol *part = array->part;
    FOR_EACH (terminal, port, part->ports) {
        LCD_AUTO_FREE bit_name_list bits = {};
        if (!part->template && !expand_name(self->sheet, part, port->name, &bits, self->error))
            return SCHEMATIC_FAIL_AT(self->sheet, port->line, self->error);
        size_t width = part->template ? 1 : bits.count;
        size_t count = array->nets[port - part->ports.items].count;
        bool is_shared = port->direction != PORT_OUTPUT && (count == 1 || count == width);
        if (count != 0 && count != width * array->copy_count && !is_shared)
            return LCD_FAIL(self->error,
                            "%s:%u: the port %s of %s has %zu bits, but its net has %zu",
                            self->sheet->path, port->line, port->name, part->name,
                            width * array->copy_count, count);
    }
    return true;
}

static const char *get_constant_bit(const symbol *part, size_t position) {
    const char *digits = part->parameters.count > 0 ? part->parameters.items[0].value : "0";
    size_t length = strlen(digits);
    char digit[2] = {position / 4 < length ? digits[length - 1 - position / 4] : '0'};
    return !isxdigit((unsigned char)*digit)                    ? "1'bx"
           : (strtoul(digit, nullptr, 16) >> position % 4) & 1 ? "1'b1"
                                                               : "1'b0";
}

/* Writes the net of the port that the `length` bytes at `placeholder` name, for one `copy`. */
static bool write_placeholder(module_writer *self, const symbol_array *array, size_t copy,
                              const char *placeholder, size_t length) {
    const symbol *part = array->part;
    LCD_AUTO_FREE char *name = lcd_format("%.*s", (int)length, placeholder);
    const char *fallback = *name == '@' ? nullptr
                           : lcd_is_in_token_list(name + 1, length - 1, "PRN CLRN ENA OE CE")
                               ? "1'b1"
                           : self->sheet->is_quartus ? ""
                                                     : "1'b0";
    const index_list *net = nullptr;
    FOR_EACH (terminal, port, part->ports)
        if (port->net && has_placeholder(name, *name, port->name))
            net = &array->nets[port - part->ports.items];
    operand bit = net ? get_operand(self, net->items[copy % net->count], fallback)
                      : get_open_operand(self, fallback);
    if (bit.constant && !*bit.constant)
        return LCD_FAIL(self->error, "%s:%u: the input %s of %s %s has no source",
                        self->sheet->path, part->line, name + 1, part->type, part->name);
    write_slice(self, &bit, 1);
    return true;
}

static bool write_builtin(module_writer *self, const symbol_array *array, size_t copy) {
    const symbol *part = array->part;
    const char *identifier = allocate_identifier(self, part->name);
    for (const char *cursor = part->template; *cursor;) {
        size_t length = 1;
        while (strchr("$@", *cursor) && is_identifier_character(cursor[length]))
            length++;
        if (*cursor == '#')
            lcd_string_append(&self->body, "%s", identifier);
        else if (*cursor == '%')
            lcd_string_append(&self->body, "%s",
                              get_constant_bit(part, array->copy_count - 1 - copy));
        else if (length == 1)
            lcd_string_append(&self->body, "%c", *cursor);
        else if (!write_placeholder(self, array, copy, cursor, length))
            return false;
        cursor += length;
    }
    return true;
}

/* Returns the level of the input `name` of the VHDL entity `unit` if it is unconnected, or "" if
 * its default value is not all zeros or all ones. */
static const char *read_vhdl_default(const design_unit *unit, const char *name) {
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list paths = {};
    LCD_CLEANUP(vhdl_library_free) vhdl_library library = {};
    lcd_string_list_add_unique(&paths, unit->file);
    vhdl_library_read(&library, &paths, true, &(lcd_problem){});
    const vhdl_unit *entity =
        vhdl_find_unit(&library, UNIT_ENTITY, TOKEN_VIEW(unit->name, strlen(unit->name)));
    vhdl_object port;
    for (span rest = entity ? find_interface_clause(entity->name, "port") : (span){};
         entity && parse_next_object(&rest, &port);) {
        if (!token_equals(port.name, name) || port.value.from >= port.value.to)
            continue;
        const token *value = port.value.from;
        value += token_equals(value, "(") && token_matches(value + 1, "others") ? 3 : 0;
        size_t zero_count = strspn(value->text, "'\"0"), one_count = strspn(value->text, "'\"1");
        return zero_count >= value->length                                  ? "1'b0"
               : one_count >= value->length || token_matches(value, "true") ? "1'b1"
                                                                            : "";
    }
    return "1'b0";
}

/* The formal port of an instance. */
typedef struct {
    const char *name;     /* nullptr if the definition lacks it */
    const char *fallback; /* the level of an undriven input; "" if unknown; nullptr for an output */
} formal_port;

static formal_port find_formal_port(const symbol *part, const merged_port *port,
                                    const merged_port_list *child_ports) {
    const char *low = port->direction == PORT_INPUT ? "1'b0" : nullptr;
    formal_port formal = {part->unit || part->child ? nullptr : port->name, low};
    FOR_EACH (merged_port, pin, *child_ports)
        if (strcasecmp(pin->name, port->name) == 0 && pin->left == port->left &&
            pin->right == port->right)
            formal = (formal_port){
                pin->name, low && pin->members.items[0].source->is_high_by_default ? "1'b1" : low};
    for (size_t i = 0; part->unit && i < part->unit->ports.count; i++) {
        const char *name = part->unit->ports.items[i];
        if (formal.name ? strcmp(name, port->name) == 0 : strcasecmp(name, port->name) == 0)
            formal.name = name;
    }
    if (low && formal.name && part->unit && get_unit_language(part->unit) == VHDL)
        formal.fallback = "";
    return formal;
}

/* Appends the bits of `port` for one `copy` to `operands`. Returns whether any is connected. */
static bool list_operands(module_writer *self, const symbol_array *array, size_t copy,
                          const merged_port *port, const char *fallback, operand_list *operands) {
    bool is_connected = false;
    FOR_EACH (port_member, member, port->members) {
        const terminal *source = member->source;
        const index_list *net =
            source && source->net ? &array->nets[source - array->part->ports.items] : nullptr;
        size_t position = copy * port->members.count + member->offset;
        operand bit = net ? get_operand(self, net->items[position % net->count], fallback)
                          : get_open_operand(self, fallback);
        is_connected |= net && (!fallback || bit.constant != fallback || bit.bit.constant);
        *LCD_ARRAY_APPEND(*operands) = bit;
    }
    return is_connected;
}

static bool write_connection(module_writer *self, const symbol_array *array, size_t copy,
                             const merged_port *port, formal_port formal) {
    const symbol *part = array->part;
    LCD_AUTO_FREE operand_list operands = {};
    bool is_connected = list_operands(self, array, copy, port, formal.fallback, &operands);
    /* The model of a vendor's part has its own defaults. */
    if (!is_connected && !(formal.name && formal.fallback && (part->unit || part->child)))
        return true;
    if (!formal.name)
        return LCD_FAIL(self->error, "%s:%u: the port %s of %s is not as in %s; update the symbol",
                        self->sheet->path, part->line, port->name, part->name,
                        part->unit ? part->unit->file : part->child->path);
    const char *level = "";
    FOR_EACH (operand, bit, operands) {
        if (!bit->constant || *bit->constant)
            continue;
        bit->constant = level = *level ? level : read_vhdl_default(part->unit, formal.name);
        if (!*level)
            return LCD_FAIL(self->error,
                            "%s:%u: the input %s of %s has no source, and its default value is not "
                            "all zeros or all ones; connect it",
                            self->sheet->path, part->line, port->name, part->name);
    }
    lcd_string_append(&self->body, "%s.%s(",
                      self->body.text[self->body.length - 1] == '(' ? "" : ", ",
                      format_identifier(self->sheet, formal.name));
    write_operands(self, &operands);
    lcd_string_append(&self->body, ")");
    return true;
}

static const char *get_module_name(const symbol *part) {
    return format_identifier(part->owner, part->child  ? part->child->name
                                          : part->unit ? part->unit->name
                                                       : part->type);
}

/* A schematic's own parameters are evaluated during its translation, so none is written. */
static bool write_parameters(module_writer *self, const symbol *part) {
    bool has_any = false;
    FOR_EACH (symbol_parameter, parameter, part->parameters) {
        if (part->child || !*parameter->value)
            continue;
        LCD_AUTO_FREE char *value = format_parameter_value(part, parameter, self->error);
        if (!value)
            return SCHEMATIC_FAIL_AT(self->sheet, part->line, self->error);
        lcd_string_append(&self->body, "%s.%s(%s)", has_any ? ", " : "#(",
                          format_identifier(self->sheet, parameter->name), value);
        has_any = true;
    }
    lcd_string_append(&self->body, "%s", has_any ? ") " : "");
    return true;
}

static bool write_instance(module_writer *self, const symbol_array *array, size_t copy) {
    const symbol *part = array->part;
    LCD_CLEANUP(free_merged_ports) merged_port_list ports = {}, child_ports = {};
    lcd_string_append(&self->body, "%s ", get_module_name(part));
    bool ok = merge_ports(self->sheet, part, &ports, self->error) &&
              (!part->child || merge_ports(part->child, nullptr, &child_ports, self->error)) &&
              write_parameters(self, part);
    lcd_string_append(&self->body, "%s (", allocate_identifier(self, part->name));
    FOR_EACH (merged_port, port, ports)
        ok = ok &&
             write_connection(self, array, copy, port, find_formal_port(part, port, &child_ports));
    lcd_string_append(&self->body, ");");
    return ok;
}

static bool write_symbol(module_writer *self, const symbol *part) {
    LCD_CLEANUP(free_symbol_array)
    symbol_array array = {part, lcd_allocate(part->ports.count + 1, sizeof(index_list)), 1};
    bool is_used = !part->template;
    FOR_EACH (terminal, port, part->ports) {
        index_list *net = &array.nets[port - part->ports.items];
        if (port->net && !get_net_bits(self, port->net, port->line, net))
            return false;
        is_used |= port->net && port->direction == PORT_OUTPUT;
        if (part->template && net->count > array.copy_count)
            array.copy_count = net->count;
    }
    /* ISE names an array of instances like a bus. */
    LCD_AUTO_FREE bit_name_list copies = {};
    if (!part->template && expand_name(self->sheet, nullptr, part->name, &copies, self->error))
        array.copy_count = copies.count;
    for (; self->line < part->line; self->line++)
        lcd_string_append(&self->body, "\n");
    bool ok = !is_used || check_widths(self, &array);
    for (size_t copy = 0; ok && is_used && copy < array.copy_count; copy++)
        ok = (part->template ? write_builtin : write_instance)(self, &array, copy);
    return ok;
}

/* Modules */

static void write_pin_assignments(module_writer *self) {
    for (size_t i = 0; i < self->bits.count; i++) {
        const net_bit *bit = &self->bits.items[i];
        if (get_kind(self, bit) == SIGNAL_WIRE || (find_root(self, i) == bit && !bit->constant))
            continue;
        operand source = get_operand(self, i, nullptr);
        lcd_string_append(&self->body, "assign ");
        write_slice(self, &(operand){.bit = *bit}, 1);
        lcd_string_append(&self->body, " = ");
        write_slice(self, &source, 1);
        lcd_string_append(&self->body, "; ");
    }
}

static void write_declarations(const module_writer *self, bool are_ports, lcd_string_builder *out) {
    const char *separator = "";
    FOR_EACH (verilog_signal, signal, self->signals) {
        if (!signal->identifier || (signal->kind != SIGNAL_WIRE) != are_ports)
            continue;
        lcd_string_append(out, "%s%s%s ", separator, direction_keywords[signal->kind],
                          are_ports ? " wire" : "");
        if (signal->left != NO_INDEX)
            lcd_string_append(out, "[%d:%d] ", signal->left, signal->right);
        lcd_string_append(out, "%s %s", signal->identifier, are_ports ? "" : "; ");
        separator = are_ports ? ", " : "";
    }
}

char *format_schematic_module(schematic *sheet, lcd_problem *error) {
    LCD_CLEANUP(free_writer) module_writer self = {.sheet = sheet, .line = 1, .error = error};
    if (!join_nets(&self))
        return nullptr;
    write_pin_assignments(&self);
    FOR_EACH (symbol, part, sheet->symbols)
        if (!write_symbol(&self, part))
            return nullptr;
    lcd_string_builder out = {};
    lcd_string_append(&out, "module %s (", format_identifier(sheet, sheet->name));
    write_declarations(&self, true, &out);
    lcd_string_append(&out, "); ");
    write_declarations(&self, false, &out);
    lcd_string_append(&out, "%s\nendmodule\n", lcd_string_get(&self.body));
    return lcd_string_release(&out);
}

char *format_schematic_outline(schematic *sheet) {
    lcd_string_builder out = {};
    lcd_string_append(&out, "module %s (input placeholder", format_identifier(sheet, sheet->name));
    FOR_EACH (terminal, pin, sheet->pins) {
        LCD_AUTO_FREE char *base = lcd_format("%.*s", (int)strcspn(pin->name, "[,"), pin->name);
        lcd_string_append(&out, ", %s %s ", pin->direction == PORT_INPUT ? "input" : "output",
                          format_identifier(sheet, base));
    }
    lcd_string_append(&out, ");\n");
    FOR_EACH (symbol, part, sheet->symbols)
        if (!part->template)
            lcd_string_append(&out, "%s part ();\n", get_module_name(part));
    lcd_string_append(&out, "endmodule\n");
    return lcd_string_release(&out);
}

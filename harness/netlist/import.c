#include "netlist/import.h"

#include "base/memory.h"
#include "netlist/cells.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

/* Each cell in series takes about 600 bytes of the stack, which has 8 MB. */
constexpr unsigned MAX_LOGIC_DEPTH = 4000;
/* These two bound the memory in use to about 1 GB. */
constexpr size_t MAX_VECTOR_BITS = 100'000'000;
constexpr size_t MAX_MEMORY_WORDS = 1 << 24;
/* The aspects that a net has. */
constexpr unsigned NET_ASPECT_COUNT = NETLIST_EXTERNAL;

typedef struct importer importer;

/* A cell, or one read port of a memory cell. */
typedef struct {
    yosys_cell base;
    importer *owner;
    json_t *json;
    const char *name; /* of a register: its wire's, then any range, and then its type */
    json_t *output_bits;
    size_t read_port;   /* of a memory */
    bool is_sequential; /* a flip-flop or a latch */
    bool is_in_progress[NET_ASPECT_COUNT];
    bit_vector outputs[NET_ASPECT_COUNT];  /* `bits` is nullptr until it is imported */
    bit_vector feedback[NET_ASPECT_COUNT]; /* the registers that cut a cycle through it */
    size_t first_memory[NET_ASPECT_COUNT]; /* on read port 0: 1 + an index into `memories` */
} imported_cell;

typedef struct {
    size_t cell_index;
    size_t bit_index;
    size_t next; /* 1 + the index of the net's next driver, or 0 */
} net_driver;

/* One bit of Yosys's netlist. */
typedef struct {
    size_t first_driver; /* as net_driver.next */
    size_t mark;         /* 1 + an index into mark_names, or 0 */
    const char *name;
    char initial_value; /* '0', '1', or 0 for none */
    bool is_input;
    bool is_inout;
    bit_reference external;
    bool reaches_port; /* through marks alone; the port is `port_bit` */
    netlist_port_bit port_bit;
} imported_net;

typedef struct {
    size_t cell_index;
    netlist_aspect aspect;
} pending_cell;

struct importer {
    netlist *design;
    vector_builder builder;
    imported_cell *cells;
    size_t cell_count;
    imported_net *nets;
    size_t net_count;
    size_t max_net_index; /* the file's size, as Yosys numbers the nets consecutively */
    net_driver *drivers;
    size_t driver_count;
    pending_cell *pending; /* registers and memories whose inputs are not imported yet */
    size_t pending_count;
    const imported_cell *current_register; /* the pending cell whose inputs are being imported */
    unsigned depth;
    bool grounds_undriven_nets;
    bool has_failed;
    lcd_problem *error;
};

/* JSON */

static const char *get_string(const json_t *object, const char *group, const char *key) {
    const char *text = json_string_value(json_object_get(json_object_get(object, group), key));
    return text ? text : "";
}

/* Returns digit `index`, from the right, of a Yosys constant of `length` digits. */
static char get_digit(const char *digits, size_t length, size_t index) {
    return index < length ? digits[length - 1 - index] : '0';
}

static size_t get_parameter(const imported_cell *cell, const char *name) {
    return strtoull(get_string(cell->json, "parameters", name), nullptr, 2);
}

static json_t *get_connection(const imported_cell *cell, const char *port) {
    return json_object_get(json_object_get(cell->json, "connections"), port);
}

/* Returns the parameter `name`, limited to the number of bits of the connection `port`. */
static size_t get_count(const imported_cell *cell, const char *name, const char *port) {
    size_t count = get_parameter(cell, name);
    size_t limit = json_array_size(get_connection(cell, port));
    return count < limit ? count : limit;
}

/* Returns nullptr for a constant. The result lasts until a net with a higher number is seen. */
static imported_net *get_net(importer *self, const json_t *bit) {
    if (!json_is_integer(bit) || (size_t)json_integer_value(bit) > self->max_net_index)
        return nullptr;
    size_t index = (size_t)json_integer_value(bit);
    while (self->net_count <= index)
        (void)LCD_APPEND(self->nets, self->net_count);
    return &self->nets[index];
}

static bit_reference get_constant_bit(char digit, netlist_aspect aspect) {
    return (bit_reference){digit == "1xz"[aspect] ? NETLIST_TRUE : NETLIST_FALSE, 0};
}

static void reject_cell(const imported_cell *cell, const char *reason, const char *subject) {
    const char *source = get_string(cell->json, "attributes", "src");
    source = strrchr(source, '|') ? strrchr(source, '|') + 1 : source;
    const char *colon = strrchr(source, ':');
    size_t length = colon ? (size_t)(colon - source) + strcspn(colon, ".") : 0;
    if (!cell->owner->has_failed)
        lcd_problem_set(cell->owner->error, "%.*s%s%s%s", (int)length, source, colon ? ": " : "",
                        reason, subject);
    cell->owner->has_failed = true;
}

/* Nets */

static bit_vector import_cell(importer *self, size_t cell_index, netlist_aspect aspect);

static netlist_id import_driver(importer *self, const net_driver *driver, netlist_aspect aspect) {
    bit_vector output = import_cell(self, driver->cell_index, aspect);
    return vector_get_word(&self->builder, vector_slice(output, driver->bit_index, 1), 0);
}

/* Resolves a net with several tristate drivers. A conflict between them is x. */
static bit_reference resolve_drivers(importer *self, const imported_net *net,
                                     netlist_aspect aspect) {
    netlist *design = self->design;
    netlist_id result[NET_ASPECT_COUNT] = {[NETLIST_FLOATING] = NETLIST_TRUE};
    netlist_id drives_low = NETLIST_FALSE;
    unsigned register_count = 0;
    for (size_t i = net->first_driver; i != 0; i = self->drivers[i - 1].next) {
        const net_driver *driver = &self->drivers[i - 1];
        if (self->cells[driver->cell_index].is_sequential && ++register_count == 2)
            reject_cell(&self->cells[driver->cell_index], "more than one block assigns ",
                        net->name ? net->name : "a register");
        netlist_id floating = import_driver(self, driver, NETLIST_FLOATING);
        result[NETLIST_FLOATING] =
            netlist_add_binary(design, NETLIST_AND, result[NETLIST_FLOATING], floating);
        if (aspect == NETLIST_FLOATING)
            continue;
        netlist_id level = import_driver(self, driver, NETLIST_LEVEL);
        result[NETLIST_LEVEL] =
            netlist_add_binary(design, NETLIST_OR, result[NETLIST_LEVEL], level);
        if (aspect == NETLIST_LEVEL)
            continue;
        drives_low =
            netlist_add_mux(design, netlist_add_binary(design, NETLIST_OR, level, floating),
                            drives_low, NETLIST_TRUE);
        result[aspect] = netlist_add_binary(design, NETLIST_OR, result[aspect],
                                            import_driver(self, driver, aspect));
    }
    netlist_id conflict =
        netlist_add_binary(design, NETLIST_AND, drives_low, result[NETLIST_LEVEL]);
    return (bit_reference){netlist_add_binary(design, NETLIST_OR, result[aspect], conflict), 0};
}

/* Returns what the design itself puts on `bit`. */
static bit_reference import_driven_bit(importer *self, const json_t *bit, netlist_aspect aspect) {
    const imported_net *net = get_net(self, bit);
    if (!net)
        return get_constant_bit(json_is_string(bit) ? json_string_value(bit)[0] : 'x', aspect);
    if (net->is_input)
        return aspect == NETLIST_LEVEL ? net->external : (bit_reference){};
    if (net->first_driver == 0)
        return get_constant_bit(net->initial_value ? net->initial_value : 'z', aspect);
    const net_driver *driver = &self->drivers[net->first_driver - 1];
    return driver->next != 0
               ? resolve_drivers(self, net, aspect)
               : import_cell(self, driver->cell_index, aspect).bits[driver->bit_index];
}

/* Returns what logic reads on `bit`: an inout that floats reads its external level. */
static bit_reference import_bit(importer *self, const json_t *bit, netlist_aspect aspect) {
    const imported_net *net = get_net(self, bit);
    if (!net || !net->is_inout || aspect == NETLIST_UNKNOWN)
        return import_driven_bit(self, bit, aspect);
    /* An `inout reg` keeps its z while no branch assigns it. */
    if (aspect == NETLIST_FLOATING)
        return net->first_driver != 0 &&
                       &self->cells[self->drivers[net->first_driver - 1].cell_index] ==
                           self->current_register
                   ? import_driven_bit(self, bit, aspect)
                   : (bit_reference){};
    bit_reference inputs[] = {import_driven_bit(self, bit, NETLIST_FLOATING), net->external,
                              import_driven_bit(self, bit, NETLIST_LEVEL)};
    netlist_id nodes[LCD_COUNT_OF(inputs)];
    for (size_t i = 0; i < LCD_COUNT_OF(inputs); i++)
        nodes[i] = vector_get_word(&self->builder, (bit_vector){&inputs[i], 1}, 0);
    return (bit_reference){netlist_add_mux(self->design, nodes[0], nodes[1], nodes[2]), 0};
}

static bit_vector import_bits(importer *self, const json_t *bits, size_t offset, size_t width,
                              netlist_aspect aspect) {
    bit_vector result = vector_create(&self->builder, width);
    for (size_t i = 0; i < width; i++) {
        const json_t *bit = json_array_get(bits, offset + i);
        const imported_net *net = get_net(self, bit);
        if (aspect == NETLIST_LEVEL || !self->grounds_undriven_nets || !net ||
            net->first_driver != 0)
            result.bits[i] = import_bit(self, bit, aspect);
    }
    return result;
}

static bit_vector import_input(const yosys_cell *base, const char *port, netlist_aspect aspect) {
    const imported_cell *cell = (const imported_cell *)base;
    const json_t *bits = get_connection(cell, port);
    return import_bits(cell->owner, bits, 0, json_array_size(bits), aspect);
}

/* Returns the levels of a control input, such as "CLK", made active high. */
static bit_vector import_control(const imported_cell *cell, const char *port) {
    LCD_AUTO_FREE char *parameter = lcd_format("%s_POLARITY", port);
    bool is_active_high = get_parameter(cell, parameter) != 0;
    bit_vector level = import_input(&cell->base, port, NETLIST_LEVEL);
    return is_active_high ? level : vector_invert(&cell->owner->builder, level);
}

/* Registers */

static size_t get_word_width(size_t width, size_t offset) {
    return width - offset < NETLIST_WORD_BITS ? width - offset : NETLIST_WORD_BITS;
}

/* Returns the length of "core.state" in "core.state[3:0]$dff". */
static int get_name_length(const char *cell_name, size_t width) {
    const char *end = strrchr(cell_name, '$') ? strrchr(cell_name, '$') : strchr(cell_name, '\0');
    const char *range = strrchr(cell_name, '[');
    if (range && range + strcspn(range, "]") + 1 == end &&
        (width == 1 || memchr(range, ':', (size_t)(end - range))))
        end = range;
    return (int)(end - cell_name);
}

static bit_vector create_registers(importer *self, const imported_cell *cell, netlist_aspect aspect,
                                   netlist_register_kind kind) {
    bit_vector result = vector_create(&self->builder, cell->base.output_width);
    for (size_t offset = 0; offset < result.width; offset += NETLIST_WORD_BITS) {
        unsigned width = (unsigned)get_word_width(result.width, offset);
        uint64_t initial_value = 0;
        const char *name = nullptr;
        for (unsigned i = 0; i < width && aspect == NETLIST_LEVEL; i++) {
            const imported_net *net = get_net(self, json_array_get(cell->output_bits, offset + i));
            initial_value |= (uint64_t)(net && net->initial_value == '1') << i;
            name = net && !name ? net->name : name;
        }
        netlist_id node = netlist_add_register(self->design, width, initial_value);
        netlist_register *created = netlist_get_register(self->design, node);
        const char *source = get_string(cell->json, "attributes", "src");
        created->kind = kind;
        if (cell->is_sequential && cell->name[0] != '$' && !strstr(cell->name, "lcdsim_") &&
            aspect == NETLIST_LEVEL)
            created->name =
                lcd_format("%.*s", get_name_length(cell->name, result.width), cell->name);
        else
            created->name = lcd_copy_string(name);
        created->source = *source ? lcd_format("%s", source) : nullptr;
        vector_set_word(&self->builder, result, offset, node);
    }
    return result;
}

static void connect_registers(importer *self, bit_vector registers, netlist_id clock,
                              bit_vector next, netlist_id load, bit_vector load_value) {
    for (size_t offset = 0; offset < registers.width; offset += NETLIST_WORD_BITS) {
        netlist_register *target = netlist_get_register(self->design, registers.bits[offset].node);
        target->clock = clock;
        target->next = vector_get_word(&self->builder, next, offset);
        target->load = load;
        target->load_value = vector_get_word(&self->builder, load_value, offset);
    }
}

/* Returns the XOR with the attribute lcdsim_load that drives `bit`, or nullptr. */
static const imported_cell *find_load_marker(importer *self, const json_t *bit) {
    const imported_net *net = get_net(self, bit);
    const imported_cell *driver =
        net && net->first_driver != 0
            ? &self->cells[self->drivers[net->first_driver - 1].cell_index]
            : nullptr;
    return driver && *get_string(driver->json, "attributes", "lcdsim_load") ? driver : nullptr;
}

static void import_register_inputs(importer *self, const imported_cell *cell,
                                   netlist_aspect aspect) {
    vector_builder *builder = &self->builder;
    bit_vector stored = cell->outputs[aspect];
    bit_vector next =
        vector_resize(builder, import_input(&cell->base, "D", aspect), stored.width, false);
    bit_vector load = vector_create(builder, 0);
    bit_vector load_value = stored;
    const imported_cell *marker =
        find_load_marker(self, json_array_get(get_connection(cell, "CLK"), 0));
    if (marker) {
        load = import_input(&marker->base, "B", NETLIST_LEVEL);
        load_value = next;
    } else if (get_connection(cell, "ALOAD")) {
        load = import_control(cell, "ALOAD");
        load_value = import_input(&cell->base, "AD", aspect);
    } else if (get_connection(cell, "ARST")) {
        const char *digits = get_string(cell->json, "parameters", "ARST_VALUE");
        load = import_control(cell, "ARST");
        load_value = vector_create(builder, stored.width);
        for (size_t i = 0, length = strlen(digits); i < stored.width; i++)
            load_value.bits[i] = get_constant_bit(get_digit(digits, length, i), aspect);
    } else if (get_connection(cell, "SET")) {
        bit_vector set = import_control(cell, "SET");
        bit_vector clear = import_control(cell, "CLR");
        load = vector_combine(builder, NETLIST_OR, set, clear);
        load_value =
            vector_combine(builder, NETLIST_AND, vector_combine(builder, NETLIST_OR, stored, set),
                           vector_invert(builder, aspect == NETLIST_LEVEL ? clear : load));
    }
    netlist_id clock = vector_test_nonzero(builder, import_control(cell, "CLK"));
    netlist_id is_loading = vector_test_nonzero(builder, load);
    if (get_connection(cell, "EN")) {
        netlist_id is_open = vector_test_nonzero(builder, import_control(cell, "EN"));
        load_value = vector_select(builder, is_loading, load_value, next);
        is_loading = netlist_add_binary(self->design, NETLIST_OR, is_loading, is_open);
        next = stored;
    }
    connect_registers(self, stored, clock, next, is_loading, load_value);
}

/* Memories */

/* Returns the index into the words of a memory, for port `index` of its connection `port`. */
static netlist_id import_address(importer *self, const imported_cell *cell, const char *port,
                                 size_t index) {
    size_t width = get_count(cell, "ABITS", port);
    bit_vector address =
        import_bits(self, get_connection(cell, port), index * width, width, NETLIST_LEVEL);
    netlist_id word = vector_get_word(&self->builder, address, 0);
    uint64_t first_address = (uint64_t)(int32_t)get_parameter(cell, "OFFSET");
    return netlist_add_binary(
        self->design, NETLIST_SUBTRACT, word,
        netlist_add_constant(self->design, self->design->nodes[word].width, first_address));
}

static void create_memories(importer *self, const imported_cell *cell, netlist_aspect aspect) {
    const char *digits = get_string(cell->json, "parameters", "INIT");
    size_t length = strlen(digits);
    size_t width = cell->base.output_width;
    size_t word_count = get_parameter(cell, "SIZE");
    if (word_count > MAX_MEMORY_WORDS ||
        word_count * netlist_count_words(width) > MAX_MEMORY_WORDS) {
        reject_cell(cell, "too large a memory: ", get_string(cell->json, "parameters", "MEMID"));
        word_count = 0;
    }
    for (size_t offset = 0; offset < width; offset += NETLIST_WORD_BITS) {
        netlist_memory memory = {(unsigned)get_word_width(width, offset), word_count,
                                 lcd_allocate(word_count + 1, sizeof(uint64_t))};
        for (size_t word = 0; word < word_count; word++)
            for (unsigned i = 0; i < memory.width; i++)
                memory.initial_words[word] |=
                    (uint64_t)get_constant_bit(get_digit(digits, length, word * width + offset + i),
                                               aspect)
                        .node
                    << i;
        *LCD_APPEND(self->design->memories, self->design->memory_count) = memory;
    }
}

static void import_write_ports(importer *self, const imported_cell *cell) {
    vector_builder *builder = &self->builder;
    size_t width = cell->base.output_width;
    const char *is_clocked = get_string(cell->json, "parameters", "WR_CLK_ENABLE");
    const char *is_rising = get_string(cell->json, "parameters", "WR_CLK_POLARITY");
    for (size_t i = 0; i < get_count(cell, "WR_PORTS", "WR_CLK"); i++) {
        if (get_digit(is_clocked, strlen(is_clocked), i) != '1')
            reject_cell(cell, "a memory is written with no clock: ",
                        get_string(cell->json, "parameters", "MEMID"));
        netlist_id clock = vector_get_word(
            builder, import_bits(self, get_connection(cell, "WR_CLK"), i, 1, NETLIST_LEVEL), 0);
        if (get_digit(is_rising, strlen(is_rising), i) != '1')
            clock = netlist_add_not(self->design, clock);
        netlist_id address = import_address(self, cell, "WR_ADDR", i);
        bit_vector data =
            import_bits(self, get_connection(cell, "WR_DATA"), i * width, width, NETLIST_LEVEL);
        bit_vector enable =
            import_bits(self, get_connection(cell, "WR_EN"), i * width, width, NETLIST_LEVEL);
        for (size_t offset = 0; offset < width; offset += NETLIST_WORD_BITS) {
            netlist_write_port port = {
                cell->first_memory[NETLIST_LEVEL] - 1 + offset / NETLIST_WORD_BITS, clock, address,
                vector_get_word(builder, data, offset), NETLIST_FALSE};
            port.enable = vector_get_word(builder, enable, offset);
            *LCD_APPEND(self->design->write_ports, self->design->write_port_count) = port;
        }
    }
}

static bit_vector import_read_port(importer *self, size_t cell_index, netlist_aspect aspect) {
    const imported_cell *cell = &self->cells[cell_index];
    imported_cell *first = &self->cells[cell_index - cell->read_port];
    bit_vector result = vector_create(&self->builder, cell->base.output_width);
    /* Only a table that Yosys made from a case statement holds x or z. */
    const char *name = get_string(cell->json, "parameters", "MEMID");
    if (aspect != NETLIST_LEVEL &&
        (!strstr(name, "$proc_rom") ||
         !strchr(get_string(cell->json, "parameters", "INIT"), "1xz"[aspect])))
        return result;
    if (get_parameter(cell, "RD_CLK_ENABLE") != 0)
        reject_cell(cell, "unsupported clocked read port of ", name);
    if (first->first_memory[aspect] == 0) {
        first->first_memory[aspect] = self->design->memory_count + 1;
        create_memories(self, first, aspect);
        if (aspect == NETLIST_LEVEL)
            *LCD_APPEND(self->pending, self->pending_count) =
                (pending_cell){cell_index - cell->read_port, aspect};
    }
    netlist_id address = import_address(self, cell, "RD_ADDR", cell->read_port);
    for (size_t offset = 0; offset < result.width; offset += NETLIST_WORD_BITS) {
        netlist_node read = {NETLIST_READ,
                             (uint8_t)get_word_width(result.width, offset),
                             {address},
                             first->first_memory[aspect] - 1 + offset / NETLIST_WORD_BITS};
        vector_set_word(&self->builder, result, offset, netlist_add_node(self->design, read));
    }
    return result;
}

/* Cells */

static bool is_memory(const imported_cell *cell) {
    return strcmp(cell->base.type, "$mem_v2") == 0;
}

/* Returns the `mark` of the net on port B of an XOR, or 0. */
static size_t get_mark(importer *self, const imported_cell *cell) {
    const imported_net *net = get_net(self, json_array_get(get_connection(cell, "B"), 0));
    return net && strcmp(cell->base.type, "$xor") == 0 ? net->mark : 0;
}

static bit_vector import_mark(importer *self, const imported_cell *cell, netlist_aspect aspect) {
    bit_vector value = vector_resize(&self->builder, import_input(&cell->base, "A", aspect),
                                     cell->base.output_width, cell->base.is_a_signed);
    if (aspect != NETLIST_LEVEL)
        return value;
    bit_vector result = vector_create(&self->builder, value.width);
    for (size_t offset = 0; offset < value.width; offset += NETLIST_WORD_BITS) {
        netlist_node mark = {NETLIST_MARK,
                             (uint8_t)get_word_width(value.width, offset),
                             {vector_get_word(&self->builder, value, offset)},
                             get_mark(self, cell) - 1};
        vector_set_word(&self->builder, result, offset, netlist_add_node(self->design, mark));
    }
    return result;
}

static bit_vector import_logic(importer *self, size_t cell_index, netlist_aspect aspect) {
    const imported_cell *cell = &self->cells[cell_index];
    bit_vector result;
    if (self->depth > MAX_LOGIC_DEPTH || self->builder.bit_count > MAX_VECTOR_BITS)
        reject_cell(cell, "the logic is too large", "");
    if (self->has_failed)
        return vector_create(&self->builder, cell->base.output_width);
    if (is_memory(cell))
        return import_read_port(self, cell_index, aspect);
    if (*get_string(cell->json, "attributes", "lcdsim_load"))
        return vector_resize(&self->builder, import_input(&cell->base, "A", aspect),
                             cell->base.output_width, false);
    if (get_mark(self, cell) != 0)
        return import_mark(self, cell, aspect);
    if (cell_lower(&self->builder, &cell->base, aspect, &result))
        return result;
    reject_cell(cell, "unsupported cell type ", cell->base.type);
    return vector_create(&self->builder, cell->base.output_width);
}

static bit_vector import_cell(importer *self, size_t cell_index, netlist_aspect aspect) {
    imported_cell *cell = &self->cells[cell_index];
    if (cell->outputs[aspect].bits)
        return cell->outputs[aspect];
    if (cell->is_sequential) {
        *LCD_APPEND(self->pending, self->pending_count) = (pending_cell){cell_index, aspect};
        return cell->outputs[aspect] = create_registers(
                   self, cell, aspect,
                   get_connection(cell, "CLK") ? NETLIST_FLIP_FLOP : NETLIST_LATCH);
    }
    if (cell->is_in_progress[aspect]) {
        if (!cell->feedback[aspect].bits)
            cell->feedback[aspect] = create_registers(self, cell, aspect, NETLIST_FEEDBACK);
        return cell->feedback[aspect];
    }
    cell->is_in_progress[aspect] = true;
    self->depth++;
    bit_vector result = import_logic(self, cell_index, aspect);
    self->depth--;
    connect_registers(self, cell->feedback[aspect], NETLIST_FALSE, cell->feedback[aspect],
                      NETLIST_TRUE, result);
    return cell->outputs[aspect] = result;
}

/* Indexing */

static void add_cell(importer *self, imported_cell cell, size_t first_bit) {
    for (size_t i = 0; i < cell.base.output_width; i++) {
        imported_net *net = get_net(self, json_array_get(cell.output_bits, first_bit + i));
        if (!net)
            continue;
        *LCD_APPEND(self->drivers, self->driver_count) =
            (net_driver){self->cell_count, i, net->first_driver};
        net->first_driver = self->driver_count;
    }
    *LCD_APPEND(self->cells, self->cell_count) = cell;
}

static void index_cell(importer *self, const char *name, json_t *json) {
    const char *type = json_string_value(json_object_get(json, "type"));
    imported_cell cell = {.base = {.type = type ? type : "", .get_input = import_input},
                          .owner = self,
                          .json = json,
                          .name = name};
    cell.base.is_a_signed = get_parameter(&cell, "A_SIGNED") != 0;
    cell.base.is_b_signed = get_parameter(&cell, "B_SIGNED") != 0;
    static const char *const sequential_types[] = {"$dff",    "$adff",    "$aldff",   "$dffsr",
                                                   "$dlatch", "$adlatch", "$dlatchsr"};
    for (size_t i = 0; i < LCD_COUNT_OF(sequential_types); i++)
        cell.is_sequential |= strcmp(cell.base.type, sequential_types[i]) == 0;
    const char *port;
    json_t *bits;
    json_object_foreach(json_object_get(json, "connections"), port, bits) {
        for (size_t i = 0; i < json_array_size(bits); i++)
            get_net(self, json_array_get(bits, i));
        if (strcmp(get_string(json, "port_directions", port), "input") == 0)
            continue;
        size_t port_count = is_memory(&cell) ? get_count(&cell, "RD_PORTS", "RD_CLK") : 1;
        cell.output_bits = bits;
        for (cell.read_port = 0; cell.read_port < port_count; cell.read_port++) {
            cell.base.output_width = json_array_size(bits) / port_count;
            add_cell(self, cell, cell.read_port * cell.base.output_width);
        }
    }
}

static bool has_attribute(const json_t *object, const char *name) {
    return json_object_get(json_object_get(object, "attributes"), name) != nullptr;
}

static bool is_public_name(const char *name) {
    return !strchr(name, '$') && !strstr(name, "lcdsim_");
}

static void index_wire(importer *self, const char *name, const json_t *wire) {
    const json_t *bits = json_object_get(wire, "bits");
    const char *digits = get_string(wire, "attributes", "init");
    for (size_t i = 0, length = strlen(digits); i < json_array_size(bits); i++) {
        imported_net *net = get_net(self, json_array_get(bits, i));
        if (!net)
            continue;
        char digit = i < length ? get_digit(digits, length, i) : 'x';
        if (digit == '0' || digit == '1')
            net->initial_value = digit;
        if (is_public_name(name) && (!net->name || strlen(name) < strlen(net->name)))
            net->name = name;
        if (has_attribute(wire, "lcdsim_mark")) {
            *LCD_APPEND(self->design->mark_names, self->design->mark_count) =
                lcd_format("%s", name);
            net->mark = self->design->mark_count;
        }
    }
}

/* Ports and signals */

static void declare_port(importer *self, const char *name, const json_t *wire,
                         const char *direction, bool is_internal) {
    const json_t *bits = json_object_get(wire, "bits");
    netlist_port port = {
        .name = lcd_format("%s", name),
        .direction = strcmp(direction, "input") == 0    ? NETLIST_PORT_INPUT
                     : strcmp(direction, "output") == 0 ? NETLIST_PORT_OUTPUT
                                                        : NETLIST_PORT_INOUT,
        .is_internal = is_internal,
        .width = (unsigned)json_array_size(bits),
        .lowest_index = (int)json_integer_value(json_object_get(wire, "offset")),
        .is_ascending = json_integer_value(json_object_get(wire, "upto")) != 0,
    };
    for (unsigned aspect = 0; aspect < NETLIST_ASPECT_COUNT; aspect++)
        port.words[aspect] = lcd_allocate(netlist_count_words(port.width) + 1, sizeof(netlist_id));
    for (size_t offset = 0; offset < port.width; offset += NETLIST_WORD_BITS) {
        unsigned width = (unsigned)get_word_width(port.width, offset);
        size_t word = offset / NETLIST_WORD_BITS;
        for (unsigned aspect = 0; aspect < NETLIST_ASPECT_COUNT; aspect++)
            port.words[aspect][word] = netlist_add_constant(self->design, width, 0);
        if (port.direction == NETLIST_PORT_OUTPUT)
            continue;
        port.words[NETLIST_EXTERNAL][word] = netlist_add_input(self->design, width);
        for (unsigned i = 0; i < width; i++) {
            imported_net *net = get_net(self, json_array_get(bits, offset + i));
            if (!net || net->is_input)
                continue;
            net->external = (bit_reference){port.words[NETLIST_EXTERNAL][word], i};
            net->is_input = port.direction == NETLIST_PORT_INPUT;
            net->is_inout = !net->is_input;
        }
    }
    *LCD_APPEND(self->design->ports, self->design->port_count) = port;
}

static void import_port(importer *self, const netlist_port *port, const json_t *bits) {
    bit_vector driven = vector_create(&self->builder, port->width);
    for (netlist_aspect aspect = 0; aspect < NET_ASPECT_COUNT; aspect++) {
        for (size_t i = 0; i < port->width; i++)
            driven.bits[i] = port->direction == NETLIST_PORT_INOUT
                                 ? import_driven_bit(self, json_array_get(bits, i), aspect)
                                 : import_bit(self, json_array_get(bits, i), aspect);
        for (size_t offset = 0; offset < port->width; offset += NETLIST_WORD_BITS)
            port->words[aspect][offset / NETLIST_WORD_BITS] =
                vector_get_word(&self->builder, driven, offset);
    }
}

/* Adds the wire as a signal if all of its drivers have been imported. */
static void import_signal(importer *self, const char *name, const json_t *bits) {
    size_t width = json_array_size(bits);
    bool is_constant = true;
    bool is_partial = false;
    for (size_t i = 0; i < width; i++) {
        const imported_net *net = get_net(self, json_array_get(bits, i));
        const net_driver *driver =
            net && net->first_driver != 0 ? &self->drivers[net->first_driver - 1] : nullptr;
        if (net && net->is_inout)
            return;
        if (driver &&
            (driver->next != 0 || !self->cells[driver->cell_index].outputs[NETLIST_LEVEL].bits))
            return;
        is_constant &= !driver && !(net && net->is_input);
        is_partial |= net && !driver && !net->is_input;
    }
    if (is_constant)
        return;
    bit_vector level = import_bits(self, bits, 0, width, NETLIST_LEVEL);
    netlist_signal signal = {lcd_format("%s", name), (unsigned)width,
                             lcd_allocate(netlist_count_words(width), sizeof(netlist_id)),
                             is_partial};
    for (size_t offset = 0; offset < width; offset += NETLIST_WORD_BITS)
        signal.words[offset / NETLIST_WORD_BITS] = vector_get_word(&self->builder, level, offset);
    *LCD_APPEND(self->design->signals, self->design->signal_count) = signal;
}

/* Returns the net that `bit` is a copy of, through marks; or nullptr for a constant. */
static imported_net *get_unmarked_net(importer *self, const json_t *bit) {
    for (unsigned depth = 0; depth < MAX_LOGIC_DEPTH; depth++) {
        const imported_net *net = get_net(self, bit);
        net_driver driver = net && net->first_driver != 0 && self->drivers
                                ? self->drivers[net->first_driver - 1]
                                : (net_driver){.next = 1};
        if (driver.next != 0 || get_mark(self, &self->cells[driver.cell_index]) == 0)
            break;
        bit =
            json_array_get(get_connection(&self->cells[driver.cell_index], "A"), driver.bit_index);
    }
    return get_net(self, bit);
}

/* Of two ports on one net, an inout is preferred, as it can also be read. */
static void index_port_nets(importer *self, const netlist_port *port, const json_t *bits) {
    for (uint32_t i = 0; i < port->width && !port->is_internal; i++) {
        imported_net *net = get_unmarked_net(self, json_array_get(bits, i));
        if (!net || (net->reaches_port && port->direction != NETLIST_PORT_INOUT))
            continue;
        net->reaches_port = true;
        net->port_bit = (netlist_port_bit){(uint32_t)(port - self->design->ports), i};
    }
}

static void import_alias(importer *self, const char *name, const json_t *bits) {
    netlist_alias alias = {.width = (unsigned)json_array_size(bits)};
    for (size_t i = 0; i < alias.width; i++) {
        const imported_net *net = get_unmarked_net(self, json_array_get(bits, i));
        if (i == LCD_COUNT_OF(alias.bits) || !net || !net->reaches_port)
            return;
        alias.bits[i] = net->port_bit;
    }
    alias.name = lcd_format("%s", name);
    *LCD_APPEND(self->design->aliases, self->design->alias_count) = alias;
}

static void import_module(importer *self, const json_t *module) {
    json_t *wires = json_object_get(module, "netnames");
    const char *name;
    json_t *item;
    json_object_foreach(json_object_get(module, "cells"), name, item) index_cell(self, name, item);
    json_object_foreach(wires, name, item) index_wire(self, name, item);
    json_object_foreach(json_object_get(module, "ports"), name, item) {
        const char *direction = json_string_value(json_object_get(item, "direction"));
        declare_port(self, name, json_object_get(wires, name), direction ? direction : "", false);
    }
    json_object_foreach(wires, name, item) {
        if (has_attribute(item, "lcdsim_port"))
            declare_port(self, name, item, get_string(item, "attributes", "lcdsim_port"), true);
    }
    for (size_t i = 0; i < self->design->port_count; i++) {
        const netlist_port *port = &self->design->ports[i];
        const json_t *bits = json_object_get(json_object_get(wires, port->name), "bits");
        if (port->direction == NETLIST_PORT_INPUT)
            continue;
        import_port(self, port, bits);
        index_port_nets(self, port, bits);
    }
    for (size_t i = 0; i < self->pending_count; i++) {
        const imported_cell *cell = &self->cells[self->pending[i].cell_index];
        self->current_register = cell;
        if (cell->is_sequential)
            import_register_inputs(self, cell, self->pending[i].aspect);
        else
            import_write_ports(self, cell);
    }
    json_object_foreach(wires, name, item) {
        if (!is_public_name(name))
            continue;
        import_signal(self, name, json_object_get(item, "bits"));
        import_alias(self, name, json_object_get(item, "bits"));
    }
}

netlist *netlist_import(const char *path, bool grounds_undriven_nets, lcd_problem *error) {
    json_error_t parse_error;
    json_t *root = json_load_file(path, 0, &parse_error);
    const json_t *top = nullptr;
    const char *name;
    json_t *module;
    json_object_foreach(json_object_get(root, "modules"), name, module) {
        if (has_attribute(module, "top"))
            top = module;
    }
    if (!top) {
        lcd_problem_set(error, "%s: %s", path, root ? "no top module" : parse_error.text);
        json_decref(root);
        return nullptr;
    }
    importer self = {.design = netlist_create(),
                     .max_net_index = (size_t)parse_error.position,
                     .grounds_undriven_nets = grounds_undriven_nets,
                     .error = error};
    self.builder.design = self.design;
    import_module(&self, top);
    vector_free_all(&self.builder);
    free(self.cells);
    free(self.nets);
    free(self.drivers);
    free(self.pending);
    json_decref(root);
    if (!self.has_failed)
        return self.design;
    netlist_free(self.design);
    return nullptr;
}

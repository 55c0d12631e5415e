/* Finds the nets of a Quartus schematic from its geometry. Connectors and terminals that share a
 * point form a group. The widest names in a group are the same net, its trunk; a narrower name is a
 * tap, which connects by name alone. A built-in symbol is as wide as its widest net. */
#include "sources/design/name_table.h"
#include "sources/design/schematic/net_names.h"

#include <string.h>

/* Bounds the quadratic searches. The largest public schematics have a few thousand. */
constexpr size_t MAX_ELEMENTS = 20000;

typedef struct element element;

/* A connector, or a terminal, which has one point. */
struct element {
    connector wire; /* the label of a pin is its name */
    terminal *port; /* nullptr for a connector */
    const symbol *part;
    size_t width;       /* 0 for a built-in symbol's port or an unlabelled connector */
    const element *tap; /* the label that names a terminal in place of the trunk, or nullptr */
    element *parent;    /* towards the root of its group; nullptr for the root */
    const element *last_search;

    /* Of the group, in its root. */
    bool has_node_label, has_bus_label;
    size_t trunk_width, inferred_width, source_count, terminal_count;
    const element *source, *label;
    bool has_taps;
    const char *trunk;
};

typedef struct {
    schematic *sheet;
    LCD_ARRAY(element) elements;
    name_table by_point;
} wiring;

static void free_wiring(wiring *self) {
    name_table_free(&self->by_point);
    free(self->elements.items);
}

static element *find_root(element *member) {
    element *root = member;
    while (root->parent)
        root = root->parent;
    if (member != root)
        member->parent = root;
    return root;
}

static index_list find_neighbours(const wiring *self, const element *member, size_t end) {
    return name_table_find(&self->by_point, (const char *)&member->wire.ends[end],
                           sizeof(sheet_point));
}

/* Returns whether `point` is on `wire`, between its ends. */
static bool is_interior_point(const connector *wire, sheet_point point) {
    int64_t x[2], y[2];
    for (size_t end = 0; end < 2; end++) {
        x[end] = wire->ends[end].x - point.x;
        y[end] = wire->ends[end].y - point.y;
    }
    return x[0] * y[1] == x[1] * y[0] && x[0] * x[1] + y[0] * y[1] < 0;
}

static void split_at_junctions(schematic *sheet) {
    FOR_EACH (sheet_point, junction, sheet->junctions) {
        for (size_t i = 0, count = sheet->connectors.count; i < count && count < MAX_ELEMENTS;
             i++) {
            connector wire = sheet->connectors.items[i];
            if (!is_interior_point(&wire, *junction))
                continue;
            sheet->connectors.items[i].ends[1] = wire.ends[0] = *junction;
            *LCD_ARRAY_APPEND(sheet->connectors) = wire;
        }
    }
}

static void add_terminals(wiring *self, terminal_list *terminals, const symbol *part) {
    FOR_EACH (terminal, port, *terminals)
        *LCD_ARRAY_APPEND(self->elements) = (element){.wire = {{port->position, port->position},
                                                               part ? nullptr : port->name,
                                                               false,
                                                               port->line},
                                                      .port = port,
                                                      .part = part};
}

static bool add_elements(wiring *self, lcd_problem *error) {
    schematic *sheet = self->sheet;
    split_at_junctions(sheet);
    FOR_EACH (connector, wire, sheet->connectors)
        *LCD_ARRAY_APPEND(self->elements) = (element){.wire = *wire};
    add_terminals(self, &sheet->pins, nullptr);
    FOR_EACH (symbol, part, sheet->symbols)
        add_terminals(self, &part->ports, part);
    if (self->elements.count >= MAX_ELEMENTS)
        return LCD_FAIL(error, "%s has over %zu connectors and ports", sheet->path, MAX_ELEMENTS);
    FOR_EACH (element, member, self->elements) {
        const char *name = member->port ? member->port->name : member->wire.label;
        LCD_AUTO_FREE bit_name_list bits = {};
        if (name && !(member->part && member->part->template) &&
            !expand_name(sheet, member->part, name, &bits, error))
            return SCHEMATIC_FAIL_AT(sheet, member->wire.line, error);
        member->width = bits.count;
        member->wire.is_bus |= member->port && bits.count > 1;
        for (size_t end = 0; end < (member->port ? 1 : 2); end++)
            name_table_add(&self->by_point, (const char *)&member->wire.ends[end],
                           sizeof(sheet_point), (size_t)(member - self->elements.items));
    }
    return true;
}

/* Joins the elements that touch: those of the same style, or else a bus line and a node line that
 * is not a tap. */
static void join_neighbours(wiring *self, bool is_same_style) {
    for (size_t i = 0; i < 2 * self->elements.count; i++) {
        element *member = &self->elements.items[i / 2];
        index_list neighbours = find_neighbours(self, member, i % 2);
        FOR_EACH (size_t, index, neighbours) {
            element *other = &self->elements.items[*index];
            bool may_join = is_same_style ? member->wire.is_bus == other->wire.is_bus
                                          : member->wire.is_bus && !other->wire.is_bus &&
                                                !(member->has_bus_label && other->has_node_label);
            if (may_join && find_root(member) != find_root(other))
                find_root(member)->parent = find_root(other);
        }
    }
}

static void form_groups(wiring *self) {
    join_neighbours(self, true);
    FOR_EACH (element, member, self->elements) {
        find_root(member)->has_node_label |= member->wire.label && member->width == 1;
        find_root(member)->has_bus_label |= member->wire.label && member->width > 1;
    }
    FOR_EACH (element, member, self->elements) {
        member->has_node_label = find_root(member)->has_node_label;
        member->has_bus_label = find_root(member)->has_bus_label;
    }
    join_neighbours(self, false);
    FOR_EACH (element, member, self->elements) {
        element *root = find_root(member);
        root->trunk_width = member->width > root->trunk_width ? member->width : root->trunk_width;
        root->terminal_count += member->port != nullptr;
        root->label = member->wire.label ? member : root->label;
        if (member->port && member->port->direction != (member->part ? PORT_INPUT : PORT_OUTPUT)) {
            root->source = member;
            root->source_count++;
        }
    }
    FOR_EACH (element, member, self->elements)
        find_root(member)->has_taps |= member->wire.label && (!member->port || member->width > 1) &&
                                       member->width < find_root(member)->trunk_width;
}

/* Returns the nearest other label in the group of the terminal `start` that has its width; or
 * nullptr. If any width fits, the search ends at the first junction. */
static const element *find_nearest_label(const wiring *self, element *start) {
    LCD_AUTO_FREE LCD_ARRAY(element *) queue = {};
    *LCD_ARRAY_APPEND(queue) = start;
    start->last_search = start;
    for (size_t i = 0; i < 2 * queue.count; i++) {
        index_list neighbours = find_neighbours(self, queue.items[i / 2], i % 2);
        for (size_t k = 0; k < neighbours.count && (start->width > 0 || neighbours.count <= 2);
             k++) {
            element *other = &self->elements.items[neighbours.items[k]];
            if (other->last_search == start || find_root(other) != find_root(start))
                continue;
            if (other->wire.label && (start->width == 0 || other->width == start->width) &&
                !(start->wire.label && other->port))
                return other;
            other->last_search = start;
            *LCD_ARRAY_APPEND(queue) = other;
        }
    }
    return nullptr;
}

static size_t get_net_width(element *member) {
    const element *root = find_root(member);
    return member->tap             ? member->tap->width
           : root->trunk_width > 0 ? root->trunk_width
                                   : root->inferred_width;
}

/* Widens the unnamed outputs of built-in symbols to their inputs. Returns whether any changed. */
static bool propagate_widths(wiring *self) {
    bool has_changed = false;
    FOR_EACH (element, output, self->elements) {
        if (!output->part || !output->part->template || output->port->direction != PORT_OUTPUT)
            continue;
        element *first = output - (output->port - output->part->ports.items);
        for (element *other = first; other < first + output->part->ports.count; other++) {
            if (get_net_width(other) <= find_root(output)->inferred_width)
                continue;
            find_root(output)->inferred_width = get_net_width(other);
            has_changed = true;
        }
    }
    return has_changed;
}

/* Returns whether one node, such as VCC, drives every bit of the group of `root`. */
static bool is_broadcast(const element *root) {
    const element *source = root->source;
    return source && root->source_count == 1 && !root->has_taps &&
           (source->width == 1 ||
            (source->width == 0 && source->part && source->part->ports.count == 1));
}

/* Names a trunk after its driver. The tilde is reserved in Quartus, so no label has this name. */
static const char *get_trunk_name(wiring *self, element *root) {
    if (root->trunk)
        return root->trunk;
    const element *source = root->source && root->source->part ? root->source : nullptr;
    const char *owner = source ? source->part->name : "unnamed";
    const char *port = source ? source->port->name : "net";
    root->trunk = SCHEMATIC_FORMAT(self->sheet, "%.*s_%.*s~%td", (int)strcspn(owner, "[,"), owner,
                                   (int)strcspn(port, "[,"), port, root - self->elements.items);
    size_t width = root->trunk_width > 0 ? root->trunk_width : root->inferred_width;
    if (width > 1 && !is_broadcast(root))
        root->trunk = SCHEMATIC_FORMAT(self->sheet, "%s[%zu..0]", root->trunk, width - 1);
    return root->trunk;
}

static bool assign_net(wiring *self, element *member, lcd_problem *error) {
    element *root = find_root(member);
    bool is_on_trunk =
        member->width == 0 || member->width == root->trunk_width || is_broadcast(root);
    const char *net = member->tap   ? member->tap->wire.label
                      : is_on_trunk ? get_trunk_name(self, root)
                                    : member->wire.label;
    if (!net)
        return LCD_FAIL(error,
                        "%s:%u: the port %s of %s has %zu bits, but its bus has %zu; name the line "
                        "at the port",
                        self->sheet->path, member->wire.line, member->port->name,
                        member->part->name, member->width, root->trunk_width);
    if (!member->port)
        *LCD_ARRAY_APPEND(self->sheet->labels) =
            (terminal){.name = member->wire.label, .net = net, .line = member->wire.line};
    else if (root->label || root->terminal_count > 1)
        member->port->net = net;
    return true;
}

bool resolve_wiring(schematic *sheet, lcd_problem *error) {
    LCD_CLEANUP(free_wiring) wiring self = {.sheet = sheet};
    if (!add_elements(&self, error))
        return false;
    form_groups(&self);
    FOR_EACH (element, member, self.elements)
        if (member->port && find_root(member)->has_taps &&
            member->width < find_root(member)->trunk_width)
            member->tap = find_nearest_label(&self, member);
    while (propagate_widths(&self))
        continue;
    FOR_EACH (element, member, self.elements)
        if ((member->port || member->wire.label) && !assign_net(&self, member, error))
            return false;
    return true;
}

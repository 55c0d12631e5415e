/* SCL and SDA by name. A design may have up to three ports for each: a level, an enable and an
 * input. */
#include "base/array.h"
#include "inference/pins/internal.h"

/* Bounds the quadratic search for pairs. */
constexpr size_t MAX_CLOCKS = 256;

static bool is_same_i2c_bus(const candidate *a, const candidate *b) {
    return a->name.family == b->name.family && a->name.instance == b->name.instance &&
           is_same_scope(a, b);
}

static bool is_input(const candidate *signal) {
    return signal->direction == LCD_HOST_INPUT;
}

/* Returns another port of the same line as `port`: its input if `input`, or else its enable. */
static const candidate *find_sibling_port(const lcd_finder *finder, const candidate *port,
                                          bool input) {
    FOR_EACH (const candidate, other, finder->candidates) {
        if (other->name.role == port->name.role && other->id != port->id &&
            is_input(other) == input && (other->name.variant == FORM_LEVEL) == input &&
            is_same_i2c_bus(other, port))
            return other;
    }
    return nullptr;
}

/* Returns how directly `signal` represents the line; 0 if it does not. */
static int score_proximity(const lcd_finder *finder, const candidate *signal) {
    static const int in_file[] = {
        [AFFIX_NONE] = 4, [AFFIX_IN] = 3, [AFFIX_NET] = 2, [AFFIX_OUT] = 1};
    const parsed_name *parsed = &signal->name;
    if (is_input(signal) || parsed->is_internal)
        return 0;
    if (signal->direction == LCD_HOST_OUTPUT)
        return parsed->variant == FORM_LEVEL ? 2 + (parsed->affix == AFFIX_NONE) : 1;
    if (parsed->variant != FORM_LEVEL ||
        (parsed->affix == AFFIX_OUT && find_sibling_port(finder, signal, false)))
        return 0;
    return in_file[parsed->affix];
}

static const candidate *find_bus_line(const lcd_finder *finder, const candidate *member,
                                      lcd_role role) {
    const candidate *best = nullptr;
    int best_proximity = 0;
    FOR_EACH (const candidate, signal, finder->candidates) {
        if (signal->name.role != role || !is_same_i2c_bus(signal, member))
            continue;
        int proximity = score_proximity(finder, signal);
        if (proximity > best_proximity) {
            best = signal;
            best_proximity = proximity;
        }
    }
    return best;
}

/* Returns a positive value if `a` is likelier than `b` to be the module's bus, and 0 if they are
 * equally likely. */
static int compare_buses(const pin_group *a, const pin_group *b) {
    int tag_difference = a->anchor->name.is_tagged - b->anchor->name.is_tagged;
    if (tag_difference != 0)
        return tag_difference;
    if (is_enclosing(a->anchor, b->anchor) || is_enclosing(b->anchor, a->anchor))
        return is_enclosing(a->anchor, b->anchor) ? 1 : -1;
    if (is_same_bit(a->pins[PIN_SCL], b->pins[PIN_SCL]) &&
        is_same_bit(a->pins[PIN_SDA], b->pins[PIN_SDA]))
        return -1;
    return a->anchor->in_tagged_scope - b->anchor->in_tagged_scope;
}

static size_t add_bus(const lcd_finder *finder, const candidate *member, pin_group *groups,
                      size_t count) {
    pin_group group = {0};
    for (unsigned pin = PIN_SCL; pin <= PIN_SDA; pin++) {
        const candidate *line = find_bus_line(finder, member, lcd_get_pin_role(pin));
        group.pins[pin] = finder->named_pins[pin];
        if (!group.pins[pin].signal && line &&
            !is_specified(finder, (signal_bit){line, line->range.left}))
            group.pins[pin] = (signal_bit){line, line->range.left};
        if (!group.pins[pin].signal)
            return count;
    }
    group.anchor = group.pins[PIN_SCL].signal;
    for (size_t i = 0; i < count; i++)
        if (compare_buses(&group, &groups[i]) < 0)
            return count;
    size_t retained = 0;
    for (size_t i = 0; i < count; i++)
        if (compare_buses(&group, &groups[i]) == 0)
            groups[retained++] = groups[i];
    if (retained < MAX_ALTERNATIVES)
        groups[retained++] = group;
    return retained;
}

size_t find_i2c_groups(const lcd_finder *finder, pin_group groups[MAX_ALTERNATIVES]) {
    const candidate *scl = finder->named_pins[PIN_SCL].signal;
    const candidate *named = scl ? scl : finder->named_pins[PIN_SDA].signal;
    size_t count = named ? add_bus(finder, named, groups, 0) : 0;
    size_t clocks = 0;
    for (size_t i = 0; i < finder->candidates.count && clocks < MAX_CLOCKS && !named; i++) {
        const candidate *signal = &finder->candidates.items[i];
        if (signal->name.role == LCD_ROLE_SCL) {
            clocks++;
            count = add_bus(finder, signal, groups, count);
        }
    }
    return count;
}

static lcd_wire get_scalar_wire(const candidate *signal) {
    return signal ? get_wire((signal_bit){signal, signal->range.left}) : (lcd_wire){0};
}

void fill_open_drain(const lcd_finder *finder, const pin_group *group, lcd_pin_map *map) {
    for (unsigned pin = PIN_SCL; pin <= PIN_SDA; pin++) {
        const candidate *port = group->pins[pin].signal;
        if (port->direction != LCD_HOST_OUTPUT || port->name.role != lcd_get_pin_role(pin))
            continue;
        bool is_level = port->name.variant == FORM_LEVEL;
        const candidate *enable = is_level && port->name.affix == AFFIX_OUT
                                      ? find_sibling_port(finder, port, false)
                                      : nullptr;
        const candidate *input = find_sibling_port(finder, port, true);
        map->open_drain[pin - PIN_SCL] = (lcd_open_drain){
            .pulls_low = port->name.variant == FORM_PULLS,
            .has_enable = enable != nullptr,
            .enable_is_low = enable && enable->name.variant == FORM_RELEASES,
            .enable = get_scalar_wire(enable),
            .has_input = input != nullptr,
            .input = get_scalar_wire(input),
        };
    }
}

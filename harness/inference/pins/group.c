/* Builds the set of pins that belongs with one RS, whose name is the least ambiguous. */
#include "base/array.h"
#include "inference/pins/internal.h"

#include <stdlib.h>
#include <string.h>

/* Affinity scores. The scope outweighs the naming, which outweighs the affix. */
constexpr int SAME_SCOPE_SCORE = 1000;
constexpr int SAME_NAMING_SCORE = 24;
constexpr int TAGGED_NAMING_SCORE = 12;
constexpr size_t MAX_BUSES = 64;

typedef struct {
    signal_bit lines[MAX_LINES];
    const candidate *conflict; /* a second signal for one of its lines */
} data_bus;

/* The signals with the highest score for a role. */
typedef struct {
    int score;
    size_t count;
    const candidate *best[MAX_ALTERNATIVES];
} best_matches;

/* A second enable: e1 and e2, e and e2, e0 and e1, or lcd_e[1:0] */

static bool are_same_family(const candidate *a, const candidate *b) {
    const parsed_name *x = &a->name;
    const parsed_name *y = &b->name;
    return x->role == LCD_ROLE_E && y->role == LCD_ROLE_E && x->affix == y->affix &&
           x->family == y->family && x->unnumbered == y->unnumbered && is_same_scope(a, b);
}

static bool is_next_enable(const candidate *first, const candidate *second) {
    int number = first->name.number;
    return second->name.number == (number == 0 ? 1 : 2) && number <= 1 &&
           are_same_family(first, second) && first->id != second->id;
}

/* If there is an lcd_rs2, lcd_e2 belongs to another module. */
static bool has_separate_rs(const lcd_finder *finder, const candidate *first,
                            const candidate *second) {
    FOR_EACH (const candidate, rs, finder->candidates) {
        if (rs->name.role == LCD_ROLE_RS && is_same_scope(rs, second) &&
            rs->name.instance == second->name.instance && rs->name.instance != first->name.instance)
            return true;
    }
    return false;
}

static bool is_second_enable(const lcd_finder *finder, const candidate *signal) {
    bool is_possible = signal->name.role == LCD_ROLE_E && signal->name.number > 0;
    for (size_t i = 0; i < finder->candidates.count && is_possible; i++)
        if (is_next_enable(&finder->candidates.items[i], signal))
            return !has_separate_rs(finder, &finder->candidates.items[i], signal);
    return false;
}

static void assign_second_enable(const lcd_finder *finder, pin_group *group) {
    signal_bit e = group->pins[PIN_E];
    if (!e.signal || group->pins[PIN_E2].signal || e.signal->name.role != LCD_ROLE_E)
        return;
    signal_bit second = {0};
    if (get_range_width(e.signal->range) == 2 && e.index == get_range_low(e.signal->range))
        second = (signal_bit){e.signal, e.index + 1};
    for (size_t i = 0; i < finder->candidates.count && !second.signal; i++) {
        const candidate *signal = &finder->candidates.items[i];
        if (is_next_enable(e.signal, signal) && !has_separate_rs(finder, e.signal, signal))
            second = (signal_bit){signal, signal->range.left};
    }
    if (second.signal && !is_specified(finder, second))
        group->pins[PIN_E2] = second;
}

static int score_naming(const parsed_name *anchor, const parsed_name *other) {
    bool is_bare = other->family == 0 && other->instance == 0;
    if (other->family != anchor->family && !(other->family == 0 && anchor->is_tagged))
        return 0;
    if (!is_bare && other->family == anchor->family && other->instance == anchor->instance)
        return SAME_NAMING_SCORE + (other->kind != TOKEN_WEAK);
    if (anchor->is_tagged && other->is_tagged)
        return TAGGED_NAMING_SCORE + (other->kind != TOKEN_WEAK);
    /* With an untagged rs, lcd_data is likelier than data, but lcd_en is no likelier than e. */
    return 1 + 2 * other->kind + (other->is_tagged && other->kind != TOKEN_SPECIFIC);
}

/* Returns how well the name and scope of `signal` match `anchor`; 0 if they do not. */
static int score_affinity(const candidate *anchor, const candidate *signal) {
    const parsed_name *parsed = &signal->name;
    int naming = score_naming(&anchor->name, parsed);
    bool is_near = naming > 0 && is_same_scope(anchor, signal);
    /* Outside the scope of RS, a generic name such as `en` or `data` is no evidence. */
    bool can_be_far = parsed->is_tagged || (parsed->instance == 0 && !anchor->name.is_tagged &&
                                            (parsed->line != NO_LINE || signal->in_tagged_scope));
    if (naming == 0 || (!is_near && !can_be_far))
        return 0;
    if (parsed->is_ambiguous)
        return is_near && parsed->role == LCD_ROLE_DB;
    /* `data` and `data_out` are equally likely to be the pin. */
    bool is_generic = !parsed->is_tagged && parsed->kind == TOKEN_GENERIC;
    int affix = is_generic && parsed->affix == AFFIX_OUT ? AFFIX_NONE : parsed->affix;
    return (is_near ? SAME_SCOPE_SCORE : 0) + 4 * naming + AFFIX_IN - affix;
}

static void add_match(best_matches *matches, const candidate *signal, int score) {
    if (score == 0 || score < matches->score)
        return;
    if (score > matches->score)
        matches->count = 0;
    matches->score = score;
    size_t retained = 0;
    for (size_t i = 0; i < matches->count; i++)
        if (matches->best[i]->id == signal->id || is_enclosing(matches->best[i], signal))
            return;
    for (size_t i = 0; i < matches->count; i++)
        if (!is_enclosing(signal, matches->best[i]))
            matches->best[retained++] = matches->best[i];
    matches->count = retained;
    if (retained < MAX_ALTERNATIVES)
        matches->best[matches->count++] = signal;
}

static void record_alternatives(pin_group *group, lcd_role role, const best_matches *result) {
    if (result->count < 2 || group->alternative_count > 0)
        return;
    group->ambiguous_role = role;
    group->alternative_count = result->count;
    memcpy(group->alternatives, result->best, sizeof group->alternatives);
}

/* R/W is optional, so it is not accepted from a scope that may be another module's. An output
 * enable must belong to the selected bus. */
static bool is_compatible(const pin_group *group, const candidate *signal) {
    const candidate *anchor = group->anchor;
    const candidate *bus = group->pins[7].signal;
    if (signal->name.role == LCD_ROLE_OE)
        return bus && is_same_scope(bus, signal) && signal->name.instance == bus->name.instance &&
               (signal->name.names_data || bus->name.affix == AFFIX_OUT);
    if (signal->name.role != LCD_ROLE_RW || is_same_scope(anchor, signal))
        return true;
    const candidate *e = group->pins[PIN_E].signal;
    return (e && is_same_scope(e, signal)) ||
           (signal->name.instance == anchor->name.instance &&
            (is_enclosing(anchor, signal) || is_enclosing(signal, anchor)));
}

static void assign_control(const lcd_finder *finder, pin_group *group, lcd_role role) {
    signal_bit *pin = &group->pins[lcd_get_role_pin(role)];
    best_matches result = {0};
    for (size_t i = 0; i < finder->candidates.count && !pin->signal; i++) {
        const candidate *signal = &finder->candidates.items[i];
        if (signal->name.role != role || !is_compatible(group, signal) ||
            is_specified(finder, (signal_bit){signal, signal->range.left}))
            continue;
        int score = score_affinity(group->anchor, signal);
        if (score > 0 && !is_second_enable(finder, signal))
            add_match(&result, signal, score);
    }
    if (result.count > 0)
        *pin = (signal_bit){result.best[0], get_range_low(result.best[0]->range)};
    record_alternatives(group, role, &result);
}

/* The data bus */

static bool is_same_bus(const candidate *a, const candidate *b) {
    const parsed_name *x = &a->name;
    const parsed_name *y = &b->name;
    return x->role == y->role && x->variant == y->variant && x->affix == y->affix &&
           x->family == y->family && x->instance == y->instance && a->direction == b->direction &&
           is_same_scope(a, b);
}

static void add_lines(const lcd_finder *finder, data_bus *bus, const candidate *part) {
    bit_range range = part->range;
    uint32_t width = get_range_width(range);
    int32_t low = get_range_low(range);
    int32_t first = width == 1 ? part->name.line : low;
    if (first < 0 || first + (int32_t)width > MAX_LINES)
        first = width == 1 ? MAX_LINES - 1 : 0;
    for (int32_t i = 0; i < (int32_t)width; i++) {
        signal_bit *line = &bus->lines[first + i];
        signal_bit bit = {part, low + i};
        if (!line->signal && !is_specified(finder, bit))
            *line = bit;
        else if (line->signal && line->signal->id != part->id &&
                 (get_range_width(line->signal->range) == 1) == (width == 1))
            bus->conflict = part;
    }
}

static void assemble_bus(const lcd_finder *finder, const candidate *member, data_bus *bus) {
    *bus = (data_bus){0};
    for (size_t i = 0; i < finder->candidates.count; i++)
        if (is_same_bus(member, &finder->candidates.items[i]))
            add_lines(finder, bus, &finder->candidates.items[i]);
}

/* Assigns the lines of `bus` to `pins`. Returns false if they form neither a 4-bit nor an 8-bit
 * bus. */
static bool assign_lines(const data_bus *bus, signal_bit pins[8], pin_group *group) {
    signal_bit present[MAX_LINES];
    unsigned count = 0;
    unsigned span = 0;
    for (unsigned line = 0; line < MAX_LINES; line++) {
        span += count > 0 && count < 8;
        if (bus->lines[line].signal)
            present[count++] = bus->lines[line];
    }
    uint16_t low_lines = get_wired_pins(bus->lines, 8);
    bool has_high = (low_lines & LCD_DB_HIGH) == LCD_DB_HIGH;
    bool is_exact = count == 4 || (count == 8 && span == 7 && (!has_high || bus->lines[1].signal));
    /* The spare channels of a logic analyser are called D0 to D15 too. */
    if (!is_exact && !(has_high && count <= 16))
        return false;
    unsigned used = is_exact ? count : low_lines == LCD_DB ? 8 : 4;
    memset(pins, 0, 8 * sizeof *pins);
    memcpy(pins + 8 - used, is_exact ? present : bus->lines + 8 - used, used * sizeof *pins);
    group->has_unused_lines = !is_exact;
    group->lines_renumbered = pins[7].signal != bus->lines[7].signal || !bus->lines[7].signal;
    return true;
}

bool assign_bus(const lcd_finder *finder, const candidate *member, pin_group *group,
                const candidate **conflict) {
    data_bus bus;
    assemble_bus(finder, member, &bus);
    for (unsigned line = 0; line < 8; line++)
        if (finder->named_pins[line].signal)
            bus.lines[line] = finder->named_pins[line];
    if (conflict)
        *conflict = bus.conflict;
    return assign_lines(&bus, group->pins, group);
}

static bool is_bus_tried(const candidate *const *tried, size_t count, const candidate *signal) {
    for (size_t i = 0; i < count; i++)
        if (is_same_bus(tried[i], signal))
            return true;
    return false;
}

static void select_bus(const lcd_finder *finder, pin_group *group) {
    const candidate *tried[MAX_BUSES];
    const candidate *conflict = nullptr;
    size_t tried_count = 0;
    best_matches result = {0};
    for (size_t i = 0; i < finder->candidates.count && tried_count < MAX_BUSES; i++) {
        const candidate *signal = &finder->candidates.items[i];
        if (signal->name.role != LCD_ROLE_DB || signal->direction == LCD_HOST_INPUT)
            continue;
        int score = score_affinity(group->anchor, signal);
        bool is_surplus = score == result.score && result.count == MAX_ALTERNATIVES;
        if (score == 0 || score < result.score || is_surplus ||
            is_bus_tried(tried, tried_count, signal))
            continue;
        if (score > result.score && result.count > 0)
            tried_count = 0;
        tried[tried_count++] = signal;
        pin_group trial;
        if (assign_bus(finder, signal, &trial, nullptr))
            add_match(&result, signal, score);
    }
    if (result.count == 0 || !assign_bus(finder, result.best[0], group, &conflict))
        return;
    if (conflict && result.count == 1)
        result.best[result.count++] = conflict;
    record_alternatives(group, LCD_ROLE_DB, &result);
}

/* Returns whether --pin specifies a complete bus. Four lines are DB7-DB4, however they are
 * numbered. */
static bool assign_specified_bus(pin_group *group) {
    uint16_t named = get_wired_pins(group->pins, 8);
    if (named == LCD_DB_LOW) {
        memcpy(group->pins + 4, group->pins, 4 * sizeof *group->pins);
        memset(group->pins, 0, 4 * sizeof *group->pins);
        group->lines_renumbered = true;
    }
    return named == LCD_DB_LOW || (named & LCD_DB_HIGH) == LCD_DB_HIGH;
}

static void assign_read_bus(const lcd_finder *finder, pin_group *group) {
    const candidate *out = group->pins[7].signal;
    /* With data_out, data_in may be the command port, unless there is an output enable. */
    if (!out || !(out->name.is_tagged || group->pins[PIN_OE].signal))
        return;
    FOR_EACH (const candidate, in, finder->candidates) {
        if (in->direction != LCD_HOST_INPUT || in->name.affix != AFFIX_IN ||
            in->name.variant != out->name.variant || in->name.family != out->name.family ||
            in->name.instance != out->name.instance)
            continue;
        data_bus bus;
        pin_group notes;
        assemble_bus(finder, in, &bus);
        assign_lines(&bus, group->read_pins, &notes);
        return;
    }
}

void build_group(const lcd_finder *finder, const candidate *anchor, pin_group *group) {
    *group = (pin_group){.anchor = anchor};
    memcpy(group->pins, finder->named_pins, sizeof group->pins);
    if (!group->pins[PIN_RS].signal && anchor->name.role == LCD_ROLE_RS)
        group->pins[PIN_RS] = (signal_bit){anchor, anchor->range.left};
    assign_control(finder, group, LCD_ROLE_E);
    assign_second_enable(finder, group);
    if (!assign_specified_bus(group))
        select_bus(finder, group);
    assign_control(finder, group, LCD_ROLE_RW);
    assign_control(finder, group, LCD_ROLE_OE);
    assign_read_bus(finder, group);
}

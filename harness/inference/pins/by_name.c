/* Selects one set of pins by name, or reports that the names are ambiguous. */
#include "base/memory.h"
#include "base/string_builder.h"
#include "inference/pins/internal.h"

#include <stdlib.h>

constexpr uint16_t REQUIRED_PINS = LCD_E | LCD_RS | LCD_DB_HIGH;

typedef struct {
    lcd_finder *finder;
    pin_group *all;
    size_t all_count;
    const pin_group **remaining;
    size_t count;
} group_set;

typedef int (*group_criterion)(const group_set *groups, const pin_group *group);

static int score_completeness(const group_set *, const pin_group *group) {
    return __builtin_popcount(get_wired_pins(group->pins, LCD_PIN_COUNT) & (LCD_E | LCD_RS)) +
           ((get_wired_pins(group->pins, 8) & LCD_DB_HIGH) == LCD_DB_HIGH);
}

static int score_option_proximity(const group_set *groups, const pin_group *group) {
    const parsed_name *anchor = &group->anchor->name;
    int score = 0;
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++) {
        const candidate *named = groups->finder->named_pins[pin].signal;
        if (!named)
            continue;
        score += 2 * is_same_scope(named, group->anchor);
        score += named->name.role != NO_ROLE && named->name.family == anchor->family &&
                 named->name.instance == anchor->instance;
    }
    return score;
}

static int score_name_confidence(const group_set *, const pin_group *group) {
    const parsed_name *anchor = &group->anchor->name;
    const candidate *bus = group->pins[7].signal;
    return 8 * !anchor->is_internal + 4 * anchor->is_tagged + 2 * !(bus && bus->name.is_ambiguous) +
           (anchor->kind != TOKEN_WEAK);
}

static bool has_same_strobes(const pin_group *a, const pin_group *b) {
    return is_same_bit(a->pins[PIN_E], b->pins[PIN_E]) &&
           is_same_bit(a->pins[PIN_RS], b->pins[PIN_RS]);
}

/* Whether `outer`, under its own names or an alias's, is in a scope above `inner`. */
static bool is_above(const group_set *groups, const pin_group *outer, const pin_group *inner) {
    for (size_t i = 0; i < groups->all_count; i++)
        if (has_same_strobes(&groups->all[i], outer) &&
            is_enclosing(groups->all[i].anchor, inner->anchor))
            return !has_same_strobes(outer, inner) || is_enclosing(outer->anchor, inner->anchor);
    return false;
}

/* Prefers the outermost of a net and the ports that it passes through, which is nearest to the
 * module. */
static int score_outermost(const group_set *groups, const pin_group *group) {
    for (size_t i = 0; i < groups->count; i++)
        if (is_above(groups, groups->remaining[i], group))
            return 0;
    return 1;
}

static int score_scope_tag(const group_set *, const pin_group *group) {
    return group->anchor->in_tagged_scope && !group->anchor->name.is_tagged;
}

/* Prefers lcd_rs to lcd_rs_reg in the same scope. */
static int score_affix(const group_set *groups, const pin_group *group) {
    const candidate *anchor = group->anchor;
    for (size_t i = 0; i < groups->count; i++) {
        const candidate *other = groups->remaining[i]->anchor;
        if (other->name.affix < anchor->name.affix && is_same_scope(other, anchor) &&
            other->name.family == anchor->name.family &&
            other->name.instance == anchor->name.instance)
            return 0;
    }
    return 1;
}

/* Among groups that alias one E and RS, prefers the one with the resolved bus, or else the
 * first. */
static int score_alias(const group_set *groups, const pin_group *group) {
    bool is_before = true;
    for (size_t i = 0; i < groups->count; i++) {
        const pin_group *other = groups->remaining[i];
        int affix_difference =
            group->pins[7].signal->name.affix - other->pins[7].signal->name.affix;
        is_before &= other != group;
        if (has_same_strobes(other, group) &&
            (affix_difference > 0 || (affix_difference == 0 && is_before)))
            return 0;
    }
    return 1;
}

static int filter_groups(group_set *groups, group_criterion criterion) {
    LCD_AUTO_FREE int *scores = lcd_allocate(groups->count, sizeof *scores);
    int best = 0;
    for (size_t i = 0; i < groups->count; i++) {
        scores[i] = criterion(groups, groups->remaining[i]);
        best = scores[i] > best ? scores[i] : best;
    }
    size_t retained = 0;
    for (size_t i = 0; i < groups->count; i++)
        if (scores[i] == best)
            groups->remaining[retained++] = groups->remaining[i];
    groups->count = retained;
    return best;
}

static void add_group(group_set *groups, const candidate *anchor) {
    pin_group *group = &groups->all[groups->all_count++];
    build_group(groups->finder, anchor, group);
    groups->remaining[groups->count++] = group;
}

/* `placeholder` is the anchor if RS is absent or has an unrecognized name. */
static void build_groups(group_set *groups, candidate *placeholder) {
    const lcd_finder *finder = groups->finder;
    const candidate *named = finder->named_pins[PIN_RS].signal;
    const candidate *sample = named;
    groups->all = lcd_allocate(finder->anchor_count + 1, sizeof *groups->all);
    groups->remaining = lcd_allocate(finder->anchor_count + 1, sizeof(const pin_group *));
    for (size_t i = 0; i < finder->candidates.count && !named; i++) {
        const candidate *signal = &finder->candidates.items[i];
        if (signal->name.role == LCD_ROLE_RS)
            add_group(groups, signal);
        else if (!sample || signal->name.is_tagged > sample->name.is_tagged)
            sample = signal;
    }
    if (named && named->name.role == LCD_ROLE_RS) {
        add_group(groups, named);
    } else if (groups->count == 0) {
        if (sample)
            *placeholder = *sample;
        placeholder->name = (parsed_name){.role = NO_ROLE, .is_tagged = true};
        add_group(groups, placeholder);
    }
}

static bool is_known_enable(const lcd_finder *finder, const lcd_pin_map *map, signal_bit e) {
    for (size_t i = 0; i < map->duplicate_count; i++)
        if (is_same_bit(finder->duplicates[i].pins[PIN_E], e))
            return true;
    return is_same_bit(finder->selected.pins[PIN_E], e);
}

/* Each other complete group with a different E is recorded as a duplicate of the selected one, or
 * is monitored. */
static void classify_other_groups(lcd_finder *finder, const group_set *groups, lcd_pin_map *map,
                                  lcd_string_list *notes) {
    bool has_note = false;
    const pin_group *selected = &finder->selected;
    for (size_t i = 0; i < groups->all_count; i++) {
        const pin_group *other = &groups->all[i];
        signal_bit e = other->pins[PIN_E];
        if ((get_wired_pins(other->pins, LCD_PIN_COUNT) & REQUIRED_PINS) != REQUIRED_PINS ||
            other->anchor->name.is_internal || is_known_enable(finder, map, e))
            continue;
        bool inside = is_above(groups, selected, other);
        if (inside &&
            score_name_confidence(groups, other) == score_name_confidence(groups, selected) &&
            map->duplicate_count < LCD_MAX_DUPLICATES) {
            finder->duplicates[map->duplicate_count] = *other;
            map->duplicates[map->duplicate_count++] = get_wire(e);
            continue;
        }
        if (finder->other_count < MAX_ALTERNATIVES)
            finder->others[finder->other_count++] = *other;
        if (!has_note &&
            (!is_same_scope(selected->anchor, other->anchor) ||
             score_name_confidence(groups, other) != score_name_confidence(groups, selected))) {
            LCD_STRING_LIST_ADD(notes,
                                "%s belongs to another set of pin names, which matches less well; "
                                "select it with --pin",
                                e.signal->path);
            has_note = true;
        }
    }
}

/* An I²C bus with no LCD tag probably serves another device, so parallel pins are preferred to
 * it. */
static bool is_i2c_preferred(const group_set *groups, const pin_group *i2c) {
    uint16_t named = get_wired_pins(groups->finder->named_pins, LCD_PIN_COUNT);
    if (named != 0)
        return named & (LCD_SCL | LCD_SDA);
    for (size_t i = 0; i < groups->count && i2c; i++) {
        const pin_group *group = groups->remaining[i];
        bool is_outranked =
            i2c->anchor->name.is_tagged &&
            (!group->anchor->name.is_tagged || is_enclosing(i2c->anchor, group->anchor));
        if (score_completeness(groups, group) > 1 && !is_outranked)
            return false;
    }
    return i2c != nullptr;
}

static bool resolve_i2c_group(lcd_finder *finder, const pin_group *groups, size_t count,
                              lcd_string_builder *reason) {
    pin_group named = {
        .pins = {[PIN_SCL] = finder->named_pins[PIN_SCL], finder->named_pins[PIN_SDA]}};
    if (count == 0)
        defer_to_traffic(finder, &named);
    if (count != 1)
        describe_i2c_error(finder, groups, count, reason);
    return count == 1;
}

/* Returns whether the data bus of `group` is a design's port whose name is weak evidence, such as
 * dout, and another output of `finder` has the same width. */
static bool has_alternative_bus(const lcd_finder *finder, const pin_group *group) {
    const candidate *bus = group->pins[7].signal;
    uint32_t width = get_range_width(bus->range);
    if (!bus->name.is_ambiguous || bus->direction != LCD_HOST_OUTPUT || width == 1 ||
        finder->named_pins[7].signal)
        return false;
    FOR_EACH (const candidate, signal, finder->unassigned)
        if (signal->id != bus->id && get_range_width(signal->range) == width)
            return true;
    return false;
}

static bool resolve_parallel_group(group_set *groups, lcd_string_builder *reason) {
    static const group_criterion criteria[] = {
        score_option_proximity, score_name_confidence, score_outermost,
        score_scope_tag,        score_affix,           score_alias};
    lcd_finder *finder = groups->finder;
    if (filter_groups(groups, score_completeness) < 3) {
        filter_groups(groups, score_name_confidence);
        defer_to_traffic(finder, groups->remaining[0]);
        describe_missing_pins(finder, groups->remaining[0], reason);
        return false;
    }
    for (size_t i = 0; i < LCD_COUNT_OF(criteria); i++)
        filter_groups(groups, criteria[i]);
    const pin_group *group = groups->remaining[0];
    if (groups->count > 1 || (finder->has_dropped_candidates && !group->anchor->name.is_tagged &&
                              !finder->named_pins[PIN_RS].signal)) {
        describe_ambiguous_groups(groups->remaining, groups->count, reason);
        if (finder->has_dropped_candidates)
            lcd_string_append(reason, "\nThe list is incomplete: too many signals have pin names.");
        return false;
    }
    if (group->alternative_count > 0) {
        describe_ambiguous_role(finder, group, reason);
        return false;
    }
    bool is_bus_uncertain = has_alternative_bus(finder, group);
    if (!is_bus_uncertain && !has_channel_numbers(finder, group))
        return true;
    finder->fallback = *group;
    finder->fallback.anchor = nullptr;
    defer_to_traffic(finder, group);
    for (unsigned pin = PIN_RS; is_bus_uncertain && pin < LCD_PIN_COUNT; pin++)
        finder->certain.pins[pin] = group->pins[pin];
    describe_missing_pins(finder, &finder->certain, reason);
    return false;
}

bool lcd_finder_match_names(lcd_finder *finder, lcd_pin_map *map, lcd_string_list *notes,
                            lcd_problem *error) {
    if (!resolve_pin_options(finder, error))
        return false;
    char no_path[] = "";
    candidate placeholder = {.path = no_path};
    group_set groups = {.finder = finder};
    build_groups(&groups, &placeholder);
    pin_group i2c[MAX_ALTERNATIVES];
    size_t i2c_count = find_i2c_groups(finder, i2c);
    lcd_string_builder reason = {};
    bool is_i2c = is_i2c_preferred(&groups, i2c_count > 0 ? i2c : nullptr);
    bool ok = is_i2c ? resolve_i2c_group(finder, i2c, i2c_count, &reason)
                     : resolve_parallel_group(&groups, &reason);
    if (ok && is_i2c) {
        select_group(finder, i2c, map);
    } else if (ok) {
        select_group(finder, groups.remaining[0], map);
        add_name_notes(finder, notes);
        classify_other_groups(finder, &groups, map, notes);
        finder->selected.anchor = nullptr;
    } else {
        set_error(error, &reason);
        finder->name_error = *error;
    }
    free(groups.all);
    free(groups.remaining);
    return ok;
}

bool lcd_finder_reject_duplicate(const lcd_finder *finder, size_t duplicate, lcd_problem *error) {
    const pin_group *groups[] = {&finder->selected, &finder->duplicates[duplicate]};
    lcd_string_builder text = {};
    describe_ambiguous_groups(groups, 2, &text);
    return set_error(error, &text);
}

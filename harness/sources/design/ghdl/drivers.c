#include "sources/design/ghdl/drivers.h"

#include "base/memory.h"
#include "sources/design/ghdl/processes.h"
#include "sources/design/ghdl/types.h"
#include "sources/design/source_text.h"

#include <ctype.h>
#include <string.h>

constexpr unsigned MAX_TRACE_DEPTH = 32;

/* Tracing */

static size_t count_occurrences(span text, const token *name) {
    size_t count = 0;
    for (const token *t = text.from; t < text.to; t++)
        count += is_same_identifier(t, name);
    return count;
}

static size_t add_signal(driver_map *self, const vhdl_unit *architecture, const token *name) {
    for (size_t i = 0; i < self->signals.count; i++)
        if (self->signals.items[i].architecture == architecture &&
            is_same_identifier(self->signals.items[i].name, name))
            return i;
    vhdl_object declared = {};
    bool is_port = false;
    bool is_declared =
        find_signal_declaration(self->library, architecture, name, &declared, &is_port);
    *LCD_ARRAY_APPEND(self->signals) =
        (traced_signal){architecture, name, is_declared ? declared.type : (span){}, is_port,
                        is_declared && declared.value.from == declared.value.to &&
                            (!is_port || declared.direction == PORT_OUTPUT)};
    return self->signals.count - 1;
}

/* Adds to `driver` the names in each alternative of its value that only inverts or concatenates. */
static void add_wired_sources(driver_map *self, const vhdl_unit *architecture,
                              signal_driver *driver) {
    for (span rest = driver->value; rest.from < rest.to;) {
        span alternative = {rest.from, span_find(rest, "when after")};
        if (span_find(alternative, "and or xor nand nor xnor + - * / = /=") == alternative.to)
            for (token *t = alternative.from; t < alternative.to; t = token_skip(t))
                if (is_vhdl_identifier(t) && !token_matches(t, "not") &&
                    !token_matches(t - 1, ".")) {
                    size_t source = add_signal(self, architecture, t);
                    *LCD_ARRAY_APPEND(driver->sources) = source;
                }
        rest.from = span_find((span){alternative.to, rest.to}, "else ,") + 1;
    }
}

static void trace_assignments(driver_map *self, size_t index) {
    traced_signal signal = self->signals.items[index];
    const token *process = nullptr;
    bool is_clocked = false;
    vhdl_assignment assignment;
    for (span rest = signal.architecture->body; parse_next_assignment(&rest, &assignment);) {
        if (!assignment.is_signal || !is_same_identifier(assignment.target, signal.name))
            continue;
        signal_driver driver = {index,
                                assignment.target,
                                assignment.value,
                                find_enclosing_process(signal.architecture, assignment.target),
                                {}};
        if (driver.process.from != process)
            is_clocked = has_clock_edge(driver.process);
        process = driver.process.from;
        if (!is_clocked)
            add_wired_sources(self, signal.architecture, &driver);
        *LCD_ARRAY_APPEND(self->drivers) = driver;
    }
}

/* Returns the signal behind `association`, the one at `position` in `instance`; or SIZE_MAX. */
static size_t find_instance_source(driver_map *self, const vhdl_unit *architecture,
                                   const vhdl_instance *instance,
                                   const vhdl_association *association, size_t position) {
    const vhdl_unit *entity = vhdl_find_unit(self->library, UNIT_ENTITY, instance->name);
    const vhdl_unit *inner = entity ? vhdl_find_architecture(self->library, entity) : nullptr;
    vhdl_object port;
    if (inner && inner->is_needed)
        return find_associated_port(entity, association, position, &port) &&
                       port.direction != PORT_INPUT
                   ? add_signal(self, inner, port.name)
                   : SIZE_MAX;
    vhdl_association other;
    for (span map = instance->ports; parse_next_association(&map, &other);)
        if (token_matches(other.formal.from, "i d_out_0") &&
            other.formal.from != association->formal.from)
            return add_signal(self, architecture, other.actual.from);
    return SIZE_MAX;
}

static void trace_associations(driver_map *self, size_t index) {
    traced_signal signal = self->signals.items[index];
    vhdl_instance instance;
    for (span rest = signal.architecture->body; parse_next_instance(&rest, &instance);) {
        vhdl_association association;
        span map = instance.ports;
        for (size_t position = 0; parse_next_association(&map, &association); position++) {
            size_t source = is_same_identifier(association.actual.from, signal.name)
                                ? find_instance_source(self, signal.architecture, &instance,
                                                       &association, position)
                                : SIZE_MAX;
            if (source == SIZE_MAX)
                continue;
            signal_driver *driver = LCD_ARRAY_APPEND(self->drivers);
            *driver = (signal_driver){.signal_index = index, .target = association.actual.from};
            *LCD_ARRAY_APPEND(driver->sources) = source;
        }
    }
}

/* Returns whether `signal` occurs anywhere but in its declaration and in the traced values. */
static bool has_other_uses(const driver_map *self, const traced_signal *signal) {
    size_t count = !signal->is_port;
    FOR_EACH (signal_driver, driver, self->drivers)
        if (self->signals.items[driver->signal_index].architecture == signal->architecture)
            count += count_occurrences(driver->value, signal->name);
    for (const token *t = signal->architecture->body.from; t < signal->architecture->body.to; t++)
        count += is_same_identifier(t, signal->name) && token_matches(t - 1, "of");
    return count_occurrences(signal->architecture->body, signal->name) > count;
}

void driver_map_build(driver_map *self, const vhdl_library *library, const vhdl_unit *top) {
    self->library = library;
    vhdl_object port;
    for (span rest = find_interface_clause(top->name, "port"); parse_next_object(&rest, &port);)
        if (port.direction != PORT_INPUT)
            add_signal(self, vhdl_find_architecture(library, top), port.name);
    for (size_t i = 0; i < self->signals.count; i++) {
        trace_assignments(self, i);
        trace_associations(self, i);
    }
    FOR_EACH (traced_signal, signal, self->signals)
        signal->is_undriven = signal->is_undriven && !has_other_uses(self, signal);
}

void driver_map_free(driver_map *self) {
    FOR_EACH (signal_driver, driver, self->drivers)
        free(driver->sources.items);
    free(self->drivers.items);
    free(self->signals.items);
    lcd_string_list_free(&self->strings);
    *self = (driver_map){};
}

/* Edits */

void drive_unknown_levels(const driver_map *self) {
    FOR_EACH (traced_signal, signal, self->signals) {
        type_kind kind = resolve_type(self->library, signal->architecture, signal->type).kind;
        if (signal->is_undriven && (kind == TYPE_LOGIC || kind == TYPE_VECTOR))
            add_concurrent_statement(signal->architecture,
                                     lcd_format("%.*s <= %s;", TOKEN_PRINTF_ARGS(signal->name),
                                                kind == TYPE_LOGIC ? "'X'" : "(others => 'X')"));
    }
}

static bool is_editable(const signal_driver *driver) {
    return driver->value.from && !driver->target->is_removed &&
           !token_matches(driver->target - 1, "select");
}

void add_driver_marks(const driver_map *self, size_t first_mark) {
    FOR_EACH (signal_driver, driver, self->drivers) {
        if (!is_editable(driver))
            continue;
        const vhdl_unit *architecture = self->signals.items[driver->signal_index].architecture;
        size_t mark = first_mark + (size_t)(driver - self->drivers.items);
        token *arrow = driver->value.from - 1;
        if (driver->process.from) {
            TOKEN_PREPEND(driver->target, "if " VHDL_MARK_PREFIX "%zu then", mark);
            token *semicolon = driver->value.to;
            char *later_text = semicolon->after;
            semicolon->after = lcd_format(" end if; %s", later_text ? later_text : "");
            free(later_text);
        } else if (!arrow->after && !is_in_subprogram(architecture, driver->target)) {
            LCD_AUTO_FREE char *first =
                span_copy_text((span){driver->value.from, span_find(driver->value, "when")});
            TOKEN_APPEND(arrow, "%s when not " VHDL_MARK_PREFIX "%zu else ", first, mark);
        }
        add_declaration(architecture,
                        lcd_format("signal " VHDL_MARK_PREFIX "%zu : boolean;", mark));
    }
}

/* Event N is driver N; the events of the signals follow those of the drivers. */
static bool has_change_events(const traced_signal *signal) {
    return signal->type.from && !signal->is_port;
}

void add_driver_events(const driver_map *self) {
    FOR_EACH (signal_driver, driver, self->drivers)
        if (is_editable(driver) && driver->process.from)
            TOKEN_PREPEND(driver->target, "work.lcdsim_link.record_event(%td);",
                          driver - self->drivers.items);
    FOR_EACH (traced_signal, signal, self->signals)
        if (has_change_events(signal))
            add_concurrent_statement(
                signal->architecture,
                lcd_format("process (%.*s) begin work.lcdsim_link.record_event(%zu); end process;",
                           TOKEN_PRINTF_ARGS(signal->name),
                           self->drivers.count + (size_t)(signal - self->signals.items)));
}

/* Queries */

/* Returns the offset of the last `event` in `events` plus 1, or 0 if it has none. */
static size_t find_last_event(const char *events, size_t event) {
    LCD_AUTO_FREE char *pattern = lcd_format(" %zu ", event);
    size_t position = 0;
    for (const char *found = events; (found = strstr(found, pattern));)
        position = (size_t)(++found - events);
    return position;
}

/* Returns false if `target` has a literal index or range that excludes `index`. */
static bool can_include_index(const token *target, int64_t index) {
    const token *end = target[1].partner;
    bool is_range = end == target + 5 && token_matches(target + 3, "to downto");
    if ((!is_range && end != target + 3) || !isdigit((unsigned char)*target[2].text) ||
        !isdigit((unsigned char)*end[-1].text))
        return true;
    long left = strtol(target[2].text, nullptr, 10);
    long right = strtol(end[-1].text, nullptr, 10);
    return (index >= left && index <= right) || (index <= left && index >= right);
}

/* `index` is nullptr for any bit. */
static const signal_driver *resolve_driver(const driver_map *self, size_t signal_index,
                                           const int64_t *index, const char *events,
                                           unsigned depth) {
    const signal_driver *result = nullptr;
    size_t latest = 0;
    FOR_EACH (signal_driver, driver, self->drivers) {
        if (driver->signal_index != signal_index ||
            (index && !can_include_index(driver->target, *index)))
            continue;
        size_t position = find_last_event(events, (size_t)(driver - self->drivers.items));
        if (position < latest || (driver->process.from && position == 0))
            continue;
        const signal_driver *deeper = nullptr;
        FOR_EACH (size_t, source, driver->sources)
            if (!deeper && depth < MAX_TRACE_DEPTH &&
                (!has_change_events(&self->signals.items[*source]) ||
                 find_last_event(events, self->drivers.count + *source) > 0))
                deeper = resolve_driver(self, *source, nullptr, events, depth + 1);
        if (deeper || (driver->value.from && (position > 0 || !result)))
            result = deeper ? deeper : driver;
        latest = position;
    }
    return result;
}

const signal_driver *find_active_driver(const driver_map *self, const char *port_name,
                                        int64_t index, const char *events) {
    for (size_t i = 0; i < self->signals.count; i++)
        if (token_matches(self->signals.items[i].name, port_name))
            return resolve_driver(self, i, &index, events, 0);
    return nullptr;
}

static const char *intern_string(driver_map *self, char *string) {
    for (size_t i = 0; i < self->strings.count; i++) {
        if (strcmp(self->strings.items[i], string) == 0) {
            free(string);
            return self->strings.items[i];
        }
    }
    return lcd_string_list_append(&self->strings, string);
}

line_driver describe_driver(driver_map *self, const signal_driver *driver) {
    line_driver result = {.file =
                              self->signals.items[driver->signal_index].architecture->file->path,
                          .line = driver->target->line};
    result.text = intern_string(self, read_source_line(result.file, result.line));
    for (const token *t = driver->process.from; t < driver->target && t; t++)
        if (token_matches(t, "rising_edge falling_edge event"))
            result.clock =
                intern_string(self, token_copy_text(token_matches(t, "event") ? t - 2 : t + 2));
    return result;
}

const token *find_case_selector(const signal_driver *driver) {
    for (const token *t = driver->process.from; t && t < driver->target; t++) {
        const token *selector = t + 1 + token_matches(t + 1, "(");
        if (token_matches(t, "case") && !token_matches(t - 1, "end") &&
            token_matches(selector + 1, "is )"))
            return selector;
    }
    return nullptr;
}

const char *find_enumeration_literal(driver_map *self, const vhdl_unit *architecture,
                                     const token *name, uint64_t value) {
    vhdl_object declared;
    bool is_port = false;
    if (!find_signal_declaration(self->library, architecture, name, &declared, &is_port))
        return nullptr;
    vhdl_type type = resolve_type(self->library, architecture, declared.type);
    return type.kind == TYPE_ENUMERATION &&
                   2 * value < (uint64_t)(type.element.to - type.element.from)
               ? intern_string(self, token_copy_text(type.element.from + 2 * value))
               : nullptr;
}

const char *locate_assignment(driver_map *self, const vhdl_unit *top, const char *path) {
    const vhdl_unit *architecture = vhdl_find_architecture(self->library, top);
    for (size_t length; path[length = strcspn(path, ".")]; path += length + 1) {
        vhdl_instance instance;
        const vhdl_unit *entity =
            find_instance_by_label(architecture, TOKEN_VIEW(path, length), &instance)
                ? vhdl_find_unit(self->library, UNIT_ENTITY, instance.name)
                : nullptr;
        if (entity && vhdl_find_architecture(self->library, entity))
            architecture = vhdl_find_architecture(self->library, entity);
    }
    const token *found = nullptr;
    vhdl_assignment assignment;
    for (span rest = architecture->body; parse_next_assignment(&rest, &assignment);) {
        if (!token_matches(assignment.target, path))
            continue;
        bool reads_itself = span_contains(assignment.value, path);
        found = reads_itself || !found ? assignment.target : found;
        if (reads_itself)
            break;
    }
    return found ? intern_string(self, lcd_format("%s:%u", architecture->file->path, found->line))
                 : nullptr;
}

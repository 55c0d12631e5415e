#include "sources/design/ghdl/parser.h"

#include "base/memory.h"
#include "base/path.h"

#include <stdlib.h>
#include <string.h>

/* Units */

static bool parse_unit_header(token *t, vhdl_unit *unit) {
    bool is_body = token_matches(t, "package") && token_matches(t + 1, "body");
    if (t[-1].length > 0 && !token_matches(t - 1, ";"))
        return false;
    if (token_matches(t, "architecture configuration") && token_matches(t + 2, "of"))
        *unit =
            (vhdl_unit){.kind = token_matches(t, "architecture") ? UNIT_ARCHITECTURE : UNIT_OTHER,
                        .name = t + 3};
    else if (token_matches(t, "entity package context") && token_matches(t + 2 + is_body, "is"))
        *unit = (vhdl_unit){.kind = is_body                      ? UNIT_BODY
                                    : token_matches(t, "entity") ? UNIT_ENTITY
                                                                 : UNIT_PACKAGE,
                            .name = t + 1 + is_body};
    else
        return false;
    return true;
}

static token *find_context_start(token *unit) {
    token *start = unit;
    while (start[-1].length > 0) {
        token *clause = start - 1;
        while (clause[-1].length > 0 && !token_matches(clause - 1, ";"))
            clause--;
        if (!token_matches(clause, "library use context"))
            break;
        start = clause;
    }
    return start;
}

static void find_processes(vhdl_unit *unit) {
    for (span rest = unit->body; (rest.from = span_find(rest, "process")) < rest.to;) {
        token *last = span_find((span){rest.from + 1, rest.to}, "process");
        if (last == rest.to)
            return;
        *LCD_ARRAY_APPEND(unit->processes) =
            (span){rest.from, last - 1 - token_matches(last - 1, "postponed")};
        rest.from = last + 1;
    }
}

static void find_type_names(vhdl_unit *unit) {
    for (token *t = unit->body.from; t < unit->body.to; t++)
        if (token_matches(t - 1, "type subtype") && token_matches(t + 1, "is"))
            *LCD_ARRAY_APPEND(unit->type_names) = t;
}

static void free_unit(vhdl_unit *unit) {
    free(unit->processes.items);
    free((void *)unit->type_names.items);
}

static void find_units(vhdl_library *library, const vhdl_file *file) {
    size_t first = library->count;
    for (token *t = file->all.from; t < file->all.to; t++) {
        vhdl_unit unit = {};
        if (!parse_unit_header(t, &unit))
            continue;
        unit.file = file;
        unit.context = (span){find_context_start(t), t};
        unit.body = (span){t, file->all.to};
        if (library->count > first)
            library->units[library->count - 1].body.to = unit.context.from;
        library->units = lcd_reallocate(library->units, library->count + 1, sizeof unit);
        library->units[library->count++] = unit;
    }
    for (size_t i = first; i < library->count; i++) {
        find_processes(&library->units[i]);
        find_type_names(&library->units[i]);
    }
}

bool vhdl_library_read(vhdl_library *library, const lcd_string_list *paths, bool may_skip,
                       lcd_problem *error) {
    *library = (vhdl_library){.files = lcd_allocate(paths->count + 1, sizeof *library->files)};
    for (size_t i = 0; i < paths->count; i++) {
        if (vhdl_file_read(&library->files[library->file_count++], paths->items[i], error))
            find_units(library, &library->files[i]);
        else if (!may_skip)
            return false;
    }
    return true;
}

void vhdl_library_revert_edits(const vhdl_library *library) {
    for (size_t i = 0; i < library->file_count; i++)
        span_revert_edits(library->files[i].all);
}

void vhdl_library_apply_edits(vhdl_library *library) {
    for (; library->count > 0; library->count--)
        free_unit(&library->units[library->count - 1]);
    for (vhdl_file *file = library->files; file < library->files + library->file_count; file++) {
        if (span_has_edits(file->all))
            vhdl_file_apply_edits(file);
        find_units(library, file);
    }
}

void vhdl_library_free(vhdl_library *library) {
    for (size_t i = 0; i < library->file_count; i++)
        vhdl_file_free(&library->files[i]);
    for (size_t i = 0; i < library->count; i++)
        free_unit(&library->units[i]);
    free(library->files);
    free(library->units);
}

static unsigned get_path_rank(const char *path, const char *expected) {
    size_t directory_length = (size_t)(lcd_get_base_name(expected) - expected);
    bool is_sibling = lcd_get_base_name(path) == path + directory_length &&
                      strncmp(path, expected, directory_length) == 0;
    return strcmp(path, expected) == 0 ? 0 : is_sibling ? 1 : 2;
}

void vhdl_prioritize_units(vhdl_library *library, const char *path) {
    vhdl_unit *sorted = lcd_allocate(library->count + 1, sizeof *sorted);
    for (size_t rank = 0, count = 0; count < library->count; rank++)
        for (size_t i = 0; i < library->count; i++)
            if (get_path_rank(library->units[i].file->path, path) == rank)
                sorted[count++] = library->units[i];
    free(library->units);
    library->units = sorted;
}

vhdl_unit *vhdl_find_unit(const vhdl_library *library, unit_kind kind, const token *name) {
    for (size_t i = 0; i < library->count; i++)
        if (library->units[i].kind == kind && is_same_identifier(library->units[i].name, name))
            return &library->units[i];
    return nullptr;
}

vhdl_unit *vhdl_find_architecture(const vhdl_library *library, const vhdl_unit *entity) {
    vhdl_unit *best = nullptr;
    /* The units of one file are adjacent, so the usual case needs no search of the library. */
    for (vhdl_unit *unit = library->units + (entity - library->units);
         unit < library->units + library->count && unit->file == entity->file; unit++)
        if (unit->kind == UNIT_ARCHITECTURE && is_same_identifier(unit->name, entity->name))
            best = unit;
    if (best)
        return best;
    for (vhdl_unit *unit = library->units; unit < library->units + library->count; unit++)
        if (unit->kind == UNIT_ARCHITECTURE && is_same_identifier(unit->name, entity->name) &&
            (!best || unit->file == entity->file || unit->file == best->file))
            best = unit;
    return best;
}

bool token_is_listed(const lcd_string_list *names, const token *name) {
    for (size_t i = 0; i < names->count; i++)
        if (token_matches(name, names->items[i]))
            return true;
    return false;
}

void vhdl_require_unit(const vhdl_library *library, vhdl_unit *unit,
                       const lcd_string_list *empty_entities) {
    if (!unit || unit->is_needed ||
        (unit->kind == UNIT_ENTITY && token_is_listed(empty_entities, unit->name)))
        return;
    unit->is_needed = true;
    if (unit->kind == UNIT_PACKAGE)
        vhdl_require_unit(library, vhdl_find_unit(library, UNIT_BODY, unit->name), empty_entities);
    const vhdl_unit *default_architecture =
        unit->kind == UNIT_ENTITY ? vhdl_find_architecture(library, unit) : nullptr;
    for (vhdl_unit *other = library->units; default_architecture && other <= default_architecture;
         other++)
        if (other->kind == UNIT_ARCHITECTURE && other->file == default_architecture->file &&
            is_same_identifier(other->name, unit->name))
            vhdl_require_unit(library, other, empty_entities);

    for (const token *t = unit->context.from; t < unit->body.to; t++) {
        if (token_matches(t - 1, ". use"))
            vhdl_require_unit(library, vhdl_find_unit(library, UNIT_PACKAGE, t), empty_entities);
        if (token_matches(t - 1, ".") && token_matches(t - 3, "entity"))
            vhdl_require_unit(library, vhdl_find_unit(library, UNIT_ENTITY, t), empty_entities);
    }
    vhdl_instance instance;
    for (span rest = unit->body; parse_next_instance(&rest, &instance);)
        vhdl_require_unit(library, vhdl_find_unit(library, UNIT_ENTITY, instance.name),
                          empty_entities);
}

bool vhdl_has_operator_declarations(const vhdl_library *library) {
    for (const vhdl_unit *unit = library->units; unit < library->units + library->count; unit++)
        for (const token *t = unit->body.from; unit->is_needed && t < unit->body.to; t++)
            if (token_matches(t, "function alias") && *t[1].text == '"')
                return true;
    return false;
}

bool vhdl_uses_package(const vhdl_library *library, const vhdl_unit *unit, const char *names) {
    const vhdl_unit *primary =
        vhdl_find_unit(library, unit->kind == UNIT_BODY ? UNIT_PACKAGE : UNIT_ENTITY, unit->name);
    return span_contains(unit->context, names) ||
           (primary && span_contains(primary->context, names));
}

/* Declarations */

span find_interface_clause(token *name, const char *keyword) {
    token *t = name + 1 + token_matches(name + 1, "is");
    if (token_matches(t, "generic") && !token_matches(t, keyword))
        t = token_skip(t + 1) + 1;
    return token_matches(t, keyword) ? get_bracket_contents(t + 1) : (span){t, t};
}

bool parse_next_object(span *clause, vhdl_object *object) {
    token *name = clause->from + token_matches(clause->from, "signal constant");
    token *end = span_find(*clause, ";");
    token *mode = span_find((span){name, end}, ":") + 1;
    if (mode >= end)
        return false;
    token *type = mode + token_matches(mode, "in out inout buffer linkage");
    token *value = span_find((span){type, end}, ":=");
    *object = (vhdl_object){.name = name,
                            .direction = token_matches(mode, "out buffer") ? PORT_OUTPUT
                                         : token_matches(mode, "inout")    ? PORT_INOUT
                                                                           : PORT_INPUT,
                            .type = {type, value},
                            .value = {value + (value < end), end}};
    clause->from = token_matches(name + 1, ",") ? name + 2 : end + (end < clause->to);
    return true;
}

bool parse_next_declaration(span *text, span *declaration) {
    for (token *t; (t = span_find(*text, "signal variable")) < text->to;) {
        text->from = t + 1;
        if (!token_matches(t + 2, ", :"))
            continue;
        *declaration = (span){t + 1, span_find(*text, ";")};
        return true;
    }
    return false;
}

/* Instances */

static span parse_map(token **t, const char *keyword) {
    if (!token_matches(*t, keyword) || !token_matches(*t + 1, "map"))
        return (span){*t, *t};
    span map = get_bracket_contents(*t + 2);
    *t = token_skip(*t + 2);
    return map;
}

bool parse_next_instance(span *text, vhdl_instance *instance) {
    for (token *colon; (colon = span_find(*text, ":")) < text->to;) {
        text->from = colon + 1;
        bool is_direct = token_matches(colon + 1, "entity");
        token *name = colon + 1 + (is_direct || token_matches(colon + 1, "component"));
        while (token_matches(name + 1, "."))
            name += 2;
        token *t = is_direct && name[1].partner ? token_skip(name + 1) : name + 1;
        if (!token_matches(t + 1, "map") && !(is_direct && token_matches(t, ";")))
            continue;
        *instance = (vhdl_instance){.label = colon - 1, .name = name};
        instance->generics = parse_map(&t, "generic");
        instance->ports = parse_map(&t, "port");
        instance->all = (span){instance->label, t + 1};
        if (is_vhdl_identifier(name) && !token_matches(colon - 2, "of") && token_matches(t, ";") &&
            t < text->to)
            return true;
    }
    return false;
}

bool parse_next_association(span *map, vhdl_association *association) {
    if (map->from >= map->to)
        return false;
    token *end = span_find(*map, ",");
    token *arrow = span_find((span){map->from, end}, "=>");
    *association = arrow < end ? (vhdl_association){{map->from, arrow}, {arrow + 1, end}}
                               : (vhdl_association){{map->from, map->from}, {map->from, end}};
    map->from = end + 1;
    return true;
}

bool find_associated_object(span clause, const vhdl_association *association, size_t index,
                            vhdl_object *object) {
    bool named = association->formal.from < association->formal.to;
    for (size_t i = 0; parse_next_object(&clause, object); i++)
        if (named ? is_same_identifier(object->name, association->formal.from) : i == index)
            return true;
    return false;
}

bool find_associated_port(const vhdl_unit *entity, const vhdl_association *association,
                          size_t index, vhdl_object *port) {
    return find_associated_object(find_interface_clause(entity->name, "port"), association, index,
                                  port);
}

bool is_component_name(const token *t) {
    return token_matches(t - 1, "component") && !token_matches(t - 2, "end :");
}

token *find_component(const vhdl_library *library, const vhdl_unit *architecture,
                      const token *name) {
    for (const vhdl_unit *unit = library->units; unit < library->units + library->count; unit++)
        for (token *t = unit->body.from;
             (unit == architecture || (unit->kind == UNIT_PACKAGE && unit->is_needed)) &&
             t < unit->body.to;
             t++)
            if (is_component_name(t) && is_same_identifier(t, name))
                return t;
    return nullptr;
}

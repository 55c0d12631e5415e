#include "sources/design/schematic/translation.h"

#include "base/line_reader.h"
#include "base/path.h"
#include "base/strings.h"
#include "sources/design/schematic/schematic.h"
#include "sources/design/source_text.h"
#include "sources/design/unit_graph.h"

#include <string.h>
#include <strings.h>

typedef LCD_ARRAY(schematic) schematic_list;

static void free_schematic(schematic *sheet) {
    FOR_EACH (symbol, part, sheet->symbols) {
        free(part->ports.items);
        free(part->parameters.items);
    }
    free(sheet->pins.items);
    free(sheet->labels.items);
    free(sheet->symbols.items);
    free(sheet->connectors.items);
    free(sheet->junctions.items);
    free(sheet->parameters.items);
    free((void *)sheet->instances.items);
    lcd_string_list_free(&sheet->strings);
}

static void free_schematics(schematic_list *sheets) {
    FOR_EACH (schematic, sheet, *sheets)
        free_schematic(sheet);
    free(sheets->items);
}

/* Returns 2 for an operand, 1 for a file that a project lists, and 0 for any other. */
static int rank_file(const design_files *files, const char *path) {
    for (size_t i = 0; i < files->named_files.count; i++)
        if (is_same_file(files->named_files.items[i], path))
            return 2;
    FOR_EACH (project_file, project, files->projects)
        if (project_file_has_file(project, path))
            return 1;
    return 0;
}

static bool is_project_top(const design_files *files, const char *name) {
    FOR_EACH (project_file, project, files->projects)
        if (project->top && strcasecmp(project->top, name) == 0)
            return true;
    return false;
}

/* Returns the best unit called `name` whose file is still a source, or nullptr. */
static const design_unit *find_unit(const design_files *files, const unit_list *units,
                                    const char *name) {
    const design_unit *best = nullptr;
    int best_score = -1;
    FOR_EACH (design_unit, unit, *units) {
        if (strcasecmp(unit->name, name) != 0 ||
            !lcd_string_list_contains(&files->sources[get_unit_language(unit)], unit->file))
            continue;
        int score = 2 * rank_file(files, unit->file) + (strcmp(unit->name, name) == 0);
        if (score > best_score)
            best = unit, best_score = score;
    }
    return best;
}

static bool is_in_same_directory(const char *a, const char *b) {
    LCD_AUTO_FREE char *directory = lcd_get_directory(a);
    LCD_AUTO_FREE char *sibling = lcd_format("%s%s", directory, lcd_get_base_name(b));
    return is_same_file(sibling, b);
}

/* Removes the HDL files that have the name of `sheet`, and are beside it or rank lower, as they may
 * have been generated from an earlier version of it. Returns false, and removes none, if one takes
 * precedence. */
static bool supersede_hdl_files(design_files *files, const unit_list *units,
                                const schematic *sheet) {
    for (const design_unit *unit; (unit = find_unit(files, units, sheet->name));) {
        const char *base = lcd_get_base_name(unit->file);
        int lead = rank_file(files, sheet->path) - rank_file(files, unit->file);
        if (lead < 0 || (sheet->pins.count == 0 && !sheet->unsupported))
            return false;
        if (!lcd_is_in_token_list(base, strcspn(base, "."), sheet->name) ||
            (lead == 0 && !is_in_same_directory(unit->file, sheet->path)))
            break;
        lcd_string_list *sources = &files->sources[get_unit_language(unit)];
        size_t index = 0;
        while (strcmp(sources->items[index], unit->file) != 0)
            index++;
        free(sources->items[index]);
        memmove((void *)&sources->items[index], (void *)&sources->items[index + 1],
                (sources->count-- - index) * sizeof(char *));
    }
    return true;
}

/* Fonts, finite-element models and circuit boards have the same extensions. */
static bool has_schematic_header(const schematic *sheet, const char *text) {
    return sheet->is_quartus ? strstr(text, "(header \"graphic\"") != nullptr
                             : strstr(text, "<drawing version") || strstr(text, "BEGIN SCHEMATIC");
}

/* Reads the schematic at `path`, and appends it to `sheets` unless it is unrelated or superseded.
 * Returns false if it is unreadable and may be the top. */
static bool add_schematic(design_files *files, const unit_list *units, const char *path,
                          const char *top, schematic_list *sheets, lcd_problem *error) {
    schematic sheet = {.path = path, .is_quartus = lcd_has_extension(path, "bdf")};
    const char *base = lcd_get_base_name(path);
    sheet.name = SCHEMATIC_FORMAT(&sheet, "%.*s", (int)(strrchr(base, '.') - base), base);
    bool is_listed = rank_file(files, path) > 0 ||
                     (is_project_top(files, sheet.name) && !find_unit(files, units, sheet.name));
    LCD_AUTO_FREE char *text = lcd_read_normalized_text(path, error);
    /* A damaged file is not text, but may still have its header. */
    LCD_AUTO_FREE char *bytes = text ? nullptr : lcd_read_text_file(path);
    bool has_header = (text || bytes) && has_schematic_header(&sheet, text ? text : bytes);
    if (text && !has_header)
        lcd_problem_set(error, "%s is not a schematic of Quartus or ISE", path);
    bool ok = text && has_header &&
              (sheet.is_quartus ? read_quartus_schematic : read_ise_schematic)(&sheet, text, error);
    if (!ok)
        sheet.unsupported = SCHEMATIC_FORMAT(&sheet, "%s", error->text);
    if ((!has_header && !is_listed) || !supersede_hdl_files(files, units, &sheet)) {
        free_schematic(&sheet);
        return true;
    }
    *LCD_ARRAY_APPEND(*sheets) = sheet;
    return ok || top || (files->projects.count > 0 && !is_project_top(files, sheet.name));
}

/* Returns the schematic that `part` instantiates, preferring the project's; or nullptr. */
static schematic *find_child(const design_files *files, const schematic_list *sheets,
                             const symbol *part) {
    schematic *best = nullptr;
    FOR_EACH (schematic, sheet, *sheets)
        if (strcasecmp(sheet->name, part->type) == 0 &&
            (!best || rank_file(files, sheet->path) > rank_file(files, best->path)))
            best = sheet;
    return best;
}

/* Returns the direction of the port `name` in the definition of `part`. */
static port_direction find_direction(const symbol *part, const char *name) {
    if (part->template)
        return has_placeholder(part->template, '@', name) ? PORT_OUTPUT : PORT_INPUT;
    LCD_AUTO_FREE char *base = lcd_format("%.*s", (int)strcspn(name, "["), name);
    for (size_t i = 0; part->child && i < part->child->pins.count; i++)
        if (strcasecmp(part->child->pins.items[i].name, name) == 0)
            return part->child->pins.items[i].direction;
    for (size_t i = 0; part->unit && i < part->unit->outputs.count; i++)
        if (strcasecmp(part->unit->outputs.items[i], base) == 0)
            return PORT_OUTPUT;
    return part->unit ? PORT_INPUT : PORT_INOUT;
}

static void bind_symbol(const design_files *files, const unit_list *units,
                        const schematic_list *sheets, symbol *part) {
    /* Quartus ignores a design file that has the name of a primitive. */
    bool is_primitive = part->owner->is_quartus &&
                        !lcd_is_in_token_list(part->type, strlen(part->type), "21mux busmux");
    part->template = find_symbol_template(part);
    if (!part->template || !is_primitive) {
        part->child = find_child(files, sheets, part);
        part->unit = part->child ? nullptr : find_unit(files, units, part->type);
        part->template = part->child || part->unit ? nullptr : part->template;
    }
    if (part->child)
        *LCD_ARRAY_APPEND(part->child->instances) = part;
    for (size_t i = 0; !part->owner->is_quartus && i < part->ports.count; i++)
        part->ports.items[i].direction = find_direction(part, part->ports.items[i].name);
}

bool translate_schematics(design_files *files, const unit_list *units, const char *top,
                          lcd_problem *error) {
    LCD_CLEANUP(free_schematics) schematic_list sheets = {};
    for (size_t i = 0; i < files->schematics.count; i++)
        if (!add_schematic(files, units, files->schematics.items[i], top, &sheets, error))
            return false;
    FOR_EACH (schematic, sheet, sheets) {
        FOR_EACH (symbol, part, sheet->symbols) {
            part->owner = sheet;
            bind_symbol(files, units, &sheets, part);
        }
    }
    FOR_EACH (schematic, sheet, sheets) {
        lcd_problem failure;
        bool ok = !sheet->unsupported || LCD_FAIL(&failure, "%s", sheet->unsupported);
        ok = ok && (!sheet->is_quartus || resolve_wiring(sheet, &failure));
        char *text = ok ? format_schematic_module(sheet, &failure) : nullptr;
        register_translation(sheet->path, text ? text : format_schematic_outline(sheet),
                             text ? nullptr : failure.text);
        LCD_STRING_LIST_ADD(&files->sources[VERILOG], "%s", sheet->path);
    }
    return true;
}

/* A Block Design File is a sequence of S-expressions. The positions of a rotated or flipped
 * symbol's ports are stored after the transformation, relative to its rectangle. */
#include "base/strings.h"
#include "sources/design/schematic/schematic.h"

#include <ctype.h>
#include <string.h>

constexpr unsigned MAX_NESTING_DEPTH = 16;
constexpr long MAX_COORDINATE = 100'000'000;

/* A list: its keyword, the atoms after that, and the nested lists. */
typedef struct list_node {
    const char *keyword;
    lcd_string_list atoms;
    struct list_node *children;
    size_t child_count;
    unsigned line;
} list_node;

typedef struct {
    const char *cursor;
    unsigned line;
} list_parser;

static void free_node(list_node *node) {
    for (size_t i = 0; i < node->child_count; i++)
        free_node(&node->children[i]);
    free(node->children);
    lcd_string_list_free(&node->atoms);
}

static void skip_whitespace(list_parser *self) {
    for (const char *end = self->cursor;; self->line += *self->cursor++ == '\n') {
        if (self->cursor < end || isspace((unsigned char)*self->cursor))
            continue;
        if (lcd_starts_with(self->cursor, "//"))
            end = self->cursor + strcspn(self->cursor, "\n");
        else if (lcd_starts_with(self->cursor, "/*") && (end = strstr(self->cursor + 2, "*/")))
            end += 2;
        else
            return;
    }
}

static void parse_atom(list_parser *self, lcd_string_list *atoms) {
    bool is_quoted = *self->cursor == '"';
    const char *start = self->cursor + is_quoted, *end = start;
    for (; *end && !strchr(is_quoted ? "\"" : " \t\n()\"", *end); self->line += *end++ == '\n')
        end += is_quoted && *end == '\\' && end[1];
    char *output = LCD_STRING_LIST_ADD(atoms, "%.*s", (int)(end - start), start);
    for (; start < end; *output++ = *start++)
        start += *start == '\\' && start + 1 < end && strchr("\"\\", start[1]);
    *output = '\0';
    self->cursor = end + (is_quoted && *end);
}

/* Parses the items of `node` up to its closing parenthesis, or to the end if `depth` is 0. */
static bool parse_list(list_parser *self, list_node *node, unsigned depth) {
    node->line = self->line;
    for (skip_whitespace(self); *self->cursor && *self->cursor != ')'; skip_whitespace(self)) {
        if (*self->cursor != '(') {
            parse_atom(self, &node->atoms);
            continue;
        }
        self->cursor++;
        if (depth == MAX_NESTING_DEPTH ||
            !parse_list(self, LCD_APPEND(node->children, node->child_count), depth + 1))
            return false;
    }
    if (depth == 0)
        return !*self->cursor && node->atoms.count == 0;
    node->keyword = node->atoms.count > 0 ? node->atoms.items[0] : "";
    return *self->cursor && *self->cursor++ == ')';
}

static bool has_keyword(const list_node *node, const char *keywords) {
    return lcd_is_in_token_list(node->keyword, strlen(node->keyword), keywords);
}

/* Returns child `index` of those in `node` that have `keyword`, or nullptr. */
static const list_node *find_child(const list_node *node, const char *keyword, size_t index) {
    for (size_t i = 0; i < node->child_count; i++)
        if (has_keyword(&node->children[i], keyword) && index-- == 0)
            return &node->children[i];
    return nullptr;
}

/* Returns a copy of atom `index` of `node`, which may be nullptr; or "". */
static const char *copy_atom(schematic *sheet, const list_node *node, size_t index) {
    return node && index < node->atoms.count
               ? SCHEMATIC_FORMAT(sheet, "%s", node->atoms.items[index])
               : "";
}

static const char *copy_text(schematic *sheet, const list_node *node, size_t index) {
    return copy_atom(sheet, find_child(node, "text", index), 1);
}

/* Adds the coordinates in `node`, which may be nullptr, to `point`. Returns whether it has any. */
static bool add_offset(const list_node *node, sheet_point *point) {
    for (size_t i = 1; i <= 2; i++) {
        char *end = nullptr;
        long value = node && i < node->atoms.count ? strtol(node->atoms.items[i], &end, 10) : 0;
        if (!end || *end || value > MAX_COORDINATE || value < -MAX_COORDINATE)
            return false;
        *(i == 1 ? &point->x : &point->y) += (int32_t)value;
    }
    return true;
}

static void reject_feature(schematic *sheet, const list_node *node) {
    if (!sheet->unsupported)
        sheet->unsupported = SCHEMATIC_FORMAT(
            sheet,
            "%s:%u: lcdsim does not support '%s' in a schematic; in Quartus, create an HDL design "
            "file from it, and name that after the directory",
            sheet->path, node->line, node->keyword);
}

/* Reads `node`, which is `frame` itself for a pin, and has its name in text `name_index`. */
static bool read_terminal(schematic *sheet, const list_node *frame, const list_node *node,
                          size_t name_index, terminal *result) {
    const list_node *name = find_child(node, "text", name_index);
    *result = (terminal){.name = copy_atom(sheet, name, 1),
                         .direction = find_child(node, "input", 0)    ? PORT_INPUT
                                      : find_child(node, "output", 0) ? PORT_OUTPUT
                                                                      : PORT_INOUT,
                         .is_high_by_default = strcmp(copy_text(sheet, node, 2), "VCC") == 0,
                         .line = name ? name->line : node->line};
    return name && find_child(node, "input output bidir", 0) &&
           add_offset(find_child(frame, "rect", 0), &result->position) &&
           add_offset(find_child(node, "pt", 0), &result->position);
}

/* Appends `parameter` to `parameters`. A value such as B"0101" gives its own type. */
static void add_parameter(schematic *sheet, parameter_list *parameters,
                          symbol_parameter parameter) {
    static const char prefixes[] = "BOHXD";
    static const char *const types[] = {"UNSIGNED_BIN", "UNSIGNED_OCT", "UNSIGNED_HEX",
                                        "UNSIGNED_HEX", "UNSIGNED_DEC"};
    const char *value = parameter.value;
    size_t length = strlen(value);
    const char *prefix = strchr(prefixes, toupper((unsigned char)*value));
    if (length > 3 && prefix && value[1] == '"' && value[length - 1] == '"') {
        parameter.value = SCHEMATIC_FORMAT(sheet, "%.*s", (int)length - 3, value + 2);
        parameter.type = types[prefix - prefixes];
    }
    *LCD_ARRAY_APPEND(*parameters) = parameter;
}

static bool read_symbol(schematic *sheet, const list_node *node) {
    const list_node *type = find_child(node, "text", 0);
    symbol *part = LCD_ARRAY_APPEND(sheet->symbols);
    *part = (symbol){.type = copy_atom(sheet, type, 1),
                     .name = copy_text(sheet, node, 1),
                     .line = type ? type->line : node->line};
    for (size_t i = 0; i < node->child_count; i++) {
        const list_node *child = &node->children[i];
        if (has_keyword(child, "parameter"))
            add_parameter(sheet, &part->parameters,
                          (symbol_parameter){copy_atom(sheet, child, 1), copy_atom(sheet, child, 2),
                                             copy_atom(sheet, find_child(child, "type", 0), 1)});
        if (!has_keyword(child, "port") || find_child(child, "unused", 0))
            continue;
        if (!read_terminal(sheet, node, child, 0, LCD_ARRAY_APPEND(part->ports)))
            return false;
        for (size_t k = 0; k < child->child_count; k++)
            if (!has_keyword(&child->children[k], "pt input output bidir text line"))
                reject_feature(sheet, &child->children[k]);
    }
    return *part->type;
}

static bool read_connector(schematic *sheet, const list_node *node) {
    const char *label = copy_text(sheet, node, 0);
    /* The editor leaves invisible placeholders, such as <<__$DEF_ALIAS1>>. */
    bool has_label = label[strspn(label, " ")] && !lcd_starts_with(label, "<<__");
    connector *wire = LCD_ARRAY_APPEND(sheet->connectors);
    *wire = (connector){.label = has_label ? label : nullptr,
                        .is_bus = find_child(node, "bus", 0) != nullptr,
                        .line = node->line};
    if (find_child(node, "conduit", 0))
        reject_feature(sheet, find_child(node, "conduit", 0));
    return add_offset(find_child(node, "pt", 0), &wire->ends[0]) &&
           add_offset(find_child(node, "pt", 1), &wire->ends[1]);
}

static bool read_element(schematic *sheet, const list_node *node) {
    if (has_keyword(node, "pin"))
        return read_terminal(sheet, node, node, 1, LCD_ARRAY_APPEND(sheet->pins));
    if (has_keyword(node, "symbol"))
        return read_symbol(sheet, node);
    if (has_keyword(node, "connector"))
        return read_connector(sheet, node);
    if (has_keyword(node, "junction"))
        return add_offset(find_child(node, "pt", 0), LCD_ARRAY_APPEND(sheet->junctions));
    if (has_keyword(node, "global")) {
        add_parameter(sheet, &sheet->parameters,
                      (symbol_parameter){copy_text(sheet, node, 2), copy_text(sheet, node, 4), ""});
    } else if (!has_keyword(node, "header properties text line rectangle circle arc title_block")) {
        reject_feature(sheet, node);
        if (has_keyword(node, "block"))
            *LCD_ARRAY_APPEND(sheet->symbols) =
                (symbol){.type = copy_text(sheet, node, 0), .name = ""};
    }
    return true;
}

bool read_quartus_schematic(schematic *sheet, const char *text, lcd_problem *error) {
    list_parser parser = {text, 1};
    LCD_CLEANUP(free_node) list_node root = {};
    if (!parse_list(&parser, &root, 0) || !find_child(&root, "header", 0))
        return LCD_FAIL(error, "%s:%u: the schematic is truncated or has a syntax error",
                        sheet->path, parser.line);
    for (size_t i = 0; i < root.child_count; i++)
        if (!read_element(sheet, &root.children[i]))
            return LCD_FAIL(error, "%s:%u: this %s lacks a name, a direction or a position",
                            sheet->path, root.children[i].line, root.children[i].keyword);
    return true;
}

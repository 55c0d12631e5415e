/* A schematic as its readers describe it, and the steps that translate it into Verilog. All names
 * are case-insensitive. A net name is a list of nodes and bus ranges, such as "a[7..4],b[2],c". */
#ifndef LCDSIM_SCHEMATIC_SCHEMATIC_H
#define LCDSIM_SCHEMATIC_SCHEMATIC_H

#include "base/array.h"
#include "base/string_list.h"
#include "sources/design/simulator.h"

typedef struct {
    int32_t x, y;
} sheet_point;

/* A pin of a schematic, or a port of a symbol. */
typedef struct {
    const char *name;
    const char *net; /* nullptr if it is unconnected */
    port_direction direction;
    bool is_high_by_default; /* for an input pin that the parent leaves unconnected */
    sheet_point position;
    unsigned line;
} terminal;

typedef LCD_ARRAY(terminal) terminal_list;

typedef struct {
    const char *name;
    const char *value;
    const char *type; /* as in Quartus, such as "PARAMETER_UNSIGNED_BIN"; or "" */
} symbol_parameter;

typedef LCD_ARRAY(symbol_parameter) parameter_list;
typedef struct schematic schematic;

typedef struct {
    const char *type;
    const char *name;
    unsigned line;
    terminal_list ports;
    parameter_list parameters;
    schematic *owner;
    /* The definition. All are nullptr for a vendor's part or a missing module. */
    const char *template; /* of a built-in symbol */
    const design_unit *unit;
    schematic *child;
} symbol;

/* A straight line of a Quartus schematic. */
typedef struct {
    sheet_point ends[2];
    const char *label; /* or nullptr */
    bool is_bus;
    unsigned line;
} connector;

struct schematic {
    const char *path;
    const char *name;
    bool is_quartus;
    terminal_list pins;
    terminal_list labels; /* each is a further name of its net */
    LCD_ARRAY(symbol) symbols;
    LCD_ARRAY(connector) connectors;
    LCD_ARRAY(sheet_point) junctions;
    parameter_list parameters;
    LCD_ARRAY(const symbol *) instances; /* in other schematics */
    const char *unsupported;             /* an error for a feature that was skipped, or nullptr */
    lcd_string_list strings;             /* owns all the text */
};

/* Evaluates to a formatted string that `sheet` owns. */
#define SCHEMATIC_FORMAT(sheet, ...) LCD_STRING_LIST_ADD(&(sheet)->strings, __VA_ARGS__)
/* Prefixes `error` with `line` of `sheet`, and evaluates to false. */
#define SCHEMATIC_FAIL_AT(sheet, line, error) LCD_FAIL_IN(error, "%s:%u: ", (sheet)->path, line)

/* Reads the `text` of a Quartus Block Design File into `sheet`. Returns success. */
bool read_quartus_schematic(schematic *sheet, const char *text, lcd_problem *error);
/* Reads the `text` of an ISE schematic, in XML or in the older format, into `sheet`. Returns
 * success. */
bool read_ise_schematic(schematic *sheet, const char *text, lcd_problem *error);

/* Returns the Verilog for one bit of `part`, or nullptr if it is not a built-in symbol. In the
 * text, $NAME is an input, @NAME an output, # a unique identifier, and % a bit of the CValue. */
const char *find_symbol_template(const symbol *part);
/* Returns whether `template` has the placeholder `prefix`, '$' or '@', for the port `name`. */
bool has_placeholder(const char *template, char prefix, const char *name);

/* Sets the nets of the terminals of `sheet`, and its labels, from its connectors. Returns
 * success. */
bool resolve_wiring(schematic *sheet, lcd_problem *error);

/* Returns `sheet` as a Verilog module, in which each symbol is on its line of the schematic; or
 * nullptr. The caller frees it. */
[[nodiscard]] char *format_schematic_module(schematic *sheet, lcd_problem *error);
/* Returns a module with only the pin names and the instances of `sheet`, which suffice to choose
 * the top. The caller frees it. */
[[nodiscard]] char *format_schematic_outline(schematic *sheet);

#endif

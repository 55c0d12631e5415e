/* Parses VHDL design units as far as the bench generator needs. Unknown constructs are skipped;
 * GHDL reports any errors. */
#ifndef LCDSIM_GHDL_PARSER_H
#define LCDSIM_GHDL_PARSER_H

#include "base/array.h"
#include "base/string_list.h"
#include "sources/design/ghdl/lexer.h"
#include "sources/design/ports.h"

typedef enum { UNIT_ENTITY, UNIT_ARCHITECTURE, UNIT_PACKAGE, UNIT_BODY, UNIT_OTHER } unit_kind;

typedef struct {
    unit_kind kind;
    const vhdl_file *file;
    token *name;  /* for an architecture, the name of its entity */
    span context; /* the library and use clauses */
    span body;
    LCD_ARRAY(span) processes;     /* each from its keyword up to its `end` */
    LCD_ARRAY(token *) type_names; /* each NAME of `type NAME is` or `subtype NAME is` */
    bool is_needed;
} vhdl_unit;

typedef struct {
    vhdl_file *files;
    size_t file_count;
    vhdl_unit *units;
    size_t count;
} vhdl_library;

/* Reads the files at `paths` into `library`. Returns false for an unreadable file, unless
 * `may_skip`. Call vhdl_library_free in either case. */
bool vhdl_library_read(vhdl_library *library, const lcd_string_list *paths, bool may_skip,
                       lcd_problem *error);
/* Reverts the edits of all files of `library`. */
void vhdl_library_revert_edits(const vhdl_library *library);
/* Makes the edits of `library` permanent, which invalidates its tokens and units. */
void vhdl_library_apply_edits(vhdl_library *library);
/* Frees the files and units of `library`. */
void vhdl_library_free(vhdl_library *library);

/* Reorders `library`: first the units of the file `path`, then those of its directory. */
void vhdl_prioritize_units(vhdl_library *library, const char *path);

/* Returns the first unit of `library` with this `kind` and `name`, or nullptr. */
vhdl_unit *vhdl_find_unit(const vhdl_library *library, unit_kind kind, const token *name);
/* Returns the last architecture of `entity` in its own file, or else in the first file that has
 * one; or nullptr. */
vhdl_unit *vhdl_find_architecture(const vhdl_library *library, const vhdl_unit *entity);
/* Marks `unit` and its dependencies in `library` as needed, except the entities named in
 * `empty_entities`. */
void vhdl_require_unit(const vhdl_library *library, vhdl_unit *unit,
                       const lcd_string_list *empty_entities);
/* Returns whether a needed unit of `library` declares an operator. */
bool vhdl_has_operator_declarations(const vhdl_library *library);
/* Returns whether `unit`, or its entity or package in `library`, uses one of the space-separated
 * packages `names`. */
bool vhdl_uses_package(const vhdl_library *library, const vhdl_unit *unit, const char *names);
/* Returns whether `names` contains `name`, ignoring case. */
bool token_is_listed(const lcd_string_list *names, const token *name);

/* One declared name: a port, generic, signal, variable or record field. */
typedef struct {
    token *name;
    port_direction direction;
    span type;
    span value; /* empty if there is no := */
} vhdl_object;

/* Each parse_next function consumes one item from the start of a span, or returns false at its
 * end. */

/* Returns the contents of the `keyword` clause, "generic" or "port", after the entity or component
 * `name`. */
span find_interface_clause(token *name, const char *keyword);
/* Parses the next name of `clause` into `object`. */
bool parse_next_object(span *clause, vhdl_object *object);
/* Sets `declaration` to the next signal or variable declaration in `text`, without its keyword. */
bool parse_next_declaration(span *text, span *declaration);

typedef struct {
    token *label;
    token *name;
    span generics; /* the contents of the generic map; `ports` likewise */
    span ports;
    span all;
} vhdl_instance;

/* Parses the next instantiation in `text` into `instance`. */
bool parse_next_instance(span *text, vhdl_instance *instance);

typedef struct {
    span formal; /* empty for a positional association */
    span actual;
} vhdl_association;

/* Parses the next element of `map` into `association`. */
bool parse_next_association(span *map, vhdl_association *association);
/* Sets `object` to the item of `clause` that `association`, at `index` in its map, connects.
 * Returns whether one exists. */
bool find_associated_object(span clause, const vhdl_association *association, size_t index,
                            vhdl_object *object);
/* As find_associated_object, for the ports of `entity`. */
bool find_associated_port(const vhdl_unit *entity, const vhdl_association *association,
                          size_t index, vhdl_object *port);

/* Returns whether `t` is the name in a component's declaration. */
bool is_component_name(const token *t);
/* Returns the name in the declaration of the component `name`, which is in `architecture` or in a
 * package of `library`; or nullptr. */
token *find_component(const vhdl_library *library, const vhdl_unit *architecture,
                      const token *name);

#endif

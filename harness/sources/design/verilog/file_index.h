/* Indexes each source file without preprocessing, to select the files that a design needs. */
#ifndef LCDSIM_VERILOG_FILE_INDEX_H
#define LCDSIM_VERILOG_FILE_INDEX_H

#include "sources/design/name_table.h"
#include "sources/design/simulator.h"

typedef struct {
    const char *path;
    lcd_string_list modules;
    lcd_string_list black_boxes; /* the modules that declare only ports */
    lcd_string_list packages;    /* and the names that it declares outside any module */
    lcd_string_list free_names;  /* those that its SystemVerilog modules do not declare */
    lcd_string_list uses;        /* the modules and packages that it refers to */
    lcd_string_list includes;
    lcd_string_list defined_macros;
    lcd_string_list used_macros;
    bool is_selected;
} indexed_file;

typedef struct {
    indexed_file *items;
    size_t count;
    /* Private. */
    name_table by_path;
    name_table by_definition; /* of a module or a package */
    name_table by_macro;      /* that the file defines */
    name_table by_include;    /* the base name of a file that it includes */
} file_index;

/* Indexes the files of `project` into `index`, and appends their modules to `units`. */
void file_index_build(file_index *index, const design_project *project, unit_list *units);
/* Frees the entries of `index`. */
void file_index_free(file_index *index);

/* Returns whether the file `path` of `index` is selected. */
bool file_index_is_selected(const file_index *index, const char *path);
/* Starts a new selection from `index`. */
void file_index_clear_selection(file_index *index);
/* Selects the file of `index` nearest to `user_path` that defines the module or package `name`, as
 * file_index_select_file does. */
bool file_index_select_unit(const file_index *index, const char *name, const char *user_path,
                            const design_project *project, lcd_string_list *selected);
/* Appends the file `path` of `index` to `selected`, after its packages and macros and before its
 * modules. Returns whether it was added. */
bool file_index_select_file(const file_index *index, const char *path,
                            const design_project *project, lcd_string_list *selected);
/* Appends to `directories` the directories of the files in `project` that the `selected` files of
 * `index` include. */
void file_index_add_include_paths(const file_index *index, const design_project *project,
                                  const lcd_string_list *selected, lcd_string_list *directories);

#endif

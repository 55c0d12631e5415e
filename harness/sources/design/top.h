/* Ranks the modules and entities that could be the top. */
#ifndef LCDSIM_RUN_TOP_H
#define LCDSIM_RUN_TOP_H

#include "base/array.h"
#include "sources/design/unit_graph.h"

typedef LCD_ARRAY(const design_unit *) top_list;

typedef struct {
    top_list best;      /* the equally good candidates, the largest first; at least one */
    top_list copies;    /* lower-ranked units that have the name of one of `best` */
    const char *reason; /* why `best` were chosen; nullptr if --top named them */
} top_candidates;

/* Sets `candidates` to the units of `graph` called `name`, or infers them if that is nullptr.
 * Returns false if there are none; free the candidates' lists in either case. */
bool find_top_candidates(const unit_graph *graph, const design_files *files, const char *name,
                         top_candidates *candidates, lcd_problem *error);

/* Returns the outermost units under `top` that have LCD ports. The caller frees the items. */
top_list find_inner_tops(const unit_graph *graph, const design_unit *top);
/* Returns the outermost units with LCD ports that are not part of `top`. The caller frees the
 * items. */
top_list find_other_tops(const unit_graph *graph, const design_unit *top);

/* Returns the arguments that select `top` in `graph`. The caller frees them. */
[[nodiscard]] char *format_top_option(const unit_graph *graph, const design_unit *top);
/* Appends to `error` a line for each of `tops`, with the arguments that select it in `graph`. */
void append_top_options(const unit_graph *graph, const top_list *tops, lcd_problem *error);

/* Returns the files of `graph` that hold one of several copies of a unit under `top`. The caller
 * frees the list. */
lcd_string_list list_duplicate_files(const unit_graph *graph, const design_unit *top);

/* Returns the files to leave out when `top` is built, because a better file defines one of their
 * units. The best is the file of `top`, then one named in `files`, then `preferred_file` (which may
 * be nullptr), then one that the project lists. The caller frees the list. */
lcd_string_list list_shadowed_files(const unit_graph *graph, const design_files *files,
                                    const design_unit *top, const char *preferred_file);

/* Returns whether `top`, or a unit of `graph` below it, has ports that are named like an LCD's. */
bool has_lcd_ports_in_hierarchy(const unit_graph *graph, const design_unit *top);

#endif

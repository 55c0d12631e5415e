/* Chooses, from the errors of a build, the modules to leave empty so that the rest can run. */
#ifndef LCDSIM_DESIGN_BLACK_BOX_GUESSES_H
#define LCDSIM_DESIGN_BLACK_BOX_GUESSES_H

#include "sources/design/unit_graph.h"

typedef struct {
    lcd_string_list *names; /* the black boxes of the request */
    size_t specified_count; /* those that --empty gave; the later ones are guesses */
    lcd_string_list notes;  /* the reason for each guess */
    lcd_string_list clocks; /* NET=RATE for each clock that a missing module drives */
} black_box_guesses;

/* Adds to `self` the units under `top` that `graph` lacks, or else one that cannot be built.
 * `error` is that of the build, and `netlist_error` that of its netlist. Returns whether any is
 * new. */
bool add_black_box_guesses(black_box_guesses *self, const unit_graph *graph, const design_unit *top,
                           const char *netlist_error, const char *error);
/* Removes and frees the guesses of `self`. */
void remove_black_box_guesses(black_box_guesses *self);

/* Returns the outermost unit under `top` that has `error` and is no black box of `self`; or
 * nullptr, also if the error is in a unit that leads to an LCD. */
const design_unit *find_failing_unit(const black_box_guesses *self, const unit_graph *graph,
                                     const design_unit *top, const char *error);

/* Returns "cannot be built: " and the first two lines of `error`, a heading and its first error, as
 * one line. The caller frees it. */
[[nodiscard]] char *describe_build_failure(const char *error);

#endif

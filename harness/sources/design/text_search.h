/* Searches for the top and the inputs with which a project shows text, in trial runs. */
#ifndef LCDSIM_DESIGN_TEXT_SEARCH_H
#define LCDSIM_DESIGN_TEXT_SEARCH_H

#include "sources/design/bench.h"
#include "sources/design/elaboration.h"
#include "sources/design/guesses.h"

/* The operations that a trial needs. They are called only in a child process. */
typedef struct {
    elaborated_design *source;
    const lcd_settings *settings;
    design_bench *bench;
    void *context;
    /* Applies `guess` to the request, and builds the design for `session`. Returns success. */
    bool (*connect)(void *context, const option_guess *guess, lcd_session *session,
                    lcd_problem *error);
} text_search;

typedef struct {
    option_guess options;
    bool names_pins;
    bool has_strobes;        /* E falls with idle inputs */
    bool drives_inputs;      /* `options` has keys, switches or data */
    bool has_failed_guesses; /* every guess at the inputs ran to its end, and showed no text */
    bool fails_unguessed;    /* the design breaks a rule also with idle inputs */
    bool is_blank;           /* no trial showed text, though a longer run may */
    bool is_too_slow;        /* the top simulates too slowly to show text */
    uint64_t blank_run_work; /* the work after which a run with no text ends; or 0 */
} search_result;

/* Returns why the top of `source` is too slow, as "is too slow ...". The caller frees it. */
[[nodiscard]] char *describe_slow_top(const elaborated_design *source);

/* Leaves the source of `search` elaborated with a top that shows text if there is one, or else
 * with its first top. Returns the options that this top needs. */
search_result search_for_text(const text_search *search);

#endif

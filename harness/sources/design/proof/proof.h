/* `lcdsim prove`: decides each rule for a design, for every input and for all time. */
#ifndef LCDSIM_PROOF_PROOF_H
#define LCDSIM_PROOF_PROOF_H

#include "session/proof.h"
#include "sources/design/design.h"

typedef struct {
    lcd_ps timeout;                       /* of CPU time */
    const char *counterexample_directory; /* nullptr for the current directory */
} proof_options;

/* Proves `opened`, which design_open made from `request`, and sets `proof`. `session`, which has
 * not begun and has no outputs, gives the settings and receives the pin names and the notes.
 * Returns false if the design cannot be connected, or a counterexample cannot be written. */
bool prove_design(design *opened, const run_request *request, const proof_options *options,
                  lcd_session *session, lcd_proof *proof, lcd_problem *error);

#endif

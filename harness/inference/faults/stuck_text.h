/* Finds a stuck data line from the text that it corrupts. */
#ifndef LCDSIM_FAULTS_STUCK_TEXT_H
#define LCDSIM_FAULTS_STUCK_TEXT_H

#include "lcdsim.h"

/* Returns whether a data line of `model` has become constant, and the text since then reads
 * decisively better if that line may take either level. If so, sets `finding` to a stuck-line
 * finding. Call it before lcd_model_finish. */
bool lcd_find_stuck_line_in_text(const lcd_model *model, lcd_finding *finding);

#endif

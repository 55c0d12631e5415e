/* What a design prints. */
#ifndef LCDSIM_RUN_DESIGN_OUTPUT_H
#define LCDSIM_RUN_DESIGN_OUTPUT_H

#include "session/session.h"

constexpr size_t MAX_DESIGN_OUTPUT_BYTES = 256 * 1024;

/* Prints `text` on standard output, and adds its length to *byte_count. Once that exceeds the
 * limit, it adds a note to `notes` and returns false: the caller must print no more. */
bool print_design_output(const char *text, size_t *byte_count, lcd_notes *notes);

#endif

/* Disables the Verilog constructs that would run a design's own code on the host: $c, DPI imports
 * and exports, and `systemc_* blocks. $system and file writes are intercepted in shim/runtime.cpp.
 */
#ifndef LCDSIM_VERILATOR_HOST_CODE_H
#define LCDSIM_VERILATOR_HOST_CODE_H

#include "session/session.h"
#include "sources/design/verilator/links.h"
#include "sources/design/verilog/lexer.h"

/* Edits the preprocessed `tokens`, and adds a note to `notes` for each kind of construct that was
 * disabled. `links` gives the users' file names. Returns false if a construct cannot be disabled.
 */
[[nodiscard]] bool disable_host_code(token_list *tokens, const link_set *links, lcd_notes *notes,
                                     lcd_problem *error);

#endif

/* Translates Quartus (.bdf) and ISE (.sch) schematics into Verilog. A schematic then is a Verilog
 * source under its own path, whose text read_source_text returns. */
#ifndef LCDSIM_SCHEMATIC_TRANSLATION_H
#define LCDSIM_SCHEMATIC_TRANSLATION_H

#include "sources/design/files.h"
#include "sources/design/simulator.h"

/* Translates the schematics of `files`, whose symbols may be the HDL `units`, and adds them to the
 * Verilog sources. Of a schematic and an HDL file of the same name, only one stays. One that cannot
 * be translated is an error when it is used. Returns false if one that may be the top cannot be
 * read; `top` is the value of --top, or nullptr. */
bool translate_schematics(design_files *files, const unit_list *units, const char *top,
                          lcd_problem *error);

#endif

/* Reads the text of sources, and searches constraints and HDL for identifiers and frequencies. */
#ifndef LCDSIM_RUN_SOURCE_TEXT_H
#define LCDSIM_RUN_SOURCE_TEXT_H

#include "base/string_list.h"

#include <stdint.h>

/* Returns whether `character` can be part of an identifier. */
bool is_identifier_character(char character);
/* Returns the text after the first `identifier` in `text`, ignoring case; or nullptr. */
const char *find_after_identifier(const char *text, const char *identifier);

/* Returns the frequency in Hz at the start of `text`, such as "20 ns" or "50MHz"; or 0. A bare
 * number is in `unit`, or invalid if that is nullptr. */
int64_t parse_rate(const char *text, const char *unit);
/* Returns the frequency in Hz that `comment` mentions, or 0 if it mentions none or several. */
int64_t parse_comment_rate(const char *comment);

/* Makes the Verilog `text` the source text of the schematic at `path`, and takes ownership of it.
 * Unless `failure` is nullptr, it says why `text` is only an outline. */
void register_translation(const char *path, char *text, const char *failure);
/* Frees all registered translations. */
void free_translations(void);
/* Returns false, and sets `error`, if `path` is a schematic that could not be translated. */
bool check_translation(const char *path, lcd_problem *error);
/* Returns the translation of the file at `path`, or else its contents; or nullptr. The caller frees
 * it. */
[[nodiscard]] char *read_source_text(const char *path);

/* Returns the lines of the file at `path`; none if it cannot be read. The caller frees the list. */
lcd_string_list read_text_lines(const char *path);

/* Returns line `number`, from 1, of the file `path`, trimmed and shortened; "" if there is none.
 * The caller frees it. */
[[nodiscard]] char *read_source_line(const char *path, unsigned number);

#endif

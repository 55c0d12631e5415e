/* Resolves the files that $readmemh and $readmemb name, as a vendor's tool does within its
 * project. */
#ifndef LCDSIM_VERILOG_MEMORY_FILES_H
#define LCDSIM_VERILOG_MEMORY_FILES_H

#include "base/problem.h"
#include "sources/design/build_cache.h"
#include "sources/design/verilog/syntax_tree.h"

/* Returns the path of the memory file that the literal `string` in the file `source_path` names,
 * searching as find_data_file does in `others`; or nullptr. The caller frees it. */
char *find_memory_file(const token *string, const char *source_path, const lcd_string_list *others);

/* Returns whether `source` calls $readmemh or $readmemb. */
bool has_memory_file_reads(const syntax_tree *source);
/* Converts the file *path, which `string` in `source` names, if $readmemh cannot read it as it is:
 * a .mif or Intel HEX file, or text with another encoding or line ending. It then replaces *path,
 * which is freed, with the path of the result in `cache`. Returns false if an Intel memory's file
 * is malformed. */
bool convert_memory_file(char **path, const token *string, const syntax_tree *source,
                         const build_cache *cache, lcd_problem *error);
/* Replaces the literal `string` with the absolute form of `path`. */
void replace_with_absolute_path(token *string, const char *path);
/* Returns the Verilog `text`, which it frees, with each $readmemh and $readmemb reading `path` if
 * its argument equals `name`. The caller frees the result. */
[[nodiscard]] char *substitute_memory_file(char *text, const char *name, const char *path);

/* Reads Intel's memory initialization files (.mif). */

/* Returns the words of `text`, the normalized text of the file `path`, in the format of $readmemh;
 * the caller frees it. Returns nullptr if the text is malformed. As in Quartus, a later entry
 * overrides an earlier one, a word is truncated to WIDTH, and an address beyond DEPTH is ignored.
 */
[[nodiscard]] char *convert_mif_to_hex(const char *text, const char *path, lcd_problem *error);

#endif

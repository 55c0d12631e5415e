/* Text is UTF-8. Only a file that starts with a UTF-16 byte order mark (BOM) is converted. */
#ifndef LCDSIM_BASE_UTF8_H
#define LCDSIM_BASE_UTF8_H

#include "base/problem.h"

#include <iconv.h>
#include <stdint.h>

/* Decodes the first code point of `text`. Returns its length in bytes, or 0 if it is not valid
 * UTF-8. */
size_t lcd_utf8_decode(const char *text, uint32_t *code_point);

/* Returns whether the `size` bytes start with a UTF-16 BOM of either byte order. */
bool lcd_has_utf16_bom(const char *bytes, size_t size);

/* Converts `*input` with `converter`, from iconv_open("UTF-8", "UTF-16"), and advances `*input` and
 * `*output`. `*output` needs two bytes for each input byte. An incomplete last character stays in
 * `*input`. Returns false if the input is invalid. */
bool lcd_convert_utf16(iconv_t converter, char **input, size_t *input_size, char **output,
                       lcd_problem *error);

#endif

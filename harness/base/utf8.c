#include "base/utf8.h"

#include <errno.h>
#include <string.h>

size_t lcd_utf8_decode(const char *text, uint32_t *code_point) {
    static const uint32_t min_code_point[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    *code_point = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return 0;
    size_t extra = (size_t)1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t value = bytes[0] & (0x3FU >> extra);
    for (size_t i = 1; i <= extra; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3FU);
    }
    if (value < min_code_point[extra] || value > 0x10FFFF || (value >= 0xD800 && value < 0xE000))
        return 0;
    *code_point = value;
    return extra + 1;
}

bool lcd_has_utf16_bom(const char *bytes, size_t size) {
    return size >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0);
}

bool lcd_convert_utf16(iconv_t converter, char **input, size_t *input_size, char **output,
                       lcd_problem *error) {
    size_t capacity = 2 * *input_size;
    return iconv(converter, input, input_size, output, &capacity) != (size_t)-1 ||
           errno == EINVAL ||
           LCD_FAIL(error, "the file has a UTF-16 BOM, but is not valid UTF-16; save it as UTF-8");
}

#include "sources/design/verilog/simulation_code.h"

#include "base/strings.h"

#include <string.h>

static const char name_characters[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

typedef enum { NO_PRAGMA, TRANSLATE_OFF, TRANSLATE_ON } pragma_kind;

/* If the next token of *text is among `choices`, moves *text past it and returns true. */
static bool accept_token(const char **text, const char *choices) {
    const char *start = *text + strspn(*text, " \t");
    size_t length = strspn(start, name_characters);
    if (length == 0 || !lcd_is_in_token_list(start, length, choices))
        return false;
    *text = start + length;
    return true;
}

static pragma_kind parse_pragma(const char *comment) {
    if (!accept_token(&comment, "synthesis synopsys pragma xilinx altera exemplar cadence ambit"))
        return NO_PRAGMA;
    bool has_two_words = accept_token(&comment, "translate synthesis");
    if (accept_token(&comment, has_two_words ? "off" : "translate_off synthesis_off"))
        return TRANSLATE_OFF;
    return accept_token(&comment, has_two_words ? "on" : "translate_on synthesis_on") ? TRANSLATE_ON
                                                                                      : NO_PRAGMA;
}

static bool is_comment(const char *text) {
    return lcd_starts_with(text, "//") || lcd_starts_with(text, "/*");
}

/* Returns the length of the comment, string, `line directive or single character at `text`. */
static size_t measure_element(const char *text) {
    if (lcd_starts_with(text, "//") || lcd_starts_with(text, "`line "))
        return strcspn(text, "\n");
    if (lcd_starts_with(text, "/*"))
        return strstr(text + 2, "*/") ? (size_t)(strstr(text + 2, "*/") + 2 - text) : strlen(text);
    size_t length = 1;
    while (*text == '"' && text[length] && !strchr("\"\n", text[length]))
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return length + (*text == '"' && text[length] == '"');
}

static unsigned count_lines(const char *text, const char *position) {
    unsigned line = 1;
    for (; text < position; text++)
        line += *text == '\n';
    return line;
}

/* Returns the length of the statement at `text` if it sets a Xilinx primitive's INIT, or else 0.
 * XST takes that value from an attribute in a comment, which the statement repeats. */
static size_t measure_init_defparam(const char *text) {
    if (!lcd_starts_with(text, "defparam") || !lcd_starts_with(text + strcspn(text, ".;"), ".INIT"))
        return 0;
    size_t length = strcspn(text, ";");
    return text[length] ? length + 1 : 0;
}

unsigned erase_simulation_code(char *text, bool removes_comments) {
    unsigned first_line = 0;
    bool is_off = false;
    for (char *element = text, *end; *element; element = end) {
        size_t kept_length = is_off ? measure_init_defparam(element) : 0;
        end = element + (kept_length > 0 ? kept_length : measure_element(element));
        pragma_kind pragma = is_comment(element) ? parse_pragma(element + 2) : NO_PRAGMA;
        if (pragma == TRANSLATE_OFF && first_line == 0)
            first_line = count_lines(text, element);
        is_off = pragma == NO_PRAGMA ? is_off : pragma == TRANSLATE_OFF;
        bool is_erased = is_off ? kept_length == 0 && !lcd_starts_with(element, "`line ")
                                : removes_comments && is_comment(element) &&
                                      !lcd_starts_with(element, "/*verilator");
        for (char *character = element; is_erased && character < end; character++)
            *character = *character == '\n' ? '\n' : ' ';
    }
    return first_line;
}

unsigned find_synthesis_condition(const char *text) {
    for (const char *element = text; *element; element += measure_element(element)) {
        const char *rest = element + 1;
        if (*element == '`' && accept_token(&rest, "ifdef ifndef elsif") &&
            accept_token(&rest, "SYNTHESIS VERILATOR __ICARUS__ MODEL_TECH XILINX_SIMULATOR"))
            return count_lines(text, element);
    }
    return 0;
}

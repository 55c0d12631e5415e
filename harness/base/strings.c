#include "base/strings.h"

#include <string.h>
#include <strings.h>

bool lcd_is_in_token_list(const char *text, size_t length, const char *tokens) {
    /* The tokens are too short for strcspn to pay for its call. */
    for (const char *end = tokens; *tokens; end++) {
        if (*end != ' ' && *end != '\0')
            continue;
        if ((size_t)(end - tokens) == length && strncasecmp(text, tokens, length) == 0)
            return true;
        tokens = end + (*end == ' ');
    }
    return false;
}

char *lcd_replace_character(char *text, char from, char to) {
    for (char *found = text; (found = strchr(found, from));)
        *found++ = to;
    return text;
}

bool lcd_starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

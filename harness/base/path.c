#include "base/path.h"

#include "base/memory.h"
#include "base/strings.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

const char *lcd_get_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *lcd_get_directory(const char *path) {
    return lcd_format("%.*s", (int)(lcd_get_base_name(path) - path), path);
}

bool lcd_has_extension(const char *path, const char *extensions) {
    const char *dot = strrchr(lcd_get_base_name(path), '.');
    return dot && lcd_is_in_token_list(dot + 1, strlen(dot + 1), extensions);
}

bool lcd_is_regular_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

char *lcd_read_text_file(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file)
        return nullptr;
    char *text = nullptr;
    if (getdelim(&text, &(size_t){0}, '\0', file) < 0) {
        free(text);
        text = lcd_allocate(1, 1);
    }
    (void)fclose(file);
    return text;
}

#include "base/temp_file.h"

#include "base/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *get_temp_directory(void) {
    const char *chosen = getenv("TMPDIR");
    return chosen && *chosen ? chosen : "/tmp";
}

char *lcd_temp_file_make_template(void) {
    return lcd_format("%s/lcdsim-XXXXXX", get_temp_directory());
}

FILE *lcd_temp_file_open(void) {
    LCD_AUTO_FREE char *path = lcd_temp_file_make_template();
    int descriptor = mkstemp(path);
    if (descriptor >= 0)
        (void)unlink(path);
    return descriptor < 0 ? nullptr : fdopen(descriptor, "w+b");
}

int lcd_copy_stream(FILE *source, FILE *destination) {
    char block[BUFSIZ];
    while (!feof(source) && !ferror(source)) {
        size_t size = fread(block, 1, sizeof block, source);
        if (fwrite(block, 1, size, destination) != size)
            return errno;
    }
    return ferror(source) ? EIO : 0;
}

bool lcd_temp_file_fail(int errno_value, lcd_problem *error) {
    return LCD_FAIL(error,
                    "cannot keep a temporary file in %s: %s; free some space there, or set TMPDIR "
                    "to another directory",
                    get_temp_directory(), strerror(errno_value));
}

#include "sources/design/design_output.h"

#include "base/escape.h"

#include <string.h>

bool print_design_output(const char *text, size_t *byte_count, lcd_notes *notes) {
    lcd_print_escaped_lines(stdout, text);
    *byte_count += strlen(text);
    if (*byte_count <= MAX_DESIGN_OUTPUT_BYTES)
        return true;
    lcd_add_note(notes,
                 "the design's output was truncated after %zu kB; look for a "
                 "$display that runs at each clock",
                 MAX_DESIGN_OUTPUT_BYTES / 1024);
    return false;
}

/* Distinguishes the embedded files of a build from the user's. */
#include "sources/design/verilator/context.h"

#include "base/memory.h"
#include "base/strings.h"

bool is_library_file(const build_context *build, const char *link_name) {
    LCD_AUTO_FREE char *path = links_restore_names(&build->links, link_name);
    return lcd_starts_with(path, build->library);
}

bool is_primitive_model(const build_context *build, const hdl_module *candidate) {
    return !lcd_starts_with(candidate->name->text, "lcd_") &&
           is_library_file(build, candidate->name->file);
}

#include "sources/design/ghdl/template.h"

#include "sources/design/embedded_files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Writes the value that `bindings` gives to the `length` characters at `name`. */
static void emit_value(lcd_string_builder *out, const char *bindings, const char *name,
                       size_t length) {
    while (strncmp(bindings, name, length) != 0 || bindings[length] != '=') {
        bindings = strchr(bindings, '\n');
        if (!bindings)
            abort();
        bindings++;
    }
    const char *value = bindings + length + 1;
    lcd_string_append(out, "%.*s", (int)strcspn(value, "\n"), value);
}

void vhdl_expand_template(lcd_string_builder *out, const char *name, char *bindings) {
    bool is_name = false;
    for (const char *text = get_embedded_text(name); *text; is_name = !is_name) {
        size_t length = strcspn(text, "@");
        if (is_name)
            emit_value(out, bindings, text, length);
        else
            lcd_string_append(out, "%.*s", (int)length, text);
        text += length + (text[length] == '@');
    }
    free(bindings);
}

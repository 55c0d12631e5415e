/* Finds a language mode in which the design compiles, and extracts the ports of its top. */
#include "base/memory.h"
#include "base/path.h"
#include "base/strings.h"
#include "sources/design/verilator/verilate.h"
#include "sources/design/verilog/edits.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Verilator encodes a special character as __0 and two hex digits, and prefixes a C++ keyword with
 * __SYM__. */
static char *decode_name(const char *text, size_t length) {
    static const char keyword_mark[] = "__SYM__";
    char *name = lcd_allocate(length + 1, 1);
    size_t offset = lcd_starts_with(text, keyword_mark) ? strlen(keyword_mark) : 0;
    for (char *out = name; offset < length; out++) {
        if (offset + 5 <= length && lcd_starts_with(text + offset, "__0") &&
            isxdigit((unsigned char)text[offset + 3]) &&
            isxdigit((unsigned char)text[offset + 4])) {
            *out = (char)strtol((char[]){text[offset + 3], text[offset + 4], '\0'}, nullptr, 16);
            offset += 5;
        } else {
            *out = text[offset++];
        }
    }
    return name;
}

/* Parses a `line` such as "VL_INOUT8(&name,7,0);". Unpacked arrays are skipped. */
static void parse_port(port_list *ports, instance_scope *top, const char *line) {
    const char *open = line + strcspn(line, "(\n");
    if (!lcd_starts_with(open, "(&"))
        return;
    size_t length = strcspn(open + 2, ",\n");
    if (open[2 + length] != ',')
        return;
    char *rest = nullptr;
    int32_t highest = (int32_t)strtol(open + 3 + length, &rest, 10);
    int32_t lowest = *rest == ',' ? (int32_t)strtol(rest + 1, nullptr, 10) : highest;
    LCD_AUTO_FREE char *name = decode_name(open + 2, length);
    /* The header omits the direction of the range. */
    scoped_net declared = {top, module_find_net_by_name(top->module, name)};
    bool ascends = declared.net != NO_NET && net_is_ascending(declared);
    ports_add(ports, name,
              lcd_starts_with(line, "VL_INOUT") ? PORT_INOUT
              : lcd_starts_with(line, "VL_IN")  ? PORT_INPUT
                                                : PORT_OUTPUT,
              ascends ? lowest : highest, ascends ? highest : lowest);
}

static void parse_ports(port_list *ports, instance_scope *top, const char *header) {
    for (const char *line = header; *line; line += strcspn(line, "\n")) {
        line += strspn(line, " \t\n");
        if (lcd_starts_with(line, "VL_IN") || lcd_starts_with(line, "VL_OUT"))
            parse_port(ports, top, line);
    }
}

static const char top_alias[] = "lcdsim_design";

/* Verilator rejects a top module that has a net of the same name, so `renames` gives the module
 * another name. */
static char *format_top_text(const design_text *text, bool renames) {
    token *name = text->top->name;
    token saved = *name;
    if (renames)
        token_rename(name, top_alias);
    char *result = tokens_format_text(&text->source.tokens);
    *name = saved;
    return result;
}

static bool generate_header(const build_context *build, const char *text,
                            const lcd_string_list *arguments, const char *artifact, char **output,
                            lcd_problem *error) {
    LCD_AUTO_FREE char *generated_path = build_cache_get_path(build->cache, "ports/Vdesign.h");
    bool ok = build_cache_write(build->cache, "top.sv", text, error) &&
              verilator_run_command(build, nullptr, arguments, output, error);
    if (ok)
        (void)rename(generated_path, artifact);
    return ok;
}

/* Returns success, and sets `is_fatal` if no other language mode can succeed. */
static bool try_elaboration(build_context *build, port_list *ports, bool *is_fatal,
                            lcd_problem *error) {
    const run_request *request = build->project->request;
    design_text *design = &build->original;
    bool renames = module_find_net(design->top, design->top->name) != NO_NET;
    LCD_AUTO_FREE char *text = format_top_text(design, renames);
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list arguments = {};
    lcd_string_list_split(&arguments, "top.sv --Mdir ports --top-module");
    LCD_STRING_LIST_ADD(&arguments, "%s", renames ? top_alias : request->top);
    for (size_t i = 0; i < request->parameters.count; i++)
        LCD_STRING_LIST_ADD(&arguments, "-G%s", request->parameters.items[i]);
    uint64_t hash = verilator_hash_text(build, text);
    for (size_t i = 0; i < arguments.count; i++)
        hash = hash_text(hash, arguments.items[i]);

    bool ok = false;
    LCD_AUTO_FREE char *output = nullptr;
    LCD_AUTO_FREE char *artifact = build_cache_find_artifact(build->cache, "ports", hash, &ok);
    ok = ok || generate_header(build, text, &arguments, artifact, &output, error);
    *is_fatal = !ok && output && has_missing_module_error(build, output);
    LCD_AUTO_FREE char *header = ok ? lcd_read_text_file(artifact) : nullptr;
    if (header)
        parse_ports(ports, build->original.instances.scopes.items[0], header);
    else if (ok)
        ok = LCD_FAIL(error, "cannot read %s; set XDG_CACHE_HOME to another directory", artifact);
    return ok;
}

/* Restricts the modules from .v files to Verilog-2005 keywords. Returns whether there are any. */
static bool select_2005_keywords(const build_context *build) {
    bool found = false;
    FOR_EACH (hdl_module, item, build->original.source.modules) {
        if (!module_is_used(item) || !lcd_has_extension(item->name->file, "v") ||
            is_library_file(build, item->name->file))
            continue;
        TOKEN_PREPEND(item->text.from, "`begin_keywords \"1364-2005\"");
        TOKEN_APPEND(item->text.to - 1, "`end_keywords");
        found = true;
    }
    return found;
}

bool elaborate_ports(build_context *build, port_list *ports, lcd_problem *error) {
    bool is_fatal = false;
    if (try_elaboration(build, ports, &is_fatal, error))
        return true;
    lcd_problem second_error;
    bool ok = false;
    if (!is_fatal && select_2005_keywords(build)) {
        ok = try_elaboration(build, ports, &is_fatal, &second_error);
        /* Report the error of the attempt that got past parsing. */
        if (!ok && (is_fatal || (strstr(error->text, "syntax error") &&
                                 !strstr(second_error.text, "syntax error"))))
            *error = second_error;
    }

    return ok;
}

#include "sources/design/verilog/memory_files.h"

#include "base/intel_hex.h"
#include "base/line_reader.h"
#include "base/memory.h"
#include "base/output_file.h"
#include "base/path.h"
#include "base/string_builder.h"
#include "sources/design/file_sandbox.h"
#include "sources/design/verilog/expressions.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool has_system_call(const syntax_tree *source, const char *names) {
    for (const token *t = source->tokens.items; t->kind != TOKEN_END; t++)
        if (!t->is_removed && token_matches(t, names))
            return true;
    return false;
}

bool has_memory_file_reads(const syntax_tree *source) {
    return has_system_call(source, "$readmemh $readmemb");
}

char *find_memory_file(const token *string, const char *source_path,
                       const lcd_string_list *others) {
    LCD_AUTO_FREE char *name = token_copy_name(string);
    bool is_name = lcd_has_extension(name, "hex mem mif txt dat data bin rom list init vmem coe");
    /* The last part of a concatenation is resolved at run time, with the rest of the name. */
    char *found = is_name && !token_equals(string + 1, "}")
                      ? find_data_file(name, source_path, others)
                      : nullptr;
    if (found)
        lcd_register_input(found);
    return found;
}

static bool uses_intel_memory(const syntax_tree *source) {
    FOR_EACH (hdl_module, module, source->modules)
        if (!module->name->is_removed && token_matches(module->name, "altsyncram lpm_ram_dq"))
            return true;
    return false;
}

/* Returns whether the file at `path` has exactly the content `text`. */
static bool has_content(const char *path, const char *text) {
    LCD_AUTO_FREE char *content = lcd_read_text_file(path);
    return content && strcmp(content, text) == 0;
}

/* Returns the bytes in a word of the memory whose file name is `string` in `source`, if a decimal
 * literal in the same statement gives its width; or else 0. */
static size_t find_word_size(const syntax_tree *source, const token *string) {
    const token *t = string;
    while (t > source->tokens.items && !token_equals(t - 1, ";"))
        t--;
    size_t width = 0;
    for (; t->kind != TOKEN_END && !token_equals(t, ";"); t++) {
        if (!token_matches(t, "lpm_width width_a"))
            continue;
        /* One defparam may configure several memories. */
        if (width > 0 || t[1].kind == TOKEN_END || t[2].kind == TOKEN_END ||
            strspn(t[2].text, "0123456789") != t[2].length || !token_matches(t + 3, ") , ;"))
            return 0;
        width = strtoul(t[2].text, nullptr, 10);
    }
    return (width + 7) / 8;
}

/* Addresses count words, so those of consecutive records give the bytes in a word. A lone record is
 * one word if a word could be so wide. */
static size_t infer_word_size(const lcd_hex_record *records, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t step = records[i].address - records[i - 1].address;
        if (step > 0 && records[i - 1].size % step == 0)
            return records[i - 1].size / step;
    }
    return count > 0 && records->size <= sizeof(uint32_t) ? records->size : 1;
}

/* Returns the words of `text`, the Intel HEX file `path`, for $readmemh; or nullptr. The caller
 * frees it. A `word_size` of 0 is inferred from the records. */
static char *convert_intel_hex(const char *text, const char *path, size_t word_size,
                               lcd_problem *error) {
    LCD_AUTO_FREE LCD_ARRAY(lcd_hex_record) records = {};
    lcd_hex_record record = {};
    for (unsigned line = 1; !record.is_end; line++) {
        text += strspn(text, " \t");
        size_t length = strcspn(text, " \t\n");
        if ((length > 0 || !*text) && !lcd_parse_hex_record(text, length, &record, error)) {
            lcd_problem_prefix(error, "%s:%u: ", path, line);
            return nullptr;
        }
        if (length > 0 && record.size > 0)
            *LCD_ARRAY_APPEND(records) = record;
        text += strcspn(text, "\n");
        text += *text == '\n';
    }
    word_size = word_size > 0 ? word_size : infer_word_size(records.items, records.count);
    lcd_string_builder out = {};
    FOR_EACH (lcd_hex_record, item, records) {
        lcd_string_append(&out, "\n@%" PRIx64, item->address);
        for (size_t i = 0; i < item->size; i++)
            lcd_string_append(&out, i % word_size == 0 ? "\n%02x" : "%02x", item->data[i]);
    }
    lcd_string_append(&out, "\n");
    return lcd_string_release(&out);
}

bool convert_memory_file(char **path, const token *string, const syntax_tree *source,
                         const build_cache *cache, lcd_problem *error) {
    bool is_intel = uses_intel_memory(source) && lcd_has_extension(*path, "mif hex");
    /* $fopen may read the same file as binary data. */
    if (!is_intel && has_system_call(source, "$fopen"))
        return true;
    LCD_AUTO_FREE char *text = lcd_read_normalized_text(*path, error);
    if (!text)
        return !is_intel;
    bool has_records = is_intel && text[strspn(text, " \n")] == ':';
    bool is_mif = is_intel && lcd_has_extension(*path, "mif");
    if (!is_mif && !has_records && has_content(*path, text))
        return true;
    LCD_AUTO_FREE char *words =
        has_records ? convert_intel_hex(text, *path, find_word_size(source, string), error)
        : is_mif    ? convert_mif_to_hex(text, *path, error)
                    : lcd_format("%s", text);
    if (!words)
        return false;
    LCD_AUTO_FREE char *name =
        lcd_format("memory_%016" PRIx64 ".hex", hash_text(EMPTY_HASH, words));
    free(*path);
    *path = build_cache_get_path(cache, name);
    return build_cache_write(cache, name, words, error);
}

/* Returns `text` as a string literal. The caller frees it. */
static char *quote_string(const char *text) {
    LCD_CLEANUP(lcd_string_free) lcd_string_builder quoted = {};
    for (const char *cursor = text; *cursor; cursor++)
        lcd_string_append(&quoted, strchr("\"\\\n\r", *cursor) ? "\\%03o" : "%c", *cursor);
    return lcd_format("\"%s\"", lcd_string_get(&quoted));
}

void replace_with_absolute_path(token *string, const char *path) {
    LCD_AUTO_FREE char *full = realpath(path, nullptr);
    if (full) {
        string->is_removed = true;
        token_append(string, quote_string(full));
    }
}

char *substitute_memory_file(char *text, const char *name, const char *path) {
    LCD_CLEANUP(tokens_free) token_list tokens = {};
    tokenize_verilog(&tokens, text);
    LCD_AUTO_FREE char *full = realpath(path, nullptr);
    LCD_AUTO_FREE char *quoted_name = quote_string(name);
    LCD_AUTO_FREE char *quoted_path = quote_string(full ? full : path);
    for (token *t = tokens.items; t->kind != TOKEN_END; t++) {
        if (!token_matches(t, "$readmemh $readmemb") || !t[1].partner)
            continue;
        /* An earlier substitution precedes the design's own argument. */
        span argument = {t + 2, span_find(get_bracket_contents(t + 1), ",")};
        for (span parts[3];
             split_conditional(argument, parts) && parts[1].from->kind == TOKEN_STRING;)
            argument = parts[2];
        LCD_AUTO_FREE char *value = span_copy_text(argument);
        TOKEN_PREPEND(argument.from, "(%s) == %s ? %s : ", value, quoted_name, quoted_path);
    }
    return tokens_format_text(&tokens);
}

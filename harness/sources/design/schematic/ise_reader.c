/* An ISE schematic lists its nets, so the drawing is not read. The list does not give the
 * directions of a block's pins. */
#include "base/line_reader.h"
#include "base/strings.h"
#include "sources/design/schematic/schematic.h"

#include <libxml/parser.h>
#include <string.h>
#include <strings.h>

/* Returns `name`, such as "a(7:0)", with square brackets; or nullptr if it is empty. */
static const char *convert_name(schematic *sheet, const char *name) {
    char *copy = SCHEMATIC_FORMAT(sheet, "%s", name);
    return *name ? lcd_replace_character(lcd_replace_character(copy, '(', '['), ')', ']') : nullptr;
}

static void add_terminal(schematic *sheet, terminal_list *list, const char *name, const char *net,
                         const char *polarity, unsigned line) {
    *LCD_ARRAY_APPEND(*list) =
        (terminal){.name = *name ? convert_name(sheet, name) : "",
                   .net = convert_name(sheet, net),
                   .direction = strcasecmp(polarity, "Input") == 0    ? PORT_INPUT
                                : strcasecmp(polarity, "Output") == 0 ? PORT_OUTPUT
                                                                      : PORT_INOUT,
                   .line = line};
}

static symbol *add_block(schematic *sheet, const char *name, const char *type, unsigned line) {
    symbol *part = LCD_ARRAY_APPEND(sheet->symbols);
    *part = (symbol){.type = SCHEMATIC_FORMAT(sheet, "%s", type),
                     .name = *name ? convert_name(sheet, name) : "",
                     .line = line};
    return part;
}

/* Adds an attribute to `part` if its `traits` make it a defparam or a generic. */
static void add_attribute(schematic *sheet, symbol *part, const char *name, const char *value,
                          const char *traits) {
    if (strstr(traits, "dp:1") || strstr(traits, "gm:1") || strcmp(name, "CValue") == 0)
        *LCD_ARRAY_APPEND(part->parameters) = (symbol_parameter){
            SCHEMATIC_FORMAT(sheet, "%s", name), SCHEMATIC_FORMAT(sheet, "%s", value),
            strstr(traits, "Hexadecimal") ? "PARAMETER_UNSIGNED_HEX"
            : strstr(traits, "Bit")       ? "PARAMETER_UNSIGNED_BIN"
            : strstr(traits, "String")    ? "PARAMETER_STRING"
                                          : ""};
}

/* XML */

static bool has_tag(const xmlNode *node, const char *tag) {
    return strcmp((const char *)node->name, tag) == 0;
}

static const char *get_property(schematic *sheet, const xmlNode *node, const char *name) {
    xmlChar *value = xmlGetProp(node, (const xmlChar *)name);
    const char *copy = SCHEMATIC_FORMAT(sheet, "%s", value ? (const char *)value : "");
    xmlFree(value);
    return copy;
}

static void read_block_child(schematic *sheet, symbol *part, xmlNode *node) {
    const char *name = get_property(sheet, node, "name"), *traits = "";
    if (has_tag(node, "blockpin"))
        add_terminal(sheet, &part->ports, name, get_property(sheet, node, "signalname"), "",
                     (unsigned)xmlGetLineNo(node));
    for (xmlNode *trait = xmlFirstElementChild(node); trait; trait = xmlNextElementSibling(trait))
        traits = SCHEMATIC_FORMAT(
            sheet, "%.256s %s %s %s", traits, get_property(sheet, trait, "verilog"),
            get_property(sheet, trait, "vhdl"), get_property(sheet, trait, "valuetype"));
    if (has_tag(node, "attr"))
        add_attribute(sheet, part, name, get_property(sheet, node, "value"), traits);
}

static void read_netlist_child(schematic *sheet, xmlNode *node) {
    const char *name = get_property(sheet, node, "name");
    unsigned line = (unsigned)xmlGetLineNo(node);
    if (has_tag(node, "port"))
        add_terminal(sheet, &sheet->pins, name, name, get_property(sheet, node, "polarity"), line);
    if (!has_tag(node, "block"))
        return;
    symbol *part = add_block(sheet, name, get_property(sheet, node, "symbolname"), line);
    for (xmlNode *child = xmlFirstElementChild(node); child; child = xmlNextElementSibling(child))
        read_block_child(sheet, part, child);
}

static bool read_xml(schematic *sheet, const char *text, lcd_problem *error) {
    xmlDoc *document = xmlReadMemory(text, (int)strlen(text), nullptr, "ISO-8859-1",
                                     XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING |
                                         XML_PARSE_IGNORE_ENC | XML_PARSE_BIG_LINES);
    xmlNode *netlist = document ? xmlFirstElementChild(xmlDocGetRootElement(document)) : nullptr;
    while (netlist && !has_tag(netlist, "netlist"))
        netlist = xmlNextElementSibling(netlist);
    bool ok = netlist != nullptr;
    for (xmlNode *node = xmlFirstElementChild(netlist); node; node = xmlNextElementSibling(node))
        read_netlist_child(sheet, node);
    xmlFreeDoc(document);
    return ok || LCD_FAIL(error, "%s: the schematic is truncated or is not valid XML", sheet->path);
}

/* The text format, up to ISE 11 */

static const char *get_token(const lcd_line_reader *lines, size_t index) {
    return index < lines->token_count ? lines->tokens[index] : "";
}

static bool has_keywords(const lcd_line_reader *lines, const char *first, const char *second) {
    return lcd_is_keyword(lines, 0, first) && lcd_is_keyword(lines, 1, second);
}

static bool read_text_attribute(schematic *sheet, symbol *part, lcd_line_reader *lines,
                                lcd_problem *error) {
    const char *name = SCHEMATIC_FORMAT(sheet, "%s", get_token(lines, 2)), *traits = "";
    const char *value = SCHEMATIC_FORMAT(sheet, "%s", get_token(lines, 3));
    bool ok = true;
    while ((ok = lcd_read_line(lines, error)) && lines->token_count > 0 &&
           !has_keywords(lines, "END", "ATTR"))
        traits = SCHEMATIC_FORMAT(sheet, "%.256s %s", traits,
                                  lcd_join_tokens(lines, 1, lines->token_count).text);
    add_attribute(sheet, part, name, value, traits);
    return ok;
}

static bool read_text_netlist(schematic *sheet, lcd_line_reader *lines, lcd_problem *error) {
    for (symbol *part = nullptr; lcd_read_line(lines, error);) {
        const char *second = get_token(lines, 1), *third = get_token(lines, 2);
        if (lines->token_count == 0)
            return LCD_FAIL(error, "%s: the schematic is truncated", sheet->path);
        if (has_keywords(lines, "END", "NETLIST"))
            return true;
        if (lcd_is_keyword(lines, 0, "PORT"))
            add_terminal(sheet, &sheet->pins, third, third, second, lines->line_number);
        else if (has_keywords(lines, "BEGIN", "BLOCK"))
            part = add_block(sheet, third, get_token(lines, 3), lines->line_number);
        else if (has_keywords(lines, "END", "BLOCK"))
            part = nullptr;
        else if (!part && lcd_is_keyword(lines, 0, "PIN"))
            return LCD_FAIL(error, "%s:%u: this PIN is outside any block", sheet->path,
                            lines->line_number);
        else if (part && lcd_is_keyword(lines, 0, "PIN"))
            add_terminal(sheet, &part->ports, second, third, "", lines->line_number);
        else if (part && has_keywords(lines, "BEGIN", "ATTR") &&
                 !read_text_attribute(sheet, part, lines, error))
            return false;
    }
    return false;
}

bool read_ise_schematic(schematic *sheet, const char *text, lcd_problem *error) {
    text += strspn(text, " ");
    if (*text == '<')
        return read_xml(sheet, text, error);
    lcd_line_reader lines;
    if (!lcd_line_reader_open(&lines, sheet->path, text, strlen(text), error))
        return false;
    bool ok = read_text_netlist(sheet, &lines, error);
    lcd_line_reader_close(&lines);
    return ok;
}

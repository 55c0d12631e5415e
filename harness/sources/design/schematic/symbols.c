/* The symbols that are built into Quartus's and ISE's schematic editors. */
#include "base/string_builder.h"
#include "base/strings.h"
#include "sources/design/schematic/schematic.h"
#include "sources/design/source_text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define QUARTUS_REGISTER(type, inputs)                                                             \
    type " #(.clk($CLK), .clrn($CLRN), .prn($PRN), .ena($ENA), " inputs ", .q(@Q));"
#define ISE_REGISTER(next) "FDCE #(.C($C), .CLR($CLR), .CE($CE), .D(" next "), .Q(@Q));"

typedef struct {
    const char *types;
    const char *template;
} builtin_symbol;

static const builtin_symbol quartus_symbols[] = {
    {"vcc", "assign @1 = 1'b1;"},
    {"gnd", "assign @1 = 1'b0;"},
    {"not exp", "assign @OUT = ~$IN;"},
    {"wire soft lcell global carry cascade", "assign @OUT = $IN;"},
    {"tri", "assign @OUT = $OE ? $IN : 1'bz;"},
    {"opndrn", "assign @OUT = $IN ? 1'bz : 1'b0;"},
    {"21mux", "assign @Y = $S ? $A : $B;"},
    {"busmux", "assign @result = $sel ? $datab : $dataa;"},
    {"latch", "LATCH #(.d($D), .ena($ENA), .q(@Q));"},
    {"dff dffe", QUARTUS_REGISTER("DFFE", ".d($D)")},
    {"tff tffe", QUARTUS_REGISTER("TFFE", ".t($T)")},
    {"jkff jkffe", QUARTUS_REGISTER("JKFFE", ".j($J), .k($K)")},
    {"srff srffe", QUARTUS_REGISTER("SRFFE", ".s($S), .r($R)")},
    {},
};

/* ISE's single flip-flops and pads are in sim/primitives/. */
static const builtin_symbol ise_symbols[] = {
    {"vcc", "assign @P = 1'b1;"},
    {"gnd", "assign @G = 1'b0;"},
    {"constant", "assign @O = %;"},
    {"inv inv8 inv16", "assign @O = ~$I;"},
    {"buf ibuf8 ibuf16 obuf8 obuf16", "assign @O = $I;"},
    {"buft buft8 buft16 obuft8 obuft16", "assign @O = $T ? 1'bz : $I;"},
    {"bufe bufe8 bufe16", "assign @O = $E ? $I : 1'bz;"},
    {"m2_1", "assign @O = $S0 ? $D1 : $D0;"},
    {"m2_1e", "assign @O = $E & ($S0 ? $D1 : $D0);"},
    {"m4_1e", "assign @O = $E & ($S1 ? ($S0 ? $D3 : $D2) : ($S0 ? $D1 : $D0));"},
    {"fd8ce fd16ce", ISE_REGISTER("$D")},
    {"ftc ftce", ISE_REGISTER("@Q ^ $T")},
    {"fjkc fjkce", ISE_REGISTER("@Q ? ~$K : $J")},
    {},
};

/* Returns the template of a gate, or nullptr. Quartus's BAND2 inverts all inputs, and ISE's AND3B2
 * inverts I0 and I1. */
static const char *format_gate_template(const symbol *part) {
    bool is_quartus = part->owner->is_quartus;
    bool inverts_inputs = is_quartus && tolower((unsigned char)*part->type) == 'b';
    const char *name = part->type + inverts_inputs;
    size_t length = strcspn(name, "0123456789");
    char *end = nullptr;
    unsigned long input_count = strtoul(name + length, &end, 10), inverted_count = 0;
    if (!is_quartus && tolower((unsigned char)*end) == 'b')
        inverted_count = strtoul(end + 1, &end, 10);
    input_count = name[length] ? input_count : 2;
    if (*end || input_count == 0 || input_count + 1 != part->ports.count ||
        !lcd_is_in_token_list(name, length, "and nand or nor xor xnor"))
        return nullptr;
    const char *operation = lcd_is_in_token_list(name, length, "and nand") ? "&"
                            : lcd_is_in_token_list(name, length, "or nor") ? "|"
                                                                           : "^";
    LCD_CLEANUP(lcd_string_free) lcd_string_builder terms = {};
    for (size_t i = 0; i < input_count; i++)
        lcd_string_append(&terms, "%s %s$%s%zu ", i > 0 ? operation : "",
                          inverts_inputs || i < inverted_count ? "~" : "", is_quartus ? "IN" : "I",
                          i + is_quartus);
    return SCHEMATIC_FORMAT(part->owner, "assign @%s = %s(%s);", is_quartus ? "OUT" : "O",
                            lcd_is_in_token_list(name, length, "nand nor xnor") ? "~" : "",
                            terms.text);
}

bool has_placeholder(const char *template, char prefix, const char *name) {
    size_t length = strcspn(name, "[");
    for (const char *cursor = template; (cursor = strchr(cursor, prefix));)
        if (strncasecmp(++cursor, name, length) == 0 && !is_identifier_character(cursor[length]))
            return true;
    return false;
}

const char *find_symbol_template(const symbol *part) {
    const builtin_symbol *entry = part->owner->is_quartus ? quartus_symbols : ise_symbols;
    while (entry->types && !lcd_is_in_token_list(part->type, strlen(part->type), entry->types))
        entry++;
    const char *template = entry->types ? entry->template : format_gate_template(part);
    FOR_EACH (terminal, port, part->ports)
        if (template && !has_placeholder(template, '$', port->name) &&
            !has_placeholder(template, '@', port->name))
            return nullptr;
    return template;
}

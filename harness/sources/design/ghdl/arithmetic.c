#include "sources/design/ghdl/edits.h"

#include "base/string_builder.h"

#define BITS(name) "work.lcdsim_link.bits(" name ")"
#define NUMBER(name) "work.lcdsim_link.to_small_integer(" BITS(name)

static const struct {
    const char *package;
    const char *conflicting_package; /* a package that declares the same operators */
    const char *type;
} packages[] = {
    {"std_logic_unsigned", "std_logic_signed", "ieee.std_logic_1164.std_logic_vector"},
    {"numeric_std", "std_logic_arith", "ieee.numeric_std.unsigned"},
};

static void emit_sum(lcd_string_builder *out, const char *symbol, const char *package,
                     const char *type) {
    lcd_string_append(out,
                      "function \"%s\"(l : %s; r : integer) return %s is begin if " NUMBER(
                          "l") ", r) < 0 then "
                               "return ieee.%s.\"%s\"(l, r); end if; return "
                               "%s(work.lcdsim_link.add_integer(" BITS("l") ", %sr)); "
                                                                            "end; ",
                      symbol, type, type, package, symbol, type, symbol);
}

static void emit_comparison(lcd_string_builder *out, const char *symbol, const char *package,
                            const char *type, bool is_vector_pair) {
    lcd_string_append(
        out,
        "function \"%s\"(l : %s; r : %s) return boolean is constant a : integer := " NUMBER(
            "l") ", %s); constant b : integer := %s; begin if a < 0 or b < 0 then return "
                 "ieee.%s.\"%s\"(l, r); "
                 "end if; return a %s b; end; ",
        symbol, type, is_vector_pair ? type : "integer", is_vector_pair ? "0" : "r",
        is_vector_pair ? NUMBER("r") ", 0)" : "r", package, symbol, symbol);
}

void optimize_arithmetic(const vhdl_library *library, const vhdl_unit *architecture) {
    static const char *const comparisons[] = {"=", "/=", "<", "<=", ">", ">="};
    if (vhdl_has_operator_declarations(library))
        return;
    lcd_string_builder *out = &(lcd_string_builder){};
    for (size_t i = 0; i < LCD_COUNT_OF(packages); i++) {
        const char *package = packages[i].package;
        if (!vhdl_uses_package(library, architecture, package) ||
            vhdl_uses_package(library, architecture, packages[i].conflicting_package))
            continue;
        emit_sum(out, "+", package, packages[i].type);
        emit_sum(out, "-", package, packages[i].type);
        for (size_t n = 0; n < 2 * LCD_COUNT_OF(comparisons); n++)
            emit_comparison(out, comparisons[n / 2], package, packages[i].type, n % 2);
    }
    token_append(architecture->name + 1, lcd_string_release(out));
}

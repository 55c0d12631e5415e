#include "sources/design/ghdl/primitives.h"

#include "base/memory.h"
#include "base/string_builder.h"
#include "base/strings.h"
#include "sources/design/verilog/primitives.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* In a statement, {NAME} is the value of a port, generic or attribute of the instance, and
 * {NAME=TEXT} has a default. A statement with an unresolved name is omitted. One with # is repeated
 * for each clock output. */
#define N(generic) "work.lcdsim_clocks.to_real({" generic "})"
#define B(generic) "work.lcdsim_clocks.parse_binary({" generic "})"
#define OSCILLATE(output, hz) "work.lcdsim_clocks.generate_clock({" output "}, " hz ");"
#define MULTIPLY(input, output, ratio)                                                             \
    "work.lcdsim_clocks.multiply_clock({" input "}, {" output "}, " ratio ");"
#define LOCK(input, output) "work.lcdsim_clocks.drive_locked({" input "}, {" output "});"

#define HIGH(input) "work.lcdsim_clocks.is_high({" input "})"

#define BUFFERS "bufg bufgp bufh ibuf ibufg ibufds ibufgds obuf ib ob"
#define DCMS "dcm dcm_sp dcm_base"
#define MMCMS "mmcme2_base mmcme2_adv mmcme3_adv mmcme4_adv mmcm_base mmcm_adv"
#define PLLS "plle2_base plle2_adv pll_adv"
#define ICE_PLLS "sb_pll40_core sb_pll40_pad"
#define ICE_RATIO                                                                                  \
    "(" B("divf") " + 1.0) / (" B("divr") " + 1.0) / "                                             \
                                          "work.lcdsim_clocks.get_ice40_divider({feedback_path="   \
                                          "\"SIMPLE\"}, " B("divq") ")"
#define GOWIN_RATIO "(" N("fbdiv_sel=0") " + 1.0) / (" N("idiv_sel=0") " + 1.0)"
#define XILINX_RATIO(factor, divider) N(factor) " / " N("divclk_divide=1") " / " N(divider)
constexpr int CLOCK_OUTPUT_COUNT = 7; /* Xilinx's MMCM has the most */

static const struct {
    const char *names;
    const char *statement;
} rows[] = {
    {BUFFERS, "{o} <= {i};"},
    {"bufgce", "{o} <= {i} and {ce};"},
    {"obuft obz", "{o} <= {i} when not " HIGH("t") " else 'Z';"},
    {"iobuf", "{io} <= {i} when not " HIGH("t") " else 'Z';"},
    {"iobuf", "{io} <= {i} when not " HIGH("oen") " else 'Z';"},
    {"iobuf", "{o} <= {io};"},
    {"bb", "{b} <= {i} when not " HIGH("t") " else 'Z';"},
    {"bb", "{o} <= {b};"},
    {"vhi", "{z} <= '1';"},
    {"vlo", "{z} <= '0';"},
    {"global", "{a_out} <= {a_in};"},
    {"sb_gb", "{global_buffer_output} <= {user_signal_to_global_buffer};"},
    {"sb_io", "{package_pin} <= {d_out_0} when work.lcdsim_clocks.is_pad_driven(" B(
                  "pin_type") ", {output_enable='0'}) else 'Z';"},
    {"sb_io", "{d_in_0} <= {package_pin};"},

    {"sb_hfosc hsosc", OSCILLATE("clkhf", "48.0e6 / 2.0 ** integer(" N("clkhf_div=0") ")")},
    {"sb_lfosc lsosc", OSCILLATE("clklf", "1.0e4")},
    {"osch oscj", OSCILLATE("osc", "1.0e6 * " N("nom_freq=2.08"))},
    {"oscg", OSCILLATE("osc", "310.0e6 / " N("div=128"))},
    {"osc", OSCILLATE("oscout", "work.lcdsim_clocks.get_gowin_rate({device=\"GW1N-4\"}) / " N(
                                    "freq_div=100"))},
    {"osch", OSCILLATE("oscout", "240.0e6 / " N("freq_div=96"))},

    {"altpll", MULTIPLY("inclk(0)", "clk(#)", N("clk#_multiply_by") " / " N("clk#_divide_by=1"))},
    {"altpll", LOCK("inclk(0)", "locked")},
    {DCMS, "{clk0} <= {clkin};"},
    {DCMS, MULTIPLY("clkin", "clk2x", "2.0")},
    {DCMS, MULTIPLY("clkin", "clkdv", "1.0 / " N("clkdv_divide=2"))},
    {DCMS, MULTIPLY("clkin", "clkfx", N("clkfx_multiply=4") " / " N("clkfx_divide=1"))},
    {DCMS " pll_base", LOCK("clkin", "locked")},
    {"pll_base", "{clkfbout} <= {clkin};"},
    {MMCMS " " PLLS, "{clkfbout} <= {clkin1};"},
    {"pll_base", MULTIPLY("clkin", "clkout#", XILINX_RATIO("clkfbout_mult=1", "clkout#_divide"))},
    {PLLS, MULTIPLY("clkin1", "clkout#", XILINX_RATIO("clkfbout_mult", "clkout#_divide"))},
    {MMCMS, MULTIPLY("clkin1", "clkout0", XILINX_RATIO("clkfbout_mult_f", "clkout0_divide_f"))},
    {MMCMS, MULTIPLY("clkin1", "clkout#", XILINX_RATIO("clkfbout_mult_f", "clkout#_divide"))},
    {MMCMS " " PLLS, LOCK("clkin1", "locked")},
    {ICE_PLLS, MULTIPLY("referenceclk", "plloutcore", ICE_RATIO)},
    {ICE_PLLS, MULTIPLY("referenceclk", "plloutglobal", ICE_RATIO)},
    {ICE_PLLS, MULTIPLY("packagepin", "plloutcore", ICE_RATIO)},
    {ICE_PLLS, MULTIPLY("packagepin", "plloutglobal", ICE_RATIO)},
    {ICE_PLLS, LOCK("referenceclk", "lock")},
    {ICE_PLLS, LOCK("packagepin", "lock")},
    {"ehxpllj ehxplll", MULTIPLY("clki", "clkop", N("clkfb_div=1") " / " N("clki_div=1"))},
    {"ehxpllj ehxplll", LOCK("clki", "lock")},
    {"rpll pllvr", MULTIPLY("clkin", "clkout", GOWIN_RATIO)},
    {"rpll pllvr", MULTIPLY("clkin", "clkoutd", GOWIN_RATIO " / " N("dyn_sdiv_sel=2"))},
    {"rpll pllvr", LOCK("clkin", "lock")},
};

/* Generics of the Verilog models that change nothing which the statements above drive. */
static const char unneeded_generics[] =
    "width_clock inclk0_input_frequency port_clk0 port_clk1 port_clk2 port_clk3 port_clk4 "
    "pin_type clkop_div clkos_div clkos2_div clkos3_div clkop_cphase clkos_cphase clkos2_cphase "
    "clkos3_cphase clkos_enable clkos2_enable clkos3_enable";

typedef struct {
    const vhdl_unit *unit;
    const vhdl_instance *part;
    lcd_string_builder statements;
    lcd_string_list used_names; /* the ports and generics in `statements` */
} model_writer;

/* Returns the text that `map` associates with `name`, which is "port" or "port(1)"; or nullptr. */
static char *find_actual(span map, const char *name) {
    const char *index = name + strcspn(name, "(");
    const token expected = {.text = name, .length = (size_t)(index - name)};
    for (vhdl_association association; parse_next_association(&map, &association);) {
        const token *formal = association.formal.from;
        bool is_whole = association.formal.to == formal + 1;
        if (association.formal.to == formal || !is_same_identifier(formal, &expected) ||
            token_matches(association.actual.from, "open") ||
            !(is_whole || (*index && *formal[2].text == index[1] && formal[2].length == 1)))
            continue;
        LCD_AUTO_FREE char *actual = span_copy_text(association.actual);
        return lcd_format("%s%s", actual, is_whole ? index : "");
    }
    return nullptr;
}

/* Returns VALUE from "attribute NAME of LABEL : label is VALUE;", or nullptr. */
static char *find_attribute(const vhdl_unit *unit, const token *label, const char *name) {
    for (token *t = unit->body.from; t < label; t++)
        if (token_matches(t, "attribute") && token_matches(t + 1, name) &&
            is_same_identifier(t + 3, label))
            return token_copy_text(t + 7);
    return nullptr;
}

/* Appends `statement` for clock `output`, unless it has a name that the instance lacks. */
static void emit_row(model_writer *self, const char *statement, int output) {
    LCD_AUTO_FREE char *copy = lcd_format("%s", statement);
    char *row = copy;
    lcd_replace_character(row, '#', (char)('0' + output));
    LCD_CLEANUP(lcd_string_free) lcd_string_builder expanded = {};
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list names = {};
    for (char *name; (name = strchr(row, '{'));) {
        lcd_string_append(&expanded, "%.*s", (int)(name++ - row), row);
        row = name + strcspn(name, "}");
        *row++ = '\0';
        char *fallback = strchr(name, '=');
        if (fallback)
            *fallback++ = '\0';
        LCD_AUTO_FREE char *text = find_actual(self->part->ports, name);
        text = text ? text : find_actual(self->part->generics, name);
        text = text ? text : find_attribute(self->unit, self->part->label, name);
        if (!text && !fallback)
            return;
        lcd_string_append(&expanded, "%s", text ? text : fallback);
        LCD_STRING_LIST_ADD(&names, "%.*s", (int)strcspn(name, "("), name);
    }
    lcd_string_append(&self->statements, "%s%s ", expanded.text, row);
    for (size_t i = 0; i < names.count; i++)
        lcd_string_list_add_unique(&self->used_names, names.items[i]);
}

/* The divider or phase of an output that is not read has no effect. */
static bool is_for_unused_output(const black_box *box, const char *generic_name) {
    size_t length = strcspn(generic_name, "_");
    if (length == 0 || !isdigit((unsigned char)generic_name[length - 1]) ||
        strncasecmp(generic_name, "clkout", strlen("clkout")) != 0)
        return false;
    FOR_EACH (black_box_connection, item, box->connections)
        if (!item->is_generic && item->has_effect &&
            strncasecmp(item->name, generic_name, length) == 0)
            return false;
    return true;
}

static void check_connections(const model_writer *self, const black_box *box,
                              lcd_string_list *errors) {
    FOR_EACH (black_box_connection, item, box->connections) {
        token name = {.text = item->name, .length = strlen(item->name), .ignores_case = true};
        LCD_AUTO_FREE char *message =
            item->literal ? check_primitive_setting(box->module_name, item->name, item->literal)
                          : nullptr;
        if (message)
            LCD_STRING_LIST_ADD(errors, "%s:%u: %s", box->file, box->line, message);
        else if (item->has_effect && !token_is_listed(&self->used_names, &name) &&
                 !token_matches(&name, unneeded_generics) &&
                 !(item->is_generic && is_for_unused_output(box, item->name)))
            LCD_STRING_LIST_ADD(errors,
                                "%s:%u: %s of %s is modelled only in the netlist, and not in GHDL",
                                box->file, box->line, item->name, box->module_name);
    }
}

char *format_primitive_model(const vhdl_unit *unit, const vhdl_instance *part, const black_box *box,
                             lcd_string_list *errors) {
    model_writer self = {unit, part, {}, {}};
    for (size_t i = 0; i < LCD_COUNT_OF(rows); i++)
        for (int output = 0; output < (strchr(rows[i].statement, '#') ? CLOCK_OUTPUT_COUNT : 1);
             output++)
            if (token_matches(part->name, rows[i].names))
                emit_row(&self, rows[i].statement, output);
    /* A buffer's ports may be positional: output, then input. */
    span map = part->ports;
    token *comma = span_find(map, ",");
    if (token_matches(part->name, "bufg ibuf ibufg obuf") && !span_contains(map, "=>") &&
        comma < map.to) {
        LCD_AUTO_FREE char *output = span_copy_text((span){map.from, comma});
        LCD_AUTO_FREE char *input = span_copy_text((span){comma + 1, map.to});
        lcd_string_append(&self.statements, "%s <= %s;", output, input);
    } else if (self.statements.text) {
        check_connections(&self, box, errors);
    } else {
        LCD_STRING_LIST_ADD(errors, "%s:%u: %s is modelled only in the netlist, and not in GHDL",
                            box->file, box->line, box->module_name);
    }
    lcd_string_list_free(&self.used_names);
    return lcd_string_release(&self.statements);
}

bool is_pll_input(const token *formal) {
    return token_matches(formal,
                         "inclk inclk0 clkin clkin1 clk_in1 clki refclk referenceclk packagepin");
}

const token *find_buffer_output(const vhdl_instance *part, const token *formal) {
    vhdl_association association;
    for (span map = part->ports; parse_next_association(&map, &association);)
        if (token_matches(formal, "i a_in user_signal_to_global_buffer") &&
            token_matches(association.formal.from, "o a_out global_buffer_output"))
            return association.actual.from;
    return nullptr;
}

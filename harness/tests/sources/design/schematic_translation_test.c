/* Tests the Verilog that schematics are translated into. */
#include "sources/design/schematic/translation.h"
#include "sources/design/source_text.h"
#include "tests/support/suite.h"

#define HEADER "(header \"graphic\")"
#define PIN(direction, name, point)                                                                \
    "(pin (" direction ") (rect 0 0) (text) (text \"" name "\") (pt " point ") (text VCC))"
#define INPUT(name, point) PIN("input", name, point)
#define OUTPUT(name, point) PIN("output", name, point)
#define PORT(direction, name, point) "(port (" direction ") (text \"" name "\") (pt " point "))"
#define SYMBOL(type, items) "(symbol (rect 0 0) (text \"" type "\") (text \"u\")" items ")"
#define NODE(name, from, to) "(connector (text \"" name "\") (pt " from ") (pt " to "))"
#define BUS(name, from, to) "(connector (text \"" name "\") (pt " from ") (pt " to ") (bus))"
#define INVERTER(from, to) SYMBOL("NOT", PORT("input", "IN", from) PORT("output", "OUT", to))
#define WIDTH(value) "(parameter \"width\" \"" value "\")"
#define DEFAULT_WIDTH(value)                                                                       \
    "(global (parameter) (text) (text) (text width) (text) (text \"" value "\"))"

static const char child_schematic[] = HEADER DEFAULT_WIDTH("2") INPUT("d[WIDTH-1..0]", "0 0")
    INPUT("enable", "5 5") OUTPUT("q", "9 9");

/* `expected` is part of the module without its backslashes and spaces, or of the error. */
static const struct {
    const char *elements;
    const char *expected;
} translations[] = {
    /* Geometry */
    {INPUT("a", "0 0") OUTPUT("y", "4 4") NODE("", "0 0", "8 0")
         NODE("", "4 0", "4 4") "(junction (pt 4 0))",
     "assigny=a;"},
    {INPUT("a", "0 0") OUTPUT("y", "4 4") NODE("", "0 0", "8 0") NODE("", "4 -4", "4 4"),
     "outputwirey);\nendmodule"},
    /* Names */
    {INPUT("a[3..0]", "0 0") INPUT("b", "1 1") OUTPUT("y[0..1]", "2 2")
         BUS("A[3], B", "2 2", "3 3"),
     "assigny[0]=a[3];assigny[1]=b;"},
    {INPUT("a[3..0]", "0 0") OUTPUT("y", "2 2") NODE("a3", "2 2", "3 3"), "assigny=a[3];"},
    {INPUT("a[3..0]", "0 0") INPUT("a3", "1 1") OUTPUT("y", "2 2") NODE("a3", "2 2", "3 3"),
     "assigny=a3;"},
    {OUTPUT("y[1..0]", "2 2") BUS("vcc,GND", "2 2", "3 3"), "assigny[1]=1'b1;assigny[0]=1'b0;"},
    {INPUT("io[1]", "0 0") OUTPUT("io[2]", "0 0"), "assignio_2=io_1;"},
    {INPUT("a);`x", "0 0"), "(inputwirea_x29_x3B_x60x);"},
    /* Built-in symbols */
    {INPUT("a[1..0]", "0 0") INVERTER("0 0", "1 1") INVERTER("1 1", "2 2") OUTPUT("y[1..0]", "2 2"),
     "assignu_OUT[0]=~a[0];assigny[1]=~u_OUT[1];assigny[0]=~u_OUT[0];"},
    {SYMBOL("VCC", PORT("output", "1", "0 0")) BUS("", "0 0", "1 1") OUTPUT("y[1..0]", "1 1"),
     "assigny[0]=y[1];assigny[1]=1'b1;"},
    {INPUT("a", "0 0") INPUT("b", "1 1") OUTPUT("y", "2 2")
         SYMBOL("BNOR2", PORT("input", "IN2", "1 1") PORT("input", "IN1", "0 0")
                             PORT("output", "OUT", "2 2")),
     "assigny=~(~a|~b);"},
    /* Instances */
    {INPUT("a[3..0]", "0 0")
         SYMBOL("CHILD", WIDTH("(1+1)*2") PORT("input", "D[width-1..0]", "0 0")
                             PORT("input", "Enable", "1 1") PORT("output", "q", "2 2")),
     "childu(.d(a),.enable(1'b1));"},
    {SYMBOL("part",
            "(parameter \"a\" \"0101\" (type \"PARAMETER_UNSIGNED_BIN\"))"
            "(parameter \"b\" \"x\\\"`\" (type \"PARAMETER_STRING\")) (parameter \"c\" \"\")"),
     "part#(.a(4'b0101),.b(\"x042140\"))u();"},
    {DEFAULT_WIDTH("H\\\"10\\\"") SYMBOL("part", WIDTH("width+1")), "part#(.width(17))u();"},
    /* Errors */
    {INPUT("a", "0 0") INPUT("b", "0 0"), "top.bdf:1: the input pins b and a are connected"},
    {INVERTER("0 0", "1 1") OUTPUT("y", "1 1"), "the input IN of NOT u has no source"},
    {INPUT("a[3..0]", "0 0") SYMBOL("part", PORT("input", "d[1..0]", "0 0")),
     "has 2 bits, but its bus has 4"},
    {INPUT("a", "0 0") SYMBOL("child", PORT("input", "old", "0 0")), "update the symbol"},
    {DEFAULT_WIDTH("width+1") SYMBOL("part", WIDTH("width*2")), "which is not one number"},
    {"(block (text \"part\"))", "does not support 'block'"},
};

static char *remove_characters(char *text, const char *characters) {
    char *output = text;
    for (const char *cursor = text; *cursor; cursor++)
        if (!strchr(characters, *cursor))
            *output++ = *cursor;
    *output = '\0';
    return text;
}

/* Asserts that `path`, translated with child.bdf, has `expected` in its module or its error. */
static void assert_translation(const char *path, const char *expected) {
    LCD_CLEANUP(files_free) design_files files = {};
    lcd_string_list_add_unique(&files.schematics, path);
    lcd_string_list_add_unique(&files.schematics, write_scratch_text("child.bdf", child_schematic));
    ASSERT_OK(translate_schematics(&files, &(unit_list){}, nullptr, &error));
    LCD_AUTO_FREE char *text = remove_characters(read_source_text(path), "\\ ");
    ASSERT_CONTAINS(check_translation(path, &error) ? text : error.text, expected);
}

START_TEST(test_quartus_schematic_is_translated_or_rejected) {
    LCD_AUTO_FREE char *text = lcd_format(HEADER "%s", translations[_i].elements);
    assert_translation(write_scratch_text("top.bdf", text), translations[_i].expected);
}
END_TEST

START_TEST(test_ise_text_format_is_translated) {
    assert_translation("harness/tests/sources/design/designs/schematics/text_format.sch",
                       "assignk[1]=1'b1;assignk[0]=1'b0;\n\n\n\n\n\nassigny=(~k[0]&a&1'b0);");
}
END_TEST

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_quartus_schematic_is_translated_or_rejected, translations);
    tcase_add_test(tests, test_ise_text_format_is_translated);
}

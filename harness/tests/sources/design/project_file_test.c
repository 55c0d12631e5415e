/* Tests the readers of vendors' project files. */
#include "base/memory.h"
#include "sources/design/project_file.h"
#include "tests/support/suite.h"

/* Each project uses used.v, and has unused.v as a test bench or a disabled file. */
static const struct {
    const char *name;
    const char *text;
    const char *top;
} projects[] = {
    {"p.qsf",
     "set_global_assignment -name DEVICE part\r\n"
     "set_global_assignment -name VERILOG_MACRO \"FAST=1\"\r\n"
     "set_global_assignment -name TOP_LEVEL_ENTITY \"board\"\r\n"
     "#set_global_assignment -name VERILOG_FILE unused.v\r\n"
     "set_global_assignment -name VERILOG_FILE .\\used.v\r\n",
     "board"},
    {"p.xpr",
     "<Project><Configuration><Option Name='Part' Val='part'/></Configuration><FileSets>"
     "<FileSet Type='SimulationSrcs'><File Path='$PPRDIR/unused.v'/>"
     "<Config><Option Name='TopModule' Val='bench'/></Config></FileSet>"
     "<FileSet Type='DesignSrcs'><File Path='$PPRDIR/used.v'/>"
     "<Config><Define Name='FAST' Val='1'/><Option Name='TopModule' "
     "Val='board'/></Config></FileSet></FileSets></Project>",
     "board"},
    {"p.xise",
     "<project xmlns='urn:x' xmlns:xil_pn='urn:x'><files>"
     "<file xil_pn:name='used.v'><association xil_pn:name='Implementation'/></file>"
     "<file xil_pn:name='unused.v'><association xil_pn:name='BehavioralSimulation'/></file>"
     "</files><properties><property xil_pn:name='Device' xil_pn:value='part'/>"
     "<property xil_pn:name='Implementation Top' xil_pn:value='Architecture|board|rtl'/>"
     "</properties></project>",
     "board"},
    {"p.gprj",
     "<?xml version=\"1\" encoding=\"UTF-8\"?><!DOCTYPE gowin-fpga-project><Project>"
     "<Device pn='part'/><FileList><File path='used.v' enable='1'/>"
     "<File path='unused.v' enable='0'/></FileList></Project>",
     nullptr},
    {"p.ldf",
     "<BaliProject device='part' default_implementation='new'>"
     "<Implementation title='old'><Options def_top='old'/><Source "
     "name='unused.v'/></Implementation>"
     "<Implementation title='new'><Options def_top='inferred' top='board'/><Source name='used.v'/>"
     "<Source name='unused.v' excluded='TRUE'/></Implementation></BaliProject>",
     "board"},
};

START_TEST(test_project_gives_top_device_and_enabled_files) {
    LCD_AUTO_FREE char *used = lcd_format("%s", write_scratch_text("used.v", ""));
    LCD_AUTO_FREE char *unused = lcd_format("%s", write_scratch_text("unused.v", ""));
    project_file project;
    ck_assert(project_file_read(&project, write_scratch_text(projects[_i].name, projects[_i].text),
                                &error));
    ck_assert_pstr_eq(project.top, projects[_i].top);
    ck_assert_pstr_eq(project.device, "part");
    ck_assert_pstr_eq(project.macros.count > 0 ? project.macros.items[0] : nullptr,
                      strstr(projects[_i].text, "FAST") ? "FAST=1" : nullptr);
    ck_assert(project_file_has_file(&project, used));
    ck_assert(!project_file_has_file(&project, unused));
    project_file_free(&project);
}
END_TEST

START_TEST(test_project_that_is_not_xml_is_rejected) {
    project_file project;
    ck_assert(!project_file_read(&project, write_scratch_text("p.xpr", "text"), &error));
    ASSERT_CONTAINS(error.text, "p.xpr is not XML");
    project_file_free(&project);
}
END_TEST

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_project_gives_top_device_and_enabled_files, projects);
    tcase_add_test(tests, test_project_that_is_not_xml_is_rejected);
}

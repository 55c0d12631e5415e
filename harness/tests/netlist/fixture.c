#include "tests/netlist/fixture.h"

#include "base/process.h"
#include "netlist/import.h"
#include "tests/support/suite.h"

#include <stdlib.h>

netlist *synthesize_verilog(const char *verilog) {
    write_scratch_text("design.v", verilog);
    char script[] = "read_verilog -sv design.v; hierarchy -top top; " NETLIST_YOSYS_PASSES
                    "; write_json design.json";
    char *argv[] = {"yosys", "-q", "-p", script, nullptr};
    char *output = nullptr;
    bool ok = lcd_process_run(&(lcd_command){.argv = argv, .directory = get_scratch_path("")},
                              &output, &error);
    ck_assert_msg(ok, "%s: %.1000s", error.text, output);
    free(output);
    netlist *design = netlist_import(get_scratch_path("design.json"), false, &error);
    ASSERT_OK(design);
    return design;
}

netlist_id get_port_word(const netlist *design, const char *name, netlist_aspect aspect) {
    const netlist_port *port = netlist_find_port(design, name);
    ck_assert_msg(port, "no port %s", name);
    return port->words[aspect][0];
}

/* Prints random designs under one top that prints their outputs, to compare two simulators. */
#include "tests/netlist/random_design.h"

#include <stdlib.h>

int main(void) {
    unsigned design_count = getenv("THOROUGH") ? 40 : 6;
    for (unsigned index = 0; index < design_count; index++) {
        char name[32];
        rng source = rng_create_for_round(index);
        (void)snprintf(name, sizeof name, "design%u", index);
        write_random_design(stdout, name, &source);
    }
    printf("module top (input clk, other_clk, rst, input [7:0] in, output lcd_e, lcd_rs,\n"
           "    output [7:0] lcd_db);\n"
           "  assign {lcd_e, lcd_rs, lcd_db} = 0;\n  reg [31:0] cycle = 0;\n"
           "  always @(posedge clk) cycle <= cycle + 1;\n");
    for (unsigned i = 0; i < design_count; i++)
        printf("  if (1) begin : lane%u\n    wire [31:0] out;\n    reg [31:0] last = 0;\n"
               "    design%u inner (clk, other_clk, rst, in, out);\n"
               "    always @(posedge clk) if (cycle %% 512 == 0 && out != last) begin\n"
               "      last <= out;\n      $display(\"design %u %%d %%h\", cycle, out);\n    end\n  "
               "end\n",
               i, i, i);
    printf("endmodule\n");
}

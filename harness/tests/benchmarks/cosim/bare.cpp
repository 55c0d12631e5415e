// The co-simulation baseline runs the same RTL and traffic with no model and no checks.
// Usage: bare CHARACTERS
#include "Vlcd_ctrl.h"

#include <cstdio>
#include <cstdlib>

int main(int argc, char **argv) {
    VerilatedContext context;
    context.threads(1);
    Vlcd_ctrl top(&context);
    top.cmd_valid = 1;
    top.cmd_rs = 1;
    top.cmd_data = 'x';

    long clock_count = 0;
    for (long remaining = argc == 2 ? std::strtol(argv[1], nullptr, 10) : 0; remaining >= 0;
         clock_count++) {
        top.clk = 0;
        top.eval();
        remaining -= top.cmd_ready;
        top.clk = 1;
        top.eval();
    }
    std::printf("%ld\n", clock_count);
}

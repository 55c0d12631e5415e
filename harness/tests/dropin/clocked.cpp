#include "Vclocked.h"

int main(int argc, char **argv) {
    VerilatedContext context;
    context.commandArgs(argc, argv);
    Vclocked top{&context};
    const uint64_t half_period_ns = 50, limit_ns = 200000000;
    for (; !context.gotFinish() && context.time() < limit_ns; context.timeInc(half_period_ns)) {
        top.clk = !top.clk;
        top.eval();
    }
    top.final();
}

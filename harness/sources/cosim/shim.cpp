// Exposes the Verilated lcd_ctrl to C.
#include "sources/cosim/dut.h"

#include "Vlcd_ctrl.h"
#include "Vlcd_ctrl___024root.h"

#include <cstdlib>
#include <vector>

void Vlcd_ctrl___024root___eval(Vlcd_ctrl___024root *root);

namespace {

VerilatedContext *configure_context(VerilatedContext *context, int seed) {
    enum { ZEROS = 0, RANDOM = 2 };
    context->threads(1);
    context->randReset(seed == 0 ? ZEROS : RANDOM);
    context->randSeed(seed);
    return context;
}

} // namespace

/* `context` must be constructed before `top`. */
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding)
struct dut {
    explicit dut(int seed) : top(configure_context(&context, seed)) {
    }
    VerilatedContext context;
    Vlcd_ctrl top;
    std::vector<dut_register> registers;
};

namespace {

void destroy_design(dut *design) {
    // The destructor unregisters scopes from the current context, which may be a deleted design's.
    Verilated::threadContextp(&design->context);
    design->top.final();
    delete design;
}

void drive_inputs(dut *design, const dut_inputs *inputs) {
    // Exit on $finish; only older Verilator versions exit by themselves, and only on the second
    // one.
    if (design->context.gotFinish())
        std::exit(EXIT_FAILURE);
    Vlcd_ctrl &top = design->top;
    top.rst = inputs->rst;
    top.resync = inputs->resync;
    top.cmd_valid = inputs->cmd_valid;
    top.cmd_rs = inputs->cmd_rs;
    top.cmd_read = inputs->cmd_read;
    top.cmd_data = inputs->cmd_data;
    top.lcd_db_i = inputs->lcd_db_i;
}

dut *create_design(int seed) {
    dut *design = new dut(seed);
    const dut_inputs idle = {};
    drive_inputs(design, &idle);
    design->top.clk = 0;
    design->top.eval();
    return design;
}

// After the first call, eval() adds only thread bookkeeping, whose thread-local accesses cost 20%
// of the run time in a shared object. The inner function is not public API, so it is called only
// for a known Verilator version.
void evaluate_model(Vlcd_ctrl &top) {
#if VERILATOR_VERSION_INTEGER == 5006000
    Vlcd_ctrl___024root___eval(top.rootp);
#else
    top.eval();
#endif
}

dut_outputs read_outputs(const Vlcd_ctrl___024root &ports) {
    return {ports.lcd_e,    ports.lcd_rs,    ports.lcd_rw,    ports.lcd_db_oe,
            ports.lcd_db_o, ports.cmd_ready, ports.rsp_valid, ports.error};
}

// Compares the ports directly, which is faster than building a dut_outputs on each edge.
bool outputs_match(const Vlcd_ctrl___024root &ports, const dut_outputs &last) {
    return ports.lcd_e == last.lcd_e && ports.lcd_rs == last.lcd_rs &&
           ports.lcd_rw == last.lcd_rw && ports.lcd_db_oe == last.lcd_db_oe &&
           ports.lcd_db_o == last.lcd_db_o && ports.cmd_ready == last.cmd_ready &&
           ports.rsp_valid == last.rsp_valid && ports.error == last.error;
}

dut_outputs apply_clock_edge(dut *design, uint8_t level) {
    design->top.clk = level;
    evaluate_model(design->top);
    return read_outputs(*design->top.rootp);
}

// The Verilated model is in this translation unit, so `flatten` can inline it.
__attribute__((flatten)) int64_t clock_until_change(dut *design, int64_t edges,
                                                    dut_outputs *outputs) {
    Vlcd_ctrl___024root &ports = *design->top.rootp;
    int64_t edge = 0;
    for (; edge < edges; edge++) {
        ports.clk = edge & 1;
        evaluate_model(design->top);
        if (!outputs_match(ports, *outputs))
            break;
    }
    *outputs = read_outputs(ports);
    return edge;
}

uint8_t get_rsp_data(const dut *design) {
    return design->top.rsp_data;
}

// Each register is marked public_flat_rd by registers.awk.
const dut_register *list_registers(dut *design) {
    const auto add = [design](const char *name, unsigned width, const auto &value) {
        design->registers.push_back({name, width ? width : unsigned{8 * sizeof value}, &value});
    };
#define REGISTER(name, width) add(#name, width, design->top.rootp->lcd_ctrl__DOT__##name);
#include "registers.h"
    design->registers.push_back({});
    return design->registers.data();
}

} // namespace

const dut_functions dut_api = {create_design,      destroy_design, drive_inputs,  apply_clock_edge,
                               clock_until_change, get_rsp_data,   list_registers};

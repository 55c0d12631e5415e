// Exposes a Verilated bench to C. Each call replaces the previous design with one in its power-on
// state.
#include "Vbench.h"
#include "tests/frontends/ports.h"

#include <memory>

static std::unique_ptr<Vbench> design;

static_assert(sizeof(Vbench::in) == sizeof(bench_inputs) &&
                  sizeof(Vbench::out[0]) == sizeof(bench_outputs) &&
                  sizeof(Vbench::parameters[0]) == sizeof(bench_parameters),
              "ports.h and ports.svh differ");

extern "C" __attribute__((visibility("default"))) bench_design bench_design_new() {
    static VerilatedContext *const context = new VerilatedContext;
    // Registers without an initial value are randomized with a fixed seed.
    context->randReset(2);
    context->randSeed(1);
    design.reset();
    design = std::make_unique<Vbench>(context);
    return {&design->clocks,
            reinterpret_cast<bench_inputs *>(&design->in),
            reinterpret_cast<const bench_outputs *>(&design->out),
            reinterpret_cast<const bench_parameters *>(&design->parameters),
            sizeof design->parameters / sizeof(bench_parameters),
            [] { design->eval(); }};
}

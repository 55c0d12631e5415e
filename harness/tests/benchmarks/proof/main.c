/* Takes the arguments of `lcdsim prove`, and writes the system that it would search to RULE.blif
 * in the current directory, for each rule. */
#include "base/memory.h"
#include "cli/run_options.h"
#include "sources/design/design.h"
#include "sources/design/proof/system.h"
#include "tests/netlist/system_tools.h"

extern const cli_command prove_command;

static bool build_system(int argc, char **argv, proof_system *system, lcd_problem *error) {
    static run_job job;
    static cli_arguments arguments;
    if (!cli_parse_arguments(&prove_command, argc - 1, argv + 1, &job, &arguments, error) ||
        !lcd_settings_load(&arguments.settings, error))
        return false;
    job.request.sources = arguments.operands;
    job.request.source_count = arguments.operand_count;
    job.request.simulator = SIMULATOR_NETLIST;
    lcd_session *session = lcd_session_create(&arguments.settings, "");
    const design_bench *bench = nullptr;
    const bench_circuit *circuit = nullptr;
    return design_open(&job.design, &job.request, error) &&
           design_build_netlist(job.design, session, &bench, &circuit, error) && circuit &&
           lcd_session_begin(session, &bench->bus.source, LCD_START_COLD, error) &&
           proof_system_build(system, circuit, bench, lcd_session_get_config(session), 1, error);
}

int main(int argc, char **argv) {
    static proof_system system;
    lcd_problem error;
    if (!build_system(argc, argv, &system, &error)) {
        (void)fprintf(stderr, "%s\n", error.text);
        return 2;
    }
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        if (!(system.monitor.rules & LCD_RULE_BIT(rule)))
            continue;
        LCD_AUTO_FREE char *path = lcd_format("%s.blif", lcd_rule_get_info(rule)->name);
        FILE *out = fopen(path, "w");
        if (out)
            write_blif(out, system.system, system.monitor.violations[rule]);
        if (!out || fclose(out) != 0) {
            perror(path);
            return 2;
        }
    }
    return 0;
}

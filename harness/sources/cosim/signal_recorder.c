#include "sources/cosim/signal_recorder.h"

#include "base/temp_file.h"
#include "chip/spec.h"

#include <string.h>

typedef struct {
    int64_t tick;
    dut_inputs inputs;
} input_change;

typedef struct {
    dut_inputs in;
    dut_outputs out;
    uint8_t rsp_data; /* data of the latest response */
} port_values;

void signal_recorder_open(signal_recorder *recorder, int64_t clk_hz) {
    *recorder = (signal_recorder){.clk_hz = clk_hz};
    lcd_probes_add(
        &recorder->probes,
        (lcd_probe_info){.name = "clk", .width = 1, .in_view = true, .clock_hz = clk_hz});
}

void signal_recorder_close(signal_recorder *recorder) {
    if (recorder->journal)
        (void)fclose(recorder->journal);
    recorder->journal = nullptr;
    lcd_probes_free(&recorder->probes);
}

void signal_recorder_log_inputs(signal_recorder *recorder, int64_t tick, const dut_inputs *inputs) {
    if (!recorder->probes.listen || memcmp(inputs, &recorder->last_inputs, sizeof *inputs) == 0)
        return;
    recorder->last_inputs = *inputs;
    if (!recorder->journal)
        recorder->journal = lcd_temp_file_open();
    /* Write errors are ignored here; the waveform's spool in the same directory reports a full
     * disk. */
    if (recorder->journal)
        (void)fwrite(&(input_change){tick, *inputs}, sizeof(input_change), 1, recorder->journal);
}

static void add_probes(lcd_probes *probes, const port_values *ports,
                       const dut_register *registers) {
    static const char state[] = " step in_strobe in_delay ";
    for (const dut_register *entry = registers; entry->name; entry++) {
        const char *found = strstr(state, entry->name);
        bool is_state = found && found[-1] == ' ' && found[strlen(entry->name)] == ' ';
        lcd_probes_add(probes, (lcd_probe_info){.name = entry->name,
                                                .width = entry->width,
                                                .in_view = is_state,
                                                .value = entry->value});
    }
    const dut_register rows[] = {{"rst", 1, &ports->in.rst},
                                 {"resync", 1, &ports->in.resync},
                                 {"cmd_valid", 1, &ports->in.cmd_valid},
                                 {"cmd_ready", 1, &ports->out.cmd_ready},
                                 {"cmd_rs", 1, &ports->in.cmd_rs},
                                 {"cmd_read", 1, &ports->in.cmd_read},
                                 {"cmd_data", 8, &ports->in.cmd_data},
                                 {"rsp_valid", 1, &ports->out.rsp_valid},
                                 {"rsp_data", 8, &ports->rsp_data},
                                 {"error", 1, &ports->out.error}};
    for (const dut_register *entry = rows; entry < rows + LCD_COUNT_OF(rows); entry++)
        lcd_probes_add(probes, (lcd_probe_info){.name = entry->name,
                                                .width = entry->width,
                                                .in_view = true,
                                                .value = entry->value});
}

static input_change read_next_change(FILE *journal) {
    input_change change;
    return fread(&change, sizeof change, 1, journal) == 1 ? change
                                                          : (input_change){.tick = INT64_MAX};
}

void signal_recorder_replay(signal_recorder *recorder, const dut_functions *functions, int seed,
                            int64_t ticks) {
    if (!recorder->journal || fseek(recorder->journal, 0, SEEK_SET) != 0)
        return;
    port_values ports = {0};
    dut *design = functions->create(seed);
    add_probes(&recorder->probes, &ports, functions->registers(design));
    input_change change = read_next_change(recorder->journal);
    for (int64_t tick = 0; tick < ticks; tick++) {
        bool is_driven = change.tick <= tick;
        for (; change.tick <= tick; change = read_next_change(recorder->journal))
            ports.in = change.inputs;
        if (is_driven)
            functions->drive(design, &ports.in);
        ports.out = functions->clock(design, 0);
        if (is_driven && tick > 0)
            lcd_probes_sample(&recorder->probes,
                              lcd_tick_to_time(2 * tick - 1, 2 * recorder->clk_hz));
        ports.out = functions->clock(design, 1);
        if (ports.out.rsp_valid)
            ports.rsp_data = functions->rsp_data(design);
        lcd_probes_sample(&recorder->probes, lcd_tick_to_time(tick, recorder->clk_hz));
    }
    functions->destroy(design);
}

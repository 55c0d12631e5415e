/* C interface of the Verilated lcd_ctrl. Each parameter set is built into a separate shared
 * object that exports `dut_api`. */
#ifndef LCDSIM_DUT_H
#define LCDSIM_DUT_H

#include "chip/pins.h"

LCD_BEGIN_C

typedef struct {
    uint8_t rst;
    uint8_t resync;
    uint8_t cmd_valid;
    uint8_t cmd_rs;
    uint8_t cmd_read;
    uint8_t cmd_data;
    uint8_t lcd_db_i;
} dut_inputs;

/* The struct is eight bytes, so that one instruction compares all outputs. */
typedef struct {
    uint8_t lcd_e;
    uint8_t lcd_rs;
    uint8_t lcd_rw;
    uint8_t lcd_db_oe;
    uint8_t lcd_db_o;
    uint8_t cmd_ready;
    uint8_t rsp_valid;
    uint8_t error;
} dut_outputs;

typedef struct {
    const char *name;
    unsigned width;
    const void *value;
} dut_register;

typedef struct dut dut;

typedef struct {
    /* Returns a new design. A nonzero `seed` randomizes registers that have no initial value. */
    dut *(*create)(int seed);
    void (*destroy)(dut *design);
    /* Sets `inputs`, which take effect at the next clock edge. */
    void (*drive)(dut *design, const dut_inputs *inputs);
    /* Sets the clock to `level` and returns the outputs after that edge. */
    dut_outputs (*clock)(dut *design, uint8_t level);
    /* Runs up to `edges` clock edges, starting with a falling one, and stops after the first
     * that makes the outputs differ from `*outputs`, which it updates. Returns the number of
     * edges before it. */
    int64_t (*clock_until_change)(dut *design, int64_t edges, dut_outputs *outputs);
    uint8_t (*rsp_data)(const dut *design);
    /* Returns the register list, which ends with a null name and lives as long as `design`. */
    const dut_register *(*registers)(dut *design);
} dut_functions;

__attribute__((visibility("default"))) extern const dut_functions dut_api;

LCD_END_C

#endif

/* Infers which channel is which pin from the traffic alone. */
#ifndef LCDSIM_TRAFFIC_INFER_H
#define LCDSIM_TRAFFIC_INFER_H

#include "inference/scoring/ranking.h"
#include "inference/traffic/edges.h"

typedef enum {
    INFERRED_NOTHING,      /* no wiring is plausible */
    INFERRED_INSUFFICIENT, /* the evidence for the best wiring is too weak */
    INFERRED_AMBIGUOUS,
    INFERRED_UNIQUE,
} inference_verdict;

typedef struct {
    inference_verdict verdict;
    lcd_fit fits[LCD_MAX_FITS]; /* the best wiring, and those within its margin */
    size_t count;
    uint8_t idle_lines; /* data lines of the best wiring that are constant */
    bool is_final;      /* more traffic cannot change the result */
} inference;

/* Infers into `result` the pins that `specified` lacks. `is_complete` is whether `record` extends
 * to the end of the traffic. */
void infer_wiring(const edge_record *record, const lcd_wiring *specified, bool is_complete,
                  inference *result);

/* As infer_wiring, for SCL and SDA only. `result` must start empty. */
void infer_i2c_bus(const edge_record *record, const lcd_wiring *specified, inference *result);
/* Adds to `outputs`, a record of 8 channels, the bytes that are written to an expander on the SCL
 * and SDA of `wiring`. If `has_register`, the first byte of each transfer is a register's address.
 */
void record_expander_outputs(const edge_record *record, const lcd_wiring *wiring, bool has_register,
                             edge_record *outputs);
/* Returns the channel that strobes the bus of `wiring` for a second chip, or LCD_NO_CHANNEL. Sets
 * `is_clock_like` if its period is constant. */
uint8_t find_second_enable(const edge_record *record, const lcd_wiring *wiring,
                           bool *is_clock_like);

#endif

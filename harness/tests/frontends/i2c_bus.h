/* Connects the bench's I²C units to the model's backpack, with injectable bus faults. */
#ifndef LCDSIM_FRONTENDS_I2C_BUS_H
#define LCDSIM_FRONTENDS_I2C_BUS_H

#include "session/session.h"
#include "tests/frontends/bench.h"

typedef struct {
    lcd_session *session; /* null while the backpack is disconnected */
    lcd_ps connected_at;  /* connection time, which is the session's time 0 */
    uint16_t levels;      /* levels of SCL and SDA */
    uint64_t clocks;      /* number of SCL rising edges */
    lcd_ps shortest_period;

    /* Injected faults, set by the test. */
    uint16_t held_low;    /* lines that another device holds low */
    uint32_t max_stretch; /* maximum random SCL stretch, in unit clocks */
    bool drops_acks;      /* hides the backpack's ACK from the unit */
} i2c_bus_state;

extern i2c_bus_state i2c;

/* Powers up `unit` with no device on its bus. */
void i2c_start(int unit);
/* Connects a backpack whose LCD has IC `ic_index` at its minimum oscillator frequency. */
void i2c_connect_backpack(size_t ic_index);
/* Disconnects the backpack and frees its session. */
void i2c_disconnect_backpack(void);

/* Runs one clock of the unit and the bus. */
void i2c_tick(void);
/* Runs clocks for `duration`. */
void i2c_run(lcd_ps duration);
/* Runs clocks until `busy` is low; fails the test after 1 s. */
void i2c_run_until_idle(void);
/* Holds `input` high for one clock. */
void i2c_pulse_input(uint32_t *input);

/* Drives each of `bytes`, ORed with `flags`, until the unit accepts it. */
void i2c_write(uint32_t flags, const char *bytes);

/* Fails the test unless the first row is `text` followed by spaces. */
void i2c_expect_text(const char *text);
/* Disconnects the backpack, and fails the test on any finding, for any IC, outside `waived`. */
void i2c_expect_no_findings(lcd_rule_set waived);

#endif

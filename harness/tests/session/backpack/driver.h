/* A test driver for any backpack. It records the bus, so that the same traffic can be checked both
 * as a simulation and as a capture. */
#ifndef LCDSIM_TESTS_DRIVER_H
#define LCDSIM_TESTS_DRIVER_H

#include "session/backpack/backpack.h"
#include "session/backpack/master.h"

typedef struct {
    lcd_ps time;
    uint16_t level;
} bus_change;

typedef struct {
    lcd_port tap; /* between the master and the session */
    lcd_session *session;
    lcd_i2c_master master;
    lcd_backpack_map map; /* The pin map that the driver assumes. */
    uint8_t address;
    uint8_t backlight; /* The backlight pin's level, as a mask. */
    bus_change *changes;
    size_t change_count;
} driver;

/* Returns a begun session for `source`. `settings` holds alternating names and values, and ends
 * with nullptr. */
lcd_session *begin_backpack_session(const char *const *settings, lcd_source source);
#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, nullptr})
#define NO_SETTINGS ((const char *const[]){nullptr})

/* Returns a driver on a simulated backpack with `settings`, 50 ms after power-on. */
driver *i2c_driver_create(const char *map, uint8_t address, const char *const *settings);
void i2c_driver_free(driver *self);

/* Writes one transfer. Returns whether it was acknowledged. */
bool write_transfer(driver *self, uint8_t address, const uint8_t *bytes, size_t count);
#define PUT(self, address, ...)                                                                    \
    write_transfer(self, address, (const uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))
uint8_t read_port(driver *self);
/* Writes a transfer that another device acknowledges. */
void write_to_other_device(driver *self, uint8_t address, const uint8_t *bytes, size_t count);

void initialize_module(driver *self);
void send_byte(driver *self, bool is_data, uint8_t byte);
void send_text(driver *self, const char *text);
uint8_t read_byte(driver *self, bool is_data);

/* Plays the changes from `from` on as a capture with this sample period, and ends it. */
lcd_session *check_recording(const driver *self, size_t from, lcd_ps sample_period,
                             const char *const *settings);

/* Each accessor ends the session first. */
const char *get_row(lcd_session *session, unsigned row);
lcd_verdict get_verdict(lcd_session *session);
uint64_t get_rule_count(lcd_session *session, lcd_rule rule);
uint64_t get_total_finding_count(lcd_session *session);
bool has_note(lcd_session *session, const char *part);

typedef struct {
    const char *name;
    const char *inferred;
    int pins[5]; /* RS, R/W, E, DB4 and the backlight, with -1 for none */
} known_map;

enum { MAPS = 7 };
extern const known_map maps[MAPS];

/* Returns a driver that has initialized the module and written "Hello, world!". */
driver *create_greeting_driver(const char *map, uint8_t address, const char *const *settings);
void assert_greeting(lcd_session *session, const char *map, int address);
void assert_recording(const driver *host, const char *map);
/* Asserts that `session` has no verdict, for the reason `why`, and frees it. */
void assert_no_verdict(lcd_session *session, const char *why);

#endif

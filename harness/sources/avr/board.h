/* One simulation of an MCU in simavr, with its pins connected to the stimulus and to a
 * board_wiring. */
#ifndef LCDSIM_AVR_BOARD_H
#define LCDSIM_AVR_BOARD_H

#include "session/backpack/master.h"
#include "sources/avr/image.h"
#include "sources/avr/pinout.h"
#include "sources/stimulus/stimulus.h"

#include <simavr/avr_ioport.h>
#include <simavr/avr_twi.h>
#include <simavr/avr_uart.h>
#include <stdio.h>

typedef struct board board;

/* The program counter and the top of the stack. */
typedef struct {
    uint32_t pc;
    uint8_t stack[44];
} cpu_snapshot;

/* The circuit attached to the pins. Embed it as the first member of a larger struct. */
typedef struct board_wiring board_wiring;
struct board_wiring {
    /* Called when a PORT or DDR register changes, or the TWI starts a bus operation. */
    void (*on_output_change)(board_wiring *self, board *mcu, lcd_ps time);
    /* Returns the input levels of `port`. `levels` are the levels with nothing attached. */
    uint8_t (*read_inputs)(board_wiring *self, board *mcu, lcd_ps time, unsigned port,
                           uint8_t levels);
    lcd_port *twi; /* the device on the TWI bus, or nullptr */
};

typedef struct {
    avr_io_write_t write;
    void *context;
} register_write_handler;

typedef struct {
    board *mcu;
    avr_ioport_t *io; /* nullptr if the MCU has no such port */
    register_write_handler handlers[3];
    uint8_t outputs; /* DDR */
    uint8_t levels;  /* PORT */
} board_port;

typedef struct {
    avr_twi_t *io; /* nullptr if the MCU has no TWI */
    lcd_i2c_master master;
    enum { TWI_IDLE, TWI_ADDRESSING, TWI_WRITING, TWI_READING } phase;
    uint8_t status; /* the TWSR value for the operation in progress */
    /* the first expander address that was sent, or else the latest address; -1 for none */
    int address;
} board_twi;

typedef struct {
    avr_uart_t *io[AVR_UARTS];
    FILE *out; /* nullptr discards the output */
    char line[256];
    size_t length;
    size_t printed;
    bool has_reported_loss;
} board_uarts;

struct board {
    avr_io_t reset_listener; /* simavr calls its `reset` on a CPU reset */
    avr_t *avr;
    const avr_pinout *pinout;
    board_wiring *wiring;
    board_port ports[AVR_PORTS];
    avr_regbit_t watchdog_enable_bit;
    board_twi twi;
    board_uarts uarts;
    stimulus *inputs;
    int signal_pins[STIMULUS_MAX_SIGNALS]; /* values from AVR_PINS up are ADC channels */

    lcd_ps now;
    lcd_ps pause_at;
    bool is_paused;
    bool has_ended;
    bool has_halted;
    int polled_port;                /* the port whose PIN register was read last, or -1 */
    lcd_short_text polled_register; /* the register that an endless loop reads, or "" */
    const char *crash_reason;       /* nullptr unless the firmware crashed */
    cpu_snapshot snapshot;          /* taken at the crash, the halt or the end of the run */
};

/* Creates the MCU named `mcu` at `hz`, and loads `image`. Returns false on an error. Call
 * board_close in either case. */
bool board_open(board *self, const avr_image *image, const char *mcu, int64_t hz,
                lcd_problem *error);
/* Frees the simulated MCU. */
void board_close(board *self);

/* Returns whether simavr simulates the MCU named `mcu` with the core of this board. */
bool board_has_core(const board *self, const char *mcu);

/* Sets *pin to the pin called `name`. Returns false if the MCU has no such pin. */
bool board_find_pin(const board *self, const char *name, int *pin, lcd_problem *error);
/* Attaches `wiring` and `inputs`, and calls stimulus_begin with `session`. Returns false on an
 * error. */
bool board_begin(board *self, board_wiring *wiring, stimulus *inputs, lcd_session *session,
                 lcd_problem *error);
/* Runs until has_ended is set, or until the first stimulus event at or after `until`. */
void board_run(board *self, lcd_ps until);

/* After the run, executes a few more instructions to set polled_register. */
void board_detect_polling_loop(board *self);

/* Returns the current program counter and the top of the stack. */
cpu_snapshot board_capture_snapshot(const board *self);
/* Returns the flash word at the byte `address`, or 0 if that is out of range. */
uint16_t board_read_flash_word(const board *self, uint32_t address);

/* Returns whether `pin` is configured as an output. */
static inline bool board_is_output(const board *self, int pin) {
    return self->ports[pin / 8].outputs >> pin % 8 & 1;
}

/* Returns the PORT bit of `pin`: its output level, or whether its pull-up is enabled. */
static inline bool board_get_port_level(const board *self, int pin) {
    return self->ports[pin / 8].levels >> pin % 8 & 1;
}

/* Internal to the board's source files. */

/* Returns the time of CPU cycle `cycle`. */
lcd_ps board_convert_cycles_to_ps(const board *self, avr_cycle_count_t cycle);

/* Installs the read and write handlers of the I/O port `io`. */
void pins_attach(board *self, avr_ioport_t *io);
/* Resolves each stimulus signal to a pin or an ADC channel. Returns false if a name is unknown or a
 * duplicate. */
bool pins_bind(board *self, lcd_problem *error);
/* Advances the stimulus to `now`, and exchanges the pin levels with it. */
void pins_advance_stimulus(board *self, lcd_ps now);
/* Schedules pins_advance_stimulus for the next CPU cycle, and then for each stimulus event. */
void pins_schedule_stimulus(board *self);

/* Replaces simavr's handlers of the TWI `io`. */
void twi_attach(board *self, avr_twi_t *io);
/* Returns whether the firmware has enabled the TWI. */
bool twi_is_enabled(const board *self);

/* Captures the output of the UART `io`. */
void uart_attach(board *self, avr_uart_t *io);
/* Returns the baud rate of UART `number`, or 0 if its receiver is disabled. */
int64_t uart_get_baud(const board *self, unsigned number);
/* Delivers line->byte to the UART that receives on `pin`, if there is one. */
void uart_receive_byte(board *self, int pin, const stimulus_signal *line);
/* Prints and clears the buffered line of UART output. */
void uart_flush_line(board *self);

#endif

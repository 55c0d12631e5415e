/* The TWI in master mode. It replaces simavr's, which has no bit timing and cannot be polled. */
#include "sources/avr/board.h"

enum { TWEN = 0x04, TWSTO = 0x10, TWSTA = 0x20, TWEA = 0x40, TWINT = 0x80 };
enum {
    STARTED = 0x08,
    RESTARTED = 0x10,
    WRITE_ADDRESS_ACKED = 0x18,
    BYTE_ACKED = 0x28,
    READ_ADDRESS_ACKED = 0x40,
    BYTE_READ = 0x50,
    NOT_ACKED = 0x08, /* added to one of the four above */
    NO_STATUS = 0xF8,
};

/* A bus with no device. */

static bool ignore_pins(lcd_port *, lcd_ps, lcd_pins) {
    return true;
}

static bool ignore_time(lcd_port *port, lcd_ps time) {
    return ignore_pins(port, time, (lcd_pins){0});
}

static lcd_pins get_released_lines(const lcd_port *) {
    return (lcd_pins){.z = LCD_SCL | LCD_SDA};
}

static lcd_driven get_empty_drive(const lcd_port *) {
    return (lcd_driven){0};
}

static lcd_port empty_bus = {ignore_pins, ignore_time, get_released_lines, get_empty_drive,
                             nullptr};

bool twi_is_enabled(const board *self) {
    return self->twi.io && (self->avr->data[self->twi.io->r_twcr] & TWEN);
}

static avr_cycle_count_t on_operation_done(avr_t *avr, avr_cycle_count_t, void *context) {
    board_twi *twi = context;
    avr->data[twi->io->r_twcr] &= (uint8_t)~TWSTO;
    avr_regbit_setto_raw(avr, twi->io->twsr, twi->status);
    if (twi->status != NO_STATUS)
        avr_raise_interrupt(avr, &twi->io->twi);
    return 0;
}

static uint8_t transfer_byte(board_twi *twi, uint8_t control, uint8_t *data) {
    if (twi->phase == TWI_READING) {
        *data = lcd_i2c_master_read(&twi->master, control & TWEA);
        return BYTE_READ + (control & TWEA ? 0 : NOT_ACKED);
    }
    uint8_t nack_offset = lcd_i2c_master_write(&twi->master, *data) ? 0 : NOT_ACKED;
    if (twi->phase == TWI_WRITING)
        return BYTE_ACKED + nack_offset;
    if (!lcd_expander_has_address(LCD_PCF8574, (unsigned)twi->address))
        twi->address = *data >> 1;
    twi->phase = *data & 1 ? TWI_READING : TWI_WRITING;
    return (uint8_t)((*data & 1 ? READ_ADDRESS_ACKED : WRITE_ADDRESS_ACKED) + nack_offset);
}

static uint8_t start_operation(board_twi *twi, uint8_t control, uint8_t *data) {
    if ((control & TWSTO) && twi->phase != TWI_IDLE) {
        lcd_i2c_master_stop(&twi->master);
        twi->phase = TWI_IDLE;
    }
    if (!(control & TWSTA))
        return twi->phase == TWI_IDLE ? NO_STATUS : transfer_byte(twi, control, data);
    uint8_t status = twi->phase == TWI_IDLE ? STARTED : RESTARTED;
    lcd_i2c_master_start(&twi->master);
    twi->phase = TWI_ADDRESSING;
    return status;
}

/* The operation is applied to the bus immediately, and TWINT is set after its duration. */
static void on_control_write(avr_t *avr, avr_io_addr_t address, uint8_t control, void *context) {
    board *self = context;
    board_twi *twi = &self->twi;
    avr->data[address] = (uint8_t)((control & ~TWINT) | (~control & avr->data[address] & TWINT));
    if (!(control & TWEN)) {
        avr_cycle_timer_cancel(avr, on_operation_done, twi);
        twi->phase = TWI_IDLE;
        twi->master.in_transfer = false;
        return;
    }
    if (avr->data[address] & TWINT)
        avr_raise_interrupt(avr, &twi->io->twi);
    if (!(control & TWINT))
        return;
    avr_clear_interrupt(avr, &twi->io->twi);
    lcd_ps now = board_convert_cycles_to_ps(self, avr->cycle + 2);
    if (!self->has_ended)
        self->wiring->on_output_change(self->wiring, self, now);
    unsigned divider = (unsigned)avr->data[twi->io->r_twbr]
                       << 2 * avr_regbit_get(avr, twi->io->twps);
    twi->master.port = self->wiring->twi && !self->has_ended ? self->wiring->twi : &empty_bus;
    twi->master.period = board_convert_cycles_to_ps(self, 16 + 2 * divider);
    twi->master.now = now > twi->master.now ? now : twi->master.now;
    twi->status = start_operation(twi, control, &avr->data[twi->io->r_twdr]);
    avr_cycle_count_t end = (avr_cycle_count_t)lcd_time_to_tick(twi->master.now, avr->frequency);
    avr_cycle_timer_register(avr, end - avr->cycle, on_operation_done, twi);
}

void twi_attach(board *self, avr_twi_t *io) {
    self->twi.io = io;
    io->twi.raise_sticky = 1;
    self->avr->io[AVR_DATA_TO_IO(io->r_twcr)].w.c = on_control_write;
    self->avr->io[AVR_DATA_TO_IO(io->r_twcr)].w.param = self;
    self->avr->io[AVR_DATA_TO_IO(io->r_twdr)].w.c = nullptr;
    self->avr->io[AVR_DATA_TO_IO(io->r_twdr)].r.c = nullptr;
}

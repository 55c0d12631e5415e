/* The I/O ports, and their connection to the stimulus. Raising a pin's IRQ cannot supply read data,
 * because each write to PORT raises the pull-ups again, so these handlers wrap simavr's. */
#include "sources/avr/board.h"

#include <simavr/avr_adc.h>
#include <stdlib.h>
#include <strings.h>

enum { ADC_CHANNELS = 16, ADC_BITS = 10, JUMP_TO_ITSELF = 0xCFFF };

/* An I/O access takes effect in an instruction's last cycle; avr->cycle is its first. */
static avr_cycle_count_t get_access_end_cycle(const board *self) {
    uint16_t word = board_read_flash_word(self, self->avr->pc);
    bool is_in_or_out = word >> 12 == 0xB;
    bool is_skip = (word & 0xFD00) == 0x9900;
    return self->avr->cycle + (is_in_or_out || is_skip ? 1 : 2);
}

static bool is_watched(const board *self, unsigned port, uint8_t pins) {
    for (size_t i = 0; i < self->inputs->signal_count; i++)
        if (!self->inputs->signals[i].driven && self->signal_pins[i] / 8 == (int)port &&
            (pins >> self->signal_pins[i] % 8 & 1))
            return true;
    return false;
}

static void on_write(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    board_port *port = context;
    board *self = port->mcu;
    const avr_ioport_t *io = port->io;
    /* SBI on PIN toggles one bit, where simavr would toggle each that is high. */
    uint16_t word = board_read_flash_word(self, avr->pc);
    if (address == io->r_pin && (word & 0xFD00) == 0x9800)
        value = word & 0x0200 ? (uint8_t)(1 << (word & 7)) : 0;
    const register_write_handler *original = &port->handlers[address == io->r_port  ? 0
                                                             : address == io->r_ddr ? 1
                                                                                    : 2];
    original->write(avr, address, value, original->context);

    uint8_t changed =
        (avr->data[io->r_ddr] ^ port->outputs) | (avr->data[io->r_port] ^ port->levels);
    if (!changed || self->has_ended)
        return;
    port->outputs = avr->data[io->r_ddr];
    port->levels = avr->data[io->r_port];
    self->wiring->on_output_change(self->wiring, self,
                                   board_convert_cycles_to_ps(self, get_access_end_cycle(self)));
    if (self->inputs->signal_count > 0 && is_watched(self, (unsigned)(port - self->ports), changed))
        pins_schedule_stimulus(self);
}

/* A press drives the opposite of the pull-up state, unless a step has set the level. */
static bool get_input_level(const board *self, size_t signal) {
    const stimulus_signal *input = &self->inputs->signals[signal];
    return input->value !=
           (!input->has_level && board_get_port_level(self, self->signal_pins[signal]));
}

static uint8_t on_read(avr_t *, avr_io_addr_t, void *context) {
    const board_port *port = context;
    board *self = port->mcu;
    self->polled_port = (int)(port - self->ports);
    uint8_t levels = port->levels;
    for (size_t i = 0; i < self->inputs->signal_count; i++)
        if (self->inputs->signals[i].driven && self->signal_pins[i] / 8 == self->polled_port)
            levels ^= (uint8_t)((get_input_level(self, i) !=
                                 board_get_port_level(self, self->signal_pins[i]))
                                << self->signal_pins[i] % 8);
    /* The input synchronizer samples the pin 1.5 cycles before the read. */
    lcd_ps time = board_convert_cycles_to_ps(self, 2 * get_access_end_cycle(self) - 3) / 2;
    levels = self->wiring->read_inputs(self->wiring, self, self->has_ended ? 0 : time,
                                       (unsigned)self->polled_port, levels);
    return (levels & ~port->outputs) | (port->levels & port->outputs);
}

void pins_attach(board *self, avr_ioport_t *io) {
    board_port *port = &self->ports[io->name - 'A'];
    *port = (board_port){.mcu = self, .io = io};
    const avr_io_addr_t registers[] = {io->r_port, io->r_ddr, io->r_pin};
    for (size_t i = 0; i < LCD_COUNT_OF(registers); i++) {
        size_t index = (size_t)AVR_DATA_TO_IO(registers[i]);
        port->handlers[i] =
            (register_write_handler){self->avr->io[index].w.c, self->avr->io[index].w.param};
        self->avr->io[index].w.c = on_write;
        self->avr->io[index].w.param = port;
    }
    self->avr->io[AVR_DATA_TO_IO(io->r_pin)].r.c = on_read;
    self->avr->io[AVR_DATA_TO_IO(io->r_pin)].r.param = port;
}

bool board_find_pin(const board *self, const char *name, int *pin, lcd_problem *error) {
    *pin = avr_parse_pin_name(self->pinout, name);
    const char *board_name = self->pinout->board;
    return (*pin != AVR_NO_PIN && self->ports[*pin / 8].io) ||
           LCD_FAIL(error, "the %s has no pin '%s'; name one as PB3%s%s", self->avr->mmcu, name,
                    board_name ? ", or as 11 or A0 on an Arduino " : "",
                    board_name ? board_name : "");
}

bool pins_bind(board *self, lcd_problem *error) {
    for (size_t i = 0; i < self->inputs->signal_count; i++) {
        stimulus_signal *signal = &self->inputs->signals[i];
        char *end = nullptr;
        long channel =
            strncasecmp(signal->name, "adc", 3) == 0 ? strtol(signal->name + 3, &end, 10) : -1;
        bool is_analog = channel >= 0 && channel < ADC_CHANNELS && end > signal->name + 3 &&
                         !*end && signal->driven &&
                         avr_io_getirq(self->avr, AVR_IOCTL_ADC_GETIRQ, 0);
        signal->width = is_analog ? ADC_BITS : 1;
        if (is_analog)
            self->signal_pins[i] = AVR_PINS + (int)channel;
        else if (!board_find_pin(self, signal->name, &self->signal_pins[i], error))
            return LCD_FAIL_IN(error, "%s: ", signal->origin);
        for (size_t other = 0; other < i; other++)
            if (self->signal_pins[other] == self->signal_pins[i])
                return LCD_FAIL(error, "%s: %s and %s are the same pin; use one name",
                                signal->origin, signal->name, self->inputs->signals[other].name);
    }
    return true;
}

static void read_watched_pins(board *self) {
    for (size_t i = 0; i < self->inputs->signal_count; i++)
        if (!self->inputs->signals[i].driven)
            self->inputs->signals[i].value = board_get_port_level(self, self->signal_pins[i]);
}

/* Triggers pin interrupts. Reads of PIN go through on_read instead. */
static void raise_pin_irq(board *self, size_t signal) {
    const stimulus_signal *input = &self->inputs->signals[signal];
    int pin = self->signal_pins[signal];
    avr_ioport_t *io = self->ports[pin / 8].io;
    uint8_t mask = (uint8_t)(1 << pin % 8);
    uint8_t level = get_input_level(self, signal) ? mask : 0;
    uint8_t driven_mask = input->has_level || input->value ? mask : 0;
    io->external.pull_mask = (io->external.pull_mask & ~mask) | driven_mask;
    io->external.pull_value = (io->external.pull_value & ~mask) | (level & driven_mask);
    if (!board_is_output(self, pin))
        avr_raise_irq(io->io.irq + pin % 8, level != 0);
}

static void apply_driven_pins(board *self) {
    for (size_t i = 0; i < self->inputs->signal_count; i++) {
        stimulus_signal *signal = &self->inputs->signals[i];
        int pin = self->signal_pins[i];
        signal->is_pulled_up = pin < AVR_PINS && board_get_port_level(self, pin);
        uint32_t full_scale = (1 << ADC_BITS) - 1;
        if (pin >= AVR_PINS)
            avr_raise_irq(avr_io_getirq(self->avr, AVR_IOCTL_ADC_GETIRQ, pin - AVR_PINS),
                          ((uint32_t)signal->value * self->avr->avcc + full_scale - 1) /
                              full_scale);
        else if (signal->driven)
            raise_pin_irq(self, i);
        if (signal->byte >= 0)
            uart_receive_byte(self, pin, signal);
    }
}

void pins_advance_stimulus(board *self, lcd_ps now) {
    self->now = now;
    read_watched_pins(self);
    self->has_ended = !stimulus_advance(self->inputs, now);
    self->is_paused = now >= self->pause_at;
    apply_driven_pins(self);
}

static avr_cycle_count_t on_stimulus_timer(avr_t *avr, avr_cycle_count_t, void *context) {
    board *self = context;
    if (self->has_ended)
        return 0;
    self->snapshot = board_capture_snapshot(self);
    self->has_halted = !avr->sreg[S_I] && board_read_flash_word(self, avr->pc) == JUMP_TO_ITSELF &&
                       !avr_regbit_get(avr, self->watchdog_enable_bit);
    lcd_ps due = self->inputs->next_event;
    lcd_ps now = board_convert_cycles_to_ps(self, avr->cycle);
    pins_advance_stimulus(self, now < due ? now : due);
    avr_cycle_count_t next =
        (avr_cycle_count_t)lcd_time_to_tick(self->inputs->next_event, avr->frequency);
    return next > avr->cycle ? next : avr->cycle + 1;
}

void pins_schedule_stimulus(board *self) {
    avr_cycle_timer_register(self->avr, 1, on_stimulus_timer, self);
}

/* Prints the output of the UARTs, and delivers the stimulus's bytes to them. */
#include "sources/avr/board.h"

#include "base/escape.h"

#include <inttypes.h>

enum { MAX_PRINTED_BYTES = 1 << 16, TOLERANCE_PERCENT = 5, FRAME_BITS = 10 };

void uart_flush_line(board *self) {
    board_uarts *uarts = &self->uarts;
    uarts->line[uarts->length] = '\0';
    if (uarts->length > 0 && uarts->out && uarts->printed <= MAX_PRINTED_BYTES) {
        (void)fputs("uart: ", uarts->out);
        lcd_print_escaped(uarts->out, uarts->line);
        (void)fputc('\n', uarts->out);
        uarts->printed += self->inputs->driver ? 0 : uarts->length;
        if (uarts->printed > MAX_PRINTED_BYTES && self->inputs->session)
            lcd_add_note(&self->inputs->session->assumptions, "UART output after %s is not shown",
                         lcd_describe_time(self->now).text);
    }
    uarts->length = 0;
}

static void on_output(avr_irq_t *, uint32_t byte, void *context) {
    board *self = context;
    bool ends_line = byte == '\n' || byte == '\r' || byte == '\0';
    if (self->has_ended)
        return;
    if (!ends_line)
        self->uarts.line[self->uarts.length++] = (char)byte;
    if (ends_line || self->uarts.length + 1 == sizeof self->uarts.line)
        uart_flush_line(self);
}

void uart_attach(board *self, avr_uart_t *io) {
    self->uarts.io[(io->name - '0') % AVR_UARTS] = io;
    io->flags = 0; /* disables simavr's own printing and sleeping */
    avr_irq_register_notify(io->io.irq + UART_IRQ_OUTPUT, on_output, self);
}

static unsigned get_cycles_per_bit(avr_t *avr, const avr_uart_t *io) {
    unsigned divider = avr_regbit_get(avr, io->ubrrl) | (unsigned)avr_regbit_get(avr, io->ubrrh)
                                                            << 8;
    return (divider + 1) * (avr_regbit_get(avr, io->u2x) ? 8 : 16);
}

int64_t uart_get_baud(const board *self, unsigned number) {
    const avr_uart_t *io = self->uarts.io[number];
    return io && avr_regbit_get(self->avr, io->rxen)
               ? self->avr->frequency / get_cycles_per_bit(self->avr, io)
               : 0;
}

void uart_receive_byte(board *self, int pin, const stimulus_signal *line) {
    for (unsigned number = 0; number < AVR_UARTS; number++) {
        avr_uart_t *io = self->uarts.io[number];
        if (!io || avr_get_listed_pin(self->pinout->receivers, number) != pin)
            continue;
        int64_t baud = uart_get_baud(self, number);
        if (imaxabs(baud - line->baud) * 100 <= TOLERANCE_PERCENT * line->baud) {
            io->cycles_per_byte = FRAME_BITS * get_cycles_per_bit(self->avr, io);
            avr_raise_irq(io->io.irq + UART_IRQ_INPUT, (uint32_t)line->byte);
        } else if (self->inputs->session && !self->uarts.has_reported_loss) {
            self->uarts.has_reported_loss = true;
            lcd_notes *notes = &self->inputs->session->assumptions;
            lcd_short_text time = lcd_describe_time(self->now);
            if (baud == 0)
                lcd_add_note(notes,
                             "the UART was not yet receiving at %s, and lost a byte; send it later",
                             time.text);
            else
                lcd_add_note(notes,
                             "the UART ran at %" PRId64 " baud, and lost bytes sent at %" PRId64
                             "; check the rate and --clock",
                             baud, line->baud);
        }
    }
}

#include "sources/avr/board.h"

#include "base/memory.h"

#include <ctype.h>
#include <fcntl.h>
#include <simavr/avr_eeprom.h>
#include <simavr/avr_extint.h>
#include <simavr/avr_watchdog.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    /* The full address ranges, because simavr accesses memory before it checks the address. */
    DATA_SPACE = 1 << 16,
    PROGRAM_SPACE = (1 << 24) + 4,
    MAX_CYCLES_PER_RUN = 1 << 16,
    MAX_LOOP_INSTRUCTIONS = 2000,
    SUPPLY_MV = 5000,
    INVALID_OPCODE = 0x0001,
};

/* simavr's logger has no context parameter. */
static board *running_board;

static void write_invalid_opcode(avr_t *avr, uint32_t address) {
    avr->flash[address] = INVALID_OPCODE;
    avr->flash[address + 1] = 0;
}

static void record_crash(board *self, const char *reason) {
    if (self->has_ended)
        return;
    self->crash_reason = reason;
    self->snapshot = board_capture_snapshot(self);
    self->now = board_convert_cycles_to_ps(self, self->avr->cycle);
    self->has_ended = true;
    self->avr->state = cpu_Crashed;
}

static void on_log(avr_t *avr, const int, const char *format, va_list) {
    if (!running_board || !avr)
        return;
    if (strstr(format, "Invalid Opcode"))
        record_crash(running_board, avr->pc != 0 ? "it executed an invalid opcode"
                                    : avr->interrupts.running_ptr > 0
                                        ? "it restarted in an interrupt, as when one has no handler"
                                        : "it jumped to address 0, as through a null pointer");
    else if (strstr(format, "Invalid write"))
        record_crash(running_board, "it wrote outside its RAM");
    else if (strstr(format, "Invalid read"))
        record_crash(running_board, "it read outside its RAM");
    else if (strstr(format, "WATCHDOG: timer fired without"))
        record_crash(running_board, "the watchdog reset it");
}

static void on_reset(avr_io_t *io) {
    record_crash((board *)io, "the watchdog reset it");
}

static void skip_sleep(avr_t *, avr_cycle_count_t) {
}

/* Returns the initialized MCU, or nullptr. simavr omits name suffixes: an ATmega32A is its
 * ATmega32. */
static avr_t *create_mcu(const char *mcu) {
    char name[32] = "";
    for (size_t i = 0; mcu[i] && i + 1 < sizeof name; i++)
        name[i] = (char)tolower((unsigned char)mcu[i]);
    avr_t *avr = nullptr;
    for (size_t end = strlen(name);
         end > 0 && !(avr = avr_make_mcu_by_name(name)) && strchr("apl", name[end - 1]);)
        name[--end] = '\0';
    if (!avr)
        return nullptr;
    /* avr_init prints the MCU's missing ports to standard output; discard that. */
    (void)fflush(stdout);
    int saved_stdout = dup(STDOUT_FILENO);
    int null_device = open("/dev/null", O_WRONLY);
    if (saved_stdout >= 0 && null_device >= 0)
        dup2(null_device, STDOUT_FILENO);
    avr_init(avr);
    (void)fflush(stdout);
    if (saved_stdout >= 0)
        dup2(saved_stdout, STDOUT_FILENO);
    close(saved_stdout);
    close(null_device);
    return avr;
}

bool board_has_core(const board *self, const char *mcu) {
    LCD_AUTO_FREE avr_t *other = create_mcu(mcu);
    bool is_same = other && strcmp(other->mmcu, self->avr->mmcu) == 0;
    if (other)
        avr_terminate(other);
    return is_same;
}

static void grow_memory(uint8_t **memory, size_t size, size_t new_size) {
    uint8_t *grown = memcpy(lcd_allocate(new_size, 1), *memory, size);
    free(*memory);
    *memory = grown;
}

static bool load_image(avr_t *avr, const avr_image *image, lcd_problem *error) {
    bool flash_fits = image->flash.size <= avr->flashend + 1;
    if (!flash_fits || image->eeprom.size > avr->e2end + 1)
        return LCD_FAIL(error, "%s needs %u bytes of %s, and the %s has %u; check --mcu",
                        image->path, flash_fits ? image->eeprom.size : image->flash.size,
                        flash_fits ? "EEPROM" : "flash", avr->mmcu,
                        (flash_fits ? avr->e2end : avr->flashend) + 1);
    grow_memory(&avr->data, (size_t)avr->ramend + 1, DATA_SPACE);
    grow_memory(&avr->flash, (size_t)avr->flashend + 1, PROGRAM_SPACE);
    for (uint32_t address = 0; address < avr->flashend; address += 2)
        write_invalid_opcode(avr, address);
    memcpy(avr->flash, image->flash.bytes, image->flash.size);
    if (image->eeprom.size > 0)
        avr_ioctl(avr, AVR_IOCTL_EEPROM_SET,
                  &(avr_eeprom_desc_t){image->eeprom.bytes, 0, image->eeprom.size});
    return true;
}

bool board_open(board *self, const avr_image *image, const char *mcu, int64_t hz,
                lcd_problem *error) {
    running_board = nullptr;
    avr_global_logger_set(on_log);
    *self = (board){.reset_listener = {.kind = "lcdsim", .reset = on_reset},
                    .avr = create_mcu(mcu),
                    .twi.address = -1,
                    .polled_port = -1};
    avr_t *avr = self->avr;
    if (!avr)
        return LCD_FAIL(error,
                        "simavr has no MCU '%s'; give --mcu one such as atmega328p, "
                        "atmega168, atmega32, atmega16 or atmega2560",
                        mcu);
    if (!load_image(avr, image, error))
        return false;
    self->pinout = avr_find_pinout(avr->mmcu);
    avr->frequency = (uint32_t)hz;
    avr->vcc = avr->avcc = avr->aref = SUPPLY_MV;
    avr->sleep = skip_sleep;
    for (avr_io_t *io = avr->io_port; io; io = io->next) {
        if (strcmp(io->kind, "port") == 0)
            pins_attach(self, (avr_ioport_t *)io);
        else if (strcmp(io->kind, "twi") == 0)
            twi_attach(self, (avr_twi_t *)io);
        else if (strcmp(io->kind, "uart") == 0)
            uart_attach(self, (avr_uart_t *)io);
        else if (strcmp(io->kind, "watchdog") == 0)
            self->watchdog_enable_bit = ((avr_watchdog_t *)io)->wde;
    }
    /* Strict level triggering would make simavr poll a low pin on every cycle. */
    for (unsigned n = 0; n < EXTINT_COUNT; n++)
        avr_extint_set_strict_lvl_trig(avr, (uint8_t)n, 0);
    avr_register_io(avr, &self->reset_listener);
    return true;
}

void board_close(board *self) {
    running_board = nullptr;
    if (self->avr)
        avr_terminate(self->avr);
    free(self->avr);
    self->avr = nullptr;
}

bool board_begin(board *self, board_wiring *wiring, stimulus *inputs, lcd_session *session,
                 lcd_problem *error) {
    self->wiring = wiring;
    self->inputs = inputs;
    if (!pins_bind(self, error) || !stimulus_begin(inputs, session, self->avr->frequency, 0, error))
        return false;
    running_board = self;
    wiring->on_output_change(wiring, self, 0);
    pins_advance_stimulus(self, 0);
    pins_schedule_stimulus(self);
    avr_run(self->avr);
    write_invalid_opcode(self->avr, 0);
    self->avr->run_cycle_limit = MAX_CYCLES_PER_RUN;
    return true;
}

void board_run(board *self, lcd_ps until) {
    self->pause_at = until;
    for (self->is_paused = false; !self->has_ended && !self->is_paused;) {
        if (self->has_halted) {
            pins_advance_stimulus(self, self->inputs->next_event);
            continue;
        }
        int state = avr_run(self->avr);
        if (state == cpu_Done) {
            self->snapshot = board_capture_snapshot(self);
            self->has_halted = true;
        } else if (state != cpu_Running && state != cpu_Sleeping) {
            record_crash(self, "it executed past the end of its flash");
        }
    }
}

static void identify_polled_register(board *self, lcd_short_text *name) {
    uint16_t word = board_read_flash_word(self, self->avr->pc);
    unsigned address = (word & 0xF800) == 0xB000   ? 32U + ((word >> 5 & 0x30) | (word & 0xF))
                       : (word & 0xFD00) == 0x9900 ? 32U + (word >> 3 & 0x1F)
                       : (word & 0xFE0F) == 0x9000 ? board_read_flash_word(self, self->avr->pc + 2)
                                                   : 0;
    bool is_uart = false;
    for (unsigned n = 0; n < AVR_UARTS; n++)
        is_uart |= self->uarts.io[n] && address == self->uarts.io[n]->r_ucsra;
    if (self->polled_port >= 0)
        (void)snprintf(name->text, sizeof name->text, "PIN%c", 'A' + self->polled_port);
    else if (is_uart || (self->twi.io && address == self->twi.io->r_twcr))
        (void)snprintf(name->text, sizeof name->text, is_uart ? "the UART" : "the TWI");
}

/* With interrupts disabled, a loop is endless if an iteration leaves the registers unchanged. */
void board_detect_polling_loop(board *self) {
    avr_t *avr = self->avr;
    if (self->crash_reason || self->has_halted)
        return;
    avr->run_cycle_limit = avr->run_cycle_count = 1;
    for (unsigned step = 0; step < MAX_LOOP_INSTRUCTIONS && avr->interrupts.running_ptr > 0; step++)
        avr_run(avr);
    self->snapshot = board_capture_snapshot(self);
    self->polled_port = -1;
    uint8_t registers[32];
    lcd_short_text polled_register = {""};
    for (unsigned step = 0; step < MAX_LOOP_INSTRUCTIONS && avr->state == cpu_Running; step++) {
        identify_polled_register(self, &polled_register);
        bool is_loop_start = avr->pc == self->snapshot.pc;
        if (is_loop_start && step > 0 && memcmp(registers, avr->data, sizeof registers) == 0) {
            self->polled_register = polled_register;
            return;
        }
        if (is_loop_start)
            memcpy(registers, avr->data, sizeof registers);
        avr->sreg[S_I] = 0;
        avr_run(avr);
    }
}

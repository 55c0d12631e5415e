/* The benchmark baseline: runs an ELF file in simavr on an ATmega328P at 16 MHz, with no LCD.
 * Usage: bare-avr ELF_FILE SECONDS */
#include <simavr/avr_extint.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    static elf_firmware_t firmware;
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    if (argc != 3 || !avr || avr_init(avr) != 0 || elf_read_firmware(argv[1], &firmware) != 0)
        return 2;
    firmware.frequency = 16000000;
    avr_load_firmware(avr, &firmware);
    /* Level-triggered interrupt polling and UART sleeps would slow the baseline, so they are
     * disabled. */
    avr_extint_set_strict_lvl_trig(avr, 0, 0);
    avr_extint_set_strict_lvl_trig(avr, 1, 0);
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &(uint32_t){0});
    for (uint64_t end = strtoull(argv[2], NULL, 10) * avr->frequency; avr->cycle < end;)
        if (avr_run(avr) != cpu_Running)
            return 1;
    return 0;
}

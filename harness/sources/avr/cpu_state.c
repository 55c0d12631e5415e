/* Reads the state of the simulated CPU. */
#include "sources/avr/board.h"

#include <simavr/sim_core.h>
#include <string.h>

uint16_t board_read_flash_word(const board *self, uint32_t address) {
    const uint8_t *flash = self->avr->flash;
    return address < self->avr->flashend ? (uint16_t)(flash[address] | flash[address + 1] << 8) : 0;
}

cpu_snapshot board_capture_snapshot(const board *self) {
    cpu_snapshot snapshot = {.pc = self->avr->pc};
    size_t top = (size_t)_avr_sp_get(self->avr) + 1;
    size_t count = top <= self->avr->ramend ? self->avr->ramend + 1 - top : 0;
    memcpy(snapshot.stack, self->avr->data + top,
           count < sizeof snapshot.stack ? count : sizeof snapshot.stack);
    return snapshot;
}

lcd_ps board_convert_cycles_to_ps(const board *self, avr_cycle_count_t cycle) {
    return lcd_tick_to_time((int64_t)cycle, self->avr->frequency);
}

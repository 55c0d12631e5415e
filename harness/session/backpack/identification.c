/* Identifies the backpack of a recording: its address, its pin map, and the module's state when the
 * recording starts. */
#include "base/memory.h"
#include "inference/scoring/scorer.h"
#include "inference/start.h"
#include "session/backpack/internal.h"

#include <stdlib.h>

static void collect_strobes(lcd_board board, const lcd_byte_sample *sample,
                            lcd_start_evidence *evidence) {
    for (size_t i = 0; i < sample->count && evidence->count < LCD_START_STROBES; i++) {
        const lcd_written_byte *written = &sample->bytes[i];
        lcd_pins before = board.chip_pins;
        lcd_board_write(&board, written->byte, written->is_first);
        if (lcd_is_strobing(before) && !lcd_is_strobing(board.chip_pins))
            evidence->strobes[evidence->count++] =
                (lcd_start_strobe){written->time, before.level | (before.z & LCD_DB)};
        evidence->end = written->time;
    }
}

lcd_start lcd_backpack_infer_start(const lcd_backpack *backpack, int address,
                                   const lcd_backpack_map *map, bool *is_uncertain) {
    const lcd_byte_sample *sample = backpack->log.devices[address].sample;
    const lcd_config *config = lcd_session_get_config(backpack->session);
    if (!sample->is_from_start || !backpack->log.may_be_warm)
        return LCD_START_COLD;
    LCD_AUTO_FREE lcd_start_evidence *evidence = lcd_allocate(1, sizeof *evidence);
    evidence->begin = backpack->first_time;
    evidence->expects_cold = !backpack->source.capture;
    collect_strobes(lcd_bus_log_create_board(&backpack->log, sample, map), sample, evidence);
    lcd_start_inference verdict = lcd_infer_start(evidence, &config->ic);
    if (is_uncertain)
        *is_uncertain = verdict.uncertain;
    return verdict.start;
}

static void select_start(lcd_backpack *backpack) {
    bool is_uncertain = false;
    lcd_start start =
        lcd_backpack_infer_start(backpack, backpack->address, &backpack->board.map, &is_uncertain);
    if (start == LCD_START_COLD)
        return;
    lcd_session_restart(backpack->session, start);
    backpack->began_in_mid_stream = backpack->awaits_first_byte = true;
    lcd_add_note(
        &backpack->session->assumptions,
        "the file starts in mid-stream: the module is taken as initialised and on, and until "
        "an address is set, text goes from the first cell%s",
        is_uncertain ? "; the nibble phase is uncertain, so the text may be wrong" : "");
}

bool lcd_backpack_can_identify(const lcd_backpack *backpack) {
    const lcd_bus_log *log = &backpack->log;
    int address = backpack->address == LCD_NO_ADDRESS ? lcd_bus_log_find_best_address(log)
                                                      : backpack->address;
    if (address == LCD_NO_ADDRESS || !log->devices[address].sample)
        return false;
    lcd_map_ranking ranking = lcd_bus_log_rank_maps(log, (unsigned)address);
    bool is_uncertain = false;
    lcd_backpack_infer_start(backpack, address, &log->maps[ranking.best], &is_uncertain);
    return ranking.best_bits >= 2 * LCD_DECISIVE_MARGIN_BITS &&
           ranking.best_bits - LCD_DECISIVE_MARGIN_BITS >= ranking.next_bits && !is_uncertain;
}

void lcd_backpack_identify(lcd_backpack *backpack) {
    const lcd_bus_log *log = &backpack->log;
    if (backpack->address == LCD_NO_ADDRESS)
        backpack->address = lcd_bus_log_find_best_address(log);
    const lcd_byte_sample *sample =
        backpack->address == LCD_NO_ADDRESS ? nullptr : log->devices[backpack->address].sample;
    backpack->is_foreign = lcd_bus_log_describe_foreign_device(log, backpack->address) != nullptr;
    if (sample && !backpack->is_foreign) {
        lcd_map_ranking ranking = lcd_bus_log_rank_maps(log, (unsigned)backpack->address);
        /* Traffic that fits no map is most likely a faulty driver on the most common backpack. */
        size_t map =
            backpack->has_map || ranking.best_bits < LCD_DECISIVE_MARGIN_BITS ? 0 : ranking.best;
        if (!backpack->has_map && !log->may_be_warm &&
            lcd_bus_log_lacks_iodir_write(log, (unsigned)backpack->address))
            while (log->maps[map].expander != LCD_MCP23008)
                map++;
        backpack->board = lcd_bus_log_create_board(log, sample, &log->maps[map]);
        backpack->has_map = true;
        select_start(backpack);
    }
    if (backpack->first_time != LCD_NEVER)
        lcd_backpack_set_initial_pins(backpack, backpack->first_time);
}

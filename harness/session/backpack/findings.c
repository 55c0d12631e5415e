/* Checks that the driver and the backpack use the same pin map, and adds the backpack's notes. */
#include "base/memory.h"
#include "base/string_builder.h"
#include "inference/scoring/scorer.h"
#include "session/backpack/internal.h"

#include <inttypes.h>
#include <stdlib.h>

/* An initialization takes at least this many bytes. */
enum { MIN_INITIALIZATION_BYTES = 8 };

static bool is_named(const lcd_backpack *backpack) {
    return backpack->session->settings.backpack_name != nullptr;
}

static bool lacks_iodir_write(const lcd_backpack *backpack) {
    return lcd_bus_log_lacks_iodir_write(&backpack->log, (unsigned)backpack->address);
}

/* The map */

static void start_alternative(lcd_backpack *backpack, const lcd_backpack_map *map) {
    const lcd_settings *settings = &backpack->session->settings;
    const lcd_byte_sample *sample = lcd_backpack_get_device(backpack)->sample;
    lcd_config config = *lcd_session_get_config(backpack->session);
    config.observer = (lcd_observer){0};
    config.start = lcd_backpack_infer_start(backpack, backpack->address, map, nullptr);
    lcd_alternative_module *alternative = backpack->alternative =
        lcd_allocate(1, sizeof *alternative);
    alternative->board = lcd_bus_log_create_board(&backpack->log, sample, map);
    lcd_model_init(&alternative->model, &config);
    for (size_t i = 0; i < sample->count; i++)
        if (!settings->at_given || sample->bytes[i].time <= settings->at)
            lcd_alternative_module_write(alternative, &sample->bytes[i]);
}

static bool has_better_map(const lcd_backpack *backpack) {
    const lcd_map_ranking *ranking = &backpack->ranking;
    return ranking->best_bits >= LCD_DECISIVE_MARGIN_BITS &&
           ranking->best_bits - LCD_DECISIVE_MARGIN_BITS >= backpack->map_score;
}

void lcd_backpack_compare_maps(lcd_backpack *backpack) {
    const lcd_bus_log *log = &backpack->log;
    unsigned address = (unsigned)backpack->address;
    if (backpack->has_compared_maps || !lcd_backpack_get_device(backpack)->sample)
        return;
    backpack->has_compared_maps = true;
    backpack->ranking = lcd_bus_log_rank_maps(log, address);
    backpack->map_score = lcd_bus_log_score_map(log, address, &backpack->board.map);
    const lcd_map_ranking *ranking = &backpack->ranking;
    if (is_named(backpack) && has_better_map(backpack) &&
        ranking->best_bits - LCD_DECISIVE_MARGIN_BITS >= ranking->next_bits)
        start_alternative(backpack, &log->maps[ranking->best]);
}

static void describe_map(lcd_string_builder *text, const lcd_backpack_map *map) {
    static const char *const names[] = {"RS", "R/W", "E", "E2", "DB4", "DB5", "DB6", "DB7"};
    lcd_string_append(text, "%s (%s:", map->name, lcd_expander_get_name(map->expander));
    for (lcd_backpack_wire wire = 0; wire < LCD_WIRE_BACKLIGHT; wire++)
        if (map->pins[wire])
            lcd_string_append(text, " %s=%d", names[wire], __builtin_ctz(map->pins[wire]));
    lcd_string_append(text, ")");
}

static void report_wiring(lcd_backpack *backpack) {
    lcd_session *session = backpack->session;
    lcd_alternative_module *alternative = backpack->alternative;
    LCD_CLEANUP(lcd_string_free) lcd_string_builder text = {};
    lcd_string_append(&text, "the driver uses the pin map of ");
    describe_map(&text, &alternative->board.map);
    lcd_string_append(&text, ", but the backpack is ");
    describe_map(&text, &backpack->board.map);
    lcd_ps first = lcd_backpack_get_device(backpack)->sample->bytes[0].time;
    lcd_session_add_finding(session, (lcd_finding){.rule = LCD_RULE_WIRING, .time = first}, 1,
                            "%s. Give the driver the backpack's pins, or name the backpack %s.",
                            text.text, alternative->board.map.name);
    lcd_screen screen;
    lcd_model_finish(&alternative->model, backpack->now);
    lcd_model_screen(&alternative->model, &screen);
    if (lcd_glass_count_chips(&session->settings.module.glass) == 1)
        lcd_session_set_screen_if_rewired(session, &screen);
}

/* Rejects the run unless the inferred map is certain. */
static void check_inferred_map(lcd_backpack *backpack) {
    const lcd_map_ranking *ranking = &backpack->ranking;
    const lcd_backpack_map *maps = backpack->log.maps;
    if (!backpack->log.may_be_warm && lacks_iodir_write(backpack))
        lcd_session_reject(backpack->session,
                           "no strobe: the host writes to the port of an MCP23008 at 0x%02X, whose "
                           "pins are still inputs; write 0x00 to IODIR, register 0, first",
                           backpack->address);
    else if (ranking->best_bits < LCD_DECISIVE_MARGIN_BITS)
        lcd_session_reject(
            backpack->session,
            "the bytes written to 0x%02X are too few, or make no sense to a module under any known "
            "pin map; if they are meant for one, name its map with --backpack NAME "
            "(`lcdsim modules` lists them), or write a table for it",
            backpack->address);
    else if (has_better_map(backpack))
        lcd_session_reject(backpack->session,
                           "the first strobe did not show which backpack the driver is for, and "
                           "the rest fits %s; add --backpack %s",
                           maps[ranking->best].name, maps[ranking->best].name);
    else if (ranking->next_bits > 0 &&
             ranking->best_bits - LCD_DECISIVE_MARGIN_BITS < ranking->next_bits)
        lcd_session_reject(backpack->session,
                           "the bytes written to 0x%02X fit both the %s and the %s pin map; choose "
                           "with --backpack NAME, or record more of the traffic",
                           backpack->address, maps[ranking->best].name, maps[ranking->next].name);
}

/* Notes */

static void add_inference_note(const lcd_backpack *backpack) {
    const lcd_backpack_map *map = &backpack->board.map;
    lcd_notes *notes = &backpack->session->assumptions;
    bool has_address = backpack->session->settings.address != 0;
    if (!is_named(backpack))
        lcd_add_note(notes,
                     "the backpack's %s worked out from the traffic, which cannot show the "
                     "backlight's polarity: --backpack %s --address 0x%02X",
                     has_address ? "pin map is" : "pin map and address are", map->name,
                     backpack->address);
    else if (!has_address)
        lcd_add_note(notes,
                     "the backpack's address is worked out from the traffic: --address 0x%02X",
                     backpack->address);
}

static void add_probing_notes(const lcd_backpack *backpack) {
    const lcd_board *board = &backpack->board;
    lcd_notes *notes = &backpack->session->assumptions;
    bool has_power_up_strobe = board->map.expander == LCD_PCF8574 && !backpack->began_in_mid_stream;
    if (has_power_up_strobe)
        lcd_add_note(notes, "a PCF8574 wakes with every pin high, so the first byte drops E; that "
                            "strobe is not checked");
    if (board->probing_strobes > has_power_up_strobe || backpack->reads_before_start > 0)
        lcd_add_note(notes,
                     "the driver probes the backpack before its start-up; the strobes that this "
                     "makes are not checked, and do not move the address counter");
    uint64_t lost = backpack->lost_bytes + lcd_backpack_get_device(backpack)->nack_count;
    if (lost > 0)
        lcd_add_note(notes,
                     "%" PRIu64 " of the bytes sent to the backpack %s incomplete or not "
                     "acknowledged, so the module did not get all of the host's data",
                     lost, lost == 1 ? "was" : "were");
}

static void add_register_notes(const lcd_backpack *backpack) {
    lcd_notes *notes = &backpack->session->assumptions;
    if (backpack->board.map.expander != LCD_MCP23008)
        return;
    if (!backpack->began_in_mid_stream && lacks_iodir_write(backpack))
        lcd_add_note(notes,
                     "the MCP23008's pins are taken as outputs, but nothing here writes IODIR; "
                     "unless the driver did so earlier, the module gets nothing");
    if (backpack->has_overrun_port)
        lcd_add_note(notes, "a transfer to the MCP23008's port runs on into IODIR, as its register "
                            "pointer moves after each byte; set bit 5 of IOCON, or send one byte a "
                            "transfer");
}

/* A capture that misses bits shows transfers to addresses that the host never sent. */
static bool has_other_rejected_address(const lcd_backpack *backpack) {
    for (int address = 0; address < LCD_I2C_ADDRESSES; address++)
        if (address != backpack->address && backpack->log.devices[address].nack_count > 0)
            return true;
    return false;
}

void lcd_backpack_finish_checks(lcd_backpack *backpack) {
    lcd_session *session = backpack->session;
    lcd_backpack_finish_bus_checks(backpack);
    lcd_backpack_compare_maps(backpack);
    bool has_strobes = lcd_session_get_results(session)->strobes > 0;
    bool drives_module =
        backpack->has_compared_maps && backpack->ranking.best_bits >= LCD_DECISIVE_MARGIN_BITS;
    if (!has_strobes && lcd_backpack_reject_undersampled(backpack))
        return;
    if (!drives_module && lcd_backpack_report_nack(backpack))
        return;
    const char *foreign_device =
        lcd_bus_log_describe_foreign_device(&backpack->log, backpack->address);
    if (foreign_device) {
        lcd_session_reject(session, "the traffic to 0x%02X looks like %s", backpack->address,
                           foreign_device);
        return;
    }
    if (backpack->alternative)
        report_wiring(backpack);
    else if (backpack->watch && (is_named(backpack) || !has_better_map(backpack)))
        lcd_wiring_rule_finish(backpack->watch, session);
    bool is_miswired = lcd_session_get_results(session)->rules[LCD_RULE_WIRING].count > 0;
    if (!is_named(backpack) && !is_miswired &&
        (has_strobes ||
         lcd_backpack_get_device(backpack)->written_count >= MIN_INITIALIZATION_BYTES))
        check_inferred_map(backpack);
    if (!is_miswired && !has_strobes) {
        if (lcd_session_has_no_activity(session))
            lcd_backpack_reject_no_strobe(backpack);
        return;
    }
    lcd_nack_monitor_finish(&backpack->nack_monitor, session, backpack->now,
                            backpack->has_coarse_clock && has_other_rejected_address(backpack));
    add_inference_note(backpack);
    add_probing_notes(backpack);
    add_register_notes(backpack);
    lcd_backpack_check_other_devices(backpack);
}

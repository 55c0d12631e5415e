/* The life cycle of a backpack. */
#include "base/memory.h"
#include "session/backpack/internal.h"

#include <stdlib.h>
#include <string.h>

bool lcd_backpack_derive_source(const lcd_settings *settings, const lcd_source *source,
                                lcd_source *chip_source, lcd_problem *error) {
    *chip_source = *source;
    if ((source->wired & LCD_I2C_LINES) != LCD_I2C_LINES)
        return !(settings->backpack_name || settings->address) ||
               LCD_FAIL(error,
                        "%s is for an I²C bus, but here are the module's own pins; leave it "
                        "out, or name the bus with --pin scl=NAME --pin sda=NAME",
                        settings->backpack_name ? "--backpack" : "--address");
    const lcd_glass *glass = &settings->module.glass;
    bool has_e2 = settings->backpack_name && settings->backpack.pins[LCD_WIRE_E2];
    if (lcd_glass_count_chips(glass) > 1 && !has_e2)
        return LCD_FAIL(error,
                        "a %ux4 module has two enables, and the backpack has a pin for only "
                        "one; give --backpack a table with an e2 line",
                        glass->columns);
    chip_source->wired =
        LCD_E | LCD_RS | LCD_RW | LCD_DB_HIGH | LCD_OE | LCD_I2C_LINES | (has_e2 ? LCD_E2 : 0);
    chip_source->replayed = chip_source->recorded;
    chip_source->recorded = false;
    /* The expander's pins change together, however coarsely its bus is sampled. */
    chip_source->sample_period = 0;
    return true;
}

static_assert(LCD_MAX_CANDIDATE_MAPS > (int)LCD_MAX_BACKPACKS,
              "the candidates are the built-in maps and the user's");

static bool load_maps(lcd_backpack *backpack, lcd_problem *error) {
    const lcd_settings *settings = &backpack->session->settings;
    lcd_bus_log *log = &backpack->log;
    size_t named = settings->backpack_name != nullptr;
    log->maps[0] = settings->backpack;
    if (!lcd_load_backpacks(log->maps + named, &log->map_count, error))
        return false;
    log->map_count += named;
    for (size_t i = 0; i < log->map_count; i++)
        backpack->candidates[i] = lcd_board_create(&log->maps[i], false);
    backpack->board = backpack->candidates[0];
    backpack->has_map = named;
    return true;
}

lcd_backpack *lcd_backpack_create(lcd_session *session, const lcd_source *source, lcd_port *chips,
                                  lcd_problem *error) {
    lcd_backpack *backpack = lcd_allocate(1, sizeof *backpack);
    backpack->port = lcd_backpack_create_port();
    backpack->session = session;
    backpack->chips = chips;
    backpack->source = *source;
    backpack->now = -LCD_TIME_MAX;
    backpack->first_time = LCD_NEVER;
    /* Its spike filter passes the fastest clock of either expander. */
    backpack->assumed_expander = LCD_MCP23008;
    backpack->host.z = LCD_I2C_LINES;
    backpack->address = session->settings.address ? session->settings.address : LCD_NO_ADDRESS;
    for (const lcd_output *output = session->outputs; output; output = output->next) {
        backpack->has_step_output |= output->step != nullptr;
        backpack->has_i2c_output |= output->i2c != nullptr;
    }
    if (!lcd_load_i2c_limits(&backpack->limits, error) || !load_maps(backpack, error)) {
        free(backpack);
        return nullptr;
    }
    backpack->watch = lcd_wiring_rule_new(lcd_session_get_config(session)->source.wired);
    backpack->queue = source->recorded ? lcd_input_queue_create() : nullptr;
    return backpack;
}

lcd_backpack *lcd_backpack_copy(const lcd_backpack *backpack, lcd_session *session,
                                lcd_port *chips) {
    lcd_backpack *copy = lcd_copy_array(backpack, 1, sizeof *copy);
    copy->session = session;
    copy->chips = chips;
    copy->has_step_output = copy->has_i2c_output = false;
    copy->queue = backpack->queue ? lcd_input_queue_create() : nullptr;
    if (backpack->alternative)
        copy->alternative = lcd_copy_array(backpack->alternative, 1, sizeof *copy->alternative);
    copy->watch = backpack->watch ? lcd_wiring_rule_copy(backpack->watch) : nullptr;
    lcd_bus_log_copy_samples(&copy->log);
    return copy;
}

void lcd_backpack_free(lcd_backpack *backpack) {
    if (!backpack)
        return;
    lcd_input_queue_free(backpack->queue);
    lcd_bus_log_clear(&backpack->log);
    lcd_wiring_rule_free(backpack->watch);
    free(backpack->alternative);
    free(backpack);
}

lcd_port *lcd_backpack_get_port(lcd_backpack *backpack) {
    return &backpack->port;
}

lcd_backpack_state lcd_backpack_get_state(const lcd_session *session) {
    const lcd_backpack *backpack = session->backpack;
    const lcd_backpack_map *map = &backpack->board.map;
    return (lcd_backpack_state){.name = backpack->has_map ? map->name : nullptr,
                                .address = backpack->address,
                                .has_backlight = map->pins[LCD_WIRE_BACKLIGHT] != 0,
                                .backlight_on = !session->backlight_off};
}

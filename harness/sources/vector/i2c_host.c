#include "sources/vector/i2c_host.h"

static const char *get_step_error(const vector_step *step, const lcd_settings *settings) {
    bool needs_backpack = step->kind == STEP_I2C_WRITE || step->kind == STEP_BACKLIGHT ||
                          step->kind == STEP_EXPECT_BACKLIGHT;
    if (!settings->backpack_name)
        return needs_backpack ? "this step needs a backpack; add a line such as `backpack pcf8574`"
                              : nullptr;
    if (step->kind == STEP_TIMING || step->kind == STEP_EDGE || step->kind == STEP_EXPECT_DB ||
        step->pins.x != 0)
        return "a backpack cannot do this step; leave out one or the other";
    if ((step->read || (step->pins.level & LCD_RW)) && !settings->backpack.pins[LCD_WIRE_RW])
        return "this backpack ties R/W low, so it cannot read; leave the step out, or pick another";
    return nullptr;
}

bool i2c_host_check(const vector *v, const lcd_settings *settings, lcd_problem *error) {
    const lcd_backpack_map *map = &settings->backpack;
    if (!settings->backpack_name && (settings->address || v->scl_hz))
        return LCD_FAIL(error,
                        "%s: `address` and `scl` are for a backpack; name one, such as pcf8574",
                        v->name);
    if (settings->backpack_name && v->bus != 4)
        return LCD_FAIL(error, "%s: a backpack has only the 4-bit bus; run it on that", v->name);
    if (settings->address && !lcd_expander_has_address(map->expander, settings->address))
        return LCD_FAIL(error, "%s: no %s can be at 0x%02X; give an address from 0x20 to 0x27",
                        v->name, lcd_expander_get_name(map->expander), settings->address);
    for (const vector_step *step = v->steps; step < v->steps + v->count; step++)
        if (get_step_error(step, settings))
            return LCD_FAIL(error, "%s:%u: %s", v->name, step->line,
                            get_step_error(step, settings));
    return true;
}

i2c_host i2c_host_create(const vector *v, lcd_session *session) {
    const lcd_settings *settings = &session->settings;
    return (i2c_host){
        .master = lcd_i2c_master_create(session->port, v->scl_hz ? v->scl_hz : LCD_I2C_DEFAULT_HZ),
        .map = &settings->backpack,
        .address = settings->address,
        .inputs = 0xFF,
        .backlight_on = true};
}

void i2c_host_write(i2c_host *host, lcd_ps time, const uint8_t *bytes, size_t count) {
    lcd_i2c_master *master = &host->master;
    master->now = time > master->now ? time : master->now;
    lcd_i2c_master_start(master);
    bool acknowledged = lcd_i2c_master_write(master, (uint8_t)(bytes[0] << 1));
    for (size_t i = 1; i < count && acknowledged; i++)
        acknowledged = lcd_i2c_master_write(master, bytes[i]);
    lcd_i2c_master_stop(master);
}

static uint8_t map_to_expander(const lcd_backpack_map *map, uint16_t pins) {
    static const uint16_t wires[] = {[LCD_WIRE_RS] = LCD_RS, [LCD_WIRE_RW] = LCD_RW,
                                     [LCD_WIRE_E] = LCD_E,   [LCD_WIRE_E2] = LCD_E2,
                                     [LCD_WIRE_DB4] = 0x10,  [LCD_WIRE_DB5] = 0x20,
                                     [LCD_WIRE_DB6] = 0x40,  [LCD_WIRE_DB7] = 0x80};
    uint8_t byte = 0;
    for (size_t wire = 0; wire < LCD_COUNT_OF(wires); wire++)
        byte |= pins & wires[wire] ? map->pins[wire] : 0;
    return byte;
}

void i2c_host_set_pins(i2c_host *host, lcd_ps time, lcd_pins pins) {
    const lcd_backpack_map *map = host->map;
    uint8_t inputs = map_to_expander(map, pins.z);
    uint8_t byte = map_to_expander(map, pins.level) | inputs;
    if (host->backlight_on != map->backlight_on_low)
        byte |= map->pins[LCD_WIRE_BACKLIGHT];
    if (map->expander == LCD_PCF8574) {
        i2c_host_write(host, time, (const uint8_t[]){host->address, byte}, 2);
        return;
    }
    i2c_host_write(host, time, (const uint8_t[]){host->address, LCD_MCP_GPIO, byte}, 3);
    if (inputs != host->inputs)
        i2c_host_write(host, time, (const uint8_t[]){host->address, LCD_MCP_IODIR, inputs}, 3);
    host->inputs = inputs;
}

uint8_t i2c_host_read_db(i2c_host *host) {
    lcd_i2c_master *master = &host->master;
    if (host->map->expander == LCD_MCP23008)
        i2c_host_write(host, master->now, (const uint8_t[]){host->address, LCD_MCP_GPIO}, 2);
    lcd_i2c_master_start(master);
    lcd_i2c_master_write(master, (uint8_t)(host->address << 1 | 1));
    uint8_t levels = lcd_i2c_master_read(master, false);
    lcd_i2c_master_stop(master);
    return lcd_map_get_data(host->map, levels);
}

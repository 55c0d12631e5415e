/* Creates a vector, and binds it to a module and a bus. */
#include "sources/vector/vector.h"

#include "base/memory.h"
#include "tables/characters.h"
#include "tables/tables.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_MODULE "NPC1602WRP-FWA-I"

enum { SET_DDRAM = 0x80, DL_BIT = 0x10 };

vector_step *vector_add_step(vector *v, step_kind kind, unsigned line) {
    vector_step *step = LCD_APPEND(v->steps, v->count);
    *step = (vector_step){.kind = kind,
                          .line = line,
                          .enables = v->enables ? v->enables : LCD_E,
                          .value = VECTOR_UNSET,
                          .time = VECTOR_UNSET};
    return step;
}

void vector_free(vector *v) {
    for (size_t i = 0; i < v->count; i++) {
        free(v->steps[i].text);
        expectation_free(v->steps[i].expectation);
    }
    free(v->steps);
    free(v->name);
    free(v->module);
    free(v->ic);
    free(v->size);
    free(v->rom);
    free(v->backpack);
    *v = (vector){0};
}

static void add_row(vector *v, const lcd_glass *glass, unsigned row, const uint32_t *characters,
                    unsigned length) {
    lcd_glass part = lcd_glass_get_chip_part(glass);
    v->enables = row < part.rows ? LCD_E : LCD_E2;
    for (unsigned column = 0; column < length; column++) {
        if (column == 0 || (glass->split && column == glass->columns / 2U))
            vector_add_step(v, STEP_TRANSFER, row + 1)->value =
                SET_DDRAM |
                lcd_glass_get_home_address(&part, row < part.rows ? row : row - part.rows, column);
        vector_step *step = vector_add_step(v, STEP_TRANSFER, row + 1);
        step->rs = step->is_character = true;
        step->value = characters[column];
    }
}

bool vector_create_from_text(vector *v, const char *text, const lcd_module *module,
                             lcd_problem *error) {
    *v = (vector){.name = lcd_format("text")};
    const lcd_glass *glass = &module->glass;
    for (unsigned row = 0; row < glass->rows; row++) {
        const char *start = text;
        uint32_t characters[LCD_MAX_COLUMNS];
        unsigned length = 0;
        if (!lcd_parse_row(&text, module, characters, &length, error))
            return LCD_FAIL_IN(error, "row %u of the text: ", row + 1);
        add_row(v, glass, row, characters, length);
        vector_add_step(v, STEP_EXPECT_DISPLAY, row + 1)->expectation =
            expectation_create_row(row, start, (size_t)(text - start));
    }
    return !*text ||
           LCD_FAIL(error,
                    "the text does not fit in the %u row%s of %s; leave out '%s', or pick "
                    "a larger module",
                    glass->rows, glass->rows == 1 ? "" : "s", module->name, text);
}

const char *vector_get_module_name(const vector *v) {
    return v->module || v->ic || v->size ? v->module : DEFAULT_MODULE;
}

bool vector_load_module(const vector *v, lcd_module *module, lcd_problem *error) {
    return lcd_choose_module(vector_get_module_name(v), v->ic, v->size, module, error) &&
           (!v->rom || lcd_parse_rom(v->rom, &module->glass.rom, error));
}

static bool bind_transfer(vector_step *step, const lcd_module *module, unsigned bus,
                          lcd_problem *error) {
    uint8_t code = (uint8_t)step->value;
    if (step->is_character) {
        if (!lcd_encode_character(module, (uint32_t)step->value, &code, error))
            return false;
        step->value = code;
        step->is_character = false;
    }
    unsigned selected = code & DL_BIT ? 8 : 4;
    if (step->nibble || lcd_decode(step->rs, step->read, code) != LCD_OP_FUNCTION_SET ||
        selected == bus)
        return true;
    return LCD_FAIL(
        error,
        "Function Set 0x%02X selects the %u-bit bus, but this run is on the %u-bit bus; "
        "run it with BUS=%u (--bus %u), or write 0x%02X",
        code, selected, bus, selected, selected, code ^ DL_BIT);
}

static bool bind_step(vector_step *step, const lcd_module *module, unsigned bus,
                      lcd_problem *error) {
    if (((step->enables | step->mask) & LCD_E2) && lcd_glass_count_chips(&module->glass) == 1)
        return LCD_FAIL(error, "%s has no second chip; add `size 40x4`", module->name);
    if (step->kind == STEP_TRANSFER)
        return bind_transfer(step, module, bus, error);
    return !step->expectation || expectation_validate(step->expectation, module, error);
}

void vector_require_pin_mode(vector *v, const char *feature) {
    v->unsupported_by_controller = feature;
    if (v->pins_only_line == 0)
        v->pins_only_line = 1;
}

bool vector_bind(vector *v, const lcd_module *module, unsigned bus, lcd_problem *error) {
    if (bus == 0)
        bus = v->bus ? v->bus : 4;
    for (size_t i = 0; i < v->count; i++) {
        vector_step *step = &v->steps[i];
        if (!bind_step(step, module, bus, error))
            return LCD_FAIL_IN(error, "%s:%u: ", v->name, step->line);
    }
    if (v->bus != 0 && v->bus != bus)
        return LCD_FAIL(error,
                        "%s:%u: this vector is for the %u-bit bus; run it with BUS=%u (--bus %u)",
                        v->name, v->bus_line, v->bus, v->bus, v->bus);
    v->bus = bus;
    if (lcd_glass_count_chips(&module->glass) > 1)
        vector_require_pin_mode(v, "a module with two chips");
    if (v->backpack)
        vector_require_pin_mode(v, "a backpack");
    return true;
}

/* Copies each of `vector_settings` that no option has set in `settings`. */
static void merge_settings(lcd_settings *settings, const lcd_settings *vector_settings) {
    if (!settings->on_busy_given && !settings->drop_when_busy && !settings->ignore_when_busy) {
        settings->drop_when_busy = vector_settings->drop_when_busy;
        settings->ignore_when_busy = vector_settings->ignore_when_busy;
    }
    if (!settings->power_on_given && vector_settings->power_on_given) {
        settings->boot_given = settings->power_on_given = settings->power_on_known = true;
        settings->power_on = vector_settings->power_on;
    }
    if (!settings->backpack_name) {
        settings->backpack_name = vector_settings->backpack_name;
        settings->backpack = vector_settings->backpack;
    }
    settings->address = settings->address ? settings->address : vector_settings->address;
    if (settings->backpack_name && !settings->address)
        settings->address = settings->backpack.expander == LCD_PCF8574 ? 0x27 : 0x20;
    settings->fosc_hz = settings->fosc_hz ? settings->fosc_hz : vector_settings->fosc_hz;
    settings->host_mv = settings->host_mv ? settings->host_mv : vector_settings->host_mv;
}

void vector_adjust_settings(const vector *v, lcd_settings *settings) {
    settings->strict = true;
    for (const vector_step *step = v->steps; step < v->steps + v->count; step++)
        if (step->kind == STEP_EXPECT_FINDING && step->value != 0 &&
            (!step->text || strcmp(step->text, settings->module.ic.name) == 0))
            settings->expected |= LCD_RULE_BIT(step->rule);
    settings->waived |= v->waived_unless_expected & ~settings->expected;
    merge_settings(settings, &v->settings);
}

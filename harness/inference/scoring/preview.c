#include "inference/scoring/preview.h"

#include "base/string_builder.h"
#include "chip/display.h"

#include <string.h>
#include <sys/param.h>

void lcd_preview_init(lcd_preview *preview, const lcd_module *module, const lcd_wiring *wiring,
                      lcd_start start) {
    lcd_glass part = lcd_glass_get_chip_part(&module->glass);
    lcd_config config = lcd_default_config(&module->ic, &part);
    config.start = start;
    config.source.power_on_known = false;
    if (lcd_get_lowest_line(wiring) > 0)
        config.source.wired &= (uint16_t)~LCD_DB_LOW;
    *preview = (lcd_preview){.wiring = *wiring, .glass = module->glass};
    for (unsigned chip = 0; chip < LCD_MAX_CHIPS; chip++) {
        lcd_model_init(&preview->chips[chip].model, &config);
        preview->chips[chip].expects_low_nibble = start == LCD_START_4BIT_LOW_NIBBLE;
    }
}

/* Only the latched levels matter, so each strobe is regenerated with valid setup and hold times. */
static void send_strobe(lcd_model *model, const lcd_wiring *wiring, lcd_ps time, uint64_t levels) {
    uint16_t level = lcd_wiring_map_levels(wiring, levels);
    lcd_ps start = MAX(time - 2 * LCD_US, model->now + 1);
    lcd_model_pins(model, start, (lcd_pins){.level = level});
    lcd_model_pins(model, start + (time - start) / 2, (lcd_pins){.level = level | LCD_E});
    lcd_model_pins(model, time, (lcd_pins){.level = level});
    lcd_model_advance(model, time);
}

/* A host may select the 4-bit bus with a complete byte, 0x32 or 0x02, whose high nibble then
 * follows the 0x2. That nibble is not part of the next Function Set. */
static bool is_select_remainder(const lcd_preview_chip *chip, const lcd_wiring *wiring,
                                lcd_sample next) {
    uint16_t held = lcd_wiring_map_levels(wiring, chip->held.levels);
    return chip->was_selected && (held == 0x30 || held == 0x00) &&
           lcd_wiring_map_levels(wiring, next.levels) != 0x20;
}

static void latch_strobe(lcd_preview_chip *chip, const lcd_wiring *wiring, lcd_sample latched) {
    if (!wiring->low_nibble_first || chip->model.chip.core.eight_bit || chip->expects_low_nibble) {
        chip->expects_low_nibble = false;
        chip->was_selected = chip->model.chip.core.eight_bit;
        send_strobe(&chip->model, wiring, latched.time, latched.levels);
        return;
    }
    if (chip->holds_nibble) {
        chip->holds_nibble = !is_select_remainder(chip, wiring, latched);
        chip->was_selected = false;
    }
    if (chip->holds_nibble) {
        send_strobe(&chip->model, wiring, chip->held.time, latched.levels);
        send_strobe(&chip->model, wiring, latched.time, chip->held.levels);
    }
    chip->held = latched;
    chip->holds_nibble = !chip->holds_nibble;
}

void lcd_preview_apply_change(lcd_preview *preview, lcd_sample change) {
    const lcd_wiring *wiring = &preview->wiring;
    for (unsigned i = 0; i < lcd_glass_count_chips(&preview->glass) && preview->has_levels; i++) {
        lcd_preview_chip *chip = &preview->chips[i];
        unsigned enable = wiring->channels[i == 0 ? PIN_E : PIN_E2];
        if (!lcd_get_level(change.levels ^ preview->levels, enable))
            continue;
        bool is_rising = lcd_get_level(change.levels, enable) != wiring->e_inverted;
        chip->has_risen |= is_rising;
        if (is_rising || !chip->has_risen)
            continue;
        latch_strobe(chip, wiring, (lcd_sample){change.time, preview->levels});
        if (preview->repeats_selection && chip->was_selected && !chip->model.chip.core.eight_bit)
            latch_strobe(chip, wiring, (lcd_sample){change.time + LCD_NS, preview->levels});
    }
    preview->has_levels = true;
    preview->levels = change.levels;
}

lcd_screen lcd_preview_get_screen(const lcd_preview *preview) {
    lcd_display display = {.glass = preview->glass};
    for (unsigned chip = 0; chip < LCD_MAX_CHIPS; chip++)
        display.cores[chip] = preview->chips[chip].model.chip.core;
    return lcd_display_get_screen(&display);
}

void lcd_append_screen(lcd_string_builder *text, const lcd_screen *screen) {
    char rows[LCD_MAX_ROWS][LCD_ROW_TEXT_SIZE];
    unsigned count = 0;
    for (unsigned row = 0; row < screen->glass.rows; row++) {
        lcd_screen_format_row(screen, row, rows[row]);
        size_t length = strlen(rows[row]);
        while (length > 0 && rows[row][length - 1] == ' ')
            rows[row][--length] = '\0';
        count = length > 0 ? row + 1 : count;
    }
    if (count == 0)
        lcd_string_append(text, "no text");
    for (unsigned row = 0; row < count; row++)
        lcd_string_append(text, "%s\"%s\"", row > 0 ? " over " : "", rows[row]);
}

/* Checks the final text: against --expect, for a stuck line, and for a ROM that suits it better. */
#include "checks/checks.h"
#include "diagnostics/rom_detection.h"
#include "inference/faults/stuck_text.h"
#include "session/chips.h"
#include "tables/characters.h"

#include <string.h>

static void check_row(lcd_session *session, const lcd_screen *screen, unsigned row,
                      const uint32_t *characters) {
    lcd_screen expected = *screen;
    unsigned first_wrong = 0;
    for (unsigned column = screen->glass.columns; column-- > 0;) {
        lcd_problem unused_error;
        if (lcd_shows_character(screen->glass.rom, screen->codes[row][column], characters[column]))
            continue;
        lcd_encode_character(&session->settings.module, characters[column],
                             &expected.codes[row][column], &unused_error);
        first_wrong = column + 1;
    }
    if (first_wrong == 0)
        return;
    char shown[LCD_ROW_TEXT_SIZE];
    char expected_text[LCD_ROW_TEXT_SIZE];
    lcd_screen_format_row(screen, row, shown);
    lcd_screen_format_row(&expected, row, expected_text);
    lcd_add_note(&session->failures,
                 "row %u shows \"%s\", not the expected \"%s\" (column %u holds 0x%02X)", row + 1,
                 shown, expected_text, first_wrong, screen->codes[row][first_wrong - 1]);
}

void lcd_session_check_expected(lcd_session *session) {
    /* With no write there is no verdict, and that cause is reported instead. */
    const lcd_results *results = lcd_session_get_results(session);
    bool lacks_writes = results->evidence.reads == results->strobes &&
                        !lcd_session_get_config(session)->source.scripted;
    if (!session->settings.expect || lacks_writes)
        return;
    uint32_t rows[LCD_MAX_ROWS][LCD_MAX_COLUMNS];
    lcd_problem error;
    if (!lcd_settings_parse_expected(&session->settings, rows, &error)) {
        lcd_session_reject(session, "%s", error.text);
        return;
    }
    lcd_screen screen = lcd_display_get_screen(lcd_session_get_reported_display(session));
    for (unsigned row = 0; row < screen.glass.rows; row++)
        check_row(session, &screen, row, rows[row]);
}

/* Returns whether a fault has corrupted the text, which could then match another ROM by chance. */
static bool is_text_corrupted(const lcd_results *results) {
    static const lcd_rule garbling[] = {LCD_RULE_UTF8_TEXT,       LCD_RULE_WIRING,
                                        LCD_RULE_BUS_WIDTH,       LCD_RULE_STUCK_LINE,
                                        LCD_RULE_NIBBLE_MISMATCH, LCD_RULE_RS_LOST};
    for (size_t i = 0; i < LCD_COUNT_OF(garbling); i++)
        if (results->rules[garbling[i]].count > 0)
            return true;
    return results->evidence.misalignment.found;
}

/* Adds a note if the reported screen is more plausible in another ROM. */
static void suggest_rom(lcd_session *session) {
    lcd_screen screen = lcd_display_get_screen(lcd_session_get_reported_display(session));
    unsigned row = 0;
    lcd_rom better = LCD_ROM_A00;
    if (is_text_corrupted(lcd_session_get_results(session)) ||
        !lcd_find_better_rom(&screen, &better, &row))
        return;
    char text[LCD_ROW_TEXT_SIZE];
    screen.glass.rom = better;
    lcd_screen_format_row(&screen, row, text);
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ')
        length--;
    lcd_add_note(
        &session->assumptions,
        "the text would read better in the ROM %s, where row %u is \"%.*s\"; if the module "
        "has that ROM, add --rom %s",
        lcd_rom_get_name(better), row + 1, (int)length, text, lcd_rom_get_name(better));
}

void lcd_session_finish_chips(lcd_session *session) {
    lcd_chips *chips = session->chips;
    const lcd_source *source = &lcd_session_get_config(session)->source;
    lcd_finding finding;
    lcd_model *stuck_model = nullptr;
    /* A wire can come loose only on hardware. */
    for (unsigned chip = 0; chip < chips->count && (source->capture || source->recorded); chip++)
        if (lcd_find_stuck_line_in_text(chips->models[chip], &finding))
            stuck_model = chips->models[chip];
    lcd_chips_finish(chips);
    suggest_rom(session);
    if (stuck_model && !is_text_corrupted(lcd_session_get_results(session)))
        lcd_report_finding(stuck_model, finding, 1);
}

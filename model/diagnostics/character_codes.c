/* undefined-character and utf8-text: detects character codes that the host cannot have intended. */
#include "chip/rom.h"
#include "heuristics.h"

static bool is_letter(unsigned code) {
    return (code | 0x20) >= 'a' && (code | 0x20) <= 'z';
}

static bool is_continuation(unsigned byte) {
    return (byte & 0xC0) == 0x80;
}

/* Returns whether `character` belongs to a script or symbol block that hosts commonly print. */
static bool is_common_character(uint32_t character) {
    static const uint32_t ranges[][2] = {{0x00A0, 0x017F}, {0x0218, 0x021B},  {0x0386, 0x04FF},
                                         {0x2010, 0x27BF}, {0x3000, 0x9FFF},  {0xAC00, 0xD7A3},
                                         {0xFEFF, 0xFFEE}, {0x1F300, 0x1FAFF}};
    for (size_t i = 0; i < LCD_LENGTH(ranges); i++)
        if (character >= ranges[i][0] && character <= ranges[i][1])
            return true;
    return false;
}

/* Two ROM codes can form valid UTF-8 by chance. Such a pair is not inside a Latin word, and rarely
 * encodes a character of the ROM. */
static void end_character(lcd_model *model) {
    lcd_code_state *text = &model->diagnostics.text;
    uint32_t character = text->utf8_character;
    uint8_t code = 0;
    bool in_rom = lcd_rom_find_code(model->config.glass.rom, character, &code);
    if (!in_rom && !is_common_character(character)) {
        text->invalid_utf8_count++;
        return;
    }
    bool is_in_word = is_letter(text->before_utf8) && model->config.glass.rom == LCD_ROM_A00;
    text->is_utf8_confirmed |= in_rom || is_in_word || text->utf8.count >= 2;
    lcd_candidate_add(&text->utf8, &text->utf8_lead);
    lcd_evidence_add_utf8(&model->results.evidence, character);
}

static void decode_utf8(lcd_model *model, const lcd_transaction *write) {
    lcd_code_state *text = &model->diagnostics.text;
    unsigned byte = write->byte;
    if (text->utf8_remaining > 0 && is_continuation(byte)) {
        /* Codes 0x80-0xA0 are blank in ROM A00. */
        text->is_utf8_confirmed |= byte <= 0xA0 && model->config.glass.rom == LCD_ROM_A00;
        text->utf8_character = text->utf8_character << 6 | (byte & 0x3F);
        if (--text->utf8_remaining == 0)
            end_character(model);
        return;
    }
    /* A host may use the ROM's codes from 0xDF up (degree sign, Greek), and UTF-8 for the rest. */
    text->invalid_utf8_count += text->utf8_remaining > 0 && text->utf8_lead.byte < 0xDF;
    text->utf8_remaining = byte < 0xC2   ? 0
                           : byte < 0xE0 ? 1
                           : byte < 0xF0 ? 2
                           : byte < 0xF5 ? 3
                                         : 0;
    text->invalid_utf8_count += byte >= 0x80 && byte < 0xC2;
    if (text->utf8_remaining > 0) {
        text->utf8_character = byte & 0x3FU >> text->utf8_remaining;
        text->utf8_lead = *write;
        text->before_utf8 = text->last_code;
    }
}

void lcd_codes_record_write(lcd_model *model, const lcd_transaction *write, bool is_shown) {
    lcd_code_state *text = &model->diagnostics.text;
    uint8_t code = write->byte;
    if (write->in_cgram) {
        text->slots_defined |= (uint8_t)(1 << write->address / LCD_GLYPH_ROWS);
        return;
    }
    if (code < LCD_CUSTOM_CODES) {
        text->custom_codes |= (uint16_t)(1 << code);
        text->has_cr_lf |= code == '\n' && text->last_code == '\r';
        if (is_shown)
            lcd_candidate_add(&text->custom[code], write);
    }
    if (code >= 0x80 || text->utf8_remaining > 0)
        decode_utf8(model, write);
    else if (text->utf8.count > 0 && is_continuation(text->last_code))
        text->is_utf8_confirmed |= is_letter(code) && model->config.glass.rom == LCD_ROM_A00;
    text->increment_count = code == (uint8_t)(text->last_code + 1) ? text->increment_count + 1 : 0;
    text->last_code = code;
}

void lcd_codes_record_read(lcd_model *model) {
    lcd_code_state *text = &model->diagnostics.text;
    for (unsigned code = 0; text->custom_codes >> code != 0; code++)
        text->custom[code].count = 0;
    text->utf8.count = 0;
}

static void check_custom_codes(lcd_model *model) {
    const lcd_code_state *text = &model->diagnostics.text;
    lcd_candidate_finding all = {0};
    unsigned codes = 0;
    for (unsigned code = 0; code < LCD_CUSTOM_CODES; code++) {
        const lcd_candidate_finding *shown = &text->custom[code];
        /* In mid-stream, the glyph may have been defined before the source began. */
        bool is_known = model->config.start == LCD_START_COLD ||
                        (text->has_cr_lf && (code == '\r' || code == '\n'));
        if (shown->count == 0 || !is_known ||
            (text->slots_defined & lcd_get_cgram_slots(&model->chip.core, code)))
            continue;
        if (all.count == 0 || shown->first.end < all.first.end)
            all.first = shown->first;
        all.count += shown->count;
        codes |= 1U << code;
    }
    if (__builtin_popcount(text->custom_codes) <= MAX_CUSTOM_CODES)
        lcd_report_candidate(model, LCD_RULE_UNDEFINED_CHARACTER, &all, codes);
}

void lcd_codes_finish(lcd_model *model) {
    const lcd_code_state *text = &model->diagnostics.text;
    check_custom_codes(model);
    if (text->is_utf8_confirmed && text->utf8.count > text->invalid_utf8_count)
        lcd_report_candidate(model, LCD_RULE_UTF8_TEXT, &text->utf8,
                             model->results.evidence.utf8[0]);
}

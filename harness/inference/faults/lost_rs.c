#include "inference/faults/lost_rs.h"

#include "base/memory.h"
#include "inference/scoring/preview.h"
#include "inference/scoring/text_model.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* The cost of a uniformly random byte. A character that adds more does not belong to its string. */
constexpr float MAX_INSERTION_BITS = 8;
/* The characters on each side of a candidate that are scored with it. */
constexpr size_t CONTEXT_LENGTH = 16;
/* The errors and warnings that a character can cause by running as Function Set or Set CGRAM
 * Address. */
constexpr lcd_rule_set SYMPTOMS = LCD_RULE_BIT(LCD_RULE_BUS_WIDTH) |
                                  LCD_RULE_BIT(LCD_RULE_NIBBLE_MISMATCH) |
                                  LCD_RULE_BIT(LCD_RULE_LOST_TEXT);

typedef struct {
    size_t strobes[2]; /* indexes of the latched changes; equal on the 8-bit bus */
    uint8_t code;
    bool is_data;
} bus_write;

typedef struct {
    bus_write *items;
    size_t count;
} write_list;

/* Stores the writes of `record` in `writes`, pairing nibbles if `is_4bit`. */
static void collect_writes(const lcd_pin_record *record, bool is_4bit, write_list *writes) {
    bool has_high_nibble = false;
    writes->count = 0;
    for (size_t i = 1; i + 1 < record->count; i++) {
        uint64_t levels = record->changes[i].levels;
        if (!(levels & ~record->changes[i + 1].levels & LCD_E) || (levels & LCD_RW))
            continue;
        bus_write *write = &writes->items[writes->count];
        bool is_data = levels & LCD_RS;
        if (has_high_nibble && write->is_data == is_data) {
            write->strobes[1] = i;
            write->code = (uint8_t)((write->code & LCD_DB_HIGH) | (levels & LCD_DB_HIGH) >> 4);
            has_high_nibble = false;
        } else {
            *write = (bus_write){{i, i}, (uint8_t)levels, is_data};
            has_high_nibble = is_4bit;
        }
        writes->count += !has_high_nibble;
    }
}

static bool is_text(const write_list *writes, size_t index) {
    return index < writes->count && writes->items[index].is_data &&
           lcd_is_printable(writes->items[index].code);
}

/* Returns whether `code` is a Function Set of a start-up, or its first two nibbles as one byte. */
static bool is_start_up_code(uint8_t code) {
    return code < 0x40 && (code % 4 == 0 || code == 0x33);
}

/* Returns whether write `index` is a printable instruction that adjoins text and precedes no glyph
 * row. A code that hosts really send must be inside a string, and match its letter case. */
static bool is_candidate(const write_list *writes, size_t index) {
    const bus_write *write = &writes->items[index];
    if (write->is_data || !lcd_is_printable(write->code))
        return false;
    bool follows_text = index > 0 && is_text(writes, index - 1);
    if (is_start_up_code(write->code))
        return follows_text && is_text(writes, index + 1);
    if (write->code % GLYPH_ROWS == 0 && isupper(write->code) && follows_text &&
        islower(write[-1].code))
        return false;
    bool precedes_data = index + 1 < writes->count && write[1].is_data;
    return precedes_data ? is_text(writes, index + 1) : follows_text;
}

/* Returns the cost in bits of the string around write `index`, with or without that write. */
static float score_string(const lcd_language *language, const write_list *writes, size_t index,
                          bool includes_write) {
    size_t first = index;
    while (first > 0 && index - first < CONTEXT_LENGTH && writes->items[first - 1].is_data)
        first--;
    lcd_text_state text;
    lcd_text_state_init(&text, LCD_TO_DDRAM);
    float bits = 0;
    for (size_t i = first; i < writes->count && i <= index + CONTEXT_LENGTH &&
                           (i == index || writes->items[i].is_data);
         i++)
        if (i != index || includes_write)
            bits += lcd_score_character(language, &text, writes->items[i].code);
    return bits;
}

/* Returns whether write `index` and its two neighbours also occur with that write as data. */
static bool recurs_as_data(const write_list *writes, size_t index) {
    if (index == 0 || index + 1 == writes->count)
        return false;
    const bus_write *write = &writes->items[index];
    for (const bus_write *other = writes->items + 1; other + 1 < writes->items + writes->count;
         other++)
        if (other->is_data && other->code == write->code && other[-1].code == write[-1].code &&
            other[1].code == write[1].code)
            return true;
    return false;
}

/* Returns whether write `index` repeats the last Function Set before the first character. */
static bool is_function_set_refresh(const write_list *writes, size_t index) {
    uint8_t configured = 0;
    for (size_t i = 0; i <= index && !writes->items[i].is_data; i++)
        if (i < index && lcd_decode(false, false, writes->items[i].code) == LCD_OP_FUNCTION_SET)
            configured = writes->items[i].code;
    return writes->items[index].code == configured;
}

/* Returns whether one of `writes`, decoded as bytes, selects the 4-bit bus before the first data.
 */
static bool selects_4bit_bus(const write_list *writes) {
    /* A capture may begin with the last data strobe before a restart. */
    for (size_t i = 1; i < writes->count && !writes->items[i].is_data; i++)
        if (writes->items[i].code >> 4 == 0x2)
            return true;
    return writes->count > 0 && !writes->items[0].is_data && writes->items[0].code >> 4 == 0x2;
}

/* Returns whether write `index` is a Set CGRAM Address whose data cannot be a glyph: a host defines
 * one row, or seven or eight from the top. A recording may end within a glyph. */
static bool starts_malformed_glyph(const write_list *writes, size_t index) {
    uint8_t code = writes->items[index].code;
    size_t end = index + 1;
    while (end < writes->count && writes->items[end].is_data)
        end++;
    size_t row_count = end - index - 1;
    bool is_partial = end < writes->count && (row_count + 1) % GLYPH_ROWS > 1;
    return lcd_decode(false, false, code) == LCD_OP_SET_CGRAM && row_count > 1 &&
           (code % GLYPH_ROWS != 0 || is_partial);
}

/* Sets RS in `changes` for each write of `writes` that fits its string, and returns those writes.
 * Without a start-up the bus width and the phase are uncertain, so the string must recur intact.
 * Adds the hint cgram-text to `symptoms` if no correct program could have caused it. */
static lcd_lost_characters repair_writes(const write_list *writes, bool has_start_up,
                                         lcd_sample *changes, lcd_rule_set *symptoms) {
    LCD_AUTO_FREE lcd_language *language = nullptr;
    lcd_lost_characters lost = {};
    for (size_t i = 0; i < writes->count; i++) {
        if (!is_candidate(writes, i) || is_function_set_refresh(writes, i))
            continue;
        if (!language) {
            language = lcd_allocate(1, sizeof *language);
            lcd_language_init(language);
        }
        if (!recurs_as_data(writes, i) &&
            (!has_start_up ||
             score_string(language, writes, i, true) - score_string(language, writes, i, false) >
                 MAX_INSERTION_BITS))
            continue;
        const bus_write *write = &writes->items[i];
        if (starts_malformed_glyph(writes, i))
            *symptoms |= LCD_RULE_BIT(LCD_RULE_CGRAM_TEXT);
        changes[write->strobes[0]].levels |= LCD_RS;
        changes[write->strobes[1]].levels |= LCD_RS;
        if (lost.count++ == 0) {
            lost.first_time = changes[write->strobes[1] + 1].time;
            lost.first_code = write->code;
        }
    }
    return lost;
}

static bool has_symptom(const lcd_pin_record *record, const lcd_module *module, lcd_start start,
                        lcd_rule_set symptoms) {
    lcd_wiring wiring = lcd_create_identity_wiring(record->wired & LCD_DB_LOW ? 0 : 4);
    LCD_AUTO_FREE lcd_preview *preview = lcd_allocate(1, sizeof *preview);
    lcd_preview_init(preview, module, &wiring, start);
    for (size_t i = 0; i < record->count; i++)
        lcd_preview_apply_change(preview, record->changes[i]);
    lcd_model *model = &preview->chips[0].model;
    lcd_model_finish(model, record->end);
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        if ((symptoms & LCD_RULE_BIT(rule)) && model->results.rules[rule].count > 0)
            return true;
    return false;
}

lcd_lost_characters lcd_find_lost_characters(const lcd_pin_record *record, const lcd_module *module,
                                             lcd_start start) {
    if (record->count == 0 || lcd_glass_count_chips(&module->glass) > 1)
        return (lcd_lost_characters){};
    LCD_AUTO_FREE bus_write *items = lcd_allocate(record->count / 2 + 1, sizeof *items);
    LCD_AUTO_FREE lcd_sample *changes = lcd_allocate(record->count, sizeof *changes);
    write_list writes = {items, 0};
    lcd_pin_record repaired = *record;
    repaired.changes = changes;
    for (unsigned width = record->wired & LCD_DB_LOW ? 8 : 4; width >= 4; width /= 2) {
        memcpy(changes, record->changes, record->count * sizeof *changes);
        collect_writes(record, width == 4, &writes);
        if (width == 8 && selects_4bit_bus(&writes))
            continue;
        lcd_rule_set symptoms = SYMPTOMS;
        lcd_lost_characters lost =
            repair_writes(&writes, start == LCD_START_COLD, changes, &symptoms);
        if (lost.count > 0 && has_symptom(record, module, start, symptoms) &&
            !has_symptom(&repaired, module, start, symptoms))
            return lost;
    }
    return (lcd_lost_characters){};
}

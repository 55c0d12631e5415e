#include "rom_detection.h"

#include "chip/rom.h"
#include "thresholds.h"

#include <string.h>

enum { FIRST_HIGH_CODE = 0x80 };

typedef enum {
    OTHER,
    DIGIT,
    ASCII,
    ACCENTED,
    CYRILLIC,
    KANA,
    GREEK,
    DEGREE,
    DRAWING,
    CLASS_COUNT
} character_class;

typedef struct {
    unsigned length;
    uint32_t characters[LCD_MAX_COLUMNS];
} row_text;

static character_class classify_character(uint32_t character) {
    static const struct {
        uint32_t from;
        uint32_t to;
        character_class category;
    } ranges[] = {{'0', '9', DIGIT},          {'A', 'Z', ASCII},          {'a', 'z', ASCII},
                  {0x00B0, 0x00B0, DEGREE},   {0x00B5, 0x00B5, GREEK},    {0x00D7, 0x00D7, DRAWING},
                  {0x00F7, 0x00F7, DRAWING},  {0x00C0, 0x00FE, ACCENTED}, {0x0391, 0x03C9, GREEK},
                  {0x0401, 0x0451, CYRILLIC}, {0x2190, 0x266F, DRAWING},  {0x4E00, 0x9FFF, DRAWING},
                  {0xFF61, 0xFF65, DRAWING},  {0xFF66, 0xFF9F, KANA}};
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        if (character >= ranges[i].from && character <= ranges[i].to)
            return ranges[i].category;
    return OTHER;
}

static bool is_letter(uint32_t character) {
    character_class category = classify_character(character);
    return category >= ASCII && category <= GREEK;
}

static bool is_capital(uint32_t character) {
    return (character >= 'A' && character <= 'Z') || (character >= 0xC0 && character <= 0xDE) ||
           (character >= 0x0401 && character <= 0x042F);
}

typedef struct {
    unsigned length;
    unsigned class_counts[CLASS_COUNT];
    bool has_late_capital; /* an upper-case letter follows a lower-case one */
    bool is_all_cyrillic;  /* Latin homoglyphs count as Cyrillic */
} word_statistics;

static word_statistics analyze_word(const row_text *row, unsigned column) {
    const uint32_t *text = row->characters;
    word_statistics found = {.is_all_cyrillic = true};
    while (column > 0 && is_letter(text[column - 1]))
        column--;
    for (; column < row->length && is_letter(text[column]); column++) {
        character_class category = classify_character(text[column]);
        found.has_late_capital |=
            found.length++ > 0 && is_capital(text[column]) && !is_capital(text[column - 1]);
        found.is_all_cyrillic &=
            category == CYRILLIC ||
            (category == ASCII && strchr("ABCEHKMOPTXabceopxy", (int)text[column]));
        found.class_counts[category]++;
    }
    return found;
}

static bool is_plausible_character(const row_text *row, unsigned column) {
    character_class category = classify_character(row->characters[column]);
    character_class before = column > 0 ? classify_character(row->characters[column - 1]) : OTHER;
    uint32_t next = column + 1 < row->length ? row->characters[column + 1] : ' ';
    word_statistics word = analyze_word(row, column);
    switch (category) {
    case ACCENTED:
        return word.class_counts[ASCII] >= word.class_counts[ACCENTED] &&
               word.class_counts[ASCII] + word.class_counts[ACCENTED] == word.length &&
               !word.has_late_capital;
    case CYRILLIC:
        return word.is_all_cyrillic && !word.has_late_capital && before != DIGIT;
    case KANA:
        return word.class_counts[KANA] == word.length && !(before == DIGIT && word.length == 1);
    case GREEK:
        return word.length <= MAX_UNIT_LENGTH;
    case DEGREE:
        /* In A00 the same code is the handakuten, which follows a kana. */
        return before == DIGIT || before == KANA ||
               ((next == 'C' || next == 'F') && before != ASCII);
    default:
        return category == DRAWING;
    }
}

/* Returns the first row with a code that is implausible in `rom`, or else the number of rows. */
static unsigned find_implausible_row(const lcd_screen *screen, lcd_rom rom) {
    for (unsigned row = 0; row < screen->glass.rows; row++) {
        row_text text = {.length = screen->glass.columns};
        for (unsigned column = 0; column < text.length; column++)
            text.characters[column] = lcd_rom_to_unicode(rom, screen->codes[row][column]);
        for (unsigned column = 0; column < text.length; column++)
            if (screen->codes[row][column] >= FIRST_HIGH_CODE &&
                !is_plausible_character(&text, column))
                return row;
    }
    return screen->glass.rows;
}

bool lcd_find_better_rom(const lcd_screen *screen, lcd_rom *rom, unsigned *row) {
    *row = find_implausible_row(screen, screen->glass.rom);
    for (unsigned other = 0; other < lcd_rom_get_count() && *row < screen->glass.rows; other++) {
        *rom = (lcd_rom)other;
        if (find_implausible_row(screen, *rom) == screen->glass.rows)
            return true;
    }
    return false;
}

#include "tests/inference/programs.h"

#include "base/escape.h"
#include "base/utf8.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <string.h>

#define PICK(random, array) (array)[rng_next_below(random, LCD_COUNT_OF(array))]

static const char *const english[] = {"Hello, world!",
                                      "Temperature",
                                      "Press any key",
                                      "Door open",
                                      "READY",
                                      "Battery low",
                                      "Menu",
                                      "Set clock",
                                      "Volume",
                                      "GAME OVER",
                                      "Welcome back",
                                      "Enter PIN:",
                                      "Loading...",
                                      "Fan speed high",
                                      "FPGA LCD demo",
                                      "No signal",
                                      "Wi-Fi connected",
                                      "Access denied",
                                      "quick brown fox",
                                      "Pump 2 stopped",
                                      "OK",
                                      "Score"};
static const char *const european[] = {
    "Küche 21°C",   "Tür geöffnet", "Bitte warten",   "Lüfter aus",      "Bonjour a tous",
    "Porte fermee", "Año nuevo",    "Puerta abierta", "Dzien dobry",     "Wybierz jezyk",
    "Hyvää päivää", "Lämpötila",    "Hos geldiniz",   "Sicaklik yuksek", "Jo reggelt",
    "Vitejte zpet", "Selamat pagi", "Xin chao",       "Qing shao hou",   "Druk op toets",
    "ZAMKNIJ DRZWI"};
static const char *const russian[] = {
    "Привет, мир!", "Температура",    "Нажмите кнопку", "Дверь открыта", "ГОТОВО",
    "Влажность",    "Настройки",      "Ошибка датчика", "Загрузка...",   "ВЫБОР РЕЖИМА",
    "Напряжение",   "Насос выключен", "Добрый день"};
static const char *const japanese[] = {"ｺﾝﾆﾁﾊ ｾｶｲ", "ｵﾝﾄﾞ", "ｼﾂﾄﾞ 40%",       "ﾎﾞﾀﾝｦ ｵｼﾃｸﾀﾞｻｲ",
                                       "ｾｯﾃｲ ﾒﾆｭｰ", "ｴﾗｰ",  "ﾃﾞﾝｱﾂ",          "ｼﾞｭﾝﾋﾞ ｶﾝﾘｮｳ",
                                       "ｱﾘｶﾞﾄｳ",    "ﾖｳｺｿ", "ｼﾊﾞﾗｸ ｵﾏﾁｸﾀﾞｻｲ", "ﾓｰﾀｰ ﾃｲｼ"};

void script_add_transfer(script *program, unsigned level) {
    if (program->count < MAX_SCRIPT_STEPS)
        program->steps[program->count++] = (script_step){(uint16_t)level, false};
}

static void add_single_strobe(script *program, unsigned byte) {
    program->steps[program->count++] = (script_step){(uint16_t)byte, true};
}

void script_add_text(script *program, const char *codes) {
    for (; *codes; codes++)
        script_add_transfer(program, LCD_RS | (uint8_t)*codes);
}

static void add_encoded_text(script *program, const char *rom_name, const char *text) {
    lcd_rom rom = LCD_ROM_A00;
    ck_assert(lcd_rom_find(rom_name, &rom));
    while (*text) {
        uint32_t unicode = 0;
        uint8_t code = 0;
        text += lcd_utf8_decode(text, &unicode);
        if (!lcd_rom_find_code(rom, unicode, &code))
            ck_abort_msg("ROM %s lacks U+%04X", rom_name, unicode);
        script_add_transfer(program, LCD_RS | code);
    }
}

static void add_random_codes(script *program, rng *random, unsigned first, unsigned last) {
    for (unsigned remaining = 4 + rng_next_below(random, 13); remaining > 0; remaining--)
        script_add_transfer(program, LCD_RS | (first + rng_next_below(random, last - first + 1)));
}

static void add_sensor_value(script *program, rng *random) {
    char text[32];
    unsigned a = rng_next_below(random, 100);
    unsigned b = rng_next_below(random, 60);
    if (rng_next_chance(random, 3))
        (void)snprintf(text, sizeof text, "%02u:%02u:%02u", a % 24, b, rng_next_below(random, 60));
    else if (rng_next_chance(random, 2))
        (void)snprintf(text, sizeof text, "T=%u.%uC RH=%u%%", b, a % 10, a);
    else
        (void)snprintf(text, sizeof text, "PC %04X A %02X", rng_next_below(random, 65536), a + b);
    script_add_text(program, text);
}

static void add_row(script *program, rng *random, text_kind text) {
    unsigned first = rng_next_below(random, 256);
    switch (text) {
    case TEXT_ENGLISH:
        add_encoded_text(program, "A00", PICK(random, english));
        break;
    case TEXT_EUROPEAN:
        add_encoded_text(program, rng_next_chance(random, 2) ? "A00" : "A02",
                         PICK(random, european));
        break;
    case TEXT_RUSSIAN:
        add_encoded_text(program, "cyrillic", PICK(random, russian));
        break;
    case TEXT_JAPANESE:
        add_encoded_text(program, "A00", PICK(random, japanese));
        break;
    case TEXT_READINGS:
        add_sensor_value(program, random);
        break;
    case TEXT_DIGITS:
        add_random_codes(program, random, '0', '9');
        break;
    case TEXT_ONE_CHARACTER:
        script_add_transfer(program, LCD_RS | first);
        break;
    case TEXT_FONT_TEST:
        for (unsigned i = 0; i < 16; i++)
            script_add_transfer(program, LCD_RS | ((first & 0xF0) + i));
        break;
    case TEXT_CUSTOM:
        add_random_codes(program, random, 0, 7);
        break;
    case TEXT_RANDOM_LETTERS:
        add_random_codes(program, random, first % 2 ? 'a' : 'A', first % 2 ? 'z' : 'Z');
        break;
    case TEXT_RANDOM_ASCII:
        add_random_codes(program, random, ' ', '}');
        break;
    case TEXT_RANDOM_KATAKANA:
        add_random_codes(program, random, 0xB1, 0xDD);
        break;
    default:
        add_random_codes(program, random, 0, 0xFF);
        break;
    }
}

static void add_reset(script *program, unsigned reset_count) {
    for (unsigned i = 0; i < reset_count; i++)
        add_single_strobe(program, 0x30);
    if (program->is_4bit)
        add_single_strobe(program, 0x20);
}

void script_init_standard(script *program, bool is_4bit) {
    *program = (script){.is_4bit = is_4bit};
    add_reset(program, 3);
    script_add_transfer(program, is_4bit ? 0x28 : 0x38);
    script_add_transfer(program, 0x0C);
    script_add_transfer(program, 0x01);
    script_add_transfer(program, 0x06);
}

static void add_start_up(script *program, rng *random, unsigned row_count) {
    static const unsigned reset_count[] = {3, 3, 3, 3, 2, 0, 0};
    static const uint8_t functions[] = {0x28, 0x28, 0x28, 0x28, 0x28, 0x28, 0x28, 0x2C};
    static const uint8_t displays[] = {0x0C, 0x0C, 0x0C, 0x0C, 0x0C, 0x0C, 0x0E, 0x0F, 0x0D};
    static const char *const orders[] = {"dce", "dec", "oced", "edc", "cde", "dc", "ced", "dceh"};
    add_reset(program, PICK(random, reset_count));
    script_add_transfer(
        program, (row_count == 1 && rng_next_chance(random, 2) ? 0x20 : PICK(random, functions)) |
                     (program->is_4bit ? 0 : 0x10));
    for (const char *step = PICK(random, orders); *step; step++) {
        static const uint8_t bytes[] = {['c'] = 0x01, ['e'] = 0x06, ['h'] = 0x02, ['o'] = 0x08};
        script_add_transfer(program, *step == 'd' ? PICK(random, displays) : bytes[(int)*step]);
    }
}

static void add_custom_characters(script *program, rng *random) {
    for (unsigned code = 0, count = 1 + rng_next_below(random, 8); code < count; code++) {
        script_add_transfer(program, 0x40 + 8 * code);
        for (unsigned row = 0; row < 8; row++)
            script_add_transfer(program, LCD_RS | rng_next_below(random, 32));
    }
}

/* The rows are random, or those of a bar graph, and may have the three unused bits set. */
static void add_addressed_glyphs(script *program, rng *random) {
    unsigned first_code = rng_next_chance(random, 4) ? 1 : 0;
    unsigned end_code = first_code + 1 + rng_next_below(random, 8 - first_code);
    unsigned row_count = rng_next_chance(random, 6) ? 7 : 8;
    unsigned unused_bits = rng_next_chance(random, 8) ? 0xE0 : 0;
    bool is_bar_graph = rng_next_chance(random, 4);
    for (unsigned code = first_code; code < end_code; code++) {
        for (unsigned row = 0; row < row_count; row++) {
            unsigned dots =
                is_bar_graph ? (row + code >= 7 ? 0x1F : 0) : rng_next_below(random, 32);
            script_add_transfer(program, 0x40 + 8 * code + row);
            script_add_transfer(program, LCD_RS | unused_bits | dots);
        }
    }
}

static void generate_script(script *program, rng *random, bool is_4bit, text_kind text,
                            bool addresses_glyph_rows) {
    static const uint8_t rows[] = {0x80, 0xC0, 0x94, 0xD4};
    static const uint8_t extras[] = {0x18, 0x1C, 0x10, 0x14, 0x02, 0x0E, 0x0C};
    *program = (script){.is_4bit = is_4bit};
    unsigned row_count = rng_next_chance(random, 6) ? 4 : rng_next_chance(random, 6) ? 1 : 2;
    add_start_up(program, random, row_count);
    bool has_custom = addresses_glyph_rows || text == TEXT_CUSTOM || rng_next_chance(random, 8);
    if (addresses_glyph_rows)
        add_addressed_glyphs(program, random);
    else if (has_custom)
        add_custom_characters(program, random);
    bool is_padded = rng_next_chance(random, 4);
    bool repeats = rng_next_chance(random, 2);
    const rng first_page = rng_create(rng_next_bits(random));
    rng page_random = first_page;
    for (unsigned page = 0, pages = 1 + rng_next_below(random, 4); page < pages; page++) {
        page_random = repeats ? first_page : page_random;
        if (page > 0 && rng_next_chance(random, 3))
            script_add_transfer(program, 0x01);
        for (unsigned row = 0; row < row_count; row++) {
            if (row > 0 || page > 0 || has_custom || rng_next_chance(random, 2))
                script_add_transfer(program, rows[row] + (rng_next_chance(&page_random, 4)
                                                              ? rng_next_below(&page_random, 6)
                                                              : 0));
            size_t start = program->count;
            add_row(program, &page_random, text);
            while (is_padded && program->count < start + 16)
                script_add_transfer(program, LCD_RS | ' ');
        }
        if (rng_next_chance(random, 5))
            script_add_transfer(program, PICK(random, extras));
    }
}

void script_generate(script *program, rng *random, bool is_4bit, text_kind text) {
    generate_script(program, random, is_4bit, text, false);
}

void script_generate_glyph_rows(script *program, rng *random, bool is_4bit, text_kind text) {
    generate_script(program, random, is_4bit, text, true);
}

void script_add_reads(script *program, rng *random) {
    if (rng_next_chance(random, 2)) {
        script_add_transfer(program, 0x80);
        for (unsigned remaining = 1 + rng_next_below(random, 8); remaining > 0; remaining--)
            script_add_transfer(program, LCD_RW | LCD_RS);
        return;
    }
    size_t index = program->count - rng_next_below(random, (unsigned)program->count / 2);
    memmove(program->steps + index + 1, program->steps + index,
            (program->count++ - index) * sizeof *program->steps);
    program->steps[index] = (script_step){LCD_RW, false};
}

void swap_nibbles(script *program) {
    for (script_step *step = program->steps; step < program->steps + program->count; step++)
        if (!step->is_single && !(step->level & LCD_RW))
            step->level = (uint16_t)((step->level & LCD_RS) | (step->level & LCD_DB_LOW) << 4 |
                                     (step->level & LCD_DB_HIGH) >> 4);
}

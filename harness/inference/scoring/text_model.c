#include "inference/scoring/text_model.h"

#include "base/problem.h"
#include "inference/scoring/log_ratio.h"

typedef enum { SPACE, DIGIT, UPPER, LOWER, PUNCTUATION, OTHER, KIND_COUNT } code_class;

/* Transition probabilities from the class of one code to the class of the next. */
static const float class_transitions[KIND_COUNT][KIND_COUNT] = {
    [SPACE] = {0.10F, 0.20F, 0.33F, 0.28F, 0.06F, 0.03F},
    [DIGIT] = {0.14F, 0.58F, 0.08F, 0.04F, 0.14F, 0.02F},
    [UPPER] = {0.12F, 0.04F, 0.42F, 0.35F, 0.06F, 0.01F},
    [LOWER] = {0.15F, 0.015F, 0.02F, 0.74F, 0.06F, 0.015F},
    [PUNCTUATION] = {0.40F, 0.27F, 0.12F, 0.09F, 0.10F, 0.02F},
    [OTHER] = {0.25F, 0.05F, 0.20F, 0.35F, 0.05F, 0.10F},
};

/* Estimates for European languages: the frequencies of a to z, and each letter's common
 * successors. */
static const uint8_t letter_frequencies[LCD_LETTERS] = {90, 16, 34, 40, 120, 15, 19, 32, 72,
                                                        5,  14, 52, 30, 70,  75, 28, 3,  66,
                                                        62, 74, 36, 14, 13,  4,  13, 7};
static const char *const followers[LCD_LETTERS] = {
    "ntlrsdcmgbpiu", "eaoliur",      "oheatkilu", "eiaou",    "rnsdlatmce", "oierauf", "eraohiu",
    "eaiot",         "ntscloedmgra", "aeou",      "eiao",     "eliaodt",    "eaiopu",  "teodgiasc",
    "nrulmtsdwpc",   "eraolu",       "u",         "eaiotsdl", "tesiaocuph", "eihoaru", "nrtslemc",
    "eiao",          "aoei",         "tip",       "seo",      "eaiu"};

/* A share of a style's probability, distributed uniformly over a range or a list of codes. */
typedef struct {
    lcd_text_style style;
    float share;
    uint8_t first;
    uint8_t last;
    const char *list;
} code_weight;

#define ACCENTS "\xDF\xE1\xE2\xE4\xEE\xEF\xF4\xF5\xFF"
/* Latin letters that the Cyrillic ROM also uses as Cyrillic letters. */
#define HOMOGLYPHS "ABCEHKMOPTXaceopxy"

static const code_weight code_weights[] = {
    {LCD_STYLE_ASCII, 0.92F, 0x20, 0x7E, nullptr},
    {LCD_STYLE_ASCII, 0.07F, ' ', ' ', nullptr},
    {LCD_STYLE_HEX, 0.55F, '0', '9', nullptr},
    {LCD_STYLE_HEX, 0.22F, 0, 0, "ABCDEF"},
    {LCD_STYLE_HEX, 0.08F, 0, 0, "abcdefx"},
    {LCD_STYLE_HEX, 0.14F, 0, 0, "  ::.-"},
    /* The voicing mark, the long vowel, and n, i, su, to, ru, ku, shi, ra, u, ka, ta, ri, te, ko.
     */
    {LCD_STYLE_JAPANESE, 0.14F, 0, 0, "\xDE\xDE\xB0\xDD\xDD\xB2"},
    {LCD_STYLE_JAPANESE, 0.22F, 0, 0, "\xBD\xC4\xD9\xB8\xBC\xD7\xB3\xB6\xC0\xD8\xC3\xBA\xCA\xAF"},
    {LCD_STYLE_JAPANESE, 0.22F, 0, 0,
     "\xB1\xB5\xB7\xBB\xBE\xC1\xC2\xC5\xC6\xCC\xCF\xD1\xD2\xDA\xDB\xAD\xAE\xDF"},
    {LCD_STYLE_JAPANESE, 0.18F, 0xA6, 0xDF, nullptr},
    {LCD_STYLE_JAPANESE, 0.15F, 0, 0, "          0123456789"},
    {LCD_STYLE_JAPANESE, 0.08F, 0x20, 0x7E, nullptr},
    {LCD_STYLE_KATAKANA, 0.82F, 0xA1, 0xDF, nullptr},
    {LCD_STYLE_KATAKANA, 0.10F, ' ', ' ', nullptr},
    {LCD_STYLE_KATAKANA, 0.07F, 0x20, 0x7E, nullptr},
    /* Russian's commonest letters: o, e, a, i, n, t, s, r, and then v, l, k, m, d, p, u, ya, y. */
    {LCD_STYLE_RUSSIAN, 0.42F, 0, 0,
     "ooeeaa\xB8\xB8\xBD\xBF"
     "cp"},
    {LCD_STYLE_RUSSIAN, 0.20F, 0, 0, "\xB3\xBB\xBA\xBC\xE3\xBEy\xC7\xC3"},
    {LCD_STYLE_RUSSIAN, 0.14F, 0xA0, 0xC7, nullptr},
    {LCD_STYLE_RUSSIAN, 0.02F, 0xE0, 0xE6, nullptr},
    {LCD_STYLE_RUSSIAN, 0.05F, 0, 0, HOMOGLYPHS},
    {LCD_STYLE_RUSSIAN, 0.10F, ' ', ' ', nullptr},
    {LCD_STYLE_RUSSIAN, 0.06F, 0x20, 0x3F, nullptr},
    {LCD_STYLE_CYRILLIC, 0.50F, 0xA0, 0xC7, nullptr},
    {LCD_STYLE_CYRILLIC, 0.08F, 0xE0, 0xE6, nullptr},
    {LCD_STYLE_CYRILLIC, 0.26F, 0, 0, HOMOGLYPHS},
    {LCD_STYLE_CYRILLIC, 0.10F, ' ', ' ', nullptr},
    {LCD_STYLE_CYRILLIC, 0.05F, 0x20, 0x3F, nullptr},
    {LCD_STYLE_UPPER_HALF, 0.55F, 0x80, 0xFF, nullptr},
    {LCD_STYLE_UPPER_HALF, 0.27F, 0xA0, 0xFF, nullptr},
    {LCD_STYLE_UPPER_HALF, 0.08F, ' ', ' ', nullptr},
    {LCD_STYLE_UPPER_HALF, 0.09F, 0x20, 0x7E, nullptr},
    {LCD_STYLE_TOP_QUARTER, 0.42F, 0xC0, 0xFF, nullptr},
    {LCD_STYLE_TOP_QUARTER, 0.42F, 0xE0, 0xFF, nullptr},
    {LCD_STYLE_TOP_QUARTER, 0.10F, ' ', ' ', nullptr},
    {LCD_STYLE_TOP_QUARTER, 0.05F, 0x20, 0x3F, nullptr},
    {LCD_STYLE_GRAPHICS, 0.60F, 0x00, 0x07, nullptr},
    {LCD_STYLE_GRAPHICS, 0.09F, 0x08, 0x0F, nullptr},
    {LCD_STYLE_GRAPHICS, 0.30F, 0, 0, " \xFF"},
    {LCD_STYLE_DOT_ROWS, 0.70F, 0x00, 0x1F, nullptr},
    {LCD_STYLE_DOT_ROWS, 0.10F, 0x00, 0x00, nullptr},
    {LCD_STYLE_DOT_ROWS, 0.19F, 0, 0, "\x04\x0A\x0E\x11\x1F"},
    {LCD_STYLE_ANY, 0.99F, 0x00, 0xFF, nullptr},

    /* Probabilities within each character class. */
    {LCD_STYLE_LETTERS, 1, ' ', ' ', nullptr},
    {LCD_STYLE_LETTERS, 1, '0', '9', nullptr},
    {LCD_STYLE_LETTERS, 1, 'A', 'Z', nullptr},
    {LCD_STYLE_LETTERS, 1, 'a', 'z', nullptr},
    {LCD_STYLE_LETTERS, 0.45F, 0, 0, ".:"},
    {LCD_STYLE_LETTERS, 0.40F, 0, 0, ",!-%=/"},
    {LCD_STYLE_LETTERS, 0.11F, 0, 0, "'()*+>?#"},
    {LCD_STYLE_LETTERS, 0.04F, 0, 0, "\"$&;<@[\\]^_`{|}~"},
    {LCD_STYLE_LETTERS, 0.35F, 0, 0, ACCENTS},
    {LCD_STYLE_LETTERS, 0.35F, 0x00, 0x07, nullptr},
    {LCD_STYLE_LETTERS, 0.25F, 0x7F, 0xFF, nullptr},
    {LCD_STYLE_LETTERS, 0.05F, 0x08, 0x1F, nullptr},
};

/* The probability of each style at the start, and after a change of style. */
static const float style_priors[LCD_STYLE_COUNT] = {
    [LCD_STYLE_WORDS] = 0.49F,      [LCD_STYLE_LETTERS] = 0.07F,     [LCD_STYLE_SEQUENCE] = 0.03F,
    [LCD_STYLE_ASCII] = 0.05F,      [LCD_STYLE_HEX] = 0.06F,         [LCD_STYLE_JAPANESE] = 0.06F,
    [LCD_STYLE_KATAKANA] = 0.02F,   [LCD_STYLE_RUSSIAN] = 0.06F,     [LCD_STYLE_CYRILLIC] = 0.02F,
    [LCD_STYLE_UPPER_HALF] = 0.03F, [LCD_STYLE_TOP_QUARTER] = 0.03F, [LCD_STYLE_GRAPHICS] = 0.03F,
    [LCD_STYLE_DOT_ROWS] = 0.0005F, [LCD_STYLE_ANY] = 0.05F,
};

/* Codes in one row of the font table. A font test may show the rows in any order. */
constexpr unsigned FONT_ROW_CODES = 16;

/* Estimated probabilities, for each character. */
constexpr float STYLE_CHANGE_PROBABILITY = 0.01F;
constexpr float OUTLIER_PROBABILITY = 0.01F / LCD_CODES;
constexpr float SUCCESSOR_PROBABILITY = 0.4F;

static code_class classify_code(unsigned code) {
    if (code >= 'a' && code <= 'z')
        return LOWER;
    if (code >= 'A' && code <= 'Z')
        return UPPER;
    if (code >= '0' && code <= '9')
        return DIGIT;
    return code == ' ' ? SPACE : code > ' ' && code <= '~' ? PUNCTUATION : OTHER;
}

static bool is_letter(code_class kind) {
    return kind == UPPER || kind == LOWER;
}

/* Returns the factor by which `before` scales the probability of `code`. Voicing marks follow only
 * the kana from ka to to and from ha to ho; the small ya, yu and yo follow kana that end in i; and
 * no word begins with any of these or with n. */
static float get_kana_factor(uint8_t before, uint8_t code) {
    bool is_h = before >= 0xCA && before <= 0xCE;
    if (code == 0xDE)
        return is_h || (before >= 0xB6 && before <= 0xC4) ? 2.5F : 0.03F;
    if (code == 0xDF)
        return is_h ? 8 : 0.1F;
    if (code >= 0xAC && code <= 0xAE)
        return before != 0 && strchr("\xB7\xBC\xC1\xC6\xCB\xD0\xD8\xDE\xDF", before) ? 4 : 0.05F;
    return before == ' ' && (code == 0xAF || code == 0xB0 || code == 0xDD) ? 0.05F : 1;
}

static unsigned get_letter_index(unsigned code) {
    return (code | 0x20) - 'a';
}

static void distribute_weight(lcd_language *language, const code_weight *share) {
    unsigned count = share->list ? (unsigned)strlen(share->list) : share->last - share->first + 1U;
    for (unsigned i = 0; i < count; i++) {
        unsigned code = share->list ? (uint8_t)share->list[i] : share->first + i;
        language->probability[code][share->style] += share->share / (float)count;
    }
}

static void init_letter_tables(lcd_language *language) {
    float total = 0;
    for (unsigned letter = 0; letter < LCD_LETTERS; letter++)
        total += (float)letter_frequencies[letter];
    for (unsigned letter = 0; letter < LCD_LETTERS; letter++) {
        float probability = (float)letter_frequencies[letter] / total;
        language->probability['a' + letter][LCD_STYLE_WORDS] = probability;
        language->probability['A' + letter][LCD_STYLE_WORDS] = probability;
        for (unsigned before = 0; before < LCD_LETTERS; before++)
            language->follower[before][letter] = 0.35F * probability;
    }
    /* The probability falls linearly from the first successor to the last. */
    for (unsigned before = 0; before < LCD_LETTERS; before++) {
        unsigned count = (unsigned)strlen(followers[before]);
        for (unsigned i = 0; i < count; i++)
            language->follower[before][followers[before][i] - 'a'] +=
                0.65F * (float)(2 * (count - i) + 2) / (float)(count * (count + 3));
    }
}

void lcd_language_init(lcd_language *language) {
    memset(language, 0, sizeof *language);
    for (size_t i = 0; i < LCD_COUNT_OF(code_weights); i++)
        distribute_weight(language, &code_weights[i]);
    for (unsigned code = 0; code < LCD_CODES; code++) {
        float *probability = language->probability[code];
        language->kinds[code] = (uint8_t)classify_code(code);
        probability[LCD_STYLE_WORDS] = probability[LCD_STYLE_LETTERS];
        probability[LCD_STYLE_SEQUENCE] = (1 - SUCCESSOR_PROBABILITY) / LCD_CODES;
        for (unsigned style = LCD_STYLE_ASCII; style < LCD_STYLE_COUNT; style++)
            probability[style] += OUTLIER_PROBABILITY;
    }
    init_letter_tables(language);
}

float lcd_get_style_probability(const lcd_language *language, lcd_text_style style, uint8_t code) {
    static const float kind_share[KIND_COUNT] = {0.14F, 0.22F, 0.2F, 0.35F, 0.08F, 0.01F};
    return language->probability[code][style] *
           (style < LCD_STYLE_SEQUENCE ? kind_share[language->kinds[code]] : 1);
}

void lcd_text_state_init(lcd_text_state *state, lcd_text_target target) {
    static const float dot_rows[] = {[LCD_TO_CGRAM] = 0.999F, [LCD_TO_EITHER] = 0.2F};
    for (unsigned style = 0; style < LCD_STYLE_COUNT; style++)
        state->posterior[style] = (1 - dot_rows[target]) * style_priors[style];
    state->posterior[LCD_STYLE_DOT_ROWS] += dot_rows[target];
    state->last = ' ';
}

float lcd_score_character(const lcd_language *language, lcd_text_state *state, uint8_t code) {
    code_class before = language->kinds[state->last];
    code_class kind = language->kinds[code];
    float probability[LCD_STYLE_COUNT];
    memcpy(probability, language->probability[code], sizeof probability);
    if (is_letter(before) && is_letter(kind))
        probability[LCD_STYLE_WORDS] =
            language->follower[get_letter_index(state->last)][get_letter_index(code)];
    probability[LCD_STYLE_WORDS] *= class_transitions[before][kind];
    probability[LCD_STYLE_LETTERS] *= class_transitions[before][kind];
    probability[LCD_STYLE_JAPANESE] *= get_kana_factor(state->last, code);
    if (state->last % FONT_ROW_CODES == FONT_ROW_CODES - 1 && code % FONT_ROW_CODES == 0)
        probability[LCD_STYLE_SEQUENCE] = SUCCESSOR_PROBABILITY / 4;
    else if (code == (uint8_t)(state->last + 1))
        probability[LCD_STYLE_SEQUENCE] = SUCCESSOR_PROBABILITY;

    float total = 0;
    for (unsigned style = 0; style < LCD_STYLE_COUNT; style++) {
        probability[style] *= state->posterior[style];
        total += probability[style];
    }
    float scale = (1 - STYLE_CHANGE_PROBABILITY) / total;
    for (unsigned style = 0; style < LCD_STYLE_COUNT; style++)
        state->posterior[style] =
            probability[style] * scale + STYLE_CHANGE_PROBABILITY * style_priors[style];
    state->last = code;
    return -lcd_approximate_log2(total);
}

/* A hidden Markov model of character codes, whose state is a text style. One style is uniform over
 * all bytes, so text of an unknown kind scores about 0. */
#ifndef LCDSIM_SCORING_TEXT_MODEL_H
#define LCDSIM_SCORING_TEXT_MODEL_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    /* These three are conditional on the previous code. */
    LCD_STYLE_WORDS,
    LCD_STYLE_LETTERS, /* the character classes of words, with uniform letters */
    LCD_STYLE_SEQUENCE,

    LCD_STYLE_ASCII,
    LCD_STYLE_HEX,
    LCD_STYLE_JAPANESE,
    LCD_STYLE_KATAKANA,
    LCD_STYLE_RUSSIAN,
    LCD_STYLE_CYRILLIC,
    LCD_STYLE_UPPER_HALF,
    LCD_STYLE_TOP_QUARTER, /* ROM A00's symbols, Latin-1, Windows-1251 */
    LCD_STYLE_GRAPHICS,
    LCD_STYLE_DOT_ROWS,
    LCD_STYLE_ANY,
    LCD_STYLE_COUNT
} lcd_text_style;

enum { LCD_CODES = 256, LCD_LETTERS = 26 };

typedef struct {
    /* The probability of each code; in the first two styles, within its character class. */
    float probability[LCD_CODES][LCD_STYLE_COUNT];
    uint8_t kinds[LCD_CODES];
    float follower[LCD_LETTERS][LCD_LETTERS];
} lcd_language;

typedef struct {
    float posterior[LCD_STYLE_COUNT];
    uint8_t last;
} lcd_text_state;

typedef enum { LCD_TO_DDRAM, LCD_TO_CGRAM, LCD_TO_EITHER } lcd_text_target;

/* Fills the tables of `language`. */
void lcd_language_init(lcd_language *language);
/* Returns the unconditional probability of `code` in `style`. */
float lcd_get_style_probability(const lcd_language *language, lcd_text_style style, uint8_t code);

/* Resets `state` to the prior for text that is written to `target`. */
void lcd_text_state_init(lcd_text_state *state, lcd_text_target target);
/* Returns the cost of `code` in bits, and advances `state`. */
float lcd_score_character(const lcd_language *language, lcd_text_state *state, uint8_t code);
/* Returns the probability that the latest code of `state` is part of a word in any language. */
static inline float lcd_get_word_probability(const lcd_text_state *state) {
    return state->posterior[LCD_STYLE_WORDS] + state->posterior[LCD_STYLE_JAPANESE] +
           state->posterior[LCD_STYLE_RUSSIAN];
}

#endif

#include "inference/scoring/priors.h"

#include "base/problem.h"

/* Estimated cost of each instruction, in bits. A later row overrides an earlier one. */
static const struct {
    uint8_t first, last, step;
    float running, initializing;
} instructions[] = {
    {0x00, 0xFF, 1, 14, 15},     {0x00, 0x00, 1, 10, 9},
    {0x01, 0x01, 1, 3.5F, 2.7F},                               /* Clear */
    {0x02, 0x02, 1, 5, 5},                                     /* Home */
    {0x03, 0x03, 1, 10, 8},      {0x04, 0x07, 1, 8.5F, 10.5F}, /* Entry Mode */
    {0x05, 0x05, 1, 10, 13},     {0x06, 0x06, 1, 7, 2.8F},
    {0x07, 0x07, 1, 8, 8},       {0x08, 0x0F, 1, 6.5F, 5}, /* Display */
    {0x09, 0x0B, 1, 11, 12.5F},  {0x0C, 0x0C, 1, 5.5F, 3},
    {0x0D, 0x0D, 1, 7.5F, 7},    {0x10, 0x1C, 4, 6, 9}, /* Shift */
    {0x20, 0x3F, 1, 13, 11},                            /* Function Set; see function_sets */
    {0x40, 0x7F, 1, 12, 13},                            /* Set CGRAM */
    {0x40, 0x78, 8, 7, 9},       {0x40, 0x40, 1, 6, 6},
    {0x80, 0xA7, 1, 9.5F, 13}, /* Set DDRAM */
    {0xC0, 0xE7, 1, 9.5F, 13},   {0x80, 0x8F, 1, 7, 9.5F},
    {0xC0, 0xCF, 1, 7, 10},      {0x90, 0xD0, 0x40, 7, 11},
    {0x94, 0xD4, 0x40, 5, 9},    {0x80, 0x80, 1, 2.7F, 4},
    {0xC0, 0xC0, 1, 2.3F, 7},
};

/* On the 4-bit bus 0x33, 0x32 and 0x22 are two nibbles of a reset. */
static const struct {
    uint8_t byte;
    float eight_bit, is_4bit;
} function_sets[] = {
    {0x38, 2, 8},  {0x30, 4, 7},     {0x3C, 5.5F, 11}, {0x34, 10, 11},   {0x3F, 8, 11},
    {0x39, 8, 11}, {0x28, 11, 2.7F}, {0x20, 11, 5},    {0x2C, 11, 6},    {0x24, 11, 9},
    {0x29, 11, 8}, {0x2A, 11, 8},    {0x33, 11, 3.5F}, {0x32, 12, 3.5F}, {0x22, 11, 7},
};

/* Added to the cost of a Function Set outside an initialization sequence; an estimate. */
constexpr float LATE_FUNCTION_SET_BITS = 4;

void lcd_priors_init(lcd_priors *priors) {
    lcd_language_init(&priors->language);
    for (unsigned is_4bit = 0; is_4bit < 2; is_4bit++) {
        float *running = priors->costs[is_4bit][false];
        float *initializing = priors->costs[is_4bit][true];
        for (size_t i = 0; i < LCD_COUNT_OF(instructions); i++) {
            for (unsigned byte = instructions[i].first; byte <= instructions[i].last;
                 byte += instructions[i].step) {
                running[byte] = instructions[i].running;
                initializing[byte] = instructions[i].initializing;
            }
        }
        for (size_t i = 0; i < LCD_COUNT_OF(function_sets); i++) {
            float cost = is_4bit ? function_sets[i].is_4bit : function_sets[i].eight_bit;
            initializing[function_sets[i].byte] = cost;
            running[function_sets[i].byte] = cost + LATE_FUNCTION_SET_BITS;
        }
    }
}

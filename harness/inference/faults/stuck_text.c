#include "inference/faults/stuck_text.h"

#include "base/memory.h"
#include "diagnostics/constant_line.h"
#include "inference/scoring/text_model.h"

#include <ctype.h>
#include <float.h>
#include <sys/param.h>

/* Correct random programs gain up to 10 bits. */
constexpr float MIN_GAIN_BITS = 16;
/* The distinct codes from 'A' up that identify words. Punctuation alone is valid text, although it
 * reads better as letters. */
constexpr unsigned MIN_LETTER_COUNT = 4;
/* Two bits of a code have four values. */
constexpr unsigned MAX_VARIANTS = 4;

typedef struct {
    lcd_text_state text;
    float bits;
} text_path;

/* Returns the cost in bits of the likeliest text that differs from that of `line` only in
 * `free_bits`, by the Viterbi algorithm. Repeats of a code have a falling weight, so that a small
 * error in the text model cannot accumulate. */
static float score_best_text(const lcd_language *language, const lcd_constant_line *line,
                             unsigned free_bits) {
    text_path paths[MAX_VARIANTS] = {};
    unsigned path_count = 1;
    unsigned repeat_counts[LCD_CODES] = {};
    float min_bits = 0;
    lcd_text_state_init(&paths->text, LCD_TO_DDRAM);
    for (const lcd_recent_write *write = line->writes; write < line->writes + line->count;
         write++) {
        float weight = 1 / (float)(UINT64_C(1) << repeat_counts[write->code]++);
        text_path next[MAX_VARIANTS];
        unsigned count = 0;
        unsigned flips = 0;
        min_bits = FLT_MAX;
        do {
            /* Text in one case is common, so a change of case is no evidence. */
            uint8_t code = (uint8_t)(write->code ^ flips);
            code = tolower(code) == tolower(write->code) ? write->code : code;
            next[count].bits = FLT_MAX;
            for (unsigned i = 0; i < path_count; i++) {
                text_path path = paths[i];
                path.text.last = write->starts_string ? LCD_SPACE : path.text.last;
                path.bits += weight * lcd_score_character(language, &path.text, code);
                if (path.bits < next[count].bits)
                    next[count] = path;
            }
            min_bits = MIN(min_bits, next[count].bits);
            count++;
            flips = (flips - free_bits) & free_bits; /* the next subset */
        } while (flips != 0);
        for (path_count = 0; path_count < count; path_count++)
            paths[path_count] = next[path_count];
    }
    return min_bits;
}

/* Returns how many bits better the text of `line` scores if the line may take either level. */
static float get_repair_gain(const lcd_constant_line *line) {
    bool is_seen[LCD_CODES] = {};
    unsigned letter_count = 0;
    for (unsigned i = 0; i < line->count; i++) {
        uint8_t code = line->writes[i].code;
        letter_count += code >= 'A' && !ispunct(code) && !is_seen[code];
        is_seen[code] = true;
    }
    if (letter_count < MIN_LETTER_COUNT)
        return 0;
    LCD_AUTO_FREE lcd_language *language = lcd_allocate(1, sizeof *language);
    lcd_language_init(language);
    return score_best_text(language, line, 0) - score_best_text(language, line, line->bits);
}

bool lcd_find_stuck_line_in_text(const lcd_model *model, lcd_finding *finding) {
    float max_gain = MIN_GAIN_BITS;
    for (unsigned index = 0; index < 8; index++) {
        lcd_constant_line line = lcd_model_get_constant_line(model, index);
        float gain = get_repair_gain(&line);
        if (gain > max_gain) {
            max_gain = gain;
            *finding = line.finding;
        }
    }
    return max_gain > MIN_GAIN_BITS;
}

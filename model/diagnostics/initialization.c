/* Matches the first writes of a run against typical initialization sequences, with the hypothesis
 * that some lines are stuck. */
#include "heuristics.h"

enum { FUNCTION_SET = 1, DISPLAY_ON = 2, CLEAR_OR_ENTRY = 4, ALL_PARTS = 7, OTHER = 8 };

typedef struct {
    const lcd_line_state *lines;
    uint16_t stuck;
    bool is_cold;
} hypothesis;

typedef struct {
    unsigned length; /* in strobes */
    unsigned parts;
    unsigned bytes;
    bool four_bit;
} match;

static bool is_complete(match result) {
    return (result.parts & ALL_PARTS) == ALL_PARTS && result.bytes >= 3;
}

/* Only a complete initialization counts as evidence of a stuck line. */
static unsigned compute_score(const hypothesis *trial, match result) {
    return result.bytes == 0 || (trial->stuck != 0 && !is_complete(result))
               ? 0
               : 2 * result.length + is_complete(result);
}

static bool matches_strobe(const hypothesis *trial, unsigned index, unsigned db, unsigned lines) {
    return index < trial->lines->first_strobe_count &&
           !((trial->lines->first_strobes[index] ^ db) & (lines | LCD_RS) &
             ~(unsigned)trial->stuck);
}

static unsigned classify_instruction(const hypothesis *trial, unsigned index, bool four_bit) {
    static const struct {
        uint8_t byte;
        uint8_t part;
    } typical[] = {{0x38, FUNCTION_SET},   {0x30, FUNCTION_SET}, {0x3C, FUNCTION_SET},
                   {0x34, FUNCTION_SET},   {0x0C, DISPLAY_ON},   {0x0D, DISPLAY_ON},
                   {0x0E, DISPLAY_ON},     {0x0F, DISPLAY_ON},   {0x01, CLEAR_OR_ENTRY},
                   {0x06, CLEAR_OR_ENTRY}, {0x02, OTHER},        {0x08, OTHER}};
    unsigned parts = 0;
    for (size_t i = 0; i < LCD_LENGTH(typical); i++) {
        unsigned byte = typical[i].byte;
        if (four_bit ? matches_strobe(trial, index, byte & ~0x10U, LCD_DB_HIGH) &&
                           matches_strobe(trial, index + 1, byte << 4 & 0xFF, LCD_DB_HIGH)
                     : matches_strobe(trial, index, byte, LCD_DB))
            parts |= typical[i].part;
    }
    return parts;
}

static match match_from(const hypothesis *trial, unsigned from, bool four_bit) {
    match result = {.length = from, .four_bit = four_bit};
    /* In mid-stream, a match must begin with a Function Set, or ordinary traffic would match
     * too. */
    if (!trial->is_cold && !(classify_instruction(trial, from, four_bit) & FUNCTION_SET))
        return result;
    for (unsigned parts; (parts = classify_instruction(trial, result.length, four_bit)) != 0;
         result.bytes++) {
        result.parts |= parts;
        result.length += four_bit ? 2 : 1;
    }
    return result;
}

static match find_best_match(const hypothesis *trial) {
    match best = match_from(trial, 0, false);
    for (unsigned reset_count = 0; reset_count <= MAX_RESET_NIBBLES; reset_count++) {
        if (matches_strobe(trial, reset_count, 0x20, LCD_DB_HIGH)) {
            match result = match_from(trial, reset_count + 1, true);
            best = compute_score(trial, result) > compute_score(trial, best) ? result : best;
        }
        if (!matches_strobe(trial, reset_count, 0x30, LCD_DB_HIGH) &&
            !matches_strobe(trial, reset_count, 0x00, LCD_DB_HIGH))
            break;
    }
    return best;
}

/* Returns whether correct hosts send `byte` in or just after a start-up on that bus. */
static bool is_plausible_instruction(unsigned byte, bool is_4bit) {
    bool is_function_set = (byte & ~0x0CU) == (is_4bit ? 0x20 : 0x30);
    bool is_shift = (byte & ~0x0CU) == 0x10;
    bool is_display = byte == 0x08 || (byte & ~0x03U) == 0x0C;
    return is_function_set || is_shift || is_display || byte == 0x01 || byte == 0x02 ||
           byte == 0x04 || byte == 0x06 || byte == 0x07 || byte == 0x80;
}

/* Returns whether the strobes from `index` up to `length` are plausible instructions, none of which
 * only repeats or undoes an earlier one. From power-on, one must be a Function Set. */
static bool is_plausible_from(const hypothesis *trial, unsigned index, unsigned length,
                              bool is_4bit) {
    const uint16_t *strobes = trial->lines->first_strobes;
    bool has_function_set = false;
    unsigned entry_mode_count = 0;
    for (unsigned previous = 0; index + is_4bit < length; index += is_4bit ? 2 : 1) {
        unsigned byte = strobes[index];
        if (is_4bit)
            byte = ((strobes[index] | strobes[index + 1]) & LCD_RS) |
                   (strobes[index] & LCD_DB_HIGH) | (strobes[index + 1] & LCD_DB_HIGH) >> 4;
        entry_mode_count += (byte & ~0x03U) == 0x04;
        has_function_set |= (byte & ~0x1FU) == 0x20;
        if (!is_plausible_instruction(byte, is_4bit) || entry_mode_count > 1 ||
            (previous == 0x10 && byte == 0x18) ||
            (previous == 0x01 && byte == 0x02 && entry_mode_count == 0))
            return false;
        previous = byte;
    }
    return has_function_set || !trial->is_cold;
}

/* Returns whether the first `length` strobes may be a correct host's, with no line stuck. */
static bool is_plausible_sequence(const hypothesis *trial, unsigned length) {
    if (is_plausible_from(trial, 0, length, false))
        return true;
    for (unsigned index = 0; index < length; index++) {
        unsigned strobe = trial->lines->first_strobes[index] & ~(unsigned)LCD_DB_LOW;
        /* A recording may begin at either nibble of a byte. */
        bool may_begin = trial->is_cold ? index > 0 : index < 2;
        may_begin |= index > 0 && (trial->lines->first_strobes[index - 1] & LCD_DB_HIGH) == 0x20;
        if (may_begin && is_plausible_from(trial, index, length, true))
            return true;
        if (strobe != 0x00 && strobe != 0x20 && strobe != 0x30 && (trial->is_cold || index > 0))
            break;
    }
    return false;
}

lcd_initialization_fault lcd_find_initialization_fault(const lcd_line_state *lines,
                                                       uint16_t constant_lines, bool is_cold) {
    hypothesis trial = {lines, 0, is_cold};
    match best = find_best_match(&trial);
    lcd_initialization_fault fault = {.turns_display_on = best.parts & DISPLAY_ON};
    unsigned best_score = compute_score(&trial, best);
    for (int size = 1; size <= __builtin_popcount(constant_lines); size++) {
        for (trial.stuck = constant_lines; trial.stuck != 0;
             trial.stuck = (trial.stuck - 1) & constant_lines) {
            match result =
                __builtin_popcount(trial.stuck) == size ? find_best_match(&trial) : (match){0};
            /* With too many stuck lines, any traffic matches. */
            bool is_overfitted =
                size > (is_cold ? MAX_STUCK_LINES_COLD : MAX_STUCK_LINES_MID_STREAM) &&
                (fault.pins || is_plausible_sequence(&trial, result.length));
            if (compute_score(&trial, result) > best_score && !is_overfitted) {
                best = result;
                best_score = compute_score(&trial, result);
                fault.pins = trial.stuck;
            }
        }
    }
    fault.is_plausible = is_plausible_sequence(&trial, best.length);
    /* An initialization and its text toggle all four lines of the 4-bit bus. */
    if (fault.pins != 0 && best.four_bit)
        fault.pins |= constant_lines & LCD_DB_HIGH;
    /* DB3-DB0 are usually disconnected together, as one half of a cable. */
    if ((fault.pins & LCD_DB_LOW) && (constant_lines & LCD_DB_LOW) == LCD_DB_LOW)
        fault.pins |= LCD_DB_LOW;
    return fault;
}

#include "inference/start.h"

#include <stdlib.h>

constexpr uint16_t ADDRESS_PINS = LCD_RS | LCD_RW;
/* High nibbles of instructions. */
constexpr int NO_NIBBLE = -1;
constexpr int FUNCTION_4BIT = 0x2;
constexpr int FUNCTION_8BIT = 0x3;
constexpr int MIN_SET_DDRAM = 0x8;
/* Spurious strobes that a host may produce while it configures its pins. */
constexpr size_t MAX_SPURIOUS_STROBES = 4;
/* Weights of the evidence for a byte boundary: a change of RS or R/W, a long pause, and, against, a
 * gap below the execution time. */
constexpr int DECISIVE_WEIGHT = 4;
constexpr int PAUSE_WEIGHT = 2;
constexpr int SHORT_GAP_WEIGHT = 1;

typedef struct {
    const lcd_start_evidence *evidence;
    const lcd_ic *ic;
} start_context;

/* Evidence that the first strobe is a high nibble; negative if it is a low nibble. */
typedef struct {
    int strong;
    int64_t weak;
} phase_score;

static uint16_t get_pins(const start_context *context, size_t index) {
    return context->evidence->strobes[index].pins;
}

/* Returns DB7-DB4 of strobe `index` if it writes an instruction, or else NO_NIBBLE. */
static int get_instruction_nibble(const start_context *context, size_t index) {
    if (index >= context->evidence->count || (get_pins(context, index) & ADDRESS_PINS))
        return NO_NIBBLE;
    return get_pins(context, index) >> 4 & 0xF;
}

static bool is_function_set(int nibble) {
    return nibble == FUNCTION_4BIT || nibble == FUNCTION_8BIT;
}

/* Returns the time between strobe `index` and the previous one; a lower bound at either end of the
 * trace. */
static lcd_ps get_gap_before(const start_context *context, size_t index) {
    const lcd_start_evidence *evidence = context->evidence;
    return (index < evidence->count ? evidence->strobes[index].fall : evidence->end) -
           (index > 0 ? evidence->strobes[index - 1].fall : evidence->begin);
}

static bool is_inner_gap(const start_context *context, size_t index) {
    return index > 0 && index < context->evidence->count;
}

/* Returns whether write `index` follows another write within the shortest execution time. */
static bool is_gap_too_short(const start_context *context, size_t index) {
    const lcd_ic *ic = context->ic;
    return is_inner_gap(context, index) &&
           !((get_pins(context, index - 1) | get_pins(context, index)) & LCD_RW) &&
           get_gap_before(context, index) < lcd_scale_time(ic, ic->exec_short, ic->fosc_max_hz);
}

/* Returns whether the gap before `index` exceeds `percent` of each adjacent inner gap. */
static bool is_gap_longer(const start_context *context, size_t index, int percent) {
    int neighbours = 0;
    for (size_t other = index - 1, side = 0; side < 2; other += 2, side++) {
        if (!is_inner_gap(context, other))
            continue;
        if (get_gap_before(context, index) / percent <= get_gap_before(context, other) / 100)
            return false;
        neighbours++;
    }
    return neighbours > 0;
}

static bool has_address_change(const start_context *context, size_t index) {
    return is_inner_gap(context, index) &&
           ((get_pins(context, index - 1) ^ get_pins(context, index)) & ADDRESS_PINS);
}

/* Returns the evidence that a byte begins at strobe `index`. */
static phase_score score_boundary(const start_context *context, size_t index) {
    phase_score score = {0};
    if (has_address_change(context, index))
        score.strong += DECISIVE_WEIGHT;
    if (is_gap_longer(context, index, 400) &&
        get_gap_before(context, index) > context->ic->exec_long)
        score.strong += PAUSE_WEIGHT;
    if (is_gap_too_short(context, index))
        score.strong -= SHORT_GAP_WEIGHT;
    if (is_gap_longer(context, index, 105))
        score.weak++;
    /* Most text is ASCII. */
    if (index < context->evidence->count && (get_pins(context, index) & LCD_RS)) {
        int nibble = get_pins(context, index) >> 4 & 0xF;
        score.weak -= nibble < 0x2 || nibble > 0x7;
    }
    return score;
}

/* Whether a reset by instruction begins at `index`. The host may have restarted in mid-byte. */
static bool is_reset_start(const start_context *context, size_t index) {
    return get_instruction_nibble(context, index) == FUNCTION_8BIT &&
           (get_instruction_nibble(context, index + 1) == FUNCTION_8BIT ||
            index + 1 == context->evidence->count) &&
           get_gap_before(context, index) > context->ic->reset_wait_1;
}

/* Sums the evidence from strobe `from`. It stops once that is decisive, since a later spurious
 * strobe would invert the phase. */
static phase_score score_phase(const start_context *context, size_t from) {
    phase_score total = {0};
    for (size_t index = from;
         index <= context->evidence->count && abs(total.strong) < DECISIVE_WEIGHT; index++) {
        if (index > from && is_reset_start(context, index))
            break;
        phase_score score = score_boundary(context, index);
        int sign = (index - from) % 2 ? -1 : 1;
        total.strong += sign * score.strong;
        total.weak += sign * score.weak;
    }
    return total;
}

static bool has_active_low_lines(const start_context *context) {
    size_t first = context->evidence->begins_high;
    for (size_t index = first; index < context->evidence->count; index++)
        if ((get_pins(context, index) ^ get_pins(context, first)) & LCD_DB_LOW)
            return true;
    return false;
}

/* Returns the index of the first reset that directly follows data, or else the strobe count. */
static size_t find_restart(const start_context *context) {
    size_t index = 1;
    while (index < context->evidence->count &&
           !((get_pins(context, index - 1) & LCD_RS) && is_reset_start(context, index)))
        index++;
    return index < context->evidence->count ? index : context->evidence->count;
}

/* Returns whether eight recorded lines carry the 4-bit bus, with DB3-DB0 tied, floating or used for
 * other signals. */
static bool has_paired_strobes(const start_context *context) {
    size_t splits[2] = {0, 0};
    size_t short_gaps[2] = {0, 0};
    unsigned high_nibbles = 0;
    bool low_lines_move = has_active_low_lines(context);
    size_t first = context->evidence->begins_high;
    size_t end = find_restart(context);
    for (size_t index = first; index < end; index++) {
        splits[index % 2] += index > first && has_address_change(context, index);
        short_gaps[index % 2] += is_gap_too_short(context, index);
        high_nibbles |= 1U << (get_pins(context, index) >> 4 & 0xF);
    }
    for (size_t inner = 0; inner < 2; inner++)
        if (splits[inner] == 0 && short_gaps[!inner] == 0 && 2 * short_gaps[inner] + 2 >= end &&
            short_gaps[inner] >= (low_lines_move ? 4 : 1))
            return true;
    return !low_lines_move && __builtin_popcount(high_nibbles) > (splits[0] && splits[1] ? 5 : 3);
}

/* Returns the index of the first Function Set if only spurious strobes or polls precede it, or else
 * the strobe count. */
static size_t find_first_function_set(const start_context *context) {
    size_t count = context->evidence->count;
    size_t spurious_count = 0;
    for (size_t index = 0; index < count && spurious_count <= MAX_SPURIOUS_STROBES &&
                           !is_gap_too_short(context, index);
         index++) {
        bool is_floating = index == 0 && context->evidence->begins_high &&
                           get_gap_before(context, 1) > 2 * context->ic->reset_wait_1;
        bool is_reset = get_instruction_nibble(context, index) == FUNCTION_8BIT &&
                        get_instruction_nibble(context, index + 1) == FUNCTION_8BIT;
        if (is_reset || (spurious_count == 0 && !is_floating &&
                         is_function_set(get_instruction_nibble(context, index))))
            return index;
        spurious_count += !is_floating && (get_pins(context, index) & ADDRESS_PINS) != LCD_RW;
    }
    return count;
}

/* Returns whether the nibbles after the switch to the 4-bit bus at `switch_at` are aligned with
 * that switch. */
static bool is_aligned_after(const start_context *context, size_t switch_at) {
    bool is_flowchart = get_instruction_nibble(context, switch_at + 1) != FUNCTION_4BIT &&
                        get_instruction_nibble(context, switch_at + 2) == FUNCTION_4BIT;
    return is_flowchart || score_phase(context, switch_at + 1).strong >= 0;
}

/* Returns whether the time before strobe `index` is longer than any wait within an initialization
 * sequence. */
static bool is_after_pause(const start_context *context, size_t index) {
    const lcd_start_evidence *evidence = context->evidence;
    return evidence->expects_cold ||
           evidence->strobes[index].fall - evidence->begin > 2 * context->ic->reset_wait_1;
}

/* Returns whether strobe `index` is text or an address. Neither directly follows a switch to the
 * 4-bit bus, so a 0x2 before one is a low nibble. */
static bool is_past_start_up(const start_context *context, size_t index) {
    return index < context->evidence->count &&
           ((get_pins(context, index) & LCD_RS) ||
            get_instruction_nibble(context, index) >= MIN_SET_DDRAM);
}

/* Returns whether the trace begins with the initialization of a chip in 8-bit mode, and updates
 * `result`. */
static bool detect_start_up(const start_context *context, bool is_wide,
                            lcd_start_inference *result) {
    size_t first = find_first_function_set(context);
    if (first == context->evidence->count)
        return false;
    size_t reset_count = 0;
    while (get_instruction_nibble(context, first + reset_count) == FUNCTION_8BIT)
        reset_count++;
    bool after_pause = is_after_pause(context, first);
    bool switches = get_instruction_nibble(context, first + reset_count) == FUNCTION_4BIT;
    result->start = after_pause || reset_count >= 3 ? LCD_START_COLD : LCD_START_8BIT;
    if (reset_count >= 2 || (reset_count == 1 && (is_wide || (switches && after_pause))))
        return true;
    if (reset_count == 0 && is_past_start_up(context, first + 1) &&
        is_aligned_after(context, first))
        return false;
    if (switches && is_aligned_after(context, first + reset_count))
        return after_pause || reset_count > 0;
    result->may_be_cold = after_pause;
    return false;
}

/* Many drivers begin with 0x02, whose second nibble selects the 4-bit bus. */
static bool has_leading_home(const start_context *context) {
    return get_instruction_nibble(context, 0) == 0 &&
           get_instruction_nibble(context, 1) == FUNCTION_4BIT &&
           get_instruction_nibble(context, 2) == FUNCTION_4BIT && is_after_pause(context, 0);
}

lcd_start_inference lcd_infer_start(const lcd_start_evidence *evidence, const lcd_ic *ic) {
    const start_context context = {evidence, ic};
    lcd_start_inference result = {.start = LCD_START_COLD};
    bool is_wide = evidence->eight_lines && !has_paired_strobes(&context);
    if (evidence->count == 0 || has_leading_home(&context) ||
        detect_start_up(&context, is_wide, &result))
        return result;
    if (is_wide)
        return (lcd_start_inference){.start = LCD_START_8BIT,
                                     .uncertain = !has_active_low_lines(&context)};
    phase_score score = score_phase(&context, 0);
    bool is_low = score.strong != 0 ? score.strong < 0 : score.weak < 0;
    result.start = is_low ? LCD_START_4BIT_LOW_NIBBLE : LCD_START_4BIT;
    result.uncertain = abs(score.strong) < DECISIVE_WEIGHT || result.may_be_cold;
    return result;
}

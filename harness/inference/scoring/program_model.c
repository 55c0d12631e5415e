#include "inference/scoring/program_model.h"

#include "inference/scoring/log_ratio.h"

#include <sys/param.h>

/* Costs and bonuses in bits, tuned on the wiring sweep. */
constexpr float ANOMALY_BITS = 12; /* a byte that costs this much is an anomaly */
constexpr float RESET_NIBBLE_BITS = -1;
constexpr float SPURIOUS_NIBBLE_BITS = 8;
constexpr float UNUSED_ADDRESS_BITS = 10;
constexpr float NEVER_ON_BITS = 8;
constexpr float NEVER_CLEARED_BITS = 7;
constexpr float ABSENT_LINE_BITS = 4;
constexpr unsigned IDLE_BUS_BITS = 3;
constexpr unsigned MAX_IDLE_BUS_BITS = 45;
constexpr float REPEATED_CODE_BITS = 1;
constexpr unsigned MATCHING_POLL_BITS = 2;
constexpr float MATCHING_READ_BITS = 4;
constexpr unsigned MISMATCHED_READ_BITS = 5;
constexpr float TRANSITION_MODEL_BITS = 2;
constexpr unsigned EXCESS_ANOMALY_BITS = 4;

/* The letter_count that makes text words, tuned on the wiring sweep. */
constexpr float MIN_WORD_LETTERS = 3.5F;

/* Caps on the evidence, so that a small error in the priors cannot accumulate into a decisive
 * score. */
constexpr float MAX_SCORED_CHARACTERS = 80;
constexpr unsigned MAX_SCORED_ADDRESSES = 8;
constexpr unsigned MAX_SCORED_READS = 2;

/* In bits: a Set CGRAM for the row that the address counter has reached, the first time and later.
 * A later one must cost no more than a character of a font test, which a wrong RS makes of it. */
constexpr float FIRST_ROW_ADDRESS_BITS = 6;
constexpr float NEXT_ROW_ADDRESS_BITS = 1;

enum { PAIR_SLOTS = 2 * LCD_FRAME_BYTES, GLYPHS = 8, GLYPH_ROWS = 8 };

typedef struct {
    const lcd_priors *priors;
    bool is_4bit;
    uint8_t trusted_bits;
    lcd_analysis analysis;
    lcd_text_state texts[2]; /* for DDRAM, and for CGRAM */
    bool in_cgram;
    uint8_t glyphs_defined; /* a bit for each glyph */
    bool shows_defined;
    bool shows_undefined;
    bool has_text;
    bool initializing;
    unsigned ops_in_start_up; /* a bit for each lcd_op */
    bool one_line;
    bool was_turned_on;
    uint8_t cursor;           /* encoded as a Set Address instruction; 0 if unknown */
    uint8_t cells[LCD_CODES]; /* by cursor */
    unsigned idle_bits;
    unsigned address_count;
    unsigned matching_reads;
    float text_weight;
    uint8_t last_code;
    /* Histograms of the novel bytes' nibbles and of their transitions, for DB7-DB4 and DB3-DB0. */
    float levels[2][16];
    float changes[2][16];
    uint8_t last_new[2];
    uint8_t instructions_seen[LCD_CODES];
    uint8_t codes_seen[LCD_CODES];
    uint32_t pairs_seen[PAIR_SLOTS];
} program_state;

static void add_novel_byte(program_state *state, bool is_data, uint8_t byte, float cost,
                           float weight) {
    state->analysis.bits -= weight * cost;
    state->analysis.novel_count++;
    state->analysis.anomaly_count += cost >= ANOMALY_BITS;
    unsigned changes = byte ^ state->last_new[is_data];
    state->last_new[is_data] = byte;
    for (unsigned half = 0; half < 2; half++) {
        unsigned shift = half ? 0 : 4;
        state->levels[half && !state->is_4bit][byte >> shift & 0xF] += weight;
        state->changes[half && !state->is_4bit][changes >> shift & 0xF] += weight;
    }
}

static float get_line_noise_cost(const float nibbles[16], unsigned line) {
    float counts[2] = {0, 0};
    for (unsigned nibble = 0; nibble < 16; nibble++)
        counts[nibble >> line & 1] += nibbles[nibble];
    return lcd_get_noise_cost(counts[0], counts[1]);
}

/* Returns the cost of the novel bytes as noise, in which each line has a biased level or a biased
 * transition rate. */
static float get_noise_cost(const program_state *state) {
    float bits = 0;
    for (unsigned line = 0; line < (state->is_4bit ? 4U : 8U); line++) {
        float by_levels = get_line_noise_cost(state->levels[line / 4], line % 4);
        float by_changes =
            get_line_noise_cost(state->changes[line / 4], line % 4) + TRANSITION_MODEL_BITS;
        bits += MIN(by_levels, by_changes);
    }
    return bits;
}

static bool is_new_pair(program_state *state, uint8_t before, uint8_t code) {
    uint32_t pair = 0x10000U | (uint32_t)before << 8 | code;
    uint32_t slot = (pair * 2654435761U >> 16) % PAIR_SLOTS;
    while (state->pairs_seen[slot] != 0 && state->pairs_seen[slot] != pair)
        slot = (slot + 1) % PAIR_SLOTS;
    bool is_new = state->pairs_seen[slot] == 0;
    state->pairs_seen[slot] = pair;
    return is_new;
}

static void advance_cursor(program_state *state) {
    state->cursor = state->cursor != 0 ? (uint8_t)(state->cursor + 1) : 0;
}

static void track_glyphs(program_state *state, uint8_t code) {
    if (state->in_cgram) {
        state->glyphs_defined |= (uint8_t)(1 << state->cursor / GLYPH_ROWS % GLYPHS);
    } else if (code < LCD_SPACE) {
        bool is_defined = code < 2 * GLYPHS && (state->glyphs_defined >> code % GLYPHS & 1);
        state->shows_defined |= is_defined;
        state->shows_undefined |= !is_defined;
    }
}

static void score_data(program_state *state, uint8_t code) {
    track_glyphs(state, code);
    lcd_text_state *text = &state->texts[state->in_cgram];
    uint8_t before = state->last_code;
    bool is_doubled = state->has_text && code == before;
    state->last_code = code;
    state->has_text = true;
    state->cells[state->cursor] = code;
    advance_cursor(state);
    state->initializing = false;
    if (state->text_weight >= MAX_SCORED_CHARACTERS ||
        !is_new_pair(state, before & state->trusted_bits, code & state->trusted_bits)) {
        text->last = code;
    } else if (is_doubled) {
        /* A clock that is mistaken for E latches each byte more than once. */
        state->analysis.bits -= REPEATED_CODE_BITS;
    } else {
        /* Repeats of a code are discounted, so that permutations of a few codes do not score as
         * text. */
        float weight = 4 / (float)(4 + state->codes_seen[code & state->trusted_bits]++);
        state->text_weight += weight;
        /* The chip ignores the three bits above the dots, which some hosts set. */
        bool is_padded_row =
            state->in_cgram && state->analysis.row_address_count > 0 && code >= 0xE0;
        float cost =
            lcd_score_character(&state->priors->language, text, is_padded_row ? code & 0x1F : code);
        add_novel_byte(state, true, code, cost, weight);
        if (weight == 1 && code >= 'A' && !state->in_cgram)
            state->analysis.letter_count += lcd_get_word_probability(text);
    }
}

static float get_address_cost(program_state *state, uint8_t byte, float cost, bool is_used) {
    state->in_cgram = byte < 0x80;
    if (state->in_cgram)
        lcd_text_state_init(&state->texts[true], LCD_TO_CGRAM);
    if (state->one_line && byte >= 0xC0)
        cost += ABSENT_LINE_BITS;
    return is_used ? cost : MAX(cost, UNUSED_ADDRESS_BITS);
}

/* Whether instruction `byte` and the write of `dots` after it continue a glyph, from a host that
 * sets the address of each row. The three bits above the dots are all clear or all set. */
static bool is_row_address(const program_state *state, uint8_t byte, uint8_t dots) {
    return state->in_cgram && byte == state->cursor && byte % GLYPH_ROWS != 0 &&
           (dots < 0x20 || dots >= 0xE0);
}

static void score_row_address(program_state *state, uint8_t byte) {
    if (!state->instructions_seen[byte])
        add_novel_byte(state, false, byte,
                       state->analysis.row_address_count++ == 0 ? FIRST_ROW_ADDRESS_BITS
                                                                : NEXT_ROW_ADDRESS_BITS,
                       1);
    state->instructions_seen[byte] = true;
}

static void score_instruction(program_state *state, uint8_t byte, bool precedes_data) {
    lcd_op op = lcd_decode(false, false, byte);
    state->initializing |= op == LCD_OP_FUNCTION_SET && !state->has_text;
    float cost = state->priors->costs[state->is_4bit][state->initializing][byte];
    if (op == LCD_OP_FUNCTION_SET) {
        state->initializing = cost < ANOMALY_BITS - 1;
        state->one_line = state->initializing && !(byte & 0x08);
    } else if (op >= LCD_OP_SET_CGRAM) {
        cost = get_address_cost(state, byte, cost, precedes_data);
    }
    if (op == LCD_OP_CLEAR)
        memset(state->cells + 0x80, LCD_SPACE, LCD_DDRAM_SPAN);
    state->in_cgram &= op != LCD_OP_CLEAR && op != LCD_OP_HOME;
    state->was_turned_on |= op == LCD_OP_DISPLAY && (byte & 0x04);
    if (state->initializing && cost < ANOMALY_BITS - 3)
        state->ops_in_start_up |= 1U << op;
    /* Reads that are decoded as writes show an undriven bus. */
    if (state->instructions_seen[byte] && (byte == 0x00 || byte == 0xFF))
        state->idle_bits += IDLE_BUS_BITS;
    /* A status read that is decoded as a write sets the current address again. */
    bool is_new = !state->instructions_seen[byte] && !(byte == state->cursor && byte > 0x80);
    if (op >= LCD_OP_SET_CGRAM || op == LCD_OP_CLEAR || op == LCD_OP_HOME)
        state->cursor = op >= LCD_OP_SET_CGRAM ? byte : 0x80;
    if (is_new && (op < LCD_OP_SET_CGRAM || cost >= UNUSED_ADDRESS_BITS ||
                   state->address_count++ < MAX_SCORED_ADDRESSES))
        add_novel_byte(state, false, byte, cost, 1);
    state->instructions_seen[byte] = true;
}

/* A module returns the written data, or its address before or after the last write. With no module,
 * the bus floats or holds the last byte. */
static void score_read(program_state *state, const lcd_predicted_read *prediction, uint8_t value,
                       uint8_t last_written) {
    unsigned behind =
        (unsigned)(state->cursor - value) % (state->in_cgram ? LCD_CGRAM_SIZE : LCD_DDRAM_SPAN);
    bool is_match = prediction->read.is_data ? state->cells[state->cursor] == value : behind <= 1;
    bool is_unknown = prediction->read.is_data && state->cells[state->cursor] == 0;
    bool is_unanswered = is_unknown || value == 0x00 || value == 0xFF || value == last_written;
    state->analysis.idle_polls += prediction->is_routine && is_unanswered && !is_match;
    if (prediction->is_routine)
        state->analysis.matching_polls += state->cursor != 0 && is_match;
    else if (state->cursor != 0 && is_match)
        state->analysis.bits += state->matching_reads++ < MAX_SCORED_READS ? MATCHING_READ_BITS : 0;
    else if (state->cursor != 0 && !is_unanswered)
        state->analysis.mismatched_reads++;
    if (prediction->read.is_data)
        advance_cursor(state);
}

static void score_unpaired_nibble(program_state *state, const lcd_transfer *write, uint8_t byte) {
    bool resets = !write->is_data && (byte == 0x22 || byte == 0x33);
    if (!write->is_data && (resets || !write->is_truncated))
        state->analysis.bits -= (resets ? RESET_NIBBLE_BITS : SPURIOUS_NIBBLE_BITS);
}

static bool is_reset_instruction(const lcd_transfer *write, uint8_t byte, bool is_4bit) {
    if (write->is_data)
        return false;
    if (!is_4bit)
        return byte >> 4 == 0x3;
    return byte >> 4 == 0x3 || byte == 0x22 || byte == 0x02 || byte == 0x03;
}

static void score_start_up(program_state *state) {
    unsigned ops = state->ops_in_start_up;
    bool has_function_set = ops & 1U << LCD_OP_FUNCTION_SET;
    state->analysis.has_start_up = has_function_set && __builtin_popcount(ops) >= 2;
    state->analysis.has_words =
        state->analysis.has_start_up && state->analysis.letter_count >= MIN_WORD_LETTERS;
    state->analysis.is_initialized =
        state->analysis.has_start_up && state->was_turned_on && __builtin_popcount(ops) >= 3;
    if (has_function_set && state->has_text && !state->was_turned_on)
        state->analysis.bits -= NEVER_ON_BITS;
    if (has_function_set && state->has_text && !state->instructions_seen[0x01])
        state->analysis.bits -= NEVER_CLEARED_BITS;
}

lcd_analysis lcd_analyze_program(const lcd_priors *priors, const lcd_frame *frame,
                                 const lcd_bytes *values) {
    const uint8_t *bytes = values->writes;
    bool is_4bit = values->is_4bit;
    program_state state = {priors, is_4bit, values->trusted_bits, .analysis.bits = frame->bits};
    bool is_cold = false;
    size_t read_index = 0;
    bool opens_with_data = frame->count > 0 && frame->writes[0].is_data;
    lcd_text_state_init(&state.texts[false], opens_with_data ? LCD_TO_EITHER : LCD_TO_DDRAM);
    for (size_t i = 0; i < frame->count; i++) {
        const lcd_transfer *write = &frame->writes[i];
        bool is_first = i == 0 || (i == 1 && frame->writes[0].is_unpaired);
        is_cold |= is_first && is_reset_instruction(write, bytes[i], is_4bit);
        if (write->is_unpaired)
            score_unpaired_nibble(&state, write, bytes[i]);
        else if (write->is_data)
            score_data(&state, bytes[i]);
        else if (i + 1 < frame->count && write[1].is_data &&
                 is_row_address(&state, bytes[i], bytes[i + 1]))
            score_row_address(&state, bytes[i]);
        else
            score_instruction(&state, bytes[i], i + 1 == frame->count || write[1].is_data);
        for (; read_index < frame->read_count && frame->reads[read_index].write_count == i + 1;
             read_index++)
            score_read(&state, &frame->reads[read_index], values->reads[read_index], bytes[i]);
    }
    score_start_up(&state);
    state.analysis.has_unused_glyphs = state.glyphs_defined != 0 && !state.shows_defined;
    state.analysis.shows_defined_glyphs =
        state.analysis.is_initialized && state.shows_defined && !state.shows_undefined;
    state.analysis.bits += (float)(state.analysis.matching_polls * MATCHING_POLL_BITS);
    state.analysis.bits -= (float)(state.analysis.mismatched_reads * MISMATCHED_READ_BITS);
    unsigned tolerated = 2 + state.analysis.novel_count / 16;
    if (state.analysis.anomaly_count > tolerated)
        state.analysis.bits -=
            (float)((state.analysis.anomaly_count - tolerated) * EXCESS_ANOMALY_BITS);
    state.analysis.is_full = frame->count == LCD_FRAME_BYTES;
    state.analysis.bits += get_noise_cost(&state) - (float)MIN(state.idle_bits, MAX_IDLE_BUS_BITS);
    state.analysis.start = is_cold                  ? LCD_START_COLD
                           : !is_4bit               ? LCD_START_8BIT
                           : frame->starts_mid_byte ? LCD_START_4BIT_LOW_NIBBLE
                                                    : LCD_START_4BIT;
    return state.analysis;
}

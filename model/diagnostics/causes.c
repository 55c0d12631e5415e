#include "causes.h"

#include "heuristics.h"

#define RULE(name) LCD_RULE_BIT(LCD_RULE_##name)

/* The rules that corrupted bytes can trigger. */
#define GARBAGE                                                                                    \
    (RULE(ADDRESS_RANGE) | RULE(STALE_READ) | RULE(OFFSCREEN_WRITE) | RULE(CGRAM_TEXT) |           \
     RULE(DISPLAY_OFF) | RULE(ONE_LINE_MODE) | RULE(NO_RESYNC) | RULE(UNDEFINED_CHARACTER) |       \
     RULE(UTF8_TEXT) | RULE(FLICKER) | RULE(SHIFTED_OFF) | RULE(WRONG_SIZE) |                      \
     RULE(NOT_INITIALISED) | RULE(CELL_OVERWRITTEN))
#define WAITS (RULE(BUSY) | RULE(BUSY_MARGIN))
#define MISALIGNMENT (RULE(NIBBLE_MISMATCH) | RULE(BUS_WIDTH) | RULE(FLAG_IGNORED) | GARBAGE)
#define EDGES                                                                                      \
    (RULE(E_CYCLE) | RULE(E_WIDTH) | RULE(E_LOW) | RULE(ADDR_SETUP) | RULE(ADDR_HOLD) |            \
     RULE(DATA_SETUP) | RULE(DATA_HOLD) | RULE(BF_HOLDOFF) | RULE(POWER_ON))
/* The rules that do not depend on the data on the wires. */
#define INDEPENDENT                                                                                \
    (RULE(POWER_ON) | RULE(INPUT_LEVEL) | RULE(UNDERSAMPLED) | RULE(I2C_TIMING) | RULE(I2C_RATE) | \
     RULE(STARTUP_STROBE))
/* The rules that precede others of the same severity even if they have no consequences. */
#define ROOT_FAULTS                                                                                \
    (RULE(WIRING) | RULE(I2C_NACK) | RULE(BUS_WIDTH) | RULE(STUCK_LINE) | RULE(RS_LOST) |          \
     RULE(UNANSWERED_READ) | RULE(FLAG_IGNORED) | RULE(E_GLITCH) | RULE(UNDERSAMPLED))

typedef struct {
    const lcd_results *results;
    const lcd_rule_result *cause;
    const lcd_rule_result *effect;
} rule_pair;

static bool is_always_true(rule_pair pair) {
    (void)pair;
    return true;
}

/* not-initialised has the time of the first write, but describes the state at the end of the
 * run. */
static bool is_effect_after(rule_pair pair, lcd_ps time) {
    return pair.effect->first.time >= time || pair.effect->first.rule == LCD_RULE_NOT_INITIALISED;
}

static bool is_after_cause(rule_pair pair) {
    return is_effect_after(pair, pair.cause->first.time);
}

static bool is_after_misalignment(rule_pair pair) {
    const lcd_misalignment *misalignment = &pair.results->evidence.misalignment;
    return misalignment->found && is_effect_after(pair, misalignment->time);
}

static bool is_after_lost_strobe(rule_pair pair) {
    const lcd_run_evidence *evidence = &pair.results->evidence;
    return evidence->lost_strobes && evidence->first_lost >= pair.cause->first.time &&
           is_effect_after(pair, evidence->first_lost);
}

/* Returns the glitch, or nullptr if it has zero width and so was not taken as a strobe. */
static const lcd_finding *get_timed_glitch(rule_pair pair) {
    return pair.cause->worst.detail == LCD_GLITCH_INSTANT ? nullptr : &pair.cause->worst;
}

static bool is_after_glitch(rule_pair pair) {
    return get_timed_glitch(pair) &&
           is_effect_after(pair, get_timed_glitch(pair)->time - get_timed_glitch(pair)->limit);
}

/* A glitch creates at most two intervals of each kind, which end at the glitch or at the adjacent
 * strobe. */
static bool is_at_glitch(rule_pair pair) {
    return is_after_glitch(pair) && pair.effect->count <= 2 &&
           pair.effect->worst.time - pair.effect->worst.measured <= get_timed_glitch(pair)->time;
}

static bool is_at_glitch_or_misaligned(rule_pair pair) {
    return is_at_glitch(pair) || (is_after_glitch(pair) && is_after_misalignment(pair));
}

/* Each ignored busy flag explains at most one early write, which must come after it. */
static bool has_cause_for_each(rule_pair pair) {
    return is_after_cause(pair) && pair.effect->count <= pair.cause->count;
}

static bool is_at_start_of_byte(const lcd_finding *finding) {
    return finding->time == finding->transaction.start;
}

/* Waiting for the execution time spaces the bytes apart, but not the nibbles of one byte. */
static bool is_between_early_bytes(rule_pair pair) {
    return pair.effect->count <= pair.cause->count && is_at_start_of_byte(&pair.effect->first) &&
           is_at_start_of_byte(&pair.effect->worst) &&
           pair.effect->first.transaction.end >= pair.cause->first.time;
}

/* A second nibble violates the busy time of a chip that took the first as a complete byte. */
static bool is_second_nibble_wait(rule_pair pair) {
    const lcd_finding *wait = &pair.effect->first;
    bool is_8bit_mode = !wait->transaction.four_bit || wait->transaction.op == LCD_OP_FUNCTION_SET;
    /* At most every other strobe is a second nibble. */
    return is_8bit_mode && wait->measured < wait->limit / 2 &&
           pair.effect->count <= pair.results->evidence.writes / 2;
}

/* A corrupted byte may decode as Clear or Home, for which the host does not wait. */
static bool is_long_instruction_wait(rule_pair pair) {
    lcd_op op = pair.effect->first.transaction.op;
    return op == LCD_OP_CLEAR || op == LCD_OP_HOME;
}

/* Misaligned text may also decode as Clear or Home. */
static bool is_later_long_instruction_wait(rule_pair pair) {
    return is_long_instruction_wait(pair) && is_after_cause(pair);
}

/* Repeated noise is not reported as e-glitch, but its first pulse shifts the nibble phase. */
static bool is_after_spurious_pulse(rule_pair pair) {
    return is_after_misalignment(pair) &&
           pair.results->evidence.misalignment.time == pair.cause->first.time;
}

static bool is_after_stuck_rw(rule_pair pair) {
    return (pair.cause->first.detail & LCD_RW) && is_after_cause(pair);
}

/* A stuck RS turns status reads into data reads, and a stuck R/W turns writes into reads. */
static bool has_unintended_reads(rule_pair pair) {
    return (pair.cause->first.detail & LCD_ADDRESS_PINS) && pair.results->evidence.reads > 0 &&
           is_after_cause(pair);
}

static bool is_intended_size(rule_pair pair) {
    return pair.cause->first.detail & LCD_SIZE_IS_INTENDED;
}

static bool is_flag_stuck(rule_pair pair) {
    return pair.cause->first.detail >> LCD_STUCK_EVIDENCE_SHIFT & LCD_STUCK_FLAG;
}

/* The `detail` of lost-text names its cause. */
static bool is_named_cause(rule_pair pair) {
    return pair.effect->first.detail == pair.cause - pair.results->rules;
}

static bool was_never_on_glass(rule_pair pair) {
    return pair.effect->first.detail == LCD_RULE_LOST_TEXT;
}

/* The first row that applies to a rule determines its cause. */
static const struct {
    lcd_rule cause;
    lcd_rule_set effects;
    bool (*applies)(rule_pair pair);
} links[] = {
    {LCD_RULE_WIRING, ~INDEPENDENT, is_always_true},
    {LCD_RULE_I2C_NACK, GARBAGE, is_always_true},
    {LCD_RULE_E_STAYS_HIGH, RULE(ADDR_SETUP) | RULE(STUCK_LINE) | MISALIGNMENT, is_always_true},
    {LCD_RULE_UNDERSAMPLED, GARBAGE, is_after_misalignment},
    {LCD_RULE_E_GLITCH, EDGES, is_at_glitch},
    {LCD_RULE_E_GLITCH, WAITS, is_at_glitch_or_misaligned},
    {LCD_RULE_E_GLITCH, MISALIGNMENT, is_after_glitch},
    {LCD_RULE_E_WIDTH, WAITS | MISALIGNMENT, is_after_spurious_pulse},
    {LCD_RULE_RS_LOST, RULE(ADDR_SETUP) | MISALIGNMENT, is_always_true},
    {LCD_RULE_RS_LOST, WAITS, is_second_nibble_wait},
    {LCD_RULE_RS_LOST, WAITS, is_later_long_instruction_wait},
    {LCD_RULE_STUCK_LINE, WAITS, is_second_nibble_wait},
    {LCD_RULE_STUCK_LINE, MISALIGNMENT, is_after_cause},
    {LCD_RULE_STUCK_LINE, WAITS, is_long_instruction_wait},
    {LCD_RULE_STUCK_LINE, WAITS, is_after_misalignment},
    {LCD_RULE_STUCK_LINE, WAITS, has_unintended_reads},
    {LCD_RULE_STUCK_LINE, RULE(CONTENTION) | RULE(BF_HOLDOFF) | RULE(E_HELD), is_after_stuck_rw},
    {LCD_RULE_UNANSWERED_READ, RULE(FLAG_IGNORED) | RULE(NOT_INITIALISED), is_always_true},
    {LCD_RULE_POWER_ON, MISALIGNMENT, is_after_lost_strobe},
    {LCD_RULE_BUSY, MISALIGNMENT & ~RULE(FLAG_IGNORED), is_after_lost_strobe},
    {LCD_RULE_BUS_WIDTH, MISALIGNMENT, is_always_true},
    {LCD_RULE_BUS_WIDTH, WAITS, is_second_nibble_wait},
    {LCD_RULE_BUS_WIDTH, WAITS, is_long_instruction_wait},
    {LCD_RULE_NIBBLE_MISMATCH, WAITS | RULE(FLAG_IGNORED) | GARBAGE, is_after_misalignment},
    {LCD_RULE_BUSY, RULE(E_CYCLE) | RULE(E_LOW), is_between_early_bytes},
    {LCD_RULE_FLAG_IGNORED, WAITS, has_cause_for_each},
    {LCD_RULE_NOT_INITIALISED, RULE(DISPLAY_OFF) | RULE(ONE_LINE_MODE), is_always_true},
    {LCD_RULE_WRONG_SIZE, RULE(OFFSCREEN_WRITE), is_intended_size},
    {LCD_RULE_NIBBLE_MISMATCH, RULE(LOST_TEXT), is_named_cause},
    {LCD_RULE_NOT_INITIALISED, RULE(LOST_TEXT), is_named_cause},
    {LCD_RULE_CGRAM_TEXT, RULE(LOST_TEXT), is_named_cause},
    {LCD_RULE_DISPLAY_OFF, RULE(LOST_TEXT), is_named_cause},
    {LCD_RULE_ONE_LINE_MODE, RULE(LOST_TEXT), is_named_cause},
    {LCD_RULE_SHIFTED_OFF, RULE(LOST_TEXT), is_named_cause},
    {LCD_RULE_UNDEFINED_CHARACTER, RULE(LOST_TEXT), is_named_cause},
    {LCD_RULE_FLICKER, RULE(LOST_TEXT), is_named_cause},
    {LCD_RULE_OFFSCREEN_WRITE, RULE(LOST_TEXT), was_never_on_glass},
    {LCD_RULE_UNANSWERED_READ, RULE(POLL_TIMEOUT), is_always_true},
    {LCD_RULE_STUCK_LINE, RULE(POLL_TIMEOUT), is_flag_stuck},
    {LCD_RULE_POLL_TIMEOUT, RULE(NOT_INITIALISED) | RULE(DISPLAY_OFF), is_always_true},
};

static void find_causes(const lcd_results *results, lcd_rule *follows) {
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        follows[rule] = LCD_RULE_COUNT;
    for (size_t i = 0; i < LCD_LENGTH(links); i++) {
        lcd_rule cause = links[i].cause;
        lcd_rule root = follows[cause] == LCD_RULE_COUNT ? cause : follows[cause];
        for (lcd_rule effect = 0; effect < LCD_RULE_COUNT; effect++) {
            rule_pair pair = {results, &results->rules[cause], &results->rules[effect]};
            if (!(links[i].effects & LCD_RULE_BIT(effect)) || effect == cause || effect == root ||
                follows[effect] != LCD_RULE_COUNT || pair.cause->count == 0 ||
                pair.effect->count == 0 || !links[i].applies(pair))
                continue;
            for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
                if (rule == effect || follows[rule] == effect)
                    follows[rule] = root;
        }
    }
}

enum { RANKS = 4 };

static unsigned get_rank(lcd_rule rule) {
    lcd_severity severity = lcd_rule_get_info(rule)->severity;
    return severity == LCD_ERROR ? rule == LCD_RULE_POWER_ON : severity == LCD_WARNING ? 2 : 3;
}

/* A cause sorts with the most severe of itself and its consequences, before the rules that have no
 * consequences. */
static unsigned get_sort_key(const lcd_causes *causes, lcd_rule root) {
    unsigned rank = get_rank(root);
    bool leads = LCD_RULE_BIT(root) & ROOT_FAULTS;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        if (causes->follows[rule] != root)
            continue;
        leads = true;
        rank = get_rank(rule) < rank ? get_rank(rule) : rank;
    }
    return 2 * rank + !leads;
}

lcd_causes lcd_order_findings(const lcd_results *results) {
    lcd_causes causes = {0};
    find_causes(results, causes.follows);
    for (unsigned key = 0; key < 2 * RANKS; key++) {
        for (lcd_rule root = 0; root < LCD_RULE_COUNT; root++) {
            if (results->rules[root].count == 0 || causes.follows[root] != LCD_RULE_COUNT ||
                get_sort_key(&causes, root) != key)
                continue;
            causes.order[causes.count++] = root;
            for (unsigned rank = 0; rank < RANKS; rank++)
                for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
                    if (causes.follows[rule] == root && get_rank(rule) == rank)
                        causes.order[causes.count++] = rule;
        }
    }
    return causes;
}

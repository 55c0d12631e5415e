/* no-resync: checks whether an initialization also works after a reset of the host alone, when the
 * module may be in any state. The datasheet's reset by instruction always does; any other sequence
 * is replayed on a chip in each state. */
#include "heuristics.h"

#include <string.h>

/* The initial states. Values from 0 to 15 are states within a byte, with that first nibble. */
enum { IN_8BIT_MODE = -2, IN_4BIT_MODE = -1, NIBBLES = 16 };

typedef enum { ALIGNED, TOO_EARLY, MISALIGNED } outcome;

typedef struct {
    bool eight_bit;
    int first_nibble; /* or -1 between bytes */
    lcd_ps busy_until;
} chip_state;

static bool is_read(const lcd_resync_state *resync, unsigned age) {
    return resync->count >= age && (resync->strobes[resync->count - age].pins & LCD_RW);
}

/* Flushes the full buffer, but keeps the latest strobes, which may begin another initialization. */
static LCD_NOINLINE void discard_old_strobes(lcd_model *model) {
    lcd_resync_state *resync = &model->diagnostics.resync;
    unsigned from = LCD_START_UP_STROBES;
    while (from > LCD_START_UP_STROBES / 2 && !resync->strobes[from - 1].selects_4bit)
        from--;
    lcd_resync_flush(model);
    resync->count = LCD_START_UP_STROBES - from;
    memcpy(resync->strobes, resync->strobes + from, resync->count * sizeof *resync->strobes);
}

void lcd_resync_record_strobe(lcd_model *model, const lcd_strobe *strobe) {
    lcd_resync_state *resync = &model->diagnostics.resync;
    if (!strobe->timed && model->config.source.capture)
        return;
    /* A long poll has the same effect as a short one, so it is stored shortened. */
    if ((strobe->address & LCD_RW) && is_read(resync, 1) && is_read(resync, 2) &&
        is_read(resync, 3))
        resync->count -= 2;
    if (resync->count == LCD_START_UP_STROBES)
        discard_old_strobes(model);
    resync->strobes[resync->count++] =
        (lcd_start_up_strobe){.fall = model->now,
                              .gap = model->now - resync->last_fall,
                              .pins = strobe->address & LCD_RW ? LCD_RW : strobe->db};
}

void lcd_resync_record_selection(lcd_model *model, const lcd_transaction *function_set) {
    lcd_resync_state *resync = &model->diagnostics.resync;
    /* In mid-stream, the start of the sequence may have come before the source began. */
    if (!model->diagnostics.visibility.address_known)
        return;
    /* The strobe was already in progress when the capture began. */
    if (resync->count == 0) {
        lcd_report_rule(model, LCD_RULE_NO_RESYNC, 0);
        return;
    }
    resync->strobes[resync->count - 1].selects_4bit = true;
    lcd_candidate_add(&resync->selections, function_set);
}

/* Returns whether `measured` is below `limit` by at least the source's time uncertainty. */
static bool is_interval_below_limit(const lcd_config *config, lcd_ps measured, lcd_ps limit) {
    return measured < limit && limit - measured >= config->source.sample_period;
}

static bool is_reset_nibble(const lcd_start_up_strobe *strobe) {
    return (strobe->pins & (LCD_RW | LCD_DB_HIGH)) == 0x30;
}

static bool is_end_of_reset(const lcd_model *ic, const lcd_start_up_strobe *third) {
    return is_reset_nibble(third - 2) && is_reset_nibble(third - 1) && is_reset_nibble(third) &&
           !is_interval_below_limit(&ic->config, third[-1].gap, ic->config.ic.reset_wait_1) &&
           !is_interval_below_limit(&ic->config, third->gap, ic->config.ic.reset_wait_2);
}

typedef struct {
    unsigned count;
    unsigned first;
    unsigned from; /* the index after the selection that precedes `first` */
} selections;

/* Returns the selections of the 4-bit bus that no reset by instruction precedes. */
static selections find_selections_without_reset(const lcd_resync_state *resync,
                                                const lcd_model *ic) {
    selections found = {0};
    bool is_reset = false;
    for (unsigned i = 0; i < resync->count; i++) {
        is_reset |= i >= 2 && is_end_of_reset(ic, &resync->strobes[i]);
        if (!resync->strobes[i].selects_4bit)
            continue;
        if (is_reset && found.count == 0)
            found.from = i + 1;
        if (!is_reset && found.count++ == 0)
            found.first = i;
        is_reset = false;
    }
    return found;
}

/* A chip on which the recorded strobes are replayed. */
typedef struct {
    lcd_chip chip;
    bool has_early_write;
} replay_state;

static replay_state make_replay_state(const lcd_config *config, int initial_state) {
    replay_state state = {};
    lcd_chip_init(&state.chip, &config->ic, config->fosc_hz);
    state.chip.core.eight_bit = initial_state == IN_8BIT_MODE;
    state.chip.low_nibble_next = initial_state > IN_4BIT_MODE;
    state.chip.first_nibble = (uint8_t)((unsigned)initial_state << 4);
    return state;
}

static chip_state replay_strobe(replay_state *state, const lcd_config *config,
                                const lcd_start_up_strobe *strobe) {
    lcd_chip *chip = &state->chip;
    uint16_t address = strobe->pins & LCD_RW;
    uint8_t byte = (uint8_t)strobe->pins;
    bool may_be_early =
        chip->just_selected_4bit && byte >> 4 == 0x2 && config->ic.has_short_4bit_start_up;
    if (!lcd_chip_discards_strobe(chip, strobe->fall, address, byte)) {
        /* A simulated host that polls is assumed to wait until this chip is ready. */
        if (!chip->low_nibble_next && address == LCD_RW && !config->source.capture)
            lcd_chip_clear_busy(chip, strobe->fall);
        if (!chip->low_nibble_next && address == 0 && !may_be_early)
            state->has_early_write |=
                is_interval_below_limit(config, strobe->fall, chip->busy_until);
        if (lcd_chip_latch(chip, address, byte, &byte))
            lcd_chip_execute(chip, strobe->fall, lcd_decode(false, address, byte), byte);
    }
    return (chip_state){chip->core.eight_bit, chip->low_nibble_next ? chip->first_nibble : -1,
                        chip->busy_until};
}

static bool is_aligned(chip_state a, chip_state b) {
    return a.eight_bit == b.eight_bit && (a.first_nibble < 0) == (b.first_nibble < 0);
}

/* Replays the strobes from index `from` on every initial state, and returns the worst outcome.
 * After index `selection`, a replay stops once its state equals that of the cold start. */
static outcome replay_from(const lcd_config *config, const lcd_resync_state *resync, unsigned from,
                           unsigned selection) {
    chip_state cold[LCD_START_UP_STROBES];
    replay_state state = make_replay_state(config, IN_8BIT_MODE);
    for (unsigned i = from; i < resync->count; i++)
        cold[i] = replay_strobe(&state, config, &resync->strobes[i]);

    outcome worst = ALIGNED;
    for (int initial_state = IN_8BIT_MODE; initial_state < NIBBLES; initial_state++) {
        bool aligned = false;
        state = make_replay_state(config, initial_state);
        for (unsigned i = from; i < resync->count; i++) {
            chip_state warm = replay_strobe(&state, config, &resync->strobes[i]);
            aligned = is_aligned(warm, cold[i]);
            if (i >= selection && aligned && warm.first_nibble == cold[i].first_nibble &&
                warm.busy_until == cold[i].busy_until)
                break;
        }
        if (!aligned)
            return MISALIGNED;
        if (state.has_early_write)
            worst = TOO_EARLY;
    }
    return worst;
}

/* Returns the best outcome over the strobes at which the initialization may begin. */
static outcome replay_initialization(const lcd_resync_state *resync, const lcd_model *ic,
                                     selections found) {
    /* Within a run, an initialization may also begin after the longest pause, or at its 0x3
     * nibbles. */
    unsigned pause = found.from;
    unsigned first_reset_nibble = found.first;
    for (unsigned i = found.from; i <= found.first; i++)
        pause = resync->strobes[i].gap > resync->strobes[pause].gap ? i : pause;
    while (first_reset_nibble > found.from &&
           is_reset_nibble(&resync->strobes[first_reset_nibble - 1]))
        first_reset_nibble--;
    bool is_first_ever = resync->strobes[pause].gap == resync->strobes[pause].fall + LCD_TIME_MAX;
    const unsigned starts[] = {found.from, pause, is_first_ever ? pause : first_reset_nibble};
    outcome best = MISALIGNED;
    for (size_t i = 0; i < LCD_LENGTH(starts) && best != ALIGNED; i++) {
        if (i > 0 && starts[i] == starts[i - 1])
            continue;
        outcome result = replay_from(&ic->config, resync, starts[i], found.first);
        best = result < best ? result : best;
    }
    return best;
}

static void check_ic(lcd_model *model, lcd_model *ic) {
    const lcd_resync_state *resync = &model->diagnostics.resync;
    selections found = find_selections_without_reset(resync, ic);
    if (found.count == 0)
        return;
    outcome result = replay_initialization(resync, ic, found);
    if (result == ALIGNED && !model->config.source.requires_reset_waits)
        return;
    lcd_finding finding =
        lcd_make_transaction_finding(&resync->selections.first, LCD_RULE_NO_RESYNC);
    finding.time = resync->strobes[found.first].fall;
    finding.detail = result == MISALIGNED ? 0 : LCD_WAITS_TOO_SHORT;
    lcd_report_ic_finding(model, ic, finding, found.count);
}

void lcd_resync_flush(lcd_model *model) {
    lcd_resync_state *resync = &model->diagnostics.resync;
    if (resync->selections.count > 0)
        LCD_FOR_EACH_IC (model, ic)
            check_ic(model, ic);
    resync->count = 0;
    resync->selections.count = 0;
}

/* Locates the nibble that misaligned the host and the module. Most hosts send the two nibbles of a
 * byte close together, so after that nibble the long pauses fall within bytes instead of between
 * them. */
#include "heuristics.h"

static void record_misalignment(lcd_model *model, lcd_misalignment misalignment, bool located) {
    if (model->results.evidence.misalignment.found)
        return;
    misalignment.located = located;
    model->results.evidence.misalignment = misalignment;
}

static void classify_last_byte(lcd_model *model, const lcd_strobe *strobe, lcd_ps gap) {
    lcd_phase_state *phase = &model->diagnostics.phase;
    bool is_paired = gap / BYTE_GAP_RATIO > phase->inner_gap;
    bool is_aligned = strobe->address != phase->last_address;
    /* RS or R/W changed on a byte boundary, which disproves a misalignment inferred only from
     * pauses. */
    if (is_aligned && phase->is_unproven && !model->diagnostics.pulses.may_miss_strobes)
        model->results.evidence.misalignment = (lcd_misalignment){0};
    phase->is_unproven &= !is_aligned;
    if (is_paired || is_aligned) {
        phase->candidate.found = false;
        phase->misaligned_count = 0;
        phase->was_paired |= is_paired;
    } else if (phase->inner_gap / BYTE_GAP_RATIO > gap) {
        if (!phase->candidate.found)
            phase->candidate = phase->current;
        unsigned threshold = model->diagnostics.pulses.may_miss_strobes
                                 ? MIN_MISALIGNED_BYTES
                                 : MIN_UNCONFIRMED_MISALIGNED_BYTES;
        if (++phase->misaligned_count == threshold &&
            (phase->was_paired || phase->candidate.after_select)) {
            phase->is_unproven |= !model->results.evidence.misalignment.found;
            record_misalignment(model, phase->candidate, true);
        }
    }
}

void lcd_phase_record_strobe(lcd_model *model, const lcd_strobe *strobe, bool after_select) {
    lcd_phase_state *phase = &model->diagnostics.phase;
    lcd_ps gap = model->now - phase->last_fall;
    uint8_t nibble = strobe->db >> 4;
    if (model->chip.low_nibble_next) {
        phase->previous_inner_gap = phase->inner_gap;
        phase->inner_gap = gap;
        /* A Function Set follows the single 0x2, so a nibble before its leading 0x2 is a stray
         * one. So is the low nibble of a Function Set whose high nibble selected the bus. */
        if (lcd_is_split_function_set(&phase->current) ||
            (phase->current.after_select && phase->current.nibble != 0x2 && nibble == 0x2))
            phase->candidate = phase->current;
    } else {
        if (phase->inner_gap > 0)
            classify_last_byte(model, strobe, gap);
        phase->current = (lcd_misalignment){.found = true,
                                            .after_select = after_select,
                                            .read = strobe->address & LCD_RW,
                                            .nibble = nibble,
                                            .time = model->now};
    }
    phase->last_fall = model->now;
    phase->last_address = strobe->address;
}

void lcd_phase_record_mismatch(lcd_model *model) {
    lcd_phase_state *phase = &model->diagnostics.phase;
    phase->is_unproven = false;
    bool follows_paired_byte =
        phase->was_paired && phase->inner_gap / BYTE_GAP_RATIO > phase->previous_inner_gap;
    if (phase->candidate.found)
        record_misalignment(model, phase->candidate, true);
    else
        record_misalignment(model, phase->current, follows_paired_byte);
}

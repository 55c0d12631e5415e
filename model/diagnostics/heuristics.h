/* The individual heuristics, which diagnostics.c calls. Correct traffic can resemble most faults
 * temporarily, so a candidate finding is reported only if nothing later in the run explains it.
 * Each _finish function reports its rules at the end of the run.
 *
 * The state is independent of the IC, so one model keeps it for a whole group. An IC's limits are
 * used only when reporting. Private to the library. */
#ifndef LCDSIM_DIAGNOSTICS_HEURISTICS_H
#define LCDSIM_DIAGNOSTICS_HEURISTICS_H

#include "detail.h"
#include "diagnostics.h"
#include "thresholds.h"

enum { LCD_GLYPH_ROWS = 8, LCD_CUSTOM_CODES = 16 };

/* Adds the occurrences of `from` to `to`, and empties `from`. */
static inline void lcd_candidate_move(lcd_candidate_finding *from, lcd_candidate_finding *to) {
    if (to->count == 0)
        to->first = from->first;
    to->count += from->count;
    from->count = 0;
}

/* Returns a bit for each 8-byte slot of CGRAM that custom character `code` uses in `core`. */
static inline uint8_t lcd_get_cgram_slots(const lcd_core *core, unsigned code) {
    return (uint8_t)(lcd_core_is_tall(core) ? 3 << (code & 6) : 1 << (code & 7));
}

/* The contents of a stuck-line finding. */
typedef struct {
    uint16_t pins;
    uint16_t levels;
    unsigned evidence; /* LCD_STUCK_IN_START_UP, LCD_STUCK_IN_TEXT, LCD_STUCK_FLAG */
    lcd_ps since;
} lcd_stuck;

/* Adds `pins`, stuck at `levels` from time `since` according to `evidence`, to `stuck`. */
void lcd_stuck_add_pins(lcd_stuck *stuck, uint16_t pins, uint16_t levels, unsigned evidence,
                        lcd_ps since);

/* Reports e-glitch and undersampled. */
void lcd_pulses_finish(lcd_model *model);

/* Reports e-stays-high. */
void lcd_enable_high_finish(lcd_model *model);

/* Records the DDRAM `write`, after lcd_codes_record_write. */
void lcd_overwritten_cell_record_write(lcd_model *model, const lcd_transaction *write);
/* Records `instruction`, which may end a string. */
void lcd_overwritten_cell_record_instruction(lcd_model *model, const lcd_transaction *instruction);
/* Reports cell-overwritten. */
void lcd_overwritten_cell_finish(lcd_model *model);

/* Records `strobe`, a read or the strobe after a status read, and checks flag-ignored. */
void lcd_reads_record_strobe(lcd_model *model, const lcd_strobe *strobe);
/* Adds a stuck busy flag or R/W to `stuck`. */
void lcd_reads_finish(lcd_model *model, lcd_stuck *stuck);

/* Records which lines changed before the write `strobe`. */
void lcd_lines_record_strobe(lcd_model *model, const lcd_strobe *strobe);
/* Records `instruction` as evidence for stuck-line and rs-lost. */
void lcd_lines_record_instruction(lcd_model *model, const lcd_transaction *instruction);
/* Records the data `write` as evidence for the same rules. */
void lcd_lines_record_data(lcd_model *model, const lcd_transaction *write);
/* Adds the constant lines to `stuck`, and reports stuck-line and rs-lost. */
void lcd_lines_finish(lcd_model *model, lcd_stuck *stuck);

typedef struct {
    uint16_t pins;
    bool turns_display_on; /* the writes do so even with the fault */
    bool is_plausible;     /* a correct host may send the same instructions */
} lcd_initialization_fault;

/* Returns the smallest subset of `constant_lines` whose being stuck turns a typical initialization
 * into the first strobes in `lines`. `is_cold` is whether the run began at power-on. */
lcd_initialization_fault lcd_find_initialization_fault(const lcd_line_state *lines,
                                                       uint16_t constant_lines, bool is_cold);

/* Records the write `strobe` for bus-width. */
void lcd_width_record_strobe(lcd_model *model, const lcd_strobe *strobe);
/* Checks bus-width for the recorded strobes, which ran in mode `was_8bit`, and discards them. */
void lcd_width_flush(lcd_model *model, bool was_8bit);

/* Records a 4-bit `strobe`. `after_select` is whether the previous strobe selected that bus. */
void lcd_phase_record_strobe(lcd_model *model, const lcd_strobe *strobe, bool after_select);
/* Locates the misalignment behind the nibble-mismatch of the current byte. */
void lcd_phase_record_mismatch(lcd_model *model);

/* Records `strobe`, which has RS low, for no-resync. */
void lcd_resync_record_strobe(lcd_model *model, const lcd_strobe *strobe);
/* Records that `function_set` selected the 4-bit bus. */
void lcd_resync_record_selection(lcd_model *model, const lcd_transaction *function_set);
/* Checks no-resync for the recorded strobes, and discards them. */
void lcd_resync_flush(lcd_model *model);

/* Records the data `write`. Returns whether its cell is, or may be, on the glass. */
bool lcd_visibility_record_write(lcd_model *model, const lcd_transaction *write);
/* Records a `transaction` that is not a data write. */
void lcd_visibility_record_other(lcd_model *model, const lcd_transaction *transaction);
/* Reports the hints about text that is not visible. */
void lcd_visibility_finish(lcd_model *model);
/* Returns whether `code` has a dot that the ROM or the host defined, or may have one in a part of
 * CGRAM that was written before the source began. */
bool lcd_may_have_dots(const lcd_model *model, uint8_t code);
/* Returns whether no cell on the glass may have dots, whether or not the display is on. */
bool lcd_is_glass_blank(const lcd_model *model);
/* Returns whether not-initialised would fire if the run ended now. */
bool lcd_is_uninitialized(const lcd_model *model);

/* Makes the contents of DDRAM unknown, and takes them as visible text. */
void lcd_exposure_assume_text(lcd_model *model);
/* Records `transaction` after the chip has executed it. */
void lcd_exposure_record_transaction(lcd_model *model, const lcd_transaction *transaction);
/* Returns the state of the exposure at model->now. */
lcd_exposure_state lcd_exposure_get_state(const lcd_model *model);

/* Records `strobe` for lost-text, before the chip latches it. */
void lcd_lost_text_record_strobe(lcd_model *model, const lcd_strobe *strobe);
/* Records `transaction` after the chip has executed it; `was_8bit` is the bus mode before it. */
void lcd_lost_text_record_transaction(lcd_model *model, const lcd_transaction *transaction,
                                      bool was_8bit);
/* Records a gap in the source. */
void lcd_lost_text_resume(lcd_model *model);
/* Reports lost-text or marks it undecided. Call it before lcd_visibility_finish. */
void lcd_lost_text_finish(lcd_model *model);

/* Records `strobe` for poll-timeout, after lcd_reads_record_strobe has sampled its busy flag. */
void lcd_poll_record_strobe(lcd_model *model, const lcd_strobe *strobe);
/* Reports poll-timeout or marks it undecided. */
void lcd_poll_finish(lcd_model *model);

/* Reports wrong-size if a common glass would show all the off-screen text. */
void lcd_check_glass_size(lcd_model *model);

/* Records the code of the data `write`. `is_shown` is whether its cell is on the glass. */
void lcd_codes_record_write(lcd_model *model, const lcd_transaction *write, bool is_shown);
/* Records a DDRAM read, which shows that the host uses DDRAM as memory. */
void lcd_codes_record_read(lcd_model *model);
/* Reports undefined-character and utf8-text. */
void lcd_codes_finish(lcd_model *model);

/* Records the Clear Display instruction `clear`. */
void lcd_flicker_record_clear(lcd_model *model, const lcd_transaction *clear);
/* Reports flicker. */
void lcd_flicker_finish(lcd_model *model);

#endif

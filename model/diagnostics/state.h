/* The private state of the heuristics, one struct for each. It is in a public header only so that
 * the caller can allocate an lcd_model. */
#ifndef LCDSIM_DIAGNOSTICS_STATE_H
#define LCDSIM_DIAGNOSTICS_STATE_H

#include "../checks/state.h"

typedef struct {
    uint64_t count;
    lcd_ps shortest;
    lcd_ps shortest_end;
    lcd_ps second_shortest;
} lcd_pulse_widths;

/* The state of pulses.c. */
typedef struct {
    lcd_pulse_widths high;
    lcd_pulse_widths low;
    bool may_miss_strobes; /* the sample period is about as long as a pulse of E */
} lcd_pulse_state;

typedef enum { LCD_FLAG_UNSEEN, LCD_FLAG_READY, LCD_FLAG_BUSY } lcd_wire_flag;

typedef struct {
    bool found;
    lcd_ps wait; /* from the end of `operation` to the status read */
    lcd_transaction operation;
} lcd_flag_sample;

/* The state of reads.c. */
typedef struct {
    bool polled;         /* the latest byte was a status read */
    bool was_seen_ready; /* transfer.seen_ready before that read */
    lcd_wire_flag flag;
    lcd_ps sampled;
    lcd_ps ended;
    bool has_answers; /* a module model in the dump drives DB on reads */
    bool all_high;    /* every data line was high in the strobes of this byte */
    bool ever_busy;
    lcd_ps first;
    lcd_ps run_start; /* the first read since the latest write */
    uint64_t writes_before;
    uint64_t sent_by_host; /* consecutive data reads in which the host drove DB */
    lcd_flag_sample soonest_ready[LCD_EXECUTION_CLASSES]; /* since the flag last showed busy */
    lcd_flag_sample latest_busy[LCD_EXECUTION_CLASSES];   /* since the flag last showed ready */
} lcd_read_state;

enum { LCD_FIRST_STROBES = 32, LCD_RECENT_WRITES = 64 };

typedef struct {
    lcd_ps time;
    uint8_t code;
    bool starts_string; /* an instruction precedes it */
} lcd_recent_write;

/* The state of stuck_lines.c. */
typedef struct {
    lcd_ps first_write;
    unsigned first_strobe_count;
    uint16_t first_strobes[LCD_FIRST_STROBES];
    /* The time of the latest write before which a set of lines changed, indexed by the group
     * (DB3-DB0, DB7-DB4, RS and R/W) and by the set. */
    lcd_ps change_times[3][16];
    lcd_ps code_times[256]; /* the latest DDRAM write of each code, font tables excluded */
    uint64_t cgram_write_count;
    lcd_recent_write recent_writes[LCD_RECENT_WRITES]; /* a ring buffer of DDRAM writes */
    uint64_t write_count;
    lcd_ps last_instruction; /* the start time of the latest instruction except Function Set */
    uint8_t last_code;
    uint8_t last_stride; /* last_code minus the code before it */
    bool has_4bit_text;
    bool has_glyph_rows;
    uint8_t last_db;
    bool has_null_instruction;
    unsigned all_high_run;
    lcd_candidate_finding unused_addresses; /* Set CGRAM Address instructions with no data */
    bool has_text_like_address;             /* one of those is not the start of a glyph */

    bool rs_dropped;  /* RS fell as a strobe of this byte began */
    bool rs_was_high; /* RS has been high since the strobe before this byte */
    bool has_steady_rs;
    bool has_text_like_drop; /* an instruction in rs_drops is not one that hosts send */
    lcd_candidate_finding rs_drops;
    lcd_candidate_finding rs_lost;
} lcd_line_state;

/* The state of bus_width.c: statistics of the write strobes since DL last changed. */
typedef struct {
    uint64_t strobe_count;
    uint64_t data_count;
    lcd_ps first_data;
    uint16_t last_pins;
    lcd_ps last_fall;
    lcd_ps gap_before_pair;
    uint64_t run_length; /* consecutive strobes with the same RS */
    bool low_lines_change;
    bool low_lines_change_in_text;
    uint16_t text_nibbles; /* a bit for each value of DB7-DB4 in a data write */
    bool has_odd_run;
    uint16_t after_zero; /* a bit for each instruction nibble that followed 0x0 in this run */
    bool has_setup_in_pairs;
    bool has_setup_in_bytes;
    uint16_t non_ascii_nibbles[2]; /* text_nibbles outside 0x2-0x7, by index within the pair */
    uint64_t close_pair_count;
    bool has_distant_pair;
    uint16_t
        repeated_nibbles; /* a bit for each DB3-DB0 value that the next strobe had on DB7-DB4 */
    bool has_other_pair;
    bool is_garbled;
} lcd_width_state;

/* The state of nibble_phase.c. */
typedef struct {
    lcd_misalignment current; /* the first nibble of the latest byte */
    lcd_misalignment candidate;
    lcd_ps inner_gap; /* between the nibbles of the latest complete byte; 0 if there is none */
    lcd_ps previous_inner_gap;
    lcd_ps last_fall;
    uint16_t last_address;
    unsigned misaligned_count; /* consecutive bytes whose pauses suggest the other pairing */
    bool was_paired;
    bool is_unproven; /* only the pauses support the misalignment in the results */
} lcd_phase_state;

enum { LCD_START_UP_STROBES = 32 };

typedef struct {
    lcd_ps fall;
    lcd_ps gap; /* since the previous fall of E */
    uint16_t pins;
    bool selects_4bit;
} lcd_start_up_strobe;

/* The state of resync.c: the strobes since the latest data transfer. */
typedef struct {
    unsigned count;
    lcd_start_up_strobe strobes[LCD_START_UP_STROBES];
    lcd_ps last_fall;
    lcd_candidate_finding selections;
} lcd_resync_state;

/* The state of visibility.c. */
typedef struct {
    lcd_candidate_finding offscreen; /* since the latest Clear */
    lcd_candidate_finding offscreen_cleared;
    lcd_candidate_finding second_line;
    /* Writes to line 2 since the latest Clear, unless they were visible before N was cleared. */
    lcd_candidate_finding shown_on_line_2;
    lcd_candidate_finding while_off;
    lcd_candidate_finding shifting; /* writes that S=1 immediately shifted off the glass */
    lcd_candidate_finding shifted_off;
    uint64_t cells[2];     /* for each line, a bit for each cell that has had text */
    uint64_t addressed[2]; /* the targets of Set DDRAM Address, and the first text after each */
    uint8_t last_set_address;
    bool address_known;
    bool just_addressed;
    bool shifted_blank;
    bool was_on;
    bool had_two_lines;
    bool had_function_set;

    /* The current run of CGRAM writes, and the printable bytes of earlier runs. */
    uint64_t cgram_run;
    lcd_candidate_finding run_text;
    lcd_candidate_finding cgram_text;
    lcd_candidate_finding text_like_glyphs; /* complete glyphs with printable rows */
    /* Writes after the complete glyphs of a run that are the codes of those glyphs. */
    lcd_candidate_finding run_codes;
    lcd_candidate_finding glyph_codes;
    lcd_ps last_cgram_write;
    uint8_t run_glyph_slots;  /* the glyphs that the current run has completed */
    uint8_t run_code_slots;   /* the glyphs that run_codes refer to */
    uint8_t glyph_code_slots; /* the glyphs that glyph_codes refer to */
    uint8_t run_slots;
    uint8_t text_like_slots;
    uint8_t slots_shown;
} lcd_visibility_state;

/* The state of character_codes.c. */
typedef struct {
    uint8_t last_code;        /* the latest DDRAM write */
    uint64_t increment_count; /* the latest consecutive codes that were their predecessor plus 1 */

    uint8_t slots_defined;
    uint16_t custom_codes; /* a bit for each code below 0x10 that was written */
    lcd_candidate_finding custom[16];
    bool has_cr_lf;

    unsigned utf8_remaining;
    uint32_t utf8_character;
    uint8_t before_utf8;
    bool is_utf8_confirmed;
    lcd_transaction utf8_lead;
    lcd_candidate_finding utf8;
    uint64_t invalid_utf8_count;
} lcd_code_state;

/* The state of flicker.c. A frame is the writes between two Clears. */
typedef struct {
    lcd_ps last_clear;
    lcd_ps last_period;
    uint64_t writes; /* in the current frame */
    uint64_t counting_writes;
    uint64_t last_writes;
    lcd_ps fast_since;
    lcd_candidate_finding fast; /* consecutive Clears within the settling time */
    uint64_t steady_count;      /* the latest of those with a constant period */
    lcd_ps steady_since;
    bool is_proven;
    uint8_t last_code; /* the final code of the previous frame */
    lcd_candidate_finding flicker;
    lcd_ps period;
} lcd_flicker_state;

/* The state of exposure.c. */
typedef struct {
    lcd_ps last_change; /* of has_text; LCD_NEVER until the first transaction */
    lcd_ps level;       /* of the integrator at last_change, from 0 to MIN_VISIBLE_TIME */
    bool has_text;
    bool has_unknown_cells; /* DDRAM may hold text from before the recording */
    bool is_visible;        /* `level` has reached its maximum since it was last 0 */
    bool was_visible;
    /* Since text was last visible: the transactions that blanked the glass, how long the text was
     * on before the first of them, and how often `level` returned to 0. */
    lcd_candidate_finding flashes;
    lcd_ps first_duration;
    uint64_t fade_count;
    lcd_candidate_finding fast_shifts; /* the latest display shifts, under MIN_BLANK_TIME apart */
    lcd_ps last_shift;
    lcd_ps shift_interval; /* before the latest of them */
} lcd_exposure_state;

/* Statistics of the printable bytes in CGRAM. A sequence is the writes between two address
 * instructions. */
typedef struct {
    lcd_candidate_finding text;
    uint64_t sequence_length;
    unsigned printable_length;   /* consecutive printable bytes at the end of the sequence */
    unsigned upper_bit_patterns; /* a bit for each value of DB7-DB5 among those */
    uint8_t slots;               /* a bit for each glyph that has a printable byte */
    bool sequence_has_text;
    bool had_partial_glyph;
    bool has_string;
} lcd_cgram_evidence;

typedef struct {
    lcd_candidate_finding text;       /* DDRAM writes other than spaces */
    lcd_candidate_finding misaligned; /* characters whose nibbles went into different bytes */
    /* Those of `text` that have no dots, since the glass last had any or was cleared. */
    lcd_candidate_finding blank_codes;
    lcd_cgram_evidence cgram;
    uint64_t function_set_count;
    uint64_t shifted_off_before; /* the count of shifted-off at the latest initialization */
    /* The latest non-ASCII codes whose low nibble could begin an ASCII code. */
    uint64_t swapped_ascii_count;
    lcd_op last_op;
    uint16_t last_address;    /* RS and R/W of the latest strobe */
    bool is_misaligned;       /* RS or R/W last changed within a byte */
    bool has_split_character; /* a data nibble was paired with a non-data nibble */
    bool has_line_2_text;     /* written after a Set DDRAM Address to line 2 */
    bool has_reset_shift;     /* Clear or Home has run */
    bool has_shifted;
    bool has_glyph_dots; /* a CGRAM write has set a dot */
    bool has_gap;        /* the source has missed some of the traffic */
} lcd_lost_text_state;

typedef struct {
    uint64_t read_count; /* status strobes in the current poll */
    lcd_ps first_read_time;
    lcd_ps last_read_time;
    uint8_t status;        /* the latest status byte */
    uint8_t accepted_bits; /* the OR of each status after which the host continued */
    bool has_accepted_status;
    bool has_read_busy;        /* the current poll has read busy */
    bool has_waited_for_ready; /* an earlier poll read busy, then ready, and then ended */
    bool has_left_read_mode;   /* R/W has been high between two writes */
} lcd_poll_state;

/* The state of enable_high.c. A value is a level of RS and DB that lasts as long as an instruction.
 */
typedef struct {
    lcd_ps rise; /* of the latest pulse of E that had a value */
    uint64_t value_count;
    uint64_t multi_line_count; /* values that differ from the previous one on several lines */
    uint64_t character_count;  /* values that are printable data */
    uint16_t last_value;
    uint64_t finding_count;
    lcd_ps first_rise;
    uint64_t first_value_count;
} lcd_enable_high_state;

/* The state of overwritten_cell.c. */
typedef struct {
    lcd_candidate_finding string; /* consecutive writes to one address */
    uint32_t letters;             /* a bit for each letter among those */
    lcd_ps last_write;
    lcd_candidate_finding overwritten;
} lcd_overwritten_cell_state;

typedef struct {
    lcd_pulse_state pulses;
    lcd_enable_high_state enable_high;
    lcd_overwritten_cell_state overwritten_cell;
    lcd_read_state reads;
    lcd_width_state width;
    lcd_phase_state phase;
    lcd_visibility_state visibility;
    lcd_flicker_state flicker;
    lcd_exposure_state exposure;
    lcd_code_state text;
    lcd_resync_state resync;
    lcd_line_state lines;
    lcd_lost_text_state lost_text;
    lcd_poll_state poll;
} lcd_diagnostics_state;

#endif

/* Declarations shared by the files of --waves. recording.c records the run, writer.c writes the
 * recording to a file, view.c writes the GTKWave view, and waves.c combines them as an output. */
#ifndef LCDSIM_RECORDING_H
#define LCDSIM_RECORDING_H

#include "outputs/waves/dump.h"
#include "outputs/waves/event_sorter.h"
#include "session/probes.h"
#include "session/session.h"

/* Track groups, in the order of the view. GROUP_HIDDEN is not shown. */
typedef enum {
    GROUP_STIMULUS,
    GROUP_I2C,
    GROUP_PINS,
    GROUP_MODEL,
    GROUP_SCREEN,
    GROUP_HOST,
    GROUP_HIDDEN
} track_group;

typedef struct {
    char *scope; /* Each component ends with a dot. */
    char *name;
    track_group group;
    track_kind kind;
    unsigned width;
    uint16_t pins;      /* Mask of the pins that the track shows, or 0. */
    uint32_t step_mask; /* The bits of a step_record that the track shows, or 0. */
} track;

/* The state at one step. Its levels are those of lcd_pins, then the backlight, then a byte for each
 * chip with the busy flag above the address. */
typedef struct {
    lcd_ps time;
    uint32_t level;
    uint16_t x;
    uint16_t z;
} step_record;

/* The tracks that every run has. The others follow them, and the host's signals come last. */
enum { TRACK_INSTRUCTION, TRACK_FINDING, TRACK_MARKER };

/* The number of named markers in GTKWave. */
enum { MAX_MARKERS = 26 };
/* The minimum width of the view's value column, in characters: a typical instruction or finding. */
enum { MIN_VALUE_LENGTH = 26 };

typedef struct {
    lcd_ps time;
    const char *label;
} marker;

typedef struct {
    track *tracks;
    unsigned track_count;
    unsigned i2c_text;   /* Index of a backpack's I²C track; the backlight track follows it. */
    unsigned first_chip; /* Index of the first chip's tracks: busy, then address. */
    unsigned first_row;
    unsigned first_stimulus; /* Index of the step track; one track per driven input follows it. */
    unsigned first_signal;
    lcd_probes *signals; /* or nullptr */
    bool is_4bit_wired;  /* DB3-DB0 are not connected. */
    uint16_t unwired_lines;
    unsigned chip_count;
    lcd_spool step_records; /* An error is stored in `changes`. */
    event_sorter changes;   /* The tracks that have no step_mask. */

    lcd_ps start;  /* Time of the first step; LCD_NEVER before it. */
    lcd_ps origin; /* the file's time 0: 0, or the start if that is negative */
    lcd_ps end;
    char characters[256][8]; /* The UTF-8 of each code, with its length in the last byte. */
    lcd_screen screen;
    bool has_transaction;
    lcd_transaction first_transaction;
    /* The start times of the first burst of DDRAM writes, up to one row of them. */
    lcd_ps text_times[LCD_MAX_COLUMNS];
    unsigned burst_count;
    unsigned text_count; /* burst_count less the trailing spaces. */
    lcd_ps text_end;
    marker first_findings[MAX_MARKERS]; /* The first findings, in order of arrival. */
    size_t first_finding_count;
    lcd_rule_set rules_seen;
    marker steps[MAX_MARKERS]; /* The first stimulus steps. The recording owns their labels. */
    size_t step_count;
    lcd_ps last_step_time;
    lcd_ps last_action_time; /* The latest step time before last_step_time. */
    marker first_failure; /* The first unmet expectation; its label is nullptr if there is none. */
    lcd_ps first_failure_start; /* The time of the step before that expectation. */
} recording;

/* Creates the tracks for `session`. The address of `run` must not change afterwards. */
void recording_begin(recording *run, const lcd_session *session);
/* Records the pins and the chip state at the current time of `session`. */
void recording_add_step(recording *run, const lcd_session *session);
/* Records `transaction` and any change of the screen. */
void recording_add_transaction(recording *run, const lcd_session *session,
                               const lcd_transaction *transaction);
/* Records `finding`. */
void recording_add_finding(recording *run, const lcd_finding *finding);
/* Records a step or an input change of the stimulus. */
void recording_add_stimulus_event(recording *run, const lcd_stimulus_event *event);
/* Records the I²C `event`. */
void recording_add_i2c_event(recording *run, const lcd_i2c_event *event);
/* Adds the tracks of the host's signals, and prepares the changes for reading. */
void recording_end(recording *run, const lcd_session *session);
/* Frees the tracks and the recorded changes. */
void recording_free(recording *run);

/* Writes the ended recording `run` to `file`, and closes that. Returns an errno value or 0. */
int write_recording(recording *run, dump *file);

/* The first line of every view that lcdsim writes. GTKWave removes it when it saves the view. */
#define VIEW_SIGNATURE "[*] Written by lcdsim, and replaced by each run until GTKWave saves it.\n"

/* Writes the GTKWave save file at `view_path`, for the waveform at `dump_path`, to `out`. */
void write_view(FILE *out, const char *dump_path, const char *view_path, const recording *run,
                const lcd_session *session);

#endif

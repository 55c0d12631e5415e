/* Generates typical LCD programs in several languages, and the pin changes of hosts that send
 * them. */
#ifndef LCDSIM_INFERENCE_PROGRAMS_H
#define LCDSIM_INFERENCE_PROGRAMS_H

#include "inference/scoring/wiring.h"
#include "tests/support/rng.h"

enum { MAX_SCRIPT_STEPS = 1200 };

typedef struct {
    uint16_t level; /* the byte, with LCD_RS and LCD_RW */
    bool is_single; /* a single strobe of a reset, after which the host cannot poll */
} script_step;

typedef struct {
    bool is_4bit;
    size_t count;
    script_step steps[MAX_SCRIPT_STEPS];
} script;

typedef enum {
    TEXT_ENGLISH,
    TEXT_EUROPEAN,
    TEXT_RUSSIAN,
    TEXT_JAPANESE,
    TEXT_READINGS,
    TEXT_DIGITS,
    TEXT_ONE_CHARACTER,
    TEXT_FONT_TEST,
    TEXT_CUSTOM,
    TEXT_RANDOM_LETTERS,
    TEXT_RANDOM_ASCII,
    TEXT_RANDOM_KATAKANA,
    TEXT_RANDOM_BYTES,
    TEXT_KINDS
} text_kind;

/* Appends the byte `level`, with LCD_RS and LCD_RW, unless `program` is full. */
void script_add_transfer(script *program, unsigned level);
/* Appends a data write for each of `codes`. */
void script_add_text(script *program, const char *codes);
/* Sets `program` to the datasheet's reset, followed by 2 lines, display on, Clear and increment. */
void script_init_standard(script *program, bool is_4bit);
/* Sets `program` to a random initialization sequence and pages of `text`. */
void script_generate(script *program, rng *random, bool is_4bit, text_kind text);

/* As script_generate, for a host that sets the CGRAM address before each row of a glyph. */
void script_generate_glyph_rows(script *program, rng *random, bool is_4bit, text_kind text);

/* Inserts one status read at a random position, or appends reads of the first cells. */
void script_add_reads(script *program, rng *random);
/* Swaps the nibbles of each write, as for a host that sends the low nibble first. */
void swap_nibbles(script *program);

/* The levels of DB during a read. */
typedef enum { READS_DRIVEN, READS_HIGH, READS_LOW, READS_UNCHANGED, READ_KINDS } read_kind;

typedef struct {
    lcd_ps step_ps;  /* between two pin changes */
    lcd_ps pause_ps; /* after each byte, if the host does not poll */
    bool line_by_line;
    bool raises_e_first; /* E rises before the data is set */
    bool clears_bus;
    bool pauses_between_nibbles;
    bool jitters;
    bool polls;
    read_kind reads;
} host_style;

#define DEFAULT_HOST ((host_style){.step_ps = LCD_US, .pause_ps = 60 * LCD_US})

/* Returns random timing and bus behaviour for a host. */
host_style generate_host_style(rng *random);

/* The caller frees `items`. */
typedef struct {
    lcd_sample *items;
    size_t count;
} change_list;

/* Appends the `levels` at `time` to `list`. */
void changes_add(change_list *list, lcd_ps time, uint64_t levels);
/* Returns the changes, as lcd_pins levels, of a host with `style` that sends `program`. */
change_list send_script(const script *program, host_style style, rng *random);
/* Moves each of the host's pins in `list` to the module's pin that `wiring` gives. */
void apply_wiring(change_list *list, const lcd_wiring *wiring);
/* Removes a random part from the start of `list`, its end, or both. */
void truncate_randomly(change_list *list, rng *random);

#endif

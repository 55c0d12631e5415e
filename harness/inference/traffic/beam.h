/* A beam search for the data lines. It assigns them from DB7 down, and retains the choices under
 * which the top bits of each byte are likeliest as an instruction or as text. */
#ifndef LCDSIM_TRAFFIC_BEAM_H
#define LCDSIM_TRAFFIC_BEAM_H

#include "inference/scoring/scorer.h"

/* The partial wirings kept at each line; 4! covers every order of a nibble. */
constexpr size_t BEAM_WIDTH = 24;

/* The prior for a write. One search uses a single prior for all text, which prunes much earlier. */
typedef enum {
    AS_ASCII,
    AS_UPPER_HALF,
    AS_DOT_ROWS,
    AS_UNKNOWN,
    BEAM_TEXTS,
    AS_START_UP = BEAM_TEXTS,
    AS_INSTRUCTION,
    BEAM_KINDS
} beam_kind;

/* The cost in bits of the top lines of a byte, indexed by [is_4bit][line count -
 * 1][kind][levels]. */
typedef struct {
    float costs[2][8][BEAM_KINDS][LCD_CODES];
} beam_tables;

typedef struct {
    const beam_tables *tables;
    lcd_scorer *scorer;     /* holds the current frame */
    const float *penalties; /* by channel, in bits */
    uint64_t pool;
    uint64_t varying; /* the only channels that are tried below DB6 */
    beam_kind text;
} beam_request;

/* Computes `tables` from `priors`. */
void beam_tables_init(beam_tables *tables, const lcd_priors *priors);

/* Assigns channels of request->pool to the data lines that `specified` lacks. Stores the wirings in
 * `guesses`, best first, and returns their number. */
size_t search_data_lines(const beam_request *request, const lcd_wiring *specified,
                         lcd_wiring guesses[BEAM_WIDTH]);

#endif

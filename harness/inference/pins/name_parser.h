/* Derives a signal's likely role from its name. */
#ifndef LCDSIM_PINS_NAME_PARSER_H
#define LCDSIM_PINS_NAME_PARSER_H

#include "base/problem.h"
#include "inference/pins/tokens.h"
#include "inference/role.h"

typedef enum {
    TOKEN_WEAK,     /* bus, strobe: a pin only with an LCD tag */
    TOKEN_GENERIC,  /* data, enable */
    TOKEN_SPECIFIC, /* db, e, rs */
} token_kind;

/* In order of increasing distance from the pin. */
typedef enum { AFFIX_NONE, AFFIX_OUT, AFFIX_NET, AFFIX_IN } name_affix;

/* How a port for SCL or SDA controls its line. */
typedef enum { FORM_LEVEL, FORM_PULLS, FORM_RELEASES } open_drain_form;

enum { NO_ROLE = LCD_ROLE_COUNT, NO_LINE = -1 };

typedef struct {
    uint8_t role;    /* an lcd_role other than a data line and E2, or NO_ROLE */
    uint8_t variant; /* the row of the role table, or an open_drain_form */
    uint8_t kind;
    uint8_t affix;
    bool is_tagged;    /* the name has an LCD tag, such as "lcd" or "disp" */
    bool is_internal;  /* lcd_rs_next, cmd_rs */
    bool is_ambiguous; /* dout, lcd_out, wr: a fallback for DB, and only a suggestion for R/W */
    bool names_data;   /* lcd_db_oe rather than lcd_oe */
    int16_t line;      /* the 4 of DB4 */
    int16_t number;    /* the 2 of lcd_e2 and lcd2_e, or NO_LINE */
    /* Hashes, 0 for none: of the unrecognized tokens, and of the tags and numbers. */
    uint32_t family;
    uint32_t instance;
    uint32_t unnumbered; /* `instance` without `number` */
} parsed_name;

/* Parses the first `length` bytes of `name`, which exclude its range. If `numbered`, a number after
 * a data token is its line. */
parsed_name parse_pin_name(const char *name, size_t length, bool numbered);
/* Returns whether `name` has an LCD tag. */
bool has_lcd_tag(const char *name);

#endif

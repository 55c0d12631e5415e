/* Declarations shared by the parsers of a vector's statements. Functions return false on a syntax
 * error. */
#ifndef LCDSIM_STATEMENTS_H
#define LCDSIM_STATEMENTS_H

#include "sources/vector/vector.h"

/* Each parses the tokens that follow its keyword. */
bool parse_module(vector *v, statement *s);
bool parse_ic(vector *v, statement *s);
bool parse_size(vector *v, statement *s);
bool parse_rom(vector *v, statement *s);
bool parse_bus(vector *v, statement *s);
bool parse_start(vector *v, statement *s);
bool parse_backpack(vector *v, statement *s);
bool parse_scl(vector *v, statement *s);
/* Parses a setting that is equivalent to the command-line option of the same name. */
bool parse_setting(vector *v, statement *s);
bool parse_command(vector *v, statement *s);
bool parse_data(vector *v, statement *s);
bool parse_nibble(vector *v, statement *s);
bool parse_read(vector *v, statement *s);
bool parse_expect(vector *v, statement *s);

/* Consumes `on` or `off`, as 1 or 0. */
bool read_on_or_off(statement *s, int64_t *value);
/* Consumes the name of a rule. */
bool read_rule(statement *s, lcd_rule *rule);
/* Consumes the remaining tokens as a time from 0 to 3600 s. */
bool read_time(statement *s, lcd_ps *time);

/* Appends a step of `kind` for the current line, and returns it. */
vector_step *add_step(vector *v, statement *s, step_kind kind);
/* Records that the current line requires pin mode. */
void mark_pins_only(vector *v, statement *s);

/* Sets the options of the parsed vector `v` that reproduce the semantics of format 1. */
void vector_migrate_format_1(vector *v);

#endif

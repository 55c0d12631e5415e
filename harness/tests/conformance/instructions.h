/* Loads the datasheets' instruction table from vectors/instructions.table. */
#ifndef LCDSIM_INSTRUCTIONS_H
#define LCDSIM_INSTRUCTIONS_H

#include "base/problem.h"
#include "chip/spec.h"

enum { MAX_INSTRUCTIONS = 32 };

typedef enum { TAKES_NO_TIME, TAKES_SHORT_TIME, TAKES_DATA_TIME, TAKES_LONG_TIME } instruction_time;

typedef struct {
    char name[LCD_NAME_SIZE];
    char code[9];
    char mark;
    bool rs;
    bool read;
    uint8_t fixed; /* Mask of the opcode bits. */
    uint8_t value; /* Value of the opcode bits. */
    uint8_t flags;
    instruction_time time;
} instruction_row;

typedef struct {
    instruction_row rows[MAX_INSTRUCTIONS];
    size_t count;
} instruction_table;

/* Loads the table at `path`. Returns false on an error. */
bool load_instructions(const char *path, instruction_table *table, lcd_problem *error);
/* Returns whether the transfer given by `rs`, `read` and `byte` matches `row`. */
bool is_instruction(const instruction_row *row, bool rs, bool read, uint8_t byte);

/* Returns the execution time of `row` on `ic` at its nominal oscillator frequency. */
lcd_ps get_instruction_time(const instruction_row *row, const lcd_ic *ic);

#endif

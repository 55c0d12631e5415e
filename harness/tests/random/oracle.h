/* An implementation of the datasheets' instruction set, written independently of the model in order
 * to check it. DDRAM is a ring of 80 cells, and addresses are derived from the index. */
#ifndef LCDSIM_ORACLE_H
#define LCDSIM_ORACLE_H

#include <stdbool.h>
#include <stdint.h>

enum { ORACLE_CELLS = 80, ORACLE_CGRAM = 64, UNDEFINED = -1 };

typedef enum {
    WRAP_DDRAM_UP,
    WRAP_DDRAM_DOWN,
    WRAP_LINE_UP, /* 0x27 to 0x40 */
    WRAP_LINE_DOWN,
    WRAP_CGRAM_UP,
    WRAP_CGRAM_DOWN,
    WRAP_SHIFT_LEFT,
    WRAP_SHIFT_RIGHT,
    WRAP_COUNT
} wrap;

extern const char *const wrap_names[WRAP_COUNT];

typedef struct {
    bool two_lines;
    int ddram[ORACLE_CELLS];
    int cgram[ORACLE_CGRAM];
    bool in_cgram;
    int index; /* Index into `cgram` or `ddram`. */
    int shift; /* Display shift, in cells to the left. */
    bool increments, shifts_on_write, on, cursor, blink, font;
    /* The last byte written, until the address is next set; otherwise UNDEFINED. */
    int unread_write;

    unsigned stale_reads;
    unsigned absent_addresses;
    unsigned wraps[WRAP_COUNT];
} oracle;

/* Returns an oracle in the initialized state. Function Set must not change N afterwards. */
oracle oracle_create(bool two_lines);
/* Applies the controller's initialization sequence. */
void oracle_restart(oracle *o);

/* Executes the instruction `byte`. */
void oracle_execute_instruction(oracle *o, uint8_t byte);
/* Writes the data `byte`. */
void oracle_write(oracle *o, uint8_t byte);
/* Performs a data read. Returns the byte, or UNDEFINED. */
int oracle_read(oracle *o);
/* Returns the address counter. */
int oracle_get_address(const oracle *o);

/* Returns the code displayed at `cell` of `line`. */
int oracle_get_displayed_code(const oracle *o, int line, int cell);

#endif

#include "tests/random/oracle.h"

enum { HALF = ORACLE_CELLS / 2 };

const char *const wrap_names[WRAP_COUNT] = {"the last DDRAM address to 0x00",
                                            "0x00 to the last DDRAM address",
                                            "0x27 to 0x40",
                                            "0x40 to 0x27",
                                            "CGRAM 0x3F to 0x00",
                                            "CGRAM 0x00 to 0x3F",
                                            "a shift left to the start",
                                            "a shift right from the start"};

oracle oracle_create(bool two_lines) {
    oracle o = {.two_lines = two_lines};
    for (int i = 0; i < ORACLE_CGRAM; i++)
        o.cgram[i] = UNDEFINED;
    oracle_restart(&o);
    return o;
}

void oracle_restart(oracle *o) {
    o->font = false;
    oracle_execute_instruction(o, 0x0C);
    oracle_execute_instruction(o, 0x01);
    oracle_execute_instruction(o, 0x06);
}

static int get_line_length(const oracle *o) {
    return o->two_lines ? HALF : ORACLE_CELLS;
}

static void step_address(oracle *o, bool up) {
    int size = o->in_cgram ? ORACLE_CGRAM : ORACLE_CELLS;
    o->index = (o->index + (up ? 1 : size - 1)) % size;
    int boundary = up ? o->index : (o->index + 1) % size;
    if (boundary == 0)
        o->wraps[(o->in_cgram ? WRAP_CGRAM_UP : WRAP_DDRAM_UP) + !up]++;
    else if (!o->in_cgram && boundary == get_line_length(o))
        o->wraps[WRAP_LINE_UP + !up]++;
}

static void shift_display(oracle *o, bool left) {
    o->wraps[WRAP_SHIFT_RIGHT] += !left && o->shift == 0;
    o->shift = (o->shift + (left ? 1 : get_line_length(o) - 1)) % get_line_length(o);
    o->wraps[WRAP_SHIFT_LEFT] += left && o->shift == 0;
}

static void set_index(oracle *o, bool in_cgram, int index) {
    o->in_cgram = in_cgram;
    o->index = index;
    o->unread_write = UNDEFINED;
}

static void set_ddram(oracle *o, int address) {
    int line = o->two_lines ? address / 0x40 : 0;
    int cell = address - line * 0x40;
    o->absent_addresses += cell >= get_line_length(o);
    set_index(o, false, (line * HALF + cell) % ORACLE_CELLS);
}

void oracle_execute_instruction(oracle *o, uint8_t byte) {
    if (byte >= 0x80) {
        set_ddram(o, byte - 0x80);
    } else if (byte >= 0x40) {
        set_index(o, true, byte - 0x40);
    } else if (byte >= 0x20) {
        o->font = byte & 4;
    } else if (byte >= 0x18) {
        shift_display(o, byte < 0x1C);
    } else if (byte >= 0x10) {
        step_address(o, byte >= 0x14);
        o->unread_write = UNDEFINED;
    } else if (byte >= 0x08) {
        o->on = byte & 4, o->cursor = byte & 2, o->blink = byte & 1;
    } else if (byte >= 0x04) {
        o->increments = byte & 2, o->shifts_on_write = byte & 1;
    } else if (byte >= 0x01) {
        set_index(o, false, 0);
        o->shift = 0;
    }
    if (byte == 0x01) {
        for (int i = 0; i < ORACLE_CELLS; i++)
            o->ddram[i] = ' ';
        o->increments = true;
    }
}

static int *get_current_cell(oracle *o) {
    return o->in_cgram ? &o->cgram[o->index] : &o->ddram[o->index];
}

void oracle_write(oracle *o, uint8_t byte) {
    *get_current_cell(o) = o->unread_write = byte;
    if (o->shifts_on_write && !o->in_cgram)
        shift_display(o, o->increments);
    step_address(o, o->increments);
}

int oracle_read(oracle *o) {
    bool stale = o->unread_write != UNDEFINED;
    int byte = stale ? o->unread_write : *get_current_cell(o);
    o->stale_reads += stale;
    o->unread_write = UNDEFINED;
    step_address(o, o->increments);
    return byte;
}

int oracle_get_address(const oracle *o) {
    return o->in_cgram || o->index < get_line_length(o) ? o->index : 0x40 + o->index - HALF;
}

int oracle_get_displayed_code(const oracle *o, int line, int cell) {
    return o->on ? o->ddram[line * HALF + (cell + o->shift) % get_line_length(o)] : ' ';
}

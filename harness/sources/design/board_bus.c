#include "sources/design/board_bus.h"

#include "base/memory.h"
#include "sources/design/bus.h"
#include "sources/design/constraints.h"

#include <stdlib.h>
#include <string.h>

/* From the makers' pin tables. */
static const struct {
    const char *name;
    const char *enable;
    const char *lines[8];
} boards[] = {
    {"Spartan-3E Starter Kit", "M18", {[4] = "R15", "R16", "P17", "M15"}},
    {"Spartan-3A Starter Kit",
     "AB4",
     {"Y13", "AB18", "AB17", "AB12", "AA12", "Y16", "AB16", "Y15"}},
    {"ML505", "AC9", {[4] = "T9", "G7", "G6", "T11"}},
    {"DE0",
     "PIN_E21",
     {"PIN_D22", "PIN_D21", "PIN_C22", "PIN_C21", "PIN_B22", "PIN_B21", "PIN_D20", "PIN_C20"}},
    {"DE2",
     "PIN_K3",
     {"PIN_J1", "PIN_J2", "PIN_H1", "PIN_H2", "PIN_J4", "PIN_J3", "PIN_H4", "PIN_H3"}},
    {"DE2-70",
     "PIN_E2",
     {"PIN_E1", "PIN_E3", "PIN_D2", "PIN_D3", "PIN_C1", "PIN_C2", "PIN_C3", "PIN_B2"}},
    {"DE2-115",
     "PIN_L4",
     {"PIN_L3", "PIN_L1", "PIN_L2", "PIN_K7", "PIN_K1", "PIN_K2", "PIN_M3", "PIN_M5"}},
    {"DE2i-150",
     "PIN_AF4",
     {"PIN_AG4", "PIN_AF3", "PIN_AH3", "PIN_AE5", "PIN_AH2", "PIN_AE3", "PIN_AH4", "PIN_AE4"}},
};

void board_bus_free(board_bus *bus) {
    for (size_t line = 0; line < LCD_COUNT_OF(bus->names); line++)
        free(bus->names[line]);
    *bus = (board_bus){};
}

/* Returns the order that `file` gives on the board with index `board`. */
static board_bus match_board(const lcd_pin_map *map, const port_list *ports,
                             const constraint_file *file, size_t board) {
    board_bus bus = {.board = boards[board].name};
    LCD_AUTO_FREE char *enable = port_format_bit_name(ports, wire_to_port_bit(map->wires[PIN_E]));
    bool is_match = constraint_file_has_pin(file, enable, boards[board].enable);
    unsigned lowest = map->wired & 1 ? 0 : 4;
    for (unsigned named_line = lowest; is_match && named_line < 8; named_line++) {
        char *name = port_format_bit_name(ports, wire_to_port_bit(map->wires[named_line]));
        unsigned line = lowest;
        while (line < 8 && (bus.names[line] || !boards[board].lines[line] ||
                            !constraint_file_has_pin(file, name, boards[board].lines[line])))
            line++;
        is_match = line < 8;
        bus.is_reordered |= line != named_line;
        if (is_match)
            bus.names[line] = name;
        else
            free(name);
    }
    if (!is_match)
        board_bus_free(&bus);
    return bus;
}

board_bus find_board_bus(const lcd_pin_map *map, const port_list *ports,
                         const lcd_string_list *constraint_paths) {
    board_bus found = {};
    for (size_t i = 0; i < constraint_paths->count && (map->wired & LCD_E); i++) {
        constraint_file *file = constraint_file_read(constraint_paths->items[i]);
        for (size_t board = 0; board < LCD_COUNT_OF(boards); board++) {
            board_bus bus = match_board(map, ports, file, board);
            /* Of two files that disagree, the one that agrees with the names is used. */
            if (bus.board && (!found.board || !bus.is_reordered)) {
                board_bus_free(&found);
                found = bus;
            } else {
                board_bus_free(&bus);
            }
        }
        constraint_file_free(file);
    }
    return found;
}

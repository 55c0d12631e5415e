/* Orders the data lines by the package pins that the constraints give them, on the well-known
 * boards that have a module of their own. */
#ifndef LCDSIM_DESIGN_BOARD_BUS_H
#define LCDSIM_DESIGN_BOARD_BUS_H

#include "inference/pins/finder.h"
#include "sources/design/ports.h"

typedef struct {
    const char *board; /* nullptr if the order is unknown */
    bool is_reordered; /* the order differs from that of the names */
    char *names[8];    /* the port bit on each line; nullptr if it has none */
} board_bus;

/* Returns the order of the data lines of `map`, which are bits of `ports`, if the files at
 * `constraint_paths` put those lines and E on the pins of one board's module. */
board_bus find_board_bus(const lcd_pin_map *map, const port_list *ports,
                         const lcd_string_list *constraint_paths);
/* Frees the members of `bus`, and clears it. */
void board_bus_free(board_bus *bus);

#endif

/* Expands a schematic's names into bits, and evaluates the parameters that they depend on. */
#ifndef LCDSIM_SCHEMATIC_NET_NAMES_H
#define LCDSIM_SCHEMATIC_NET_NAMES_H

#include "sources/design/schematic/schematic.h"

constexpr int32_t NO_INDEX = -1;

typedef struct {
    const char *base; /* not null-terminated */
    size_t length;
    int32_t index; /* NO_INDEX unless it is a member of a bus */
    bool is_ascending;
} bit_name;

typedef LCD_ARRAY(bit_name) bit_name_list;

/* Appends the bits of `name` to `bits`, from left to right. `name` is a port of `part`, or a net of
 * `sheet` if that is nullptr. Returns success. */
bool expand_name(const schematic *sheet, const symbol *part, const char *name, bit_name_list *bits,
                 lcd_problem *error);
/* Returns whether `a` and `b` have the same base name. */
bool has_same_base(const bit_name *a, const bit_name *b);

/* One bit of a port: bit `offset`, from the left, of `source`, which is nullptr for a gap. */
typedef struct {
    const terminal *source;
    size_t offset;
} port_member;

/* A port of a module, which merges terminals such as key[1] and key[3..2]. */
typedef struct {
    const char *name;
    port_direction direction;
    int32_t left, right;            /* NO_INDEX for a scalar */
    LCD_ARRAY(port_member) members; /* from left to right */
} merged_port;

typedef LCD_ARRAY(merged_port) merged_port_list;

/* Appends to `ports` those of `part`, or the pins of `sheet` if that is nullptr. Members of one bus
 * that differ in direction become scalars, such as GPIO_3. Returns success. */
bool merge_ports(schematic *sheet, const symbol *part, merged_port_list *ports, lcd_problem *error);
/* Frees the items of `ports`. */
void free_merged_ports(merged_port_list *ports);

/* Returns the value of `parameter` of `part` as a Verilog literal, or nullptr. The caller frees
 * it. */
[[nodiscard]] char *format_parameter_value(const symbol *part, const symbol_parameter *parameter,
                                           lcd_problem *error);

#endif

#include "netlist/prover/roles.h"

#include "base/memory.h"
#include "netlist/prover/unroller.h"
#include "netlist/skipper.h"

#include <string.h>

/* A narrower word has so few values that its position in the order hardly matters. */
constexpr unsigned MIN_WIDE_BITS = 7;
/* Words up to this width can be copied to each other without being interleaved. */
constexpr unsigned MAX_SEPARATE_BITS = 9;
constexpr unsigned MIN_COUNTER_BITS = 3;

/* A union-find set of wide nodes that are copied to, added to or compared with each other. */
typedef struct {
    netlist_id parent;
    bool has_counter, has_free_value;
    unsigned word_count, max_width;
} word_group;

bool is_nonlinear(const netlist *system, const netlist_node *node) {
    if (node->operation < NETLIST_MULTIPLY || node->operation > NETLIST_REMAINDER)
        return false;
    for (unsigned i = node->operation != NETLIST_MULTIPLY; i < 2; i++) {
        const netlist_node *operand = &system->nodes[node->operands[i]];
        if (operand->operation == NETLIST_CONSTANT &&
            (node->operation == NETLIST_MULTIPLY || __builtin_popcountll(operand->immediate) == 1))
            return false;
    }
    return true;
}

static netlist_id find_root(word_group *groups, netlist_id id) {
    while (groups[id].parent != id)
        id = groups[id].parent = groups[groups[id].parent].parent;
    return id;
}

static void join_groups(const netlist *system, word_group *groups, netlist_id a, netlist_id b) {
    const netlist_node *first = &system->nodes[a], *second = &system->nodes[b];
    if (first->width >= MIN_WIDE_BITS && second->width >= MIN_WIDE_BITS &&
        first->operation != NETLIST_CONSTANT && second->operation != NETLIST_CONSTANT)
        groups[find_root(groups, a)].parent = find_root(groups, b);
}

/* Returns whether the bits of operand `index` of `node` become bits of its value. */
static bool is_data_operand(const netlist_node *node, unsigned index) {
    bool is_shift = node->operation == NETLIST_SHIFT_LEFT || node->operation == NETLIST_SHIFT_RIGHT;
    return node->width > 1 && !(node->operation == NETLIST_MUX && index == 0) &&
           !(is_shift && index == 1);
}

static word_group *find_groups(const netlist *system) {
    word_group *groups = lcd_allocate(system->node_count, sizeof *groups);
    for (netlist_id id = 0; id < system->node_count; id++)
        groups[id].parent = id;
    for (netlist_id id = 0; id < system->node_count; id++) {
        const netlist_node *node = &system->nodes[id];
        if (node->operation == NETLIST_REGISTER)
            join_groups(system, groups, id, netlist_get_register(system, id)->next);
        if (node->operation == NETLIST_EQUAL || node->operation == NETLIST_LESS)
            join_groups(system, groups, node->operands[0], node->operands[1]);
        for (unsigned i = 0; i < NETLIST_OPERAND_COUNT && !is_nonlinear(system, node); i++)
            if (is_data_operand(node, i))
                join_groups(system, groups, id, node->operands[i]);
    }
    return groups;
}

/* Returns, by node, the register that its value is copied to, NETLIST_TRUE if there are several, or
 * NETLIST_FALSE if there is none. The caller frees the array. */
static netlist_id *find_destinations(const netlist *system, const word_class *classes) {
    netlist_id *destinations = lcd_allocate(system->node_count, sizeof *destinations);
    for (size_t i = 0; i < system->register_count; i++) {
        const netlist_register *stored = &system->registers[i];
        if (!classes[stored->node].is_counter)
            destinations[stored->next] = destinations[stored->next] ? NETLIST_TRUE : stored->node;
    }
    for (netlist_id id = (netlist_id)system->node_count; id-- > 0;) {
        for (unsigned i = 0; i < NETLIST_OPERAND_COUNT && destinations[id]; i++) {
            netlist_id *destination = &destinations[system->nodes[id].operands[i]];
            if (is_data_operand(&system->nodes[id], i) && *destination != destinations[id])
                *destination = *destination ? NETLIST_TRUE : destinations[id];
        }
    }
    return destinations;
}

static bool is_memory_word(const netlist *system, netlist_id id) {
    const char *name = system->nodes[id].operation == NETLIST_REGISTER
                           ? netlist_get_register(system, id)->name
                           : nullptr;
    return name && strcmp(name, MEMORY_WORD_NAME) == 0;
}

static word_role choose_wide_role(const word_group *group) {
    if (group->has_counter)
        return ROLE_COUNT_VALUE;
    bool is_separable = group->word_count == 1 || group->max_width <= MAX_SEPARATE_BITS;
    return is_separable && !group->has_free_value ? ROLE_CONTROL : ROLE_WIDE_DATA;
}

word_class *classify_words(const netlist *system) {
    word_class *classes = lcd_allocate(system->node_count, sizeof *classes);
    LCD_AUTO_FREE word_group *groups = find_groups(system);
    for (netlist_id id = 0; id < system->node_count; id++) {
        const netlist_node *node = &system->nodes[id];
        bool is_register = node->operation == NETLIST_REGISTER;
        if (!is_register && node->operation != NETLIST_INPUT && !is_nonlinear(system, node))
            continue;
        bool is_free = !is_register || is_memory_word(system, id);
        classes[id].is_counter = !is_free && node->width >= MIN_COUNTER_BITS &&
                                 netlist_is_counter(system, node->immediate);
        word_group *group = &groups[find_root(groups, id)];
        group->has_counter |= classes[id].is_counter;
        group->has_free_value |= is_free;
        group->word_count++;
        group->max_width = node->width > group->max_width ? node->width : group->max_width;
    }
    LCD_AUTO_FREE netlist_id *destinations = find_destinations(system, classes);
    for (netlist_id id = 0; id < system->node_count; id++) {
        const netlist_node *node = &system->nodes[id];
        if (is_memory_word(system, id))
            classes[id].role = ROLE_MEMORY;
        else if (node->width >= MIN_WIDE_BITS && !is_nonlinear(system, node))
            classes[id].role = choose_wide_role(&groups[find_root(groups, id)]);
        else if (is_nonlinear(system, node) ||
                 (node->width > 1 && destinations[id] && destinations[id] != id))
            classes[id].role = ROLE_NARROW_DATA;
    }
    return classes;
}

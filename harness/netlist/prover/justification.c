#include "netlist/prover/encoding.h"

#include "base/memory.h"

typedef struct {
    const uint64_t *values;
    bool *needs_cut; /* by node: its value follows only with that of a cut node */
} step_values;

/* Returns the operands, one bit for each, whose values are enough to give `node` its value. */
static unsigned select_operands(const step_values *step, const netlist_node *node) {
    const netlist_id *operands = node->operands;
    if (node->operation == NETLIST_MUX) {
        bool is_either = step->values[operands[1]] == step->values[operands[2]];
        return is_either && step->needs_cut[operands[0]] ? 0b110
               : step->values[operands[0]]               ? 0b011
                                                         : 0b101;
    }
    if (node->operation != NETLIST_AND && node->operation != NETLIST_OR)
        return 0b111;
    uint64_t dominant = node->operation == NETLIST_OR ? netlist_get_mask(node->width) : 0;
    if (step->values[operands[1]] == dominant &&
        (step->values[operands[0]] != dominant || step->needs_cut[operands[0]]))
        return 0b010;
    return step->values[operands[0]] == dominant ? 0b001 : 0b011;
}

void justify_step(const bdd_encoding *encoding, const bool *assignment, netlist_id root,
                  bool *is_cause) {
    const netlist *system = encoding->task->system;
    LCD_AUTO_FREE uint64_t *values = lcd_allocate(system->node_count, sizeof *values);
    LCD_AUTO_FREE bool *needs_cut = lcd_allocate(system->node_count, sizeof *needs_cut);
    LCD_AUTO_FREE bool *is_marked = lcd_allocate(system->node_count, sizeof *is_marked);
    is_marked[root] = is_marked[encoding->task->constraint] = true;
    FOR_EACH (encoded_word, word, encoding->words) {
        values[word->node] = get_word_value(word, assignment);
        needs_cut[word->node] = encoding->task->is_cut[word->node];
        if (word->is_state && is_cause[word->node])
            is_marked[netlist_get_register(system, word->node)->next] = true;
    }
    evaluate_encoded_logic(encoding, values);
    step_values step = {values, needs_cut};
    FOR_EACH (netlist_id, id, encoding->logic) {
        unsigned selected = select_operands(&step, &system->nodes[*id]);
        for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
            needs_cut[*id] |= (selected >> i & 1) && needs_cut[system->nodes[*id].operands[i]];
    }
    for (size_t index = encoding->logic.count; index-- > 0;) {
        netlist_id id = encoding->logic.items[index];
        unsigned selected = is_marked[id] ? select_operands(&step, &system->nodes[id]) : 0;
        for (unsigned i = 0; i < NETLIST_OPERAND_COUNT; i++)
            is_marked[system->nodes[id].operands[i]] |= selected >> i & 1;
    }
    FOR_EACH (encoded_word, word, encoding->words)
        is_cause[word->node] = is_marked[word->node] || (!word->is_state && is_cause[word->node]);
}

#include "netlist/prover/reachability.h"

#include "base/memory.h"
#include "netlist/prover/accelerator.h"
#include "netlist/prover/encoding.h"

#include <string.h>

constexpr int MAX_CLUSTER_NODES = 3000;

/* A part of the transition relation, and the variables that no later part reads. */
typedef struct {
    BDD relation, quantified_set;
} relation_cluster;

/* States that the search has added. With no `offsets`, they are one step from the states that
 * `guard` then holds. */
typedef counter_jump search_layer;

typedef struct {
    const bdd_encoding *encoding;
    LCD_ARRAY(relation_cluster) clusters;
    jump_list layers;
} state_search;

/* Images */

static void build_clusters(state_search *self) {
    store_bdd(&LCD_ARRAY_APPEND(self->clusters)->relation, self->encoding->constraint);
    FOR_EACH (encoded_word, word, self->encoding->words) {
        for (unsigned bit = 0; word->is_state && bit < word->width; bit++) {
            BDD part = hold_bdd(bdd_biimp(bdd_ithvar(word->variables[bit] + 1), word->next[bit]));
            BDD *last = &self->clusters.items[self->clusters.count - 1].relation;
            bool is_small = bdd_nodecount(part) + bdd_nodecount(*last) <= MAX_CLUSTER_NODES;
            BDD merged = is_small ? intersect_sets(*last, part) : bddfalse;
            if (is_small && bdd_nodecount(merged) <= MAX_CLUSTER_NODES)
                store_bdd(last, merged);
            else
                store_bdd(&LCD_ARRAY_APPEND(self->clusters)->relation, part);
            release_bdds(0);
        }
    }
}

static void schedule_quantification(state_search *self) {
    int variable_count = self->encoding->variable_count;
    LCD_AUTO_FREE size_t *last_readers = lcd_allocate((size_t)variable_count, sizeof(size_t));
    for (size_t i = 0; i < self->clusters.count; i++) {
        LCD_AUTO_FREE int *node_counts = bdd_varprofile(self->clusters.items[i].relation);
        for (int variable = 0; variable < variable_count; variable++)
            if (node_counts[variable] > 0)
                last_readers[variable] = i;
        self->clusters.items[i].quantified_set = bddtrue;
    }
    FOR_EACH (encoded_word, word, self->encoding->words) {
        for (unsigned bit = 0; bit < word->width; bit++) {
            BDD *set = &self->clusters.items[last_readers[word->variables[bit]]].quantified_set;
            store_bdd(set, bdd_and(*set, bdd_ithvar(word->variables[bit])));
        }
    }
}

static BDD compute_image(const state_search *self, BDD states) {
    FOR_EACH (relation_cluster, cluster, self->clusters)
        states = hold_bdd(bdd_appex(states, cluster->relation, bddop_and, cluster->quantified_set));
    return hold_bdd(bdd_replace(states, self->encoding->next_to_current));
}

/* Counterexamples */

/* Sets the inputs in `assignment` so that they satisfy `condition` in its state, if possible for
 * all values of the cut nodes. Marks in `is_relevant` the cut nodes for which that fails. */
static void pick_inputs(const bdd_encoding *encoding, BDD condition, bool *assignment,
                        bool *is_relevant) {
    BDD state = bddtrue;
    FOR_EACH (encoded_word, word, encoding->words)
        if (word->is_state)
            state = intersect_sets(state, encode_value(word, get_word_value(word, assignment)));
    BDD inputs = hold_bdd(bdd_restrict(intersect_sets(condition, state), state));
    for (size_t i = encoding->words.count; i-- > 0;) {
        const encoded_word *word = &encoding->words.items[i];
        if (!encoding->task->is_cut[word->node])
            continue;
        BDD for_all_values = hold_bdd(bdd_forall(inputs, word->variable_set));
        if (for_all_values == bddfalse)
            is_relevant[word->node] = true;
        else
            inputs = for_all_values;
    }
    pick_member(inputs, assignment);
}

/* Moves the state in `assignment` to a member of `steps`, a set of states with inputs. */
static void pick_state(const bdd_encoding *encoding, BDD steps, bool *assignment) {
    pick_member(hold_bdd(bdd_exist(steps, encoding->input_set)), assignment);
}

/* Moves the state in `assignment` back over `layer`. Returns the condition on the inputs there. */
static BDD step_back(const bdd_encoding *encoding, const search_layer *layer, bool *assignment) {
    BDD condition =
        layer->offsets ? layer->guard : intersect_sets(layer->guard, encoding->constraint);
    for (size_t i = 0; i < encoding->words.count; i++) {
        const encoded_word *word = &encoding->words.items[i];
        uint64_t value = get_word_value(word, assignment);
        if (layer->offsets)
            set_word_value(word, assignment, value - layer->repetition_count * layer->offsets[i]);
        for (unsigned bit = 0; !layer->offsets && word->is_state && bit < word->width; bit++)
            condition = value >> bit & 1 ? intersect_sets(condition, word->next[bit])
                                         : subtract_set(condition, word->next[bit]);
    }
    if (!layer->offsets)
        pick_state(encoding, condition, assignment);
    return condition;
}

/* Appends the inputs that differ between two assignments, `distance` steps before the target. */
static void record_changes(const bdd_encoding *encoding, const bool *before, const bool *after,
                           uint64_t distance, counterexample *trace) {
    FOR_EACH (encoded_word, word, encoding->words) {
        uint64_t value = get_word_value(word, after);
        if (encoding->task->system->nodes[word->node].operation == NETLIST_INPUT &&
            value != get_word_value(word, before))
            *LCD_ARRAY_APPEND(trace->changes) = (input_change){distance, word->node, value};
    }
}

static void extract_trace(const state_search *self, BDD initial_state, BDD target_steps,
                          counterexample *trace, cut_dependencies dependencies) {
    const bdd_encoding *encoding = self->encoding;
    size_t size = (size_t)encoding->variable_count;
    LCD_AUTO_FREE bool *assignment = lcd_allocate(size, sizeof(bool));
    LCD_AUTO_FREE bool *later = lcd_allocate(size, sizeof(bool));
    pick_state(encoding, target_steps, assignment);
    pick_inputs(encoding, target_steps, assignment, dependencies.is_relevant);
    justify_step(encoding, assignment, encoding->task->target, dependencies.is_cause);
    size_t held_count = count_held_bdds();
    uint64_t distance = 0;
    for (size_t i = self->layers.count; i-- > 0 && !is_member(initial_state, assignment);) {
        const search_layer *layer = &self->layers.items[i];
        if (!is_member(layer->destinations, assignment))
            continue;
        memcpy(later, assignment, size);
        pick_inputs(encoding, step_back(encoding, layer, assignment), assignment,
                    dependencies.is_relevant);
        justify_step(encoding, assignment, NETLIST_TRUE, dependencies.is_cause);
        record_changes(encoding, assignment, later, distance, trace);
        distance += layer->step_count;
        release_bdds(held_count);
    }
    record_changes(encoding, memset(later, 0, size), assignment, distance, trace);
    trace->target_step_index = distance;
    input_change *changes = trace->changes.items;
    for (size_t i = 0, end = trace->changes.count; i + 1 < end; i++, end--) {
        input_change first = changes[i];
        changes[i] = changes[end - 1];
        changes[end - 1] = first;
    }
    FOR_EACH (input_change, change, trace->changes)
        change->step_index = distance - change->step_index;
}

/* The search */

/* Keeps the layers from `first_index` on, and returns the union of their states with `states`. */
static BDD keep_layers(state_search *self, size_t first_index, BDD states) {
    for (size_t i = first_index; i < self->layers.count; i++) {
        bdd_addref(self->layers.items[i].guard);
        states = hold_bdd(bdd_or(states, bdd_addref(self->layers.items[i].destinations)));
    }
    return states;
}

bool search_target(const bdd_encoding *encoding, counterexample *trace,
                   cut_dependencies dependencies) {
    state_search self = {.encoding = encoding};
    build_clusters(&self);
    schedule_quantification(&self);
    counter_accelerator accelerator;
    accelerator_init(&accelerator, encoding);
    BDD initial_state = bddtrue;
    FOR_EACH (encoded_word, word, encoding->words)
        if (word->is_state)
            store_bdd(&initial_state,
                      intersect_sets(initial_state,
                                     encode_value(word, netlist_get_register(encoding->task->system,
                                                                             word->node)
                                                            ->initial_value)));
    BDD reached = bddfalse, frontier = bddfalse, target_steps = bddfalse;
    store_bdd(&frontier, initial_state);
    while (frontier != bddfalse) {
        size_t layer_count = self.layers.count;
        BDD states = frontier;
        if ((target_steps = intersect_sets(states, encoding->target)) != bddfalse)
            break;
        accelerator_find_jumps(&accelerator, states, reached, &self.layers);
        states = keep_layers(&self, layer_count, states);
        if ((target_steps = intersect_sets(states, encoding->target)) != bddfalse)
            break;
        store_bdd(&reached, bdd_or(reached, states));
        store_bdd(&frontier, subtract_set(compute_image(&self, states), reached));
        *LCD_ARRAY_APPEND(self.layers) = (search_layer){
            .guard = bdd_addref(states), .destinations = bdd_addref(frontier), .step_count = 1};
        release_bdds(0);
    }
    if (target_steps != bddfalse)
        extract_trace(&self, initial_state, target_steps, trace, dependencies);
    accelerator_free(&accelerator);
    free(self.clusters.items);
    free(self.layers.items);
    return target_steps != bddfalse;
}

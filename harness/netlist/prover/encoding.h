/* A transition system as BDDs. It owns BuDDy's global state, so only one exists at a time.
 *
 * Garbage collection may free any BDD that has no reference. hold_bdd gives one that lasts until
 * release_bdds, and store_bdd one that lasts until the variable is stored again. */
#ifndef LCDSIM_NETLIST_PROVER_ENCODING_H
#define LCDSIM_NETLIST_PROVER_ENCODING_H

#include "base/array.h"
#include "netlist/prover/roles.h"

#include <bdd.h>

/* The question whether a step in which `target` is 1 is reachable, by steps in which `constraint`
 * is 1. Both are 1-bit nodes of `system`; see unroller.h. */
typedef struct {
    const netlist *system;
    const word_class *classes;
    const bool *is_cut; /* by node: it is replaced by a free input */
    netlist_id target;
    netlist_id constraint;
} reachability_task;

/* A register, an input or a cut node. */
typedef struct {
    netlist_id node;
    unsigned width;
    bool is_state;
    bool is_counter;
    int variables[NETLIST_WORD_BITS]; /* by bit; that of the next state is one higher */
    BDD variable_set;
    BDD next[NETLIST_WORD_BITS];
    BDD *adders; /* private: of a counter, the relations that add and subtract each power of 2 */
} encoded_word;

typedef struct {
    const reachability_task *task;
    LCD_ARRAY(encoded_word) words;
    LCD_ARRAY(netlist_id) logic; /* the other nodes in the cone, in topological order */
    int variable_count;
    BDD target, constraint;
    BDD input_set;
    bddPair *next_to_current;
} bdd_encoding;

/* Starts BuDDy with at most `max_node_count` nodes, and encodes the cone of `task`, which must
 * outlast `self`. On any error BuDDy calls `handle_error`, which must not return. */
void encoding_init(bdd_encoding *self, const reachability_task *task, int max_node_count,
                   void (*handle_error)(int code));
/* Frees what `self` owns, and every BDD. */
void encoding_free(bdd_encoding *self);

/* Computes the logic of `self` in `values`, by node, where the caller has set the words. */
void evaluate_encoded_logic(const bdd_encoding *self, uint64_t *values);

/* Returns `value`, which is kept until release_bdds. */
BDD hold_bdd(BDD value);
/* Returns the number of held BDDs, for release_bdds. */
size_t count_held_bdds(void);
/* Releases all but the first `kept_count` held BDDs. */
void release_bdds(size_t kept_count);
/* Sets *variable, which must be initialized, to `value`, and moves its reference there. */
void store_bdd(BDD *variable, BDD value);

/* The next functions return held BDDs. */

/* Returns `a && b`. */
BDD intersect_sets(BDD a, BDD b);
/* Returns `a && !b`. */
BDD subtract_set(BDD a, BDD b);
/* Returns the condition that `word` equals `value`. */
BDD encode_value(const encoded_word *word, uint64_t value);
/* Returns the condition that the next value of `word` equals `value`. */
BDD encode_next_value(const encoded_word *word, uint64_t value);
/* Returns the condition that the next value of `word` is its value plus `offset`. */
BDD encode_step(const encoded_word *word, uint64_t offset);
/* Returns `set` with `offset` added to the counter `word` in each member. */
BDD translate_set(const bdd_encoding *self, BDD set, const encoded_word *word, uint64_t offset);

/* An assignment is an array of bool, by variable. */

/* Returns whether `assignment` is in `set`. */
bool is_member(BDD set, const bool *assignment);
/* Makes `assignment` a member of `set`, which is not empty, changing a variable only if it must. */
void pick_member(BDD set, bool *assignment);
/* Returns the value of `word` in `assignment`. */
uint64_t get_word_value(const encoded_word *word, const bool *assignment);
/* Sets `word` to `value` in `assignment`. */
void set_word_value(const encoded_word *word, bool *assignment, uint64_t value);

/* Finds the words that explain a counterexample, by tracing values back through the logic. The
 * result only guides the refinement of an abstraction. */

/* `is_cause`, by node, marks the registers that matter after the step that `assignment` takes.
 * Replaces them by those that determine them, the constraint and the node `root` in that step. Also
 * marks the cut nodes that do, and never clears those. */
void justify_step(const bdd_encoding *encoding, const bool *assignment, netlist_id root,
                  bool *is_cause);

#endif

/* Evaluates a netlist at one instant, with Verilog's semantics for any number of clocks.
 *
 * Settling repeats these steps until nothing changes. Combinational logic, latches and feedback
 * settle. Then the flip-flops and write ports whose clock has risen all update at once, and so do
 * those with an active asynchronous load. A derived clock therefore rises at the same instant as
 * its source, and its flip-flops see the values that the source's edge has just made.
 *
 * The interpreter is event-driven: it evaluates only nodes with a changed operand. */
#ifndef LCDSIM_NETLIST_EVALUATOR_H
#define LCDSIM_NETLIST_EVALUATOR_H

#include "netlist/terms.h"

/* Settling gives up after this many rounds. */
constexpr unsigned NETLIST_MAX_ROUNDS = 1000;

/* The registers and write ports that share a clock, or the flip-flops that share a load. */
typedef struct {
    netlist_id trigger;
    netlist_register *registers; /* shallow copies */
    size_t register_count;
    netlist_write_port *write_ports;
    size_t write_port_count;
    /* For the caller to set on a domain whose edges may come at any point of a period. */
    bool is_outside_frames;
} netlist_group;

/* The nodes whose values the caller reads. The arrays outlast the evaluator. */
typedef struct {
    /* A change in one of these is an event, which skipping never passes over. There is at least
     * one, and the first is checked for pulses of no width. */
    const netlist_id *watched;
    size_t watched_count;
    /* These are only kept up to date. */
    const netlist_id *probes;
    size_t probe_count;
} netlist_observed;

typedef struct {
    const netlist *design;
    netlist_observed observed;
    netlist_id *variable_watched; /* watched[0], and the other watched nodes but constants */
    size_t variable_watched_count;
    /* By node; valid for inputs, registers and observed nodes. After those come the last level of
     * each domain's clock, and then the OR of all values that watched[0] took while settling. */
    uint64_t *values;
    uint64_t **memories;
    /* About one unit for each node evaluated. It does not depend on the machine. */
    uint64_t work;
    /* Grows whenever the contents of a memory may have changed. */
    uint64_t memory_version;
    /* Once settling has failed: a register on the loop. */
    const netlist_register *loop_register;
    /* For the caller to set, after clearing `loop_register`. A register on a loop that does not
     * settle then takes one step, and holds until its input changes. */
    bool cuts_loops;

    netlist_group *domains; /* by clock */
    size_t domain_count;
    netlist_group *loads; /* by asynchronous load */
    size_t load_count;
    netlist_group unclocked; /* latches and feedback */
    bool has_held_loop;      /* one of those is held on a loop, which only the interpreter can do */
    bool *is_evaluated;      /* by node: an observed node depends on it */
    size_t evaluated_node_count;
    /* Set by whoever changes `values` directly: the interpreter then evaluates every node. */
    bool is_stale;

    /* While this is set, the interpreter also builds terms and constraints there. */
    term_table *terms;
    term_id *node_terms; /* by node; valid for registers */
    /* Set while terms are built if an edge of a domain outside the frames could change something.
     */
    bool has_outside_activity;

    /* Private. */

    bool has_any_cached_term;
    /* Sets of registers, as Bloom filters: by node, those that it reads combinationally; and those
     * that have had a term since evaluator_set_terms. */
    uint64_t *supports;
    uint64_t term_support;
    bool *has_cached_term; /* by node */
    uint32_t *fanout_offsets;
    netlist_id *fanouts;
    uint64_t *dirty_bits;
    size_t first_dirty_word;
    size_t last_dirty_word;
    struct staged_write *staged;
    struct loop_state *loop_states; /* by register */
    uint64_t settle_count;
} netlist_evaluator;

/* Puts `design`, which must outlast `self`, in its initial state with all inputs 0. Set the inputs,
 * and call evaluator_power_on. */
void evaluator_init(netlist_evaluator *self, const netlist *design, netlist_observed observed);
/* Call it after nodes in the arrays of `observed` have been replaced. Registers and memories that
 * no observed node depends on any longer are not updated again, so they must not be observed again.
 */
void evaluator_update_observed(netlist_evaluator *self);
/* Frees what `self` owns. */
void evaluator_free(netlist_evaluator *self);

/* Sets the input or register `node` to `value`, whose term is `value_term`. */
void evaluator_set_node(netlist_evaluator *self, netlist_id node, uint64_t value,
                        term_id value_term);

/* Starts to build terms in `table`, or stops if that is nullptr. No register has a term then. */
void evaluator_set_terms(netlist_evaluator *self, term_table *table);

/* Settles the design. Returns false, with `loop_register` set, on a combinational loop that
 * oscillates, or on which several bits race. */
[[nodiscard]] bool evaluator_settle(netlist_evaluator *self);
/* The first settling, in which a clock that starts high is no edge. Returns as evaluator_settle. */
[[nodiscard]] bool evaluator_power_on(netlist_evaluator *self);

/* Makes `values` valid for all nodes, until the next change. */
void evaluator_update_all(netlist_evaluator *self);

/* Returns whether `input` is used only as a rising-edge clock, so that its fall changes nothing. */
bool evaluator_is_plain_clock(const netlist_evaluator *self, netlist_id input);

/* Returns whether `stored`, which is in `unclocked`, reads itself with some values. */
bool evaluator_is_on_loop(const netlist_evaluator *self, const netlist_register *stored);

/* Returns whether a rise of `clock` now would change nothing. */
bool evaluator_is_domain_idle(netlist_evaluator *self, netlist_id clock);

/* Returns the address of the last level of the clock of domain `index`. */
static inline uint64_t *evaluator_get_clock_level(const netlist_evaluator *self, size_t index) {
    return &self->values[self->design->node_count + index];
}

/* Returns the address of the OR of the values of watched[0]. The caller clears it. */
static inline uint64_t *evaluator_get_high_bits(const netlist_evaluator *self) {
    return evaluator_get_clock_level(self, self->domain_count);
}

#endif

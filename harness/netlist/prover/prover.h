/* Decides whether signals of a transition system (unroller.h) can ever be 1.
 *
 * Each query starts with most registers replaced by free inputs, which can only add behaviour, and
 * restores those on which a counterexample depends. It runs in a child process, because one BDD
 * operation can overrun any limit and BuDDy cannot recover from an error. */
#ifndef LCDSIM_NETLIST_PROVER_PROVER_H
#define LCDSIM_NETLIST_PROVER_PROVER_H

#include "netlist/prover/reachability.h"

#include <stdio.h>

/* From the least informative. The last two decide a query. */
typedef enum : uint8_t {
    QUERY_CRASHED,
    QUERY_OUT_OF_MEMORY,
    QUERY_TIMED_OUT,
    QUERY_UNCONFIRMED, /* the target is reachable, and no counterexample was confirmed */
    QUERY_UNREACHABLE,
    QUERY_CONFIRMED, /* the target is reachable, by a counterexample that was confirmed */
} query_status;

constexpr size_t QUERY_REPORT_SIZE = 2048;

/* The nodes have one bit. */
typedef struct {
    netlist_id target;
    netlist_id constraint; /* only steps in which it is 1 are taken */
    /* Implies `constraint`, and replaces it for a second search if no counterexample is confirmed.
     */
    netlist_id confirmable;

    /* Results. */
    query_status status;
    char report[QUERY_REPORT_SIZE]; /* from confirm_trace */
    int64_t end_time;               /* likewise, in a unit of the client's choice */
    FILE *attachment; /* likewise: a temporary file, which the caller closes; or nullptr */
} prover_query;

/* Put one first in a struct of your own. */
typedef struct prover_client prover_client;
struct prover_client {
    int64_t timeout_ns;     /* of CPU time, for all queries together */
    int max_bdd_node_count; /* for each process */
    /* Called in the child process. Returns whether `trace` really reaches the target of query
     * `index`. Unless `is_exact`, the trace assumes values for registers, and may be false.
     * It may write to the report, the end time and the attachment of `result`. */
    bool (*confirm_trace)(prover_client *self, size_t index, const counterexample *trace,
                          bool is_exact, prover_query *result);
    /* May be nullptr. Called several times a second. */
    void (*show_progress)(prover_client *self, size_t decided_count, int64_t used_ns);
    /* May be nullptr. Called in a child process for a query that is slow. Returns whether it found
     * and confirmed a counterexample by its own means, and sets `result` as confirm_trace does. */
    bool (*search_randomly)(prover_client *self, size_t index, prover_query *result);
};

/* Runs the `query_count` queries on `system` in parallel, and fills in their results. */
void prover_run(const netlist *system, prover_query *queries, size_t query_count,
                prover_client *client);

#endif

#include "netlist/prover/prover.h"

#include "base/memory.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

constexpr int64_t NS_PER_S = 1'000'000'000;
constexpr long POLL_INTERVAL_NS = 5'000'000;
/* A counterexample that assumes values for some registers is often real, but a replay takes time.
 * One that ends within the usual reset comes from an abstraction that has barely begun. */
constexpr unsigned MAX_INEXACT_CONFIRMATIONS = 4;
constexpr uint64_t MIN_PLAUSIBLE_STEP_COUNT = 64;
/* The narrowest word of a text buffer: one ASCII character. */
constexpr unsigned MIN_CHARACTER_BITS = 7;

/* In a child process: its query, in memory that the parent shares. */
static prover_query *current_query;

[[noreturn]] static void exit_with_status(query_status status) {
    current_query->status = status;
    _exit(0);
}

static void handle_bdd_error(int code) {
    exit_with_status(code == BDD_MEMORY || code == BDD_NODENUM ? QUERY_OUT_OF_MEMORY
                                                               : QUERY_CRASHED);
}

/* Each refinement restores the cut nodes of the first rank that has any. An instance is open once
 * one of its registers has been restored. */
typedef enum : uint8_t {
    RANK_OPEN_CONTROL,
    RANK_OPEN_DATA,
    RANK_OTHER_CONTROL,
    RANK_OTHER_DATA,
    RANK_NOT_A_CAUSE,
    RANK_IRRELEVANT,
} refinement_rank;

static size_t get_instance_length(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot ? (size_t)(dot + 1 - name) : 0;
}

static bool is_in_open_instance(const reachability_task *task, netlist_id id) {
    const netlist *system = task->system;
    if (system->nodes[id].operation != NETLIST_REGISTER || task->classes[id].role == ROLE_MEMORY)
        return false;
    const char *name = netlist_get_register(system, id)->name;
    size_t length = name ? get_instance_length(name) : 0;
    for (const netlist_register *other = system->registers;
         name && other < system->registers + system->register_count; other++)
        if (!task->is_cut[other->node] && other->name &&
            get_instance_length(other->name) == length && strncmp(other->name, name, length) == 0)
            return true;
    return !name;
}

/* Returns the length of the name of node `id` up to its index, or 0 if it is no element of an array
 * of registers. */
static size_t get_array_name_length(const netlist *system, netlist_id id) {
    const char *name = system->nodes[id].operation == NETLIST_REGISTER
                           ? netlist_get_register(system, id)->name
                           : nullptr;
    const char *bracket = name ? strrchr(name, '[') : nullptr;
    return bracket && !strchr(bracket, '.') ? (size_t)(bracket + 1 - name) : 0;
}

static refinement_rank rank_node(const reachability_task *task, cut_dependencies dependencies,
                                 netlist_id id) {
    if (!task->is_cut[id] || !dependencies.is_relevant[id])
        return RANK_IRRELEVANT;
    if (!dependencies.is_cause[id])
        return RANK_NOT_A_CAUSE;
    bool is_data =
        task->classes[id].role >= ROLE_NARROW_DATA || get_array_name_length(task->system, id) > 0;
    return is_in_open_instance(task, id) ? RANK_OPEN_CONTROL + is_data
                                         : RANK_OTHER_CONTROL + is_data;
}

static bool is_unnamed_data_word(const reachability_task *task, netlist_id id) {
    const netlist_node *node = &task->system->nodes[id];
    return node->operation == NETLIST_REGISTER && node->width >= MIN_CHARACTER_BITS &&
           !task->classes[id].is_counter && !netlist_get_register(task->system, id)->name;
}

/* Restores node `id`. An element of an array of registers brings the others, as each would
 * otherwise cost a search of its own. So do the words that hold their x bits, which have no names.
 */
static void restore_node(const reachability_task *task, bool *is_cut, netlist_id id) {
    const netlist *system = task->system;
    is_cut[id] = false;
    size_t length = get_array_name_length(system, id);
    for (size_t i = 0; i < system->register_count; i++) {
        const netlist_register *other = &system->registers[i];
        if (length > 0
                ? other->name &&
                      strncmp(other->name, netlist_get_register(system, id)->name, length) == 0
                : is_unnamed_data_word(task, id) && is_unnamed_data_word(task, other->node) &&
                      system->nodes[id].width == system->nodes[other->node].width)
            is_cut[other->node] = false;
    }
}

/* Clears in `is_cut` the nodes of the first rank, and returns that rank. */
static refinement_rank restore_nodes(const reachability_task *task, bool *is_cut,
                                     cut_dependencies dependencies) {
    LCD_AUTO_FREE refinement_rank *ranks = lcd_allocate(task->system->node_count, sizeof *ranks);
    refinement_rank first_rank = RANK_IRRELEVANT;
    for (netlist_id id = 0; id < task->system->node_count; id++) {
        ranks[id] = rank_node(task, dependencies, id);
        first_rank = ranks[id] < first_rank ? ranks[id] : first_rank;
    }
    for (netlist_id id = 0; id < task->system->node_count && first_rank != RANK_IRRELEVANT; id++)
        if (ranks[id] == first_rank)
            restore_node(task, is_cut, id);
    return first_rank;
}

static query_status solve_query(reachability_task task, bool is_abstract, netlist_id confirmable,
                                prover_client *client, size_t index) {
    const netlist *system = task.system;
    LCD_AUTO_FREE bool *is_cut = lcd_allocate(system->node_count, sizeof *is_cut);
    for (netlist_id id = 0; id < system->node_count; id++)
        is_cut[id] = (is_abstract && system->nodes[id].operation == NETLIST_REGISTER) ||
                     is_nonlinear(system, &system->nodes[id]);
    task.is_cut = is_cut;
    unsigned inexact_count = 0;
    for (query_status status_if_unreachable = QUERY_UNREACHABLE;;) {
        LCD_AUTO_FREE bool *is_relevant = lcd_allocate(system->node_count, sizeof *is_relevant);
        LCD_AUTO_FREE bool *is_cause = lcd_allocate(system->node_count, sizeof *is_cause);
        cut_dependencies dependencies = {is_relevant, is_cause};
        counterexample trace = {};
        bdd_encoding encoding;
        encoding_init(&encoding, &task, client->max_bdd_node_count, handle_bdd_error);
        bool is_reachable = search_target(&encoding, &trace, dependencies);
        encoding_free(&encoding);
        LCD_AUTO_FREE input_change *changes = trace.changes.items;
        if (!is_reachable)
            return status_if_unreachable;
        refinement_rank rank = restore_nodes(&task, is_cut, dependencies);
        bool is_exact = rank == RANK_IRRELEVANT;
        bool is_plausible =
            rank != RANK_OPEN_CONTROL && trace.target_step_index >= MIN_PLAUSIBLE_STEP_COUNT;
        if ((is_exact || (is_plausible && inexact_count++ < MAX_INEXACT_CONFIRMATIONS)) &&
            client->confirm_trace(client, index, &trace, is_exact, current_query))
            return QUERY_CONFIRMED;
        if (!is_exact)
            continue;
        if (task.constraint == confirmable)
            return QUERY_UNCONFIRMED;
        task.constraint = confirmable;
        status_if_unreachable = QUERY_UNCONFIRMED;
    }
}

/* Processes */

enum { ABSTRACT_SEARCH, EXACT_SEARCH, RANDOM_SEARCH, SEARCHES_PER_QUERY };

/* A search starts once the abstract one has used this much CPU time. An abstraction can be harder
 * than the system with all its registers, and a fault behind a debouncer is easier to find by
 * simulation. */
static const int64_t START_DELAYS_NS[SEARCHES_PER_QUERY] = {0, 300'000'000, 1'500'000'000};

typedef struct {
    prover_query *result; /* in shared memory; nullptr until the search starts */
    pid_t process;        /* 0 unless it is running */
    int64_t used_ns;
} search_process;

typedef struct {
    reachability_task task;
    const prover_query *queries;
    prover_client *client;
    search_process (*searches)[SEARCHES_PER_QUERY];
} query_pool;

static void start_search(const query_pool *pool, size_t index, unsigned kind) {
    search_process *search = &pool->searches[index][kind];
    prover_query *result =
        mmap(nullptr, sizeof *result, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (result == MAP_FAILED)
        return;
    search->result = result;
    *result = (prover_query){.status = QUERY_CRASHED, .attachment = tmpfile()};
    (void)fflush(nullptr);
    pid_t parent = getpid(), child = result->attachment ? fork() : -1;
    search->process = child > 0 ? child : 0;
    if (child != 0)
        return;
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(1);
    current_query = result;
    if (kind == RANDOM_SEARCH)
        exit_with_status(pool->client->search_randomly(pool->client, index, result)
                             ? QUERY_CONFIRMED
                             : QUERY_CRASHED);
    const prover_query *query = &pool->queries[index];
    reachability_task task = pool->task;
    task.target = query->target;
    task.constraint = query->constraint;
    exit_with_status(
        solve_query(task, kind == ABSTRACT_SEARCH, query->confirmable, pool->client, index));
}

/* Updates the CPU time of `search`, and reaps its process if that has ended or `must_stop`. */
static void poll_search(search_process *search, bool must_stop) {
    if (search->process == 0)
        return;
    if (must_stop)
        kill(search->process, SIGKILL);
    struct rusage usage = {};
    clockid_t clock;
    struct timespec time;
    if (wait4(search->process, nullptr, must_stop ? 0 : WNOHANG, &usage) != 0) {
        search->process = 0;
        search->used_ns = (usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) * NS_PER_S +
                          (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) * 1000;
        if (must_stop && search->result->status == QUERY_CRASHED)
            search->result->status = QUERY_TIMED_OUT;
    } else if (clock_getcpuclockid(search->process, &clock) == 0 &&
               clock_gettime(clock, &time) == 0) {
        search->used_ns = time.tv_sec * NS_PER_S + time.tv_nsec;
    }
}

static query_status get_status(const search_process *search) {
    return search->result ? search->result->status : QUERY_CRASHED;
}

static search_process *find_best_search(search_process *searches) {
    search_process *best = searches;
    for (unsigned kind = 0; kind < SEARCHES_PER_QUERY; kind++)
        if (get_status(&searches[kind]) > get_status(best))
            best = &searches[kind];
    return best;
}

/* Polls the searches of query `index`, starts or stops them, and adds their CPU time to *used_ns.
 * Returns whether one is running. */
static bool poll_query(const query_pool *pool, size_t index, bool has_timed_out, int64_t *used_ns) {
    search_process *searches = pool->searches[index];
    const search_process *abstract = &searches[ABSTRACT_SEARCH];
    bool is_running = false;
    for (unsigned kind = 0; kind < SEARCHES_PER_QUERY; kind++) {
        bool is_over = has_timed_out || get_status(find_best_search(searches)) >= QUERY_UNREACHABLE;
        poll_search(&searches[kind], is_over);
        bool has_abstract_failed = kind == EXACT_SEARCH && abstract->process == 0;
        bool is_due = has_abstract_failed || abstract->used_ns >= START_DELAYS_NS[kind];
        bool is_available = kind != RANDOM_SEARCH || pool->client->search_randomly;
        if (!is_over && is_available && !searches[kind].result &&
            get_status(abstract) < QUERY_UNREACHABLE && is_due)
            start_search(pool, index, kind);
        is_running |= searches[kind].process != 0;
        *used_ns += searches[kind].used_ns;
    }
    return is_running;
}

static void collect_result(search_process *searches, prover_query *query) {
    search_process *best = find_best_search(searches);
    query->status = get_status(best);
    for (search_process *search = searches; search < searches + SEARCHES_PER_QUERY; search++) {
        if (!search->result)
            continue;
        if (search == best) {
            memcpy(query->report, search->result->report, sizeof query->report - 1);
            query->end_time = search->result->end_time;
            query->attachment = search->result->attachment;
        } else if (search->result->attachment) {
            (void)fclose(search->result->attachment);
        }
        munmap(search->result, sizeof *search->result);
    }
}

void prover_run(const netlist *system, prover_query *queries, size_t query_count,
                prover_client *client) {
    LCD_AUTO_FREE word_class *classes = classify_words(system);
    find_constant_bits(system, classes);
    query_pool pool = {{.system = system, .classes = classes},
                       queries,
                       client,
                       lcd_allocate(query_count, sizeof *pool.searches)};
    int64_t used_ns = 0;
    for (size_t ended_count = 0; ended_count < query_count;) {
        nanosleep(&(struct timespec){.tv_nsec = POLL_INTERVAL_NS}, nullptr);
        bool has_timed_out = used_ns >= client->timeout_ns;
        used_ns = 0;
        ended_count = 0;
        for (size_t i = 0; i < query_count; i++)
            ended_count += !poll_query(&pool, i, has_timed_out, &used_ns);
        if (client->show_progress)
            client->show_progress(client, ended_count, used_ns);
    }
    for (size_t i = 0; i < query_count; i++)
        collect_result(pool.searches[i], &queries[i]);
    free(pool.searches);
}

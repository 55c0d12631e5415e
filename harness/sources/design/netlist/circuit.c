#include "sources/design/netlist/circuit.h"

#include "base/memory.h"
#include "base/strings.h"
#include "netlist/cone.h"
#include "netlist/netlist.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* lcdsim_clock.v gives its real parameters in millionths. */
constexpr double GENERATOR_SCALE = 1e6;
constexpr int MAX_RATIO_DENOMINATOR = 4096;

/* The addresses of the node ids that netlist_extract_cone must keep and translate. */
typedef LCD_ARRAY(netlist_id *) root_list;

/* Returns the length of the instance path in `port`'s name if the rest starts with `prefix`, or -1.
 */
static int match_internal_port(const netlist_port *port, const char *prefix) {
    const char *dot = strrchr(port->name, '.');
    const char *local_name = dot ? dot + 1 : port->name;
    return port->is_internal && lcd_starts_with(local_name, prefix) ? (int)(local_name - port->name)
                                                                    : -1;
}

/* Returns a word of the port whose name is that of `base` and `suffix`, or NETLIST_FALSE. */
static netlist_id find_related_word(const netlist *design, const netlist_port *base,
                                    const char *suffix, size_t word) {
    LCD_AUTO_FREE char *name = lcd_format("%s%s", base->name, suffix);
    const netlist_port *port = netlist_find_port(design, name);
    return port ? port->words[port->direction == NETLIST_PORT_INPUT ? NETLIST_EXTERNAL
                                                                    : NETLIST_LEVEL][word]
                : NETLIST_FALSE;
}

static void add_lines(bench_circuit *self, netlist *complete) {
    const bench_plan *plan = self->plan;
    for (unsigned index = 0; index < plan->line_count; index++) {
        const netlist_port *port = &complete->ports[plan->lines[index].port];
        unsigned bit = port_get_bit_position(plan->ports, plan->lines[index]);
        bool is_optional = plan->optional >> index & 1;
        circuit_line *line = &self->lines[index];
        for (netlist_aspect aspect = 0; aspect < NETLIST_EXTERNAL; aspect++) {
            netlist_id *word = &self->line_words[aspect];
            line->aspects[aspect] = netlist_add_bit(complete, port->words[aspect], bit);
            netlist_id added = is_optional ? NETLIST_FALSE : line->aspects[aspect];
            *word = index == 0 ? added : netlist_add_concat(complete, *word, added);
        }
        line->aspects[NETLIST_EXTERNAL] = port->words[NETLIST_EXTERNAL][bit / NETLIST_WORD_BITS];
        if (!is_optional)
            line->origin =
                netlist_add_origin(complete, port->words[NETLIST_LEVEL][bit / NETLIST_WORD_BITS],
                                   bit % NETLIST_WORD_BITS);
    }
}

static void add_clocks(bench_circuit *self, netlist *complete) {
    const bench_plan *plan = self->plan;
    for (unsigned index = 0; index < plan->clock_count; index++) {
        const design_clock *clock = &plan->clocks[index];
        LCD_AUTO_FREE char *prefix = lcd_format("lcdsim_clock_%u", index);
        for (size_t i = 0; i < complete->port_count; i++) {
            if (clock->net ? match_internal_port(&complete->ports[i], prefix) < 0
                           : i != clock->pin.port)
                continue;
            netlist_id bit =
                netlist_add_bit(complete, complete->ports[i].words[NETLIST_EXTERNAL],
                                clock->net ? 0 : port_get_bit_position(plan->ports, clock->pin));
            *LCD_ARRAY_APPEND(self->clocks) = (circuit_clock){bit, index};
        }
    }
}

static void add_task(bench_circuit *self, const netlist *complete, const netlist_port *port,
                     const task_list *tasks) {
    int path_length = match_internal_port(port, "lcdsim_task_");
    char *end = nullptr;
    size_t index = path_length < 0
                       ? SIZE_MAX
                       : strtoul(port->name + path_length + strlen("lcdsim_task_"), &end, 10);
    if (index >= tasks->count || *end)
        return;
    circuit_task *added = LCD_ARRAY_APPEND(self->tasks);
    added->task = &tasks->items[index];
    added->scope = lcd_format("%.*s", path_length > 0 ? path_length - 1 : 0, port->name);
    *LCD_ARRAY_APPEND(added->nodes) = port->words[NETLIST_LEVEL][0];
    for (size_t argument = 0; argument < added->task->arguments.count; argument++) {
        for (size_t word = 0; word < TASK_ARGUMENT_NODES; word++) {
            LCD_AUTO_FREE char *suffix =
                lcd_format("_%s_%zu", word < TASK_VALUE_WORDS ? "value" : "type", argument);
            *LCD_ARRAY_APPEND(added->nodes) =
                find_related_word(complete, port, suffix, word % TASK_VALUE_WORDS);
        }
    }
}

/* Tasks that run at one time do so in the order of the source. */
static int compare_tasks(const void *first, const void *second) {
    const circuit_task *a = first, *b = second;
    return a->task != b->task ? (a->task > b->task) - (a->task < b->task)
                              : strcmp(a->scope, b->scope);
}

static double read_generator_parameter(const netlist *complete, const netlist_port *port,
                                       const char *suffix) {
    netlist_id word = find_related_word(complete, port, suffix, 0);
    return (double)(int64_t)complete->nodes[word].immediate / GENERATOR_SCALE;
}

/* Yosys rounds a real parameter to six decimals. Returns the simplest fraction that rounds to it.
 */
static double restore_fraction(double ratio) {
    for (int denominator = 1; denominator <= MAX_RATIO_DENOMINATOR; denominator++) {
        double fraction = round(ratio * denominator) / denominator;
        if (fabs(fraction - ratio) < 0.6 / GENERATOR_SCALE)
            return fraction;
    }
    return ratio;
}

/* Adds the generators that a node in `is_needed` depends on, which may be through another. */
static void add_generators(bench_circuit *self, const netlist *complete, bool *is_needed) {
    LCD_AUTO_FREE bool *is_added = lcd_allocate(complete->port_count, sizeof *is_added);
    for (size_t old_count = SIZE_MAX; old_count != self->generators.count;) {
        old_count = self->generators.count;
        netlist_mark_fanin(complete, is_needed, true);
        for (size_t i = 0; i < complete->port_count; i++) {
            const netlist_port *port = &complete->ports[i];
            int path_length = match_internal_port(port, "lcdsim_generator");
            if (is_added[i] || path_length < 0 ||
                strcmp(port->name + path_length, "lcdsim_generator") != 0)
                continue;
            circuit_generator generator = {
                .reference = find_related_word(complete, port, "_reference", 0),
                .run = find_related_word(complete, port, "_run", 0),
                .clock = port->words[NETLIST_EXTERNAL][0],
                .locked = find_related_word(complete, port, "_locked", 0),
                .hz = read_generator_parameter(complete, port, "_hz"),
                .ratio = restore_fraction(read_generator_parameter(complete, port, "_ratio")),
                .degrees = read_generator_parameter(complete, port, "_degrees")};
            if (!is_needed[generator.clock] && !is_needed[generator.locked])
                continue;
            is_added[i] = is_needed[generator.reference] = is_needed[generator.run] = true;
            *LCD_ARRAY_APPEND(self->generators) = generator;
        }
    }
}

static void list_roots(bench_circuit *self, root_list *roots) {
    roots->count = 0;
    for (netlist_aspect aspect = 0; aspect < NETLIST_EXTERNAL; aspect++)
        *LCD_ARRAY_APPEND(*roots) = &self->line_words[aspect];
    for (circuit_line *line = self->lines; line < self->lines + self->plan->line_count; line++) {
        for (netlist_aspect aspect = 0; aspect < NETLIST_ASPECT_COUNT; aspect++)
            *LCD_ARRAY_APPEND(*roots) = &line->aspects[aspect];
        *LCD_ARRAY_APPEND(*roots) = &line->origin;
    }
    FOR_EACH (circuit_clock, clock, self->clocks)
        *LCD_ARRAY_APPEND(*roots) = &clock->bit;
    FOR_EACH (circuit_task, task, self->tasks)
        FOR_EACH (netlist_id, node, task->nodes)
            *LCD_ARRAY_APPEND(*roots) = node;
    FOR_EACH (circuit_generator, generator, self->generators) {
        *LCD_ARRAY_APPEND(*roots) = &generator->reference;
        *LCD_ARRAY_APPEND(*roots) = &generator->run;
        *LCD_ARRAY_APPEND(*roots) = &generator->clock;
        *LCD_ARRAY_APPEND(*roots) = &generator->locked;
    }
}

void circuit_extract(bench_circuit *self, netlist *complete, const bench_plan *plan,
                     const task_list *tasks) {
    *self = (bench_circuit){.plan = plan};
    add_lines(self, complete);
    add_clocks(self, complete);
    for (size_t i = 0; i < complete->port_count; i++)
        add_task(self, complete, &complete->ports[i], tasks);
    if (self->tasks.count > 0)
        qsort(self->tasks.items, self->tasks.count, sizeof *self->tasks.items, compare_tasks);
    LCD_AUTO_FREE root_list roots = {};
    list_roots(self, &roots);
    LCD_AUTO_FREE bool *is_needed = lcd_allocate(complete->node_count, sizeof *is_needed);
    FOR_EACH (netlist_id *, root, roots)
        is_needed[**root] = true;
    add_generators(self, complete, is_needed);
    list_roots(self, &roots);
    self->design = netlist_reduce_to_cone(complete, roots.items, roots.count);
}

void circuit_free(bench_circuit *self) {
    FOR_EACH (circuit_task, task, self->tasks) {
        free(task->scope);
        free(task->nodes.items);
    }
    free(self->tasks.items);
    free(self->generators.items);
    free(self->clocks.items);
    netlist_free(self->design);
    *self = (bench_circuit){};
}

bool *circuit_find_fanin(const bench_circuit *self, uint64_t lines) {
    bool *is_needed = lcd_allocate(self->design->node_count, sizeof *is_needed);
    for (unsigned line = 0; line < self->plan->line_count; line++)
        for (netlist_aspect aspect = 0; aspect < NETLIST_EXTERNAL && (lines >> line & 1); aspect++)
            is_needed[self->lines[line].aspects[aspect]] = true;
    for (size_t round = 0; round <= self->generators.count; round++) {
        netlist_mark_fanin(self->design, is_needed, true);
        FOR_EACH (circuit_generator, generator, self->generators)
            if (is_needed[generator->clock] || is_needed[generator->locked])
                is_needed[generator->reference] = is_needed[generator->run] = true;
    }
    return is_needed;
}

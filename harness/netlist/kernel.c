/* In the generated code v is `values`, m is `memories`, nID is a node and sID a sampled value. */
#include "netlist/kernel.h"

#include "base/memory.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EMIT(self, ...) (void)fprintf((self)->output, __VA_ARGS__)

/* A block of code: the outermost one, or one arm of a multiplexer. Each node is computed in the
 * innermost block that contains all of its uses, so that an arm not taken costs nothing. */
typedef struct {
    uint32_t parent;
    uint32_t depth;
    netlist_id first_node; /* NETLIST_FALSE if it has none */
} code_block;

typedef struct {
    uint32_t block;       /* 0 if the node is not needed */
    uint32_t first_arm;   /* of a multiplexer: the block of its first arm; the other follows */
    netlist_id next_node; /* in its block */
} node_placement;

constexpr uint32_t OUTER_BLOCK = 1;

typedef struct {
    FILE *output;
    const netlist_evaluator *evaluator;
    const netlist *design;
    node_placement *placements;
    code_block *blocks;
    size_t block_count;
} generator;

typedef struct {
    char text[32];
} operand_text;

static operand_text format_operand(const generator *self, netlist_id id) {
    const netlist_node *node = &self->design->nodes[id];
    operand_text result;
    if (node->operation == NETLIST_CONSTANT)
        (void)snprintf(result.text, sizeof result.text, "%" PRIu64 "ULL", node->immediate);
    else
        (void)snprintf(result.text, sizeof result.text,
                       node->operation < NETLIST_READ ? "v[%u]" : "n%u", id);
    return result;
}

#define OPERAND(id) format_operand(self, id).text

/* Placement */

static void use_node(generator *self, netlist_id id, uint32_t block) {
    if (self->design->nodes[id].operation < NETLIST_READ)
        return;
    for (uint32_t other = self->placements[id].block; other != 0 && other != block;) {
        if (self->blocks[other].depth > self->blocks[block].depth)
            other = self->blocks[other].parent;
        else
            block = self->blocks[block].parent;
    }
    self->placements[id].block = block;
}

static uint32_t add_block(generator *self, uint32_t parent) {
    uint32_t depth = self->block_count > 0 ? self->blocks[parent].depth + 1 : 0;
    *LCD_APPEND(self->blocks, self->block_count) = (code_block){parent, depth, NETLIST_FALSE};
    return (uint32_t)self->block_count - 1;
}

/* Starts a scope. Call require_node for each of its results, and then emit_required_nodes. */
static void begin_scope(generator *self) {
    memset(self->placements, 0, self->design->node_count * sizeof *self->placements);
    self->block_count = 0;
    add_block(self, add_block(self, 0));
    EMIT(self, "{\n");
}

static void require_node(generator *self, netlist_id id) {
    use_node(self, id, OUTER_BLOCK);
}

static void assign_node_storage(generator *self) {
    for (netlist_id id = (netlist_id)self->design->node_count; id-- > 0;) {
        const netlist_node *node = &self->design->nodes[id];
        node_placement *placement = &self->placements[id];
        if (placement->block == 0)
            continue;
        placement->next_node = self->blocks[placement->block].first_node;
        self->blocks[placement->block].first_node = id;
        use_node(self, node->operands[0], placement->block);
        if (node->operation != NETLIST_MUX) {
            use_node(self, node->operands[1], placement->block);
            continue;
        }
        placement->first_arm = add_block(self, placement->block);
        use_node(self, node->operands[1], placement->first_arm);
        use_node(self, node->operands[2], add_block(self, placement->block));
    }
}

/* Nodes */

static void emit_expression(generator *self, const netlist_node *node) {
    /* A and B are the operands, I the immediate and M the mask. */
    static const char *const patterns[] = {
        [NETLIST_MARK] = "A",
        [NETLIST_NOT] = "A ^ M",
        [NETLIST_AND] = "A & B",
        [NETLIST_OR] = "A | B",
        [NETLIST_XOR] = "A ^ B",
        [NETLIST_ADD] = "(A + B) & M",
        [NETLIST_SUBTRACT] = "(A - B) & M",
        [NETLIST_MULTIPLY] = "A * B & M",
        [NETLIST_DIVIDE] = "B ? A / B : M",
        [NETLIST_REMAINDER] = "B ? A % B : A",
        [NETLIST_SHIFT_LEFT] = "B < 64 ? A << B & M : 0",
        [NETLIST_SHIFT_RIGHT] = "B < 64 ? A >> B : 0",
        [NETLIST_EQUAL] = "A == B",
        [NETLIST_LESS] = "A < B",
        [NETLIST_PARITY] = "__builtin_parityll(A)",
        [NETLIST_SLICE] = "A >> I & M",
        [NETLIST_CONCAT] = "A | B << I",
        [NETLIST_READ] = "A < N ? m[I][A] : 0",
    };
    for (const char *character = patterns[node->operation]; *character; character++) {
        if (*character == 'A' || *character == 'B')
            EMIT(self, "%s", OPERAND(node->operands[*character - 'A']));
        else if (*character == 'M')
            EMIT(self, "%" PRIu64 "ULL", netlist_get_mask(node->width));
        else if (*character == 'I')
            EMIT(self, "%" PRIu64, node->immediate);
        else if (*character == 'N')
            EMIT(self, "%zu", self->design->memories[node->immediate].word_count);
        else
            EMIT(self, "%c", *character);
    }
}

static void emit_block(generator *self, uint32_t block) {
    for (netlist_id id = self->blocks[block].first_node; id != NETLIST_FALSE;
         id = self->placements[id].next_node) {
        const netlist_node *node = &self->design->nodes[id];
        if (node->operation != NETLIST_MUX) {
            EMIT(self, "word n%u = ", id);
            emit_expression(self, node);
            EMIT(self, ";\n");
            continue;
        }
        uint32_t arm = self->placements[id].first_arm;
        /* The compiler's time grows with the product of the branches and the live values. */
        if (self->blocks[arm].first_node == NETLIST_FALSE &&
            self->blocks[arm + 1].first_node == NETLIST_FALSE) {
            EMIT(self, "word n%u = %s ^ ((%s ^ %s) & -%s);\n", id, OPERAND(node->operands[2]),
                 OPERAND(node->operands[1]), OPERAND(node->operands[2]),
                 OPERAND(node->operands[0]));
            continue;
        }
        EMIT(self, "word n%u;\nif (%s) {\n", id, OPERAND(node->operands[0]));
        emit_block(self, arm);
        EMIT(self, "n%u = %s;\n} else {\n", id, OPERAND(node->operands[1]));
        emit_block(self, arm + 1);
        EMIT(self, "n%u = %s;\n}\n", id, OPERAND(node->operands[2]));
    }
}

static void emit_required_nodes(generator *self) {
    assign_node_storage(self);
    emit_block(self, OUTER_BLOCK);
}

/* The steps of one round */

static void emit_unclocked(generator *self) {
    const netlist_group *group = &self->evaluator->unclocked;
    const netlist_register *end = group->registers + group->register_count;
    begin_scope(self);
    for (const netlist_register *stored = group->registers; stored < end; stored++) {
        require_node(self, stored->load);
        require_node(self, stored->load_value);
    }
    emit_required_nodes(self);
    for (const netlist_register *stored = group->registers; stored < end; stored++)
        EMIT(self, "word s%u = %s ? %s : v[%u];\n", stored->node, OPERAND(stored->load),
             OPERAND(stored->load_value), stored->node);
    for (const netlist_register *stored = group->registers; stored < end; stored++)
        if (evaluator_is_on_loop(self->evaluator, stored))
            EMIT(self, "if (v[%u] != s%u) return 0;\n", stored->node, stored->node);
    for (const netlist_register *stored = group->registers; stored < end; stored++)
        EMIT(self, "changed |= v[%u] ^ s%u; v[%u] = s%u;\n", stored->node, stored->node,
             stored->node, stored->node);
    EMIT(self, "}\nif (changed) continue;\n");
}

/* Sets riseN for each domain and loadN for each asynchronous load. */
static void emit_triggers(generator *self) {
    const netlist_evaluator *evaluator = self->evaluator;
    size_t level_base = self->design->node_count;
    for (size_t i = 0; i < evaluator->domain_count; i++)
        EMIT(self, "word rise%zu;\n", i);
    for (size_t i = 0; i < evaluator->load_count; i++)
        EMIT(self, "word load%zu;\n", i);
    begin_scope(self);
    for (size_t i = 0; i < evaluator->domain_count; i++)
        require_node(self, evaluator->domains[i].trigger);
    for (size_t i = 0; i < evaluator->load_count; i++)
        require_node(self, evaluator->loads[i].trigger);
    for (size_t i = 0; i < evaluator->observed.watched_count; i++)
        require_node(self, evaluator->observed.watched[i]);
    emit_required_nodes(self);
    for (size_t i = 0; i < evaluator->domain_count; i++)
        EMIT(self, "rise%zu = %s > v[%zu]; v[%zu] = %s; changed |= rise%zu;\n", i,
             OPERAND(evaluator->domains[i].trigger), level_base + i, level_base + i,
             OPERAND(evaluator->domains[i].trigger), i);
    for (size_t i = 0; i < evaluator->load_count; i++)
        EMIT(self, "load%zu = %s;\n", i, OPERAND(evaluator->loads[i].trigger));
    for (size_t i = 0; i < evaluator->observed.watched_count; i++)
        if (self->design->nodes[evaluator->observed.watched[i]].operation >= NETLIST_READ)
            EMIT(self, "v[%u] = n%u;\n", evaluator->observed.watched[i],
                 evaluator->observed.watched[i]);
    EMIT(self, "v[%zu] |= %s;\n}\n", level_base + evaluator->domain_count,
         OPERAND(evaluator->observed.watched[0]));
}

/* `trigger` is "rise" for a domain, or "load" for an asynchronous load. */
static void emit_sampling(generator *self, const netlist_group *group, const char *trigger,
                          size_t index) {
    bool is_load = strcmp(trigger, "load") == 0;
    EMIT(self, "word %s%zu_samples[%zu];\nif (%s%zu) ", trigger, index,
         group->register_count + 3 * group->write_port_count + 1, trigger, index);
    begin_scope(self);
    LCD_AUTO_FREE netlist_id *sources = nullptr;
    size_t count = 0;
    for (size_t i = 0; i < group->register_count; i++)
        *LCD_APPEND(sources, count) =
            is_load ? group->registers[i].load_value : group->registers[i].next;
    for (size_t i = 0; i < group->write_port_count; i++) {
        *LCD_APPEND(sources, count) = group->write_ports[i].enable;
        *LCD_APPEND(sources, count) = group->write_ports[i].address;
        *LCD_APPEND(sources, count) = group->write_ports[i].data;
    }
    for (size_t i = 0; i < count; i++)
        require_node(self, sources[i]);
    emit_required_nodes(self);
    for (size_t i = 0; i < count; i++)
        EMIT(self, "%s%zu_samples[%zu] = %s;\n", trigger, index, i, OPERAND(sources[i]));
    for (size_t i = 0; is_load && i < group->register_count; i++)
        EMIT(self, "changed |= v[%u] ^ %s;\n", group->registers[i].node, OPERAND(sources[i]));
    EMIT(self, "}\n");
}

static void emit_update(generator *self, const netlist_group *group, const char *trigger,
                        size_t index) {
    EMIT(self, "if (%s%zu) {\nconst word *s = %s%zu_samples;\n", trigger, index, trigger, index);
    for (size_t i = 0; i < group->register_count; i++)
        EMIT(self, "v[%u] = s[%zu];\n", group->registers[i].node, i);
    for (size_t i = 0; i < group->write_port_count; i++) {
        size_t memory = group->write_ports[i].memory_index;
        size_t enable = group->register_count + 3 * i;
        EMIT(self,
             "if (s[%zu] && s[%zu] < %zu) { word *w = &m[%zu][s[%zu]]; *w ^= (*w ^ s[%zu]) & "
             "s[%zu]; }\n",
             enable, enable + 1, self->design->memories[memory].word_count, memory, enable + 1,
             enable + 2, enable);
    }
    EMIT(self, "}\n");
}

static void emit_groups(generator *self, void (*emit_group)(generator *, const netlist_group *,
                                                            const char *, size_t)) {
    for (size_t i = 0; i < self->evaluator->domain_count; i++)
        emit_group(self, &self->evaluator->domains[i], "rise", i);
    for (size_t i = 0; i < self->evaluator->load_count; i++)
        emit_group(self, &self->evaluator->loads[i], "load", i);
}

static void emit_probes(generator *self) {
    const netlist_observed *observed = &self->evaluator->observed;
    begin_scope(self);
    for (size_t i = 0; i < observed->probe_count; i++)
        require_node(self, observed->probes[i]);
    emit_required_nodes(self);
    for (size_t i = 0; i < observed->probe_count; i++)
        if (self->design->nodes[observed->probes[i]].operation >= NETLIST_READ)
            EMIT(self, "v[%u] = n%u;\n", observed->probes[i], observed->probes[i]);
    EMIT(self, "}\n");
}

char *netlist_generate_kernel(const netlist_evaluator *evaluator) {
    char *text = nullptr;
    size_t size = 0;
    generator state = {.output = open_memstream(&text, &size),
                       .evaluator = evaluator,
                       .design = evaluator->design,
                       .placements =
                           lcd_allocate(evaluator->design->node_count, sizeof(node_placement))};
    generator *self = &state;
    if (self->output) {
        EMIT(self,
             "typedef unsigned long long word;\n#ifdef __cplusplus\nextern \"C\"\n#endif\n"
             "int " NETLIST_KERNEL_SYMBOL "(word *__restrict v, word *const *m) {\n"
             "for (int round = 0; round < %u; round++) {\nword changed = 0;\n",
             NETLIST_MAX_ROUNDS);
        if (evaluator->unclocked.register_count > 0)
            emit_unclocked(self);
        emit_triggers(self);
        emit_groups(self, emit_sampling);
        emit_groups(self, emit_update);
        EMIT(self, "if (changed) continue;\n");
        emit_probes(self);
        EMIT(self, "return 1;\n}\nreturn 0;\n}\n");
        (void)fclose(self->output);
    }
    free(self->placements);
    free(self->blocks);
    return text ? text : lcd_allocate(1, 1);
}

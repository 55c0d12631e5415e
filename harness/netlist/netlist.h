/* A synthesised design as a directed acyclic graph of two-state operations on words of 1 to 64
 * bits. Wider values are split into words, least significant first.
 *
 * `nodes` is in topological order: each operand has a lower index than its user. Every cycle of the
 * design passes through a register or a memory; a combinational cycle is cut by a feedback
 * register. The levels x and z are separate words of a port, computed by ordinary nodes.
 *
 *   import.h      Yosys JSON -> netlist          cone.h        the logic behind chosen nodes
 *   simulation.h  clocks, time, counter skipping bit_blast.h   a node as single-bit gates
 */
#ifndef LCDSIM_NETLIST_H
#define LCDSIM_NETLIST_H

#include "base/array.h"
#include "base/problem.h"

#include <stdint.h>

constexpr unsigned NETLIST_WORD_BITS = 64;

/* An index into `nodes`. The first two nodes are the 1-bit constants. */
typedef uint32_t netlist_id;
constexpr netlist_id NETLIST_FALSE = 0;
constexpr netlist_id NETLIST_TRUE = 1;

/* With operands a, b and c. All arithmetic is unsigned, modulo 2^width. */
typedef enum : uint8_t {
    NETLIST_CONSTANT, /* the value `immediate` */
    NETLIST_INPUT,    /* set from outside; `immediate` only makes the node unique */
    NETLIST_REGISTER, /* the value of registers[immediate] */
    NETLIST_READ,     /* word a of memories[immediate]; 0 beyond its end */
    NETLIST_MARK,     /* a, labelled with the number `immediate`; see netlist_add_origin */
    NETLIST_NOT,
    NETLIST_AND,
    NETLIST_OR,
    NETLIST_XOR,
    NETLIST_ADD,
    NETLIST_SUBTRACT,
    NETLIST_MULTIPLY,
    NETLIST_DIVIDE,      /* all ones if b is 0 */
    NETLIST_REMAINDER,   /* a if b is 0 */
    NETLIST_SHIFT_LEFT,  /* b may have any width */
    NETLIST_SHIFT_RIGHT, /* likewise */
    NETLIST_EQUAL,       /* 1 bit */
    NETLIST_LESS,        /* 1 bit */
    NETLIST_PARITY,      /* 1 bit: the XOR of the bits of a */
    NETLIST_MUX,         /* a ? b : c */
    NETLIST_SLICE,       /* a >> immediate */
    NETLIST_CONCAT,      /* a | b << immediate, where `immediate` is the width of a */
} netlist_operation;

constexpr unsigned NETLIST_OPERAND_COUNT = 3;

typedef struct {
    netlist_operation operation;
    uint8_t width;
    netlist_id operands[NETLIST_OPERAND_COUNT]; /* NETLIST_FALSE where unused */
    uint64_t immediate;
} netlist_node;

typedef enum : uint8_t {
    NETLIST_FLIP_FLOP,
    NETLIST_LATCH,    /* no clock; transparent while `load` is 1 */
    NETLIST_FEEDBACK, /* no clock, and `load` is always 1: a wire that closes a cycle of words */
} netlist_register_kind;

/* While `load` is 1 the value is `load_value`. Otherwise it takes `next` as `clock` rises. */
typedef struct {
    netlist_register_kind kind;
    netlist_id node;
    netlist_id clock; /* any 1-bit node; the inverse of the design's clock for a falling edge */
    netlist_id next;
    netlist_id load; /* an asynchronous reset or a latch's enable; NETLIST_FALSE for none */
    netlist_id load_value;
    uint64_t initial_value;
    char *name;   /* hierarchical, as in "core.state"; nullptr if it has none */
    char *source; /* Yosys's "FILE:LINE.COLUMN-..."; nullptr if it has none */
} netlist_register;

typedef struct {
    unsigned width;
    size_t word_count;
    uint64_t *initial_words;
} netlist_memory;

/* As `clock` rises, writes the bits of `data` that are set in `enable`. A later port wins. */
typedef struct {
    size_t memory_index;
    netlist_id clock;
    netlist_id address;
    netlist_id data;
    netlist_id enable;
} netlist_write_port;

typedef enum : uint8_t {
    NETLIST_PORT_INPUT,
    NETLIST_PORT_OUTPUT,
    NETLIST_PORT_INOUT
} netlist_direction;

/* The words that describe a port. One that does not apply to its direction is constant 0. */
typedef enum : uint8_t {
    NETLIST_LEVEL,    /* what the design drives; 0 where it is x or z */
    NETLIST_UNKNOWN,  /* the bits that are x */
    NETLIST_FLOATING, /* the bits that are z, or have no driver */
    NETLIST_EXTERNAL, /* the input nodes. An inout reads these where it floats */
    NETLIST_ASPECT_COUNT
} netlist_aspect;

typedef struct {
    char *name;
    netlist_direction direction;
    bool is_internal; /* a wire with the attribute lcdsim_port; see import.h */
    unsigned width;
    int lowest_index;
    bool is_ascending; /* declared as in [0:7] */
    netlist_id *words[NETLIST_ASPECT_COUNT];
} netlist_port;

/* A wire or register that has a name in the source. */
typedef struct {
    char *name;
    unsigned width;
    netlist_id *words;
    bool is_partial; /* some bits read 0 because they have no driver, or their unused logic is gone
                      */
} netlist_signal;

typedef struct {
    uint32_t port_index;
    uint32_t position; /* from the least significant bit */
} netlist_port_bit;

/* A named wire of at most 8 bits, each of which is connected to an output or inout of the top. */
typedef struct {
    char *name;
    unsigned width;
    netlist_port_bit bits[8];
} netlist_alias;

typedef struct {
    netlist_node *nodes;
    size_t node_count;
    netlist_register *registers;
    size_t register_count;
    netlist_memory *memories;
    size_t memory_count;
    netlist_write_port *write_ports;
    size_t write_port_count;
    netlist_port *ports;
    size_t port_count;
    netlist_signal *signals;
    size_t signal_count;
    netlist_alias *aliases;
    size_t alias_count;
    char **mark_names; /* by the `immediate` of a mark node */
    size_t mark_count;

    /* Private: an open-addressing table for structural hashing. */
    netlist_id *slots;
    size_t slot_count;
} netlist;

/* Returns a netlist that has only the two 1-bit constants. */
[[nodiscard]] netlist *netlist_create(void);
/* Frees `design`, which may be nullptr. */
void netlist_free(netlist *design);

/* The functions below return a node with the requested value. It may be an existing or a simpler
 * node, as constants are folded and equal nodes are shared. They may move `design->nodes`. */

/* Returns a node equal to `node`. */
netlist_id netlist_add_node(netlist *design, netlist_node node);
/* Returns the low `width` bits of `value`. */
netlist_id netlist_add_constant(netlist *design, unsigned width, uint64_t value);
/* Returns a new input of `width` bits. */
netlist_id netlist_add_input(netlist *design, unsigned width);
/* Appends a register of `width` bits that never changes, for the caller to complete, and returns
 * its node. */
netlist_id netlist_add_register(netlist *design, unsigned width, uint64_t initial_value);
/* Returns the bitwise inverse of `a`. */
netlist_id netlist_add_not(netlist *design, netlist_id a);
/* Returns `a operation b`, for the operations from NETLIST_AND to NETLIST_LESS. The operands have
 * one width, except in a shift. */
netlist_id netlist_add_binary(netlist *design, netlist_operation operation, netlist_id a,
                              netlist_id b);
/* Returns `select ? if_true : if_false`. */
netlist_id netlist_add_mux(netlist *design, netlist_id select, netlist_id if_true,
                           netlist_id if_false);
/* Returns `width` bits of `a`, from bit `offset` up. */
netlist_id netlist_add_slice(netlist *design, netlist_id a, unsigned offset, unsigned width);
/* Returns `{high, low}`, which must fit in one word. */
netlist_id netlist_add_concat(netlist *design, netlist_id low, netlist_id high);
/* Returns bit `bit_index`, from the least significant, of a port's or a signal's `words`. */
netlist_id netlist_add_bit(netlist *design, const netlist_id *words, unsigned bit_index);

/* Returns the port called `name`, or nullptr. */
const netlist_port *netlist_find_port(const netlist *design, const char *name);

/* Sets is_needed[n] for each node n that a node already set in `is_needed` reads combinationally.
 * With `is_sequential` it also follows registers and memories to the nodes that write them. */
void netlist_mark_fanin(const netlist *design, bool *is_needed, bool is_sequential);

/* Returns whether register `index` of `design` adds to or subtracts from its own value. */
bool netlist_is_counter(const netlist *design, size_t index);
/* Returns whether register `index` of `design` XORs bits of its own value, as an LFSR does. */
bool netlist_has_xor_feedback(const netlist *design, size_t index);

/* Returns the register behind `node`, whose operation is NETLIST_REGISTER. */
static inline netlist_register *netlist_get_register(const netlist *design, netlist_id node) {
    return &design->registers[design->nodes[node].immediate];
}

/* Returns the number of words in a value of `width` bits. */
static inline size_t netlist_count_words(size_t width) {
    return (width + NETLIST_WORD_BITS - 1) / NETLIST_WORD_BITS;
}

/* Returns a word with its low `width` bits set; `width` is 1 to 64. */
static inline uint64_t netlist_get_mask(unsigned width) {
    return UINT64_MAX >> ((NETLIST_WORD_BITS - width) % NETLIST_WORD_BITS);
}

/* Returns the value of `node` when its operands are `a`, `b` and `c`. It is not for an input, a
 * register or a memory read. */
static inline uint64_t netlist_compute_node(const netlist_node *node, uint64_t a, uint64_t b,
                                            uint64_t c) {
    uint64_t mask = netlist_get_mask(node->width);
    switch (node->operation) {
    case NETLIST_MARK:
        return a;
    case NETLIST_NOT:
        return ~a & mask;
    case NETLIST_AND:
        return a & b;
    case NETLIST_OR:
        return a | b;
    case NETLIST_XOR:
        return a ^ b;
    case NETLIST_ADD:
        return (a + b) & mask;
    case NETLIST_SUBTRACT:
        return (a - b) & mask;
    case NETLIST_MULTIPLY:
        return a * b & mask;
    case NETLIST_DIVIDE:
        return b != 0 ? a / b : mask;
    case NETLIST_REMAINDER:
        return b != 0 ? a % b : a;
    case NETLIST_SHIFT_LEFT:
        return b < NETLIST_WORD_BITS ? a << b & mask : 0;
    case NETLIST_SHIFT_RIGHT:
        return b < NETLIST_WORD_BITS ? a >> b : 0;
    case NETLIST_EQUAL:
        return a == b;
    case NETLIST_LESS:
        return a < b;
    case NETLIST_PARITY:
        return (uint64_t)__builtin_parityll(a);
    case NETLIST_MUX:
        return a ? b : c;
    case NETLIST_SLICE:
        return a >> node->immediate & mask;
    case NETLIST_CONCAT:
        return a | b << node->immediate;
    default:
        return node->immediate;
    }
}

/* Returns whether any of the `bits` of `stored`, a latch or a feedback register of `design`, reads
 * itself through no flip-flop. Given the `values` of all nodes, only paths that are sensitised
 * count: those through open latches, selected multiplexer inputs and unmasked gates. If `values`
 * is nullptr, every path does. */
bool netlist_is_on_loop(const netlist *design, const uint64_t *values,
                        const netlist_register *stored, uint64_t bits);

/* Adds logic to `design` that traces bit `bit_index` of `node` back through wiring, inversions and
 * selected multiplexer inputs, as far as a flip-flop that changed on its last clock edge. Returns a
 * node whose value is 1 + the number of the last mark on that path, or 0 if it has none. */
netlist_id netlist_add_origin(netlist *design, netlist_id node, unsigned bit_index);

#endif

/* Evaluates Verilog expressions as far as tracing one bit through them requires. */
#ifndef LCDSIM_VERILOG_EXPRESSIONS_H
#define LCDSIM_VERILOG_EXPRESSIONS_H

#include "sources/design/verilog/hierarchy.h"

/* Sets `value` to the value of the net `reference`, and returns whether it is known. */
typedef bool net_reader(void *context, scoped_net reference, uint64_t *value);

/* Evaluates `text` in `scope` as an unsigned 64-bit `value`, and returns whether it is known.
 * `reader`, called with `context`, gives the values of nets; if it is nullptr, only constants are
 * known. */
bool evaluate_expression(instance_scope *scope, span text, net_reader *reader, void *context,
                         uint64_t *value);

/* Returns `text` without its enclosing parentheses. */
span strip_parentheses(span text);
/* If `text` is `a ? b : c`, sets `parts` to a, b and c and returns true. */
bool split_conditional(span text, span parts[3]);
/* Returns the binary operator of `text` that is evaluated last, or nullptr. */
token *find_root_operator(span text);
/* Returns whether `text`, an expression in `module`, refers to no net other than
 * parameters. */
bool is_constant(const hdl_module *module, span text);

/* Bit indices count from the right. ANY_BIT is an unknown index. */
enum { ANY_BIT = -1, NO_BIT = -2 };

typedef struct {
    scoped_net signal;
    int64_t bit;
} net_bit;

/* Returns the width of `text` in `scope`, or 0 if it is unknown. */
uint32_t get_expression_width(instance_scope *scope, span text);
/* Returns whether the net `reference` is declared with an ascending range, such as [0:7]. */
bool net_is_ascending(scoped_net reference);
/* Returns the index of `query` within `target`, an assignment target in `scope`; or ANY_BIT or
 * NO_BIT. */
int64_t find_bit_in_target(instance_scope *scope, span target, net_bit query);
/* Returns the part of the concatenation `text` in `scope` that contains `*bit`, and makes `*bit`
 * relative to it. Returns any other `text` unchanged. */
span select_concatenation_part(instance_scope *scope, span text, int64_t *bit);
/* If `text` in `scope` is a net or a select of one, sets `found` to the net's bit at index `bit` of
 * `text` and returns true. */
bool resolve_reference_bit(instance_scope *scope, span text, int64_t bit, net_bit *found);

#endif

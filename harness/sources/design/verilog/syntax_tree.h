/* The syntax tree of Verilog modules: their declarations, assignments and instances. The parser
 * skips unknown constructs and reports no errors; the simulator validates the design. */
#ifndef LCDSIM_VERILOG_SYNTAX_TREE_H
#define LCDSIM_VERILOG_SYNTAX_TREE_H

#include "base/array.h"
#include "sources/design/verilog/lexer.h"

enum { NONE = -1, MAX_EDGES = 4 };

typedef enum { NET_INTERNAL, NET_INPUT, NET_OUTPUT, NET_INOUT } net_direction;

/* A name that a module declares or drives: a net, variable, parameter, function or task. */
typedef struct {
    token *name;
    net_direction direction;
    span range;     /* the contents of the range brackets */
    uint32_t width; /* used if there is no range; 0 if unknown */
    bool is_array;
    bool is_typed;  /* it has a net or variable type, so another would be a redeclaration */
    bool is_nested; /* declared in a generate block */
    bool is_routine;
    bool is_parameter;
    bool is_local;
    span value;              /* a parameter's value */
    int32_t previous_member; /* index of the preceding enum member, or NONE */
    bool is_enum;
    bool is_selector; /* used as the selector of a case */
    unsigned read_count;
} net;

/* The `if` condition, `case` selector or task name that encloses a statement. */
typedef struct {
    span test;
    int parent;
    int block;
    bool is_if;
    /* Assignment indices: the `if` branch is [0] up to [1], and the `else` branch [1] up to [2]. */
    size_t bounds[3];
} guard;

typedef struct {
    span signal;
    bool rising;
    bool is_reset;
} edge;

/* An always or initial block. */
typedef struct {
    edge edges[MAX_EDGES];
    size_t edge_count;
    bool is_initial;
    span events; /* the contents of @(...) */
    span body;
} block;

/* OPAQUE is a gate, task call or function, of which only the dependencies are known. */
typedef enum { CONTINUOUS, PROCEDURAL, OPAQUE } assignment_kind;

typedef struct {
    assignment_kind kind;
    span target;
    span value;
    token *last; /* the semicolon of a procedural assignment */
    int guard;
    int block;
    int mark; /* the instrumentation's index for this assignment, or 0 */
} assignment;

typedef struct {
    token *name; /* nullptr for a positional connection */
    span value;
} connection;

typedef LCD_ARRAY(connection) connection_list;

typedef struct {
    token *module_name;
    span overrides; /* the parameter overrides, including the # */
    token *name;
    connection_list parameters;
    connection_list ports;
    bool has_wildcard;
} instance;

/* A named constant that a case statement compares with `selector`. */
typedef struct {
    token *selector;
    token *name;
} case_label;

typedef struct {
    token *name;
    token *end; /* the semicolon of the declaration */
    bool is_variable;
} redeclaration;

/* A generate branch. It is elaborated if `test` is true or equals one of `labels`; `is_default`
 * inverts that condition. */
typedef struct {
    span text;
    span test;
    span labels; /* empty for an `if` */
    bool is_default;
} branch;

typedef struct {
    span text;
    token *name;
    bool is_package;
    LCD_ARRAY(int32_t) ports; /* indices into `nets`, in port order */
    LCD_ARRAY(net) nets;
    name_table net_indices;
    LCD_ARRAY(guard) guards;
    LCD_ARRAY(block) blocks;
    LCD_ARRAY(assignment) assignments;
    LCD_ARRAY(instance) instances;
    LCD_ARRAY(case_label) labels;
    LCD_ARRAY(redeclaration) redeclarations;
    LCD_ARRAY(span) defparams;
    LCD_ARRAY(branch) branches;
} hdl_module;

typedef struct {
    token_list tokens;
    LCD_ARRAY(hdl_module) modules;
    name_table module_indices;
} syntax_tree;

/* Parses `text` into `self`, which takes ownership of it. */
void syntax_tree_parse(syntax_tree *self, char *text);
/* Frees the tokens and modules of `self`. */
void syntax_tree_free(syntax_tree *self);

/* Returns whether `self` has only declarations, as a stub for a vendor's part has. */
bool module_is_empty(const hdl_module *self);
/* Returns the first module of `self` called `name`, or nullptr. A `name` from VHDL matches in any
 * case. An empty one is chosen last. */
hdl_module *syntax_tree_find_module(const syntax_tree *self, const token *name);
/* Returns the index of the net of `self` whose name is the token `name`, or NO_NET. */
int32_t module_find_net(const hdl_module *self, const token *name);
/* Returns the index of the net of `self` whose name is the string `name`, or NO_NET. */
int32_t module_find_net_by_name(const hdl_module *self, const char *name);
/* Returns the `endmodule` token of `self`. */
token *module_get_end_token(const hdl_module *self);
/* Returns the clock edge of block `index` of `self`; or nullptr if it has no clock, or `index` is
 * NONE. */
const edge *get_block_clock(const hdl_module *self, int index);

/* Internal to the parser */

/* Returns the net of `self` called `name`, and adds it if it is new. Sets name->net. */
net *module_declare_net(hdl_module *self, token *name);
/* Parses the declaration `text` into `self`. `in_header` is true in a port or parameter list, and
 * `nested` in a generate block. */
void parse_declaration(hdl_module *self, span text, bool in_header, bool nested);
/* Parses the always or initial block at `*cursor` into `self`, and advances `*cursor` past it. */
void parse_process(hdl_module *self, token **cursor);
/* Parses the function or task at `*cursor` into `self`, and advances `*cursor` past it. */
void parse_routine(hdl_module *self, token **cursor);
/* Returns the semicolon of the statement at `t`, or the keyword that ends an unterminated one. */
token *find_statement_end(token *t);

#endif

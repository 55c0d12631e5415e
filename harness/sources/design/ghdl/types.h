/* Resolves VHDL subtypes, and generates their conversions to and from bits. */
#ifndef LCDSIM_VHDL_TYPES_H
#define LCDSIM_VHDL_TYPES_H

#include "sources/design/ghdl/parser.h"

typedef enum {
    TYPE_OTHER,
    TYPE_LOGIC,
    TYPE_VECTOR, /* with std_logic elements */
    TYPE_BIT_VECTOR,
    TYPE_BIT,
    TYPE_BOOLEAN,
    TYPE_CHARACTER,
    TYPE_STRING,
    TYPE_INTEGER,
    TYPE_REAL,
    TYPE_ENUMERATION,
    TYPE_ARRAY, /* with any other elements */
    TYPE_RECORD,
} type_kind;

typedef struct {
    type_kind kind;
    const token *name;       /* the base type's name */
    bool is_constrained;     /* it has a range or an index constraint */
    unsigned bit_count;      /* bits that encode an enumeration */
    bool has_negative_bound; /* it is an integer whose range has a bound with a minus sign */
    span element; /* an array's element subtype, a record's fields or an enumeration's literals */
} vhdl_type;

/* Returns the kind of the predefined or IEEE type `name`, or TYPE_OTHER. */
type_kind get_standard_type_kind(const token *name);
/* Returns the type of `subtype`, searching `unit` and then the packages of `library`. */
vhdl_type resolve_type(const vhdl_library *library, const vhdl_unit *unit, span subtype);

/* Returns whether a value of `type` can be converted to bits. */
bool type_is_readable(vhdl_type type);
/* Returns whether `type` can be converted both to and from bits. */
bool type_is_writable(vhdl_type type);

/* Each function below returns VHDL text, which the caller frees. */

/* Returns the power-up value of `subtype` in an FPGA, with `level` in each std_logic; or nullptr if
 * that equals VHDL's default. The type is resolved in `unit` and `library`. */
char *format_initial_value(const vhdl_library *library, const vhdl_unit *unit, span subtype,
                           char level);
/* Returns an expression that converts `value`, of `type`, to bits. */
char *format_to_bits(vhdl_type type, const char *value);
/* Returns a process that reports the changes of `signal`, of `type`. `label` is a VHDL string
 * expression. */
char *format_probe_process(vhdl_type type, const char *signal, const char *label);
/* Returns an expression that converts `bits` to `subtype_name`, a subtype of `type`. */
char *format_from_bits(vhdl_type type, const char *subtype_name, const char *bits);

#endif

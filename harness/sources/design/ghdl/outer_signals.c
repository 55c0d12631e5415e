#include "sources/design/ghdl/edits.h"

#include "base/string_builder.h"
#include "sources/design/ghdl/processes.h"

/* A subprogram's body. */
typedef struct {
    const vhdl_library *library;
    const vhdl_unit *unit;
    token *name;
    span declarations; /* from its name to its `begin` */
    span statements;
} procedure_body;

/* Sets `body` if `keyword` starts the body of a procedure that is outside any process. */
static bool parse_procedure(token *keyword, procedure_body *body) {
    token *limit = body->unit->body.to;
    if (!token_matches(keyword, "procedure") || token_matches(keyword - 1, "end :") ||
        !token_matches(span_find((span){keyword, limit}, "is ;"), "is") ||
        find_enclosing_process(body->unit, keyword).from)
        return false;
    token *begin = span_find((span){keyword, limit}, "begin");
    token *end = span_find((span){begin, limit}, "end");
    while (end < limit && token_matches(end + 1, "if case loop"))
        end = span_find((span){end + 1, limit}, "end");
    body->name = keyword + 1;
    body->declarations = (span){keyword + 1, begin};
    body->statements = (span){begin, end};
    return true;
}

/* Returns whether `text` declares an object `name`. */
static bool declares_name(span text, const token *name) {
    for (const token *t = text.from; t < text.to; t++)
        if (is_same_identifier(t, name) && token_matches(t + 1, ": ,"))
            return true;
    return false;
}

static bool is_reference(const token *t, const token *name) {
    return is_same_identifier(t, name) && !token_matches(t + 1, "=>") &&
           !token_matches(t - 1, ". '");
}

static bool has_reference(span text, const token *name) {
    for (const token *t = text.from; t < text.to; t++)
        if (is_reference(t, name))
            return true;
    return false;
}

static bool is_call(token *t) {
    return token_matches(t - 1, "; begin then else => loop generate :") &&
           token_matches(t[1].partner ? token_skip(t + 1) : t + 1, ";");
}

/* Returns whether `call` has `name` as the actual of a parameter that the procedure may assign. */
static bool is_output_actual(const vhdl_library *library, token *call, const token *name) {
    span actuals = get_bracket_contents(call + 1);
    vhdl_association association;
    for (size_t index = 0; parse_next_association(&actuals, &association); index++) {
        for (size_t i = 0; is_same_identifier(association.actual.from, name) && i < library->count;
             i++) {
            const vhdl_unit *unit = &library->units[i];
            vhdl_object formal;
            for (token *t = unit->body.from; unit->is_needed && t < unit->body.to; t++)
                if (token_matches(t, "procedure") && is_same_identifier(t + 1, call) &&
                    find_associated_object(get_bracket_contents(t + 2), &association, index,
                                           &formal))
                    return formal.direction != PORT_INPUT;
        }
    }
    return false;
}

/* Returns whether `body` assigns `name`, or lets a procedure that it calls do so. */
static bool may_drive_signal(const procedure_body *body, const token *name) {
    vhdl_assignment assignment;
    for (span rest = body->statements; parse_next_assignment(&rest, &assignment);)
        if (assignment.is_signal && is_same_identifier(assignment.target, name))
            return true;
    for (token *t = body->statements.from; t < body->statements.to; t++)
        if (is_call(t) && is_output_actual(body->library, t, name))
            return true;
    return false;
}

/* Appends `item` to the list in brackets after `name`, which may have none. */
static void extend_list(token *name, const char *separator, const char *item) {
    if (name[1].partner)
        TOKEN_APPEND(name[1].partner - 1, "%s %s", separator, item);
    else
        TOKEN_APPEND(name, "(%s)", item);
}

static void extend_procedure(const procedure_body *body, const char *parameters,
                             const char *actuals) {
    const vhdl_library *library = body->library;
    for (const vhdl_unit *unit = library->units; unit < library->units + library->count; unit++) {
        if (!unit->is_needed || (body->unit->kind == UNIT_ARCHITECTURE && unit != body->unit))
            continue;
        for (token *t = unit->body.from; t < unit->body.to; t = token_skip(t)) {
            if (!is_same_identifier(t, body->name))
                continue;
            if (token_matches(t - 1, "procedure") && !token_matches(t - 2, "end"))
                extend_list(t, ";", parameters);
            else if (is_call(t))
                extend_list(t, ",", actuals);
        }
    }
}

typedef struct {
    lcd_string_builder parameters, actuals;
} parameter_lists;

static void add_parameters(const procedure_body *body, span names, bool is_port,
                           parameter_lists *lists) {
    for (vhdl_object signal; parse_next_object(&names, &signal);) {
        bool is_driven = may_drive_signal(body, signal.name);
        if (declares_name(body->declarations, signal.name) ||
            !(is_driven ||
              (body->unit->kind == UNIT_BODY && has_reference(body->statements, signal.name))))
            continue;
        LCD_AUTO_FREE char *subtype = span_copy_unedited_text(signal.type);
        bool is_first = lists->actuals.length == 0;
        lcd_string_append(&lists->parameters, "%ssignal %.*s : %s %s", is_first ? "" : "; ",
                          TOKEN_PRINTF_ARGS(signal.name),
                          !is_driven                                   ? "in"
                          : is_port && signal.direction == PORT_OUTPUT ? "out"
                                                                       : "inout",
                          subtype);
        lcd_string_append(&lists->actuals, "%s%.*s => %.*s", is_first ? "" : ", ",
                          TOKEN_PRINTF_ARGS(signal.name), TOKEN_PRINTF_ARGS(signal.name));
    }
}

static bool pass_signals(const procedure_body *body) {
    const vhdl_unit *unit = body->unit;
    const vhdl_unit *primary = vhdl_find_unit(
        body->library, unit->kind == UNIT_BODY ? UNIT_PACKAGE : UNIT_ENTITY, unit->name);
    if (!primary)
        return false;
    parameter_lists lists = {};
    if (unit->kind == UNIT_ARCHITECTURE)
        add_parameters(body, find_interface_clause(primary->name, "port"), true, &lists);
    for (size_t i = 0; i < body->library->count; i++) {
        const vhdl_unit *outer = &body->library->units[i];
        span rest = {outer->body.from, outer == unit ? body->name : outer->body.to};
        for (span names; (outer == unit || (outer->kind == UNIT_PACKAGE && outer->is_needed)) &&
                         parse_next_declaration(&rest, &names);)
            if (token_matches(names.from - 1, "signal"))
                add_parameters(body, names, false, &lists);
    }
    LCD_AUTO_FREE char *parameters = lcd_string_release(&lists.parameters);
    LCD_AUTO_FREE char *actuals = lcd_string_release(&lists.actuals);
    if (*actuals)
        extend_procedure(body, parameters, actuals);
    return *actuals;
}

bool pass_outer_signals(const vhdl_library *library) {
    bool has_edits = false;
    for (const vhdl_unit *unit = library->units; unit < library->units + library->count; unit++) {
        procedure_body body = {.library = library, .unit = unit};
        for (token *t = unit->body.from;
             unit->is_needed && (unit->kind == UNIT_BODY || unit->kind == UNIT_ARCHITECTURE) &&
             t < unit->body.to;
             t++)
            has_edits |= parse_procedure(t, &body) && pass_signals(&body);
    }
    return has_edits;
}

/* Returns whether a function of `body`, a package body or nullptr, reads `name`. */
static bool is_read_by_function(const vhdl_unit *body, const token *name) {
    bool is_in_function = false;
    for (const token *t = body ? body->body.from : nullptr; body && t < body->body.to; t++) {
        if (token_matches(t, "function procedure"))
            is_in_function = token_matches(t, "function");
        if (is_in_function && is_reference(t, name))
            return true;
    }
    return false;
}

/* Sets `user` to the architecture that uses the signals `names` of `package`, if any. Returns false
 * if several do, or a function of the package does. */
static bool find_only_user(const vhdl_library *library, const vhdl_unit *package, span names,
                           const vhdl_unit **user) {
    LCD_AUTO_FREE char *package_name = token_copy_text(package->name);
    for (vhdl_object signal; parse_next_object(&names, &signal);) {
        if (is_read_by_function(vhdl_find_unit(library, UNIT_BODY, package->name), signal.name))
            return false;
        for (const vhdl_unit *unit = library->units; unit < library->units + library->count;
             unit++) {
            if (!unit->is_needed || unit->kind != UNIT_ARCHITECTURE ||
                !vhdl_uses_package(library, unit, package_name) ||
                !has_reference(unit->body, signal.name) ||
                find_signal_declaration(library, unit, signal.name, &(vhdl_object){}, &(bool){}))
                continue;
            if (*user && *user != unit)
                return false;
            *user = unit;
        }
    }
    return true;
}

static bool is_hidden_signal(const vhdl_library *library, const token *name) {
    for (const vhdl_unit *unit = library->units; unit < library->units + library->count; unit++)
        if (unit->is_needed && unit->kind == UNIT_ARCHITECTURE &&
            find_signal_declaration(library, unit, name, &(vhdl_object){}, &(bool){}))
            return true;
    return false;
}

static void rename_signal(const vhdl_unit *unit, const token *name) {
    for (token *t = unit->body.from; t < unit->body.to; t++)
        if (is_reference(t, name))
            TOKEN_REPLACE(t, "%.*s_%.*s", TOKEN_PRINTF_ARGS(unit->name), TOKEN_PRINTF_ARGS(name));
}

bool rename_hidden_signals(const vhdl_library *library) {
    bool has_edits = false;
    for (const vhdl_unit *unit = library->units; unit < library->units + library->count; unit++) {
        const vhdl_unit *body = unit->is_needed && unit->kind == UNIT_PACKAGE
                                    ? vhdl_find_unit(library, UNIT_BODY, unit->name)
                                    : nullptr;
        for (span rest = unit->body, names; body && parse_next_declaration(&rest, &names);) {
            for (vhdl_object signal; parse_next_object(&names, &signal);) {
                if (!has_reference(body->body, signal.name) ||
                    !is_hidden_signal(library, signal.name))
                    continue;
                rename_signal(unit, signal.name);
                rename_signal(body, signal.name);
                has_edits = true;
            }
        }
    }
    return has_edits;
}

bool localize_package_signals(const vhdl_library *library) {
    bool has_edits = false;
    for (const vhdl_unit *unit = library->units; unit < library->units + library->count; unit++) {
        for (span rest = unit->body, names; unit->is_needed && unit->kind == UNIT_PACKAGE &&
                                            parse_next_declaration(&rest, &names);) {
            const vhdl_unit *user = nullptr;
            if (!token_matches(names.from - 1, "signal") ||
                !find_only_user(library, unit, names, &user) || !user)
                continue;
            span declaration = {names.from - 1, names.to + 1};
            add_declaration(user, span_copy_unedited_text(declaration));
            span_erase(declaration);
            has_edits = true;
        }
    }
    return has_edits;
}

/* Parses modules and their items. Declarations and procedural statements have their own files. */
#include "sources/design/verilog/syntax_tree.h"

#include "base/memory.h"

constexpr int MAX_GENERATE_DEPTH = 200; /* bounds the recursion */

static const char declaration_keywords[] =
    "input output inout wire reg logic bit byte int integer longint shortint real realtime time "
    "tri tri0 tri1 wand wor supply0 supply1 uwire var genvar parameter localparam enum typedef "
    "struct union const string event import";
static const char gate_keywords[] = "and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1";
static const char other_keywords[] =
    "generate endgenerate else endcase default pullup pulldown tran nmos pmos assert assume cover "
    "property modport timeunit timeprecision alias bind export";

static void parse_connections(connection_list *list, token *open, bool *wildcard) {
    for (token *t = open + 1, *comma; t < open->partner; t = comma + 1) {
        comma = span_find((span){t, open->partner}, ",");
        if (!token_equals(t, "."))
            *LCD_ARRAY_APPEND(*list) = (connection){nullptr, {t, comma}};
        else if (token_equals(t + 1, "*"))
            *wildcard = true;
        else if (t[2].partner > t + 2)
            *LCD_ARRAY_APPEND(*list) = (connection){t + 1, {t + 3, t[2].partner}};
        else
            *LCD_ARRAY_APPEND(*list) = (connection){t + 1, {t + 1, t + 2}};
    }
}

static bool is_open_parenthesis(const token *t) {
    return token_equals(t, "(") && t->partner;
}

static void add_instance(hdl_module *self, token *module_name, span overrides, token *name,
                         token *connections) {
    instance *added = LCD_ARRAY_APPEND(self->instances);
    *added = (instance){.module_name = module_name, .overrides = overrides, .name = name};
    if (overrides.to > overrides.from && is_open_parenthesis(overrides.from + 1))
        parse_connections(&added->parameters, overrides.from + 1, &(bool){false});
    parse_connections(&added->ports, connections, &added->has_wildcard);
}

static bool parse_instances(hdl_module *self, span text) {
    token *t = text.from + 1;
    span overrides = {t, token_equals(t, "#") ? token_skip(t + 1) : t};
    t = overrides.to;
    /* An instance with no name takes the name of its module. */
    bool found = *text.from->text != '$' && is_open_parenthesis(t) && token_skip(t) == text.to;
    if (found)
        add_instance(self, text.from, overrides, text.from, t);
    for (; t < text.to && t->kind == TOKEN_NAME; t = token_skip(t) + 1) {
        token *name = t++;
        t = token_equals(t, "[") ? token_skip(t) : t;
        if (!is_open_parenthesis(t))
            break;
        add_instance(self, text.from, overrides, name, t);
        found = true;
    }
    return found;
}

static void parse_gate(hdl_module *self, span text) {
    token *open = text.to[-1].partner;
    if (!open || open <= text.from)
        return;
    token *comma = span_find((span){open + 1, text.to - 1}, ",");
    *LCD_ARRAY_APPEND(self->assignments) =
        (assignment){OPAQUE, {open + 1, comma}, {comma, text.to - 1}, nullptr, NONE, NONE, 0};
}

static void parse_assigns(hdl_module *self, span text) {
    token *t = text.from + 1;
    t = token_equals(t, "(") ? token_skip(t) : t;
    t = token_equals(t, "#") ? token_skip(t + 1) : t;
    for (token *comma; t < text.to; t = comma + 1) {
        comma = span_find((span){t, text.to}, ",");
        token *equals = span_find((span){t, comma}, "=");
        if (equals > t && equals < comma)
            *LCD_ARRAY_APPEND(self->assignments) =
                (assignment){CONTINUOUS, {t, equals}, {equals + 1, comma}, nullptr, NONE, NONE, 0};
    }
}

static bool is_module_end(const token *t) {
    return t->kind == TOKEN_END || token_matches(t, "endmodule module endinterface endpackage");
}

static token *skip_past_keyword(token *t, const char *keyword) {
    while (!is_module_end(t) && !token_equals(t, keyword))
        t++;
    return t + !is_module_end(t);
}

static token *parse_statement_item(hdl_module *self, token *t, bool nested) {
    span text = {t, find_statement_end(t)};
    if (token_equals(t, "assign"))
        parse_assigns(self, text);
    else if (token_equals(t, "defparam"))
        *LCD_ARRAY_APPEND(self->defparams) = text;
    else if (token_matches(t, gate_keywords))
        parse_gate(self, text);
    else if (token_matches(t, declaration_keywords) ||
             (!token_matches(t, other_keywords) && !parse_instances(self, text)))
        parse_declaration(self, text, false, nested);
    return text.to > t ? text.to : t + 1;
}

/* All branches of a generate construct are parsed, and recorded with their conditions. */

typedef struct {
    hdl_module *module;
    int depth;   /* nesting depth of begin/end */
    int nesting; /* nesting depth of generate branches */
} item_parser;

static token *parse_item(item_parser *self, token *t);

/* Parses the item or begin/end block at `t` as a generate branch, and returns the next token. */
static token *parse_branch(item_parser *self, token *t, branch parsed) {
    int depth = self->depth;
    parsed.text.from = t;
    self->nesting++;
    while (!is_module_end(t) && (t == parsed.text.from || self->depth > depth))
        t = parse_item(self, t);
    self->nesting--;
    parsed.text.to = t;
    *LCD_ARRAY_APPEND(self->module->branches) = parsed;
    return t + token_equals(t, ";");
}

static token *parse_generate_if(item_parser *self, span test) {
    token *t = parse_branch(self, test.to, (branch){.test = test});
    return token_equals(t, "else")
               ? parse_branch(self, t + 1, (branch){.test = test, .is_default = true})
               : t;
}

static token *parse_generate_case(item_parser *self, span test) {
    hdl_module *module = self->module;
    size_t first = module->branches.count;
    span default_branch = {};
    token *t = test.to;
    while (!is_module_end(t) && !token_equals(t, "endcase")) {
        if (token_equals(t, "default")) {
            default_branch.from = t + 1 + token_equals(t + 1, ":");
            t = default_branch.to = parse_branch(self, default_branch.from, (branch){});
            continue;
        }
        span labels = {t, span_find((span){t, find_statement_end(t)}, ":")};
        if (!token_equals(labels.to, ":"))
            break;
        t = parse_branch(self, labels.to + 1, (branch){.test = test, .labels = labels});
    }
    for (size_t i = first, count = module->branches.count; default_branch.from && i < count; i++) {
        branch sibling = module->branches.items[i];
        if (sibling.test.from == test.from)
            *LCD_ARRAY_APPEND(module->branches) =
                (branch){default_branch, test, sibling.labels, true};
    }
    return t + token_equals(t, "endcase");
}

static token *parse_item(item_parser *self, token *t) {
    if (t->kind != TOKEN_NAME || token_matches(t, "generate endgenerate else default") ||
        (token_equals(t + 1, ":") && !token_matches(t, "begin end")))
        return token_skip(t);
    if (token_matches(t, "begin end")) {
        self->depth += token_equals(t, "begin") ? 1 : -1;
        return t + (token_equals(t + 1, ":") ? 3 : 1);
    }
    if (token_matches(t, "if for case") && is_open_parenthesis(t + 1) &&
        self->nesting < MAX_GENERATE_DEPTH) {
        span test = {t + 1, token_skip(t + 1)};
        return token_equals(t, "if")     ? parse_generate_if(self, test)
               : token_equals(t, "case") ? parse_generate_case(self, test)
                                         : parse_branch(self, test.to, (branch){});
    }
    if (token_matches(t, "if for case endcase"))
        return t + 1;
    if (token_matches(t, "always always_ff always_comb always_latch initial final")) {
        parse_process(self->module, &t);
    } else if (token_matches(t, "function task")) {
        parse_routine(self->module, &t);
    } else if (token_matches(t, "specify class covergroup")) {
        LCD_AUTO_FREE char *keyword = lcd_format("end%.*s", TOKEN_PRINTF_ARGS(t));
        t = skip_past_keyword(t, keyword);
    } else {
        t = parse_statement_item(self->module, t, self->depth > 0);
    }
    return t;
}

static token *parse_items(hdl_module *self, token *t) {
    for (item_parser parser = {.module = self}; !is_module_end(t);)
        t = parse_item(&parser, t);
    return t;
}

static token *parse_header(hdl_module *self, token *t) {
    while (token_equals(t, "import"))
        t = token_skip(find_statement_end(t));
    if (token_equals(t, "#") && is_open_parenthesis(t + 1)) {
        parse_declaration(self, (span){t + 2, t[1].partner}, true, false);
        FOR_EACH (net, parameter, self->nets)
            parameter->is_parameter = true;
        self->ports.count = self->assignments.count = 0;
        t = token_skip(t + 1);
    }
    if (is_open_parenthesis(t))
        parse_declaration(self, (span){t + 1, t->partner}, true, false);
    return t;
}

static void declare_implicit_net(hdl_module *self, span text) {
    if (text.to == text.from + 1 && text.from->kind == TOKEN_NAME)
        module_declare_net(self, text.from)->read_count++;
}

static void resolve_names(hdl_module *self) {
    FOR_EACH (assignment, item, self->assignments)
        if (item->kind != PROCEDURAL)
            declare_implicit_net(self, item->target);
    bool has_wildcard = false;
    FOR_EACH (instance, item, self->instances) {
        has_wildcard |= item->has_wildcard;
        FOR_EACH (connection, port, item->ports)
            declare_implicit_net(self, port->value);
    }
    for (token *t = self->name + 1; t < self->text.to; t++) {
        if (t->kind != TOKEN_NAME || t->net != NO_NET || token_matches(t - 1, ". ::"))
            continue;
        t->net = module_find_net(self, t);
        if (t->net != NO_NET)
            self->nets.items[t->net].read_count++;
    }
    FOR_EACH (net, item, self->nets)
        item->read_count += has_wildcard;
    FOR_EACH (guard, item, self->guards)
        if (!item->is_if && item->test.to == item->test.from + 1 && item->test.from->net != NO_NET)
            self->nets.items[item->test.from->net].is_selector = true;
}

void syntax_tree_parse(syntax_tree *self, char *text) {
    *self = (syntax_tree){};
    tokenize_verilog(&self->tokens, text);
    for (token *t = self->tokens.items; t->kind != TOKEN_END;) {
        token *name = t + 1 + token_matches(t + 1, "automatic static");
        if (!token_matches(t, "module macromodule interface package") || name->kind != TOKEN_NAME) {
            t++;
            continue;
        }
        bool is_escaped = *name->text == '\\';
        name_table_add(&self->module_indices, name->text + is_escaped, name->length - is_escaped,
                       self->modules.count);
        hdl_module *added = LCD_ARRAY_APPEND(self->modules);
        *added =
            (hdl_module){.text.from = t, .name = name, .is_package = token_equals(t, "package")};
        t = parse_items(added, parse_header(added, name + 1));
        if (t->kind != TOKEN_END && !token_equals(t, "module"))
            t += token_equals(t + 1, ":") && t[2].kind == TOKEN_NAME ? 3 : 1;
        added->text.to = t;
        resolve_names(added);
    }
}

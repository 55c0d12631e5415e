#include "sources/design/verilog/syntax_tree.h"

#include <string.h>

void syntax_tree_free(syntax_tree *self) {
    FOR_EACH (hdl_module, item, self->modules) {
        FOR_EACH (instance, part, item->instances) {
            free(part->parameters.items);
            free(part->ports.items);
        }
        void *lists[] = {item->ports.items,   item->nets.items,           item->guards.items,
                         item->blocks.items,  item->assignments.items,    item->instances.items,
                         item->labels.items,  item->redeclarations.items, item->defparams.items,
                         item->branches.items};
        for (size_t i = 0; i < LCD_COUNT_OF(lists); i++)
            free(lists[i]);
        name_table_free(&item->net_indices);
    }
    free(self->modules.items);
    name_table_free(&self->module_indices);
    tokens_free(&self->tokens);
    *self = (syntax_tree){};
}

bool module_is_empty(const hdl_module *self) {
    return self->assignments.count + self->instances.count + self->blocks.count == 0;
}

static index_list find_identifier(const name_table *table, const token *name) {
    bool is_escaped = *name->text == '\\';
    return name_table_find(table, name->text + is_escaped, name->length - is_escaped);
}

hdl_module *syntax_tree_find_module(const syntax_tree *self, const token *name) {
    index_list found = find_identifier(&self->module_indices, name);
    FOR_EACH (size_t, index, found)
        if (!module_is_empty(&self->modules.items[*index]))
            return &self->modules.items[*index];
    if (found.count > 0)
        return &self->modules.items[found.items[0]];
    for (size_t i = 0; name->ignores_case && i < self->modules.count; i++)
        if (is_same_identifier(self->modules.items[i].name, name))
            return &self->modules.items[i];
    return nullptr;
}

int32_t module_find_net(const hdl_module *self, const token *name) {
    index_list found = find_identifier(&self->net_indices, name);
    if (found.count > 0)
        return (int32_t)found.items[0];
    for (size_t i = 0; name->ignores_case && i < self->nets.count; i++)
        if (is_same_identifier(self->nets.items[i].name, name))
            return (int32_t)i;
    return NO_NET;
}

int32_t module_find_net_by_name(const hdl_module *self, const char *name) {
    return module_find_net(self, TOKEN_VIEW(name, strlen(name)));
}

net *module_declare_net(hdl_module *self, token *name) {
    name->net = module_find_net(self, name);
    if (name->net == NO_NET) {
        name->net = (int32_t)self->nets.count;
        bool is_escaped = *name->text == '\\';
        name_table_add(&self->net_indices, name->text + is_escaped, name->length - is_escaped,
                       self->nets.count);
        *LCD_ARRAY_APPEND(self->nets) = (net){.name = name, .width = 1, .previous_member = NONE};
    }
    return &self->nets.items[name->net];
}

token *module_get_end_token(const hdl_module *self) {
    token *last = self->text.to - 1;
    return token_equals(last - 1, ":") ? last - 2 : last;
}

const edge *get_block_clock(const hdl_module *self, int index) {
    for (size_t i = 0; index != NONE && i < self->blocks.items[index].edge_count; i++)
        if (!self->blocks.items[index].edges[i].is_reset)
            return &self->blocks.items[index].edges[i];
    return nullptr;
}

token *find_statement_end(token *t) {
    while (t->kind != TOKEN_END && !token_equals(t, ";") &&
           !token_matches(t, "endmodule module end"))
        t = token_skip(t);
    return t;
}

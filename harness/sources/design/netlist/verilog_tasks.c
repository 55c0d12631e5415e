#include "sources/design/netlist/verilog_tasks.h"

#include "base/memory.h"
#include "base/string_builder.h"
#include "sources/design/verilog/edits.h"

#include <stdlib.h>
#include <string.h>

#define OUTPUT_PORT "(* keep, lcdsim_port = \"output\" *) reg"

static const char *const task_names[] = {
    [TASK_WRITE] = "$write",
    [TASK_DISPLAY] = "$display $strobe $info $warning",
    [TASK_FINISH] = "$finish $stop",
    [TASK_FAIL] = "$error $fatal",
};
static const char ignored_task_names[] =
    "$dumpfile $dumpvars $dumpon $dumpoff $timeformat $fflush $monitor $monitoron $monitoroff";

static bool find_task_kind(const token *name, task_kind *kind) {
    for (*kind = TASK_WRITE; *kind <= TASK_FAIL; ++*kind)
        if (token_matches(name, task_names[*kind]))
            return true;
    return false;
}

/* The `always`, `initial`, `task` or `function` that contains a statement. */
typedef struct {
    span text; /* empty if there is none */
    bool is_clocked;
} procedure;

static procedure find_procedure(const hdl_module *module, token *statement) {
    token *keyword = statement;
    while (keyword > module->text.from &&
           !token_matches(keyword, "always always_ff always_comb always_latch initial final task "
                                   "function endtask endfunction"))
        keyword--;
    FOR_EACH (block, process, module->blocks)
        if (statement >= process->body.from && statement < process->body.to)
            return (procedure){{keyword, process->body.to}, process->edge_count > 0};
    if (!token_matches(keyword, "task function"))
        return (procedure){};
    return (procedure){{keyword, statement}, true};
}

/* Returns the semicolon of the statement if `name` starts a task to replace, or else nullptr. */
static token *find_task_end(const hdl_module *module, token *name) {
    if (name->kind != TOKEN_OTHER ||
        (!find_task_kind(name, &(task_kind){}) && !token_matches(name, ignored_task_names)))
        return nullptr;
    token *end = token_equals(name + 1, "(") ? token_skip(name + 1) : name + 1;
    return token_equals(end, ";") && find_procedure(module, name).text.from ? end : nullptr;
}

const token *remove_system_tasks(build_context *build) {
    const token *first = nullptr;
    FOR_EACH (hdl_module, module, build->original.source.modules) {
        for (token *name = module->text.from; module_is_used(module) && name < module->text.to;
             name++) {
            token *end = find_task_end(module, name);
            if (!end)
                continue;
            span_remove((span){name, end + 1});
            TOKEN_PREPEND(name, "begin");
            TOKEN_APPEND(end, "end");
            first = first ? first : name;
        }
    }
    return first;
}

/* Returns the unit of the `timescale that is in force at `position`. */
static int64_t find_time_unit(const char *text, const char *position) {
    int64_t unit_ps = LCD_NS;
    for (; (text = strstr(text, "`timescale")) && text < position; text++) {
        char *unit = nullptr;
        unit_ps = strtol(text + strlen("`timescale"), &unit, 10);
        unit += strspn(unit, " \t");
        for (const char *prefix = "pnums"; *prefix && *prefix != *unit; prefix++)
            unit_ps *= *unit == 'f' ? 0 : 1000;
        unit_ps = unit_ps > 0 && unit_ps <= 100 * LCD_S ? unit_ps : 1;
    }
    return unit_ps;
}

static void instrument_argument(system_task *task, size_t task_index, span argument, token *name,
                                token *keyword) {
    size_t index = task->arguments.count;
    task_argument *added = LCD_ARRAY_APPEND(task->arguments);
    bool is_one_token = argument.to == argument.from + 1;
    if (is_one_token && argument.from->kind == TOKEN_STRING)
        added->string = token_copy_name(argument.from);
    else if (argument.to == argument.from)
        added->string = lcd_format(" ");
    added->is_time = token_matches(argument.from, "$time $stime $realtime");
    if (added->string || added->is_time)
        return;
    LCD_CLEANUP(lcd_string_free) lcd_string_builder expression = {};
    for (const token *part = argument.from; part < argument.to; part++)
        lcd_string_append(&expression, "%.*s ", TOKEN_PRINTF_ARGS(part));
    TOKEN_PREPEND(keyword,
                  OUTPUT_PORT " [%u:0] lcdsim_task_%zu_value_%zu; " OUTPUT_PORT
                              " [31:0] lcdsim_task_%zu_type_%zu;",
                  64 * TASK_VALUE_WORDS - 1, task_index, index, task_index, index);
    /* In an unrolled loop, blocking assignments and unused bits cost Yosys many seconds. */
    TOKEN_APPEND(
        name,
        "lcdsim_task_%zu_value_%zu[($bits({%s}) < %u ? $bits({%s}) : %u) - 1:0] <= $unsigned(%s);",
        task_index, index, expression.text, 64 * TASK_VALUE_WORDS, expression.text,
        64 * TASK_VALUE_WORDS, expression.text);
    TOKEN_APPEND(name, "lcdsim_task_%zu_type_%zu <= 2 * $bits({%s}) + ((1 ? -1 : (%s)) < 0);",
                 task_index, index, expression.text, expression.text);
}

static void instrument_task(build_context *build, const procedure *owner, token *name,
                            task_kind kind, task_list *tasks) {
    size_t index = tasks->count;
    LCD_AUTO_FREE char *file = links_restore_names(&build->links, name->file);
    system_task *task = LCD_ARRAY_APPEND(*tasks);
    *task = (system_task){.kind = kind,
                          .location = lcd_format("%s:%u", file, name->line),
                          .time_unit_ps =
                              find_time_unit(build->original.source.tokens.text, name->source)};
    token *keyword = owner->text.from;
    TOKEN_PREPEND(keyword, OUTPUT_PORT " [7:0] lcdsim_task_%zu;", index);
    if (owner->is_clocked)
        TOKEN_APPEND(name, "lcdsim_task_%zu = lcdsim_task_%zu + 2 | 1;", index, index);
    else
        TOKEN_APPEND(name, "lcdsim_task_%zu = 1;", index);
    token *end = token_equals(name + 1, "(") && kind != TASK_FINISH ? name[1].partner : name;
    for (token *first = name + 2, *comma; first < end; first = comma + 1) {
        comma = span_find((span){first, end}, ",");
        /* The first argument of $fatal is a verbosity. */
        if (!(token_equals(name, "$fatal") && first == name + 2 && first->kind == TOKEN_NUMBER))
            instrument_argument(task, index, (span){first, comma}, name, keyword);
    }
}

/* The new declarations must not displace a procedure that is the whole of a generate branch. */
static void enclose_procedure(const procedure *owner) {
    if (!owner->text.from || !token_matches(owner->text.from - 1, ") else : default"))
        return;
    TOKEN_PREPEND(owner->text.from, "begin");
    TOKEN_APPEND(owner->text.to - 1, "end");
}

void instrument_system_tasks(build_context *build, task_list *tasks) {
    FOR_EACH (hdl_module, module, build->original.source.modules) {
        procedure previous = {};
        for (token *name = module->text.from; module_is_used(module) && name < module->text.to;
             name++) {
            task_kind kind;
            if (!find_task_end(module, name) || !find_task_kind(name, &kind))
                continue;
            procedure owner = find_procedure(module, name);
            if (token_matches(owner.text.from, "function final"))
                continue;
            if (owner.text.from != previous.text.from)
                enclose_procedure(&previous);
            instrument_task(build, &owner, name, kind, tasks);
            previous = owner;
        }
        enclose_procedure(&previous);
    }
}

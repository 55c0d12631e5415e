/* System tasks such as $display, which synthesis drops. The front end replaces task N by
 * assignments to internal output ports, and the back end runs it when one of those changes:
 *
 *   lcdsim_task_N             nonzero once it has run; a clocked block counts it up;
 *   lcdsim_task_N_value_K     the value of argument K, unless that is a string or the time;
 *   lcdsim_task_N_type_K      twice the width of that argument, plus 1 if it is signed. */
#ifndef LCDSIM_RUN_NETLIST_TASKS_H
#define LCDSIM_RUN_NETLIST_TASKS_H

#include "base/array.h"

#include <stdint.h>
#include <stdio.h>

constexpr unsigned TASK_VALUE_WORDS = 4;

typedef enum { TASK_WRITE, TASK_DISPLAY, TASK_FINISH, TASK_FAIL } task_kind;

typedef struct {
    char *string; /* of a string literal, with its escapes as in the source; otherwise nullptr */
    bool is_time;
} task_argument;

typedef struct {
    task_kind kind;
    char *location; /* "FILE:LINE" */
    int64_t time_unit_ps;
    LCD_ARRAY(task_argument) arguments;
} system_task;

typedef LCD_ARRAY(system_task) task_list;

typedef struct {
    uint64_t words[TASK_VALUE_WORDS]; /* least significant first */
    unsigned width;
    bool is_signed;
} task_value;

/* Writes what `task` prints to `output`. `values` has one element for each of its arguments, and
 * `scope` is for %m. */
void print_task(FILE *output, const system_task *task, const task_value *values, const char *scope,
                int64_t now_ps);

/* Frees the tasks, and leaves `tasks` empty. */
void free_tasks(task_list *tasks);

#endif

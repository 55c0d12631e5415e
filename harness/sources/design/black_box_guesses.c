#include "sources/design/black_box_guesses.h"

#include "base/memory.h"
#include "base/path.h"
#include "sources/design/names.h"
#include "sources/design/rates.h"
#include "sources/design/top.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

constexpr int64_t GUESSED_CLOCK_HZ = 50'000'000;

/* Returns the value of the next `option` that is suggested at `*cursor`, or nullptr. The caller
 * frees it. */
static char *read_suggested_value(const char **cursor, const char *option) {
    const char *found = strstr(*cursor, option);
    if (!found)
        return nullptr;
    *cursor = found + strlen(option);
    return lcd_format("%.*s", (int)strcspn(*cursor, " ;,\n"), *cursor);
}

/* Adds to the black boxes the modules that `error` says are missing, and guesses the clocks that
 * they drive. Returns whether any is new. */
static bool add_missing_units(black_box_guesses *self, const unit_graph *graph,
                              const char *netlist_error, const char *error) {
    lcd_string_list *black_boxes = self->names;
    size_t old_count = black_boxes->count;
    /* Verilator may stop at an error in text that Yosys accepts. */
    error =
        !strstr(error, "--empty ") && strstr(netlist_error, "\n  --empty ") ? netlist_error : error;
    const char *cursor = error;
    for (char *name; (name = read_suggested_value(&cursor, "--empty ")); free(name))
        lcd_string_list_add_unique(black_boxes, name);
    cursor = error;
    for (char *net; (net = read_suggested_value(&cursor, " --clock ")); free(net)) {
        net[strcspn(net, "=")] = '\0';
        int64_t hz = parse_rate_from_name(net);
        LCD_AUTO_FREE char *value =
            lcd_format("%s=%s", net, format_clock_rate(hz != 0 ? hz : GUESSED_CLOCK_HZ).text);
        if (strcmp(net, "NET") != 0 && self->clocks.count < MAX_CLOCKS / 2)
            lcd_string_list_add_unique(&self->clocks, value);
    }
    for (size_t i = old_count; i < black_boxes->count; i++) {
        const char *added = black_boxes->items[i];
        LCD_AUTO_FREE char *model = lcd_format("model of %s ", added);
        LCD_STRING_LIST_ADD(&self->notes, "chose --empty %s, as %s", added,
                            strstr(error, model)
                                ? "lcdsim's model of it lacks a setting that is used"
                            : unit_graph_find(graph, added).count > 0 ? "it has no netlist"
                                                                      : "the sources lack it");
    }
    return black_boxes->count > old_count;
}

char *describe_build_failure(const char *error) {
    int length = (int)strcspn(error, "\n");
    const char *next = error + length + (error[length] != '\0');
    return lcd_format("cannot be built: %.*s%s%.*s", length, error, *next ? " " : "",
                      (int)strcspn(next, "\n"), next);
}

/* Returns whether `error` has a location in the file of `unit`. */
static bool is_unit_in_error(const design_unit *unit, const char *error) {
    LCD_AUTO_FREE char *location = lcd_format("%s:", unit->file);
    return strstr(error, location) != nullptr;
}

const design_unit *find_failing_unit(const black_box_guesses *self, const unit_graph *graph,
                                     const design_unit *top, const char *error) {
    LCD_AUTO_FREE unsigned *depths = unit_graph_get_depths(graph, top);
    const design_unit *failing = nullptr;
    unsigned min_depth = UINT_MAX;
    for (size_t i = 0; i < graph->units.count; i++) {
        const design_unit *unit = &graph->units.items[i];
        if (depths[i] == 0 || lcd_string_list_contains(self->names, unit->name) ||
            !is_unit_in_error(unit, error))
            continue;
        if (depths[i] == 1 || has_lcd_ports_in_hierarchy(graph, unit))
            return nullptr;
        failing = depths[i] < min_depth ? unit : failing;
        min_depth = depths[i] < min_depth ? depths[i] : min_depth;
    }
    return failing;
}

static bool add_failing_unit(black_box_guesses *self, const unit_graph *graph,
                             const design_unit *top, const char *error) {
    const design_unit *failing = find_failing_unit(self, graph, top, error);
    if (!failing)
        return false;
    LCD_STRING_LIST_ADD(self->names, "%s", failing->name);
    LCD_AUTO_FREE char *failure = describe_build_failure(error);
    LCD_STRING_LIST_ADD(&self->notes, "chose --empty %s, as it %s", failing->name, failure);
    return true;
}

bool add_black_box_guesses(black_box_guesses *self, const unit_graph *graph, const design_unit *top,
                           const char *netlist_error, const char *error) {
    return add_missing_units(self, graph, netlist_error, error) ||
           add_failing_unit(self, graph, top, netlist_error) ||
           add_failing_unit(self, graph, top, error);
}

void remove_black_box_guesses(black_box_guesses *self) {
    while (self->names && self->names->count > self->specified_count) {
        free(self->names->items[--self->names->count]);
        self->names->items[self->names->count] = nullptr;
    }
    lcd_string_list_free(&self->clocks);
    lcd_string_list_free(&self->notes);
}

#include "sources/cosim/controller.h"

#include "base/memory.h"
#include "tables/tables.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const controller_parameters controller_defaults = {
    .clk_hz = 12000000, .bus_width = 4, .lines = 2, .margin_ns = 20, .ic = "ANY"};

bool controller_supports_ic(const controller_parameters *parameters, const lcd_ic *ic) {
    return strcmp(parameters->ic, "ANY") == 0 || strcmp(parameters->ic, ic->name) == 0;
}

int64_t controller_get_osc_khz(const controller_parameters *parameters) {
    if (parameters->osc_khz != 0)
        return parameters->osc_khz;
    int64_t hz = LCD_MAX_FOSC_HZ;
    lcd_ic ic;
    lcd_problem table_error;
    for (size_t i = 0; i < lcd_get_ic_count() && lcd_get_builtin_ic(i, &ic, &table_error); i++)
        if (controller_supports_ic(parameters, &ic) && ic.fosc_min_hz < hz)
            hz = ic.fosc_min_hz;
    return hz / 1000;
}

lcd_message controller_get_name(const controller_parameters *parameters) {
    const controller_parameters *p = parameters;
    lcd_message name;
    (void)snprintf(name.text, sizeof name.text, "%" PRId64 "_%d_%d_%d_%d_%d_%s", p->clk_hz,
                   (int)p->bus_width, (int)p->poll_busy, (int)p->lines,
                   (int)controller_get_osc_khz(p), (int)p->margin_ns, p->ic);
    return name;
}

bool controller_load(const char *directory, const controller_parameters *parameters,
                     const dut_functions **functions, lcd_problem *error) {
    LCD_AUTO_FREE char *path =
        lcd_format("%s/%s.so", directory, controller_get_name(parameters).text);
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    *functions = library ? dlsym(library, "dut_api") : nullptr;
    if (!*functions)
        lcd_problem_set(error, "cannot load the controller: %s; build it with `make %s`", dlerror(),
                        path);
    return *functions != nullptr;
}

#include "tests/conformance/settings.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

bool parse_controller_name(const char *name, controller_parameters *parameters,
                           lcd_problem *error) {
    controller_parameters *p = parameters;
    int64_t *const numbers[] = {&p->clk_hz, &p->bus_width, &p->poll_busy,
                                &p->lines,  &p->osc_khz,   &p->margin_ns};
    const char *next = name;
    for (size_t i = 0; i < LCD_COUNT_OF(numbers); i++) {
        char *end = nullptr;
        *numbers[i] = strtoll(next, &end, 10);
        if (end == next || *end != '_')
            return LCD_FAIL(error, "'%s' names no controller; write one such as %s", name,
                            controller_get_name(&controller_defaults).text);
        next = end + 1;
    }
    (void)snprintf(p->ic, sizeof p->ic, "%s", next);
    return true;
}

lcd_message make_sim_options(const controller_parameters *parameters) {
    const controller_parameters *p = parameters;
    lcd_message options;
    (void)snprintf(options.text, sizeof options.text,
                   "CLK_HZ=%" PRId64 " POLL=%d IC=%s OSC_KHZ=%d MARGIN_NS=%d", p->clk_hz,
                   (int)p->poll_busy, p->ic, (int)controller_get_osc_khz(p), (int)p->margin_ns);
    return options;
}

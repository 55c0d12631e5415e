#include "sources/design/clock_probes.h"

#include "base/memory.h"

static void add_clock_probe(lcd_probes *probes, const char *top, const char *name, int64_t hz,
                            lcd_ps first_rise) {
    LCD_AUTO_FREE char *path = lcd_format("%s.%s", top, name);
    lcd_probes_add(
        probes,
        (lcd_probe_info){
            .name = path, .width = 1, .in_view = true, .clock_hz = hz, .first_rise = first_rise});
}

void add_plan_clock_probes(lcd_probes *probes, const char *top, const bench_plan *plan) {
    for (const design_clock *clock = plan->clocks; clock < plan->clocks + plan->clock_count;
         clock++) {
        LCD_AUTO_FREE char *name =
            clock->net ? nullptr : port_format_bit_name(plan->ports, clock->pin);
        add_clock_probe(probes, top, name ? name : clock->net, clock->hz,
                        lcd_tick_to_time(1, 2 * clock->hz));
    }
}

void add_generated_clock_probe(lcd_probes *probes, const char *top, unsigned index, int64_t hz,
                               lcd_ps first_rise) {
    LCD_AUTO_FREE char *name = lcd_format("clock%u_%lldkHz", index, (long long)(hz / 1000));
    add_clock_probe(probes, top, name, hz, first_rise);
}

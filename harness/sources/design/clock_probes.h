/* The clocks of a design, as the waveform shows them. */
#ifndef LCDSIM_RUN_CLOCK_PROBES_H
#define LCDSIM_RUN_CLOCK_PROBES_H

#include "session/probes.h"
#include "sources/design/simulator.h"

/* Adds a probe for each clock of `plan`, in the scope `top`. */
void add_plan_clock_probes(lcd_probes *probes, const char *top, const bench_plan *plan);

/* Adds a probe for clock number `index`, which a PLL or an oscillator makes at `hz`. */
void add_generated_clock_probe(lcd_probes *probes, const char *top, unsigned index, int64_t hz,
                               lcd_ps first_rise);

#endif

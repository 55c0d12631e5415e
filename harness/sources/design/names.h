/* Heuristics on the names of ports, nets and modules. */
#ifndef LCDSIM_RUN_NAMES_H
#define LCDSIM_RUN_NAMES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    NAME_KIND_OTHER,
    NAME_KIND_CLOCK,
    NAME_KIND_RESET,
    NAME_KIND_LOW_RESET
} signal_name_kind;

typedef enum { LCD_PINS_ABSENT, LCD_PINS_POSSIBLE, LCD_PINS_LIKELY } lcd_likelihood;

typedef enum { PS2_NONE, PS2_CLOCK, PS2_DATA } ps2_line;

/* Returns whether `name` contains one of the space-separated `fragments`, ignoring case. */
bool has_name_fragment(const char *name, const char *fragments);
/* Returns the line of a PS/2 keyboard that `name` suggests. */
ps2_line classify_ps2_name(const char *name);

/* Returns whether `name` is that of a UART's receive line, such as uart_rxd, and not of a signal
 * about one, such as rx_valid. */
bool is_uart_line_name(const char *name);
/* Returns whether `name` suggests a clock, a reset or an active-low reset. */
signal_name_kind classify_signal_name(const char *name);
/* Returns whether `name` suggests a test bench. */
bool is_bench_name(const char *name);
/* Returns how strongly the `count` port `names` suggest an LCD interface. */
lcd_likelihood classify_pin_names(char *const *names, size_t count);
/* Returns the frequency in Hz in a `name` such as CLOCK_50, clk12, CLK100MHZ or clk_32k; or 0. */
int64_t parse_rate_from_name(const char *name);

#endif

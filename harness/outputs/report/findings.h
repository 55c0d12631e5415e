/* The text about findings and verdicts that all report formats share. */
#ifndef LCDSIM_FINDINGS_H
#define LCDSIM_FINDINGS_H

#include "diagnostics/causes.h"
#include "session/session.h"

LCD_BEGIN_C

/* Returns the summary of a violated `rule`: "data-hold at 50.01 ms, 4 times: DB changed ...". The
 * caller frees it. */
char *lcd_summarise_rule(lcd_outcome outcome, lcd_rule rule);

/* Returns the worst violation of `rule` in clock cycles: "E was high for 1 clock and needs 7 (clk,
 * 50 MHz)". It is empty if no clock is known. */
lcd_message lcd_summarise_cycles(const lcd_session *session, lcd_rule rule);

/* Returns `location` as "lcd.v:42", or its function name. The caller frees it. */
char *lcd_format_location(const lcd_source_location *location);
/* Returns text such as "this made the edge 3 times, first with state=2". The caller frees it. */
char *lcd_summarise_location(const lcd_source_location *location);

/* The screen under another assumption, such as corrected wiring. */
typedef struct {
    const char *key; /* Its key in the JSON report. */
    const char *caption;
    lcd_screen screen;
} lcd_alternative_screen;

enum { LCD_MAX_ALTERNATIVE_SCREENS = 2 };

/* Fills `screens` with the alternative screens of `session`, and returns their count. */
size_t lcd_get_alternative_screens(const lcd_session *session,
                                   lcd_alternative_screen screens[LCD_MAX_ALTERNATIVE_SCREENS]);

/* Returns the verdict on IC number `ic`, such as "pass (2 rules undecided)" or "fail: data-hold,
 * busy". */
lcd_message lcd_summarise_verdict(const lcd_session *session, size_t ic);

LCD_END_C

#endif

/* The encodings of lcd_finding.detail for the heuristic rules. Private to the library. */
#ifndef LCDSIM_DIAGNOSTICS_DETAIL_H
#define LCDSIM_DIAGNOSTICS_DETAIL_H

/* stuck-line: the pins in the low bits, then their levels, then the kinds of evidence. */
enum { LCD_STUCK_LEVELS_SHIFT = 16, LCD_STUCK_EVIDENCE_SHIFT = 32 };
enum { LCD_STUCK_IN_START_UP = 1, LCD_STUCK_IN_TEXT = 2, LCD_STUCK_FLAG = 4 };

/* input-level: a set of flags. */
enum { LCD_UNDER_VIH = 1, LCD_OVER_HOST = 2 };

/* e-glitch. `measured` is the width of the glitch, and `limit` that of the next shortest pulse. */
enum { LCD_GLITCH_HIGH, LCD_GLITCH_LOW, LCD_GLITCH_INSTANT };

enum {
    LCD_WAITS_TOO_SHORT = 1, /* no-resync: the same nibbles would work with longer waits */
    LCD_PARTLY_DONE = 1,     /* display-off, one-line-mode, not-initialised: undone or incomplete */
    LCD_SIZE_IS_INTENDED = 1, /* wrong-size: bits 8-15 are the columns, and bits 16-23 the rows */
};

/* poll-timeout. For lost-text, `detail` is the lcd_rule of the cause, or LCD_RULE_LOST_TEXT. */
typedef enum {
    LCD_POLL_NO_STROBE,
    LCD_POLL_E_HELD,
    LCD_POLL_ALWAYS_BUSY,
    LCD_POLL_NO_MODULE,
    LCD_POLL_READY_IGNORED
} lcd_poll_fault;

#endif

/* Formats times, transactions and findings. Each function returns its text by value, so a call can
 * be a printf argument: printf("%s", lcd_describe_time(t).text). */
#ifndef LCDSIM_MESSAGES_DESCRIBE_H
#define LCDSIM_MESSAGES_DESCRIBE_H

#include "../model.h"

LCD_BEGIN_C

typedef struct {
    char text[64];
} lcd_short_text;

typedef struct {
    char text[1024];
} lcd_message;

/* Returns `time` in a suitable unit, with up to three decimals: "140 ns", "52.579 µs". */
lcd_short_text lcd_describe_time(lcd_ps time);

/* Returns the datasheet's name of `op`: "Clear Display". */
const char *lcd_op_get_name(lcd_op op);

/* Returns a summary of `transaction`: "Set DDRAM 0x40", "Write 'H'". */
lcd_short_text lcd_describe_transaction(const lcd_transaction *transaction);

/* Returns the limit of `rule` on `ic`: "at least 140 ns". */
lcd_message lcd_describe_limit(const lcd_ic *ic, lcd_rule rule);

/* Returns the description of `finding` and a suggested fix, without the rule's name or the time. */
lcd_message lcd_describe_finding(const lcd_config *config, const lcd_finding *finding);

LCD_END_C

#endif

/* Determines which findings are consequences of others, and their order in a report. */
#ifndef LCDSIM_DIAGNOSTICS_CAUSES_H
#define LCDSIM_DIAGNOSTICS_CAUSES_H

#include "../messages/describe.h"

LCD_BEGIN_C

typedef struct {
    /* The rules that fired, each cause followed by its consequences. Errors come first, with
     * power-on last among them. */
    size_t count;
    lcd_rule order[LCD_RULE_COUNT];
    lcd_rule follows[LCD_RULE_COUNT]; /* the cause of each rule, or LCD_RULE_COUNT */
} lcd_causes;

/* Returns the causes and the report order of the rules that fired in `results`. */
lcd_causes lcd_order_findings(const lcd_results *results);

/* Returns the message of `finding`, given the final `results` of its run. The suggestion omits what
 * the host already does, and a consequence names its cause instead. */
lcd_message lcd_describe_finding_in_run(const lcd_config *config, const lcd_results *results,
                                        const lcd_finding *finding);

LCD_END_C

#endif

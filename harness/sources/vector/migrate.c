/* Migrates a format 1 vector at load time, so that no player depends on a format version. */
#include "sources/vector/statements.h"

/* Format 1 had the rules up to startup-strobe, and these ICs. */
static constexpr lcd_rule_set format_1_rules = LCD_RULE_BIT(LCD_RULE_STARTUP_STROBE + 1) - 1;
static const char *const format_1_ics[] = {"HD44780U", "HD44780U-3V", "NT3881D", "ST7066U",
                                           nullptr};

void vector_migrate_format_1(vector *v) {
    v->waived_unless_expected = ~format_1_rules;
    v->timing_ics = format_1_ics;
    for (vector_step *step = v->steps; step < v->steps + v->count; step++) {
        bool is_message = step->kind == STEP_EXPECT_MESSAGE;
        /* Format 1 also matched `expect message` against the rule's generic advice. */
        step->accepts_generic_message = is_message;
        if (is_message || (step->kind == STEP_EXPECT_FINDING && step->value != 0)) {
            /* Format 1 did not check writes before the power-on time for busy, and gave no-resync
             * for every start-up without the datasheet's waits. */
            v->skips_busy_before_power_on |= step->rule == LCD_RULE_POWER_ON;
            v->requires_reset_waits |= step->rule == LCD_RULE_NO_RESYNC;
        }
    }
}

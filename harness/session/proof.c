#include "session/proof.h"

#include <stdlib.h>

const char *lcd_proof_get_status_name(lcd_proof_status status) {
    static const char *const names[] = {"undecided", "proved", "broken"};
    return names[status];
}

lcd_rule_set lcd_proof_get_rules(const lcd_proof *proof, lcd_proof_status status) {
    lcd_rule_set rules = 0;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        if (proof->results[rule].status == status)
            rules |= LCD_RULE_BIT(rule);
    return rules & proof->rules;
}

lcd_verdict lcd_proof_get_verdict(const lcd_proof *proof, const lcd_settings *settings,
                                  lcd_problem *error) {
    if (lcd_proof_get_rules(proof, LCD_PROOF_BROKEN) & ~settings->waived)
        return LCD_FAILED;
    lcd_rule_set unproved = (lcd_proof_get_rules(proof, LCD_PROOF_UNDECIDED) & ~settings->waived) |
                            (settings->required & ~proof->rules);
    if (unproved == 0)
        return LCD_PASS;
    lcd_rule rule = (lcd_rule)__builtin_ctzll(unproved);
    const char *reason = proof->results[rule].detail;
    lcd_problem_set(error, "%s is undecided: %s", lcd_rule_get_info(rule)->name,
                    reason ? reason : "it is required, but is not part of this proof");
    return LCD_NO_VERDICT;
}

void lcd_proof_free(lcd_proof *proof) {
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        free(proof->results[rule].detail);
        free(proof->results[rule].stimulus_path);
    }
    lcd_free_notes(&proof->assumptions);
}

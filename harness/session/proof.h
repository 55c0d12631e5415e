/* The result of `lcdsim prove`, which replaces the verdict of a session. */
#ifndef LCDSIM_SESSION_PROOF_H
#define LCDSIM_SESSION_PROOF_H

#include "session/session.h"

typedef enum { LCD_PROOF_UNDECIDED, LCD_PROOF_PROVED, LCD_PROOF_BROKEN } lcd_proof_status;

typedef struct {
    lcd_proof_status status;
    char *detail;           /* why it is undecided, or the finding that broke it */
    char *stimulus_path;    /* if it is broken */
    lcd_ps replay_duration; /* of the run that reproduced it */
} lcd_rule_proof;

typedef struct lcd_proof {
    lcd_rule_set rules; /* those that have a result */
    lcd_rule_proof results[LCD_RULE_COUNT];
    lcd_notes assumptions;
} lcd_proof;

/* Returns "undecided", "proved" or "broken". */
const char *lcd_proof_get_status_name(lcd_proof_status status);
/* Returns the rules of `proof` that have `status`. */
lcd_rule_set lcd_proof_get_rules(const lcd_proof *proof, lcd_proof_status status);
/* Returns the verdict of `proof` under `settings`, and sets `error` if it is LCD_NO_VERDICT. */
lcd_verdict lcd_proof_get_verdict(const lcd_proof *proof, const lcd_settings *settings,
                                  lcd_problem *error);
/* Frees the strings of `proof`. */
void lcd_proof_free(lcd_proof *proof);

#endif

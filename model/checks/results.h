/* The outputs of the model: transactions, findings and a result for each rule. */
#ifndef LCDSIM_CHECKS_RESULTS_H
#define LCDSIM_CHECKS_RESULTS_H

#include "../chip/core.h"
#include "../messages/rules.h"

LCD_BEGIN_C

/* One complete byte on the bus. */
typedef struct {
    lcd_ps start; /* the first rise of E */
    lcd_ps end;   /* the last fall */
    lcd_op op;
    uint8_t byte;    /* written, or returned by a read */
    uint8_t address; /* the address counter before the transaction */
    bool in_cgram;   /* the address counter pointed into CGRAM */
    bool four_bit;   /* transferred as two nibbles */
    bool dropped;    /* too early, and therefore not executed */
    uint8_t chip;    /* 1 or 2 on a module of two chips, and otherwise 0 */
} lcd_transaction;

typedef struct {
    lcd_rule rule;
    lcd_ps time; /* the edge that violated the rule */
    /* For a rule with a limit; the interval runs from `time - measured` to `time`, except that
     * addr-setup with E already high has a negative measure and runs from `time + measured`. */
    lcd_ps measured;
    lcd_ps limit;
    /* The instruction waited for (busy, busy-margin, bf-holdoff), or else the one on the bus.
     * has_transaction is false until its last nibble has arrived. */
    bool has_transaction;
    lcd_transaction transaction;
    /* unknown-level, contention: the pins. startup-strobe: the lcd_rule that it replaces.
     * busy-margin: the slowest oscillator that would work, in Hz. For others, see
     * diagnostics/detail.h. */
    int64_t detail;
    uint8_t chip;        /* as in lcd_transaction */
    const char *message; /* the full text of a finding from outside the model, or NULL */
} lcd_finding;

typedef struct {
    uint64_t count; /* the number of findings */
    lcd_finding first;
    lcd_finding worst;

    bool measured; /* `tightest` is valid: the measurement with the least slack */
    lcd_ps tightest;
    lcd_ps tightest_limit;

    const char *undecided; /* why the source cannot decide some case, or NULL */
} lcd_rule_result;

enum { LCD_MAX_UTF8_CHARACTERS = 16 };

/* The point at which the nibble phases of the host and the module diverged. */
typedef struct {
    bool found;
    bool located;      /* this is the unpaired nibble itself, not a later symptom */
    bool after_select; /* the nibble directly followed the 0x2 that selected the bus */
    bool read;
    uint8_t nibble;
    lcd_ps time;
} lcd_misalignment;

/* Returns whether `misalignment` is the low nibble of a two-line Function Set, just after its high
 * nibble selected the 4-bit bus. */
static inline bool lcd_is_split_function_set(const lcd_misalignment *misalignment) {
    return misalignment->after_select && (misalignment->nibble & ~0x4) == 0x8;
}

/* Facts about the run that reports use to order findings by cause and to select suggestions. */
typedef struct {
    uint64_t reads; /* `reads` and `writes` count strobes */
    uint64_t writes;
    bool polls; /* the host reads the busy flag */
    lcd_misalignment misalignment;
    bool lost_strobes; /* an early strobe was discarded; see lcd_config */
    lcd_ps first_lost;
    lcd_rule_set startup_rules; /* the rules that startup-strobe replaces */
    bool has_shown_text;        /* a character with dots has been on the glass */
    lcd_ps last_initialization; /* the latest Function Set of a start-up; 0 if there is none */
    uint64_t all_ones_reads;    /* status strobes with every data line high */
    unsigned utf8_count;
    uint32_t utf8[LCD_MAX_UTF8_CHARACTERS]; /* the characters of utf8-text */
} lcd_run_evidence;

typedef struct {
    lcd_rule_result rules[LCD_RULE_COUNT];
    uint64_t strobes;
    uint64_t transactions;
    lcd_run_evidence evidence;
} lcd_results;

/* Returns the number of findings of `severity` in `results`. */
uint64_t lcd_results_count(const lcd_results *results, lcd_severity severity);

/* Returns why `rule` is undecided, or NULL if it fired or is known to hold. */
const char *lcd_results_get_undecided_reason(const lcd_results *results, lcd_rule rule);

/* Returns whether `finding` is worse than every finding in `result`. */
bool lcd_rule_result_is_worst(const lcd_rule_result *result, const lcd_finding *finding);
/* Adds `count` occurrences of `finding` to `result`, and updates its first and worst findings. */
void lcd_rule_result_add_finding(lcd_rule_result *result, const lcd_finding *finding,
                                 uint64_t count);
/* Merges the results in `part` into `total`. */
void lcd_results_add(lcd_results *total, const lcd_results *part);

LCD_END_C

#endif

/* A correct host into whose traffic a test injects a fault, and assertions on the resulting
 * report. */
#ifndef LCDSIM_MODEL_FAULT_INJECTION_H
#define LCDSIM_MODEL_FAULT_INJECTION_H

#include "diagnostics/causes.h"
#include "tests/random/driver.h"
#include "tests/support/suite.h"

#define GREETING "Hello, world!\nCount 42"
#define RULE(name) LCD_RULE_BIT(LCD_RULE_##name)

static driver d;
static lcd_config config;
static lcd_model lcd;

/* The loop index of a test selects the bus width and the initialization sequence. */
enum { HOSTS = 2 * START_KINDS };

/* Creates the driver for host `index`, below HOSTS, and sends its initialization. */
static inline void create_initialized_host(int index) {
    d = driver_create(index % 2 ? 4 : 8);
    driver_initialize_display(&d, (start_up)(index / 2 % START_KINDS));
    config = driver_get_config(&d);
}

/* Runs the driver's waveform on a new model, and frees the waveform. */
static inline void run_waveform(void) {
    lcd_model_init(&lcd, &config);
    waveform_play(&d.w, 0, &lcd);
    waveform_free(&d.w);
}

/* Returns the message of the worst finding of `rule`. */
static inline lcd_message describe_worst_finding(lcd_rule rule) {
    return lcd_describe_finding_in_run(&lcd.config, &lcd.results, &lcd.results.rules[rule].worst);
}

/* Asserts that `cause` is reported first, with `words` in its message, and that it explains every
 * other finding except no-resync. */
static inline void assert_explains_all(lcd_rule cause, const char *words) {
    lcd_causes causes = lcd_order_findings(&lcd.results);
    ck_assert_msg(causes.count > 0 && causes.order[0] == cause, "%s does not lead, but %s",
                  lcd_rule_get_info(cause)->name,
                  causes.count ? describe_worst_finding(causes.order[0]).text : "nothing");
    ASSERT_CONTAINS(describe_worst_finding(cause).text, words);
    for (size_t i = 1; i < causes.count; i++)
        ck_assert_msg(causes.follows[causes.order[i]] == cause ||
                          causes.order[i] == LCD_RULE_NO_RESYNC,
                      "%s", describe_worst_finding(causes.order[i]).text);
}

#endif

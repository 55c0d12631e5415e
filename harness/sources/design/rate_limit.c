#include "sources/design/rate_limit.h"

#include <math.h>

/* A limit this far below the others shows a missing wait, and not a slower clock. */
constexpr double MAX_POWER_ON_SLOWDOWN = 20;

/* Returns the highest frequency at which `result`, measured at `hz`, meets its limit. */
static double get_rule_limit(const lcd_rule_result *result, int64_t hz) {
    if (!result->measured)
        return INFINITY;
    if (result->tightest_limit <= 0)
        return result->tightest < result->tightest_limit ? 0 : INFINITY;
    /* Edge times are rounded down to 1 ps, which matters except at `hz` itself. */
    double limit = (double)hz * (double)(result->tightest - 1) / (double)result->tightest_limit;
    return fmax(limit, result->tightest >= result->tightest_limit ? (double)hz : 0);
}

static bool is_checked_minimum(const lcd_session *session, lcd_rule rule) {
    const lcd_rule_info *info = lcd_rule_get_info(rule);
    return info->limit == LCD_MINIMUM &&
           (info->severity == LCD_ERROR || session->settings.strict) &&
           !(session->settings.waived & LCD_RULE_BIT(rule));
}

int64_t find_max_clock_rate(const lcd_session *session, int64_t hz) {
    double limit = INFINITY;
    size_t ic_count = session->settings.all_ics ? lcd_session_get_ic_count(session) : 1;
    for (size_t ic = 0; ic < ic_count; ic++) {
        const lcd_results *results = lcd_session_get_outcome(session, ic).results;
        if (results->evidence.reads > 0 || results->strobes == 0)
            return 0;
        for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
            if (is_checked_minimum(session, rule))
                limit = fmin(limit, get_rule_limit(&results->rules[rule], hz));
    }
    return limit < (double)INT64_MAX ? (int64_t)limit : 0;
}

int64_t choose_clock_rate(const lcd_session *trial) {
    static const int64_t round_rates[] = {50'000'000, 25'000'000, 20'000'000, 12'000'000};
    const lcd_rule_result *rules = lcd_session_get_results(trial)->rules;
    double limit = TRIAL_CLOCK_HZ;
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        double rule_limit = get_rule_limit(&rules[rule], TRIAL_CLOCK_HZ);
        if (rule != LCD_RULE_POWER_ON && is_checked_minimum(trial, rule) && rule_limit >= 1)
            limit = fmin(limit, rule_limit);
    }
    double power_on_limit = get_rule_limit(&rules[LCD_RULE_POWER_ON], TRIAL_CLOCK_HZ);
    if (is_checked_minimum(trial, LCD_RULE_POWER_ON) &&
        power_on_limit >= fmax(1, limit / MAX_POWER_ON_SLOWDOWN))
        limit = fmin(limit, power_on_limit);
    for (size_t i = 0; i < LCD_COUNT_OF(round_rates); i++)
        if ((double)round_rates[i] <= limit)
            return round_rates[i];
    int64_t decade = 1;
    while ((double)decade * 10 <= limit)
        decade *= 10;
    return decade * (limit >= (double)decade * 5 ? 5 : limit >= (double)decade * 2 ? 2 : 1);
}

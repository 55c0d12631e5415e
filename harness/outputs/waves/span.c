#include "outputs/waves/span.h"

#include <sys/param.h>

static bool has_limit(const lcd_finding *finding) {
    return lcd_rule_get_info(finding->rule)->limit != LCD_UNMEASURED;
}

span get_measured_span(const lcd_finding *finding) {
    lcd_ps measured = has_limit(finding) ? finding->measured : 0;
    /* A write may precede power-on. A negative set-up time starts at the rising edge of E. */
    if (measured < 0 && finding->rule == LCD_RULE_POWER_ON)
        return (span){finding->time, finding->time - measured};
    return (span){finding->time - (measured < 0 ? -measured : measured), finding->time};
}

span get_required_span(const lcd_finding *finding) {
    span measured = get_measured_span(finding);
    if (!has_limit(finding))
        return measured;
    /* A set-up time ends at the edge of E; every other limit runs forward from the interval's
     * start. */
    if (finding->rule == LCD_RULE_ADDR_SETUP || finding->rule == LCD_RULE_DATA_SETUP) {
        lcd_ps edge = finding->measured < 0 ? measured.from : measured.to;
        return (span){edge - finding->limit, edge};
    }
    lcd_ps start = finding->time - finding->measured;
    return (span){start, start + finding->limit};
}

span span_join(span a, span b) {
    return (span){MIN(a.from, b.from), MAX(a.to, b.to)};
}

static lcd_ps clamp_time(double time) {
    return (lcd_ps)MAX((double)-LCD_TIME_MAX, MIN((double)LCD_TIME_MAX, time));
}

span span_pad(span inner, int before_percent, int after_percent) {
    double percent = ((double)inner.to - (double)inner.from) / 100;
    lcd_ps before = clamp_time(percent * before_percent);
    lcd_ps after = clamp_time(percent * after_percent);
    return (span){MAX(inner.from, before - LCD_TIME_MAX) - before,
                  MIN(inner.to, LCD_TIME_MAX - after) + after};
}

#include "spec.h"

#include "muldiv.h"

lcd_ps lcd_ic_get_data_time(const lcd_ic *ic) {
    return ic->exec_data != 0 ? ic->exec_data : ic->exec_short;
}

lcd_ps lcd_ic_get_read_width(const lcd_ic *ic) {
    return ic->e_width_read != 0 ? ic->e_width_read : ic->e_width;
}

lcd_ps lcd_scale_time(const lcd_ic *ic, lcd_ps nominal, int64_t fosc_hz) {
    return muldiv_up(nominal, ic->fosc_hz, fosc_hz);
}

lcd_ps lcd_milliperiods_to_time(int64_t milliperiods, int64_t fosc_hz) {
    return muldiv_up(milliperiods, LCD_S / 1000, fosc_hz);
}

bool lcd_blink_is_dark(lcd_ps since, lcd_ps half) {
    lcd_ps phase = since % (2 * half);
    return (phase < 0 ? phase + 2 * half : phase) < half;
}

lcd_ps lcd_tick_to_time(int64_t index, int64_t hz) {
    wide_int time = (wide_int)index * LCD_S / hz;
    return time > LCD_TIME_MAX ? LCD_NEVER : (lcd_ps)time;
}

int64_t lcd_time_to_tick(lcd_ps time, int64_t hz) {
    return muldiv_up(time, hz, LCD_S);
}

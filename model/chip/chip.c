#include "chip.h"

lcd_ps lcd_ic_get_execution_time(const lcd_ic *ic, lcd_execution_class execution_class) {
    return execution_class == LCD_EXECUTION_LONG   ? ic->exec_long
           : execution_class == LCD_EXECUTION_DATA ? lcd_ic_get_data_time(ic)
                                                   : ic->exec_short;
}

void lcd_chip_init(lcd_chip *chip, const lcd_ic *ic, int64_t fosc_hz) {
    *chip = (lcd_chip){
        .timing = {.address_lag = lcd_milliperiods_to_time(ic->address_lag_milliperiods, fosc_hz),
                   .read_delay = ic->read_delay,
                   .read_hold = ic->read_hold},
        .busy_until = -LCD_TIME_MAX,
        .old_address_until = -LCD_TIME_MAX,
        .output_release = -LCD_TIME_MAX};
    for (lcd_execution_class i = 0; i < LCD_EXECUTION_CLASSES; i++)
        chip->timing.execution[i] = lcd_scale_time(ic, lcd_ic_get_execution_time(ic, i), fosc_hz);
    lcd_core_init(&chip->core);
}

void lcd_chip_set_busy(lcd_chip *chip, lcd_ps start, lcd_execution_class execution_class) {
    bool has_lag = execution_class == LCD_EXECUTION_DATA && chip->timing.address_lag > 0;
    chip->busy_until = start + chip->timing.execution[execution_class];
    chip->old_address_until = has_lag ? chip->busy_until + chip->timing.address_lag : -LCD_TIME_MAX;
}

void lcd_chip_execute(lcd_chip *chip, lcd_ps now, lcd_op op, uint8_t byte) {
    if (op == LCD_OP_READ_STATUS)
        return;
    lcd_core *core = &chip->core;
    bool was_8bit = core->eight_bit;
    chip->old_address = core->address;
    if (op == LCD_OP_WRITE_DATA)
        lcd_core_write(core, byte);
    else if (op == LCD_OP_READ_DATA)
        lcd_core_end_read(core);
    else
        lcd_core_execute_instruction(core, byte);
    chip->just_selected_4bit = was_8bit && !core->eight_bit;
    lcd_chip_set_busy(chip, now, lcd_op_get_execution_class(op));
}

/* The address counter is updated after the busy flag clears (HD44780U figure 10). */
static uint8_t get_status(const lcd_chip *chip, lcd_ps time) {
    uint8_t address = time < chip->old_address_until ? chip->old_address : chip->core.address;
    return address | (lcd_chip_is_busy(chip, time) ? LCD_BUSY_FLAG : 0);
}

lcd_drive lcd_chip_sample_output(lcd_chip *chip, lcd_ps time, bool rs) {
    /* The second nibble comes from the byte that was sampled for the first. */
    if (!chip->low_nibble_next || chip->first_address != (LCD_RW | (rs ? LCD_RS : 0)))
        chip->read_byte = rs ? lcd_core_peek_data(&chip->core) : get_status(chip, time);
    if (chip->core.eight_bit)
        return (lcd_drive){LCD_DB, chip->read_byte};
    return (lcd_drive){LCD_DB_HIGH,
                       (uint8_t)(chip->read_byte << (chip->low_nibble_next ? 4 : 0) & 0xF0)};
}

void lcd_chip_begin_read(lcd_chip *chip, lcd_ps now, bool rs) {
    chip->output = lcd_chip_sample_output(chip, now, rs);
    chip->output_valid = now + chip->timing.read_delay;
    chip->output_release = LCD_NEVER;
}

void lcd_chip_release_bus(lcd_chip *chip) {
    chip->output = (lcd_drive){};
    chip->output_release = -LCD_TIME_MAX;
}

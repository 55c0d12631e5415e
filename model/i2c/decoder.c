#include "decoder.h"

#include <stdio.h>

static void reset_timing(lcd_i2c_timing *timing) {
    timing->byte.length = LCD_NEVER;
    for (unsigned i = 0; i < LCD_I2C_INTERVALS; i++)
        timing->shortest[i].length = LCD_NEVER;
}

void lcd_i2c_init(lcd_i2c_bus *bus, bool scl, bool sda) {
    *bus = (lcd_i2c_bus){.scl = scl,
                         .sda = sda,
                         .rise = LCD_NEVER,
                         .fall = LCD_NEVER,
                         .sda_change = LCD_NEVER,
                         .start = LCD_NEVER,
                         .stop = LCD_NEVER};
    reset_timing(&bus->timing);
    reset_timing(&bus->ended);
}

static void update_minimum(lcd_i2c_span *span, lcd_ps since, lcd_ps time) {
    if (since != LCD_NEVER && time - since < span->length)
        *span = (lcd_i2c_span){time - since, time};
}

static void measure_interval(lcd_i2c_bus *bus, lcd_i2c_interval interval, lcd_ps since,
                             lcd_ps time) {
    update_minimum(&bus->timing.shortest[interval], since, time);
}

/* Handles a START or STOP: a change of SDA while SCL is high. An incomplete byte is discarded. */
static lcd_i2c_step on_condition(lcd_i2c_bus *bus, lcd_ps time) {
    bool is_stop = bus->sda;
    if (is_stop && !bus->in_transfer)
        return LCD_I2C_NO_EVENT;
    if (is_stop)
        measure_interval(bus, LCD_I2C_STOP_SETUP, bus->rise, time);
    bus->ended = bus->timing;
    /* One rise of SCL belongs to the condition itself. */
    bus->ended.has_truncated_byte = bus->bits > 1;
    reset_timing(&bus->timing);
    if (!is_stop && bus->in_transfer)
        measure_interval(bus, LCD_I2C_START_SETUP, bus->rise, time);
    else if (!is_stop)
        measure_interval(bus, LCD_I2C_BUS_FREE, bus->stop, time);

    *(is_stop ? &bus->stop : &bus->start) = time;
    bus->in_transfer = !is_stop;
    bus->bits = 0;
    bus->event =
        (lcd_i2c_event){.start = time, .end = time, .kind = is_stop ? LCD_I2C_STOP : LCD_I2C_START};
    return LCD_I2C_EVENT;
}

static void store_byte(lcd_i2c_event *event, uint8_t byte) {
    event->kind = event->kind == LCD_I2C_START ? LCD_I2C_ADDRESS : LCD_I2C_DATA;
    event->byte = byte;
    if (event->kind == LCD_I2C_ADDRESS) {
        event->address = byte >> 1;
        event->is_read = byte & 1;
    }
}

static lcd_i2c_step on_rise(lcd_i2c_bus *bus, lcd_ps time) {
    bus->rise = time;
    measure_interval(bus, LCD_I2C_LOW, bus->fall, time);
    measure_interval(bus, LCD_I2C_DATA_SETUP, bus->sda_change, time);
    if (bus->bits == 8) {
        bus->bits = 0;
        bus->event.end = time;
        bus->event.acknowledged = !bus->sda;
        update_minimum(&bus->timing.byte, bus->event.start, time);
        return LCD_I2C_EVENT;
    }
    if (bus->bits == 0)
        bus->event.start = time;
    bus->shifted = (uint8_t)(bus->shifted << 1 | bus->sda);
    if (++bus->bits == 8)
        store_byte(&bus->event, bus->shifted);
    return LCD_I2C_NO_EVENT;
}

static lcd_i2c_step on_fall(lcd_i2c_bus *bus, lcd_ps time) {
    if (bus->start == LCD_NEVER)
        measure_interval(bus, LCD_I2C_HIGH, bus->rise, time);
    measure_interval(bus, LCD_I2C_START_HOLD, bus->start, time);
    bus->start = LCD_NEVER;
    bus->fall = time;
    return LCD_I2C_FALL;
}

lcd_i2c_step lcd_i2c_decode_change(lcd_i2c_bus *bus, lcd_ps time, bool scl, bool sda) {
    bool scl_changed = scl != bus->scl;
    bool sda_changed = sda != bus->sda;
    bus->scl = scl;
    bus->sda = sda;
    if (sda_changed && scl && !scl_changed)
        return on_condition(bus, time);
    if (sda_changed)
        bus->sda_change = time;
    if (!scl_changed || !bus->in_transfer)
        return LCD_I2C_NO_EVENT;
    return scl ? on_rise(bus, time) : on_fall(bus, time);
}

lcd_i2c_text lcd_i2c_describe(const lcd_i2c_event *event) {
    lcd_i2c_text out;
    const char *suffix = event->acknowledged ? "" : ", no ACK";
    if (event->kind == LCD_I2C_ADDRESS)
        (void)snprintf(out.text, sizeof out.text, "%s 0x%02X%s",
                       event->is_read ? "read from" : "write to", event->address, suffix);
    else if (event->kind == LCD_I2C_DATA)
        (void)snprintf(out.text, sizeof out.text, "0x%02X%s", event->byte, suffix);
    else
        (void)snprintf(out.text, sizeof out.text, event->kind == LCD_I2C_START ? "START" : "STOP");
    return out;
}

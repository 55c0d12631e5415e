/* Turns pin changes into strobes, and measures the intervals of the bus timing table. */
#include "internal.h"

void lcd_bus_init(lcd_model *model) {
    model->bus = (lcd_bus_state){
        .rise = LCD_NEVER,
        .fall = LCD_NEVER,
        .address_change = LCD_NEVER,
        .db_change = {LCD_NEVER, LCD_NEVER},
        .in_first_strobe = true,
        .rs_rise = -LCD_TIME_MAX,
        .rs_fall = -LCD_TIME_MAX,
    };
}

void lcd_bus_resume(lcd_model *model) {
    lcd_bus_state before = model->bus;
    lcd_bus_init(model);
    lcd_chip_release_bus(&model->chip);
    model->bus.lines_driven = before.lines_driven;
    model->bus.changed_pins = LCD_DB | LCD_ADDRESS_PINS;
    model->bus.has_edge_times = before.has_edge_times;
    model->bus.in_first_strobe = before.in_first_strobe;
}

/* Returns the data lines of the current bus mode. */
static uint8_t get_active_lines(const lcd_model *model) {
    return model->chip.core.eight_bit ? LCD_DB : LCD_DB_HIGH;
}

static void check_e_held(lcd_model *model, lcd_pins pins) {
    /* Every read over I²C holds E high for a long time, so the backpack checks e-held itself. */
    if ((pins.level & LCD_ADDRESS_PINS) == LCD_RW && !(model->config.source.wired & LCD_SDA))
        lcd_check_time_since(model, LCD_INTERVAL_E_HELD, model->bus.rise);
}

static lcd_interval get_addr_setup_interval(const lcd_model *model) {
    return model->chip.core.eight_bit ? LCD_INTERVAL_ADDR_SETUP : LCD_INTERVAL_ADDR_SETUP_4BIT;
}

static inline void record_pulse(lcd_model *model, lcd_pulse_widths *widths, lcd_ps since) {
    if (since == LCD_NEVER || lcd_is_startup_strobe(model))
        return;
    widths->count++;
    if (model->now - since < widths->second_shortest)
        lcd_pulses_record_width(model, widths, model->now - since);
}

static lcd_ps get_last_db_change(const lcd_bus_state *bus, uint8_t lines) {
    lcd_ps low = bus->db_change[0];
    lcd_ps high = bus->db_change[1];
    if (!(lines & LCD_DB_LOW) || low == LCD_NEVER)
        return high;
    return high == LCD_NEVER || low > high ? low : high;
}

static void begin_read(lcd_model *model) {
    lcd_chip_begin_read(&model->chip, model->now, model->pins.level & LCD_RS);
    model->bus.read_start = model->now;
    model->bus.read_contended = false;
}

static LCD_NOINLINE void on_rise(lcd_model *model) {
    lcd_bus_state *bus = &model->bus;
    if (model->results.strobes > 0)
        bus->in_first_strobe = false;
    model->transfer.has_last = false;
    lcd_check_time_since(model, LCD_INTERVAL_E_CYCLE, bus->rise);
    lcd_check_time_since(model, LCD_INTERVAL_E_LOW, bus->fall);
    lcd_check_time_since(model, get_addr_setup_interval(model), bus->address_change);
    record_pulse(model, &model->diagnostics.pulses.low, bus->fall);
    bus->rise = model->now;
    bus->e_high = true;
    if (model->pins.level & LCD_RW)
        begin_read(model);
}

static LCD_NOINLINE void on_fall(lcd_model *model, const lcd_pins *latched) {
    lcd_bus_state *bus = &model->bus;
    bool timed = bus->rise != LCD_NEVER;
    bool read = latched->level & LCD_RW;
    uint8_t written_lines = read ? 0 : get_active_lines(model);

    lcd_check_time_since(model, read ? LCD_INTERVAL_E_WIDTH_READ : LCD_INTERVAL_E_WIDTH, bus->rise);
    if (timed && !read)
        lcd_check_time_since(model, LCD_INTERVAL_DATA_SETUP,
                             get_last_db_change(bus, written_lines));
    record_pulse(model, &model->diagnostics.pulses.high, bus->rise);
    check_e_held(model, *latched);
    if (lcd_get_unknown_pins(*latched) & (LCD_ADDRESS_PINS | LCD_OE | written_lines))
        lcd_check_latched_levels(model, *latched, written_lines);
    lcd_chip_end_read(&model->chip, model->now);

    bus->e_high = false;
    bus->address_hold_open = timed;
    bus->data_hold_open = timed ? written_lines : 0;
    model->results.strobes++;

    /* A line that is x or z reads as 1, because of the pull-ups. */
    uint8_t db = (uint8_t)(latched->level | lcd_get_unknown_pins(*latched));
    lcd_strobe strobe = {
        .rise = timed ? bus->rise : model->now,
        .timed = timed,
        .address = latched->level & LCD_ADDRESS_PINS,
        .db = read ? lcd_resolve_read_data(model, bus->wire, model->chip.output.level) : db,
        .wire = bus->wire,
        .sampled = bus->read_start,
        .wire_ready = read && lcd_wire_shows_ready(model)};
    lcd_transfer_process_strobe(model, &strobe);
    bus->fall = model->now;
}

static inline void on_address_change(lcd_model *model, uint16_t changed) {
    lcd_bus_state *bus = &model->bus;
    if (changed & LCD_RS)
        *(model->pins.level & LCD_RS ? &bus->rs_rise : &bus->rs_fall) = model->now;
    if (bus->e_high) {
        if (bus->rise != LCD_NEVER)
            lcd_check_interval(model, get_addr_setup_interval(model), bus->rise - model->now);
        if (model->pins.level & LCD_RW)
            begin_read(model);
        else
            lcd_chip_end_read(&model->chip, model->now);
    } else if (bus->address_hold_open) {
        lcd_check_time_since(model, LCD_INTERVAL_ADDR_HOLD, bus->fall);
    }
    bus->address_hold_open = false;
    bus->address_change = model->now;
}

static inline void on_db_change(lcd_model *model, uint16_t changed) {
    lcd_bus_state *bus = &model->bus;
    if (changed & bus->data_hold_open) {
        bus->data_hold_open = 0;
        lcd_check_time_since(model, LCD_INTERVAL_DATA_HOLD, bus->fall);
        /* A change in the same sample as the fall of E may have preceded the fall. */
        if (model->now == bus->fall && model->config.source.sample_period > 0)
            lcd_mark_undecided(model, LCD_RULE_DATA_SETUP, "DB changes in the sample of E's fall");
    }
    if (changed & LCD_DB_LOW)
        bus->db_change[0] = model->now;
    if (changed & LCD_DB_HIGH)
        bus->db_change[1] = model->now;
}

static LCD_NOINLINE void on_other_pin_change(lcd_model *model, uint16_t changed) {
    if (changed & LCD_ADDRESS_PINS)
        on_address_change(model, changed);
    if (changed & LCD_DB)
        on_db_change(model, changed);
}

static bool is_long_after_change_with_e_high(const lcd_model *model) {
    return model->bus.e_high && model->now - model->bus.last_change >= LCD_MIN_BYTE_TIME;
}

static void set_initial_levels(lcd_model *model) {
    lcd_bus_state *bus = &model->bus;
    bus->has_initial_levels = true;
    bus->last_change = model->now;
    bus->e_high = model->pins.level & LCD_E;
    if (bus->e_high && (model->pins.level & LCD_RW))
        begin_read(model);
}

/* Within one timestamp, a fall of E is processed first and a rise last. The other pins then have 0
 * ns of hold or setup time, and a fall latches the levels in `before`. */
static void dispatch_edges(lcd_model *model, lcd_pins before) {
    lcd_bus_state *bus = &model->bus;
    lcd_pins pins = model->pins;
    uint16_t changed = (pins.level ^ before.level) | (pins.x ^ before.x) | (pins.z ^ before.z);
    bool e_known = !(lcd_get_unknown_pins(pins) & LCD_E);
    bool e_high = pins.level & LCD_E;

    if (!e_known && bus->e_had_level && !(lcd_get_unknown_pins(before) & LCD_E))
        lcd_report_rule(model, LCD_RULE_UNKNOWN_LEVEL, LCD_E);
    if (is_long_after_change_with_e_high(model))
        lcd_enable_high_record_value(model, before);
    if (changed)
        bus->last_change = model->now;
    if (e_known && !e_high && bus->e_high)
        on_fall(model, &before);
    bus->changed_pins |= changed;
    on_other_pin_change(model, changed);
    if (e_high && !bus->e_high)
        on_rise(model);
}

static LCD_NOINLINE void apply_any_change(lcd_model *model, const lcd_pins *source_pins) {
    lcd_bus_state *bus = &model->bus;
    lcd_pins pins = *source_pins;
    lcd_pins before = model->pins;
    model->pins = lcd_apply_wiring(pins, model->config.source.wired);
    if (bus->has_initial_levels)
        dispatch_edges(model, before);
    else
        set_initial_levels(model);
    if (pins.level & LCD_RW)
        lcd_reads_record_wire(model, bus->wire, pins);
    bus->wire = pins;
    bus->e_had_level |= !(lcd_get_unknown_pins(model->pins) & LCD_E);
    if (model->now < model->chip.output_release)
        lcd_check_contention(model);
    uint8_t new_lines = LCD_DB & (uint8_t)~(lcd_get_unknown_pins(model->pins) | bus->lines_driven);
    if (new_lines != 0)
        lcd_record_driven_lines(model, new_lines);
    unsigned special_pins = lcd_get_unknown_pins(model->pins) | LCD_RW | LCD_OE;
    bool is_writing = new_lines == 0 && !(pins.level & LCD_RW);
    bus->fast_path_pins = is_writing ? model->config.source.wired & (uint16_t)~special_pins : 0;
}

void lcd_bus_apply_change(lcd_model *model, const lcd_pins *pins) {
    lcd_bus_state *bus = &model->bus;
    uint16_t changed = pins->level ^ bus->wire.level;
    if (changed == 0 || (changed & ~bus->fast_path_pins) || pins->x != bus->wire.x ||
        pins->z != bus->wire.z || (changed & LCD_E && changed != LCD_E) ||
        model->now < model->chip.output_release || is_long_after_change_with_e_high(model)) {
        apply_any_change(model, pins);
        return;
    }
    /* The fast path, for a write in which either E or other pins change between 0 and 1. */
    bus->wire = *pins;
    model->pins.level ^= changed;
    bus->last_change = model->now;
    bus->changed_pins |= changed;
    if (changed != LCD_E)
        on_other_pin_change(model, changed);
    else if (bus->e_high)
        on_fall(model, &model->pins);
    else
        on_rise(model);
}

void lcd_bus_finish(lcd_model *model) {
    if (model->bus.e_high)
        check_e_held(model, model->pins);
    model->bus.in_first_strobe = false;
}

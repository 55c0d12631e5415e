#include "tests/frontends/i2c_bus.h"

#include "tables/tables.h"

enum { LINES = LCD_SCL | LCD_SDA, RATED_HZ = 100000 };

i2c_bus_state i2c;

static uint16_t driven_levels;
static uint16_t backpack_pull_down;
static uint32_t stretch_left;
static lcd_ps last_rise;

void i2c_start(int unit) {
    i2c_disconnect_backpack();
    bench_start_without_lcd(unit);
    i2c = (i2c_bus_state){.levels = LINES, .shortest_period = LCD_NEVER};
    bench.in->db = LINES;
    bench.in->backlight = 1;
    stretch_left = 0;
    last_rise = -LCD_S;
}

void i2c_connect_backpack(size_t ic_index) {
    lcd_settings settings = {.backpack_name = "pcf8574",
                             .address = (uint8_t)bench.parameters.address};
    lcd_ic ic;
    ASSERT_OK(lcd_get_builtin_ic(ic_index % lcd_get_ic_count(), &ic, &error));
    settings.ic_name = ic.name;
    settings.fosc_hz = ic.fosc_min_hz;
    settings.size = bench.parameters.rows == 4   ? "16x4"
                    : bench.parameters.rows == 2 ? "16x2"
                    : bench.parameters.split     ? "16x1"
                                                 : "16x1-linear";
    ASSERT_OK(lcd_settings_load(&settings, &error));
    i2c.session = lcd_session_create(&settings, "lcd_i2c");
    i2c.connected_at = bench_get_time();
    lcd_source source = {.wired = LINES, .power_on_known = true};
    ASSERT_OK(lcd_session_begin(i2c.session, &source, LCD_START_COLD, &error));
    driven_levels = UINT16_MAX;
}

void i2c_disconnect_backpack(void) {
    if (i2c.session)
        lcd_session_free(i2c.session);
    i2c.session = nullptr;
    backpack_pull_down = 0;
}

static void update_backpack(uint16_t levels) {
    lcd_port *port = i2c.session->port;
    lcd_ps now = bench_get_time() - i2c.connected_at;
    REQUIRE(lcd_port_set_pins(port, now, (lcd_pins){.level = levels}) &&
                lcd_port_advance(port, now),
            "time ran backwards");
    lcd_driven driven = lcd_port_get_driven_pins(port);
    backpack_pull_down = driven.mask & (uint16_t)~driven.level;
    driven_levels = levels;
}

void i2c_tick(void) {
    bench.ticks++;
    bench_apply_edge();
    uint16_t levels = (uint16_t)(LINES & ~(bench.out->pins | i2c.held_low));
    if (bench.out->pins & LCD_SCL)
        stretch_left = bench_get_random(i2c.max_stretch + 1);
    else if (stretch_left > 0)
        stretch_left--, levels &= LCD_SDA;
    if (i2c.session && levels != driven_levels)
        update_backpack(levels);

    if (levels & ~i2c.levels & LCD_SCL) {
        if (bench_get_time() - last_rise < i2c.shortest_period)
            i2c.shortest_period = bench_get_time() - last_rise;
        last_rise = bench_get_time();
        i2c.clocks++;
    }
    i2c.levels = levels & (uint16_t)~backpack_pull_down;
    bench.in->db = i2c.drops_acks ? levels : i2c.levels;
}

void i2c_run(lcd_ps duration) {
    for (int64_t end = lcd_time_to_tick(bench_get_time() + duration, bench.parameters.clk_hz);
         bench.ticks < end;)
        i2c_tick();
}

void i2c_run_until_idle(void) {
    for (int64_t limit = bench.ticks + bench.parameters.clk_hz; bench.out->busy; i2c_tick())
        REQUIRE(bench.ticks < limit, "timeout: busy is still high after 1 s");
}

void i2c_pulse_input(uint32_t *input) {
    *input = 1;
    i2c_tick();
    *input = 0;
}

void i2c_write(uint32_t flags, const char *bytes) {
    int64_t limit = bench.ticks + bench.parameters.clk_hz;
    for (bench.in->write_valid = 1; *bytes; bytes += bench.sampled.write_ready) {
        REQUIRE(bench.ticks < limit, "timeout: a byte was not accepted within 1 s");
        bench.in->data = flags | (uint8_t)*bytes;
        i2c_tick();
    }
    bench.in->write_valid = 0;
    bench.in->data = bench_get_random(UINT32_MAX);
}

void i2c_expect_text(const char *text) {
    lcd_port_advance(i2c.session->port, bench_get_time() - i2c.connected_at);
    lcd_screen screen = lcd_session_get_screen(i2c.session);
    char actual[LCD_ROW_TEXT_SIZE];
    lcd_screen_format_row(&screen, 0, actual);
    size_t length = strlen(text);
    REQUIRE(strncmp(actual, text, length) == 0 &&
                strspn(actual + length, " ") == strlen(actual + length),
            "the screen shows '%s', expected '%s'", actual, text);
}

void i2c_expect_no_findings(lcd_rule_set waived) {
    lcd_session_end(i2c.session);
    bool is_over_rating = i2c.shortest_period < LCD_S / RATED_HZ;
    waived |= is_over_rating ? LCD_RULE_BIT(LCD_RULE_I2C_RATE) : 0;
    for (size_t i = 0; i < lcd_session_get_ic_count(i2c.session); i++) {
        lcd_outcome outcome = lcd_session_get_outcome(i2c.session, i);
        ck_assert_uint_gt(outcome.results->transactions, 0);
        for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
            const lcd_rule_result *tally = &outcome.results->rules[rule];
            REQUIRE(tally->count == 0 || (waived & LCD_RULE_BIT(rule)), "%s at %s on the %s: %s",
                    lcd_rule_get_info(rule)->name, lcd_describe_time(tally->first.time).text,
                    outcome.config->ic.name,
                    lcd_describe_finding(outcome.config, &tally->first).text);
        }
    }
    i2c_disconnect_backpack();
}

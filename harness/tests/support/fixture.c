#include "tests/support/fixture.h"

#include "tables/tables.h"
#include "tests/support/suite.h"

#include <ctype.h>

session_fixture fixture_create(const char *module) {
    lcd_settings settings = {0};
    if (isdigit((unsigned char)*module))
        ASSERT_OK(lcd_generic_module(nullptr, module, &settings.module, &error));
    else
        ASSERT_OK(lcd_load_module(module, &settings.module, &error));
    return (session_fixture){
        .session = lcd_session_create(&settings, "scene"),
        .source = {.wired = LCD_E | LCD_RS | LCD_RW | LCD_DB, .power_on_known = true}};
}

void fixture_begin(session_fixture *fixture, lcd_output *output) {
    if (output)
        lcd_session_add_output(fixture->session, output);
    ASSERT_OK(lcd_session_begin(fixture->session, &fixture->source, LCD_START_COLD, &error));
    fixture_set_pins(fixture, 0, 0);
}

void fixture_initialize_display(session_fixture *fixture, lcd_output *output) {
    fixture_begin(fixture, output);
    fixture_wait(fixture, 50 * LCD_MS);
    fixture_send_command(
        fixture,
        lcd_glass_has_two_lines(&lcd_session_get_config(fixture->session)->glass) ? 0x38 : 0x30);
    fixture_send_command(fixture, 0x0C);
}

void fixture_wait(session_fixture *fixture, lcd_ps duration) {
    fixture->now += duration;
    if (duration > 0 && !lcd_port_advance(fixture->session->port, fixture->now - 1))
        ck_abort_msg("time is out of range");
}

void fixture_set_pins(session_fixture *fixture, unsigned level, lcd_ps duration) {
    fixture->level = (uint16_t)level;
    if (!lcd_port_set_pins(fixture->session->port, fixture->now,
                           (lcd_pins){.level = fixture->level}))
        ck_abort_msg("time is out of range");
    fixture_wait(fixture, duration);
}

void fixture_send_strobe(session_fixture *fixture, unsigned level) {
    fixture_set_pins(fixture, level, FIXTURE_SETUP_PS);
    fixture_set_pins(fixture, level | LCD_E, FIXTURE_E_WIDTH_PS);
    fixture_set_pins(fixture, level, 0);
}

void fixture_send_command(session_fixture *fixture, uint8_t byte) {
    fixture_send_strobe(fixture, LCD_OE | byte);
    fixture_wait(fixture, byte < 4 ? 3 * LCD_MS : 100 * LCD_US);
}

void fixture_send_data(session_fixture *fixture, uint8_t byte) {
    fixture_send_strobe(fixture, LCD_OE | LCD_RS | byte);
    fixture_wait(fixture, 100 * LCD_US);
}

void fixture_send_text(session_fixture *fixture, const char *codes) {
    for (; *codes; codes++)
        fixture_send_data(fixture, (uint8_t)*codes);
}

bool fixture_finish(session_fixture *fixture) {
    lcd_port_advance(fixture->session->port, fixture->now);
    bool ok = lcd_session_finish(fixture->session, &error);
    lcd_session_free(fixture->session);
    fixture->session = nullptr;
    return ok;
}

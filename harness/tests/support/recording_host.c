#include "tests/support/recording_host.h"

#include "base/memory.h"
#include "tests/support/suite.h"
#include "tests/support/trace_tools.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

constexpr size_t MAX_CHANGE_COUNT = 1 << 16;

recording_host bus_create(bool is_8bit, bool is_polled) {
    lcd_settings settings = {.skip_other_ics = true};
    ASSERT_OK(lcd_settings_load(&settings, &error));
    recording_host host = {.session = lcd_session_create(&settings, "host"),
                           .is_8bit = is_8bit,
                           .is_polled = is_polled,
                           .changes = lcd_allocate(MAX_CHANGE_COUNT, sizeof(recorded_change))};
    lcd_source source = {.wired =
                             LCD_E | LCD_RS | LCD_RW | LCD_OE | (is_8bit ? LCD_DB : LCD_DB_HIGH),
                         .power_on_known = true};
    ASSERT_OK(lcd_session_begin(host.session, &source, LCD_START_COLD, &error));
    bus_set_pins(&host, 0, 50 * LCD_MS);
    return host;
}

void bus_free(recording_host *host) {
    lcd_session_free(host->session);
    free(host->changes);
}

static uint16_t record_bus(recording_host *host, lcd_ps time) {
    lcd_port_advance(host->session->port, time);
    uint16_t level = lcd_port_read(host->session->port);
    if (host->change_count == MAX_CHANGE_COUNT)
        ck_abort_msg("the recording exceeds %zu changes", MAX_CHANGE_COUNT);
    host->changes[host->change_count++] = (recorded_change){time, level};
    return level;
}

void bus_advance_time(recording_host *host, lcd_ps duration) {
    host->now += duration;
    lcd_port_advance(host->session->port, host->now);
}

void bus_set_pins(recording_host *host, unsigned level, lcd_ps duration) {
    lcd_pins pins = {.level = (uint16_t)(level & LCD_RW ? level : level | LCD_OE)};
    lcd_port_set_pins(host->session->port, host->now, pins);
    record_bus(host, host->now);
    bus_advance_time(host, duration);
}

uint8_t bus_send_strobe(recording_host *host, unsigned level) {
    bus_set_pins(host, level, LCD_US);
    bus_set_pins(host, level | LCD_E, 400 * LCD_NS);
    uint8_t data = (uint8_t)record_bus(host, host->now);
    bus_advance_time(host, 600 * LCD_NS);
    bus_set_pins(host, level, LCD_US);
    return data;
}

uint8_t bus_read_status(recording_host *host) {
    uint8_t first = bus_send_strobe(host, LCD_RW);
    return host->is_8bit ? first : (first & LCD_DB_HIGH) | bus_send_strobe(host, LCD_RW) >> 4;
}

void bus_write_byte(recording_host *host, bool is_data, uint8_t byte) {
    unsigned address = is_data ? LCD_RS : 0;
    while (host->is_polled && (bus_read_status(host) & LCD_BUSY_FLAG))
        bus_advance_time(host, 200 * LCD_US);
    bus_advance_time(host, 20 * LCD_US);
    bus_send_strobe(host, address | (host->is_8bit ? byte : byte & LCD_DB_HIGH));
    if (!host->is_8bit)
        bus_send_strobe(host, address | (byte << 4 & LCD_DB_HIGH));
    bus_advance_time(host, !host->is_polled && !is_data && byte < 4 ? 3 * LCD_MS : 90 * LCD_US);
}

void bus_write_instructions(recording_host *host, const char *instructions) {
    for (; *instructions; instructions++)
        bus_write_byte(host, false, (uint8_t)*instructions);
}

void bus_write_text(recording_host *host, const char *text) {
    for (; *text; text++)
        bus_write_byte(host, true, (uint8_t)*text);
}

void bus_reset_module(recording_host *host) {
    for (unsigned i = 0; i < (host->is_8bit ? 3U : 4U); i++) {
        bus_send_strobe(host, i < 3 ? 0x30 : 0x20);
        bus_advance_time(host, i == 0 ? 5 * LCD_MS : 200 * LCD_US);
    }
    bus_write_byte(host, false, host->is_8bit ? 0x38 : 0x28);
}

static void write_csv_row(FILE *file, const recording_host *host, lcd_ps time, unsigned level) {
    (void)fprintf(file, "%" PRId64 ".%09" PRId64 ",%d,%d,%d", time / LCD_S, time % LCD_S / LCD_NS,
                  !!(level & LCD_RS), !!(level & LCD_RW), !!(level & LCD_E));
    for (unsigned line = host->is_8bit ? 0 : 4; line < 8; line++)
        (void)fputs(level >> line & 1 ? ",1" : ",0", file);
    (void)fputc('\n', file);
}

lcd_session *bus_check_capture(const recording_host *host, lcd_ps start_time, lcd_ps end_time) {
    const char *path = get_scratch_path("capture.csv");
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    (void)fprintf(file, "Time [s],RS,RW,E,%sDB4,DB5,DB6,DB7\n",
                  host->is_8bit ? "DB0,DB1,DB2,DB3," : "");
    size_t index = 0;
    while (index + 1 < host->change_count && host->changes[index + 1].time <= start_time)
        index++;
    write_csv_row(file, host, 0, host->changes[index].level);
    for (; index + 1 < host->change_count && host->changes[index + 1].time < end_time; index++)
        write_csv_row(file, host, host->changes[index + 1].time - start_time,
                      host->changes[index + 1].level);
    write_csv_row(file, host, end_time - start_time, host->changes[index].level);
    ck_assert_int_eq(fclose(file), 0);

    trace_outcome outcome;
    read_trace(path, (trace_options){}, &outcome);
    if (outcome.ok)
        return outcome.session;
    lcd_session_free(outcome.session);
    return nullptr;
}

/* An independent copy of the datasheet values, which detects a typing error in a table. */
#include "tables/tables.h"
#include "tests/support/suite.h"

#include <string.h>

/* ROM indices: the two with C enumerators come first, then the rest in order of name. */
#define CYRILLIC ((lcd_rom)3)

static const struct {
    const char *name;
    int bus_ns[10];
    int fosc_khz[3];
    int waits_us[7];
    int address_lag_milliperiods;
    bool warns_e_held;
} ics[] = {
    {"ST7066U",
     {1200, 140, 25, 0, 0, 10, 40, 10, 100, 10},
     {270, 190, 350},
     {1520, 37, 80, 40000, 40000, 4100, 100},
     0,
     true},
    {"NT3881D",
     {500, 300, 25, 60, 100, 10, 100, 10, 190, 20},
     {250, 190, 350},
     {1640, 40, 0, 10000, 15000, 4100, 100},
     0,
     false},
    {"HD44780U",
     {500, 230, 20, 40, 40, 10, 80, 10, 160, 5},
     {270, 190, 350},
     {1520, 37, 0, 10000, 15000, 4100, 100},
     1500,
     false},
    {"HD44780U-3V",
     {1000, 450, 25, 60, 60, 20, 195, 10, 360, 5},
     {270, 190, 350},
     {1520, 37, 0, 40000, 40000, 4100, 100},
     1500,
     false},
    {"KS0066U",
     {500, 230, 20, 40, 40, 10, 80, 10, 120, 5},
     {270, 190, 350},
     {1530, 39, 0, 30000, 30000, 4100, 100},
     0,
     false},
    {"SPLC780D",
     {500, 230, 20, 40, 40, 10, 80, 10, 120, 5},
     {270, 190, 350},
     {1520, 38, 0, 15000, 15000, 4100, 100},
     0,
     false},
    {"ST7066U-3V",
     {1200, 460, 25, 0, 0, 10, 80, 10, 320, 10},
     {270, 190, 350},
     {1520, 37, 80, 40000, 40000, 4100, 100},
     0,
     true},
};

static void assert_values(const int64_t *actual, const int *expected, size_t count, int64_t unit) {
    for (size_t i = 0; i < count; i++)
        ck_assert_int_eq(actual[i], expected[i] * unit);
}

START_TEST(test_ic_timing_matches_datasheet) {
    lcd_ic ic;
    ASSERT_OK(lcd_load_ic(ics[_i].name, &ic, &error));
    ck_assert_str_eq(ic.name, ics[_i].name);
    assert_values((int64_t[]){ic.e_cycle, ic.e_width, ic.e_edge, ic.addr_setup, ic.addr_setup_4bit,
                              ic.addr_hold, ic.data_setup, ic.data_hold, ic.read_delay,
                              ic.read_hold},
                  ics[_i].bus_ns, 10, LCD_NS);
    assert_values((int64_t[]){ic.fosc_hz, ic.fosc_min_hz, ic.fosc_max_hz}, ics[_i].fosc_khz, 3,
                  1000);
    assert_values((int64_t[]){ic.exec_long, ic.exec_short, ic.bf_holdoff, ic.power_on,
                              ic.reset_power_on, ic.reset_wait_1, ic.reset_wait_2},
                  ics[_i].waits_us, 7, LCD_US);
    ck_assert_int_eq(ic.address_lag_milliperiods, ics[_i].address_lag_milliperiods);
    ck_assert_int_eq(lcd_milliperiods_to_time(ic.blink_milliperiods, 250000), 409600 * LCD_US);
    ck_assert_int_eq(ic.warns_e_held, ics[_i].warns_e_held);
}

/* Optional limits and logic levels. 0 means that the datasheet gives no value. */
static const struct {
    const char *name;
    int bus_ns[3];   /* E's width, E low, and E's width on a read */
    int waits_us[4]; /* Clear, an instruction, a character, and power-on */
    int mv[2];       /* VDD and VIH */
} additions[] = {
    {"ST7066U", {140, 0, 0}, {1520, 37, 0, 40000}, {5000, 3500}},
    {"NT3881D", {300, 0, 0}, {1640, 40, 0, 10000}, {5000, 2200}},
    {"HD44780U", {230, 0, 0}, {1520, 37, 0, 10000}, {5000, 2200}},
    {"HD44780U-3V", {450, 0, 0}, {1520, 37, 0, 40000}, {3300, 2310}},
    {"KS0066U", {230, 230, 0}, {1530, 39, 43, 30000}, {5000, 2200}},
    {"SPLC780D", {230, 0, 0}, {1520, 38, 0, 15000}, {5000, 2500}},
    {"ST7066U-3V", {460, 0, 480}, {1520, 37, 0, 40000}, {3300, 2310}},
};

START_TEST(test_ic_levels_and_optional_limits_match_datasheet) {
    lcd_ic ic;
    ASSERT_OK(lcd_load_ic(additions[_i].name, &ic, &error));
    assert_values((int64_t[]){ic.e_width, ic.e_low, ic.e_width_read}, additions[_i].bus_ns, 3,
                  LCD_NS);
    assert_values((int64_t[]){ic.exec_long, ic.exec_short, ic.exec_data, ic.power_on},
                  additions[_i].waits_us, 4, LCD_US);
    assert_values((int64_t[]){ic.vdd_mv, ic.vih_mv}, additions[_i].mv, 2, 1);
    ck_assert_int_eq(ic.ready_delay_milliperiods, strcmp(ic.name, "KS0066U") == 0 ? 500 : 0);
    ck_assert_int_eq(ic.warns_early_status_read, strstr(ic.name, "ST7066U") != nullptr);
}

/* Outline, viewing area, active area, character, and its pitch across. */
static const struct {
    const char *name;
    const char *ic;
    lcd_glass glass;
    int sizes_um[9];
    int response_ms[2];
    /* The vertical character pitch if the datasheet gives it; otherwise the dot size and pitch. */
    int pitch_down_um;
    int dots_um[4];
} modules[] = {
    {"NPC1602WRP-FWA-I",
     "ST7066U",
     {16, 2, false, LCD_ROM_A00},
     {84000, 44000, 66000, 16000, 56200, 11500, 2950, 5550, 3550},
     {70, 30},
     5950,
     {0}},
    {"NPC1602WRP-JWT-I",
     "ST7066U",
     {16, 2, false, LCD_ROM_A00},
     {85000, 30000, 66000, 16000, 56200, 11500, 2950, 5550, 3550},
     {80, 220},
     5950,
     {0}},
    {"NPC2002WRP-BWA-I",
     "ST7066U",
     {20, 2, false, LCD_ROM_A00},
     {116000, 37000, 85000, 18500, 73500, 11500, 3200, 5550, 3700},
     {53, 33},
     5950,
     {0}},
    {"PC1601LRS-EWA-H-Q",
     "ST7066U",
     {16, 1, true, LCD_ROM_A00},
     {80000, 36000, 65000, 16000, 59620, 6560, 3070, 6560, 3770},
     {150, 300},
     0,
     {550, 750, 630, 830}},
    {"PC1602LRS-LNH-H",
     "NT3881D",
     {16, 2, false, CYRILLIC},
     {122000, 44000, 99000, 24000, 94840, 20000, 4840, 9220, 6000},
     {150, 330},
     0,
     {920, 1100, 980, 1160}},
};

START_TEST(test_module_dimensions_match_datasheet) {
    lcd_module m;
    const lcd_glass *glass = &modules[_i].glass;
    ASSERT_OK(lcd_load_module(modules[_i].name, &m, &error));
    ck_assert_str_eq(m.name, modules[_i].name);
    ck_assert_str_eq(m.ic.name, modules[_i].ic);
    ck_assert(m.glass.columns == glass->columns && m.glass.rows == glass->rows &&
              m.glass.split == glass->split && m.glass.rom == glass->rom);
    ck_assert_int_eq(m.negative, m.name[0] == 'N');
    ck_assert_int_eq(m.backlight, m.negative ? LCD_BACKLIGHT_WHITE : LCD_BACKLIGHT_YELLOW_GREEN);
    assert_values((int64_t[]){m.outline.width_um, m.outline.height_um, m.viewing_area.width_um,
                              m.viewing_area.height_um, m.active_area.width_um,
                              m.active_area.height_um, m.character.width_um, m.character.height_um,
                              m.character_pitch.width_um},
                  modules[_i].sizes_um, 9, 1);
    assert_values((int64_t[]){m.rise, m.fall}, modules[_i].response_ms, 2, LCD_MS);
    if (modules[_i].pitch_down_um != 0)
        ck_assert_int_eq(m.character_pitch.height_um, modules[_i].pitch_down_um);
    else
        assert_values((int64_t[]){m.dot.width_um, m.dot.height_um, m.dot_pitch.width_um,
                                  m.dot_pitch.height_um},
                      modules[_i].dots_um, 4, 1);
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_ic_levels_and_optional_limits_match_datasheet, additions);
    ADD_FOR_EACH(tests, test_ic_timing_matches_datasheet, ics);
    ADD_FOR_EACH(tests, test_module_dimensions_match_datasheet, modules);
}

/* Runs every vector under vectors/scenarios in each mode that it supports, and the limit
 * vectors. */
#include "tables/tables.h"
#include "tests/support/limit_vectors.h"
#include "tests/support/play.h"
#include "tests/support/suite.h"

#include <glob.h>
#include <stdlib.h>

static glob_t files;

/* A scenario must expect every hint that it produces, so a correct one produces none. */
static void assert_as_expected_and_free(lcd_session *session) {
    assert_passes(session);
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++)
        ck_assert_msg(lcd_session_get_results(session)->rules[rule].count == 0 ||
                          (session->settings.expected & LCD_RULE_BIT(rule)),
                      "%s: %s is not expected", session->name, lcd_rule_get_info(rule)->name);
    lcd_session_free(session);
}

typedef enum { ON_PINS, TIMED, POLLED } player;

static bool run_if_supported(const char *path, unsigned bus, player mode) {
    vector v;
    ASSERT_OK(vector_load(&v, path, &error));
    lcd_module module;
    ASSERT_OK(vector_load_module(&v, &module, &error));
    if (v.backpack || lcd_glass_count_chips(&module.glass) > 1)
        v.pins_only_line = 1;
    /* A pin-mode vector that names no bus width is for the 4-bit bus. */
    unsigned only_bus = v.bus != 0 ? v.bus : v.pins_only_line != 0 ? 4 : bus;
    bool can =
        bus == only_bus && (mode == ON_PINS ? v.controller_only_line : v.pins_only_line) == 0;
    controller_parameters parameters = controller_defaults;
    parameters.poll_busy = mode == POLLED;
    if (can)
        assert_as_expected_and_free(mode == ON_PINS ? play_on_pins(&v, bus)
                                                    : play_through_controller(&v, bus, parameters));
    vector_free(&v);
    return can;
}

START_TEST(test_scenario_meets_its_expectations) {
    unsigned runs = 0;
    for (unsigned bus = 4; bus <= 8; bus += 4)
        for (player mode = ON_PINS; mode <= POLLED; mode++)
            runs += run_if_supported(files.gl_pathv[_i], bus, mode);
    ck_assert_uint_gt(runs, 0);
}

static bool is_optional_limit(const lcd_ic *ic, const char *row) {
    const struct {
        const char *row;
        int64_t figure;
    } optional[] = {{"e-held", ic->warns_e_held}, {"bf-holdoff", ic->bf_holdoff},
                    {"e-low", ic->e_low},         {"ready-delay", ic->ready_delay_milliperiods},
                    {"exec-data", ic->exec_data}, {"e-width-read", ic->e_width_read}};
    for (size_t i = 0; i < LCD_COUNT_OF(optional); i++)
        if (strcmp(row, optional[i].row) == 0)
            return optional[i].figure == 0;
    return false;
}

START_TEST(test_limit_passes_when_met_and_fires_alone_when_exceeded) {
    lcd_ic ic;
    ASSERT_OK(lcd_get_builtin_ic((size_t)_i / get_limit_row_count(), &ic, &error));
    size_t row = (size_t)_i % get_limit_row_count();
    for (int past = 0; past <= 1; past++) {
        char *text = generate_limit_vector(&ic, row, past);
        if (text)
            assert_as_expected_and_free(play_text_on_pins(text));
        else
            ck_assert(is_optional_limit(&ic, get_limit_row_name(row)));
        free(text);
    }
}

void add_tests(TCase *tests) {
    if (glob("vectors/scenarios/*.vec", 0, nullptr, &files) != 0 ||
        glob("vectors/scenarios/*/*.vec", GLOB_APPEND, nullptr, &files) != 0)
        abort();
    tcase_add_loop_test(tests, test_scenario_meets_its_expectations, 0, (int)files.gl_pathc);
    tcase_add_loop_test(tests, test_limit_passes_when_met_and_fires_alone_when_exceeded, 0,
                        (int)(lcd_get_ic_count() * get_limit_row_count()));
}

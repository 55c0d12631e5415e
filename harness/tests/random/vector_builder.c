#include "tests/random/vector_builder.h"

#include "base/memory.h"
#include "tests/conformance/settings.h"
#include "tests/random/goals.h"
#include "tests/support/play.h"
#include "tests/support/suite.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>

void vector_builder_begin(vector_builder *builder, const char *name, const rng *source) {
    *builder = (vector_builder){.name = name, .seed = source->seed};
    builder->out = open_memstream(&builder->text, &builder->size);
    ck_assert_ptr_nonnull(builder->out);
    vector_builder_append(builder, "# The random test `%s`, with SEED=%" PRIu64 "\nformat 2\n",
                          name, builder->seed);
}

void vector_builder_append(vector_builder *builder, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(builder->out, format, arguments);
    va_end(arguments);
}

void vector_builder_free(vector_builder *builder) {
    (void)fclose(builder->out);
    free(builder->text);
}

void vector_builder_expect_outcome(vector_builder *builder, const lcd_session *other,
                                   bool exactly) {
    for (const expectation_state *state = expectation_states; state->name; state++)
        vector_builder_append(builder, "expect state %s=%d\n", state->name,
                              (int)state->get(lcd_session_get_core(other, 0)));
    lcd_screen screen = lcd_session_get_screen(other);
    for (unsigned row = 0; row < screen.glass.rows; row++) {
        vector_builder_append(builder, "expect row %u \"", row + 1);
        for (unsigned column = 0; column < screen.glass.columns; column++)
            vector_builder_append(builder, "\\x%02X", screen.codes[row][column]);
        vector_builder_append(builder, "\"\n");
    }
    for (lcd_rule rule = 0; rule < LCD_RULE_COUNT; rule++) {
        const lcd_rule_result *counter = &lcd_session_get_results(other)->rules[rule];
        const char *name = lcd_rule_get_info(rule)->name;
        if (counter->count == 0)
            vector_builder_append(builder, "expect no %s\n", name);
        else
            vector_builder_append(builder, "expect finding %s %" PRIu64 "\n", name, counter->count);
        if (exactly && counter->measured && counter->tightest >= 0)
            vector_builder_append(builder, "expect worst %s %" PRId64 " ps\n", name,
                                  counter->tightest);
    }
}

lcd_session *vector_builder_run(vector_builder *builder, const controller_parameters *controller,
                                lcd_output *output) {
    ck_assert_int_eq(fflush(builder->out), 0);
    vector v;
    /* Random bytes can score better under another wiring, so that rule is waived. */
    lcd_settings settings = {.skip_other_ics = true, .waived = LCD_RULE_BIT(LCD_RULE_WIRING)};
    ASSERT_OK(vector_parse(&v, builder->name, builder->text, builder->size, &error) &&
              vector_load_module(&v, &settings.module, &error) &&
              vector_bind(&v, &settings.module, 0, &error));
    vector_adjust_settings(&v, &settings);
    lcd_session *session = lcd_session_create(&settings, builder->name);
    if (output)
        lcd_session_add_output(session, output);
    if (controller) {
        cosim sim;
        cosim_options options = {.parameters = *controller,
                                 .directory = get_controller_directory()};
        ASSERT_OK(cosim_open(&sim, &options, session, &error) &&
                  cosim_run_vector(&sim, &v, &error));
        cosim_close(&sim);
    } else {
        ASSERT_OK(vector_play_on_pins(&v, session, &error));
    }
    vector_free(&v);
    return session;
}

void vector_builder_fail(vector_builder *builder, const controller_parameters *controller,
                         const char *reason) {
    char *name = lcd_format("%s-%" PRIu64 ".vec", builder->name, builder->seed);
    lcd_message path = make_random_test_path(name);
    free(name);
    FILE *file = fopen(path.text, "w");
    bool saved = file && fflush(builder->out) == 0 &&
                 fwrite(builder->text, 1, builder->size, file) == builder->size;
    saved = file && fclose(file) == 0 && saved;
    ck_abort_msg("SEED=%" PRIu64 " fails: %.1000s\n%s make sim VEC=%s %s", builder->seed, reason,
                 saved ? "Replay it with:" : "Its vector could not be saved for:", path.text,
                 controller ? make_sim_options(controller).text : "PINS=1");
}

static void assert_passed(vector_builder *builder, const controller_parameters *controller,
                          const lcd_session *session) {
    lcd_rule_set failing = lcd_session_get_failing_rules(session, lcd_session_get_results(session));
    if (session->failures.count > 0)
        vector_builder_fail(builder, controller, session->failures.texts[0]);
    if (failing != 0)
        vector_builder_fail(builder, controller,
                            lcd_rule_get_info((lcd_rule)__builtin_ctzll(failing))->name);
    ASSERT_OK(lcd_session_get_verdict(session, &error) == LCD_PASS);
}

lcd_session *vector_builder_assert_passes(vector_builder *builder,
                                          const controller_parameters *controller,
                                          lcd_output *output) {
    lcd_session *session = vector_builder_run(builder, controller, output);
    assert_passed(builder, controller, session);
    vector_builder_free(builder);
    return session;
}

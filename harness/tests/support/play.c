#include "tests/support/play.h"

#include "outputs/report/terminal.h"
#include "tests/support/suite.h"

#include <stdlib.h>

static lcd_session *create_session(vector *v, unsigned bus) {
    lcd_settings settings = {0};
    ASSERT_OK(vector_load_module(v, &settings.module, &error));
    ASSERT_OK(vector_bind(v, &settings.module, bus, &error));
    vector_adjust_settings(v, &settings);
    return lcd_session_create(&settings, v->name);
}

lcd_session *play_on_pins(vector *v, unsigned bus) {
    lcd_session *session = create_session(v, bus);
    ASSERT_OK(vector_play_on_pins(v, session, &error));
    return session;
}

lcd_session *play_text_on_pins(const char *vector_text) {
    vector v;
    ASSERT_OK(vector_parse(&v, "test.vec", vector_text, strlen(vector_text), &error));
    lcd_session *session = play_on_pins(&v, 0);
    vector_free(&v);
    return session;
}

const char *get_controller_directory(void) {
    static char directory[4096];
    const char *build = getenv("BUILD");
    (void)snprintf(directory, sizeof directory, "%s/dut", build ? build : "build");
    return directory;
}

lcd_session *play_through_controller(vector *v, unsigned bus, controller_parameters parameters) {
    lcd_session *session = create_session(v, bus);
    parameters.bus_width = v->bus;
    parameters.lines = lcd_glass_has_two_lines(&session->settings.module.glass) ? 2 : 1;
    cosim sim;
    cosim_options options = {.parameters = parameters, .directory = get_controller_directory()};
    ASSERT_OK(cosim_open(&sim, &options, session, &error));
    ASSERT_OK(cosim_run_vector(&sim, v, &error));
    cosim_close(&sim);
    return session;
}

char *format_report(const lcd_session *session) {
    char *text = nullptr;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    ck_assert_ptr_nonnull(out);
    lcd_print_report(out, session, (lcd_style){0});
    ck_assert_int_eq(fclose(out), 0);
    return text;
}

void assert_passes(const lcd_session *session) {
    char *report = format_report(session);
    ck_assert_msg(lcd_session_get_verdict(session, &error) == LCD_PASS, "%.3000s", report);
    free(report);
}

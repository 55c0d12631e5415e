#include "tests/support/trace_tools.h"

#include "base/memory.h"
#include "tables/tables.h"

#include <stdlib.h>
#include <string.h>
#include <zip.h>

bool write_zip(const char *path, const zip_member *members, size_t count, bool deflate) {
    zip_t *zip = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, nullptr);
    bool ok = zip != nullptr;
    for (size_t i = 0; ok && i < count; i++) {
        zip_source_t *source = zip_source_buffer(zip, members[i].bytes, members[i].size, 0);
        ok = source && zip_file_add(zip, members[i].name, source, 0) >= 0 &&
             zip_set_file_compression(zip, i, deflate ? ZIP_CM_DEFLATE : ZIP_CM_STORE, 6) == 0;
    }
    return ok && zip_close(zip) == 0;
}

typedef struct {
    lcd_output output;
    uint64_t digest;
} digest_output;

static void digest_step(lcd_output *output, const lcd_session *session) {
    lcd_pins pins = lcd_port_get_host_pins(session->port);
    const uint64_t parts[] = {(uint64_t)lcd_session_get_time(session), pins.level, pins.x, pins.z};
    uint64_t *digest = &((digest_output *)output)->digest;
    for (size_t i = 0; i < LCD_COUNT_OF(parts); i++)
        *digest = (*digest ^ parts[i]) * UINT64_C(0x100000001B3) + 1;
}

lcd_settings trace_settings = {.skip_other_ics = true};

void read_trace(const char *path, trace_options options, trace_outcome *outcome) {
    static const char *const no_names[LCD_ROLE_COUNT];
    if (!trace_settings.module.name[0] &&
        !lcd_generic_module(nullptr, nullptr, &trace_settings.module, &outcome->error))
        abort();
    digest_output *steps = lcd_allocate(1, sizeof *steps);
    steps->output = (lcd_output){.step = digest_step, .destroy = lcd_output_free};
    options.pin_names = options.pin_names ? options.pin_names : no_names;
    outcome->session = lcd_session_create(&trace_settings, path);
    lcd_session_add_output(outcome->session, &steps->output);
    outcome->ok = trace_read(path, &options, outcome->session, &outcome->error);
    lcd_session_end(outcome->session);
    outcome->digest = steps->digest;
    if (outcome->ok)
        outcome->error.text[0] = '\0';
}

static lcd_ps get_sample_period(const lcd_session *session) {
    return session->port ? lcd_session_get_config(session)->source.sample_period : 0;
}

bool do_readers_agree(const char *path, trace_options options, bool *is_valid) {
    static trace_outcome optimized;
    static trace_outcome reference;
    read_trace(path, options, &optimized);
    options.disable_fast_paths = true;
    read_trace(path, options, &reference);
    bool agree =
        optimized.digest == reference.digest &&
        lcd_session_get_time(optimized.session) == lcd_session_get_time(reference.session) &&
        get_sample_period(optimized.session) == get_sample_period(reference.session) &&
        optimized.session->truncated == reference.session->truncated &&
        strcmp(optimized.error.text, reference.error.text) == 0;
    *is_valid = optimized.ok;
    lcd_session_free(optimized.session);
    lcd_session_free(reference.session);
    return agree;
}

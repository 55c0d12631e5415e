/* Compares FST read through fst2vcd, as the reference path does, with FST read through fstapi. */
#include "base/memory.h"
#include "tests/support/trace_checks.h"

#include <stdlib.h>

static const char dump[] =
    "$version Verilator $end $timescale 1 us $end $scope module TOP $end $var wire 1 e lcd_e $end "
    "$var wire 1 r lcd_rs $end $var wire 8 d lcd_db [7:0] $end $var real 64 n other $end "
    "$upscope $end $enddefinitions $end\n#0\n0e\n0r\nb1100 d\nr1.5 n\n#50000\n1e\n#50001\n0e\n"
    "#50002\n1r\nb1001000 d\n#50100\n1e\n#50101\n0e\n#50200\nb1 d\n";

static const char *write_fst(const char *packing) {
    char *command =
        lcd_format("sed 's/$end /$end\\\n/g' '%s' | vcd2fst %s - '%s' >/dev/null",
                   write_scratch_text("dump", dump), packing, get_scratch_path("dump.fst"));
    int status = system(command); // NOLINT(cert-env33-c)
    free(command);
    if (status != 0)
        skip_test("vcd2fst is absent");
    return status == 0 ? get_scratch_path("dump.fst") : nullptr;
}

START_TEST(test_fst2vcd_and_fstapi_give_same_changes) {
    const char *path = write_fst(_i ? "--compress" : "");
    bool is_sound = false;
    if (!path)
        return;
    ck_assert(do_readers_agree(path, (trace_options){0}, &is_sound) && is_sound);
    ASSERT_READ(check_path(path, (trace_options){.disable_fast_paths = true}));
    ck_assert_str_eq(get_top_row(), "H");
    ck_assert(!lcd_session_get_config(outcome.session)->source.four_state);
}

START_TEST(test_missing_reader_error_names_package) {
    const char *path = write_fst("");
    if (!path)
        return;
    char *kept = lcd_format("%s", getenv("PATH"));
    setenv("PATH", get_scratch_path("absent"), 1);
    bool ok = check_path(path, (trace_options){.disable_fast_paths = true});
    setenv("PATH", kept, 1);
    free(kept);
    ck_assert(!ok);
    ASSERT_CONTAINS(outcome.error.text, "install the gtkwave package");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, test_fst2vcd_and_fstapi_give_same_changes, 0, 2);
    tcase_add_test(tests, test_missing_reader_error_names_package);
}

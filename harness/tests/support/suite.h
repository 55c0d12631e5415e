/* The framework of the libcheck programs. NAME_test.c defines add_tests, and suite.c provides main.
 * Tests run from the top of the checkout. */
#ifndef LCDSIM_SUITE_H
#define LCDSIM_SUITE_H

#include "base/problem.h"
#include "tests/support/rounds.h"

#include <check.h>
#include <string.h>

/* Registers the program's tests in `tests`. */
void add_tests(TCase *tests);

/* Adds a test that runs once for each element of an array, with its index in _i. */
#define ADD_FOR_EACH(tests, test, array)                                                           \
    tcase_add_loop_test(tests, test, 0, (int)LCD_COUNT_OF(array))

/* As tcase_add_loop_test, for one index in get_slice_divisor(). Each call starts at the next
 * offset, so that successive tests cover all the indices. */
void add_sliced_loop_test(TCase *tests, const TTest *test, int first, int end);

/* The error argument of the calls that ASSERT_OK checks. */
extern lcd_problem error;
#define ASSERT_OK(call) ck_assert_msg(call, "%.2000s", error.text)
#define ASSERT_CONTAINS(text, part) assert_contains(text, part, __FILE__, __LINE__)
/* Fails the test, citing `file` and `line`, unless `text` contains `part`. */
void assert_contains(const char *text, const char *part, const char *file, int line);

/* Returns the path of `name` in a directory that is removed at exit. The string is never freed. */
const char *get_scratch_path(const char *name);
/* Writes `size` bytes to the scratch file `name`, and returns its path. */
const char *write_scratch_file(const char *name, const void *bytes, size_t size);
/* Writes `text` to the scratch file `name`, and returns its path. */
const char *write_scratch_text(const char *name, const char *text);

/* Counts the current test as skipped for `reason`, unless it fails later. The caller should then
 * return. */
void skip_test(const char *reason);

/* Returns the path of `name` under ../shared. If it is absent, skips the test and returns
 * nullptr. */
const char *find_shared_file(const char *name);

#endif

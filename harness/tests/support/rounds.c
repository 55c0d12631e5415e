#include "tests/support/rounds.h"

#include <stdlib.h>
#include <string.h>

bool is_thorough(void) {
    const char *value = getenv("THOROUGH");
    return value && strcmp(value, "1") == 0;
}

unsigned get_slice_divisor(void) {
#ifdef LCDSIM_SANITIZED
    return is_thorough() ? 1 : 4;
#else
    return 1;
#endif
}

unsigned get_round_count(unsigned quick_count, unsigned thorough_count) {
    unsigned divisor = get_slice_divisor();
    return is_thorough() ? thorough_count : (quick_count + divisor - 1) / divisor;
}

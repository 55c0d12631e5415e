/* The options, other than settings and outputs, of every command that has a session. */
#include "cli/cli.h"

#define DEFINE_FLAG_SETTER(name, member)                                                           \
    static bool name(void *context, const char *, lcd_problem *) {                                 \
        ((cli_arguments *)context)->member = true;                                                 \
        return true;                                                                               \
    }

DEFINE_FLAG_SETTER(enable_log, log)
DEFINE_FLAG_SETTER(enable_dots, style.dots)
DEFINE_FLAG_SETTER(enable_json, json)

const cli_option cli_common_options[] = {
    {"--log", nullptr, "list the decoded transactions", enable_log},
    {"--dots", nullptr, "draw the screen dot by dot, with its custom characters", enable_dots},
    {"--json", nullptr, "put the JSON report, and nothing else, on standard output", enable_json},
    {nullptr, nullptr, nullptr, nullptr},
};

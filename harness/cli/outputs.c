/* The table of options that write a file. */
#include "cli/cli.h"
#include "outputs/html/html.h"
#include "outputs/picture/picture.h"
#include "outputs/report/files.h"
#include "outputs/waves/waves.h"

const cli_output cli_outputs[CLI_MAX_OUTPUTS] = {
    {"--png", "draw the module to scale", create_png_output},
    {"--gif", "animate the screen, with the response time of its glass", create_gif_output},
    {"--waves", "write the pins and decoded signals as FST or VCD, with a GTKWave view",
     create_waves_output},
    {"--html", "write the report as one page, with a timing diagram for each finding",
     create_html_output},
    {"--junit", "write JUnit XML, with a test case for each rule and expectation",
     create_junit_output},
    {"--json-file", "write the JSON report, and keep the text report on the terminal",
     create_json_output},
    {nullptr, nullptr, nullptr},
};

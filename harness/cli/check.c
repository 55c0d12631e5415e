/* `lcdsim check`: checks a recorded trace. */
#include "base/units.h"
#include "cli/cli.h"
#include "sources/trace/number.h"
#include "sources/trace/trace.h"

#include <string.h>
#include <strings.h>

static bool parse_rate_option(void *context, const char *value, lcd_problem *error) {
    trace_options *options = context;
    options->exact = strcasecmp(value, "exact") == 0;
    options->sample_hz = 0;
    if (options->exact)
        return true;
    /* A rate of 24, intended as MHz, would leave every rule undecided. */
    return lcd_parse_frequency(value, "Hz", &options->sample_hz, error) &&
           (options->sample_hz >= 1000 ||
            LCD_FAIL(error, "'%s' is under 1 kHz; give the unit, as in 24MHz", value));
}

static bool parse_timescale(void *context, const char *value, lcd_problem *error) {
    trace_options *options = context;
    return lcd_parse_time(value, &options->timescale, error) &&
           ((options->timescale > 0 && options->timescale <= LCD_S) ||
            LCD_FAIL(error, "'%s' is not from 1 ps to 1 s; give the length of a tick, as in 1ns",
                     value));
}

static bool parse_radix(void *context, const char *value, lcd_problem *error) {
    trace_options *options = context;
    options->radix = parse_radix_name(value);
    return options->radix > 1 ||
           LCD_FAIL(error, "'%s' is not a radix; write hex, dec, oct or bin", value);
}

static const cli_option options[] = {
    {"--sample-rate", "HZ|exact", "override the file's own sample rate", parse_rate_option},
    {"--timescale", "TIME", "the unit of the times, for a file that states none", parse_timescale},
    {"--radix", "hex|dec|oct|bin", "the radix of CSV values, for a file that states none",
     parse_radix},
    {nullptr, nullptr, nullptr, nullptr},
};

static bool prepare_check(void *context, cli_arguments *arguments, lcd_problem *error) {
    if (arguments->operand_count != 1)
        return LCD_FAIL(error,
                        "check takes one file, not %zu; name a VCD, FST, sigrok .sr or CSV file, "
                        "or - for standard input",
                        arguments->operand_count);
    trace_options *trace = context;
    trace->pin_names = arguments->settings.pins;
    trace->live = arguments->log;
    if (strcmp(arguments->operands[0], "-") == 0)
        arguments->title = "standard input";
    return lcd_settings_load(&arguments->settings, error);
}

static bool read_trace(void *context, const cli_arguments *arguments, lcd_session *session,
                       lcd_problem *error) {
    return trace_read(arguments->operands[0], context, session, error);
}

const cli_command check_command = {
    .name = "check",
    .operands = "FILE",
    .summary = "check a VCD, FST, sigrok .sr or CSV file; - is standard input",
    .context_size = sizeof(trace_options),
    .options = options,
    .prepare = prepare_check,
    .run_source = read_trace,
};

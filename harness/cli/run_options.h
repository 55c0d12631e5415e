/* The options of `lcdsim run` and `lcdsim prove`, whose context starts with a run_job. */
#ifndef LCDSIM_RUN_OPTIONS_H
#define LCDSIM_RUN_OPTIONS_H

#include "cli/cli.h"
#include "sources/design/request.h"
#include "sources/stimulus/stimulus.h"

typedef struct {
    run_request request;
    struct design *design;
    char *default_waves;
    const char *waves;
    /* For `prove`. */
    lcd_ps timeout;
    const char *counterexample_directory;
} run_job;

extern const cli_command run_command;
extern const cli_option run_options[];
extern const cli_option prove_options[];

/* Sets job->waves to the --waves path or, in a writable directory, to `name`.lcdsim.fst. */
void run_set_waveform_path(run_job *job, cli_arguments *arguments, const char *name);
/* Frees the memory that `request` owns. */
void run_free_request(run_request *request);

/* Installs the terminal as the driver of `inputs`. Returns false if there is no terminal. */
bool live_attach(stimulus *inputs, lcd_problem *error);

#endif

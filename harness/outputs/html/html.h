/* The --html output: the complete report as one self-contained page. */
#ifndef LCDSIM_HTML_H
#define LCDSIM_HTML_H

#include "session/session.h"

enum {
    HTML_MAX_BYTES = 8 << 20,
    HTML_MAX_ROWS = 10000,  /* in the list of transactions */
    HTML_MAX_DIAGRAMS = 10, /* for each rule */
};

/* Returns an output that writes the page to `path`. */
lcd_output *create_html_output(const char *path);

#endif

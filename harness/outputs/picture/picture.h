/* The PNG and GIF outputs. */
#ifndef LCDSIM_PICTURE_H
#define LCDSIM_PICTURE_H

#include "outputs/report/files.h"

enum { GIF_FRAME_MS = 20, GIF_MAX_FRAMES = 3000 };

/* Writes the reported screen as a PNG. */
report_writer write_png;

/* Returns an output that writes the final screen to `path` as a PNG. */
lcd_output *create_png_output(const char *path);
/* Returns an output that writes the run to `path` as an animated GIF. */
lcd_output *create_gif_output(const char *path);

#endif

/* Output files. An existing file is replaced atomically, and only if it is not an input, is not the
 * target of another output, and is empty or already in the output's format. */
#ifndef LCDSIM_OUTPUT_FILE_H
#define LCDSIM_OUTPUT_FILE_H

#include "base/problem.h"

#include <stdio.h>
#include <sys/types.h>

/* The first words of a stimulus file that `lcdsim prove` wrote. */
#define LCD_COUNTEREXAMPLE_HEADER "# A counterexample from `lcdsim prove`"

typedef enum {
    LCD_FILE_PNG,
    LCD_FILE_GIF,
    LCD_FILE_HTML,
    LCD_FILE_JSON,
    LCD_FILE_JUNIT,
    LCD_FILE_WAVEFORM, /* FST or VCD */
    LCD_FILE_COUNTEREXAMPLE,
    /* For these two, the caller decides whether existing content may be replaced. */
    LCD_FILE_WAVEFORM_VIEW,
    LCD_FILE_GENERATED_TEXT,
} lcd_file_format;

typedef struct lcd_output_file {
    char *path;
    char *target; /* absolute, with links resolved; nullptr for a device or a pipe */
    /* Once open, write to `stream`, whose errors are reported by the commit; or, for a library that
     * opens files itself, to `temporary_path`. Both are seekable. */
    FILE *stream;
    char *temporary_path;

    lcd_file_format format;
    pid_t owner_pid;
    struct lcd_output_file *next;
} lcd_output_file;

/* Protects the regular file at `path` from every output of this process; ignores any other path.
 * lcd_read_file calls it, so it is needed only for files that are read in another way. */
void lcd_register_input(const char *path);

/* Declares that `file` will be written to `path` in `format`; creates nothing. `file` must not move
 * until it is committed or discarded. */
void lcd_output_file_init(lcd_output_file *file, const char *path, lcd_file_format format);

/* Returns false if any declared output would replace a file that it must not. Each open and commit
 * repeats this check, so it is called directly only to fail before slow work. */
[[nodiscard]] bool lcd_check_output_files(lcd_problem *error);

/* Creates the temporary file of the declared `file`. On failure, discards `file`. */
[[nodiscard]] bool lcd_output_file_open(lcd_output_file *file, lcd_problem *error);

/* Moves the content of the open `file` to its path, and releases `file` whatever the result. */
[[nodiscard]] bool lcd_output_file_commit(lcd_output_file *file, lcd_problem *error);

/* Releases `file` and leaves its path unchanged. Does nothing if `file` is zeroed or released. */
void lcd_output_file_discard(lcd_output_file *file);

/* Removes the temporary files of all open outputs. Async-signal-safe. */
void lcd_remove_temporary_outputs(void);

#endif

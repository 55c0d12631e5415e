/* An append-only byte store that keeps up to LCD_SPOOL_MEMORY_BYTES in memory and the rest in a
 * temporary file. */
#ifndef LCDSIM_BASE_SPOOL_H
#define LCDSIM_BASE_SPOOL_H

#include "base/problem.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { LCD_SPOOL_MEMORY_BYTES = 1 << 18 };

/* Zero-initialize before use. `file` holds the first `file_size` bytes, and `memory` the rest. */
typedef struct {
    FILE *file;
    int64_t file_size;
    char *memory;
    size_t memory_size;
} lcd_spool;

/* Allocates the memory buffer, or flushes it to the file. Returns false on an I/O error. */
bool lcd_spool_reserve(lcd_spool *spool, lcd_problem *error);

/* Appends `size` bytes, at most LCD_SPOOL_MEMORY_BYTES. Returns false on an I/O error. */
static inline bool lcd_spool_write(lcd_spool *spool, const void *bytes, size_t size,
                                   lcd_problem *error) {
    if ((!spool->memory || spool->memory_size + size > LCD_SPOOL_MEMORY_BYTES) &&
        !lcd_spool_reserve(spool, error))
        return false;
    memcpy(spool->memory + spool->memory_size, bytes, size);
    spool->memory_size += size;
    return true;
}

/* Returns the number of bytes written. */
static inline int64_t lcd_spool_get_size(const lcd_spool *spool) {
    return spool->file_size + (int64_t)spool->memory_size;
}

/* Copies up to `max_size` bytes from `offset`, which must be less than the spool's size. Returns
 * the number copied, or 0 on an I/O error. */
size_t lcd_spool_read(const lcd_spool *spool, int64_t offset, void *buffer, size_t max_size,
                      lcd_problem *error);
/* Frees the spool's memory and file, and leaves it empty. */
void lcd_spool_clear(lcd_spool *spool);

#endif

#include "base/spool.h"

#include "base/memory.h"
#include "base/temp_file.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

bool lcd_spool_reserve(lcd_spool *spool, lcd_problem *error) {
    if (!spool->memory) {
        spool->memory = lcd_reallocate(nullptr, LCD_SPOOL_MEMORY_BYTES, 1);
        return true;
    }
    if (!spool->file)
        spool->file = lcd_temp_file_open();
    if (!spool->file ||
        fwrite(spool->memory, 1, spool->memory_size, spool->file) != spool->memory_size ||
        fflush(spool->file) != 0)
        return lcd_temp_file_fail(errno, error);
    spool->file_size += (int64_t)spool->memory_size;
    spool->memory_size = 0;
    return true;
}

size_t lcd_spool_read(const lcd_spool *spool, int64_t offset, void *buffer, size_t max_size,
                      lcd_problem *error) {
    bool is_in_file = offset < spool->file_size;
    int64_t remaining = (is_in_file ? spool->file_size : lcd_spool_get_size(spool)) - offset;
    size_t count = remaining < (int64_t)max_size ? (size_t)remaining : max_size;
    if (!is_in_file)
        memcpy(buffer, spool->memory + (offset - spool->file_size), count);
    else if (pread(fileno(spool->file), buffer, count, (off_t)offset) != (ssize_t)count)
        return lcd_temp_file_fail(errno, error);
    return count;
}

void lcd_spool_clear(lcd_spool *spool) {
    if (spool->file)
        (void)fclose(spool->file);
    free(spool->memory);
    *spool = (lcd_spool){0};
}

#include "base/array.h"

#include "base/memory.h"

#include <string.h>

void *lcd_array_grow(void *items, size_t count, size_t size) {
    if ((count & (count - 1)) == 0)
        items = lcd_reallocate(items, count == 0 ? 1 : 2 * count, size);
    memset((char *)items + count * size, 0, size);
    return items;
}

/* Dynamic arrays of any element type: a zero-initialized struct with `items` and `count`. */
#ifndef LCDSIM_BASE_ARRAY_H
#define LCDSIM_BASE_ARRAY_H

#include <stddef.h>

#define LCD_ARRAY(type)                                                                            \
    struct {                                                                                       \
        typeof(type) *items;                                                                       \
        size_t count;                                                                              \
    }

/* Appends a zeroed element to the `count` `items`, which start as nullptr, and evaluates to its
 * address. */
#define LCD_APPEND(items, count)                                                                   \
    ((items) = lcd_array_grow((items), (count), sizeof(typeof(*(items)))), &(items)[(count)++])
/* As LCD_APPEND, for an LCD_ARRAY. */
#define LCD_ARRAY_APPEND(array) LCD_APPEND((array).items, (array).count)

/* Loops over `array` with `item` pointing at each element. */
#define FOR_EACH(type, item, array)                                                                \
    for (typeof(type) *(item) = (array).items; (item) && (item) < (array).items + (array).count;   \
         (item)++)

/* Returns `items`, which holds `count` elements of `size` bytes, with a zeroed element after them.
 * The capacity is implicit: the next power of two. */
[[nodiscard]] void *lcd_array_grow(void *items, size_t count, size_t size);

#endif

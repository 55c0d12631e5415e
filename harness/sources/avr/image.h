/* Loads an AVR program from an ELF or Intel HEX file. simavr's own loaders do not validate the
 * file. */
#ifndef LCDSIM_AVR_IMAGE_H
#define LCDSIM_AVR_IMAGE_H

#include "base/problem.h"

#include <stdint.h>

typedef struct {
    uint8_t *bytes; /* 0xFF at addresses that the file does not define */
    uint32_t size;
} avr_memory;

typedef struct {
    const char *path;
    bool is_elf;
    char mcu[32];             /* "" if the file does not name the MCU */
    unsigned stack_top;       /* the initial stack pointer; 0 if it was not found */
    int64_t arduino_clock_hz; /* the F_CPU of its Arduino core; 0 if it has none */
    avr_memory flash;
    avr_memory eeprom;
} avr_image;

/* Loads the file at `path` into `image`. Returns false on an error. Call avr_image_free in either
 * case. */
bool avr_image_load(avr_image *image, const char *path, lcd_problem *error);
/* Frees the memory that `image` owns. */
void avr_image_free(avr_image *image);

/* Returns the common MCUs that fit the image's stack and vector table, as "atmega2560 or
 * atmega1280"; nullptr if there is none. */
const char *avr_image_guess_mcus(const avr_image *image);

/* Returns whether the image can have been built for the MCU that simavr calls `core_name`, whose
 * RAM ends at `ram_end`. */
bool avr_image_fits_mcu(const avr_image *image, const char *core_name, unsigned ram_end);

#endif

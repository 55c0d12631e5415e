/* Recognizes I²C devices that share a backpack's addresses, but that lcdsim does not model. */
#ifndef LCDSIM_BACKPACK_FOREIGN_DEVICE_H
#define LCDSIM_BACKPACK_FOREIGN_DEVICE_H

#include <stdint.h>

/* A summary of the write transfers to one address. It starts zeroed. */
typedef struct {
    uint8_t first_byte; /* of the current transfer */
    uint64_t length;    /* of the current transfer */
    /* The transfers that continue after their first byte, by the meaning of that byte. */
    uint64_t transfer_count;
    uint64_t control_byte_count;
    uint64_t
        mcp23017_port_count; /* These two count a port only if the previous transfer had it too. */
    uint64_t pca9555_port_count;
    uint8_t previous_first_byte;
    uint8_t max_first_byte;
    bool has_long_transfer_to_port_1;
    uint64_t zero_count; /* of bytes after a control byte that selects data */
    bool has_graphic_command;
} lcd_transfer_summary;

/* Adds a written `byte` to `summary`; `is_first` marks the first data byte of a transfer. */
void lcd_transfer_summary_add_byte(lcd_transfer_summary *summary, uint8_t byte, bool is_first);
/* Returns whether `summary` is certainly that of an expander with other registers than an
 * MCP23008's. */
bool lcd_is_foreign_expander(const lcd_transfer_summary *summary);
/* Returns what the device with `summary` at `address` appears to be, and which pins to probe, as
 * the end of a sentence. Returns nullptr if it is not recognized. */
const char *lcd_describe_foreign_device(const lcd_transfer_summary *summary, unsigned address);

#endif

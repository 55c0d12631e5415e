/* Byte-level models of the PCF8574 and MCP23008 port expanders. */
#ifndef LCDSIM_I2C_EXPANDER_H
#define LCDSIM_I2C_EXPANDER_H

#include "../chip/pins.h"

LCD_BEGIN_C

typedef enum { LCD_PCF8574, LCD_MCP23008, LCD_EXPANDER_KINDS } lcd_expander_kind;

/* A bit for each pin. A pin that is in none of the three masks floats. */
typedef struct {
    uint8_t low;
    uint8_t high;
    uint8_t pulled_up;
} lcd_expander_pins;

typedef struct {
    uint8_t port;
} lcd_pcf8574;

typedef enum {
    LCD_MCP_IODIR = 0x00,
    LCD_MCP_IPOL = 0x01,
    LCD_MCP_IOCON = 0x05,
    LCD_MCP_GPPU = 0x06,
    LCD_MCP_INTF = 0x07,
    LCD_MCP_INTCAP = 0x08,
    LCD_MCP_GPIO = 0x09,
    LCD_MCP_OLAT = 0x0A,
    LCD_MCP_REGISTERS
} lcd_mcp_register;

enum { LCD_MCP_SEQOP = 0x20 }; /* the IOCON bit that disables pointer increment */

typedef struct {
    uint8_t registers[LCD_MCP_REGISTERS];
    uint8_t pointer;
} lcd_mcp23008;

typedef struct {
    lcd_expander_kind kind;
    union {
        lcd_pcf8574 pcf;
        lcd_mcp23008 mcp;
    };
} lcd_expander;

/* Returns the part number of `kind`. */
const char *lcd_expander_get_name(lcd_expander_kind kind);
/* Returns whether `kind` can be strapped to `address`. The PCF8574A counts as a PCF8574. */
bool lcd_expander_has_address(lcd_expander_kind kind, unsigned address);
/* Returns whether `kind` latches a byte at the SCL fall after its last bit, and not at the SCL rise
 * of its acknowledge. */
bool lcd_expander_latches_before_ack(lcd_expander_kind kind);

/* Returns an expander of `kind` in its power-on state. */
lcd_expander lcd_expander_new(lcd_expander_kind kind);

/* Writes `byte` to `expander`. `is_first` marks the first byte after the address. */
void lcd_expander_write(lcd_expander *expander, uint8_t byte, bool is_first);
/* Returns the next byte of a read, given the `levels` on the pins. */
uint8_t lcd_expander_read(lcd_expander *expander, uint8_t levels);
/* Sets `*levels` to the pin levels that `byte`, the next byte of a read, represents. Returns false
 * if the read is of another register. */
bool lcd_expander_decode_levels(const lcd_expander *expander, uint8_t byte, uint8_t *levels);

/* Returns the output state of each pin of `expander`. */
lcd_expander_pins lcd_expander_get_drive(const lcd_expander *expander);

LCD_END_C

#endif

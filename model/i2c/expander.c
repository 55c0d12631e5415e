#include "expander.h"

enum { FIRST_ADDRESS = 0x20, FIRST_A_ADDRESS = 0x38, STRAPS = 0x07 };

const char *lcd_expander_get_name(lcd_expander_kind kind) {
    return kind == LCD_PCF8574 ? "PCF8574" : "MCP23008";
}

bool lcd_expander_has_address(lcd_expander_kind kind, unsigned address) {
    unsigned first = address & ~(unsigned)STRAPS;
    return first == FIRST_ADDRESS || (first == FIRST_A_ADDRESS && kind == LCD_PCF8574);
}

bool lcd_expander_latches_before_ack(lcd_expander_kind kind) {
    return kind == LCD_MCP23008;
}

lcd_expander lcd_expander_new(lcd_expander_kind kind) {
    if (kind == LCD_PCF8574)
        return (lcd_expander){.kind = kind, .pcf = {0xFF}};
    return (lcd_expander){.kind = kind, .mcp = {.registers = {[LCD_MCP_IODIR] = 0xFF}}};
}

/* Returns the current register number, and increments the pointer unless SEQOP is set. */
static unsigned advance_pointer(lcd_mcp23008 *mcp) {
    unsigned number = mcp->pointer;
    if (number < LCD_MCP_REGISTERS && !(mcp->registers[LCD_MCP_IOCON] & LCD_MCP_SEQOP))
        mcp->pointer = (uint8_t)((number + 1) % LCD_MCP_REGISTERS);
    return number;
}

static void write_register(lcd_mcp23008 *mcp, uint8_t byte) {
    unsigned number = advance_pointer(mcp);
    if (number < LCD_MCP_REGISTERS && number != LCD_MCP_INTF && number != LCD_MCP_INTCAP)
        mcp->registers[number == LCD_MCP_GPIO ? LCD_MCP_OLAT : number] = byte;
}

static uint8_t get_inverted_inputs(const lcd_mcp23008 *mcp) {
    return mcp->registers[LCD_MCP_IPOL] & mcp->registers[LCD_MCP_IODIR];
}

static uint8_t read_register(lcd_mcp23008 *mcp, uint8_t levels) {
    unsigned number = advance_pointer(mcp);
    if (number == LCD_MCP_GPIO)
        return levels ^ get_inverted_inputs(mcp);
    return number < LCD_MCP_REGISTERS ? mcp->registers[number] : 0;
}

void lcd_expander_write(lcd_expander *expander, uint8_t byte, bool is_first) {
    if (expander->kind == LCD_PCF8574)
        expander->pcf.port = byte;
    else if (is_first)
        expander->mcp.pointer = byte;
    else
        write_register(&expander->mcp, byte);
}

uint8_t lcd_expander_read(lcd_expander *expander, uint8_t levels) {
    return expander->kind == LCD_PCF8574 ? levels : read_register(&expander->mcp, levels);
}

bool lcd_expander_decode_levels(const lcd_expander *expander, uint8_t byte, uint8_t *levels) {
    bool is_mcp = expander->kind == LCD_MCP23008;
    *levels = is_mcp ? byte ^ get_inverted_inputs(&expander->mcp) : byte;
    return !is_mcp || expander->mcp.pointer == LCD_MCP_GPIO;
}

lcd_expander_pins lcd_expander_get_drive(const lcd_expander *expander) {
    if (expander->kind == LCD_PCF8574)
        return (lcd_expander_pins){.low = (uint8_t)~expander->pcf.port,
                                   .pulled_up = expander->pcf.port};
    const uint8_t *registers = expander->mcp.registers;
    uint8_t outputs = (uint8_t)~registers[LCD_MCP_IODIR];
    return (lcd_expander_pins){.low = outputs & (uint8_t)~registers[LCD_MCP_OLAT],
                               .high = outputs & registers[LCD_MCP_OLAT],
                               .pulled_up = registers[LCD_MCP_IODIR] & registers[LCD_MCP_GPPU]};
}

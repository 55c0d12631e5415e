#include "inference/backpack/foreign_device.h"

#include <sys/param.h>

/* The two nibbles of one byte take four port writes. */
constexpr uint64_t MIN_WRITES = 4;

/* The ST7032, AiP31068 and SSD1306 begin each transfer with a byte of only these two flags. */
constexpr unsigned CONTINUATION_FLAG = 0x80;
constexpr unsigned DATA_FLAG = 0x40;
/* The SSD1306's Display Off. Display On is the next code. */
constexpr unsigned SSD1306_DISPLAY_OFF = 0xAE;
constexpr unsigned MIN_CONTROLLER_ADDRESS = 0x3A;
constexpr unsigned MAX_GRAPHIC_ADDRESS = 0x3D;
/* Blank pixel columns are zeros. The eight glyphs of a character controller have 64 rows. */
constexpr uint64_t MIN_BLANK_COLUMNS = 128;

/* MCP23017 datasheet, tables 3-4 and 3-5: GPIOA to OLATB in bank 0, and GPIOB and OLATB in bank 1.
 * Port A in bank 1 has the registers of an MCP23008. */
constexpr uint32_t MCP23017_PORT_REGISTERS = 0xFU << 0x12 | 0x3U << 0x19;
constexpr unsigned MCP23017_LAST_REGISTER = 0x1A;
/* PCA9555 datasheet, table 4: the output ports are registers 2 and 3. That of a PCA9554 is 1. */
constexpr uint32_t PCA9555_PORT_REGISTERS = 0x7U << 1;
constexpr unsigned PCA9555_LAST_REGISTER = 7;

#define PROBE_PARALLEL_PINS "probe the module's own pins instead: RS, R/W, E and DB4-DB7"

void lcd_transfer_summary_add_byte(lcd_transfer_summary *summary, uint8_t byte, bool is_first) {
    if (is_first) {
        summary->first_byte = byte;
        summary->length = 1;
        return;
    }
    unsigned first = summary->first_byte;
    summary->zero_count += first == DATA_FLAG && byte == 0;
    /* On a PCF8574, a transfer may begin with 1 to set RS before E rises. */
    summary->has_long_transfer_to_port_1 |= first == 1 && summary->length >= 2;
    if (++summary->length > 2)
        return;
    summary->has_graphic_command |= !(first & DATA_FLAG) && byte == SSD1306_DISPLAY_OFF;
    summary->transfer_count++;
    summary->control_byte_count += !(first & ~(CONTINUATION_FLAG | DATA_FLAG));
    bool is_repeated = first / 2 == summary->previous_first_byte / 2; /* A and B are adjacent */
    summary->previous_first_byte = summary->first_byte;
    summary->max_first_byte = MAX(summary->max_first_byte, summary->first_byte);
    if (!is_repeated || first > MCP23017_LAST_REGISTER)
        return;
    summary->mcp23017_port_count += MCP23017_PORT_REGISTERS >> first & 1;
    summary->pca9555_port_count += PCA9555_PORT_REGISTERS >> first & 1;
}

static bool is_mostly_port_writes(const lcd_transfer_summary *summary, uint64_t port_count) {
    return port_count >= MIN_WRITES && 2 * port_count > summary->transfer_count;
}

static bool is_mcp23017(const lcd_transfer_summary *summary) {
    return summary->max_first_byte <= MCP23017_LAST_REGISTER &&
           is_mostly_port_writes(summary, summary->mcp23017_port_count);
}

static bool is_pca9555(const lcd_transfer_summary *summary) {
    return summary->max_first_byte <= PCA9555_LAST_REGISTER &&
           !summary->has_long_transfer_to_port_1 &&
           is_mostly_port_writes(summary, summary->pca9555_port_count);
}

bool lcd_is_foreign_expander(const lcd_transfer_summary *summary) {
    return is_mcp23017(summary) || is_pca9555(summary);
}

const char *lcd_describe_foreign_device(const lcd_transfer_summary *summary, unsigned address) {
    uint64_t count = summary->transfer_count;
    if (address >= MIN_CONTROLLER_ADDRESS && count > 0 && summary->control_byte_count == count) {
        if ((summary->has_graphic_command || summary->zero_count >= MIN_BLANK_COLUMNS) &&
            address <= MAX_GRAPHIC_ADDRESS)
            return "a graphic display's, such as an SSD1306's, which lcdsim does not model; for a "
                   "character module, probe its backpack's SCL and SDA, or its RS, R/W, E and "
                   "DB4-DB7";
        return "that of a controller with its own I²C interface, such as an ST7032 or AiP31068, as "
               "each transfer begins with a control byte. lcdsim does not model that interface; if "
               "the module also has a parallel bus, use it and probe RS, R/W, E and DB4-DB7";
    }
    if (is_mcp23017(summary))
        return "a 16-bit expander's, such as an MCP23017's, which lcdsim does not "
               "model; " PROBE_PARALLEL_PINS;
    if (is_pca9555(summary))
        return "that of an expander with registers, such as the 16-bit PCA9555 or the PCA9554, "
               "which "
               "lcdsim does not model; " PROBE_PARALLEL_PINS;
    return nullptr;
}

#include "rules.h"

#include <strings.h>

static const lcd_rule_info rules[LCD_RULE_COUNT] = {
    [LCD_RULE_E_CYCLE] = {"e-cycle", LCD_ERROR, LCD_MINIMUM,
                          "E rises too soon after its last rise.",
                          "The chip misses a strobe. On the 4-bit bus every later byte is garbage.",
                          "Space the strobes further apart, the two nibbles of a byte too."},
    [LCD_RULE_E_WIDTH] = {"e-width", LCD_ERROR, LCD_MINIMUM, "E is high for too short a time.",
                          "The chip may not see the strobe at all.", "Keep E high for longer."},
    [LCD_RULE_E_EDGE] = {"e-edge", LCD_ERROR, LCD_MAXIMUM, "An edge of E is too slow.",
                         "Noise on a slow edge can count as a second strobe.",
                         "Drive E harder, or shorten its wire."},
    [LCD_RULE_ADDR_SETUP] = {"addr-setup", LCD_ERROR, LCD_MINIMUM,
                             "RS or R/W changes too shortly before E rises, or while E is high.",
                             "The chip may interpret data as an instruction, or a write as a read.",
                             "Set RS and R/W earlier, and keep them constant while E is high."},
    [LCD_RULE_ADDR_HOLD] = {"addr-hold", LCD_ERROR, LCD_MINIMUM,
                            "RS or R/W changes too soon after E falls.",
                            "The byte may go to the wrong register.",
                            "Hold RS and R/W for longer after E falls."},
    [LCD_RULE_DATA_SETUP] = {"data-setup", LCD_ERROR, LCD_MINIMUM,
                             "On a write, DB changes too shortly before E falls.",
                             "The chip may latch the old value of some lines.",
                             "Set DB earlier, best before E rises."},
    [LCD_RULE_DATA_HOLD] = {"data-hold", LCD_ERROR, LCD_MINIMUM,
                            "On a write, DB changes too soon after E falls.",
                            "It works while E's wire is the faster one, and stops when the wiring "
                            "changes.",
                            "Hold DB for longer after E falls; do not change both on one clock."},
    [LCD_RULE_BUSY] = {"busy", LCD_ERROR, LCD_MINIMUM,
                       "A write or data read comes before the last one has finished.",
                       "A busy chip loses what it is sent, so characters go missing.",
                       "Wait longer, or poll the busy flag."},
    [LCD_RULE_POWER_ON] = {"power-on", LCD_ERROR, LCD_MINIMUM,
                           "A write comes before the power-on time is over.",
                           "The chip is still in its own reset, so the start-up is lost on a cold "
                           "start and works on a warm one.",
                           "Wait longer before the first write."},
    [LCD_RULE_CONTENTION] =
        {"contention", LCD_ERROR, LCD_UNMEASURED, "The host drives DB while the module does.",
         "Two outputs drive the same line. The data is wrong and either may be damaged.",
         "Release DB before a read, and bring R/W low before a write."},
    [LCD_RULE_UNKNOWN_LEVEL] = {"unknown-level", LCD_ERROR, LCD_UNMEASURED,
                                "An x or z is latched, or E goes to one after it has had a level.",
                                "Hardware will pick a level, and not always the same one.",
                                "Reset the register behind the pin, and drive it on every strobe."},
    [LCD_RULE_BUSY_MARGIN] = {"busy-margin", LCD_WARNING, LCD_MINIMUM,
                              "A wait is long enough for this oscillator but not for the slowest "
                              "one, and no status read had shown ready.",
                              "It works on most modules and fails on a slow one.",
                              "Wait for the slowest oscillator, or poll the busy flag."},
    [LCD_RULE_BF_HOLDOFF] = {"bf-holdoff", LCD_WARNING, LCD_MINIMUM,
                             "A status read comes too soon after a write or data read.",
                             "The ST7066U's sheets ask for this wait before BF is checked.",
                             "Wait before the first status read, or use timed waits."},
    [LCD_RULE_E_HELD] = {"e-held", LCD_WARNING, LCD_MAXIMUM,
                         "A status read holds E high for longer than a short instruction takes.",
                         "The ST7066U's sheets forbid polling BF with E held high.",
                         "Strobe E once for each read of the busy flag."},
    [LCD_RULE_ADDRESS_RANGE] = {"address-range", LCD_WARNING, LCD_UNMEASURED,
                                "Set DDRAM Address names an address that does not exist.",
                                "The sheets do not say where the text goes; lcdsim runs on into "
                                "the next line.",
                                "Use 0x00-0x27 and 0x40-0x67, or 0x00-0x4F in one-line mode."},
    [LCD_RULE_STALE_READ] = {"stale-read", LCD_WARNING, LCD_UNMEASURED,
                             "A data read follows a write with no address set in between.",
                             "The byte that comes back is not the one at that address.",
                             "Set the address before the first read."},
    [LCD_RULE_NIBBLE_MISMATCH] =
        {"nibble-mismatch", LCD_WARNING, LCD_UNMEASURED,
         "RS or R/W differs between the two nibbles of a byte.",
         "The nibbles of the host and the module are misaligned until a reset by instruction.",
         "Look for a stray or missing strobe just before; reads take two "
         "strobes too."},
    [LCD_RULE_NO_RESYNC] = {"no-resync", LCD_HINT, LCD_UNMEASURED,
                            "The 4-bit bus is selected without a full reset by instruction.",
                            "It works from power-on. After a reset of the host alone, the module "
                            "is already on the 4-bit bus and the nibbles become misaligned.",
                            "Send the nibble 0x3 three times, with its waits, and then 0x2."},
    [LCD_RULE_OFFSCREEN_WRITE] = {"offscreen-write", LCD_HINT, LCD_UNMEASURED,
                                  "Text goes to DDRAM that the glass does not show, and is neither "
                                  "shifted into view nor read back.",
                                  "Text does not wrap at the edge of the glass.",
                                  "Set the DDRAM address where the text should continue."},
    [LCD_RULE_CGRAM_TEXT] = {"cgram-text", LCD_HINT, LCD_UNMEASURED,
                             "Text is written while the address counter points into CGRAM.",
                             "The text does not appear, and it overwrites custom characters.",
                             "Set a DDRAM address after defining a character."},
    [LCD_RULE_DISPLAY_OFF] = {"display-off", LCD_HINT, LCD_UNMEASURED,
                              "Text is written while the display is off, and it is not turned on.",
                              "The display is off after power-on, so the screen stays blank.",
                              "Send Display On (0x0C)."},
    [LCD_RULE_ONE_LINE_MODE] = {"one-line-mode", LCD_HINT, LCD_UNMEASURED,
                                "Text is meant for the second line, but the chip is in one-line "
                                "mode.",
                                "With N=0 the half of the glass on line 2 is not driven.",
                                "Set N in Function Set: 0x38, or 0x28 on the 4-bit bus."},
    [LCD_RULE_STARTUP_STROBE] = {"startup-strobe", LCD_HINT, LCD_UNMEASURED,
                                 "The first strobe of a capture breaks a rule.",
                                 "The host's pins were still leaving reset. A reset by instruction "
                                 "undoes the strobe's effect.",
                                 "A pull-down on E prevents it."},
    [LCD_RULE_WIRING] =
        {"wiring", LCD_ERROR, LCD_UNMEASURED,
         "The traffic is invalid as wired, and is valid under exactly one other wiring.",
         "The module gets other bytes than the host sends, so the screen is blank or garbage.",
         "Rewire the module, or correct the host's pin list."},
    [LCD_RULE_BUS_WIDTH] =
        {"bus-width", LCD_ERROR, LCD_UNMEASURED,
         "The host sends nibbles to a chip in 8-bit mode, or bytes to one in 4-bit mode, outside a "
         "start-up.",
         "Each nibble is executed as a byte, or two bytes are combined into one, so the text is "
         "garbage.",
         "Make DL in Function Set agree with the bus: a lone 0x2 and then 0x28 for four lines, "
         "0x38 for eight."},
    [LCD_RULE_E_LOW] = {"e-low", LCD_ERROR, LCD_MINIMUM,
                        "E is low for too short a time between two strobes.",
                        "The chip may detect the two strobes as one.", "Keep E low for longer."},
    [LCD_RULE_STUCK_LINE] = {"stuck-line", LCD_ERROR, LCD_UNMEASURED,
                             "The traffic shows that a line is stuck at one level.",
                             "A loose wire, a short or a pin that is not an output corrupts every "
                             "byte that needs the line.",
                             "Check that line's wire, its probe and its pin's direction."},
    [LCD_RULE_E_GLITCH] =
        {"e-glitch", LCD_WARNING, LCD_UNMEASURED,
         "E pulses within one timestamp, or once, far shorter than all its other pulses.",
         "The chip may detect the pulse as a strobe. On the 4-bit bus every later byte is then "
         "garbage.",
         "Drive E straight from a register, and keep its wire short and away from noise."},
    [LCD_RULE_UNDERSAMPLED] =
        {"undersampled", LCD_WARNING, LCD_UNMEASURED,
         "E's shortest pulse is one sample long, so some may be missing from the capture.",
         "The module saw every strobe, but lcdsim did not, so the screen and the findings may be "
         "wrong.",
         "Capture again at a higher sample rate."},
    [LCD_RULE_UNANSWERED_READ] =
        {"unanswered-read", LCD_WARNING, LCD_UNMEASURED,
         "In a simulator's dump, nothing drives DB on a read.",
         "The host did not receive the module's data, so it will behave differently on a board.",
         "Simulate with `lcdsim run` or the drop-in module, which answer reads."},
    [LCD_RULE_FLAG_IGNORED] =
        {"flag-ignored", LCD_WARNING, LCD_UNMEASURED,
         "The host reads the busy flag, it shows busy, and the host writes immediately.",
         "A busy chip discards the write.",
         "Repeat the status read until DB7 is 0, and sample DB7 while E is high."},
    [LCD_RULE_RS_LOST] =
        {"rs-lost", LCD_ERROR, LCD_UNMEASURED,
         "RS is low as E falls for a character, or for every one.",
         "The text runs as instructions, so it never appears and it changes the settings.",
         "Keep RS high until E has fallen, also in the port write that raises E."},
    [LCD_RULE_I2C_NACK] =
        {"i2c-nack", LCD_ERROR, LCD_UNMEASURED,
         "The host writes to expander addresses, and none ever acknowledges.",
         "Nothing reaches the module, which shows a row of blocks.",
         "Use the backpack's address: 0x27 for most PCF8574, 0x3F for most PCF8574A."},
    [LCD_RULE_I2C_TIMING] =
        {"i2c-timing", LCD_WARNING, LCD_UNMEASURED,
         "SCL or SDA breaks a limit of the I²C mode that the clock rate implies.",
         "The expander may miss a bit, a start or a stop.",
         "Lengthen the interval that the message names."},
    [LCD_RULE_I2C_RATE] = {"i2c-rate", LCD_WARNING, LCD_UNMEASURED,
                           "The I²C clock is above the expander's rating.",
                           "It works on most backpacks, but the maker does not promise it.",
                           "Slow the I²C clock to the expander's rating."},
    [LCD_RULE_INPUT_LEVEL] =
        {"input-level", LCD_WARNING, LCD_UNMEASURED,
         "The host's logic level is under the IC's VIH, or the host reads a module that drives "
         "above its own level.",
         "A high may be read as a low, and a read may damage the host's pins.",
         "Use a level shifter or a module for the host's supply; tie R/W low if the host need not "
         "read."},
    [LCD_RULE_UNDEFINED_CHARACTER] = {"undefined-character", LCD_HINT, LCD_UNMEASURED,
                                      "A custom character is shown that was never defined.",
                                      "Codes 0x00-0x0F show CGRAM, which holds noise after "
                                      "power-on. CR, LF and NUL are such codes.",
                                      "Define the character first, or do not send its code."},
    [LCD_RULE_UTF8_TEXT] =
        {"utf8-text", LCD_HINT, LCD_UNMEASURED, "The bytes of the text are UTF-8.",
         "The chip shows one character for each byte, so a letter becomes two or three wrong ones.",
         "Send the ROM's code for each character."},
    [LCD_RULE_FLICKER] = {"flicker", LCD_HINT, LCD_UNMEASURED,
                          "Clear comes so often that the glass cannot settle.",
                          "The text is faint, or it flickers.",
                          "Clear once, and then write over the old text."},
    [LCD_RULE_SHIFTED_OFF] = {"shifted-off", LCD_HINT, LCD_UNMEASURED,
                              "Entry Mode's shift moves all the text off the glass.",
                              "With S=1 each write shifts the display, so the cursor keeps its "
                              "position and the text moves off the edge.",
                              "Send Entry Mode 0x06."},
    [LCD_RULE_WRONG_SIZE] =
        {"wrong-size", LCD_HINT, LCD_UNMEASURED,
         "Text is off this glass, and would all be on another common one.",
         "The host was written for another module, or the size was not specified.",
         "Give the module's size with --size."},
    [LCD_RULE_NOT_INITIALISED] =
        {"not-initialised", LCD_HINT, LCD_UNMEASURED, "The display is never initialised.",
         "A real module stays as it was after power-on, and shows a row of blocks.",
         "Send Function Set, Display On and Clear before the text."},
    [LCD_RULE_READY_DELAY] =
        {"ready-delay", LCD_ERROR, LCD_MINIMUM,
         "A write comes too soon after the busy flag clears, on an IC whose table has that limit.",
         "The chip is still updating its address counter, so it may lose the write.",
         "Wait after the status read that shows ready, before the next write."},
    [LCD_RULE_EARLY_STATUS_READ] = {"early-status-read", LCD_HINT, LCD_UNMEASURED,
                                    "The status is read before the start-up's Function Sets, on an "
                                    "IC whose datasheet advises against that.",
                                    "The datasheet does not promise a valid busy flag until then.",
                                    "Use timed waits until the Function Sets have been sent."},
    [LCD_RULE_LOST_TEXT] = {"lost-text", LCD_ERROR, LCD_UNMEASURED,
                            "Characters that the host sent for display never showed, through a "
                            "fault; or its text was never on the glass for long enough to be seen.",
                            "The module does not show what the host sent.",
                            "Correct the fault that the message names."},
    [LCD_RULE_POLL_TIMEOUT] =
        {"poll-timeout", LCD_ERROR, LCD_UNMEASURED,
         "The run ends with the host still waiting on the busy flag, long after any chip would be "
         "ready.",
         "The host hangs, so the rest of its text is never sent.",
         "Strobe E for each status read, sample DB7 while E is high, and continue when it is 0."},
    [LCD_RULE_COMBINATIONAL_LOOP] =
        {"combinational-loop", LCD_ERROR, LCD_UNMEASURED,
         "In `run`: logic that the module's pins depend on feeds back on itself with no register, "
         "or through a latch that is open, and does not settle in one step.",
         "The value oscillates or runs away on the board, whatever a simulator shows.",
         "Assign the signal in a clocked block."},
    [LCD_RULE_E_STAYS_HIGH] = {"e-stays-high", LCD_HINT, LCD_UNMEASURED,
                               "E stays high while the host presents several bytes.",
                               "The chip latches a byte only when E falls, so the others are lost.",
                               "Bring E low after each byte."},
    [LCD_RULE_CELL_OVERWRITTEN] =
        {"cell-overwritten", LCD_HINT, LCD_UNMEASURED,
         "The same address is set before each character of a string.",
         "Each character replaces the one before, so only the last shows.",
         "Set the address once, before the string."},
};

const lcd_rule_info *lcd_rule_get_info(lcd_rule rule) {
    return &rules[rule];
}

bool lcd_rule_find(const char *name, lcd_rule *rule) {
    for (unsigned i = 0; i < LCD_RULE_COUNT; i++) {
        if (strcasecmp(rules[i].name, name) == 0) {
            *rule = (lcd_rule)i;
            return true;
        }
    }
    return false;
}

const char *lcd_severity_get_name(lcd_severity severity) {
    static const char *const names[] = {"error", "warning", "hint"};
    return names[severity];
}

lcd_ps lcd_compute_slack(lcd_rule rule, lcd_ps measured, lcd_ps limit) {
    return rules[rule].limit == LCD_MAXIMUM ? limit - measured : measured - limit;
}

/* The thresholds of the heuristics. A threshold with no stated derivation is empirical: it
 * separates the correct hosts from the faulty ones in the tests. Private to the library. */
#ifndef LCDSIM_DIAGNOSTICS_THRESHOLDS_H
#define LCDSIM_DIAGNOSTICS_THRESHOLDS_H

#include "state.h"

/* e-glitch: the factor by which all other pulses must exceed one that violates e-width, and one
 * that does not; and the pulses needed for that comparison. */
constexpr int GLITCH_RATIO = 4;
constexpr int LEGAL_GLITCH_RATIO = 10;
constexpr unsigned MIN_PULSES_FOR_GLITCH = 4;

/* A busy flag is stuck if the execution time is this many times too short or too long. Specified
 * oscillators stay within a factor of 1.5 of the nominal frequency. */
constexpr int STUCK_READY_RATIO = 4;
constexpr int STUCK_BUSY_RATIO = 8;
/* Consecutive read strobes with the host's data on DB that show R/W to be stuck high. */
constexpr unsigned MIN_HOST_DRIVEN_READS = 6;

/* stuck-line: the characters for which a line must be constant. A random character has a line at a
 * given level with probability 1/2 on the 8-bit bus, and 1/4 on the 4-bit bus. */
constexpr unsigned MIN_CONSTANT_WRITES_8BIT = 17;
constexpr unsigned MIN_CONSTANT_WRITES_4BIT = 8;
/* The distinct characters for which a line must be constant, indexed by [is 8-bit][level][line].
 * Each exceeds what ordinary text reaches: on the 8-bit bus, upper case, lower case and digits each
 * keep the high lines constant. 999 means that no count suffices. */
static constexpr uint16_t MIN_DISTINCT_CODES[2][2][8] = {
    {{999, 999, 999, 999, 9, 12, 13, 22}, {999, 999, 999, 999, 9, 11, 10, 12}},
    {{18, 18, 18, 22, 26, 27, 40, 999}, {18, 18, 18, 18, 28, 999, 999, 999}}};
/* The number of distinct characters that one control code counts as. */
constexpr unsigned CONTROL_CODE_WEIGHT = 4;
/* The distinct characters that confirm a fault in an initialization that a correct host may also
 * send, on each bus; and in one that is unusual but works. */
constexpr unsigned MIN_CODES_AFTER_PLAUSIBLE_INIT_8BIT = 9;
constexpr unsigned MIN_CODES_AFTER_PLAUSIBLE_INIT_4BIT = 7;
constexpr unsigned MIN_CODES_AFTER_WORKING_INIT = 4;
/* Constant lines times distinct codes, for several stuck lines: a probability of 2^-20. */
constexpr unsigned MIN_MATCHING_BITS = 20;
/* Distinct letters that identify text, and distinct lower-case letters that imply a vowel. */
constexpr unsigned MIN_LETTERS = 8;
constexpr unsigned MIN_LOWER_CASE_LETTERS = 6;
/* Characters that show a corruption pattern to be systematic. */
constexpr unsigned MIN_PATTERN_CODES = 3;
/* Strobes that show a bus to be constant. */
constexpr unsigned MIN_CONSTANT_STROBES = 8;
/* Consecutive 0xFF instructions that indicate a poll with R/W stuck low. */
constexpr unsigned MIN_ALL_HIGH_RUN = 4;
/* Set CGRAM Address instructions with no data that indicate text run as instructions: if no text
 * ever followed, if text followed, and if RS worked earlier in the run. */
constexpr unsigned MIN_UNUSED_ADDRESSES = 2;
constexpr unsigned MIN_UNUSED_ADDRESSES_BEFORE_TEXT = 3;
constexpr unsigned MIN_UNUSED_ADDRESSES_AFTER_TEXT = 5;
/* The time between two rows of a glyph: over ten times the slowest data write. */
constexpr lcd_ps MAX_ROW_INTERVAL = LCD_MS;

/* Initialization matching: the 0x3 or 0x0 nibbles before the 0x2 (the datasheet sends three), and
 * the stuck lines above which any traffic would match, from power-on and in mid-stream. */
constexpr unsigned MAX_RESET_NIBBLES = 10;
constexpr int MAX_STUCK_LINES_COLD = 3;
constexpr int MAX_STUCK_LINES_MID_STREAM = 2;

/* bus-width: the factor by which the gap between pairs must exceed the gap within a pair; the
 * pairs that must show it; the distinct nibbles that show a pattern, in general and among low
 * nibbles outside ASCII's high ones; and the data strobes that identify text. */
constexpr int PAIR_GAP_RATIO = 4;
constexpr unsigned MIN_CLOSE_PAIRS = 2;
constexpr int MIN_DISTINCT_NIBBLES = 4;
constexpr int MIN_DISTINCT_LOW_NIBBLES = 3;
constexpr unsigned MIN_TEXT_STROBES = 8;

/* Nibble phase: the factor by which a pause between bytes exceeds one within a byte. */
constexpr int BYTE_GAP_RATIO = 2;
/* Consecutive bytes whose pauses or codes must contradict the phase: with other evidence, and with
 * none. */
constexpr unsigned MIN_MISALIGNED_BYTES = 2;
constexpr unsigned MIN_UNCONFIRMED_MISALIGNED_BYTES = 4;

/* flicker: the rise plus fall time of the fastest glass in vectors/modules. */
constexpr lcd_ps SETTLING_TIME = 85 * LCD_MS;
/* lost-text: text that is on the glass for less than the response time of the liquid crystal never
 * reaches its contrast; nor does text that is blank for this many times as long as it is on. */
constexpr lcd_ps MIN_VISIBLE_TIME = SETTLING_TIME;
constexpr int MAX_BLANK_RATIO = 9;
/* An input that ends sooner after the glass became blank, which is about three times the slowest
 * Clear, ends between two screens. */
constexpr lcd_ps MIN_BLANK_TIME = 10 * LCD_MS;
/* Rapid display shifts that select no page: two revolutions of the longest line. */
constexpr unsigned MIN_ENDLESS_SHIFTS = 2 * LCD_ONE_LINE_CELLS;
/* Frames that distinguish a loop from a few screens in sequence: at a constant period, at a
 * constant period for SETTLING_TIME, and at any period. */
constexpr unsigned MIN_STEADY_FRAMES = 10;
constexpr unsigned MIN_LONG_STEADY_FRAMES = 4;
constexpr unsigned MIN_FRAMES = 40;
/* Characters in one page of a font table. */
constexpr unsigned MIN_FONT_PAGE_WRITES = 8;

/* e-stays-high: changes of several lines at once that distinguish bytes from one byte settling. */
constexpr unsigned MIN_MULTI_LINE_CHANGES = 2;
/* cell-overwritten: the distinct letters after F that identify a string. */
constexpr int MIN_OVERWRITTEN_LETTERS = 3;

/* undefined-character: more distinct codes than the eight custom characters is a font test. */
constexpr int MAX_CUSTOM_CODES = 8;
/* lost-text: consecutive printable CGRAM bytes that can be classified as a string. */
constexpr unsigned MIN_STRING_LENGTH = 4;
/* wrong-size: the step in columns between the common 16, 20 and 24-column modules. */
constexpr int COLUMN_STEP = 4;
/* ROM detection: the letters in a unit symbol with a Greek letter, such as "kΩ" or "µSv". */
constexpr unsigned MAX_UNIT_LENGTH = 3;

/* poll-timeout: longer than the power-on time of every IC, and over 20 times its slowest Clear. */
constexpr lcd_ps POLL_TIMEOUT = 100 * LCD_MS;
/* Status reads that are further apart are a periodic check of the module, not a wait loop. */
constexpr lcd_ps MAX_POLL_PERIOD = 20 * LCD_MS;

#endif

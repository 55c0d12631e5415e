#include "sources/design/verilog/memory_files.h"

#include "base/memory.h"
#include "base/string_builder.h"
#include "base/strings.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>

constexpr size_t MAX_MEMORY_BITS = (size_t)1 << 28;
constexpr size_t MAX_WORD_BITS = 4096;

typedef struct {
    const char *cursor;
    const char *token; /* the current token; its length is 0 at the end */
    size_t length;
    unsigned line;

    size_t width;
    size_t depth;
    unsigned address_radix;
    unsigned data_radix;
    size_t digit_count; /* hexadecimal digits in a word */
    uint8_t *digits;    /* of all words, each with its least significant digit first */
} mif_reader;

/* Returns the length of the whitespace or comment at `text`, or 0. */
static size_t get_gap_length(const char *text) {
    if (lcd_starts_with(text, "--"))
        return strcspn(text, "\n");
    if (*text == '%' && strchr(text + 1, '%'))
        return (size_t)(strchr(text + 1, '%') + 1 - text);
    return isspace((unsigned char)*text) != 0;
}

static void read_token(mif_reader *self) {
    for (size_t length; (length = get_gap_length(self->cursor)) > 0;)
        for (; length > 0; length--, self->cursor++)
            self->line += *self->cursor == '\n';
    self->token = self->cursor;
    self->cursor += *self->cursor == '-';
    while (isalnum((unsigned char)*self->cursor) || *self->cursor == '_')
        self->cursor++;
    if (self->cursor == self->token && *self->cursor)
        self->cursor += lcd_starts_with(self->cursor, "..") ? 2 : 1;
    self->length = (size_t)(self->cursor - self->token);
}

static bool is_token(const mif_reader *self, const char *choices) {
    return lcd_is_in_token_list(self->token, self->length, choices);
}

static bool report_unexpected(const mif_reader *self, const char *expected, lcd_problem *error) {
    if (self->length == 0)
        return LCD_FAIL(error, "expected %s, but the file ends", expected);
    return LCD_FAIL(error, "expected %s, but found '%.*s'", expected,
                    (int)(self->length < 40 ? self->length : 40), self->token);
}

static bool accept_token(mif_reader *self, const char *text) {
    bool is_present = is_token(self, text);
    if (is_present)
        read_token(self);
    return is_present;
}

static bool expect_token(mif_reader *self, const char *text, lcd_problem *error) {
    LCD_AUTO_FREE char *quoted = lcd_format("'%s'", text);
    return accept_token(self, text) || report_unexpected(self, quoted, error);
}

static bool parse_size(mif_reader *self, unsigned radix, const char *description, size_t *size,
                       lcd_problem *error) {
    char *end = nullptr;
    *size = strtoul(self->token, &end, (int)radix);
    if (self->length == 0 || end != self->cursor || *self->token == '-')
        return report_unexpected(self, description, error);
    read_token(self);
    return true;
}

static bool parse_radix(mif_reader *self, unsigned *radix, lcd_problem *error) {
    *radix = is_token(self, "BIN")       ? 2
             : is_token(self, "OCT")     ? 8
             : is_token(self, "DEC UNS") ? 10
                                         : 16;
    return accept_token(self, "BIN OCT DEC UNS HEX") ||
           report_unexpected(self, "BIN, OCT, DEC, UNS or HEX", error);
}

static bool parse_header(mif_reader *self, lcd_problem *error) {
    while (!accept_token(self, "CONTENT")) {
        size_t *size = is_token(self, "WIDTH")   ? &self->width
                       : is_token(self, "DEPTH") ? &self->depth
                                                 : nullptr;
        unsigned *radix =
            is_token(self, "ADDRESS_RADIX") ? &self->address_radix : &self->data_radix;
        if (!accept_token(self, "WIDTH DEPTH ADDRESS_RADIX DATA_RADIX"))
            return report_unexpected(self, "WIDTH, DEPTH, ADDRESS_RADIX, DATA_RADIX or CONTENT",
                                     error);
        if (!expect_token(self, "=", error) ||
            !(size ? parse_size(self, 10, "a decimal number", size, error)
                   : parse_radix(self, radix, error)) ||
            !expect_token(self, ";", error))
            return false;
    }
    /* Quartus accepts the keyword twice. */
    accept_token(self, "CONTENT");
    if (self->width == 0 || self->width > MAX_WORD_BITS || self->depth == 0 ||
        self->depth > MAX_MEMORY_BITS / self->width)
        return LCD_FAIL(error, "WIDTH must be 1 to %zu, and DEPTH must give 1 to %zu bits in all",
                        MAX_WORD_BITS, MAX_MEMORY_BITS);
    return expect_token(self, "BEGIN", error);
}

/* Parses the current token into `word`. A negative number is in two's complement. */
static bool parse_word(mif_reader *self, uint8_t *word, lcd_problem *error) {
    bool is_negative = *self->token == '-';
    memset(word, 0, self->digit_count);
    for (const char *cursor = self->token + is_negative;
         cursor < self->cursor || cursor == self->token + is_negative; cursor++) {
        char *end = nullptr;
        char digit[] = {*cursor, '\0'};
        unsigned long carry = strtoul(digit, &end, (int)self->data_radix);
        if (end == digit)
            return report_unexpected(self, "a number in DATA_RADIX", error);
        for (size_t i = 0; i < self->digit_count; i++, carry /= 16) {
            carry += (unsigned long)word[i] * self->data_radix;
            word[i] = carry % 16;
        }
    }
    for (size_t i = 0, carry = 1; is_negative && i < self->digit_count; i++, carry /= 16) {
        carry += 15U - word[i];
        word[i] = carry % 16;
    }
    word[self->digit_count - 1] &= (uint8_t)(15U >> (4 * self->digit_count - self->width));
    read_token(self);
    return true;
}

/* Returns the digits of the word at `address`. All addresses beyond the depth share a spare word.
 */
static uint8_t *get_word(const mif_reader *self, size_t address) {
    return self->digits + (address < self->depth ? address : self->depth) * self->digit_count;
}

/* ADDRESS : WORD ... ; fills consecutive addresses. [FIRST..LAST] : WORD ... ; repeats the words.
 */
static bool parse_entry(mif_reader *self, lcd_problem *error) {
    static const char description[] = "an address in ADDRESS_RADIX, or END";
    bool is_range = accept_token(self, "[");
    size_t first = 0;
    size_t last = SIZE_MAX;
    if (!parse_size(self, self->address_radix, description, &first, error) ||
        (is_range && !(expect_token(self, "..", error) &&
                       parse_size(self, self->address_radix, description, &last, error) &&
                       expect_token(self, "]", error))) ||
        !expect_token(self, ":", error))
        return false;
    if (last < first)
        return LCD_FAIL(error, "the address range must ascend");
    size_t count = 0;
    do {
        if (!parse_word(self, get_word(self, count <= last - first ? first + count : SIZE_MAX),
                        error))
            return false;
        count++;
    } while (!accept_token(self, ";"));
    for (size_t address = first + count;
         is_range && address <= last && address < self->depth && address >= count; address++)
        memcpy(get_word(self, address), get_word(self, address - count), self->digit_count);
    return true;
}

/* Zero words are omitted, so a file that is deeper than its memory still loads. */
static char *format_words(const mif_reader *self) {
    lcd_string_builder out = {};
    size_t next_address = 0;
    for (size_t address = 0; address < self->depth; address++) {
        const uint8_t *word = get_word(self, address);
        size_t used = self->digit_count;
        while (used > 0 && word[used - 1] == 0)
            used--;
        if (used == 0)
            continue;
        if (address != next_address)
            lcd_string_append(&out, "@%zx\n", address);
        while (used-- > 0)
            lcd_string_append(&out, used > 0 ? "%x" : "%x\n", word[used]);
        next_address = address + 1;
    }
    return lcd_string_release(&out);
}

char *convert_mif_to_hex(const char *text, const char *path, lcd_problem *error) {
    mif_reader self = {.cursor = text, .line = 1, .address_radix = 16, .data_radix = 16};
    read_token(&self);
    bool ok = parse_header(&self, error);
    self.digit_count = (self.width + 3) / 4;
    LCD_AUTO_FREE uint8_t *digits = self.digits =
        ok ? lcd_allocate(self.depth + 1, self.digit_count) : nullptr;
    while (ok && !is_token(&self, "END"))
        ok = parse_entry(&self, error);
    if (ok)
        return format_words(&self);
    lcd_problem_prefix(error, "%s:%u: ", path, self.line);
    return nullptr;
}

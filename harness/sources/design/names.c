#include "sources/design/names.h"

#include "base/memory.h"
#include "base/strings.h"
#include "base/units.h"
#include "inference/pins/name_parser.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

/* The range of a number with no unit that is read as MHz. A smaller one is an index, as in clk1,
 * and a larger one is often in Hz, as in clk_400. */
constexpr int MIN_BARE_MHZ = 6;
constexpr int MAX_BARE_MHZ = 200;

signal_name_kind classify_signal_name(const char *name) {
    if (classify_ps2_name(name) != PS2_NONE)
        return NAME_KIND_OTHER;
    char letters[64] = "";
    size_t length = 0;
    for (; *name && length + 1 < sizeof letters; name++)
        if (isalpha((unsigned char)*name))
            letters[length++] = (char)tolower((unsigned char)*name);

    /* Many other words contain "res". */
    if (lcd_is_in_token_list(letters, length, "resn nres sysresn"))
        return NAME_KIND_LOW_RESET;
    const char *keyword = strstr(letters, "reset") ? "reset" : "rst";
    const char *match = strstr(letters, keyword);
    if (!match || strstr(letters, "first") || strstr(letters, "burst")) {
        bool clock = strstr(letters, "clk") || strstr(letters, "clock") ||
                     strstr(letters, "xtal") || lcd_starts_with(letters, "osc");
        return clock ? NAME_KIND_CLOCK : NAME_KIND_OTHER;
    }
    /* Active low: rst_n, resetb, RESET_L, rst_ni and i_nrst; but not reset_btn or btn_rst. */
    const char *after = match + strlen(keyword);
    bool low = (after[0] && strchr("nbl", after[0]) && (!after[1] || after[1] == 'i')) ||
               (match > letters && match[-1] == 'n' && match - letters <= 2 &&
                !lcd_starts_with(letters, "in"));
    return low ? NAME_KIND_LOW_RESET : NAME_KIND_RESET;
}

bool is_bench_name(const char *name) {
    for (size_t length; *name; name += length + (name[length] != '\0')) {
        length = strcspn(name, "_" DIGITS);
        if (lcd_is_in_token_list(name, length, "tb testbench bench tst"))
            return true;
    }
    return false;
}

static int64_t parse_embedded_rate(const char *number, bool may_be_bare) {
    int digit_count = (int)strspn(number, DIGITS);
    const char *fraction = number + digit_count;
    int decimals = *fraction == 'p' || *fraction == '_' ? (int)strspn(++fraction, DIGITS) : 0;
    const char *unit = decimals > 0 ? fraction + decimals : number + digit_count;
    unit += *unit == '_';
    size_t letters = strcspn(unit, "_[" DIGITS);
    const char *scale = lcd_is_in_token_list(unit, letters, "m mhz")   ? "MHz"
                        : lcd_is_in_token_list(unit, letters, "k khz") ? "kHz"
                        : lcd_is_in_token_list(unit, letters, "hz")    ? "Hz"
                                                                       : nullptr;
    long bare = strtol(number, nullptr, 10);
    may_be_bare &= !isalpha((unsigned char)number[digit_count]);
    if (!scale)
        return may_be_bare && bare >= MIN_BARE_MHZ && bare <= MAX_BARE_MHZ ? bare * 1000000 : 0;
    /* MAX10_CLK1_50M is not 1.5 MHz. */
    if (decimals > 0 && fraction[-1] == '_' && digit_count == 1 &&
        isalpha((unsigned char)number[-1]))
        return 0;
    LCD_AUTO_FREE char *text =
        lcd_format("%.*s.%.*s0%s", digit_count, number, decimals, fraction, scale);
    int64_t hz = 0;
    lcd_problem ignored;
    bool ok = lcd_parse_frequency(text, nullptr, &hz, &ignored);
    return ok ? hz : 0;
}

int64_t parse_rate_from_name(const char *name) {
    LCD_AUTO_FREE char *padded = lcd_format("_%.*s", (int)strcspn(name, "["), name);
    int64_t hz = 0;
    for (const char *cursor = padded; hz == 0 && *(cursor += strcspn(cursor, DIGITS));) {
        const char *after = cursor + strspn(cursor, DIGITS);
        hz = parse_embedded_rate(cursor, !after[strcspn(after, DIGITS)] ||
                                             (cursor[-1] == '_' && *after == '_'));
        cursor = after;
    }
    return hz;
}

lcd_likelihood classify_pin_names(char *const *names, size_t count) {
    unsigned roles = 0, tag_count = 0;
    for (size_t i = 0; i < count; i++) {
        tag_count += has_lcd_tag(names[i]);
        roles |= 1U << parse_pin_name(names[i], strlen(names[i]), true).role;
    }
    bool is_i2c = (roles >> LCD_ROLE_SCL & 1) && (roles >> LCD_ROLE_SDA & 1);
    if (((roles >> LCD_ROLE_E & 1) && (roles >> LCD_ROLE_RS & 1)) || (is_i2c && tag_count > 0))
        return LCD_PINS_LIKELY;
    bool has_rs_and_rw = (roles >> LCD_ROLE_RS & 1) && (roles >> LCD_ROLE_RW & 1);
    return is_i2c || has_rs_and_rw || tag_count > 0 ? LCD_PINS_POSSIBLE : LCD_PINS_ABSENT;
}

bool has_name_fragment(const char *name, const char *fragments) {
    for (; *name; name++)
        for (size_t length = 1; length <= strlen(name); length++)
            if (lcd_is_in_token_list(name, length, fragments))
                return true;
    return false;
}

ps2_line classify_ps2_name(const char *name) {
    if (!has_name_fragment(name, "ps2 ps_2 _kb keyb teclado") && strncasecmp(name, "kb", 2) != 0)
        return PS2_NONE;
    return has_name_fragment(name, "clk clock ps2c ps2_c") ? PS2_CLOCK
           : has_name_fragment(name, "dat ps2d ps2_d")     ? PS2_DATA
                                                           : PS2_NONE;
}

bool is_uart_line_name(const char *name) {
    bool has_line = false;
    for (size_t length; *name; name += length + (name[length] != '\0')) {
        length = strcspn(name, "_" DIGITS);
        if (lcd_is_in_token_list(name, length, "rx rxd uartrx rsrx irx irxd"))
            has_line = true;
        else if (length > 0 &&
                 !lcd_is_in_token_list(name, length, "uart rs serial usb i in pin line fpga"))
            return false;
    }
    return has_line;
}

#include "sources/avr/pinout.h"

#include "base/units.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The first matching entry is used. */
static const avr_pinout pinouts[] = {
    {"2560 2561 1280 1281", "Mega",
     "E0 E1 E4 E5 G5 E3 H3 H4 H5 H6 B4 B5 B6 B7 J1 J0 H1 H0 D3 D2 D1 D0 A0 A1 A2 A3 A4 A5 A6 A7 "
     "C7 C6 C5 C4 C3 C2 C1 C0 D7 G2 G1 G0 L7 L6 L5 L4 L3 L2 L1 L0 B3 B2 B1 B0 "
     "F0 F1 F2 F3 F4 F5 F6 F7 K0 K1 K2 K3 K4 K5 K6 K7 ",
     54, "D0 D1 ", "E0 D2 H0 J0 "},
    {"32u4", "Leonardo", "D2 D3 D1 D0 D4 C6 D7 E6 B4 B5 B6 B7 D6 C7 B3 B1 B2 B0 F7 F6 F5 F4 F1 F0 ",
     18, "D0 D1 ", "D2 D2 "},
    {"328 168 8 48", "Uno", "D0 D1 D2 D3 D4 D5 D6 D7 B0 B1 B2 B3 B4 B5 C0 C1 C2 C3 C4 C5 ", 14,
     "C5 C4 ", "D0 "},
    {"16 32 644 1284", nullptr, "", 0, "C0 C1 ", "D0 D2 "},
    {"128", nullptr, "", 0, "D0 D1 ", "E0 D2 "},
    {"", nullptr, "", 0, "", "D0 "},
};

const avr_pinout *avr_find_pinout(const char *mcu) {
    const char *number = strncmp(mcu, "atmega", 6) == 0 ? mcu + 6 : "";
    const avr_pinout *pinout = pinouts;
    for (; *pinout->mcus; pinout++)
        for (const char *start = pinout->mcus; *start; start += strspn(start, " ")) {
            size_t length = strcspn(start, " ");
            if (strncmp(number, start, length) == 0)
                return pinout;
            start += length;
        }
    return pinout;
}

static int parse_port_and_bit(const char *text) {
    unsigned port = (unsigned)toupper((unsigned char)text[0]) - 'A';
    unsigned bit = (unsigned)text[1] - '0';
    return port < AVR_PORTS && bit < 8 ? (int)(8 * port + bit) : AVR_NO_PIN;
}

int avr_get_listed_pin(const char *list, unsigned index) {
    return index < strlen(list) / 3 ? parse_port_and_bit(list + 3 * index) : AVR_NO_PIN;
}

int avr_parse_pin_name(const avr_pinout *pinout, const char *name) {
    char letter = (char)toupper((unsigned char)*name);
    if (letter == 'P' && strlen(name) == 3)
        return parse_port_and_bit(name + 1);
    if (strcasecmp(name, "scl") == 0 || strcasecmp(name, "sda") == 0)
        return avr_get_listed_pin(pinout->twi, strcasecmp(name, "sda") == 0);
    bool is_receiver = strncasecmp(name, "rx", 2) == 0;
    const char *digits = name + (is_receiver ? 2 : letter == 'A' || letter == 'D');
    if (strlen(digits) > 2 || digits[strspn(digits, "0123456789")] || (!*digits && !is_receiver))
        return AVR_NO_PIN;
    unsigned number = (unsigned)strtoul(digits, nullptr, 10);
    return is_receiver ? avr_get_listed_pin(pinout->receivers, number)
                       : avr_get_listed_pin(pinout->digital,
                                            number + (letter == 'A' ? pinout->first_analog : 0));
}

lcd_short_text avr_format_pin_name(int pin) {
    return lcd_format_short_text("P%c%d", 'A' + pin / 8, pin % 8);
}

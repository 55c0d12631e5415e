#include "inference/role.h"

#include "inference/scoring/wiring.h"

const char *lcd_get_role_name(lcd_role role) {
    static const char *const names[LCD_ROLE_COUNT] = {"e",   "rs",  "rw",  "oe",  "db",  "db0",
                                                      "db1", "db2", "db3", "db4", "db5", "db6",
                                                      "db7", "e2",  "scl", "sda"};
    return names[role];
}

static const lcd_role control_roles[] = {LCD_ROLE_RS, LCD_ROLE_RW,  LCD_ROLE_E,  LCD_ROLE_OE,
                                         LCD_ROLE_E2, LCD_ROLE_SCL, LCD_ROLE_SDA};

lcd_role lcd_get_pin_role(unsigned pin) {
    return pin < PIN_RS ? (lcd_role)(LCD_ROLE_DB0 + pin) : control_roles[pin - PIN_RS];
}

unsigned lcd_get_role_pin(lcd_role role) {
    unsigned pin = 0;
    while (pin < PIN_SDA && lcd_get_pin_role(pin) != role)
        pin++;
    return pin;
}

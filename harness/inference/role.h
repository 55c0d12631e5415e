/* The functions that a signal can have on the module, as --pin names them. */
#ifndef LCDSIM_INFERENCE_ROLE_H
#define LCDSIM_INFERENCE_ROLE_H

#include "lcdsim.h"

LCD_BEGIN_C

/* The function of a signal on the module. LCD_ROLE_DB is the complete bus. */
typedef enum {
    LCD_ROLE_E,
    LCD_ROLE_RS,
    LCD_ROLE_RW,
    LCD_ROLE_OE,
    LCD_ROLE_DB,
    LCD_ROLE_DB0,
    LCD_ROLE_DB7 = LCD_ROLE_DB0 + 7,
    LCD_ROLE_E2,
    LCD_ROLE_SCL,
    LCD_ROLE_SDA,
    LCD_ROLE_COUNT
} lcd_role;

/* Returns the name of `role` in --pin and the JSON report, such as "e" or "db4". */
const char *lcd_get_role_name(lcd_role role);

/* Returns the role of bit `pin` of lcd_pins. */
lcd_role lcd_get_pin_role(unsigned pin);
/* Returns the bit of lcd_pins that has `role`, which must not be LCD_ROLE_DB. */
unsigned lcd_get_role_pin(lcd_role role);

LCD_END_C

#endif

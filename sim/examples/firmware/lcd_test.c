/* The board functions for a PC, and a test of the driver. */
#include "board.h"
#include "lcd.h"

#include <lcdsim/firmware.h>
#include <stdio.h>
#include <string.h>

static lcdsim_display *display;

static const unsigned wiring[] = {
    [LCD_D4] = LCDSIM_DB4, [LCD_D5] = LCDSIM_DB5, [LCD_D6] = LCDSIM_DB6, [LCD_D7] = LCDSIM_DB7,
    [LCD_RS] = LCDSIM_RS,  [LCD_RW] = LCDSIM_RW,  [LCD_E] = LCDSIM_E,
};

void gpio_write(board_pin pin, bool level) {
    lcdsim_write_pin(display, wiring[pin], level);
}

bool gpio_read(board_pin pin) {
    return lcdsim_read_pin(display, wiring[pin]);
}

void gpio_set_output(board_pin pin, bool output) {
    lcdsim_set_direction(display, wiring[pin], output);
}

void delay_us(unsigned us) {
    lcdsim_delay_us(display, us);
}

static bool check_row(int row, const char *expected) {
    bool same = strcmp(lcdsim_row(display, row), expected) == 0;
    if (!same)
        printf("row %d should be '%s'\n", row, expected);
    return same;
}

int main(void) {
    display = lcdsim_open(&(lcdsim_options){.module = "NPC1602WRP-FWA-I", .strict = true});
    lcd_init();
    lcd_write("Hello,");
    lcd_goto(1, 4);
    lcd_write("firmware");

    bool passed = lcdsim_report(display) == 0 && check_row(0, "Hello,          ") &&
                  check_row(1, "    firmware    ");
    lcdsim_close(display);
    return passed ? 0 : 1;
}

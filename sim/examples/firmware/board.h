/* The board interface of the driver. lcd_test.c implements it for a PC. */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>

typedef enum { LCD_D4, LCD_D5, LCD_D6, LCD_D7, LCD_RS, LCD_RW, LCD_E } board_pin;

void gpio_write(board_pin pin, bool level);
bool gpio_read(board_pin pin);
void gpio_set_output(board_pin pin, bool output);
void delay_us(unsigned us);

#endif

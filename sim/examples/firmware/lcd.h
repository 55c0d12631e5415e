/* A driver for a two-line module on the 4-bit bus. It does not depend on lcdsim. */
#ifndef LCD_H
#define LCD_H

void lcd_init(void);
void lcd_goto(unsigned row, unsigned column);
void lcd_write(const char *text);

#endif

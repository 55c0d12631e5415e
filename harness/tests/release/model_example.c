/* The example at the top of lcdsim.h, with the documented loaders. It is valid C11 and C++, and
 * exits with status 0 if an idle module shows a space in its first cell. */
#include <lcdsim/lcdsim.h>
#include <lcdsim/tables.h>

int main(void) {
    static lcd_problem error;
    static lcd_ic ic;
    static lcd_module module;
    if (!lcd_load_ic("ST7066U", &ic, &error) ||
        !lcd_load_module("NPC1602WRP-FWA-I", &module, &error) ||
        !lcd_generic_module("NT3881D", "20x4", &module, &error))
        return 2;

    static lcd_model lcd;
    static lcd_pins pins;
    static lcd_screen screen;
    lcd_config config = lcd_default_config(&ic, &module.glass);
    lcd_model_init(&lcd, &config);
    lcd_model_pins(&lcd, 0, pins);
    lcd_model_finish(&lcd, 1000);
    lcd_model_screen(&lcd, &screen);
    (void)lcd.results;
    return screen.codes[0][0] != ' ';
}

#include "inference/scoring/ranking.h"

static unsigned get_class(const lcd_ranking *ranking, unsigned channel) {
    return channel == LCD_NO_CHANNEL ? channel : ranking->classes[channel];
}

static bool are_equivalent(const lcd_ranking *ranking, const lcd_wiring *a, const lcd_wiring *b) {
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++)
        if (get_class(ranking, a->channels[pin]) != get_class(ranking, b->channels[pin]))
            return false;
    return a->e_inverted == b->e_inverted && a->low_nibble_first == b->low_nibble_first;
}

void lcd_ranking_insert(lcd_ranking *ranking, const lcd_fit *fit) {
    lcd_fit *fits = ranking->fits;
    size_t index = 0;
    while (index < ranking->count && !are_equivalent(ranking, &fits[index].wiring, &fit->wiring))
        index++;
    if (index == LCD_MAX_FITS)
        index--;
    if (index == ranking->count)
        ranking->count++;
    else if (fit->score <= fits[index].score)
        return;
    for (; index > 0 && fits[index - 1].score < fit->score; index--)
        fits[index] = fits[index - 1];
    fits[index] = *fit;
}

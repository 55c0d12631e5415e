/* bus-width: detects writes that are intended for the other bus mode.
 *
 * A capture of an 8-bit bus may lack DB3-DB0, and a 4-bit host may drive any value on them, so
 * those lines alone are not conclusive. */
#include "heuristics.h"

#define NIBBLE(value) (1U << (value))

/* The low nibbles of Clear, Entry Mode and Display On, whose high nibble is 0x0. */
enum { SETUP_NIBBLES = NIBBLE(0x1) | NIBBLE(0x6) | NIBBLE(0xC) | NIBBLE(0xE) | NIBBLE(0xF) };
enum { ASCII_NIBBLES = 0x00FC }; /* 0x2 to 0x7 */

static void record_instruction(lcd_width_state *width, const lcd_strobe *strobe) {
    unsigned high = strobe->db >> 4;
    if (width->run_length > 0 && !(width->last_pins & LCD_DB_HIGH))
        width->after_zero |= (uint16_t)(NIBBLE(high) & SETUP_NIBBLES);
    width->has_setup_in_pairs |= (width->after_zero & (width->after_zero - 1)) != 0;
    width->has_setup_in_bytes |= high == 0 && (NIBBLE(strobe->db & 0xF) & SETUP_NIBBLES);
}

static void record_data(lcd_width_state *width, const lcd_strobe *strobe, lcd_ps now) {
    unsigned high = strobe->db >> 4;
    lcd_ps gap = now - width->last_fall;
    if (width->data_count++ == 0)
        width->first_data = now;
    width->text_nibbles |= (uint16_t)NIBBLE(high);
    width->low_lines_change_in_text |=
        width->run_length > 0 && ((strobe->db ^ width->last_pins) & LCD_DB_LOW);
    width->non_ascii_nibbles[width->run_length % 2] |=
        (uint16_t)(NIBBLE(high) & ~(unsigned)ASCII_NIBBLES);
    if (width->run_length % 2 == 0) {
        width->gap_before_pair = gap;
        return;
    }
    bool is_repeated = high == (width->last_pins & LCD_DB_LOW);
    if (is_repeated && !(strobe->db & LCD_DB_LOW))
        width->repeated_nibbles |= (uint16_t)NIBBLE(high);
    width->has_other_pair |= !is_repeated;
    if (width->run_length > 1) {
        bool is_close = gap < width->gap_before_pair / PAIR_GAP_RATIO;
        width->close_pair_count += is_close;
        width->has_distant_pair |= !is_close;
    }
}

void lcd_width_record_strobe(lcd_model *model, const lcd_strobe *strobe) {
    lcd_width_state *width = &model->diagnostics.width;
    /* This already rules out 4-bit traffic on the 8-bit bus; see is_4bit_traffic. */
    if (model->chip.core.eight_bit && width->low_lines_change_in_text && width->has_other_pair &&
        width->low_lines_change)
        return;
    uint16_t pins = strobe->address | strobe->db;
    uint16_t changed = width->strobe_count++ > 0 ? pins ^ width->last_pins : 0;
    width->low_lines_change |= (changed & LCD_DB_LOW) != 0;
    if (changed & LCD_RS) {
        width->has_odd_run |= (width->last_pins & LCD_RS) && width->run_length % 2 != 0;
        width->run_length = width->after_zero = 0;
    }
    if (strobe->address & LCD_RS)
        record_data(width, strobe, model->now);
    else
        record_instruction(width, strobe);
    width->run_length++;
    width->last_pins = pins;
    width->last_fall = model->now;
}

static bool is_4bit_traffic(const lcd_width_state *width) {
    if (width->data_count < 2 || width->has_odd_run)
        return false;
    /* Some hosts write the whole byte to a port, and then the byte shifted left by four. */
    if (width->low_lines_change_in_text)
        return __builtin_popcount(width->repeated_nibbles) >= MIN_DISTINCT_NIBBLES &&
               !width->has_other_pair;
    bool is_text = width->non_ascii_nibbles[0] == 0 &&
                   __builtin_popcount(width->non_ascii_nibbles[1]) >= MIN_DISTINCT_LOW_NIBBLES;
    bool is_timed_in_pairs = width->close_pair_count >= MIN_CLOSE_PAIRS && !width->has_distant_pair;
    /* After 8-bit instructions only the text is evidence, and text such as "00 00" is too
     * uniform. */
    if (width->low_lines_change)
        return is_text || (is_timed_in_pairs &&
                           __builtin_popcount(width->text_nibbles) >= MIN_DISTINCT_NIBBLES);
    return width->has_setup_in_pairs || is_text || is_timed_in_pairs;
}

static bool is_8bit_traffic(const lcd_width_state *width, const lcd_core *core) {
    /* Text may contain a degree sign or a custom character, whereas low nibbles take any value. */
    int non_ascii_count =
        __builtin_popcount(width->non_ascii_nibbles[0] | width->non_ascii_nibbles[1]);
    bool is_text =
        width->data_count >= MIN_TEXT_STROBES ? non_ascii_count <= 1 : non_ascii_count == 0;
    return (width->is_garbled || !core->display_on) && width->low_lines_change && is_text &&
           width->has_other_pair &&
           (width->has_setup_in_bytes || width->data_count >= MIN_TEXT_STROBES);
}

void lcd_width_flush(lcd_model *model, bool was_8bit) {
    lcd_width_state *width = &model->diagnostics.width;
    if (was_8bit ? is_4bit_traffic(width) : is_8bit_traffic(width, &model->chip.core))
        lcd_report_finding(model,
                           (lcd_finding){.rule = LCD_RULE_BUS_WIDTH,
                                         .time = width->first_data,
                                         .detail = was_8bit ? 8 : 4},
                           width->data_count);
    *width = (lcd_width_state){0};
}

#include "inference/faults/wiring_faults.h"

#include "base/memory.h"
#include "inference/faults/line_shift.h"
#include "inference/scoring/scorer.h"

#include <stdlib.h>

/* Margins and penalties in bits, tuned on the wiring sweep. */
constexpr float MARGIN_WITH_START_UP_BITS = 11; /* over the wiring as connected */
constexpr float STRICT_MARGIN_BITS = 24; /* with no initialization, or for an unlikely fault */
constexpr float TIE_BITS = 4;
constexpr float EXTRA_FAULT_BITS = 10;
constexpr float MOVED_WIRE_BITS = 0.01F; /* only breaks ties */

constexpr uint16_t CONTROL_PINS = LCD_RS | LCD_RW | LCD_E;
constexpr unsigned ROW_PADDING_MASK = 0xE0; /* the bits of a glyph row that the chip ignores */
constexpr size_t MIN_STROBES = 4;
constexpr unsigned MAX_CLIMB_STEPS = 8;

typedef enum { IDLES_LOW, IDLES_HIGH, INVERTED } enable_waveform;

typedef struct {
    const lcd_pin_record *record;
    lcd_scorer *scorer;
    lcd_sample *strobes;
    lcd_wiring strobed_wiring; /* the wiring whose E gave `strobes` */
    enable_waveform waveform;
    lcd_ranking ranking;
    lcd_fit as_wired;
    bool shows_defined_glyphs; /* as wired, on either width of bus */
} fault_search;

static uint16_t get_moved_pins(const lcd_wiring *wiring) {
    uint16_t moved = 0;
    for (unsigned pin = 0; pin <= PIN_E; pin++)
        moved |= (uint16_t)(lcd_is_pin_remapped(wiring, pin) << pin);
    return moved;
}

static int count_moved_wires(const lcd_wiring *wiring) {
    return __builtin_popcount(get_moved_pins(wiring));
}

/* Returns `wiring` with each line index XORed with `flips`: a reversed bus, or swapped nibbles. */
static lcd_wiring flip_bus(lcd_wiring wiring, unsigned flips) {
    for (unsigned line = 0; line < 8; line++)
        wiring.channels[line] = (uint8_t)(line ^ flips);
    return wiring;
}

static int count_faults(const lcd_wiring *wiring) {
    uint16_t moved = get_moved_pins(wiring);
    bool is_single_fault = true;
    for (unsigned line = lcd_get_lowest_line(wiring); line < 8; line++) {
        is_single_fault &= lcd_get_lowest_line(wiring) > 0
                               ? wiring->channels[line] / 4 == wiring->channels[7] / 4
                               : (wiring->channels[line] ^ line) == wiring->channels[0];
    }
    int data =
        is_single_fault ? (moved & LCD_DB) != 0 : (__builtin_popcount(moved & LCD_DB) + 1) / 2;
    int wires = lcd_has_controls_off_bus(wiring) ? data + ((moved & CONTROL_PINS) != 0)
                                                 : (count_moved_wires(wiring) + 1) / 2;
    return wires + wiring->low_nibble_first;
}

static bool is_wired(const fault_search *search, const lcd_wiring *wiring) {
    for (unsigned pin = lcd_get_lowest_line(wiring); pin <= PIN_E; pin++)
        if (!(search->record->wired >> wiring->channels[pin] & 1) &&
            !(pin == PIN_RW && wiring->channels[pin] == pin))
            return false;
    return true;
}

static void select_strobes(fault_search *search, const lcd_wiring *wiring) {
    if (search->strobed_wiring.channels[PIN_E] == wiring->channels[PIN_E] &&
        search->strobed_wiring.e_inverted == wiring->e_inverted)
        return;
    search->strobed_wiring = *wiring;
    size_t count =
        lcd_find_strobes(search->record->changes, search->record->count, wiring, search->strobes);
    lcd_add_adjacent_channels(search->strobes, count);
    lcd_scorer_set_strobes(search->scorer, (lcd_strobes){search->strobes, count});
}

static void try_wiring(fault_search *search, lcd_wiring wiring) {
    if (!is_wired(search, &wiring))
        return;
    /* The waveform was classified only for the pin E. */
    wiring.e_inverted &= wiring.channels[PIN_E] == PIN_E;
    select_strobes(search, &wiring);
    int fault_count = count_faults(&wiring) + (wiring.e_inverted && search->waveform != INVERTED);
    if (search->scorer->strobes.count < MIN_STROBES && fault_count > 0)
        return;
    wiring.starts_mid_byte = false;
    do {
        lcd_fit fit = {wiring, lcd_score_wiring(search->scorer, &wiring), 0};
        fit.score = fit.analysis.bits - MOVED_WIRE_BITS * (float)count_moved_wires(&wiring) -
                    EXTRA_FAULT_BITS * (float)(fault_count > 1 ? fault_count - 1 : 0);
        lcd_ranking_insert(&search->ranking, &fit);
        search->shows_defined_glyphs |= fault_count == 0 && fit.analysis.shows_defined_glyphs;
        if (fault_count == 0 && fit.score > search->as_wired.score)
            search->as_wired = fit;
        wiring.starts_mid_byte ^=
            search->scorer->frame.is_single_run && lcd_get_lowest_line(&wiring) > 0;
    } while (wiring.starts_mid_byte);
}

static lcd_wiring create_straight_wiring(const fault_search *search, unsigned lowest) {
    lcd_wiring wiring = lcd_create_identity_wiring(lowest);
    wiring.channels[PIN_E2] = PIN_E2;
    wiring.e_inverted = search->waveform == INVERTED;
    return wiring;
}

/* Tries every swap of two pins up to `last`. */
static void try_pin_swaps(fault_search *search, lcd_wiring wiring, unsigned last) {
    for (unsigned a = last; a > 0; a--) {
        for (unsigned b = lcd_get_lowest_line(&wiring); b < a; b++) {
            lcd_wiring crossed = wiring;
            lcd_swap_pins(&crossed, a, b);
            try_wiring(search, crossed);
        }
    }
}

static void try_data_lines(fault_search *search, lcd_wiring wiring) {
    if (lcd_get_lowest_line(&wiring) == 0) {
        try_pin_swaps(search, wiring, 7);
        for (unsigned flips = 0; flips < 8; flips += flips % 4 ? 1 : 3)
            try_wiring(search, flip_bus(wiring, flips));
        return;
    }
    for (unsigned variant = 0; variant < 4 * LCD_NIBBLE_ORDERS; variant++) {
        for (unsigned line = 4; line < 8; line++)
            wiring.channels[line] = (uint8_t)(variant & 1 ? line - 4 : line);
        wiring.low_nibble_first = variant & 2;
        try_wiring(search, lcd_permute_nibble(wiring, variant / 4));
    }
}

static void try_all_faults(fault_search *search, unsigned lowest) {
    for (unsigned order = 0; order < 6; order++) {
        lcd_wiring wiring = create_straight_wiring(search, lowest);
        lcd_swap_pins(&wiring, PIN_E, PIN_E - order / 2);
        lcd_swap_pins(&wiring, PIN_RS, PIN_RS + order % 2);
        try_data_lines(search, wiring);
    }
    lcd_wiring wiring = create_straight_wiring(search, lowest);
    try_pin_swaps(search, wiring, PIN_E);
    wiring.e_inverted = true;
    if (search->waveform == IDLES_HIGH)
        try_data_lines(search, wiring);
}

/* Gives one class to pins whose levels never differ. */
static void classify_pins(const lcd_pin_record *record, uint8_t *classes) {
    uint64_t differing[LCD_PIN_COUNT] = {0};
    for (size_t i = 0; i < record->count; i++) {
        uint64_t levels = record->changes[i].levels;
        for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++)
            differing[pin] |= levels >> pin & 1 ? ~levels : levels;
    }
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++)
        classes[pin] = (uint8_t)__builtin_ctzll(~differing[pin]);
}

/* An inverted E often latches the correct bytes, so it is recognized by its waveform: it idles high
 * while the bus changes. The time before its first fall is ignored, as the pin may be floating. */
static enable_waveform classify_enable(const lcd_pin_record *record) {
    lcd_ps times[2] = {0, 0};
    lcd_ps longest[2] = {0, 0};
    size_t bus_changes[2] = {0, 0};
    bool rs_moves_while_high = false;
    bool has_fallen = false;
    for (size_t i = 1; i <= record->count; i++) {
        const lcd_sample *before = &record->changes[i - 1];
        lcd_sample now = i < record->count ? before[1] : (lcd_sample){record->end, before->levels};
        bool is_high = before->levels & LCD_E;
        uint64_t changed = now.levels ^ before->levels;
        if (has_fallen) {
            lcd_ps length = now.time - before->time;
            times[is_high] += length;
            longest[is_high] = length > longest[is_high] ? length : longest[is_high];
            bus_changes[is_high] += (changed & (LCD_DB | LCD_RS)) && !(before->levels & LCD_RW);
            rs_moves_while_high |= is_high && (changed & LCD_RS);
        }
        has_fallen |= is_high && (changed & LCD_E);
    }
    if (longest[1] - longest[0] <= longest[0])
        return IDLES_LOW;
    return times[1] > times[0] && rs_moves_while_high && bus_changes[1] > 8 * bus_changes[0]
               ? INVERTED
               : IDLES_HIGH;
}

/* Returns the mask of the pins that change after index `first` of `record`. */
static uint64_t get_changing_pins(const lcd_pin_record *record, size_t first) {
    uint64_t varying = 0;
    for (size_t i = first + 1; i < record->count; i++)
        varying |= record->changes[i].levels ^ record->changes[i - 1].levels;
    return varying;
}

/* Returns whether `wiring` moves a stuck line or many wires, either of which can improve the score
 * of corrupt traffic by chance. */
static bool is_unlikely_fault(const fault_search *search, const lcd_wiring *wiring) {
    uint64_t varying = get_changing_pins(search->record, search->record->count / 2);
    bool is_unlikely = count_faults(wiring) > 1 || !lcd_has_controls_off_bus(wiring) ||
                       (wiring->e_inverted && search->waveform != INVERTED);
    for (unsigned line = lcd_get_lowest_line(wiring); line < 8; line++)
        is_unlikely |= !lcd_get_level(varying, wiring->channels[line]) &&
                       (lcd_is_pin_remapped(wiring, line) || lcd_get_lowest_line(wiring) > 0);
    return is_unlikely ||
           !lcd_get_level(get_changing_pins(search->record, 0), wiring->channels[PIN_RS]);
}

/* Whether the record has a data write on the pins as they are wired. */
static bool has_data_write(const lcd_pin_record *record) {
    for (size_t i = 0; i < record->count; i++)
        if ((record->changes[i].levels & CONTROL_PINS) == (LCD_RS | LCD_E))
            return true;
    return false;
}

static bool is_valid_correction(const fault_search *search, const lcd_fit *fit) {
    const lcd_analysis *before = &search->as_wired.analysis;
    const lcd_analysis *after = &fit->analysis;
    uint64_t varying = get_changing_pins(search->record, 0);
    /* An initialization sequence toggles every data line except DB7 and DB6 of the 8-bit bus. */
    unsigned lowest = lcd_get_lowest_line(&fit->wiring);
    for (unsigned line = lowest; line < (lowest == 0 ? 6 : 8); line++)
        if (!lcd_get_level(varying, fit->wiring.channels[line]))
            return false;
    /* A host with four data lines leaves the module's other ones unconnected. */
    uint64_t unused_pins = LCD_DB_HIGH;
    for (unsigned pin = lowest; pin <= PIN_E; pin++)
        unused_pins &= ~(UINT64_C(1) << fit->wiring.channels[pin]);
    if (lowest > 0 && (unused_pins & get_changing_pins(search->record, search->record->count / 2)))
        return false;
    /* If the initialization is valid as wired, the fault must be one that leaves it valid. */
    if (before->has_start_up && (!after->has_start_up || !lcd_has_controls_off_bus(&fit->wiring)))
        return false;
    if (before->is_initialized && lcd_is_pin_remapped(&fit->wiring, PIN_E))
        return false;
    /* In mid-stream, the addresses that a polling host reads look like text with RS and R/W
     * swapped. */
    if (!after->has_start_up && fit->wiring.channels[PIN_RS] == PIN_RW &&
        has_data_write(search->record))
        return false;
    /* Defining and showing glyphs proves RS, and DB7 and DB6, which select CGRAM or DDRAM. */
    if (search->shows_defined_glyphs && (get_moved_pins(&fit->wiring) & (0xC0 | CONTROL_PINS)))
        return false;
    bool is_unlikely = is_unlikely_fault(search, &fit->wiring);
    if (is_unlikely && (after->anomaly_count > after->novel_count / 32 || !after->is_initialized))
        return false;
    bool has_strong_evidence = after->has_start_up && !(is_unlikely && before->is_initialized);
    float margin = has_strong_evidence ? MARGIN_WITH_START_UP_BITS : STRICT_MARGIN_BITS;
    return lcd_is_plausible(after) && fit->score >= search->as_wired.score + margin;
}

static bool is_set_cgram(const lcd_transfer *write, uint8_t byte) {
    return !write->is_data && lcd_decode(false, false, byte) == LCD_OP_SET_CGRAM;
}

/* Returns the index after the padded glyphs that begin at write `first`, or `first` if there are
 * none. Their rows have constant, non-zero unused bits. The frame may cut the first and last one.
 */
static size_t skip_padded_glyphs(const lcd_frame *frame, const lcd_wiring *wiring, size_t first) {
    bool is_first_write = first <= frame->starts_mid_byte;
    if (!is_first_write &&
        !is_set_cgram(&frame->writes[first], lcd_decode_transfer(&frame->writes[first], wiring)))
        return first;
    unsigned padding = 0;
    unsigned row = 0;
    size_t end = first;
    for (; end < frame->count; end++) {
        const lcd_transfer *write = &frame->writes[end];
        uint8_t byte = lcd_decode_transfer(write, wiring);
        if (write->is_unpaired)
            continue;
        if (is_set_cgram(write, byte) && (byte % GLYPH_ROWS == row || is_first_write)) {
            row = byte % GLYPH_ROWS;
        } else if (!write->is_data) {
            break;
        } else if (padding != 0 && (byte & ROW_PADDING_MASK) != padding) {
            return first;
        } else {
            padding = byte & ROW_PADDING_MASK;
            row = (row + 1) % GLYPH_ROWS;
        }
    }
    bool is_complete = row == 0 || row == GLYPH_ROWS - 1 || is_first_write || end == frame->count;
    return padding != 0 && is_complete ? end : first;
}

typedef enum { FAULT_CONFIRMED, FAULT_AMBIGUOUS, FAULT_EXCLUDED } fault_status;

/* Padded glyph rows score low, and some wrong order of the data lines usually scores better: with
 * DB6 and DB7 swapped, they are text. This compares `fault` with `as_wired` on the other writes. */
static fault_status recheck_without_glyphs(fault_search *search, const lcd_wiring *fault,
                                           lcd_fit *as_wired) {
    uint16_t moved = get_moved_pins(fault);
    if ((moved & CONTROL_PINS) || fault->e_inverted || fault->low_nibble_first)
        return FAULT_CONFIRMED;
    lcd_scorer *scorer = search->scorer;
    lcd_frame *frame = &scorer->frame;
    lcd_wiring wiring = create_straight_wiring(search, lcd_get_lowest_line(fault));
    wiring.starts_mid_byte = fault->starts_mid_byte;
    select_strobes(search, &wiring);
    *as_wired = (lcd_fit){wiring, lcd_score_wiring(scorer, &wiring), 0};
    bool shows_glyph = !as_wired->analysis.has_unused_glyphs && !frame->writes[0].is_data;
    size_t count = 0;
    for (size_t index = 0; index < frame->count;) {
        size_t end = skip_padded_glyphs(frame, &wiring, index);
        if (end == index)
            frame->writes[count++] = frame->writes[end++];
        index = end;
    }
    if (count == frame->count)
        return FAULT_CONFIRMED;
    frame->count = count;
    frame->read_count = scorer->cached_columns = 0;
    float margin = lcd_score_wiring(scorer, fault).bits - lcd_score_wiring(scorer, &wiring).bits;
    if (margin >= MARGIN_WITH_START_UP_BITS)
        return FAULT_CONFIRMED;
    return margin <= -TIE_BITS || (margin < TIE_BITS && (shows_glyph || !(moved & 0xC0)))
               ? FAULT_EXCLUDED
               : FAULT_AMBIGUOUS;
}

static size_t select_fits(fault_search *search, lcd_fit *fits) {
    const lcd_ranking *ranking = &search->ranking;
    size_t count = 0;
    if (ranking->count == 0 || !is_valid_correction(search, &ranking->fits[0])) {
        fits[0] = search->as_wired;
        return search->waveform == INVERTED && lcd_is_plausible(&search->as_wired.analysis);
    }
    fits[0] = ranking->fits[0];
    fault_status status = recheck_without_glyphs(search, &fits[0].wiring, &fits[1]);
    if (status != FAULT_CONFIRMED)
        return status == FAULT_AMBIGUOUS ? 2 : 0;
    for (size_t i = 0;
         i < ranking->count && ranking->fits[i].score + TIE_BITS > ranking->fits[0].score; i++) {
        const lcd_fit *fit = &ranking->fits[i];
        int extra_wires =
            count > 0 ? count_moved_wires(&fit->wiring) - count_moved_wires(&fits[0].wiring) : 0;
        if (extra_wires < 0)
            count = 0;
        if (extra_wires <= 0)
            fits[count++] = *fit;
    }
    return count;
}

static void search_faults(fault_search *search) {
    try_wiring(search, create_straight_wiring(search, 4));
    try_wiring(search, create_straight_wiring(search, 0));
    const lcd_fit first = search->as_wired;
    if (search->waveform != IDLES_HIGH && first.analysis.is_initialized &&
        first.analysis.anomaly_count == 0 && lcd_is_plausible(&first.analysis)) {
        /* Some swaps leave the initialization unchanged, and corrupt only the text. */
        try_pin_swaps(search, first.wiring, PIN_RW);
    } else {
        try_all_faults(search, 4);
        try_all_faults(search, 0);
    }
    /* Hill-climbs from the best wiring, since a partial correction would mislead. */
    float reached = search->as_wired.score;
    for (unsigned step = 0; step < MAX_CLIMB_STEPS && search->ranking.fits[0].score > reached;
         step++) {
        reached = search->ranking.fits[0].score;
        try_pin_swaps(search, search->ranking.fits[0].wiring, PIN_E);
    }
}

/* Returns whether `fit` makes the traffic a program with no more anomalies than a correct one has.
 * Without an initialization sequence, the traffic as wired must also be implausible. */
static bool is_valid_shift(const fault_search *search, const lcd_fit *fit) {
    /* A shift can hide a stuck line, so in mid-stream every data line must change. */
    uint64_t varying = get_changing_pins(search->record, search->record->count / 2);
    for (unsigned line = lcd_get_lowest_line(&fit->wiring); line < 8; line++)
        if (!fit->analysis.is_initialized &&
            !lcd_get_level(varying, fit->wiring.channels[line] % LCD_NEXT_STROBE))
            return false;
    const lcd_analysis *after = &fit->analysis;
    float margin = after->is_initialized ? STRICT_MARGIN_BITS : 2 * STRICT_MARGIN_BITS;
    return lcd_is_plausible(after) && after->anomaly_count <= after->novel_count / 32 &&
           (after->is_initialized || !lcd_is_plausible(&search->as_wired.analysis)) &&
           fit->score >= search->as_wired.score + margin;
}

/* Stores in `best` the shifted wiring that corrects the traffic with the highest score above
 * `min_score`. Returns whether there is one. */
static bool find_line_shift(fault_search *search, float min_score, lcd_fit *best) {
    lcd_wiring shifts[2 * LCD_MAX_LINE_SHIFTS];
    size_t count = lcd_list_line_shifts(search->record->wired, 4, shifts);
    count += lcd_list_line_shifts(search->record->wired, 0, shifts + count);
    bool is_found = false;
    for (size_t i = 0; i < count; i++) {
        search->strobed_wiring = lcd_create_empty_wiring();
        select_strobes(search, &shifts[i]);
        /* A delayed stream lacks a level of its last strobe, so no shift is scored on that
         * strobe. */
        lcd_strobes *strobes = &search->scorer->strobes;
        strobes->count -= strobes->count > 0;
        lcd_fit fit = {shifts[i], lcd_score_wiring(search->scorer, &shifts[i]), 0};
        bool is_rotation = lcd_get_strobe_offset(&shifts[i]) == LCD_SAME_STROBE;
        fit.score =
            fit.analysis.bits - (is_rotation ? 0 : TIE_BITS); /* a tie goes to the rotation */
        if (fit.score > min_score && is_valid_shift(search, &fit)) {
            *best = fit;
            min_score = fit.score;
            is_found = true;
        }
    }
    return is_found;
}

size_t lcd_find_wiring_faults(const lcd_pin_record *record, lcd_fit fits[LCD_MAX_FITS]) {
    uint16_t required = LCD_DB_HIGH | LCD_RS | LCD_E;
    if (record->count < 2 * MIN_STROBES || (record->wired & required) != required)
        return 0;
    LCD_AUTO_FREE lcd_scorer *scorer = lcd_scorer_new();
    LCD_AUTO_FREE lcd_sample *strobes = lcd_allocate(record->count / 2 + 1, sizeof *strobes);
    fault_search search = {record,
                           scorer,
                           strobes,
                           lcd_create_empty_wiring(),
                           classify_enable(record),
                           .as_wired.score = -1e9F};
    classify_pins(record, search.ranking.classes);
    search_faults(&search);
    size_t count = select_fits(&search, fits);
    if (search.as_wired.analysis.is_initialized || search.waveform == INVERTED)
        return count;
    float min_score = count > 0 ? fits[0].score + TIE_BITS : search.as_wired.score;
    return find_line_shift(&search, min_score, fits) ? 1 : count;
}

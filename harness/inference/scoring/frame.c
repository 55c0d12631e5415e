#include "inference/scoring/frame.h"

#include "inference/scoring/log_ratio.h"

#include <sys/param.h>

/* Scores in bits, tuned on the wiring sweep. The polling bonus is capped, so that a channel is
 * selected as R/W mainly because the remaining writes then score better. */
constexpr float UNPAIRED_DATA_BITS = 8;
constexpr float UNPAIRED_READ_BITS = 4;
constexpr float DATA_READ_BITS = 2;
constexpr float IRREGULAR_POLL_BITS = 2;
constexpr unsigned MAX_POLLING_BONUS_BITS = 10;
constexpr unsigned MAX_EARLY_WRITE_BITS = 12;
constexpr float BOUNDARY_NIBBLE_BITS = 3; /* for an unpaired nibble at either end */

constexpr size_t MAX_READS_PER_RUN = 4;

typedef struct {
    lcd_strobes strobes;
    const lcd_wiring *wiring;
    lcd_frame *frame;
    size_t width; /* strobes per byte */
    size_t writes_since_read;
    unsigned regular_polls;
    unsigned early_writes;
} framer;

static float get_log_gap(const framer *state, size_t index) {
    const lcd_sample *items = state->strobes.items;
    return lcd_approximate_log2((float)(items[index + 1].time - items[index].time + 1));
}

/* Returns the strobe to exclude from an odd-length run so that the remaining pairs are closest in
 * time. */
static size_t find_unpaired_strobe(const framer *state, size_t from, size_t to) {
    bool is_last = to == state->strobes.count && from > 0;
    size_t best = from;
    float min_cost = is_last ? 0 : -BOUNDARY_NIBBLE_BITS;
    float spread = 0;
    for (size_t index = from + 2; index < to; index += 2) {
        spread += get_log_gap(state, index - 2) - get_log_gap(state, index - 1);
        float cost = spread - (is_last && index + 1 == to ? BOUNDARY_NIBBLE_BITS : 0);
        if (cost < min_cost) {
            min_cost = cost;
            best = index;
        }
    }
    return best;
}

static lcd_transfer create_transfer(const framer *state, size_t index, size_t width) {
    const lcd_sample *strobe = state->strobes.items + index;
    bool is_unpaired = width < state->width;
    return (lcd_transfer){.first = strobe->levels,
                          .second = strobe[width - 1].levels,
                          .is_data = lcd_get_level(strobe->levels, state->wiring->channels[PIN_RS]),
                          .is_unpaired = is_unpaired,
                          .is_truncated =
                              is_unpaired && (index == 0 || index + 1 == state->strobes.count)};
}

static void frame_writes(framer *state, size_t from, size_t to) {
    lcd_frame *frame = state->frame;
    size_t unpaired = to;
    if (from == 0 && to == state->strobes.count)
        unpaired = state->wiring->starts_mid_byte ? 0 : to;
    else if ((to - from) % state->width)
        unpaired = find_unpaired_strobe(state, from, to);
    for (size_t index = from, width = 0; index < to && frame->count < LCD_FRAME_BYTES;
         index += width) {
        width = index == unpaired || index + 1 == to ? 1 : state->width;
        lcd_transfer byte = create_transfer(state, index, width);
        frame->writes[frame->count++] = byte;
        frame->starts_mid_byte |= index == 0 && byte.is_unpaired;
        if (byte.is_unpaired && byte.is_data && !byte.is_truncated)
            frame->bits -= UNPAIRED_DATA_BITS;
        state->early_writes +=
            state->writes_since_read > 0 &&
            state->strobes.items[index].time - state->strobes.items[index - 1].time <
                LCD_MIN_EXECUTION_PS;
        state->writes_since_read++;
    }
}

/* Stores the first data reads of a run, or its last status read. Routine polls are stored only
 * after a data write, where the address is most informative. */
static void add_predicted_reads(framer *state, size_t from, size_t to) {
    lcd_frame *frame = state->frame;
    bool is_data = create_transfer(state, from, 1).is_data;
    bool is_routine = !is_data && state->writes_since_read <= 1;
    if (is_routine && (state->writes_since_read == 0 || !frame->writes[frame->count - 1].is_data))
        return;
    size_t index = is_data ? from : to - state->width;
    for (size_t remaining = MIN(MAX_READS_PER_RUN, LCD_FRAME_READS - frame->read_count);
         remaining > 0 && index < to; remaining--, index += state->width)
        frame->reads[frame->read_count++] = (lcd_predicted_read){
            create_transfer(state, index, state->width), frame->count, is_routine};
}

static void frame_reads(framer *state, size_t from, size_t to) {
    lcd_frame *frame = state->frame;
    size_t odd = (to - from) % state->width;
    size_t count = MIN((to - from) / state->width, LCD_FRAME_POLLS);
    frame->starts_mid_byte |= from == 0 && odd;
    if (odd && from > 0 && to < state->strobes.count)
        frame->bits -= UNPAIRED_READ_BITS;
    if (create_transfer(state, from, 1).is_data) {
        frame->bits -= DATA_READ_BITS + (float)count / 4;
    } else if (count > frame->poll_count) {
        frame->poll_count = count;
        for (size_t i = 0; i < count; i++)
            frame->polls[i] = create_transfer(
                state, from + (from == 0 ? odd : 0) + i * state->width, state->width);
    }
    if (count > 0 && frame->count > 0)
        add_predicted_reads(state, from, to - odd);
    if (state->writes_since_read == 1)
        state->regular_polls++;
    else if (state->writes_since_read > 1)
        frame->bits -= IRREGULAR_POLL_BITS;
    state->writes_since_read = 0;
}

void lcd_frame_strobes(lcd_strobes strobes, const lcd_wiring *wiring, lcd_frame *frame) {
    framer state = {strobes, wiring, frame, .width = lcd_get_lowest_line(wiring) == 0 ? 1 : 2};
    uint64_t address = 0;
    for (unsigned pin = PIN_RS; pin <= PIN_RW; pin++)
        address |=
            wiring->channels[pin] == LCD_NO_CHANNEL ? 0 : (uint64_t)1 << wiring->channels[pin];
    frame->count = frame->poll_count = frame->read_count = 0;
    frame->starts_mid_byte = false;
    frame->is_single_run = true;
    frame->bits = 0;
    for (size_t from = 0, to = 0; from < strobes.count && frame->count < LCD_FRAME_BYTES;
         from = to) {
        while (to < strobes.count &&
               !((strobes.items[to].levels ^ strobes.items[from].levels) & address))
            to++;
        frame->is_single_run &= to == strobes.count;
        if (lcd_get_level(strobes.items[from].levels, wiring->channels[PIN_RW]))
            frame_reads(&state, from, to);
        else
            frame_writes(&state, from, to);
    }
    frame->bits += (float)MIN(state.regular_polls, MAX_POLLING_BONUS_BITS) -
                   (float)MIN(state.early_writes, MAX_EARLY_WRITE_BITS);
}

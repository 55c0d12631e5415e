#include "outputs/waves/event_sorter.h"

#include "base/memory.h"

enum { HEADER_SIZE = offsetof(track_event, text), READ_BUFFER_BYTES = 1 << 16 };

void event_sorter_add(event_sorter *sorter, lcd_ps time, unsigned track, const char *text) {
    size_t index = 0;
    while (index < sorter->lane_count && sorter->lanes[index].event.time > time)
        index++;
    /* The model has far fewer distinct reporting delays than there are lanes. */
    if (index == EVENT_MAX_LANES)
        sorter->has_failed = !LCD_FAIL(&sorter->error, "events are too far out of time order");
    if (sorter->has_failed)
        return;
    sorter->lane_count += index == sorter->lane_count;
    event_lane *lane = &sorter->lanes[index];
    lane->event.time = time;
    size_t length = strnlen(text, EVENT_TEXT_SIZE - 1);
    track_event event = {time, sorter->event_count++, track, (uint32_t)length, nullptr};
    sorter->has_failed = !lcd_spool_write(&lane->spool, &event, HEADER_SIZE, &sorter->error) ||
                         !lcd_spool_write(&lane->spool, text, length, &sorter->error) ||
                         !lcd_spool_write(&lane->spool, "", 1, &sorter->error);
}

/* Reads from the spool until the buffer holds a complete event, or the spool ends. */
static void fill_buffer(event_sorter *sorter, event_lane *lane) {
    while (lane->buffer_size - lane->buffer_index < HEADER_SIZE + EVENT_TEXT_SIZE &&
           lane->read_offset < lcd_spool_get_size(&lane->spool) && !sorter->has_failed) {
        lane->buffer_size -= lane->buffer_index;
        memmove(lane->buffer, lane->buffer + lane->buffer_index, lane->buffer_size);
        lane->buffer_index = 0;
        size_t count =
            lcd_spool_read(&lane->spool, lane->read_offset, lane->buffer + lane->buffer_size,
                           READ_BUFFER_BYTES - lane->buffer_size, &sorter->error);
        sorter->has_failed = count == 0;
        lane->read_offset += (int64_t)count;
        lane->buffer_size += count;
    }
}

static void load_next_event(event_sorter *sorter, event_lane *lane) {
    fill_buffer(sorter, lane);
    lane->is_drained = sorter->has_failed || lane->buffer_index == lane->buffer_size;
    if (lane->is_drained)
        return;
    const char *bytes = lane->buffer + lane->buffer_index;
    memcpy(&lane->event, bytes, HEADER_SIZE);
    lane->event.text = bytes + HEADER_SIZE;
    lane->buffer_index += HEADER_SIZE + lane->event.length + 1;
}

void event_sorter_rewind(event_sorter *sorter) {
    for (size_t i = 0; i < sorter->lane_count; i++) {
        sorter->lanes[i].buffer = lcd_reallocate(nullptr, READ_BUFFER_BYTES, 1);
        load_next_event(sorter, &sorter->lanes[i]);
    }
}

static bool is_earlier(const track_event *a, const track_event *b) {
    return a->time != b->time ? a->time < b->time : a->arrival_index < b->arrival_index;
}

bool event_sorter_read(event_sorter *sorter, track_event *event) {
    if (sorter->last_read_lane)
        load_next_event(sorter, sorter->last_read_lane);
    event_lane *first = nullptr;
    for (event_lane *lane = sorter->lanes; lane < sorter->lanes + sorter->lane_count; lane++)
        if (!lane->is_drained && (!first || is_earlier(&lane->event, &first->event)))
            first = lane;
    if (!first || sorter->has_failed)
        return false;
    *event = first->event;
    sorter->last_read_lane = first;
    return true;
}

void event_sorter_close(event_sorter *sorter) {
    while (sorter->lane_count > 0) {
        event_lane *lane = &sorter->lanes[--sorter->lane_count];
        lcd_spool_clear(&lane->spool);
        free(lane->buffer);
    }
}

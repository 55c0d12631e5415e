/* Queues the inputs of a recording until its backpack is identified. */
#include "base/memory.h"
#include "base/spool.h"
#include "session/backpack/internal.h"

enum { BLOCK_RECORDS = 4096, LINES_SHIFT = 13, IS_READ = 1, ACKNOWLEDGED = 2 };
static_assert(LCD_I2C_LINES >> LINES_SHIFT == 3, "the two lines pack into two bits");

/* An input, packed into a third of its size. */
typedef struct {
    lcd_ps time;
    uint32_t length_ns; /* Duration of an event. */
    uint8_t kinds;      /* The input's kind in the low nibble, and the event's in the high one. */
    uint8_t values[3];
} record;
static_assert(LCD_SPOOL_MEMORY_BYTES % sizeof(record) == 0, "a read never splits a record");

struct lcd_input_queue {
    lcd_spool spool;
    lcd_problem error; /* Empty unless the spool has failed. */
    int64_t read_offset;
    size_t block_count;
    size_t block_index;
    record block[BLOCK_RECORDS];
};

lcd_input_queue *lcd_input_queue_create(void) {
    return lcd_allocate(1, sizeof(lcd_input_queue));
}

void lcd_input_queue_free(lcd_input_queue *queue) {
    if (queue)
        lcd_spool_clear(&queue->spool);
    free(queue);
}

static record pack_input(const lcd_bus_input *input) {
    const lcd_i2c_event *event = &input->event;
    if (input->kind != LCD_INPUT_EVENT)
        return (record){.time = input->time,
                        .kinds = (uint8_t)input->kind,
                        .values = {(uint8_t)(input->pins.level >> LINES_SHIFT),
                                   (uint8_t)(input->pins.x >> LINES_SHIFT),
                                   (uint8_t)(input->pins.z >> LINES_SHIFT)}};
    lcd_ps length_ns = (event->end - event->start) / LCD_NS;
    return (record){input->time,
                    length_ns > 0 && length_ns < UINT32_MAX ? (uint32_t)length_ns : 0,
                    (uint8_t)(input->kind | event->kind << 4),
                    {event->address, event->byte,
                     (uint8_t)(event->is_read * IS_READ | event->acknowledged * ACKNOWLEDGED)}};
}

static lcd_bus_input unpack_input(const record *packed) {
    const uint8_t *values = packed->values;
    return (lcd_bus_input){
        packed->time,
        packed->kinds & 0xF,
        {(uint16_t)(values[0] << LINES_SHIFT), (uint16_t)(values[1] << LINES_SHIFT),
         (uint16_t)(values[2] << LINES_SHIFT)},
        {packed->time - packed->length_ns * LCD_NS, packed->time, packed->kinds >> 4, values[0],
         values[1], values[2] & IS_READ, values[2] & ACKNOWLEDGED}};
}

void lcd_input_queue_add(lcd_input_queue *queue, const lcd_bus_input *input) {
    record packed = pack_input(input);
    if (!lcd_input_queue_get_error(queue))
        (void)lcd_spool_write(&queue->spool, &packed, sizeof packed, &queue->error);
}

bool lcd_input_queue_read(lcd_input_queue *queue, lcd_bus_input *input) {
    if (queue->block_index == queue->block_count &&
        queue->read_offset < lcd_spool_get_size(&queue->spool)) {
        size_t size = lcd_spool_read(&queue->spool, queue->read_offset, queue->block,
                                     sizeof queue->block, &queue->error);
        queue->read_offset += (int64_t)size;
        queue->block_count = size / sizeof(record);
        queue->block_index = 0;
    }
    if (queue->block_index == queue->block_count || lcd_input_queue_get_error(queue))
        return false;
    *input = unpack_input(&queue->block[queue->block_index++]);
    return true;
}

const char *lcd_input_queue_get_error(const lcd_input_queue *queue) {
    return queue->error.text[0] ? queue->error.text : nullptr;
}

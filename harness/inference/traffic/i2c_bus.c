/* Infers SCL and SDA: the pair of channels that carries well-formed transfers to an expander. */
#include "inference/traffic/infer.h"

#include "i2c/decoder.h"

/* One character needs four expander bytes, with at least four distinct values. */
constexpr unsigned MIN_BYTES = 8;
constexpr unsigned MIN_DISTINCT_VALUES = 4;
constexpr unsigned MAX_SCANNED_BYTES = 2048;
constexpr unsigned CLOCKS_PER_BYTE = 9;
/* Malformed transfers are tolerated: a capture may begin within one, and a host may clock a stuck
 * bus to recover it. */
constexpr unsigned TOLERATED_MALFORMED = 2;
constexpr unsigned BYTES_PER_MALFORMED = 64;

typedef struct {
    lcd_i2c_bus bus;
    bool has_stopped;
    bool has_address;
    unsigned pending_bytes; /* bytes of this transfer, if it is to an expander */
    unsigned valid_bytes;
    unsigned malformed_count;
    unsigned spurious_clocks;
    unsigned data_bytes;
    unsigned value_count;
    bool values[UINT8_MAX + 1];
} bus_statistics;

static bool is_expander(uint8_t address) {
    return address >> 3 == 0x20 >> 3 || address >> 3 == 0x38 >> 3;
}

static void count_byte(bus_statistics *statistics, const lcd_i2c_event *event) {
    statistics->has_address = true;
    if (!is_expander(event->address))
        return;
    statistics->pending_bytes++;
    if (event->kind == LCD_I2C_DATA && !event->is_read) {
        statistics->data_bytes++;
        statistics->value_count += !statistics->values[event->byte];
        statistics->values[event->byte] = true;
    }
}

/* A START or a STOP comes in the first clock of what would be the next byte. */
static void process_change(bus_statistics *statistics, lcd_ps time, bool scl, bool sda) {
    lcd_i2c_bus *bus = &statistics->bus;
    bool was_in_transfer = bus->in_transfer;
    bool is_well_formed =
        (bus->bits <= 1 || bus->bits == CLOCKS_PER_BYTE) && statistics->has_address;
    if (statistics->has_stopped && !was_in_transfer && scl && !bus->scl)
        statistics->malformed_count += statistics->spurious_clocks++ % CLOCKS_PER_BYTE == 0;
    if (lcd_i2c_decode_change(bus, time, scl, sda) != LCD_I2C_EVENT)
        return;
    if (bus->event.kind == LCD_I2C_ADDRESS || bus->event.kind == LCD_I2C_DATA) {
        count_byte(statistics, &bus->event);
        return;
    }
    statistics->valid_bytes += is_well_formed ? statistics->pending_bytes : 0;
    statistics->malformed_count += was_in_transfer && !is_well_formed;
    statistics->has_stopped |= bus->event.kind == LCD_I2C_STOP;
    statistics->pending_bytes = 0;
    statistics->has_address = false;
}

/* If no expander acknowledges, the host sends only addresses, which are accepted too. */
static bool is_backpack_bus(const edge_record *record, unsigned scl, unsigned sda) {
    edge_iterator iterator =
        create_edge_iterator(record, get_channel_mask(scl) | get_channel_mask(sda));
    bus_statistics statistics = {0};
    lcd_i2c_init(&statistics.bus, lcd_get_level(iterator.sample.levels, scl),
                 lcd_get_level(iterator.sample.levels, sda));
    while (statistics.valid_bytes < MAX_SCANNED_BYTES && advance_iterator(&iterator)) {
        process_change(&statistics, iterator.sample.time,
                       lcd_get_level(iterator.sample.levels, scl),
                       lcd_get_level(iterator.sample.levels, sda));
        if (statistics.malformed_count >
            TOLERATED_MALFORMED + statistics.valid_bytes / BYTES_PER_MALFORMED)
            return false;
    }
    return statistics.has_stopped &&
           statistics.valid_bytes >= MIN_BYTES * (1 + statistics.malformed_count) &&
           (statistics.value_count >= MIN_DISTINCT_VALUES ||
            statistics.data_bytes + statistics.malformed_count == 0);
}

static bool is_candidate(const edge_record *record, const lcd_wiring *specified, unsigned pin,
                         unsigned channel) {
    if (specified->channels[pin] != LCD_NO_CHANNEL)
        return channel == specified->channels[pin];
    return record->channels[channel].count >= MIN_BYTES && !is_duplicate_channel(record, channel);
}

void infer_i2c_bus(const edge_record *record, const lcd_wiring *specified, inference *result) {
    for (unsigned scl = 0; scl < record->channel_count; scl++) {
        if (!is_candidate(record, specified, PIN_SCL, scl) ||
            count_pulses(record, scl) < (size_t)MIN_BYTES * CLOCKS_PER_BYTE)
            continue;
        for (unsigned sda = 0; sda < record->channel_count && result->count < LCD_MAX_FITS; sda++) {
            if (sda == scl || !is_candidate(record, specified, PIN_SDA, sda) ||
                !is_backpack_bus(record, scl, sda))
                continue;
            lcd_wiring *wiring = &result->fits[result->count++].wiring;
            *wiring = lcd_create_empty_wiring();
            wiring->channels[PIN_SCL] = (uint8_t)scl;
            wiring->channels[PIN_SDA] = (uint8_t)sda;
            result->verdict = result->count > 1 ? INFERRED_AMBIGUOUS : INFERRED_UNIQUE;
            result->is_final = record->full & get_channel_mask(scl);
        }
    }
}

void record_expander_outputs(const edge_record *record, const lcd_wiring *wiring, bool has_register,
                             edge_record *outputs) {
    unsigned scl = wiring->channels[PIN_SCL];
    unsigned sda = wiring->channels[PIN_SDA];
    edge_iterator iterator = create_edge_iterator(record, get_used_channels(wiring));
    const lcd_sample *sample = &iterator.sample;
    lcd_i2c_bus bus;
    lcd_i2c_init(&bus, lcd_get_level(sample->levels, scl), lcd_get_level(sample->levels, sda));
    bool follows_data = false;
    while (advance_iterator(&iterator)) {
        if (lcd_i2c_decode_change(&bus, sample->time, lcd_get_level(sample->levels, scl),
                                  lcd_get_level(sample->levels, sda)) != LCD_I2C_EVENT)
            continue;
        bool is_data =
            bus.event.kind == LCD_I2C_DATA && !bus.event.is_read && is_expander(bus.event.address);
        if (is_data && (follows_data || !has_register))
            edges_add(outputs, (lcd_sample){sample->time, bus.event.byte});
        follows_data = is_data;
    }
}

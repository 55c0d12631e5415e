#include "inference/backpack/bus_log.h"

#include "base/memory.h"
#include "inference/scoring/scorer.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static bool has_same_wiring(const lcd_backpack_map *a, const lcd_backpack_map *b) {
    return a->expander == b->expander && memcmp(a->pins, b->pins, LCD_WIRE_BACKLIGHT) == 0;
}

static bool writes_iodir(const lcd_byte_sample *sample) {
    for (size_t i = 0; i + 1 < sample->count; i++)
        if (sample->bytes[i].is_first && sample->bytes[i].byte == LCD_MCP_IODIR &&
            !sample->bytes[i + 1].is_first)
            return true;
    return false;
}

lcd_board lcd_bus_log_create_board(const lcd_bus_log *log, const lcd_byte_sample *sample,
                                   const lcd_backpack_map *map) {
    return lcd_board_create(map, log->may_be_warm && sample && !writes_iodir(sample));
}

/* Returns whether every transfer starts with an MCP23008 register number, which distinguishes it
 * from irregular PCF8574 traffic. */
static bool is_register_traffic(const lcd_byte_sample *sample) {
    enum { MIN_PORT_WRITES = 8 };
    size_t port_write_count = 0;
    for (const lcd_written_byte *written = sample->bytes; written < sample->bytes + sample->count;
         written++) {
        if (written->is_first && written->byte >= LCD_MCP_REGISTERS)
            return false;
        port_write_count += written->is_first && written->byte >= LCD_MCP_GPIO;
    }
    return port_write_count >= MIN_PORT_WRITES;
}

bool lcd_bus_log_lacks_iodir_write(const lcd_bus_log *log, unsigned address) {
    const lcd_byte_sample *sample = log->devices[address].sample;
    return sample && sample->is_from_start && lcd_expander_has_address(LCD_MCP23008, address) &&
           is_register_traffic(sample) && !writes_iodir(sample);
}

/* Additional evidence for E: no other pin changes from its rising edge until after its falling
 * edge. This distinguishes E from a data line when the bytes score low. A pulse that latches the
 * same value again adds nothing. */
typedef struct {
    uint8_t port;
    uint8_t last_latched;
    bool is_stable;
    int bits;
} pulse_count;

static void count_pulse(pulse_count *count, const lcd_board *board) {
    enum { BITS_PER_PULSE = 6 };
    lcd_expander_pins drive = lcd_expander_get_drive(&board->expander);
    uint8_t enables = board->map.pins[LCD_WIRE_E] | board->map.pins[LCD_WIRE_E2];
    uint8_t before = count->port;
    count->port = drive.high | drive.pulled_up;
    if (!(before & enables)) {
        count->is_stable = true;
        return;
    }
    count->is_stable &= ((before ^ count->port) & ~enables) == 0;
    if (count->port & enables)
        return;
    if (!count->is_stable)
        count->bits -= BITS_PER_PULSE;
    else if (before != count->last_latched)
        count->bits += BITS_PER_PULSE;
    count->last_latched = before;
}

static int score_strobes(const lcd_bus_log *log, const lcd_byte_sample *sample,
                         const lcd_backpack_map *map, size_t strobes) {
    LCD_AUTO_FREE lcd_change *changes = lcd_allocate(sample->count + 1, sizeof *changes);
    lcd_board board = lcd_bus_log_create_board(log, sample, map);
    pulse_count pulses = {0};
    size_t count = 0;
    for (size_t i = 0; i < sample->count && strobes > 0; i++) {
        bool was_strobing = lcd_is_strobing(board.chip_pins);
        lcd_board_write(&board, sample->bytes[i].byte, sample->bytes[i].is_first);
        strobes -= was_strobing && !lcd_is_strobing(board.chip_pins);
        count_pulse(&pulses, &board);
        uint16_t level =
            (board.chip_pins.level | board.chip_pins.z) & (LCD_RS | LCD_RW | LCD_DB_HIGH);
        /* Both chips receive similar traffic, so their enables are merged. */
        level |= lcd_is_strobing(board.chip_pins) ? LCD_E : 0;
        if (count == 0 || changes[count - 1].level != level)
            changes[count++] = (lcd_change){sample->bytes[i].time, level};
    }
    int bits = lcd_score_changes(changes, count, LCD_E | LCD_RS | LCD_RW | LCD_DB_HIGH);
    /* Changing the data together with E is not penalized. */
    return bits + (pulses.bits > 0 ? pulses.bits : 0);
}

int lcd_bus_log_score_map(const lcd_bus_log *log, unsigned address, const lcd_backpack_map *map) {
    enum { START_UP_STROBES = 12 };
    const lcd_byte_sample *sample = log->devices[address].sample;
    if (lcd_is_foreign_expander(&log->devices[address].transfers))
        return 0;
    if (map->expander == LCD_PCF8574 && lcd_expander_has_address(LCD_MCP23008, address) &&
        is_register_traffic(sample))
        return 0;
    int bits = score_strobes(log, sample, map, SIZE_MAX);
    if (bits >= LCD_DECISIVE_MARGIN_BITS || !sample->is_from_start)
        return bits;
    /* A correct initialization identifies the map even if the text after it is corrupt. */
    int initialization_bits = score_strobes(log, sample, map, START_UP_STROBES);
    return initialization_bits >= 2 * LCD_DECISIVE_MARGIN_BITS ? initialization_bits : bits;
}

lcd_map_ranking lcd_bus_log_rank_maps(const lcd_bus_log *log, unsigned address) {
    lcd_map_ranking ranking = {.best_bits = INT_MIN, .next_bits = INT_MIN};
    for (size_t i = 0; i < log->map_count; i++) {
        const lcd_backpack_map *map = &log->maps[i];
        if (!lcd_expander_has_address(map->expander, address) ||
            (ranking.best_bits > INT_MIN && has_same_wiring(map, &log->maps[ranking.best])))
            continue;
        int bits = lcd_bus_log_score_map(log, address, map);
        if (bits > ranking.best_bits) {
            ranking = (lcd_map_ranking){i, ranking.best, bits, ranking.best_bits};
        } else if (bits > ranking.next_bits) {
            ranking.next = i;
            ranking.next_bits = bits;
        }
    }
    return ranking;
}

bool lcd_bus_log_is_display(const lcd_bus_log *log, unsigned address) {
    const lcd_device *device = &log->devices[address];
    return device->is_display || (device->sample && lcd_bus_log_rank_maps(log, address).best_bits >=
                                                        LCD_DECISIVE_MARGIN_BITS);
}

/* Appends a data byte to its device's sample. A full sample that is not display traffic is
 * restarted, as a display may start later. */
static bool add_data_byte(lcd_bus_log *log, const lcd_i2c_event *event) {
    lcd_device *device = &log->devices[event->address];
    device->written_count++;
    if (device->is_display || !lcd_expander_has_address(LCD_PCF8574, event->address))
        return false;
    lcd_transfer_summary_add_byte(&device->transfers, event->byte, log->is_first_byte);
    if (!device->sample) {
        device->sample = lcd_allocate(1, sizeof *device->sample);
        device->sample->is_from_start = true;
    }
    lcd_byte_sample *sample = device->sample;
    if (sample->count == LCD_SAMPLE_BYTES) {
        sample->count = 0;
        sample->is_from_start = false;
    }
    sample->bytes[sample->count++] =
        (lcd_written_byte){event->end, event->byte, log->is_first_byte};
    device->is_display =
        sample->count == LCD_SAMPLE_BYTES && lcd_bus_log_is_display(log, event->address);
    return device->is_display;
}

bool lcd_bus_log_add_event(lcd_bus_log *log, const lcd_i2c_event *event) {
    lcd_device *device = &log->devices[event->address];
    if (event->kind == LCD_I2C_ADDRESS) {
        log->is_first_byte = true;
        device->acknowledged_count += event->acknowledged;
        if (!event->acknowledged && !event->is_read && device->nack_count++ == 0)
            device->first_nack_time = event->end;
    }
    if (event->kind != LCD_I2C_DATA || event->is_read || !event->acknowledged)
        return false;
    bool is_display = add_data_byte(log, event);
    log->is_first_byte = false;
    return is_display;
}

void lcd_bus_log_clear(lcd_bus_log *log) {
    for (unsigned address = 0; address < LCD_I2C_ADDRESSES; address++) {
        free(log->devices[address].sample);
        log->devices[address] = (lcd_device){0};
    }
}

void lcd_bus_log_copy_samples(lcd_bus_log *log) {
    for (unsigned address = 0; address < LCD_I2C_ADDRESSES; address++) {
        lcd_byte_sample **sample = &log->devices[address].sample;
        if (*sample)
            *sample = memcpy(lcd_reallocate(nullptr, 1, sizeof **sample), *sample,
                             offsetof(lcd_byte_sample, bytes) +
                                 (*sample)->count * sizeof(lcd_written_byte));
    }
}

const char *lcd_bus_log_describe_foreign_device(const lcd_bus_log *log, int address) {
    if (address == LCD_NO_ADDRESS || lcd_bus_log_is_display(log, (unsigned)address))
        return nullptr;
    return lcd_describe_foreign_device(&log->devices[address].transfers, (unsigned)address);
}

int lcd_bus_log_find_best_address(const lcd_bus_log *log) {
    int best = LCD_NO_ADDRESS;
    int best_bits = 0;
    for (unsigned address = 0; address < LCD_I2C_ADDRESSES; address++) {
        if (!log->devices[address].sample)
            continue;
        int bits = lcd_bus_log_rank_maps(log, address).best_bits;
        if (best == LCD_NO_ADDRESS || bits > best_bits) {
            best = (int)address;
            best_bits = bits;
        }
    }
    return best;
}

#include "session/backpack/nack_monitor.h"

#include "session/chips.h"

#include <inttypes.h>

/* A character takes at least four port values. Fewer rejections at the end of a recording may be
 * the retries of one. */
constexpr uint64_t MIN_BYTES_PER_CHARACTER = 4;
/* The number of bits in `seen_intervals`. */
constexpr unsigned INTERVAL_LIMIT = 64;

static bool is_burst_lost(const lcd_nack_monitor *monitor) {
    const lcd_nack_burst *burst = &monitor->burst;
    if (burst->byte_count > 0)
        return burst->has_other_data && burst->has_strobe;
    return burst->transfer_count >= (monitor->has_long_transfers ? 1 : MIN_BYTES_PER_CHARACTER);
}

static void end_burst(lcd_nack_monitor *monitor, bool is_lost) {
    const lcd_nack_burst *burst = &monitor->burst;
    if (is_lost) {
        if (monitor->lost_byte_count == 0)
            monitor->first_loss_time = burst->start_time;
        monitor->last_loss_time = burst->start_time;
        monitor->lost_byte_count += burst->byte_count ? burst->byte_count : burst->transfer_count;
    }
    monitor->burst = (lcd_nack_burst){};
}

static bool has_seen_interval(const lcd_nack_monitor *monitor, uint64_t interval) {
    return interval < INTERVAL_LIMIT && (monitor->seen_intervals >> interval & 1);
}

/* Ends a burst whose data is unknown, at the next rise of E. A driver takes a fixed number of
 * transfers for each strobe, so that number shows whether it repeated the rejected ones. Nothing
 * shows that for a transfer of several strobes, or for an even number of single nibbles. An odd
 * number misaligns the nibbles if it is lost, so the nibble phase at the end decides it. */
static void end_burst_at_strobe(lcd_nack_monitor *monitor) {
    uint64_t rejected_count = monitor->burst.transfer_count;
    unsigned interval = monitor->strobe_interval;
    bool was_repeated =
        interval > 0 && has_seen_interval(monitor, interval) && rejected_count % interval != 0;
    bool has_all_strobes = has_seen_interval(monitor, interval + rejected_count);
    if (monitor->has_long_transfers) {
        monitor->last_unknown_time = monitor->burst.start_time;
        monitor->has_phase_neutral_burst |=
            monitor->has_multi_strobe_transfers || rejected_count % 2 == 0;
    }
    end_burst(monitor, !monitor->has_long_transfers && !was_repeated && !has_all_strobes);
}

static void record_strobe(lcd_nack_monitor *monitor, const lcd_board *board) {
    bool was_e_high = monitor->is_e_high;
    monitor->is_e_high = board->has_started && lcd_is_strobing(board->wires);
    if (was_e_high || !monitor->is_e_high)
        return;
    monitor->has_multi_strobe_transfers |= monitor->strobe_interval == 0;
    if (monitor->burst.transfer_count > 0 && monitor->burst.byte_count == 0)
        end_burst_at_strobe(monitor);
    else if (monitor->strobe_interval < INTERVAL_LIMIT)
        monitor->seen_intervals |= UINT64_C(1) << monitor->strobe_interval;
    monitor->strobe_interval = 0;
}

static void record_data(lcd_nack_monitor *monitor, const lcd_board *board,
                        const lcd_i2c_event *event) {
    lcd_nack_burst *burst = &monitor->burst;
    if (monitor->is_transfer_rejected) {
        burst->byte_count++;
        burst->has_strobe |=
            event->byte & (board->map.pins[LCD_WIRE_E] | board->map.pins[LCD_WIRE_E2]);
    }
    if (monitor->is_transfer_rejected && burst->transfer_count == 1) {
        if (burst->length < LCD_MAX_RETRY_BYTES)
            burst->bytes[burst->length++] = event->byte;
        return;
    }
    if (burst->match_length < burst->length)
        burst->has_other_data |= event->byte != burst->bytes[burst->match_length++];
    if (!monitor->is_transfer_rejected && burst->byte_count > 0 &&
        (burst->has_other_data || burst->match_length == burst->length))
        end_burst(monitor, is_burst_lost(monitor));
}

void lcd_nack_monitor_record(lcd_nack_monitor *monitor, const lcd_board *board,
                             const lcd_i2c_event *event) {
    lcd_nack_burst *burst = &monitor->burst;
    if (event->kind == LCD_I2C_ADDRESS) {
        monitor->is_transfer_rejected = false;
        monitor->strobe_interval += event->acknowledged;
        monitor->transfer_length = burst->match_length = 0;
    } else {
        /* An MCP23008's transfer begins with a register number. */
        unsigned single_value_length = board->map.expander == LCD_MCP23008 ? 2 : 1;
        monitor->has_long_transfers |= ++monitor->transfer_length > single_value_length;
    }
    /* Before the first strobe, a driver may be waiting for the backpack to get power. */
    if (!event->acknowledged && !monitor->is_transfer_rejected && board->has_started) {
        monitor->is_transfer_rejected = true;
        if (burst->transfer_count++ == 0)
            burst->start_time = event->end;
    }
    if (event->kind == LCD_I2C_DATA && burst->transfer_count > 0)
        record_data(monitor, board, event);
    record_strobe(monitor, board);
}

static bool is_nibble_phase_intact(const lcd_session *session) {
    return !session->chips->models[0]->chip.low_nibble_next &&
           lcd_session_get_results(session)->rules[LCD_RULE_NIBBLE_MISMATCH].count == 0;
}

void lcd_nack_monitor_finish(lcd_nack_monitor *monitor, lcd_session *session, lcd_ps end_time,
                             bool is_undersampled) {
    const lcd_nack_burst *burst = &monitor->burst;
    if (lcd_session_get_config(session)->source.scripted)
        return;
    bool has_unknown_loss = false;
    if (burst->transfer_count > 0) {
        bool is_abandoned = end_time - burst->start_time >= LCD_LOST_TEXT_IDLE_TIME &&
                            (burst->has_strobe || burst->byte_count == 0);
        bool is_lost = is_burst_lost(monitor) || is_abandoned;
        has_unknown_loss = !is_lost && (burst->has_strobe || burst->byte_count == 0);
        end_burst(monitor, is_lost);
    }
    lcd_ps last_initialization = lcd_session_get_results(session)->evidence.last_initialization;
    uint64_t count = monitor->lost_byte_count;
    bool has_loss =
        count > 0 && (last_initialization == 0 || monitor->last_loss_time > last_initialization);
    session->may_lack_text = monitor->last_unknown_time > last_initialization &&
                             (monitor->has_phase_neutral_burst || !is_nibble_phase_intact(session));
    if (has_loss && is_undersampled)
        lcd_session_set_undecided(session, LCD_RULE_LOST_TEXT,
                                  "the sample rate is too low to trust a missing acknowledge");
    else if (has_loss)
        lcd_session_add_finding(
            session,
            (lcd_finding){.rule = LCD_RULE_LOST_TEXT,
                          .time = monitor->first_loss_time,
                          .detail = LCD_RULE_I2C_NACK},
            1,
            "%" PRIu64 " byte%s not acknowledged by the backpack, so the module "
            "missed what was sent. Check the backpack's power, wires and pull-ups, "
            "and repeat a transfer that fails.",
            count, count == 1 ? " was" : "s were");
    else if (has_unknown_loss || session->may_lack_text)
        lcd_session_set_undecided(session, LCD_RULE_LOST_TEXT,
                                  "a transfer that was not acknowledged may have been repeated");
}

/* Detects writes that a backpack did not acknowledge and that the host did not send again. */
#ifndef LCDSIM_NACK_MONITOR_H
#define LCDSIM_NACK_MONITOR_H

#include "inference/backpack/board.h"
#include "session/session.h"

/* The longest rejected transfer that is compared with its retry; two characters take 12 bytes. */
enum { LCD_MAX_RETRY_BYTES = 16 };

/* The rejected transfers since the backpack last accepted a byte. */
typedef struct {
    lcd_ps start_time;
    uint64_t transfer_count;
    uint64_t byte_count; /* 0 if the host stops at a rejected address, or the source omits data */
    uint8_t bytes[LCD_MAX_RETRY_BYTES]; /* of the first of them */
    unsigned length;
    unsigned match_length; /* how many of `bytes` the current transfer has repeated */
    bool has_strobe;       /* a rejected byte would have raised E */
    bool has_other_data;   /* a later transfer was no retry of `bytes` */
} lcd_nack_burst;

/* Zero-initialize it. */
typedef struct {
    lcd_nack_burst burst;
    bool is_transfer_rejected;
    unsigned transfer_length;
    bool has_long_transfers; /* the host sends more than one port value in a transfer */
    bool has_multi_strobe_transfers;
    bool is_e_high;
    unsigned strobe_interval; /* accepted transfers since E last rose */
    uint64_t seen_intervals;  /* a bit for each earlier value of that at a rise of E */
    uint64_t lost_byte_count;
    lcd_ps first_loss_time;
    lcd_ps last_loss_time;
    lcd_ps last_unknown_time; /* of the latest burst that may or may not have been retried; or 0 */
    bool has_phase_neutral_burst; /* the loss of one of those would not misalign the nibbles */
} lcd_nack_monitor;

/* Records `event`, an address or data byte that is written to the backpack `board`. */
void lcd_nack_monitor_record(lcd_nack_monitor *monitor, const lcd_board *board,
                             const lcd_i2c_event *event);

/* Raises lost-text in `session`, or leaves it undecided, for a run that ends at `end_time`.
 * `is_undersampled` says that the capture may have misread an acknowledge. */
void lcd_nack_monitor_finish(lcd_nack_monitor *monitor, lcd_session *session, lcd_ps end_time,
                             bool is_undersampled);

#endif

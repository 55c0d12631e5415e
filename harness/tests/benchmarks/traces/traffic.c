#include "tests/benchmarks/traces/traffic.h"

#include "chip/pins.h"
#include "tests/support/rng.h"

enum { INIT_DELAY_NS = 5000000, COLUMNS = 16 };

static void send_byte(traffic_host *host, unsigned rs, unsigned byte, int64_t wait_ns) {
    if (!host->is_8bit)
        host->strobe(host, rs | (byte & LCD_DB_HIGH), 0);
    host->strobe(host, rs | (host->is_8bit ? byte : byte << 4 & LCD_DB_HIGH), wait_ns);
}

void send_traffic(traffic_host *host) {
    static const char last_row[] = "Sixteen letters!";
    rng generator = rng_create(1);
    for (unsigned i = 0; i < 4; i++)
        host->strobe(host, i < 3 || host->is_8bit ? 0x30 : 0x20, INIT_DELAY_NS);
    send_byte(host, 0, host->is_8bit ? 0x38 : 0x28, INIT_DELAY_NS);
    send_byte(host, 0, 0x0C, INIT_DELAY_NS);
    send_byte(host, 0, 0x01, INIT_DELAY_NS);
    for (bool is_last = false; !is_last;) {
        is_last = host->is_complete(host);
        send_byte(host, 0, 0x80, host->byte_ns);
        for (unsigned i = 0; i < COLUMNS; i++)
            send_byte(host, LCD_RS,
                      is_last ? (unsigned)last_row[i] : 'a' + rng_next_below(&generator, 26),
                      host->byte_ns);
    }
}

/* Generates valid traffic: initialisation, rows of random characters, and one fixed row. */
#ifndef LCDSIM_BENCH_TRAFFIC_H
#define LCDSIM_BENCH_TRAFFIC_H

#include <stdbool.h>
#include <stdint.h>

typedef struct traffic_host traffic_host;

/* An implementation embeds this struct as its first member. */
struct traffic_host {
    /* Sends one strobe with RS and the data in `pins`, then waits for `wait_ns`. */
    void (*strobe)(traffic_host *host, unsigned pins, int64_t wait_ns);
    bool (*is_complete)(const traffic_host *host);
    int64_t byte_ns; /* The delay after each byte of a row. */
    bool is_8bit;
};

/* Sends traffic to `host` until is_complete returns true, ending with "Sixteen letters!" in row 1.
 */
void send_traffic(traffic_host *host);

#endif

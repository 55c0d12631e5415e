/* Bus masters for the Wishbone and AXI4-Lite units. They stall at random, drive random values on
 * invalid signals, and check the handshake rules on every clock. */
#ifndef LCDSIM_FRONTENDS_MASTERS_H
#define LCDSIM_FRONTENDS_MASTERS_H

#include "tests/frontends/bench.h"

typedef struct {
    bool write;
    uint32_t address;
    uint32_t lanes;
    uint32_t data; /* set by a read */
} bus_access;

/* Performs `count` `accesses`, overlapped as far as the bus allows: on AXI, reads and writes run
 * concurrently, each in order. Returns the maximum number of clocks without a completed access. */
int64_t bus_run_accesses(bus_access *accesses, size_t count);

#endif

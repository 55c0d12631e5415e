#include "tests/frontends/masters.h"

typedef struct {
    bus_access *accesses;
    size_t count;
    uint32_t stall_factor; /* each channel is active with probability 1 / stall_factor */
    int64_t last_progress;
    int64_t max_wait;
} bus_job;

static bool is_channel_active(const bus_job *job) {
    return bench_get_random(job->stall_factor) == 0;
}

static uint32_t get_random_word(void) {
    return bench_get_random(UINT32_MAX);
}

static void run_clock(bus_job *job) {
    bench_tick();
    int64_t wait = bench.ticks - job->last_progress;
    REQUIRE(wait < bench.parameters.clk_hz / 5, "timeout: no access completed within 200 ms");
    if (wait > job->max_wait)
        job->max_wait = wait;
}

/* Wishbone */

static void wishbone_drive_request(const bus_access *access) {
    bench_inputs *in = bench.in;
    in->read_valid = in->data_valid = 1;
    in->write_valid = access->write;
    in->write_address = access->address;
    in->lanes = access->lanes;
    in->data = access->write ? access->data : get_random_word();
}

/* Drives STB without CYC, or CYC without STB; neither is a request. */
static void wishbone_run_idle_clock(bus_job *job) {
    wishbone_drive_request(
        &(bus_access){true, get_random_word(), get_random_word(), get_random_word()});
    *(bench_get_random(2) ? &bench.in->read_valid : &bench.in->data_valid) = 0;
    run_clock(job);
    REQUIRE(!bench.sampled.r_valid, "ACK came with no request");
}

/* A classic master advances on ACK and a pipelined one when STALL is low. The slave must make
 * these the same clock, so this master tests both. */
static void wishbone_run_accesses(bus_job *job) {
    for (size_t i = 0; i < job->count; i++) {
        bus_access *access = &job->accesses[i];
        while (!is_channel_active(job))
            wishbone_run_idle_clock(job);
        wishbone_drive_request(access);
        do {
            run_clock(job);
            REQUIRE(bench.sampled.stall != bench.sampled.r_valid, "STALL and ACK disagree");
        } while (!bench.sampled.r_valid);
        if (!access->write)
            access->data = bench.sampled.data;
        job->last_progress = bench.ticks;
    }
    bench.in->read_valid = bench.in->data_valid = 0;
}

/* AXI4-Lite. Each channel keeps the index of its next access. */

static size_t find_next_access(const bus_job *job, size_t from, bool write) {
    while (from < job->count && job->accesses[from].write != write)
        from++;
    return from;
}

/* Returns the access that a channel drives in this clock, or random values if `*valid` is low.
 * `*valid` stays high once set. */
static bus_access drive_channel(const bus_job *job, size_t index, uint32_t *valid) {
    *valid = index < job->count && (*valid || is_channel_active(job));
    return *valid ? job->accesses[index]
                  : (bus_access){false, get_random_word(), get_random_word(), get_random_word()};
}

static void advance_on_handshake(const bus_job *job, size_t *index, uint32_t *valid,
                                 uint32_t ready) {
    if (*valid && ready) {
        *valid = 0;
        *index = find_next_access(job, *index + 1, job->accesses[*index].write);
    }
}

static void axi_check_outputs(const bench_outputs *before_inputs) {
    const bench_outputs *before = &bench.sampled;
    const bench_outputs *after = bench.out;
    REQUIRE(memcmp(before_inputs, before, sizeof *before) == 0,
            "an output depends combinationally on an input");
    REQUIRE(before->response == 0, "a response is not OKAY");
    REQUIRE(!before->b_valid || bench.in->b_ready || after->b_valid, "BVALID fell before BREADY");
    REQUIRE(!before->r_valid || bench.in->r_ready ||
                (after->r_valid && after->data == before->data),
            "the read data changed before RREADY");
}

static void axi_run_accesses(bus_job *job) {
    bench_inputs *in = bench.in;
    const bench_outputs *before = &bench.sampled;
    size_t aw = find_next_access(job, 0, true);
    size_t ar = find_next_access(job, 0, false);
    size_t w = aw;
    size_t b = aw;
    size_t r = ar;
    while (b < job->count || r < job->count) {
        bench_outputs before_inputs = *bench.out;
        in->write_address = drive_channel(job, aw, &in->write_valid).address;
        in->read_address = drive_channel(job, ar, &in->read_valid).address;
        bus_access beat = drive_channel(job, w, &in->data_valid);
        in->data = beat.data;
        in->lanes = beat.lanes;
        in->b_ready = is_channel_active(job);
        in->r_ready = is_channel_active(job);
        run_clock(job);

        axi_check_outputs(&before_inputs);
        REQUIRE(!before->b_valid || (b < aw && b < w), "BVALID came before its address and data");
        REQUIRE(!before->r_valid || r < ar, "RVALID came before its address");
        if (before->b_valid && in->b_ready) {
            b = find_next_access(job, b + 1, true);
            job->last_progress = bench.ticks;
        }
        if (before->r_valid && in->r_ready) {
            job->accesses[r].data = before->data;
            r = find_next_access(job, r + 1, false);
            job->last_progress = bench.ticks;
        }
        advance_on_handshake(job, &aw, &in->write_valid, before->write_ready);
        advance_on_handshake(job, &w, &in->data_valid, before->data_ready);
        advance_on_handshake(job, &ar, &in->read_valid, before->read_ready);
    }
}

int64_t bus_run_accesses(bus_access *accesses, size_t count) {
    bus_job job = {accesses, count, 1 + bench_get_random(5), bench.ticks, 0};
    if (bench.parameters.axi)
        axi_run_accesses(&job);
    else
        wishbone_run_accesses(&job);
    return job.max_wait;
}

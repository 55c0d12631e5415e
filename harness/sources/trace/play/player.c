#include "sources/trace/play/player.h"

#include "session/backpack/backpack.h"
#include "sources/trace/play/notes.h"
#include "sources/trace/play/period.h"

/* A live pipe is buffered for at most this many idle timeouts, about half a second... */
constexpr unsigned MAX_IDLE_TIMEOUTS = 5;
/* ...or until this many strobes determine the start state. */
constexpr size_t MIN_DECISIVE_STROBES = 16;

typedef struct {
    lcd_ps time;
    lcd_pins pins;
    uint16_t unused; /* explicit padding, so that no uninitialized byte is spooled */
} buffered_change;

void player_set_wired_pins(trace_player *player, uint16_t wired) {
    const lcd_settings *settings = &player->session->settings;
    player->wired = wired;
    player->strobe = wired & LCD_SCL ? LCD_SCL : LCD_E;
    player->power_on =
        settings->power_on_given && settings->power_on_known ? settings->power_on : -LCD_TIME_MAX;
}

/* The start state */

/* For I²C, the backpack infers the start state itself. */
static bool is_i2c(const trace_player *player) {
    return player->strobe == LCD_SCL;
}

/* Returns whether the file begins within the chip's power-on wait. */
static bool is_certainly_cold(const trace_player *player) {
    const lcd_settings *settings = &player->session->settings;
    lcd_ps wait = settings->module.ic.power_on;
    lcd_ps begin = player->evidence.begin;
    bool is_specified = settings->power_on_given;
    if (player->has_begun)
        return false;
    if (is_specified && settings->power_on_known && begin <= settings->power_on + wait)
        return true;
    bool is_sampled = is_specified && !settings->power_on_known && player->options->sample_hz != 0;
    return !player->metadata->is_capture && !is_sampled && begin <= wait;
}

static lcd_start_inference infer_start(trace_player *player, lcd_ps end) {
    player->evidence.end = end;
    player->evidence.eight_lines = player->wired & LCD_DB_LOW;
    player->evidence.expects_cold = !player->metadata->is_capture;
    return lcd_infer_start(&player->evidence, &player->session->settings.module.ic);
}

static bool begin_session(trace_player *player, lcd_ps time) {
    lcd_session *session = player->session;
    const trace_metadata *metadata = player->metadata;
    player->period = determine_sample_period(player->options, metadata, player->pulses.last_edge,
                                             &session->assumptions);
    const lcd_source source = {.wired = player->wired,
                               .four_state = metadata->is_four_state,
                               .capture = metadata->is_capture,
                               .sample_period = player->period,
                               .power_on_known = !metadata->is_capture,
                               .recorded = true,
                               .own_clock = metadata->is_embedded_analyser};
    if (!is_i2c(player) && !is_certainly_cold(player)) {
        lcd_start_inference inferred = infer_start(player, time);
        add_start_note(player, inferred);
        player->has_phase_note = inferred.uncertain;
        player->start = inferred.start;
    }
    player->has_begun = true;
    player->output_failed = !lcd_session_begin(session, &source, player->start, player->error);
    return !player->output_failed;
}

/* After a gap the chip keeps its state, unless the strobes prove another nibble phase. */
static void resume_session(trace_player *player, lcd_ps time) {
    lcd_start_inference inferred = infer_start(player, time);
    bool is_4bit = inferred.start == LCD_START_4BIT || inferred.start == LCD_START_4BIT_LOW_NIBBLE;
    inferred.may_be_cold = false;
    inferred.uncertain &= is_4bit;
    add_phase_note(player, inferred);
    player->has_phase_note |= inferred.uncertain;
    lcd_session_resume(player->session,
                       is_4bit && !inferred.uncertain ? inferred.start : LCD_START_COLD);
}

static bool replay_buffer(trace_player *player) {
    buffered_change changes[4096];
    lcd_session *session = player->session;
    int64_t size = lcd_spool_get_size(&player->spool);
    for (int64_t done = 0; done < size;) {
        size_t bytes = lcd_spool_read(&player->spool, done, changes, sizeof changes, player->error);
        if (bytes == 0)
            return false;
        for (size_t i = 0; i < bytes / sizeof *changes; i++)
            lcd_port_set_pins(session->port, changes[i].time, changes[i].pins);
        done += (int64_t)bytes;
        lcd_progress_show(&session->progress, lcd_session_get_time(session), done, size);
    }
    lcd_spool_clear(&player->spool);
    return true;
}

static bool start_streaming(trace_player *player, lcd_ps time) {
    player->is_streaming = true;
    if (player->has_begun && is_i2c(player))
        lcd_backpack_resume(player->session);
    else if (player->has_begun)
        resume_session(player, time);
    else if (!begin_session(player, time))
        return false;
    return replay_buffer(player);
}

/* Changes */

/* A strobe is a fall relative to the previous timestamp, so a zero-width glitch is not counted. */
static void add_evidence(trace_player *player, lcd_pins pins) {
    lcd_start_evidence *evidence = &player->evidence;
    lcd_pins before = player->previous_pins;
    uint16_t fallen = before.level & (uint16_t)~(pins.level | pins.x | pins.z) & (LCD_E | LCD_E2);
    if (player->enable == 0)
        player->enable = fallen & LCD_E ? LCD_E : fallen;
    evidence->count -= player->has_fallen;
    player->has_fallen = (fallen & player->enable) && evidence->count < LCD_START_STROBES;
    if (player->has_fallen)
        evidence->strobes[evidence->count++] =
            (lcd_start_strobe){player->now, before.level | ((before.x | before.z) & LCD_DB)};
}

static bool buffer_change(trace_player *player, lcd_ps time, lcd_pins pins) {
    if (time > player->now) {
        player->previous_pins = player->pins;
        player->has_fallen = false;
    }
    player->now = time;
    player->pins = pins;
    if (player->evidence.count < LCD_START_STROBES)
        add_evidence(player, pins);
    if (!lcd_spool_write(&player->spool, &(buffered_change){time, pins, 0}, sizeof(buffered_change),
                         player->error))
        return false;
    if (player->awaits_period && !player->has_begun)
        return true;
    bool is_sufficient = is_i2c(player) ? player->pulses.count > MIN_DECISIVE_STROBES
                                        : player->evidence.count == LCD_START_STROBES ||
                                              (player->has_fallen && is_certainly_cold(player));
    return !is_sufficient || start_streaming(player, time);
}

static bool apply_first_change(trace_player *player, lcd_ps time, lcd_pins pins) {
    if (player->omitted.gaps == 0)
        player->first_time = time;
    player->awaits_period = period_needs_timestamps(player->options, player->metadata);
    player->evidence.begin = player->now = time;
    player->evidence.begins_high = pins.level & LCD_E;
    player->has_pins = true;
    player->has_fallen = false;
    player->previous_pins = player->pins = pins;
    return buffer_change(player, time, pins);
}

static inline void count_strobe_edge(trace_player *player, lcd_ps time, unsigned level) {
    if ((player->pins.level ^ level) & player->strobe && time > player->evidence.begin)
        pulses_add_edge(&player->pulses, time, level & player->strobe);
}

static bool apply_later_change(trace_player *player, lcd_ps time, lcd_pins pins) {
    if (player->pins.level == pins.level && player->pins.x == pins.x && player->pins.z == pins.z)
        return true;
    count_strobe_edge(player, time, pins.level);
    if (!player->is_streaming)
        return buffer_change(player, time, pins);
    player->now = time;
    player->pins = pins;
    lcd_port_set_pins(player->session->port, time, pins);
    return true;
}

/* Applies a change before the first replayed one. Before power-on, only the levels are stored. */
static bool apply_initial_change(trace_player *player, lcd_ps time, lcd_pins pins) {
    if (time < player->power_on) {
        player->omitted.early_strobes += (player->pins.level & ~pins.level & player->strobe) != 0;
        player->now = player->has_early ? player->now : time;
        player->has_early = true;
        player->pins = pins;
        return true;
    }
    if (!player->has_early)
        return apply_first_change(player, time, pins);
    player->has_early = false;
    return apply_first_change(player,
                              player->omitted.early_strobes > 0 ? player->power_on : player->now,
                              player->pins) &&
           apply_later_change(player, time, pins);
}

[[gnu::noinline]] static bool apply_any_change(trace_player *player, lcd_ps time,
                                               const trace_levels *levels) {
    uint16_t wired = player->wired;
    lcd_pins pins = {(uint16_t)levels->level & wired, (uint16_t)levels->x & wired,
                     (uint16_t)levels->z & wired};
    if (pins.x == wired && player->metadata->is_embedded_analyser)
        return player_begin_gap(player, time);
    time += player->delay;
    return player->has_pins ? apply_later_change(player, time, pins)
                            : apply_initial_change(player, time, pins);
}

bool player_apply_change(trace_player *player, lcd_ps time, const trace_levels *levels) {
    uint16_t level = (uint16_t)levels->level & player->wired;
    if (!player->is_streaming || player->delay != 0 || (uint16_t)(levels->x | levels->z) ||
        level == player->pins.level)
        return apply_any_change(player, time, levels);
    /* The fast path, for a change to levels that are all 0 or 1. The port accepts every `time`. */
    count_strobe_edge(player, time, level);
    player->now = time;
    player->pins.level = level;
    player->pins.x = player->pins.z = 0;
    return lcd_port_set_pins(player->session->port, time, (lcd_pins){level, 0, 0});
}

bool player_apply_i2c_event(trace_player *player, const lcd_i2c_event *event) {
    if (player->wired == 0)
        player_set_wired_pins(player, LCD_SCL | LCD_SDA);
    bool is_byte = event->kind == LCD_I2C_ADDRESS || event->kind == LCD_I2C_DATA;
    unsigned pulses = is_byte ? LCD_I2C_BYTE_PERIODS + 1 : 0;
    if (event->start < player->power_on || (event->kind == LCD_I2C_DATA && !player->is_streaming)) {
        player->omitted.early_strobes += pulses;
        return true;
    }
    if (is_byte)
        pulses_add_byte(&player->pulses, event->start, pulses);
    if (!player->is_streaming && !start_streaming(player, event->start))
        return false;
    lcd_backpack_add_event(player->session, event);
    return true;
}

bool player_begin_gap(trace_player *player, lcd_ps time) {
    bool own_clock = player->metadata->is_embedded_analyser;
    if (own_clock && !player->has_pins)
        return true;
    time += player->delay;
    if (player->omitted.gaps++ == 0)
        player->omitted.first_gap = time;
    if (own_clock && player->delay < LCD_TIME_MAX / 2)
        player->delay += PLAYER_GAP_PS;
    bool is_empty = !player->has_begun && player->evidence.count == 0 && player->pulses.count == 0;
    bool ok = is_empty || player->is_streaming || start_streaming(player, time);
    lcd_spool_clear(&player->spool);
    player->evidence.count = 0;
    player->pulses.edges = 0;
    player->is_streaming = false;
    player->has_pins = false;
    return ok;
}

bool player_handle_idle(trace_player *player) {
    bool has_strobes = player->evidence.count > 0 || player->pulses.count > 0;
    if (!player->is_streaming && player->has_pins && has_strobes) {
        bool is_certain = is_i2c(player) ? player->pulses.count > MIN_DECISIVE_STROBES
                                         : player->evidence.count >= MIN_DECISIVE_STROBES &&
                                               !infer_start(player, player->now).uncertain;
        if ((is_certain || ++player->idle_count >= MAX_IDLE_TIMEOUTS) &&
            !start_streaming(player, player->now))
            return false;
    }
    if (player->is_streaming && is_i2c(player))
        lcd_backpack_flush_if_identified(player->session);
    /* Later changes at the time of this fall can only violate the hold time, which is still
     * detected. */
    else if (player->is_streaming && player->pulses.last_fall == player->now)
        lcd_port_advance(player->session->port, player->now);
    (void)fflush(nullptr);
    return true;
}

bool player_finish(trace_player *player, lcd_ps end) {
    end += player->delay;
    if (player->omitted.early_strobes > 0 && player->pulses.count == 0)
        return LCD_FAIL(player->error,
                        "all the traffic comes before power-on at %s; give --power-on as a time on "
                        "the file's own axis",
                        lcd_describe_time(player->power_on).text);
    /* If the evidence is at capacity, it ends at its last strobe. */
    bool is_full = player->evidence.count == LCD_START_STROBES;
    lcd_ps evidence_end = is_full ? player->evidence.strobes[LCD_START_STROBES - 1].fall : end;
    if (!pulses_check(&player->pulses, player->metadata, player->options, is_i2c(player),
                      player->has_begun ? player->period : LCD_NEVER, player->error) ||
        (!player->is_streaming && !start_streaming(player, evidence_end)))
        return false;
    lcd_port_advance(player->session->port, end);
    add_omission_notes(player, end);
    return true;
}

/* Connects the MCU's pins to the session's port, and reports how the firmware ended. */
#include "sources/avr/firmware.h"

#include "base/memory.h"
#include "session/pin_selection.h"
#include "sources/avr/pin_discovery.h"
#include "sources/avr/rw_line.h"
#include "sources/avr/source_locations.h"
#include "sources/stimulus/text_monitor.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DEFAULT_HZ = 16000000, MAX_HZ = 1000000000, MIN_HANG_POLL_COUNT = 200 };
/* Polling for longer than this, and more than MIN_HANG_POLL_COUNT times, is a hang. */
static constexpr lcd_ps max_polling_ps = 100 * LCD_MS;

/* The fuses of every AVR Arduino board select this start-up delay. */
static constexpr lcd_ps arduino_boot_ps = 65 * LCD_MS;

/* One simulation of the firmware with the module attached. */
typedef struct {
    board_wiring wiring;
    const avr_image *image;
    board mcu;
    lcd_session *session;
    lcd_pin_map map;
    lcd_pins pins;
    edge_log *edges;      /* nullptr in a trial */
    lcd_monitor *monitor; /* may be nullptr */
    lcd_wire channels[LCD_MAX_CHANNELS];
    uint8_t ever_driven[AVR_PORTS];
    rw_search missed_rw;
    uint64_t polls; /* consecutive status reads */
    lcd_ps first_poll;
    lcd_ps last_poll;
} firmware;

/* State shared by all simulations of one `lcdsim run`. */
typedef struct {
    const firmware_request *request;
    lcd_session *session; /* the session that is reported */
    avr_image image;
    const char *mcu_name;
    int64_t hz;
    avr_pin_choice choice;
} firmware_job;

static int get_mcu_pin(const firmware *self, unsigned line) {
    return self->map.wired >> line & 1 ? (int)self->map.wires[line].id : AVR_NO_PIN;
}

static void update_monitor(firmware *self, lcd_ps time, lcd_pins pins) {
    uint64_t levels = pins.level;
    for (uint64_t rest = lcd_monitor_get_channels(self->monitor); rest != 0; rest &= rest - 1) {
        int channel = __builtin_ctzll(rest);
        int pin = (int)self->channels[channel].id;
        /* A pin that was an output and is released is an open-drain line, with a pull-up. */
        bool is_high = board_is_output(&self->mcu, pin) ? board_get_port_level(&self->mcu, pin)
                                                        : self->ever_driven[pin / 8] >> pin % 8 & 1;
        levels |= (uint64_t)is_high << channel;
    }
    lcd_monitor_update(self->monitor, time, levels);
}

static void on_output_change(board_wiring *wiring, board *mcu, lcd_ps time) {
    firmware *self = (firmware *)wiring;
    lcd_pins pins = {.level = LCD_OE};
    for (unsigned line = 0; line < LCD_PIN_COUNT; line++) {
        int pin = get_mcu_pin(self, line);
        uint16_t bit = (uint16_t)(1 << line);
        /* An enable pin that is still an input is taken as low, unless its pull-up is enabled. */
        if (pin != AVR_NO_PIN && !board_is_output(mcu, pin) && !(bit & (LCD_E | LCD_E2)))
            pins.z |= bit;
        else if (pin != AVR_NO_PIN && board_get_port_level(mcu, pin))
            pins.level |= bit;
    }
    for (size_t port = 0; port < AVR_PORTS; port++)
        self->ever_driven[port] |= mcu->ports[port].outputs;
    if (self->monitor)
        update_monitor(self, time, pins);
    bool uses_twi = wiring->twi && twi_is_enabled(mcu);
    if (!uses_twi && time > 0 && pins.level == self->pins.level && pins.z == self->pins.z)
        return;
    if (self->edges)
        edge_log_add(self->edges, mcu, time);
    rw_search_update(&self->missed_rw, &self->map, mcu->ports);
    if (uses_twi)
        return;
    if (pins.level & ~self->pins.level & (LCD_E | LCD_E2)) {
        self->polls = (pins.level & (LCD_RW | LCD_RS)) == LCD_RW ? self->polls + 1 : 0;
        *(self->polls > 1 ? &self->last_poll : &self->first_poll) = time;
    }
    self->pins = pins;
    lcd_ps session_time = lcd_session_get_time(self->session);
    lcd_port_set_pins(self->session->port, time > session_time ? time : session_time, pins);
}

static uint8_t read_inputs(board_wiring *wiring, board *, lcd_ps time, unsigned port,
                           uint8_t levels) {
    const firmware *self = (firmware *)wiring;
    uint16_t wires = 0;
    bool has_wires = false;
    for (unsigned line = 0; line < LCD_PIN_COUNT; line++) {
        int pin = get_mcu_pin(self, line);
        if (pin == AVR_NO_PIN || pin / 8 != (int)port)
            continue;
        if (!has_wires) {
            lcd_port_advance(self->session->port, time);
            wires = lcd_port_read(self->session->port);
            has_wires = true;
        }
        levels = (uint8_t)((levels & ~(1 << pin % 8)) | (wires >> line & 1) << pin % 8);
    }
    return levels;
}

static bool reject_shared_pins(const firmware *self, lcd_problem *error) {
    const stimulus *inputs = self->mcu.inputs;
    for (size_t i = 0; i < inputs->signal_count; i++)
        for (unsigned line = 0; line < LCD_PIN_COUNT; line++)
            if (inputs->signals[i].driven && !inputs->signals[i].is_live_only &&
                self->mcu.signal_pins[i] == get_mcu_pin(self, line))
                return LCD_FAIL(error, "%s: %s goes to the LCD; name another pin",
                                inputs->signals[i].origin, inputs->signals[i].name);
    return true;
}

static bool is_hung_on_busy_flag(const firmware *self) {
    return self->polls > MIN_HANG_POLL_COUNT && self->last_poll - self->first_poll > max_polling_ps;
}

static lcd_message describe_location(const firmware *self) {
    return describe_call_stack(&self->mcu, self->image, &self->mcu.snapshot);
}

static lcd_message describe_crash(const firmware *self) {
    lcd_message text;
    (void)snprintf(text.text, sizeof text.text, "the firmware crashed at %s: %s, %.300s",
                   lcd_describe_time(self->mcu.now).text, self->mcu.crash_reason,
                   describe_location(self).text);
    return text;
}

/* Sets `error` for firmware that never used the LCD. Returns false. */
static bool report_no_traffic(const firmware *self, lcd_problem *error) {
    const board *mcu = &self->mcu;
    lcd_short_text time = lcd_describe_time(mcu->now);
    lcd_problem_set(error, "%s: the firmware ", self->image->path);
    if (mcu->crash_reason)
        lcd_problem_set(error, "%s: before it used the LCD, %s", self->image->path,
                        describe_crash(self).text);
    else if (*mcu->polled_register.text)
        lcd_problem_append(error,
                           "hangs polling %s, %s, before it uses the LCD. If it waits for "
                           "an input, give it one with --press, --set or --uart",
                           mcu->polled_register.text, describe_location(self).text);
    else if (mcu->has_halted)
        lcd_problem_append(error, "never used the LCD, and has halted %s",
                           describe_location(self).text);
    else
        lcd_problem_append(error,
                           "never used the LCD in %s%s; it was last %s. A slow start needs a "
                           "longer --for",
                           time.text, self->map.wired ? " on those pins" : "",
                           describe_location(self).text);
    if (mcu->twi.address >= 0 && !self->wiring.twi)
        lcd_problem_append(error,
                           ". Nothing answered it at I²C address 0x%02X; --address puts the "
                           "backpack there",
                           mcu->twi.address);
    return false;
}

static void check_for_text(const firmware *self, const stimulus *inputs) {
    const board *mcu = &self->mcu;
    if (!stimulus_is_text_missing(inputs))
        return;
    LCD_AUTO_FREE char *cause = nullptr;
    if (mcu->has_halted)
        cause = lcd_format("the firmware has halted %s", describe_location(self).text);
    else if (*mcu->polled_register.text)
        cause = lcd_format("the firmware is waiting for an input, polling %s %s; give it one with "
                           "--press, --set, --uart or --stimulus",
                           mcu->polled_register.text, describe_location(self).text);
    else if (uart_get_baud(mcu, 0) != 0)
        cause = lcd_format("the firmware was last %s, and may be waiting for the UART; try --uart "
                           "rx=%lld:Hello@%lldms",
                           describe_location(self).text, (long long)uart_get_baud(mcu, 0),
                           (long long)(stimulus_suggest_input_time(inputs) / LCD_MS));
    else
        cause =
            lcd_format("the firmware was last %s; if it is waiting for an input, give it one with "
                       "--press, --set or --stimulus, or else give a longer --for",
                       describe_location(self).text);
    stimulus_report_missing_text(inputs, cause);
}

/* simavr 1.6 raises the pin-change interrupts of an ATmega1280 or 2560 only for port B. Leaves the
 * run with no verdict if the stimulus drives another pin whose interrupt is enabled. */
static void check_pin_change_interrupts(const firmware *self, const stimulus *inputs) {
    constexpr unsigned pcicr = 0x68; /* data addresses */
    constexpr unsigned pcmsk0 = 0x6B;
    /* PCINT8 to PCINT23 */
    static const char pins[] = "E0 J0 J1 J2 J3 J4 J5 J6 K0 K1 K2 K3 K4 K5 K6 K7 ";
    const avr_t *avr = self->mcu.avr;
    if (strcmp(avr->mmcu, "atmega2560") != 0 && strcmp(avr->mmcu, "atmega1280") != 0)
        return;
    for (unsigned pcint = 8; pcint < 24; pcint++) {
        if (!(avr->data[pcicr] >> pcint / 8 & avr->data[pcmsk0 + pcint / 8] >> pcint % 8 & 1))
            continue;
        for (size_t i = 0; i < inputs->signal_count; i++)
            if (inputs->signals[i].driven && !inputs->signals[i].is_live_only &&
                self->mcu.signal_pins[i] == avr_get_listed_pin(pins, pcint - 8))
                lcd_session_reject(
                    self->session,
                    "%s: simavr does not raise PCINT%u for %s on the %s, so the "
                    "firmware missed this input; use a pin of port B, or INT0 to INT7",
                    inputs->signals[i].origin, pcint, inputs->signals[i].name, avr->mmcu);
    }
}

static void note_final_state(const firmware *self) {
    const board *mcu = &self->mcu;
    lcd_session *session = self->session;
    if (mcu->crash_reason)
        lcd_add_note(&session->failures, "%s", describe_crash(self).text);
    else if (is_hung_on_busy_flag(self))
        lcd_add_note(&session->failures, "the firmware hangs polling the busy flag since %s, %s",
                     lcd_describe_time(self->first_poll).text, describe_location(self).text);
    else if (*mcu->polled_register.text && is_screen_blank(session))
        lcd_add_note(&session->assumptions, "the firmware hangs polling %s, %s",
                     mcu->polled_register.text, describe_location(self).text);
    if (lcd_session_get_results(session)->rules[LCD_RULE_POWER_ON].count > 0 &&
        !session->settings.power_on_given)
        lcd_add_note(&session->assumptions,
                     "if the fuses delay the start, give that time, as in --boot 65ms");
}

/* Simulates to the end of the run, and ends the session. */
static bool simulate_firmware(firmware *self, stimulus *inputs, lcd_problem *error) {
    lcd_session *session = self->session;
    board *mcu = &self->mcu;
    lcd_source source = {
        .wired = self->map.wired | LCD_OE, .four_state = true, .power_on_known = true};
    stimulus_monitor_session(inputs, session);
    if (!lcd_session_begin(session, &source, LCD_START_COLD, error))
        return false;
    bool has_twi =
        (self->map.wired & LCD_SCL) && get_mcu_pin(self, (unsigned)__builtin_ctz(LCD_SCL)) ==
                                           avr_parse_pin_name(mcu->pinout, "scl");
    self->wiring = (board_wiring){on_output_change, read_inputs, has_twi ? session->port : nullptr};
    lcd_session_set_clock(session, LCD_RULE_COUNT, &(lcd_clock){"the CPU", mcu->avr->frequency, 0});
    mcu->inputs = inputs;
    if (!pins_bind(mcu, error) || !reject_shared_pins(self, error) ||
        !board_begin(mcu, &self->wiring, inputs, session, error))
        return false;
    bool may_stop_early = !inputs->duration && !inputs->driver;
    while (!mcu->has_ended) {
        board_run(mcu, mcu->now + max_polling_ps);
        mcu->has_ended |= may_stop_early && is_hung_on_busy_flag(self);
    }
    uart_flush_line(mcu);
    lcd_port_advance(session->port, mcu->now);
    stimulus_end(inputs, mcu->crash_reason || is_hung_on_busy_flag(self));
    board_detect_polling_loop(mcu);
    lcd_session_end(session);
    note_final_state(self);
    const lcd_results *results = lcd_session_get_results(session);
    return results->strobes > 0 || results->rules[LCD_RULE_I2C_NACK].count > 0 ||
           report_no_traffic(self, error);
}

static bool open_firmware(firmware *self, const firmware_job *job, int64_t hz, lcd_problem *error) {
    *self = (firmware){.image = &job->image, .session = job->session, .map = job->choice.map};
    return board_open(&self->mcu, &job->image, job->mcu_name, hz, error);
}

static void close_firmware(firmware *self) {
    lcd_monitor_free(self->monitor);
    board_close(&self->mcu);
}

/* Trials: simulations that print nothing, each with a session of its own. */

typedef struct {
    firmware_job job;
    firmware *host;
    /* The stimulus's original values, which close_trial restores. */
    stimulus_driver *driver;
    lcd_ps duration;
} trial;

/* After a --live run, the trial replays that run's keys. */
static void open_trial(trial *self, const firmware_job *job) {
    stimulus *inputs = job->request->inputs;
    *self = (trial){.job = *job, .driver = inputs->driver, .duration = inputs->duration};
    self->host = lcd_allocate(1, sizeof *self->host);
    self->job.session = lcd_session_create(&job->session->settings, job->session->name);
    if (inputs->driver && job->session->port)
        inputs->duration = lcd_session_get_time(job->session);
    inputs->driver = nullptr;
}

static lcd_verdict run_trial(trial *self, int64_t hz, bool with_monitor) {
    stimulus *inputs = self->job.request->inputs;
    lcd_problem unused;
    if (!open_firmware(self->host, &self->job, hz, &unused))
        return LCD_NO_VERDICT;
    if (with_monitor)
        self->host->monitor = lcd_monitor_new(self->job.choice.finder, self->host->channels);
    if (!simulate_firmware(self->host, inputs, &unused))
        return LCD_NO_VERDICT;
    check_for_text(self->host, inputs);
    return lcd_session_get_verdict(self->job.session, &unused);
}

static void close_trial(trial *self) {
    stimulus *inputs = self->job.request->inputs;
    close_firmware(self->host);
    free(self->host);
    stimulus_monitor_session(inputs, nullptr);
    lcd_session_free(self->job.session);
    inputs->driver = self->driver;
    inputs->duration = self->duration;
}

/* The MCU and its clock */

/* On the wrong MCU, firmware may still strobe, and send the wrong bytes at the wrong times. */
static bool check_mcu(const firmware_job *job, const board *mcu, lcd_problem *error) {
    const avr_image *image = &job->image;
    if (*image->mcu)
        return strcasecmp(image->mcu, job->mcu_name) == 0 || board_has_core(mcu, image->mcu) ||
               LCD_FAIL(error, "%s was built for an %s, not an %s; leave out --mcu, or rebuild it",
                        image->path, image->mcu, job->mcu_name);
    if (avr_image_fits_mcu(image, mcu->avr->mmcu, mcu->avr->ramend))
        return true;
    lcd_problem_set(error, "%s was built for another MCU: ", image->path);
    if (image->stack_top != mcu->avr->ramend)
        lcd_problem_append(error, "its stack starts at 0x%X and the %s's RAM ends at 0x%X",
                           image->stack_top, job->mcu_name, mcu->avr->ramend);
    else
        lcd_problem_append(error, "its vector table does not have the %s's size", job->mcu_name);
    const char *likely = avr_image_guess_mcus(image);
    lcd_problem_append(error, "; %s%s, or give the .elf", likely ? "try --mcu " : "check --mcu",
                       likely ? likely : "");
    return false;
}

static void apply_arduino_defaults(const firmware_job *job) {
    lcd_session *session = job->session;
    lcd_settings *settings = &session->settings;
    if (!job->request->hz)
        lcd_add_note(&session->assumptions,
                     "the %s runs at %lld MHz, the F_CPU of its Arduino core", job->mcu_name,
                     (long long)(job->hz / 1'000'000));
    if (settings->power_on_given)
        return;
    settings->boot_given = settings->power_on_given = settings->power_on_known = true;
    settings->power_on = -arduino_boot_ps;
    lcd_add_note(&session->assumptions,
                 "chose --boot 65ms, the delay that an Arduino's fuses select");
}

/* For a run at USUAL_HZ that has ended: leaves it with no verdict if another common rate gives a
 * different one. */
static void check_clock_guess(const firmware_job *job) {
    static const int other_rates_mhz[] = {8, 20};
    static const char *const outcomes[] = {"passes", "fails", "has no verdict"};
    lcd_session *session = job->session;
    lcd_verdict verdict = lcd_session_get_verdict(session, &(lcd_problem){""});
    for (size_t i = 0; i < LCD_COUNT_OF(other_rates_mhz) && verdict != LCD_NO_VERDICT; i++) {
        trial attempt;
        open_trial(&attempt, job);
        lcd_verdict other = run_trial(&attempt, other_rates_mhz[i] * INT64_C(1'000'000), false);
        close_trial(&attempt);
        if (other == verdict)
            continue;
        lcd_session_reject(
            session,
            "the file does not record the CPU's clock, and the firmware %s at 16 MHz "
            "but %s at %d MHz; give its F_CPU, as in --clock 16MHz",
            outcomes[verdict], outcomes[other], other_rates_mhz[i]);
        verdict = LCD_NO_VERDICT;
    }
    lcd_add_note(&session->assumptions, "the %s runs at 16 MHz%s; for another F_CPU, give --clock",
                 job->mcu_name,
                 verdict == LCD_NO_VERDICT ? "" : ", and the verdict is the same at 8 and 20 MHz");
}

static bool find_pins(firmware_job *job, lcd_problem *error) {
    firmware dry_run;
    board *mcu = &dry_run.mcu;
    if (!open_firmware(&dry_run, job, job->hz, error) || !check_mcu(job, mcu, error)) {
        board_close(mcu);
        return false;
    }
    /* The UART output is buffered, and printed only if the discovery fails. */
    LCD_AUTO_FREE char *printed = nullptr;
    size_t size = 0;
    FILE *buffer = mcu->uarts.out = open_memstream(&printed, &size);
    discovery_result result =
        avr_discover_pins(mcu, job->request->inputs, job->session, &job->choice, error);
    if (buffer) {
        uart_flush_line(mcu);
        (void)fclose(buffer);
        (void)fputs(result == DISCOVERY_FOUND ? "" : printed, stdout);
    }
    if (result == DISCOVERY_NO_TRAFFIC)
        report_no_traffic(&dry_run, error);
    else if (result == DISCOVERY_ERROR && mcu->crash_reason)
        lcd_problem_append(error, "\nnote: %s", describe_crash(&dry_run).text);
    else if (result == DISCOVERY_ERROR && mcu->now > 0)
        lcd_problem_append(error, "\nnote: after %s the firmware was %s",
                           lcd_describe_time(mcu->now).text, describe_location(&dry_run).text);
    board_close(mcu);
    return result == DISCOVERY_FOUND;
}

static bool may_have_missed_rw(const avr_pin_choice *choice) {
    int output_count = 0;
    for (size_t port = 0; port < AVR_PORTS; port++)
        output_count += __builtin_popcount(choice->outputs[port]);
    return !(choice->map.wired & (LCD_RW | LCD_SCL)) &&
           output_count > __builtin_popcount(choice->map.wired);
}

/* The pins are inferred from the first traffic, and the first read may come at any later time. If
 * a trial of the whole run finds R/W, this chooses the pins again with it. */
static bool add_missed_rw(firmware_job *job, size_t earlier_note_count, lcd_problem *error) {
    if (!may_have_missed_rw(&job->choice))
        return true;
    trial attempt;
    open_trial(&attempt, job);
    run_trial(&attempt, job->hz, false);
    int pin = rw_search_get_pin(&attempt.host->missed_rw, &attempt.host->map);
    close_trial(&attempt);
    if (pin == AVR_NO_PIN)
        return true;
    avr_truncate_notes(job->session, earlier_note_count);
    job->choice.names[LCD_ROLE_RW] = avr_format_pin_name(pin);
    job->choice.named[LCD_ROLE_RW] = job->choice.names[LCD_ROLE_RW].text;
    return find_pins(job, error);
}

/* Reports a second display. The monitor of `host` lacks the pins that became outputs after the
 * dry run, so if there are any, a trial monitors the run again with those too. */
static void report_other_displays(const firmware_job *job, const firmware *host) {
    avr_pin_choice choice = {};
    bool has_late_output = false;
    for (size_t port = 0; port < AVR_PORTS; port++)
        choice.late_outputs[port] = host->ever_driven[port] & ~job->choice.outputs[port];
    for (unsigned line = 0; line < LCD_PIN_COUNT; line++)
        if (get_mcu_pin(host, line) != AVR_NO_PIN)
            choice.late_outputs[get_mcu_pin(host, line) / 8] &=
                (uint8_t)~(1 << get_mcu_pin(host, line) % 8);
    for (size_t port = 0; port < AVR_PORTS; port++)
        has_late_output |= choice.late_outputs[port] != 0;
    choice.named[LCD_ROLE_RW] = job->choice.named[LCD_ROLE_RW];

    trial attempt;
    open_trial(&attempt, job);
    attempt.job.choice = choice;
    stimulus_monitor_session(job->request->inputs, nullptr);
    if (has_late_output && find_pins(&attempt.job, &(lcd_problem){""}))
        run_trial(&attempt, job->hz, true);
    lcd_monitor *monitor = attempt.host->monitor ? attempt.host->monitor : host->monitor;
    if (monitor)
        lcd_report_other_displays(monitor, job->session);
    close_trial(&attempt);
    lcd_finder_free(attempt.job.choice.finder);
}

static bool simulate_with_outputs(const firmware_job *job, lcd_problem *error) {
    firmware host;
    stimulus *inputs = job->request->inputs;
    bool ok = open_firmware(&host, job, job->hz, error);
    if (ok) {
        host.mcu.uarts.out = stdout;
        host.edges = edge_log_create(job->session);
        host.monitor = lcd_monitor_new(job->choice.finder, host.channels);
        ok = simulate_firmware(&host, inputs, error);
        edge_log_report(host.edges, &job->image);
    }
    if (ok) {
        check_for_text(&host, inputs);
        check_pin_change_interrupts(&host, inputs);
        report_other_displays(job, &host);
    }
    close_firmware(&host);
    return ok;
}

static bool run_job(firmware_job *job, lcd_problem *error) {
    const firmware_request *request = job->request;
    const char *likely = avr_image_guess_mcus(&job->image);
    int64_t known_hz = request->hz ? request->hz : job->image.arduino_clock_hz;
    job->mcu_name = request->mcu ? request->mcu : job->image.mcu;
    job->hz = known_hz ? known_hz : DEFAULT_HZ;
    if (!*job->mcu_name)
        return LCD_FAIL(error, "%s does not name its MCU; add one, as in --mcu %s%s", request->path,
                        likely ? likely : "atmega328p", likely ? ", which its stack suggests" : "");
    if (job->hz > MAX_HZ)
        return LCD_FAIL(error, "--clock: the rate is over 1 GHz; check its unit");
    if (job->image.arduino_clock_hz)
        apply_arduino_defaults(job);
    size_t note_count = job->session->assumptions.count;
    if (!find_pins(job, error) || !add_missed_rw(job, note_count, error) ||
        !simulate_with_outputs(job, error))
        return false;
    if (!known_hz)
        check_clock_guess(job);
    return true;
}

bool firmware_run(const firmware_request *request, lcd_session *session, lcd_problem *error) {
    firmware_job job = {.request = request, .session = session};
    bool ok = avr_image_load(&job.image, request->path, error) && run_job(&job, error);
    lcd_finder_free(job.choice.finder);
    avr_image_free(&job.image);
    return ok;
}

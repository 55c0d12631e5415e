/* The backpack's port: decodes the levels of SCL and SDA into bytes, and drives SDA. */
#include "session/backpack/internal.h"

/* Bytes */

static void notify_event(lcd_backpack *backpack, const lcd_i2c_event *event) {
    lcd_session *session = backpack->session;
    lcd_port_advance(backpack->chips, event->end);
    for (lcd_output *output = session->outputs; output; output = output->next)
        if (output->i2c)
            output->i2c(output, session, event);
}

/* Returns whether the backpack responds to the address. A simulated one with no address yet
 * responds at every valid address, as some drivers read first; the first write fixes it. */
static bool accepts_address(lcd_backpack *backpack, const lcd_i2c_event *address_event) {
    if (backpack->address != LCD_NO_ADDRESS || backpack->source.recorded)
        return address_event->address == backpack->address && !backpack->is_foreign;
    bool is_possible =
        lcd_expander_has_address(backpack->board.map.expander, address_event->address);
    if (is_possible && !address_event->is_read)
        backpack->address = address_event->address;
    return is_possible;
}

static void process_byte(lcd_backpack *backpack, const lcd_i2c_event *event) {
    if (event->kind == LCD_I2C_ADDRESS) {
        backpack->is_addressed = accepts_address(backpack, event);
        backpack->is_selected = backpack->is_addressed && event->acknowledged;
        backpack->is_first_byte = true;
    } else if (backpack->is_selected) {
        if (event->is_read && backpack->source.recorded)
            lcd_backpack_record_read(backpack, event->end, event->byte);
        else if (!event->is_read && event->acknowledged)
            lcd_backpack_write(backpack, event->end, event->byte, false);
        backpack->lost_bytes += !event->is_read && !event->acknowledged;
        backpack->reads_before_start += event->is_read && !backpack->board.has_started;
        backpack->is_first_byte = false;
    }
    if (backpack->is_addressed && !event->is_read)
        lcd_nack_monitor_record(&backpack->nack_monitor, &backpack->board, event);
    backpack->is_sending = backpack->is_selected && event->is_read && event->acknowledged &&
                           !backpack->source.recorded;
    if (backpack->is_sending)
        backpack->sent = lcd_backpack_read(backpack, event->end);
}

static void end_transfer(lcd_backpack *backpack) {
    backpack->is_addressed = backpack->is_selected = backpack->is_sending = false;
    backpack->pulls_sda = backpack->has_fault = false;
}

/* Logs `event`. Returns whether it identifies the backpack's address as a display. */
static bool log_event(lcd_backpack *backpack, const lcd_i2c_event *event) {
    return lcd_bus_log_add_event(&backpack->log, event) &&
           (backpack->address == LCD_NO_ADDRESS ? backpack->queue != nullptr
                                                : backpack->address == event->address);
}

static void process_event(lcd_backpack *backpack, const lcd_i2c_event *event) {
    if (backpack->queue) {
        backpack->is_identified |= log_event(backpack, event);
        return;
    }
    if (backpack->has_i2c_output)
        notify_event(backpack, event);
    if (event->kind == LCD_I2C_ADDRESS || event->kind == LCD_I2C_DATA)
        process_byte(backpack, event);
    else
        end_transfer(backpack);
    if (log_event(backpack, event))
        lcd_backpack_compare_maps(backpack);
}

/* Levels */

static bool must_pull_sda_low(lcd_backpack *backpack) {
    const lcd_i2c_bus *bus = &backpack->bus;
    if (bus->bits < 8)
        return backpack->is_sending && !(backpack->sent << bus->bits & 0x80);
    if (bus->event.kind == LCD_I2C_ADDRESS)
        return accepts_address(backpack, &bus->event);
    return backpack->is_selected && !bus->event.is_read;
}

static void on_fall(lcd_backpack *backpack, lcd_ps time) {
    const lcd_i2c_bus *bus = &backpack->bus;
    if (bus->bits == 8 && backpack->is_selected && !bus->event.is_read)
        lcd_backpack_write(backpack, time, bus->event.byte, true);
    if (backpack->source.recorded)
        return;
    backpack->pulls_sda = must_pull_sda_low(backpack);
    bool sda = !backpack->pulls_sda && ((backpack->host.level | backpack->host.z) & LCD_SDA);
    lcd_i2c_decode_change(&backpack->bus, time, false, sda);
}

static void on_bus_event(lcd_backpack *backpack) {
    const lcd_i2c_bus *bus = &backpack->bus;
    bool is_condition = bus->event.kind == LCD_I2C_START || bus->event.kind == LCD_I2C_STOP;
    backpack->has_coarse_clock |=
        is_condition && lcd_backpack_is_undersampled(backpack, &bus->ended);
    /* While the expander is unknown, a corrupt transfer is a reason to try the other's filter. */
    if (bus->event.kind == LCD_I2C_STOP &&
        (bus->ended.has_truncated_byte || bus->ended.byte.length == LCD_NEVER))
        backpack->assumed_expander = (backpack->assumed_expander + 1) % LCD_EXPANDER_KINDS;
    if (is_condition && backpack->is_addressed)
        lcd_backpack_check_timing(backpack, &bus->ended);
    process_event(backpack, &bus->event);
}

static void process_levels(lcd_backpack *backpack, lcd_ps time, lcd_pins pins) {
    lcd_i2c_bus *bus = &backpack->bus;
    /* A line that is x keeps its previous level. */
    unsigned previous = !backpack->has_levels
                            ? LCD_I2C_LINES
                            : (bus->scl ? LCD_SCL : 0U) | (bus->sda ? LCD_SDA : 0U);
    unsigned lines = ((pins.level | pins.z) & ~(unsigned)pins.x) | (previous & pins.x);
    bool scl = lines & LCD_SCL;
    bool sda = (lines & LCD_SDA) && !backpack->pulls_sda;
    backpack->host = pins;
    if (!backpack->has_levels)
        lcd_i2c_init(bus, scl, sda);
    backpack->has_levels = backpack->had_levels = true;

    if (backpack->has_step_output && !backpack->queue)
        lcd_port_advance(backpack->chips, time);
    lcd_i2c_step step = lcd_i2c_decode_change(bus, time, scl, sda);
    if (step == LCD_I2C_EVENT)
        on_bus_event(backpack);
    if (backpack->queue)
        return;
    if (step == LCD_I2C_FALL)
        on_fall(backpack, time);
    if (pins.x != 0 || backpack->pulls_sda)
        lcd_backpack_check_levels(backpack, time);
    if (backpack->has_step_output) {
        lcd_backpack_update_wires(backpack);
        lcd_session_notify_step(backpack->session);
    }
}

/* Inputs */

static void process_decoded_event(lcd_backpack *backpack, const lcd_i2c_event *event) {
    if (!backpack->queue && event->kind == LCD_I2C_DATA && backpack->is_selected &&
        !event->is_read && event->acknowledged)
        lcd_backpack_write(backpack, event->end, event->byte, true);
    process_event(backpack, event);
}

static void process_gap(lcd_backpack *backpack) {
    backpack->has_levels = false;
    end_transfer(backpack);
    if (!backpack->queue)
        lcd_session_resume(backpack->session, LCD_START_COLD);
}

static void process_input(lcd_backpack *backpack, const lcd_bus_input *input) {
    if (input->kind == LCD_INPUT_LEVELS)
        process_levels(backpack, input->time, input->pins);
    else if (input->kind == LCD_INPUT_EVENT)
        process_decoded_event(backpack, &input->event);
    else
        process_gap(backpack);
}

/* Returns whether the change to `pins` at `time` undoes the one at `start`, so soon that the
 * expander's input filter suppresses both. */
static bool ends_spike(const lcd_backpack *backpack, lcd_ps start, lcd_ps time, lcd_pins pins) {
    lcd_expander_kind kind =
        backpack->has_map ? backpack->board.map.expander : backpack->assumed_expander;
    return backpack->source.capture && time - start <= backpack->limits.expanders[kind].max_spike &&
           backpack->has_levels && pins.level == backpack->host.level;
}

/* Identifies the backpack, and replays the queued input to the chips. */
static void replay_queue(lcd_backpack *backpack) {
    lcd_input_queue *queue = backpack->queue;
    lcd_backpack_identify(backpack);
    backpack->queue = nullptr;
    backpack->has_levels = false;
    lcd_bus_log_clear(&backpack->log);
    lcd_bus_input next;
    for (bool has_next = lcd_input_queue_read(queue, &next); has_next;) {
        lcd_bus_input input = next;
        has_next = lcd_input_queue_read(queue, &next);
        if (!has_next || input.kind != LCD_INPUT_LEVELS || next.kind != LCD_INPUT_LEVELS ||
            !ends_spike(backpack, input.time, next.time, next.pins))
            process_input(backpack, &input);
    }
    if (lcd_input_queue_get_error(queue))
        lcd_session_reject(backpack->session, "%s", lcd_input_queue_get_error(queue));
    lcd_input_queue_free(queue);
}

static void add_input(lcd_backpack *backpack, const lcd_bus_input *input) {
    process_input(backpack, input);
    if (!backpack->queue)
        return;
    lcd_input_queue_add(backpack->queue, input);
    if (backpack->is_identified)
        replay_queue(backpack);
}

static void apply_pending(lcd_backpack *backpack) {
    if (!backpack->has_pending)
        return;
    backpack->has_pending = false;
    if (backpack->queue)
        add_input(backpack, &(lcd_bus_input){.time = backpack->now, .pins = backpack->pending});
    else
        process_levels(backpack, backpack->now, backpack->pending);
}

static bool is_valid_time(const lcd_backpack *backpack, lcd_ps time) {
    return time >= backpack->now && time <= LCD_TIME_MAX;
}

static void set_time(lcd_backpack *backpack, lcd_ps time) {
    backpack->now = time;
    if (backpack->first_time != LCD_NEVER)
        return;
    const lcd_config *config = lcd_session_get_config(backpack->session);
    backpack->first_time = time;
    backpack->log.may_be_warm =
        backpack->source.recorded &&
        (!config->source.power_on_known || time > config->source.power_on + config->ic.power_on);
    if (!backpack->queue)
        lcd_backpack_set_initial_pins(backpack, time);
}

/* The port */

static bool set_pins(lcd_port *port, lcd_ps time, lcd_pins pins) {
    lcd_backpack *backpack = (lcd_backpack *)port;
    if (!is_valid_time(backpack, time))
        return false;
    pins = (lcd_pins){pins.level & LCD_I2C_LINES, pins.x & LCD_I2C_LINES, pins.z & LCD_I2C_LINES};
    if (time > backpack->now && !ends_spike(backpack, backpack->now, time, pins))
        apply_pending(backpack);
    else if (time > backpack->now && backpack->queue && backpack->has_pending)
        /* The replay filters again, once the expander is known. */
        lcd_input_queue_add(backpack->queue,
                            &(lcd_bus_input){.time = backpack->now, .pins = backpack->pending});
    set_time(backpack, time);
    backpack->pending = pins;
    backpack->has_pending = true;
    return true;
}

static bool advance_time(lcd_port *port, lcd_ps time) {
    lcd_backpack *backpack = (lcd_backpack *)port;
    if (!is_valid_time(backpack, time))
        return false;
    apply_pending(backpack);
    set_time(backpack, time);
    return backpack->queue || lcd_port_advance(backpack->chips, time);
}

static lcd_pins get_host_pins(const lcd_port *port) {
    return ((const lcd_backpack *)port)->host;
}

static lcd_driven get_driven_pins(const lcd_port *port) {
    return (lcd_driven){((const lcd_backpack *)port)->pulls_sda ? LCD_SDA : 0, 0};
}

static lcd_ps get_deadline(const lcd_port *port) {
    const lcd_backpack *backpack = (const lcd_backpack *)port;
    return backpack->has_pending ? backpack->now + 1 : LCD_NEVER;
}

lcd_port lcd_backpack_create_port(void) {
    return (lcd_port){set_pins, advance_time, get_host_pins, get_driven_pins, get_deadline};
}

bool lcd_backpack_add_event(lcd_session *session, const lcd_i2c_event *event) {
    lcd_backpack *backpack = session->backpack;
    if (!is_valid_time(backpack, event->end) || event->address >= LCD_I2C_ADDRESSES)
        return false;
    apply_pending(backpack);
    lcd_bus_input input = {.time = event->end, .kind = LCD_INPUT_EVENT, .event = *event};
    if (event->kind == LCD_I2C_ADDRESS)
        backpack->transfer = *event;
    if (event->kind == LCD_I2C_DATA) {
        input.event.address = backpack->transfer.address;
        input.event.is_read = backpack->transfer.is_read;
    }
    set_time(backpack, event->end);
    add_input(backpack, &input);
    return true;
}

void lcd_backpack_flush_if_identified(lcd_session *session) {
    if (session->backpack->queue && lcd_backpack_can_identify(session->backpack))
        replay_queue(session->backpack);
}

void lcd_backpack_resume(lcd_session *session) {
    lcd_backpack *backpack = session->backpack;
    apply_pending(backpack);
    add_input(backpack, &(lcd_bus_input){.time = backpack->now, .kind = LCD_INPUT_GAP});
}

void lcd_backpack_finish(lcd_backpack *backpack) {
    apply_pending(backpack);
    if (backpack->queue)
        replay_queue(backpack);
    lcd_port_advance(backpack->chips, backpack->now);
    lcd_backpack_finish_checks(backpack);
}

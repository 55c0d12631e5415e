/* Selects the channels for detector.c by their names and scopes, and formats its result. */
#include "inference/second_display/monitor.h"

#include "base/array.h"
#include "base/memory.h"
#include "base/string_builder.h"
#include "inference/pins/internal.h"
#include "inference/second_display/detector.h"
#include "inference/traffic/edges.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* In bits. A wider signal is monitored only if it carries a checked pin, as a GPIO port does. */
constexpr uint32_t MAX_SIGNAL_WIDTH = 16;

struct lcd_monitor {
    const lcd_finder *finder;
    signal_bit channels[LCD_MAX_CHANNELS];
    unsigned channel_count;
    lcd_detector_config config;
    lcd_detector *detector;
    const candidate *first_omitted; /* the first signal for which no channel was free */
};

/* Returns the channel of `bit`, which is added if it is new; or LCD_NO_CHANNEL if all are in use.
 */
static uint8_t add_channel(lcd_monitor *monitor, signal_bit bit) {
    if (!bit.signal)
        return LCD_NO_CHANNEL;
    for (unsigned channel = 0; channel < monitor->channel_count; channel++)
        if (is_same_bit(monitor->channels[channel], bit))
            return (uint8_t)channel;
    if (monitor->channel_count == LCD_MAX_CHANNELS) {
        monitor->first_omitted = monitor->first_omitted ? monitor->first_omitted : bit.signal;
        return LCD_NO_CHANNEL;
    }
    monitor->config.extra_channels |= get_channel_mask(monitor->channel_count);
    monitor->channels[monitor->channel_count] = bit;
    return (uint8_t)monitor->channel_count++;
}

static void add_signal(lcd_monitor *monitor, const candidate *signal) {
    unsigned width = get_range_width(signal->range);
    int32_t low = get_range_low(signal->range);
    unsigned first = add_channel(monitor, (signal_bit){signal, low});
    bool is_consecutive = first >= LCD_FIRST_EXTRA_CHANNEL;
    for (unsigned bit = 1; bit < width; bit++)
        is_consecutive &=
            add_channel(monitor, (signal_bit){signal, low + (int32_t)bit}) == first + bit;
    if (is_consecutive && width == 8)
        monitor->config.byte_starts |= get_channel_mask(first);
    if (is_consecutive && width == 4)
        monitor->config.nibble_starts |= get_channel_mask(first);
}

/* Sets `wiring` to the channels of `group`. Returns false if they do not all fit. */
static bool add_group(lcd_monitor *monitor, const pin_group *group, lcd_wiring *wiring) {
    *wiring = lcd_create_empty_wiring();
    bool is_complete = true;
    for (unsigned pin = 0; pin <= PIN_E; pin++) {
        wiring->channels[pin] = add_channel(monitor, group->pins[pin]);
        is_complete &= !group->pins[pin].signal || wiring->channels[pin] != LCD_NO_CHANNEL;
    }
    return is_complete;
}

/* Whether `signal` has the name of `pin` with an output suffix, as rs_out has beside rs. A bus with
 * an LCD tag is the resolved net, of which lcd_db_o is only one driver. */
static bool is_output_variant(const candidate *pin, const candidate *signal) {
    const parsed_name *a = &pin->name;
    const parsed_name *b = &signal->name;
    return a->role == b->role && a->affix == AFFIX_NONE && b->affix == AFFIX_OUT &&
           a->family == b->family && a->instance == b->instance && a->line == b->line &&
           !(a->role == LCD_ROLE_DB && a->is_tagged) && is_same_scope(pin, signal) &&
           get_range_width(pin->range) == get_range_width(signal->range);
}

static void add_alternative(lcd_monitor *monitor) {
    const lcd_finder *finder = monitor->finder;
    pin_group group = finder->selected;
    bool differs = false;
    for (unsigned pin = 0; pin <= PIN_E; pin++) {
        signal_bit bit = finder->selected.pins[pin];
        for (size_t i = 0; i < finder->candidates.count && bit.signal && !is_specified(finder, bit);
             i++) {
            const candidate *signal = &finder->candidates.items[i];
            if (!is_output_variant(bit.signal, signal))
                continue;
            group.pins[pin] = (signal_bit){signal, get_range_low(signal->range) + bit.index -
                                                       get_range_low(bit.signal->range)};
            differs = true;
        }
    }
    monitor->config.has_alternative =
        differs && add_group(monitor, &group, &monitor->config.alternative);
}

/* Whether `signal` is named as another enable of the display whose E is `enable`: lcd_e_lower
 * beside lcd_e, or any output port with an LCD tag and the role of E. */
static bool is_named_enable(const candidate *enable, const candidate *signal) {
    const parsed_name *parsed = &signal->name;
    if (parsed->role != LCD_ROLE_E || parsed->is_internal || !is_same_scope(enable, signal))
        return false;
    bool extends_name = strncasecmp(enable->path, signal->path, enable->bare_length) == 0;
    return parsed->is_tagged ? extends_name || signal->direction == LCD_HOST_OUTPUT
                             : extends_name && enable->bare_length == enable->scope_length + 1;
}

static bool has_selected_pin(const lcd_finder *finder, const candidate *signal) {
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++)
        if (finder->selected.pins[pin].signal &&
            finder->selected.pins[pin].signal->id == signal->id)
            return true;
    return false;
}

/* Adds the other signals, likeliest first. Scopes below that of `reference`, a checked pin, hold
 * the host's internal signals, so only names with the role of E and an LCD tag are used from there.
 */
static void add_other_signals(lcd_monitor *monitor, const candidate *reference) {
    const lcd_finder *finder = monitor->finder;
    size_t max_depth = get_scope_depth(reference);
    FOR_EACH (const candidate, signal, finder->candidates) {
        if (signal->name.role != LCD_ROLE_E ||
            get_scope_depth(signal) > max_depth + signal->name.is_tagged)
            continue;
        uint8_t channel = add_channel(monitor, (signal_bit){signal, get_range_low(signal->range)});
        if (reference == finder->selected.pins[PIN_E].signal && is_named_enable(reference, signal))
            monitor->config.named_enables |= get_channel_mask(channel);
    }
    enum { PASS_PORT, PASS_TAGGED, PASS_SCALAR, PASS_BUS, PASS_VECTOR, PASS_COUNT };
    for (unsigned pass = 0; pass < PASS_COUNT; pass++) {
        FOR_EACH (const candidate, signal, finder->unassigned) {
            uint32_t width = get_range_width(signal->range);
            unsigned priority = has_selected_pin(finder, signal) ? PASS_PORT
                                : width > MAX_SIGNAL_WIDTH       ? PASS_COUNT
                                : signal->name.is_tagged         ? PASS_TAGGED
                                : width == 1                     ? PASS_SCALAR
                                : width == 4 || width == 8       ? PASS_BUS
                                                                 : PASS_VECTOR;
            if (priority == pass && get_scope_depth(signal) <= max_depth)
                add_signal(monitor, signal);
        }
    }
}

/* A reader can skip only a complete signal, so a fast bit drops the others of its signal, as of a
 * counter. The bits of a port that carries a pin are independent. */
static void group_signal_bits(lcd_monitor *monitor) {
    for (unsigned channel = LCD_FIRST_EXTRA_CHANNEL; channel < monitor->channel_count; channel++) {
        const candidate *signal = monitor->channels[channel].signal;
        for (unsigned other = LCD_FIRST_EXTRA_CHANNEL; other < monitor->channel_count; other++)
            if (monitor->channels[other].signal == signal &&
                !has_selected_pin(monitor->finder, signal))
                monitor->config.dropped_with[channel] |= get_channel_mask(other);
    }
}

lcd_monitor *lcd_monitor_new(const lcd_finder *finder, lcd_wire wires[LCD_MAX_CHANNELS]) {
    const signal_bit *pins = finder->selected.pins;
    const candidate *reference = pins[pins[PIN_E].signal ? PIN_E : PIN_SCL].signal;
    lcd_monitor *monitor = lcd_allocate(1, sizeof *monitor);
    lcd_detector_config *config = &monitor->config;
    monitor->finder = finder;
    monitor->channel_count = LCD_FIRST_EXTRA_CHANNEL;
    config->has_only_pins = reference->direction != LCD_NO_DIRECTION;
    config->is_specified = finder->options[LCD_ROLE_E] || finder->options[LCD_ROLE_SCL] ||
                           finder->options[LCD_ROLE_SDA];
    config->checked = lcd_create_empty_wiring();
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++) {
        monitor->channels[pin] = pins[pin];
        config->checked.channels[pin] = pins[pin].signal ? (uint8_t)pin : LCD_NO_CHANNEL;
    }
    add_alternative(monitor);
    for (size_t i = 0; i < finder->other_count && config->named_count < MAX_NAMED_WIRINGS; i++)
        config->named_count +=
            add_group(monitor, &finder->others[i], &config->options[config->named_count]);
    add_other_signals(monitor, reference);
    if (config->extra_channels == 0) {
        free(monitor);
        return nullptr;
    }
    for (unsigned channel = LCD_FIRST_EXTRA_CHANNEL; channel < monitor->channel_count; channel++)
        wires[channel] = get_wire(monitor->channels[channel]);
    group_signal_bits(monitor);
    monitor->detector = lcd_detector_new(config);
    return monitor;
}

void lcd_monitor_free(lcd_monitor *monitor) {
    if (monitor)
        lcd_detector_free(monitor->detector);
    free(monitor);
}

uint64_t lcd_monitor_get_channels(const lcd_monitor *monitor) {
    return lcd_detector_get_channels(monitor->detector);
}

void lcd_monitor_update(lcd_monitor *monitor, lcd_ps time, uint64_t levels) {
    lcd_detector_update(monitor->detector, (lcd_sample){time, levels});
}

static void append_wiring(const lcd_monitor *monitor, const lcd_wiring *wiring,
                          lcd_string_builder *message) {
    pin_group group = {};
    for (unsigned pin = 0; pin < LCD_PIN_COUNT; pin++)
        if (wiring->channels[pin] != LCD_NO_CHANNEL)
            group.pins[pin] = monitor->channels[wiring->channels[pin]];
    append_group(message, &group);
}

/* Appends one line of options for the checked display, and one for each of `wirings`. */
static void append_choices(const lcd_monitor *monitor, const lcd_wiring *wirings, size_t count,
                           lcd_string_builder *message) {
    for (size_t i = 0; i <= count; i++) {
        lcd_string_append(message, "\n ");
        append_wiring(monitor, i == 0 ? &monitor->config.checked : &wirings[i - 1], message);
    }
}

static void report_displays(const lcd_monitor *monitor, const lcd_detection *detection,
                            lcd_string_builder *message) {
    const lcd_wiring *checked = &monitor->config.checked;
    lcd_wiring second = detection->displays[0];
    LCD_AUTO_FREE char *name = format_bit_name(
        monitor->channels[second.channels[second.channels[PIN_E] != LCD_NO_CHANNEL ? PIN_E
                                                                                   : PIN_SCL]]);
    lcd_string_append(message,
                      "%s strobes a second display, whose traffic would go unchecked; check each "
                      "display with the options on one of these lines:",
                      name);
    append_choices(monitor, detection->displays, detection->display_count, message);
    if (checked->channels[PIN_E] != LCD_NO_CHANNEL && checked->channels[PIN_E2] == LCD_NO_CHANNEL &&
        memcmp(second.channels, checked->channels, PIN_E) == 0) {
        lcd_wiring both = *checked;
        both.channels[PIN_E2] = second.channels[PIN_E];
        lcd_string_append(message, "\nor, if they are the two chips of one module:\n  --size 40x4");
        append_wiring(monitor, &both, message);
    }
}

char *lcd_monitor_finish(lcd_monitor *monitor, lcd_string_list *notes) {
    lcd_detection detection = lcd_detector_finish(monitor->detector);
    lcd_string_builder message = {};
    if (detection.is_ambiguous) {
        lcd_string_append(&message, "two signals fit the name of a pin, and their traffic differs; "
                                    "add the options on one of these lines:");
        append_choices(monitor, &monitor->config.alternative, 1, &message);
    } else if (monitor->config.is_specified || !detection.is_certain) {
        for (size_t i = 0; i < detection.display_count; i++) {
            lcd_string_append(&message, "%s is not checked; to check it, use",
                              detection.is_certain ? "another display"
                                                   : "a bus that may drive another display");
            append_wiring(monitor, &detection.displays[i], &message);
            lcd_string_list_append(notes, lcd_string_release(&message));
        }
    } else {
        report_displays(monitor, &detection, &message);
    }
    if (monitor->first_omitted)
        LCD_STRING_LIST_ADD(
            notes,
            "only %u other signal bits were examined for a second display; %s is the first that "
            "was not. To check another display, name its pins with --pin",
            LCD_MAX_CHANNELS - LCD_FIRST_EXTRA_CHANNEL, monitor->first_omitted->path);
    return message.text;
}

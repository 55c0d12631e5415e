#include "sources/design/ghdl/signals.h"

#include "base/memory.h"
#include "base/strings.h"
#include "sources/design/clock_probes.h"
#include "sources/design/ghdl/bench.h"

#include <stdlib.h>
#include <string.h>

constexpr int MAX_SIGNALS = 1000;
constexpr int MAX_IN_VIEW = 4; /* state signals in the default waveform view */

void signals_attach(signal_recorder *self, lcd_session *session) {
    add_plan_clock_probes(&self->probes, self->top, self->plan);
    for (unsigned i = 0; i < self->plan->clock_count; i++)
        LCD_STRING_LIST_ADD(&self->labels, "%s", "");
    session->signals = &self->probes;
}

char *format_signal_name(const port_list *ports, const char *label) {
    static const char root[] = ":" BENCH_NAME ":lcdsim_dut:";
    size_t port =
        lcd_starts_with(label, "port ") ? strtoul(label + strlen("port "), nullptr, 10) : SIZE_MAX;
    if (port < ports->count)
        return lcd_format("%s", ports->items[port].name);
    return lcd_replace_character(
        lcd_format("%s", label + (lcd_starts_with(label, root) ? strlen(root) : 0)), ':', '.');
}

static bool is_in_default_view(const signal_recorder *self, char kind, const char *label) {
    const char *name = strrchr(label, ':');
    size_t count = 0;
    for (size_t i = self->plan->clock_count; i < self->probes.count; i++)
        count += self->probes.items[i].info.in_view;
    return count < MAX_IN_VIEW && name && (kind == 'E' || strstr(name, "state")) &&
           !strstr(name, "next");
}

void signals_record_message(signal_recorder *self, char kind, lcd_ps time, char *message) {
    size_t width = strcspn(message, " ");
    if (!message[width] || width == 0 || width > LCD_PROBE_MAX_WIDTH)
        return;
    const char *label = message + width + 1;
    message[width] = '\0';
    if (kind == 'F' && width > 1 && !self->fast_counter)
        self->fast_counter = format_signal_name(self->plan->ports, label);
    size_t index = 0;
    while (index < self->labels.count && strcmp(self->labels.items[index], label) != 0)
        index++;
    if (index == MAX_SIGNALS)
        return;
    if (index == self->labels.count) {
        LCD_AUTO_FREE char *name = format_signal_name(self->plan->ports, label);
        LCD_AUTO_FREE char *path = lcd_format("%s.%s", self->top, name);
        lcd_probes_add(&self->probes,
                       (lcd_probe_info){.name = path,
                                        .width = (unsigned)width,
                                        .in_view = is_in_default_view(self, kind, label)});
        LCD_STRING_LIST_ADD(&self->labels, "%s", label);
    }
    for (char *bit = message; *bit; bit++)
        *bit = "0011zx"[strcspn("0L1HZ", (char[]){*bit, '\0'})];
    if (width == self->probes.items[index].info.width)
        lcd_probes_set_value(&self->probes, index, time, message);
}

void signals_free(signal_recorder *self) {
    lcd_probes_free(&self->probes);
    lcd_string_list_free(&self->labels);
    free(self->fast_counter);
}
